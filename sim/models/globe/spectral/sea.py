"""The sea inside the ring, grown on a grid that rides with the eye."""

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
from sim.models.globe.spectral.losses import Losses
from sim.models.globe.spectral.wind import TrackWind
from sim.models.medium import Medium
from sim.parsing.units import HOUR
from sim.readers.land import is_land
from sim.scenario.swell import Ocean

CELL = 60e3
CELLS = 25
NODES = CELL * (np.arange(CELLS) - CELLS // 2)
GRID = (NODES + 1j * NODES[:, None]).ravel()
RING = 660e3
AROUND = 2 * np.pi * np.arange(72.0) / 72
"""The angles of the ring's points, anticlockwise from x."""
# The sea is kept only as far out as the ring's points read it.
KEPT = np.abs(GRID) < RING + 1.5 * CELL
STEPS_AN_HOUR = 2
# When the wind has stopped the ring shrinks to nothing, and so hands all that is left to the rays.
CLOSING_HOURS = 24


@dataclass(frozen=True)
class GrownSea:
    """A row for each hour."""

    ring: SingleArray
    """F in m²/Hz/rad, shaped (hour, point, direction, frequency)."""
    decay: SingleArray
    """The rate of `Losses` for what leaves there, shaped (hour, point, frequency)."""
    moments: SingleArray
    """The variance, and that times the cosine and the sine of its direction, shaped (hour, cell, 3, frequency)."""
    is_sea: BoolArray
    """Shaped (hour, cell)."""
    outflow: FloatArray
    """In m⁴: the variance times area that the cells inside the ring have lost across it so far, less what came in."""


class Cyclone:
    """It blows from ``start`` to ``end`` on the run's clock, whose zero is ``epoch`` in POSIX seconds."""

    def __init__(self, wind: TrackWind, epoch: float, start: float, end: float, medium: Medium, ocean: Ocean) -> None:
        self._wind = wind
        self._epoch = epoch
        self._medium = medium
        self.start = start
        self.end = end
        self.ocean = ocean
        self.losses = Losses(RING, ocean.dissipation_length, self.group_speed(FREQUENCY), medium.water.gravity)
        self.hours = np.arange(math.floor(start / HOUR), math.ceil(end / HOUR) + CLOSING_HOURS + 1)
        self.time = HOUR * self.hours.astype(float)
        self._sea: GrownSea | None = None

    def group_speed(self, frequency: FloatArray) -> FloatArray:
        return self._medium.group_speed(self._medium.wavenumber(2 * np.pi * frequency))

    def eye_at(self, time: FloatArray) -> FloatArray:
        return self._wind.eye_at(self._epoch + np.clip(time, self.start, self.end))

    def radius_at(self, time: FloatArray | float) -> FloatArray:
        return np.asarray(RING * np.clip((self.time[-1] - time) / (CLOSING_HOURS * HOUR), 0, 1))

    def wind_at(self, time: float, offset: ComplexArray) -> ComplexArray:
        """Both east + i north."""
        return self._wind.at(self._epoch + time, offset) * (self.start <= time <= self.end)

    @cached_property
    def planes(self) -> Planes:
        """At each hour."""
        return self._stepped_planes[::STEPS_AN_HOUR]

    @cached_property
    def planes_between(self) -> Planes:
        """In the middle of each hour."""
        return self._stepped_planes[STEPS_AN_HOUR // 2 :: STEPS_AN_HOUR]

    def variance_at(self, time: float, places: FloatArray) -> FloatArray:
        """Of the grid's sea, linear in time between its hours. A place beyond the ring gets that on the ring."""
        row, late = divmod(float(np.clip((time - self.time[0]) / HOUR, 0, self.time.size - 1.000001)), 1)
        variance = np.zeros(len(places))
        for each, weight in ((int(row), 1 - late), (int(row) + 1, late))[: 1 + (late > 0)]:
            offset = self.planes[each].offset(places)
            cells, shares = _bilinear(offset * RING / np.maximum(np.abs(offset), RING))
            variance += weight * np.sum(shares * self._variance[each][cells], axis=0)
        return variance

    @cached_property
    def _variance(self) -> FloatArray:
        """By hour and cell. One on land takes its neighbours' at sea, or the sea would sink towards every coast."""
        sea = self.sea()
        variance = sea.moments[:, :, 0].sum(axis=2)
        squares = np.array([variance, sea.is_sea]).reshape(2, -1, CELLS, CELLS)
        around = sliding_window_view(np.pad(squares, ((0, 0), (0, 0), (1, 1), (1, 1))), (3, 3), axis=(2, 3))
        total, count = around.sum(axis=(4, 5)).reshape(2, *variance.shape)
        return np.asarray(np.where(sea.is_sea, variance, total / np.maximum(count, 1)))

    @cached_property
    def _steps(self) -> FloatArray:
        return np.linspace(self.time[0], self.time[-1], STEPS_AN_HOUR * (self.time.size - 1) + 1)

    @cached_property
    def _stepped_planes(self) -> Planes:
        return Planes.carried_along(self.eye_at(self._steps))

    def sea(self) -> GrownSea:
        for _ in self.growing():
            pass
        assert self._sea
        return self._sea

    def growing(self) -> Iterator[float]:
        """Grows the sea, if that is still to do, and gives the share that is done."""
        if self._sea:
            return
        # They load the compiler, which a run with no such sea is spared.
        from sim.engine.spectral.propagation import shifted
        from sim.engine.spectral.wave_growth import WaveGrowth

        step = HOUR / STEPS_AN_HOUR
        planes = self._stepped_planes
        rows = self.time.size
        growth = WaveGrowth(step, self._medium.water.gravity)
        radius = self.radius_at(self._steps)
        east = planes.east
        travel = (step * self.group_speed(FREQUENCY) * np.exp(1j * DIRECTION)[:, None]).ravel()
        moves = planes[:-1].offset(planes.centre[1:])
        harmonics = np.array([np.ones(DIRECTION.size), np.cos(DIRECTION), np.sin(DIRECTION)], np.float32)
        sea = GrownSea(
            np.zeros((rows, AROUND.size, DIRECTION.size, FREQUENCY.size), np.float32),
            np.zeros((rows, AROUND.size, FREQUENCY.size), np.float32),
            np.zeros((rows, GRID.size, 3, FREQUENCY.size), np.float32),
            np.ones((rows, GRID.size), bool),
            np.zeros(rows),
        )
        density = np.zeros((GRID.size, DIRECTION.size, FREQUENCY.size), np.float32)
        outflow = 0.0
        for now in range(1, self._steps.size):
            moved = shifted(density.reshape(CELLS, CELLS, -1), (travel - moves[now - 1]) / CELL).reshape(density.shape)
            outflow += _held(density, radius[now - 1]) - _held(moved, radius[now])

            is_sea = KEPT & ~(is_land(*degrees_of(planes[now].place(GRID))) & self.ocean.land)
            wind = east[now] * self.wind_at(self._steps[now] - step / 2, GRID[is_sea] / east[now])
            density[is_sea] = growth.advanced(moved[is_sea], wind)
            density[~is_sea] = 0

            hour, within = divmod(now, STEPS_AN_HOUR)
            if not within:
                cells, shares = _bilinear(radius[now] * np.exp(1j * AROUND))
                sea.ring[hour] = np.einsum("cp,cpdf->pdf", shares.astype(np.float32), density[cells])
                sea.decay[hour] = self.losses.rate(sea.ring[hour])
                sea.moments[hour] = harmonics @ density * AREA.astype(np.float32)
                sea.is_sea[hour] = is_sea
                sea.outflow[hour] = outflow
                yield hour / (rows - 1)
        self._sea = sea


def _bilinear(offset: ComplexArray) -> tuple[NDArray[np.intp], FloatArray]:
    """The four cells around each of these places within the ring, and their weights."""
    y, x = (each / CELL + CELLS // 2 for each in (offset.imag, offset.real))
    row = y.astype(int)
    column = x.astype(int)
    up = y - row
    across = x - column
    cells = CELLS * row + column + np.array([[0], [1], [CELLS], [CELLS + 1]])
    return cells, np.array([(1 - up) * (1 - across), (1 - up) * across, up * (1 - across), up * across])


def _held(density: SingleArray, radius: float) -> float:
    """The variance times area within this radius. A cell on the rim counts in part."""
    inside = np.clip((radius - np.abs(GRID)) / CELL + 0.5, 0, min(1, math.pi * (radius / CELL) ** 2))
    return float(CELL**2 * np.sum(AREA * np.tensordot(inside.astype(np.float32), density, 1)))
