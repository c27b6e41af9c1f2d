"""When and where a run is sampled: the scenario's own choices, and defaults that resolve the waves."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import BoolArray, ComplexArray, FloatArray
from sim.engine.summation.clock import Clock
from sim.models.standing import StandingWave
from sim.scenario import Scenario
from sim.scenario.sections import Axis, Gauge, Grid
from sim.scenario.source import KeyPath

SAMPLES_PER_WAVE = 20  # default samples per period and per length of the shortest wave
# Even a short run gets this many time steps and grid points, so that its figures are smooth.
MIN_STEPS = 400
MIN_POINTS = 201
MIN_STEPS_2D = 100  # with a y grid
MIN_POINTS_2D = 101  # on each axis, with a y grid
# Larger runs are refused.
MAX_STEPS = 10**8
MAX_POINTS = 10**6
MAX_VALUES = 10**10
ROUNDING_MARGIN = 1e-9  # relative; a point on a boundary counts as inside despite rounding
# The default particles stand in vertical columns, which stay clear of the bed.
PARTICLE_COLUMNS = (0.2, 0.4, 0.6, 0.8)  # fractions of the grid's length
PARTICLE_LEVELS = (0, 0.5, 1)  # fractions of the deepest particle's depth
MAX_PARTICLE_DEPTH = 0.8  # fraction of the local water depth


@dataclass(frozen=True)
class Defaults:
    """The values that a model chooses for the keys that the scenario omits, in s and m."""

    start: float
    duration: float
    step: float
    x_start: float
    x_stop: float
    spacing: float
    gauges: tuple[float, ...] = ()
    """The positions of the gauges, as fractions of the grid's length."""
    extra_gauges: tuple[Gauge, ...] = ()
    """Gauges at points of special interest, such as a focus."""
    particle_depth: float | None = None
    """The depth of the deepest particle, if the bed allows it. None gives no particles."""
    y_range: tuple[float, float] | None = None
    """The first and last y, for a grid that has a y axis."""
    standing_wave: StandingWave | None = None
    """The standing wave, if the waves form one. The default gauges must not all stand on its antinodes."""


@dataclass(frozen=True)
class Region:
    """The times and positions at which a sum of wave components must be valid.

    A finite sum repeats in time and space, so it is built for a given region. With a y grid, a position is x + iy.
    """

    clock: Clock
    places: NDArray[Any]

    @property
    def elapsed(self) -> float:
        """The largest |t| in the region, in s."""
        return max(abs(self.clock.start), abs(self.clock.end))

    def farthest_from(self, position: complex) -> float:
        """The largest distance from this position to a point of the region, in m."""
        return float(np.abs(self.places - position).max(initial=0.0))

    def contains(self, time: FloatArray, positions: FloatArray) -> tuple[BoolArray, BoolArray]:
        """Masks of the times and of the positions that lie in the region, with a time step to spare at each end."""
        clock = self.clock
        times_inside = (time >= clock.start - clock.step) & (time <= clock.end + clock.step)
        if not self.places.size:
            return times_inside, np.full(positions.size, False)
        points_inside = np.full(positions.size, True)
        for coordinate in (np.real, np.imag):
            bounds = coordinate(self.places)
            points_inside &= (coordinate(positions) >= bounds.min()) & (coordinate(positions) <= bounds.max())
        return times_inside, points_inside

    def sample_anywhere(
        self,
        sample: Callable[["Region", FloatArray, FloatArray, FloatArray], FloatArray],
        time: FloatArray,
        x: FloatArray,
        z: FloatArray,
    ) -> FloatArray:
        """``sample(region, time, x, z)``, shaped (time, point).

        Values inside this region are sampled with this region, and the others with a wider one. So a value inside
        does not depend on which other values are requested with it.
        """
        rows, points = self.contains(time, x)
        if rows.all() and points.all():
            return sample(self, time, x, z)
        values = sample(self._widened(time, x), time, x, z)
        if rows.any() and points.any():
            values[np.ix_(rows, points)] = sample(self, time[rows], x[points], z[points])
        return values

    def _widened(self, time: FloatArray, positions: FloatArray) -> "Region":
        step = self.clock.step
        clock = Clock.covering(float(time.min()), float(np.ptp(time)) + step, step)
        return Region(clock, np.concatenate([self.places, positions]))


@dataclass(frozen=True)
class Layout:
    """The times, grid points, gauges and particles of a run."""

    clock: Clock
    x: FloatArray
    """The grid points in m. There are none with ``grid: none``."""
    gauges: tuple[Gauge, ...]
    particles: FloatArray
    """The rest positions (x, z) in m, shaped (particle, 2)."""
    y: FloatArray = field(default_factory=lambda: np.empty(0))

    @property
    def spacing(self) -> float:
        return float(self.x[1] - self.x[0])

    @property
    def region(self) -> Region:
        """The region that contains the grid, the gauges and the particles."""
        if not self.y.size:
            gauge_x = [gauge.x for gauge in self.gauges]
            return Region(self.clock, np.concatenate([self.x, gauge_x, self.particles[:, 0]]))
        corners = (self.x[[0, -1]] + 1j * self.y[[0, -1], None]).ravel()
        return Region(self.clock, np.r_[corners, [complex(gauge.x, gauge.y or 0.0) for gauge in self.gauges]])

    def as_sections(self, scenario: Scenario) -> dict[str, Any]:
        """The scenario's ``time``, ``grid``, ``gauges`` and ``particles`` with this layout filled in."""
        clock = self.clock
        grid = None
        if self.x.size:
            y_axis = Axis(**_axis_keys(self.y)) if self.y.size else None
            grid = Grid(**_axis_keys(self.x), y=y_axis)
        times = {"start": clock.start, "duration": clock.duration, "step": clock.step}
        positions = tuple(tuple(position) for position in self.particles.tolist())
        return {
            "time": scenario.time.model_copy(update=times),
            "grid": grid,
            "gauges": self.gauges,
            "particles": scenario.particles.model_copy(update={"positions": positions, "columns": (), "depths": ()}),
        }


class _AxisRange(NamedTuple):
    start: float
    stop: float
    points: int


def _axis_keys(points: FloatArray) -> dict[str, Any]:
    return {"start": float(points[0]), "stop": float(points[-1]), "points": points.size}


def round_down(value: float) -> float:
    """The largest 1, 2, 2.5 or 5 times a power of ten that does not exceed the value, allowing for rounding."""
    power = math.floor(math.log10(value) + 1e-9)
    candidates = [float(f"{digits}e{power}") for digits in (1, 2, 2.5, 5)]
    return max(candidate for candidate in candidates if candidate <= value * (1 + 1e-8))


def checked_clock(scenario: Scenario, start: float, duration: float, step: float) -> Clock:
    """A clock that covers the duration. The scenario is refused if that takes too many steps, or less than one."""
    if duration / step > MAX_STEPS:
        scenario.refuse(
            ("time", "duration"),
            f"takes {duration / step:.1e} steps of {step:g} s, above the limit of {MAX_STEPS:.0e}. Shorten it.",
        )
    if step > duration:
        scenario.refuse(("time", "step"), f"is longer than the duration of {duration:g} s. Shorten it.")
    return Clock.covering(start, duration, step)


def lay_out(scenario: Scenario, defaults: Defaults) -> Layout:
    """The layout that the scenario specifies, with the model's defaults for whatever it omits."""
    clock = _clock(scenario, defaults)
    grid = scenario.grid or Grid()
    x = _axis_range(scenario, ("grid",), grid, (defaults.x_start, defaults.x_stop), defaults)
    if not scenario.grid:
        # The default gauges and particles still use the range.
        x = x._replace(points=0)
    y = _AxisRange(0, 0, 0)
    if grid.y and defaults.y_range:
        y = _axis_range(scenario, ("grid", "y"), grid.y, defaults.y_range, defaults)
    _require_grid_within_limits(scenario, x.points, y.points, clock.count)
    return Layout(
        clock=clock,
        x=np.linspace(x.start, x.stop, x.points),
        gauges=_gauges(scenario, defaults, x, y if grid.y else None),
        particles=_particles(scenario, defaults, x),
        y=np.linspace(y.start, y.stop, y.points),
    )


def _clock(scenario: Scenario, defaults: Defaults) -> Clock:
    time = scenario.time
    start = defaults.start if time.start is None else time.start
    duration = time.duration or max(defaults.start + defaults.duration - start, defaults.duration / 2)
    min_steps = MIN_STEPS_2D if defaults.y_range else MIN_STEPS
    step = time.step or min(defaults.step, round_down(duration / min_steps))
    return checked_clock(scenario, start, duration, step)


def _axis_range(
    scenario: Scenario, key: KeyPath, axis: Axis, default_range: tuple[float, float], defaults: Defaults
) -> _AxisRange:
    start = default_range[0] if axis.start is None else axis.start
    stop = default_range[1] if axis.stop is None else axis.stop
    if stop <= start:
        scenario.refuse(key, f"would run from {start:g} m to {stop:g} m. Give a start and a stop beyond it.")
    min_points = MIN_POINTS_2D if defaults.y_range else MIN_POINTS
    points = axis.points or max(min_points, math.ceil((stop - start) / defaults.spacing) + 1)
    return _AxisRange(start, stop, points)


def _require_grid_within_limits(scenario: Scenario, x_points: int, y_points: int, steps: int) -> None:
    points = x_points * max(y_points, 1)
    flow_fields = len(set(scenario.output.fields) - {"eta"})
    values_per_x = y_points or 1 + scenario.output.levels * flow_fields
    if points > MAX_POINTS or x_points * values_per_x * steps > MAX_VALUES:
        scenario.refuse(
            ("grid",),
            f"has {points:,} points at {steps:,} times, above the limit of "
            f"{MAX_POINTS:,} points or {MAX_VALUES:.0e} values. "
            "Lower grid.points or time.duration, or say grid: none.",
        )


def _gauges(scenario: Scenario, defaults: Defaults, x: _AxisRange, y: _AxisRange | None) -> tuple[Gauge, ...]:
    gauges = scenario.gauges
    if gauges is None:
        gauges = _default_gauges(defaults, x, y) + defaults.extra_gauges
    return tuple(gauge.model_copy(update={"name": gauge.name or f"gauge {n}"}) for n, gauge in enumerate(gauges, 1))


def _default_gauges(defaults: Defaults, x: _AxisRange, y: _AxisRange | None) -> tuple[Gauge, ...]:
    bottom, top = (y.start, y.stop) if y else (0.0, 0.0)

    def is_inside(places: ComplexArray) -> BoolArray:
        return (x.start <= places.real) & (places.real <= x.stop) & (bottom <= places.imag) & (places.imag <= top)

    positions = x.start + np.array(defaults.gauges) * (x.stop - x.start) + 0.5j * (bottom + top)
    if defaults.standing_wave:
        positions = defaults.standing_wave.spread(positions, is_inside)
    return tuple(Gauge(x=position.real, y=position.imag if y else None) for position in positions.tolist())


def _particles(scenario: Scenario, defaults: Defaults, x: _AxisRange) -> FloatArray:
    positions = scenario.particles.rest_positions
    if positions is None and defaults.particle_depth is not None:
        columns = x.start + (x.stop - x.start) * np.array(PARTICLE_COLUMNS)
        depths = np.minimum(defaults.particle_depth, MAX_PARTICLE_DEPTH * scenario.water.bed.depth_at(columns))
        positions = tuple(
            (column, -fraction * depth)
            for column, depth in zip(columns, depths, strict=True)
            for fraction in PARTICLE_LEVELS
        )
    # Adding zero turns −0.0 into 0.0.
    return np.asarray(np.array(positions or (), dtype=float).reshape(-1, 2) + 0.0)
