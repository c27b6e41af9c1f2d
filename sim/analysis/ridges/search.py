"""Ridges of a spectrogram along which the arrival time rises with frequency: t = origin + slope · f.

Each frequency bin gives its own arrival times. Following each hour's peak frequency instead would mix the shape of
the source's spectrum into the slope. Snodgrass and others (1966) traced swell to its storms by such ridges.

The record is read twice. Following its peaks assumes no shape, but misses or joins swells that overlap. Fitting wave
systems parts those, but can take the swell of a real storm, which is of no simple shape, for several.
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

# Up to this roughness the systems describe the record, and their reading of a ridge is preferred.
SMOOTH = 0.32
# The record is read this long before and after a window, since a pulse that it cut would seem to come early or late.
MARGIN = 15 * DAY


def find_ridges(
    spectrogram: Spectrogram,
    start: float = -math.inf,
    end: float = math.inf,
    *,
    bearings: FloatArray | None = None,
    progress: Progress = silent,
) -> list[Ridge]:
    """The ridges made of the arrivals between two times, in the order in which they begin.

    ``bearings`` are those that the waves come from, in degrees, shaped as the density and with NaN for missing.
    """
    rows = (spectrogram.time >= start - MARGIN) & (spectrogram.time <= end + MARGIN)
    spectrogram = replace(spectrogram, time=spectrogram.time[rows], density=spectrogram.density[rows])
    bearings = None if bearings is None else bearings[rows]
    if (cells := cells_of(spectrogram, bearings)) is None:
        return []
    partition = Partition(cells, progress)
    peaks = find_peaks(spectrogram, bearings, cells)
    clear = clear_ridges(peaks, spectrogram.frequency, partition.roughness, start, end)
    fitted = list(fitted_ridges(partition, start, end))
    return _merged(fitted, clear) if partition.roughness <= SMOOTH else _merged(clear, fitted)


def _merged(preferred: Sequence[Ridge], others: Sequence[Ridge]) -> list[Ridge]:
    """One ridge for each swell."""
    ridges: list[Ridge] = []
    for ridge in sorted(preferred, key=lambda ridge: ridge.band):
        if not any(_continues(ridge, lower) for lower in ridges):
            # Where the two readings differ, the interval grows to reach the other.
            gap = min((abs(other.slope - ridge.slope) for other in others if _are_one(ridge, other)), default=0.0)
            ridges.append(replace(ridge, blending=max(ridge.blending, gap / STANDARD_ERRORS)))
    for ridge in sorted(others, key=lambda ridge: ridge.band):
        if not any(_are_one(ridge, other) for other in ridges):
            ridges.append(ridge)
    return sorted(ridges, key=lambda ridge: ridge.window)


def _continues(ridge: Ridge, lower: Ridge) -> bool:
    """Whether it is the short waves of the same storm."""
    return ridge.frequency.mean() > lower.band[1] and _runs_through(lower, ridge)


def _are_one(one: Ridge, other: Ridge) -> bool:
    return _runs_through(one, other) or _runs_through(other, one)


def _runs_through(line: Ridge, ridge: Ridge) -> bool:
    """Through half of its pulses or more."""
    hits = sum(each.rise <= float(line.time_at(each.centre)) <= each.fall for each in ridge.pulses)
    return 2 * hits >= len(ridge.pulses)
