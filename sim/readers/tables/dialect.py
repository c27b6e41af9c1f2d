"""Detects how a table of numbers is written: its delimiter, its decimal mark and the layout of its rows."""

import csv
import itertools
import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

MISSING_WORDS = frozenset({"", "-", "--", "nan", "na", "n/a", "#n/a", "#nv", "null"})
_FAILED_SAMPLE = re.compile(r"nan|n/?a|null|[+-]?inf(inity)?|#\S+", re.IGNORECASE)
DELIMITERS = (";", "\t", ",", "|", None)
NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([ed][+-]?\d+)?", re.IGNORECASE)
_STARTS_AS_NUMBER = re.compile(r"[+-]?[.,]?\d")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# Among spaces, a date with a month's name is one cell, and so is a time of day with its AM or PM.
_SPACED_CELL = re.compile(rf"(?i)(?:\d\d? {_MONTH}|{_MONTH} +\d\d?),? \d{{4}}(?!\S)|\d+:\S+ [ap]m\b|\S+")
SWAP_MARKS = str.maketrans(",.", ".,")


@dataclass(frozen=True)
class Dialect:
    delimiter: str | None
    """None stands for any run of spaces and tabs."""
    decimal_comma: bool
    width: int
    """The number of cells in a typical row."""
    filled: int
    """The number of cells in a typical row, without the empty cells at its end."""
    numeric: tuple[int, ...]
    """The columns that mostly hold numbers."""

    def is_data(self, line: str) -> bool:
        """Whether a line is meant as a row of numbers. A damaged row counts, so that it is not lost as a title."""
        cells = split(line, self.delimiter)
        cells = [cells[index] for index in self.numeric if index < len(cells)]
        samples = [bool(NUMBER.fullmatch(cell) or _FAILED_SAMPLE.fullmatch(cell)) for cell in cells]
        if not any(samples) or 2 * sum(samples) < sum(map(bool, cells)):
            return False
        return samples[0] or cells[0] in MISSING_WORDS or bool(_STARTS_AS_NUMBER.match(cells[0]))

    def with_points(self, rows: list[str]) -> tuple[list[str], str | None]:
        """Converts the rows and the delimiter to decimal points.

        Commas and points are swapped, so that a stray point makes its cell unreadable instead of changing its value.
        """
        if not self.decimal_comma:
            return rows, self.delimiter
        swapped = "\n".join(rows).translate(SWAP_MARKS).split("\n")
        return swapped, "." if self.delimiter == "," else self.delimiter


def split(line: str, delimiter: str | None) -> list[str]:
    """The cells of a line, without their quotes and padding."""
    if delimiter is None and '"' not in line:
        return _SPACED_CELL.findall(line)
    if '"' not in line or len(line) > csv.field_size_limit():
        return [cell.strip() for cell in line.split(delimiter)]
    if delimiter is None:
        line = " ".join(line.split())
        delimiter = " "
    return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]


def cell_at(line: str, delimiter: str | None, column: int) -> str:
    """One cell of a line; empty if the line is too short."""
    cells = line.split(delimiter, column + 1) if delimiter and '"' not in line else split(line, delimiter)
    return cells[column].strip() if column < len(cells) else ""


def trimmed(cells: list[str]) -> list[str]:
    """The cells without the empty ones at the end, which spreadsheets add."""
    return cells[: max((index + 1 for index, cell in enumerate(cells) if cell), default=0)]


def cell_value(cell: str) -> float:
    """The number in a cell; NaN for a missing value, and infinity for any other text."""
    cell = cell.strip().lower()
    if cell in MISSING_WORDS:
        return math.nan
    try:
        # Fortran writes 1.5D-03; Python would take 1_5 for 15.
        return math.inf if "_" in cell or ":" in cell else float(cell.replace("d", "e"))
    except ValueError:
        return math.inf


def cell_value_any_mark(cell: str) -> float:
    """Like `cell_value`, but accepts a decimal comma as well as a decimal point."""
    return cell_value(cell.replace(",", "."))


def has_decimal_comma(rows: Iterable[str], delimiter: str) -> bool:
    """Whether rows that hold only numbers are written with decimal commas."""
    numbers = "".join(itertools.islice(rows, 200))
    return delimiter != "," and numbers.count(",") > numbers.count(".")


def sniff(lines: list[str]) -> Dialect | None:
    """The dialect that best fits a sample of lines; None if they hold no numbers."""
    delimiter = max(DELIMITERS, key=lambda each: sum(_split_score(split(line, each)) for line in lines))
    dialect = describe(lines, delimiter)
    if dialect and delimiter == "\t":
        rows = [line for line in lines if dialect.is_data(line)]
        # Tabs that only align the columns vary in number from row to row.
        if len({row.count("\t") for row in rows}) > 1 and len({len(row.split()) for row in rows}) == 1:
            return describe(lines, None)
    return dialect


def describe(lines: list[str], delimiter: str | None) -> Dialect | None:
    """The dialect of a sample of lines with a known delimiter."""
    rows = [split(line, delimiter) for line in lines]
    # Settings above the table (rate;50) may outnumber the rows of a short file, so only the later half is used.
    rows = [row for row in rows if any(map(NUMBER.fullmatch, row))]
    rows = rows[(len(rows) - 1) // 2 :] if len(rows) > 4 else rows
    if not rows:
        return None
    width = Counter(map(len, rows)).most_common(1)[0][0]
    rows = [row for row in rows if len(row) == width]
    counts = Counter(index for row in rows for index, cell in enumerate(row) if NUMBER.fullmatch(cell))
    numeric = tuple(sorted(index for index, count in counts.items() if 2 * count >= max(counts.values())))
    filled = Counter(len(trimmed(row)) for row in rows).most_common(1)[0][0]

    numbers = [cell for line in lines for cell in split(line, delimiter) if NUMBER.fullmatch(cell)]
    commas = [cell for cell in numbers if "," in cell]
    may_be_thousands = delimiter != ";" and all(map(_THOUSANDS.fullmatch, commas))
    decimal_comma = not may_be_thousands and len(commas) > sum("." in cell for cell in numbers)
    return Dialect(delimiter, decimal_comma, width, filled, numeric)


def _split_score(cells: list[str]) -> int:
    """Scores one way to split a line. Numbers raise the score; other cells, which may be joined numbers, lower it."""
    numbers = sum(bool(NUMBER.fullmatch(cell)) for cell in cells)
    others = sum(map(bool, cells)) - numbers
    return max(numbers, 3 * numbers - others)
