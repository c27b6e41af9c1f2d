"""FUNWAVE-TVD's station files: time, η, u and v in Fortran's E format, with no header."""

import re
from dataclasses import replace

import numpy as np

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
    return replace(table, channels=channels, notes=notes)


FORMAT: Format[GaugeReader] = Format("FUNWAVE", _recognises, _read)
