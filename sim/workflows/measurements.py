"""Gauge records from lab files, as elevations in metres above still water."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from sim.analysis.records.band import HUM_CLEARANCE, Limits, WaveBand, wave_band
from sim.analysis.records.still_water import still_water_level
from sim.analysis.records.wave_interval import SUSTAINED_PERIODS
from sim.arrays import FloatArray
from sim.errors import InputError
from sim.files import require_not_input
from sim.parsing import units
from sim.readers.gauges.columns import LabFile, Record
from sim.readers.gauges.files import Column, GaugeFiles, Paths, PerColumn, files_in
from sim.readers.gauges.notes import merge_notes
from sim.readers.gauges.scale import in_metres
from sim.readers.gauges.signal import PressureSensor, clipping_notes, is_pressure, unconverted_pressure_note
from sim.results.result import PathLike

QuantityInput = float | str | None
"""A number in SI, text with a unit such as "60 cm", or None if the option is not given."""

SAMPLE_TIME_TOLERANCE = 0.01  # Times that differ by less than this fraction of a step are the same sample.
OFFSET_TOLERANCE = 0.1  # A given offset gets a note if it misses still water by this fraction of the record's range.
FRESH_WATER_DENSITY = 1000.0  # kg/m³; the default for a pressure sensor, because a tank holds fresh water.
SENSOR_OPTIONS = "--depth and --sensor-height"
LONG_PEAK_RATIO = 2.3  # A longer peak period than this multiple of the main period is not its fundamental.
NOTED_SHARE = 0.02  # A chosen band gets a note if it leaves out this fraction of the variance on one side.


@dataclass(frozen=True)
class LabOptions:
    """The options with which a command reads lab files."""

    time_zone: str | None = None
    time_column: str | int | None = None
    sample_rate: QuantityInput = None
    unit: str | None = None
    sheet: str | None = None
    gain: PerColumn = None
    offset: PerColumn = None
    despike: bool = False
    sensor_height: PerColumn = None
    depth: QuantityInput = None
    density: QuantityInput = None

    @property
    def are_given(self) -> bool:
        return self != LabOptions(self.time_zone)

    def open(self, path: Path) -> LabFile:
        hertz = None if self.sample_rate is None else units.FREQUENCY.option("sample_rate", self.sample_rate)
        return LabFile(path, self.time_column, hertz, self.sheet, self.time_zone)


@dataclass(frozen=True)
class ConvertedPressure(Record):
    """An elevation that is known only up to the cut-off of its pressure sensor, in Hz."""

    cutoff: float = math.inf


@dataclass(frozen=True)
class LabFiles:
    """Open lab files, with the options that convert their columns to elevations."""

    opened: GaugeFiles
    options: LabOptions

    @classmethod
    def open(cls, paths: Paths, options: LabOptions) -> Self:
        return cls(GaugeFiles([options.open(path) for path in files_in(paths)]), options)

    def within(self, span: tuple[float, float] | None) -> Self:
        """The files for an analysis of that interval in s. Their records may have long gaps outside it."""
        return replace(self, opened=GaugeFiles(self.opened.files, span))

    def gauges(self) -> tuple[list[Column], list[str]]:
        """The gauge columns, and notes. Other channels, such as voltages, are left out unless they are calibrated."""
        files = self.opened
        calibrated = files.each(self.options.gain).keys() | self.sensors().keys()
        columns = files.gauges or files.columns
        notes = merge_notes(note for file in files.files for note in file.left_out)
        uncalibrated = []
        for column in columns:
            _, other_unit = column.file.unit(column.number)
            if other_unit and column not in calibrated:
                uncalibrated.append(column)
        if not 0 < len(uncalibrated) < len(columns):
            return columns, notes
        notes.append(f"Left out, as not in a unit of length: {', '.join(map(files.name, uncalibrated))}.")
        return [column for column in columns if column not in uncalibrated], notes

    def sensors(self) -> dict[Column, PressureSensor]:
        """The columns that are pressure sensors. One height for all is for those in a unit of pressure, if any are."""
        options = self.options
        heights = self.opened.each(options.sensor_height)
        if not isinstance(options.sensor_height, Mapping):
            heights = {column: height for column, height in heights.items() if _holds_pressure(column)} or heights
        density = units.DENSITY.option("density", FRESH_WATER_DENSITY if options.density is None else options.density)
        sensors = {}
        for column, height in heights.items():
            depth = column.file.table.depth if options.depth is None else options.depth
            if depth is None:
                raise InputError("A pressure sensor needs the depth of the water above the bed, as in --depth 0.5.")
            sensors[column] = PressureSensor(
                units.LENGTH.option("sensor_height", height), units.LENGTH.option("depth", depth), density
            )
        return sensors

    def raw_records(self, columns: Sequence[Column]) -> list[Record]:
        """The records with any gain and offset applied, but not yet in metres. A sensor's pressure is now a head."""
        options = self.options
        sensors = self.sensors()
        records = self.opened.records(
            columns, gain=options.gain, offset=options.offset, despike=options.despike, unit=options.unit
        )
        for index, (column, record) in enumerate(zip(columns, records, strict=True)):
            clipped = replace(record, notes=(*record.notes, *clipping_notes(record))) if record.is_gauge else record
            records[index] = sensors[column].head(clipped) if column in sensors else clipped
        return records

    def records(self, columns: Sequence[Column]) -> list[Record]:
        """The records in metres above still water."""
        raw = self.raw_records(columns)
        return [self.in_metres(column, record) for column, record in zip(columns, raw, strict=True)]

    def in_metres(self, column: Column, record: Record) -> Record:
        """The record in metres above still water. The level is the given offset, or is estimated from the record."""
        sensor = self.sensors().get(column)
        if is_pressure(record.other_unit) and not (sensor or self.options.unit):
            raise InputError(f"{column.file.path}: {record.name} is a pressure. For elevations, give {SENSOR_OPTIONS}.")
        is_converted = column in self.opened.each(self.options.gain) or (
            sensor and record.unit and _holds_pressure(column)
        )
        size, notes = in_metres(record, column.file.path, None if is_converted else self.options.unit, "--unit")
        values = record.values * size
        if sensor:
            values, cutoff, note = sensor.elevation(record.name, values, float(record.time[1] - record.time[0]))
            record = ConvertedPressure(**vars(record), cutoff=cutoff)
            notes.append(note)
        elif _holds_pressure(column):
            notes.append(unconverted_pressure_note(record.name, SENSOR_OPTIONS))
        level = still_water_level(values)
        if column not in self.opened.each(self.options.offset):
            values = values - level
        elif abs(level) > OFFSET_TOLERANCE * np.ptp(values):
            notes.append(
                f"With its offset, {record.name} rests at {level:.3g} m. The offset is the column's reading in still "
                "water, before any gain. Leave it out to have the level estimated."
            )
        return replace(record, values=values, unit="m", notes=(*record.notes, *notes))


def _holds_pressure(column: Column) -> bool:
    return is_pressure(column.file.unit(column.number)[1])


def on_common_times(records: Sequence[Record]) -> tuple[FloatArray, FloatArray, list[str]]:
    """The times that all records cover, the values at those times shaped (time, record), and notes."""
    from scipy.interpolate import CubicSpline

    finest = min(records, key=lambda record: record.time[1] - record.time[0]).time
    tolerance = SAMPLE_TIME_TOLERANCE * (finest[1] - finest[0])
    first = max(record.time[0] for record in records)
    last = min(record.time[-1] for record in records)
    time = finest[(finest >= first - tolerance) & (finest <= last + tolerance)]
    if time.size < 2:
        spans = ", ".join(f"{record.name} from {record.time[0]:g} s to {record.time[-1]:g} s" for record in records)
        raise InputError(f"The records share no time: {spans}. Give records that were sampled together.")
    columns = []
    interpolated = []
    for record in records:
        first_row = int(np.searchsorted(record.time, time[0] - tolerance))
        rows = slice(first_row, first_row + time.size)
        if record.time[rows].size == time.size and np.abs(record.time[rows] - time).max() <= tolerance:
            columns.append(record.values[rows])
        else:
            columns.append(CubicSpline(record.time, record.values)(time))
            interpolated.append(record.name)
    notes = []
    if interpolated:
        verb = "was" if len(interpolated) == 1 else "were"
        notes.append(
            f"The records have different sample times, so {', '.join(interpolated)} {verb} interpolated to the times "
            f"that all cover, {time[0]:g} s to {time[-1]:g} s. The records must have the same time origin."
        )
    return time, np.column_stack(columns), notes


def merged_notes(records: Sequence[Record]) -> list[str]:
    return merge_notes(note for record in records for note in record.notes)


def frequency_limits(min_frequency: QuantityInput, max_frequency: QuantityInput) -> Limits:
    low = None if min_frequency is None else units.FREQUENCY.option("min_frequency", min_frequency)
    high = None if max_frequency is None else units.FREQUENCY.option("max_frequency", max_frequency)
    if low is not None and low < 0:
        raise InputError(f"min_frequency is {low:g} Hz. Give 0 or more.")
    if high is not None and high <= (low or 0):
        raise InputError(f"max_frequency is {high:g} Hz, which is not above {low or 0:g} Hz. Give a higher frequency.")
    return Limits(low, high)


def below_cutoff(limits: Limits, records: Sequence[Record]) -> Limits:
    """The limits, with the upper one no higher than the cut-off of any pressure sensor among the records."""
    cutoffs = [record.cutoff for record in records if isinstance(record, ConvertedPressure)]
    return limits._replace(high=min([*cutoffs, limits.high or math.inf])) if cutoffs else limits


def measured_band(name: str, values: FloatArray, step: float, limits: Limits) -> tuple[WaveBand, list[str]]:
    """The band of the waves in the records called ``name``, and notes on what its chosen edges leave out."""
    if (limits.low or 0) >= 0.5 / step:
        raise InputError(
            f"min_frequency is {limits.low:g} Hz, but {name} holds nothing above {0.5 / step:.4g} Hz, which is half "
            "of the sample rate. Give a lower frequency."
        )
    band = wave_band(values, step, limits)
    notes = []
    if limits.low is None and band.share_below > NOTED_SHARE:
        notes.append(
            f"{band.share_below:.0%} of the variance of {name} is below {band.low:g} Hz, and is left out as a seiche "
            "or a drift. To keep it, give --min-frequency 0."
        )
    if limits.high is None and band.share_above > NOTED_SHARE:
        notes.append(
            f"{band.share_above:.0%} of the variance of {name} is above {band.high:g} Hz, and is left out as noise. "
            "To keep it, give --max-frequency."
        )
    if band.line:
        notes.append(
            f"A narrow line at {band.line:.3g} Hz in {name} is counted as waves. If it is hum or vibration, give "
            f"--max-frequency {band.line / HUM_CLEARANCE:.2g}."
        )
    return band, notes


def long_peak_notes(name: str, peak_period: float, duration: float, band: WaveBand) -> list[str]:
    """A note if the peak period is set by a narrow peak, which is too close to the waves to be left out as a seiche."""
    if peak_period * band.peak < LONG_PEAK_RATIO or duration < SUSTAINED_PERIODS * peak_period:
        return []
    return [
        f"The peak period of {name}, {peak_period:.3g} s, belongs to a narrow peak, and more of the variance is near "
        f"{1 / band.peak:.2g} s. If that peak is a seiche, give --min-frequency {1.3 / peak_period:.2g}."
    ]


def table_path(path: PathLike | None, inputs: Sequence[object]) -> Path | None:
    """The path of a CSV file that a command is to write."""
    if path is None:
        return None
    if Path(path).suffix.lower() != ".csv":
        raise InputError(f"{path} is not a table's name. Give one that ends in .csv.")
    require_not_input(path, inputs)
    return Path(path)


def time_span(start: QuantityInput, end: QuantityInput) -> tuple[float, float]:
    first = -math.inf if start is None else units.TIME.option("start", start)
    last = math.inf if end is None else units.TIME.option("end", end)
    if last <= first:
        raise InputError(f"end is {last:g} s, which is not after start, {first:g} s. Swap or change them.")
    return first, last
