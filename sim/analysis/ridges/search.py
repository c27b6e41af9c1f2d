"""Finds the ridges of a spectrogram along which the arrival time increases with frequency: t = origin + slope · f.

Snodgrass and others (1966) traced swell to its storms by such ridges. Each frequency bin gives its own arrival times.
Following the peak frequency of each hour instead would mix the shape of the source spectrum into the slope.

Two methods are combined. Peak tracking (`clear_ridges`) assumes no spectral shape, but it misses or joins swells that
overlap. Fitting wave systems (`fitted_ridges`) separates those swells, but it can split the swell of a real storm,
which has no simple shape, into several.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from sim.analysis.records.spectrogram import Spectrogram
from sim.analysis.ridges.cells import cells_of
from sim.analysis.ridges.clear_ridges import clear_ridges
from sim.analysis.ridges.fitted_ridges import fitted_ridges
from sim.analysis.ridges.partition import Partition
from sim.analysis.ridges.pulses import find_peaks
from sim.analysis.ridges.ridge_line import STANDARD_ERRORS, Ridge
from sim.arrays import FloatArray
from sim.parsing.units import DAY
from sim.progress import Progress, silent

# Up to this roughness the wave systems describe the record well, and their ridges are preferred. It lies between the
# roughness of simulated storms (0.25) and of real buoys (0.35 to 0.6).
MAX_SMOOTH_ROUGHNESS = 0.32
# The record is analysed for this long before and after a window, in s, because a truncated pulse has a biased arrival.
WINDOW_MARGIN = 15 * DAY


def find_ridges(
    spectrogram: Spectrogram,
    start: float = -math.inf,
    end: float = math.inf,
    *,
    bearings: FloatArray | None = None,
    progress: Progress = silent,
) -> list[Ridge]:
    """The ridges of the arrivals between two times, in the order in which they begin.

    ``bearings`` are the directions that the waves come from, in degrees. They are shaped as the density, with NaN for
    missing values.
    """
    rows = (spectrogram.time >= start - WINDOW_MARGIN) & (spectrogram.time <= end + WINDOW_MARGIN)
    spectrogram = replace(spectrogram, time=spectrogram.time[rows], density=spectrogram.density[rows])
    bearings = None if bearings is None else bearings[rows]
    cells = cells_of(spectrogram, bearings)
    if cells is None:
        return []
    partition = Partition(cells, progress)
    peaks = find_peaks(spectrogram, bearings, cells)
    clear = clear_ridges(peaks, spectrogram.frequency, partition.roughness, start, end)
    fitted = list(fitted_ridges(partition, start, end))
    return _merged(fitted, clear) if partition.roughness <= MAX_SMOOTH_ROUGHNESS else _merged(clear, fitted)


def _merged(preferred: Sequence[Ridge], others: Sequence[Ridge]) -> list[Ridge]:
    """One ridge for each swell, taken from ``preferred`` if both methods found it."""
    ridges: list[Ridge] = []
    for ridge in sorted(preferred, key=lambda ridge: ridge.band):
        if not any(_continues(ridge, lower) for lower in ridges):
            # Where the two methods disagree, the confidence interval is widened to include the other slope.
            gap = min(
                (abs(other.slope - ridge.slope) for other in others if _are_same_swell(ridge, other)), default=0.0
            )
            ridges.append(replace(ridge, blending=max(ridge.blending, gap / STANDARD_ERRORS)))
    for ridge in sorted(others, key=lambda ridge: ridge.band):
        if not any(_are_same_swell(ridge, other) for other in ridges):
            ridges.append(ridge)
    return sorted(ridges, key=lambda ridge: ridge.window)


def _continues(ridge: Ridge, lower: Ridge) -> bool:
    """Whether the ridge is the high-frequency part of the same storm as ``lower``."""
    return ridge.frequency.mean() > lower.band[1] and _runs_through(lower, ridge)


def _are_same_swell(one: Ridge, other: Ridge) -> bool:
    return _runs_through(one, other) or _runs_through(other, one)


def _runs_through(line: Ridge, ridge: Ridge) -> bool:
    """Whether the line passes through at least half of the ridge's pulses."""
    hits = sum(each.rise <= float(line.time_at(each.centre)) <= each.fall for each in ridge.pulses)
    return 2 * hits >= len(ridge.pulses)
