"""The tank as a model."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from sim.arrays import FloatArray
from sim.engine.fields.field import Quantity, WaveField
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import sample
from sim.engine.tank.driven_waves import DrivenWaves
from sim.engine.tank.flume import Flume
from sim.engine.tank.forcing import PaddleForcing
from sim.errors import InputError
from sim.models.layout import SAMPLES_A_WAVE, Defaults, Reach, lay_out, round_down
from sim.models.medium import Sea
from sim.models.pieces import Piece, columns
from sim.models.sampling import component_pieces
from sim.models.tank.drive import Drive
from sim.models.tank.focus_drive import focus_drive
from sim.models.tank.record_drive import record_drive, with_other_surf_zone
from sim.models.tank.sea_drive import sea_drive
from sim.models.tank.steady_drive import steady_drive
from sim.models.tank.timing import SETTLED, STEADY_PERIODS, Timing
from sim.models.tank.transfer import Transfer
from sim.models.waves import GriddedModel
from sim.progress import Progress
from sim.scenario import TankScenario
from sim.theory.dispersion import group_speed, wavenumber
from sim.theory.limits import breaking_height

if TYPE_CHECKING:
    from sim.models.coordinates import Request
    from sim.models.tank.steep import SteepTank

# A default run waits for the echoes of a shaped bed to settle, unless that makes it this many times longer.
LONGEST_WAIT = 6
# The deepest and the shallowest breaker line, as shares of the depth at the paddle.
BREAKER_DEPTHS = (0.8, 0.005)

DRIVES: dict[str, Callable[..., Drive]] = {
    "regular": steady_drive,
    "components": steady_drive,
    "spectrum": sea_drive,
    "focused": focus_drive,
    "record": record_drive,
}


def breaker_depth(flume: Flume, sea: Sea) -> float:
    """Where the shoaled waves would break, to three digits."""
    depth = flume.depth * np.geomspace(*BREAKER_DEPTHS, 2000)
    k = wavenumber(sea.omega, depth, gravity=flume.gravity)
    shoaling = np.sqrt(flume.group_speed(sea.omega) / group_speed(k, depth, gravity=flume.gravity))
    breaks = shoaling * sea.highest_height > breaking_height(k, depth)
    return float(f"{depth[np.argmax(breaks) if breaks.any() else -1]:.3g}")


def within_tank(x: FloatArray, length: float) -> FloatArray:
    for outside in x[(x < 0) | (x > length * (1 + 1e-9))]:
        raise InputError(f"x is {outside:g} m, which is outside the tank's water. Give an x from 0 to {length:g} m.")
    return x


class TankModel(GriddedModel[TankScenario]):
    steep: "SteepTank | None" = None

    def __init__(self, scenario: TankScenario) -> None:
        super().__init__(scenario)
        self.breaker_depth = scenario.tank.breaker_depth
        drive = None
        if scenario.waterline and not self.breaker_depth:
            # The waves at the paddle hardly depend on the beach, so any breaker line serves to find them.
            provisional = self._flume(scenario.water.depth / 10)
            drive = self._drive(provisional)
            self.breaker_depth = breaker_depth(provisional, drive.sea)
        self.flume = flume = self._flume(self.breaker_depth)
        self.transfer = Transfer.of(scenario, flume)
        is_record = scenario.waves.type == "record"
        self.drive = drive = with_other_surf_zone(drive, flume) if drive and is_record else self._drive(flume)
        shortest = wavenumber(drive.sea.highest_omega, flume.shallowest, **flume.fluid)
        self.sea = replace(drive.sea, highest_wavenumber=float(shortest))
        self.timing = Timing(flume, self.sea, drive.ramp, self._chosen_keys()["wavemaker"].stop or math.inf)
        self.layout = lay_out(scenario, self._defaults())
        if scenario.order > 1:
            from sim.models.tank.steep import SteepTank

            self.steep = SteepTank(self)
            self.drive = self.steep.linear_drive

    def _flume(self, breaker_depth: float | None) -> Flume:
        water = self.scenario.water
        tank = self.scenario.tank
        bed, breaker_line = self.scenario.wet_bed(breaker_depth)
        damping = tank.width or math.inf, water.viscosity if tank.damping else 0.0
        hinge_depth = self.scenario.hinge_depth
        absorption = self.scenario.wavemaker.absorption
        return Flume(
            bed,
            tank.reflection,
            water.gravity,
            hinge_depth,
            *damping,
            breaker_line,
            absorption,
            water.surface_tension,
            water.density,
        )

    def _drive(self, flume: Flume) -> Drive:
        return DRIVES[self.scenario.waves.type](self.scenario, self.scenario.waves, flume)

    def _defaults(self) -> Defaults:
        drive = self.drive
        sea = self.sea
        last = min(self.flume.breaker_line / self.flume.length, 1.0)
        own_step = drive.step and drive.step <= sea.shortest_period / 10
        return Defaults(
            drive.forcing.signal.begins,
            drive.duration or self._default_duration(),
            drive.step if drive.step and own_step else round_down(sea.shortest_period / SAMPLES_A_WAVE),
            0.0,
            self.flume.length,
            # A train's free second harmonic is down to a quarter as long.
            self.shortest_wavelength / SAMPLES_A_WAVE / (2 if self.scenario.order > 1 and drive.components else 1),
            gauges=(0.25, last) if drive.landmarks else (0.25, 0.5, last),
            landmarks=drive.landmarks,
            particle_depth=self.particle_depth,
        )

    def _default_duration(self) -> float:
        drive = self.drive
        sea = self.sea
        flume = self.flume
        slowest = self.timing.slowest
        if drive.components is None:
            return drive.lasts + float(flume.travel_time(sea.omega, flume.longest_path))
        # Time for the slowest train to settle, and for the closest two to beat twice.
        beats = 4 * math.pi / np.diff(np.sort(drive.components.omega)).min(initial=math.inf)
        steady = 3 * self.timing.width(flume.length, slowest) + STEADY_PERIODS * sea.period + beats
        duration = float(drive.lasts + flume.travel_time(slowest, flume.longest_path) + steady)
        if self.scenario.order > 1:
            harmonic = self.timing.front_time(flume.length, 3, 2 * sea.highest_omega)
            duration = max(duration, drive.lasts + harmonic + STEADY_PERIODS * sea.period, self.shortest_run)
        settled = 0.0 if flume.is_uniform else self.timing.settled(SETTLED) + STEADY_PERIODS * sea.period + 4.5 * beats
        return settled if duration < settled < LONGEST_WAIT * duration else duration

    def _chosen_keys(self) -> dict[str, Any]:
        wavemaker = self.drive.keys.get("wavemaker", self.scenario.wavemaker)
        if wavemaker.type == "flap":
            wavemaker = wavemaker.model_copy(update={"hinge_depth": self.flume.hinge_depth})
        tank = self.scenario.tank.model_copy(update={"breaker_depth": self.breaker_depth})
        return self.drive.keys | {"wavemaker": wavemaker, "tank": tank}

    def paddle_clock(self, step: float) -> Clock:
        """From the paddle's start to the end of the run."""
        start = min(self.drive.forcing.signal.begins, self.layout.clock.start)
        return Clock.covering(start, self.layout.clock.end - start, step)

    def paddle(self, clock: Clock) -> FloatArray:
        """Its displacement at still-water level. For an elevation record, of the paddle that would make those waves."""
        return self._linear_paddle(clock) + (self.steep.paddle(clock) if self.steep else 0.0)

    def _linear_paddle(self, clock: Clock) -> FloatArray:
        if isinstance(forcing := self.drive.forcing, PaddleForcing):
            return forcing.signal.at(clock) + self.absorbing_motion(clock)
        return sample(self._field_during(clock), clock, np.zeros(1), quantity=Quantity.PADDLE)[:, 0]

    def absorbing_motion(self, clock: Clock) -> FloatArray:
        """The part of `paddle` that answers the echoes."""
        if not self.flume.paddle_absorbs:
            return np.zeros(clock.count)
        return sample(self._field_during(clock), clock, np.zeros(1), quantity=Quantity.ABSORBING_MOTION)[:, 0]

    def _field_during(self, clock: Clock) -> WaveField:
        return self.field if clock == self.layout.clock else self.field_for(Reach(clock, np.zeros(1)))

    def field_for(self, reach: Reach) -> DrivenWaves:
        return DrivenWaves(self.flume, self.drive.forcing, reach.clock)

    @property
    def reach(self) -> Reach:
        return Reach(self.layout.clock, np.array([0.0, self.scenario.tank.length * (1 + 1e-9)]))

    def _places(self, request: "Request") -> FloatArray:
        return within_tank(super()._places(request), self.scenario.waterline or self.flume.length)

    def _linear_pieces(self, progress: Progress) -> Iterator[Piece]:
        drive = self.drive
        clock = self.layout.clock
        flume = self.flume
        if "field" not in vars(self):
            # A long history takes seconds to prepare.
            self.field = DrivenWaves(flume, drive.forcing, clock, progress)
        yield from super()._linear_pieces(progress)
        yield Piece("paddle/displacement", self._linear_paddle(clock))
        yield from columns("bed", x=[x for x, _ in flume.bed.points], depth=[h for _, h in flume.bed.points])
        yield from (Piece(path, values) for path, values in drive.stored.items())
        if drive.components is not None:
            yield from component_pieces(drive.components, self.medium)
            if drive.components.omega.size == 1:
                x = flume.bed.refined(0.005)[0]
                due = flume.travel_time(self.sea.omega, x) + drive.ramp / 2
                yield Piece("front/predicted", np.interp(clock.times(), due, x, left=np.nan, right=np.nan))
