"""The energy and the power of a random sea that is given by Hm0 and Te, as the calculator prints them."""

import math

import numpy as np

from sim.theory.constants import DENSITY, GRAVITY
from sim.theory.dispersion import group_speed, wavenumber
from sim.theory.sheet import Line
from sim.theory.spectra import jonswap
from sim.theory.tabulated import Spectrum

# Frequencies as multiples of the peak frequency. Less than 1e-8 of a JONSWAP spectrum's variance lies outside them.
_FREQUENCY_RATIOS = np.geomspace(0.3, 100, 3000)


def sea_sheet(
    significant_height: float, energy_period: float, depth: float, *, density: float = DENSITY, gravity: float = GRAVITY
) -> list[Line]:
    """E = ρg Hm0²/16 and P = ρg ∫ cg S df, in SI.

    In deep water P = ρg² Hm0² Te / 64π for every spectrum. In a finite depth P depends on the shape of the spectrum,
    so a JONSWAP spectrum with this Te is assumed, and the two usual approximations are listed beside it.
    """
    energy = density * gravity * significant_height**2 / 16
    deep_power = energy * gravity * energy_period / (4 * math.pi)
    lines = [
        Line("significant_height", "Significant height, Hm0", significant_height, "m"),
        Line("energy_period", "Energy period, Te", energy_period, "s"),
        Line("energy", "Energy, E = ρg Hm0²/16", energy, "J/m^2"),
    ]
    deep_line = Line("deep_water_power", "Power in deep water, ρg² Hm0² Te/64π", deep_power, "W/m")
    if math.isinf(depth):
        return [*lines, Line("power", "Power", deep_power, "W/m"), deep_line]
    peak_period = energy_period / _jonswap_bins(1.0, 1.0).energy_period
    power = _jonswap_bins(significant_height, peak_period).power(depth, density=density, gravity=gravity)
    speed = float(group_speed(wavenumber(math.tau / energy_period, depth, gravity=gravity), depth, gravity=gravity))
    return [
        *lines,
        Line("power", "Power", power, "W/m"),
        Line("peak_period", "Tp of the assumed JONSWAP spectrum, γ = 3.3", peak_period, "s"),
        Line("power_at_energy_period", "Power as E·cg at Te", energy * speed, "W/m"),
        deep_line,
    ]


def _jonswap_bins(significant_height: float, peak_period: float) -> Spectrum:
    frequency = _FREQUENCY_RATIOS / peak_period
    return Spectrum(frequency, jonswap(frequency, significant_height, peak_period))
