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
    "next-order": lambda kh: (1 - kh**2 / 6) * np.sqrt(kh / np.tanh(kh)),
}
# The approximate ω² divided by the exact ω². "next-order" truncates the series of ω² itself, so it is not the square
# of the ratio above.
_SQUARED_RATIOS: dict[str, Ratio] = {
    "deep": lambda kh: 1 / np.tanh(kh),
    "shallow": lambda kh: kh / np.tanh(kh),
    "next-order": lambda kh: (1 - kh**2 / 3) * kh / np.tanh(kh),
}
APPROXIMATIONS = tuple(_RATIOS)


def _check_name(name: str) -> None:
    if name not in _RATIOS:
        raise InputError(f"There is no approximation named {name!r}. Use one of {', '.join(_RATIOS)}.")


def depth_regime(wavenumber: ArrayLike, depth: ArrayLike) -> NDArray[np.str_]:
    """``shallow`` below h/L = 1/20, ``deep`` above 1/2, and ``transitional`` between."""
    depth_over_wavelength = relative_depth(wavenumber, depth) / (2 * np.pi)
    is_shallow = depth_over_wavelength < SHALLOW_WATER_LIMIT
    is_deep = depth_over_wavelength > DEEP_WATER_LIMIT
    return np.select([is_shallow, is_deep], ["shallow", "deep"], "transitional")[()]


def approximation_error(name: str, kh: ArrayLike, *, squared: bool = False) -> FloatArray:
    """The relative error in c and ω, at a given wavenumber, of ``deep``, ``shallow`` or ``next-order``.

    With ``squared`` it is the relative error in ω², where tanh kh is replaced by 1, by kh, or by kh − (kh)³/3.
    """
    _check_name(name)
    ratios = _SQUARED_RATIOS if squared else _RATIOS
    return ratios[name](np.maximum(np.asarray(kh, dtype=float), 1e-300)) - 1


def approximate_phase_speed(
    name: str, wavenumber: ArrayLike, depth: ArrayLike, *, gravity: float = GRAVITY
) -> FloatArray:
    """c in m/s: √(g/k) for ``deep``, √(gh) for ``shallow``, and √(gh) (1 − (kh)²/6) for ``next-order``."""
    _check_name(name)
    k, h = np.broadcast_arrays(np.abs(np.asarray(wavenumber, dtype=float)), checked_depth(depth))
    with np.errstate(divide="ignore"):
        speed: FloatArray = np.sqrt(gravity / k if name == "deep" else gravity * h)
    return speed * (1 - (k * h) ** 2 / 6) if name == "next-order" else speed


def approximation_limit(name: str, error: ArrayLike, *, squared: bool = False) -> FloatArray:
    """The kh at which the relative error equals ``error``. ``deep`` is valid above it, and the other two below."""
    sign = -1 if name == "deep" else 1

    def rising(kh: FloatArray) -> FloatArray:
        return sign * np.abs(approximation_error(name, kh, squared=squared))

    return solve_rising(rising, sign * np.abs(error), 1e-9, 1e9)
