"""Where the great circles that lead back from a site cross the moving ring."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray
from sim.engine.globe.moving_plane import compass
from sim.models.globe.spectral.sea import Cyclone
from sim.theory.sphere import EARTH_RADIUS

BEARINGS = np.radians(np.arange(360) + 0.5)
ANTIPODE = math.pi * EARTH_RADIUS


@dataclass(frozen=True)
class Crossings:
    """The straight pieces of the outline, in time and distance, of where each ray is inside the ring.

    They run forwards in time on the site's side and backwards on the other. So a packet leaves the ring across a piece
    if it would reach the site sooner from the piece's first end than from its second.
    """

    ray: NDArray[np.intp]
    row: NDArray[np.intp]
    """The hour that a piece lies in."""
    time: FloatArray
    distance: FloatArray
    """Both shaped (2, piece)."""

    def within(self, reach: FloatArray) -> "Crossings":
        """Cut to between the site and this distance along each ray."""
        cut = np.clip(self.distance, 0, reach[self.ray])
        spans = np.diff(self.distance, axis=0)
        time = self.time + np.diff(self.time, axis=0) * (cut - self.distance) / np.where(spans == 0, np.inf, spans)
        kept = (self.distance.max(axis=0) > 0) & (self.distance.min(axis=0) < reach[self.ray])
        return Crossings(self.ray[kept], self.row[kept], time[:, kept], cut[:, kept])

    def __getitem__(self, chosen: NDArray[np.bool_] | slice) -> "Crossings":
        return Crossings(self.ray[chosen], self.row[chosen], self.time[:, chosen], self.distance[:, chosen])

    def on_ring(self, cyclone: Cyclone, site: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The angles on the storm's plane of each piece's middle, and of the waves that go from there to the site."""
        back = _backwards(site)[self.ray]
        arc = self.distance.mean(axis=0)[:, None] / EARTH_RADIUS
        point = site * np.cos(arc) + back * np.sin(arc)
        travel = site * np.sin(arc) - back * np.cos(arc)
        planes = cyclone.planes_between[self.row]
        aside, outward = (np.sum(travel * each, axis=1) for each in (np.cross(planes.centre, point), -planes.centre))
        around = np.angle(planes.flat(point))
        return around, around + np.arctan2(aside, outward)


def crossings(cyclone: Cyclone, site: FloatArray) -> Crossings:
    back = _backwards(site)
    eye = cyclone.planes.centre
    radius = cyclone.radius_at(cyclone.time) / EARTH_RADIUS
    nearest = (np.arctan2(back @ eye.T, eye @ site) + np.pi / 2) % (2 * np.pi) - np.pi / 2
    aside = (np.cross(site, back) @ eye.T) ** 2
    depth = np.sin(radius) ** 2 - aside
    half_chord = np.arcsin(np.sqrt(np.maximum(depth, 0) / np.maximum(1 - aside, 0.5)))
    # The angle jumps by a whole turn far behind the site, where no ray goes.
    ray, row = np.nonzero(((depth[:, :-1] > 0) | (depth[:, 1:] > 0)) & (np.abs(np.diff(nearest)) < np.pi))
    ends = row + np.array([[0], [1]])
    # A ray that the ring meets or leaves within an hour is tangent to it at that moment.
    first, last = depth[ray, ends]
    share = np.where(depth[ray, ends] > 0, ends - row, first / np.where(first == last, 1, first - last))
    time, middle = (each[0] + share * (each[1] - each[0]) for each in (cyclone.time[ends], nearest[ray, ends]))
    near, far = (EARTH_RADIUS * (middle + side * half_chord[ray, ends]) for side in (-1, 1))
    whole = Crossings(np.tile(ray, 2), np.tile(row, 2), np.hstack([time, time[::-1]]), np.hstack([near, far[::-1]]))
    return whole.within(np.full(BEARINGS.size, ANTIPODE))


def _backwards(site: FloatArray) -> FloatArray:
    return np.asarray((compass(site) * -1j * np.exp(1j * BEARINGS)[:, None]).real)
