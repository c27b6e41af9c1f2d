"""The summary of a lab file: its channels, and the wave statistics of each."""

from dataclasses import dataclass, field, replace

import numpy as np

from sim.analysis.records.statistics import (
    greatest_height,
    highest_third,
    periodogram,
    smoothed_spectrum,
    weighted_peak_period,
    zero_crossing_waves,
)
from sim.analysis.records.still_water import still_water_level
from sim.analysis.records.wave_interval import wave_rows
from sim.display import DisplayUnit, unit_for
from sim.errors import InputError
from sim.readers.gauges.columns import LabFile, Record
from sim.readers.gauges.files import Column
from sim.readers.gauges.notes import join_names, merge_notes
from sim.readers.registry import GAUGES
from sim.workflows.measurements import LabFiles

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


def summarise_gauges(files: LabFiles, file: LabFile, span: tuple[float, float] | None) -> GaugeFileSummary:
    """Summarises each column. An unreadable column gets a note, and a file with no readable column is an error."""
    channels = []
    notes = list(file.left_out)
    errors = []
    uncalibrated = []
    for index in file.data:
        column = Column(file, index)
        stated = file.table.channel(index)
        name = files.opened.name(column)
        unit, other_unit = file.unit(index)
        channel = ChannelSummary(
            name, index + 1, unit or other_unit, stated.x, stated.is_gauge, name_in_file=file.names[index]
        )
        try:
            [record] = files.raw_records([column])
            is_length = channel.is_gauge and (not record.other_unit or bool(files.options.unit))
            if is_length:
                record = files.in_metres(column, record)
            channel = _with_statistics(channel, record, span, file, is_length=is_length)
        except InputError as error:
            errors.append(error)
        else:
            if channel.is_gauge or not file.gauges:
                # The summary already shows the unit and the file's name.
                kept = (note for note in record.notes if f"is marked {record.other_unit!r}" not in note)
                notes += [note.removeprefix(f"{file.path.name}: ") for note in kept]
            if channel.is_gauge and not is_length:
                uncalibrated.append(name)
        channels.append(channel)
    if len(errors) == len(channels):
        raise errors[0] if errors else InputError(f"{file.path}: there is no column of numbers besides time.")
    if uncalibrated:
        notes.append(f"Not in a unit of length: {join_names(uncalibrated)}. For heights, give a --gain.")
    notes += map(str, errors)
    return GaugeFileSummary(str(file.path), file.format, tuple(channels), tuple(merge_notes(notes)), file.table.depth)


def _with_statistics(
    channel: ChannelSummary, record: Record, span: tuple[float, float] | None, file: LabFile, *, is_length: bool
) -> ChannelSummary:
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
    if not channel.is_gauge or values.size < MIN_SAMPLES or not np.ptp(values):
        return channel
    if not span:
        elevation = values - still_water_level(values)
        rows = wave_rows(elevation, periodogram(elevation, step).peak_period / step)
    time = time[rows]
    eta = values[rows] - values[rows].mean()
    if eta.size < MIN_SAMPLES or not np.ptp(eta):
        return channel
    heights, periods = zero_crossing_waves(eta, step)
    channel = replace(channel, window=(float(time[0]), float(time[-1])), waves=heights.size)
    if heights.size:
        channel = replace(channel, tp=weighted_peak_period(smoothed_spectrum(eta, step)), tz=float(periods.mean()))
    if is_length:
        h_third = float(highest_third(heights).mean()) if heights.size else None
        if not span:
            h_max = greatest_height(elevation)
        elif heights.size:
            h_max = float(heights.max())
        else:
            h_max = greatest_height(eta)
        channel = replace(channel, hm0=4 * float(eta.std()), h_third=h_third, h_max=h_max)
    return channel
