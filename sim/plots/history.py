"""The time series of a variable, read at the coarsest step that resolves its waves, and interpolated in time."""

import math
from dataclasses import dataclass, replace

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.results.result import Result

MAX_VALUES = 2 * 10**8  # values held for one picture: 0.8 GB in single precision
STENCIL = np.arange(-2, 4)  # offsets of the six samples through which the interpolating polynomial passes
_POWERS_TO_WEIGHTS = np.linalg.inv(np.vander(STENCIL, increasing=True))

Span = tuple[float, float]
"""A start time and an end time, in seconds."""


def require_memory(value_count: int) -> None:
    if value_count > MAX_VALUES:
        raise InputError("That span of time holds too many waves to draw. Give a later start or an earlier end.")


@dataclass(frozen=True)
class History:
    time: FloatArray
    """Evenly spaced times, in seconds."""
    values: FloatArray
    """Shaped (time, …)."""

    @classmethod
    def read(cls, result: Result, path: str, span: Span, max_step: float, *indices: slice | int) -> "History":
        """Reads a stored variable over a span, with a margin for the stencil. ``indices`` select on its other axes."""
        time = result.time
        dataset = result.dataset(path)
        stride = max(1, min(int(max_step / (time[1] - time[0])), time.size // STENCIL.size))
        first, last = np.searchsorted(time, span)
        rows = slice(max(first - 3 * stride, first % stride), last + 4 * stride, stride)
        require_memory(time[rows].size * dataset[(0, *indices)].size)
        return cls(time[rows], dataset[(rows, *indices)])

    def scaled(self, factor: float) -> "History":
        return replace(self, values=self.values * factor)

    def _fractional_index(self, time: float) -> float:
        index = (time - self.time[0]) / (self.time[1] - self.time[0])
        return float(min(max(index, 0), self.time.size - 1))

    def wave_at(self, time: float) -> FloatArray:
        """Interpolates an oscillating variable with a polynomial through six samples.

        The error is 1% with five samples per period.
        """
        if self.time.size < STENCIL.size:
            return self.at(time)
        index = self._fractional_index(time)
        row = int(min(max(index, -STENCIL[0]), self.time.size - 1 - STENCIL[-1]))
        weights = (index - row) ** np.arange(STENCIL.size) @ _POWERS_TO_WEIGHTS
        samples = self.values[row + STENCIL[0] : row + STENCIL[-1] + 1]
        interpolated = weights.astype(samples.dtype) @ samples.reshape(STENCIL.size, -1)
        return np.asarray(interpolated).reshape(samples.shape[1:])

    def at(self, time: float, max_jump: float = math.inf) -> FloatArray:
        """Interpolates a slow variable linearly. It is NaN between samples that differ by more than ``max_jump``."""
        index = self._fractional_index(time)
        row = min(int(index), self.time.size - 2)
        before, after = self.values[row : row + 2]
        interpolated = before + (index - row) * (after - before)
        if math.isinf(max_jump):
            return np.asarray(interpolated)
        return np.where(np.abs(after - before) > max_jump, np.nan, interpolated)
