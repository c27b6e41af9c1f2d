"""Great circles on a spherical Earth. Positions and bearings are in degrees, and distances in metres."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray

EARTH_RADIUS = 6_371_000.0  # m; the mean radius


@cache
def _sphere() -> Any:
    from pyproj import Geod

    return Geod(a=EARTH_RADIUS, f=0)


def _geodesic(problem: str, *values: ArrayLike) -> list[FloatArray]:
    """Solves pyproj's forward (``fwd``) or inverse (``inv``) geodesic problem, for arguments that broadcast."""
    arrays = np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in values))
    answers = getattr(_sphere(), problem)(*(array.ravel().tolist() if array.size == 1 else array for array in arrays))
    return [np.reshape(answer, arrays[0].shape) for answer in answers]


def course(
    latitude: ArrayLike, longitude: ArrayLike, to_latitude: ArrayLike, to_longitude: ArrayLike
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The great circle between two places: its length, the bearing at the first, and the back bearing at the second."""
    out, back, distance = _geodesic("inv", longitude, latitude, to_longitude, to_latitude)
    return distance, out % 360, back % 360


def destination(
    latitude: ArrayLike, longitude: ArrayLike, bearing: ArrayLike, distance: ArrayLike
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The end of a great-circle path: its latitude, its longitude from −180 to 180, and the back bearing there."""
    to_longitude, to_latitude, back = _geodesic("fwd", longitude, latitude, bearing, distance)
    return to_latitude, to_longitude, back % 360
