"""The model of a Gaussian hump that is released from rest in a tank."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from sim.arrays import FloatArray
from sim.engine.tank.flume import Flume
from sim.engine.tank.released_waves import ReleasedWaves
from sim.errors import InputError
from sim.models.layout import SAMPLES_PER_WAVE, Defaults, Region, lay_out, round_down
from sim.models.medium import Medium, Sea
from sim.models.open_water.hump import HIGHEST_WAVENUMBER_RATIO
from sim.models.open_water.pattern import FWHM, GAUSSIAN_CUTOFF
from sim.models.pieces import Piece
from sim.models.tank.model import FRONT_DEPTH_STEP, bed_pieces, require_within_tank, whole_tank
from sim.models.waves import GriddedModel
from sim.progress import Progress
from sim.scenario import TankScenario
from sim.scenario.waves import TankHump
from sim.theory.dispersion import angular_frequency

if TYPE_CHECKING:
    from sim.models.coordinates import Request


class TankHumpModel(GriddedModel[TankScenario]):
    """The initial surface is η = H exp(−(x − x₀)² / 2σ²), and the dominant wavenumber is 1/σ."""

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
        """The water depth under the hump's centre, in m."""
        self.medium = Medium(water.model_copy(update={"depth": self.depth}))
        k = 1 / self.sigma
        highest_omega = float(angular_frequency(HIGHEST_WAVENUMBER_RATIO * k, self.depth, **water.fluid))
        self.sea = Sea(
            omega=float(angular_frequency(k, self.depth, **water.fluid)),
            wavenumber=k,
            height=hump.height,
            steepness=hump.height * k * math.exp(-0.5),  # the largest slope of the Gaussian
            highest_omega=highest_omega,
            highest_wavenumber=float(self.flume.wavenumber(highest_omega, [x for x, _ in bed.points]).max()),
        )
        self.layout = lay_out(scenario, self._defaults())

    def travel_time(self, omega: float, x: FloatArray | float) -> FloatArray:
        """∫ dx / cg from the hump's centre to x, in s. It is negative towards the wall at x = 0."""
        return self.flume.travel_time(omega, x) - self.flume.travel_time(omega, self.hump.x)

    def _defaults(self) -> Defaults:
        sea = self.sea
        flume = self.flume
        # The half of the hump that first travels to the wall at x = 0 is the last to finish its path.
        longest_travel = flume.travel_time(sea.omega, [self.hump.x, flume.longest_path]).sum()
        return Defaults(
            start=0.0,
            duration=float(longest_travel) + sea.period,
            step=round_down(sea.shortest_period / SAMPLES_PER_WAVE),
            x_start=0.0,
            x_stop=flume.length,
            spacing=self.shortest_wavelength / SAMPLES_PER_WAVE,
            gauges=(0.25, 0.5, 1.0),
        )

    def field_for(self, reach: Region) -> ReleasedWaves:
        """The hump is represented by point sources, whose volumes follow the trapezium rule."""
        hump = self.hump
        flume = self.flume
        hump_k = GAUSSIAN_CUTOFF / self.sigma
        ends = np.clip(hump.x + GAUSSIAN_CUTOFF * self.sigma * np.array([-1, 1]), 0, flume.length)
        bed_x = np.r_[ends, [x for x, _ in flume.bed.points if ends[0] < x < ends[1]]]
        highest_omega = float(angular_frequency(hump_k, flume.bed.depth_at(bed_x).max(), **flume.fluid))
        # The rule is exact for the product of a wave and the hump if it has a point in each wavelength of that product.
        shortest_wavelength = 2 * math.pi / (float(flume.wavenumber(highest_omega, bed_x).max()) + hump_k)
        count = math.ceil(2 * np.ptp(ends) / shortest_wavelength) + 1
        source_x, spacing = np.linspace(ends[0], ends[1], count, retstep=True)
        volumes = spacing * hump.height * np.exp(-0.5 * ((source_x - hump.x) / self.sigma) ** 2)
        volumes[[0, -1]] /= 2
        return ReleasedWaves(flume, source_x, volumes, highest_omega, reach.elapsed + self.sea.period)

    @property
    def stores_eta(self) -> bool:
        """η is stored however coarse the grid is, because a single hump has no envelope."""
        return self.layout.x.size > 0

    @property
    def reach(self) -> Region:
        return whole_tank(self.layout.clock, self.flume.length)

    def _positions(self, request: "Request") -> FloatArray:
        if request.time.min() < 0:
            raise InputError(f"time is {request.time.min():g} s, which is before the hump is released. Give 0 or more.")
        x = super()._positions(request)
        require_within_tank(x, self.flume.length)
        return x

    def _linear_pieces(self, progress: Progress) -> Iterator[Piece]:
        yield from super()._linear_pieces(progress)
        yield from bed_pieces(self.flume)
        if not self.flume.bed.is_flat:
            # The front travels at the long-wave speed √(gh).
            x, _ = self.flume.bed.refined(FRONT_DEPTH_STEP)
            front = np.interp(self.layout.clock.times(), self.travel_time(0.0, x), x, right=np.nan)
            yield Piece("front/predicted", front)
