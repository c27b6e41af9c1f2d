"""The sea inside the ring, which the wind generates on a grid that moves with the storm's centre."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from sim.arrays import BoolArray, ComplexArray, FloatArray, SingleArray
from sim.engine.globe.moving_plane import Planes, degrees_of
from sim.engine.spectral.bins import AREA, DIRECTION, FINE_EDGES, FINE_FREQUENCY, FREQUENCY, refined
from sim.models.globe.spectral.core import STEPS_PER_MAIN_STEP, Core, core_grid, step_midpoints
from sim.models.globe.spectral.grids import GridSea, SquareGrid
from sim.models.globe.spectral.wind import StormWind
from sim.models.medium import Medium
from sim.parsing.units import HOUR
from sim.readers.land import is_land
from sim.scenario.swell import Ocean
from sim.theory.constants import AIR_TO_WATER

if TYPE_CHECKING:
    from sim.engine.spectral.window import WaveModel

# The resolution is a numerical choice.
CELL_SIZE = 60e3  # m; the grid spacing, unless the ring is very wide
STEPS_PER_HOUR = 2
MIN_RING_CELLS = 11  # the ring's radius in cells; the rays from a distant site could miss a smaller ring
MAX_RING_CELLS = 22  # limits the run time; a wider ring gets larger cells
RING_ANGLES = 2 * np.pi * np.arange(72.0) / 72  # rad; the ring's points, anticlockwise from x
CLOSING_HOURS = 24  # after the wind ends, the ring shrinks to zero in this time and passes its waves to the rays
# f_e of the air's boundary layer, dimensionless. No source for this value was found; see docs/theory/cyclones.md.
FRICTION_FACTOR = 0.007


@dataclass(frozen=True)
class SwellDissipation:
    """Outside the ring, the energy decays as exp(−rate × effective distance).

    The default is turbulent friction with the air (Ardhuin, Chapron and Collard 2009). If the scenario gives an
    e-folding ``length``, that is used instead.
    """

    ring_radius: float
    length: float | None
    group_speed: FloatArray
    gravity: float

    def rate(self, density: SingleArray) -> FloatArray:
        """16 f_e (ρ_air/ρ) ω² u / (g cg) in 1/m, where u = 2 √∫ω²F is the significant orbital velocity.

        The spectra on the ring are shaped (point, direction, frequency), and the rates (point, frequency).
        """
        if self.length:
            return np.full((len(density), FREQUENCY.size), 1 / self.length)
        omega = 2 * np.pi * FREQUENCY
        orbital_velocity = 2 * np.sqrt(density.sum(axis=1) @ (AREA * omega**2))
        coefficient = 16 * FRICTION_FACTOR * AIR_TO_WATER * omega**2 / (self.gravity * self.group_speed)
        return np.outer(orbital_velocity, coefficient)

    def effective_distance(self, distance: FloatArray) -> FloatArray:
        """2R (√(1 + d/R) − 1) for a distance d from the ring, because u falls as 1/√(distance from the eye)."""
        if self.length:
            return distance
        return np.asarray(2 * self.ring_radius * (np.sqrt(1 + distance / self.ring_radius) - 1))


@dataclass(frozen=True)
class HourlySea:
    """The output of the spectral model, with a row for each hour."""

    ring: SingleArray
    """The spectral density F on the ring in m²/Hz/rad, shaped (hour, point, direction, frequency)."""
    decay_rate: SingleArray
    """`SwellDissipation.rate` for the waves that leave the ring, shaped (hour, point, frequency)."""
    main: list[GridSea]
    core: dict[int, GridSea]
    """The sea on the fine grid, for the rows that have one."""
    outflow: FloatArray
    """The cumulative net loss of variance × area across the ring, in m⁴."""

    def finest_at(self, row: int, offset: complex) -> GridSea:
        core = self.core.get(row)
        return core if core and core.grid.covers(np.array(offset)) else self.main[row]

    def variance_at(self, row: int, offset: ComplexArray) -> FloatArray:
        variance = self.main[row].variance_at(offset)
        if core := self.core.get(row):
            in_core = core.grid.covers(offset)
            variance[in_core] = core.variance_at(offset[in_core])
        return variance


class RingSea:
    """The sea of a storm whose wind blows from ``start`` to ``end``.

    Times are in s on the run's clock, whose zero is ``epoch`` on the wind's clock. Points are unit vectors.
    """

    def __init__(self, wind: StormWind, epoch: float, start: float, end: float, medium: Medium, ocean: Ocean) -> None:
        self._wind = wind
        self._epoch = epoch
        self._medium = medium
        self.start = start
        self.end = end
        self.ocean = ocean
        reach = wind.reach(epoch + start, epoch + end)
        cell_size = max(CELL_SIZE, reach / MAX_RING_CELLS)
        ring_cells = min(max(math.ceil(reach / cell_size), MIN_RING_CELLS), MAX_RING_CELLS)
        self.ring_radius = ring_cells * cell_size
        self.grid = SquareGrid(cell_size, 2 * ring_cells + 3)
        self.dissipation = SwellDissipation(
            self.ring_radius, ocean.dissipation_length, self.group_speed(FREQUENCY), medium.water.gravity
        )
        self.hours = np.arange(math.floor(start / HOUR), math.ceil(end / HOUR) + CLOSING_HOURS + 1)
        self.time = HOUR * self.hours.astype(float)
        self._sea: HourlySea | None = None

    def group_speed(self, frequency: FloatArray) -> FloatArray:
        """cg in m/s, for frequencies in Hz."""
        return self._medium.group_speed(self._medium.wavenumber(2 * np.pi * frequency))

    def eye_at(self, time: FloatArray) -> FloatArray:
        return self._wind.eye_at(self._epoch + np.clip(time, self.start, self.end))

    def radius_at(self, time: FloatArray | float) -> FloatArray:
        """The ring's radius in m."""
        return np.asarray(self.ring_radius * np.clip((self.time[-1] - time) / (CLOSING_HOURS * HOUR), 0, 1))

    def wind_at(self, time: float, offset: ComplexArray, cell_size: float = 0.0) -> ComplexArray:
        """U10 in m/s at these offsets in m from the eye, or in cells of this size there. Both are east + i north."""
        is_blowing = self.start <= time <= self.end
        return self._wind.at(self._epoch + time, offset, cell_size) * is_blowing

    @cached_property
    def has_core(self) -> BoolArray:
        """Whether the fine grid is used in the hour that ends at each time."""
        is_blowing = (self.time > self.start) & (self.time - HOUR < self.end)
        return np.asarray(is_blowing & [self._wind.is_compact(self._epoch + time, self.grid) for time in self.time])

    @cached_property
    def is_wide_low(self) -> BoolArray:
        """Whether, at each time, the wind is that of a wide low which its track describes poorly."""
        return self._wind.is_wide_low(self._epoch + np.clip(self.time, self.start, self.end))

    @cached_property
    def planes(self) -> Planes:
        """The grid's plane at each hour."""
        return self._step_planes[::STEPS_PER_HOUR]

    @cached_property
    def half_hour_planes(self) -> Planes:
        """The grid's plane in the middle of each hour."""
        return self._step_planes[STEPS_PER_HOUR // 2 :: STEPS_PER_HOUR]

    def variance_at(self, time: float, points: FloatArray) -> FloatArray:
        """The variance in m², interpolated on the grid and in time. A point outside the ring gets the ring's value."""
        previous, fraction = divmod(float(np.clip((time - self.time[0]) / HOUR, 0, self.time.size - 1.000001)), 1)
        rows = [(int(previous), 1 - fraction)]
        if fraction > 0:
            rows.append((int(previous) + 1, fraction))
        variance = np.zeros(len(points))
        for row, time_weight in rows:
            offset = self.planes[row].offset(points)
            offset *= self.ring_radius / np.maximum(np.abs(offset), self.ring_radius)
            variance += time_weight * self.sea().variance_at(row, offset)
        return variance

    def highest_sea(self) -> tuple[float, float]:
        """Hs in m and Tp in s, at the place and the hour of the highest sea."""
        sea = self.sea()
        spectra = (each.moments[:, 0] for each in (*sea.main, *sea.core.values()))
        variance = max((cells[cells.sum(axis=1).argmax()] for cells in spectra), key=np.sum).astype(float)
        density = refined(variance) / np.diff(FINE_EDGES)
        return 4 * math.sqrt(variance.sum()), float(1 / FINE_FREQUENCY[density.argmax()])

    @cached_property
    def _step_times(self) -> FloatArray:
        return np.linspace(self.time[0], self.time[-1], STEPS_PER_HOUR * (self.time.size - 1) + 1)

    @cached_property
    def _step_planes(self) -> Planes:
        return Planes.carried_along(self.eye_at(self._step_times))

    def sea(self) -> HourlySea:
        """The output of the spectral model, which is run on first use."""
        for _ in self.grow():
            pass
        assert self._sea
        return self._sea

    def grow(self) -> Iterator[float]:
        """Runs the spectral model, unless that is already done, and yields the fraction that is complete."""
        if self._sea:
            return
        grid = self.grid
        step = HOUR / STEPS_PER_HOUR
        model = self._wave_model(grid, step)
        planes = self._step_planes
        rows = self.time.size
        radius = self.radius_at(self._step_times)
        eye_displacement = planes[:-1].offset(planes.centre[1:])
        sea = HourlySea(
            ring=np.zeros((rows, RING_ANGLES.size, DIRECTION.size, FREQUENCY.size), np.float32),
            decay_rate=np.zeros((rows, RING_ANGLES.size, FREQUENCY.size), np.float32),
            main=[GridSea.of(grid, model.density, np.ones(grid.offsets.size, bool))],
            core={},
            outflow=np.zeros(rows),
        )
        core = None
        outflow = 0.0
        for now in range(1, self._step_times.size):
            row = math.ceil(now / STEPS_PER_HOUR)
            if not self.has_core[row]:
                core = None
            elif not core:
                core = Core(grid, self._wave_model(core_grid(grid), step / STEPS_PER_MAIN_STEP), model.density)

            outflow += grid.variance_integral(model.density, radius[now - 1])
            model.propagate(eye_displacement[now - 1])
            outflow -= grid.variance_integral(model.density, radius[now])
            time = self._step_times[now]
            is_sea = self._is_sea(grid, planes[now])
            model.apply_sources(self._wind_in_cells(grid, is_sea, planes[now], time - step / 2), is_sea)
            if core:
                is_fine_sea = self._is_sea(core.grid, planes[now])
                fine_times = step_midpoints(time - step, time)
                winds = np.array([self._wind_in_cells(core.grid, is_fine_sea, planes[now], t) for t in fine_times])
                core.advance(model.density, eye_displacement[now - 1], winds, is_fine_sea)

            if now % STEPS_PER_HOUR == 0:
                sea.ring[row] = grid.spectra_at(radius[now] * np.exp(1j * RING_ANGLES), model.density)
                sea.decay_rate[row] = self.dissipation.rate(sea.ring[row])
                sea.main.append(GridSea.of(grid, model.density, is_sea))
                if core:
                    sea.core[row] = GridSea.of(core.grid, core.model.density, is_fine_sea)
                sea.outflow[row] = outflow
                yield row / (rows - 1)
        self._sea = sea

    def _wave_model(self, grid: SquareGrid, step: float) -> "WaveModel":
        # This imports Numba, which is slow to load and which other runs do not need.
        from sim.engine.spectral.window import WaveModel, Window

        window = Window.plane(grid.cell_size, grid.side, grid.side)
        return WaveModel(window, step, self.group_speed(FREQUENCY), self._medium.water.gravity)

    def _is_sea(self, grid: SquareGrid, plane: Planes) -> BoolArray:
        """Whether each cell is at sea, and is needed inside the ring or to interpolate to it."""
        is_needed = np.abs(grid.offsets) < self.ring_radius + 1.5 * grid.cell_size
        if not self.ocean.land:
            return np.asarray(is_needed)
        return np.asarray(is_needed & ~is_land(*degrees_of(plane.place(grid.offsets))))

    def _wind_in_cells(self, grid: SquareGrid, cells: BoolArray, plane: Planes, time: float) -> ComplexArray:
        """The wind along the grid's axes, to which it is rotated from east and north."""
        east = plane.east
        return east * self.wind_at(time, grid.offsets[cells] / east, grid.cell_size)
