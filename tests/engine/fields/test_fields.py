import numpy as np
import pytest

from sim.engine.fields.field import Quantity
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.fields.plane_waves import PlaneWaves
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import sample


@pytest.mark.parametrize("depth", [np.inf, 1e4])
def test_deep_orbits_are_circles_that_turn_with_the_wave(depth):
    field = FreeWaves(np.array([3.0, 3.0]), np.array([1.0, -1.0]), np.array([0.1, 0j]), depth)
    clock, x = Clock(0, 0.1, 30), np.array([2.0])
    phase = 2 - 3 * clock.times()
    radius = 0.1 * np.exp(-1.5)
    assert sample(field, clock, x, -1.5, Quantity.DISPLACEMENT_X)[:, 0] == pytest.approx(-radius * np.sin(phase))
    assert sample(field, clock, x, -1.5, Quantity.DISPLACEMENT_Z)[:, 0] == pytest.approx(radius * np.cos(phase))


@pytest.mark.parametrize("lean", [0, 0.3, 0.3j, 0.3 + 0.2j], ids=["round", "in x", "in y", "in both"])
@pytest.mark.parametrize("centre", [0j, 0.5 - 0.37j])
def test_lattice_frames_match_the_direct_sum_for_any_symmetry(lean, centre):
    side = 0.4 * (np.arange(-8, 8) + 0.5)
    k = (side + 1j * side[:, None]).ravel()
    amplitude = np.exp(-(np.abs(k - lean) ** 2) - 1j * (k.conj() * centre).real)
    waves = PlaneWaves(np.sqrt(9.81 * np.abs(k)), k, amplitude, np.inf, centre=centre)
    x, y, clock = np.linspace(-2, 3, 11), np.linspace(-2, 2, 8), Clock(0.3, 0.2, 4)
    phase = k.real * x[:, None] + k.imag * y[:, None, None] - waves.omega * clock.times()[:, None, None, None]
    plain = (np.exp(1j * phase) @ amplitude).real
    assert list(waves.frames(x, y, clock)) == pytest.approx(plain, abs=1e-10)
    assert waves.history(x[2], y[5], clock) == pytest.approx(plain[:, 5, 2], abs=1e-10)
