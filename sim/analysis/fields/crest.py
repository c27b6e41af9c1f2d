"""Tracks individual crests in η(t, x), and finds crests in a record."""

import numpy as np

from sim.analysis.records.interpolation import vertex
from sim.arrays import FloatArray

# A crest is first tracked where the envelope exceeds this fraction of its greatest value so far; empirical.
START_THRESHOLD = 0.4
# The crest is lost where the envelope falls below this fraction; empirical.
END_THRESHOLD = 0.15
# A local maximum is a crest only above this fraction of the envelope, so that it is clear of still water; empirical.
MIN_CREST_RATIO = 0.25
# The farthest that a crest may move in one step, in wavelengths. Beyond 0.5 it could be mistaken for its neighbour.
MAX_CREST_STEP = 0.4


def follow_crests(x: FloatArray, eta: FloatArray, envelope: FloatArray, *, towards_x: bool = True) -> FloatArray:
    """The x of the tracked crest at each time, or NaN.

    When the crest fades or leaves the grid, the tracking moves to the rearmost high crest.
    """
    track = np.full(len(eta), np.nan)
    running_max = np.maximum.accumulate(envelope.max(axis=1))
    # With a running maximum, waves that later build up at a wall do not raise the threshold for the first waves.
    height = np.maximum(running_max, 0.4 * running_max[-1])
    for row, surface in enumerate(eta):
        peaks = 1 + np.flatnonzero((surface[1:-1] > surface[:-2]) & (surface[1:-1] >= surface[2:]))
        crests = x[peaks] + (x[1] - x[0]) * vertex(surface[peaks - 1], surface[peaks], surface[peaks + 1])
        # A ripple in a trough is a local maximum under a high envelope, but it is not a crest.
        is_crest = surface[peaks] > MIN_CREST_RATIO * envelope[row, peaks]
        relative_height = is_crest * envelope[row, peaks] / (height[row] or np.inf)
        if row and np.isfinite(track[row - 1]) and peaks.size:
            nearest = int(np.argmin(np.abs(crests - track[row - 1])))
            max_step = MAX_CREST_STEP * np.median(np.diff(crests)) if peaks.size > 1 else np.ptp(x) / 4
            if relative_height[nearest] > END_THRESHOLD and abs(crests[nearest] - track[row - 1]) < max_step:
                track[row] = crests[nearest]
        else:
            high = crests[relative_height > START_THRESHOLD]
            if high.size:
                track[row] = high[0] if towards_x else high[-1]
    return track


def highest_crest(time: FloatArray, eta: FloatArray) -> tuple[float | None, float | None]:
    """The elevation and the time of the highest crest, interpolated between samples, or None if there is no crest."""
    top = int(np.argmax(eta))
    if not eta[top] > 0:
        return None, None
    near = slice(max(top - 3, 0), top + 4)
    curve = np.polynomial.Polynomial.fit(time[near], eta[near], time[near].size - 1)
    fine = np.linspace(time[max(top - 1, 0)], time[min(top + 1, time.size - 1)], 401)
    return float(curve(fine).max()), float(fine[np.argmax(curve(fine))])


def first_crest(time: FloatArray, eta: FloatArray) -> tuple[float | None, float | None]:
    """The elevation and the time of the first crest that is more than a third as high as the highest."""
    is_high = eta > eta.max() / 3
    rises = int(np.argmax(is_high))
    is_rising = is_high[rises:] & (np.diff(eta[rises:], append=0) > 0)
    falls = rises + int(np.argmin(np.r_[is_rising, False]))
    return highest_crest(time[: falls + 4], eta[: falls + 4])
