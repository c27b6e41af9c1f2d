"""The line t = origin + slope · f through a swell's arrivals in several bins, and how sure it is."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from sim.arrays import FloatArray

CONFIDENCE = 0.95
STANDARD_ERRORS = float(special.ndtri((1 + CONFIDENCE) / 2))
# An arrival strays from the line by this share of its pulse's duration, beyond the error of its measurement.
STRAY = 0.05
# A source need not send every frequency at once, and no fit can see that. The standard deviation of this lag across
# the band, in pulse durations, is the square of the roughness, from that of a simple storm to that of a lag anywhere
# within half a duration either way.
SOURCE_LAG = (0.03, 1 / math.sqrt(12))
# Two lines may fit better than one by this many standard errors.
MAX_BEND = 3.5


@dataclass(frozen=True)
class Pulse:
    """A swell's passage through one bin. Times are in seconds."""

    frequency: float
    """The middle of the bin."""
    centre: float
    """The frequency that the bin's energy centres on. On the steep flank of a spectrum it lies near one edge."""
    arrival: float
    """The energy-weighted time of the part above half its height."""
    error: float
    """The standard error of that."""
    rise: float
    fall: float
    """When it passes half its height."""
    flow: complex
    """Its mean density times exp(i · bearing), or 0 without directions."""

    @property
    def duration(self) -> float:
        return self.fall - self.rise


@dataclass(frozen=True)
class Ridge:
    """Weighted least squares through pulses of rising frequency. Errors are half-widths at `CONFIDENCE`."""

    pulses: tuple[Pulse, ...]
    roughness: float
    """How far the record's swells are from those of simple storms: see `Partition.roughness`."""
    blending: float = 0.0
    """The standard error of the slope from not knowing what belongs to the swells that overlap this one."""

    @cached_property
    def frequency(self) -> FloatArray:
        return np.array([pulse.centre for pulse in self.pulses])

    @cached_property
    def arrival(self) -> FloatArray:
        return np.array([pulse.arrival for pulse in self.pulses])

    @cached_property
    def duration(self) -> float:
        """Of a typical pulse."""
        return float(np.median([pulse.duration for pulse in self.pulses]))

    @cached_property
    def slope(self) -> float:
        """Seconds per hertz."""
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
        return self.arrival - self.time_at(self.frequency)

    @cached_property
    def slope_error(self) -> float:
        """From the arrivals, from the other swells, and from the lag at the source."""
        lag = float(np.clip(self.roughness**2, *SOURCE_LAG)) * self.duration / self.width
        return STANDARD_ERRORS * math.hypot(self._scatter / math.sqrt(self._leverage), self.blending, lag)

    @property
    def is_straight(self) -> bool:
        """Whether no bend or jump between two bins would fit the arrivals much better."""
        ends = range(1, len(self.pulses))
        broken = min(self._squares(slice(end)) + self._squares(slice(end, None)) for end in ends)
        return self._squares(slice(None)) - broken <= MAX_BEND**2

    def slope_of(self, times: ArrayLike) -> float:
        """Of the line through other times in the same bins."""
        levers = self._weights * (self.frequency - self._middle)
        return float(levers @ (np.asarray(times) - self.arrival[0]) / self._leverage)

    def time_at(self, frequency: ArrayLike) -> FloatArray:
        return np.asarray(self.origin + self.slope * np.asarray(frequency, dtype=float))

    def time_error_at(self, frequency: ArrayLike) -> FloatArray:
        """Least in the middle of the band; at f = 0 it is the error of `origin`."""
        middle = STANDARD_ERRORS * self._scatter / math.sqrt(self._weights.sum())
        return np.asarray(np.hypot(middle, self.slope_error * (np.asarray(frequency) - self._middle)))

    def _squares(self, part: slice) -> float:
        """The sum of the squared misses of some pulses about their own line, in standard errors."""
        if len(self.pulses[part]) < 3:
            return 0.0
        ridge = Ridge(self.pulses[part], self.roughness)
        return float(ridge._weights @ ridge.misses**2)

    @property
    def _scatter(self) -> float:
        """Of the arrivals, in their own standard errors. A few that line up by chance prove no less than 1."""
        return math.sqrt(max(float(self._weights @ self.misses**2) / (len(self.pulses) - 2), 1))

    @cached_property
    def _weights(self) -> FloatArray:
        return np.array([1 / (pulse.error**2 + (STRAY * pulse.duration) ** 2) for pulse in self.pulses])

    @cached_property
    def _middle(self) -> float:
        return float(self._weights @ self.frequency / self._weights.sum())

    @cached_property
    def _leverage(self) -> float:
        return float(self._weights @ (self.frequency - self._middle) ** 2)
