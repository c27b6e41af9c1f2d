"""A table whose columns are known by their headings, in a text or a workbook."""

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

_HEADER_WITHIN = 200
_ROWS_WITHIN = 30
_UNITS = {*units.LENGTH.sizes, *units.TIME.sizes, *units.ANGLE.sizes, "hz", "utc", "gmt"}
_SPACED_CLOCK = re.compile(r"(?<=\d) +(?=\d\d?:\d\d)")
_SPACED_UNIT = re.compile(r'[(\[][^()\[\]]*[)\]]|[^\s"]+')

Wanted = Callable[[list[Heading]], bool]


@dataclass(frozen=True)
class HeadedTable:
    line: int
    """That of the headings."""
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
        """NaN for missing. Any other text makes its row bad, if the column is ``needed``."""
        cells = written = self.texts(column)
        if sum("," in cell for cell in cells) > sum("." in cell for cell in cells):
            cells = [cell.translate(SWAP_MARKS) for cell in cells]
        values = np.array([np.nan if cell == "MM" else cell_value(cell) for cell in cells])
        for at in np.flatnonzero(np.isinf(values) & needed):
            self.bad.add(self.lines[at], f"{written[at][:40]!r} under {self.headings[column].text} is not a number")
        return np.where(np.isinf(values), np.nan, values)

    def good(self) -> BoolArray:
        """The rows in which no fault has been found so far. There must be some."""
        good = np.array([line not in self.bad.causes for line in self.lines], dtype=bool)
        self.bad.require(np.flatnonzero(good))
        return good


def key_of(heading: Heading) -> str:
    """Its name in lower case, with only its letters and digits."""
    return re.sub(r"[\W_]", "", folded(heading.name))


def find_header(lines: list[str], wanted: Wanted) -> tuple[int, str | None, list[Heading]] | None:
    """The index of the line of headings, its delimiter and the headings."""
    found = None
    for at, line in enumerate(lines[:_HEADER_WITHIN]):
        line = uncommented(_plain(line))
        # A title or a list of settings may name Hs and time too, so the headings are the last such line above the rows.
        if found and re.match(r'[\s"]*\d', line):
            break
        for delimiter in DELIMITERS if "=" not in line and re.search("[A-Za-z]{2}", line) else ():
            if delimiter is None or delimiter in line:
                cells = trimmed(split(line, delimiter)) if delimiter else spaced_names(line)
                headings = [parse_heading(cell, _UNITS) for cell in cells]
                if wanted(headings) and _heads(lines[at + 1 : at + _ROWS_WITHIN], delimiter, len(headings)):
                    if found and found[1:] == (delimiter, headings):
                        return found
                    found = at, delimiter, headings
                    break
    return found


def first_rows(lines: list[str], delimiter: str | None, width: int) -> list[list[str]]:
    """The cells of the first lines below the headings."""
    return [_cells(line, delimiter, width) for line in lines[:_ROWS_WITHIN] if re.search(r"\d", line)]


def _heads(lines: list[str], delimiter: str | None, width: int) -> bool:
    """Whether any of these lines is a row for so many headings."""
    counts = map(len, first_rows(lines, delimiter, width))
    return any(count > 1 if delimiter else count == width for count in counts)


def read_headed_table(path: Path, wanted: Wanted) -> HeadedTable | None:
    notes: list[str] = []
    lines = read_lines(path, max_bytes=MAX_BYTES, notes=notes)
    bad = BadRows(path)
    if (found := find_header(lines, wanted)) is None:
        return None
    start, delimiter, headings = found
    rows: dict[int, list[str]] = {}
    for number, line in enumerate(lines[start + 1 :], start + 2):
        line = _plain(line)
        if not line.strip(' \t,;|"') or line == _plain(lines[start]):
            continue
        if number == start + 2 and not re.search(r"(^|[\s,;|\"])[-+.]?\d", line):
            line = uncommented(line)
            headings = _with_units(headings, split(line, delimiter) if delimiter else _SPACED_UNIT.findall(line))
        elif not line.lstrip().startswith(COMMENT_MARKS):
            rows[number] = _cells(line, delimiter, len(headings))
    # A writer may leave off the empty cells at the end of every row, but a row shorter than the others is cut.
    usual = Counter(map(len, rows.values())).most_common(1)[0][0] if rows and delimiter else len(headings)
    for number, cells in rows.items():
        if len(cells) < min(usual, len(headings)) or len(trimmed(cells)) > len(headings):
            bad.add(number, f"it has {len(trimmed(cells))} values under {len(headings)} headings")
    rows = {number: cells for number, cells in rows.items() if number not in bad.causes}
    bad.require(rows)
    return HeadedTable(start + 1, headings, list(rows), list(rows.values()), bad, notes, tuple(lines[:start]))


def _plain(line: str) -> str:
    """Without the wide digits and brackets of East Asian keyboards, or the mark that joined files leave."""
    return unicodedata.normalize("NFKC", line.replace("º", "°")).lstrip("\ufeff")


def _cells(line: str, delimiter: str | None, width: int) -> list[str]:
    cells = split(line, delimiter)
    if delimiter is None and len(cells) > width:
        # A date and its clock stand under one heading.
        return split(_SPACED_CLOCK.sub("T", line, count=1), None)
    return cells


def _with_units(headings: list[Heading], cells: list[str]) -> list[Heading]:
    """From a row of units below the headings, in which spaces may have swallowed the blanks at the start."""
    stated = [folded(cell).strip("()[]- ") or None for cell in cells]
    stated[:0] = [None] * (len(headings) - len(stated))
    return [replace(heading, unit=heading.unit or unit) for heading, unit in zip(headings, stated, strict=False)]
