"""A root finder for arrays, which keeps SciPy out of the theory's start-up."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray


def solve_rising(
    function: Callable[[FloatArray], FloatArray], target: ArrayLike, low: float, high: float
) -> FloatArray:
    """Where a rising function of a positive number reaches the target, by bisection of the logarithm."""
    below = np.float64(low) + np.zeros_like(target, dtype=float)
    above = np.asarray(high, dtype=float)
    for _ in range(64):
        middle = np.sqrt(below * above)
        short = function(middle) < np.asarray(target)
        below = np.where(short, middle, below)
        above = np.where(short, above, middle)
    root: FloatArray = np.sqrt(below * above)
    return root
