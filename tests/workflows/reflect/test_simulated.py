"""On a result, the coefficient is within 0.005 of the tank's, or a warning says how long the run must be."""

import re

import pytest

import sim


def flume(depth, length, ramp, waves, places, reflection):
    tank = {"length": length, "reflection": reflection}
    gauges = [{"x": x} for x in places]
    keys = {"wavemaker": {"ramp": ramp}, "waves": waves, "gauges": gauges, "grid": "none"}
    return {"kind": "tank", "water": {"depth": depth}, "tank": tank, **keys}


def large(reflection):
    return flume(4, 104, 12, {"period": 4, "height": 0.4}, (28, 30.08, 33.12, 40), reflection)


def small(waves, reflection):
    return flume(0.5, 20, 3.9, waves, (7, 7.22, 7.54, 10), reflection)


TWO_COMPONENTS = {"components": [{"period": 1.3, "height": 0.02}, {"period": 1.43, "height": 0.02}]}
SEA = {"significant_height": 0.04, "peak_period": 1.3, "seed": 1, "repeat": 130}


@pytest.mark.parametrize("scenario", [large(0.15), small(TWO_COMPONENTS, 0.1)])
def test_a_default_run_gives_the_tanks_reflection(scenario):
    found = sim.reflect(sim.simulate(scenario))
    assert (found.coefficient, found.warnings) == (pytest.approx(scenario["tank"]["reflection"], abs=0.005), ())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scenario", "changes"),
    [
        (large(0.25), {}),
        (small(TWO_COMPONENTS, 0.3), {"time.duration": 30}),
        (small(SEA, 0.1), {"wavemaker.stop": 150}),
    ],
)
def test_a_run_that_is_too_short_is_advised_a_sufficient_duration(scenario, changes):
    (warning,) = sim.reflect(sim.simulate(scenario, changes)).warnings
    advised = dict(re.findall(r"(\w+\.\w+) to (\d+ s)", warning.partition("The run is too short: set")[2]))
    found = sim.reflect(sim.simulate(scenario, changes | advised))
    assert (found.coefficient, found.warnings) == (pytest.approx(scenario["tank"]["reflection"], abs=0.005), ())


def test_a_chosen_window_that_is_early_or_shorter_than_a_beat_gets_a_warning():
    result = sim.simulate(small(TWO_COMPONENTS, 0.1))
    assert "not steady" in sim.reflect(result, start=10, end=40).warnings[0]
    assert "shorter than the repeat period, 14.3 s" in sim.reflect(result, start=78).warnings[0]


def test_a_run_in_feet_is_reported_in_feet(simulate, wavefield):
    result = simulate(flume(2, 60, 3, {"period": 1.2, "height": "2 in"}, (30, 30.7, 31.7), 0) | {"units": "us"})
    out = wavefield("reflect", result.path)[1]
    assert float(re.search(r"H \(rms\) = (\S+) in\b", out)[1]) == pytest.approx(2, rel=0.01)
    assert ("at 30.7 ft" in out, re.search(r"\d m\b", out)) == (True, None)
