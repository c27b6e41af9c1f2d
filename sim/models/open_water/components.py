"""Endless trains that beat against each other, or cross."""

import math

import numpy as np

from sim.arrays import FloatArray
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.fields.plane_waves import PlaneWaves
from sim.engine.summation.clock import Clock
from sim.models.layout import Reach
from sim.models.medium import Medium, Sea
from sim.models.open_water.pattern import Box, Pattern, towards
from sim.scenario.waves import EASTWARD, Components, Regular

MIN_WAVES = 6
MAX_WAVES = 120


class Beats(Pattern):
    components: FreeWaves

    def __init__(self, waves: Regular | Components, medium: Medium) -> None:
        super().__init__(medium)
        self.components = medium.components(waves.components)
        self.sea = Sea.of_components(self.components)

    @property
    def duration(self) -> float:
        return self._two_beats(self.components.omega, self.sea.period)

    def extent(self, start: float, end: float) -> Box:
        return 0.0, self._two_beats(self.components.wavenumber, self.sea.wavelength)

    @staticmethod
    def _two_beats(rates: FloatArray, wave: float) -> float:
        gap = np.diff(np.unique(rates)).min(initial=math.inf)
        return float(np.clip(4 * math.pi / gap, MIN_WAVES * wave, MAX_WAVES * wave))

    def field(self, run: Clock, reach: Reach) -> FreeWaves:
        return self.components


class CrossingComponents(Pattern):
    def __init__(self, waves: Regular | Components, medium: Medium) -> None:
        super().__init__(medium)
        ways = dict.fromkeys(component.direction for component in waves.components)
        along_x = {
            way: medium.components(
                [t.model_copy(update={"direction": EASTWARD}) for t in waves.components if t.direction == way]
            )
            for way in ways
        }
        self._along_x = FreeWaves.joined(list(along_x.values()))
        self.sea = Sea.of_components(self._along_x)
        self._wavenumbers = np.concatenate(
            [towards(way) * components.wavenumber for way, components in along_x.items()]
        )

    def field(self, run: Clock, reach: Reach) -> PlaneWaves:
        return self.medium.plane_waves(self._along_x.omega, self._wavenumbers, self._along_x.amplitude)
