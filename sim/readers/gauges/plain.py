"""A text file or a sheet of numbers in columns, as loggers and spreadsheets write it."""

import math
import re
from dataclasses import replace
from pathlib import Path

from sim.errors import InputError
from sim.parsing.headings import COMMENT_MARKS, Heading
from sim.readers.format import FileHead, Format
from sim.readers.gauges.header import find_headings, looks_like_headings
from sim.readers.gauges.rows import table_of_rows
from sim.readers.gauges.settings import stated_positions, stated_step
from sim.readers.gauges.table import Channel, GaugeReader, GaugeSource, Table
from sim.readers.tables.dialect import Dialect, cell_value, describe, sniff, split, trimmed

_SAMPLE_ROWS = 200
_PADDING = ' \t\f\v,;|"'
# A spreadsheet's error values (#N/A, #DIV/0!) stand for samples; skipping one as a comment would shift the clock.
_SPREADSHEET_ERROR = r"(?:N/A|NV|[A-Z/0]+[!?])(?:$|[\s,;|])"
_COMMENT = re.compile(rf"#(?!{_SPREADSHEET_ERROR})|%|//|!")
_END_COMMENT = re.compile(rf" #(?!{_SPREADSHEET_ERROR}).*")


def read_table(source: GaugeSource) -> Table:
    return parse_table(source.path, source.lines())


def parse_table(path: Path, lines: list[str]) -> Table:
    """Finds the numbers in a file, and the headings and titles above them."""
    content = [index for index, line in enumerate(lines) if _has_content(line)]
    rows = [lines[index] for index in content]
    rows = [_END_COMMENT.sub("", row) if "#" in row else row for row in rows]
    sample = rows[:: len(rows) // _SAMPLE_ROWS + 1]
    dialect = sniff(sample)
    first = _first_row(rows, dialect) if dialect else None
    if dialect is None or first is None:
        raise InputError(
            f"{path}: there are no rows of numbers. Save it as text with one sample on each line, "
            "and commas, semicolons, tabs or spaces between the columns."
        )
    last = next((index for index in reversed(range(first, len(rows))) if dialect.is_data(rows[index])), first)
    notes = []
    if last + 1 < len(rows):
        notes.append(f"The text below the numbers, from line {content[last + 1] + 1} on, was left out.")
    rows = rows[first : last + 1]
    content = content[first : last + 1]

    headings, titles = find_headings(lines[: content[0]], dialect)
    if dialect.delimiter == "," and _is_one_column(rows, headings, f"{path}:{content[0] + 1}"):
        dialect = describe(sample, ";") or dialect
        headings, titles = find_headings(lines[: content[0]], dialect)
    if titles and not any(each.text for each in headings) and looks_like_headings(titles[-1], dialect):
        raise InputError(
            f"{path}:{lines.index(titles[-1]) + 1}: these headings do not match the {dialect.filled} columns below. "
            "Give each column one name, and use the same delimiter as between the numbers."
        )
    table = table_of_rows(path, {index + 1: row for index, row in zip(content, rows, strict=True)}, dialect, headings)
    positions, assumed = stated_positions(headings, titles, dialect)
    step = stated_step(titles)
    channels = {index: Channel(step=step, x=positions.get(index)) for index in range(dialect.width)}
    return replace(table, titles=tuple(titles), notes=(*notes, *assumed), channels=channels)


def _has_content(line: str) -> bool:
    """Whether a line is neither blank nor a comment."""
    bare = line.lstrip(_PADDING)
    return bool(bare) and not (bare.startswith(COMMENT_MARKS) and _COMMENT.match(bare))


def _has_rows_of_numbers(file_head: FileHead) -> bool:
    rows = [line for line in file_head.lines if line.strip()][-_SAMPLE_ROWS:]
    dialect = sniff(rows)
    return dialect is not None and sum(map(dialect.is_data, rows)) >= max(2, len(rows) // 4)


def _first_row(rows: list[str], dialect: Dialect) -> int | None:
    for index, row in enumerate(rows):
        if dialect.is_data(row):
            # A run number on a line of its own, with more text below it, is a title.
            fits = dialect.filled <= len(split(row, dialect.delimiter)) <= dialect.width
            if fits or all(map(dialect.is_data, rows[index + 1 : index + 2])):
                return index
        elif index and looks_like_headings(rows[index - 1], dialect) and not looks_like_headings(row, dialect):
            # Right under the headings, a row of numbers with text for its time is a damaged row, not a title.
            cells = trimmed(split(row, dialect.delimiter))
            if len(cells) == dialect.filled > 1 and all(math.isfinite(cell_value(cell)) for cell in cells[1:]):
                return index
    return None


def _is_one_column(rows: list[str], headings: list[Heading], place: str) -> bool:
    """Whether rows such as ``1,25`` are one number with a decimal comma, and not two whole numbers."""
    if not all(re.fullmatch(r"\s*([+-]?\d+(,\d+([eE][+-]?\d+)?)?|(?i:nan))\s*", row) for row in rows):
        return False
    if any(re.search(r"-0,|,0\d", row) for row in rows):
        return True
    if any(each.text for each in headings):
        return False
    raise InputError(
        f"{place}: {rows[0].strip()!r} may be one number with a decimal comma, or two whole numbers. "
        "Use decimal points, or put a line with two column names above the numbers."
    )


FORMAT: Format[GaugeReader] = Format("a table, as text or Excel", _has_rows_of_numbers, read_table, plain=True)
