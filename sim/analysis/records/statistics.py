"""Spectral and zero-crossing statistics of an irregular record."""

import math

import numpy as np
from numpy import fft
from numpy.typing import NDArray

from sim.arrays import FloatArray
from sim.theory import Spectrum

# The longest FFT of a periodogram, which bounds its memory.
MAX_SEGMENT_SAMPLES = 2**18
# The length of a segment in Welch's method, in peak periods. The resolution is then about 3% of the peak frequency.
WAVES_PER_SEGMENT = 32
# The weighted peak period uses the frequencies within this fraction of the frequency with the highest density.
PEAK_BAND = 0.2


def periodogram(eta: FloatArray, step: float) -> Spectrum:
    """The one-sided variance density in m²/Hz. For a very long record it is the mean over equal segments."""
    length = eta.size // math.ceil(eta.size / MAX_SEGMENT_SAMPLES)
    segments = eta[: eta.size // length * length].reshape(-1, length)
    frequency = fft.rfftfreq(length, step)
    power = sum(np.abs(fft.rfft(segment, norm="forward")) ** 2 for segment in segments) / len(segments)
    return Spectrum(frequency, 2 * power / frequency[1])


def zero_crossing_waves(eta: FloatArray, step: float, crossing: str = "up") -> tuple[FloatArray, FloatArray]:
    """The height (m) and the period (s) of each complete wave between ``up`` or ``down`` crossings of the mean."""
    level = (eta - eta.mean()) * (1 if crossing == "up" else -1)
    rising = _up_crossing_rows(level)
    if rising.size < 2:
        return np.empty(0), np.empty(0)
    heights = np.maximum.reduceat(level, rising + 1) - np.minimum.reduceat(level, rising + 1)
    return heights[:-1], step * np.diff(up_crossings(level))


def up_crossings(level: FloatArray) -> FloatArray:
    """The fractional indices at which the record rises through 0, by linear interpolation."""
    rising = _up_crossing_rows(level)
    return np.asarray(rising + level[rising] / (level[rising] - level[rising + 1]))


def greatest_height(eta: FloatArray, crossing: str = "up") -> float:
    """The greatest height of a transient between crossings of still water. A single crest also counts as a wave."""
    level = eta * (1 if crossing == "up" else -1)
    starts = np.r_[0, _up_crossing_rows(level) + 1]
    return float(np.max(np.maximum.reduceat(level, starts) - np.minimum.reduceat(level, starts)))


def _up_crossing_rows(level: FloatArray) -> NDArray[np.intp]:
    return np.flatnonzero((level[:-1] <= 0) & (level[1:] > 0))


def peak_crest_speed(eta: FloatArray, step: float, spacing: float, omega: float) -> float | None:
    """The phase speed ω/k, where k is the phase gradient of the frequency ω in η, which is shaped (time, x)."""
    along_x = np.exp(1j * omega * step * np.arange(len(eta))) @ eta
    phase_step = float(np.angle(np.sum(along_x[1:] * along_x[:-1].conj())))
    return omega * spacing / phase_step if phase_step else None


def smoothed_spectrum(eta: FloatArray, step: float) -> Spectrum:
    """The spectrum by Welch's method. The periodogram of a measured record is too noisy to show its peak."""
    from scipy.signal import welch

    length = round(WAVES_PER_SEGMENT * periodogram(eta - eta.mean(), step).peak_period / step)
    length = min(eta.size, max(length, WAVES_PER_SEGMENT))
    return Spectrum(*welch(eta, 1 / step, nperseg=length, nfft=4 * length, detrend="linear"))  # type: ignore[call-overload]


def weighted_peak_period(spectrum: Spectrum) -> float:
    """Tp = ∫ S⁴ df / ∫ f S⁴ df, with the integrals over the `PEAK_BAND`."""
    near = np.abs(spectrum.frequency * spectrum.peak_period - 1) < PEAK_BAND
    weights = (spectrum.density[near] / spectrum.density[near].max()) ** 4
    return float(1 / np.average(spectrum.frequency[near], weights=weights))


def highest_third(heights: FloatArray) -> FloatArray:
    return np.sort(heights)[-max(1, heights.size // 3) :]
