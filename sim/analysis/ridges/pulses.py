"""The spells in which one frequency bin of a spectrogram holds clearly more energy than before and after."""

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

# A buoy's hourly densities scatter by about a third; a Gaussian of this standard deviation leaves a tenth.
SMOOTHING = 3 * HOUR
# The factor by which a pulse stands above the troughs on both sides: some five times that tenth.
MIN_CONTRAST = 1.6
# The standard error of a peak's arrival, in seconds.
ARRIVAL_ERROR = 1.5 * HOUR
# A peak of which the wind sea makes more than this share is the wind's.
MAX_WIND = 0.7


@dataclass(frozen=True)
class Peak(Pulse):
    """Its height is taken from the higher of the troughs beside it."""

    energy: float
    history: tuple[FloatArray, FloatArray] = field(compare=False, repr=False)
    """The whole bin's times and smoothed densities, which are never 0."""

    def density_at(self, time: float) -> float:
        return float(np.interp(time, *self.history))


def find_peaks(spectrogram: Spectrogram, bearings: FloatArray | None, cells: Cells) -> list[list[Peak]]:
    """For each bin that the ``cells`` cover, the peaks that are not a wind sea's, in order of time."""
    time = spectrogram.time
    floor = noise_floor(spectrogram.density)
    found = []
    flows = spectrogram.density * (np.nan if bearings is None else np.exp(1j * np.radians(bearings)))
    for frequency, density, flow in zip(spectrogram.frequency, spectrogram.density.T, flows.T, strict=True):
        if cells.edges[0] < frequency < cells.edges[-1]:
            peaks = _peaks_in(float(frequency), *_smoothed(time, density), floor)
            swell = (peak for peak in peaks if cells.wind_share(peak.frequency, peak.rise, peak.fall) <= MAX_WIND)
            found.append([replace(peak, flow=_mean(flow[(time >= peak.rise) & (time <= peak.fall)])) for peak in swell])
    return found


def _mean(flows: NDArray[np.inexact]) -> complex:
    known = flows[np.isfinite(flows)]
    return complex(known.mean()) if known.size else 0j


def _smoothed(time: FloatArray, density: FloatArray) -> tuple[FloatArray, FloatArray, BoolArray]:
    """An even clock, the smoothed density on it, and where that rests on measurements and not on a bridged gap."""
    usual = float(np.median(np.diff(time)))
    step = max(usual, SMOOTHING / 12)
    index = np.rint((time - time[0]) / step).astype(int)
    known = np.isfinite(density)
    total, count = (
        ndimage.gaussian_filter1d(
            np.bincount(index[known], weights, index[-1] + 1).astype(float), max(SMOOTHING / step, 1), mode="constant"
        )
        for weights in (density[known], None)
    )
    even = time[0] + step * np.arange(count.size)
    measured = count > 0.25 * step / usual
    if not measured.any():
        return even, np.zeros(even.size), measured
    return even, np.interp(even, even[measured], total[measured] / count[measured]), measured


def _peaks_in(frequency: float, time: FloatArray, density: FloatArray, measured: BoolArray, floor: float) -> list[Peak]:
    history = time, density + floor
    peaks, found = signal.find_peaks(np.log(history[1]), prominence=math.log(MIN_CONTRAST))
    lefts = found["left_bases"].copy()
    rights = found["right_bases"].copy()
    # A pulse ends at the trough before its neighbour, even a lower one: that is another storm.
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
