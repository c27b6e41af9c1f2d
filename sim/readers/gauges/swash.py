"""The TABLE output of SWASH, with its header. With several output points, each time has one row for each point."""

import math
import re
from dataclasses import replace

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing.headings import folded, is_row
from sim.parsing.units import HOUR
from sim.readers.format import FileHead, Format
from sim.readers.gauges.header import heading_with_unit
from sim.readers.gauges.rows import simulated_table
from sim.readers.gauges.table import Channel, GaugeReader, GaugeSource, Table

# What SWASH writes for the water level of a dry point.
_DRY = -99.0


def _recognises(file_head: FileHead) -> bool:
    return any("swash version" in folded(line) for line in file_head.lines[:8])


def _read(source: GaugeSource) -> Table:
    lines = source.lines()
    units_at = next((n for n, line in enumerate(lines[:20]) if re.match(r"\s*%\s*\[", line)), 0)
    names = lines[units_at - 1].lstrip(" \t%").split()
    units = re.findall(r"\[([^\]]*)\]", lines[units_at])
    if not units_at or len(names) != len(units):
        raise InputError(
            f"{source.path}: the header has no line of names above one of units. Give it as SWASH wrote it."
        )
    # An indexed table starts each row with the point's number, which has no heading.
    first = next((line for line in lines[units_at:] if is_row(line)), "").split()
    if len(first) == len(names) + 1 and first[0].isdecimal():
        lines = [re.sub(r"^\s*\d+\s", "", line) for line in lines]
    keys = [name.lower() for name in names]
    if "tsec" not in keys and "time" not in keys:
        raise InputError(f"{source.path}: the table has no times. Add TSEC to SWASH's TABLE command.")
    headings = [heading_with_unit(name, unit) for name, unit in zip(names, units, strict=True)]
    table = simulated_table(source.path, enumerate(lines[units_at:], units_at + 1), headings)
    clock = keys.index("tsec" if "tsec" in keys else "time")
    if keys[clock] == "time":
        table.cells[:, clock] = _seconds(table, clock)
        headings[clock] = replace(headings[clock], unit="s")
    table.cells[(table.cells == _DRY) & (np.array(keys) == "watlev")] = math.nan

    point_count = max(1, int(np.argmax(table.cells[:, clock] != table.cells[0, clock])))
    time_count = table.lines.size // point_count
    blocks = table.cells[: time_count * point_count].reshape(time_count, point_count, len(names))
    if (uneven := np.flatnonzero((blocks[:, :, clock] != blocks[:, :1, clock]).any(axis=1))).size and point_count > 1:
        raise table.error(
            uneven[0] * point_count, f"this time lacks some of the {point_count} points. Correct or remove it."
        )
    # The first point keeps the file's own columns, and the others follow.
    columns = [(point, n) for point in range(point_count) for n in range(len(names)) if not point or n != clock]
    xs = blocks[0, :, keys.index("xp")] if "xp" in keys else np.full(point_count, math.nan)
    channels = {
        index: Channel(clock, x=float(xs[point]) if math.isfinite(xs[point]) else None, is_gauge=keys[n] == "watlev")
        for index, (point, n) in enumerate(columns)
    }
    return replace(
        table,
        headings=tuple(headings[n] for _, n in columns),
        cells=np.column_stack([blocks[:, point, n] for point, n in columns]),
        lines=table.lines[: time_count * point_count : point_count],
        channels=channels,
        counts_lines=point_count == 1,
    )


def _seconds(table: Table, column: int) -> FloatArray:
    """Converts a column of hhmmss.msc to seconds."""
    if not re.fullmatch(r"\d{6}\.\d{3}", table.text(0, column)):
        raise table.error(0, "the time is not as in 000130.500. Add TSEC to SWASH's TABLE command.")
    hours, rest = np.divmod(table.numbers(column), 10_000)
    minutes, seconds = np.divmod(rest, 100)
    return np.asarray(HOUR * hours + 60 * minutes + seconds).round(3)


FORMAT: Format[GaugeReader] = Format("SWASH", _recognises, _read)
