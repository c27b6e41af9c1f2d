"""Measured gauges, from one lab file or several, in metres about still water."""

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
from sim.readers.gauges.files import Column, ForEach, GaugeFiles, Paths, files_in
from sim.readers.gauges.notes import merged
from sim.readers.gauges.scale import in_metres

Typed = float | str | None


@dataclass(frozen=True)
class LabOptions:
    """How a command is told to read lab files."""

    time_column: str | int | None = None
    sample_rate: Typed = None
    unit: str | None = None
    sheet: str | None = None
    gain: ForEach = None
    offset: ForEach = None
    despike: bool = False

    @property
    def are_given(self) -> bool:
        return self != LabOptions()

    def open(self, path: Path) -> LabFile:
        hertz = None if self.sample_rate is None else units.FREQUENCY.option("sample_rate", self.sample_rate)
        return LabFile(path, self.time_column, hertz, self.sheet)


@dataclass(frozen=True)
class LabFiles:
    opened: GaugeFiles
    options: LabOptions

    @classmethod
    def open(cls, paths: Paths, options: LabOptions) -> Self:
        return cls(GaugeFiles([options.open(path) for path in files_in(paths)]), options)

    def gauges(self) -> tuple[list[Column], list[str]]:
        """And notes. A logger's other channels, such as a voltage, stand in the way only if they are asked for."""
        files = self.opened
        gains = self.opened.each(self.options.gain)
        found = files.gauges or files.columns
        notes = merged(note for file in files.files for note in file.left_out)
        others = [column for column in found if column.file.unit(column.number)[1] and column not in gains]
        if self.options.unit or not 0 < len(others) < len(found):
            return found, notes
        notes.append(f"Left out, as not in a unit of length: {', '.join(map(files.name, others))}.")
        return [column for column in found if column not in others], notes

    def as_in_files(self, columns: Sequence[Column]) -> list[Record]:
        told = self.options
        return self.opened.records(columns, gain=told.gain, offset=told.offset, despike=told.despike, unit=told.unit)

    def records(self, columns: Sequence[Column]) -> list[Record]:
        return [self.in_metres(*pair) for pair in zip(columns, self.as_in_files(columns), strict=True)]

    def in_metres(self, column: Column, record: Record) -> Record:
        """About the offset that is given, or else about the still water that the record shows."""
        has_gain = column in self.opened.each(self.options.gain)
        size, notes = in_metres(record, column.file.path, None if has_gain else self.options.unit, "--unit")
        values = record.values * size
        if column not in self.opened.each(self.options.offset):
            values = values - still_water_level(values)
        elif abs(level := still_water_level(values)) > np.ptp(values) / 10:
            notes.append(
                f"With its offset, {record.name} rests at {level:.3g} m. The offset is what the column reads in still "
                "water, before any gain. Leave it out to have the level found."
            )
        return replace(record, values=values, unit="m", notes=(*record.notes, *notes))


def on_one_clock(records: Sequence[Record]) -> tuple[FloatArray, FloatArray, list[str]]:
    """The times that all the records cover, their values at those in columns, and notes."""
    from scipy.interpolate import CubicSpline

    finest = min(records, key=lambda record: record.time[1] - record.time[0]).time
    slack = 0.01 * (finest[1] - finest[0])
    first = max(record.time[0] for record in records)
    last = min(record.time[-1] for record in records)
    time = finest[(finest >= first - slack) & (finest <= last + slack)]
    if time.size < 2:
        spans = ", ".join(f"{record.name} from {record.time[0]:g} s to {record.time[-1]:g} s" for record in records)
        raise InputError(f"The records share no time: {spans}. Give records that were sampled together.")
    columns = []
    moved = []
    for record in records:
        rows = slice(at := int(np.searchsorted(record.time, time[0] - slack)), at + time.size)
        if record.time[rows].size == time.size and np.abs(record.time[rows] - time).max() <= slack:
            columns.append(record.values[rows])
        else:
            columns.append(CubicSpline(record.time, record.values)(time))
            moved.append(record.name)
    note = (
        f"The records' clocks differ, so {', '.join(moved)} {'was' if len(moved) == 1 else 'were'} interpolated to "
        f"the times that all cover, {time[0]:g} s to {time[-1]:g} s. Their clocks must have the same zero."
    )
    return time, np.column_stack(columns), [note] if moved else []


def notes_of(records: Sequence[Record]) -> list[str]:
    return merged(note for record in records for note in record.notes)


def time_span(start: Typed, end: Typed) -> tuple[float, float]:
    first = -math.inf if start is None else units.TIME.option("start", start)
    last = math.inf if end is None else units.TIME.option("end", end)
    if last <= first:
        raise InputError(f"end is {last:g} s, which is not after start, {first:g} s. Swap or change them.")
    return first, last
