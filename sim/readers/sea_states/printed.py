"""Reads lines and numbers as the programs of buoys and wave models print them."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, tzinfo
from pathlib import Path

import numpy as np

from sim.arrays import FloatArray
from sim.readers.format import MAX_BYTES
from sim.readers.sea_states.bad_rows import BadRowError
from sim.readers.tables.dialect import cell_value
from sim.readers.tables.workbook import read_lines

PADDING = ' \t,;"'
# Far above any quantity here, and far enough below overflow to be multiplied.
_MAX_MAGNITUDE = 1e40
# Fortran drops the E to make room for an exponent of three digits.
_BARE_EXPONENT = re.compile(r"(?<=\d)(?=[-+]\d{3}$)")

Line = tuple[int, str]


def non_blank_lines(path: Path) -> list[Line]:
    """The lines that are not blank, each with its line number."""
    lines = (line.lstrip("\ufeff").strip(PADDING) for line in read_lines(path, max_bytes=MAX_BYTES))
    return [(number, line) for number, line in enumerate(lines, 1) if line]


def cells_of(line: str) -> list[str]:
    """Splits a line at commas or spaces. If a spreadsheet has put in semicolons or tabs, a comma is a decimal mark."""
    return line.replace(",", "." if ";" in line or "\t" in line else " ").replace(";", " ").replace('"', " ").split()


def numbers_in(lines: Iterable[str], count: int) -> FloatArray:
    """Reads exactly ``count`` numbers, which may be wrapped over several lines."""
    cells = [cell for line in lines for cell in cells_of(line)]
    if len(cells) != count:
        raise BadRowError(f"it has {len(cells)} values, where {count} are expected")
    try:
        numbers = np.array(cells, dtype=float)
    except ValueError:
        numbers = np.array([cell_value(_BARE_EXPONENT.sub("e", cell)) for cell in cells])
    if not (valid := np.abs(numbers) < _MAX_MAGNITUDE).all():
        raise BadRowError(f"{cells[np.argmin(valid)][:40]!r} is not a number")
    return numbers


def seconds_at(text: str, layout: str, zone: tzinfo = UTC) -> float:
    """The POSIX time of a date that is written as for ``strptime``."""
    try:
        return datetime.strptime(text, layout).replace(tzinfo=zone).timestamp()
    except ValueError:
        raise BadRowError(f"{text[:40]!r} is not a date") from None
