"""Ray theory over a bed that varies along x alone."""

import math

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.checks.reference.basin.target import Target, TargetWave

MAX_REFLECTION = 0.05  # Ray theory is not used over a profile that may reflect more than this.


def entry_x(target: Target, wave: TargetWave) -> float:
    return target.scenario.basin.x[wave.heading.real < 0]


def refracted_amplitude(target: Target, wave: TargetWave, points: ComplexArray) -> ComplexArray:
    """a = a₀ √(cg₀ cos θ₀ / cg cos θ), with k sin θ constant. It has no phase."""
    depth = target.depth_at(np.r_[entry_x(target, wave), points.real])
    flux = target.flux_factor(wave.omega, depth) * _cosine(target, wave, depth)
    return np.asarray(abs(wave.amplitude) * np.sqrt(flux[0] / flux[1:]), dtype=complex)


def profile_reflection(target: Target, wave: TargetWave, breaker_depth: float) -> float:
    """A bound on the reflection coefficient. It is infinite unless the waves only shoal, or cross a bar.

    In shallow water, a change Δs of the slope reflects Δs / (8 kh cos³θ) of the wave. The bound is twice the sum
    over the corners of the profile. The start of the surf zone counts as a corner.
    """
    west, east = target.scenario.basin.x
    x = np.array([west, *(x for x, _ in target.scenario.water.bed.points if west < x < east), east])
    x = x if wave.heading.real > 0 else x[::-1]
    depth = target.depth_at(x)
    if depth[0] < depth.max() or depth[0] <= breaker_depth:
        return math.inf
    slope = np.diff(depth) / np.abs(np.diff(x))
    change = np.abs(np.diff(np.r_[0, slope, 0]))
    if (is_surf := depth <= breaker_depth).any():
        first = int(np.argmax(is_surf))
        if not is_surf[first:].all():
            return math.inf
        depth = np.r_[depth[:first], breaker_depth]
        change = np.r_[change[:first], abs(slope[first - 1])]
    kh = target.wavenumber(wave.omega, depth) * depth
    return float(np.sum(change / (4 * kh * _cosine(target, wave, depth) ** 3)))


def _cosine(target: Target, wave: TargetWave, depth: FloatArray) -> FloatArray:
    """cos θ at each depth. The first depth is that at which the waves enter."""
    k = target.wavenumber(wave.omega, depth)
    return np.asarray(np.sqrt(1 - (wave.heading.imag * k[0] / k) ** 2))
