"""The size and the profile of a tropical cyclone's vortex, for 1-minute winds in SI. See docs/theory/cyclones.md."""

import numpy as np

from sim.arrays import FloatArray

EARTH_ROTATION = 7.292e-5
GALE = 17.5
# The mean extent of a wind in a quadrant over its greatest, which is what agencies give (DeMaria and others 2009).
MEAN_EXTENT = 0.85
SMALLEST_EYE = 15e3
LARGEST_EYE = 200e3


def coriolis(latitude: FloatArray) -> FloatArray:
    """The size of the parameter, in 1/s."""
    return np.asarray(2 * EARTH_ROTATION * np.abs(np.sin(np.radians(latitude))))


def usual_gale_radius(knots: FloatArray, latitude: FloatArray) -> FloatArray:
    """The mean extent of 34 kn winds: our regression on 7,878 Atlantic fixes, which scatter by 0.5 in the logarithm."""
    logarithm = 2.4043 + 0.4873 * np.log(np.maximum(knots, 35)) + 0.0301 * np.minimum(np.abs(latitude), 45)
    return np.asarray(MEAN_EXTENT * 1e3 * np.exp(logarithm))


def eye_radius(max_wind: FloatArray, gale_radius: FloatArray, f: FloatArray) -> FloatArray:
    """The radius of maximum wind, from the angular momentum that air loses on its way in (Chavas and Knaff 2022)."""
    wind = np.maximum(max_wind, 18)
    kept = 0.699 * np.exp(-(wind - GALE) * (0.00618 + 0.0021 * f * gale_radius / 2))
    momentum = kept * (GALE * gale_radius + f * gale_radius**2 / 2)
    # The root of M = R V + f R²/2, in a form that holds on the equator.
    return np.asarray(np.clip(2 * momentum / (wind + np.sqrt(wind**2 + 2 * f * momentum)), SMALLEST_EYE, LARGEST_EYE))


def holland_wind(radius: FloatArray, peak: FloatArray, eye: FloatArray, shape: FloatArray, f: FloatArray) -> FloatArray:
    """Holland's (1980) profile with B = ``shape``, scaled to be ``peak`` at the radius ``eye``."""
    x = (eye / np.maximum(radius, 1.0)) ** shape
    turning = radius * f / 2
    return np.asarray(np.sqrt(peak * (peak + eye * f) * x * np.exp(1 - x) + turning**2) - turning)
