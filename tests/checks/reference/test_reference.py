"""The independent solutions against values that were computed independently of this package."""

import numpy as np
import pytest

import sim
from sim.checks.reference.dispersion import Dispersion, still_wavenumber
from sim.checks.reference.oscillations import oscillations
from sim.checks.reference.tank.channel import Channel, depth_integrals
from sim.checks.reference.tank.excitation import excitation_of
from sim.checks.reference.tank.laplace import LaplaceSolution
from sim.checks.reference.tank.standing_modes import StandingModes
from tests.models.test_tank_solution import REFERENCE_VALUES, tank


def solved(method, scenario):
    settings = sim.model(scenario).settings
    channel = Channel.of(settings)
    return method(channel, excitation_of(settings, channel, {}), settings.time.duration)


@pytest.mark.parametrize("method", [StandingModes, LaplaceSolution])
@pytest.mark.parametrize(("setup", "x", "values"), REFERENCE_VALUES)
def test_the_start_up_of_a_tank(method, setup, x, values):
    solution = solved(method, tank(*setup[:4], [x], max(values), 1, **setup[4]))
    found = solution.surface(np.array(list(values), dtype=float), np.array([float(x)]))[:, 0]
    assert found == pytest.approx(list(values.values()), abs=2e-4 * solution.amplitude)


@pytest.mark.parametrize("part", ["x", "z", "head"])
def test_the_two_methods_agree_under_the_surface(part):
    scenario = tank(1, 6, 1.2, 2, [1], 15, 0.1, hinge=0.6, reflection=0.5, phase=40)
    at = (part, 0, np.arange(0, 15, 0.1), np.array([0.6, 0.6, 6]), np.array([-0.3, -0.9, -0.1]))
    modes, laplace = (solved(method, scenario).motion(*at) for method in (StandingModes, LaplaceSolution))
    assert modes == pytest.approx(laplace, abs=2e-4 * np.abs(laplace).max())


def test_dispersion_and_the_paddle():
    lengths = [2 * np.pi / Dispersion(12, 9.81, current).wavenumber(np.pi / 4) for current in (0, 3, -3)]
    assert lengths == pytest.approx([75.8502, 104.300, 32.2056], rel=1e-5)
    assert Dispersion(12, 9.81, -3).group_speed(2 * np.pi / lengths[2]) == pytest.approx(0.817420, rel=1e-5)
    channels = (Channel.of(sim.load(tank(1, 9, 2, 2, [1], 9, 1, hinge=hinge))) for hinge in (np.inf, 1, 0.7))
    assert [each.height_to_stroke(np.pi) for each in channels] == pytest.approx([1.16263, 0.642726, 0.479874], rel=1e-5)


@pytest.mark.parametrize("omega", [0.5, 3, 6])
def test_the_mild_slope_coefficients_are_their_integrals(omega):
    z = np.linspace(-1, 0, 20_001)
    change = 1e-5
    depths = 1 + change * np.array([[-1], [0], [1]])
    k = still_wavenumber(omega, depths, 9.81)
    below, mode, above = np.cosh(k * (z + depths)) / np.cosh(k * depths)
    slope = (above - below) / (2 * change)
    integrals = [np.trapezoid(each, z) for each in (mode**2, mode * slope, slope**2)]
    assert depth_integrals(k[1, 0], 1.0) == pytest.approx(integrals, rel=1e-5)


def test_many_oscillations_against_their_direct_sum():
    random = np.random.default_rng(0)
    phase_step = random.uniform(-7, 7, 300)
    coefficients = random.normal(size=(300, 2)) + 1j
    direct = np.exp(-1j * np.outer(np.arange(500), phase_step)) @ coefficients
    assert oscillations(phase_step, coefficients, 500) == pytest.approx(direct, abs=1e-5)
