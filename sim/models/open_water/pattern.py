"""The base class of the wave types on open water.

In plan view, positions are complex numbers x + iy, and wavenumbers are kx + i ky.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.fields.plane_waves import PlaneWaves
from sim.engine.summation.clock import Clock
from sim.errors import InputError
from sim.models.layout import Region
from sim.models.medium import Medium, Sea
from sim.models.random_sea import RandomSea
from sim.models.standing import StandingWave
from sim.scenario.waves import EASTWARD

DEFAULT_PERIODS = 16  # the default duration, in dominant periods
DEFAULT_WAVELENGTHS = 5  # the default extent of the grid along y, in dominant wavelengths
ASPECT_RATIO = 1.9  # the default extent along x, divided by the extent along y
MAX_PLANE_COMPONENTS = 2 * 10**6  # limits the memory and the run time
GAUSSIAN_CUTOFF = 5.0  # standard deviations; a Gaussian is truncated here, at 4e-6 of its peak
FWHM = math.sqrt(8 * math.log(2))  # a Gaussian's full width at half maximum, in standard deviations

Box = tuple[complex, complex]
"""The lower left and upper right corners of a grid, in m."""


class Pattern(ABC):
    """One type of waves on open water: its wave field, and the default duration and grid that suit it."""

    sea: Sea
    components: FreeWaves | None = None
    """The regular wave components along x, if the waves consist of these."""
    amplitudes: FloatArray | None = None
    """The amplitude in m of each regular wave component, along x or in plan view, if the waves consist of these."""
    random: RandomSea | None = None

    def __init__(self, medium: Medium) -> None:
        self.medium = medium
        self.resolved_sections: dict[str, Any] = {}
        """The scenario's sections in which this pattern has filled in defaults."""

    @property
    def duration(self) -> float:
        """The default duration of a run, in s."""
        return DEFAULT_PERIODS * self.sea.period

    def extent(self, start: float, end: float) -> Box:
        """The default grid, which shows the waves between these times."""
        return 0j, DEFAULT_WAVELENGTHS * self.sea.wavelength * complex(ASPECT_RATIO, 1)

    @property
    def standing_wave(self) -> StandingWave | None:
        """The standing wave, if the waves form one."""
        return None

    @abstractmethod
    def field(self, run: Clock, region: Region) -> FreeWaves | PlaneWaves:
        """A sum of components that does not repeat in the region.

        A random sea is the exception: it is drawn for the times of the ``run``, and repeats outside them.
        """

    def predicted_front(self, time: FloatArray) -> FloatArray | None:
        """The x of the wave front according to theory, in m, or None if the waves have no front."""
        return None

    def _waves_focused_at(self, wavenumber: ComplexArray, amplitude: FloatArray, centre: complex) -> PlaneWaves:
        """Plane waves whose crests all pass through the centre at t = 0."""
        phased = np.asarray(amplitude * np.exp(-1j * (wavenumber.conj() * centre).real), dtype=complex)
        waves = self.medium.plane_waves(self.medium.omega(np.abs(wavenumber)), wavenumber, phased)
        return replace(waves, centre=centre)


def travel_direction(direction: float) -> complex:
    """The unit vector x + iy along which waves travel if they come from this compass bearing, in degrees."""
    # Rounding makes the vector exact along the axes.
    return complex(np.round(np.exp(1j * math.radians(EASTWARD - direction)), 15))


def require_component_limit(count: float, limit: int) -> None:
    if count > limit:
        raise InputError(
            f"These waves would take {count:.1e} components, above the limit of {limit:.0e}. "
            "Shorten time.duration, or narrow the grid."
        )


def wavenumber_axis(highest: float, repeat_length: float, other_axis_count: float) -> FloatArray:
    """Evenly spaced wavenumbers from −highest to +highest, for a field that repeats after ``repeat_length``.

    ``other_axis_count`` is the number of wavenumbers on the field's other axis, which counts towards the limit.
    """
    count = math.ceil(highest * repeat_length / (2 * math.pi))
    require_component_limit(2 * count * other_axis_count, MAX_PLANE_COMPONENTS)
    return 2 * math.pi / repeat_length * (np.arange(-count, count) + 0.5)
