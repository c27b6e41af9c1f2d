import numpy as np
import pytest

from sim import theory
from sim.theory import Wave


@pytest.mark.parametrize("seed", range(20))
def test_identities(seed):
    rng = np.random.default_rng(seed)
    h, k = 10 ** rng.uniform(-1, 2), rng.choice([-1, 1]) * 10 ** rng.uniform(-1.3, 1.2)
    k /= h
    wave = Wave(k, h, rng.uniform(0.1, 2), rng.uniform(0, 6))
    x, z, t = rng.uniform(0, 50), -rng.uniform(0, min(h, 2 / abs(k))), rng.uniform(0, 50)
    d, tick = 1e-4 / abs(k), 1e-4 / wave.angular_frequency
    close = {"abs": 1e-6 * max(wave.orbit_axes(0)) * wave.angular_frequency}

    def slope(f, step):
        return (np.array(f(step)) - np.array(f(-step))) / (2 * step)

    assert slope(lambda e: Wave(k + e, h).angular_frequency, 1e-5 * k) == pytest.approx(wave.group_speed, rel=1e-7)
    gradient = slope(lambda e: wave.potential(x + e, z, t), d), slope(lambda e: wave.potential(x, z + e, t), d)
    assert gradient == pytest.approx(wave.velocity(x, z, t), **close)
    divergence = slope(lambda e: wave.velocity(x + e, z, t)[0] + wave.velocity(x, z + e, t)[1], d)
    assert divergence / abs(k) == pytest.approx(0, **close)
    assert wave.velocity(x, -h, t)[1] == 0
    assert slope(lambda e: wave.elevation(x, t + e), tick) == pytest.approx(wave.velocity(x, 0, t)[1], **close)
    assert slope(lambda e: wave.potential(x, 0, t + e), tick) == pytest.approx(-9.81 * wave.elevation(x, t), abs=1e-6)
    assert slope(lambda e: wave.displacement(x, z, t + e), tick) == pytest.approx(wave.velocity(x, z, t), **close)
    assert slope(lambda e: wave.velocity(x, z, t + e), tick) == pytest.approx(wave.acceleration(x, z, t), rel=1e-5)

    nodes, weights = np.polynomial.legendre.leggauss(60)
    column, cycle = (h * (nodes - 1) / 2)[:, None], wave.period * np.arange(8) / 8
    u, w = wave.velocity(x, column, cycle)
    kinetic = h / 2 * weights @ np.mean(1025 / 2 * (u**2 + w**2), axis=1)
    potential = np.mean(1025 * 9.81 / 2 * wave.elevation(x, cycle) ** 2)
    assert (wave.kinetic_energy, wave.potential_energy, kinetic) == pytest.approx((potential,) * 3)
    assert h / 2 * weights @ np.mean(wave.dynamic_pressure(x, column, cycle) * u, axis=1) == pytest.approx(
        wave.energy_flux
    )


def test_values_that_have_tripped_other_tools():
    assert Wave.from_period(2, 4000, 0.1).velocity(0, -1, 0)[0] == pytest.approx(0.114873, rel=1e-5)
    speeds = Wave.from_period(1, 1.5, 0.035).velocity(0, [0, -1, -1.5], 0)[0]
    assert speeds == pytest.approx([0.219914, 0.004001, 0.001051], abs=1e-6)
    wave = Wave.from_period(2, 1, 0.05)
    assert (*wave.orbit_axes(0), wave.stokes_drift(0)) == pytest.approx((0.059873, 0.05, 0.011515), abs=1e-6)


def test_the_energy_fluxes_of_opposing_waves_subtract():
    flux = Wave([0.1, -0.1], np.inf, [2, 1]).energy_flux.sum()
    assert flux == pytest.approx(1025 * 9.81**2 * (4 - 1) / (4 * np.sqrt(0.981)))


def test_currents():
    assert Wave.from_period(8, 12, current=[0, 3, -3]).wavelength == pytest.approx(
        [75.8502, 104.300, 32.2056], rel=1e-5
    )
    assert theory.blocking_current(2, np.inf) == pytest.approx(-9.81 / 8)
    assert theory.blocking_frequency([-2, 0, -20], [np.inf, 5, 5]) == pytest.approx([9.81 / 8, np.inf, 0])
    assert theory.wavenumber_on_current([0, 1], np.inf, 1)[0] == 0
    with pytest.raises(theory.BlockedWaveError, match=r"blocking current is -1\.226"):
        theory.wavenumber_on_current([1, 2], np.inf, -1.3)


def test_at_the_blocking_current_a_deep_wave_is_a_quarter_as_long():
    omega = np.linspace(0.3, 6, 200)
    k = theory.wavenumber_on_current(omega, np.inf, -9.81 / (4 * omega))
    assert k == pytest.approx(4 * omega**2 / 9.81, rel=1e-6)


def test_regimes_and_approximations():
    assert list(theory.depth_regime(2 * np.pi, [0.049, 0.051, 0.51, np.inf])) == [
        "shallow",
        "transitional",
        "deep",
        "deep",
    ]
    assert theory.approximation_limit("deep", 0.01) == pytest.approx(np.arctanh(1.01**-2))
    assert theory.approximation_limit("shallow", 1e-6) == pytest.approx(np.sqrt(6e-6), rel=1e-4)
    for name in theory.APPROXIMATIONS:
        kh = theory.approximation_limit(name, [0.01, 0.05])
        error = theory.approximate_phase_speed(name, kh, 1) / np.sqrt(9.81 * np.tanh(kh) / kh) - 1
        assert np.abs(error) == pytest.approx([0.01, 0.05])


def test_tabulated_spectra():
    assert theory.Spectrum(0.1, 2, 0.01).amplitudes == pytest.approx([0.2])
    assert theory.Spectrum([0.05, 0.06, 0.08, 0.12], [1] * 4).hm0 == pytest.approx(1.23288, rel=1e-5)
    f = np.geomspace(0.02, 20, 5000)
    sea = theory.Spectrum(f, theory.pierson_moskowitz(f, 2, 10))
    periods = (sea.peak_period, sea.energy_period, sea.zero_crossing_period)
    assert periods == pytest.approx((10, 8.572, 7.104), rel=1e-3)
    assert sea.power(np.inf) == pytest.approx(1025 * 9.81**2 * 8.572 * 4 / (64 * np.pi), rel=1e-3)
    assert theory.Spectrum(1 / 7.5, 1.68094**2 / 8, 1).power(9) == pytest.approx(24001.6, rel=1e-5)
