"""A table whose columns are identified by their headings, as sea states and tracks are."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from sim.arrays import BoolArray, FloatArray
from sim.parsing.headings import Heading, is_row
from sim.readers.sea_states.bad_rows import BadRows
from sim.readers.tables.dialect import SWAP_MARKS, cell_value, trimmed
from sim.readers.tables.header import Header, row_cells

_MAX_LISTED_COLUMNS = 20


@dataclass(frozen=True)
class HeadedTable:
    path: Path
    header: Header
    titles: list[str]
    body: dict[int, str]
    """The text of every row, by its line number."""
    lines: list[int]
    """The line numbers of the rows that are in use."""
    bad: BadRows
    notes: list[str] = field(default_factory=list)
    read: set[int] = field(default_factory=set)
    """The columns that have been read so far."""

    @classmethod
    def below(cls, header: Header, path: Path, lines: list[str]) -> Self:
        # Files that were joined repeat their headings, and their byte order mark.
        repeats = {lines[number - 1] for number in header.own_lines}
        rows = enumerate((line.lstrip("\ufeff") for line in lines[header.line :]), header.line + 1)
        body = {number: line for number, line in rows if is_row(line) and line not in repeats}
        return cls(path, header, lines[: header.line - 1], body, list(body), BadRows(path))

    @property
    def headings(self) -> list[Heading]:
        return self.header.headings

    @property
    def place(self) -> str:
        return f"{self.path}:{self.header.line}"

    def cells(self, line: int) -> list[str]:
        text = self.body[line]
        # East Asian keyboards type full-width digits.
        text = text if text.isascii() else unicodedata.normalize("NFKC", text.replace("º", "°"))
        return row_cells(text, self.header.delimiter, len(self.headings))

    @cached_property
    def rows(self) -> list[list[str]]:
        """The cells of the rows in use, one for each heading. A row with too few or too many is marked as bad."""
        rows = [self.cells(line) for line in self.lines]
        width = least = len(self.headings)
        if rows and self.header.delimiter:
            # A writer may leave off the empty cells at the end of every row.
            least = min(width, max(Counter(map(len, rows)).items(), key=lambda pair: pair[::-1])[0])
        for line, cells in zip(self.lines, rows, strict=True):
            if len(cells) < least or any(cells[width:]):
                self.bad.add(line, f"there are {len(trimmed(cells))} values under {width} headings")
        return [cells + [""] * (width - len(cells)) for cells in rows]

    def only(self, lines: Iterable[int]) -> Self:
        """The rows of one site or storm, without the faults of the others."""
        lines = list(lines)
        causes = {line: self.bad.causes[line] for line in lines if line in self.bad.causes}
        return replace(self, lines=lines, bad=BadRows(self.path, causes))

    def column(self, *patterns: str) -> int | None:
        """The first column whose key matches. An earlier pattern is preferred."""
        keys = [heading.key for heading in self.headings]
        return next((at for pattern in patterns for at, key in enumerate(keys) if re.fullmatch(pattern, key)), None)

    def texts(self, column: int) -> list[str]:
        self.read.add(column)
        return [row[column] for row in self.rows]

    def numbers(self, column: int, *, needed: bool = True) -> FloatArray:
        """A column's numbers, with NaN for missing values. In a ``needed`` column, other text marks its row as bad."""
        cells = written = self.texts(column)
        if sum("," in cell for cell in cells) > sum("." in cell for cell in cells):
            cells = [cell.translate(SWAP_MARKS) for cell in cells]
        values = np.array([np.nan if cell == "MM" else cell_value(cell) for cell in cells])
        for at in np.flatnonzero(np.isinf(values) & needed):
            self.bad.add(self.lines[at], f"{written[at][:40]!r} under {self.headings[column].text} is not a number")
        return np.where(np.isinf(values), np.nan, values)

    def good(self) -> BoolArray:
        """A mask of the rows with no fault so far. Raises an InputError if there are none."""
        good = np.array([line not in self.bad.causes for line in self.lines], dtype=bool)
        self.bad.require(np.flatnonzero(good))
        return good

    def unread_notes(self) -> list[str]:
        """Lists the columns that were passed over, so that a heading that was not recognised is seen."""
        names = [each.text for at, each in enumerate(self.headings) if each.text and at not in self.read]
        rest = f" and {len(names) - _MAX_LISTED_COLUMNS} more" if len(names) > _MAX_LISTED_COLUMNS else ""
        return [f"Columns that were not read: {', '.join(names[:_MAX_LISTED_COLUMNS])}{rest}."] if names else []
