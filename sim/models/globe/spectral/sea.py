"""The sea inside the ring, which the wind generates on a grid that moves with the eye."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from sim.arrays import BoolArray, ComplexArray, FloatArray, SingleArray
from sim.engine.globe.moving_plane import Planes, degrees_of
from sim.engine.spectral.bins import AREA, DIRECTION, FREQUENCY
from sim.models.globe.spectral.wind import TrackWind
from sim.models.medium import Medium
from sim.parsing.units import HOUR
from sim.readers.land import is_land
from sim.scenario.swell import Ocean
from sim.theory.constants import AIR_TO_WATER

# The resolution is a numerical choice. docs/theory/cyclones.md compares it with a finer one.
CELL_SIZE = 60e3  # m; the grid spacing
CELLS_PER_SIDE = 25
STEPS_PER_HOUR = 2
RING_RADIUS = 660e3  # m; the ring's radius, one cell inside the grid's edge
RING_ANGLES = 2 * np.pi * np.arange(72.0) / 72  # rad; the ring's points, anticlockwise from x
CLOSING_HOURS = 24  # after the wind ends, the ring shrinks to zero in this time and passes its waves to the rays
FRICTION_FACTOR = 0.007  # f_e of the air's boundary layer, dimensionless; Ardhuin, Chapron and Collard (2009)

GRID_AXIS = CELL_SIZE * (np.arange(CELLS_PER_SIDE) - CELLS_PER_SIDE // 2)
GRID = (GRID_AXIS + 1j * GRID_AXIS[:, None]).ravel()  # m; the cell centres as x + iy, relative to the eye
ACTIVE_CELLS = (
    np.abs(GRID) < RING_RADIUS + 1.5 * CELL_SIZE
)  # cells farther out are not needed to interpolate to the ring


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
    moments: SingleArray
    """The variance, and its products with the cosine and sine of the direction, shaped (hour, cell, 3, frequency)."""
    is_sea: BoolArray
    """Whether each cell is active and at sea, shaped (hour, cell)."""
    outflow: FloatArray
    """The cumulative net loss of variance × area across the ring, in m⁴."""


class Cyclone:
    """A cyclone whose wind blows from ``start`` to ``end``.

    Times are in s on the run's clock, whose zero is ``epoch`` in POSIX seconds. Points are unit vectors.
    """

    def __init__(self, wind: TrackWind, epoch: float, start: float, end: float, medium: Medium, ocean: Ocean) -> None:
        self._wind = wind
        self._epoch = epoch
        self._medium = medium
        self.start = start
        self.end = end
        self.ocean = ocean
        gravity = medium.water.gravity
        self.dissipation = SwellDissipation(RING_RADIUS, ocean.dissipation_length, self.group_speed(FREQUENCY), gravity)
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
        return np.asarray(RING_RADIUS * np.clip((self.time[-1] - time) / (CLOSING_HOURS * HOUR), 0, 1))

    def wind_at(self, time: float, offset: ComplexArray) -> ComplexArray:
        """U10 in m/s at these offsets in m from the eye. Both are east + i north."""
        is_blowing = self.start <= time <= self.end
        return self._wind.at(self._epoch + time, offset) * is_blowing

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
            cells, weights = _bilinear(offset * RING_RADIUS / np.maximum(np.abs(offset), RING_RADIUS))
            variance += time_weight * np.sum(weights * self._cell_variance[row][cells], axis=0)
        return variance

    @cached_property
    def _cell_variance(self) -> FloatArray:
        """The variance, shaped (hour, cell).

        A land cell gets the mean of its neighbours at sea, so that interpolation does not lower the waves near a coast.
        """
        sea = self.sea()
        variance = sea.moments[:, :, 0].sum(axis=2)
        squares = np.array([variance, sea.is_sea]).reshape(2, -1, CELLS_PER_SIDE, CELLS_PER_SIDE)
        neighbours = sliding_window_view(np.pad(squares, ((0, 0), (0, 0), (1, 1), (1, 1))), (3, 3), axis=(2, 3))
        total, count = neighbours.sum(axis=(4, 5)).reshape(2, *variance.shape)
        return np.asarray(np.where(sea.is_sea, variance, total / np.maximum(count, 1)))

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
        """Runs the spectral model, unless that is already done, and yields the fraction that is complete.

        It solves ∂F/∂t + (cg − V)·∇F = S, where V is the eye's velocity. Each step first advects the spectrum F, and
        then applies the source terms S.
        """
        if self._sea:
            return
        # These import Numba, which is slow to load and which other runs do not need.
        from sim.engine.spectral.propagation import shifted
        from sim.engine.spectral.wave_growth import WaveGrowth

        step = HOUR / STEPS_PER_HOUR
        planes = self._step_planes
        rows = self.time.size
        growth = WaveGrowth(step, self._medium.water.gravity)
        radius = self.radius_at(self._step_times)
        east = planes.east
        wave_displacement = (step * self.group_speed(FREQUENCY) * np.exp(1j * DIRECTION)[:, None]).ravel()
        eye_displacement = planes[:-1].offset(planes.centre[1:])
        harmonics = np.array([np.ones(DIRECTION.size), np.cos(DIRECTION), np.sin(DIRECTION)], np.float32)
        sea = HourlySea(
            ring=np.zeros((rows, RING_ANGLES.size, DIRECTION.size, FREQUENCY.size), np.float32),
            decay_rate=np.zeros((rows, RING_ANGLES.size, FREQUENCY.size), np.float32),
            moments=np.zeros((rows, GRID.size, 3, FREQUENCY.size), np.float32),
            is_sea=np.ones((rows, GRID.size), bool),
            outflow=np.zeros(rows),
        )
        density = np.zeros((GRID.size, DIRECTION.size, FREQUENCY.size), np.float32)
        outflow = 0.0
        for now in range(1, self._step_times.size):
            shift_in_cells = (wave_displacement - eye_displacement[now - 1]) / CELL_SIZE
            advected = shifted(density.reshape(CELLS_PER_SIDE, CELLS_PER_SIDE, -1), shift_in_cells)
            advected = advected.reshape(density.shape)
            outflow += _variance_integral(density, radius[now - 1]) - _variance_integral(advected, radius[now])

            is_sea = ACTIVE_CELLS & ~(is_land(*degrees_of(planes[now].place(GRID))) & self.ocean.land)
            # The wind is computed in east and north, and rotated into the grid's axes.
            wind = east[now] * self.wind_at(self._step_times[now] - step / 2, GRID[is_sea] / east[now])
            density[is_sea] = growth.advanced(advected[is_sea], wind)
            density[~is_sea] = 0

            hour, substep = divmod(now, STEPS_PER_HOUR)
            if substep == 0:
                cells, weights = _bilinear(radius[now] * np.exp(1j * RING_ANGLES))
                sea.ring[hour] = np.einsum("cp,cpdf->pdf", weights.astype(np.float32), density[cells])
                sea.decay_rate[hour] = self.dissipation.rate(sea.ring[hour])
                sea.moments[hour] = harmonics @ density * AREA.astype(np.float32)
                sea.is_sea[hour] = is_sea
                sea.outflow[hour] = outflow
                yield hour / (rows - 1)
        self._sea = sea


def _bilinear(offset: ComplexArray) -> tuple[NDArray[np.intp], FloatArray]:
    """The four cells around each offset within the ring, and their interpolation weights. Both are (4, point)."""
    x = offset.real / CELL_SIZE + CELLS_PER_SIDE // 2
    y = offset.imag / CELL_SIZE + CELLS_PER_SIDE // 2
    column = x.astype(int)
    row = y.astype(int)
    dx = x - column
    dy = y - row
    cells = CELLS_PER_SIDE * row + column + np.array([[0], [1], [CELLS_PER_SIDE], [CELLS_PER_SIDE + 1]])
    return cells, np.array([(1 - dy) * (1 - dx), (1 - dy) * dx, dy * (1 - dx), dy * dx])


def _variance_integral(density: SingleArray, radius: float) -> float:
    """The integral of the variance over the area within this radius, in m⁴. A cell on the boundary counts in part."""
    inside = np.clip((radius - np.abs(GRID)) / CELL_SIZE + 0.5, 0, min(1, math.pi * (radius / CELL_SIZE) ** 2))
    return float(CELL_SIZE**2 * np.sum(AREA * np.tensordot(inside.astype(np.float32), density, 1)))
