"""The shape of a bed along x."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray

Stretch = tuple[float, float]
# The water on a beach ends at this fraction of the breaker depth. Only 3e-4 of the amplitude could return from there.
SHORELINE_DEPTH_RATIO = 0.04


@dataclass(frozen=True)
class Bed:
    """A piecewise linear bed through ``points`` of (x, depth) in m, and level beyond them.

    Two points at the same x make a step.
    """

    points: tuple[tuple[float, float], ...]

    @classmethod
    def level(cls, depth: float) -> Self:
        return cls(((0.0, depth),))

    @property
    def is_flat(self) -> bool:
        return self.shallowest == self.deepest

    @property
    def shallowest(self) -> float:
        return min(depth for _, depth in self.points)

    @property
    def deepest(self) -> float:
        return max(depth for _, depth in self.points)

    def depth_at(self, x: ArrayLike) -> FloatArray:
        return np.asarray(np.interp(np.asarray(x, dtype=float), *np.array(self.points).T))

    def cut(self, length: float) -> Self:
        """The part from x = 0 to this length, with a point at each end."""
        inner = [point for point in self.points if 0 < point[0] < length]
        last = next((depth for x, depth in self.points if x == length), float(self.depth_at(length)))
        return type(self)(((0.0, float(self.depth_at(0.0))), *inner, (length, last)))

    def mirrored(self) -> Self:
        """The same bed with x reversed, so that its last point lies at x = 0."""
        length = self.points[-1][0]
        return type(self)(tuple((length - x, depth) for x, depth in reversed(self.points)))

    @property
    def waterline(self) -> float:
        """The first x > 0, in m, at which the bed rises to the still-water level; inf if it never does."""
        for (left, left_depth), (right, right_depth) in pairwise(self.points):
            if left_depth > 0 >= right_depth and right > 0:
                return left + (right - left) * left_depth / (left_depth - right_depth)
        return math.inf

    def with_surf_zone(self, breaker_depth: float) -> tuple[Self, float]:
        """The bed up to the shoreward end of the surf zone, and the x of the breaker line in m."""
        shore = [*self.cut(self.waterline).points[:-1], (self.waterline, 0.0)]

        def last_point_at(depth: float) -> tuple[int, tuple[float, float]]:
            """The most shoreward point (x, depth) with this depth, after the number of bed points that precede it."""
            index = max(n for n, (_, each) in enumerate(shore) if each > depth)
            (left, left_depth), (right, right_depth) = shore[index : index + 2]
            return index + 1, (left + (right - left) * (left_depth - depth) / (left_depth - right_depth), depth)

        first, breaker = last_point_at(breaker_depth)
        last, end = last_point_at(SHORELINE_DEPTH_RATIO * breaker_depth)
        return type(self)((*shore[:first], breaker, *shore[first:last], end)), breaker[0]

    def refined(self, change: float) -> tuple[FloatArray, FloatArray]:
        """The x and the depth, in m, of nodes between which ln(depth) changes by at most ``change``."""
        nodes = [self.points[0]]
        for (left, left_depth), (right, right_depth) in pairwise(self.points):
            cells = math.ceil(abs(math.log(right_depth / left_depth)) / change)
            between = np.geomspace(left_depth, right_depth, cells + 1)[1:-1]
            nodes += [(left + (right - left) * (h - left_depth) / (right_depth - left_depth), h) for h in between]
            nodes.append((right, right_depth))
        x, depth = np.array(nodes).T
        return x, depth

    def flat_stretches(self) -> list[Stretch]:
        """The start and end x, in m, of each level section between the first point and the last."""
        stretches: list[Stretch] = []
        previous_is_level = False
        for (left, left_depth), (right, right_depth) in pairwise(self.points):
            is_level = left_depth == right_depth
            if is_level and previous_is_level:
                stretches[-1] = (stretches[-1][0], right)
            elif is_level:
                stretches.append((left, right))
            previous_is_level = is_level
        return stretches
