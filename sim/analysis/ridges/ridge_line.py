"""The regression line t = origin + slope · f through the arrival times of a swell, and its uncertainty.

In deep water, the slope is 4πR/g for a storm at the distance R, and the origin is the time of the storm (Snodgrass and
others, 1966).
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from sim.arrays import FloatArray

CONFIDENCE = 0.95
# The half-width of that confidence interval in standard errors, for a normal distribution: 1.96.
STANDARD_ERRORS = float(special.ndtri((1 + CONFIDENCE) / 2))
# An arrival deviates from the line by this fraction of its pulse's duration, besides its measurement error; empirical.
RELATIVE_ARRIVAL_ERROR = 0.05
# A storm need not radiate all frequencies at the same time, and no fit can detect such a lag. The standard deviation of
# the lag across the band, in pulse durations, is taken as roughness², within these limits. The lower limit is for a
# simple storm, and the upper limit is for a lag that is uniformly distributed within half a duration on either side.
SOURCE_LAG_LIMITS = (0.03, 1 / math.sqrt(12))
# A ridge is straight unless two lines fit it better than one by this many standard errors; empirical.
MAX_BREAK_SIGNIFICANCE = 3.5


@dataclass(frozen=True)
class Pulse:
    """The passage of a swell through one frequency bin. Times are in s, and frequencies in Hz."""

    frequency: float
    """The centre of the bin."""
    centre: float
    """The centroid of the energy within the bin. On the steep flank of a spectrum it lies near one edge."""
    arrival: float
    """The energy-weighted mean time of the part of the pulse above half of its height."""
    error: float
    """The standard error of the arrival time."""
    rise: float
    """The time at which the density rises through half of its height."""
    fall: float
    """The time at which the density falls through half of its height."""
    flow: complex
    """The mean density times exp(i · bearing), or 0 if there are no directions."""

    @property
    def duration(self) -> float:
        return self.fall - self.rise


@dataclass(frozen=True)
class Ridge:
    """A weighted least-squares line through pulses of increasing frequency.

    The weight of a pulse is w = 1 / (error² + (0.05 · duration)²). The errors of the line are the half-widths of
    intervals at the level `CONFIDENCE`.
    """

    pulses: tuple[Pulse, ...]
    roughness: float
    """How much the swells in the record differ from the swell of a simple storm: see `Partition.roughness`."""
    blending: float = 0.0
    """The standard error of the slope in s/Hz that comes from the overlap with other swells."""

    @cached_property
    def frequency(self) -> FloatArray:
        return np.array([pulse.centre for pulse in self.pulses])

    @cached_property
    def arrival(self) -> FloatArray:
        return np.array([pulse.arrival for pulse in self.pulses])

    @cached_property
    def duration(self) -> float:
        """The median duration of the pulses, in s."""
        return float(np.median([pulse.duration for pulse in self.pulses]))

    @cached_property
    def slope(self) -> float:
        """In s/Hz."""
        return self.slope_of(self.arrival)

    @cached_property
    def origin(self) -> float:
        """The time at f = 0."""
        return float(self._weights @ (self.arrival - self.slope * self.frequency) / self._weights.sum())

    @property
    def band(self) -> tuple[float, float]:
        return self.pulses[0].frequency, self.pulses[-1].frequency

    @property
    def width(self) -> float:
        return self.band[1] - self.band[0]

    @property
    def window(self) -> tuple[float, float]:
        return min(pulse.rise for pulse in self.pulses), max(pulse.fall for pulse in self.pulses)

    @property
    def sweep(self) -> float:
        """The time that the line takes to cross the band."""
        return self.slope * self.width

    @cached_property
    def misses(self) -> FloatArray:
        """The residuals of the arrival times, in s."""
        return self.arrival - self.time_at(self.frequency)

    @cached_property
    def slope_error(self) -> float:
        """The errors from the regression, from overlapping swells and from the lag at the source, in quadrature."""
        regression = self._error_scale / math.sqrt(self._frequency_sum_of_squares)
        lag = float(np.clip(self.roughness**2, *SOURCE_LAG_LIMITS)) * self.duration / self.width
        return STANDARD_ERRORS * math.hypot(regression, self.blending, lag)

    @property
    def is_straight(self) -> bool:
        """Whether one line fits the arrivals almost as well as two lines with a break between any two bins."""
        ends = range(1, len(self.pulses))
        broken = min(self._chi_square(slice(end)) + self._chi_square(slice(end, None)) for end in ends)
        return self._chi_square(slice(None)) - broken <= MAX_BREAK_SIGNIFICANCE**2

    def slope_of(self, times: ArrayLike) -> float:
        """The slope of the line through other times in the same bins, with the same weights."""
        levers = self._weights * (self.frequency - self._mean_frequency)
        return float(levers @ (np.asarray(times) - self.arrival[0]) / self._frequency_sum_of_squares)

    def time_at(self, frequency: ArrayLike) -> FloatArray:
        return np.asarray(self.origin + self.slope * np.asarray(frequency, dtype=float))

    def time_error_at(self, frequency: ArrayLike) -> FloatArray:
        """The error of `time_at`, which is smallest at the mean frequency f̄. At f = 0 it is the error of `origin`.

        It is the error of the weighted mean time and `slope_error` · (f − f̄), added in quadrature.
        """
        mean_time_error = STANDARD_ERRORS * self._error_scale / math.sqrt(self._weights.sum())
        return np.asarray(np.hypot(mean_time_error, self.slope_error * (np.asarray(frequency) - self._mean_frequency)))

    def _chi_square(self, part: slice) -> float:
        """χ² = Σ w · residual², for some of the pulses about their own line."""
        if len(self.pulses[part]) < 3:
            return 0.0
        ridge = Ridge(self.pulses[part], self.roughness)
        return float(ridge._weights @ ridge.misses**2)

    @property
    def _error_scale(self) -> float:
        """√(χ² / (n − 2)), but at least 1, because a few arrivals may line up by chance."""
        return math.sqrt(max(float(self._weights @ self.misses**2) / (len(self.pulses) - 2), 1))

    @cached_property
    def _weights(self) -> FloatArray:
        return np.array(
            [1 / (pulse.error**2 + (RELATIVE_ARRIVAL_ERROR * pulse.duration) ** 2) for pulse in self.pulses]
        )

    @cached_property
    def _mean_frequency(self) -> float:
        return float(self._weights @ self.frequency / self._weights.sum())

    @cached_property
    def _frequency_sum_of_squares(self) -> float:
        """Σ w (f − f̄)²."""
        return float(self._weights @ (self.frequency - self._mean_frequency) ** 2)


def ridge_bearing(ridge: Ridge) -> tuple[float, float] | None:
    """The mean bearing of a ridge and the half-width of its 95% interval, both in degrees.

    The bearing is the direction of the vector sum of the bins. The half-width is 1.96 times the energy-weighted rms
    deviation of the bins from it. The result is None if fewer than half of the bins have a direction.
    """
    resultants = np.array([pulse.flow for pulse in ridge.pulses])
    if np.count_nonzero(resultants) < resultants.size / 2:
        return None
    spread = np.sqrt(np.average(np.angle(resultants / resultants.sum(), deg=True) ** 2, weights=np.abs(resultants)))
    # The spread is not divided by √n, because all bins share any bias from refraction or from another sea.
    return float(np.angle(resultants.sum(), deg=True) % 360), float(STANDARD_ERRORS * spread)
