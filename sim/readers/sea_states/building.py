"""From the arrays of any format to sea states: their parameters are worked out, and their times put in order."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray, edges_between
from sim.errors import InputError
from sim.parsing.dates import date_at
from sim.readers.sea_states.states import SeaStates

MAX_VALUES = 40_000_000
# The highest Hs on record is about 20 m, so what is above this is a code, or in another unit.
HIGHEST_SEA = 30.0
LONGEST_PERIOD = 60.0
CHANGING_BINS = "The frequency bins change within the file; every row was put on the commonest ones."
MEAN_DIRECTION = "The file has no direction at the peak, so the mean direction of the whole sea is given."
NO_PERIOD = "The file has no peak period, and no mean period was taken for it."
MAGNETIC = "Directions are as the buoy's compass gave them: no magnetic declination was added."
# Seconds from 1970. Beyond this a date is a fill value, and does not fit NumPy's nanoseconds.
_FARTHEST_TIME = 9e9
# In Hz and m²/Hz. Beyond these lie only fill values and damage, whose sums would overflow.
_FREQUENCIES = (1e-6, 1e4)
_DENSEST = 1e6


def from_parameters(
    path: Path,
    time: FloatArray,
    height: FloatArray,
    period: FloatArray | None,
    direction: FloatArray | None,
    *,
    dated: bool = True,
) -> SeaStates:
    missing = np.full(time.size, np.nan)
    height = np.where(height >= 0, height, np.nan)
    known_period = missing if period is None else np.where((period > 0) & (period <= LONGEST_PERIOD), period, np.nan)
    states = SeaStates(time, height, known_period, missing if direction is None else _bearing(direction), dated=dated)
    return in_order(path, states.noting(NO_PERIOD) if period is None else states)


def from_spectra(
    path: Path, time: FloatArray, frequency: FloatArray, density: FloatArray, mean_direction: FloatArray | None = None
) -> SeaStates:
    return in_order(path, summarised(path, time, frequency, density, mean_direction))


def from_directional_spectra(
    path: Path, time: FloatArray, frequency: FloatArray, bearings: FloatArray, density: FloatArray
) -> SeaStates:
    """``density`` is in m²/Hz/degree, shaped (time, frequency, bearing), and the bearings are in any order."""
    if not (np.abs(bearings) <= 720).all():
        raise InputError(f"{path}: the spectrum's directions are not all angles. Write or download the file again.")
    # Some formats repeat the first direction as the last.
    bearings, columns = np.unique(np.round(bearings, 4) % 360, return_index=True)
    if bearings.size < 2:
        raise InputError(f"{path}: the spectrum has fewer than two directions. Give a file that holds them all.")
    density = _sound(density[:, :, columns])
    gaps = np.sort(np.diff(bearings, append=bearings[0] + 360))
    # A model's directions may fill only a sector, and then the widest gap is not a bin.
    width = gaps[:-1].mean()
    resultant = density @ np.exp(1j * np.radians(bearings))
    mean_direction = np.where(np.abs(resultant) > 0, np.angle(resultant, deg=True), np.nan)
    states = summarised(path, time, frequency, density.sum(axis=2) * width, mean_direction)
    return in_order(path, replace(states, bearings=bearings, directional_density=density))


def summarised(
    path: Path, time: FloatArray, frequency: FloatArray, density: FloatArray, mean_direction: FloatArray | None
) -> SeaStates:
    """Spectra with their parameters, at the times as given."""
    if not are_bins(frequency):
        raise InputError(f"{path}: the frequencies are not two or more that rise. Write or download the file again.")
    density = _sound(density)
    # A sum over only some of the bins would read low, so one missing bin leaves no height.
    height = 4 * np.sqrt(density @ np.gradient(frequency))
    peak = np.argmax(density, axis=1)
    period = np.where(height > 0, 1 / frequency[peak], np.nan)
    direction = np.full(time.size, np.nan)
    if mean_direction is not None:
        mean_direction = _bearing(mean_direction)
        direction = np.where(height > 0, mean_direction[np.arange(time.size), peak], np.nan)
        mean_direction = mean_direction if np.isfinite(mean_direction).any() else None
    return SeaStates(time, height, period, direction, frequency, density, mean_direction)


def in_order(path: Path, states: SeaStates) -> SeaStates:
    """Oldest first, without the times that are repeated, that hold nothing or that hold no real sea."""
    held = np.isfinite(states.significant_height)
    if states.density is not None:
        held |= np.isfinite(states.density).any(axis=1)
    if not held.any():
        raise InputError(
            f"{path}: every wave height is missing, as on land, under ice or while a buoy is down. "
            "Give another station or period."
        )
    timed = np.abs(states.time) < _FARTHEST_TIME
    too_high = states.significant_height > HIGHEST_SEA
    (usable,) = np.nonzero(held & timed & ~too_high)
    if not usable.size:
        cause = f"an Hs above {HIGHEST_SEA:g} m" if too_high.any() else "no valid time"
        raise InputError(f"{path}: every record has {cause}. Check the file's units and its codes for missing values.")
    kept = usable[np.unique(states.time[usable], return_index=True)[1]]
    notes = [f"Records with no valid time were left out ({np.sum(~timed)})."] if not timed.all() else []
    notes += left_out(states, np.flatnonzero(timed & too_high), f"with an Hs above {HIGHEST_SEA:g} m")
    notes += left_out(states, np.setdiff1d(usable, kept), "that repeat an earlier time")
    return states.at(kept).noting(*notes)


def left_out(states: SeaStates, rows: NDArray[np.intp], which: str) -> list[str]:
    """A note on these records, if there are any."""
    if not rows.size:
        return []
    time = float(states.time[rows[0]])
    first = f"{date_at(time):%Y-%m-%d %H:%M}" if states.dated else f"{time:g} s"
    return [f"Records {which} were left out ({f'{rows.size}, the first ' if rows.size > 1 else ''}at {first})."]


def without_empty_spectra(path: Path, states: SeaStates) -> SeaStates:
    """A buoy that has not measured reports a spectrum of zeros, which is not a calm."""
    empty = states.significant_height == 0
    return in_order(path, states.at(~empty)).noting(*left_out(states, np.flatnonzero(empty), "with an empty spectrum"))


def are_bins(frequency: FloatArray) -> bool:
    within = (frequency > _FREQUENCIES[0]) & (frequency < _FREQUENCIES[1])
    return bool(frequency.size > 1 and within.all() and (np.diff(frequency) > 0).all())


def on_common_bins(
    path: Path, frequencies: Sequence[FloatArray], rows: Sequence[FloatArray], outside: float
) -> tuple[FloatArray, FloatArray, list[str]]:
    """The commonest bins, every row on them, and a note if that moved any. ``outside`` is beyond a row's own bins."""
    counts = Counter(each.tobytes() for each in frequencies)
    usual = np.frombuffer(counts.most_common(1)[0][0]).copy()
    require_few(path, len(rows) * usual.size * rows[0][0].size)
    values = np.full((len(rows), usual.size, *rows[0].shape[1:]), outside)
    for index, (own, row) in enumerate(zip(frequencies, rows, strict=True)):
        if np.array_equal(own, usual):
            values[index] = row
            continue
        # The nearest bin serves for directions too, which cannot be interpolated through north.
        edges = edges_between(own)
        inside = (usual >= edges[0]) & (usual <= edges[-1])
        values[index, inside] = row[np.searchsorted(edges[1:-1], usual[inside])]
    return usual, values, [CHANGING_BINS] * (len(counts) > 1)


def require_few(path: Path, count: int) -> None:
    if count > MAX_VALUES:
        raise InputError(
            f"{path}: {count:,} values would be read at once, above the limit of {MAX_VALUES:,}. "
            "Cut the file to a shorter period or a smaller area."
        )


def _sound(density: FloatArray) -> FloatArray:
    return np.where((density >= 0) & (density < _DENSEST), density, np.nan)


def _bearing(direction: FloatArray) -> FloatArray:
    """From 0 to below 360. What is no angle is a code for missing."""
    # The first remainder of a rounding error below 0 is 360.
    return np.asarray(np.where(np.abs(direction) <= 360, direction, np.nan) % 360 % 360)
