"""What a scenario's storms are asked to radiate."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from sim.arrays import ComplexArray, FloatArray
from sim.checks.reference.dispersion import Dispersion
from sim.checks.reference.open_water.free_waves import TAILS, target_components
from sim.checks.reference.oscillations import harmonic_oscillations
from sim.scenario import SwellScenario
from sim.scenario.sections import Water
from sim.scenario.spectra import TAPER_BEGINS, TargetSpectrum
from sim.scenario.storm_seas import SAME_PERIOD, drawn_sea, rise_time
from sim.scenario.storms import Storm
from sim.scenario.waves import Components, Regular, SpectralShape, Spectrum

# A random sea radiates a period if its density there is above this share of the peak's.
FAINTEST = 1e-3
# g Hs/U² of a fully developed sea.
FULLY_DEVELOPED = 0.2433


def slowness(water: Dispersion, omega: ArrayLike) -> FloatArray:
    return 1 / water.group_speed(water.wavenumber(omega))


def grown_sea(wind: float, fetch: float, gravity: float) -> tuple[float, float]:
    """Hs and Tp by the JONSWAP growth laws."""
    scaled_fetch = min(gravity * fetch / wind**2, (FULLY_DEVELOPED / 0.0016) ** 2)
    return 0.0016 * math.sqrt(scaled_fetch) * wind**2 / gravity, 0.2857 * scaled_fetch ** (1 / 3) * wind / gravity


def radiates(spectrum: TargetSpectrum, omega: float, band: float) -> bool:
    """``band`` is the share of ω over which the density is taken."""
    here, peak = spectrum.variance_in(np.array([omega, spectrum.peak]), band * omega)
    return bool(here > FAINTEST * peak)


@dataclass(frozen=True)
class Burst:
    """Endless waves Re Σ a exp(−iωt), which rise at ``start`` and fall at ``end``. Their ω are evenly spaced."""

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
        """The frequencies that its rise and fall spread it over."""
        return float(self.omega.min()) - TAILS / self.rise, float(self.omega.max()) + TAILS / self.rise

    @property
    def span(self) -> tuple[float, float]:
        return self.start - TAILS * self.rise, self.end + TAILS * self.rise

    def sampled(self, start: float, step: float, count: int, shift: float) -> ComplexArray:
        """Its complex elevation, with every frequency lowered by ``shift``."""
        time = start + step * np.arange(count)
        shifted = self.omega - shift
        sea = harmonic_oscillations(shifted * step, self.amplitudes * np.exp(-1j * shifted * start), count)
        return np.asarray(
            sea * (special.ndtr((time - self.start) / self.rise) - special.ndtr((time - self.end) / self.rise))
        )


@dataclass(frozen=True)
class TargetStorm:
    """A standing storm with its defaults written in. ``start`` is in seconds from the earliest storm's."""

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
        """Of a random sea."""
        storm = self.storm
        gravity = self.water.gravity
        if isinstance(storm.waves, Spectrum):
            return TargetSpectrum(storm.waves, storm.waves.significant_height, self.water)
        if not storm.wind:
            return None
        wind = storm.wind.speed
        by_duration = (gravity * storm.duration / (68.8 * wind)) ** 1.5 * wind**2 / gravity
        height, period = grown_sea(wind, min(storm.wind.fetch or 2 * (storm.radius or math.inf), by_duration), gravity)
        return TargetSpectrum(SpectralShape(peak_period=period), height, self.water)

    @cached_property
    def bursts(self) -> list[Burst]:
        """One for each train, or one for the random sea."""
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
        """The scale of its waves."""
        return self.spectrum.height / 2 if self.spectrum else sum(abs(each.amplitudes[0]) for each in self.bursts)

    def component(self, omega: float, amplitude: complex) -> Burst:
        return Burst.of_component(omega, amplitude, self.start, self.end)

    def components_at(self, omega: float) -> list[Burst]:
        """Those of a row of the arrival table. A train with the variance of a tenth of ω stands for a random sea."""
        if omega not in self._rows:
            self._rows[omega] = self._components_at(omega)
        return self._rows[omega]

    @cached_property
    def _rows(self) -> dict[float, list[Burst]]:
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
