"""An azimuthal equidistant plane that moves over the sphere. Distances and bearings from its centre are true.

A position on the sphere is a unit vector along the last axis. Positions and velocities on the plane are complex
numbers x + iy, in m and m/s.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sim.arrays import ComplexArray, FloatArray
from sim.theory.sphere import EARTH_RADIUS


def unit_vector(latitude: ArrayLike, longitude: ArrayLike) -> FloatArray:
    """The position on the unit sphere of a latitude and a longitude in degrees."""
    north, east = np.broadcast_arrays(np.radians(latitude), np.radians(longitude))
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)


def degrees_of(place: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The latitude and the longitude, in degrees, of a unit vector."""
    x, y, z = np.moveaxis(place, -1, 0)
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def compass(place: FloatArray) -> ComplexArray:
    """The local unit vectors as east + i north. Their dot product with a tangent vector is its direction on a map."""
    longitude = np.arctan2(place[..., 1], place[..., 0])
    east = np.stack([-np.sin(longitude), np.cos(longitude), np.zeros_like(longitude)], axis=-1)
    return np.asarray(east + 1j * np.cross(place, east))


@dataclass(frozen=True)
class Planes:
    """One plane, or one for each row."""

    centre: FloatArray
    axes: ComplexArray
    """The unit vector of the x axis, plus i times the unit vector of the y axis."""

    @classmethod
    def carried_along(cls, centres: FloatArray) -> Self:
        """Planes along a track, by parallel transport, so that a free wave keeps its direction. x starts eastward."""
        axes = [compass(centres[0])]
        for here, there in pairwise(centres):
            axes.append(axes[-1] - (here + there) * (axes[-1] @ there) / (1 + here @ there))
        return cls(centres, np.array(axes))

    @classmethod
    def north_up(cls, centres: FloatArray) -> Self:
        return cls(centres, compass(centres))

    def __getitem__(self, rows: int | slice | NDArray[np.intp]) -> "Planes":
        return Planes(self.centre[rows], self.axes[rows])

    @property
    def east(self) -> ComplexArray:
        """The direction of east at the centre, as x + iy on the plane."""
        return self.flat(compass(self.centre).real)

    def flat(self, direction: FloatArray) -> ComplexArray:
        """The projection of a three-dimensional vector on the plane, as x + iy."""
        return np.asarray(_dot(self.axes.real, direction) + 1j * _dot(self.axes.imag, direction))

    def offset(self, place: FloatArray) -> ComplexArray:
        """The position x + iy on the plane, in m, of a unit vector on the sphere."""
        flat = self.flat(place)
        sine = np.abs(flat)
        return np.asarray(flat * (EARTH_RADIUS * np.arctan2(sine, _dot(self.centre, place)) / np.maximum(sine, 1e-300)))

    def place(self, offset: ComplexArray) -> FloatArray:
        """The unit vector on the sphere of a position x + iy on the plane. This is the inverse of `offset`."""
        arc = np.abs(offset) / EARTH_RADIUS
        flat = (offset / EARTH_RADIUS * np.sinc(arc / np.pi))[..., None]
        return np.asarray(
            self.centre * np.cos(arc)[..., None] + self.axes.real * flat.real + self.axes.imag * flat.imag
        )


def _dot(own: FloatArray, other: FloatArray) -> FloatArray:
    return np.asarray(other @ own if own.ndim == 1 else np.sum(own * other, axis=-1))
