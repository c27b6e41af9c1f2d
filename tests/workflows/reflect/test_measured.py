"""Lab records that are not linear, not steady, or not in the stated depth."""

import json

import numpy as np
import pytest

import sim
from sim.theory.weakly_nonlinear import bound_wave_kernel
from tests.second_order import kernels, lab_file, random_sea, stokes_waves
from tests.textbook import wavenumber

PLACES = (5, 5.35, 5.95)


def test_the_kernel_gives_known_bound_waves():
    """Waves of 1.6 s, 30 mm and 2 s, 20 mm in 1 m of water: both harmonics, the sum and the difference wave, in mm."""
    omega = 2 * np.pi / np.array([1.6, 2])
    k = np.array([wavenumber(1.6, 1), wavenumber(2, 1)])
    kernel = bound_wave_kernel(np.r_[omega, -omega], np.r_[k, -k], 1)
    bound = 0.9 * kernel[0, 0] / 2, 0.4 * kernel[1, 1] / 2, 0.6 * kernel[0, 1], 0.6 * kernel[0, 3]
    assert bound == pytest.approx((0.99195, 0.47633, 1.37813, -0.73288), abs=1e-5)
    opposed = bound_wave_kernel(np.r_[omega, -omega], np.r_[k * [1, -1], k * [-1, 1]], 1)
    assert opposed[0, [1, 3]] == pytest.approx([2 * each[0, 1] for each in kernels(k * [1, -1], 1)])


@pytest.mark.parametrize(
    ("places", "depth", "height", "period", "reflection"),
    [((5, 5.75, 6.1), 0.3, 0.04, 1.5, 0.03), ((5, 5.41, 6.01), 0.5, 0.12, 2, 0), ((5, 5.5), 0.3, 0.04, 1.5, 0.03)],
)
def test_a_bound_harmonic_is_not_reflection(tmp_path, places, depth, height, period, reflection):
    time, eta, bound = stokes_waves(places, depth, height, period, reflection)
    found = sim.reflect(*lab_file(tmp_path, time, eta, places), depth=depth)
    assert (found.coefficient, found.incident_height) == pytest.approx((reflection, height), abs=5e-4)
    assert (found.regular, found.harmonics[0].height) == (True, pytest.approx(bound, rel=0.01))
    assert (found.harmonics[0].bound_incident is None) == (len(places) == 2)


def test_bound_and_free_harmonics_are_separated(tmp_path, wavefield):
    time, eta, bound = stokes_waves(PLACES, 0.5, 0.08, 1.6, 0.3, free=0.006)
    path, gauges = lab_file(tmp_path, time, eta, PLACES)
    command = ("reflect", path, "--depth", 0.5, *(f"--gauge={name}={x}" for name, x in gauges.items()))
    second = json.loads(wavefield(*command, "--json")[1])["harmonics"][0]
    parts = [second[name] for name in ("bound_incident", "bound_reflected", "free_incident", "free_reflected")]
    assert parts == pytest.approx([bound, 0.09 * bound, 0.006, 0], abs=1e-4)
    assert "0.300, of the fundamental" in wavefield(*command)[1]


def test_steep_waves_are_longer_and_that_is_not_reflection(tmp_path):
    places = (5, 5.12, 5.4)
    time, eta, _ = stokes_waves(places, 1, 0.06, 0.8, 0.02, third_order=True)
    path, gauges = lab_file(tmp_path, time, eta, places)
    found = sim.reflect(path, gauges, depth=1)
    assert (found.coefficient, found.warnings) == (pytest.approx(0.02, abs=0.002), ())
    assert "add a third" in sim.reflect(path, {"g0": 5, "g2": 5.4}, depth=1).warnings[0]


@pytest.mark.parametrize(("gauges", "bound"), [(3, 1), (2, 1), (3, 0)])
def test_a_random_seas_bound_waves_are_left_out(tmp_path, gauges, bound):
    places = PLACES[:gauges]
    time, eta = random_sea(places, 0.4, 0.08, 2, 0.05, seed=3, bound=bound)
    found = sim.reflect(*lab_file(tmp_path, time, eta, places), depth=0.4)
    assert found.coefficient == pytest.approx(0.05, abs=0.005)
    assert (found.regular, found.bound_share > 0.005, found.start) == (False, bound > 0, 0)


def test_a_sea_beyond_second_order_gets_a_warning(tmp_path):
    time, eta = random_sea(PLACES, 0.3, 0.1, 2.5, 0.1, seed=3, waves=50)
    assert any("Ursell" in each for each in sim.reflect(*lab_file(tmp_path, time, eta, PLACES), depth=0.3).warnings)


def test_a_window_shorter_than_the_repeat_period_gets_a_warning(tmp_path):
    time, eta = random_sea(PLACES, 0.6, 0.02, 1.5, 0.3, seed=3, waves=40, bound=0)
    files = lab_file(tmp_path, np.r_[time, time + 60], np.r_[eta, eta], PLACES)
    for end, is_warned in ((40, True), (60, False)):
        warnings = sim.reflect(*files, depth=0.6, end=end).warnings
        assert any("shorter than the repeat period, 60 s" in each for each in warnings) == is_warned


@pytest.mark.parametrize("stated", [0.3, 0.45, 1, 60])
def test_a_depth_that_the_wavelengths_contradict_gets_a_warning(tmp_path, stated):
    time, eta, _ = stokes_waves(PLACES, 0.6, 0.03, 1.8, 0.2)
    assert "as in a depth of 0.6 m" in " ".join(
        sim.reflect(*lab_file(tmp_path, time, eta, PLACES), depth=stated).warnings
    )


def test_still_water_and_the_time_before_the_reflection_are_excluded(tmp_path):
    time = np.arange(0, 120, 0.05)[:, None]
    kx = wavenumber(1.5, 0.6) * np.array(PLACES)

    def burst(direction, start, duration):
        gate = np.clip((time - start) / 5, 0, 1) * np.clip((start + duration - time) / 5, 0, 1)
        return 0.02 * gate * np.cos(direction * kx - 2 * np.pi * time / 1.5)

    found = sim.reflect(*lab_file(tmp_path, time, burst(1, 30, 100) + 0.2 * burst(-1, 60, 100), PLACES), depth=0.6)
    assert (found.coefficient, found.incident_height) == pytest.approx((0.2, 0.04), rel=0.01)
    # A short burst and its reflection never overlap, so only the whole record contains both.
    found = sim.reflect(*lab_file(tmp_path, time, burst(1, 3, 15) + 0.2 * burst(-1, 60, 15), PLACES), depth=0.6)
    assert found.coefficient == pytest.approx(0.2, abs=0.005)
    assert "include the still water" in found.warnings[0]
    # The window also waits for a reflection that is as weak as the leakage from the incident front.
    found = sim.reflect(*lab_file(tmp_path, time, burst(1, 10, 200) + 0.03 * burst(-1, 70, 100), PLACES), depth=0.6)
    assert (found.coefficient, found.start > 70) == (pytest.approx(0.03, abs=0.001), True)
    found = sim.reflect(*lab_file(tmp_path, time, burst(1, 12, 200), PLACES), depth=0.6)
    assert (found.coefficient, found.incident_height) == pytest.approx((0, 0.04), abs=4e-4)


def test_a_spike_a_dead_gauge_and_times_in_milliseconds_are_reported(tmp_path):
    time, eta, _ = stokes_waves(PLACES, 0.6, 0.05, 1.5, 0.1)
    spiked = eta.copy()
    spiked[200, 1] = 0.25

    def warnings_for(eta):
        return " ".join(sim.reflect(*lab_file(tmp_path, time, eta, PLACES), depth=0.6).warnings)

    assert warnings_for(eta) == ""
    assert "g1 has a spike at 4 s" in warnings_for(spiked)
    assert "g2 shows almost no waves" in warnings_for(eta * [1, 1, 0.001])
    with pytest.raises(sim.InputError, match="time is not in seconds"):
        sim.reflect(*lab_file(tmp_path, 1000 * time, eta, PLACES), depth=0.6)
