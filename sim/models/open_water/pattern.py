"""What each type of free waves tells the model. From above, places and wavenumbers are complex: x + iy."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.fields.plane_waves import PlaneWaves
from sim.engine.summation.clock import Clock
from sim.errors import InputError
from sim.models.layout import Reach
from sim.models.medium import Medium, Sea
from sim.models.random_sea import RandomSea
from sim.scenario.waves import EASTWARD

PERIODS = 16
MAX_PLANE_COMPONENTS = 2 * 10**6
# A Gaussian's transform is cut this many standard deviations out, at 4e-6 of its peak.
CUT = 5.0
# A Gaussian's full width at half its height, in standard deviations.
FWHM = math.sqrt(8 * math.log(2))
ASPECT = 1.9

Box = tuple[complex, complex]


class Pattern(ABC):
    sea: Sea
    components: FreeWaves | None = None
    """Its steady trains along x, if it has any."""
    random: RandomSea | None = None
    chosen_keys: Mapping[str, object] = MappingProxyType({})

    def __init__(self, medium: Medium) -> None:
        self.medium = medium

    @property
    def duration(self) -> float:
        """Long enough to show what it does."""
        return PERIODS * self.sea.period

    def extent(self, start: float, end: float) -> Box:
        """The corners of a grid that shows it between these times."""
        return 0j, 5 * self.sea.wavelength * complex(ASPECT, 1)

    @abstractmethod
    def field(self, run: Clock, reach: Reach) -> FreeWaves | PlaneWaves:
        """Free of repeats within the reach. A random sea is drawn for the ``run``, and repeats beyond that."""

    def predicted_front(self, time: FloatArray) -> FloatArray | None:
        return None

    def _waves_about(self, wavenumber: ComplexArray, size: FloatArray, centre: complex) -> PlaneWaves:
        """Waves whose crests all meet at the centre at t = 0."""
        amplitude = np.asarray(size * np.exp(-1j * (wavenumber.conj() * centre).real), dtype=complex)
        waves = self.medium.plane_waves(self.medium.omega(np.abs(wavenumber)), wavenumber, amplitude)
        return replace(waves, centre=centre)


def towards(direction: float) -> complex:
    """The unit vector of waves that come from this compass bearing."""
    return complex(np.round(np.exp(1j * math.radians(EASTWARD - direction)), 15))


def require_few(components: float, most: int) -> None:
    if components > most:
        raise InputError(
            f"These waves would take {components:.1e} components, above the limit of {most:.0e}. "
            "Shorten time.duration, or narrow the grid."
        )


def lattice(highest: float, repeat: float, others: float) -> FloatArray:
    """Wavenumbers to either side of 0, for a field that has ``others`` along its other axis."""
    count = math.ceil(highest * repeat / (2 * math.pi))
    require_few(2 * count * others, MAX_PLANE_COMPONENTS)
    return 2 * math.pi / repeat * (np.arange(-count, count) + 0.5)
