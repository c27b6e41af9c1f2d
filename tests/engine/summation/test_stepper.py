import tracemalloc

import numpy as np
import pytest
from scipy.fft import next_fast_len

from sim.arrays import fast_length
from sim.checks.reference.tank import standing_modes
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.summation import stepper
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import sample
from sim.engine.summation.synthesis import superpose, superpose_envelope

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


def test_fast_lengths_are_scipys():
    sizes = [*range(1, 700), 10**6 + 1, 123_456_789]
    assert [fast_length(size) for size in sizes] == [next_fast_len(size, real=True) for size in sizes]


@pytest.mark.slow
@pytest.mark.parametrize("step", [0.1, 0.2])
@pytest.mark.parametrize("reflection", [0, 1])
def test_memory_does_not_grow_with_the_duration(simulate, monkeypatch, reflection, step):
    # With threads, the peak would depend on which blocks happen to be made at once.
    monkeypatch.setattr(stepper, "in_threads", lambda tasks: (task() for task in tasks))
    # The memory of the checks grows with the run up to this limit. A lower limit lets the short run reach it too.
    monkeypatch.setattr(standing_modes, "MAX_STEPS", 2**13)

    def peak(duration):
        tracemalloc.start()
        simulate("tank-front", overrides={"time.duration": duration, "tank.reflection": reflection, "time.step": step})
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    peak(10)
    assert peak(6000) < 1.3 * peak(600)


@pytest.mark.parametrize("bins", [np.arange(20, 200), np.arange(900, 1500)], ids=["slow", "fast"])
def test_a_sea_whose_repeat_has_a_large_prime_factor_takes_no_fft_of_that_length(bins, monkeypatch):
    count = 17 * 353
    monkeypatch.setattr("sim.engine.summation.synthesis.fft", None)
    omega, amplitudes = 2 * np.pi * bins / count, np.exp(1j * bins[None] ** 2.0) / np.sqrt(bins.size)
    exact = np.exp(-1j * np.outer(np.arange(0, count, 60), omega)) @ amplitudes.T
    assert superpose(amplitudes, omega, 1.0, count)[::60] == pytest.approx(exact.real, abs=3e-8)
    assert superpose_envelope(amplitudes, omega, 1.0, count)[::60] == pytest.approx(np.abs(exact), abs=3e-8)
