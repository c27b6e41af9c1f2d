"""A random sea, long-crested or short-crested."""

import numpy as np

from sim.engine.fields.free_waves import FreeWaves
from sim.engine.fields.plane_waves import PlaneWaves
from sim.engine.summation.clock import Clock
from sim.models.layout import Region
from sim.models.medium import Medium
from sim.models.open_water.pattern import Box, Pattern, travel_direction
from sim.models.random_sea import RandomSea
from sim.scenario.spectra import drawn_angles
from sim.scenario.waves import EASTWARD, SpreadSpectrum

PEAK_PERIODS = 100  # the default duration of a long-crested sea
PEAK_WAVELENGTHS = 5  # the default length of its grid


class _RandomPattern(Pattern):
    random: RandomSea

    def __init__(self, waves: SpreadSpectrum, medium: Medium) -> None:
        super().__init__(medium)
        self.waves = waves
        self.random = RandomSea(waves, medium)
        self.sea = self.random.sea
        self.resolved_sections = {"waves": self.random.waves}

    def _realisation(self, run: Clock, *, from_above: bool) -> FreeWaves:
        """The repeat period is at least the run plus one step, so that a whole record has the target variance."""
        repeat_period = self.random.open_water_repeat(run.count * run.step, from_above=from_above)
        return self.random.realisation(repeat_period)


class IrregularSea(_RandomPattern):
    """A long-crested sea that travels along x."""

    @property
    def duration(self) -> float:
        return PEAK_PERIODS * self.sea.period

    def extent(self, start: float, end: float) -> Box:
        return 0.0, PEAK_WAVELENGTHS * self.sea.wavelength

    def field(self, run: Clock, region: Region) -> FreeWaves:
        return self._realisation(run, from_above=False)


class ShortCrestedSea(_RandomPattern):
    """A sea in plan view. Each frequency has one direction, which is drawn from the spreading function."""

    def field(self, run: Clock, region: Region) -> PlaneWaves:
        along_x = self._realisation(run, from_above=True)
        heading = travel_direction(EASTWARD if self.waves.direction is None else self.waves.direction)
        rotation = np.exp(1j * drawn_angles(self.waves, along_x.omega.size))
        return self.medium.plane_waves(along_x.omega, along_x.wavenumber * heading * rotation, along_x.amplitude)
