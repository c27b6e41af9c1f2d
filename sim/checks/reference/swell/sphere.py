"""Great-circle geometry with unit vectors, computed independently of `sim.theory.sphere`.

A place is a unit vector from the centre of the Earth, and a direction is a unit tangent vector. Angles are in radians,
and bearings are clockwise from north.
"""

import math
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import BoolArray, FloatArray
from sim.readers.land import CELLS_PER_DEGREE, is_land, land_mask

RADIUS = 6_371_000.0  # m; the mean radius of the Earth
# The interval in m at which a ray is tested for land: about half a cell of the land mask.
COAST_STEP = 5e3
# The side of a block of the land mask, in degrees.
BLOCK_SIZE = 0.5
# The greatest distance in m from the centre of a block to any part of it: half of its diagonal at the equator.
BLOCK_RADIUS = 40e3


def place(latitude: ArrayLike, longitude: ArrayLike) -> FloatArray:
    """The unit vector for a latitude and a longitude in degrees, with x, y and z on the last axis."""
    north, east = np.broadcast_arrays(np.radians(latitude), np.radians(longitude))
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)


def arc(one: FloatArray, other: FloatArray) -> float:
    """The angle between two places, 2 arctan(|a − b| / |a + b|), which is accurate at any separation."""
    return 2 * math.atan2(math.dist(one, other), math.dist(one, -other))


def _compass(at: FloatArray) -> FloatArray:
    """The directions of north and east at a place, shaped (2, 3)."""
    x, y, z = at.tolist()
    cos_latitude = math.hypot(x, y)
    return np.array(
        [[-z * x / cos_latitude, -z * y / cos_latitude, cos_latitude], [-y / cos_latitude, x / cos_latitude, 0.0]]
    )


def bearing(at: FloatArray, towards: FloatArray) -> FloatArray:
    """The bearing at a place of each vector in ``towards``, which may hold directions or other places."""
    north, east = _compass(at) @ towards.T
    return np.asarray(np.arctan2(east, north))


def direction(at: FloatArray, bearings: ArrayLike) -> FloatArray:
    """The direction at a place for each bearing."""
    return np.asarray(np.stack([np.cos(bearings), np.sin(bearings)], axis=-1) @ _compass(at))


def along(start: FloatArray, heading: FloatArray, angle: ArrayLike) -> FloatArray:
    """The place at this angle along the great circle that leaves ``start`` in the direction ``heading``."""
    angles = np.asarray(angle)[..., None]
    return np.asarray(start * np.cos(angles) + heading * np.sin(angles))


def on_land(places: FloatArray) -> BoolArray:
    x, y, z = np.moveaxis(places, -1, 0)
    return is_land(np.degrees(np.arcsin(np.clip(z, -1, 1))), np.degrees(np.arctan2(y, x)))


def first_land(start: FloatArray, headings: FloatArray, max_distance: float) -> FloatArray:
    """The distance in m to the first land along each heading, or inf if there is none within ``max_distance``."""
    distance = COAST_STEP * np.arange(1, max_distance / COAST_STEP + 1)
    land = on_land(along(start, headings[:, None], distance / RADIUS))
    return np.where(land.any(axis=1), distance[land.argmax(axis=1)], np.inf)


@cache
def _land_blocks() -> FloatArray:
    """The centres of the blocks that contain any land."""
    side = round(BLOCK_SIZE * CELLS_PER_DEGREE)
    mask = land_mask()
    rows = np.asarray(mask.reshape(-1, side, mask.shape[1]).any(axis=1))
    north, east = np.nonzero(rows.reshape(len(rows), -1, side).any(axis=2))
    return place(BLOCK_SIZE * (north + 0.5) - 90, BLOCK_SIZE * (east + 0.5) - 180)


def is_open_sea(start: FloatArray, end: FloatArray, margin: float) -> bool:
    """Whether there is certainly no land within ``margin`` metres of the great-circle path between two places."""
    heading = direction(start, bearing(start, end))
    clearance = (margin + BLOCK_RADIUS) / RADIUS
    beside = _land_blocks()[np.abs(_land_blocks() @ np.cross(start, heading)) < clearance]
    ahead = (np.arctan2(beside @ heading, beside @ start) + 2 * clearance) % (2 * np.pi)
    return not np.any(ahead < arc(start, end) + 4 * clearance)
