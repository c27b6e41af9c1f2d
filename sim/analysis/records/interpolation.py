"""Values and slopes between evenly spaced samples."""

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray

# A polynomial through this many samples follows a wave of eight samples to 1e-4.
STENCIL = 8


def stencils(place: FloatArray, count: int, order: int = 0) -> tuple[NDArray[np.intp], FloatArray]:
    """For places counted in samples: the samples around each, and their weights in a derivative of this order."""
    size = min(STENCIL, count)
    first = np.clip(np.floor(place).astype(int) - (size - 1) // 2, 0, count - size)
    powers = np.arange(size)
    middle = (size - 1) / 2
    falling = np.prod([powers - each for each in range(order)], axis=0)
    terms = falling * np.vander(place - first - middle, size, increasing=True)[:, np.maximum(powers - order, 0)]
    return first[:, None] + powers, terms @ np.linalg.inv(np.vander(powers - middle, increasing=True))


def interpolated(values: FloatArray, place: FloatArray, order: int = 0) -> FloatArray:
    """Along the first axis of ``values``, which is shaped (sample, point)."""
    rows, weights = stencils(place, len(values), order)
    return np.asarray(sum(values[row] * weight[:, None] for row, weight in zip(rows.T, weights.T, strict=True)))


def vertex(before: FloatArray, at: FloatArray, after: FloatArray) -> FloatArray:
    """How many samples after the middle one the parabola through three has its top; 0 where they lie in line."""
    bend = before - 2 * at + after
    return np.asarray((before - after) / (2 * np.where(bend == 0, np.inf, bend)))
