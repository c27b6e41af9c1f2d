"""A variable over a span of time, thinned as far as its waves allow, and readable between its samples."""

import math
from dataclasses import dataclass, replace

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.results.result import Result

MAX_VALUES = 2 * 10**8
STENCIL = np.arange(-2, 4)
_TO_WEIGHTS = np.linalg.inv(np.vander(STENCIL, increasing=True))

Span = tuple[float, float]


def require_room(values: int) -> None:
    if values > MAX_VALUES:
        raise InputError("That span of time holds too many waves to draw. Give a later start or an earlier end.")


@dataclass(frozen=True)
class History:
    time: FloatArray
    """Evenly spaced."""
    values: FloatArray
    """Shaped (time, …)."""

    @classmethod
    def read(cls, result: Result, path: str, span: Span, longest_step: float, *rest: slice | int) -> "History":
        """``rest`` picks from the other axes."""
        time = result.time
        dataset = result.dataset(path)
        stride = max(1, min(int(longest_step / (time[1] - time[0])), time.size // STENCIL.size))
        first, last = np.searchsorted(time, span)
        rows = slice(max(first - 3 * stride, first % stride), last + 4 * stride, stride)
        require_room(time[rows].size * dataset[(0, *rest)].size)
        return cls(time[rows], dataset[(rows, *rest)])

    def scaled(self, factor: float) -> "History":
        return replace(self, values=self.values * factor)

    def _place(self, time: float) -> float:
        return float(min(max((time - self.time[0]) / (self.time[1] - self.time[0]), 0), self.time.size - 1))

    def wave_at(self, time: float) -> FloatArray:
        """By a polynomial through six samples, which follows a wave of five samples to 1%."""
        if self.time.size < STENCIL.size:
            return self.at(time)
        place = self._place(time)
        row = int(min(max(place, -STENCIL[0]), self.time.size - 1 - STENCIL[-1]))
        weights = (place - row) ** np.arange(STENCIL.size) @ _TO_WEIGHTS
        near = self.values[row + STENCIL[0] : row + STENCIL[-1] + 1]
        return np.asarray(weights.astype(near.dtype) @ near.reshape(STENCIL.size, -1)).reshape(near.shape[1:])

    def at(self, time: float, jump: float = math.inf) -> FloatArray:
        """By a straight line, for what is not a wave. It is NaN while the value changes by more than ``jump``."""
        place = self._place(time)
        row = min(int(place), self.time.size - 2)
        before, after = self.values[row : row + 2]
        between = before + (place - row) * (after - before)
        return np.asarray(between if math.isinf(jump) else np.where(np.abs(after - before) > jump, np.nan, between))
