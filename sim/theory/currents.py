"""Waves towards +x on a uniform current U: ω = σ(k) + kU, with ω seen from the ground and σ from the water."""

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.theory import dispersion
from sim.theory.constants import DENSITY, GRAVITY
from sim.theory.roots import solve_rising

_WAVENUMBERS = (1e-12, 1e12)


class BlockedWaveError(InputError):
    """An opposing current is too fast for the wave's energy to make way."""


def apparent_frequency(
    wavenumber: ArrayLike,
    depth: ArrayLike,
    current: ArrayLike,
    *,
    gravity: float = GRAVITY,
    surface_tension: float = 0.0,
    density: float = DENSITY,
) -> FloatArray:
    """ω in rad/s as seen from the ground. A negative wavenumber travels towards −x."""
    shift: FloatArray = np.multiply(wavenumber, current)
    return (
        dispersion.angular_frequency(
            wavenumber, depth, gravity=gravity, surface_tension=surface_tension, density=density
        )
        + shift
    )


def blocking_current(angular_frequency: ArrayLike, depth: ArrayLike, *, gravity: float = GRAVITY) -> FloatArray:
    """The current, which is negative, that stops a wave of this apparent frequency: there U = −cg."""

    def stopped(k: FloatArray) -> FloatArray:
        return dispersion.angular_frequency(k, depth, gravity=gravity) * (1 - dispersion.group_ratio(k, depth))

    return -dispersion.group_speed(solve_rising(stopped, angular_frequency, *_WAVENUMBERS), depth, gravity=gravity)


def blocking_frequency(current: ArrayLike, depth: ArrayLike, *, gravity: float = GRAVITY) -> FloatArray:
    """The highest apparent ω that gets through: inf with the current, and 0 against one faster than √(gh)."""
    k = solve_rising(lambda k: -dispersion.group_speed(k, depth, gravity=gravity), current, *_WAVENUMBERS)
    highest = np.maximum(apparent_frequency(k, depth, current, gravity=gravity), 0)
    return np.where(np.less(current, 0), highest, np.inf)[()]


def wavenumber_on_current(
    angular_frequency: ArrayLike,
    depth: ArrayLike,
    current: ArrayLike,
    *,
    gravity: float = GRAVITY,
    surface_tension: float = 0.0,
    density: float = DENSITY,
) -> FloatArray:
    """The root whose energy makes way towards +x, for the apparent frequency. If none does: `BlockedWaveError`."""
    k = dispersion.wavenumber(
        angular_frequency, depth, gravity=gravity, surface_tension=surface_tension, density=density
    )
    omega = np.asarray(angular_frequency, dtype=float)
    speed = np.asarray(current, dtype=float)
    if not speed.any():
        return np.asarray(k + speed)[()]
    if surface_tension:
        raise InputError(
            "With surface tension, up to three waves on a current share one period. Give the wavelength in its place, "
            "or leave out the current or the surface tension."
        )
    blocked = omega > blocking_frequency(speed, depth, gravity=gravity) * (1 + 1e-12)
    if np.any(blocked):
        omega, h, speed = (np.broadcast_to(each, np.shape(blocked))[blocked][0] for each in (omega, depth, speed))
        raise BlockedWaveError(
            f"The {2 * np.pi / omega:.4g} s wave is blocked by the opposing current of {-speed:.4g} m/s: the blocking "
            f"current is {blocking_current(omega, h, gravity=gravity):.4g} m/s. "
            "Lengthen the period or weaken the current."
        )
    # ω(k) is concave, so Newton's method closes in on the smaller root from below.
    for _ in range(100):
        ground_speed = dispersion.group_speed(k, depth, gravity=gravity) + speed
        residual = omega - apparent_frequency(k, depth, speed, gravity=gravity)
        # At the blocking limit the root is double, and a step on rounding error alone would leap past it.
        moving = (np.abs(residual) > 1e-15 * (omega + np.abs(k * speed))) & (ground_speed > 1e-7 * np.abs(speed))
        change = residual / np.where(moving, ground_speed, np.inf)
        k = np.asarray(k + change)[()]
        if np.all(np.abs(change) <= 1e-13 * k):
            break
    return k
