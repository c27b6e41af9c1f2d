"""The figures that sum up an irregular record."""

import math

import numpy as np
from numpy import fft
from numpy.typing import NDArray

from sim.arrays import FloatArray
from sim.theory import Spectrum

LONGEST_PART = 2**18
WAVES_IN_A_PART = 32


def periodogram(eta: FloatArray, step: float) -> Spectrum:
    """Of a very long record, the mean of those of its parts."""
    length = eta.size // math.ceil(eta.size / LONGEST_PART)
    parts = eta[: eta.size // length * length].reshape(-1, length)
    frequency = fft.rfftfreq(length, step)
    power = sum(np.abs(fft.rfft(part, norm="forward")) ** 2 for part in parts) / len(parts)
    return Spectrum(frequency, 2 * power / frequency[1])


def zero_crossing_waves(eta: FloatArray, step: float, crossing: str = "up") -> tuple[FloatArray, FloatArray]:
    """The height and the period of each whole wave between crossings of the mean, which go ``up`` or ``down``."""
    level = (eta - eta.mean()) * (1 if crossing == "up" else -1)
    rising = _rises(level)
    if rising.size < 2:
        return np.empty(0), np.empty(0)
    heights = np.maximum.reduceat(level, rising + 1) - np.minimum.reduceat(level, rising + 1)
    return heights[:-1], step * np.diff(up_crossings(level))


def up_crossings(level: FloatArray) -> FloatArray:
    """Where it rises through 0, counted in samples."""
    rising = _rises(level)
    return np.asarray(rising + level[rising] / (level[rising] - level[rising + 1]))


def greatest_height(eta: FloatArray, crossing: str = "up") -> float:
    """Of a transient, between crossings of still water. A lone crest counts, though it is no whole wave."""
    level = eta * (1 if crossing == "up" else -1)
    starts = np.r_[0, _rises(level) + 1]
    return float(np.max(np.maximum.reduceat(level, starts) - np.minimum.reduceat(level, starts)))


def _rises(level: FloatArray) -> NDArray[np.intp]:
    return np.flatnonzero((level[:-1] <= 0) & (level[1:] > 0))


def peak_crest_speed(eta: FloatArray, step: float, spacing: float, omega: float) -> float | None:
    """ω over the rate at which that frequency's phase turns along x, in η shaped (time, x)."""
    along_x = np.exp(1j * omega * step * np.arange(len(eta))) @ eta
    turn = float(np.angle(np.sum(along_x[1:] * along_x[:-1].conj())))
    return omega * spacing / turn if turn else None


def smoothed_spectrum(eta: FloatArray, step: float) -> Spectrum:
    """By Welch's method, for a measured record, whose periodogram is too ragged to show its peak."""
    from scipy.signal import welch

    length = round(WAVES_IN_A_PART * periodogram(eta - eta.mean(), step).peak_period / step)
    length = min(eta.size, max(length, WAVES_IN_A_PART))
    return Spectrum(*welch(eta, 1 / step, nperseg=length, nfft=4 * length, detrend="linear"))  # type: ignore[call-overload]


def weighted_peak_period(spectrum: Spectrum) -> float:
    """The mean of the frequencies by the density's fourth power, within a fifth of the densest."""
    near = np.abs(spectrum.frequency * spectrum.peak_period - 1) < 0.2
    weights = (spectrum.density[near] / spectrum.density[near].max()) ** 4
    return float(1 / np.average(spectrum.frequency[near], weights=weights))


def highest_third(heights: FloatArray) -> FloatArray:
    return np.sort(heights)[-max(1, heights.size // 3) :]
