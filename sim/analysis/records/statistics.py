"""Spectral and zero-crossing statistics of an irregular record."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy import fft
from numpy.typing import NDArray

from sim.arrays import FloatArray, fast_length
from sim.theory import Spectrum

# The longest FFT of a periodogram, which bounds its memory.
MAX_SEGMENT_SAMPLES = 2**18
# The length of a segment in Welch's method, in peak periods. The resolution is then about 3% of the peak frequency.
WAVES_PER_SEGMENT = 32
# Averaging a long record down to this many samples per period lowers the waves by under 0.2%.
COARSE_SAMPLES_PER_PERIOD = 32
# The weighted peak period uses the frequencies within this fraction of the frequency with the highest density.
PEAK_BAND = 0.2
# A crest or a trough may be noise if it is below this many standard deviations of the noise.
NOISE_DEVIATIONS = 4
# It may also be noise below this fraction of the highest one, because coloured noise cannot be seen in the spectrum.
NOISE_FRACTION = 0.01
# H2% is the height that this fraction of the waves exceed. It needs enough waves for one to do so.
EXCEEDANCE = 0.02
# The width of the bands in which two spectra are compared, as a fraction of the peak frequency.
COMPARED_BAND_WIDTH = 0.1
# A band with less than this fraction of the variance of the strongest band gives no reliable ratio; empirical.
MIN_BAND_SHARE = 0.01


@dataclass(frozen=True)
class SingleWaves:
    """The complete waves between zero crossings, in order of time. Times are in s, and levels in m above the mean."""

    start: FloatArray
    period: FloatArray
    crest: FloatArray
    trough: FloatArray

    @property
    def height(self) -> FloatArray:
        return self.crest - self.trough


@dataclass(frozen=True)
class WaveStatistics:
    """Heights in m and periods in s. A figure is None if the record has too few waves for it."""

    waves: int
    hm0: float
    tp: float | None
    h_third: float | None
    h_2_percent: float | None
    h_max: float
    tz: float | None
    single_waves: SingleWaves = field(repr=False, compare=False)


def noise_threshold(eta: FloatArray, noise: float) -> float:
    """The level below which a measured crest or trough may be noise, whose standard deviation is ``noise``."""
    return max(NOISE_DEVIATIONS * noise, NOISE_FRACTION * float(np.abs(eta).max()))


def wave_statistics(time: FloatArray, values: FloatArray, noise: float = 0.0) -> WaveStatistics:
    """The statistics about the mean level, by zero up-crossings. ``noise`` is the standard deviation of the noise."""
    eta = values - values.mean()
    step = float(time[-1] - time[0]) / (time.size - 1)
    threshold = noise_threshold(eta, noise)
    waves = single_waves(eta, step, threshold=threshold, start=float(time[0]))
    heights = waves.height
    hm0 = 4 * float(eta.std())
    h_max = greatest_height(eta, threshold=threshold)
    if not heights.size:
        return WaveStatistics(0, hm0, None, None, None, h_max, None, waves)
    period = median_period(eta, step)
    coarse, block = coarsened(eta, period / step)
    return WaveStatistics(
        waves=heights.size,
        hm0=hm0,
        tp=weighted_peak_period(smoothed_spectrum(coarse, block * step, period)),
        h_third=float(highest_third(heights).mean()),
        h_2_percent=float(np.quantile(heights, 1 - EXCEEDANCE)) if heights.size * EXCEEDANCE >= 1 else None,
        h_max=h_max,
        tz=float(waves.period.mean()),
        single_waves=waves,
    )


def coarsened(eta: FloatArray, period: float) -> tuple[FloatArray, int]:
    """A very long record as the means of blocks, and the samples in a block. ``period`` is in samples."""
    block = max(1, int(period / COARSE_SAMPLES_PER_PERIOD)) if eta.size > MAX_SEGMENT_SAMPLES else 1
    return eta[: eta.size // block * block].reshape(-1, block).mean(axis=1), block


def periodogram(eta: FloatArray, step: float) -> Spectrum:
    """The one-sided variance density in m²/Hz. For a very long record it is the mean over equal segments."""
    length = eta.size // math.ceil(eta.size / MAX_SEGMENT_SAMPLES)
    segments = eta[: eta.size // length * length].reshape(-1, length)
    frequency = fft.rfftfreq(length, step)
    power = sum(np.abs(fft.rfft(segment, norm="forward")) ** 2 for segment in segments) / len(segments)
    return Spectrum(frequency, 2 * power / frequency[1])


def single_waves(
    eta: FloatArray, step: float, crossing: str = "up", *, threshold: float = 0.0, start: float = 0.0
) -> SingleWaves:
    """The waves between ``up`` or ``down`` crossings of the mean. Ripples within ±``threshold`` are not waves."""
    level = eta - eta.mean()
    signed = level if crossing == "up" else -level
    rising = _up_crossing_rows(signed, threshold)
    times = start + step * _crossing_positions(signed, rising)
    crests, troughs = (extreme.reduceat(level, rising + 1)[:-1] for extreme in (np.maximum, np.minimum))
    return SingleWaves(times[:-1], np.diff(times), crests, troughs)


def zero_crossing_waves(eta: FloatArray, step: float, crossing: str = "up") -> tuple[FloatArray, FloatArray]:
    """The height (m) and the period (s) of each complete wave in a record without noise."""
    waves = single_waves(eta, step, crossing)
    return waves.height, waves.period


def up_crossings(level: FloatArray) -> FloatArray:
    """The fractional indices at which the record rises through 0, by linear interpolation."""
    return _crossing_positions(level, _up_crossing_rows(level))


def _crossing_positions(level: FloatArray, rising: NDArray[np.intp]) -> FloatArray:
    return np.asarray(rising + level[rising] / (level[rising] - level[rising + 1]))


def greatest_height(eta: FloatArray, crossing: str = "up", *, threshold: float = 0.0) -> float:
    """The greatest height of a transient between crossings of still water. A single crest also counts as a wave."""
    level = eta * (1 if crossing == "up" else -1)
    starts = np.r_[0, _up_crossing_rows(level, threshold) + 1]
    return float(np.max(np.maximum.reduceat(level, starts) - np.minimum.reduceat(level, starts)))


def _up_crossing_rows(level: FloatArray, threshold: float = 0.0) -> NDArray[np.intp]:
    """The row before each rise through 0, ignoring any run of crests and troughs within ±``threshold``.

    Noise adds a small crest and a small trough together. One small crest between two deep troughs is a true wave.
    """
    is_high = level > 0
    starts = np.r_[0, 1 + np.flatnonzero(is_high[1:] != is_high[:-1])]
    # The record's ends may cut a large crest or trough short.
    is_large = np.r_[True, np.maximum.reduceat(np.abs(level), starts) >= threshold, True]
    kept = starts[is_large[1:-1] | (is_large[:-2] & is_large[2:])]
    is_crest = is_high[kept]
    return np.asarray(kept[is_crest & ~np.r_[False, is_crest[:-1]] & (kept > 0)] - 1)


def peak_crest_speed(eta: FloatArray, step: float, spacing: float, omega: float) -> float | None:
    """The phase speed ω/k, where k is the phase gradient of the frequency ω in η, which is shaped (time, x)."""
    along_x = np.exp(1j * omega * step * np.arange(len(eta))) @ eta
    phase_step = float(np.angle(np.sum(along_x[1:] * along_x[:-1].conj())))
    return omega * spacing / phase_step if phase_step else None


def median_period(eta: FloatArray, step: float) -> float:
    """The period in s that halves the variance. Unlike the highest bin, it is not set by a weak but narrow line."""
    spectrum = periodogram(eta, step)
    below = np.cumsum(spectrum.density[1:])
    return float(1 / spectrum.frequency[1 + np.searchsorted(below, below[-1] / 2)])


def smoothed_spectrum(eta: FloatArray, step: float, period: float | None = None) -> Spectrum:
    """The spectrum by Welch's method. The periodogram of a measured record is too noisy to show its peak.

    The segments are a number of times ``period`` long, which by default is the record's median period.
    """
    from scipy.signal import welch

    length = round(WAVES_PER_SEGMENT * (period or median_period(eta, step)) / step)
    length = min(eta.size, max(length, WAVES_PER_SEGMENT))
    size = 4 * fast_length(length)
    return Spectrum(*welch(eta, 1 / step, nperseg=length, nfft=size, detrend="linear"))  # type: ignore[call-overload]


def weighted_peak_period(spectrum: Spectrum) -> float:
    """Tp = ∫ S⁴ df / ∫ f S⁴ df, with the integrals over the `PEAK_BAND`."""
    near = np.abs(spectrum.frequency * spectrum.peak_period - 1) < PEAK_BAND
    weights = (spectrum.density[near] / spectrum.density[near].max()) ** 4
    return float(1 / np.average(spectrum.frequency[near], weights=weights))


def band_numbers(frequency: FloatArray, variance: FloatArray, min_width: float) -> tuple[NDArray[np.intp], float]:
    """The number from 0 of the band in which each bin lies, and the bands' width. One band is centred on the peak."""
    peak = float(frequency[np.argmax(variance)])
    width = max(COMPARED_BAND_WIDTH * peak, min_width)
    numbers = np.rint((frequency - peak) / width).astype(np.intp)
    return numbers - numbers.min(), width


def highest_third(heights: FloatArray) -> FloatArray:
    return np.sort(heights)[-max(1, heights.size // 3) :]
