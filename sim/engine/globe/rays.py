"""The great-circle rays that connect a point on a sphere to a circular storm.

The spectral density is constant along a ray, so the swell at the point is the sum over the rays that meet the storm.
The height falls with distance only because the storm subtends a smaller angle.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from sim.arrays import FloatArray
from sim.theory.sphere import EARTH_RADIUS

_gauss = cache(np.polynomial.legendre.leggauss)


@dataclass(frozen=True)
class Rays:
    """Rays traced back from each point, shaped (point, ray). Angles are in radians, clockwise.

    The rays are symmetric about the direction of the storm centre: ray i is the mirror image of ray −1 − i.
    """

    arc: FloatArray
    """The angular distance from each point to the storm centre."""
    size: float
    """The angular radius of the storm."""
    offset_angle: FloatArray
    """The angle at the point between the ray and the direction of the storm centre."""
    width: FloatArray
    """The angular width that the ray represents, which is its quadrature weight."""

    @property
    def near(self) -> FloatArray:
        """The distance in m at which each ray enters the storm."""
        return self._chord[0]

    @property
    def far(self) -> FloatArray:
        """The distance in m at which each ray leaves the storm."""
        return self._chord[1]

    @property
    def relative_heading(self) -> FloatArray:
        """The heading of each ray in the storm, minus the bearing from the storm centre to the point."""
        aside = self.offset_angle[:, self.one_side]
        return _mirrored(np.arctan2(np.cos(self.arc) * np.sin(aside), np.cos(aside)), self.offset_angle.shape[1], -1)

    @property
    def one_side(self) -> slice:
        """The first half of the rays. The others are their mirror images."""
        return slice((self.offset_angle.shape[1] + 1) // 2)

    @cached_property
    def _chord(self) -> list[FloatArray]:
        along = np.sin(self.arc) * np.cos(self.offset_angle[:, self.one_side])
        up = np.cos(self.arc)
        nearest = (np.arctan2(along, up) + np.pi / 2) % (2 * np.pi) - np.pi / 2
        half_chord = np.arccos(np.minimum(np.cos(self.size) / np.hypot(along, up), 1))
        ends = (EARTH_RADIUS * np.maximum(nearest + side * half_chord, 0) for side in (-1, 1))
        return [_mirrored(end, self.offset_angle.shape[1], 1) for end in ends]


def _mirrored(side: FloatArray, count: int, sign: int) -> FloatArray:
    return np.hstack([side, sign * side[:, : count // 2][:, ::-1]])


def trace(distance: FloatArray, radius: float, count: int) -> Rays:
    """``count`` rays from each point, at these distances from the centre of a storm of this radius, both in m."""
    arc = distance[:, None] / EARTH_RADIUS
    size = radius / EARTH_RADIUS
    half_angle = np.arcsin(np.sin(size) / np.maximum(np.sin(arc), np.sin(size)))
    nodes, weights = _gauss(count)
    # The sine concentrates the rays near the edge of the storm, where the chord length changes fastest.
    aside = half_angle * np.sin(np.pi / 2 * nodes)
    width = half_angle * (np.pi / 2 * weights * np.cos(np.pi / 2 * nodes))
    # Inside the storm, and around its antipode, every direction leads to the storm.
    surrounded = np.sin(arc[:, 0]) <= np.sin(size)
    aside[surrounded] = np.pi * ((2 * np.arange(count) + 1) / count - 1)
    width[surrounded] = 2 * np.pi / count
    return Rays(arc, size, aside, width)
