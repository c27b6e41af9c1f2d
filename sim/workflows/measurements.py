"""Gauge records from lab files, as elevations in metres above still water."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from sim.analysis.records.still_water import still_water_level
from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing import units
from sim.readers.gauges.columns import LabFile, Record
from sim.readers.gauges.files import Column, GaugeFiles, Paths, PerColumn, files_in
from sim.readers.gauges.notes import merge_notes
from sim.readers.gauges.scale import in_metres

QuantityInput = float | str | None
"""A number in SI, text with a unit such as "60 cm", or None if the option is not given."""

SAMPLE_TIME_TOLERANCE = 0.01  # Times that differ by less than this fraction of a step are the same sample.
OFFSET_TOLERANCE = 0.1  # A given offset gets a note if it misses still water by this fraction of the record's range.


@dataclass(frozen=True)
class LabOptions:
    """The options with which a command reads lab files."""

    time_column: str | int | None = None
    sample_rate: QuantityInput = None
    unit: str | None = None
    sheet: str | None = None
    gain: PerColumn = None
    offset: PerColumn = None
    despike: bool = False

    @property
    def are_given(self) -> bool:
        return self != LabOptions()

    def open(self, path: Path) -> LabFile:
        hertz = None if self.sample_rate is None else units.FREQUENCY.option("sample_rate", self.sample_rate)
        return LabFile(path, self.time_column, hertz, self.sheet)


@dataclass(frozen=True)
class LabFiles:
    """Open lab files, with the options that convert their columns to elevations."""

    opened: GaugeFiles
    options: LabOptions

    @classmethod
    def open(cls, paths: Paths, options: LabOptions) -> Self:
        return cls(GaugeFiles([options.open(path) for path in files_in(paths)]), options)

    def gauges(self) -> tuple[list[Column], list[str]]:
        """The gauge columns, and notes. Other channels, such as voltages, are left out unless they are calibrated."""
        files = self.opened
        gains = files.each(self.options.gain)
        columns = files.gauges or files.columns
        notes = merge_notes(note for file in files.files for note in file.left_out)
        uncalibrated = []
        for column in columns:
            _, other_unit = column.file.unit(column.number)
            if other_unit and column not in gains:
                uncalibrated.append(column)
        if self.options.unit or not 0 < len(uncalibrated) < len(columns):
            return columns, notes
        notes.append(f"Left out, as not in a unit of length: {', '.join(map(files.name, uncalibrated))}.")
        return [column for column in columns if column not in uncalibrated], notes

    def raw_records(self, columns: Sequence[Column]) -> list[Record]:
        """The records with any gain and offset applied, but not yet converted to metres."""
        options = self.options
        return self.opened.records(
            columns, gain=options.gain, offset=options.offset, despike=options.despike, unit=options.unit
        )

    def records(self, columns: Sequence[Column]) -> list[Record]:
        """The records in metres above still water."""
        raw = self.raw_records(columns)
        return [self.in_metres(column, record) for column, record in zip(columns, raw, strict=True)]

    def in_metres(self, column: Column, record: Record) -> Record:
        """The record in metres above still water. The level is the given offset, or is estimated from the record."""
        has_gain = column in self.opened.each(self.options.gain)
        size, notes = in_metres(record, column.file.path, None if has_gain else self.options.unit, "--unit")
        values = record.values * size
        level = still_water_level(values)
        if column not in self.opened.each(self.options.offset):
            values = values - level
        elif abs(level) > OFFSET_TOLERANCE * np.ptp(values):
            notes.append(
                f"With its offset, {record.name} rests at {level:.3g} m. The offset is the column's reading in still "
                "water, before any gain. Leave it out to have the level estimated."
            )
        return replace(record, values=values, unit="m", notes=(*record.notes, *notes))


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


def time_span(start: QuantityInput, end: QuantityInput) -> tuple[float, float]:
    first = -math.inf if start is None else units.TIME.option("start", start)
    last = math.inf if end is None else units.TIME.option("end", end)
    if last <= first:
        raise InputError(f"end is {last:g} s, which is not after start, {first:g} s. Swap or change them.")
    return first, last
