"""A hump that is released in a tank."""

import h5py
import numpy as np
import pytest

import sim
from sim.diagnostics import warnings_of

G, WIDTH = 9.81, 1000.0
LEVEL = {
    "kind": "tank",
    "water": {"depth": 1},
    "tank": {"length": 8000},
    "waves": {"type": "hump", "height": 0.001, "width": WIDTH, "x": 3000},
}
FLUME = LEVEL | {
    "water": {"depth": 0.5},
    "tank": {"length": 5},
    "waves": {"type": "hump", "height": 0.01, "width": 0.8, "x": 0},
    "time": {"duration": 6},
    "gauges": [{"x": 4, "z": -0.1}],
    "particles": {"positions": [[3.8, -0.1]]},
}


def mound(x):
    return 0.001 * np.exp(-4 * np.log(2) * (x / WIDTH) ** 2)


@pytest.mark.parametrize("reflection", [0, 0.5, 0.999, 1])
def test_a_long_hump_is_dalemberts(reflection):
    x, time = np.linspace(0, 8000, 41), np.linspace(0, 7000, 15)
    distance = np.sqrt(G) * time[:, None]
    exact = sum(
        reflection ** abs(round_trip) / 2 * mound(x - 16_000 * round_trip - centre - side * distance)
        for round_trip in range(-2, 3)
        for centre in (-3000, 3000)
        for side in (-1, 1)
    )
    eta = sim.model(LEVEL, {"tank.reflection": reflection}).evaluate("eta", time=time, x=x)
    assert np.abs(eta.values - exact).max() < 1e-6


def test_a_step_transmits_and_reflects_as_in_lambs_solution():
    tank = sim.model(LEVEL, {"water.depth": [[4000, 1], [4000, 0.25]], "waves.x": 0})
    transmitted, reflected = (
        float(tank.evaluate("eta", time=distance / np.sqrt(G), x=x))
        for distance, x in ((4000 + 2 * 2000, 6000), (6000, 2000))
    )
    assert (transmitted, reflected) == pytest.approx((0.0005 * 4 / 3, 0.0005 / 3), rel=0.005)


@pytest.mark.parametrize(
    "change",
    [
        {"tank.reflection": 0.5, "water.surface_tension": 0.5},
        {"tank.reflection": 1, "water.depth": [[3, 0.5], [4.5, 0.3]]},
    ],
)
def test_a_narrow_hump_agrees_with_its_independent_solution(result_of, change):
    result = result_of(FLUME, change)
    passed = {check.name for check in result.checks if check.status == "pass"}
    assert result.passed
    assert passed >= {"surface", "gauges", "release", "particles", "velocity", "pressure"}
    assert result["particles/x"][0] == pytest.approx(3.8, abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "failed"),
    [
        (lambda eta: 1.06 * eta, {"greens_law", "release", "volume", "surface", "gauges_on_grid"}),
        (lambda eta: eta[np.maximum(np.arange(len(eta)) - 5, 0)], {"travel_time", "surface", "gauges_on_grid"}),
    ],
)
def test_a_wrong_tsunami_fails(result_of, fault, failed):
    result = result_of("tsunami")
    assert result.warnings == []
    with h5py.File(result.path, "r+") as file:
        file["eta"][...] = fault(file["eta"][...])
    assert {check.name for check in sim.check(result.path).checks if check.status == "fail"} == failed


def test_a_hump_that_would_steepen_on_a_coarse_grid(result_of):
    result = result_of(LEVEL, {"waves.height": 0.2, "grid.points": 5})
    assert (result.passed, result.has.eta) == (True, True)
    # The crest of 0.1 m gains 1.5 a/h of its 5 km, which is 0.75 widths.
    assert "0.75 of the hump's width" in result.warnings[0]
    with pytest.raises(sim.InputError, match="no steady reflection"):
        sim.reflect(result)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"waves.x": 500}, "Give 0 for half a hump against the wall, or an x from 2000 to 6000 m"),
        ({"waves.width": 5000}, "Give 4000 m or less"),
        ({"wavemaker.absorption": 1}, "the paddle is a wall"),
        ({"water.depth": [[4000, 1], [7000, 0]]}, "End the profile on a shelf"),
        ({"tank.damping": True, "tank.width": 1}, "cannot damp a hump"),
        ({"water.depth": [[4000, 1], [4000, 0.5]]}, "move the hump 2 widths from it"),
        ({"time.start": -1}, "before the hump is released"),
        ({"order": 2}, "use order: 1"),
    ],
)
def test_what_is_refused(change, message):
    with pytest.raises(sim.InputError, match=message):
        sim.load(LEVEL, change)


def test_the_half_that_runs_towards_the_wall_is_warned_of_too():
    tank = sim.model(LEVEL, {"water.depth": [[500, 0.1], [2500, 1]], "waves.x": 6000, "waves.height": 0.2})
    bore, breaking = warnings_of(tank)
    assert bore.startswith("By the wall")
    # By Green's law, 0.1 h^(−1/4) = 0.78 h.
    assert float(breaking.split(" in ")[1].split()[0]) == pytest.approx((0.1 / 0.78) ** 0.8, rel=0.01)
