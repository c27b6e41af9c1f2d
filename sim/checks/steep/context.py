"""All that the checks of steep waves go by."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sim.arrays import FloatArray
from sim.checks.reference.dispersion import Dispersion
from sim.checks.reference.open_water.free_waves import target_components
from sim.checks.reference.tank.channel import Channel
from sim.checks.reference.tank.excitation import excitation_of
from sim.checks.surface import spread
from sim.models.tank.model import TankModel
from sim.models.waves import GriddedModel
from sim.results.result import Result
from sim.scenario import GroupScenario
from sim.scenario.waves import Components, Record, Regular

MAX_GAUGES = 4
MIN_SAMPLES_A_WAVE = 10
# The whole and its linear part are summed apart, and agree to this share of the amplitude.
ROUNDING = 1e-6
# Gauges count from where the paddle's near field is below this share of the waves.
NEAR_FIELD = 0.01


class Gauge(NamedTuple):
    x: float
    whole: FloatArray
    linear: FloatArray
    bound: FloatArray


class MeasuredComponent(NamedTuple):
    omega: float
    amplitude: complex


class SteepContext:
    """The model only says where and when to look, and which frequencies take part."""

    def __init__(self, model: GriddedModel[Any], result: Result) -> None:
        assert model.steep
        self.model = model
        self.result = result
        self.scenario = model.settings
        self.order = self.scenario.wave_order
        self.band = model.steep.band
        self.origin = model.steep.origin
        self.water = Dispersion.of(self.scenario.water)
        self.time = result.time
        self.step = model.layout.clock.step
        self.period = 2 * math.pi / self.band.mean
        self.tank = model if isinstance(model, TankModel) else None
        self.channel = Channel.of(self.scenario) if self.tank else None
        waves = self.scenario.waves
        self.has_paddle = bool(self.tank) and not (isinstance(waves, Record) and waves.of == "elevation")
        self.is_endless = isinstance(self.scenario, GroupScenario) and waves.type != "packet"
        self.clear = self.tank.timing.clear_of_paddle(NEAR_FIELD) if self.tank and self.has_paddle else -math.inf
        self.noise = ROUNDING * model.sea.height / 2

    @cached_property
    def gauges(self) -> list[Gauge]:
        """A few, in the order of their x."""
        x = self.result["gauges/x"] if self.result.has.gauges else np.empty(0)
        columns = [column for column in np.argsort(x, kind="stable") if x[column] >= self.clear]
        return [
            Gauge(float(x[column]), *(self._history(f"gauges/{name}eta", column) for name in ("", "linear_", "bound_")))
            for column in (columns[index] for index in spread(len(columns), MAX_GAUGES))
        ]

    def on_grid(self, column: int) -> tuple[FloatArray, FloatArray]:
        """The whole surface there, and its linear part."""
        return self._history("eta", column), self._history("linear_eta", column)

    def _history(self, path: str, column: int) -> FloatArray:
        return np.asarray(self.result.dataset(path)[:, column], dtype=float)

    @property
    def coarse_step(self) -> str:
        coarse = self.step > self.model.sea.shortest_period / MIN_SAMPLES_A_WAVE * (1 + 1e-9)
        return "the step is too coarse for the harmonics; lower time.step" * coarse

    @property
    def skip_reason(self) -> str:
        """Why nothing can be measured at the gauges, or nothing."""
        where = f" beyond the paddle's near field, at x = {self.clear:.3g} m" if self.has_paddle else ""
        return self.coarse_step if self.gauges else f"it needs a gauge{where}"

    @cached_property
    def component(self) -> MeasuredComponent | None:
        """Where the waves are one steady train."""
        if not isinstance(self.scenario.waves, Regular | Components):
            return None
        if self.channel:
            components = excitation_of(self.scenario, self.channel, {}).components
        else:
            components = target_components(self.scenario.waves.components, self.water)
        single = components is not None and components.frequencies.size == 1
        return (
            MeasuredComponent(float(components.frequencies[0]), complex(components.amplitudes[0]))
            if components and single
            else None
        )

    def before_echo(self, x: float) -> slice:
        ends = self.tank.timing.reflection_at(max(x, self.origin)) if self.tank else math.inf
        return slice(0, int(np.searchsorted(self.time, ends)))

    def steady(self, x: float, omega: float, *, with_reflections: bool = False) -> slice:
        """The rows in which waves up to this frequency are steady there."""
        if not self.tank:
            return slice(0, self.time.size)
        timing = self.tank.timing
        ends = min(timing.stop_at(x), math.inf if with_reflections else timing.reflection_at(x))
        return slice(*np.searchsorted(self.time, [timing.ramp + timing.front_time(x, 3, omega), ends]))

    def periods_in(self, rows: slice) -> float:
        return max(rows.stop - rows.start, 0) * self.step / self.period

    def tone(self, history: FloatArray, rows: slice, omega: float) -> complex:
        """The A in Re A exp(−iωt), which the window keeps clear of the other harmonics."""
        window = np.blackman(rows.stop - rows.start)
        return complex(2 * (window * history[rows]) @ np.exp(1j * omega * self.time[rows]) / window.sum())

    def wavenumber(self, omega: FloatArray) -> FloatArray:
        """Complex where the waves are damped."""
        k = self.water.wavenumber(omega)
        return k + (1 + 1j) * self.channel.damping(omega, k, self.water.depth) if self.channel else k


def fade(count: int, rows: float) -> FloatArray:
    """It rises over this many rows, and falls likewise."""
    inside = np.minimum(np.arange(count), np.arange(count)[::-1])
    return np.asarray(np.sin(np.pi / 2 * np.clip(inside / rows, 0, 1)) ** 2)


def rms(values: FloatArray) -> float:
    return float(np.sqrt(np.mean(values**2)))
