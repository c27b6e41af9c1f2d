"""Waves that travel towards +x on a uniform current U, in m/s.

The Doppler relation is ω = σ(k) + kU. The apparent (absolute) frequency ω is seen from the ground, and the intrinsic
frequency σ from the moving water.
"""

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.theory import dispersion
from sim.theory.constants import DENSITY, GRAVITY
from sim.theory.roots import solve_rising

_WAVENUMBER_RANGE = (1e-12, 1e12)  # rad/m; brackets the root for any physical wave
_MAX_NEWTON_STEPS = 100  # convergence is only linear at the blocking limit, where the root is double


class BlockedWaveError(InputError):
    """An opposing current is faster than the group speed, so the wave energy cannot travel against it."""


def apparent_frequency(
    wavenumber: ArrayLike,
    depth: ArrayLike,
    current: ArrayLike,
    *,
    gravity: float = GRAVITY,
    surface_tension: float = 0.0,
    density: float = DENSITY,
) -> FloatArray:
    """The apparent frequency in rad/s: ω = σ(k) + kU. A wave with a negative wavenumber travels towards −x."""
    doppler_shift: FloatArray = np.multiply(wavenumber, current)
    intrinsic = dispersion.angular_frequency(
        wavenumber, depth, gravity=gravity, surface_tension=surface_tension, density=density
    )
    return intrinsic + doppler_shift


def blocking_current(angular_frequency: ArrayLike, depth: ArrayLike, *, gravity: float = GRAVITY) -> FloatArray:
    """The opposing (negative) current in m/s that blocks a wave of this apparent frequency.

    At blocking U = −cg, so ω = σ − k cg = σ (1 − n).
    """

    def frequency_at_blocking(k: FloatArray) -> FloatArray:
        return dispersion.angular_frequency(k, depth, gravity=gravity) * (1 - dispersion.group_ratio(k, depth))

    k = solve_rising(frequency_at_blocking, angular_frequency, *_WAVENUMBER_RANGE)
    return -dispersion.group_speed(k, depth, gravity=gravity)


def blocking_frequency(current: ArrayLike, depth: ArrayLike, *, gravity: float = GRAVITY) -> FloatArray:
    """The highest apparent frequency, in rad/s, that the current does not block: ω = σ + kU where cg = −U.

    It is inf on a following current, and 0 on an opposing current that is faster than √(gh).
    """
    k = solve_rising(lambda k: -dispersion.group_speed(k, depth, gravity=gravity), current, *_WAVENUMBER_RANGE)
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
    """The wavenumber in rad/m: the root of ω = σ(k) + kU for which energy travels towards +x (cg + U > 0).

    Raises `BlockedWaveError` if there is no such root.
    """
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
    # ω(k) is concave, so Newton's method converges to the smaller root from below.
    for _ in range(_MAX_NEWTON_STEPS):
        ground_speed = dispersion.group_speed(k, depth, gravity=gravity) + speed
        residual = omega - apparent_frequency(k, depth, speed, gravity=gravity)
        # At the blocking limit the root is double, and a step driven by rounding error alone would overshoot it.
        is_unconverged = np.abs(residual) > 1e-15 * (omega + np.abs(k * speed))
        is_below_blocking = ground_speed > 1e-7 * np.abs(speed)
        change = residual / np.where(is_unconverged & is_below_blocking, ground_speed, np.inf)
        k = np.asarray(k + change)[()]
        if np.all(np.abs(change) <= 1e-13 * k):
            break
    return k
