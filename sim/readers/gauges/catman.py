"""The ASCII export of HBM catman: one line of names, one of units and several of settings, with a cell for each
channel.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sim.errors import InputError
from sim.parsing.headings import folded
from sim.readers.format import FileHead, Format
from sim.readers.gauges.header import heading_with_unit, is_time_heading
from sim.readers.gauges.rows import table_of_rows
from sim.readers.gauges.settings import stated_step
from sim.readers.gauges.table import Channel, GaugeReader, GaugeSource, Table
from sim.readers.tables.dialect import Dialect, cell_value_any_mark, has_decimal_comma, split, trimmed

_MAX_HEADER_LINES = 100
_NO_VALID_VALUE = -1e6  # what real files hold where an amplifier overflows or has no sensor
_STEP_TOLERANCE = 1e-6  # relative; some channels have their time step in single precision


def _recognises(file_head: FileHead) -> bool:
    keys = {folded(line).partition(":")[0] for line in file_head.lines[:20]}
    return {"channels", "maxlines"} <= keys


def _read(source: GaugeSource) -> Table:
    lines = source.lines()
    after_preamble = next(n for n, line in enumerate(lines) if folded(line).startswith("maxlines")) + 1
    names_at = next((n for n in range(after_preamble, len(lines)) if any(map(str.isalnum, lines[n]))), len(lines) - 1)
    delimiter = max("\t;,", key=lines[names_at].count)
    names = [re.sub(r"\s*CH=\d+$", "", name) for name in trimmed(split(lines[names_at], delimiter))]
    width = len(names)

    # Some settings are rows of numbers too, but a blank line follows the last setting.
    header_lines = lines[names_at + 1 : names_at + _MAX_HEADER_LINES]
    header = [split(line, delimiter) + [""] * width for line in header_lines]
    header_end = next((n for n, line in enumerate(header_lines) if not line.strip(" ")), None)
    if header_end is None:
        header_end = max((n for n, row in enumerate(header) if math.isinf(cell_value_any_mark(row[0]))), default=0)
    if not names or not header:
        raise InputError(f"{source.path}: the header is cut short. Give the file as catman wrote it.")

    data_at = names_at + header_end + 2
    rows = {n: line for n, line in enumerate(lines[data_at:], data_at + 1) if line.strip(delimiter + " ")}
    dialect = Dialect(delimiter, has_decimal_comma(rows.values(), delimiter), width, 0, tuple(range(width)))
    headings = [heading_with_unit(name, unit) for name, unit in zip(names, header[0], strict=False)]
    table = table_of_rows(source.path, rows, dialect, headings)
    step_cells = next((row for row in header[:header_end] if row[0].startswith("dt")), [""] * width)
    steps = [stated_step([cell.replace(",", ".")]) for cell in step_cells[:width]]
    return with_catman_clocks(table, steps)


def with_catman_clocks(table: Table, steps: Sequence[float | None]) -> Table:
    """Pairs each channel with the time channel of its sample rate. ``steps`` are the channels' time steps in s.

    A time channel may be rounded so coarsely that its values repeat. The stated time step is then used instead.
    Samples with catman's code for no valid value become missing.
    """
    counts = np.isfinite(table.cells).sum(axis=0)
    times = [n for n, heading in enumerate(table.headings) if is_time_heading(heading)]
    channels = {}
    for column, step in enumerate(steps):
        same_step = (n for n in times if math.isclose(steps[n] or 0, step or 0, rel_tol=_STEP_TOLERANCE))
        clock = next((n for n in same_step if step or counts[n] == counts[column]), None)
        stamps = np.zeros(1) if clock is None else table.cells[: max(1, counts[clock]), clock]
        if clock is not None and ((stamps[1:] > stamps[:-1]).all() or not step):
            channels[column] = Channel(clock)
        else:
            channels[column] = Channel(step=step, start=float(np.nan_to_num(stamps[0], posinf=0, neginf=0)))
    cells = np.where(table.cells == _NO_VALID_VALUE, math.nan, table.cells)
    return replace(table, cells=cells, channels=channels, times=tuple(times))


FORMAT: Format[GaugeReader] = Format("catman ASCII", _recognises, _read)
