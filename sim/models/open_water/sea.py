"""A random sea, long-crested or short-crested."""

import numpy as np

from sim.engine.fields.free_waves import FreeWaves
from sim.engine.fields.plane_waves import PlaneWaves
from sim.engine.summation.clock import Clock
from sim.models.layout import Reach
from sim.models.medium import Medium
from sim.models.open_water.pattern import Box, Pattern, towards
from sim.models.random_sea import RandomSea
from sim.scenario.spectra import drawn_angles
from sim.scenario.waves import EASTWARD, SpreadSpectrum

PEAK_PERIODS = 100
PEAK_WAVELENGTHS = 5


class _RandomPattern(Pattern):
    random: RandomSea

    def __init__(self, waves: SpreadSpectrum, medium: Medium) -> None:
        super().__init__(medium)
        self.waves = waves
        self.random = RandomSea(waves, medium)
        self.sea = self.random.sea
        self.chosen_keys = {"waves": self.random.waves}

    def _drawn(self, run: Clock, *, from_above: bool) -> FreeWaves:
        """It repeats one step after the run ends at the soonest, so that each record holds all of its variance."""
        return self.random.repeating(self.random.open_water_repeat(run.count * run.step, from_above=from_above))


class IrregularSea(_RandomPattern):
    @property
    def duration(self) -> float:
        return PEAK_PERIODS * self.sea.period

    def extent(self, start: float, end: float) -> Box:
        return 0.0, PEAK_WAVELENGTHS * self.sea.wavelength

    def field(self, run: Clock, reach: Reach) -> FreeWaves:
        return self._drawn(run, from_above=False)


class ShortCrestedSea(_RandomPattern):
    def field(self, run: Clock, reach: Reach) -> PlaneWaves:
        line = self._drawn(run, from_above=True)
        heading = towards(EASTWARD if self.waves.direction is None else self.waves.direction)
        turn = np.exp(1j * drawn_angles(self.waves, line.omega.size))
        return self.medium.plane_waves(line.omega, line.wavenumber * heading * turn, line.amplitude)
