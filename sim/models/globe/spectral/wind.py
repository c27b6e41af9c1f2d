"""The wind around a track's eye. Places and winds are east + i north, and times are POSIX seconds."""

import math

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.engine.globe.moving_plane import Planes, unit_vector
from sim.parsing.units import HOUR
from sim.readers.tracks.fixes import KNOT, QUADRANTS, THRESHOLDS
from sim.readers.tracks.track import Track
from sim.theory.cyclone_sea import TEN_MINUTE_WIND_RATIO, one_minute_wind
from sim.theory.cyclone_wind import GALE, MEAN_EXTENT, coriolis, eye_radius, holland_wind, usual_gale_radius

MOTION_SPAN = 12 * HOUR
# The wind that the vortex rides in is this share of its motion, turned cyclonically (Lin and Chavas 2012).
STEERING_SHARE = 0.55
STEERING_TURN = math.radians(20)
STEERING_REACH = 600e3
# Zhang and Uhlhorn (2012).
INFLOW = math.radians(22.6)
SHAPES = np.linspace(0.5, 2.5, 201)
# A radius within this many radii of maximum wind says little of the profile's shape.
NEAREST_FITTED = 1.2
BEARINGS = np.radians(list(QUADRANTS.values()))


class TrackWind:
    """A Holland vortex in a steering wind. Its parameters are set at each fix, and are linear in time between."""

    def __init__(self, track: Track) -> None:
        self._time = track.time
        self._fixes = unit_vector(track.latitude, track.longitude)
        wind = track.one_minute_wind
        self._f = coriolis(track.latitude)
        # A storm that strays over the equator goes on turning the same way.
        self._sense = 1 if track.latitude[np.argmax(wind)] >= 0 else -1
        self._steering = STEERING_SHARE * self._motion() * np.exp(1j * self._sense * STEERING_TURN)
        self._peak = np.maximum(wind - np.abs(self._steering), wind / 2)

        radii = MEAN_EXTENT * np.nan_to_num(track.radii)
        quadrants = np.count_nonzero(radii[:, 0], axis=1)
        usual = usual_gale_radius(wind / KNOT, track.latitude)
        gales = np.where(quadrants, radii[:, 0].sum(axis=1) / np.maximum(quadrants, 1), usual)
        self._eye = np.where(track.radius_of_max_wind > 0, track.radius_of_max_wind, eye_radius(wind, gales, self._f))
        speeds = one_minute_wind(KNOT * np.array(THRESHOLDS), track.averaging_period[:, None])
        self._shapes = np.array(
            [self._fitted(fix, radii[fix], speeds[fix], gales[fix], wind[fix]) for fix in range(wind.size)]
        )

    def eye_at(self, time: FloatArray) -> FloatArray:
        """As unit vectors, on great circles between the fixes. It stands still beyond them."""
        fix, share = np.divmod(np.interp(time, self._time, np.arange(self._time.size)), 1)
        here, there = (self._fixes[np.minimum(fix.astype(int) + each, self._time.size - 1)] for each in (0, 1))
        plane = Planes.north_up(here)
        return plane.place(share * plane.offset(there))

    def at(self, time: float, offset: ComplexArray) -> ComplexArray:
        """The 10-minute mean at 10 m, at these places from the eye."""
        peak, eye, f, steering, *shapes = (
            np.asarray(np.interp(time, self._time, each))
            for each in (self._peak, self._eye, self._f, self._steering, *self._shapes.T)
        )
        shape = np.interp(np.pi / 2 - np.angle(offset), BEARINGS, shapes, period=2 * np.pi)
        speed = holland_wind(np.abs(offset), peak, eye, shape, f)
        return TEN_MINUTE_WIND_RATIO * self._combined(offset, speed, steering)

    def _combined(self, offset: ComplexArray, speed: FloatArray, steering: ComplexArray) -> ComplexArray:
        vortex = speed * np.exp(1j * (np.angle(offset) + self._sense * (np.pi / 2 + INFLOW)))
        return np.asarray(vortex + steering * np.exp(-((np.abs(offset) / STEERING_REACH) ** 2)))

    def _motion(self) -> ComplexArray:
        before, after = (np.clip(self._time + side * MOTION_SPAN / 2, *self._time[[0, -1]]) for side in (-1, 1))
        plane = Planes.north_up(self._fixes)
        return np.asarray((plane.offset(self.eye_at(after)) - plane.offset(self.eye_at(before))) / (after - before))

    def _fitted(self, fix: int, radii: FloatArray, speeds: FloatArray, gales: float, wind: float) -> FloatArray:
        """Holland's B in each quadrant, by least squares on the wind at its radii."""
        peak = self._peak[fix]
        eye = self._eye[fix]
        f = self._f[fix]
        if (used := radii > NEAREST_FITTED * eye).any():
            vortex = holland_wind(radii, peak, eye, SHAPES[:, None, None], f)
            found = np.abs(self._combined(radii * 1j * np.exp(-1j * BEARINGS), vortex, self._steering[fix]))
            best = SHAPES[np.sum(used * (found - speeds[:, None]) ** 2, axis=1).argmin(axis=0)]
            # A quadrant with no such wind takes the steepest fall.
            return np.asarray(np.where(used.any(axis=0), best, best[used.any(axis=0)].max()))
        if round(wind / KNOT) < 35:
            return np.ones(BEARINGS.size)
        found = holland_wind(np.asarray(max(gales, NEAREST_FITTED * eye)), peak, eye, SHAPES, f)
        return np.full(BEARINGS.size, SHAPES[np.abs(found - min(GALE, 0.85 * peak)).argmin()])
