"""A spectrogram averaged into cells of a few hours, each with its background and the trust that it deserves."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from sim.analysis.records.spectrogram import Spectrogram
from sim.analysis.ridges.wind_sea import wind_sea
from sim.arrays import FloatArray, edges_between
from sim.parsing.units import HOUR

CELL_HOURS = 3.0
# Shorter waves belong to the local wind.
HIGHEST_FREQUENCY = 0.2
LOWEST_FREQUENCY = 0.025
# Bins are joined until they are this share of their frequency wide.
MIN_WIDTH = 0.045
# Of the logarithm of a cell's density: a third in each of a buoy's hours, and what no smooth shape follows.
DENSITY_SCATTER = 0.22
# Of a cell's direction, in radians.
DIRECTION_SCATTER = 0.17
# Shares of the record's greatest density. Below the first lies leakage; above the second, nothing counts as noise.
FLOOR_LIMITS = (1e-4, 2e-3)
# A spectrum's peak leaks this share of itself into the other bins.
LEAKAGE = 0.003
# The number of spectra about a 0 that show how much it may hide.
BLANKING_SPECTRA = 9
# What a bin falls below for this share of the time is there whatever else passes.
QUIET_SHARE = 0.05
# A wind sea may be this many times the smooth spectrum that fits under it.
OVERSHOOT = 2.0


@dataclass(frozen=True)
class Cells:
    """Arrays of two dimensions are shaped (time, bin), and are finite."""

    origin: float
    """The time of the first spectrum, in seconds."""
    hours: FloatArray
    """Evenly spaced, from the origin."""
    frequency: FloatArray
    edges: FloatArray
    density: FloatArray
    wind_sea: FloatArray
    background: FloatArray
    """The wind sea, and what a bin holds at its quietest."""
    floor: FloatArray
    """Densities below it are not told apart."""
    weight: FloatArray
    """One over the scatter of the density's logarithm: low under a wind sea, and 0 in a gap."""
    direction: FloatArray
    """In radians."""
    direction_weight: FloatArray

    def wind_share(self, frequency: float, since: float, until: float) -> float:
        """Of a bin's energy between two times in seconds."""
        first, last = np.searchsorted(self.origin + HOUR * self.hours, [since, until])
        cell = slice(max(first - 1, 0), last + 1), np.searchsorted(self.edges, frequency) - 1
        return float(self.wind_sea[cell].sum() / (self.density[cell] + self.floor[cell]).sum())


def cells_of(spectrogram: Spectrogram, bearings: FloatArray | None) -> Cells | None:
    """``bearings`` are in degrees, and shaped as the density. None if there is too little to hold a ridge."""
    time = spectrogram.time
    raw = spectrogram.density
    if min(raw.shape) < 3 or not (raw > 0).any():
        return None
    usual = float(np.median(np.diff(time))) / HOUR
    step = usual * max(round(CELL_HOURS / usual), 1)
    # Half a spectrum's interval keeps the times off the edges of the cells.
    rows = ((time - time[0]) / HOUR + usual / 2) // step
    hours = step * np.arange(rows[-1] + 1) + (step - usual) / 2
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
    local = np.minimum(OVERSHOOT * wind_sea(frequency, np.where(known, smooth, np.nan)), smooth)
    bins = zip(smooth.T, known.T, strict=True)
    quiet = np.array([np.quantile(each[seen], QUIET_SHARE) if seen.any() else 0.0 for each, seen in bins])
    weight = known / np.hypot(DENSITY_SCATTER, local / (smooth + floor))

    angle = np.full(raw.shape, np.nan) if bearings is None else np.radians(bearings)
    north = means(raw * np.cos(angle))
    east = means(raw * np.sin(angle))
    # Directions that disagree within a cell are noise.
    steadiness = np.minimum(np.nan_to_num(np.hypot(north, east)) / (density + floor), 1)
    direction_weight = weight * DENSITY_SCATTER / DIRECTION_SCATTER * steadiness**2
    direction = np.nan_to_num(np.arctan2(east, north))
    fields = density, local, np.maximum(local, quiet), floor, weight, direction, direction_weight
    first, last = np.flatnonzero(kept)[[0, -1]]
    return Cells(float(time[0]), hours, frequency[kept], edges[first : last + 2], *(each[:, kept] for each in fields))


def _joined_bins(frequency: FloatArray) -> tuple[NDArray[np.intp], FloatArray]:
    """The wider bin that each falls in, and the edges of those."""
    lowest, *tops = edges_between(frequency)
    edges = [lowest]
    columns = []
    for top in tops:
        columns.append(len(edges) - 1)
        if top - edges[-1] >= MIN_WIDTH * top or top == tops[-1]:
            edges.append(top)
    return np.array(columns), np.array(edges)


def _blanking_level(density: FloatArray) -> FloatArray:
    """NDBC writes 0 for what it cannot tell from its hull's noise, which in a high sea hides a good swell.

    So a 0 stands for anything up to the least that its bin shows as it comes and goes. Elsewhere this is 0.
    """
    level = np.zeros(density.shape)
    rows = np.arange(len(density))
    least = ndimage.minimum_filter1d(np.where(density > 0, density, np.inf), BLANKING_SPECTRA, axis=0)
    for column, is_blank in enumerate(density.T == 0):
        if (beside := is_blank & np.isfinite(least[:, column])).any():
            level[is_blank, column] = np.interp(rows[is_blank], rows[beside], least[beside, column])
    return level


def noise_floor(density: FloatArray) -> float:
    """A spectrum's least density is its rounding step or its noise, and a flicker of a few of those is no swell."""
    positive = density > 0
    least = np.min(density, axis=1, where=positive, initial=np.inf)[positive.any(axis=1)]
    return float(np.clip(3 * np.median(least), *np.multiply(FLOOR_LIMITS, density[positive].max())))
