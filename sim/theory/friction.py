"""The loss in the laminar boundary layers of a channel."""

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.theory.constants import GRAVITY, VISCOSITY
from sim.theory.dispersion import angular_frequency, group_ratio


def laminar_damping(
    wavenumber: ArrayLike, depth: ArrayLike, width: float, *, viscosity: float = VISCOSITY, gravity: float = GRAVITY
) -> FloatArray:
    """α in 1/m, for a height that falls as exp(−αx): (2k/b) √(ν/2ω) (kb + sinh 2kh) / (2kh + sinh 2kh).

    The same layers add α to the wavenumber. ``viscosity`` is kinematic, in m²/s.
    """
    k = np.abs(np.asarray(wavenumber, dtype=float))
    h = np.asarray(depth, dtype=float)
    layer = np.sqrt(viscosity / (2 * np.maximum(angular_frequency(k, h, gravity=gravity), 1e-300)))
    twice_n = 2 * group_ratio(k, h)
    value: FloatArray = k * layer * (2 / width + (twice_n - 1) / h) / twice_n
    return value
