"""How a wave's motion falls off with depth, written with decaying exponentials so that no kh overflows."""

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.theory.dispersion import checked_depth


def _exponents(wavenumber: ArrayLike, depth: ArrayLike, z: ArrayLike) -> tuple[FloatArray, FloatArray, FloatArray]:
    """exp(kz), −2k(z + h) and −2kh. The floor on k gives the long-wave limits at k = 0."""
    k = np.maximum(np.abs(np.asarray(wavenumber, dtype=float)), 1e-150)
    h = checked_depth(depth)
    level = np.asarray(z, dtype=float)
    return np.exp(k * level), -2 * k * (level + h), -2 * k * h


def horizontal_profile(wavenumber: ArrayLike, depth: ArrayLike, z: ArrayLike) -> FloatArray:
    """cosh k(z + h) / sinh kh: an orbit's horizontal semi-axis over the wave's amplitude."""
    decay, above_bed, column = _exponents(wavenumber, depth, z)
    value: FloatArray = -decay * (1 + np.exp(above_bed)) / np.expm1(column)
    return value


def vertical_profile(wavenumber: ArrayLike, depth: ArrayLike, z: ArrayLike) -> FloatArray:
    """sinh k(z + h) / sinh kh: an orbit's vertical semi-axis over the wave's amplitude."""
    decay, above_bed, column = _exponents(wavenumber, depth, z)
    return decay * np.expm1(above_bed) / np.expm1(column)


def pressure_profile(wavenumber: ArrayLike, depth: ArrayLike, z: ArrayLike) -> FloatArray:
    """cosh k(z + h) / cosh kh: the dynamic pressure over ρgη, known as the pressure response factor."""
    decay, above_bed, column = _exponents(wavenumber, depth, z)
    value: FloatArray = decay * (1 + np.exp(above_bed)) / (1 + np.exp(column))
    return value
