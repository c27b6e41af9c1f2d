"""Numbers in columns, as every format of gauge file gives them, with what its header says of each."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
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
MEND_OR_SKIP = "If the line is no sample, start it with #. If it is one, correct it, with NaN for a missing value."


@dataclass(frozen=True)
class LabSource:
    """A file that is to be read."""

    path: Path
    sheet: str | None = None
    doubts: list[str] = field(default_factory=list)
    """On its encoding or its sheet, which may explain an error."""

    def lines(self) -> list[str]:
        if self.sheet is not None and is_workbook(self.path):
            return sheet_lines(self.path, self.sheet)
        return read_lines(self.path, max_bytes=MAX_BYTES, notes=self.doubts)


@dataclass(frozen=True)
class Channel:
    """What a header says of one column."""

    clock: int | None = None
    """The column that holds its times."""
    step: float | None = None
    """In seconds, where no column holds its times."""
    start: float = 0.0
    x: float | None = None
    """In metres."""
    is_gauge: bool = True
    """False for what a format writes beside the surface, such as a velocity."""


@dataclass(frozen=True)
class Table:
    path: Path
    headings: tuple[Heading, ...]
    cells: FloatArray
    """(row, column): NaN for a missing value, infinity for text."""
    lines: NDArray[np.int64]
    """The line of the file, from 1, on which each row stands."""
    cell_text: Callable[[int, int], str] | None = None
    """Of a line and a column. None for a binary file, whose lines are the numbers of its samples."""
    titles: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    channels: Mapping[int, Channel] = field(default_factory=dict)
    times: tuple[int, ...] | None = None
    """The columns of time, where the format leaves no doubt. Each channel's own clock or step then holds."""
    is_simulated: bool = False
    """Then its step may adapt, and its clock may go back at a restart."""
    counts_lines: bool = True
    """Whether a line among the rows that is no row may stand for a lost sample."""
    depth: float | None = None
    epoch: float | None = None
    """The POSIX time at t = 0."""
    time_of_day: float | None = None
    """The seconds from midnight to t = 0, where the stamps have no date."""

    def channel(self, column: int) -> Channel:
        return self.channels.get(column, Channel())

    def label(self, column: int) -> str:
        return self.headings[column].text or f"column {column + 1}"

    def listing(self, columns: Sequence[int]) -> str:
        return ", ".join(f"{text} ({n + 1})" if (text := self.headings[n].text) else str(n + 1) for n in columns)

    def has_numbers(self, column: int) -> bool:
        return bool(np.isfinite(self.cells[:, column]).any())

    def text(self, row: int | np.integer, column: int) -> str:
        return self.cell_text(int(self.lines[row]), column) if self.cell_text else str(self.cells[row, column])

    def numbers(self, column: int) -> FloatArray:
        """A column, with NaN for missing values. Text is an error only in a column that is asked for."""
        values = self.cells[:, column].copy()
        if (text := np.flatnonzero(np.isinf(values))).size:
            cell = self.text(text[0], column)
            remedy = MEND_OR_SKIP if self.cell_text else "Correct it, with NaN for a missing value."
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
        return InputError(f"{self.path}{':' if self.cell_text else ', sample '}{self.lines[row]}: {message}")


def table_of_arrays(path: Path, columns: Sequence[tuple[Heading, ArrayLike, Channel]]) -> Table:
    """Of a binary file. Columns that are shorter than the longest end in NaN."""
    if not columns:
        raise InputError(f"{path}: there is no channel of numbers in it. Give a file with a gauge or paddle.")
    headings, arrays, channels = zip(*columns, strict=True)
    count = max(map(np.size, arrays))
    require_few_cells(path, count * len(arrays))
    cells = np.full((count, len(arrays)), math.nan)
    with np.errstate(invalid="ignore"):
        for index, values in enumerate(arrays):
            cells[: np.size(values), index] = values
    return Table(path, headings, cells, np.arange(1, count + 1), channels=dict(enumerate(channels)))


def require_few_cells(path: Path, count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(f"{path}: the file holds more than the limit of {MAX_CELLS:,} numbers. Cut it shorter.")


LabReader = Callable[[LabSource], Table]
