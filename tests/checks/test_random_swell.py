"""No check of swell fails on a correct field, no run goes unchecked, and few checks are skipped."""

import numpy as np
import pytest

import sim
from tests.checks import random_swell

COMPONENT = {"period": 12, "height": 2}
SEA = {"significant_height": 4, "peak_period": 12, "seed": 3}
TABLE = {"type": "spectrum", "shape": "table", "frequencies": [0.06, 0.07, 0.09], "densities": [9, 9, 2], "seed": 1}


def statuses(scenario):
    checks = sim.simulate(scenario).checks
    assert [check for check in checks if check.status == "fail"] == []
    assert any(check.status == "pass" for check in checks)
    return [check.status for check in checks]


def short_line(rng):
    """A random line of under 400 km, since a whole ocean takes ten seconds to simulate."""
    while True:
        scenario = random_swell.line(rng)
        if max(site["distance"] for site in scenario["sites"]) < 400e3 and "gauges" not in scenario:
            return scenario


@pytest.mark.slow
@pytest.mark.parametrize("draw", [short_line, random_swell.globe])
def test_random_storms(draw):
    found = [status for seed in range(3) for status in statuses(draw(np.random.default_rng(seed)))]
    assert found.count("skipped") < 0.1 * len(found)


def on_line(*storms, **keys):
    storms = [{"duration": "2 h"} | storm for storm in storms]
    return {"kind": "swell", "storms": storms, "sites": [{"distance": "60 km"}], "grid": {"points": 40}} | keys


def on_globe(*storms, site=(0, 8), **keys):
    storms = [{"latitude": 0, "longitude": 0, "radius": "100 km", "duration": "6 h"} | storm for storm in storms]
    sites = [{"latitude": site[0], "longitude": site[1]}]
    return {"kind": "swell", "storms": storms, "sites": sites, "ocean": {"land": False}, "grid": "none"} | keys


WIND = {"wind": {"speed": 25}}
PROBES = {"gauges": [{"x": "5 km", "z": -4}], "particles": {"positions": [["5 km", -2]]}}
ALL_CHECKED = {
    "one wind twice": on_line(WIND, WIND | {"start": "1 h"}),
    "one period twice": on_line({"waves": COMPONENT}, {"waves": COMPONENT | {"height": 5}, "start": "1 h"}),
    "a regular wave under a sea": on_line({"waves": COMPONENT | {"height": 0.2}}, {"waves": SEA}),
    "a table": on_line({"waves": TABLE}, output={"precision": "single"}),
    "an opposing current": on_line({"waves": COMPONENT}, water={"depth": 30, "current": -1}, **PROBES),
}
EDGE_CASES = {
    "regular waves that interfere": on_globe(
        {"waves": COMPONENT}, {"waves": COMPONENT | {"height": 1.5}, "latitude": 1}
    ),
    "a late start": on_line({"waves": COMPONENT}, {"waves": SEA}, time={"start": "1 h"}),
    "an early end": on_line({"waves": SEA}, time={"duration": "1 h"}),
    "a coarse record": on_line({"waves": COMPONENT}, {"waves": SEA}, time={"record_step": 12}),
    "a site in the storm": on_globe({"waves": SEA}, {"waves": COMPONENT}, site=(0, 0)),
    "a run that ends early": on_globe({"waves": SEA}, time={"duration": "14 h"}),
    "a coarse buoy": on_globe({"waves": SEA}, {"waves": COMPONENT}, time={"record_step": 5, "step": "6 h"}),
}


@pytest.mark.parametrize("name", ALL_CHECKED)
def test_swells_that_are_hard_to_separate_are_still_checked(name):
    assert set(statuses(ALL_CHECKED[name])) == {"pass"}


@pytest.mark.slow
@pytest.mark.parametrize("name", EDGE_CASES)
def test_an_edge_case_does_not_fail(name):
    statuses(EDGE_CASES[name])
