"""A root finder for arrays. It avoids SciPy, which is slow to import."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray


def solve_rising(
    function: Callable[[FloatArray], FloatArray], target: ArrayLike, low: float, high: float
) -> FloatArray:
    """The x between ``low`` > 0 and ``high`` at which an increasing function equals ``target``, by bisecting ln x."""
    below = np.float64(low) + np.zeros_like(target, dtype=float)
    above = np.asarray(high, dtype=float)
    # 64 bisections narrow any bracket of doubles to rounding error.
    for _ in range(64):
        middle = np.sqrt(below * above)
        is_below_target = function(middle) < np.asarray(target)
        below = np.where(is_below_target, middle, below)
        above = np.where(is_below_target, above, middle)
    root: FloatArray = np.sqrt(below * above)
    return root
