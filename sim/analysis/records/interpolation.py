"""Polynomial interpolation and differentiation of evenly spaced samples."""

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray

# The number of samples in a stencil. With eight samples per period, a wave is then interpolated to 1e-4.
STENCIL = 8


def stencils(position: FloatArray, count: int, order: int = 0) -> tuple[NDArray[np.intp], FloatArray]:
    """The indices of the samples around each fractional index, and their Lagrange weights.

    Both are shaped (position, stencil). The weights give the derivative of this ``order``, per sample.
    """
    size = min(STENCIL, count)
    first = np.clip(np.floor(position).astype(int) - (size - 1) // 2, 0, count - size)
    powers = np.arange(size)
    middle = (size - 1) / 2
    falling_factorial = np.prod([powers - each for each in range(order)], axis=0)
    terms = (
        falling_factorial
        * np.vander(position - first - middle, size, increasing=True)[:, np.maximum(powers - order, 0)]
    )
    return first[:, None] + powers, terms @ np.linalg.inv(np.vander(powers - middle, increasing=True))


def interpolated(values: FloatArray, position: FloatArray, order: int = 0) -> FloatArray:
    """The value or a derivative at fractional indices into ``values``, which is shaped (sample, point)."""
    rows, weights = stencils(position, len(values), order)
    return np.asarray(sum(values[row] * weight[:, None] for row, weight in zip(rows.T, weights.T, strict=True)))


def vertex(before: FloatArray, at: FloatArray, after: FloatArray) -> FloatArray:
    """The offset in samples from the middle sample to the vertex of the parabola through three, or 0 for a line."""
    curvature = before - 2 * at + after
    return np.asarray((before - after) / (2 * np.where(curvature == 0, np.inf, curvature)))
