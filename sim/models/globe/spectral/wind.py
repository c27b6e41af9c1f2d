"""The wind field of a cyclone. Offsets and winds are complex, east + i north, and times are POSIX seconds."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim.arrays import ComplexArray, FloatArray
from sim.engine.globe.moving_plane import Planes, unit_vector
from sim.parsing.units import HOUR
from sim.readers.tracks.fixes import KNOT, QUADRANTS, WIND_THRESHOLDS
from sim.readers.tracks.track import Track
from sim.theory.cyclone_sea import TEN_MINUTE_WIND_RATIO, one_minute_wind
from sim.theory.cyclone_wind import GALE, MEAN_EXTENT, coriolis, eye_radius, holland_wind, typical_gale_radius

TRANSLATION_AVERAGING_TIME = 12 * HOUR  # s; the eye's velocity is averaged over this time
STEERING_RATIO = 0.55  # the steering wind's speed divided by the eye's speed; Lin and Chavas (2012)
STEERING_ANGLE = math.radians(20)  # cyclonically from the eye's heading; Lin and Chavas (2012)
STEERING_RADIUS = 600e3  # m; the steering wind decays as exp(−(r / this)²), which is a modelling choice
INFLOW_ANGLE = math.radians(22.6)  # the angle by which the surface wind turns towards the eye; Zhang and Uhlhorn (2012)
HOLLAND_B_VALUES = np.linspace(0.5, 2.5, 201)  # the candidates for the shape parameter B of Holland (1980)
MIN_FITTED_RADIUS = 1.2  # in radii of maximum wind; a smaller wind radius says little about B
MIN_GALE_KNOTS = 35  # a weaker storm without wind radii gets B = 1
MAX_GALE_FRACTION = 0.85  # without wind radii, the wind at the gale radius is at most this fraction of the peak
QUADRANT_BEARINGS = np.radians(list(QUADRANTS.values()))


class TrackWind:
    """A Holland vortex plus a steering wind. The parameters are set at each fix, and interpolated linearly in time."""

    def __init__(self, track: Track) -> None:
        self._time = track.time
        self._positions = unit_vector(track.latitude, track.longitude)
        wind = track.one_minute_wind
        self._coriolis = coriolis(track.latitude)
        # +1 is anticlockwise. A storm that crosses the equator keeps its sense of rotation.
        self._rotation = 1 if track.latitude[np.argmax(wind)] >= 0 else -1
        self._steering = STEERING_RATIO * self._eye_velocity() * np.exp(1j * self._rotation * STEERING_ANGLE)
        self._vortex_peak = np.maximum(wind - np.abs(self._steering), wind / 2)

        # The wind radii are shaped (fix, threshold, quadrant), and the first threshold is gale force.
        radii = MEAN_EXTENT * np.nan_to_num(track.radii)
        quadrants = np.count_nonzero(radii[:, 0], axis=1)
        mean_gale_radius = radii[:, 0].sum(axis=1) / np.maximum(quadrants, 1)
        gale_radius = np.where(quadrants, mean_gale_radius, typical_gale_radius(wind / KNOT, track.latitude))
        estimated_radius = eye_radius(wind, gale_radius, self._coriolis)
        self._max_wind_radius = np.where(track.radius_of_max_wind > 0, track.radius_of_max_wind, estimated_radius)
        speeds = one_minute_wind(KNOT * np.array(WIND_THRESHOLDS), track.averaging_period[:, None])
        self._holland_b = np.array(
            [self._fit_holland_b(fix, radii[fix], speeds[fix], gale_radius[fix], wind[fix]) for fix in range(wind.size)]
        )

    def eye_at(self, time: FloatArray) -> FloatArray:
        """The eye's unit vector. It follows great circles between fixes, and is stationary before and after them."""
        whole, fraction = np.divmod(np.interp(time, self._time, np.arange(self._time.size)), 1)
        fix = whole.astype(int)
        next_fix = np.minimum(fix + 1, self._time.size - 1)
        plane = Planes.north_up(self._positions[fix])
        return plane.place(fraction * plane.offset(self._positions[next_fix]))

    def at(self, time: float, offset: ComplexArray) -> ComplexArray:
        """The 10-minute mean wind at a height of 10 m, in m/s, at these offsets in m from the eye."""

        def interpolated(at_fixes: NDArray[Any]) -> NDArray[Any]:
            return np.asarray(np.interp(time, self._time, at_fixes))

        by_quadrant = [interpolated(quadrant) for quadrant in self._holland_b.T]
        holland_b = np.interp(np.pi / 2 - np.angle(offset), QUADRANT_BEARINGS, by_quadrant, period=2 * np.pi)
        peak = interpolated(self._vortex_peak)
        max_wind_radius = interpolated(self._max_wind_radius)
        speed = holland_wind(np.abs(offset), peak, max_wind_radius, holland_b, interpolated(self._coriolis))
        return TEN_MINUTE_WIND_RATIO * self._total_wind(offset, speed, interpolated(self._steering))

    def _total_wind(self, offset: ComplexArray, vortex_speed: FloatArray, steering: ComplexArray) -> ComplexArray:
        vortex = vortex_speed * np.exp(1j * (np.angle(offset) + self._rotation * (np.pi / 2 + INFLOW_ANGLE)))
        return np.asarray(vortex + steering * np.exp(-((np.abs(offset) / STEERING_RADIUS) ** 2)))

    def _eye_velocity(self) -> ComplexArray:
        """The velocity at each fix in m/s, by a central difference."""
        before = np.maximum(self._time - TRANSLATION_AVERAGING_TIME / 2, self._time[0])
        after = np.minimum(self._time + TRANSLATION_AVERAGING_TIME / 2, self._time[-1])
        plane = Planes.north_up(self._positions)
        return np.asarray((plane.offset(self.eye_at(after)) - plane.offset(self.eye_at(before))) / (after - before))

    def _fit_holland_b(
        self, fix: int, radii: FloatArray, speeds: FloatArray, gale_radius: float, max_wind: float
    ) -> FloatArray:
        """Holland's B in each quadrant, by least squares on the wind ``speeds`` at their ``radii``."""
        peak = self._vortex_peak[fix]
        max_wind_radius = self._max_wind_radius[fix]
        f = self._coriolis[fix]
        usable = radii > MIN_FITTED_RADIUS * max_wind_radius
        if usable.any():
            vortex = holland_wind(radii, peak, max_wind_radius, HOLLAND_B_VALUES[:, None, None], f)
            offsets = radii * 1j * np.exp(-1j * QUADRANT_BEARINGS)
            modelled = np.abs(self._total_wind(offsets, vortex, self._steering[fix]))
            squared_error = np.sum(usable * (modelled - speeds[:, None]) ** 2, axis=1)
            best = HOLLAND_B_VALUES[squared_error.argmin(axis=0)]
            # A quadrant without a usable radius gets the largest B, with which the wind decays fastest.
            has_radius = usable.any(axis=0)
            return np.asarray(np.where(has_radius, best, best[has_radius].max()))
        if round(max_wind / KNOT) < MIN_GALE_KNOTS:
            return np.ones(QUADRANT_BEARINGS.size)
        radius = np.asarray(max(gale_radius, MIN_FITTED_RADIUS * max_wind_radius))
        modelled = holland_wind(radius, peak, max_wind_radius, HOLLAND_B_VALUES, f)
        target = min(GALE, MAX_GALE_FRACTION * peak)
        return np.full(QUADRANT_BEARINGS.size, HOLLAND_B_VALUES[np.abs(modelled - target).argmin()])
