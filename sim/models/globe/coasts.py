"""The distance to land along great circles. Positions are (latitude, longitude), and angles are in degrees."""

import math
from functools import cache

import numpy as np

from sim.arrays import BoolArray, FloatArray
from sim.readers.land import CELLS_PER_DEGREE, is_land, land_mask
from sim.theory.sphere import EARTH_RADIUS, destination

RAY_STEP = 5e3  # m; about half a cell of the land mask
# For speed, a ray is divided into segments, and a segment is skipped if there is no land near its midpoint.
BLOCK_SIZE = 0.5  # degrees; the cell size of the coarse mask that says whether land is near
SEGMENT_LENGTH = 110e3  # m; just under two blocks
SEGMENTS_PER_BATCH = 32  # limits the memory
SEA_CLEARANCE = 0.03  # degrees; a site that is moved off the land has sea this far to its north, south, east and west


def distance_to_land(
    position: tuple[float, float],
    bearing: FloatArray,
    max_distance: FloatArray | float,
    step: float = RAY_STEP,
    start: float = 0.0,
) -> FloatArray:
    """The distance in m to the first land beyond ``start`` along each bearing.

    It is inf if no land is found. The search along each bearing covers at least its ``max_distance``.
    """
    azimuth = np.radians(bearing)
    farthest = float(np.max(max_distance))
    # Single precision locates a point to within a few metres.
    north = np.cos(azimuth).astype(np.float32)
    east = np.sin(azimuth).astype(np.float32)
    distance = np.full(bearing.size, np.inf)
    steps = int(SEGMENT_LENGTH / step) + 1
    segment_starts = np.arange(start + step, farthest + step, steps * step)
    arc = np.minimum(segment_starts[:, None] + step * np.arange(steps), farthest) / EARTH_RADIUS
    sin, cos = _sin_cos(arc)
    mid_arc = (arc[:, 0] + arc[:, -1]) / 2
    in_range = segment_starts < np.broadcast_to(max_distance, bearing.shape)[:, None] + step
    for first in range(0, segment_starts.size, SEGMENTS_PER_BATCH):
        batch = slice(first, first + SEGMENTS_PER_BATCH)
        rays = np.flatnonzero(np.isinf(distance) & in_range[:, first])
        mid_sin, mid_cos = _sin_cos(mid_arc[batch])
        latitude, longitude = _points_along(position, north[rays], east[rays], mid_sin, mid_cos)
        to_examine = in_range[rays, batch] & _is_near_land(latitude, longitude)
        # Each pass examines the nearest remaining segment of each ray.
        while to_examine.any():
            unfinished = to_examine.any(axis=1)
            rays = rays[unfinished]
            to_examine = to_examine[unfinished]
            nearest = to_examine.argmax(axis=1)
            segment = first + nearest
            land = is_land(*_points_along(position, north[rays], east[rays], sin[segment], cos[segment]))
            hit = land.any(axis=1)
            distance[rays[hit]] = EARTH_RADIUS * arc[segment[hit], land[hit].argmax(axis=1)]
            to_examine[np.arange(rays.size), nearest] = False
            to_examine[hit] = False
    return distance


def _sin_cos(arc: FloatArray) -> tuple[FloatArray, FloatArray]:
    return np.sin(arc).astype(np.float32), np.cos(arc).astype(np.float32)


def _points_along(
    position: tuple[float, float], north: FloatArray, east: FloatArray, sin: FloatArray, cos: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The latitudes and longitudes, shaped (ray, point), at arcs with these sines and cosines along each ray.

    This equals `destination`, but is fifty times faster, which matters for the millions of points of a map.
    """
    latitude = math.radians(position[0])
    northward = north[:, None] * sin
    eastward = east[:, None] * sin
    along_axis = math.sin(latitude) * cos + math.cos(latitude) * northward
    outward = math.cos(latitude) * cos - math.sin(latitude) * northward
    latitudes = np.arctan2(along_axis, np.sqrt(outward**2 + eastward**2))
    return np.degrees(latitudes), float(position[1]) + np.degrees(np.arctan2(eastward, outward))


def _is_near_land(latitude: FloatArray, longitude: FloatArray) -> BoolArray:
    blocks = _blocks_near_land()
    rows = np.minimum(((latitude + 90) / BLOCK_SIZE).astype(np.int32), len(blocks) - 1)
    columns = np.floor((longitude + 180) / BLOCK_SIZE).astype(np.int32) % blocks.shape[1]
    return np.asarray(blocks.take(rows * blocks.shape[1] + columns))


@cache
def _blocks_near_land() -> BoolArray:
    """A coarse mask, shaped (latitude, longitude), of the blocks that may be within an arc of `BLOCK_SIZE` of land."""
    cells = round(BLOCK_SIZE * CELLS_PER_DEGREE)
    mask = land_mask()
    strips = np.asarray(mask.reshape(-1, cells, mask.shape[1]).any(axis=1))
    has_land = np.any([strips[:, offset::cells] for offset in range(cells)], axis=0)
    # The land is first extended by one block to the north and to the south.
    padded = np.pad(has_land, ((1, 1), (0, 0)))
    land = padded[:-2] | padded[1:-1] | padded[2:]
    row_count, column_count = land.shape
    # Towards a pole the same arc spans more blocks of longitude, and finally the whole parallel.
    poleward_edge = np.radians(np.abs(BLOCK_SIZE * (np.arange(row_count) + 0.5) - 90) + BLOCK_SIZE / 2)
    sine = math.sin(math.radians(BLOCK_SIZE)) / np.cos(poleward_edge)
    blocks_in_arc = np.ceil(np.degrees(np.arcsin(np.minimum(sine, 1))) / BLOCK_SIZE)
    span = np.where(sine < 0.9, blocks_in_arc, column_count // 2).astype(int)[:, None]
    # A running count over three copies of each parallel finds the land within that span, also across the date line.
    running_count = np.cumsum(np.tile(land, 3), axis=1)
    column = column_count + np.arange(column_count)
    west = np.take_along_axis(running_count, column - span - 1, axis=1)
    east = np.take_along_axis(running_count, column + span, axis=1)
    return np.asarray(east > west)


def visibility(
    origin: tuple[float, float], distance: FloatArray, bearing: FloatArray, ray_count: int, start: float = 0.0
) -> FloatArray:
    """1 for each point that is not behind land as seen from the origin, and 0 for the others.

    Each point uses the nearest of ``ray_count`` evenly spaced bearings. Land nearer than ``start`` is ignored.
    """
    ray = np.rint(bearing * ray_count / 360).astype(int) % ray_count
    max_distance = np.zeros(ray_count)
    np.maximum.at(max_distance, ray, distance)
    to_land = distance_to_land(origin, 360 * np.arange(ray_count) / ray_count, max_distance, 2 * RAY_STEP, start)
    return np.asarray(distance < to_land[ray], dtype=float)


def nearest_sea(position: tuple[float, float], max_distance: float) -> tuple[tuple[float, float], float] | None:
    """The nearest position that is surrounded by sea, and its distance in m. The search uses steps of 1 km and 10°."""
    distance = np.arange(1e3, max_distance, 1e3)[:, None]
    latitude, longitude, _ = destination(*position, np.arange(0, 360, 10), distance)
    offsets = [(0, 0), (SEA_CLEARANCE, 0), (-SEA_CLEARANCE, 0), (0, SEA_CLEARANCE), (0, -SEA_CLEARANCE)]
    sea = ~np.any([is_land(np.clip(latitude + north, -90, 90), longitude + east) for north, east in offsets], axis=0)
    if not sea.any():
        return None
    ring, ray = np.argwhere(sea)[0]
    return (float(latitude[ring, ray]), float(longitude[ring, ray])), float(distance[ring, 0])
