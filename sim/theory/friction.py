"""Wave damping by the laminar boundary layers on the side walls and the bed of a channel."""

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.theory.constants import GRAVITY, VISCOSITY
from sim.theory.dispersion import angular_frequency, group_ratio


def laminar_damping(
    wavenumber: ArrayLike, depth: ArrayLike, width: float, *, viscosity: float = VISCOSITY, gravity: float = GRAVITY
) -> FloatArray:
    """The damping rate in 1/m: α = (2k/b) √(ν/2ω) (kb + sinh 2kh) / (2kh + sinh 2kh), for a channel of width b.

    The wave height decays as exp(−αx), and the boundary layers also add α to the wavenumber. ``viscosity`` is the
    kinematic viscosity ν in m²/s.
    """
    k = np.abs(np.asarray(wavenumber, dtype=float))
    h = np.asarray(depth, dtype=float)
    displacement_thickness = np.sqrt(viscosity / (2 * np.maximum(angular_frequency(k, h, gravity=gravity), 1e-300)))
    twice_n = 2 * group_ratio(k, h)
    value: FloatArray = k * displacement_thickness * (2 / width + (twice_n - 1) / h) / twice_n
    return value
