"""The times and distances at which the rays that are traced back from a site cross a storm's moving ring."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray
from sim.engine.globe.moving_plane import compass
from sim.models.globe.spectral.ring_sea import RingSea
from sim.theory.sphere import EARTH_RADIUS

RAY_BEARINGS = np.radians(np.arange(360) + 0.5)  # one ray for each degree around the site
ANTIPODE_DISTANCE = math.pi * EARTH_RADIUS  # m


@dataclass(frozen=True)
class Crossings:
    """For each ray, the outline of the area of the (time, distance) plane in which the ray is inside the ring.

    The outline consists of straight segments, of at most one hour each. They run forwards in time on the side that is
    nearer to the site, and backwards on the far side. So a wave packet leaves the ring across a segment if it would
    reach the site sooner from the segment's first end than from its second.
    """

    ray: NDArray[np.intp]
    """The index of each segment's ray."""
    row: NDArray[np.intp]
    """The index of the storm's hour in which each segment lies."""
    time: FloatArray
    """The times of both ends in s, shaped (2, segment)."""
    distance: FloatArray
    """The distances of both ends from the site in m, shaped (2, segment)."""

    def clipped(self, max_distance: FloatArray) -> "Crossings":
        """The parts of the segments that lie between the site and this distance along each ray."""
        limit = max_distance[self.ray]
        distance = np.clip(self.distance, 0, limit)
        lengths = np.diff(self.distance, axis=0)
        durations = np.diff(self.time, axis=0)
        time = self.time + durations * (distance - self.distance) / np.where(lengths == 0, np.inf, lengths)
        kept = (self.distance.max(axis=0) > 0) & (self.distance.min(axis=0) < limit)
        return Crossings(self.ray[kept], self.row[kept], time[:, kept], distance[:, kept])

    def __getitem__(self, index: NDArray[np.bool_] | slice) -> "Crossings":
        return Crossings(self.ray[index], self.row[index], self.time[:, index], self.distance[:, index])

    def angles_on_ring(self, ring_sea: RingSea, site: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The angular position of each segment's midpoint on the ring, and the direction of the waves there.

        Both are in radians, anticlockwise from the x axis of the storm's grid. ``site`` is a unit vector.
        """
        direction = _ray_directions(site)[self.ray]
        arc = self.distance.mean(axis=0)[:, None] / EARTH_RADIUS
        point = site * np.cos(arc) + direction * np.sin(arc)
        towards_site = site * np.sin(arc) - direction * np.cos(arc)
        planes = ring_sea.half_hour_planes[self.row]
        tangential = np.sum(towards_site * np.cross(planes.centre, point), axis=1)
        outward = np.sum(towards_site * -planes.centre, axis=1)
        position = np.angle(planes.flat(point))
        return position, position + np.arctan2(tangential, outward)


def crossings(ring_sea: RingSea, site: FloatArray) -> Crossings:
    """The crossings of all the rays from the site, which is a unit vector, as far as its antipode."""
    direction = _ray_directions(site)
    eye = ring_sea.planes.centre
    radius = ring_sea.radius_at(ring_sea.time) / EARTH_RADIUS
    # These arrays are shaped (ray, hour), and their arcs are in radians.
    closest_approach = (np.arctan2(direction @ eye.T, eye @ site) + np.pi / 2) % (2 * np.pi) - np.pi / 2
    sin2_cross_track = (np.cross(site, direction) @ eye.T) ** 2
    overlap = np.sin(radius) ** 2 - sin2_cross_track  # positive if the ray passes through the ring
    half_chord = np.arcsin(np.sqrt(np.maximum(overlap, 0) / np.maximum(1 - sin2_cross_track, 0.5)))
    crosses = (overlap[:, :-1] > 0) | (overlap[:, 1:] > 0)
    # The arc jumps by a whole turn far behind the site, where no ray goes.
    is_continuous = np.abs(np.diff(closest_approach)) < np.pi
    ray, row = np.nonzero(crosses & is_continuous)
    ends = row + np.array([[0], [1]])
    # If the ring meets or leaves a ray during an hour, the segment ends at the time when they are tangent.
    before, after = overlap[ray, ends]
    tangent_fraction = before / np.where(before == after, 1, before - after)
    fraction = np.where(overlap[ray, ends] > 0, ends - row, tangent_fraction)

    def at_segment_ends(hourly: FloatArray) -> FloatArray:
        return np.asarray(hourly[0] + fraction * (hourly[1] - hourly[0]))

    time = at_segment_ends(ring_sea.time[ends])
    chord_centre = at_segment_ends(closest_approach[ray, ends])
    near = EARTH_RADIUS * (chord_centre - half_chord[ray, ends])
    far = EARTH_RADIUS * (chord_centre + half_chord[ray, ends])
    outline = Crossings(np.tile(ray, 2), np.tile(row, 2), np.hstack([time, time[::-1]]), np.hstack([near, far[::-1]]))
    return outline.clipped(np.full(RAY_BEARINGS.size, ANTIPODE_DISTANCE))


def _ray_directions(site: FloatArray) -> FloatArray:
    """The unit vector along which each ray leaves the site, shaped (ray, 3)."""
    return np.asarray((compass(site) * -1j * np.exp(1j * RAY_BEARINGS)[:, None]).real)
