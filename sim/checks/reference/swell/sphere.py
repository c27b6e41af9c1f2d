"""Great circles by unit vectors, apart from `sim.theory.sphere`. Angles and bearings are in radians."""

import math
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import BoolArray, FloatArray
from sim.readers.land import CELLS_A_DEGREE, is_land, land_mask

RADIUS = 6_371_000.0
# Land is looked for at these intervals, about half a cell of the mask.
COAST_STEP = 5e3
# The side of a block of the mask, in degrees, and the farthest in metres that a part of it is from its middle.
BLOCK = 0.5
BLOCK_REACH = 40e3


def place(latitude: ArrayLike, longitude: ArrayLike) -> FloatArray:
    """From degrees, with x, y and z on the last axis."""
    north, east = np.broadcast_arrays(np.radians(latitude), np.radians(longitude))
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)


def arc(one: FloatArray, other: FloatArray) -> float:
    return 2 * math.atan2(math.dist(one, other), math.dist(one, -other))


def _compass(at: FloatArray) -> FloatArray:
    """North and east."""
    x, y, z = at.tolist()
    level = math.hypot(x, y)
    return np.array([[-z * x / level, -z * y / level, level], [-y / level, x / level, 0.0]])


def bearing(at: FloatArray, towards: FloatArray) -> FloatArray:
    """Of directions, or of places."""
    north, east = _compass(at) @ towards.T
    return np.asarray(np.arctan2(east, north))


def direction(at: FloatArray, bearings: ArrayLike) -> FloatArray:
    return np.asarray(np.stack([np.cos(bearings), np.sin(bearings)], axis=-1) @ _compass(at))


def along(start: FloatArray, heading: FloatArray, angle: ArrayLike) -> FloatArray:
    """Where a great circle leads. ``heading`` is a direction at ``start``."""
    turned = np.asarray(angle)[..., None]
    return np.asarray(start * np.cos(turned) + heading * np.sin(turned))


def on_land(places: FloatArray) -> BoolArray:
    x, y, z = np.moveaxis(places, -1, 0)
    return is_land(np.degrees(np.arcsin(np.clip(z, -1, 1))), np.degrees(np.arctan2(y, x)))


def first_land(start: FloatArray, headings: FloatArray, reach: float) -> FloatArray:
    """The distance to it along each heading, or inf if there is none within ``reach``."""
    distance = COAST_STEP * np.arange(1, reach / COAST_STEP + 1)
    land = on_land(along(start, headings[:, None], distance / RADIUS))
    return np.where(land.any(axis=1), distance[land.argmax(axis=1)], np.inf)


@cache
def _land_blocks() -> FloatArray:
    side = round(BLOCK * CELLS_A_DEGREE)
    mask = land_mask()
    rows = np.asarray(mask.reshape(-1, side, mask.shape[1]).any(axis=1))
    north, east = np.nonzero(rows.reshape(len(rows), -1, side).any(axis=2))
    return place(BLOCK * (north + 0.5) - 90, BLOCK * (east + 0.5) - 180)


def is_open_sea(start: FloatArray, end: FloatArray, margin: float) -> bool:
    """Whether there is certainly no land within ``margin`` metres of the way between two places."""
    heading = direction(start, bearing(start, end))
    clear = (margin + BLOCK_REACH) / RADIUS
    beside = _land_blocks()[np.abs(_land_blocks() @ np.cross(start, heading)) < clear]
    ahead = (np.arctan2(beside @ heading, beside @ start) + 2 * clear) % (2 * np.pi)
    return not np.any(ahead < arc(start, end) + 4 * clear)
