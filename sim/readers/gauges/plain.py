"""A text file or a sheet of numbers in columns, as loggers and spreadsheets write it."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from sim.errors import InputError
from sim.parsing.headings import Heading
from sim.parsing.long_text import long_text, row_numbers
from sim.readers.format import MAX_BYTES, FileHead, Format
from sim.readers.gauges.header import GAUGE_VOCABULARY, looks_like_headings
from sim.readers.gauges.rows import rows_at, table_of_lines
from sim.readers.gauges.settings import calibration_notes, stated_positions, stated_step
from sim.readers.gauges.table import Channel, GaugeReader, GaugeSource, Table
from sim.readers.tables.dialect import Dialect, cell_value, describe, sniff, split, trimmed
from sim.readers.tables.header import header_above, is_setting

_SAMPLE_ROWS = 200
_STAMP = re.compile(r"[^,;\t]*\d:\d\d:[\d.]+[,;\t]")
_END_ROWS = 10_000  # The first and the last row of numbers are sought among this many lines at each end.


def read_table(source: GaugeSource) -> Table:
    return parse_table(source.path, long_text(source.path, MAX_BYTES, source.read_notes) or source.lines())


def parse_table(path: Path, lines: Sequence[str]) -> Table:
    """Finds the numbers in a file, and the headings and titles above them."""
    numbers = row_numbers(lines)
    sample = [rows_at(lines, each)[0] for each in numbers[:: numbers.size // _SAMPLE_ROWS + 1, None]]
    dialect = sniff(sample)
    rows = rows_at(lines, numbers[:_END_ROWS])
    first = _first_row(rows, dialect, numbers.size) if dialect else None
    if dialect is None or first is None:
        raise InputError(
            f"{path}: there are no rows of numbers. Save it as text with one sample on each line, "
            "and commas, semicolons, tabs or spaces between the columns."
        )
    ending = rows_at(lines, numbers[first + 1 :][-_END_ROWS:])
    footer = next((count for count, row in enumerate(reversed(ending)) if dialect.is_data(row)), len(ending))
    notes = [f"The text below the numbers, from line {numbers[-footer]} on, was left out."] if footer else []
    numbers = numbers[first : numbers.size - footer]

    above = lines[: numbers[0] - 1]
    header = header_above(above, GAUGE_VOCABULARY, dialect)
    if dialect.delimiter == "," and _is_one_column(
        rows[first:][: numbers.size], header.headings, f"{path}:{numbers[0]}"
    ):
        dialect = describe(sample, ";") or dialect
        header = header_above(above, GAUGE_VOCABULARY, dialect)
    titles = [line for at, line in enumerate(above, 1) if at not in header.own_lines and any(map(str.isalnum, line))]
    if titles and not any(each.text for each in header.headings) and looks_like_headings(titles[-1], dialect):
        raise InputError(
            f"{path}:{above.index(titles[-1]) + 1}: these headings do not match the {dialect.filled} columns below. "
            "Give each column one name, and use the same delimiter as between the numbers."
        )
    table = table_of_lines(path, lines, numbers, dialect, header.headings)
    positions, assumed = stated_positions(header.headings, titles, dialect)
    step = stated_step(titles)
    channels = {index: Channel(step=step, x=positions.get(index)) for index in range(dialect.width)}
    notes += assumed + calibration_notes(titles, dialect)
    return replace(table, titles=tuple(titles), notes=tuple(notes), channels=channels)


def _has_rows_of_numbers(file_head: FileHead) -> bool:
    rows = [line for line in file_head.lines if line.strip()][-_SAMPLE_ROWS:]
    dialect = sniff(rows)
    return dialect is not None and sum(map(dialect.is_data, rows)) >= max(2, len(rows) // 4)


def _first_row(rows: list[str], dialect: Dialect, count: int) -> int | None:
    for index, row in enumerate(rows):
        # Fortran programs write the number of rows first, alone or with the number of columns.
        sizes = set(trimmed(split(row, dialect.delimiter))) - {str(dialect.filled)}
        if (
            sizes == {str(count - index - 1)}
            and re.search(r"\d[.,]\d", "".join(rows[index + 1 : index + 3]))
            and count > 10
        ):
            continue
        if dialect.is_data(row):
            # A run number on a line of its own, with more text below it, is a title.
            fits = dialect.filled <= len(split(row, dialect.delimiter)) <= dialect.width
            if fits or all(map(dialect.is_data, rows[index + 1 : index + 2])):
                return index
        elif (
            (stamp := _STAMP.match(row))
            and rows[index + 1 : index + 2]
            and _is_like(stamp[0], rows[index + 1], dialect)
        ):
            return index
        elif index and looks_like_headings(rows[index - 1], dialect) and not looks_like_headings(row, dialect):
            # Right under the headings, a row of numbers with text for its time is a damaged row, not a title.
            cells = trimmed(split(row, dialect.delimiter))
            has_numbers = all(math.isfinite(cell_value(cell)) for cell in cells[1:])
            if len(cells) == dialect.filled > 1 and has_numbers and not is_setting(cells):
                return index
    return None


def _is_like(stamp: str, row: str, dialect: Dialect) -> bool:
    """Whether a row of numbers starts with a stamp of the same form. The line above it is then a damaged row."""
    return dialect.is_data(row) and re.sub(r"\d", "0", row).startswith(re.sub(r"\d", "0", stamp))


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
