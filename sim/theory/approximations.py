"""The depth regimes, and the approximations to the phase speed that go with them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.theory.constants import GRAVITY
from sim.theory.dispersion import checked_depth, relative_depth
from sim.theory.roots import solve_rising

Ratio = Callable[[FloatArray], FloatArray]
# h/L at the conventional limits of shallow water and deep water.
SHALLOW_WATER_LIMIT = 1 / 20
DEEP_WATER_LIMIT = 1 / 2
# The approximate phase speed divided by the exact phase speed, as a function of kh.
_RATIOS: dict[str, Ratio] = {
    "deep": lambda kh: 1 / np.sqrt(np.tanh(kh)),
    "shallow": lambda kh: np.sqrt(kh / np.tanh(kh)),
    "two-term-speed": lambda kh: (1 - kh**2 / 6) * np.sqrt(kh / np.tanh(kh)),
    # Beyond kh = √3 this ω² is negative. The root keeps that sign, so that the error goes on growing.
    "two-term-tanh": lambda kh: _signed_power((1 - kh**2 / 3) * kh / np.tanh(kh), 0.5),
}
APPROXIMATIONS = ("deep", "shallow", "next-order")


def _signed_power(value: FloatArray, exponent: float) -> FloatArray:
    return np.copysign(np.abs(value) ** exponent, value)


def specific_name(name: str, *, squared: bool = False) -> str:
    """``next-order`` is the series of two terms for the quantity in question: c, or with ``squared`` ω²."""
    if name == "next-order":
        return "two-term-tanh" if squared else "two-term-speed"
    if name not in _RATIOS:
        raise InputError(f"There is no approximation named {name!r}. Use one of {', '.join(_RATIOS)}.")
    return name


def depth_regime(wavenumber: ArrayLike, depth: ArrayLike) -> NDArray[np.str_]:
    """``shallow`` below h/L = 1/20, ``deep`` above 1/2, and ``transitional`` between."""
    depth_over_wavelength = relative_depth(wavenumber, depth) / (2 * np.pi)
    is_shallow = depth_over_wavelength < SHALLOW_WATER_LIMIT
    is_deep = depth_over_wavelength > DEEP_WATER_LIMIT
    return np.select([is_shallow, is_deep], ["shallow", "deep"], "transitional")[()]


def approximation_error(name: str, kh: ArrayLike, *, squared: bool = False) -> FloatArray:
    """The relative error in c and ω at a given wavenumber, or with ``squared`` the relative error in ω².

    ``deep``, ``shallow`` and ``two-term-tanh`` replace tanh kh by 1, by kh, and by kh − (kh)³/3. ``two-term-speed``
    is c = √(gh) (1 − (kh)²/6). ``next-order`` means ``two-term-speed``, or with ``squared`` ``two-term-tanh``.
    """
    ratio = _RATIOS[specific_name(name, squared=squared)](np.maximum(np.asarray(kh, dtype=float), 1e-300))
    return (_signed_power(ratio, 2) if squared else ratio) - 1


def approximate_phase_speed(
    name: str, wavenumber: ArrayLike, depth: ArrayLike, *, gravity: float = GRAVITY
) -> FloatArray:
    """c in m/s: √(g/k) for ``deep``, √(gh) for ``shallow``, and √(gh) (1 − (kh)²/6) for ``two-term-speed``.

    For ``two-term-tanh`` it is √(gh (1 − (kh)²/3)), which is NaN beyond kh = √3.
    """
    name = specific_name(name)
    k, h = np.broadcast_arrays(np.abs(np.asarray(wavenumber, dtype=float)), checked_depth(depth))
    with np.errstate(divide="ignore"):
        speed: FloatArray = np.sqrt(gravity / k if name == "deep" else gravity * h)
    if name == "two-term-tanh":
        with np.errstate(invalid="ignore"):
            speed = speed * np.sqrt(1 - (k * h) ** 2 / 3)
    return speed * (1 - (k * h) ** 2 / 6) if name == "two-term-speed" else speed


def approximation_limit(name: str, error: ArrayLike, *, squared: bool = False) -> FloatArray:
    """The kh at which the relative error equals ``error``. ``deep`` is valid above it, and the others below."""
    sign = -1 if name == "deep" else 1

    def rising(kh: FloatArray) -> FloatArray:
        return sign * np.abs(approximation_error(name, kh, squared=squared))

    return solve_rising(rising, sign * np.abs(error), 1e-9, 1e9)
