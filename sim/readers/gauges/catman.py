"""HBM catman's ASCII export: a line each of names, units and settings, with a cell for each channel."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sim.errors import InputError
from sim.parsing.headings import folded
from sim.readers.format import FileHead, Format
from sim.readers.gauges.header import heading_with_unit, names_time
from sim.readers.gauges.rows import table_of_rows
from sim.readers.gauges.settings import stated_step
from sim.readers.gauges.table import Channel, LabReader, LabSource, Table
from sim.readers.tables.dialect import Dialect, either_mark, has_decimal_comma, split, trimmed

_LONGEST_HEADER = 100


def _recognises(file_head: FileHead) -> bool:
    keys = {folded(line).partition(":")[0] for line in file_head.lines[:20]}
    return {"channels", "maxlines"} <= keys


def _read(source: LabSource) -> Table:
    lines = source.lines()
    top = next(n for n, line in enumerate(lines) if folded(line).startswith("maxlines")) + 1
    top = next((n for n in range(top, len(lines)) if any(map(str.isalnum, lines[n]))), len(lines) - 1)
    delimiter = max("\t;,", key=lines[top].count)
    names = [re.sub(r"\s*CH=\d+$", "", name) for name in trimmed(split(lines[top], delimiter))]
    # Some settings are rows of numbers too, but a blank line ends them all.
    body = [[*split(line, delimiter), *[""] * len(names)] for line in lines[top + 1 : top + _LONGEST_HEADER]]
    blank = next((n for n, line in enumerate(lines[top + 1 : top + _LONGEST_HEADER]) if not line.strip(" ")), None)
    if blank is None:
        blank = max((n for n, row in enumerate(body) if math.isinf(either_mark(row[0]))), default=0)
    if not names or not body:
        raise InputError(f"{source.path}: the header is cut short. Give the file as catman wrote it.")
    rows = {n: line for n, line in enumerate(lines[top + blank + 2 :], top + blank + 3) if line.strip(delimiter + " ")}
    comma = has_decimal_comma(rows.values(), delimiter)
    headings = [heading_with_unit(name, unit) for name, unit in zip(names, body[0], strict=False)]
    table = table_of_rows(
        source.path, rows, Dialect(delimiter, comma, len(names), 0, tuple(range(len(names)))), headings
    )
    stated = next((row for row in body[:blank] if row[0].startswith("dt")), [""] * len(names))
    steps = [stated_step([cell.replace(",", ".")]) for cell in stated[: len(names)]]
    return with_catman_clocks(table, steps)


def with_catman_clocks(table: Table, steps: Sequence[float | None]) -> Table:
    """Each rate has a channel of time, which may be rounded to more than its step."""
    counts = np.isfinite(table.cells).sum(axis=0)
    times = [n for n, heading in enumerate(table.headings) if names_time(heading)]
    channels = {}
    for column, step in enumerate(steps):
        clock = next((n for n in times if steps[n] == step and (step or counts[n] == counts[column])), None)
        stamps = np.zeros(1) if clock is None else table.cells[: max(1, counts[clock]), clock]
        if clock is not None and ((stamps[1:] > stamps[:-1]).all() or not step):
            channels[column] = Channel(clock)
        else:
            channels[column] = Channel(step=step, start=float(np.nan_to_num(stamps[0], posinf=0, neginf=0)))
    return replace(table, channels=channels, times=tuple(times))


FORMAT: Format[LabReader] = Format("catman ASCII", _recognises, _read)
