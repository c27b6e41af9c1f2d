"""The target waves that the storms of a scenario radiate."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from sim.arrays import ComplexArray, FloatArray
from sim.checks.reference.dispersion import Dispersion
from sim.checks.reference.open_water.free_waves import GAUSSIAN_CUTOFF, target_components
from sim.checks.reference.oscillations import harmonic_oscillations
from sim.scenario import SwellScenario
from sim.scenario.sections import Water
from sim.scenario.spectra import TAPER_BEGINS, TargetSpectrum
from sim.scenario.storm_seas import SAME_PERIOD, drawn_sea, rise_time
from sim.scenario.storms import Storm
from sim.scenario.waves import Components, Regular, SpectralShape, Spectrum

# A random sea counts as radiating a frequency if its density there exceeds this fraction of the peak density.
MIN_RELATIVE_DENSITY = 1e-3

# The JONSWAP growth laws (Hasselmann and others, 1973), with the dimensionless constants of
# docs/theory/parametric-seas.md. U is the wind speed at 10 m, and X = gF/U² is the dimensionless fetch.
HEIGHT_COEFFICIENT = 0.0016  # g Hs/U² = 0.0016 X^(1/2)
PERIOD_COEFFICIENT = 0.2857  # g Tp/U = 0.2857 X^(1/3)
DURATION_COEFFICIENT = 68.8  # A duration t acts as the fetch X = (gt / 68.8 U)^(3/2)
FULLY_DEVELOPED_HEIGHT = 0.2433  # g Hs/U² of a fully developed sea


def slowness(water: Dispersion, omega: ArrayLike) -> FloatArray:
    """1/cg in s/m, at these angular frequencies."""
    return 1 / water.group_speed(water.wavenumber(omega))


def fetch_limited_sea(wind: float, fetch: float, gravity: float) -> tuple[float, float]:
    """Hs (m) and Tp (s) by the JONSWAP growth laws, up to the fully developed sea."""
    scaled_fetch = min(gravity * fetch / wind**2, (FULLY_DEVELOPED_HEIGHT / HEIGHT_COEFFICIENT) ** 2)
    height = HEIGHT_COEFFICIENT * math.sqrt(scaled_fetch) * wind**2 / gravity
    period = PERIOD_COEFFICIENT * scaled_fetch ** (1 / 3) * wind / gravity
    return height, period


def radiates(spectrum: TargetSpectrum, omega: float, band: float) -> bool:
    """Whether the spectrum has significant energy at ω, in a band of relative width ``band``."""
    here, peak = spectrum.variance_in(np.array([omega, spectrum.peak]), band * omega)
    return bool(here > MIN_RELATIVE_DENSITY * peak)


@dataclass(frozen=True)
class Burst:
    """Waves Re Σ a exp(−iωt) with evenly spaced ω, which are switched on at ``start`` and off at ``end``.

    Each switch is an error function in time, with the standard deviation ``rise``. Times are in s.
    """

    omega: FloatArray
    amplitudes: ComplexArray
    start: float
    end: float
    rise: float

    @classmethod
    def of_component(cls, omega: float, amplitude: complex, start: float, end: float) -> "Burst":
        return cls(np.array([omega]), np.array([amplitude], dtype=complex), start, end, rise_time(omega))

    @property
    def band(self) -> tuple[float, float]:
        """The lowest and the highest frequency in rad/s, including the broadening by the switches."""
        return float(self.omega.min()) - GAUSSIAN_CUTOFF / self.rise, float(
            self.omega.max()
        ) + GAUSSIAN_CUTOFF / self.rise

    @property
    def span(self) -> tuple[float, float]:
        """The first and the last time at which the waves are not negligible."""
        return self.start - GAUSSIAN_CUTOFF * self.rise, self.end + GAUSSIAN_CUTOFF * self.rise

    def sampled(self, start: float, step: float, count: int, shift: float) -> ComplexArray:
        """The complex elevation at evenly spaced times, with every frequency lowered by ``shift``."""
        time = start + step * np.arange(count)
        shifted = self.omega - shift
        sea = harmonic_oscillations(shifted * step, self.amplitudes * np.exp(-1j * shifted * start), count)
        window = special.ndtr((time - self.start) / self.rise) - special.ndtr((time - self.end) / self.rise)
        return np.asarray(sea * window)


@dataclass(frozen=True)
class TargetStorm:
    """A stationary storm whose defaults are filled in. ``start`` is in s after the start of the earliest storm."""

    storm: Storm
    start: float
    water: Water

    @property
    def name(self) -> str:
        return str(self.storm.name)

    @property
    def end(self) -> float:
        return self.start + self.storm.duration

    @cached_property
    def spectrum(self) -> TargetSpectrum | None:
        """The spectrum of a random sea or a wind sea, or None for a storm of regular waves."""
        storm = self.storm
        gravity = self.water.gravity
        if isinstance(storm.waves, Spectrum):
            return TargetSpectrum(storm.waves, storm.waves.significant_height, self.water)
        if not storm.wind:
            return None
        wind = storm.wind.speed
        fetch = storm.wind.fetch or 2 * (storm.radius or math.inf)
        duration_fetch = (gravity * storm.duration / (DURATION_COEFFICIENT * wind)) ** 1.5 * wind**2 / gravity
        height, period = fetch_limited_sea(wind, min(fetch, duration_fetch), gravity)
        return TargetSpectrum(SpectralShape(peak_period=period), height, self.water)

    @cached_property
    def bursts(self) -> list[Burst]:
        """One burst for each wave component, or a single burst for a random sea."""
        waves = self.storm.waves
        if isinstance(waves, Regular | Components):
            components = target_components(waves.components, Dispersion.of(self.water))
            return [self.component(*each) for each in zip(components.frequencies, components.amplitudes, strict=True)]
        assert self.spectrum
        drawn = drawn_sea(self.spectrum, self.storm.duration, waves.seed if waves else 0)
        amplitudes = 2 * drawn.coefficients.conj() * np.exp(1j * drawn.omega * (self.start - drawn.lead))
        used = slice(np.flatnonzero(amplitudes)[0], np.flatnonzero(amplitudes)[-1] + 1)
        return [Burst(drawn.omega[used], amplitudes[used], self.start, self.end, rise_time(self.spectrum.peak))]

    @property
    def amplitude(self) -> float:
        """The typical amplitude in m: Hs/2 for a random sea, and otherwise the sum of the amplitudes."""
        return self.spectrum.height / 2 if self.spectrum else sum(abs(each.amplitudes[0]) for each in self.bursts)

    def component(self, omega: float, amplitude: complex) -> Burst:
        """A regular wave that lasts as long as the storm."""
        return Burst.of_component(omega, amplitude, self.start, self.end)

    def components_at(self, omega: float) -> list[Burst]:
        """The wave components for one row of the arrival table.

        A random sea is represented by a regular wave with the variance of a band of width ω/10.
        """
        if omega not in self._components_cache:
            self._components_cache[omega] = self._components_at(omega)
        return self._components_cache[omega]

    @cached_property
    def _components_cache(self) -> dict[float, list[Burst]]:
        return {}

    def _components_at(self, omega: float) -> list[Burst]:
        if not self.spectrum:
            return [each for each in self.bursts if abs(each.omega[0] - omega) <= SAME_PERIOD * omega]
        if not radiates(self.spectrum, omega, 2 * SAME_PERIOD) or omega >= TAPER_BEGINS**2 * self.water.blocking_omega:
            return []
        return [self.component(omega, math.sqrt(2 * self.spectrum.variance_in(np.array([omega]), 0.1 * omega)[0]))]


def target_storms(scenario: SwellScenario) -> list[TargetStorm]:
    timed = zip(scenario.storms, scenario.storm_starts(), strict=True)
    return [TargetStorm(storm, start, scenario.water) for storm, start in timed]
