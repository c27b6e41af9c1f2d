"""The wind around the centre of a storm: a cyclone's vortex, or a steady wind over a disc.

Offsets in m and winds in m/s are complex, east + i north. A track's times are POSIX seconds.
"""

import math
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from sim.arrays import BoolArray, ComplexArray, FloatArray
from sim.engine.globe.moving_plane import Planes, unit_vector
from sim.models.globe.spectral.grids import SquareGrid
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

# The gales of a wide mid-latitude low decay more slowly than any vortex with a tropical cyclone's core can.
# These four choices were made on one North Atlantic gale.
MIN_WIDE_GALE_RADIUS = 400e3  # m; the mean radius of the gales
MIN_WIDE_QUADRANTS = 3  # quadrants in which even the smallest B decays too fast
WIDE_LOW_HOLLAND_B = 1.5  # the radius of maximum wind is fitted to the wind radii with this B
WIDE_LOW_REACH = 1320e3  # m
MAX_CYCLONE_GALE_RADIUS = 600e3  # m; wider gales reach the smallest ring, however well a vortex fits them
WIDE_LOW_RADII = np.geomspace(50e3, 1200e3, 200)  # m; the candidates for its radius of maximum wind
MIN_WIDE_TIME_FRACTION = 0.25  # a storm that is a wide low for less of its life keeps the cheaper ring of a cyclone
# A grid is too coarse for a vortex if its cells get less than this fraction of the maximum wind. At 0.63 the highest
# Hs is 10% too low.
MIN_RESOLVED_WIND = 0.6
# A fine polar grid round the eye on which to find the true maximum wind.
POLAR_GRID = np.outer(np.geomspace(2e3, 300e3, 50), np.exp(2j * np.pi * np.arange(12) / 12)).ravel().astype(complex)
DISC_MARGIN = 120e3  # m; the ring lies at least this far outside a disc, so that it is interpolated from calm cells
MIN_DISC_CELLS = 2.5  # a grid is too coarse for a disc whose radius is fewer cells than this


class StormWind(Protocol):
    def eye_at(self, time: FloatArray) -> FloatArray:
        """The unit vector of the storm's centre."""

    def at(self, time: float, offset: ComplexArray, cell_size: float = 0.0) -> ComplexArray:
        """The 10-minute mean wind at a height of 10 m, at these offsets or in cells of this size around them."""

    def reach(self, start: float, end: float) -> float:
        """The distance in m from the centre within which the sea must be grown, or 0 if the smallest ring will do."""

    def is_compact(self, time: float, grid: SquareGrid) -> bool:
        """Whether the grid is too coarse for the wind near the centre."""

    def is_wide_low(self, time: FloatArray) -> BoolArray:
        """Whether the wind is only a rough guess, because a vortex stands for a wide mid-latitude low."""


@dataclass(frozen=True)
class DiscWind:
    centre: FloatArray
    radius: float
    velocity: complex

    def eye_at(self, time: FloatArray) -> FloatArray:
        return np.asarray(np.broadcast_to(self.centre, (*np.shape(time), 3)))

    def at(self, time: float, offset: ComplexArray, cell_size: float = 0.0) -> ComplexArray:
        depth_inside = self.radius - np.abs(offset)
        share = np.clip(depth_inside / cell_size + 0.5, 0, 1) if cell_size else depth_inside >= -1e-9 * self.radius
        # A cell on the rim gets its share of the wind stress, which is about proportional to the speed squared.
        return np.asarray(self.velocity * np.sqrt(share, dtype=float))

    def reach(self, start: float, end: float) -> float:
        return self.radius + DISC_MARGIN

    def is_compact(self, time: float, grid: SquareGrid) -> bool:
        return self.radius < MIN_DISC_CELLS * grid.cell_size

    def is_wide_low(self, time: FloatArray) -> BoolArray:
        return np.zeros(time.shape, bool)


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

        is_too_narrow = (self._holland_b == HOLLAND_B_VALUES[0]) & (radii[:, 0] > 0)
        misfits = (is_too_narrow.sum(axis=1) >= MIN_WIDE_QUADRANTS) & (mean_gale_radius > MIN_WIDE_GALE_RADIUS)
        self._is_wide = misfits | (mean_gale_radius > MAX_CYCLONE_GALE_RADIUS)
        for fix in np.flatnonzero(misfits & ~(track.radius_of_max_wind > 0)).tolist():
            self._max_wind_radius[fix] = self._fit_max_wind_radius(fix, radii[fix], speeds[fix])
            self._holland_b[fix] = self._fit_holland_b(fix, radii[fix], speeds[fix], gale_radius[fix], wind[fix])

    def reach(self, start: float, end: float) -> float:
        time_fraction = self.is_wide_low(np.arange(start, end, HOUR)).mean()
        return WIDE_LOW_REACH if time_fraction >= MIN_WIDE_TIME_FRACTION else 0.0

    def is_compact(self, time: float, grid: SquareGrid) -> bool:
        resolved = np.abs(self.at(time, grid.offsets[np.abs(grid.offsets) <= np.abs(POLAR_GRID).max()])).max()
        return bool(resolved < MIN_RESOLVED_WIND * np.abs(self.at(time, POLAR_GRID)).max())

    def is_wide_low(self, time: FloatArray) -> BoolArray:
        return np.asarray(np.interp(time, self._time, self._is_wide) >= 0.5)

    def eye_at(self, time: FloatArray) -> FloatArray:
        """The eye's unit vector. It follows great circles between fixes, and is stationary before and after them."""
        whole, fraction = np.divmod(np.interp(time, self._time, np.arange(self._time.size)), 1)
        fix = whole.astype(int)
        next_fix = np.minimum(fix + 1, self._time.size - 1)
        plane = Planes.north_up(self._positions[fix])
        return plane.place(fraction * plane.offset(self._positions[next_fix]))

    def at(self, time: float, offset: ComplexArray, cell_size: float = 0.0) -> ComplexArray:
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

    def _speed_errors(
        self, fix: int, radii: FloatArray, speeds: FloatArray, max_wind_radius: FloatArray, holland_b: FloatArray
    ) -> FloatArray:
        """The modelled wind at the wind ``radii`` minus their ``speeds``, shaped (candidate, threshold, quadrant)."""
        vortex = holland_wind(radii, self._vortex_peak[fix], max_wind_radius, holland_b, self._coriolis[fix])
        offsets = radii * 1j * np.exp(-1j * QUADRANT_BEARINGS)
        return np.asarray(np.abs(self._total_wind(offsets, vortex, self._steering[fix])) - speeds[:, None])

    def _fit_max_wind_radius(self, fix: int, radii: FloatArray, speeds: FloatArray) -> float:
        """The radius of maximum wind of a wide low, by least squares. It lies inside the mean radius of the gales."""
        candidates = WIDE_LOW_RADII[radii[0][radii[0] > 0].mean() > MIN_FITTED_RADIUS * WIDE_LOW_RADII]
        errors = self._speed_errors(fix, radii, speeds, candidates[:, None, None], np.array(WIDE_LOW_HOLLAND_B))
        return float(candidates[np.sum((radii > 0) * errors**2, axis=(1, 2)).argmin()])

    def _fit_holland_b(
        self, fix: int, radii: FloatArray, speeds: FloatArray, gale_radius: float, max_wind: float
    ) -> FloatArray:
        """Holland's B in each quadrant, by least squares on the wind ``speeds`` at their ``radii``."""
        peak = self._vortex_peak[fix]
        max_wind_radius = self._max_wind_radius[fix]
        f = self._coriolis[fix]
        usable = radii > MIN_FITTED_RADIUS * max_wind_radius
        if usable.any():
            errors = self._speed_errors(fix, radii, speeds, max_wind_radius, HOLLAND_B_VALUES[:, None, None])
            best = HOLLAND_B_VALUES[np.sum(usable * errors**2, axis=1).argmin(axis=0)]
            # A quadrant without a usable radius gets the largest B, with which the wind decays fastest.
            has_radius = usable.any(axis=0)
            return np.asarray(np.where(has_radius, best, best[has_radius].max()))
        if round(max_wind / KNOT) < MIN_GALE_KNOTS:
            return np.ones(QUADRANT_BEARINGS.size)
        radius = np.asarray(max(gale_radius, MIN_FITTED_RADIUS * max_wind_radius))
        modelled = holland_wind(radius, peak, max_wind_radius, HOLLAND_B_VALUES, f)
        target = min(GALE, MAX_GALE_FRACTION * peak)
        return np.full(QUADRANT_BEARINGS.size, HOLLAND_B_VALUES[np.abs(modelled - target).argmin()])
