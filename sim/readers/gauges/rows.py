"""Parses lines of text into the cells of a table."""

import contextlib
import io
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing.headings import SPREADSHEET_ERROR, Heading
from sim.readers.gauges.table import BAD_LINE_ADVICE, Table, require_cells_within_limit
from sim.readers.tables.dialect import MISSING_WORDS, Dialect, cell_at, cell_value, split, trimmed

# A block is parsed at a time, so that one odd row sends only its own block down the slow path.
_BLOCK_CELLS = 2**18
# pandas parses about four times as fast as NumPy, which repays its import in a table of this many cells.
_MIN_CELLS_FOR_PANDAS = 2**21
_END_COMMENT = re.compile(rf" #(?!{SPREADSHEET_ERROR}).*")
# CFD codes write a huge number where a gauge finds no surface: 1e15, 1e20 or 1e300.
_NO_SURFACE = 1e14


def table_of_rows(path: Path, rows: dict[int, str], dialect: Dialect, headings: Sequence[Heading]) -> Table:
    """Parses ``rows``, which are keyed by their line numbers (from 1)."""
    lines = [rows.get(number, "") for number in range(1, max(rows, default=0) + 1)]
    return table_of_lines(path, lines, np.array(list(rows), dtype=np.int64), dialect, headings)


def table_of_lines(
    path: Path, lines: Sequence[str], numbers: NDArray[np.int64], dialect: Dialect, headings: Sequence[Heading]
) -> Table:
    """Parses the ``lines`` with the given ``numbers``, which rise and count from 1."""
    if not numbers.size:
        raise InputError(f"{path}: there are no rows of numbers below the header. Give a file with samples in it.")
    require_cells_within_limit(path, numbers.size * dialect.width)
    cells = np.empty((numbers.size, dialect.width), order="F")
    parse = _parse_with_pandas if cells.size >= _MIN_CELLS_FOR_PANDAS else _parse_with_numpy
    size = _BLOCK_CELLS // dialect.width + 1
    for at in range(0, numbers.size, size):
        rows, delimiter = dialect.with_points(rows_at(lines, numbers[at : at + size]))
        block = None
        with contextlib.suppress(ValueError, OverflowError):
            block = parse(rows, delimiter, dialect)
        if block is None or block.shape != (len(rows), dialect.width):
            block = _parse_each_row(rows, delimiter, dialect, path, numbers[at:])
        cells[at : at + size] = block

    def cell_text(wanted: NDArray[np.int64], column: int) -> Iterator[str]:
        for at in range(0, wanted.size, size):
            yield from (cell_at(row, dialect.delimiter, column) for row in rows_at(lines, wanted[at : at + size]))

    return Table(path, tuple(headings), cells, numbers, cell_text)


def rows_at(lines: Sequence[str], numbers: NDArray[np.int64]) -> list[str]:
    """The lines with the given rising numbers, without any comment at their ends."""
    if not numbers.size:
        return []
    block = lines[numbers[0] - 1 : numbers[-1]]
    rows = block if len(block) == numbers.size else [block[at] for at in (numbers - numbers[0]).tolist()]
    return [_END_COMMENT.sub("", row) if "#" in row else row for row in rows]


def simulated_table(path: Path, lines: Iterable[tuple[int, str]], headings: Sequence[Heading]) -> Table:
    """Parses the numbered, space-separated lines of a CFD code. The last line may be unfinished."""
    rows = {number: line for number, line in lines if line.strip() and not line.lstrip().startswith(("#", "%"))}
    width = len(headings)
    notes = []
    if len(rows) > 1 and len(rows[last := max(rows)].split()) < width:
        notes.append(f"Line {last}, the last, is unfinished and was left out.")
        del rows[last]
    table = table_of_rows(path, rows, Dialect(None, False, width, width, tuple(range(width))), headings)
    return as_simulated(replace(table, notes=tuple(notes)))


def as_simulated(table: Table) -> Table:
    """Marks a table as CFD output, and replaces the code's values for a dry gauge with NaN."""
    dry = np.isfinite(table.cells) & (np.abs(table.cells) >= _NO_SURFACE)
    return replace(table, cells=np.where(dry, math.nan, table.cells), is_simulated=True)


def _parse_with_numpy(rows: list[str], delimiter: str | None, dialect: Dialect) -> FloatArray | None:
    converters: dict[int | str, Callable[[str], float]] = {
        index: cell_value for index in range(dialect.width) if index not in dialect.numeric
    }
    return np.loadtxt(rows, delimiter=delimiter, comments=None, quotechar='"', converters=converters, ndmin=2)


def _parse_with_pandas(rows: list[str], delimiter: str | None, dialect: Dialect) -> FloatArray | None:
    import pandas as pd

    text = io.BytesIO("\n".join(rows).encode())
    missing = [spelling for word in MISSING_WORDS for spelling in (word, word.upper())] + ["NaN"]
    frame = pd.read_csv(
        text, sep=delimiter or r"\s+", header=None, keep_default_na=False, na_values=missing, low_memory=False
    )
    columns = (frame[name] for name in frame)
    block = np.array(
        [each if each.dtype.kind in "fi" else [cell_value(str(cell)) for cell in each.tolist()] for each in columns],
        float,
    ).T
    # pandas pads a short row, which here is an error.
    padded = np.flatnonzero(np.isnan(block[:, -1]))
    return None if any(len(split(rows[at], delimiter)) < dialect.filled for at in padded) else block


def _parse_each_row(
    rows: list[str], delimiter: str | None, dialect: Dialect, path: Path, lines: NDArray[np.int64]
) -> FloatArray:
    """Reads what the fast parsers cannot, or names the line at fault."""
    block = np.full((len(rows), dialect.width), math.nan)
    for index, row in enumerate(rows):
        cells = split(row, delimiter)
        if len(cells) > dialect.width:
            cells = cells[: max(dialect.width, len(trimmed(cells)))]
        if not dialect.filled <= len(cells) <= dialect.width:
            noun = "column" if len(cells) == 1 else "columns"
            raise InputError(
                f"{path}:{lines[index]}: this line has {len(cells)} {noun} where the others "
                f"have {dialect.filled}. {BAD_LINE_ADVICE}"
            )
        block[index, : len(cells)] = [cell_value(cell) for cell in cells]
    return block
