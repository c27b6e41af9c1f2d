"""When one period arrives in a phase-resolved record."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from sim.analysis.fields.front import first_crossing
from sim.analysis.records.interpolation import vertex
from sim.arrays import ComplexArray, FloatArray, fast_length

# A Gaussian band is cut at this many standard deviations, in frequency and in time.
BAND_TAILS = 5
# Whitening leaves alone what is below this share of the greatest cross-spectrum, which may be rounding.
NOISE = 1e-8
# Squared Hann windows that overlap this many times add up to a constant.
OVERLAP = 3


@dataclass(frozen=True)
class Band:
    """The complex envelope of a Gaussian band of a record. ``bandwidth`` is its standard deviation in rad/s."""

    time: FloatArray
    signal: ComplexArray
    bandwidth: float

    def between(self, after: float, until: float) -> "Band":
        return Band(self.time, self.signal * ((self.time > after) & (self.time < until)), self.bandwidth)


class RecordSpectrum:
    def __init__(self, start: float, step: float, eta: FloatArray, margin: float) -> None:
        """``margin`` is the calm, in seconds, that is added at each end for a band to ring in."""
        calm = math.ceil(margin / step)
        size = fast_length(eta.size + 2 * calm)
        self._start = start - calm * step
        self._repeat = size * step
        self._spectrum = fft.rfft(np.pad(eta, (calm, 0)), size, norm="forward")

    def band(self, omega: float, bandwidth: float) -> Band:
        width = 2 * math.pi / self._repeat
        reach = math.ceil(BAND_TAILS * bandwidth / width)
        middle = round(omega / width)
        bins = np.arange(max(middle - reach, 0), min(middle + reach + 1, self._spectrum.size))
        shifted = np.zeros(fast_length(4 * reach + 2), dtype=complex)
        shifted[bins - middle] = 2 * self._spectrum[bins] * np.exp(-0.5 * ((bins * width - omega) / bandwidth) ** 2)
        time = self._start + self._repeat * np.arange(shifted.size) / shifted.size
        return Band(time, fft.ifft(shifted, norm="forward"), bandwidth)


def onset(band: Band) -> float:
    """When its envelope first reaches half of its steady amplitude; NaN in a dead record."""
    envelope = np.abs(band.signal)
    if not 0 < envelope.max() < np.inf:
        return math.nan
    passage = envelope[envelope > envelope.max() / 2]
    steady = float(np.median(passage[passage.size // 3 : 2 * passage.size // 3 + 1]))
    return float(first_crossing(band.time, envelope[:, None], steady / 2)[0])


def group_delay(sent: Band, received: Band) -> float:
    """How long a band takes from one record to another on the same clock; NaN if either is dead.

    A random sea's envelope is too ragged for a threshold, so this is the peak of the whitened cross-correlation
    (Knapp and Carter's phase transform).
    """
    size = 2 * sent.time.size
    step = float(sent.time[1] - sent.time[0])
    cross = fft.fft(received.signal, size) * fft.fft(sent.signal, size).conj()
    if not 0 < (greatest := np.abs(cross).max()) < np.inf:
        return math.nan
    shape = np.exp(-0.5 * (2 * np.pi * fft.fftfreq(size, step) / sent.bandwidth) ** 2)
    match = np.abs(fft.ifft(shape * cross / (np.abs(cross) + NOISE * greatest)))
    peak = int(np.argmax(match[: size // 2]))
    return step * (peak + float(vertex(*match[[peak - 1, peak, peak + 1]])))


@dataclass(frozen=True)
class Frames:
    """Overlapping Hann windows, of `OVERLAP` hops each, that lie whole within a record."""

    start: float
    step: float
    samples: int
    hop: int

    @property
    def interval(self) -> float:
        return self.hop * self.step

    @property
    def time(self) -> FloatArray:
        """Of their middles."""
        count = self.samples // self.hop - OVERLAP + 1
        return self.start + self.interval * (OVERLAP / 2 + np.arange(count, dtype=float))

    @property
    def width(self) -> float:
        """Of a bin, in rad/s."""
        return 2 * math.pi / (OVERLAP * self.interval)

    @property
    def omega(self) -> FloatArray:
        return self.width * np.arange(OVERLAP * self.hop // 2 + 1, dtype=float)

    def variance(self, eta: FloatArray) -> FloatArray:
        """In each bin of each frame, shaped (frequency, time)."""
        size = OVERLAP * self.hop
        window = np.sin(np.pi * np.arange(size) / size) ** 2
        window *= math.sqrt(2 / (size * window @ window))
        frames = sliding_window_view(eta.astype(np.float32), size)[:: self.hop]
        return np.square(np.abs(fft.rfft(frames * window.astype(np.float32))), dtype=float).T

    @staticmethod
    def leak(bins: FloatArray) -> FloatArray:
        """The share of a steady wave's variance that a bin this many bins from it gets."""
        return np.asarray((np.sinc(bins) + (np.sinc(bins - 1) + np.sinc(bins + 1)) / 2) ** 2 / 1.5)
