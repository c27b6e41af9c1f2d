"""The greatest sea in a tropical cyclone, by Young's (1988) equivalent fetch. See docs/theory/parametric-seas.md."""

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.theory.constants import GRAVITY
from sim.theory.wind_sea import fetch_limited_sea

TEN_MINUTE_WIND_RATIO = 0.93
"""A storm's greatest 10-minute mean wind over its 1-minute sustained wind, at sea, as the WMO recommends."""

_SURFACE_TO_GRADIENT_WIND = 1 / 0.9


def cyclone_sea(
    max_wind: ArrayLike, forward_speed: ArrayLike, radius_of_max_wind: ArrayLike, *, gravity: float = GRAVITY
) -> tuple[FloatArray, FloatArray]:
    """The greatest Hs in the storm and its Tp, from the 10-minute mean wind at 10 m. All in SI.

    Hs is the JONSWAP sea of ``max_wind`` over a fetch that is longest when the storm keeps pace with its waves. Tp
    follows from the relation that Young (2006) found to hold in hurricanes, g² m₀/U⁴ = 6.365·10⁻⁶ (fp U/g)^−3.3.
    The fit for that fetch turns negative not far outside its range, so in it, and only there, the wind is clipped to
    20–60 m/s, the forward speed to 0–10 m/s and the radius to 10–100 km. No sea exceeds the fully developed one.
    """
    wind = _not_negative(max_wind, "maximum wind")
    v = np.clip(wind, 20, 60)
    u = np.minimum(_not_negative(forward_speed, "forward speed"), 10)
    radius = np.clip(_not_negative(radius_of_max_wind, "radius of maximum wind"), 10e3, 100e3)
    effective_radius = 22.5e3 * np.log10(radius) - 70.8e3
    stretch = -2.175e-3 * v**2 + 1.506e-2 * v * u - 0.1223 * u**2 + 0.2190 * v + 0.6737 * u + 0.7980
    height, _ = fetch_limited_sea(wind, stretch * effective_radius, gravity=gravity)
    # With U multiplied out, a calm gives 0 and not 0/0.
    return height, (height**2 / (16 * 6.365e-6 * gravity**1.3 * np.maximum(wind, 1e-30) ** 0.7)) ** (1 / 3.3)


def one_minute_wind(max_wind: ArrayLike, averaging_period: ArrayLike) -> FloatArray:
    """A storm's greatest 1-minute wind at sea, from its greatest mean over 60 to 600 s.

    The ratio at 600 s is the WMO's (Harper, Kepert and Ginger 2010). Between, we take it as linear in log(period).
    """
    ratio = np.interp(np.log(averaging_period), np.log([60.0, 600.0]), [1, TEN_MINUTE_WIND_RATIO])
    return np.asarray(np.divide(max_wind, ratio))


def radius_of_max_wind(max_wind: ArrayLike, latitude: ArrayLike) -> FloatArray:
    """A typical radius in m, for the same 10-minute wind that ``cyclone_sea`` takes.

    R = 46.4 km × exp(−0.0155 V + 0.0169 |latitude|), with V the 1-minute wind at gradient level (Willoughby, Darling
    and Rahn 2006, equation 7a).
    """
    aloft = _not_negative(max_wind, "maximum wind") / TEN_MINUTE_WIND_RATIO * _SURFACE_TO_GRADIENT_WIND
    radius: FloatArray = 46.4e3 * np.exp(-0.0155 * aloft + 0.0169 * np.abs(latitude))
    return radius


def _not_negative(values: ArrayLike, name: str) -> FloatArray:
    array = np.asarray(values, dtype=float)
    if (wrong := array[~(np.isfinite(array) & (array >= 0))]).size:
        raise InputError(f"A {name} of {wrong[0]:g} is not possible. Give a finite value of 0 or more.")
    return array
