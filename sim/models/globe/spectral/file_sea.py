"""The sea under a wind file. It is grown on the file's own grid, and carried to each site along great circles."""

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from sim.arrays import FloatArray, SingleArray
from sim.engine.spectral.bins import AREA, DIRECTION, FINE_EDGES, FINE_FREQUENCY, FREQUENCY, SECTOR
from sim.models.globe.coasts import distance_to_land
from sim.models.globe.spectral.crossings import ANTIPODE_DISTANCE
from sim.models.globe.spectral.file_grid import CELL_DEGREES, FileGrid
from sim.models.globe.spectral.grids import extended_onto_land
from sim.models.globe.spectral.site_swell import SECTOR_BEARINGS, HourlySwell
from sim.models.medium import Medium
from sim.parsing.units import HOUR
from sim.theory.sphere import EARTH_RADIUS, destination

if TYPE_CHECKING:
    from sim.engine.spectral.packets import Packets, RayPaths
    from sim.engine.spectral.window import WaveModel

Position = tuple[float, float]
RAY_POINTS_PER_CELL = 4


class WindFileSea:
    """The wind blows from ``start`` to ``end``, in s on the run's clock, whose zero is ``epoch`` in POSIX seconds."""

    def __init__(
        self, grid: FileGrid, epoch: float, start: float, end: float, medium: Medium, dissipation_length: float | None
    ) -> None:
        self.grid = grid
        self.epoch = epoch
        self.start = start
        self.end = end
        self._medium = medium
        self._dissipation_length = dissipation_length
        self.steps_per_hour = max(round(CELL_DEGREES / grid.latitude_spacing), 1)
        self.until = end
        """The time up to which the sea is computed. There is no wind after ``end``."""
        self._waiting: dict[Position, None] = {}
        self._at_sites: dict[Position, SingleArray] = {}
        self._variance: SingleArray | None = None

    @property
    def hours(self) -> range:
        return range(math.floor(self.start / HOUR), math.ceil(self.until / HOUR) + 1)

    @property
    def starts_calm(self) -> bool:
        return self.grid.height_at(self.epoch + self.start) is None

    def group_speed(self, frequency: FloatArray) -> FloatArray:
        return self._medium.group_speed(self._medium.wavenumber(2 * np.pi * frequency))

    def watch(self, positions: Iterable[Position]) -> None:
        """Names places whose swell will be needed, so that one run of the model serves them all."""
        self._waiting |= {position: None for position in positions if position not in self._at_sites}

    def swell_at(self, position: Position, directional: bool = False) -> HourlySwell:
        self.watch([position])
        self._finish()
        # The sea is unknown before the first hour, and counts as calm.
        spectra = np.pad(self._at_sites[position], ((1, 0), (0, 0), (0, 0)))
        variance = spectra.sum(axis=1, dtype=float)
        resultant = np.exp(1j * SECTOR_BEARINGS) @ spectra
        local = np.zeros_like(variance)
        return HourlySwell(
            self.hours[0] - 1, variance, resultant, local, 0.0, directional=spectra if directional else None
        )

    def variance_at(self, time: FloatArray, latitude: FloatArray, longitude: FloatArray) -> FloatArray:
        """The variance in m² on the window's own cells, interpolated to these places. It is shaped (place, time)."""
        if self._variance is None:
            self._finish()
        assert self._variance is not None
        variance = np.zeros((time.size, latitude.size))
        for row, hour in enumerate(time / HOUR - self.hours[0]):
            before, weight = divmod(float(np.clip(hour, 0, len(self.hours) - 1)), 1)
            cells = (1 - weight) * self._variance[int(before)] + weight * self._variance[int(before) + (weight > 0)]
            variance[row] = self.grid.interpolated(cells, latitude, longitude) * np.clip(hour + 1, 0, 1)
        return variance.T

    def _finish(self) -> None:
        for _ in self.grow():
            pass

    def grow(self) -> Iterator[float]:
        """Runs the spectral model, unless nothing new is needed, and yields the fraction that is complete."""
        if self._variance is not None and not self._waiting:
            return
        grid = self.grid
        hours = self.hours
        is_sea = grid.is_sea.ravel()
        steps_per_hour = self.steps_per_hour
        step = HOUR / steps_per_hour
        model = self.wave_model()
        sites = {site: self.packets_to(site) for site in self._waiting}
        remaining = np.exp(-step * self.group_speed(FREQUENCY) / (self._dissipation_length or np.inf))
        variance = np.zeros((len(hours), *grid.shape), np.float32)

        before = np.zeros_like(model.density)
        for now in range((len(hours) - 1) * steps_per_hour + 1):
            if now:
                model.propagate()
                np.copyto(before, model.density)
                time = HOUR * hours[0] + step * (now - 0.5)
                wind = grid.wind_at(self.epoch + time)[grid.is_sea] * (self.start <= time <= self.end)
                model.apply_sources(wind, is_sea)
                if self._dissipation_length:
                    model.density *= remaining.astype(np.float32)
            elif (spectra := grid.starting_spectra(self.epoch + self.start)) is not None:
                model.density[is_sea] = spectra
            for packets in sites.values():
                packets.update(now / steps_per_hour, before, model.density)
            row, substep = divmod(now, steps_per_hour)
            if substep == 0:
                in_cells = model.density.reshape(is_sea.size, -1) @ np.tile(AREA, DIRECTION.size).astype(np.float32)
                variance[row] = extended_onto_land(in_cells.reshape(grid.shape), grid.is_sea)
                yield (row + 1) / len(hours)

        bin_area = (np.diff(FINE_EDGES) * 2 * np.pi / SECTOR_BEARINGS.size).astype(np.float32)
        for site, packets in sites.items():
            packets.density *= bin_area
            self._at_sites[site] = packets.density.transpose(1, 0, 2)
        self._waiting = {}
        self._variance = variance

    def wave_model(self) -> "WaveModel":
        """A calm sea on the file's window."""
        # The engine imports Numba, which is slow to load and which other runs do not need.
        from sim.engine.spectral.window import WaveModel, Window

        winds = self.grid.winds
        window = Window.on_globe(winds.latitude, winds.longitude, winds.wraps, self.grid.transmission)
        return WaveModel(window, HOUR / self.steps_per_hour, self.group_speed(FREQUENCY), self._medium.water.gravity)

    def packets_to(self, site: Position) -> "Packets":
        from sim.engine.spectral.packets import Packets

        hourly_travel = HOUR * self.group_speed(FINE_FREQUENCY)
        longest_ray = min(hourly_travel[0] * len(self.hours), ANTIPODE_DISTANCE)
        return Packets(self._rays(site, longest_ray), len(self.hours), hourly_travel)

    def _rays(self, site: Position, longest: float) -> "RayPaths":
        """The great circles that lead back from a site, as far as land or the edge of the window."""
        from sim.engine.spectral.packets import RayPaths

        grid = self.grid
        spacing = EARTH_RADIUS * math.radians(grid.latitude_spacing) / RAY_POINTS_PER_CELL
        distance = spacing * np.arange(math.ceil(longest / spacing) + 1)
        bearing = np.degrees(SECTOR_BEARINGS)
        # The bearing back to the site is the heading of the waves. At the site itself it needs a small distance.
        latitude, longitude, heading = destination(*site, bearing[:, None], np.maximum(distance, 1.0))
        row, column, is_inside = grid.position_of(latitude, longitude)
        rows, columns = grid.shape
        cell = grid.nearest_sea[
            np.clip(np.rint(row).astype(int), 0, rows - 1), np.clip(np.rint(column).astype(int), 0, columns - 1)
        ]
        is_past_end = ~is_inside | (cell < 0)
        is_past_end[:, -1] = True
        end = is_past_end.argmax(axis=1)
        length = distance[end] - spacing
        is_open = (end > 0) & ~is_inside[np.arange(end.size), end]
        if grid.has_land:
            to_land = distance_to_land(site, bearing, length)
            is_open &= to_land > length
            length = np.minimum(length, to_land)
        direction = (np.radians(90 - heading) - DIRECTION[0]) / SECTOR % DIRECTION.size % DIRECTION.size
        # A ray without any sea is given a length that no packet can be within.
        return RayPaths(spacing, cell, direction, np.where(end > 0, length, -np.inf), is_open)
