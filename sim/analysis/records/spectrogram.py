"""The variance density spectrum of a sea as a function of time."""

import itertools
from dataclasses import dataclass

import numpy as np
from numpy import fft
from scipy import signal

from sim.arrays import FloatArray
from sim.parsing.units import HOUR

# The interval between spectra in s, as a buoy reports them.
SPECTRUM_EVERY = HOUR
# In Hz, half the width of a buoy's bins. The swell of a storm 12,000 km away takes 11 h to cross one bin.
BIN_WIDTH = 0.0025
# A bin is the mean of this many lines of the FFT, which limits the leakage from its neighbours.
LINES_PER_BIN = 4
# The upper end of the spectrogram, in Hz.
HIGHEST_FREQUENCY = 0.5
# The number of spectra that are computed together, which bounds the memory.
SPECTRA_PER_BATCH = 256


@dataclass(frozen=True)
class Spectrogram:
    time: FloatArray
    """In s, increasing. There may be gaps."""
    frequency: FloatArray
    """In Hz, increasing."""
    density: FloatArray
    """The mean over each bin in m²/Hz, shaped (time, frequency), with NaN for missing values."""

    @classmethod
    def of_record(cls, time: FloatArray, elevation: FloatArray) -> "Spectrogram":
        """The spectrum of each hour of an evenly sampled record, by Welch's method. A shorter record gives one."""
        step = float(time[-1] - time[0]) / (time.size - 1)
        block = int(np.clip(round(SPECTRUM_EVERY / step), 2, time.size))
        segment = int(np.clip(round(LINES_PER_BIN / (BIN_WIDTH * step)), 2, block))
        lines = fft.rfftfreq(segment, step)
        count = np.count_nonzero(lines <= HIGHEST_FREQUENCY) // LINES_PER_BIN

        def binned(values: FloatArray) -> FloatArray:
            # The first bin holds the tide and the gauge's drift.
            return np.asarray(
                values[:, : count * LINES_PER_BIN].reshape(len(values), count, LINES_PER_BIN).mean(axis=2)[:, 1:]
            )

        # The segments continue across the hours and overlap by three quarters, so every sample has the same weight.
        hop = max(segment // 4, 1)
        half_span = (block + segment - hop) // 2
        middles = np.arange(block // 2, time.size - (block - 1) // 2, block)
        pieces = (elevation[max(middle - half_span, 0) : middle + half_span + 2] for middle in middles)

        def batch_key(numbered: tuple[int, FloatArray]) -> tuple[int, int]:
            index, piece = numbered
            return index // SPECTRA_PER_BATCH, piece.size

        # The overhead of a call to `welch` exceeds the cost of an hour's FFTs, so pieces of equal length share a call.
        density = []
        for _, batch in itertools.groupby(enumerate(pieces), batch_key):
            stack = np.array([piece for _, piece in batch])
            _, spectra = signal.welch(stack, 1 / step, nperseg=segment, noverlap=segment - hop)
            density.append(binned(spectra))
        return cls(time[middles], binned(lines[None])[0], np.concatenate(density))
