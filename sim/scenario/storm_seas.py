"""The target sea of a storm: how it rises and falls, and the random realisation that its seed gives."""

import math
from dataclasses import dataclass

import numpy as np
from numpy import fft

from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.scenario.spectra import TargetSpectrum, drawn_phases
from sim.scenario.waves import SpectralShape

# A storm rises and falls as an error function with this standard deviation, in periods, centred on its start and end.
RISE_PERIODS = 4
# Periods that differ by less than this fraction are one row of the arrival table.
SAME_PERIOD = 1e-3
# On the globe, a regular wave appears in the spectrum as a band this wide, as a fraction of its frequency.
COMPONENT_BAND = 1e-6


def rise_time(omega: float) -> float:
    return RISE_PERIODS * 2 * math.pi / omega


def component_band(omega: float) -> SpectralShape:
    frequency = omega / (2 * math.pi)
    return SpectralShape(
        shape="table", frequencies=(frequency,), densities=(1,), bin_widths=(COMPONENT_BAND * frequency,)
    )


@dataclass(frozen=True)
class DrawnSea:
    """η = Σ 2 Re c exp iωτ, with τ counted from ``lead`` seconds before the storm. It repeats after the samples."""

    omega: FloatArray
    coefficients: ComplexArray
    lead: float
    step: float
    samples: int


def drawn_sea(target: TargetSpectrum, duration: float, seed: int | None) -> DrawnSea:
    """A realisation of the storm's sea. It depends on the storm alone, and not on the clock or the sites."""
    rise = rise_time(target.peak)
    step = math.pi / (1.1 * (target.highest + 5.5 / rise))
    samples = fast_length(math.ceil((duration + 12 * rise) / step))
    omega = 2 * np.pi * fft.rfftfreq(samples, step)
    magnitudes = np.sqrt(target.variance_in(omega, omega[1]) / 2)
    return DrawnSea(omega, magnitudes * np.exp(1j * drawn_phases(seed, omega.size)), 6 * rise, step, samples)
