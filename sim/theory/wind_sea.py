"""The sea that a steady wind raises on deep water, by the JONSWAP growth laws (Hasselmann and others, 1973).

The sources of the constants are in docs/theory/parametric-seas.md.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.theory.constants import GRAVITY

# The constants of the growth laws are dimensionless, with X = gF/U².
_HEIGHT_COEFFICIENT = 0.0016  # in g Hs/U² = 0.0016 X^(1/2)
_PERIOD_COEFFICIENT = 0.2857  # in g Tp/U = 0.2857 X^(1/3)
_DURATION_COEFFICIENT = 68.8  # in gt/U = 68.8 X^(2/3)
_FULLY_DEVELOPED_HEIGHT = 0.2433  # g Hs/U²
_FULLY_DEVELOPED_FETCH = (
    _FULLY_DEVELOPED_HEIGHT / _HEIGHT_COEFFICIENT
) ** 2  # the X at which the sea is fully developed

Limit = Literal["fetch", "duration", "fully developed"]


@dataclass(frozen=True)
class WindSea:
    significant_height: float
    peak_period: float
    limit: Limit
    """What keeps the sea from growing further."""


def wind_sea(speed: float, fetch: float, duration: float, *, gravity: float = GRAVITY) -> WindSea:
    """The sea under a mean wind of ``speed`` m/s at 10 m, over ``fetch`` m, after ``duration`` s. Both may be ``inf``.

    A duration t acts as the fetch gF/U² = (gt / 68.8 U)^(3/2), and the shorter of the two fetches sets the sea.
    """
    if not 0 < speed < math.inf:
        raise InputError(f"A wind of {speed:g} m/s raises no sea. Give a finite speed above 0.")
    if not fetch > 0:
        raise InputError(f"A fetch of {fetch:g} m is not possible. Give one above 0, or inf for the open ocean.")
    if not duration > 0:
        raise InputError(f"A duration of {duration:g} s is not possible. Give one above 0, or inf for a lasting wind.")
    length_scale = speed**2 / gravity
    fetches: dict[Limit, float] = {
        "fully developed": _FULLY_DEVELOPED_FETCH * length_scale,
        "fetch": fetch,
        "duration": min(gravity * duration / (_DURATION_COEFFICIENT * speed), _FULLY_DEVELOPED_FETCH) ** 1.5
        * length_scale,
    }
    limit = min(fetches, key=fetches.__getitem__)
    height, period = fetch_limited_sea(speed, fetches[limit], gravity=gravity)
    return WindSea(float(height), float(period), limit)


def fetch_limited_sea(speed: ArrayLike, fetch: ArrayLike, *, gravity: float = GRAVITY) -> tuple[FloatArray, FloatArray]:
    """Hs and Tp from g Hs/U² = 0.0016 (gF/U²)^(1/2) and g Tp/U = 0.2857 (gF/U²)^(1/3), up to full development."""
    u = np.asarray(speed, dtype=float)
    # With U multiplied out, a calm gives 0 and not 0/0.
    effective_fetch = np.minimum(fetch, _FULLY_DEVELOPED_FETCH * u**2 / gravity)
    return _HEIGHT_COEFFICIENT * u * np.sqrt(effective_fetch / gravity), _PERIOD_COEFFICIENT * np.cbrt(
        u * effective_fetch / gravity**2
    )
