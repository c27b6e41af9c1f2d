"""A gauge of GeoClaw: the refinement level, the time, the solution q (depth and momenta), and the surface eta."""

import re
from dataclasses import replace

from sim.errors import InputError
from sim.parsing.headings import Heading
from sim.readers.format import FileHead, Format
from sim.readers.gauges.rows import simulated_table
from sim.readers.gauges.table import Channel, GaugeReader, GaugeSource, Table
from sim.readers.tables.dialect import cell_value

_LOCATION = re.compile(r"#\s*gauge_id=.*location=\s*\(([^)]*)\)")
_COLUMNS = re.compile(r"#\s*level,\s*time,\s*q\[([\d\s]*)\],\s*eta,\s*aux\[([\d\s]*)\]")
_HEADER_LINES = 10


def _recognises(file_head: FileHead) -> bool:
    return any(map(_COLUMNS.match, file_head.lines[:_HEADER_LINES]))


def _read(source: GaugeSource) -> Table:
    lines = source.lines()
    header = "\n".join(lines[:_HEADER_LINES])
    if "lagrangian" in header.lower() or not (columns := _COLUMNS.search(header)):
        raise InputError(f"{source.path}: this gauge drifts with the flow. Give the file of a stationary gauge.")
    solution = [Heading(f"q{n}", f"q{n}") for n in columns[1].split()]
    auxiliary = [Heading(f"aux{n}", f"aux{n}") for n in columns[2].split()]
    headings = [Heading("level", "level"), Heading("time", "time", "s"), *solution, Heading("eta", "eta", "m")]
    table = simulated_table(source.path, enumerate(lines, 1), headings + auxiliary)
    location = _LOCATION.search(header)
    x, *y = [cell_value(cell) for cell in location[1].split()] if location and location[1].strip() else [None]
    notes = ["The gauge's location was taken as metres, and not as degrees."] if any(y) else []
    channels = {n: Channel(1, x=x, is_gauge=each.name == "eta") for n, each in enumerate(table.headings) if n != 1}
    return replace(table, channels=channels, notes=(*table.notes, *notes))


FORMAT: Format[GaugeReader] = Format("GeoClaw", _recognises, _read)
