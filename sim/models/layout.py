"""When and where a run is sampled: the scenario's own choices, and defaults that resolve the waves."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim.arrays import BoolArray, FloatArray
from sim.engine.summation.clock import Clock
from sim.scenario import Scenario
from sim.scenario.sections import Axis, Gauge, Grid
from sim.scenario.source import KeyPath

SAMPLES_A_WAVE = 20
# A short run still gets this many steps and points, to draw well; fewer with a y grid.
MIN_STEPS = (400, 100)
MIN_POINTS = (201, 101)
MAX_STEPS = 10**8
MAX_POINTS = 10**6
MAX_VALUES = 10**10


@dataclass(frozen=True)
class Defaults:
    """What a model would choose for the keys that the scenario leaves out."""

    start: float
    duration: float
    step: float
    x_start: float
    x_stop: float
    spacing: float
    gauges: tuple[float, ...] = ()
    """As shares of the way along the grid."""
    landmarks: tuple[Gauge, ...] = ()
    """Further gauges, at places that matter."""
    particle_depth: float | None = None
    """Of the deepest default particle, if the bed allows; None for no particles."""
    across: tuple[float, float] | None = None
    """The first and last y, for a grid that has them."""


@dataclass(frozen=True)
class Reach:
    """The times and places for which a sum of components has to hold. With a y grid, a place is x + iy."""

    clock: Clock
    places: NDArray[Any]

    @property
    def elapsed(self) -> float:
        """The most time from t = 0, either way."""
        return max(abs(self.clock.start), abs(self.clock.end))

    def farthest_from(self, place: complex) -> float:
        return float(np.abs(self.places - place).max(initial=0.0))

    def holds(self, time: FloatArray, places: FloatArray) -> tuple[BoolArray, BoolArray]:
        """Which of the times, and which of the places, are within it. A step to spare suits interpolation."""
        within = np.full(places.size, self.places.size > 0)
        for part in (np.real, np.imag) if self.places.size else ():
            within &= (part(places) >= part(self.places).min()) & (part(places) <= part(self.places).max())
        return (time >= self.clock.start - self.clock.step) & (time <= self.clock.end + self.clock.step), within

    def stitched(
        self,
        sample: Callable[["Reach", FloatArray, FloatArray, FloatArray], FloatArray],
        time: FloatArray,
        x: FloatArray,
        z: FloatArray,
    ) -> FloatArray:
        """Values by (time, point): sampled within this reach where it holds, and elsewhere within a wider one."""
        rows, points = self.holds(time, x)
        if rows.all() and points.all():
            return sample(self, time, x, z)
        values = sample(self.widened(time, x), time, x, z)
        if rows.any() and points.any():
            values[np.ix_(rows, points)] = sample(self, time[rows], x[points], z[points])
        return values

    def widened(self, time: FloatArray, places: FloatArray) -> "Reach":
        first = float(time.min())
        step = self.clock.step
        return Reach(Clock.covering(first, float(np.ptp(time)) + step, step), np.concatenate([self.places, places]))


@dataclass(frozen=True)
class Layout:
    clock: Clock
    x: FloatArray
    """Empty with ``grid: none``."""
    gauges: tuple[Gauge, ...]
    particles: FloatArray
    """Rest positions, shaped (particle, 2)."""
    y: FloatArray = field(default_factory=lambda: np.empty(0))

    @property
    def spacing(self) -> float:
        return float(self.x[1] - self.x[0])

    @property
    def reach(self) -> Reach:
        if not self.y.size:
            return Reach(self.clock, np.concatenate([self.x, [gauge.x for gauge in self.gauges], self.particles[:, 0]]))
        corners = (self.x[[0, -1]] + 1j * self.y[[0, -1], None]).ravel()
        return Reach(self.clock, np.r_[corners, [complex(gauge.x, gauge.y or 0.0) for gauge in self.gauges]])

    def as_keys(self, scenario: Scenario) -> dict[str, Any]:
        """The scenario's sections with these choices written in."""
        clock = self.clock
        x = self.x
        times = {"start": clock.start, "duration": clock.duration, "step": clock.step}
        return {
            "time": scenario.time.model_copy(update=times),
            "grid": Grid(**_ends(x), y=Axis(**_ends(self.y)) if self.y.size else None) if x.size else None,
            "gauges": self.gauges,
            "particles": scenario.particles.model_copy(
                update={"positions": tuple(map(tuple, self.particles.tolist())), "columns": (), "depths": ()}
            ),
        }


def _ends(points: FloatArray) -> dict[str, Any]:
    return {"start": float(points[0]), "stop": float(points[-1]), "points": points.size}


def round_down(value: float) -> float:
    """The nearest 1, 2, 2.5 or 5 times a power of ten that is not above the value."""
    power = math.floor(math.log10(value) + 1e-9)
    return max(size for digits in (1, 2, 2.5, 5) if (size := float(f"{digits}e{power}")) <= value * (1 + 1e-8))


def checked_clock(scenario: Scenario, start: float, duration: float, step: float) -> Clock:
    if duration / step > MAX_STEPS:
        scenario.refuse(
            ("time", "duration"),
            f"takes {duration / step:.1e} steps of {step:g} s, above the limit of {MAX_STEPS:.0e}. Shorten it.",
        )
    if step > duration:
        scenario.refuse(("time", "step"), f"is longer than the duration of {duration:g} s. Shorten it.")
    return Clock.covering(start, duration, step)


def _axis(
    scenario: Scenario, key: KeyPath, axis: Axis, usual: tuple[float, float], defaults: Defaults
) -> tuple[float, float, int]:
    first = usual[0] if axis.start is None else axis.start
    last = usual[1] if axis.stop is None else axis.stop
    if last <= first:
        scenario.refuse(key, f"would run from {first:g} m to {last:g} m. Give a start and a stop beyond it.")
    fewest = MIN_POINTS[bool(defaults.across)]
    return first, last, axis.points or max(fewest, math.ceil((last - first) / defaults.spacing) + 1)


def lay_out(scenario: Scenario, defaults: Defaults) -> Layout:
    time = scenario.time
    grid = scenario.grid or Grid()
    start = defaults.start if time.start is None else time.start
    duration = time.duration or max(defaults.start + defaults.duration - start, defaults.duration / 2)
    clock = checked_clock(
        scenario,
        start,
        duration,
        time.step or min(defaults.step, round_down(duration / MIN_STEPS[bool(defaults.across)])),
    )

    first, last, points = _axis(scenario, ("grid",), grid, (defaults.x_start, defaults.x_stop), defaults)
    points = points if scenario.grid else 0
    across = (
        _axis(scenario, ("grid", "y"), grid.y, defaults.across, defaults) if grid.y and defaults.across else (0, 0, 0)
    )
    layers = across[2] or 1 + scenario.output.levels * len(set(scenario.output.fields) - {"eta"})
    if points * (across[2] or 1) > MAX_POINTS or points * layers * clock.count > MAX_VALUES:
        scenario.refuse(
            ("grid",),
            f"has {points * (across[2] or 1):,} points at {clock.count:,} times, above the limit of "
            f"{MAX_POINTS:,} points or {MAX_VALUES:.0e} values. "
            "Lower grid.points or time.duration, or say grid: none.",
        )

    gauges = scenario.gauges
    if gauges is None:
        gauges = (
            tuple(
                Gauge(x=first + share * (last - first), y=(across[0] + across[1]) / 2 if grid.y else None)
                for share in defaults.gauges
            )
            + defaults.landmarks
        )
    positions = scenario.particles.rest_positions
    if positions is None and defaults.particle_depth is not None:
        columns = first + (last - first) * np.array([0.2, 0.4, 0.6, 0.8])
        deepest = np.minimum(defaults.particle_depth, 0.8 * scenario.water.bed.depth_at(columns))
        positions = tuple((x, -share * z) for x, z in zip(columns, deepest, strict=True) for share in (0, 0.5, 1))
    return Layout(
        clock,
        np.linspace(first, last, points),
        tuple(gauge.model_copy(update={"name": gauge.name or f"gauge {n}"}) for n, gauge in enumerate(gauges, 1)),
        np.array(positions or (), dtype=float).reshape(-1, 2) + 0.0,
        np.linspace(*across),
    )
