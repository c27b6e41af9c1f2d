import numpy as np
import pytest

from sim.engine.fields.free_waves import FreeWaves
from sim.engine.particles.advection import advect
from sim.engine.summation.clock import Clock
from sim.theory import wavenumber

RANDOM = np.random.default_rng(0).uniform(0.3, 3, 300)


@pytest.mark.parametrize("depth", [np.inf, 6])
def test_particles_in_free_waves_follow_the_direct_sum(depth):
    omega, direction = RANDOM[:40], np.where(np.arange(40) % 3, 1, -1)
    k, size = wavenumber(omega, depth), 0.03 * np.exp(1j * np.arange(40.0))
    rest, clock = np.array([[0.0, 9, 30], [0, -2, -6]]), Clock(1, 0.05, 200)
    path = np.concatenate(
        [part for _, part in advect(FreeWaves(omega, direction * k, size, depth), clock, rest, (0, 0), 0.05)]
    )

    def velocity(time, at):
        waves = (
            omega * size * np.exp(1j * (direction * k * at[0][:, None] - omega * time)) / (1 - np.exp(-2 * k * depth))
        )
        own, image = np.exp(k * at[1][:, None]), np.exp(-k * (at[1][:, None] + 2 * depth))
        return np.array(
            [(direction * waves.real * (own + image)).sum(axis=1), (waves.imag * (own - image)).sum(axis=1)]
        )

    at = path[0]
    for time in clock.times()[:-1]:
        first = velocity(time, at)
        second = velocity(time + 0.025, at + 0.025 * first)
        third = velocity(time + 0.025, at + 0.025 * second)
        at = at + 0.05 / 6 * (first + 2 * second + 2 * third + velocity(time + 0.05, at + 0.05 * third))
    assert np.abs(path[-1] - at).max() < 1e-7 * path[:, 0, 0].std()
