"""The dispersion relation ω² = (gk + σk³/ρ) tanh kh, and the speeds that follow from it.

The ``surface_tension`` σ is in N/m, and is 0 by default. The ``density`` ρ matters only with it.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.theory.constants import DENSITY, GRAVITY, Fluid

# tanh kh is 1 to the last bit long before this, and sinh 2kh still fits a double.
DEEP_KH = 300.0
# Hunt's form, (kh)² = y² + y / (1 + Σ dₙ yⁿ) for y = ω²h/g, with coefficients refitted to be within 4e-6 for every y.
_START = (0.6670593, 0.3483157, 0.2039715, -0.05510928, 0.1940661, -0.13491, 0.0675429, -0.01601511, 0.001818299)
# Long arrays are solved in pieces that stay in the processor's cache.
_PIECE = 8192
# With surface tension the start is within a factor of 1.5, from where these Newton steps reach rounding error.
_CAPILLARY_STEPS = 5


def checked_depth(depth: ArrayLike) -> FloatArray:
    """The depth as an array, refused unless it is positive."""
    h = np.asarray(depth, dtype=float)
    if not (h > 0).all():
        raise InputError(f"A depth of {np.min(h):g} m is not positive. Give a depth above 0, or inf for deep water.")
    return h


def relative_depth(wavenumber: ArrayLike, depth: ArrayLike) -> FloatArray:
    """|k|h, held at a value beyond which all water is deep, so that ``depth=inf`` needs no special case."""
    h = checked_depth(depth)
    with np.errstate(invalid="ignore"):
        kh = np.abs(np.asarray(wavenumber, dtype=float)) * h
    return np.minimum(np.where(np.isinf(h), DEEP_KH, kh), DEEP_KH)


def capillary_area(*, gravity: float = GRAVITY, surface_tension: float = 0.0, density: float = DENSITY) -> float:
    """σ/ρg in m², the square of the capillary length. Surface tension adds this times k² to gravity's pull."""
    if not 0 <= surface_tension < math.inf:
        raise InputError(
            f"A surface tension of {surface_tension:g} N/m is not possible. Give 0 or more; water has 0.073."
        )
    return surface_tension / (density * gravity)


def stiffening(wavenumber: ArrayLike, area: float) -> FloatArray | float:
    """1 + σk²/ρg, for a `capillary_area`: the factor on g in a wave's frequency, pressure and energy."""
    return 1 + area * np.square(np.asarray(wavenumber, dtype=float)) if area else 1.0


def angular_frequency(
    wavenumber: ArrayLike,
    depth: ArrayLike,
    *,
    gravity: float = GRAVITY,
    surface_tension: float = 0.0,
    density: float = DENSITY,
) -> FloatArray:
    """Angular frequency in rad/s: ω = √((gk + σk³/ρ) tanh kh)."""
    k = np.abs(np.asarray(wavenumber, dtype=float))
    pull = gravity * stiffening(k, capillary_area(gravity=gravity, surface_tension=surface_tension, density=density))
    value: FloatArray = np.sqrt(pull * k * np.tanh(relative_depth(k, depth)))
    return value


def wavenumber(
    angular_frequency: ArrayLike,
    depth: ArrayLike,
    *,
    gravity: float = GRAVITY,
    surface_tension: float = 0.0,
    density: float = DENSITY,
) -> FloatArray:
    """Wavenumber in rad/m: the positive root of ω² = (gk + σk³/ρ) tanh kh, to rounding error, and 0 at ω = 0."""
    omega = np.asarray(angular_frequency, dtype=float)
    h = checked_depth(depth)
    if surface_tension:
        return _with_tension(omega, h, Fluid(gravity=gravity, surface_tension=surface_tension, density=density))
    if np.isinf(h).all():
        return np.asarray(omega**2 / gravity + np.zeros(h.shape))[()]
    shape = np.broadcast_shapes(omega.shape, h.shape)
    if math.prod(shape) <= _PIECE:
        return _solved(omega, h, gravity)
    k = np.empty(math.prod(shape))
    omega = np.broadcast_to(omega, shape).ravel()
    depths = np.broadcast_to(h, shape).reshape(-1)
    for first in range(0, k.size, _PIECE):
        piece = slice(first, first + _PIECE)
        k[piece] = _solved(omega[piece], depths[piece], gravity)
    return k.reshape(shape)


def _solved(omega: FloatArray, depth: FloatArray, gravity: float) -> FloatArray:
    deep_k = omega * omega * (1 / gravity)
    y = np.clip(deep_k * np.minimum(depth, 1e150), 1e-300, 20.0)
    series = _START[-1] * y
    for coefficient in _START[-2::-1]:
        series += coefficient
        series *= y
    kh = np.sqrt(y * (y + 1 / (series + 1)))
    # One Halley step on kh tanh kh = y cubes the start's error.
    fall = np.expm1(-2 * kh)
    tanh = fall / (-2 - fall)
    flat = 1 - tanh * tanh
    product = kh * tanh
    miss = product - y
    slope = tanh + kh * flat
    kh -= miss / (slope - miss / slope * flat * (1 - product))
    return deep_k * (kh / y)


def _with_tension(omega: FloatArray, depth: FloatArray, fluid: Fluid) -> FloatArray:
    """Newton's method on ln ω against ln k, whose slope is cg / c, from the wave that either force alone would make."""
    size = np.maximum(np.abs(omega), 1e-60)
    cubed = size**2 / (fluid["gravity"] * capillary_area(**fluid))
    by_tension = np.maximum(np.cbrt(cubed), (cubed / depth) ** 0.25)
    k = np.minimum(wavenumber(size, depth, gravity=fluid["gravity"]), by_tension)
    for _ in range(_CAPILLARY_STEPS):
        k = k * (size / angular_frequency(k, depth, **fluid)) ** (1 / group_ratio(k, depth, **fluid))
    return np.where(omega == 0, 0.0, k)[()]


def phase_speed(
    wavenumber: ArrayLike,
    depth: ArrayLike,
    *,
    gravity: float = GRAVITY,
    surface_tension: float = 0.0,
    density: float = DENSITY,
) -> FloatArray:
    """Speed of the crests in m/s: c = √((g/k + σk/ρ) tanh kh), which is √(gh) at k = 0."""
    k = np.abs(np.asarray(wavenumber, dtype=float))
    pull = gravity * stiffening(k, capillary_area(gravity=gravity, surface_tension=surface_tension, density=density))
    with np.errstate(divide="ignore", invalid="ignore"):
        reach = np.where(k == 0, depth, np.tanh(relative_depth(k, depth)) / k)
    return np.sqrt(pull * reach)


def group_ratio(
    wavenumber: ArrayLike,
    depth: ArrayLike,
    *,
    gravity: float = GRAVITY,
    surface_tension: float = 0.0,
    density: float = DENSITY,
) -> FloatArray:
    """n = cg / c = ½ (1 + 2kh / sinh 2kh) + σk² / (ρg + σk²): 1 in shallow water, ½ in deep, and 3/2 for ripples."""
    twice = np.maximum(2 * relative_depth(wavenumber, depth), 1e-300)
    by_gravity = 0.5 * (1 + twice / np.sinh(twice))
    area = capillary_area(gravity=gravity, surface_tension=surface_tension, density=density)
    return by_gravity + (1 - 1 / stiffening(wavenumber, area)) if area else by_gravity


def group_speed(
    wavenumber: ArrayLike,
    depth: ArrayLike,
    *,
    gravity: float = GRAVITY,
    surface_tension: float = 0.0,
    density: float = DENSITY,
) -> FloatArray:
    """Speed of energy transport in m/s: cg = n c. Finite for every kh, from √(gh) at k = 0 to c / 2 when deep."""
    fluid = Fluid(gravity=gravity, surface_tension=surface_tension, density=density)
    return group_ratio(wavenumber, depth, **fluid) * phase_speed(wavenumber, depth, **fluid)


def delay_dispersion(
    wavenumber: ArrayLike,
    depth: ArrayLike,
    *,
    gravity: float = GRAVITY,
    surface_tension: float = 0.0,
    density: float = DENSITY,
) -> FloatArray:
    """d²k/dω² in s²/m, the rate at which a front smears: after a distance x it is √(π x d²k/dω²) seconds wide.

    It is negative for ripples, of which the shorter are the faster.
    """
    fluid = Fluid(gravity=gravity, surface_tension=surface_tension, density=density)
    k = np.asarray(wavenumber, dtype=float)
    kh = relative_depth(k, depth)
    by_gravity = group_ratio(k, depth)
    by_tension = 1 - 1 / stiffening(k, capillary_area(**fluid))
    n = by_gravity + by_tension
    curvature = n * (1 - n) + (by_gravity - 0.5) * (2 * kh / np.tanh(2 * kh) - 1) - 2 * by_tension * (1 - by_tension)
    value: FloatArray = curvature / (n**3 * k * phase_speed(k, depth, **fluid) ** 2)
    return value


def shoaling_coefficient(
    wavenumber: ArrayLike,
    depth: ArrayLike,
    *,
    gravity: float = GRAVITY,
    surface_tension: float = 0.0,
    density: float = DENSITY,
) -> FloatArray:
    """The height over that in deep water, for the same energy flux: 1 / √(2n tanh kh) without surface tension."""
    fluid = Fluid(gravity=gravity, surface_tension=surface_tension, density=density)
    with np.errstate(divide="ignore"):
        if not surface_tension:
            return (2 * group_ratio(wavenumber, depth) * np.tanh(relative_depth(wavenumber, depth))) ** -0.5
        # At one frequency, E·cg goes as a² n / (k² tanh kh).
        k = np.maximum(np.abs(np.asarray(wavenumber, dtype=float)), 1e-30)
        deep = _with_tension(angular_frequency(k, depth, **fluid), np.asarray(np.inf), fluid)
        shares = group_ratio(deep, np.inf, **fluid) / group_ratio(k, depth, **fluid)
        return np.asarray(k / deep * np.sqrt(shares * np.tanh(relative_depth(k, depth))))[()]
