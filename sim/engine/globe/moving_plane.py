"""A plane that rides over the sphere, on which distances and bearings from the centre are true.

Places on the sphere are unit vectors, on a last axis. Places and velocities on the plane are x + iy, in m and m/s.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sim.arrays import ComplexArray, FloatArray
from sim.theory.sphere import EARTH_RADIUS


def unit_vector(latitude: ArrayLike, longitude: ArrayLike) -> FloatArray:
    north, east = np.broadcast_arrays(np.radians(latitude), np.radians(longitude))
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)


def degrees_of(place: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The latitude and the longitude."""
    x, y, z = np.moveaxis(place, -1, 0)
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def compass(place: FloatArray) -> ComplexArray:
    """East + i north, so that its product with a direction there is that direction on a map."""
    longitude = np.arctan2(place[..., 1], place[..., 0])
    east = np.stack([-np.sin(longitude), np.cos(longitude), np.zeros_like(longitude)], axis=-1)
    return np.asarray(east + 1j * np.cross(place, east))


@dataclass(frozen=True)
class Planes:
    """One plane, or one for each row."""

    centre: FloatArray
    axes: ComplexArray
    """The direction of x, plus i times that of y."""

    @classmethod
    def carried_along(cls, centres: FloatArray) -> Self:
        """x starts towards the east and is never turned, so that a free wave keeps its direction on the plane."""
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
        """Its direction on the plane."""
        return self.flat(compass(self.centre).real)

    def flat(self, direction: FloatArray) -> ComplexArray:
        """A vector's part along the plane."""
        return np.asarray(_dot(self.axes.real, direction) + 1j * _dot(self.axes.imag, direction))

    def offset(self, place: FloatArray) -> ComplexArray:
        flat = self.flat(place)
        sine = np.abs(flat)
        return np.asarray(flat * (EARTH_RADIUS * np.arctan2(sine, _dot(self.centre, place)) / np.maximum(sine, 1e-300)))

    def place(self, offset: ComplexArray) -> FloatArray:
        arc = np.abs(offset) / EARTH_RADIUS
        flat = (offset / EARTH_RADIUS * np.sinc(arc / np.pi))[..., None]
        return np.asarray(
            self.centre * np.cos(arc)[..., None] + self.axes.real * flat.real + self.axes.imag * flat.imag
        )


def _dot(own: FloatArray, other: FloatArray) -> FloatArray:
    return np.asarray(other @ own if own.ndim == 1 else np.sum(own * other, axis=-1))
