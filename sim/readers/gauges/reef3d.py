"""REEF3D's wave gauges: their number, a table of their x and y, then time and P1, P2 and so on.

Its probes of the bed have the same header, and only the file's name tells them apart.
"""

from dataclasses import replace

import numpy as np

from sim.errors import InputError
from sim.parsing.headings import Heading, folded
from sim.readers.format import FileHead, Format
from sim.readers.gauges.rows import simulated_table
from sim.readers.gauges.table import Channel, GaugeReader, GaugeSource, Table
from sim.readers.tables.dialect import cell_value


def _recognises(file_head: FileHead) -> bool:
    return any(folded(line).startswith("number of gauges:") for line in file_head.lines[:8]) and any(
        "x_coord" in line.lower() for line in file_head.lines[:12]
    )


def _read(source: GaugeSource) -> Table:
    lines = source.lines()
    headings_at = next((number for number, line in enumerate(lines) if folded(line).startswith("time")), None)
    if headings_at is None:
        raise InputError(f"{source.path}: no line of headings starts with time. Give the file as REEF3D wrote it.")
    positions = [row for line in lines[:headings_at] if len(row := [cell_value(cell) for cell in line.split()]) == 3]
    xs = {int(row[0]): row[1] for row in positions if np.isfinite(row).all()}
    file_name = folded(source.path.name)
    is_stress = "shear" in file_name
    is_surface = not is_stress and "sediment" not in file_name
    unit = "n/m^2" if is_stress else "m"
    headings = [Heading(name, name, unit if n else "s") for n, name in enumerate(lines[headings_at].split())]
    table = simulated_table(source.path, enumerate(lines[headings_at + 1 :], headings_at + 2), headings)
    channels = {n: Channel(clock=0, x=xs.get(n), is_gauge=is_surface) for n in range(1, len(headings))}
    quantity = "shear stress" if is_stress else "level"
    notes = () if is_surface else (f"By its name, this file holds the {quantity} of the bed, and not the surface.",)
    return replace(table, channels=channels, notes=(*table.notes, *notes))


FORMAT: Format[GaugeReader] = Format("REEF3D", _recognises, _read)
