"""Rays obey Snell's law, and end where the water does."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import sim
from sim.engine.basin.rays import trace_rays
from sim.plots.basin.rays import main_rays
from tests import textbook

BEACH = {
    "kind": "basin",
    "basin": {"x": [0, 1100], "y": [0, 800]},
    "water": {"depth": [[0, 20], [50, 20], [1100, -1]]},
    "waves": {"period": 8, "height": 0.5, "direction": 240},
    "time": "steady",
}
LEVEL = BEACH | {"basin": {"x": [0, 10], "y": [0, 6]}, "water": {"depth": 1}, "waves": {"period": 1, "height": 0.01}}


def ray_from(model, start, heading):
    return trace_rays(model.basin, model.sea.omega, np.array([start], complex), np.array([heading], complex))[0]


def angles_at(ray, x):
    return np.interp(x, (ray[1:] + ray[:-1]).real / 2, np.angle(np.diff(ray), deg=True))


def test_a_ray_obeys_snells_law_and_ends_at_the_shore():
    model = sim.model(BEACH)
    ray = ray_from(model, 100j, np.exp(1j * np.pi / 6))
    depths = np.array([10, 5, 3])
    sines = [0.5 * textbook.wavenumber(8, 20) / textbook.wavenumber(8, depth) for depth in depths]
    assert angles_at(ray, 1050 - 50 * depths) == pytest.approx(np.degrees(np.arcsin(sines)), abs=0.01)
    assert 0 < (1050 - ray[-1].real) / 50 < 0.5


def test_oblique_rays_that_enter_by_the_next_side_have_already_turned():
    rays = main_rays(sim.model(BEACH), 20)
    from_the_south = [ray for ray in rays if ray[0].real > 100 and ray[0].real < 750]
    assert len(from_the_south) >= 3
    for ray in from_the_south:
        assert ray[0].imag < 2
        assert angles_at(ray, 800) == pytest.approx(17.39, abs=0.02)


def test_a_shoal_focuses_as_the_paraxial_equation_says():
    def slopes(x, state):
        """(k y′)′ = y ∂²k/∂y², on the centre line of the shoal."""
        depth = 0.15 + 0.3 * ((x - 5) / 3) ** 2
        by_depth = (textbook.wavenumber(1.1, depth + 1e-4) - textbook.wavenumber(1.1, depth - 1e-4)) / 2e-4
        return state[1] / textbook.wavenumber(1.1, depth), state[0] * by_depth * 0.6 / 4**2

    offset, momentum = solve_ivp(slopes, (2, 8), (1, 0), rtol=1e-6).y[:, -1]
    expected = 8 - offset * textbook.wavenumber(1.1, 0.45) / momentum
    assert expected == pytest.approx(8.05, abs=0.01)
    ray = ray_from(sim.model("basin-shoal"), -0.02j, 1)
    assert np.interp(0, ray.imag, ray.real) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(
    ("structure", "end"),
    [
        ({"type": "wall", "points": [[4, 1], [4, 5]]}, 4),
        ({"type": "cylinder", "x": 6, "y": 3, "radius": 1}, 5),
        ({"type": "polygon", "points": [[7, 2], [9, 2], [9, 4], [7, 4]]}, 7),
    ],
)
def test_a_structure_stops_the_rays_that_meet_it(structure, end):
    model = sim.model(LEVEL | {"structures": [structure]})
    assert ray_from(model, 3j, 1)[-1] == pytest.approx(end + 3j, abs=1e-3)
    assert ray_from(model, 0.5j, 1)[-1] == pytest.approx(10 + 0.5j, abs=0.03)


def test_a_wall_that_reaches_an_open_side_stops_rays_beyond_it():
    wall = {"type": "wall", "points": [[4, 0], [4, 5]]}
    heading = np.exp(1j * np.pi / 6)
    assert ray_from(sim.model(LEVEL), -3j, heading).size
    assert not ray_from(sim.model(LEVEL | {"structures": [wall]}), -3j, heading).size


def test_rays_leave_a_dipper_radially():
    rays = main_rays(sim.model(LEVEL | {"dippers": [{"x": 3, "y": 2}]}), 12)
    assert all(ray[0] == 3 + 2j for ray in rays)
    angles = np.sort([np.angle(ray[-1] - ray[0]) for ray in rays])
    assert np.diff(angles) == pytest.approx(2 * np.pi / len(rays))
