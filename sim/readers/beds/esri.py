"""An ESRI ASCII grid: a header of keywords, then the rows of cells from north to south."""

import math
import re
from pathlib import Path

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.readers.beds.survey import BedOptions, BedReader, Raster, Survey
from sim.readers.format import MAX_BYTES, FileHead, Format
from sim.readers.tables.dialect import cell_value
from sim.readers.tables.workbook import read_lines

_KEYWORD = re.compile(
    r"(?i)\W*(ncols|nrows|[xy]ll(?:corner|cent(?:er|re))|cellsize|d[xy]|nodata(?:_value)?)\b[\s=:,;]*(.*)"
)
_HEADER_LINES = 40  # The header's keywords lie within this many lines, with any titles and blank lines.
# A NODATA value such as -3.4028235e38 is printed with different digits in the header and in the cells.
_NODATA_TOLERANCE = 1e-6


def read_grid(path: Path, options: BedOptions) -> Survey:
    notes: list[str] = []
    lines = read_lines(path, max_bytes=MAX_BYTES, notes=notes)
    header, keyword_lines = _header(path, lines)

    def require(*keywords: str) -> float:
        for keyword in keywords:
            if keyword in header:
                return header[keyword]
        raise InputError(f"{path}: the grid's header has no {keywords[0]}. Add that line, or export the grid again.")

    columns, rows = require("ncols"), require("nrows")
    steps = require("cellsize", "dx"), require("cellsize", "dy")
    if not all(count >= 2 and count.is_integer() for count in (columns, rows)) or not min(steps) > 0:
        raise InputError(f"{path}: ncols and nrows must be whole numbers from 2, and cellsize positive. Correct them.")
    values, ends = _cells(path, lines, keyword_lines[-1] + 1)
    if values.size != columns * rows:
        raise InputError(
            f"{path}: the header promises {rows:.0f} rows of {columns:.0f} values, but the file holds {values.size:,} "
            "values. Correct ncols and nrows, or export the grid again."
        )
    if "nodata" in header:
        values[np.isclose(values, header["nodata"], rtol=_NODATA_TOLERANCE, atol=0)] = math.nan
    cells = values.reshape(int(rows), int(columns))

    def centres(axis: str, count: float, step: float) -> FloatArray:
        first = require(f"{axis}llcorner", f"{axis}llcenter") + (step / 2 if f"{axis}llcorner" in header else 0)
        return first + step * np.arange(count)

    def line(row: int, column: int) -> int:
        return int(np.searchsorted(ends, row * columns + column, side="right")) + 1

    x, y = centres("x", columns, steps[0]), centres("y", rows, steps[1])[::-1]
    raster = Raster(x, y, lambda rows, columns: cells[rows, columns], line, has_cells=True)
    titles = [text for text in lines[: keyword_lines[-1]] if not _KEYWORD.match(text)]
    return Survey(path, raster, titles=tuple(titles), notes=tuple(notes))


def _header(path: Path, lines: list[str]) -> tuple[dict[str, float], list[int]]:
    """The value of each keyword, and the indices of the lines that hold them."""
    header: dict[str, float] = {}
    indices = []
    for index, line in enumerate(lines[:_HEADER_LINES]):
        if match := _KEYWORD.match(line):
            keyword = match[1].lower().replace("centre", "center").removesuffix("_value")
            value = cell_value(match[2].partition("#")[0].strip(' \t,;"').replace(",", "."))
            if keyword in header or not (math.isfinite(value) or (keyword == "nodata" and math.isnan(value))):
                raise InputError(f"{path}:{index + 1}: {match[1]} must be one number, given once. Correct this line.")
            header[keyword] = value
            indices.append(index)
    return header, indices


def _cells(path: Path, lines: list[str], first: int) -> tuple[FloatArray, FloatArray]:
    """The values from the line ``first`` on, and their running count at the end of each line. A row may be wrapped."""
    parts: list[FloatArray] = [np.empty(0)] * first
    for number, line in enumerate(lines[first:], first + 1):
        # Some programs write the decimal mark of their locale.
        words = line.partition("#")[0].replace(",", ".").replace(";", " ").split()
        try:
            values = np.array(words, dtype=float)
        except ValueError:
            values = np.array([cell_value(word) for word in words])
        if np.isinf(values).any():
            word = line.replace(";", " ").split()[np.argmax(np.isinf(values))]
            raise InputError(
                f"{path}:{number}: {word[:40]!r} cannot be read as a number. Correct it, with spaces between values."
            )
        parts.append(values)
    return np.concatenate(parts), np.cumsum([part.size for part in parts], dtype=float)


def _has_header(file_head: FileHead) -> bool:
    keywords = {match[1].lower() for line in file_head.lines[:_HEADER_LINES] if (match := _KEYWORD.match(line))}
    return len(keywords) > 2 and any("ll" in keyword for keyword in keywords)


FORMAT: Format[BedReader] = Format("an ESRI ASCII grid", _has_header, read_grid)
