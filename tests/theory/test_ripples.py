"""Surface tension in the closed forms."""

import numpy as np
import pytest

import sim
from sim import theory
from sim.theory.wavemaker import evanescent_wavenumbers

G, TENSION = 9.81, 0.073 / 1025
WATER = {"surface_tension": 0.073}


def omega_of(k, depth):
    return np.sqrt((G * k + TENSION * k**3) * np.tanh(k * depth))


@pytest.mark.parametrize("depth", [1e-4, 3e-3, 0.01, 10, np.inf])
def test_the_relation_and_its_derivatives(depth):
    k = np.geomspace(1e-2, 1e6, 200)
    assert theory.wavenumber(omega_of(k, depth), depth, **WATER) == pytest.approx(k, rel=1e-13)
    assert theory.wavenumber(0, depth, **WATER) == 0
    k = k[k > 30]
    below, here, above = (omega_of(k * share, depth) for share in (0.999, 1, 1.001))
    speed, curvature = (above - below) / (0.002 * k), (above - 2 * here + below) / (0.001 * k) ** 2
    assert theory.group_speed(k, depth, **WATER) == pytest.approx(speed, rel=1e-6)
    assert theory.delay_dispersion(k, depth, **WATER) == pytest.approx(-curvature / speed**3, rel=1e-3)


def test_the_minimum_speeds_match_kelvins_formulas():
    k = np.sqrt(G / TENSION * np.array([1, 2 / np.sqrt(3) - 1]))
    least = (4 * G * TENSION) ** 0.25, k[0], (G + 3 * TENSION * k[1] ** 2) / (2 * omega_of(k[1], np.inf)), k[1]
    assert theory.slowest_waves() == pytest.approx(least, rel=1e-9)
    assert theory.slowest_waves(0.004) == pytest.approx((np.sqrt(G * 0.004), 0) * 2)


def test_a_ripples_energy_is_equally_shared_and_its_pressure_carries_the_flux():
    wave = theory.Wave(500.0, 0.004, 1e-4, **WATER)
    x, z = np.linspace(0, wave.wavelength, 16, endpoint=False)[:, None], np.linspace(-0.004, 0, 2001)
    u, w = wave.velocity(x, z, 0)
    assert np.trapezoid(1025 / 2 * (u**2 + w**2), z).mean() == pytest.approx(wave.energy / 2, rel=1e-5)
    # Surface tension also transports energy: −σ (∂η/∂x)(∂η/∂t).
    flux = np.trapezoid(wave.dynamic_pressure(x, z, 0) * u, z).mean() + 0.073 * 500 * wave.angular_frequency * 1e-8 / 2
    assert flux == pytest.approx(wave.energy_flux, rel=1e-5)
    assert wave.height_from_pressure(wave.dynamic_pressure(0, -0.004, 0)) == pytest.approx(2e-4)
    deep = theory.Wave.from_period(wave.period, np.inf, 1e-4, **WATER)
    shoaling = theory.shoaling_coefficient(500, 0.004, **WATER)
    assert shoaling**2 * wave.energy_flux == pytest.approx(deep.energy_flux)


def test_a_paddles_modes():
    assert theory.height_to_stroke(1e6, 0.01, **WATER) == pytest.approx(2 / 3)
    decay = evanescent_wavenumbers(90.0, 0.02, 30, area=TENSION / G)
    assert -(G - TENSION * decay**2) * decay * np.tan(decay * 0.02) == pytest.approx(90**2, rel=1e-7)
    assert np.floor(decay * 0.02 / np.pi).tolist() == list(range(30))


def test_invalid_uses_of_surface_tension_are_refused():
    with pytest.raises(sim.InputError, match="Give the wavelength"):
        theory.Wave.from_period(0.1, 1, current=0.1, **WATER)
    with pytest.raises(sim.InputError, match="Give 0 or more"):
        theory.wavenumber(10, 1, surface_tension=-1)
