"""Follows one crest at a time through η(t, x)."""

import numpy as np

from sim.analysis.records.interpolation import vertex
from sim.arrays import FloatArray

BORN = 0.4
DEAD = 0.15


def follow_crests(x: FloatArray, eta: FloatArray, envelope: FloatArray, *, towards_x: bool = True) -> FloatArray:
    """The followed crest's x at each time, or NaN. When it fades or leaves, the hindmost high crest takes over."""
    track = np.full(len(eta), np.nan)
    reached = np.maximum.accumulate(envelope.max(axis=1))
    # Waves that build up against a wall must not raise the bar for those that came first.
    height = np.maximum(reached, 0.4 * reached[-1])
    for row, surface in enumerate(eta):
        peaks = 1 + np.flatnonzero((surface[1:-1] > surface[:-2]) & (surface[1:-1] >= surface[2:]))
        crests = x[peaks] + (x[1] - x[0]) * vertex(surface[peaks - 1], surface[peaks], surface[peaks + 1])
        share = envelope[row, peaks] / (height[row] or np.inf)
        if row and np.isfinite(track[row - 1]) and peaks.size:
            nearest = int(np.argmin(np.abs(crests - track[row - 1])))
            reach = 0.4 * np.median(np.diff(crests)) if peaks.size > 1 else np.ptp(x) / 4
            if share[nearest] > DEAD and abs(crests[nearest] - track[row - 1]) < reach:
                track[row] = crests[nearest]
        elif (high := crests[share > BORN]).size:
            track[row] = high[0 if towards_x else -1]
    return track


def highest_crest(time: FloatArray, eta: FloatArray) -> tuple[float | None, float | None]:
    """Its height and its time, found between the samples; None in a dead record."""
    top = int(np.argmax(eta))
    if not eta[top] > 0:
        return None, None
    near = slice(max(top - 3, 0), top + 4)
    curve = np.polynomial.Polynomial.fit(time[near], eta[near], time[near].size - 1)
    fine = np.linspace(time[max(top - 1, 0)], time[min(top + 1, time.size - 1)], 401)
    return float(curve(fine).max()), float(fine[np.argmax(curve(fine))])


def first_crest(time: FloatArray, eta: FloatArray) -> tuple[float | None, float | None]:
    """As `highest_crest`, for the first that is over a third as high as any."""
    is_high = eta > eta.max() / 3
    rises = int(np.argmax(is_high))
    falls = rises + int(np.argmin(np.r_[is_high[rises:] & (np.diff(eta[rises:], append=0) > 0), False]))
    return highest_crest(time[: falls + 4], eta[: falls + 4])
