"""The cells of a wind file's window: their winds, their coasts, and the sea with which they start."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from sim.arrays import BoolArray, ComplexArray, FloatArray, SingleArray
from sim.engine.spectral.bins import AREA, DIRECTION, FREQUENCY
from sim.readers.land import CELLS_PER_DEGREE, is_land
from sim.readers.winds.field import WindField
from sim.theory.spectra import jonswap

CELL_DEGREES = 1.0  # the usual size of a cell
MAX_LATITUDE = 78.0  # degrees; the cells nearer to a pole are too narrow for the time step, and are mostly ice
MIN_ICE_LATITUDE = 50.0  # degrees; poleward of this, open water for which the file has no wave height is taken for ice

# A file gives only the total Hs, so the starting spectrum is a guess. These choices were made on one Atlantic file.
MAX_FILLED_CELLS = 2.5  # a sea cell that is farther than this from any Hs starts calm
FULLY_DEVELOPED_HEIGHT = 0.0246  # s²/m; Hs / U10² of the Pierson–Moskowitz sea, the most that counts as wind sea
WIND_SEA_PERIOD = 4.4  # s/√m; Tp / √Hs of the wind sea
STARTING_PEAK_ENHANCEMENT = 2.0  # JONSWAP's γ
SWELL_PERIOD = 11.0  # s; the rest of the variance is a swell of this period from all seaward directions
COAST_CELLS = 1.5  # land within this distance sends no swell
MIN_STARTING_PERIOD = 4.0  # s; a shorter wind sea would fall outside the frequency bins


def model_cells(winds: WindField) -> WindField:
    """The winds without the polar caps, and interpolated to about `CELL_DEGREES` if the file is much coarser."""
    rows = np.abs(winds.latitude) <= MAX_LATITUDE
    latitude = _subdivided(winds.latitude[rows], wraps=False)
    longitude = _subdivided(winds.longitude, winds.wraps)

    def resampled(values: SingleArray) -> SingleArray:
        along_y = _linear(values[:, rows], winds.latitude[rows], latitude, axis=1)
        return _linear(along_y, winds.longitude, longitude, axis=2)

    height = None if winds.height is None else resampled(winds.height)
    east, north = resampled(winds.east), resampled(winds.north)
    return replace(winds, latitude=latitude, longitude=longitude, east=east, north=north, height=height)


def _subdivided(axis: FloatArray, wraps: bool) -> FloatArray:
    spacing = axis[1] - axis[0]
    parts = max(round(spacing / CELL_DEGREES), 1)
    count = parts * axis.size if wraps else parts * (axis.size - 1) + 1
    return axis if parts == 1 else axis[0] + spacing / parts * np.arange(count)


def _linear(values: SingleArray, old: FloatArray, new: FloatArray, axis: int) -> SingleArray:
    """Linear interpolation along an axis. A point beyond the last lies on the way round to the first."""
    if new.size == old.size:
        return values
    index, fraction = np.divmod(np.round((new - old[0]) / (old[1] - old[0]), 6), 1)
    before = values.take(index.astype(int), axis)
    after = values.take(index.astype(int) + (fraction > 0), axis, mode="wrap")
    weight = fraction.astype(np.float32).reshape(-1, *[1] * (values.ndim - axis - 1))
    return np.asarray(before + weight * (after - before))


class FileGrid:
    """Arrays are shaped (latitude, longitude), and times are POSIX seconds."""

    def __init__(self, winds: WindField, has_land: bool) -> None:
        self.winds = winds
        self.has_land = has_land
        self.shape = (winds.latitude.size, winds.longitude.size)
        self.latitude_spacing = float(winds.latitude[1] - winds.latitude[0])
        self.longitude_spacing = float(winds.longitude[1] - winds.longitude[0])

    def position_of(self, latitude: FloatArray, longitude: FloatArray) -> tuple[FloatArray, FloatArray, BoolArray]:
        """The fractional row and column of each place, and whether it lies in a cell."""
        row = (latitude - self.winds.latitude[0]) / self.latitude_spacing
        from_west_edge = (longitude - self.winds.longitude[0] + self.longitude_spacing / 2) % 360
        column = from_west_edge / self.longitude_spacing - 0.5
        is_inside = (row >= -0.5) & (row <= self.shape[0] - 0.5) & (self.winds.wraps | (column <= self.shape[1] - 0.5))
        return row, column, is_inside

    def interpolated(self, values: FloatArray, latitude: FloatArray, longitude: FloatArray) -> FloatArray:
        """Bilinear interpolation of the cells' values. It is NaN outside the window."""
        row, column, is_inside = self.position_of(latitude, longitude)
        padded = np.pad(values, ((0, 0), (1, 1)), "wrap" if self.winds.wraps else "edge")
        return np.where(is_inside, ndimage.map_coordinates(padded, [row, column + 1], order=1, mode="nearest"), np.nan)

    @cached_property
    def _land_samples(self) -> BoolArray:
        """The land mask inside each cell, shaped (row, sample, column, sample)."""

        def samples(centres: FloatArray, spacing: float) -> FloatArray:
            count = math.ceil(spacing * CELLS_PER_DEGREE - 1e-6) if self.has_land else 1
            return np.asarray(centres[:, None] + spacing * ((np.arange(count) + 0.5) / count - 0.5))

        latitude = samples(self.winds.latitude, self.latitude_spacing)[..., None, None]
        return is_land(latitude, samples(self.winds.longitude, self.longitude_spacing)) & self.has_land

    @cached_property
    def is_sea(self) -> BoolArray:
        """A cell is sea if less than half of it is land, if the file has a wind there, and if it is free of ice."""
        land_fraction = self._land_samples.mean(axis=(1, 3))
        is_sea = (land_fraction < 0.5) & np.isfinite(self.winds.east).any(axis=0)
        height = self.winds.height
        if height is not None and np.isfinite(height).any():
            is_polar = np.abs(self.winds.latitude)[:, None] > MIN_ICE_LATITUDE
            is_sea &= ~(is_polar & (land_fraction == 0) & np.isnan(height).all(axis=0))
        return np.asarray(is_sea)

    @cached_property
    def transmission(self) -> FloatArray:
        """The fraction of the lines through each cell, along x and along y, that meet no land."""
        is_sea = ~self._land_samples
        return np.array([is_sea.all(axis=3).mean(axis=1), is_sea.all(axis=1).mean(axis=2)])

    @cached_property
    def nearest_sea(self) -> NDArray[np.intp]:
        """For each cell, the flat index of itself if it is sea, or else of an adjacent cell that is; or −1."""
        distance, nearest = ndimage.distance_transform_edt(~self.is_sea, return_indices=True)
        return np.where(distance < 2, np.ravel_multi_index(tuple(nearest), self.shape), -1)

    def _between_times(self, time: float) -> tuple[int, int, float]:
        """The two times of the file that lie around this one, and the weight of the second."""
        before, weight = divmod(float(np.interp(time, self.winds.time, np.arange(self.winds.time.size))), 1)
        return int(before), int(before) + (weight > 0), weight

    def wind_at(self, time: float) -> ComplexArray:
        """U10 as east + i north. Speed and direction are interpolated separately, so a turning wind keeps its speed."""
        before, after, weight = self._between_times(time)
        first, second = (self.winds.east[row] + 1j * self.winds.north[row] for row in (before, after))
        first, second = np.where(np.isnan(first), second, first), np.where(np.isnan(second), first, second)
        speed = (1 - weight) * np.abs(first) + weight * np.abs(second)
        return np.asarray(np.nan_to_num(speed * np.exp(1j * np.angle((1 - weight) * first + weight * second))), complex)

    def height_at(self, time: float) -> FloatArray | None:
        """The file's own Hs in m, if it has one then. A cell for which it has none gets a nearby value, or NaN."""
        if self.winds.height is None:
            return None
        before, after, weight = self._between_times(time)
        height = (1 - weight) * self.winds.height[before] + weight * self.winds.height[after]
        if np.isnan(height).all():
            return None
        distance, nearest = ndimage.distance_transform_edt(np.isnan(height), return_indices=True)
        return np.where(distance <= MAX_FILLED_CELLS, height[tuple(nearest)], np.nan)

    def fraction_without_height(self, time: float) -> float:
        """The fraction of the sea cells for which the file has no Hs at this time, nor a cell nearby that has one."""
        height = self.height_at(time)
        return 1.0 if height is None else float(np.isnan(height[self.is_sea]).mean())

    def starting_spectra(self, time: float) -> SingleArray | None:
        """F shaped (sea cell, direction, frequency): a wind sea along the wind, and a swell with the rest of Hs."""
        height = self.height_at(time)
        if height is None:
            return None
        wind = self.wind_at(time)[self.is_sea]
        height = np.nan_to_num(height[self.is_sea])
        wind_sea = np.minimum(height, FULLY_DEVELOPED_HEIGHT * np.abs(wind) ** 2)
        periods = np.round(np.maximum(WIND_SEA_PERIOD * np.sqrt(wind_sea), MIN_STARTING_PERIOD), 1)
        distinct, which = np.unique(periods, return_inverse=True)
        shapes = np.array([_unit_spectrum(period) for period in distinct], np.float32)[which]
        spreading = np.maximum(np.cos(DIRECTION - np.angle(wind)[:, None]), 0) ** 2
        spreading *= ((wind_sea / 4) ** 2 / spreading.sum(axis=1))[:, None]
        density = spreading.astype(np.float32)[..., None] * shapes[:, None]
        swell_variance = np.maximum(height**2 - wind_sea**2, 0) / 16
        swell = (swell_variance[:, None] * self._seaward_directions()).astype(np.float32)
        density += swell[..., None] * _unit_spectrum(SWELL_PERIOD).astype(np.float32)
        return np.asarray(density)

    def _seaward_directions(self) -> FloatArray:
        """Equal shares for the directions that do not come from a nearby coast, shaped (sea cell, direction)."""
        rows, columns = np.nonzero(self.is_sea)
        upwave = [rows[:, None] - COAST_CELLS * np.sin(DIRECTION), columns[:, None] - COAST_CELLS * np.cos(DIRECTION)]
        is_seaward = ndimage.map_coordinates(self.is_sea.astype(float), upwave, order=0, mode="nearest")
        is_seaward[~is_seaward.any(axis=1)] = 1
        return np.asarray(is_seaward / is_seaward.sum(axis=1, keepdims=True))


def _unit_spectrum(peak_period: float) -> FloatArray:
    """A density that has unit variance in a single direction bin."""
    shape = jonswap(FREQUENCY, 1.0, peak_period, STARTING_PEAK_ENHANCEMENT)
    return np.asarray(shape / (shape @ AREA))
