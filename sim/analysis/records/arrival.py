"""The arrival time of the waves of one frequency in a phase-resolved record."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from sim.analysis.fields.front import first_crossing
from sim.analysis.records.interpolation import vertex
from sim.arrays import ComplexArray, FloatArray, fast_length

# A Gaussian filter is truncated at this many standard deviations, in frequency and in time.
BAND_TAILS = 5
# The cross-spectrum is not whitened below this fraction of its maximum, where it may be rounding error.
WHITENING_FLOOR = 1e-8
# The length of a window in hops. Squared Hann windows with this overlap add up to a constant.
OVERLAP = 3


@dataclass(frozen=True)
class BandEnvelope:
    """The complex envelope of a record after a Gaussian band-pass filter.

    ``bandwidth`` is the standard deviation of the filter, in rad/s.
    """

    time: FloatArray
    signal: ComplexArray
    bandwidth: float

    def between(self, after: float, until: float) -> "BandEnvelope":
        """The same band, set to zero outside this interval of time."""
        return BandEnvelope(self.time, self.signal * ((self.time > after) & (self.time < until)), self.bandwidth)


class RecordSpectrum:
    """The Fourier transform of a record, from which narrow bands are extracted."""

    def __init__(self, start: float, step: float, eta: FloatArray, margin: float) -> None:
        """``margin`` is the duration in s of the zeros that are added at each end, to hold the filter's response."""
        padding = math.ceil(margin / step)
        size = fast_length(eta.size + 2 * padding)
        self._start = start - padding * step
        self._repeat = size * step
        self._spectrum = fft.rfft(np.pad(eta, (padding, 0)), size, norm="forward")

    def band(self, omega: float, bandwidth: float) -> BandEnvelope:
        width = 2 * math.pi / self._repeat
        half_bins = math.ceil(BAND_TAILS * bandwidth / width)
        middle = round(omega / width)
        bins = np.arange(max(middle - half_bins, 0), min(middle + half_bins + 1, self._spectrum.size))
        shifted = np.zeros(fast_length(4 * half_bins + 2), dtype=complex)
        shifted[bins - middle] = 2 * self._spectrum[bins] * np.exp(-0.5 * ((bins * width - omega) / bandwidth) ** 2)
        time = self._start + self._repeat * np.arange(shifted.size) / shifted.size
        return BandEnvelope(time, fft.ifft(shifted, norm="forward"), bandwidth)


def onset(band: BandEnvelope) -> float:
    """The time at which the envelope first reaches half of its steady amplitude, or NaN if there are no waves."""
    envelope = np.abs(band.signal)
    if not 0 < envelope.max() < np.inf:
        return math.nan
    passage = envelope[envelope > envelope.max() / 2]
    steady = float(np.median(passage[passage.size // 3 : 2 * passage.size // 3 + 1]))
    return float(first_crossing(band.time, envelope[:, None], steady / 2)[0])


def group_delay(sent: BandEnvelope, received: BandEnvelope) -> float:
    """The travel time in s of a band between two records with the same times, or NaN if either has no waves.

    The envelope of a random sea is too irregular for a threshold. So the delay is taken at the peak of the whitened
    cross-correlation, which is the phase transform of Knapp and Carter (1976).
    """
    size = 2 * sent.time.size
    step = float(sent.time[1] - sent.time[0])
    cross = fft.fft(received.signal, size) * fft.fft(sent.signal, size).conj()
    greatest = np.abs(cross).max()
    if not 0 < greatest < np.inf:
        return math.nan
    weight = np.exp(-0.5 * (2 * np.pi * fft.fftfreq(size, step) / sent.bandwidth) ** 2)
    correlation = np.abs(fft.ifft(weight * cross / (np.abs(cross) + WHITENING_FLOOR * greatest)))
    peak = int(np.argmax(correlation[: size // 2]))
    return step * (peak + float(vertex(*correlation[[peak - 1, peak, peak + 1]])))


@dataclass(frozen=True)
class Frames:
    """The frames of a short-time Fourier transform: Hann windows of `OVERLAP` hops that lie within the record."""

    start: float
    step: float
    samples: int
    """The length of the record."""
    hop: int
    """The number of samples between the starts of two frames."""

    @property
    def interval(self) -> float:
        return self.hop * self.step

    @property
    def time(self) -> FloatArray:
        """The time at the centre of each frame."""
        count = self.samples // self.hop - OVERLAP + 1
        return self.start + self.interval * (OVERLAP / 2 + np.arange(count, dtype=float))

    @property
    def width(self) -> float:
        """The width of a frequency bin, in rad/s."""
        return 2 * math.pi / (OVERLAP * self.interval)

    @property
    def omega(self) -> FloatArray:
        return self.width * np.arange(OVERLAP * self.hop // 2 + 1, dtype=float)

    def variance(self, eta: FloatArray) -> FloatArray:
        """The variance in m² in each bin of each frame, shaped (frequency, time)."""
        size = OVERLAP * self.hop
        window = np.sin(np.pi * np.arange(size) / size) ** 2
        window *= math.sqrt(2 / (size * window @ window))
        frames = sliding_window_view(eta.astype(np.float32), size)[:: self.hop]
        return np.square(np.abs(fft.rfft(frames * window.astype(np.float32))), dtype=float).T

    @staticmethod
    def leakage(bins: FloatArray) -> FloatArray:
        """The fraction of a regular wave's variance that falls in a bin at this offset from its frequency, in bins."""
        return np.asarray((np.sinc(bins) + (np.sinc(bins - 1) + np.sinc(bins + 1)) / 2) ** 2 / 1.5)
