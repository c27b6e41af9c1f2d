"""The inputs and the signal processing that all checks of steep waves share."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sim.arrays import FloatArray
from sim.checks.reference.dispersion import Dispersion
from sim.checks.reference.open_water.free_waves import target_components
from sim.checks.reference.tank.channel import Channel
from sim.checks.reference.tank.excitation import excitation_of
from sim.checks.reference.tank.solution import TankSolution
from sim.checks.surface import evenly_spaced_indices
from sim.checks.tank import solve_tank
from sim.models.tank.model import TankModel
from sim.models.waves import GriddedModel
from sim.results.result import Result
from sim.scenario import GroupScenario
from sim.scenario.waves import Components, Record, Regular

MAX_STEEP_GAUGES = 4  # Limits the cost.
MIN_SAMPLES_PER_PERIOD = 10  # Gives five samples per period of the second harmonic.
# The total surface and its linear part are summed separately, and agree to this fraction of the amplitude.
RELATIVE_ROUNDING_ERROR = 1e-6
MAX_NEAR_FIELD = 0.01  # Gauges are used where the paddle's near field is below this fraction of the wave amplitude.


class GaugeRecord(NamedTuple):
    """η at one gauge, and its linear and bound parts, in m at each stored time. See `without_reflections`."""

    x: float
    total: FloatArray
    linear: FloatArray
    bound: FloatArray

    @property
    def free(self) -> FloatArray:
        """All waves that are not bound."""
        return self.total - self.bound

    @property
    def spurious(self) -> FloatArray:
        """The part that is neither linear nor bound. At order 2, these are the paddle's spurious free waves."""
        return self.total - self.linear - self.bound


class RegularWave(NamedTuple):
    """η = Re(amplitude × exp(−iωt)) at x = 0."""

    omega: float
    amplitude: complex


class SteepContext:
    """The model chooses where and when to measure, and which frequencies interact. It also gives `launched_waves`."""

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
        self.near_field_end = -math.inf
        if self.tank and self.has_paddle:
            self.near_field_end = self.tank.timing.near_field_end(MAX_NEAR_FIELD)
        self.rounding_error = RELATIVE_ROUNDING_ERROR * model.sea.height / 2

    @cached_property
    def gauges(self) -> list[GaugeRecord]:
        """A few gauges outside the near field, in order of x."""
        x = self.result["gauges/x"] if self.result.has.gauges else np.empty(0)
        columns = [column for column in np.argsort(x, kind="stable") if x[column] >= self.near_field_end]
        chosen = [columns[index] for index in evenly_spaced_indices(len(columns), MAX_STEEP_GAUGES)]
        records = []
        for column in chosen:
            position = float(x[column])
            stored = self._record("gauges/eta", column), self._record("gauges/linear_eta", column)
            total, linear = self.without_reflections(position, *stored)
            records.append(GaugeRecord(position, total, linear, self._record("gauges/bound_eta", column)))
        return records

    @cached_property
    def _incident_solution(self) -> TankSolution | None:
        """The independent linear solution of the same tank with a perfect beach; None if nothing reflects."""
        if not (self.tank and self.tank.flume.far_end_reflects):
            return None
        return solve_tank(self.tank.settings, self.tank.drive.stored, incident_only=True)

    def _solved_rows(self, x: float) -> slice:
        solution = self._incident_solution
        return solution.rows(self.time) if solution and solution.covers(np.array([x]))[0] else slice(0, 0)

    def without_reflections(self, x: float, total: FloatArray, linear: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The total and the linear η at x, with the reflected waves removed from both in `incident_rows`.

        The higher orders are those of the incident waves alone. Waiting for the reflection to arrive does not separate
        the two, because its long forerunners come far ahead of its front.
        """
        rows = self._solved_rows(x)
        reflected = np.zeros(linear.size)
        if self._incident_solution and rows.stop:
            reflected[rows] = linear[rows] - self._incident_solution.surface(self.time[rows], np.array([x]))[:, 0]
        return total - reflected, linear - reflected

    def launched_waves(self, gauge: GaugeRecord) -> FloatArray:
        """The linear waves and a paddle's spurious free waves at a gauge, in m, if neither had amplitude dispersion.

        These are the input of the third order. The spurious waves are not stored apart, so the model supplies them.
        """
        if not self.has_paddle:
            return gauge.linear
        assert self.model.steep
        correction = self.model.steep.correction
        source = correction.source
        spectrum = np.asarray(source.spurious * np.exp(1j * source.wavenumber * (gauge.x - source.origin)), complex)
        return np.asarray(gauge.linear + correction.histories(spectrum[None], self.time)[:, 0])

    def on_grid(self, column: int) -> tuple[FloatArray, FloatArray]:
        """The records of the total η and of its linear part at a grid point."""
        return self._record("eta", column), self._record("linear_eta", column)

    def _record(self, path: str, column: int) -> FloatArray:
        return np.asarray(self.result.dataset(path)[:, column], dtype=float)

    @property
    def step_skip_reason(self) -> str:
        """A skip reason if the time step does not resolve the harmonics, or an empty string."""
        if self.step > self.model.sea.shortest_period / MIN_SAMPLES_PER_PERIOD * (1 + 1e-9):
            return "the time step is too long for the harmonics; reduce time.step"
        return ""

    @property
    def skip_reason(self) -> str:
        """The reason why nothing can be measured at the gauges, or an empty string."""
        if self.gauges:
            return self.step_skip_reason
        if self.has_paddle:
            return f"it needs a gauge beyond the paddle's near field, which ends at x = {self.near_field_end:.3g} m"
        return "it needs a gauge"

    @cached_property
    def regular_wave(self) -> RegularWave | None:
        """The target wave if it has a single component, and otherwise None."""
        if not isinstance(self.scenario.waves, Regular | Components):
            return None
        if self.channel:
            components = excitation_of(self.scenario, self.channel, {}).components
        else:
            components = target_components(self.scenario.waves.components, self.water)
        if components is None or components.frequencies.size != 1:
            return None
        return RegularWave(float(components.frequencies[0]), complex(components.amplitudes[0]))

    def incident_rows(self, x: float) -> slice:
        """The rows from which the reflections are removed, or which even the longest reflected waves cannot reach."""
        end = self.tank.timing.reflection_arrival(max(x, self.origin), self.band.bottom) if self.tank else math.inf
        return slice(0, max(int(np.searchsorted(self.time, end)), self._solved_rows(x).stop))

    def steady_rows(self, x: float, omega: float, *, with_reflections: bool = False) -> slice:
        """The rows in which waves up to this frequency are steady at x."""
        if not self.tank:
            return slice(0, self.time.size)
        timing = self.tank.timing
        first, stop = np.searchsorted(self.time, [timing.ramp + timing.front_time(x, 3, omega), timing.stop_arrival(x)])
        return slice(first, stop if with_reflections else min(stop, self.incident_rows(x).stop))

    def periods_in(self, rows: slice) -> float:
        return max(rows.stop - rows.start, 0) * self.step / self.period

    def complex_amplitude(self, record: FloatArray, rows: slice, omega: float) -> complex:
        """The A in Re(A exp(−iωt)). A Blackman window suppresses leakage from the other harmonics."""
        window = np.blackman(rows.stop - rows.start)
        return complex(2 * (window * record[rows]) @ np.exp(1j * omega * self.time[rows]) / window.sum())

    def wavenumber(self, omega: FloatArray) -> FloatArray:
        """k in rad/m. In a tank it is k + (1 + i) α, where α is the decay rate due to the boundary layers."""
        k = self.water.wavenumber(omega)
        return k + (1 + 1j) * self.channel.damping(omega, k, self.water.depth) if self.channel else k

    def fft_frequencies(self, size: int) -> FloatArray:
        """The ω of a real FFT of this many time steps, in rad/s. Zero is replaced by a tiny positive value."""
        return np.asarray(np.maximum(2 * np.pi * np.fft.rfftfreq(size, self.step), 1e-9))


def tukey_window(size: int, taper_rows: float) -> FloatArray:
    """A window that rises as sin² over ``taper_rows`` samples, stays at 1, and falls in the same way."""
    rows_from_ends = np.minimum(np.arange(size), np.arange(size)[::-1])
    return np.asarray(np.sin(np.pi / 2 * np.clip(rows_from_ends / taper_rows, 0, 1)) ** 2)


def rms(values: FloatArray) -> float:
    return float(np.sqrt(np.mean(values**2)))
