"""The energy front in a basin, against path lengths from geometry and the speed of long or deep-water waves."""

import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import sim
from sim.models.basin.front import front_time, travel_time

G = 9.81
CG = G / (4 * math.pi)  # of a 1 s wave in deep water
PADDLE = {"west": "paddle"}
POINTS = np.ravel(np.linspace(0, 20, 81) + 1j * np.linspace(-8, 8, 65)[:, None])


def drive(sides=None, direction=None, depth=5, period=1, **keys):
    basin = {"x": [0, 20], "y": [-8, 8], "sides": sides or {}}
    waves = {"period": period, "height": 0.002, "direction": direction}
    scenario = {"kind": "basin", "basin": basin, "water": {"depth": depth, "gravity": G}, "waves": waves, "gauges": []}
    return sim.model(scenario | keys).drive


def path_length(drive, points):
    return CG * travel_time(drive, 2 * math.pi, points)


def wall(*points):
    return {"type": "wall", "points": points}


def test_the_front_is_due_half_a_ramp_after_the_travel_time():
    np.testing.assert_allclose(front_time(drive(PADDLE, wavemaker={"ramp": 4}), POINTS), POINTS.real / CG + 2)


@pytest.mark.parametrize(("direction", "corner"), [(240, -8j), (300, 8j), (30, 20 + 8j)])
def test_the_open_sea_starts_at_its_first_corner(direction, corner):
    heading = -1j * np.exp(-1j * math.radians(direction))
    expected = ((POINTS - corner) / heading).real
    np.testing.assert_allclose(path_length(drive(direction=direction), POINTS), expected, atol=1e-6)


def test_the_nearest_dipper_counts():
    found = path_length(drive(dippers=[{"x": 3, "y": 1}, {"x": 12, "y": -4}]), POINTS)
    np.testing.assert_allclose(found, np.minimum(abs(POINTS - 3 - 1j), abs(POINTS - 12 + 4j)), atol=1e-6)


def test_the_front_turns_round_the_tip_of_a_thin_wall():
    found = path_length(drive(PADDLE, structures=[wall([2, -8], [2, 1.1])]), POINTS)
    expected = np.where((POINTS.real > 2) & (POINTS.imag < 1.1), 2 + abs(POINTS - 2 - 1.1j), POINTS.real)
    assert np.isfinite(found).all()
    is_off_wall = POINTS.real != 2
    np.testing.assert_allclose(found[is_off_wall], expected[is_off_wall], rtol=0.01, atol=1e-6)


def test_the_front_wraps_round_a_cylinder():
    points = np.array([8, 10, 15, 6.0], dtype=complex)
    found = path_length(drive(PADDLE, structures=[{"type": "cylinder", "x": 6, "y": 0, "radius": 2}]), points)
    r = points.real[:3] - 6
    np.testing.assert_allclose(found[:3], 6 + 2 * np.arcsin(2 / r) + np.sqrt(r**2 - 4), rtol=0.006)
    assert np.isnan(found[3])


def test_the_front_passes_a_narrow_gap_but_no_closed_wall():
    points = np.array([9 + 3j])
    gap = [wall([5, -8], [5, 0.03]), wall([5, 0.04], [5, 8])]
    assert path_length(drive(structures=gap), points) == pytest.approx(5 + abs(4 + 2.96j), rel=0.01)
    assert np.isnan(path_length(drive(structures=[wall([5, -8], [5, 8])]), points))
    assert np.isnan(path_length(drive(direction=240, structures=[wall([5, -8], [5, 8])]), points))


def test_the_front_slows_on_a_beach():
    def slowness(x):
        h = 1 - x / 18
        k = brentq(lambda k: G * k * math.tanh(k * h) - math.pi**2, 0.1, 100)
        return 2 * k / math.pi / (1 + 2 * k * h / math.sinh(2 * k * h))

    x = np.array([0.3, 5, 12, 17, 19])
    found = travel_time(drive(depth=[[0, 1], [18, 0]], period=2), math.pi, x + 1j)
    np.testing.assert_allclose(found[:4], [quad(slowness, 0, end)[0] for end in x[:4]], rtol=0.003)
    assert np.isnan(found[4])


def test_an_oblique_front_from_a_paddle_advances_at_cg_cos_theta():
    lit, shadowed = path_length(drive(PADDLE, 240), np.array([10 + 4j, 10 - 6j]))
    assert lit == pytest.approx(10 / math.cos(math.radians(30)))
    assert shadowed == pytest.approx(abs(10 + 2j), rel=0.01)


def test_only_a_run_from_rest_stores_the_front(result_of):
    scenario = {
        "kind": "basin",
        "basin": {"x": [0, 3], "y": [0, 0.5], "sides": {"west": "paddle", "south": "wall", "north": "wall"}},
        "water": {"depth": 3, "gravity": G},
        "waves": {"period": 1, "height": 0.01},
        "gauges": [],
        "time": {"duration": 3},
    }
    result = result_of(scenario)
    np.testing.assert_allclose(result["basin/front_time"][0], result.x / CG + 1.5, rtol=1e-5)
    assert "basin/front_time" not in result_of(scenario | {"time": "steady"})
