"""The table that every gauge format produces: columns of numbers, with what the header says about each."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, tzinfo
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing.headings import Heading
from sim.readers.format import MAX_BYTES
from sim.readers.tables.lines import name_lines
from sim.readers.tables.workbook import is_workbook, read_lines, sheet_lines

MAX_CELLS = 2**26
BAD_LINE_ADVICE = "If the line is not a sample, start it with #. Otherwise correct it, with NaN for a missing value."


@dataclass(frozen=True)
class GaugeSource:
    """A file that is to be read."""

    path: Path
    sheet: str | None = None
    read_notes: list[str] = field(default_factory=list)
    """Notes on the encoding or the worksheet that was chosen, which may explain an error."""

    def lines(self) -> list[str]:
        if self.sheet is not None and is_workbook(self.path):
            return sheet_lines(self.path, self.sheet, notes=self.read_notes)
        return read_lines(self.path, max_bytes=MAX_BYTES, notes=self.read_notes)


@dataclass(frozen=True)
class Channel:
    """What a header says of one column."""

    clock: int | None = None
    """The index of the column that holds this column's times."""
    step: float | None = None
    """The time step in s, for use where no column holds the times."""
    start: float = 0.0
    x: float | None = None
    """The gauge's position in m."""
    is_gauge: bool = True
    """False for a column that is not a surface elevation, such as a velocity."""


@dataclass(frozen=True)
class Table:
    path: Path
    headings: tuple[Heading, ...]
    cells: FloatArray
    """Shape (row, column), with NaN for a missing value and infinity for text."""
    lines: NDArray[np.int64]
    """The line of the file, from 1, on which each row stands."""
    cell_text: Callable[[NDArray[np.int64], int], Iterator[str]] | None = None
    """Gives the text of a column at some lines. None for a binary file, where ``lines`` are sample numbers."""
    titles: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    channels: Mapping[int, Channel] = field(default_factory=dict)
    times: tuple[int, ...] | None = None
    """The time columns, if the format declares them. Each channel's own clock or step is then used."""
    is_simulated: bool = False
    """True for CFD output, whose time step may be adaptive and whose time may go back at a restart."""
    counts_lines: bool = True
    """Whether a blank or comment line between the rows may stand for a lost sample."""
    depth: float | None = None
    epoch: float | None = None
    """The POSIX time at t = 0."""
    time_of_day: float | None = None
    """The seconds from midnight to t = 0, where the stamps have no date."""
    zone: tzinfo = UTC
    """The zone of stamps that state none."""

    def channel(self, column: int) -> Channel:
        return self.channels.get(column, Channel())

    def label(self, column: int) -> str:
        return self.headings[column].text or f"column {column + 1}"

    def listing(self, columns: Sequence[int]) -> str:
        return ", ".join(f"{text} ({n + 1})" if (text := self.headings[n].text) else str(n + 1) for n in columns)

    def has_numbers(self, column: int) -> bool:
        return bool(np.isfinite(self.cells[:, column]).any())

    def text(self, row: int | np.integer, column: int) -> str:
        return next(self.cell_text(self.lines[[int(row)]], column)) if self.cell_text else str(self.cells[row, column])

    def texts(self, column: int) -> Iterator[str]:
        return self.cell_text(self.lines, column) if self.cell_text else map(str, self.cells[:, column])

    def numbers(self, column: int) -> FloatArray:
        """A column, with NaN for missing values. Text is an error only in a column that is asked for."""
        values = self.cells[:, column].copy()
        if (text := np.flatnonzero(np.isinf(values))).size:
            cell = self.text(text[0], column)
            remedy = BAD_LINE_ADVICE if self.cell_text else "Correct it, with NaN for a missing value."
            if re.fullmatch(r"[+-]?\d+([.,' ]\d+)+", cell):
                remedy = "Use one decimal mark throughout the file, and no thousands separators."
            raise self.error(text[0], f"{cell[:40]!r} in {self.label(column)} cannot be read as a number. {remedy}")
        return values

    def only(self, rows: slice | NDArray[np.bool_]) -> Self:
        return replace(self, cells=self.cells[rows], lines=self.lines[rows])

    def name_rows(self, rows: ArrayLike) -> str:
        named = name_lines(np.atleast_1d(self.lines[np.asarray(rows)]))
        return named if self.cell_text else named.replace("line", "sample")

    def error(self, row: int | np.integer, message: str) -> InputError:
        separator = ":" if self.cell_text else ", sample "
        return InputError(f"{self.path}{separator}{self.lines[row]}: {message}")


def table_of_arrays(path: Path, columns: Sequence[tuple[Heading, ArrayLike, Channel]]) -> Table:
    """Builds the table of a binary file. Columns that are shorter than the longest are padded with NaN."""
    if not columns:
        raise InputError(f"{path}: there is no channel of numbers in it. Give a file with a gauge or paddle.")
    headings, arrays, channels = zip(*columns, strict=True)
    count = max(map(np.size, arrays))
    require_cells_within_limit(path, count * len(arrays))
    cells = np.full((count, len(arrays)), math.nan)
    with np.errstate(invalid="ignore"):
        for index, values in enumerate(arrays):
            cells[: np.size(values), index] = values
    return Table(path, headings, cells, np.arange(1, count + 1), channels=dict(enumerate(channels)))


def require_cells_within_limit(path: Path, count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(f"{path}: the file holds more than the limit of {MAX_CELLS:,} numbers. Shorten it.")


GaugeReader = Callable[[GaugeSource], Table]
