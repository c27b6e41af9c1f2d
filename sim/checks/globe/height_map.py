"""The check of the map of wave height, at cells near the sites and between the storms and the sites."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sim.arrays import FloatArray
from sim.checks.globe.ring_sea import DEFAULT_RADIUS, StoredRingSea
from sim.checks.globe.sea_states import CALM_FRACTION, RAYS_NOTE
from sim.checks.reference.solution import SURFACE_TOLERANCE
from sim.checks.reference.swell import sphere
from sim.checks.reference.swell.discs import Disc
from sim.checks.reference.swell.rays import Fan
from sim.checks.surface import evenly_spaced_indices
from sim.parsing.units import HOUR
from sim.readers.land import is_land
from sim.results.findings import Check
from sim.results.result import Result
from sim.scenario.swell import Ocean

# These limit the cost.
MAX_SITE_CELLS = 3
MAX_STORM_CELLS = 3
MAX_DISCS_TESTED_FOR_LAND = 6
CYCLONE_SHADOW_INTERVALS = 16
ENERGY_QUANTILES = (0.1, 0.5, 0.9)  # A cell is compared when these fractions of its energy have passed.
DISC_SHADOW_ERROR = math.radians(0.5)  # The map casts shadows along bearings that are rounded by up to this angle.

# The map's errors for a spectral sea.
CYCLONE_SHADOW_ERROR = 0.015  # rad; empirical.
# The map reads the ring in blocks of three hours, so it is compared with what passes within this many hours.
TIME_WINDOW_HOURS = 4
# Relative, in variance; empirical. The map has half as many sources as the independent solution, reads them at the
# nearest point of the ring, and interpolates between circles.
CYCLONE_VARIANCE_ERROR = 0.1
# The map's coarser directions leak up to this fraction of the ring's Hs to places that receive almost none; empirical.
DIRECTIONAL_LEAKAGE = 0.07
CLOSE_UP_RADIUS = 75e3  # m. The nodes of the close-up within this distance span the grid cells around a point.
BOUNDS_NOTE = "the amount by which the map lies outside the bounds given by the storm's ring and close-up"


class _MapResolution(NamedTuple):
    """The resolution with which the model maps a disc. The check uses the same resolution."""

    rays_per_point: int
    rays_per_ring: int
    rings: int


STATIONARY_RESOLUTION = _MapResolution(rays_per_point=16, rays_per_ring=16, rings=400)
TRACK_RESOLUTION = _MapResolution(rays_per_point=8, rays_per_ring=1, rings=200)


def map_check(
    result: Result,
    ocean: Ocean,
    storms: Sequence[Sequence[Disc]],
    ring_seas: Sequence[StoredRingSea],
    sites: FloatArray,
) -> Check:
    """``map``: how far the stored variance lies outside its bounds, as a fraction of the height.

    For discs in open sea, both bounds equal the variance from the independent rays. Near land, the map's coarse
    shadow may hide any part of a disc, so that disc adds only to the upper bound. A spectral sea adds the bounds of
    `_RingBounds`. The tolerance is the accuracy required of the surface.
    """
    time = result.time
    latitude, longitude = np.meshgrid(result["latitude"], result["longitude"], indexing="ij")
    sea_cells = np.flatnonzero(~(is_land(latitude, longitude) & ocean.land))
    if not sea_cells.size:
        return Check.skipped("map", 0.0, "", SURFACE_TOLERANCE, "the map has no sea")
    points = sphere.place(latitude.flat[sea_cells], longitude.flat[sea_cells])
    discs = [disc for storm in storms for disc in storm]
    max_arcs = [_max_arc(disc, points) for disc in discs]
    heights = [disc.spectrum.height for disc in discs] + [ring_sea.height for ring_sea in ring_seas]
    calm_variance = (CALM_FRACTION * max(heights) / 4) ** 2
    misfits = []
    has_lower_bound = False
    for cell in _cells_to_compare(points, storms, ring_seas, sites):
        point = points[cell]
        by_disc = np.array(
            [_open_sea_variance(point, disc, arc, ocean, time) for disc, arc in zip(discs, max_arcs, strict=True)]
        )
        by_disc = by_disc.reshape(-1, time.size)
        upper = by_disc.sum(axis=0)
        lower = upper
        if ocean.land:
            strongest = np.argsort(-by_disc.sum(axis=1))[:MAX_DISCS_TESTED_FOR_LAND]
            unshadowed = [index for index in strongest if _is_unshadowed(discs[index], point)]
            lower = by_disc[unshadowed].sum(axis=0)
        ring_bounds = [_RingBounds(ring_sea, point, time) for ring_sea in ring_seas]
        estimate = upper + sum(each.estimate for each in ring_bounds)
        quantile_rows = np.searchsorted(np.cumsum(estimate), estimate.sum() * np.array(ENERGY_QUANTILES))
        rows = np.union1d(quantile_rows, lower.argmax())
        bounds = np.array([lower[rows], upper[rows]])
        for each in ring_bounds:
            bounds += np.transpose([each.at(row) for row in rows])
        line, column = np.unravel_index(sea_cells[cell], latitude.shape)
        stored = (np.asarray(result.dataset("height")[rows, line, column], dtype=float) / 4) ** 2
        excess = np.abs(stored - np.clip(stored, bounds[0], bounds[1])).max()
        misfits.append(excess / (2 * max(estimate.max(), calm_variance)))
        has_lower_bound |= bool(bounds[0].any() or not ocean.land)
    check = Check.misfit("map", np.max(misfits), SURFACE_TOLERANCE, note=BOUNDS_NOTE if ring_seas else RAYS_NOTE)
    if has_lower_bound or check.status == "fail":
        return check
    reason = "every path to the sites passes near land, where the map's shadows are coarse"
    return Check.skipped("map", 0.0, "", SURFACE_TOLERANCE, reason)


def _cells_to_compare(
    points: FloatArray, storms: Sequence[Sequence[Disc]], ring_seas: Sequence[StoredRingSea], sites: FloatArray
) -> set[int]:
    """Indices into ``points``, which are unit vectors: the cells nearest to a few sites, and cells on the way there."""
    centres = [max(discs, key=lambda disc: disc.spectrum.height).centre for discs in storms]
    centres += [ring_sea.eye_at((ring_sea.storm.start + ring_sea.storm.end) / 2) for ring_sea in ring_seas]
    some_sites = sites[evenly_spaced_indices(len(sites), MAX_SITE_CELLS)]
    # A point a quarter of the way from a storm to the first site is more likely than a site to be far from the coast.
    quarter_points = 3 * np.array(centres)[evenly_spaced_indices(len(centres), MAX_STORM_CELLS)] + sites[0]
    return {int(np.argmax(points @ target)) for target in (*some_sites, *quarter_points)}


def _max_arc(disc: Disc, points: FloatArray) -> float:
    """The angle in rad from the centre of the disc to the farthest point, or to its rim if that is farther."""
    farthest = points[np.argmin(points @ disc.centre)]
    return max(sphere.arc(disc.centre, farthest), disc.radius / sphere.RADIUS)


def _open_sea_variance(point: FloatArray, disc: Disc, max_arc: float, ocean: Ocean, time: FloatArray) -> FloatArray:
    """The variance at a point without land, in m² at each time.

    It is the point's share of the disc's energy, times the time history interpolated between two rings around the disc.
    """
    resolution = TRACK_RESOLUTION if disc.is_leg else STATIONARY_RESOLUTION
    fan = Fan.traced(point, disc, ocean, resolution.rays_per_point)
    spacing = max_arc / (resolution.rings - 1)
    history = np.zeros(time.size)
    inner_ring, fraction = divmod(min(fan.distance / sphere.RADIUS / spacing, resolution.rings - 1 - 1e-9), 1)
    north = sphere.direction(disc.centre, 0.0)
    for ring, weight in ((inner_ring, 1 - fraction), (inner_ring + 1, fraction)):
        ring_fan = Fan.traced(sphere.along(disc.centre, north, ring * spacing), disc, ocean, resolution.rays_per_ring)
        departed, arrived = ring_fan.passing(time)
        history += weight * np.average(arrived - departed, axis=0, weights=ring_fan.width)
    return np.asarray(fan.share.sum() * history)


def _is_unshadowed(disc: Disc, point: FloatArray) -> bool:
    """Whether land is so far from all paths between the disc and the point that the map can show no shadow."""
    arc = sphere.arc(disc.centre, point)
    # Beyond a quarter of the globe, the great circles from the rim spread wider than the disc itself.
    widening = 1 / max(math.sin(max(arc, math.pi / 2)), 1e-9)
    margin = widening * disc.radius + DISC_SHADOW_ERROR * sphere.RADIUS * min(arc, 1)
    return sphere.is_open_sea(disc.centre, point, margin)


class _RingBounds:
    """The lower and upper bounds on a spectral sea's variance, in m², at one cell of the map.

    They are the extremes of the flux from the ring within a few hours, widened by the map's errors. Inside the ring,
    the extremes of the stored close-up are added.
    """

    def __init__(self, ring_sea: StoredRingSea, point: FloatArray, time: FloatArray) -> None:
        self._ring_sea = ring_sea
        self._point = point
        self._time = time
        ring = ring_sea.ring
        flux = ring.contributions_to(point)
        arrival = flux.time[:, None, None, None] + flux.distance[..., None, None] * ring.fine_slowness
        arrival_hour = np.rint((arrival - ring.time[0]) / HOUR).astype(int).ravel() + 2 * TIME_WINDOW_HOURS
        stored_hour = np.rint((time - ring.time[0]) / HOUR).astype(int)
        window_hours = stored_hour[:, None] + np.arange(TIME_WINDOW_HOURS, 3 * TIME_WINDOW_HOURS + 1)

        def variance_in_windows(included: FloatArray) -> FloatArray:
            """The three-hour mean variance from the included departure times, shaped (time, hour of the window)."""
            parts = (flux.energy * included[:, None, None])[:, :, None] / len(ring.fine_slowness) / HOUR
            hourly = np.bincount(arrival_hour, np.broadcast_to(parts, arrival.shape).ravel())
            smoothed = np.convolve(hourly, np.r_[np.ones(3) / 3, 0])
            return np.asarray(smoothed.take(window_hours + 1, mode="clip"))

        open_sea = variance_in_windows(np.ones(flux.time.size))
        unshadowed = variance_in_windows(self._is_unshadowed(flux.time))
        self.estimate: FloatArray = open_sea[:, TIME_WINDOW_HOURS]
        # A wider ring has its points farther apart, which matters where coasts make its sea patchy.
        error = CYCLONE_VARIANCE_ERROR * (ring.full_radius / DEFAULT_RADIUS if ring_sea.has_land else 1)
        absolute_error = error * open_sea.max() / 4 + (DIRECTIONAL_LEAKAGE * ring_sea.height / 4) ** 2
        self._upper = (1 + error) * open_sea.max(axis=1) + absolute_error
        self._lower = np.maximum((1 - error) * unshadowed.min(axis=1) - absolute_error, 0)

    def _is_unshadowed(self, time: FloatArray) -> FloatArray:
        """For each departure time, 1 if the map's shadow certainly misses the cell, and otherwise 0."""
        ring = self._ring_sea.ring
        unshadowed = np.ones(time.size)
        if not self._ring_sea.has_land:
            return unshadowed
        half_window = TIME_WINDOW_HOURS * HOUR / 2
        for rows in np.array_split(np.arange(time.size), min(CYCLONE_SHADOW_INTERVALS, time.size)):
            interval = np.linspace(time[rows[0]] - half_window, time[rows[-1]] + half_window, 9)
            eyes = ring.centre(interval)
            middle = eyes[interval.size // 2]
            arc = sphere.arc(middle, self._point)
            eye_movement = max(sphere.arc(middle, eye) for eye in eyes)
            # The path starts on the ring, or at the eye if the ring passes over the cell.
            is_outside_ring = ring.gap(self._point, interval).min() > 0
            start_arc = float(ring.radius(interval[-1])) / sphere.RADIUS if is_outside_ring else 0.0
            towards_cell = sphere.direction(middle, sphere.bearing(middle, self._point))
            start = sphere.along(middle, towards_cell, start_arc)
            margin = sphere.RADIUS * (eye_movement + CYCLONE_SHADOW_ERROR * min(arc, 1))
            if disc_radius := self._ring_sea.storm.storm.radius:
                # A steady wind casts its shadows from all of its disc.
                start = middle
                margin += disc_radius
            unshadowed[rows] = arc < np.pi / 2 and sphere.is_open_sea(start, self._point, margin)
        return unshadowed

    def at(self, row: int) -> tuple[float, float]:
        """The lower and the upper bound at a stored time."""
        ring = self._ring_sea.ring
        window = self._time[row] + HOUR * np.arange(-TIME_WINDOW_HOURS, TIME_WINDOW_HOURS + 1)
        lower = float(self._lower[row])
        upper = float(self._upper[row])
        distances_outside = ring.gap(self._point, window)
        is_near_antipode = np.min(ring.eye @ self._point) < -0.99  # The rays converge there.
        if is_near_antipode:
            return 0.0, np.inf
        if distances_outside.min() > 0 or window[-1] < ring.time[0]:
            return lower, upper
        variance, _ = self._ring_sea.close_up_near(self._point, row, CLOSE_UP_RADIUS)
        if distances_outside.max() > -CLOSE_UP_RADIUS or np.isnan(variance).any():
            return lower, np.inf
        return lower + float(variance.min()), upper + float(variance.max())
