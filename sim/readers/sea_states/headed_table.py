"""Reads a table whose columns are identified by their headings, from a text file or a workbook."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from sim.arrays import BoolArray, FloatArray
from sim.parsing import units
from sim.parsing.headings import COMMENT_MARKS, Heading, folded, parse_heading, spaced_names, uncommented
from sim.readers.format import MAX_BYTES
from sim.readers.sea_states.bad_rows import BadRows
from sim.readers.tables.dialect import DELIMITERS, SWAP_MARKS, cell_value, split, trimmed
from sim.readers.tables.workbook import read_lines

_MAX_HEADER_LINES = 200
_SAMPLE_LINES = 30
_UNITS = {*units.LENGTH.sizes, *units.TIME.sizes, *units.ANGLE.sizes, "hz", "utc", "gmt"}
_SPACED_CLOCK = re.compile(r"(?<=\d) +(?=\d\d?:\d\d)")
_SPACED_UNIT = re.compile(r'[(\[][^()\[\]]*[)\]]|[^\s"]+')

HeadingTest = Callable[[list[Heading]], bool]


@dataclass(frozen=True)
class HeadedTable:
    line: int
    """The line number of the headings."""
    headings: list[Heading]
    lines: list[int]
    rows: list[list[str]]
    bad: BadRows
    notes: list[str]
    titles: tuple[str, ...] = ()
    """The lines above the headings."""

    def texts(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.rows]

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


def key_of(heading: Heading) -> str:
    """The heading's name in lower case, with only its letters and digits."""
    return re.sub(r"[\W_]", "", folded(heading.name))


def find_header(lines: list[str], accepts: HeadingTest) -> tuple[int, str | None, list[Heading]] | None:
    """Finds headings that pass ``accepts``. Returns the index of their line, the delimiter and the headings."""
    found = None
    for at, line in enumerate(lines[:_MAX_HEADER_LINES]):
        line = uncommented(_normalised(line))
        # A title or a list of settings may name Hs and time too, so the headings are the last such line above the rows.
        if found and re.match(r'[\s"]*\d', line):
            break
        if "=" in line or not re.search("[A-Za-z]{2}", line):
            continue
        for delimiter in DELIMITERS:
            if delimiter is not None and delimiter not in line:
                continue
            cells = trimmed(split(line, delimiter)) if delimiter else spaced_names(line)
            headings = [parse_heading(cell, _UNITS) for cell in cells]
            if accepts(headings) and _has_row_of_width(lines[at + 1 : at + _SAMPLE_LINES], delimiter, len(headings)):
                if found and found[1:] == (delimiter, headings):
                    return found
                found = at, delimiter, headings
                break
    return found


def first_rows(lines: list[str], delimiter: str | None, width: int) -> list[list[str]]:
    """The cells of the first lines below the headings."""
    return [_cells(line, delimiter, width) for line in lines[:_SAMPLE_LINES] if re.search(r"\d", line)]


def _has_row_of_width(lines: list[str], delimiter: str | None, width: int) -> bool:
    """Whether any of these lines can be a data row under ``width`` headings."""
    counts = map(len, first_rows(lines, delimiter, width))
    return any(count > 1 if delimiter else count == width for count in counts)


def read_headed_table(path: Path, accepts: HeadingTest) -> HeadedTable | None:
    notes: list[str] = []
    lines = read_lines(path, max_bytes=MAX_BYTES, notes=notes)
    bad = BadRows(path)
    if (found := find_header(lines, accepts)) is None:
        return None
    start, delimiter, headings = found
    rows: dict[int, list[str]] = {}
    for number, line in enumerate(lines[start + 1 :], start + 2):
        line = _normalised(line)
        if not line.strip(' \t,;|"') or line == _normalised(lines[start]):
            continue
        if number == start + 2 and not re.search(r"(^|[\s,;|\"])[-+.]?\d", line):
            line = uncommented(line)
            headings = _with_units(headings, split(line, delimiter) if delimiter else _SPACED_UNIT.findall(line))
        elif not line.lstrip().startswith(COMMENT_MARKS):
            rows[number] = _cells(line, delimiter, len(headings))
    # A writer may leave off the empty cells at the end of every row, but a row shorter than the others is bad.
    usual_width = Counter(map(len, rows.values())).most_common(1)[0][0] if rows and delimiter else len(headings)
    for number, cells in rows.items():
        if len(cells) < min(usual_width, len(headings)) or len(trimmed(cells)) > len(headings):
            bad.add(number, f"it has {len(trimmed(cells))} values under {len(headings)} headings")
    rows = {number: cells for number, cells in rows.items() if number not in bad.causes}
    bad.require(rows)
    return HeadedTable(start + 1, headings, list(rows), list(rows.values()), bad, notes, tuple(lines[:start]))


def _normalised(line: str) -> str:
    """Converts the full-width characters of East Asian keyboards, and removes the byte order mark of a joined file."""
    return unicodedata.normalize("NFKC", line.replace("º", "°")).lstrip("\ufeff")


def _cells(line: str, delimiter: str | None, width: int) -> list[str]:
    cells = split(line, delimiter)
    if delimiter is None and len(cells) > width:
        # A date and a time of day stand under one heading.
        return split(_SPACED_CLOCK.sub("T", line, count=1), None)
    return cells


def _with_units(headings: list[Heading], cells: list[str]) -> list[Heading]:
    """Adds the units from a row below the headings. A short row is aligned to the right, as leading blanks are lost."""
    stated = [folded(cell).strip("()[]- ") or None for cell in cells]
    stated[:0] = [None] * (len(headings) - len(stated))
    return [replace(heading, unit=heading.unit or unit) for heading, unit in zip(headings, stated, strict=False)]
