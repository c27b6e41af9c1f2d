"""The summary of a lab file: its channels, and the wave statistics of each."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from sim.analysis.records.band import Limits, band_passed
from sim.analysis.records.statistics import (
    SingleWaves,
    greatest_height,
    median_period,
    noise_threshold,
    wave_statistics,
)
from sim.analysis.records.still_water import still_water_level
from sim.analysis.records.wave_interval import wave_rows
from sim.display import DisplayUnit, unit_for
from sim.errors import InputError
from sim.readers.gauges.columns import LabFile, Record
from sim.readers.gauges.files import Column
from sim.readers.gauges.notes import join_names, merge_notes
from sim.readers.gauges.signal import is_pressure
from sim.readers.registry import GAUGES
from sim.results.csv_table import write_csv
from sim.workflows.measurements import SENSOR_OPTIONS, LabFiles, below_cutoff, long_peak_notes, measured_band

MIN_SAMPLES = 8  # The fewest samples for which wave statistics are reported.
WINDOW_TOLERANCE = 1e-6  # In time steps; keeps an end sample that rounding puts just outside the window.


@dataclass(frozen=True)
class ChannelSummary:
    """One column, in SI. Statistics are None if it has no waves, and heights are None if its unit is not a length."""

    name: str
    column: int
    """Counted from 1."""
    unit: str | None
    """As the file states it."""
    x: float | None
    is_gauge: bool
    sample_rate: float | None = None
    samples: int = 0
    start: float | None = None
    end: float | None = None
    window: tuple[float, float] | None = None
    """The interval over which the statistics are computed, in s."""
    waves: int = 0
    hm0: float | None = None
    tp: float | None = None
    h_third: float | None = None
    h_max: float | None = None
    tz: float | None = None
    record: Record | None = field(default=None, repr=False)
    """A gauge's record, in metres or else in its ``other_unit``."""
    name_in_file: str = ""
    """The column's own name. ``name`` adds the file's name if several files have a column with this name."""
    band: tuple[float, float] | None = None
    """The frequencies in which the statistics are computed, in Hz."""
    h_2_percent: float | None = None
    """The height that 2% of the waves exceed. It needs 50 waves."""
    single_waves: SingleWaves | None = field(default=None, repr=False, compare=False)
    """Arrays of the ``start``, ``period``, ``height``, ``crest`` and ``trough`` of each wave in the window."""


@dataclass(frozen=True)
class GaugeFileSummary:
    path: str
    format: str
    channels: tuple[ChannelSummary, ...]
    notes: tuple[str, ...]
    depth: float | None
    holds: str = GAUGES

    @property
    def height_unit(self) -> DisplayUnit:
        """The unit of every height and elevation in the file's table and plots. It suits the largest Hm0."""
        return unit_for(max((channel.hm0 or 0.0 for channel in self.channels), default=0.0), "m", "si")


def summarise_gauges(
    files: LabFiles, file: LabFile, span: tuple[float, float] | None, limits: Limits
) -> GaugeFileSummary:
    """Summarises each column. An unreadable column gets a note, and a file with no readable column is an error."""
    channels = []
    notes = list(file.left_out)
    errors = []
    uncalibrated: list[str] = []
    pressures: list[str] = []
    files = files.within(span)
    # The option for the unit does not make a length of a force that is logged beside the gauges.
    takes_unit = files.gauges()[0] if files.options.unit else []
    for index in file.data:
        column = Column(file, index)
        stated = file.table.channel(index)
        name = files.opened.name(column)
        unit = file.unit(index)[0] or file.written_unit(index) or None
        channel = ChannelSummary(name, index + 1, unit, stated.x, stated.is_gauge, name_in_file=file.names[index])
        try:
            [record] = files.raw_records([column])
            is_length = channel.is_gauge and (not record.other_unit or column in takes_unit)
            if is_length:
                record = files.in_metres(column, record)
            channel, band_notes = _with_statistics(channel, record, span, limits, file, is_length=is_length)
        except InputError as error:
            errors.append(error)
        else:
            if channel.is_gauge or not file.gauges:
                # The summary already shows the unit and the file's name.
                notes += [note.removeprefix(f"{file.path.name}: ") for note in record.unmarked_notes]
            if channel.is_gauge and not is_length:
                (pressures if is_pressure(record.other_unit) else uncalibrated).append(name)
            notes += band_notes
        channels.append(channel)
    if len(errors) == len(channels):
        raise errors[0] if errors else InputError(f"{file.path}: there is no column of numbers besides time.")
    if uncalibrated:
        notes.append(f"Not in a unit of length: {join_names(uncalibrated)}. For heights, give a --gain.")
    if pressures:
        notes.append(f"In a unit of pressure: {join_names(pressures)}. For heights, give {SENSOR_OPTIONS}.")
    if files.options.sensor_height is None and (files.options.depth or files.options.density):
        notes.append("--depth and --density are not used without --sensor-height.")
    notes += map(str, errors)
    return GaugeFileSummary(str(file.path), file.format, tuple(channels), tuple(merge_notes(notes)), file.table.depth)


def _with_statistics(
    channel: ChannelSummary,
    record: Record,
    span: tuple[float, float] | None,
    limits: Limits,
    file: LabFile,
    *,
    is_length: bool,
) -> tuple[ChannelSummary, list[str]]:
    """The channel with its statistics in the band of its waves, and notes on that band."""
    time = record.time
    values = record.values
    step = float(time[-1] - time[0]) / (time.size - 1)
    channel = replace(
        channel,
        sample_rate=float(f"{1 / step:.10g}"),
        samples=time.size,
        start=float(time[0]),
        end=float(time[-1]),
        record=record if channel.is_gauge else None,
    )
    if span:
        margin = WINDOW_TOLERANCE * step
        rows = slice(np.searchsorted(time, span[0] - margin), np.searchsorted(time, span[1] + margin))
        if time[rows].size < MIN_SAMPLES:
            raise InputError(
                f"{file.path}: {channel.name_in_file} runs from {time[0]:g} s to {time[-1]:g} s. "
                f"Choose a window within that, of {MIN_SAMPLES} samples or more."
            )
        time = time[rows]
        values = values[rows]
    if not channel.is_gauge or values.size < MIN_SAMPLES or not np.ptp(values):
        return channel, []
    band, notes = measured_band(channel.name, values, step, below_cutoff(limits, [record]))
    eta = band_passed(values, step, *band.edges)
    elevation = eta - still_water_level(eta)
    rows = slice(None) if span else wave_rows(elevation, median_period(elevation, step) / step)
    time = time[rows]
    if time.size < MIN_SAMPLES or not np.ptp(eta[rows]):
        return channel, notes
    found = wave_statistics(time, eta[rows], band.noise)
    window = (float(time[0]), float(time[-1]))
    channel = replace(channel, window=window, band=band.edges, waves=found.waves, tp=found.tp, tz=found.tz)
    notes += long_peak_notes(channel.name, found.tp or 0.0, window[1] - window[0], band)
    if is_length:
        channel = replace(
            channel,
            hm0=found.hm0,
            h_third=found.h_third,
            h_2_percent=found.h_2_percent,
            h_max=found.h_max if span else greatest_height(elevation, threshold=noise_threshold(elevation, band.noise)),
            single_waves=found.single_waves,
        )
    return channel, notes


def write_single_waves(files: Sequence[GaugeFileSummary], path: Path) -> None:
    gauges = [(each.name, each.single_waves) for file in files for each in file.channels if each.single_waves]
    if not gauges:
        raise InputError("No column has wave heights, so there are no single waves to write. Omit --table.")
    rows = (
        (name, *row)
        for name, waves in gauges
        for row in np.column_stack([waves.start, waves.period, waves.height, waves.crest, waves.trough]).tolist()
    )
    write_csv(path, ["gauge", "start [s]", "period [s]", "height [m]", "crest [m]", "trough [m]"], rows)
