"""A smooth taper from 1 to 0, for the edge of a frequency band or a time window."""

import math

import numpy as np

from sim.arrays import FloatArray

# The taper is erfc(s) / 2 for s within ± this value. At its ends it differs from 1 and 0 by erfc(3.5) / 2 = 4e-7.
_HALF_WIDTH = 3.5
# In radians. The impulse response has a Gaussian envelope, which is down to 3e-6 after this value / width in rad/s.
RINGING = 50
_ARGUMENTS = np.linspace(-6, 6, 12_001)
_TAPER = np.array([math.erfc(argument) / 2 for argument in _ARGUMENTS.tolist()])


def roll_off(value: FloatArray, begins: float, ends: float) -> FloatArray:
    """1 below ``begins`` and 0 above ``ends``, to 4e-7. As a filter, it rings for `RINGING` / (ends − begins) s."""
    return np.asarray(
        np.interp(value, begins + (ends - begins) * (_ARGUMENTS + _HALF_WIDTH) / (2 * _HALF_WIDTH), _TAPER, right=0.0)
    )
