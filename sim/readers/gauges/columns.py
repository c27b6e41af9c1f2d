"""Selects and names the columns of one laboratory file, and reads each as a record."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from datetime import UTC
from pathlib import Path

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing.dates import zone_option
from sim.parsing.headings import folded
from sim.parsing.text import explained_by
from sim.parsing.units import is_unit
from sim.readers.gauges.clocks import (
    TimedTable,
    clock_from_column,
    clock_from_header,
    clock_from_rate,
    find_clocks,
    is_counter,
    time_columns,
    without_empty_end,
)
from sim.readers.gauges.header import LENGTH_UNITS, TITLE_SENSOR_UNITS, other_quantity, title_unit
from sim.readers.gauges.sampling import values_on
from sim.readers.gauges.table import GaugeSource, Table
from sim.readers.registry import GAUGE_FORMATS, reading
from sim.readers.tables.workbook import is_workbook


@dataclass(frozen=True)
class Record:
    """One column of a lab file."""

    name: str
    """The heading without its unit. With no heading: the file's stem for a lone column, else ``column 2``. Columns
    that share a name are ``eta#1``, ``eta#2`` and so on."""
    time: FloatArray
    """Seconds on the file's own clock, rising in even steps."""
    values: FloatArray
    """The numbers as in the file. They are not converted or shifted, unless a gain or an offset is given."""
    unit: str | None
    """``m``, ``cm``, ``mm``, ``ft`` or ``in``, if the file states it."""
    notes: tuple[str, ...]
    """Sentences for the user on what was assumed or corrected."""
    other_unit: str | None = None
    """The column's unit if it is not one of those lengths, in lower case, such as ``v`` or ``deg``."""
    x: float | None = None
    """The gauge's position in metres, if the file states it."""
    is_gauge: bool = True
    """False for a column that is not a surface elevation, such as a velocity."""
    written_unit: str = ""
    """``other_unit`` in the file's own letter case, such as ``kN``."""

    @property
    def unmarked_notes(self) -> tuple[str, ...]:
        """The notes, without the one that says that ``other_unit`` is not a length."""
        return tuple(note for note in self.notes if f"is marked {self.written_unit!r}" not in note)


class LabFile:
    """One file of gauge records. Columns are read on demand, so that a fault in one does not block the others."""

    def __init__(
        self,
        path: Path,
        time_column: str | int | None = None,
        sample_rate: float | None = None,
        sheet: str | None = None,
        time_zone: str | None = None,
    ) -> None:
        if sample_rate is not None and time_column is not None:
            raise InputError(f"{path}: time_column and sample_rate both set the clock. Give only one of them.")
        if sample_rate is not None and not 0 < sample_rate < math.inf:
            raise InputError(f"{path}: sample_rate is {sample_rate:g}. Give the samples per second, a number above 0.")
        if sheet is not None and not is_workbook(path):
            raise InputError(f"{path}: this is not a workbook, so it has no sheet {sheet!r}. Leave the sheet out.")
        zone = zone_option(time_zone) or UTC
        source = GaugeSource(path, sheet)
        self.path = path
        self.read_notes = source.read_notes
        self._sample_rate = sample_rate
        self._clocks: dict[int, TimedTable] = {}
        with reading(path, GAUGE_FORMATS) as found, explained_by(self.read_notes):
            self.format = "Excel workbook" if found.plain and is_workbook(path) else found.name
            self.table: Table = replace(found.read(source), zone=zone)
            self._find_columns(time_column)

    def _find_columns(self, time_column: str | int | None) -> None:
        table = self.table
        columns = range(len(self.table.headings))
        if table.lines.size < 2:
            raise table.error(0, "this is the only row of numbers. Give a file with one sample on each line.")
        self.names = [heading.name or table.label(index) for index, heading in enumerate(table.headings)]
        self._time_columns = time_columns(table)
        self._clock_of: dict[int, int | None] = dict.fromkeys(columns)
        if time_column is not None:
            self._clock_of = dict.fromkeys(columns, self._index(time_column))
            self._time_columns = [index for index in self._time_columns if folded(table.headings[index].name) != "t"]
        elif self._sample_rate is None:
            self._clock_of = find_clocks(table, self._time_columns)
        clocks = {*self._time_columns, *self._clock_of.values()}
        data = [index for index in columns if index not in clocks and table.has_numbers(index)]
        self.data = [index for index in data if not is_counter(table, index)] or data
        self.gauges = [index for index in self.data if table.channel(index).is_gauge]
        empty = [n for n in columns if n not in clocks and table.headings[n].text and not table.has_numbers(n)]
        self.left_out = [f"{table.label(index)} holds no numbers and was left out." for index in empty]
        self.left_out += [f"{table.label(n)} counts samples and was left out." for n in data if n not in self.data]

        if len(self.data) == 1 and not table.headings[self.data[0]].name:
            self.names[self.data[0]] = self.path.stem
        counts = Counter(self.names[index] for index in self.data)
        seen = Counter[str]()
        for index in self.data:
            if counts[name := self.names[index]] > 1:
                seen[name] += 1
                self.names[index] = f"{name}#{seen[name]}"

    def matching(self, column: str | int) -> list[int]:
        """The columns that a user may mean by a name or a number."""
        table = self.table
        wanted = folded(str(column))
        columns = range(len(table.headings))
        if isinstance(column, int) or wanted.isdecimal():
            return [index for index in columns if str(index + 1) == wanted.lstrip("0")]
        return (
            [index for index in columns if table.label(index) == column]
            or [index for index in columns if folded(table.label(index)) == wanted]
            or [index for index in columns if folded(self.names[index]) == wanted]
            or [index for index in columns if folded(table.headings[index].name) == wanted]
        )

    def find(self, column: str | int) -> int:
        with explained_by(self.read_notes):
            index = self._index(column)
        if index in self._clock_of.values():
            listing = self.table.listing(self.data)
            raise InputError(f"{self.path}: {self.table.label(index)} is the time. Choose from {listing}.")
        return index

    def _index(self, column: str | int) -> int:
        found = self.matching(column)
        listing = self.table.listing
        if not found:
            raise InputError(
                f"{self.path}: there is no column {column!r}. Choose from {listing(range(len(self.names)))}."
            )
        if len(found) > 1:
            raise InputError(f"{self.path}: {column!r} fits {listing(found)}. Give the column's number.")
        return found[0]

    def unit(self, column: int) -> tuple[str | None, str | None]:
        """The column's unit of length, and its other unit. At most one of the two is not None."""
        return _unit(self.table, column)[:2]

    def written_unit(self, column: int) -> str:
        """The column's other unit in the file's own letter case. Empty if it has none."""
        heading = self.table.headings[column]
        other = self.unit(column)[1] or ""
        return heading.written_unit if folded(heading.written_unit) == other else other

    def timed_table(self, column: int) -> TimedTable:
        if self._sample_rate is not None:
            table = self.table if self.table.cell_text else without_empty_end(self.table, column)
            return clock_from_rate(table, self._sample_rate, self._time_columns)
        if (times := self._clock_of[column]) is None:
            return clock_from_header(self.table, column)
        if times not in self._clocks:
            self._clocks[times] = clock_from_column(self.table, times, shared=len({*self._clock_of.values()}) == 1)
        return self._clocks[times]

    def record(self, column: int, name: str, *, despike: bool) -> Record:
        with explained_by(self.read_notes):
            table, clock = self.timed_table(column)
            values, corrections = values_on(clock, table, column, name, despike=despike)
        unit, other, assumed = _unit(table, column)
        notes = (*self.read_notes, *table.notes, *clock.notes, *corrections, *assumed)
        channel = table.channel(column)
        written = self.written_unit(column)
        return Record(name, clock.time, values, unit, notes, other, channel.x, channel.is_gauge, written)


def _unit(table: Table, column: int) -> tuple[str | None, str | None, list[str]]:
    """The column's unit of length, its unit if that is not a length, and notes."""
    heading = table.headings[column]
    label = table.label(column)
    if heading.unit in LENGTH_UNITS:
        return LENGTH_UNITS[heading.unit], None, []
    written = heading.written_unit or heading.unit
    marked = [f"{label} is marked {written!r}, which is not one of m, cm, mm, ft and in."] if written else []
    # Brackets may hold a remark, as in "eta (filtered)". What is stated apart from the name is always a unit.
    if heading.unit and (is_unit(heading.unit) or heading.text == heading.name):
        return None, heading.unit, marked
    sensor = title_unit(table.titles, TITLE_SENSOR_UNITS)
    other = other_quantity(heading)
    if not other and (unit := title_unit(table.titles, LENGTH_UNITS)):
        return unit, None, [*marked, f"{label} is taken to be in {unit}, as the title lines say."]
    if sensor:
        return None, sensor, [f"{label} is taken to be in {sensor!r}, as the title lines say."]
    if folded(heading.text).endswith(("_in", " in")):
        note = f"The 'in' of {label} may mean incident, so it was not taken for inches. Write [in] for inches."
        return None, other, [note]
    return None, other, marked
