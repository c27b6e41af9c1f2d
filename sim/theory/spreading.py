"""The directional spreading of wave energy."""

import math

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray

ISOTROPIC_SPREAD_DEGREES = math.degrees(math.sqrt(2))
"""The directional spread of an isotropic sea in degrees: √2 radians, for s = 0."""


def directional_density(angle: ArrayLike, spread: float) -> FloatArray:
    """The spreading function in 1/rad, at θ = ``angle`` radians from the mean direction: D ∝ cos²ˢ(θ/2), ∫ D dθ = 1.

    ``spread`` is the circular standard deviation in degrees, √(2 / (s + 1)) radians.
    """
    s = max(2 / math.radians(spread) ** 2 - 1, 0.0)
    scale = math.exp(math.lgamma(s + 1) - math.lgamma(s + 0.5)) / (2 * math.sqrt(math.pi))
    return np.asarray(scale * ((1 + np.cos(angle)) / 2) ** s)
