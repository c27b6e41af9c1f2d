"""Steady waves in awkward layouts, against closed forms, the tank, and the same layout seen another way."""

import numpy as np
import pytest
from scipy.special import hankel1

import sim
from tests.textbook import wavenumber

PERIOD = 1.3
HEIGHT = 0.02
POINTS = np.random.default_rng(0).uniform(-2, 2, (200, 2)) @ np.array([1, 1j])
CHANNEL = {"south": "wall", "north": "wall"}


def model(direction=None, depth=0.4, sides=None, x=(-2, 2), y=(-2, 2), **keys):
    waves = {"period": PERIOD, "height": HEIGHT} | ({} if direction is None else {"direction": direction})
    basin = {"x": x, "y": y, "sides": sides or {}}
    return sim.model(
        {"kind": "basin", "basin": basin, "water": {"depth": depth}, "waves": waves, "time": "steady"} | keys
    )


def ratio(basin, points=POINTS):
    return basin.height_at(points) / HEIGHT


def reflection(heights):
    return np.ptp(heights) / (heights.max() + heights.min())


def reflection_of(profile):
    basin = model(depth=profile, sides=CHANNEL, x=(0, 11), y=(0, 0.5))
    return reflection(ratio(basin, np.linspace(0, 3.9, 200) + 0.2j))


@pytest.mark.parametrize("angle", [10, 44, 45, 46, 70])
def test_a_side_wall_reflects_from_upstream_of_the_basin_too(angle):
    across = wavenumber(PERIOD, 0.4) * np.sin(np.radians(angle))
    expected = 2 * np.abs(np.cos(across * (2 - POINTS.imag)))
    assert ratio(model(270 - angle, sides={"north": "wall"})) == pytest.approx(expected, abs=0.005)


def test_waves_enter_on_both_sides_of_a_headland_in_the_corner():
    headland = [{"type": "cylinder", "x": -2, "y": -2, "radius": 0.3}]
    one, other = (ratio(model(direction, structures=headland)) for direction in (225.01, 224.99))
    assert one == pytest.approx(other, abs=0.01, nan_ok=True)


@pytest.mark.slow
@pytest.mark.parametrize("angle", [0, 0.35, 45, 70])
@pytest.mark.parametrize("profile", [[[-1, 0.5], [2, -0.05]], [[0, 0.5], [0, 0.15]]], ids=["beach", "step"])
def test_over_straight_contours_the_height_does_not_vary_along_them(profile, angle):
    heights = model(270 - angle, profile).evaluate("height", x=np.linspace(-1.9, 1.5, 20), y=np.linspace(-2, 2, 7))
    assert np.ptp(heights.values, axis=0).max() < 0.005 * HEIGHT


def test_waves_that_follow_the_contours_enter_with_their_height():
    basin = model(180, [[-2, 0.5], [2, 0.3]])
    assert ratio(basin, np.linspace(-1.5, 1.5, 7) - 2j) == pytest.approx(1, abs=0.1)


@pytest.mark.slow
def test_a_step_reflects_as_in_a_tank_however_abrupt_it_is():
    tank = sim.model(
        {
            "kind": "tank",
            "tank": {"length": 9},
            "water": {"depth": [[4, 0.5], [4, 0.15]]},
            "wavemaker": {"absorption": 1},
            "waves": {"period": PERIOD, "height": HEIGHT},
            "time": {"duration": 40},
        }
    )
    eta = tank.evaluate("eta", x=np.linspace(1.5, 3.9, 100), time=np.linspace(38, 38 + PERIOD, 60)).values
    for width in (0, 1e-4, 0.01):
        assert reflection_of([[4, 0.5], [4 + width, 0.15]]) == pytest.approx(reflection(np.ptp(eta, axis=0)), abs=0.005)


def test_a_beach_of_one_in_ten_absorbs():
    assert reflection_of([[4, 0.5], [10, -0.1]]) < 0.04


def test_a_bar_that_is_narrower_than_the_samples_of_the_bed_still_blocks_the_waves():
    basin = model(depth=[[0.002, 0.4], [0.004, -0.1], [0.006, 0.4]], sides=CHANNEL)
    assert ratio(basin, np.array([1 + 0j])) == pytest.approx(0, abs=1e-9)


def test_a_closed_lagoon_is_still():
    ring = [{"type": "wall", "points": [[-1, -1], [1, -1], [0, 1], [-1, -1]]}]
    assert ratio(model(structures=ring), np.array([0j, -0.5j])) == pytest.approx(0, abs=1e-9)


def test_a_dipper_makes_a_hankel_wave_even_close_by():
    points = np.geomspace(0.02, 1.9, 30) * np.exp(0.4j)
    waves = model(dippers=[{"x": 0, "y": 0, "phase": 30}]).steady()
    expected = np.exp(1j * np.pi / 6) * hankel1(0, wavenumber(PERIOD, 0.4) * np.abs(points)) / hankel1(0, 2 * np.pi)
    assert waves.amplitudes(points)[:, 0] == pytest.approx(HEIGHT / 2 * expected, rel=0.005)


def test_the_flow_through_a_tiny_gap_is_converged():
    basin = model(sides=CHANNEL, structures=[{"type": "wall", "points": [[0, -2], [0, 1.999]]}])
    lee = np.array([1 + 0j, 1.5 + 1j])
    assert ratio(basin, lee) == pytest.approx(
        2 * np.abs(basin.solve_steady(8).amplitudes(lee)[:, 0]) / HEIGHT, rel=0.005
    )


@pytest.mark.parametrize(("turns", "side"), [(1, "south"), (2, "east"), (3, "north")])
def test_a_layout_is_the_same_when_turned_and_moved_to_map_coordinates(turns, side):
    def heights(turn, origin, paddle):
        wall = origin + turn * np.array([0.2 - 3j, 0.1j, 1 + 0.6j])
        top = origin + turn * (-1 + 1j)
        basin = model(
            (250 - np.angle(turn, deg=True)) % 360,
            sides={paddle: "paddle"},
            x=(origin.real - 2, origin.real + 2),
            y=(origin.imag - 2, origin.imag + 2),
            structures=[
                {"type": "wall", "points": [[each.real, each.imag] for each in wall.tolist()], "reflection": 0.6},
                {"type": "shoal", "x": top.real, "y": top.imag, "radius": 0.8, "depth": 0.2},
            ],
        )
        return ratio(basin, origin + turn * POINTS)

    assert heights(1j**turns, 5e5 + 4.1e6j, side) == pytest.approx(heights(1, 0j, "west"), abs=0.005)


def test_amplitude_dispersion_leaves_a_plane_wave_plane():
    basin = model(order=3, waves={"period": 0.8, "height": 0.05, "direction": 250})
    assert basin.height_at(POINTS) == pytest.approx(0.05, rel=0.01)
