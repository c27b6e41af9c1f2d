"""What the checks of a basin share: where to look, and what is stored there."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from sim.analysis.records.interpolation import stencils
from sim.arrays import BoolArray, ComplexArray, FloatArray
from sim.checks.measured import COARSE_STEP, MIN_SAMPLES_TO_MEASURE
from sim.checks.reference.basin.target import Target
from sim.checks.surface import evenly_spaced_indices
from sim.models.basin.model import BasinModel
from sim.results.result import Result

SAMPLES_PER_AXIS = 24  # Records are read at this many rows and columns of the grid.
VALUES_PER_BLOCK = 2**22
# In wavelengths. η is singular at a dipper, and its slope is singular at a tip, a corner or a joint of the paddle.
DIPPER_CLEARANCE = 1.0  # A point load disturbs the whole triangle in which it lies.
STRUCTURE_CLEARANCE = 0.1
NO_GRID = "the run has no grid"
NO_POINTS = "no stored point is in open water"


@dataclass(frozen=True)
class Samples:
    """Stored values at points in open water."""

    subject: str
    points: ComplexArray
    height: FloatArray
    eta: FloatArray
    """Shaped (time, point)."""


class Context:
    def __init__(self, model: BasinModel, result: Result) -> None:
        self.model = model
        self.result = result
        self.scenario = model.scenario
        self.target = Target(model.scenario)
        self.waves = self.target.waves(model.drive.depth)
        self.frequencies = np.unique([wave.omega for wave in self.waves])
        self.omega = model.sea.omega
        """That of the main wave."""
        self.period = 2 * math.pi / self.omega
        self.wavelength = 2 * math.pi / float(self.target.wavenumber(self.omega, model.drive.depth))
        self.time = result.time
        self.has_grid = bool(model.layout.x.size)

    @property
    def ramp(self) -> float:
        given = self.scenario.wavemaker.ramp
        return (1 if self.scenario.waves.type == "focused" else 3) * self.period if given is None else given

    @property
    def step_skip_reason(self) -> str:
        is_coarse = self.model.layout.clock.step > self.model.sea.shortest_period / MIN_SAMPLES_TO_MEASURE * (1 + 1e-9)
        return COARSE_STEP if is_coarse else ""

    @cached_property
    def spacing(self) -> tuple[float, float]:
        """(Δy, Δx), which is infinite along an axis of one point."""
        y, x = self.model.layout.y, self.model.layout.x
        return float(y[1] - y[0]) if y.size > 1 else math.inf, float(x[1] - x[0]) if x.size > 1 else math.inf

    @cached_property
    def depth(self) -> FloatArray:
        """At the points of the grid."""
        return self.model.basin.depth_at(self.model.grid_points)

    @cached_property
    def open_water(self) -> BoolArray:
        """The points of the grid that are in open water. No structure passes between two neighbours among them."""
        return self.is_open_water(self.model.grid_points, max(each for each in (0, *self.spacing) if each < math.inf))

    def is_open_water(self, points: ComplexArray, clearance: float = 0.0) -> BoolArray:
        """Outside the surf zone, and clear of the structures, the dippers and the paddle."""
        basin = self.model.basin
        is_clear = basin.depth_at(points) > basin.breaker_depth
        near = STRUCTURE_CLEARANCE * self.wavelength
        for barrier in basin.barriers:
            is_clear &= ~shapely.intersects_xy(barrier.shape.buffer(max(near, clearance)), points.real, points.imag)
        for dipper in self.target.dippers:
            is_clear &= np.abs(points - dipper) > max(DIPPER_CLEARANCE * self.wavelength, clearance)
        if self.model.paddle:
            is_clear &= self.target.distance_from(self.model.paddle.side, points) > near
        return np.asarray(is_clear)

    def is_resolved(self, omega: float, points_per_wave: float, spacing: float) -> BoolArray:
        """The points of the grid in open water at which waves of this frequency are long enough for the spacing."""
        k = self.target.wavenumber(omega, np.where(self.open_water, self.depth, self.model.drive.depth))
        return np.asarray(self.open_water & (k * spacing * points_per_wave <= 2 * math.pi * 1.01))

    @cached_property
    def samples(self) -> list[Samples]:
        """Those of the grid and those of the gauges, if they have any point in open water."""
        found = []
        if self.has_grid:
            chosen = np.zeros(self.depth.shape, dtype=bool)
            rows = evenly_spaced_indices(self.model.layout.y.size, SAMPLES_PER_AXIS)
            chosen[rows[:, None], evenly_spaced_indices(self.model.layout.x.size, SAMPLES_PER_AXIS)] = True
            chosen &= self.open_water
            eta = np.concatenate([block[:, chosen] for block in self.surface_blocks()], dtype=float)
            found.append(Samples("grid", self.model.grid_points[chosen], self.result["basin/height"][chosen], eta))
        if self.model.layout.gauges:
            chosen = self.is_open_water(points := self.model.gauge_points)
            stored = self.result["gauges/height"][chosen], self.result["gauges/eta"][:, chosen]
            found.append(Samples("gauges", points[chosen], *stored))
        return [each for each in found if each.points.size]

    def surface_blocks(self) -> Iterator[FloatArray]:
        """The stored η, a few times at once."""
        count = max(1, VALUES_PER_BLOCK // self.depth.size)
        return (self.result.dataset("eta")[first : first + count] for first in range(0, self.time.size, count))

    def can_interpolate(self, points: ComplexArray) -> BoolArray:
        """Whether each point has, on all sides, a full stencil of points of the grid that resolve the waves."""
        usable = np.zeros(points.size, dtype=bool)
        if not self.has_grid:
            return usable
        resolved = self.is_resolved(self.model.sea.highest_omega, MIN_SAMPLES_TO_MEASURE, max(self.spacing))
        for index, place in enumerate(zip(*self._indices(points), strict=True)):
            row, column = (math.floor(each) - 3 for each in place)
            usable[index] = min(row, column) >= 0 and resolved[row : row + 8, column : column + 8].sum() == 64
        return usable

    def interpolate(self, point: complex, times: slice = slice(None)) -> FloatArray:
        """The record of η at a point, from the grid."""
        (rows, row_weights), (columns, column_weights) = (
            stencils(place, size)
            for place, size in zip(self._indices(np.array([point])), self.depth.shape, strict=True)
        )
        block = self.result.dataset("eta")[times, rows[0, 0] : rows[0, -1] + 1, columns[0, 0] : columns[0, -1] + 1]
        return np.asarray(block @ column_weights[0] @ row_weights[0])

    def _indices(self, points: ComplexArray) -> tuple[FloatArray, FloatArray]:
        layout = self.model.layout
        return (points.imag - layout.y[0]) / self.spacing[0], (points.real - layout.x[0]) / self.spacing[1]

    def misfit(self, stored: FloatArray, expected: FloatArray, heights: FloatArray) -> float:
        """The greatest difference, over the greatest of these heights or the incident height if that is greater."""
        return float(np.abs(stored - expected).max() / max(heights.max(), self.model.sea.height))
