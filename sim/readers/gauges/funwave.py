"""FUNWAVE-TVD's station files: time, η, u and v in Fortran's E format, with no header."""

import re
from dataclasses import replace

import numpy as np

from sim.arrays import FloatArray
from sim.parsing.headings import Heading
from sim.readers.format import FileHead, Format
from sim.readers.gauges.rows import simulated_table
from sim.readers.gauges.table import Channel, GaugeReader, GaugeSource, Table

_ROW = re.compile(r"(?:\s+-?\d\.\d+E[+-]\d+){4}\s*", re.IGNORECASE)
_NOTE = "This is taken for a FUNWAVE station, whose columns are time, η in m, u and v."


def _recognises(file_head: FileHead) -> bool:
    """Any Fortran program may write four such columns, so FUNWAVE's file name or v ≈ 0 (a flume) is required too."""
    rows = [line for line in file_head.lines if line.strip()]
    complete_rows = rows[: max(1, len(rows) - 1)]
    if not rows or not all(_ROW.fullmatch(f" {row}") for row in complete_rows):
        return False
    u, v = np.abs([[float(cell) for cell in row.split()[2:]] for row in complete_rows]).max(axis=0)
    return bool(re.search(r"sta_\d{4}", file_head.path.name) or v < 1e-6 * u)


def _read(source: GaugeSource) -> Table:
    headings = [Heading(unit=unit) for unit in ("s", "m", "m/s", "m/s")]
    table = simulated_table(source.path, enumerate(source.lines(), 1), headings)
    channels = {n: Channel(clock=0, is_gauge=n == 1) for n in (1, 2, 3)}
    notes = table.notes if re.search(r"sta_\d{4}", source.path.name) else (_NOTE, *table.notes)
    # A buffer that was not full at the end is written out with its zeros.
    table = table.only(table.cells.any(axis=1) | (table.lines == table.lines[0]))
    if table.lines.size > 2 and np.isfinite(table.cells[:, 0]).all():
        mantissa = table.text(-1, 0).upper().partition("E")[0]
        table.cells[:, 0] = _unrounded(table.cells[:, 0], len(mantissa.replace(".", "").lstrip("0")))
    return replace(table, channels=channels, notes=notes)


def _unrounded(stamps: FloatArray, digits: int) -> FloatArray:
    """The times nearest to an even clock that round to ``stamps``, which have that many significant digits.

    With five digits, times from 1000 s on are rounded to 0.1 s, which may be more than a step.
    """
    rounding = 0.5 * 10 ** (np.floor(np.log10(np.maximum(np.abs(stamps), 1))) + 1 - digits)
    rows = np.arange(stamps.size)
    step, start = np.polyfit(rows, stamps, 1, w=1 / rounding)
    even = start + step * rows
    if (np.abs(even - stamps) > rounding + step / 2).any():
        return stamps
    return np.asarray(np.clip(even, stamps - rounding, stamps + rounding))


FORMAT: Format[GaugeReader] = Format("FUNWAVE", _recognises, _read)
