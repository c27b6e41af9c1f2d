"""The shape of a bed along x."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray

Stretch = tuple[float, float]
# A beach ends at this share of the breaker depth, from where 3e-4 of a wave's amplitude could get back.
SWASH = 0.04


@dataclass(frozen=True)
class Bed:
    """Straight lines between ``points`` of (x, depth), and level beyond them. Two points at one x make a step."""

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
        """As seen from its last point, back towards x = 0."""
        length = self.points[-1][0]
        return type(self)(tuple((length - x, depth) for x, depth in reversed(self.points)))

    @property
    def waterline(self) -> float:
        """Where the bed first comes up to the still level, from x = 0 on; inf if it never does."""
        for (left, before), (right, after) in pairwise(self.points):
            if before > 0 >= after and right > 0:
                return left + (right - left) * before / (before - after)
        return math.inf

    def with_surf_zone(self, breaker_depth: float) -> tuple[Self, float]:
        """The part up to where a beach's waves have died away, and the x of the breaker line on it."""
        shore = [*self.cut(self.waterline).points[:-1], (self.waterline, 0.0)]

        def last_at(depth: float) -> tuple[int, tuple[float, float]]:
            index = max(n for n, (_, each) in enumerate(shore) if each > depth)
            (left, before), (right, after) = shore[index : index + 2]
            return index + 1, (left + (right - left) * (before - depth) / (before - after), depth)

        (first, breaker) = last_at(breaker_depth)
        (last, end) = last_at(SWASH * breaker_depth)
        return type(self)((*shore[:first], breaker, *shore[first:last], end)), breaker[0]

    def refined(self, change: float) -> tuple[FloatArray, FloatArray]:
        """The x and depth of nodes between which the depth changes by no more than this share."""
        nodes = [self.points[0]]
        for (left, before), (right, after) in pairwise(self.points):
            cells = math.ceil(abs(math.log(after / before)) / change)
            between = np.geomspace(before, after, cells + 1)[1:-1]
            nodes += [(left + (right - left) * (h - before) / (after - before), h) for h in between]
            nodes.append((right, after))
        x, depth = np.array(nodes).T
        return x, depth

    def flat_stretches(self) -> list[Stretch]:
        """From where to where the bed is level, between its first point and its last."""
        stretches: list[Stretch] = []
        joined = False
        for (left, before), (right, after) in pairwise(self.points):
            if before == after:
                stretches.append((stretches.pop()[0] if joined else left, right))
            joined = before == after
        return stretches
