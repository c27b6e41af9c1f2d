"""The great circles along which a point on a sphere sees a round storm.

A ray keeps its energy density, so the swell at the point is the sum over the rays that meet the storm. The fall in
height with distance is no more than the shrinking of the angle that they fill.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from sim.arrays import FloatArray
from sim.theory.sphere import EARTH_RADIUS

_gauss = cache(np.polynomial.legendre.leggauss)


@dataclass(frozen=True)
class Rays:
    """Traced back from each point, and shaped (point, ray). Angles are in radians, clockwise.

    Each ray has its mirror image about the way to the centre, as far from the other end of its row.
    """

    arc: FloatArray
    """From each point to the storm's centre."""
    size: float
    """The storm's radius, as an arc."""
    aside: FloatArray
    """From the direction of the storm's centre, as seen at the point."""
    width: FloatArray
    """The angle that the ray stands for."""

    @property
    def near(self) -> FloatArray:
        """The distance at which it enters the storm."""
        return self._chord[0]

    @property
    def far(self) -> FloatArray:
        """That at which it leaves."""
        return self._chord[1]

    @property
    def turn(self) -> FloatArray:
        """Its heading in the storm, less the bearing from the centre to the point."""
        aside = self.aside[:, self.one_side]
        return _mirrored(np.arctan2(np.cos(self.arc) * np.sin(aside), np.cos(aside)), self.aside.shape[1], -1)

    @property
    def one_side(self) -> slice:
        """The rays that the rest are the mirror images of."""
        return slice((self.aside.shape[1] + 1) // 2)

    @cached_property
    def _chord(self) -> list[FloatArray]:
        along = np.sin(self.arc) * np.cos(self.aside[:, self.one_side])
        up = np.cos(self.arc)
        nearest = (np.arctan2(along, up) + np.pi / 2) % (2 * np.pi) - np.pi / 2
        half_chord = np.arccos(np.minimum(np.cos(self.size) / np.hypot(along, up), 1))
        ends = (EARTH_RADIUS * np.maximum(nearest + side * half_chord, 0) for side in (-1, 1))
        return [_mirrored(end, self.aside.shape[1], 1) for end in ends]


def _mirrored(side: FloatArray, count: int, sign: int) -> FloatArray:
    return np.hstack([side, sign * side[:, : count // 2][:, ::-1]])


def trace(distance: FloatArray, radius: float, count: int) -> Rays:
    """For points at these distances from the centre of a storm."""
    arc = distance[:, None] / EARTH_RADIUS
    size = radius / EARTH_RADIUS
    reach = np.arcsin(np.sin(size) / np.maximum(np.sin(arc), np.sin(size)))
    nodes, weights = _gauss(count)
    # The sine crowds the rays towards the rim, where the chord changes fastest.
    aside = reach * np.sin(np.pi / 2 * nodes)
    width = reach * (np.pi / 2 * weights * np.cos(np.pi / 2 * nodes))
    # Inside the storm, and opposite it, every direction leads there.
    surrounded = np.sin(arc[:, 0]) <= np.sin(size)
    aside[surrounded] = np.pi * ((2 * np.arange(count) + 1) / count - 1)
    width[surrounded] = 2 * np.pi / count
    return Rays(arc, size, aside, width)
