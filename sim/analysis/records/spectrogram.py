"""How a sea's spectrum changes with time."""

import itertools
from dataclasses import dataclass

import numpy as np
from numpy import fft
from scipy import signal

from sim.arrays import FloatArray
from sim.parsing.units import HOUR

# As a buoy reports, but in bins half as wide: the swell of a storm 12,000 km away takes 11 h to cross one.
SPECTRUM_EVERY = HOUR
BIN_WIDTH = 0.0025
# A bin is the mean of this many lines of the transform, which keeps its neighbours' energy out of it.
LINES_A_BIN = 4
HIGHEST_FREQUENCY = 0.5
HOURS_AT_ONCE = 256


@dataclass(frozen=True)
class Spectrogram:
    time: FloatArray
    """Seconds, rising, with or without gaps."""
    frequency: FloatArray
    """Hz, rising."""
    density: FloatArray
    """The mean over each bin in m²/Hz, shaped (time, frequency), with NaN for missing."""

    @classmethod
    def of_record(cls, time: FloatArray, elevation: FloatArray) -> "Spectrogram":
        """Welch's spectrum of each hour of an evenly sampled record. One shorter than an hour gives one spectrum."""
        step = float(time[-1] - time[0]) / (time.size - 1)
        block = int(np.clip(round(SPECTRUM_EVERY / step), 2, time.size))
        segment = int(np.clip(round(LINES_A_BIN / (BIN_WIDTH * step)), 2, block))
        lines = fft.rfftfreq(segment, step)
        count = np.count_nonzero(lines <= HIGHEST_FREQUENCY) // LINES_A_BIN

        def binned(values: FloatArray) -> FloatArray:
            # The first bin holds the tide and the gauge's drift.
            return np.asarray(
                values[:, : count * LINES_A_BIN].reshape(len(values), count, LINES_A_BIN).mean(axis=2)[:, 1:]
            )

        # Segments run on across the hours and overlap by three quarters, so that every moment weighs the same.
        hop = max(segment // 4, 1)
        reach = (block + segment - hop) // 2
        middles = np.arange(block // 2, time.size - (block - 1) // 2, block)
        pieces = (elevation[max(middle - reach, 0) : middle + reach + 2] for middle in middles)
        # A call of Welch's method costs far more than an hour's transforms do, so hours of one length share one.
        alike = itertools.groupby(enumerate(pieces), lambda each: (each[0] // HOURS_AT_ONCE, each[1].size))
        stacks = (np.array([piece for _, piece in hours]) for _, hours in alike)
        density = [binned(signal.welch(each, 1 / step, nperseg=segment, noverlap=segment - hop)[1]) for each in stacks]
        return cls(time[middles], binned(lines[None])[0], np.concatenate(density))
