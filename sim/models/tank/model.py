"""The model of a tank with a wave-maker."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.engine.fields.field import Quantity, WaveField
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import sample
from sim.engine.tank.driven_waves import DrivenWaves
from sim.engine.tank.flume import Flume
from sim.engine.tank.forcing import PaddleForcing
from sim.errors import InputError
from sim.models.layout import ROUNDING_MARGIN, SAMPLES_PER_WAVE, Defaults, Region, lay_out, round_down
from sim.models.medium import Sea
from sim.models.pieces import Piece, columns
from sim.models.sampling import component_pieces
from sim.models.standing import StandingWave
from sim.models.tank.drive import Drive
from sim.models.tank.focus_drive import focus_drive
from sim.models.tank.record_drive import record_drive, with_other_surf_zone
from sim.models.tank.sea_drive import sea_drive
from sim.models.tank.steady_drive import steady_drive
from sim.models.tank.timing import STEADY_PERIODS, STEADY_REFLECTION_LEVEL, Timing
from sim.models.tank.transfer import Transfer
from sim.models.waves import GriddedModel
from sim.progress import Progress, silent
from sim.scenario import TankScenario
from sim.theory.dispersion import group_speed, wavenumber
from sim.theory.limits import breaking_height

if TYPE_CHECKING:
    from sim.models.coordinates import Request
    from sim.models.tank.steep import SteepTank

# A default run continues until the reflections from a shaped bed are steady, unless that takes this many times longer.
MAX_DURATION_RATIO = 6
# The search for the breaker line covers these fractions of the depth at the paddle.
DEEPEST_BREAKER = 0.8
SHALLOWEST_BREAKER = 0.005
MIN_SAMPLES_PER_PERIOD = 10  # a record's own step is the default if it samples the shortest period this often
FRONT_DEPTH_STEP = 0.005  # the relative change in depth between the points at which a front's arrival is computed

# The keys are the values of ``waves.type``.
DRIVES: dict[str, Callable[..., Drive]] = {
    "regular": steady_drive,
    "components": steady_drive,
    "spectrum": sea_drive,
    "focused": focus_drive,
    "record": record_drive,
}


def breaker_depth(flume: Flume, sea: Sea) -> float:
    """The depth in m, to three digits, at which the shoaled height Ks H first exceeds the breaking height."""
    depth = flume.depth * np.geomspace(DEEPEST_BREAKER, SHALLOWEST_BREAKER, 2000)
    k = wavenumber(sea.omega, depth, gravity=flume.gravity)
    shoaling = np.sqrt(flume.group_speed(sea.omega) / group_speed(k, depth, gravity=flume.gravity))
    breaks = shoaling * sea.highest_height > breaking_height(k, depth)
    index = np.argmax(breaks) if breaks.any() else -1
    return float(f"{depth[index]:.3g}")


def require_within_tank(x: FloatArray, length: float) -> None:
    outside = x[(x < 0) | (x > length * (1 + ROUNDING_MARGIN))]
    if outside.size:
        raise InputError(f"x is {outside[0]:g} m, which is outside the tank's water. Give an x from 0 to {length:g} m.")


def whole_tank(clock: Clock, length: float) -> Region:
    return Region(clock, np.array([0.0, length * (1 + ROUNDING_MARGIN)]))


def bed_pieces(flume: Flume) -> Iterator[Piece]:
    points = flume.bed.points
    return columns("bed", x=[x for x, _ in points], depth=[depth for _, depth in points])


class TankModel(GriddedModel[TankScenario]):
    steep: "SteepTank | None" = None

    paddle_peaks: tuple[float, float, float, float] | None = None
    """The paddle's least and greatest position, peak velocity and peak acceleration in SI, once they are computed."""

    def __init__(self, scenario: TankScenario) -> None:
        super().__init__(scenario)
        self.breaker_depth = scenario.tank.breaker_depth
        provisional_drive = None
        if scenario.waterline and not self.breaker_depth:
            # The waves at the paddle hardly depend on the beach, so any breaker line is good enough to find them.
            provisional_flume = self._flume(scenario.water.depth / 10)
            provisional_drive = self._drive(provisional_flume)
            self.breaker_depth = breaker_depth(provisional_flume, provisional_drive.sea)
        flume = self._flume(self.breaker_depth)
        self.flume = flume
        self.transfer = Transfer.of(scenario, flume)
        if provisional_drive and scenario.waves.type == "record":
            self.drive = with_other_surf_zone(provisional_drive, flume)
        else:
            self.drive = self._drive(flume)
        highest_wavenumber = wavenumber(self.drive.sea.highest_omega, flume.shallowest, **flume.fluid)
        self.sea = replace(self.drive.sea, highest_wavenumber=float(highest_wavenumber))
        stop = self._resolved_sections()["wavemaker"].stop
        self.timing = Timing(flume, self.sea, self.drive.ramp, stop or math.inf)
        self.layout = lay_out(scenario, self._defaults())
        if scenario.order > 1:
            # A linear run does not import the nonlinear engine.
            from sim.models.tank.steep import SteepTank

            self.steep = SteepTank(scenario, self.reach, flume, self.drive, stop)
            self.drive = self.steep.linear_drive

    def _flume(self, breaker_depth: float | None) -> Flume:
        scenario = self.scenario
        water = scenario.water
        tank = scenario.tank
        bed, breaker_line = scenario.wet_bed(breaker_depth)
        return Flume(
            bed=bed,
            reflection=tank.reflection,
            gravity=water.gravity,
            hinge_depth=scenario.hinge_depth,
            width=tank.width or math.inf,
            viscosity=water.viscosity if tank.damping else 0.0,
            breaker_line=breaker_line,
            absorption=scenario.wavemaker.absorption,
            surface_tension=water.surface_tension,
            density=water.density,
        )

    def _drive(self, flume: Flume) -> Drive:
        return DRIVES[self.scenario.waves.type](self.scenario, self.scenario.waves, flume)

    def _defaults(self) -> Defaults:
        drive = self.drive
        sea = self.sea
        if drive.step and drive.step <= sea.shortest_period / MIN_SAMPLES_PER_PERIOD:
            step = drive.step
        else:
            step = round_down(sea.shortest_period / SAMPLES_PER_WAVE)
        spacing = self.shortest_wavelength / SAMPLES_PER_WAVE
        if self.scenario.order > 1 and drive.components:
            # The free second harmonic of a regular wave can be as short as a quarter of its wavelength.
            spacing /= 2
        last_gauge = min(self.flume.breaker_line / self.flume.length, 1.0)
        return Defaults(
            start=drive.forcing.signal.begins,
            duration=drive.duration or self._default_duration(),
            step=step,
            x_start=0.0,
            x_stop=self.flume.length,
            spacing=spacing,
            gauges=(0.25, last_gauge) if drive.extra_gauges else (0.25, 0.5, last_gauge),
            extra_gauges=drive.extra_gauges,
            particle_depth=self.particle_depth,
            standing_wave=self._standing_wave(),
        )

    def _standing_wave(self) -> StandingWave | None:
        """The steady pattern of a regular wave and its reflection from the far end."""
        flume = self.flume
        components = self.drive.components
        if components is None or components.omega.size > 1 or not flume.far_end_reflects:
            return None

        def waves_at(positions: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
            waves = flume.waves(components.omega)(positions.real)
            return np.ravel(waves.forward), np.ravel(waves.backward)

        return StandingWave(waves_at, math.pi / float(wavenumber(self.sea.omega, flume.bed.deepest, **flume.fluid)))

    def _default_duration(self) -> float:
        drive = self.drive
        sea = self.sea
        flume = self.flume
        if drive.components is None:
            return drive.active_duration + float(flume.travel_time(sea.omega, flume.longest_path))
        # The slowest component must become steady, and the two closest components must then beat twice.
        slowest_omega = self.timing.slowest_omega
        steady_time = STEADY_PERIODS * sea.period
        two_beats = 4 * math.pi / np.diff(np.sort(drive.components.omega)).min(initial=math.inf)
        after_arrival = 3 * self.timing.width(flume.length, slowest_omega) + steady_time + two_beats
        duration = float(drive.active_duration + flume.travel_time(slowest_omega, flume.longest_path) + after_arrival)
        if self.scenario.order > 1:
            harmonic_arrival = self.timing.front_time(flume.length, 3, 2 * sea.highest_omega)
            duration = max(duration, drive.active_duration + harmonic_arrival + steady_time, self.shortest_run)
        if flume.is_uniform:
            return duration
        with_reflections = self.timing.steady_time(STEADY_REFLECTION_LEVEL) + steady_time + 4.5 * two_beats
        return with_reflections if duration < with_reflections < MAX_DURATION_RATIO * duration else duration

    def _resolved_sections(self) -> dict[str, Any]:
        wavemaker = self.drive.keys.get("wavemaker", self.scenario.wavemaker)
        if wavemaker.type == "flap":
            wavemaker = wavemaker.model_copy(update={"hinge_depth": self.flume.hinge_depth})
        tank = self.scenario.tank.model_copy(update={"breaker_depth": self.breaker_depth})
        return self.drive.keys | {"wavemaker": wavemaker, "tank": tank}

    def paddle_clock(self, step: float) -> Clock:
        """The times from the paddle's start to the end of the run."""
        start = min(self.drive.forcing.signal.begins, self.layout.clock.start)
        return Clock.covering(start, self.layout.clock.end - start, step)

    def paddle(self, clock: Clock) -> FloatArray:
        """The paddle's displacement at still-water level, in m.

        If the tank is driven by a record of elevation, this is the motion that would generate those waves.
        """
        nonlinear = self.steep.paddle(clock) if self.steep else 0.0
        return self._linear_paddle(clock) + nonlinear

    def _linear_paddle(self, clock: Clock) -> FloatArray:
        forcing = self.drive.forcing
        if isinstance(forcing, PaddleForcing):
            return forcing.signal.at(clock) + self.absorbing_motion(clock)
        return sample(self._field_during(clock), clock, np.zeros(1), quantity=Quantity.PADDLE)[:, 0]

    def absorbing_motion(self, clock: Clock) -> FloatArray:
        """The part of `paddle` that absorbs reflected waves."""
        if not self.flume.paddle_absorbs:
            return np.zeros(clock.count)
        return sample(self._field_during(clock), clock, np.zeros(1), quantity=Quantity.ABSORBING_MOTION)[:, 0]

    def _field_during(self, clock: Clock) -> WaveField:
        return self.field if clock == self.layout.clock else self.field_for(Region(clock, np.zeros(1)))

    def field_for(self, reach: Region, progress: Progress = silent) -> DrivenWaves:
        return DrivenWaves(self.flume, self.drive.forcing, reach.clock, progress)

    def _build_field(self, progress: Progress) -> DrivenWaves:
        """A long paddle signal takes seconds to prepare."""
        return self.field_for(self.reach, progress)

    @property
    def reach(self) -> Region:
        return whole_tank(self.layout.clock, self.scenario.tank.length)

    def _positions(self, request: "Request") -> FloatArray:
        x = super()._positions(request)
        require_within_tank(x, self.scenario.waterline or self.flume.length)
        return x

    def pieces(self, progress: Progress) -> Iterator[Piece]:
        yield from super().pieces(progress)
        if self.steep:
            yield Piece("paddle/displacement", self.paddle(self.layout.clock))

    def _linear_pieces(self, progress: Progress) -> Iterator[Piece]:
        drive = self.drive
        yield from super()._linear_pieces(progress)
        yield Piece("paddle/displacement", self._linear_paddle(self.layout.clock))
        yield from bed_pieces(self.flume)
        for path, values in drive.stored.items():
            yield Piece(path, values)
        if drive.components is not None:
            yield from component_pieces(drive.components, self.medium)
            if drive.components.omega.size == 1:
                yield Piece("front/predicted", self._predicted_front())

    def _predicted_front(self) -> FloatArray:
        """The x of a front that leaves the paddle in the middle of the ramp and travels at cg; NaN outside the tank."""
        x, _ = self.flume.bed.refined(FRONT_DEPTH_STEP)
        arrival = self.flume.travel_time(self.sea.omega, x) + self.drive.ramp / 2
        return np.asarray(np.interp(self.layout.clock.times(), arrival, x, left=np.nan, right=np.nan))
