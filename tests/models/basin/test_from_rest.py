"""A run from rest. Between side walls, a straight paddle must give the records of a tank."""

import numpy as np
import pytest

import sim

REGULAR = {"period": 1.2, "height": 0.02}
SIDES = {"west": "paddle", "south": "wall", "north": "wall"}


def channel(length, **keys):
    return sim.model({"kind": "basin", "basin": {"x": [0, length], "y": [0, length / 10], "sides": SIDES}} | keys)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("length", "duration", "keys"),
    [
        (5, 10, {"wavemaker": {"ramp": 2.4, "stop": 4}}),
        (5, 10, {"wavemaker": {"ramp": 1.2, "type": "flap"}}),
        (5, 10, {"waves": {"components": [REGULAR, {"period": 0.8, "stroke": 0.005, "phase": 40}]}}),
        (
            0.1,
            1,
            {
                "water": {"depth": 0.01, "surface_tension": "water"},
                "waves": {"frequency": 15, "height": 1e-4},
                "wavemaker": {"ramp": 0.2},
            },
        ),
    ],
    ids=["stop", "short ramp", "two components", "ripples"],
)
def test_the_records_are_those_of_a_tank(length, duration, keys):
    keys = {"water": {"depth": 0.6}, "waves": REGULAR, "wavemaker": {"ramp": 3}, "time": {"duration": duration}} | keys
    places = {"x": [0.6 * length, 0.9 * length], "time": np.linspace(0, duration, 200)}
    expected = sim.model({"kind": "tank", "tank": {"length": 6 * length}} | keys).evaluate("eta", **places).values
    found = channel(length, **keys).evaluate("eta", y=0, **places).values.reshape(expected.shape)
    assert found == pytest.approx(expected, abs=0.01 * expected.max())


def test_the_water_is_still_long_before_the_start():
    basin = channel(2, water={"depth": 0.6}, waves=REGULAR, time={"duration": 6})
    eta = basin.evaluate("eta", x=1, y=0, time=[-1e6, -100, *np.linspace(-30, 0, 100)]).values
    assert np.abs(eta).max() < 0.002 * REGULAR["height"] / 2


@pytest.mark.slow
def test_the_height_of_a_focused_group_does_not_depend_on_the_stored_times():
    waves = {"type": "focused", "crest": 0.01, "peak_period": 2, "focus_x": 1.5, "focus_y": 0.1}
    basin = channel(2, water={"depth": 0.6}, waves=waves, time={"step": 1})
    eta = basin.evaluate("eta", x=1.5, y=0.1, time=np.linspace(0, basin.layout.clock.end, 2000)).values
    assert eta.max() == pytest.approx(0.01, rel=0.02)
    assert basin.evaluate("height", x=1.5, y=0.1).item() == pytest.approx(np.ptp(eta), rel=0.005)
