"""A smooth edge for a band."""

import math

import numpy as np

from sim.arrays import FloatArray

# The edge is an error function, which the band's two ends cut this far from its middle: erfc(3.5) / 2 = 4e-7.
_HALF_WIDTH = 3.5
# Its transform, a Gaussian, is down to 3e-6 after this many seconds over the edge's width in rad/s.
RINGING = 50
_PLACES = np.linspace(-6, 6, 12_001)
_EDGE = np.array([math.erfc(place) / 2 for place in _PLACES.tolist()])


def roll_off(value: FloatArray, begins: float, ends: float) -> FloatArray:
    """1 below ``begins`` and 0 above ``ends``, to 4e-7. As a filter it rings for `RINGING` / (ends − begins)."""
    return np.asarray(
        np.interp(value, begins + (ends - begins) * (_PLACES + _HALF_WIDTH) / (2 * _HALF_WIDTH), _EDGE, right=0.0)
    )
