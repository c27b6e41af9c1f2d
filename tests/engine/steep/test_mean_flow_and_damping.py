"""The mean flow and the damping of the third order, against closed forms that share no code with the engine.

A wave of fixed frequency on a current U, over a mean level ζ, changes its wavenumber by δk = −δω / cg, where

    δω = ω (ka)² D / 2 + kU + ζ ωk / sinh 2kh.

Each test derives U and ζ from the conservation of mass and momentum, and measures δk as a phase lag.
"""

import numpy as np
import pytest
from scipy.integrate import quad

import sim
from sim.engine.steep.band import Band
from sim.engine.steep.window import Window
from sim.engine.steep.zakharov import LongWaves, March
from tests.textbook import G, group_speed, wavenumber

PERIOD = 1.0
OMEGA = 2 * np.pi / PERIOD


def depth_for(kh):
    return G * kh * np.tanh(kh) / OMEGA**2


def stokes_shift(a, depth):
    """δω of a Stokes wave with no mean flow: ω (ka)² (8 + cosh 4kh) / (16 sinh⁴ kh)."""
    k = wavenumber(PERIOD, depth)
    kh = min(k * depth, 20)
    return OMEGA * (k * a) ** 2 * (8 + np.cosh(4 * kh)) / (16 * np.sinh(kh) ** 4)


def set_down(a, depth):
    """The mean level under a long group, from the radiation stress: ζ = −g a² (2n − ½) / (2 (gh − cg²))."""
    cg = group_speed(PERIOD, depth)
    n = cg * wavenumber(PERIOD, depth) / OMEGA
    return -G * a**2 * (2 * n - 0.5) / (2 * (G * depth - cg**2))


def mean_flow_shift(a, depth, level, volume_flux):
    """δω from the mean level and the current. The current carries the total flux minus the Stokes transport."""
    k = wavenumber(PERIOD, depth)
    stokes_transport = G * a**2 * k / (2 * OMEGA)
    current = (volume_flux - stokes_transport) / depth
    return k * current + level * OMEGA * k / np.sinh(2 * k * depth)


def shift_at_the_peak_of_a_group(a, depth, duration, x=0.1):
    """δω from the phase lag over a distance x, for the envelope a exp(−t² / 2 duration²)."""
    window = Window(Band(OMEGA, 0.4 * OMEGA, 2.3 * OMEGA, 0.0), -10 * duration, 10 * duration, 0.0, 0.05)
    omega = window.safe_omega[: window.bins]
    start = np.exp(-(((omega - OMEGA) * duration) ** 2) / 2) + 0j
    start *= a / start.sum()
    k = sim.theory.wavenumber(omega, depth)
    no_current = LongWaves(np.zeros(2, dtype=complex), np.zeros(2))
    march = March(window, start, k + 0j, depth, G, (0.0, x), (0.0, 0.0), no_current)
    (marched,) = march.at(np.array([x]))
    cg = group_speed(PERIOD, depth)
    at_peak = np.exp(-1j * omega * x / cg)
    linear = start * np.exp(1j * k * x)
    return -np.angle((marched @ at_peak) / (linear @ at_peak)) / x * cg


@pytest.mark.parametrize("kh", [1.0, 2.0, 4.0])
def test_a_long_group_is_slowed_by_its_return_flow_and_set_down(kh):
    """The group carries its set-down at cg, so the total volume flux is cg ζ."""
    a = 0.005
    depth = depth_for(kh)
    level = set_down(a, depth)
    expected = mean_flow_shift(a, depth, level, group_speed(PERIOD, depth) * level)
    found = shift_at_the_peak_of_a_group(a, depth, duration=100) - stokes_shift(a, depth)
    # The group is not infinitely long, which changes the shift by about 0.2%.
    assert found == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("depths_per_group", [1.0, 2.0])
def test_the_return_flow_under_a_short_group_is_a_potential_flow(depths_per_group):
    """For kh ≫ 1 the Stokes transport ωa²/2 drives a potential flow (Dysthe 1979).

    Each Fourier component of a² with the wavenumber K then has the surface current −(ω/2) K coth Kh times itself.
    """
    a = 0.005
    depth = depth_for(300)
    length = depths_per_group * depth

    def current(big_k):
        spectrum = a**2 * length / np.sqrt(np.pi) * np.exp(-((big_k * length / 2) ** 2))
        return -OMEGA / 2 * big_k / np.tanh(big_k * depth) * spectrum

    expected = wavenumber(PERIOD, depth) * quad(current, 0, 12 / length)[0]
    found = shift_at_the_peak_of_a_group(a, depth, length / group_speed(PERIOD, depth)) - stokes_shift(a, depth)
    # The closed form neglects terms of relative size 2 / (k length), which is under 1%.
    assert found == pytest.approx(expected, rel=0.015)


def tank_amplitudes(a, depth, x, order, **tank):
    """The complex amplitude of the first harmonic at each x, long after the front has passed."""
    # A free second harmonic would force a bound wave at 2ω − ω, so the paddle is corrected to radiate none.
    correction = "second-order" if order == 3 else "none"
    scenario = {
        "kind": "tank",
        "order": order,
        "water": {"depth": depth},
        "waves": {"period": PERIOD, "height": 2 * a},
        "wavemaker": {"ramp": 10, "correction": correction},
        "tank": {"length": x[-1], **tank},
        "grid": "none",
        "gauges": [{"x": x[-1]}],
        "time": {"duration": 80},
    }
    time = 70 + np.arange(200) / 20
    eta = sim.model(scenario).evaluate("eta", time=time, x=x).values
    return 2 * np.exp(1j * OMEGA * time) @ eta / time.size


@pytest.mark.parametrize("kh", [1.5, 3.0])
def test_the_return_flow_in_a_tank_cancels_the_stokes_transport(kh):
    """No water passes the paddle, so a free long wave at √(gh) cancels the flux cg ζ of the bound set-down."""
    a = 0.003
    depth = depth_for(kh)
    x = np.array([4.0, 12.0])
    cg = group_speed(PERIOD, depth)
    level = set_down(a, depth) * (1 - cg / np.sqrt(G * depth))
    lag = -np.angle(tank_amplitudes(a, depth, x, 3) / tank_amplitudes(a, depth, x, 1))
    found = (lag[1] - lag[0]) / (x[1] - x[0]) * cg - stokes_shift(a, depth)
    assert found == pytest.approx(mean_flow_shift(a, depth, level, 0.0), rel=0.005)


def test_a_damped_wave_decays_at_the_laminar_rate_and_its_amplitude_dispersion_at_twice_that_rate():
    """In deep water the side walls give α = (2k/b) √(ν/2ω), and the phase lag is ∫ (δω/cg) exp(−2αx) dx."""
    a = 0.01
    width = 0.05
    depth = depth_for(6)
    k = wavenumber(PERIOD, depth)
    alpha = 2 * k / width * np.sqrt(1e-6 / (2 * OMEGA))
    x = np.array([10.0, 15.0, 20.0])
    steep = tank_amplitudes(a, depth, x, 3, width=width, damping=True)
    linear = tank_amplitudes(a, depth, x, 1, width=width, damping=True)
    assert np.abs(steep) == pytest.approx(a * np.exp(-alpha * x), rel=0.002)
    shift = stokes_shift(a, depth) + mean_flow_shift(a, depth, set_down(a, depth), 0.0)
    lag = shift / group_speed(PERIOD, depth) * -np.expm1(-2 * alpha * x) / (2 * alpha)
    # The free long wave of the paddle does not decay with a², which changes the lag by about 1%.
    assert -np.angle(steep / linear) == pytest.approx(lag, rel=0.02)
