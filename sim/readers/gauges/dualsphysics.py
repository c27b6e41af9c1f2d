"""DualSPHysics: a GaugesSWL file for each gauge, or MeasureTool's elevations, with PosX above the columns."""

import re
from dataclasses import replace

import numpy as np

from sim.parsing.headings import folded
from sim.readers.format import FileHead, Format
from sim.readers.gauges.plain import parse_table
from sim.readers.gauges.rows import as_simulated
from sim.readers.gauges.table import Channel, LabReader, LabSource, Table
from sim.readers.tables.dialect import cell_value

_POSITIONS = re.compile(r'[\s,;"]*Pos([XYZ])\b', re.IGNORECASE)
_HEADER = 12


def _recognises(file_head: FileHead) -> bool:
    return any("swlz" in line.lower() or _POSITIONS.match(line) for line in file_head.lines[:8])


def _read(source: LabSource) -> Table:
    lines = source.lines()
    if above := {match[1].upper(): n for n, line in enumerate(lines[:_HEADER]) if (match := _POSITIONS.match(line))}:
        return _measured(source, lines, above)
    table = as_simulated(parse_table(source.path, lines))
    names = [folded(heading.name) for heading in table.headings]
    if not {"swlx", "swlz"} <= set(names):
        return table
    along = table.cells[:, names.index("swlx")]
    along = along[np.isfinite(along)]
    # A gauge may be laid along the flume, to follow a front.
    x = float(along[0]) if along.size and np.ptp(along) < 1e-4 else None
    return replace(table, channels={n: Channel(x=x, is_gauge=name == "swlz") for n, name in enumerate(names)})


def _measured(source: LabSource, lines: list[str], above: dict[str, int]) -> Table:
    """``above`` has the line of each axis's positions."""
    stated = lines[above["X"]].partition(":")[2] if "X" in above else ""
    xs = [cell_value(cell) for cell in re.findall(r'[^\s;,"]+', stated)]
    rest = ["" if _POSITIONS.match(line) else line for line in lines[:_HEADER]]
    table = as_simulated(parse_table(source.path, rest + lines[_HEADER:]))
    named = [n for n, heading in enumerate(table.headings) if re.match("elevation|height", folded(heading.name))]
    places = dict(zip(named, xs, strict=True)) if len(named) == len(xs) and np.isfinite(xs).all() else {}
    everything = range(len(table.headings))
    return replace(table, channels={n: Channel(x=places.get(n), is_gauge=n in named) for n in everything})


FORMAT: Format[LabReader] = Format("DualSPHysics", _recognises, _read)
