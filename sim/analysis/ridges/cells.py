"""A spectrogram averaged into cells of a few hours, each with a background level and a weight for fitting."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from sim.analysis.records.spectrogram import Spectrogram
from sim.analysis.ridges.wind_sea import wind_sea
from sim.arrays import FloatArray, edges_between
from sim.parsing.units import HOUR

CELL_HOURS = 3.0
# The band of swell, in Hz. Shorter waves are local wind sea.
HIGHEST_FREQUENCY = 0.2
LOWEST_FREQUENCY = 0.025
# Bins are joined until their width is this fraction of their frequency.
MIN_RELATIVE_WIDTH = 0.045
# The standard deviation of the logarithm of a cell's density; empirical. It covers a buoy's hourly scatter of a third,
# and the detail that no smooth model follows.
DENSITY_SCATTER = 0.22
# The standard deviation of a cell's direction, in radians; empirical.
DIRECTION_SCATTER = 0.17
# The limits of the noise floor, as fractions of the greatest density in the record. Below the first there is only
# leakage, and above the second nothing counts as noise.
FLOOR_LIMITS = (1e-4, 2e-3)
# The fraction of the peak density that leaks into the other bins of a spectrum; empirical.
LEAKAGE = 0.003
# The number of spectra around a reported 0 that are used to estimate how much energy it may hide.
BLANKING_SPECTRA = 9
# This quantile over time of a bin's density is its permanent background.
BACKGROUND_QUANTILE = 0.05
# A wind sea may exceed the smooth spectrum that fits under it by this factor; empirical.
OVERSHOOT = 2.0


@dataclass(frozen=True)
class Cells:
    """The two-dimensional arrays are shaped (time, bin), and are finite. Densities are in m²/Hz."""

    origin: float
    """The time of the first spectrum, in seconds."""
    hours: FloatArray
    """The evenly spaced times of the cells, in hours after the origin."""
    frequency: FloatArray
    edges: FloatArray
    density: FloatArray
    wind_sea: FloatArray
    background: FloatArray
    """The wind sea, or the permanent background of the bin if that is greater."""
    floor: FloatArray
    """The noise floor. Differences between densities below it are not significant."""
    weight: FloatArray
    """1 / the standard deviation of the logarithm of the density. It is low under a wind sea, and 0 in a gap."""
    direction: FloatArray
    """The mean bearing that the waves come from, in radians."""
    direction_weight: FloatArray

    def wind_sea_fraction(self, frequency: float, since: float, until: float) -> float:
        """The fraction of a bin's energy between two times, in s, that is wind sea."""
        first, last = np.searchsorted(self.origin + HOUR * self.hours, [since, until])
        cell = slice(max(first - 1, 0), last + 1), np.searchsorted(self.edges, frequency) - 1
        return float(self.wind_sea[cell].sum() / (self.density[cell] + self.floor[cell]).sum())


def cells_of(spectrogram: Spectrogram, bearings: FloatArray | None) -> Cells | None:
    """The cells of a spectrogram, or None if it is too small to contain a ridge.

    ``bearings`` are in degrees, and are shaped as the density.
    """
    time = spectrogram.time
    raw = spectrogram.density
    if min(raw.shape) < 3 or not (raw > 0).any():
        return None
    interval = float(np.median(np.diff(time))) / HOUR
    step = interval * max(round(CELL_HOURS / interval), 1)
    # The offset of half an interval keeps the times of the spectra away from the edges of the cells.
    rows = ((time - time[0]) / HOUR + interval / 2) // step
    hours = step * np.arange(rows[-1] + 1) + (step - interval) / 2
    columns, edges = _joined_bins(spectrogram.frequency)
    frequency = np.bincount(columns, spectrogram.frequency) / np.bincount(columns)

    def means(values: FloatArray) -> FloatArray:
        known = np.isfinite(values)
        cell = (rows.astype(int)[:, None] * frequency.size + columns)[known]
        total, count = (np.bincount(cell, each, hours.size * frequency.size) for each in (values[known], None))
        return np.reshape(total / np.where(count > 0, count, np.nan), (hours.size, -1))

    density = np.maximum(means(raw), 0)
    known = np.isfinite(density)
    kept = (frequency >= LOWEST_FREQUENCY) & (frequency <= HIGHEST_FREQUENCY)
    if np.count_nonzero(kept) < 3 or hours.size < 3:
        return None
    density = np.nan_to_num(density)
    smooth = ndimage.gaussian_filter1d(density, 1, 0) / np.maximum(ndimage.gaussian_filter1d(1.0 * known, 1, 0), 1e-9)
    floor = np.maximum(noise_floor(raw), LEAKAGE * smooth.max(axis=1, keepdims=True))
    floor = np.maximum(floor, np.nan_to_num(means(_blanking_level(raw))))
    wind_density = np.minimum(OVERSHOOT * wind_sea(frequency, np.where(known, smooth, np.nan)), smooth)
    bins = zip(smooth.T, known.T, strict=True)
    quiet = np.array(
        [np.quantile(each[is_known], BACKGROUND_QUANTILE) if is_known.any() else 0.0 for each, is_known in bins]
    )
    weight = known / np.hypot(DENSITY_SCATTER, wind_density / (smooth + floor))

    angle = np.full(raw.shape, np.nan) if bearings is None else np.radians(bearings)
    north = means(raw * np.cos(angle))
    east = means(raw * np.sin(angle))
    # Directions that disagree within a cell are noise.
    consistency = np.minimum(np.nan_to_num(np.hypot(north, east)) / (density + floor), 1)
    direction_weight = weight * DENSITY_SCATTER / DIRECTION_SCATTER * consistency**2
    direction = np.nan_to_num(np.arctan2(east, north))
    background = np.maximum(wind_density, quiet)
    first, last = np.flatnonzero(kept)[[0, -1]]
    return Cells(
        origin=float(time[0]),
        hours=hours,
        frequency=frequency[kept],
        edges=edges[first : last + 2],
        density=density[:, kept],
        wind_sea=wind_density[:, kept],
        background=background[:, kept],
        floor=floor[:, kept],
        weight=weight[:, kept],
        direction=direction[:, kept],
        direction_weight=direction_weight[:, kept],
    )


def _joined_bins(frequency: FloatArray) -> tuple[NDArray[np.intp], FloatArray]:
    """The index of the joined bin that each frequency belongs to, and the edges of the joined bins."""
    lowest, *tops = edges_between(frequency)
    edges = [lowest]
    columns = []
    for top in tops:
        columns.append(len(edges) - 1)
        if top - edges[-1] >= MIN_RELATIVE_WIDTH * top or top == tops[-1]:
            edges.append(top)
    return np.array(columns), np.array(edges)


def _blanking_level(density: FloatArray) -> FloatArray:
    """The density that each reported 0 may hide. The level is 0 wherever a density is reported.

    NDBC writes 0 for energy that it cannot distinguish from the noise of the hull, and in a high sea that can hide a
    considerable swell. So a 0 stands for any value up to the smallest density that its bin reports before and after.
    """
    level = np.zeros(density.shape)
    rows = np.arange(len(density))
    least = ndimage.minimum_filter1d(np.where(density > 0, density, np.inf), BLANKING_SPECTRA, axis=0)
    for column, is_blank in enumerate(density.T == 0):
        beside = is_blank & np.isfinite(least[:, column])
        if beside.any():
            level[is_blank, column] = np.interp(rows[is_blank], rows[beside], least[beside, column])
    return level


def noise_floor(density: FloatArray) -> float:
    """Three times the typical smallest density of a spectrum, which is its rounding step or its noise."""
    positive = density > 0
    least = np.min(density, axis=1, where=positive, initial=np.inf)[positive.any(axis=1)]
    return float(np.clip(3 * np.median(least), *np.multiply(FLOOR_LIMITS, density[positive].max())))
