"""The ridges along which each bin has a peak of its own. No shape is assumed for them."""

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
# Narrower than this, in Hz, a run of bins cannot tell a slope from a chance alignment.
MIN_BAND = 0.0195
# The lowest frequency must have come and gone well before the highest comes: the sweep, in pulse durations.
MIN_SWEEP = 1.2
# While a wind sea's long waves are there, so are its short ones, and its peak overshoots them by a factor of about
# two. Swell of a higher frequency than what is arriving is still on its way, and will grow by more than that.
MIN_GROWTH = 2.5
# A dying wind sea also loses its long waves first, but they did not come first. So both edges of a ridge must lean,
# each by this share of its slope.
MIN_LEAN = 0.5
# The slope in standard errors of the line.
MIN_SIGNIFICANCE = 6.0
MIN_SHARPNESS = 4.0
# Peaks whose directions differ by more than this are of different seas.
MAX_TURN = math.radians(35)


@dataclass(frozen=True)
class _Run(Ridge):
    pulses: tuple[Peak, ...]

    @property
    def is_dispersive(self) -> bool:
        edges = np.transpose([(peak.rise, peak.fall) for peak in self.pulses])
        return (
            self.width >= MIN_BAND
            and self.sweep >= MIN_SWEEP * self.duration
            and self.slope * np.linalg.norm(self.frequency - self.frequency.mean()) >= MIN_SIGNIFICANCE * self._spread
            and self.sharpness >= MIN_SHARPNESS
            and min(map(self.slope_of, edges)) >= MIN_LEAN * self.slope
            # At either one of these steps, an earlier storm's ridge may happen to lie.
            and max(self._growth(MIN_BAND), self._growth(MIN_BAND / 2)) >= MIN_GROWTH
            and self.is_straight
        )

    @cached_property
    def sharpness(self) -> float:
        """The sweep over the standard deviations of the time within a pulse and of the arrivals about the line."""
        return self.sweep / math.hypot(self.duration / math.sqrt(12), 2 * self._spread)

    @property
    def _spread(self) -> float:
        return math.sqrt(self.misses @ self.misses / (self.misses.size - 2))

    def _growth(self, step: float) -> float:
        """The geometric mean of how much a bin has still to grow when the bin ``step`` below it arrives."""
        bins = np.array([peak.frequency for peak in self.pulses])
        above = np.searchsorted(bins, bins + step)
        pairs = [(low, self.pulses[at]) for low, at in zip(self.pulses, above, strict=True) if at < above.size]
        return statistics.geometric_mean(
            high.density_at(high.arrival) / high.density_at(low.arrival) for low, high in pairs
        )


def clear_ridges(
    peaks: Sequence[Sequence[Peak]], bins: FloatArray, roughness: float, start: float, end: float
) -> Sequence[Ridge]:
    """Of the ``peaks`` of each bin, those that arrive between two times."""
    chains = [_centred(chain, bins) for chain in _chains(peaks) if len(chain) >= MIN_BINS]
    within = ([peak for peak in chain if start <= peak.arrival <= end] for chain in chains)
    return _joined([ridge for chain in within for ridge in _ridges_in(chain, roughness)])


def _chains(bins: Sequence[Sequence[Peak]]) -> list[list[Peak]]:
    """Links the peaks that touch in neighbouring bins, the best matched first. One bin may be skipped."""
    chains: list[list[Peak]] = []
    before: list[list[Peak]] = []
    skipping: list[list[Peak]] = []
    for peaks in bins:
        free = list(peaks)
        reached = []
        for candidates in (before, skipping):
            links = [
                (overlap, chain, peak)
                for chain, peak in itertools.product(candidates, free)
                if (overlap := _overlap(chain[-1], peak)) > 0 and not _turns(chain[-1], peak)
            ]
            for _, chain, peak in sorted(links, key=lambda link: -link[0]):
                if peak in free and chain[-1].frequency < peak.frequency:
                    chain.append(peak)
                    free.remove(peak)
                    reached.append(chain)
        begun = [[peak] for peak in free]
        chains += begun
        before, skipping = reached + begun, [chain for chain in before if chain not in reached]
    return chains


def _turns(one: Peak, other: Peak) -> bool:
    return bool(one.flow and other.flow) and abs(cmath.phase(one.flow / other.flow)) > MAX_TURN


def _overlap(one: Peak, other: Peak) -> float:
    """The share of their joint span that two peaks have in common, their skirts included."""
    skirts = SMOOTHING + (one.duration + other.duration) / 6
    shared = min(one.fall, other.fall) - max(one.rise, other.rise) + skirts
    return shared / (max(one.fall, other.fall) - min(one.rise, other.rise))


def _centred(chain: Sequence[Peak], bins: FloatArray) -> list[Peak]:
    """On the steep flank of a spectrum a bin's energy lies near one edge, and its middle would flatten the slope."""
    frequency = np.array([peak.frequency for peak in chain])
    half = np.interp(frequency, bins, np.gradient(bins)) / 2
    growth = half * np.gradient(np.log([peak.energy for peak in chain]), frequency)
    # The centroid of exp(growth · x) on −1..1 is coth(growth) − 1 / growth; this is within 10% and finite at 0.
    shifts = half * growth / np.hypot(3, growth)
    return [replace(peak, centre=peak.frequency + float(shift)) for peak, shift in zip(chain, shifts, strict=True)]


def _ridges_in(chain: Sequence[Peak], roughness: float) -> Iterator[_Run]:
    """The sharpest dispersive run of a chain, and likewise of what is left on either side."""
    runs = (
        (_Run(tuple(chain[first:last]), roughness), first, last)
        for first in range(len(chain))
        for last in range(first + MIN_BINS, len(chain) + 1)
    )
    if best := next((run for run in sorted(runs, key=lambda run: -run[0].sharpness) if run[0].is_dispersive), None):
        ridge, first, last = best
        yield ridge
        yield from _ridges_in(chain[:first], roughness)
        yield from _ridges_in(chain[last:], roughness)


def _joined(ridges: list[_Run]) -> list[_Run]:
    """Makes one of the pieces of a ridge that a gap or a crossing sea broke."""
    for low, high in itertools.permutations(ridges, 2):
        if low.band[1] < high.band[0] and not _turns(low.pulses[-1], high.pulses[0]):
            whole = _Run(low.pulses + high.pulses, low.roughness)
            in_line = all(abs(part.slope - whole.slope) < part.slope_error for part in (low, high))
            if in_line and whole.is_dispersive and whole.sharpness > max(low.sharpness, high.sharpness):
                return _joined([whole, *(ridge for ridge in ridges if ridge not in (low, high))])
    return ridges
