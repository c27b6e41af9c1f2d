"""A hump in a tank as a model."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from sim.arrays import FloatArray
from sim.engine.tank.flume import Flume
from sim.engine.tank.released_waves import ReleasedWaves
from sim.errors import InputError
from sim.models.layout import SAMPLES_A_WAVE, Defaults, Reach, lay_out, round_down
from sim.models.medium import Medium, Sea
from sim.models.open_water.pattern import CUT, FWHM
from sim.models.pieces import Piece, columns
from sim.models.tank.model import within_tank
from sim.models.waves import GriddedModel
from sim.progress import Progress
from sim.scenario import TankScenario
from sim.scenario.waves import TankHump
from sim.theory.dispersion import angular_frequency

if TYPE_CHECKING:
    from sim.models.coordinates import Request

# The main wave is the one that makes the mound's slopes; those this many times shorter have 1% of the amplitude.
SHORTEST = 3


class TankHumpModel(GriddedModel[TankScenario]):
    def __init__(self, scenario: TankScenario) -> None:
        super().__init__(scenario)
        water = scenario.water
        tank = scenario.tank
        hump = scenario.waves
        assert isinstance(hump, TankHump)
        self.hump = hump
        self.sigma = hump.width / FWHM
        bed = water.bed.cut(tank.length)
        self.flume = Flume(bed, tank.reflection, hinge_depth=math.inf, **water.fluid)
        self.depth = float(bed.depth_at(hump.x))
        """Under the hump's centre."""
        self.medium = Medium(water.model_copy(update={"depth": self.depth}))
        k = 1 / self.sigma
        omega, highest = (float(angular_frequency(n * k, self.depth, **water.fluid)) for n in (1, SHORTEST))
        shortest = float(self.flume.wavenumber(highest, [x for x, _ in bed.points]).max())
        self.sea = Sea(omega, k, hump.height, hump.height * k * math.exp(-0.5), highest, shortest)
        self.layout = lay_out(scenario, self._defaults())

    def travel_time(self, omega: float, x: FloatArray | float) -> FloatArray:
        """For energy from the hump's centre to x; negative towards the wall."""
        return self.flume.travel_time(omega, x) - self.flume.travel_time(omega, self.hump.x)

    def _defaults(self) -> Defaults:
        sea = self.sea
        flume = self.flume
        # The half that sets out towards the wall comes last.
        way = flume.travel_time(sea.omega, [self.hump.x, flume.longest_path]).sum()
        step = round_down(sea.shortest_period / SAMPLES_A_WAVE)
        spacing = self.shortest_wavelength / SAMPLES_A_WAVE
        return Defaults(0.0, float(way) + sea.period, step, 0.0, flume.length, spacing, (0.25, 0.5, 1.0))

    def field_for(self, reach: Reach) -> ReleasedWaves:
        hump = self.hump
        flume = self.flume
        ends = np.clip(hump.x + CUT * self.sigma * np.array([-1, 1]), 0, flume.length)
        under = np.r_[ends, [x for x, _ in flume.bed.points if ends[0] < x < ends[1]]]
        highest = float(angular_frequency(CUT / self.sigma, flume.bed.depth_at(under).max(), **flume.fluid))
        # The trapezium rule is exact for a wave times the hump, with one point to their shortest product.
        shortest = 2 * math.pi / (float(flume.wavenumber(highest, under).max()) + CUT / self.sigma)
        places, spacing = np.linspace(ends[0], ends[1], math.ceil(2 * np.ptp(ends) / shortest) + 1, retstep=True)
        volumes = spacing * hump.height * np.exp(-0.5 * ((places - hump.x) / self.sigma) ** 2)
        volumes[[0, -1]] /= 2
        return ReleasedWaves(flume, places, volumes, highest, reach.elapsed + self.sea.period)

    @property
    def stores_eta(self) -> bool:
        """However coarse the grid is, since a lone hump has no envelope."""
        return self.layout.x.size > 0

    @property
    def reach(self) -> Reach:
        return Reach(self.layout.clock, np.array([0.0, self.flume.length * (1 + 1e-9)]))

    def _places(self, request: "Request") -> FloatArray:
        if request.time.min() < 0:
            raise InputError(f"time is {request.time.min():g} s, which is before the hump is released. Give 0 or more.")
        return within_tank(super()._places(request), self.flume.length)

    def _linear_pieces(self, progress: Progress) -> Iterator[Piece]:
        bed = self.flume.bed
        yield from super()._linear_pieces(progress)
        yield from columns("bed", x=[x for x, _ in bed.points], depth=[h for _, h in bed.points])
        if not bed.is_flat:
            x = bed.refined(0.005)[0]
            yield Piece(
                "front/predicted", np.interp(self.layout.clock.times(), self.travel_time(0.0, x), x, right=np.nan)
            )
