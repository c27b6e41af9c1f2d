"""DualSPHysics: a GaugesSWL file for each gauge, or MeasureTool's elevations, with PosX above the columns."""

import re
from dataclasses import replace

import numpy as np

from sim.parsing.headings import folded
from sim.readers.format import FileHead, Format
from sim.readers.gauges.plain import parse_table
from sim.readers.gauges.rows import as_simulated
from sim.readers.gauges.table import Channel, GaugeReader, GaugeSource, Table
from sim.readers.tables.dialect import cell_value

_POSITIONS = re.compile(r'[\s,;"]*Pos([XYZ])\b', re.IGNORECASE)
_MAX_HEADER_LINES = 12


def _recognises(file_head: FileHead) -> bool:
    return any("swlz" in line.lower() or _POSITIONS.match(line) for line in file_head.lines[:8])


def _read(source: GaugeSource) -> Table:
    lines = source.lines()
    matches = enumerate(map(_POSITIONS.match, lines[:_MAX_HEADER_LINES]))
    position_lines = {match[1].upper(): n for n, match in matches if match}
    if position_lines:
        return _read_measure_tool(source, lines, position_lines)
    table = as_simulated(parse_table(source.path, lines))
    names = [folded(heading.name) for heading in table.headings]
    if not {"swlx", "swlz"} <= set(names):
        return table
    gauge_x = table.cells[:, names.index("swlx")]
    gauge_x = gauge_x[np.isfinite(gauge_x)]
    # A gauge may be laid along the flume, to follow a front.
    x = float(gauge_x[0]) if gauge_x.size and np.ptp(gauge_x) < 1e-4 else None
    return replace(table, channels={n: Channel(x=x, is_gauge=name == "swlz") for n, name in enumerate(names)})


def _read_measure_tool(source: GaugeSource, lines: list[str], position_lines: dict[str, int]) -> Table:
    """``position_lines`` maps X, Y and Z to the index of the line that lists the gauges' coordinates."""
    stated = lines[position_lines["X"]].partition(":")[2] if "X" in position_lines else ""
    xs = [cell_value(cell) for cell in re.findall(r'[^\s;,"]+', stated)]
    rest = ["" if _POSITIONS.match(line) else line for line in lines[:_MAX_HEADER_LINES]]
    table = as_simulated(parse_table(source.path, rest + lines[_MAX_HEADER_LINES:]))
    elevations = [n for n, heading in enumerate(table.headings) if re.match("elevation|height", folded(heading.name))]
    positions = dict(zip(elevations, xs, strict=True)) if len(elevations) == len(xs) and np.isfinite(xs).all() else {}
    columns = range(len(table.headings))
    return replace(table, channels={n: Channel(x=positions.get(n), is_gauge=n in elevations) for n in columns})


FORMAT: Format[GaugeReader] = Format("DualSPHysics", _recognises, _read)
