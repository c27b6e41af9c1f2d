"""The layout that all of NDBC's text files share: a header that starts with the date's columns, then dated rows."""

import math
import re
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from sim.errors import InputError
from sim.readers.format import MAX_BYTES, FileHead
from sim.readers.sea_states.bad_rows import BadRowError, BadRows
from sim.readers.tables.lines import name_lines
from sim.readers.tables.workbook import read_lines

_HEADER = re.compile(r"""^[ \t#"',;]*(?:YY|YYYY)\W+MM\W+DD\W+hh\b""", re.IGNORECASE)
_MISSING = frozenset({"mm", "nan", "n/a", "na", "#n/a", ""})
_NEGATIVE_CODES = (-99, -999, -9999)
# NDBC wrote two-digit years until 1998, and its first buoys date from 1970.
_FIRST_TWO_DIGIT_YEAR = 70
_MAX_HEADER_LINES = 200


@dataclass(frozen=True)
class Row:
    line: int
    time: float
    """POSIX seconds."""
    headings: tuple[str, ...]
    """The headings after the date. Each row has its own, because files of several years are often joined."""
    cells: list[str]


def header_of(file_head: FileHead) -> str | None:
    return next(filter(_HEADER.match, file_head.lines[:_MAX_HEADER_LINES]), None)


def read_rows(path: Path, bad: BadRows) -> tuple[list[Row], list[str]]:
    """The rows, oldest first and one for each time, and notes on those that were cut short or repeated."""
    lines = read_lines(path, max_bytes=MAX_BYTES)
    rows: dict[float, Row] = {}
    repeated = []
    notes = []
    headings: tuple[str, ...] | None = None
    separator = None
    date_cells = 4
    previous_width = 0
    for number, line in enumerate(lines, 1):
        line = line.lstrip("\ufeff")
        if _HEADER.match(line):
            separator = next((mark for mark in ";,\t" if re.search(rf"MM\W*{mark}", line, re.IGNORECASE)), None)
            names = [name for name in _cells(line.replace("#", ""), separator) if name]
            date_cells = 5 if len(names) > 4 and names[4].lower() in ("mm", "mn") else 4
            headings = tuple(names[date_cells:])
            previous_width = 0
            continue
        cells = _cells(line, separator)
        if headings is None or not any(cells) or cells[0].startswith("#") or cells[0].lower() == "yr":
            continue
        if number == len(lines) and len(cells) < previous_width:
            notes.append(f"Line {number} is cut short and was left out.")
            continue
        previous_width = len(cells)
        with bad.skipping(number):
            row = Row(number, _time(cells[:date_cells], date_cells), headings, cells[date_cells:])
            if rows.setdefault(row.time, row) is not row:
                repeated.append(number)
    if headings is None:
        raise InputError(f"{path}:1: there is no header that starts with YY MM DD hh. Give a file as NDBC serves it.")
    bad.require(rows)
    if repeated:
        notes.append(f"Rows that repeat an earlier time were left out ({name_lines(np.array(repeated))}).")
    return [rows[time] for time in sorted(rows)], notes


def number_in(cell: str) -> float:
    """Reads a cell, with NaN for ``MM``, -99 or a blank.

    The caller handles positive codes, which depend on the column.
    """
    if cell.lower() in _MISSING:
        return math.nan
    try:
        if 0 <= (number := float(cell)) < math.inf:
            return number
        if number in _NEGATIVE_CODES:
            return math.nan
    except ValueError:
        pass
    raise BadRowError(f"{cell[:40]!r} is not a number of 0 or more")


def _cells(line: str, separator: str | None) -> list[str]:
    """Split at spaces as NDBC writes, or at the separator that a spreadsheet put in."""
    if separator != ",":
        line = line.replace(",", ".")
    return [cell.strip(" \"'") for cell in line.split(separator)]


def _time(cells: list[str], count: int) -> float:
    try:
        padded = cells + ["0"] * (5 - count)
        year, month, day, hour, minute = map(int, padded)
        if 0 <= year < 100:
            year += 1900 if year >= _FIRST_TWO_DIGIT_YEAR else 2000
        if not 1900 <= year < 2100:
            raise ValueError(year)
        return datetime(year, month, day, hour, minute, tzinfo=UTC).timestamp()
    except (ValueError, OverflowError):
        raise BadRowError(f"{' '.join(cells)[:40]!r} is not a date as in the header") from None
