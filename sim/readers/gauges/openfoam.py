"""OpenFOAM's interfaceHeight and probes: a comment line for each place, then time and the values at each."""

import re
from dataclasses import replace

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing.headings import Heading
from sim.readers.format import FileHead, Format
from sim.readers.gauges.rows import simulated_table
from sim.readers.gauges.table import Channel, LabReader, LabSource, Table
from sim.readers.tables.dialect import cell_value

_PLACE = re.compile(r"\W*(Location|Probe)\s+(\d+)\s*:?\s*\(([^()]*)\)")
_NO_BRACKETS = str.maketrans("()", "  ")
# Only the name of a probes file tells its field.
_UNITS = {"p": "pa", "p_rgh": "pa", "pd": "pa", "U": "m/s"}
_MIN_IN_A_STACK = 3


def _recognises(file_head: FileHead) -> bool:
    return any(line.lstrip().startswith("#") and _PLACE.match(line) for line in file_head.lines[:20])


def _read(source: LabSource) -> Table:
    lines = source.lines()
    comments = [line for line in lines if line.lstrip().startswith("#")]
    found = [match for line in comments if (match := _PLACE.match(line))]
    places = {match[2]: [cell_value(cell) for cell in match[3].split()] for match in found}
    if not all(len(place) == 3 and np.isfinite(place).all() for place in places.values()):
        raise InputError(f"{source.path}: a place in the header is not (x y z). Correct it.")
    rows = [(number, line.translate(_NO_BRACKETS)) for number, line in enumerate(lines, 1)]
    first = next((line for _, line in rows if line.strip() and not line.lstrip().startswith("#")), "")
    each = max(1, round((len(first.split()) - 1) / len(places)))
    is_height = found[0][1] == "Location"
    if is_height:
        parts = ["hB", "hL"] if each == 2 else ["px", "py", "pz"]
        headings = [Heading(part, f"{part}{n}" if len(places) > 1 else part, "m") for n in places for part in parts]
    else:
        parts = [""] if each == 1 else [f"_{axis}" for axis in ("xyz" if each == 3 else range(each))]
        unit = _UNITS.get(source.path.name, "m/s" if each == 3 else None)
        headings = [Heading(f"probe{n}{part}", f"probe{n}{part}", unit) for n in places for part in parts]
    table = simulated_table(source.path, rows, [Heading("Time", "Time", "s"), *headings])

    # Of the surface's position, only the vertical part moves.
    moves = (
        np.abs(np.diff(np.nan_to_num(table.cells[:, 1:], posinf=0, neginf=0), axis=0))
        .reshape(-1, len(parts))
        .sum(axis=0)
    )
    surface = (1 if each == 2 else int(np.argmax(moves))) if is_height else 0 if each == 1 else None
    xs = [place[0] for place in places.values() for _ in parts]
    channels = {n + 1: Channel(clock=0, x=x, is_gauge=n % len(parts) == surface) for n, x in enumerate(xs)}
    table = replace(table, channels=channels)
    return _with_water_columns(table, np.array(list(places.values()))) if not is_height and each == 1 else table


def _with_water_columns(table: Table, places: FloatArray) -> Table:
    """Probes of the water's share are no gauges, but up each stack of them its integral is the surface."""
    shares = table.cells[:, 1:]
    known = shares[np.isfinite(shares)]
    is_share = known.size and np.abs(known - 0.5).max() < 0.51 and known.max() > 0.99 and known.min() < 0.01
    if not (is_share or table.path.name.startswith("alpha")):
        return table
    headings = [table.headings[0], *(replace(each, unit="fraction") for each in table.headings[1:])]
    up = 1 + int(np.unique(places[:, 2]).size >= np.unique(places[:, 1]).size)
    feet, stack_of = np.unique(np.delete(places, up, axis=1), axis=0, return_inverse=True)
    cells = [table.cells]
    notes = []
    stacks: dict[int, Channel] = {}
    for number, foot in enumerate(feet):
        members = np.flatnonzero(stack_of.ravel() == number)
        members = members[np.argsort(places[members, up])]
        if members.size >= _MIN_IN_A_STACK:
            heights = places[members, up]
            name = f"stack{len(stacks)}"
            stacks[len(headings)] = Channel(clock=0, x=float(foot[0]))
            headings.append(Heading(name, name, "m"))
            cells.append(heights[0] + np.trapezoid(shares[:, members], heights)[:, None])
            notes.append(
                f"{name} is the integral of the water's share over {members.size} probes at x = {foot[0]:g} m."
            )
            if (shares[:, members[0]] < 0.9).any() or (shares[:, members[-1]] > 0.1).any():
                notes.append(f"The surface leaves {name} at times, so its waves are cut off. Make the stack taller.")
    channels = {n: replace(each, is_gauge=not stacks) for n, each in table.channels.items()} | stacks
    return replace(
        table, headings=tuple(headings), cells=np.hstack(cells), channels=channels, notes=(*table.notes, *notes)
    )


FORMAT: Format[LabReader] = Format("OpenFOAM interfaceHeight or probes", _recognises, _read)
