"""The eye and the wind that a track asks for, as the manual gives them. Moments are POSIX seconds."""

import math

import numpy as np

from sim.arrays import FloatArray
from sim.checks.reference.swell import sphere
from sim.checks.reference.swell.discs import TEN_MINUTES
from sim.readers.tracks.track import Track

KNOT = 1852 / 3600
QUADRANTS = np.radians([45, 135, 225, 315])
TRIED_SHAPES = np.arange(50, 251) / 100


def eye(track: Track, moment: float) -> FloatArray:
    fix = int(np.clip(np.searchsorted(track.time, moment) - 1, 0, track.time.size - 2))
    here, there = sphere.place(track.latitude[fix : fix + 2], track.longitude[fix : fix + 2])
    gone = np.interp(moment, track.time[fix : fix + 2], [0, sphere.arc(here, there)])
    return sphere.along(here, sphere.direction(here, sphere.bearing(here, there)), gone)


def target_wind(track: Track, moment: float, east: FloatArray, north: FloatArray) -> FloatArray:
    """The 10-minute mean at these distances from the eye: towards the east, and towards the north."""
    fix = int(np.clip(np.searchsorted(track.time, moment) - 1, 0, track.time.size - 2))
    late = (moment - track.time[fix]) / (track.time[fix + 1] - track.time[fix])
    peak, radius, f, *rest = (1 - late) * _vortex(track, fix) + late * _vortex(track, fix + 1)
    distance = np.hypot(east, north)
    bearing = np.arctan2(east, north)
    speed = _holland(distance, peak, radius, f, np.interp(bearing, QUADRANTS, rest[2:], period=2 * np.pi))
    return TEN_MINUTES * _blowing(track, distance, bearing, speed, *rest[:2])


def _to_one_minute(track: Track) -> FloatArray:
    return np.asarray(1 / (1 - (1 - TEN_MINUTES) * np.log10(track.averaging_period / 60)))


def _sense(track: Track) -> float:
    return -1.0 if track.latitude[np.argmax(track.wind * _to_one_minute(track))] < 0 else 1.0


def _holland(distance: FloatArray, peak: float, radius: float, f: float, shape: FloatArray) -> FloatArray:
    x = np.power(radius / np.maximum(distance, 1), shape)
    return np.asarray(
        np.sqrt((peak**2 + peak * radius * f) * x * np.exp(1 - x) + (distance * f / 2) ** 2) - distance * f / 2
    )


def _blowing(
    track: Track, distance: FloatArray, bearing: FloatArray, speed: FloatArray, east: float, north: float
) -> FloatArray:
    towards = bearing - _sense(track) * math.radians(90 + 22.6)
    fading = np.exp(-((distance / 600e3) ** 2))
    return np.array([speed * np.sin(towards) + east * fading, speed * np.cos(towards) + north * fading])


def _vortex(track: Track, fix: int) -> FloatArray:
    """Its peak, that peak's radius, f, the steering wind to the east and the north, and each quadrant's B."""
    here = eye(track, track.time[fix])
    latitude = abs(float(track.latitude[fix]))
    ends = np.clip(track.time[fix] + np.array([-6, 6]) * 3600, track.time[0], track.time[-1])
    steering = np.zeros(2)
    for sign, there in zip((-1, 1), (eye(track, each) for each in ends), strict=True):
        bearing = sphere.bearing(here, there) - _sense(track) * math.radians(20)
        speed = 0.55 * sign * sphere.RADIUS * sphere.arc(here, there) / (ends[1] - ends[0])
        steering += speed * np.array([np.sin(bearing), np.cos(bearing)])
    sustained = _to_one_minute(track)[fix]
    f = 2 * 7.292e-5 * math.sin(math.radians(latitude))
    wind = sustained * track.wind[fix]
    radii = 0.85 * np.nan_to_num(track.radii[fix])
    peak = max(wind - math.hypot(*steering), wind / 2)
    usual = 850 * math.exp(2.4043 + 0.0301 * min(latitude, 45)) * max(wind / KNOT, 35) ** 0.4873
    gales = radii[0][radii[0] > 0].mean() if radii[0].any() else usual
    radius = track.radius_of_max_wind[fix]
    if not radius > 0:
        v = max(wind, 18)
        momentum = 0.699 * math.exp((17.5 - v) * (0.00618 + 0.00105 * f * gales)) * gales * (17.5 + f * gales / 2)
        radius = min(max(np.roots([f / 2, v, -momentum]).max(), 15e3), 200e3)

    shapes: dict[int, float] = {}
    for quadrant, extents in enumerate(radii.T):
        if (far := extents > 1.2 * radius).any():
            speeds = _holland(extents[far], peak, radius, f, TRIED_SHAPES[:, None])
            found = np.hypot(*_blowing(track, extents[far], QUADRANTS[quadrant], speeds, *steering))
            misses = found - sustained * KNOT * np.array([34, 50, 64])[far]
            shapes[quadrant] = TRIED_SHAPES[np.linalg.norm(misses, axis=1).argmin()]
    misses = _holland(np.array(max(gales, 1.2 * radius)), peak, radius, f, TRIED_SHAPES) - min(17.5, 0.85 * peak)
    other = max(shapes.values(), default=1.0 if round(wind / KNOT) < 35 else TRIED_SHAPES[np.abs(misses).argmin()])
    return np.array([peak, radius, f, *steering, *(shapes.get(quadrant, other) for quadrant in range(4))])
