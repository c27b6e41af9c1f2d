"""The highest sea in a tropical cyclone, by Young's (1988) equivalent fetch. See docs/theory/parametric-seas.md."""

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.theory.constants import GRAVITY
from sim.theory.wind_sea import fetch_limited_sea

TEN_MINUTE_WIND_RATIO = 0.93
"""The maximum 10-minute mean wind divided by the 1-minute sustained wind, at sea (Harper, Kepert and Ginger 2010)."""

_SURFACE_TO_GRADIENT_WIND = 1 / 0.9  # dimensionless; as in the R package stormwindmodel
# The fit for the equivalent fetch turns negative not far outside these ranges.
_FITTED_WIND = (20, 60)  # m/s; the range of Young's diagrams
_MAX_FITTED_FORWARD_SPEED = 10  # m/s; the range of Young's diagrams
_FITTED_RADIUS = (10e3, 100e3)  # m; our choice
_ENERGY_COEFFICIENT = 6.365e-6  # dimensionless, in g² m₀/U⁴ = 6.365e-6 (fp U/g)^−3.3; Young (2006)


def cyclone_sea(
    max_wind: ArrayLike, forward_speed: ArrayLike, radius_of_max_wind: ArrayLike, *, gravity: float = GRAVITY
) -> tuple[FloatArray, FloatArray]:
    """The maximum Hs in the storm in m, and its Tp in s, from the 10-minute mean wind at 10 m. Inputs are in SI.

    Hs is the JONSWAP sea of ``max_wind`` over an equivalent fetch, which is longest when the storm moves with its
    waves. Tp follows from the relation that Young (2006) found in hurricanes, g² m₀/U⁴ = 6.365·10⁻⁶ (fp U/g)^−3.3.
    In the fit for the fetch, and only there, the wind is clipped to 20–60 m/s, the forward speed to 0–10 m/s and the
    radius to 10–100 km. Hs never exceeds the height of the fully developed sea.
    """
    wind = _not_negative(max_wind, "maximum wind")
    v = np.clip(wind, *_FITTED_WIND)
    u = np.minimum(_not_negative(forward_speed, "forward speed"), _MAX_FITTED_FORWARD_SPEED)
    radius = np.clip(_not_negative(radius_of_max_wind, "radius of maximum wind"), *_FITTED_RADIUS)
    # Young's (1988) empirical fits, in SI, for the effective radius R′ and for the equivalent fetch over R′.
    effective_radius = 22.5e3 * np.log10(radius) - 70.8e3
    relative_fetch = -2.175e-3 * v**2 + 1.506e-2 * v * u - 0.1223 * u**2 + 0.2190 * v + 0.6737 * u + 0.7980
    height, _ = fetch_limited_sea(wind, relative_fetch * effective_radius, gravity=gravity)
    # With U multiplied out, a calm gives 0 and not 0/0.
    scale = 16 * _ENERGY_COEFFICIENT * gravity**1.3 * np.maximum(wind, 1e-30) ** 0.7
    return height, (height**2 / scale) ** (1 / 3.3)


def one_minute_wind(max_wind: ArrayLike, averaging_period: ArrayLike) -> FloatArray:
    """The maximum 1-minute wind at sea in m/s, from the maximum mean wind over an averaging period of 60 to 600 s.

    The ratio at 600 s is from Harper, Kepert and Ginger (2010). We interpolate it linearly in log(period).
    """
    ratio = np.interp(np.log(averaging_period), np.log([60.0, 600.0]), [1, TEN_MINUTE_WIND_RATIO])
    return np.asarray(np.divide(max_wind, ratio))


def radius_of_max_wind(max_wind: ArrayLike, latitude: ArrayLike) -> FloatArray:
    """A typical radius of maximum wind in m, for the same 10-minute mean wind that ``cyclone_sea`` takes.

    R = 46.4 km × exp(−0.0155 V + 0.0169 |latitude|), with V the 1-minute wind at gradient level (Willoughby, Darling
    and Rahn 2006, equation 7a).
    """
    gradient_wind = _not_negative(max_wind, "maximum wind") / TEN_MINUTE_WIND_RATIO * _SURFACE_TO_GRADIENT_WIND
    radius: FloatArray = 46.4e3 * np.exp(-0.0155 * gradient_wind + 0.0169 * np.abs(latitude))
    return radius


def _not_negative(values: ArrayLike, name: str) -> FloatArray:
    array = np.asarray(values, dtype=float)
    invalid = array[~(np.isfinite(array) & (array >= 0))]
    if invalid.size:
        raise InputError(f"A {name} of {invalid[0]:g} is not possible. Give a finite value of 0 or more.")
    return array
