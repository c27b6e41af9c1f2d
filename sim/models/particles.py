"""The particles' paths."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sim.arrays import FloatArray
from sim.engine.fields.field import WaveField
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.particles.advection import advect, patched_together
from sim.engine.particles.patches import AXES
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import step_through
from sim.models.layout import Layout
from sim.models.pieces import Piece, columns
from sim.progress import Progress, silent
from sim.scenario import Scenario
from sim.theory.dispersion import wavenumber

STEPS_A_WAVE = 32


def particle_pieces(
    field: WaveField,
    scenario: Scenario,
    layout: Layout,
    clock: Clock,
    shortest_period: float,
    progress: Progress = silent,
) -> Iterator[Piece]:
    """On a current the paths are found in the water's frame, and then carried along from the first time."""
    rest = layout.particles.T
    water = scenario.water
    yield from columns("particles", rest_x=rest[0], rest_z=rest[1])
    names = ("particles/x", "particles/z")
    shape = (clock.count, rest.shape[1])
    if isinstance(field, FreeWaves):
        shift = np.exp(-1j * field.wavenumber * water.current * clock.start)
        field = replace(field, omega=field.intrinsic_omega, amplitude=field.amplitude * shift, current=0.0)

    def carried(rows: slice, axis: int) -> FloatArray:
        return (clock.part(rows).times()[:, None] - clock.start) * (0.0 if axis else water.current)

    if scenario.particles.method == "advected":
        lowest = (0.0, -water.bed.deepest)
        step = shortest_period / STEPS_A_WAVE
        k = wavenumber(2 * np.pi / shortest_period, water.bed.depth_at(rest[0]), gravity=water.gravity)
        width = shape[1] if isinstance(field, FreeWaves) else patched_together(field, clock, step, shape[1])
        for some in (slice(left, left + width) for left in range(0, shape[1], width)):

            def report(done: float, first: int = some.start) -> None:
                progress("Moving the particles", (first + done * min(width, shape[1] - first)) / shape[1])

            for rows, path in advect(field, clock, rest[:, some], lowest, step, k[some], report):
                for axis, name in enumerate(names if len(path) else ()):
                    yield Piece(name, path[:, axis] + carried(rows, axis), shape, (rows, some))
        return
    done = 0
    for axis, (name, quantity) in enumerate(zip(names, AXES, strict=True)):
        for block in step_through(field, clock, rest[0], rest[1], quantity):
            position = rest[axis, block.columns] + block.values + carried(block.rows, axis)
            yield Piece(name, position, shape, (block.rows, block.columns))
            done += position.size
            progress("Moving the particles", done / (2 * clock.count * shape[1]))
