"""A Gaussian mound of water, released from rest."""

import math

import numpy as np

from sim.engine.fields.free_waves import FreeWaves
from sim.engine.fields.plane_waves import PlaneWaves
from sim.engine.summation.clock import Clock
from sim.models.layout import Reach
from sim.models.medium import Medium, Sea
from sim.models.open_water.pattern import CUT, FWHM, Box, Pattern, lattice, require_few
from sim.scenario.spectra import MAX_COMPONENTS
from sim.scenario.waves import Hump

LINE_PERIODS = 15
# Long waves outrun any bound in deep water. Their tail falls as 1/x², to about 1e-5 of the height at this many reaches.
FARTHEST_REPEAT = 40
# The default grid keeps up with the ripples of this many times the main wavenumber.
SEEN_RIPPLES = 2.0


def ripple_speed(medium: Medium, wavenumber: float) -> float:
    """With surface tension, short waves may outrun all the others. Without it, 0."""
    return float(medium.group_speed(wavenumber)) if medium.water.surface_tension else 0.0


class ReleasedHump(Pattern):
    def __init__(self, waves: Hump, medium: Medium) -> None:
        super().__init__(medium)
        self.waves = waves
        self._sigma = waves.width / FWHM
        # The main wave is the one that makes the mound's slopes; those three times shorter have 1% of the amplitude.
        k = 1 / self._sigma
        water = medium.water
        omega, highest = (float(medium.omega(share * k)) - share * k * water.current for share in (1, 3))
        steepness = waves.height * k * math.exp(-0.5)
        self.sea = Sea(omega, k, waves.height, steepness, highest + 3 * k * abs(water.current), 3 * k)
        self._speed = float(medium.group_speed(k)) - water.current

    @property
    def duration(self) -> float:
        return LINE_PERIODS * self.sea.period

    def extent(self, start: float, end: float) -> Box:
        speed = max(self._speed, ripple_speed(self.medium, SEEN_RIPPLES / self._sigma))
        reach = 1.5 * speed * max(abs(start), abs(end)) + 20 * self._sigma
        carried = self.waves.x + self.medium.water.current * np.array([start, end])
        return carried.min() - reach, carried.max() + reach

    def field(self, run: Clock, reach: Reach) -> FreeWaves:
        water = self.medium.water
        elapsed = reach.elapsed
        near = reach.farthest_from(self.waves.x) + abs(water.current) * elapsed + 10 * self._sigma
        fastest = min(math.sqrt(water.gravity * water.depth), FARTHEST_REPEAT * self._speed)
        fastest = max(fastest, ripple_speed(self.medium, CUT / self._sigma))
        spacing = math.pi / (near + fastest * elapsed + min(10 * water.depth, FARTHEST_REPEAT * near))
        count = math.ceil(6 / (self._sigma * spacing))
        require_few(2 * count, MAX_COMPONENTS)
        k = spacing * (np.arange(-count, count) + 0.5)
        size = self.waves.height * self._sigma * spacing / math.sqrt(2 * math.pi)
        amplitude = size * np.exp(-0.5 * (k * self._sigma) ** 2 - 1j * k * self.waves.x)
        return self.medium.waves_by_length(k, np.asarray(amplitude, dtype=complex))


class RoundHump(Pattern):
    def __init__(self, waves: Hump, medium: Medium) -> None:
        super().__init__(medium)
        self.waves = waves
        self._centre = complex(waves.x, waves.y)
        self.sea = ReleasedHump(waves, medium).sea
        self._sigma = 1 / self.sea.wavenumber
        self._speed = float(medium.group_speed(self.sea.wavenumber))

    def extent(self, start: float, end: float) -> Box:
        speed = max(0.9 * self._speed, ripple_speed(self.medium, SEEN_RIPPLES / self._sigma))
        reach = (speed * max(abs(start), abs(end)) + 5 * self._sigma) * (1 + 1j)
        return self._centre - reach, self._centre + reach

    def field(self, run: Clock, reach: Reach) -> PlaneWaves:
        water = self.medium.water
        near = reach.farthest_from(self._centre)
        # Waves that are faster still are so long that they hold under 1e-4 of the mound.
        fastest = min(math.sqrt(water.gravity * water.depth), 8 * self._speed)
        fastest = max(fastest, ripple_speed(self.medium, CUT / self._sigma))
        repeat = 1.1 * (near + fastest * reach.elapsed) + 20 * self._sigma
        side = lattice(CUT / self._sigma, repeat, 2 * CUT / self._sigma * repeat / (2 * math.pi))
        k = (side + 1j * side[:, None]).ravel()
        k = k[np.abs(k) < CUT / self._sigma]
        size = 2 * math.pi * self.waves.height * (self._sigma / repeat) ** 2
        return self._waves_about(k, size * np.exp(-0.5 * np.abs(k * self._sigma) ** 2), self._centre)
