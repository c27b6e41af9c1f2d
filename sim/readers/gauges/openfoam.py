"""OpenFOAM's interfaceHeight and probes: a comment line for each location, then rows of time and values."""

import re
from dataclasses import replace

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing.headings import Heading
from sim.readers.format import FileHead, Format
from sim.readers.gauges.rows import simulated_table
from sim.readers.gauges.table import Channel, GaugeReader, GaugeSource, Table
from sim.readers.tables.dialect import cell_value

_LOCATION = re.compile(r"\W*(Location|Probe)\s+(\d+)\s*:?\s*\(([^()]*)\)")
_NO_BRACKETS = str.maketrans("()", "  ")
# Only the name of a probes file tells its field.
_UNITS = {"p": "Pa", "p_rgh": "Pa", "pd": "Pa", "U": "m/s"}
_MIN_PROBES_IN_STACK = 3


def _recognises(file_head: FileHead) -> bool:
    return any(line.lstrip().startswith("#") and _LOCATION.match(line) for line in file_head.lines[:20])


def _read(source: GaugeSource) -> Table:
    lines = source.lines()
    comments = [line for line in lines if line.lstrip().startswith("#")]
    found = [match for line in comments if (match := _LOCATION.match(line))]
    locations = {match[2]: [cell_value(cell) for cell in match[3].split()] for match in found}
    if not all(len(place) == 3 and np.isfinite(place).all() for place in locations.values()):
        raise InputError(f"{source.path}: a location in the header is not (x y z). Correct it.")
    rows = [(number, line.translate(_NO_BRACKETS)) for number, line in enumerate(lines, 1)]
    first = next((line for _, line in rows if line.strip() and not line.lstrip().startswith("#")), "")
    values_per_location = max(1, round((len(first.split()) - 1) / len(locations)))
    is_height = found[0][1] == "Location"
    if is_height:
        components = ["hB", "hL"] if values_per_location == 2 else ["px", "py", "pz"]
        headings = [
            Heading(component, f"{component}{n}" if len(locations) > 1 else component, "m")
            for n in locations
            for component in components
        ]
    else:
        components = (
            [""]
            if values_per_location == 1
            else [f"_{axis}" for axis in ("xyz" if values_per_location == 3 else range(values_per_location))]
        )
        unit = _UNITS.get(source.path.name, "m/s" if values_per_location == 3 else "")
        headings = [
            Heading(f"probe{n}{component}", f"probe{n}{component}").with_unit(unit)
            for n in locations
            for component in components
        ]
    table = simulated_table(source.path, rows, [Heading("Time", "Time", "s"), *headings])

    surface: int | None
    if is_height and values_per_location == 2:
        surface = components.index("hL")
    elif is_height:
        # Only the vertical component of the surface's position changes.
        changes = np.abs(np.diff(np.nan_to_num(table.cells[:, 1:], posinf=0, neginf=0), axis=0))
        surface = int(np.argmax(changes.reshape(-1, len(components)).sum(axis=0)))
    else:
        surface = 0 if values_per_location == 1 else None
    xs = [place[0] for place in locations.values() for _ in components]
    channels = {n + 1: Channel(clock=0, x=x, is_gauge=n % len(components) == surface) for n, x in enumerate(xs)}
    table = replace(table, channels=channels)
    if not is_height and values_per_location == 1:
        return _with_water_columns(table, np.array(list(locations.values())))
    return table


def _with_water_columns(table: Table, locations: FloatArray) -> Table:
    """Adds a gauge for each vertical stack of probes of the water volume fraction α: η = z₀ + ∫ α dz.

    z₀ is the height of the lowest probe, and ``locations`` has shape (probe, 3), in m. A table of any other field is
    returned unchanged.
    """
    fractions = table.cells[:, 1:]
    known = fractions[np.isfinite(fractions)]
    is_fraction = known.size and np.abs(known - 0.5).max() < 0.51 and known.max() > 0.99 and known.min() < 0.01
    if not (is_fraction or table.path.name.startswith("alpha")):
        return table
    headings = [table.headings[0], *(replace(each, unit="fraction") for each in table.headings[1:])]
    # The vertical axis is y or z, whichever has more distinct values.
    up = 2 if np.unique(locations[:, 2]).size >= np.unique(locations[:, 1]).size else 1
    plan_positions, stack_of = np.unique(np.delete(locations, up, axis=1), axis=0, return_inverse=True)
    cells = [table.cells]
    notes = []
    stacks: dict[int, Channel] = {}
    for number, plan_position in enumerate(plan_positions):
        members = np.flatnonzero(stack_of.ravel() == number)
        members = members[np.argsort(locations[members, up])]
        if members.size >= _MIN_PROBES_IN_STACK:
            heights = locations[members, up]
            name = f"stack{len(stacks)}"
            stacks[len(headings)] = Channel(clock=0, x=float(plan_position[0]))
            headings.append(Heading(name, name, "m"))
            cells.append(heights[0] + np.trapezoid(fractions[:, members], heights)[:, None])
            notes.append(
                f"{name} is the integral of the water fraction over {members.size} probes "
                f"at x = {plan_position[0]:g} m."
            )
            if (fractions[:, members[0]] < 0.9).any() or (fractions[:, members[-1]] > 0.1).any():
                notes.append(f"The surface leaves {name} at times, so its waves are cut off. Make the stack taller.")
    channels = {n: replace(each, is_gauge=not stacks) for n, each in table.channels.items()} | stacks
    return replace(
        table, headings=tuple(headings), cells=np.hstack(cells), channels=channels, notes=(*table.notes, *notes)
    )


FORMAT: Format[GaugeReader] = Format("OpenFOAM interfaceHeight or probes", _recognises, _read)
