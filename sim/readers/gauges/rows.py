"""Parses lines of text into the cells of a table."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing.headings import Heading
from sim.readers.gauges.table import BAD_LINE_ADVICE, Table, require_cells_within_limit
from sim.readers.tables.dialect import Dialect, cell_value, split, trimmed

# NumPy parses a block at a time, so that one odd cell sends only its own block down the slow path.
_BLOCK_ROWS = 2048
# CFD codes write a huge number where a gauge finds no surface: 1e15, 1e20 or 1e300.
_NO_SURFACE = 1e14


def table_of_rows(path: Path, rows: dict[int, str], dialect: Dialect, headings: Sequence[Heading]) -> Table:
    """Parses ``rows``, which are keyed by their line numbers (from 1)."""
    if not rows:
        raise InputError(f"{path}: there are no rows of numbers below the header. Give a file with samples in it.")
    require_cells_within_limit(path, len(rows) * dialect.width)
    texts = list(rows.values())
    lines = np.array(list(rows), dtype=np.int64)
    starts = range(0, len(texts), _BLOCK_ROWS)
    cells = np.concatenate([_parse(texts[at : at + _BLOCK_ROWS], lines[at:], dialect, path) for at in starts])

    def cell_text(line: int, column: int) -> str:
        return "".join(split(rows[line], dialect.delimiter)[column : column + 1])

    return Table(path, tuple(headings), cells, lines, cell_text)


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


def _parse(rows: list[str], lines: NDArray[np.int64], dialect: Dialect, path: Path) -> FloatArray:
    rows, delimiter = dialect.with_points(rows)
    converters: dict[int | str, Callable[[str], float]] = {
        index: cell_value for index in range(dialect.width) if index not in dialect.numeric
    }
    try:
        block = np.loadtxt(rows, delimiter=delimiter, comments=None, quotechar='"', converters=converters, ndmin=2)
        if block.shape == (len(rows), dialect.width):
            return block
    except ValueError:
        pass  # The loop below reads what NumPy cannot, or names the line at fault.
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
