"""The patch that one source leaves in a spectrogram: a spectrum, times a pulse whose time is linear in frequency."""

import math
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray
from scipy import special

from sim.arrays import FloatArray

# Slopes are in hours for this many Hz, which keeps all the parameters of like size.
SLOPE_BAND = 0.01
# JONSWAP's σ, as a share of the peak frequency.
PEAK_WIDTH = 0.08
# A pulse has died away this many e-folds beyond its edges.
REACH = 7.0


class Part(IntEnum):
    """The parameters. Those from `PEAK` on are logarithms."""

    TIME = 0
    """Of the pulse's middle at the pivot frequency, in hours."""
    SLOPE = 1
    BEARING = 2
    WIDENING = 3
    """The power of frequency with which the pulse lengthens."""
    PEAK = 4
    """The peak frequency over the pivot."""
    DENSITY = 5
    TAIL = 6
    FACE = 7
    """The powers that are 5 and 4 in a Pierson-Moskowitz spectrum."""
    GAMMA = 8
    HALF_LENGTH = 9
    """In hours, at the pivot."""
    RISE = 10
    FALL = 11
    """The e-folding times of the two edges, over the half length."""


# The usual value of each, its spread, and a first step for a fit. The spreads settle what the record leaves open, and
# favour no slope.
_PRIORS = {
    Part.TIME: (0.0, 1e6, 6.0),
    Part.SLOPE: (0.0, 200.0, 4.0),
    Part.BEARING: (0.0, 100.0, 0.5),
    Part.WIDENING: (0.5, 0.4, 0.4),
    Part.PEAK: (0.0, 0.2, 0.2),
    Part.DENSITY: (0.0, 10.0, 0.7),
    Part.TAIL: (math.log(5), 0.3, 0.3),
    Part.FACE: (math.log(4), 0.3, 0.3),
    Part.GAMMA: (0.6, 0.35, 0.35),
    Part.HALF_LENGTH: (math.log(12), 0.5, 0.5),
    Part.RISE: (math.log(0.2), 0.4, 0.4),
    Part.FALL: (math.log(0.25), 0.4, 0.4),
}
USUAL, SPREAD, STEP = np.transpose([_PRIORS[part] for part in Part])
# A trial step of a fit may go anywhere; within this many spreads nothing overflows.
_LIMITS = USUAL - 7 * SPREAD, USUAL + 7 * SPREAD
_MAX_EXPONENT = 30.0


@dataclass(frozen=True, eq=False)
class WaveSystem:
    seed: tuple[float, float]
    """The hour and the frequency at which it was first tried, which name it from fit to fit."""
    values: FloatArray
    """In the order of `Part`."""

    @classmethod
    def guess(cls, hour: float, frequency: float, density: float, slope: float, bearing: float) -> "WaveSystem":
        values = USUAL.copy()
        values[[Part.TIME, Part.SLOPE, Part.BEARING]] = hour, slope, bearing
        values[Part.DENSITY] = math.log(density) - USUAL[Part.GAMMA] / 2
        return cls((hour, frequency), values)

    @property
    def pivot(self) -> float:
        return self.seed[1]

    @property
    def bearing(self) -> float:
        """In radians."""
        return float(self.values[Part.BEARING])

    @property
    def strangeness(self) -> FloatArray:
        """How far each parameter is from its usual value, in spreads."""
        return np.asarray((self.values - USUAL) / SPREAD)

    def span(self, frequency: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The hours outside which these frequencies are absent."""
        half, rise, fall = np.exp(self.values[Part.HALF_LENGTH :])
        half = half * (frequency / self.pivot) ** self.values[Part.WIDENING]
        middle = self.values[Part.TIME] + self.values[Part.SLOPE] * (frequency - self.pivot) / SLOPE_BAND
        return middle - half * (1 + REACH * rise), middle + half * (1 + REACH * fall)

    def density(self, hours: FloatArray, frequency: FloatArray, bins: NDArray[np.intp] | None = None) -> FloatArray:
        """The mean over the first axis of ``frequency``, which samples each bin.

        ``bins`` is the bin at each of the hours. What depends on the frequency alone is then found once for a bin.
        """
        return self.evaluate(hours, frequency, bins, with_gradient=False)[0]

    def evaluate(
        self,
        hours: FloatArray,
        frequency: FloatArray,
        bins: NDArray[np.intp] | None = None,
        *,
        with_gradient: bool = True,
    ) -> tuple[FloatArray, FloatArray]:
        """`density`, and its derivative by each parameter along a first axis."""

        def in_cells(by_bin: FloatArray) -> FloatArray:
            return by_bin if bins is None else by_bin.take(bins, axis=-1)

        values = np.clip(self.values, *_LIMITS)
        time, slope, _, widening, peak, level, _, _, gamma = values[: Part.HALF_LENGTH].tolist()
        tail, face, _, half_length, rise, fall = np.exp(values[Part.TAIL :]).tolist()
        log_ratio = np.log(frequency / self.pivot)
        lever = in_cells((frequency - self.pivot) / SLOPE_BAND)
        x = log_ratio - peak
        wall = np.exp(np.minimum(-face * x, _MAX_EXPONENT))
        bump = np.exp(-0.5 / PEAK_WIDTH**2 * x**2)
        shape = -tail * (x + (wall - 1) / face)
        half = in_cells(half_length * np.exp(widening * log_ratio))
        u = (hours - time - slope * lever) / half
        since = (1 + u) / rise
        until = (1 - u) / fall
        come = special.expit(since)
        staying = special.expit(until)
        density = in_cells(np.exp(level + shape + gamma * bump)) * come * staying / len(frequency)
        if not with_gradient:
            return density.sum(axis=0), np.empty(0)
        by_u = (1 - come) / rise - (1 - staying) / fall
        by_time = -by_u / half
        by_length = -by_u * u
        logarithmic = np.zeros((len(Part), *density.shape))
        logarithmic[Part.TIME] = by_time
        logarithmic[Part.SLOPE] = by_time * lever
        logarithmic[Part.WIDENING] = by_length * in_cells(log_ratio)
        logarithmic[Part.PEAK] = in_cells(tail * (1 - wall) + gamma / PEAK_WIDTH**2 * bump * x)
        logarithmic[Part.DENSITY] = 1
        logarithmic[Part.TAIL] = in_cells(shape)
        logarithmic[Part.FACE] = in_cells(tail * ((wall - 1) / face + x * wall))
        logarithmic[Part.GAMMA] = in_cells(bump)
        logarithmic[Part.HALF_LENGTH] = by_length
        logarithmic[Part.RISE] = (come - 1) * since
        logarithmic[Part.FALL] = (staying - 1) * until
        return density.sum(axis=0), np.einsum("ps...,s...->p...", logarithmic, density)
