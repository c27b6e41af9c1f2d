"""waves2Foam's surfaceElevation.dat, whose rows at the times −1, −2 and −3 are the gauges' x, y and z."""

import math
import re
from dataclasses import replace

import numpy as np

from sim.readers.format import FileHead, Format
from sim.readers.gauges.plain import parse_table
from sim.readers.gauges.rows import as_simulated
from sim.readers.gauges.table import Channel, GaugeReader, GaugeSource, Table
from sim.readers.tables.dialect import cell_value

_SEPARATORS = re.compile(r'[\s,;"]+')


def _recognises(file_head: FileHead) -> bool:
    rows = [_SEPARATORS.split(line.strip(' \t"')) for line in file_head.lines[:12] if line.strip()]
    times = [cell_value(row[0]) for row in rows]
    return any(times[at : at + 3] == [-1, -2, -3] and times[at + 3] >= 0 for at in range(len(times) - 3))


def _read(source: GaugeSource) -> Table:
    lines = source.lines()
    # Files that are joined after a restart repeat their headings.
    heading = next((line for line in lines if line.lstrip('"').startswith("Time")), None)
    repeats = [number for number, line in enumerate(lines) if line == heading][1:]
    for number in repeats:
        lines[number] = ""
    table = as_simulated(parse_table(source.path, lines))
    headings = [each if each.unit or not n else replace(each, unit="m") for n, each in enumerate(table.headings)]
    xs = table.cells[np.argmax(table.cells[:, 0] == -1)]
    channels = {n: Channel(clock=0, x=float(x) if math.isfinite(x) else None) for n, x in enumerate(xs) if n}
    table = table.only(~(table.cells[:, 0] < 0))
    return replace(table, headings=tuple(headings), channels=channels)


FORMAT: Format[GaugeReader] = Format("waves2Foam", _recognises, _read)
