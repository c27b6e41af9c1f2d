"""Regular wave components, which form beats along a line or cross in plan view."""

import math

import numpy as np

from sim.arrays import FloatArray
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.fields.plane_waves import PlaneWaves
from sim.engine.summation.clock import Clock
from sim.models.layout import Region
from sim.models.medium import Medium, Sea
from sim.models.open_water.pattern import Box, Pattern, travel_direction
from sim.models.standing import StandingWave, standing_wave_of
from sim.scenario.waves import EASTWARD, Components, Regular

# The default run and grid span two beats, but within these numbers of dominant waves.
MIN_WAVES = 6
MAX_WAVES = 120


class Beats(Pattern):
    """Regular wave components that travel along x."""

    components: FreeWaves

    def __init__(self, waves: Regular | Components, medium: Medium) -> None:
        super().__init__(medium)
        self.components = medium.components(waves.components)
        self.sea = Sea.from_components(self.components)
        self.amplitudes = np.abs(self.components.amplitude)

    @property
    def duration(self) -> float:
        return _two_beats(self.components.omega, self.sea.period)

    def extent(self, start: float, end: float) -> Box:
        return 0.0, _two_beats(self.components.wavenumber, self.sea.wavelength)

    @property
    def standing_wave(self) -> StandingWave | None:
        components = self.components
        return standing_wave_of(components.omega, components.wavenumber + 0j, components.amplitude)

    def field(self, run: Clock, region: Region) -> FreeWaves:
        return self.components


def _two_beats(frequencies: FloatArray, one_wave: float) -> float:
    """4π/Δω for the closest two components, given ω and the period; or 4π/Δk, given k and the wavelength."""
    smallest_difference = np.diff(np.unique(frequencies)).min(initial=math.inf)
    return float(np.clip(4 * math.pi / smallest_difference, MIN_WAVES * one_wave, MAX_WAVES * one_wave))


class CrossingComponents(Pattern):
    """Regular wave components in plan view, each with its own direction."""

    def __init__(self, waves: Regular | Components, medium: Medium) -> None:
        super().__init__(medium)
        # The components of each direction are solved along x, and their wavenumbers are then rotated.
        groups = []
        wavenumbers = []
        for direction in dict.fromkeys(component.direction for component in waves.components):
            members = [component for component in waves.components if component.direction == direction]
            group = medium.components([member.model_copy(update={"direction": EASTWARD}) for member in members])
            groups.append(group)
            wavenumbers.append(travel_direction(direction) * group.wavenumber)
        self._along_x = FreeWaves.joined(groups)
        self._wavenumbers = np.concatenate(wavenumbers)
        self.sea = Sea.from_components(self._along_x)
        self.amplitudes = np.abs(self._along_x.amplitude)

    @property
    def standing_wave(self) -> StandingWave | None:
        return standing_wave_of(self._along_x.omega, self._wavenumbers, self._along_x.amplitude)

    def field(self, run: Clock, region: Region) -> PlaneWaves:
        return self.medium.plane_waves(self._along_x.omega, self._wavenumbers, self._along_x.amplitude)
