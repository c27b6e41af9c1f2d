"""The decay of wave motion with depth, written with decaying exponentials so that no value of kh overflows."""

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
    """cosh k(z + h) / sinh kh: the horizontal semi-axis of a particle orbit divided by the wave amplitude."""
    decay, above_bed, column = _exponents(wavenumber, depth, z)
    value: FloatArray = -decay * (1 + np.exp(above_bed)) / np.expm1(column)
    return value


def vertical_profile(wavenumber: ArrayLike, depth: ArrayLike, z: ArrayLike) -> FloatArray:
    """sinh k(z + h) / sinh kh: the vertical semi-axis of a particle orbit divided by the wave amplitude."""
    decay, above_bed, column = _exponents(wavenumber, depth, z)
    return decay * np.expm1(above_bed) / np.expm1(column)


def pressure_profile(wavenumber: ArrayLike, depth: ArrayLike, z: ArrayLike) -> FloatArray:
    """cosh k(z + h) / cosh kh: the pressure response factor, which is the dynamic pressure divided by ρgη."""
    decay, above_bed, column = _exponents(wavenumber, depth, z)
    value: FloatArray = decay * (1 + np.exp(above_bed)) / (1 + np.exp(column))
    return value
