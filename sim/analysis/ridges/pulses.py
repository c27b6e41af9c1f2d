"""Finds the intervals in which one frequency bin of a spectrogram has clearly more energy than before and after."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, signal

from sim.analysis.records.spectrogram import Spectrogram
from sim.analysis.ridges.cells import Cells, noise_floor
from sim.analysis.ridges.ridge_line import Pulse
from sim.arrays import BoolArray, FloatArray
from sim.parsing.units import HOUR

# The standard deviation of a Gaussian filter, in s. It reduces the scatter of hourly densities from a third to a tenth.
SMOOTHING = 3 * HOUR
# The least ratio of a peak to the troughs on both sides. It is about five times the remaining scatter.
MIN_CONTRAST = 1.6
# The standard error of the arrival time of a peak, in s; empirical.
ARRIVAL_ERROR = 1.5 * HOUR
# A peak is not swell if more than this fraction of it is wind sea; empirical.
MAX_WIND_SEA_FRACTION = 0.7


@dataclass(frozen=True)
class Peak(Pulse):
    """A pulse that is a local maximum in time. Its height is measured from the higher of the two troughs beside it."""

    energy: float
    history: tuple[FloatArray, FloatArray] = field(compare=False, repr=False)
    """The times and the smoothed densities of the whole bin. The densities are never 0."""

    def density_at(self, time: float) -> float:
        return float(np.interp(time, *self.history))


def find_peaks(spectrogram: Spectrogram, bearings: FloatArray | None, cells: Cells) -> list[list[Peak]]:
    """The peaks of swell in order of time, for each bin that the ``cells`` cover."""
    time = spectrogram.time
    floor = noise_floor(spectrogram.density)
    found = []
    resultants = spectrogram.density * (np.nan if bearings is None else np.exp(1j * np.radians(bearings)))
    for frequency, density, resultant in zip(spectrogram.frequency, spectrogram.density.T, resultants.T, strict=True):
        if cells.edges[0] < frequency < cells.edges[-1]:
            peaks = _peaks_in(float(frequency), *_smoothed(time, density), floor)
            swell = []
            for peak in peaks:
                if cells.wind_sea_fraction(peak.frequency, peak.rise, peak.fall) <= MAX_WIND_SEA_FRACTION:
                    during = (time >= peak.rise) & (time <= peak.fall)
                    swell.append(replace(peak, flow=_finite_mean(resultant[during])))
            found.append(swell)
    return found


def _finite_mean(values: NDArray[np.inexact]) -> complex:
    known = values[np.isfinite(values)]
    return complex(known.mean()) if known.size else 0j


def _smoothed(time: FloatArray, density: FloatArray) -> tuple[FloatArray, FloatArray, BoolArray]:
    """Evenly spaced times, the smoothed density at each, and whether that value is measured or bridges a gap."""
    interval = float(np.median(np.diff(time)))
    step = max(interval, SMOOTHING / 12)
    index = np.rint((time - time[0]) / step).astype(int)
    known = np.isfinite(density)
    total, count = (
        ndimage.gaussian_filter1d(
            np.bincount(index[known], weights, index[-1] + 1).astype(float), max(SMOOTHING / step, 1), mode="constant"
        )
        for weights in (density[known], None)
    )
    even_time = time[0] + step * np.arange(count.size)
    measured = count > 0.25 * step / interval
    if not measured.any():
        return even_time, np.zeros(even_time.size), measured
    return even_time, np.interp(even_time, even_time[measured], total[measured] / count[measured]), measured


def _peaks_in(frequency: float, time: FloatArray, density: FloatArray, measured: BoolArray, floor: float) -> list[Peak]:
    history = time, density + floor
    peaks, found = signal.find_peaks(np.log(history[1]), prominence=math.log(MIN_CONTRAST))
    lefts = found["left_bases"].copy()
    rights = found["right_bases"].copy()
    # A pulse ends at the trough before its neighbour, even if the neighbour is lower, because that is another storm.
    for index in range(peaks.size - 1):
        rights[index] = lefts[index + 1] = peaks[index] + np.argmin(density[peaks[index] : peaks[index + 1]])
    heights = density[peaks] - np.maximum(density[lefts], density[rights])
    kept = heights > 0
    bounds = heights[kept].astype(np.float64), lefts[kept], rights[kept]
    _, levels, rises, falls = signal.peak_widths(density, peaks[kept], 0.5, bounds)
    pulses = []
    for height, level, rise, fall in zip(heights[kept], levels, rises, falls, strict=True):
        if measured[math.floor(rise) : math.ceil(fall) + 1].all():
            samples = np.linspace(rise, fall, 64)
            excess = np.interp(samples, np.arange(time.size), density) - (level - height / 2)
            times = time[0] + (time[1] - time[0]) * samples
            energy = float(np.trapezoid(excess, times))
            arrival = float(np.average(times, weights=excess))
            pulses.append(Peak(frequency, frequency, arrival, ARRIVAL_ERROR, times[0], times[-1], 0j, energy, history))
    return pulses
