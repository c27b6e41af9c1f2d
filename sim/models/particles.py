"""The paths of water particles."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from sim.arrays import FloatArray
from sim.engine.fields.field import WaveField
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.particles.advection import advect, particle_batch_size
from sim.engine.particles.patches import AXES
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import step_through
from sim.models.layout import Layout
from sim.models.pieces import Piece, columns
from sim.progress import Progress, silent
from sim.scenario import Scenario
from sim.theory.dispersion import wavenumber

STEPS_PER_PERIOD = 32  # integration steps of an advected particle in the shortest wave period
_VARIABLES = ("particles/x", "particles/z")


def particle_pieces(
    field: WaveField,
    scenario: Scenario,
    layout: Layout,
    clock: Clock,
    shortest_period: float,
    progress: Progress = silent,
) -> Iterator[Piece]:
    """The particles' rest positions, and their x and z in m, shaped (time, particle).

    On a current U, the paths are computed in the frame that moves with the water, and U (t − t₀) is added to x.
    """
    rest = layout.particles.T
    current = scenario.water.current
    yield from columns("particles", rest_x=rest[0], rest_z=rest[1])
    if isinstance(field, FreeWaves):
        phase_shift = np.exp(-1j * field.wavenumber * current * clock.start)
        field = replace(field, omega=field.intrinsic_omega, amplitude=field.amplitude * phase_shift, current=0.0)
    if scenario.particles.method == "advected":
        yield from _advected_paths(field, scenario, rest, clock, shortest_period, progress)
    else:
        yield from _linear_paths(field, current, rest, clock, progress)


def _advected_paths(
    field: WaveField, scenario: Scenario, rest: FloatArray, clock: Clock, shortest_period: float, progress: Progress
) -> Iterator[Piece]:
    """Integrates the velocity at each particle's moving position, which includes the Stokes drift."""
    water = scenario.water
    count = rest.shape[1]
    shape = (clock.count, count)
    tank_corner = (0.0, -water.bed.deepest)  # the lowest x and z, which apply only in a tank
    step = shortest_period / STEPS_PER_PERIOD
    k = wavenumber(2 * np.pi / shortest_period, water.bed.depth_at(rest[0]), gravity=water.gravity)
    block_size = count if isinstance(field, FreeWaves) else particle_batch_size(field, clock, step, count)

    def report(first: int, done: float) -> None:
        progress("Moving the particles", (first + done * min(block_size, count - first)) / count)

    for first in range(0, count, block_size):
        block = slice(first, first + block_size)
        for rows, path in advect(field, clock, rest[:, block], tank_corner, step, k[block], partial(report, first)):
            if not len(path):
                continue
            for axis, name in enumerate(_VARIABLES):
                position = path[:, axis] + _current_drift(water.current, clock, rows, axis)
                yield Piece(name, position, shape, (rows, block))


def _linear_paths(
    field: WaveField, current: float, rest: FloatArray, clock: Clock, progress: Progress
) -> Iterator[Piece]:
    """Adds to each rest position the linear displacement at that position, which gives closed orbits."""
    count = rest.shape[1]
    done = 0
    for axis, (name, quantity) in enumerate(zip(_VARIABLES, AXES, strict=True)):
        for block in step_through(field, clock, rest[0], rest[1], quantity):
            position = rest[axis, block.columns] + block.values + _current_drift(current, clock, block.rows, axis)
            yield Piece(name, position, (clock.count, count), (block.rows, block.columns))
            done += position.size
            progress("Moving the particles", done / (2 * clock.count * count))


def _current_drift(current: float, clock: Clock, rows: slice, axis: int) -> FloatArray:
    """The displacement by the current since the first time, along x (axis 0) or z (axis 1), shaped (time, 1)."""
    velocity = current if axis == 0 else 0.0
    return (clock.part(rows).times()[:, None] - clock.start) * velocity
