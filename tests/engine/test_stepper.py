import tracemalloc

import numpy as np
import pytest
from scipy.fft import next_fast_len

from sim.arrays import fast_length
from sim.checks.reference.tank import standing_modes
from sim.engine.fields.field import Quantity
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.fields.plane_waves import PlaneWaves
from sim.engine.particles.advection import advect
from sim.engine.summation import stepper
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import sample
from sim.engine.summation.synthesis import superpose, superpose_envelope
from sim.theory import wavenumber

RANDOM = np.random.default_rng(0).uniform(0.3, 3, 300)


@pytest.mark.parametrize(
    "omega",
    [
        RANDOM[:5],
        4 * RANDOM,
        RANDOM,
        RANDOM - 1,
        RANDOM / 50,
        2 * np.pi / 80 * np.arange(200),
        2 * np.pi / 80 * np.arange(2000),
    ],
    ids=[
        "matrix product",
        "non-uniform FFT",
        "interpolated",
        "with negative frequencies",
        "very slow",
        "FFT",
        "FFT beyond the Nyquist limit",
    ],
)
def test_every_method_gives_the_direct_sum(omega):
    coefficients = np.random.default_rng(1).normal(size=(11, omega.size, 2)) @ [1, 1j]
    direct = np.exp(-1j * np.outer(0.1 * np.arange(501), omega)) @ coefficients.T
    assert superpose(coefficients, omega, 0.1, 501) == pytest.approx(direct.real, abs=1e-7 * direct.real.std())
    assert superpose_envelope(coefficients, omega, 0.1, 501) == pytest.approx(np.abs(direct), abs=1e-7 * direct.std())


@pytest.mark.parametrize("x", [np.linspace(-900, 4000, 333), np.geomspace(1, 4000, 40)], ids=["even", "uneven"])
def test_a_large_field_is_the_direct_sum(x):
    field = FreeWaves(RANDOM, RANDOM**2 / 9.81, np.exp(1j * np.arange(300.0)), np.inf)
    clock = Clock(7, 0.1, 9001)
    direct = (
        np.exp(-1j * np.outer(clock.times(), RANDOM)) @ (field.amplitude * np.exp(1j * np.outer(x, field.wavenumber))).T
    ).real
    assert np.abs(sample(field, clock, x) - direct).max() < 1e-7 * direct.std()


@pytest.mark.parametrize("depth", [np.inf, 6])
def test_particles_in_free_waves_follow_the_direct_sum(depth):
    omega, way = RANDOM[:40], np.where(np.arange(40) % 3, 1, -1)
    k, size = wavenumber(omega, depth), 0.03 * np.exp(1j * np.arange(40.0))
    rest, clock = np.array([[0.0, 9, 30], [0, -2, -6]]), Clock(1, 0.05, 200)
    path = np.concatenate(
        [part for _, part in advect(FreeWaves(omega, way * k, size, depth), clock, rest, (0, 0), 0.05)]
    )

    def velocity(time, at):
        waves = omega * size * np.exp(1j * (way * k * at[0][:, None] - omega * time)) / (1 - np.exp(-2 * k * depth))
        own, image = np.exp(k * at[1][:, None]), np.exp(-k * (at[1][:, None] + 2 * depth))
        return np.array([(way * waves.real * (own + image)).sum(axis=1), (waves.imag * (own - image)).sum(axis=1)])

    at = path[0]
    for time in clock.times()[:-1]:
        first = velocity(time, at)
        second = velocity(time + 0.025, at + 0.025 * first)
        third = velocity(time + 0.025, at + 0.025 * second)
        at = at + 0.05 / 6 * (first + 2 * second + 2 * third + velocity(time + 0.05, at + 0.05 * third))
    assert np.abs(path[-1] - at).max() < 1e-7 * path[:, 0, 0].std()


def test_fast_lengths_are_scipys():
    sizes = [*range(1, 700), 10**6 + 1, 123_456_789]
    assert [fast_length(size) for size in sizes] == [next_fast_len(size, real=True) for size in sizes]


@pytest.mark.parametrize("depth", [np.inf, 1e4])
def test_deep_orbits_are_circles_that_turn_with_the_wave(depth):
    field = FreeWaves(np.array([3.0, 3.0]), np.array([1.0, -1.0]), np.array([0.1, 0j]), depth)
    clock, x = Clock(0, 0.1, 30), np.array([2.0])
    phase = 2 - 3 * clock.times()
    radius = 0.1 * np.exp(-1.5)
    assert sample(field, clock, x, -1.5, Quantity.DISPLACEMENT_X)[:, 0] == pytest.approx(-radius * np.sin(phase))
    assert sample(field, clock, x, -1.5, Quantity.DISPLACEMENT_Z)[:, 0] == pytest.approx(radius * np.cos(phase))


def test_memory_does_not_follow_the_duration_even_between_walls(simulate, monkeypatch):
    # With threads, the peak would depend on which blocks happen to be made at once.
    monkeypatch.setattr(stepper, "in_threads", lambda tasks: (task() for task in tasks))
    # The checks follow the run up to a limit, which a lower one reaches sooner.
    monkeypatch.setattr(standing_modes, "MAX_STEPS", 2**13)

    def peak(duration):
        tracemalloc.start()
        simulate("tank-front", overrides={"time.duration": duration, "tank.reflection": 1, "time.step": 0.2})
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    peak(10)
    assert peak(6000) < 1.3 * peak(600)


@pytest.mark.parametrize("lean", [0, 0.3, 0.3j, 0.3 + 0.2j], ids=["round", "in x", "in y", "in both"])
@pytest.mark.parametrize("centre", [0j, 0.5 - 0.37j])
def test_a_lattices_frames_are_the_plain_sum_whatever_its_symmetry(lean, centre):
    side = 0.4 * (np.arange(-8, 8) + 0.5)
    k = (side + 1j * side[:, None]).ravel()
    amplitude = np.exp(-(np.abs(k - lean) ** 2) - 1j * (k.conj() * centre).real)
    waves = PlaneWaves(np.sqrt(9.81 * np.abs(k)), k, amplitude, np.inf, centre=centre)
    x, y, clock = np.linspace(-2, 3, 11), np.linspace(-2, 2, 8), Clock(0.3, 0.2, 4)
    phase = k.real * x[:, None] + k.imag * y[:, None, None] - waves.omega * clock.times()[:, None, None, None]
    plain = (np.exp(1j * phase) @ amplitude).real
    assert list(waves.frames(x, y, clock)) == pytest.approx(plain, abs=1e-10)
    assert waves.history(x[2], y[5], clock) == pytest.approx(plain[:, 5, 2], abs=1e-10)


@pytest.mark.parametrize("bins", [np.arange(20, 200), np.arange(900, 1500)], ids=["slow", "quick"])
def test_a_sea_whose_repeat_has_a_large_prime_factor_takes_no_fft_of_that_length(bins, monkeypatch):
    count = 17 * 353
    monkeypatch.setattr("sim.engine.summation.synthesis.fft", None)
    omega, amplitudes = 2 * np.pi * bins / count, np.exp(1j * bins[None] ** 2.0) / np.sqrt(bins.size)
    exact = np.exp(-1j * np.outer(np.arange(0, count, 60), omega)) @ amplitudes.T
    assert superpose(amplitudes, omega, 1.0, count)[::60] == pytest.approx(exact.real, abs=3e-8)
    assert superpose_envelope(amplitudes, omega, 1.0, count)[::60] == pytest.approx(np.abs(exact), abs=3e-8)
