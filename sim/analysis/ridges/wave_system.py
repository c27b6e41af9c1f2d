"""A parametric model of the swell from one source: a JONSWAP-like spectrum times a pulse in time.

    E(f, t) = exp(DENSITY − m (x + (exp(−nx) − 1)/n) + GAMMA exp(−x²/2σ²)) · L((1 + u)/rise) · L((1 − u)/fall)
    x = ln(f/fp),   u = (t − TIME − SLOPE (f − pivot)/SLOPE_BAND) / half length

L is the logistic function, and m and n are the exponents of the tail and of the low-frequency face. The pivot is the
frequency at which the system was first found.
"""

import math
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray
from scipy import special

from sim.arrays import FloatArray

# Slopes are in hours per this many Hz, which gives all parameters a similar magnitude.
SLOPE_BAND = 0.01
# The width σ of the JONSWAP peak, relative to the peak frequency: the mean of its 0.07 and 0.09.
PEAK_WIDTH = 0.08
# A pulse is neglected this many e-folding times beyond its edges, where it has fallen below 0.1%.
EDGE_CUTOFF = 7.0


class Parameter(IntEnum):
    """The index of each parameter. From `PEAK` onward, the stored value is the logarithm."""

    TIME = 0
    """The time of the centre of the pulse at the pivot frequency, in hours."""
    SLOPE = 1
    BEARING = 2
    WIDENING = 3
    """The duration of the pulse is proportional to this power of the frequency."""
    PEAK = 4
    """The peak frequency divided by the pivot frequency."""
    DENSITY = 5
    TAIL = 6
    FACE = 7
    """TAIL and FACE are the exponents m and n, which are 5 and 4 in a Pierson–Moskowitz spectrum."""
    GAMMA = 8
    HALF_LENGTH = 9
    """Half of the duration of the pulse at the pivot frequency, in hours."""
    RISE = 10
    FALL = 11
    """RISE and FALL are the e-folding times of the two edges, divided by the half length."""


# The mean and the standard deviation of each parameter's Gaussian prior, and the first step of a fit; empirical. The
# priors determine what the record leaves open, and are too wide to favour any slope.
_PRIORS = {
    Parameter.TIME: (0.0, 1e6, 6.0),
    Parameter.SLOPE: (0.0, 200.0, 4.0),
    Parameter.BEARING: (0.0, 100.0, 0.5),
    Parameter.WIDENING: (0.5, 0.4, 0.4),
    Parameter.PEAK: (0.0, 0.2, 0.2),
    Parameter.DENSITY: (0.0, 10.0, 0.7),
    Parameter.TAIL: (math.log(5), 0.3, 0.3),
    Parameter.FACE: (math.log(4), 0.3, 0.3),
    Parameter.GAMMA: (0.6, 0.35, 0.35),
    Parameter.HALF_LENGTH: (math.log(12), 0.5, 0.5),
    Parameter.RISE: (math.log(0.2), 0.4, 0.4),
    Parameter.FALL: (math.log(0.25), 0.4, 0.4),
}
PRIOR_MEAN, PRIOR_DEVIATION, INITIAL_STEP = np.transpose([_PRIORS[parameter] for parameter in Parameter])
# A trial step of a fit may go anywhere. Within seven standard deviations, nothing overflows.
_LIMITS = PRIOR_MEAN - 7 * PRIOR_DEVIATION, PRIOR_MEAN + 7 * PRIOR_DEVIATION
_MAX_EXPONENT = 30.0


@dataclass(frozen=True, eq=False)
class WaveSystem:
    seed: tuple[float, float]
    """The hour and the frequency of the first guess, which identify the system from one fit to the next."""
    values: FloatArray
    """The parameters, in the order of `Parameter`."""

    @classmethod
    def guess(cls, hour: float, frequency: float, density: float, slope: float, bearing: float) -> "WaveSystem":
        values = PRIOR_MEAN.copy()
        values[[Parameter.TIME, Parameter.SLOPE, Parameter.BEARING]] = hour, slope, bearing
        values[Parameter.DENSITY] = math.log(density) - PRIOR_MEAN[Parameter.GAMMA] / 2
        return cls((hour, frequency), values)

    @property
    def pivot(self) -> float:
        return self.seed[1]

    @property
    def bearing(self) -> float:
        """In radians."""
        return float(self.values[Parameter.BEARING])

    @property
    def prior_residuals(self) -> FloatArray:
        """The deviation of each parameter from its prior mean, in standard deviations."""
        return np.asarray((self.values - PRIOR_MEAN) / PRIOR_DEVIATION)

    def span(self, frequency: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The first and the last hour at which each frequency is present."""
        half, rise, fall = np.exp(self.values[Parameter.HALF_LENGTH :])
        half = half * (frequency / self.pivot) ** self.values[Parameter.WIDENING]
        middle = self.values[Parameter.TIME] + self.values[Parameter.SLOPE] * (frequency - self.pivot) / SLOPE_BAND
        return middle - half * (1 + EDGE_CUTOFF * rise), middle + half * (1 + EDGE_CUTOFF * fall)

    def density(self, hours: FloatArray, frequency: FloatArray, bins: NDArray[np.intp] | None = None) -> FloatArray:
        """E in m²/Hz, averaged over the first axis of ``frequency``, which holds samples across each bin.

        ``bins`` gives the bin for each of the hours. With it, terms that depend only on the frequency are computed once
        for each bin.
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
        """The `density`, and its derivative with respect to each parameter along a new first axis."""

        def in_cells(by_bin: FloatArray) -> FloatArray:
            return by_bin if bins is None else by_bin.take(bins, axis=-1)

        values = np.clip(self.values, *_LIMITS)
        time, slope, _, widening, peak, level, _, _, gamma = values[: Parameter.HALF_LENGTH].tolist()
        tail, face, _, half_length, rise, fall = np.exp(values[Parameter.TAIL :]).tolist()
        log_ratio = np.log(frequency / self.pivot)
        frequency_offset = in_cells((frequency - self.pivot) / SLOPE_BAND)
        x = log_ratio - peak
        face_term = np.exp(np.minimum(-face * x, _MAX_EXPONENT))
        peak_term = np.exp(-0.5 / PEAK_WIDTH**2 * x**2)
        shape = -tail * (x + (face_term - 1) / face)
        half = in_cells(half_length * np.exp(widening * log_ratio))
        u = (hours - time - slope * frequency_offset) / half
        since = (1 + u) / rise
        until = (1 - u) / fall
        rising = special.expit(since)
        falling = special.expit(until)
        density = in_cells(np.exp(level + shape + gamma * peak_term)) * rising * falling / len(frequency)
        if not with_gradient:
            return density.sum(axis=0), np.empty(0)
        # These are the derivatives of ln E.
        by_u = (1 - rising) / rise - (1 - falling) / fall
        by_time = -by_u / half
        by_length = -by_u * u
        log_gradient = np.zeros((len(Parameter), *density.shape))
        log_gradient[Parameter.TIME] = by_time
        log_gradient[Parameter.SLOPE] = by_time * frequency_offset
        log_gradient[Parameter.WIDENING] = by_length * in_cells(log_ratio)
        log_gradient[Parameter.PEAK] = in_cells(tail * (1 - face_term) + gamma / PEAK_WIDTH**2 * peak_term * x)
        log_gradient[Parameter.DENSITY] = 1
        log_gradient[Parameter.TAIL] = in_cells(shape)
        log_gradient[Parameter.FACE] = in_cells(tail * ((face_term - 1) / face + x * face_term))
        log_gradient[Parameter.GAMMA] = in_cells(peak_term)
        log_gradient[Parameter.HALF_LENGTH] = by_length
        log_gradient[Parameter.RISE] = (rising - 1) * since
        log_gradient[Parameter.FALL] = (falling - 1) * until
        return density.sum(axis=0), np.einsum("ps...,s...->p...", log_gradient, density)
