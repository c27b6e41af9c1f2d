"""Published solutions and closed forms, each within 0.5%."""

import numpy as np
import pytest
from scipy import special

import sim
from tests.basins import around_cylinder, period_of, steady_basin, write_bed

HEIGHT = 0.01
UNIT_WAVE = {"wavelength": 1, "height": HEIGHT}


def heights(scenario, points):
    model = sim.model(scenario)
    return np.array([float(model.evaluate("height", x=x, y=y)) for x, y in points])


def assert_within_half_a_percent(found, expected):
    print(f"greatest error {np.abs(found / expected - 1).max():.2%}")
    assert found == pytest.approx(expected, rel=0.005)


def test_sommerfelds_breakwater():
    wall = {"type": "wall", "points": [[0, 0], [5, 0]]}
    scenario = steady_basin([-3, 5], [-2, 3], 1, UNIT_WAVE | {"direction": 180}, structures=[wall])
    found = heights(scenario, [(0, 2), (2, 2), (4, 1), (-2, 2)]) / HEIGHT
    assert_within_half_a_percent(found, [0.5419, 0.1725, 0.1133, 0.9366])


@pytest.mark.parametrize(("ka", "expected"), [(1, [1.7071, 1.1713, 0.8882]), (np.pi, [1.9075, 1.3547, 0.6107])])
def test_maccamy_and_fuchs_cylinder(ka, expected):
    waves = {"period": period_of(ka, 1), "height": HEIGHT}
    scenario = steady_basin([-4, 4], [-4, 4], 1, waves, structures=[{"type": "cylinder", "x": 0, "y": 0, "radius": 1}])
    assert_within_half_a_percent(heights(scenario, [(-1, 0), (0, 1), (1, 0)]) / HEIGHT, expected)
    surface = sim.model(scenario).evaluate("eta", time=0, x=[-3, 2.5], y=1.5)
    exact = around_cylinder(np.array([-3, 2.5]) + 1.5j, ka, 1).real
    assert surface.values / (HEIGHT / 2) == pytest.approx(exact, abs=0.005)


def test_snells_law_and_shoaling():
    waves = {"period": 8, "height": 1, "direction": 240}
    scenario = steady_basin([-100, 1020], [0, 200], [[0, 20], [1020, -0.4]], waves)
    places = [500, 750, 850]
    assert_within_half_a_percent(heights(scenario, [(x, 100) for x in places]), [0.987, 1.061, 1.157])
    model = sim.model(scenario)
    u, v = (model.evaluate(name, x=places, y=100, z=-2).std("time").values for name in "uv")
    assert_within_half_a_percent(np.degrees(np.arctan2(v, u)), [23.53, 17.39, 13.69])


def test_hommas_island(tmp_path):
    axis = np.linspace(-40e3, 40e3, 201)
    bed = write_bed(tmp_path / "bed.csv", axis, axis, lambda x, y: 40 * np.clip(np.hypot(x, y) / 30e3, 0.2, 1) ** 2)
    island = {"type": "cylinder", "x": 0, "y": 0, "radius": 10e3}
    scenario = steady_basin([-40e3, 40e3], [-40e3, 40e3], bed, {"period": 4800, "height": 0.1}, structures=[island])
    assert_within_half_a_percent(heights(scenario, [(-10e3, 0), (0, 10e3), (10e3, 0)]) / 0.1, [3.488, 2.699, 2.369])


@pytest.mark.parametrize(("kl", "expected"), [(1.3235, 8.007), (4.2187, 2.794)])
def test_a_rectangular_harbour(kl, expected):
    length, half, depth = 0.3111, 0.0604 / 2, 0.2572
    coast = [[0, -1], [0.5, -1], [0.5, 1], [0, 1], [0, half], [length, half], [length, -half], [0, -half]]
    waves = {"period": period_of(kl / length, depth), "height": 1e-4}
    scenario = steady_basin([-1, 0.5], [-1, 1], depth, waves, structures=[{"type": "polygon", "points": coast}])
    assert_within_half_a_percent(heights(scenario, [(length, 0)]) / 2e-4, [expected])


def test_a_segmented_piston():
    sides = {"west": "paddle", "south": "wall", "north": "wall"}
    waves = {"period": 1.5, "stroke": 0.1, "direction": 240}
    scenario = steady_basin([0, 14], [0, 30], 1, waves, sides=sides, wavemaker={"segment_width": 0.5})
    assert_within_half_a_percent(heights(scenario, [(3, 15), (5, 15), (10, 2)]), [0.2353, 0.1639, 0.0569])


def test_a_dipper():
    points = [(0.3, 0), (1, 0), (0, 2.5), (2, 2)]
    scenario = steady_basin([-3, 3], [-3, 3], 1, UNIT_WAVE, dippers=[{"x": 0, "y": 0}])
    hankel = np.abs(special.hankel1(0, 2 * np.pi * np.hypot(*np.transpose(points))) / special.hankel1(0, 2 * np.pi))
    assert_within_half_a_percent(heights(scenario, points) / HEIGHT, hankel)


@pytest.mark.slow
@pytest.mark.parametrize("paddle", [{"type": "piston"}, {"type": "flap", "absorption": 0.8}])
def test_a_straight_paddle_between_walls_gives_the_tanks_records(paddle):
    common = {
        "water": {"depth": 0.6},
        "wavemaker": paddle | {"ramp": 2.4},
        "waves": {"period": 1.2, "height": 0.02},
        "time": {"duration": 25, "step": 0.05},
    }
    sides = {"west": "paddle", "east": 0.3, "south": "wall", "north": "wall"}
    tank = sim.model(common | {"kind": "tank", "tank": {"length": 12, "reflection": 0.3}})
    basin = sim.model(common | {"kind": "basin", "basin": {"x": [0, 12], "y": [-1, 1], "sides": sides}})
    for quantity, z in (("eta", None), ("u", -0.2), ("w", -0.2), ("dynamic_pressure", -0.2)):
        expected = tank.evaluate(quantity, x=[4, 9], z=z).values
        error = np.abs(basin.evaluate(quantity, x=[4, 9], y=0.3, z=z).values - expected).max() / expected.max()
        print(f"{quantity}: {error:.2%}")
        assert error < 0.01
