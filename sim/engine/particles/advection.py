"""Particle paths, integrated through the velocity field by the classical Runge–Kutta method.

The velocity around each particle is computed in advance for every half step: as a power series in free waves, and on
a small interpolation patch in a tank. So the cost of a Runge–Kutta stage does not depend on the number of components.
"""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.engine.fields.field import WaveField
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.particles.patches import Patches, linear_orbit
from sim.engine.summation.clock import Clock

# The power series is renewed, or the patches are checked, after each segment of this many steps.
STEPS_PER_SEGMENT = 16
# The number of particles times steps for which patches are held at once: 100 MB.
MAX_PATCHED_STEPS = 2**17
# The bounds on the number of particles that are advected together in a tank.
MIN_BATCH = 12
MAX_BATCH = 32
# The truncation error of the power series, as a fraction of the orbital speed at the surface.
SERIES_ERROR = 1e-8
MAX_TERMS = 24
# A safety factor on the distance that a particle would move with the velocity at the centre of the series.
EXCURSION_MARGIN = 1.25

Velocity = Callable[[int, FloatArray], FloatArray]
"""The velocity (u, w) in m/s, from the index of a half step and positions shaped (2, particle)."""


def particle_batch_size(field: WaveField, clock: Clock, longest_step: float, particles: int) -> int:
    """How many particles to advect at once in a tank.

    Sampling part of a time window costs as much as sampling all of it, so the patches should last for a whole window.
    """
    steps = min(field.span / clock.step, clock.count) * _substeps(clock, longest_step)
    largest_batch = min(max(int(MAX_PATCHED_STEPS / steps), MIN_BATCH), MAX_BATCH)
    return math.ceil(particles / math.ceil(particles / largest_batch))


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
    """Yields rows of the clock, each with the particle positions in m, shaped (time, 2, particle).

    ``rest`` holds the rest positions (x, z), shaped (2, particle). Each particle starts on its linear orbit, so that
    its mean level is its rest level. In a tank, ``lowest`` is the minimum x and z of the water, and ``wavenumber``
    belongs to the shortest wave at each particle. ``report`` receives the fraction of the work that is done.
    """
    substeps = _substeps(clock, longest_step)
    step = clock.step / substeps
    total = (clock.count - 1) * substeps
    position = rest + linear_orbit(field, clock.part(slice(1)), rest)[0]
    yield slice(0, 1), position[None]
    block = STEPS_PER_SEGMENT
    if not isinstance(field, FreeWaves):
        block *= max(1, MAX_PATCHED_STEPS // STEPS_PER_SEGMENT // rest.shape[1])
    for first in range(0, total, block):
        half_steps = Clock(clock.start + first * step, step / 2, 2 * min(block, total - first) + 1)
        if isinstance(field, FreeWaves):
            segments: Iterable[FloatArray] = [_free_path(field, half_steps, position)]
        else:
            patches = Patches(field, half_steps, np.array(lowest), np.broadcast_to(wavenumber, rest.shape[1]))
            segments = _patched_segments(patches, half_steps, position)
        paths = []
        for segment in segments:
            paths.append(segment)
            report(min((first + len(paths) * STEPS_PER_SEGMENT) / total, 1.0))
        path = np.concatenate(paths)
        position = path[-1]
        stored = path[-(first + 1) % substeps :: substeps]
        row = first // substeps + 1
        yield slice(row, row + len(stored)), stored


def _patched_segments(patches: Patches, half_steps: Clock, position: FloatArray) -> Iterator[FloatArray]:
    for first in range(0, half_steps.count - 1, 2 * STEPS_PER_SEGMENT):
        rows = slice(first, first + 2 * STEPS_PER_SEGMENT + 1)
        patches.cover(rows, position)
        path = _integrate(patches.velocity, half_steps.part(rows), position, first)
        if not patches.contained(rows, position, path):
            path = _integrate(patches.velocity, half_steps.part(rows), position, first)
        yield path
        position = path[-1]


def _free_path(waves: FreeWaves, half_steps: Clock, position: FloatArray) -> FloatArray:
    velocity, radius = _series_velocity(waves, half_steps, position)
    with np.errstate(over="ignore", invalid="ignore"):
        path = _integrate(velocity, half_steps, position)
        stayed_inside = np.hypot(*(path - position).transpose(1, 0, 2)).max() <= 2 * radius
    if stayed_inside or half_steps.count <= 3:
        return path
    # The series diverged for a short wave under a high crest. Shorter segments renew the series before it can.
    middle = half_steps.count // 4 * 2
    first = _free_path(waves, half_steps.part(slice(middle + 1)), position)
    return np.concatenate([first, _free_path(waves, half_steps.part(slice(middle, None)), first[-1])])


def _integrate(velocity: Velocity, half_steps: Clock, position: FloatArray, start: int = 0) -> FloatArray:
    """The positions after each fourth-order Runge–Kutta step of dx/dt = u(x, t), shaped (step, 2, particle)."""
    path = []
    step = 2 * half_steps.step
    for moment in range(start, start + half_steps.count - 1, 2):
        k1 = velocity(moment, position)
        k2 = velocity(moment + 1, position + step / 2 * k1)
        k3 = velocity(moment + 1, position + step / 2 * k2)
        k4 = velocity(moment + 2, position + step * k3)
        position = position + step / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
        path.append(position)
    return np.array(path)


def _series_velocity(waves: FreeWaves, half_steps: Clock, position: FloatArray) -> tuple[Velocity, float]:
    """The velocity near each particle as a power series, and the radius in m within which the series is valid.

    In potential flow, u − iw is an analytic function of ζ = x + iz. So a few terms in the distance from ``position``
    replace the sum over all components, and one matrix product gives their coefficients at every time.
    """
    k = np.abs(waves.wavenumber)
    sign = np.sign(waves.wavenumber)
    speed = sign * waves.omega * waves.amplitudes(half_steps.start) / -np.expm1(-2 * k * waves.depth)
    x = position[0][:, None]
    z = np.maximum(position[1], -waves.depth)[:, None]
    along = np.exp(1j * x * waves.wavenumber)
    # Above still water exp(kz) would be huge for a short wave on the crest of a long one, so kz is capped at 1.
    parts = [(along * np.exp(np.minimum(k * z, 1)), -1j * k, True)]
    if math.isfinite(waves.depth):
        # The image of each wave in the bed.
        parts.append((along * np.exp(-k * (z + 2 * waves.depth)), 1j * k, False))

    def coefficients(orders: range) -> ComplexArray:
        """The Taylor coefficients of these orders, shaped (half step, order, particle)."""
        phasors = speed * np.exp(-1j * np.outer(half_steps.times() - half_steps.start, waves.omega))
        total = np.zeros((half_steps.count * len(orders), len(x)), dtype=complex)
        for local, rate, is_direct in parts:
            powers = np.array([rate**order / math.factorial(order) for order in orders])
            for direction in np.unique(sign):
                selected = sign == direction if np.ptp(sign) else slice(None)
                in_time = phasors[:, selected]
                in_space = local[:, selected]
                if (direction > 0) == is_direct:
                    in_time = in_time.conj()
                    in_space = in_space.conj()
                total += (in_time[:, None] * powers[:, selected]).reshape(len(total), -1) @ in_space.T
        return total.reshape(half_steps.count, len(orders), -1)

    first = coefficients(range(1))
    radius = EXCURSION_MARGIN * float(np.abs(np.cumsum(first, axis=0)).max() + np.abs(first).max()) * half_steps.step
    speed_bounds = np.abs(speed) * np.exp(np.minimum(k * z.max(), 1)) * len(parts)
    allowed = SERIES_ERROR * np.linalg.norm(speed)
    terms = 2
    while terms < MAX_TERMS and not speed_bounds @ (k * radius) ** terms < allowed * math.factorial(terms):
        terms += 1
    series = np.concatenate([first, coefficients(range(1, terms))], axis=1)
    centre = (x + 1j * z)[:, 0]

    def velocity(moment: int, at: FloatArray) -> FloatArray:
        offset = at[0] + 1j * at[1] - centre
        total = series[moment, -1].copy()
        for coefficient in series[moment, -2::-1]:
            total *= offset
            total += coefficient
        return np.array([total.real, -total.imag])

    return velocity, radius
