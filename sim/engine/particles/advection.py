"""Particle paths, integrated through the velocity field by the classical Runge–Kutta method.

The engine works out the velocity around each particle, at every half step: as a power series in free waves, and on a
small patch in a tank. So the stages' cost does not depend on the number of components.
"""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from sim.arrays import FloatArray
from sim.engine.fields.field import WaveField
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.particles.free_advection import Velocity, series_velocity
from sim.engine.particles.patches import Patches, linear_orbit
from sim.engine.summation.clock import Clock

STEPS_A_STRETCH = 16
# Particles times steps, for which patches are held at once: 100 MB.
PATCHED_STEPS = 2**17
MIN_TOGETHER = 12
MAX_TOGETHER = 32


def patched_together(field: WaveField, clock: Clock, longest_step: float, particles: int) -> int:
    """How many particles to advect at once in a tank.

    Any part of a field's window costs as much to sample as the whole, so their patches should last through one.
    """
    steps = min(field.span / clock.step, clock.count) * _substeps(clock, longest_step)
    most = min(max(int(PATCHED_STEPS / steps), MIN_TOGETHER), MAX_TOGETHER)
    return math.ceil(particles / math.ceil(particles / most))


def _substeps(clock: Clock, longest_step: float) -> int:
    return math.ceil(clock.step / longest_step - 1e-9)


def advect(
    field: WaveField,
    clock: Clock,
    rest: FloatArray,
    lowest: tuple[float, float],
    longest_step: float,
    wavenumber: FloatArray | float = math.inf,
    report: Callable[[float], None] = lambda done: None,
) -> Iterator[tuple[slice, FloatArray]]:
    """Rows of the clock, with the positions there shaped (time, 2, particle).

    ``rest`` is shaped (2, particle). In a tank, ``lowest`` is the least x and z, and ``wavenumber`` that of the
    shortest wave at each particle. Each starts on its linear orbit, so that its mean level is its rest level.
    ``report`` is told the share that is done.
    """
    substeps = _substeps(clock, longest_step)
    step = clock.step / substeps
    total = (clock.count - 1) * substeps
    position = rest + linear_orbit(field, clock.part(slice(1)), rest)[0]
    yield slice(0, 1), position[None]
    block = STEPS_A_STRETCH * (
        1 if isinstance(field, FreeWaves) else max(1, PATCHED_STEPS // STEPS_A_STRETCH // rest.shape[1])
    )
    for first in range(0, total, block):
        halves = Clock(clock.start + first * step, step / 2, 2 * min(block, total - first) + 1)
        if isinstance(field, FreeWaves):
            stretches: Iterable[FloatArray] = [_free_path(field, halves, position)]
        else:
            patches = Patches(field, halves, np.array(lowest), np.broadcast_to(wavenumber, rest.shape[1]))
            stretches = _patched_stretches(patches, halves, position)
        paths = []
        for stretch in stretches:
            paths.append(stretch)
            report(min((first + len(paths) * STEPS_A_STRETCH) / total, 1.0))
        path = np.concatenate(paths)
        position = path[-1]
        stored = path[-(first + 1) % substeps :: substeps]
        row = first // substeps + 1
        yield slice(row, row + len(stored)), stored


def _patched_stretches(patches: Patches, halves: Clock, position: FloatArray) -> Iterator[FloatArray]:
    for first in range(0, halves.count - 1, 2 * STEPS_A_STRETCH):
        rows = slice(first, first + 2 * STEPS_A_STRETCH + 1)
        patches.cover(rows, position)
        path = _integrate(patches.velocity, halves.part(rows), position, first)
        if not patches.held(rows, position, path):
            path = _integrate(patches.velocity, halves.part(rows), position, first)
        yield path
        position = path[-1]


def _free_path(waves: FreeWaves, halves: Clock, position: FloatArray) -> FloatArray:
    velocity, reach = series_velocity(waves, halves, position)
    with np.errstate(over="ignore", invalid="ignore"):
        path = _integrate(velocity, halves, position)
        held = np.hypot(*(path - position).transpose(1, 0, 2)).max() <= 2 * reach
    if held or halves.count <= 3:
        return path
    # A ripple has grown without bound under a high crest. Shorter stretches renew the series before it can.
    middle = halves.count // 4 * 2
    first = _free_path(waves, halves.part(slice(middle + 1)), position)
    return np.concatenate([first, _free_path(waves, halves.part(slice(middle, None)), first[-1])])


def _integrate(velocity: Velocity, halves: Clock, position: FloatArray, start: int = 0) -> FloatArray:
    path = []
    step = 2 * halves.step
    for moment in range(start, start + halves.count - 1, 2):
        first = velocity(moment, position)
        second = velocity(moment + 1, position + step / 2 * first)
        third = velocity(moment + 1, position + step / 2 * second)
        fourth = velocity(moment + 2, position + step * third)
        position = position + step / 6 * (first + 2 * second + 2 * third + fourth)
        path.append(position)
    return np.array(path)
