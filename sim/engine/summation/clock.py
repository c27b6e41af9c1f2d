"""Evenly spaced times."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from sim.arrays import FloatArray


@dataclass(frozen=True)
class Clock:
    """``count`` times, ``step`` seconds apart, from ``start``."""

    start: float
    step: float
    count: int

    @classmethod
    def covering(cls, start: float, duration: float, step: float) -> Clock:
        """The clock with as many whole steps as fit in ``duration``."""
        # The allowance keeps the last sample when duration / step falls a rounding error short of a whole number.
        return cls(start, step, math.floor(duration / step + 1e-6) + 1)

    @property
    def duration(self) -> float:
        return self.step * (self.count - 1)

    @property
    def end(self) -> float:
        return self.start + self.duration

    def times(self) -> FloatArray:
        return self.start + self.step * np.arange(self.count, dtype=float)

    def part(self, rows: slice) -> Clock:
        first, last, _ = rows.indices(self.count)
        return Clock(self.start + first * self.step, self.step, last - first)
