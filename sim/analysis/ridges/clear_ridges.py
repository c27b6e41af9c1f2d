"""Finds ridges by linking the peaks of neighbouring frequency bins, without assuming a spectral shape.

The thresholds are empirical. They rule out chance alignments, near or long-lived storms, and wind seas.
"""

import cmath
import itertools
import math
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sim.analysis.ridges.pulses import SMOOTHING, Peak
from sim.analysis.ridges.ridge_line import Ridge
from sim.arrays import FloatArray

MIN_BINS = 4
# In Hz. In a narrower band, a slope cannot be distinguished from a chance alignment.
MIN_BAND = 0.0195
# The least time to cross the band, in pulse durations. The lowest frequency must pass before the highest arrives.
MIN_SWEEP = 1.2
# The least factor by which a higher frequency must still grow when a lower one arrives. In a wind sea the short waves
# are already there, and the peak overshoots them by a factor of about two. In swell they arrive later, and grow by
# more.
MIN_GROWTH = 2.5
# The least slope of the rising and of the falling edge, as a fraction of the slope of the ridge. A decaying wind sea
# also loses its long waves first, but they did not arrive first.
MIN_EDGE_SLOPE = 0.5
# The least slope, in standard errors.
MIN_SIGNIFICANCE = 6.0
# The least value of `_PeakRidge.sharpness`.
MIN_SHARPNESS = 4.0
# Peaks whose directions differ by more than this, in radians, belong to different seas.
MAX_DIRECTION_CHANGE = math.radians(35)


@dataclass(frozen=True)
class _PeakRidge(Ridge):
    pulses: tuple[Peak, ...]

    @property
    def is_dispersive(self) -> bool:
        edges = np.transpose([(peak.rise, peak.fall) for peak in self.pulses])
        return (
            self.width >= MIN_BAND
            and self.sweep >= MIN_SWEEP * self.duration
            and self.slope * np.linalg.norm(self.frequency - self.frequency.mean())
            >= MIN_SIGNIFICANCE * self._residual_deviation
            and self.sharpness >= MIN_SHARPNESS
            and min(map(self.slope_of, edges)) >= MIN_EDGE_SLOPE * self.slope
            # Two offsets are tried, because the ridge of an earlier storm may lie at one of them.
            and max(self._growth(MIN_BAND), self._growth(MIN_BAND / 2)) >= MIN_GROWTH
            and self.is_straight
        )

    @cached_property
    def sharpness(self) -> float:
        """The time to cross the band, divided by the combined spread of a pulse and of the residuals."""
        return self.sweep / math.hypot(self.duration / math.sqrt(12), 2 * self._residual_deviation)

    @property
    def _residual_deviation(self) -> float:
        return math.sqrt(self.misses @ self.misses / (self.misses.size - 2))

    def _growth(self, step: float) -> float:
        """The geometric mean of the factor by which a bin will still grow when the bin ``step`` Hz lower arrives."""
        bins = np.array([peak.frequency for peak in self.pulses])
        above = np.searchsorted(bins, bins + step)
        pairs = [(low, self.pulses[at]) for low, at in zip(self.pulses, above, strict=True) if at < above.size]
        return statistics.geometric_mean(
            high.density_at(high.arrival) / high.density_at(low.arrival) for low, high in pairs
        )


def clear_ridges(
    peaks: Sequence[Sequence[Peak]], bins: FloatArray, roughness: float, start: float, end: float
) -> Sequence[Ridge]:
    """The ridges through the peaks that arrive between two times. ``peaks`` has a sequence for each bin."""
    chains = [_centred(chain, bins) for chain in _chains(peaks) if len(chain) >= MIN_BINS]
    within = ([peak for peak in chain if start <= peak.arrival <= end] for chain in chains)
    return _joined([ridge for chain in within for ridge in _ridges_in(chain, roughness)])


def _chains(bins: Sequence[Sequence[Peak]]) -> list[list[Peak]]:
    """Links the peaks that overlap in neighbouring bins, with the best matches first. One bin may be skipped."""
    chains: list[list[Peak]] = []
    in_last_bin: list[list[Peak]] = []
    in_bin_before: list[list[Peak]] = []
    for peaks in bins:
        unlinked = list(peaks)
        extended = []
        for candidates in (in_last_bin, in_bin_before):
            links = [
                (overlap, chain, peak)
                for chain, peak in itertools.product(candidates, unlinked)
                if (overlap := _overlap(chain[-1], peak)) > 0 and not _directions_differ(chain[-1], peak)
            ]
            for _, chain, peak in sorted(links, key=lambda link: -link[0]):
                if peak in unlinked and chain[-1].frequency < peak.frequency:
                    chain.append(peak)
                    unlinked.remove(peak)
                    extended.append(chain)
        begun = [[peak] for peak in unlinked]
        chains += begun
        in_bin_before = [chain for chain in in_last_bin if chain not in extended]
        in_last_bin = extended + begun
    return chains


def _directions_differ(one: Peak, other: Peak) -> bool:
    return bool(one.flow and other.flow) and abs(cmath.phase(one.flow / other.flow)) > MAX_DIRECTION_CHANGE


def _overlap(one: Peak, other: Peak) -> float:
    """The fraction of their joint duration that two peaks have in common, with an allowance for their tails."""
    tails = SMOOTHING + (one.duration + other.duration) / 6
    shared = min(one.fall, other.fall) - max(one.rise, other.rise) + tails
    return shared / (max(one.fall, other.fall) - min(one.rise, other.rise))


def _centred(chain: Sequence[Peak], bins: FloatArray) -> list[Peak]:
    """The peaks with their ``centre`` moved to the centroid of the energy in each bin.

    On the steep flank of a spectrum the energy lies near one edge of a bin, so the bin centres would bias the slope
    low.
    """
    frequency = np.array([peak.frequency for peak in chain])
    half = np.interp(frequency, bins, np.gradient(bins)) / 2
    growth = half * np.gradient(np.log([peak.energy for peak in chain]), frequency)
    # The centroid of exp(growth · x) on −1..1 is coth(growth) − 1 / growth; this is within 10% and finite at 0.
    shifts = half * growth / np.hypot(3, growth)
    return [replace(peak, centre=peak.frequency + float(shift)) for peak, shift in zip(chain, shifts, strict=True)]


def _ridges_in(chain: Sequence[Peak], roughness: float) -> Iterator[_PeakRidge]:
    """The sharpest dispersive part of a chain, and then the ridges in the remainder on each side of it."""
    candidates = [
        (_PeakRidge(tuple(chain[first:last]), roughness), first, last)
        for first in range(len(chain))
        for last in range(first + MIN_BINS, len(chain) + 1)
    ]
    candidates.sort(key=lambda candidate: -candidate[0].sharpness)
    for ridge, first, last in candidates:
        if ridge.is_dispersive:
            yield ridge
            yield from _ridges_in(chain[:first], roughness)
            yield from _ridges_in(chain[last:], roughness)
            return


def _joined(ridges: list[_PeakRidge]) -> list[_PeakRidge]:
    """Joins the pieces of a ridge that was broken by a gap or by a crossing sea."""
    for low, high in itertools.permutations(ridges, 2):
        if low.band[1] < high.band[0] and not _directions_differ(low.pulses[-1], high.pulses[0]):
            whole = _PeakRidge(low.pulses + high.pulses, low.roughness)
            in_line = all(abs(part.slope - whole.slope) < part.slope_error for part in (low, high))
            if in_line and whole.is_dispersive and whole.sharpness > max(low.sharpness, high.sharpness):
                return _joined([whole, *(ridge for ridge in ridges if ridge not in (low, high))])
    return ridges
