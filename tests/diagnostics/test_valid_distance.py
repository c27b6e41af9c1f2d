import re

import numpy as np
import pytest

import sim
from sim import diagnostics
from tests.textbook import G

PERIOD = 1.0
K = (2 * np.pi / PERIOD) ** 2 / G
TANK = {
    "kind": "tank",
    "water": {"depth": 2},
    "tank": {"length": 30},
    "waves": {"period": PERIOD, "height": 0.04},
    "grid": "none",
    "particles": {"positions": []},
    "gauges": [{"name": "near", "x": 3}, {"name": "far", "x": 25}],
}


def warning_of(scenario, overrides=None):
    return " ".join(each for each in diagnostics.warnings_of(sim.model(scenario, overrides)) if "real water" in each)


def test_a_regular_wave_is_valid_until_stokes_phase_lead_is_a_fifth_of_a_radian():
    amplitude = 0.01
    group = {"kind": "group", "water": {"depth": "deep"}, "waves": {"period": PERIOD, "amplitude": amplitude}}
    # In deep water δk = k³a², and the bound harmonic is ka/2 of the wave.
    lead = 2 * np.arcsin(np.sqrt(0.2**2 - (K * amplitude / 2) ** 2) / 2)
    assert sim.simulate(group).facts["valid_distance"] == pytest.approx(lead / (K**3 * amplitude**2), rel=0.04)


def test_the_warning_names_the_far_gauge_and_its_advice_works():
    warning = warning_of(TANK)
    assert ("at far." in warning, "at near" in warning, "Hm0 and the peak period still hold" in warning) == (
        True,
        False,
        True,
    )
    reach = float(re.search(r"With order: 3, .* up to x = ([\d.]+) m", warning)[1])
    third = sim.simulate(TANK, {"order": 3, "time.duration": 20})
    assert third.facts["valid_distance"] == reach > 25
    assert not any("real water" in each for each in third.warnings)
    assert warning_of(TANK, {"waves.height": 0.01}) == ""


def test_the_distance_scales_with_the_tank():
    large = {"water.depth": 20, "tank.length": 300, "waves.period": PERIOD * 10**0.5, "waves.height": 0.4}
    small, large = (sim.simulate(TANK, each | {"time.duration": 5}).facts["valid_distance"] for each in ({}, large))
    assert large == pytest.approx(10 * small)


def test_reflections_count_with_the_distance_that_they_have_travelled():
    short = {"tank.length": 5, "gauges": [{"name": "near", "x": 2}], "time.duration": 80}
    assert warning_of(TANK, short) == ""
    assert "until the reflections arrive" in warning_of(TANK, short | {"tank.reflection": 1})
    assert warning_of(TANK, short | {"tank.reflection": 1, "time.duration": 6}) == ""


def test_a_gauge_before_a_records_own_counts_from_the_record(tmp_path):
    time = np.arange(0, 40, 0.04)
    surface = 0.02 * np.sin(np.pi * time / 40) ** 0.5 * np.sin(2 * np.pi * time / PERIOD)
    np.savetxt(tmp_path / "record.csv", np.c_[time, surface], delimiter=",", header="time,eta [m]", comments="")
    warning = warning_of(TANK | {"waves": {"file": str(tmp_path / "record.csv"), "x": 24}})
    assert ("at near" in warning, "traced back" in warning, "at far" in warning) == (True, True, False)


def test_the_valid_range_lies_evenly_about_the_origin_in_open_water():
    group = {"kind": "group", "water": {"depth": "deep"}, "waves": {"period": PERIOD, "height": 0.05}}
    facts = sim.simulate(group, {"grid": {"start": -12, "stop": 12}}).facts
    assert facts["valid_from"] == pytest.approx(-facts["valid_distance"], rel=0.03)


@pytest.mark.slow
def test_hm0_is_not_said_to_hold_beyond_where_steep_groups_break():
    steep = {"water.depth": 0.6, "tank.length": 10, "wavemaker.stop": 6, "waves.height": 0.14, "order": 3}
    text = " ".join(diagnostics.warnings_of(sim.model(TANK | {"gauges": None}, steep)))
    breaks = float(re.search(r"breaking limit of [\d.]+ by x = ([\d.]+) m", text)[1])
    assert float(re.search(r"still hold up to x = ([\d.]+) m", text)[1]) <= breaks
    assert "shallow" not in text


def test_no_record_is_valid_beyond_the_breaker_line():
    beach = {"water.depth": [[5, 2], [30, 0]], "waves.height": 0.005, "time.duration": 5}
    result = sim.simulate(TANK, beach)
    assert 25 < result.facts["valid_distance"] <= result.findings.breaking[0].start
