"""Where waves from the open sea have their given height and direction."""

import numpy as np
import pytest

import sim
from sim.diagnostics import warnings_of
from tests.basins import steady_basin
from tests.textbook import group_speed, wavenumber

PERIOD = 8
HEIGHT = 0.1


def model_of(depth, direction, **sections):
    waves = {"period": PERIOD, "height": HEIGHT, "direction": direction}
    return sim.model(steady_basin([0, 400], [-100, 100], depth, waves, **sections))


def is_warned_of(model):
    return any("depend on where the basin is cut" in warning for warning in warnings_of(model))


@pytest.mark.slow
@pytest.mark.parametrize("direction", [230, 205])
def test_oblique_waves_refract_from_the_offshore_side(direction):
    model = model_of([[0, 8], [400, -1]], direction)
    sine = np.sin(np.radians(270 - direction))
    local_sine = sine * wavenumber(PERIOD, 8) / wavenumber(PERIOD, 3.5)
    shoaling = np.sqrt(group_speed(PERIOD, 8) / group_speed(PERIOD, 3.5))
    expected = HEIGHT * shoaling * ((1 - sine**2) / (1 - local_sine**2)) ** 0.25
    assert model.evaluate("height", x=200, y=[-80, 0, 80]).values == pytest.approx([expected] * 3, rel=0.02)
    assert not is_warned_of(model)


def test_grazing_waves_change_smoothly_with_their_direction():
    heights = [model_of([[0, 8], [400, -1]], each).evaluate("height", x=200, y=[-80, 80]) for each in (190.1, 189.9)]
    assert np.ravel(heights) == pytest.approx([float(heights[0][0])] * 4, rel=0.02)


def test_waves_along_the_contours_are_warned_of():
    assert is_warned_of(model_of([[0, 8], [400, -1]], 180))
    assert any("within 1° of the depth contours" in each for each in warnings_of(model_of([[0, 8], [400, -1]], 181)))


def test_waves_that_deeper_water_would_turn_back_enter_whole_and_are_warned_of():
    model = model_of([[0, 8], [400, 11]], 191)
    assert model.evaluate("height", x=[100, 200, 300], y=-100).values == pytest.approx([HEIGHT] * 3, rel=0.05)
    assert is_warned_of(model)


def test_the_incident_wavelength_is_that_where_the_waves_enter():
    model = model_of([[0, 4], [120, 8], [240, 8], [400, 2]], 230)
    assert model.sea.wavenumber == pytest.approx(wavenumber(PERIOD, 4))


@pytest.mark.parametrize(("direction", "is_from_behind"), [(240, True), (270, False), (300, False)])
def test_waves_from_behind_a_side_wall_are_warned_of(direction, is_from_behind):
    assert is_warned_of(model_of(8, direction, sides={"south": "wall"})) == is_from_behind
