"""Builds `SeaStates` from the arrays of any format: computes Hs, Tp and direction, and sorts the records by time."""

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

MAX_VALUES = 40_000_000  # the most values read at once (320 MB as doubles)
MAX_WAVE_HEIGHT = 30.0  # m; the highest Hs on record is about 20 m, so more is a fill value or another unit
MAX_PEAK_PERIOD = 60.0  # s; a longer peak period is treated as missing
CHANGING_BINS = "The frequency bins change within the file; every row was put on the most common bins."
MEAN_DIRECTION = "The file has no direction at the peak, so the mean direction of the whole sea is given."
NO_PERIOD = "The file has no peak period, and no mean period was taken for it."
MAGNETIC = "Directions are as the buoy's compass gave them: no magnetic declination was added."
_MAX_POSIX_TIME = 9e9  # s; a later date is a fill value, and overflows NumPy's nanosecond dates
_FREQUENCY_RANGE = (1e-6, 1e4)  # Hz; values outside this range are fill values or damage
_MAX_DENSITY = 1e6  # m²/Hz; larger values are fill values or damage, and their sums could overflow


def from_parameters(
    path: Path,
    time: FloatArray,
    height: FloatArray,
    period: FloatArray | None,
    direction: FloatArray | None,
    *,
    dated: bool = True,
) -> SeaStates:
    """Sea states from Hs (m), Tp (s) and direction (degrees) at each time. Impossible values become NaN."""
    missing = np.full(time.size, np.nan)
    height = np.where(height >= 0, height, np.nan)
    known_period = missing if period is None else np.where((period > 0) & (period <= MAX_PEAK_PERIOD), period, np.nan)
    states = SeaStates(time, height, known_period, missing if direction is None else _bearing(direction), dated=dated)
    return sorted_and_valid(path, states.with_notes(NO_PERIOD) if period is None else states)


def from_spectra(
    path: Path,
    time: FloatArray,
    frequency: FloatArray,
    density: FloatArray,
    mean_direction: FloatArray | None = None,
    bin_width: FloatArray | None = None,
) -> SeaStates:
    return sorted_and_valid(path, with_parameters(path, time, frequency, density, mean_direction, bin_width))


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
    density = _valid_density(density[:, :, columns])
    gaps = np.sort(np.diff(bearings, append=bearings[0] + 360))
    # A model's directions may fill only a sector, and then the widest gap is not a bin.
    width = gaps[:-1].mean()
    resultant = density @ np.exp(1j * np.radians(bearings))
    mean_direction = np.where(np.abs(resultant) > 0, np.angle(resultant, deg=True), np.nan)
    states = with_parameters(path, time, frequency, density.sum(axis=2) * width, mean_direction)
    return sorted_and_valid(path, replace(states, bearings=bearings, directional_density=density))


def with_parameters(
    path: Path,
    time: FloatArray,
    frequency: FloatArray,
    density: FloatArray,
    mean_direction: FloatArray | None,
    bin_width: FloatArray | None = None,
) -> SeaStates:
    """Sea states from spectra S(f) in m²/Hz with shape (time, frequency), in the order given.

    Hs = 4 √m₀ with m₀ = Σ S Δf. Tp and the direction are taken at the bin with the highest density.
    """
    if not are_valid_frequencies(frequency):
        raise InputError(f"{path}: the frequencies are not two or more that rise. Write or download the file again.")
    density = _valid_density(density)
    if bin_width is not None and not (bin_width.shape == frequency.shape and (bin_width > 0).all()):
        bin_width = None
    # A sum over only some of the bins would be too low, so one missing bin makes Hs missing.
    height = 4 * np.sqrt(density @ (np.gradient(frequency) if bin_width is None else bin_width))
    peak = np.argmax(density, axis=1)
    period = np.where(height > 0, 1 / frequency[peak], np.nan)
    direction = np.full(time.size, np.nan)
    if mean_direction is not None:
        mean_direction = _bearing(mean_direction)
        direction = np.where(height > 0, mean_direction[np.arange(time.size), peak], np.nan)
        mean_direction = mean_direction if np.isfinite(mean_direction).any() else None
    return SeaStates(time, height, period, direction, frequency, density, mean_direction, bin_width=bin_width)


def sorted_and_valid(path: Path, states: SeaStates) -> SeaStates:
    """Sorts the records by time, and removes any that are repeated, empty, undated or impossibly high."""
    has_data = np.isfinite(states.significant_height)
    if states.density is not None:
        has_data |= np.isfinite(states.density).any(axis=1)
    if not has_data.any():
        raise InputError(
            f"{path}: every wave height is missing, as on land, under ice, or while a buoy is down or flagged as bad. "
            "Give another station or period."
        )
    has_time = np.abs(states.time) < _MAX_POSIX_TIME
    too_high = states.significant_height > MAX_WAVE_HEIGHT
    (usable,) = np.nonzero(has_data & has_time & ~too_high)
    if not usable.size:
        cause = f"an Hs above {MAX_WAVE_HEIGHT:g} m" if too_high.any() else "no valid time"
        raise InputError(f"{path}: every record has {cause}. Check the file's units and its codes for missing values.")
    kept = usable[np.unique(states.time[usable], return_index=True)[1]]
    notes = []
    if not has_time.all():
        notes.append(f"Records with no valid time were left out ({np.sum(~has_time)}).")
    notes += _left_out_notes(states, np.flatnonzero(has_time & too_high), f"with an Hs above {MAX_WAVE_HEIGHT:g} m")
    notes += _left_out_notes(states, np.setdiff1d(usable, kept), "that repeat an earlier time")
    return states.at(kept).with_notes(*notes)


def _left_out_notes(states: SeaStates, rows: NDArray[np.intp], which: str) -> list[str]:
    """A note that the records ``rows`` were left out, if there are any."""
    if not rows.size:
        return []
    time = float(states.time[rows[0]])
    first = f"{date_at(time):%Y-%m-%d %H:%M}" if states.dated else f"{time:g} s"
    count = f"{rows.size}, the first " if rows.size > 1 else ""
    return [f"Records {which} were left out ({count}at {first})."]


def without_empty_spectra(path: Path, states: SeaStates) -> SeaStates:
    """Removes spectra of zeros, which a buoy reports when it has not measured. They do not mean a calm sea."""
    empty = states.significant_height == 0
    return sorted_and_valid(path, states.at(~empty)).with_notes(
        *_left_out_notes(states, np.flatnonzero(empty), "with an empty spectrum")
    )


def are_valid_frequencies(frequency: FloatArray) -> bool:
    within = (frequency > _FREQUENCY_RANGE[0]) & (frequency < _FREQUENCY_RANGE[1])
    return bool(frequency.size > 1 and within.all() and (np.diff(frequency) > 0).all())


def on_common_bins(
    path: Path, frequencies: Sequence[FloatArray], rows: Sequence[FloatArray], outside: float
) -> tuple[FloatArray, FloatArray, list[str]]:
    """Maps spectra with different frequency bins onto the most common bins, by the nearest bin.

    Returns those frequencies, the values with shape (row, frequency, ...), and a note if any row was changed.
    ``outside`` is the value used beyond a row's own frequency range.
    """
    counts = Counter(each.tobytes() for each in frequencies)
    common = np.frombuffer(counts.most_common(1)[0][0]).copy()
    require_within_limit(path, len(rows) * common.size * rows[0][0].size)
    values = np.full((len(rows), common.size, *rows[0].shape[1:]), outside)
    for index, (row_frequency, row) in enumerate(zip(frequencies, rows, strict=True)):
        if np.array_equal(row_frequency, common):
            values[index] = row
            continue
        # The nearest bin serves for directions too, which cannot be interpolated through north.
        edges = edges_between(row_frequency)
        inside = (common >= edges[0]) & (common <= edges[-1])
        values[index, inside] = row[np.searchsorted(edges[1:-1], common[inside])]
    return common, values, [CHANGING_BINS] if len(counts) > 1 else []


def require_within_limit(path: Path, count: int) -> None:
    if count > MAX_VALUES:
        raise InputError(
            f"{path}: {count:,} values would be read at once, above the limit of {MAX_VALUES:,}. "
            "Cut the file to a shorter period or a smaller area."
        )


def _valid_density(density: FloatArray) -> FloatArray:
    return np.where((density >= 0) & (density < _MAX_DENSITY), density, np.nan)


def _bearing(direction: FloatArray) -> FloatArray:
    """Wraps directions to 0 ≤ θ < 360°. A magnitude above 360 is a fill value, and becomes NaN."""
    # The first remainder of a rounding error below 0 is 360.
    return np.asarray(np.where(np.abs(direction) <= 360, direction, np.nan) % 360 % 360)
