"""The dispersion relation ω² = (gk + σk³/ρ) tanh kh, and the speeds that follow from it.

The ``surface_tension`` σ is in N/m, and is 0 by default. The ``density`` ρ matters only with it.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.theory.constants import DENSITY, GRAVITY, Fluid

# The cap on kh. tanh kh is 1 to the last bit long before this value, and sinh 2kh does not yet overflow.
DEEP_KH = 300.0
# The dₙ in Hunt's approximation (kh)² = y² + y / (1 + Σ dₙ yⁿ), y = ω²h/g, refitted to be within 4e-6 for every y.
_HUNT_COEFFICIENTS = (
    0.6670593,
    0.3483157,
    0.2039715,
    -0.05510928,
    0.1940661,
    -0.13491,
    0.0675429,
    -0.01601511,
    0.001818299,
)
# Long arrays are solved in blocks of this many values, which stay in the processor's cache.
_BLOCK_SIZE = 8192
# With surface tension the first guess is within a factor of 1.5, and this many Newton steps reach rounding error.
_CAPILLARY_STEPS = 5


def checked_depth(depth: ArrayLike) -> FloatArray:
    """The depth as an array. Raises `InputError` unless every value is positive."""
    h = np.asarray(depth, dtype=float)
    if not (h > 0).all():
        raise InputError(f"A depth of {np.min(h):g} m is not positive. Give a depth above 0, or inf for deep water.")
    return h


def relative_depth(wavenumber: ArrayLike, depth: ArrayLike) -> FloatArray:
    """The relative depth |k|h, capped at `DEEP_KH` so that ``depth=inf`` needs no special case."""
    h = checked_depth(depth)
    with np.errstate(invalid="ignore"):
        kh = np.abs(np.asarray(wavenumber, dtype=float)) * h
    return np.minimum(np.where(np.isinf(h), DEEP_KH, kh), DEEP_KH)


def capillary_area(*, gravity: float = GRAVITY, surface_tension: float = 0.0, density: float = DENSITY) -> float:
    """σ/ρg in m², the square of the capillary length. Surface tension multiplies g by 1 + k² σ/ρg."""
    if not 0 <= surface_tension < math.inf:
        raise InputError(
            f"A surface tension of {surface_tension:g} N/m is not possible. Give 0 or more; water has 0.073."
        )
    return surface_tension / (density * gravity)


def capillary_factor(wavenumber: ArrayLike, area: float) -> FloatArray | float:
    """1 + σk²/ρg for a `capillary_area`: the factor on g in the frequency, the pressure and the energy of a wave."""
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
    area = capillary_area(gravity=gravity, surface_tension=surface_tension, density=density)
    effective_gravity = gravity * capillary_factor(k, area)
    value: FloatArray = np.sqrt(effective_gravity * k * np.tanh(relative_depth(k, depth)))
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
        return _capillary_gravity_wavenumber(
            omega, h, Fluid(gravity=gravity, surface_tension=surface_tension, density=density)
        )
    if np.isinf(h).all():
        return np.asarray(omega**2 / gravity + np.zeros(h.shape))[()]
    shape = np.broadcast_shapes(omega.shape, h.shape)
    if math.prod(shape) <= _BLOCK_SIZE:
        return _solved(omega, h, gravity)
    k = np.empty(math.prod(shape))
    omega = np.broadcast_to(omega, shape).ravel()
    depths = np.broadcast_to(h, shape).reshape(-1)
    for first in range(0, k.size, _BLOCK_SIZE):
        block = slice(first, first + _BLOCK_SIZE)
        k[block] = _solved(omega[block], depths[block], gravity)
    return k.reshape(shape)


def _solved(omega: FloatArray, depth: FloatArray, gravity: float) -> FloatArray:
    """The root k of ω² = gk tanh kh, from Hunt's approximation and one step of Halley's method."""
    deep_k = omega * omega * (1 / gravity)
    y = np.clip(deep_k * np.minimum(depth, 1e150), 1e-300, 20.0)
    series = _HUNT_COEFFICIENTS[-1] * y
    for coefficient in _HUNT_COEFFICIENTS[-2::-1]:
        series += coefficient
        series *= y
    kh = np.sqrt(y * (y + 1 / (series + 1)))
    # One Halley step on kh tanh kh = y cubes the error of the first guess.
    decay_minus_one = np.expm1(-2 * kh)
    tanh = decay_minus_one / (-2 - decay_minus_one)
    sech_squared = 1 - tanh * tanh
    product = kh * tanh
    residual = product - y
    slope = tanh + kh * sech_squared
    kh -= residual / (slope - residual / slope * sech_squared * (1 - product))
    return deep_k * (kh / y)


def _capillary_gravity_wavenumber(omega: FloatArray, depth: FloatArray, fluid: Fluid) -> FloatArray:
    """The root k of ω² = (gk + σk³/ρ) tanh kh, by Newton's method on ln ω against ln k, whose slope is cg / c.

    The first guess is the smaller of the wavenumbers for gravity alone and for surface tension alone.
    """
    magnitude = np.maximum(np.abs(omega), 1e-60)
    deep_k_cubed = magnitude**2 / (fluid["gravity"] * capillary_area(**fluid))
    capillary_k = np.maximum(np.cbrt(deep_k_cubed), (deep_k_cubed / depth) ** 0.25)
    k = np.minimum(wavenumber(magnitude, depth, gravity=fluid["gravity"]), capillary_k)
    for _ in range(_CAPILLARY_STEPS):
        k = k * (magnitude / angular_frequency(k, depth, **fluid)) ** (1 / group_ratio(k, depth, **fluid))
    return np.where(omega == 0, 0.0, k)[()]


def phase_speed(
    wavenumber: ArrayLike,
    depth: ArrayLike,
    *,
    gravity: float = GRAVITY,
    surface_tension: float = 0.0,
    density: float = DENSITY,
) -> FloatArray:
    """Phase speed in m/s: c = ω/k = √((g/k + σk/ρ) tanh kh), which is √(gh) at k = 0."""
    k = np.abs(np.asarray(wavenumber, dtype=float))
    area = capillary_area(gravity=gravity, surface_tension=surface_tension, density=density)
    effective_gravity = gravity * capillary_factor(k, area)
    with np.errstate(divide="ignore", invalid="ignore"):
        tanh_over_k = np.where(k == 0, depth, np.tanh(relative_depth(k, depth)) / k)
    return np.sqrt(effective_gravity * tanh_over_k)


def group_ratio(
    wavenumber: ArrayLike,
    depth: ArrayLike,
    *,
    gravity: float = GRAVITY,
    surface_tension: float = 0.0,
    density: float = DENSITY,
) -> FloatArray:
    """n = cg / c = ½ (1 + 2kh / sinh 2kh) + σk² / (ρg + σk²): 1 in shallow water, ½ in deep, and 3/2 for ripples."""
    two_kh = np.maximum(2 * relative_depth(wavenumber, depth), 1e-300)
    gravity_part = 0.5 * (1 + two_kh / np.sinh(two_kh))
    area = capillary_area(gravity=gravity, surface_tension=surface_tension, density=density)
    return gravity_part + (1 - 1 / capillary_factor(wavenumber, area)) if area else gravity_part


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
    """The group delay dispersion d²k/dω² = d(1/cg)/dω, in s²/m.

    It spreads a wave front: after a distance x the front is √(π x d²k/dω²) seconds wide. It is negative for capillary
    waves, whose group speed rises with frequency.
    """
    fluid = Fluid(gravity=gravity, surface_tension=surface_tension, density=density)
    k = np.asarray(wavenumber, dtype=float)
    kh = relative_depth(k, depth)
    gravity_part = group_ratio(k, depth)
    capillary_part = 1 - 1 / capillary_factor(k, capillary_area(**fluid))
    n = gravity_part + capillary_part
    curvature = (
        n * (1 - n) + (gravity_part - 0.5) * (2 * kh / np.tanh(2 * kh) - 1) - 2 * capillary_part * (1 - capillary_part)
    )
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
    """Ks = H / H₀ = √(cg₀ / cg), where 0 marks deep water. Without surface tension Ks = 1 / √(2n tanh kh).

    With surface tension Ks follows from the same constant energy flux, and the energy includes the surface energy.
    """
    fluid = Fluid(gravity=gravity, surface_tension=surface_tension, density=density)
    with np.errstate(divide="ignore"):
        if not surface_tension:
            return (2 * group_ratio(wavenumber, depth) * np.tanh(relative_depth(wavenumber, depth))) ** -0.5
        # At a fixed frequency, the energy flux E·cg is proportional to a² n / (k² tanh kh).
        k = np.maximum(np.abs(np.asarray(wavenumber, dtype=float)), 1e-30)
        deep = _capillary_gravity_wavenumber(angular_frequency(k, depth, **fluid), np.asarray(np.inf), fluid)
        ratio_of_n = group_ratio(deep, np.inf, **fluid) / group_ratio(k, depth, **fluid)
        return np.asarray(k / deep * np.sqrt(ratio_of_n * np.tanh(relative_depth(k, depth))))[()]
