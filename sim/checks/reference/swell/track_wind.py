"""The position of the eye and the wind field of a cyclone track.

The rules and their sources are in docs/theory/cyclones.md. A ``moment`` is a POSIX time in s, and a ``fix`` is the
index of a row of the track.
"""

import math

import numpy as np

from sim.arrays import BoolArray, FloatArray
from sim.checks.reference.swell import sphere
from sim.checks.reference.swell.discs import TEN_MINUTE_WIND_RATIO
from sim.readers.tracks.track import Track

KNOT = 1852 / 3600  # m/s
EARTH_ROTATION_RATE = 7.292e-5  # rad/s
QUADRANT_BEARINGS = np.radians([45, 135, 225, 315])  # rad; the centres of the NE, SE, SW and NW quadrants
RADII_WIND_SPEEDS = np.array([34, 50, 64])  # kn; the wind speeds for which a track gives radii
GALE_SPEED = 17.5  # m/s; 34 kn
HOLLAND_B_VALUES = np.arange(50, 251) / 100  # The values of Holland's shape parameter B that the fit tries
INFLOW_ANGLE = 22.6  # degrees; Zhang and Uhlhorn (2012)
STEERING_FRACTION = 0.55  # Steering wind / translation speed of the eye; Lin and Chavas (2012)
STEERING_ANGLE = 20  # degrees, cyclonic; Lin and Chavas (2012)
STEERING_DECAY_RADIUS = 600e3  # m; a choice of this project
MEAN_RADIUS_RATIO = 0.85  # Mean wind radius / the greatest extent that a track gives; DeMaria and others (2009)
MIN_RADIUS_OF_MAX_WIND = 15e3  # m; the lower limit of an estimated radius
MAX_RADIUS_OF_MAX_WIND = 200e3  # m; the upper limit of an estimated radius
MIN_FITTED_RADIUS = 1.2  # B is fitted only to the wind radii beyond this multiple of the radius of maximum wind
WIDE_LOW_GALE_RADIUS = 400e3  # m; a wider storm whose B is too large in three quadrants has its radius fitted instead
WIDE_LOW_B = np.array(1.5)  # The B of that fit
WIDE_LOW_RADII = np.geomspace(50e3, 1200e3, 200)  # m; the radii that it tries


def eye(track: Track, moment: float) -> FloatArray:
    """The place of the eye, which moves at a constant speed along the great circle between two fixes."""
    fix = int(np.clip(np.searchsorted(track.time, moment) - 1, 0, track.time.size - 2))
    here, there = sphere.place(track.latitude[fix : fix + 2], track.longitude[fix : fix + 2])
    angle = np.interp(moment, track.time[fix : fix + 2], [0, sphere.arc(here, there)])
    return sphere.along(here, sphere.direction(here, sphere.bearing(here, there)), angle)


def target_wind(track: Track, moment: float, east: FloatArray, north: FloatArray) -> FloatArray:
    """The eastward and the northward 10-minute mean wind in m/s, at these offsets in m from the eye."""
    fix = int(np.clip(np.searchsorted(track.time, moment) - 1, 0, track.time.size - 2))
    fraction = (moment - track.time[fix]) / (track.time[fix + 1] - track.time[fix])
    vortex = (1 - fraction) * _vortex(track, fix) + fraction * _vortex(track, fix + 1)
    peak, radius, f, steering_east, steering_north, *quadrant_b = vortex
    distance = np.hypot(east, north)
    bearing = np.arctan2(east, north)
    b = np.interp(bearing, QUADRANT_BEARINGS, quadrant_b, period=2 * np.pi)
    speed = _holland(distance, peak, radius, f, b)
    return TEN_MINUTE_WIND_RATIO * _wind_vector(track, distance, bearing, speed, steering_east, steering_north)


def _to_one_minute(track: Track) -> FloatArray:
    """The factor from each fix's wind to the 1-minute wind, interpolated in the logarithm of the averaging period."""
    return np.asarray(1 / (1 - (1 - TEN_MINUTE_WIND_RATIO) * np.log10(track.averaging_period / 60)))


def _rotation_sign(track: Track) -> float:
    """+1 for anticlockwise rotation, and −1 if the strongest fix is in the southern hemisphere."""
    return -1.0 if track.latitude[np.argmax(track.wind * _to_one_minute(track))] < 0 else 1.0


def _holland(distance: FloatArray, peak: float, radius: float, f: float, b: FloatArray) -> FloatArray:
    """The wind speed of the vortex, after Holland (1980).

        v = √((V² + V R f) x exp(1 − x) + (rf/2)²) − rf/2,   x = (R/r)^B

    V is the peak speed, R is the radius of maximum wind, and f is the magnitude of the Coriolis parameter.
    """
    x = np.power(radius / np.maximum(distance, 1), b)
    return np.asarray(
        np.sqrt((peak**2 + peak * radius * f) * x * np.exp(1 - x) + (distance * f / 2) ** 2) - distance * f / 2
    )


def _wind_vector(
    track: Track,
    distance: FloatArray,
    bearing: FloatArray,
    speed: FloatArray,
    steering_east: float,
    steering_north: float,
) -> FloatArray:
    """The eastward and the northward wind: the vortex, turned inward by the inflow angle, plus the steering wind."""
    towards = bearing - _rotation_sign(track) * math.radians(90 + INFLOW_ANGLE)
    decay = np.exp(-((distance / STEERING_DECAY_RADIUS) ** 2))
    return np.array([speed * np.sin(towards) + steering_east * decay, speed * np.cos(towards) + steering_north * decay])


def _steering_wind(track: Track, fix: int) -> FloatArray:
    """The eastward and the northward steering wind in m/s, from the motion of the eye over 12 hours."""
    here = eye(track, track.time[fix])
    ends = np.clip(track.time[fix] + np.array([-6, 6]) * 3600, track.time[0], track.time[-1])
    steering = np.zeros(2)
    for sign, moment in zip((-1, 1), ends, strict=True):
        there = eye(track, moment)
        bearing = sphere.bearing(here, there) - _rotation_sign(track) * math.radians(STEERING_ANGLE)
        speed = STEERING_FRACTION * sign * sphere.RADIUS * sphere.arc(here, there) / (ends[1] - ends[0])
        steering += speed * np.array([np.sin(bearing), np.cos(bearing)])
    return steering


def _typical_gale_radius(wind: float, latitude: float) -> float:
    """The mean radius of the 34 kn wind in m, by this project's empirical regression on Atlantic fixes."""
    return float(850 * math.exp(2.4043 + 0.0301 * min(latitude, 45)) * max(wind / KNOT, 35) ** 0.4873)


def _estimated_radius_of_max_wind(wind: float, gale_radius: float, f: float) -> float:
    """The radius in m, by the empirical model of Chavas and Knaff (2022).

    The model gives the ratio of the angular momentum M = rv + fr²/2 at this radius to M at the radius of 34 kn.
    """
    v = max(wind, 18)
    ratio = 0.699 * math.exp((GALE_SPEED - v) * (0.00618 + 0.00105 * f * gale_radius))
    momentum = ratio * gale_radius * (GALE_SPEED + f * gale_radius / 2)
    radius = float(np.roots([f / 2, v, -momentum]).max())
    return min(max(radius, MIN_RADIUS_OF_MAX_WIND), MAX_RADIUS_OF_MAX_WIND)


def _vortex(track: Track, fix: int) -> FloatArray:
    """The parameters at one fix, in an array that can be interpolated in time.

    They are the peak speed, the radius of maximum wind, f, the eastward and the northward steering wind, and B in
    each of the four quadrants.
    """
    latitude = abs(float(track.latitude[fix]))
    f = 2 * EARTH_ROTATION_RATE * math.sin(math.radians(latitude))
    steering = _steering_wind(track, fix)
    to_one_minute = _to_one_minute(track)[fix]
    wind = to_one_minute * track.wind[fix]
    peak = max(wind - math.hypot(*steering), wind / 2)
    radii = MEAN_RADIUS_RATIO * np.nan_to_num(track.radii[fix])
    gale_radius = radii[0][radii[0] > 0].mean() if radii[0].any() else _typical_gale_radius(wind, latitude)
    radius = track.radius_of_max_wind[fix]
    if not radius > 0:
        radius = _estimated_radius_of_max_wind(wind, gale_radius, f)

    def residuals(quadrant: int, used: BoolArray, radius: float, b: FloatArray) -> FloatArray:
        extents = radii[used, quadrant]
        speeds = _holland(extents, peak, radius, f, b)
        modelled = np.hypot(*_wind_vector(track, extents, QUADRANT_BEARINGS[quadrant], speeds, *steering))
        return np.asarray(modelled - to_one_minute * KNOT * RADII_WIND_SPEEDS[used])

    def best_b(radius: float) -> dict[int, float]:
        return {
            quadrant: HOLLAND_B_VALUES[
                np.linalg.norm(residuals(quadrant, used, radius, HOLLAND_B_VALUES[:, None]), axis=1).argmin()
            ]
            for quadrant, used in enumerate(MIN_FITTED_RADIUS * radius < radii.T)
            if used.any()
        }

    def wide_low_misfit(radius: float) -> float:
        by_quadrant = (residuals(quadrant, used, radius, WIDE_LOW_B) for quadrant, used in enumerate(radii.T > 0))
        return float(np.linalg.norm(np.concatenate(list(by_quadrant))))

    fitted_b = best_b(radius)
    largest_b = max(fitted_b.values(), default=1.0)
    too_narrow = sum(fitted_b.get(quadrant, largest_b) == 0.5 for quadrant in np.flatnonzero(radii[0]).tolist())
    if too_narrow >= 3 and gale_radius > WIDE_LOW_GALE_RADIUS and not track.radius_of_max_wind[fix] > 0:
        radius = min(WIDE_LOW_RADII[gale_radius > MIN_FITTED_RADIUS * WIDE_LOW_RADII], key=wide_low_misfit)
        fitted_b = best_b(radius)

    if fitted_b:
        default_b = max(fitted_b.values())
    elif round(wind / KNOT) < 35:
        default_b = 1.0
    else:
        speeds = _holland(np.array(max(gale_radius, MIN_FITTED_RADIUS * radius)), peak, radius, f, HOLLAND_B_VALUES)
        default_b = HOLLAND_B_VALUES[np.abs(speeds - min(GALE_SPEED, 0.85 * peak)).argmin()]
    quadrant_b = [fitted_b.get(quadrant, default_b) for quadrant in range(4)]
    return np.array([peak, radius, f, *steering, *quadrant_b])
