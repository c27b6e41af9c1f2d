"""Finds gauges by name in one or more laboratory files."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from sim.errors import InputError
from sim.parsing.headings import folded
from sim.parsing.units import DAY, HOUR
from sim.readers.gauges.columns import LabFile, Record
from sim.readers.gauges.sampling import gap_free_rows
from sim.readers.gauges.scale import calibrated
from sim.readers.gauges.table import Table

Paths = str | PathLike[str] | Sequence[str | PathLike[str]]
# One value for all the columns, or one for each by its name or number.
PerColumn = float | str | Mapping[str, float | str] | Mapping[int, float | str] | None


class Column(NamedTuple):
    file: LabFile
    number: int
    """The index of the column in its file, from 0."""


def files_in(paths: Paths) -> list[Path]:
    """Expands each folder to the files in it, sorted with their numbers in numerical order."""
    found = []
    for path in map(Path, [paths] if isinstance(paths, str | PathLike) else paths):
        inside = [each for each in path.glob("[!.]*") if each.is_file()] if path.is_dir() else []
        if path.is_dir() and not inside and (folders := sorted(each.name for each in path.glob("[!.]*"))):
            raise InputError(f"{path}: this folder holds only folders, such as {folders[0]}. Give one, or its files.")
        found += sorted(inside, key=_natural_order) or [path]
    if not found:
        raise InputError("No file is given. Name one or more.")
    return list(dict.fromkeys(found))


def _natural_order(path: Path) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), path.name)


class GaugeFiles:
    @classmethod
    def open(
        cls,
        paths: Paths,
        time_column: str | int | None = None,
        sample_rate: float | None = None,
        sheet: str | None = None,
        time_zone: str | None = None,
    ) -> Self:
        return cls([LabFile(path, time_column, sample_rate, sheet, time_zone) for path in files_in(paths)])

    def __init__(self, files: list[LabFile], span: tuple[float, float] | None = None) -> None:
        """``span`` is the interval in s that will be analysed. A record may have long gaps outside it."""
        self.files = files
        self.span = span or (-math.inf, math.inf)
        self.columns = [Column(file, index) for file in self.files for index in file.data]
        self.gauges = [Column(file, index) for file in self.files for index in file.gauges]
        if not self.columns:
            path = self.files[0].path
            raise InputError(f"{path}: there is no column of numbers besides time. Give a file with a gauge or paddle.")
        self._name_counts = Counter(folded(file.names[index]) for file, index in self.columns)

    def name(self, column: Column) -> str:
        """The column's name. If files share that name, it is ``file:column``, or ``file`` for a file's only gauge."""
        file, index = column
        if len(self.files) == 1 or self._name_counts[folded(file.names[index])] < 2:
            return file.names[index]
        return self._file_name(file) + ("" if file.gauges == [index] else f":{file.names[index]}")

    def _file_name(self, file: LabFile) -> str:
        for names in (
            [each.path.stem for each in self.files],
            [each.path.name for each in self.files],
            [f"{each.path.absolute().parent.name}/{each.path.stem}" for each in self.files],
        ):
            if names.count(name := names[self.files.index(file)]) == 1:
                return name
        return str(file.path)

    def matching(self, name: str | int) -> list[Column]:
        """The columns that ``name`` may mean: a column's name, a file's name or its last word, or ``file:column``."""
        wanted = folded(str(name))
        if found := [column for column in self.columns if folded(self.name(column)) == wanted]:
            return found
        if not wanted.isdecimal() and (own := [Column(f, n) for f in self.files for n in f.matching(name)]):
            return own
        for file in self.files:
            path = file.path
            aliases = {*map(folded, (self._file_name(file), path.stem, path.name, str(path), path.stem.split("_")[-1]))}
            if wanted in aliases and len(file.gauges) == 1:
                found.append(Column(file, file.gauges[0]))
            for alias in aliases:
                if wanted.startswith(f"{alias}:"):
                    found += [Column(file, index) for index in file.matching(wanted[len(alias) + 1 :])]
        return found

    def find(self, name: str | int) -> Column:
        first = self.files[0]
        is_one_file = len(self.files) == 1
        found = [] if is_one_file and first.matching(name) else self.matching(name)
        if len(found) == 1:
            return Column(found[0].file, found[0].file.find(found[0].number + 1))
        if is_one_file:
            return Column(first, first.find(name))
        fault = f"{len(found)} columns of these files are" if found else "No column of these files is"
        raise InputError(f"{fault} named {name!r}. Choose one of {', '.join(map(self.name, found or self.gauges))}.")

    def only(self, name: str | int | None) -> Column:
        """The column called ``name``; if that is None, the only gauge."""
        if name is not None:
            return self.find(name)
        if len(found := self.gauges or self.columns) > 1:
            first = self.files[0]
            listing = first.table.listing([n for _, n in found]) if len(self.files) == 1 else None
            listing = listing or ", ".join(map(self.name, found))
            raise InputError(f"{first.path}: there are {len(found)} data columns. Set column to one of {listing}.")
        return found[0]

    def each(self, values: PerColumn) -> dict[Column, float | str]:
        """Maps columns to their values, from one value for all or from a mapping by name or number."""
        if isinstance(values, Mapping):
            return {self.find(name): value for name, value in values.items()}
        return {} if values is None else dict.fromkeys(self.columns, values)

    def records(
        self,
        columns: Sequence[Column],
        *,
        gain: PerColumn = None,
        offset: PerColumn = None,
        despike: bool = False,
        unit: str | None = None,
    ) -> list[Record]:
        """Reads and calibrates the columns. Files with time stamps are shifted to the clock of the earliest file.

        ``unit`` is the unit of length of a gain that is given as a plain number.
        """
        gains = self.each(gain)
        offsets = self.each(offset)
        records = [column.file.record(column.number, self.name(column), despike=despike) for column in columns]
        delays = _start_delays([file.timed_table(index).table for file, index in columns])
        for index, (column, record, delay) in enumerate(zip(columns, records, delays, strict=True)):
            if np.isnan(record.values).any():
                record = _without_gaps(column, record, (self.span[0] - delay, self.span[1] - delay))
            if len(self.files) > 1:
                labelled = (
                    note if record.name in note else f"{column.file.path.name}: {note}" for note in record.notes
                )
                record = replace(record, notes=tuple(labelled))
            if delay:
                note = (
                    f"By its stamps, {record.name} starts {delay:g} s after the earliest record, which sets the clock."
                )
                if delay >= HOUR / 2:
                    note += " Stamps with no zone are taken as UTC, unless --time-zone gives one."
                record = replace(record, time=record.time + delay, notes=(*record.notes, note))
            records[index] = calibrated(record, gains.get(column), offsets.get(column), unit)
        return records


def _without_gaps(column: Column, record: Record, span: tuple[float, float]) -> Record:
    table, clock = column.file.timed_table(column.number)
    rows = gap_free_rows(clock, table, record.name, record.values, span)
    time = record.time[rows]
    note = f"{record.name} has a long gap, so only its part from {time[0]:.10g} s to {time[-1]:.10g} s was read."
    return replace(record, time=time, values=record.values[rows], notes=(*record.notes, note))


def _start_delays(tables: Sequence[Table]) -> list[float]:
    """The start of each table in s after the earliest, from their dates or, if none has one, their times of day."""
    starts = [table.epoch for table in tables]
    hours = [table.time_of_day for table in tables]
    if all(start is None for start in starts) and (known := [hour for hour in hours if hour is not None]):
        # Midnight may fall between two starts.
        starts = [None if hour is None else (hour - known[0] + DAY / 2) % DAY for hour in hours]
    earliest = min((start for start in starts if start is not None), default=0.0)
    return [0.0 if start is None else round(start - earliest, 6) for start in starts]
