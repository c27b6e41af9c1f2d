"""The size and the profile of a tropical cyclone's vortex, for 1-minute winds in SI. See docs/theory/cyclones.md."""

import numpy as np

from sim.arrays import FloatArray

EARTH_ROTATION = 7.292e-5  # Ω, rad/s; one turn in a sidereal day
GALE = 17.5  # m/s; gale force, 34 kn
# The mean radius of a wind speed in a quadrant divided by the maximum radius, which is what agencies report.
MEAN_EXTENT = 0.85  # dimensionless; DeMaria and others (2009)
MIN_RADIUS_OF_MAX_WIND = 15e3  # m; the lower bound on the estimate of `eye_radius`
MAX_RADIUS_OF_MAX_WIND = 200e3  # m; the upper bound on the same estimate


def coriolis(latitude: FloatArray) -> FloatArray:
    """The magnitude of the Coriolis parameter in 1/s, for a latitude in degrees: f = 2Ω |sin(latitude)|."""
    return np.asarray(2 * EARTH_ROTATION * np.abs(np.sin(np.radians(latitude))))


def typical_gale_radius(knots: FloatArray, latitude: FloatArray) -> FloatArray:
    """The typical mean radius of 34 kn winds in m, for a maximum wind V in knots and a latitude in degrees.

    R34 = 0.85 km × exp(2.4043 + 0.4873 ln max(V, 35) + 0.0301 min(|latitude|, 45)). This is our own regression on 7,878
    Atlantic fixes, which scatter by 0.5 in the logarithm.
    """
    logarithm = 2.4043 + 0.4873 * np.log(np.maximum(knots, 35)) + 0.0301 * np.minimum(np.abs(latitude), 45)
    return np.asarray(MEAN_EXTENT * 1e3 * np.exp(logarithm))


def eye_radius(max_wind: FloatArray, gale_radius: FloatArray, f: FloatArray) -> FloatArray:
    """The radius of maximum wind Rm in m, from the angular momentum that inflowing air loses (Chavas and Knaff 2022).

    With M = R V + f R²/2, their empirical fit in SI is
    M(Rm) / M(R34) = 0.699 exp(−(V − 17.5)(0.00618 + 0.0021 f R34/2)).
    """
    wind = np.maximum(max_wind, 18)
    momentum_ratio = 0.699 * np.exp(-(wind - GALE) * (0.00618 + 0.0021 * f * gale_radius / 2))
    momentum = momentum_ratio * (GALE * gale_radius + f * gale_radius**2 / 2)
    # The root of M = R V + f R²/2, in a form that also holds on the equator, where f = 0.
    radius = 2 * momentum / (wind + np.sqrt(wind**2 + 2 * f * momentum))
    return np.asarray(np.clip(radius, MIN_RADIUS_OF_MAX_WIND, MAX_RADIUS_OF_MAX_WIND))


def holland_wind(radius: FloatArray, peak: FloatArray, eye: FloatArray, shape: FloatArray, f: FloatArray) -> FloatArray:
    """The wind speed in m/s by Holland's (1980) profile: v = √((V² + V Rm f) x exp(1 − x) + (rf/2)²) − rf/2.

    Here x = (Rm/r)^B, with B = ``shape``. The profile is scaled so that v is V = ``peak`` at the radius Rm = ``eye``.
    """
    x = (eye / np.maximum(radius, 1.0)) ** shape
    coriolis_term = radius * f / 2
    return np.asarray(np.sqrt(peak * (peak + eye * f) * x * np.exp(1 - x) + coriolis_term**2) - coriolis_term)
