"""The peak of a storm in a buoy's record of wave heights."""

from typing import NamedTuple

import numpy as np

from sim.arrays import FloatArray

# s; the usual duration of a sea state. Single reports scatter about it, so the highest report is biased upwards.
PEAK_WINDOW = 3 * 3600.0


class StormPeak(NamedTuple):
    row: int
    """The report at the centre of the window."""
    height: float


def storm_peak(time: FloatArray, height: FloatArray) -> StormPeak:
    """The highest 3 h mean: of the reports within 1.5 h of a report. The times are in s, and rise."""
    first = np.searchsorted(time, time - PEAK_WINDOW / 2, side="left")
    stop = np.searchsorted(time, time + PEAK_WINDOW / 2, side="right")
    total = np.r_[0, np.cumsum(height)]
    # Rounding lets the earliest of equal means win.
    means = np.round((total[stop] - total[first]) / (stop - first), 9)
    return StormPeak(int(means.argmax()), float(means.max()))
