"""How far one can see over the sea before land is in the way."""

import math
from functools import cache

import numpy as np

from sim.arrays import BoolArray, FloatArray
from sim.readers.land import CELLS_A_DEGREE, is_land, land_mask
from sim.theory.sphere import EARTH_RADIUS, destination

# About half a cell of the mask.
STEP = 5e3
# A stretch of a ray is passed over if no land is near its middle. It is under two blocks long, which are in degrees.
BLOCK = 0.5
STRETCH = 110e3
STRETCHES_AT_ONCE = 32
# It places a point to a few metres.
SINGLE = np.float32


def open_water(
    position: tuple[float, float],
    bearing: FloatArray,
    reach: FloatArray | float,
    step: float = STEP,
    start: float = 0.0,
) -> FloatArray:
    """The distance to the first land beyond ``start`` along each bearing, or inf if none is within its ``reach``."""
    course = np.radians(bearing)
    farthest = float(np.max(reach))
    north = np.cos(course).astype(SINGLE)
    east = np.sin(course).astype(SINGLE)
    distance = np.full(bearing.size, np.inf)
    steps = int(STRETCH / step) + 1
    firsts = np.arange(start + step, farthest + step, steps * step)
    arc = np.minimum(firsts[:, None] + step * np.arange(steps), farthest) / EARTH_RADIUS
    (sin, cos) = _sin_cos(arc)
    middle = (arc[:, 0] + arc[:, -1]) / 2
    within = firsts < np.broadcast_to(reach, bearing.shape)[:, None] + step
    for first in range(0, firsts.size, STRETCHES_AT_ONCE):
        part = slice(first, first + STRETCHES_AT_ONCE)
        going = np.flatnonzero(np.isinf(distance) & within[:, first])
        places = _along(position, north[going], east[going], *_sin_cos(middle[part]))
        left = within[going, part] & _is_near_land(*places)
        # Each round looks at the nearest stretch of each ray that is still in doubt.
        while (doubted := left.any(axis=1)).any():
            going = going[doubted]
            left = left[doubted]
            nearest = left.argmax(axis=1)
            stretch = first + nearest
            land = is_land(*_along(position, north[going], east[going], sin[stretch], cos[stretch]))
            met = land.any(axis=1)
            distance[going[met]] = EARTH_RADIUS * arc[stretch[met], land[met].argmax(axis=1)]
            left[np.arange(going.size), nearest] = False
            left[met] = False
    return distance


def _sin_cos(arc: FloatArray) -> tuple[FloatArray, FloatArray]:
    return np.sin(arc).astype(SINGLE), np.cos(arc).astype(SINGLE)


def _along(
    position: tuple[float, float], north: FloatArray, east: FloatArray, sin: FloatArray, cos: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """`destination` written out, as a map takes millions of points and this is fifty times as quick."""
    latitude = math.radians(position[0])
    northward = north[:, None] * sin
    eastward = east[:, None] * sin
    up = math.sin(latitude) * cos + math.cos(latitude) * northward
    outward = math.cos(latitude) * cos - math.sin(latitude) * northward
    height = np.arctan2(up, np.sqrt(outward**2 + eastward**2))
    return np.degrees(height), float(position[1]) + np.degrees(np.arctan2(eastward, outward))


def _is_near_land(latitude: FloatArray, longitude: FloatArray) -> BoolArray:
    blocks = _blocks_near_land()
    rows = np.minimum(((latitude + 90) / BLOCK).astype(np.int32), len(blocks) - 1)
    columns = np.floor((longitude + 180) / BLOCK).astype(np.int32) % blocks.shape[1]
    return np.asarray(blocks.take(rows * blocks.shape[1] + columns))


@cache
def _blocks_near_land() -> BoolArray:
    """Those with any point that may be within an arc of `BLOCK` of land."""
    side = round(BLOCK * CELLS_A_DEGREE)
    mask = land_mask()
    rows = np.asarray(mask.reshape(-1, side, mask.shape[1]).any(axis=1))
    land = np.pad(np.any([rows[:, each::side] for each in range(side)], axis=0), ((1, 1), (0, 0)))
    land, count = land[:-2] | land[1:-1] | land[2:], land.shape[1]
    # Towards a pole that arc spans more blocks, and at last the whole parallel.
    poleward = np.radians(np.abs(BLOCK * (np.arange(len(land)) + 0.5) - 90) + BLOCK / 2)
    sine = math.sin(math.radians(BLOCK)) / np.cos(poleward)
    span = np.where(sine < 0.9, np.ceil(np.degrees(np.arcsin(np.minimum(sine, 1))) / BLOCK), count // 2).astype(int)
    passed = np.cumsum(np.tile(land, 3), axis=1)
    column = count + np.arange(count)
    west, east = (np.take_along_axis(passed, column + each[:, None], axis=1) for each in (-span - 1, span))
    return np.asarray(east > west)


def in_sight(
    origin: tuple[float, float], distance: FloatArray, bearing: FloatArray, fan: int, start: float = 0.0
) -> FloatArray:
    """1 for the points that no land beyond ``start`` hides, along the nearest of this many bearings."""
    ray = np.rint(bearing * fan / 360).astype(int) % fan
    reach = np.zeros(fan)
    np.maximum.at(reach, ray, distance)
    clear = open_water(origin, 360 * np.arange(fan) / fan, reach, 2 * STEP, start)
    return np.asarray(distance < clear[ray], dtype=float)


def nearest_sea(position: tuple[float, float], reach: float) -> tuple[tuple[float, float], float] | None:
    """A point with sea all round it, and its distance."""
    distance = np.arange(1e3, reach, 1e3)[:, None]
    latitude, longitude, _ = destination(*position, np.arange(0, 360, 10), distance)
    nudges = [(0, 0), (0.03, 0), (-0.03, 0), (0, 0.03), (0, -0.03)]
    sea = ~np.any([is_land(np.clip(latitude + north, -90, 90), longitude + east) for north, east in nudges], axis=0)
    if not sea.any():
        return None
    ring, spoke = np.argwhere(sea)[0]
    return (float(latitude[ring, spoke]), float(longitude[ring, spoke])), float(distance[ring, 0])
