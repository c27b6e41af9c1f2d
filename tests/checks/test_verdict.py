"""The summary of a run's checks, and flumes that are difficult to check."""

import pytest

import sim
from sim.plots.tables import tables_of, verdict
from sim.results.findings import Check, Findings

SHORT = {
    "kind": "tank",
    "water": {"depth": 0.8},
    "tank": {"length": 13, "reflection": 0.05},
    "wavemaker": {"ramp": 1.79},
    "waves": {"period": 1.79, "height": 0.0288},
}


@pytest.fixture(scope="module")
def short():
    return sim.simulate(SHORT)


def test_a_short_flume_is_checked_and_a_note_explains_its_slow_front(short):
    assert {check.status for check in short.checks} == {"pass"}
    front = short.checks[0]
    assert (front.name, front.error < -0.01) == ("front_speed", True)
    assert front.tolerance == pytest.approx(-front.error + 0.001, abs=1e-4)
    assert "wide, and travels for only" in front.note
    assert "the front moves at cg within 1.9%, and the sampled surface is within 0.001% of" in verdict(short.findings)


def test_a_long_table_groups_passed_checks_and_keeps_each_failure(short):
    passed = [Check.compare("arrival_time", 1 + n / 1e4, 1, "s", 0.005) for n in range(30)]
    failed = [Check.compare("arrival_time", 2, 1, "s", 0.005)] * 2
    findings = Findings((*passed, *failed, *[Check.skipped("ridge_slope", 1, "", 0.02, "land is in the way")] * 5))
    (table,) = tables_of(short, findings)
    assert [(row[0], row[3], row[5]) for row in table.rows] == [
        ("arrival_time, worst of 30", "+0.290%", "pass"),
        *[("arrival_time", "+100.000%", "fail")] * 2,
        ("ridge_slope, 5 of them", "-", "skipped"),
    ]
    assert "land is in the way" in table.notes[0]
    assert verdict(findings) == "The field does not agree with theory in arrival_time (30 passed, 2 failed, 5 skipped)."


@pytest.mark.parametrize(("phase", "status"), [(0, "pass"), (90, "skipped")])
def test_a_start_with_no_ramp_is_checked_unless_the_paddle_jumps_too_far(phase, status):
    result = sim.simulate(SHORT, {"wavemaker.ramp": 0, "waves.phase": phase, "waves.period": 5, "time.duration": 12})
    assert (result.passed, next(check.status for check in result.checks if check.name == "surface")) == (True, status)


def test_a_flux_that_is_measured_before_the_start_up_has_passed_does_not_fail():
    components = {"components": [{"period": period, "height": 0.02} for period in (1.3, 1.43)]}
    beach = {"water": {"depth": [[14, 0.5], [18.8, 0.02]]}, "tank": {"length": 20}, "wavemaker": {"ramp": 3.9}}
    result = sim.simulate(SHORT | beach | {"waves": components, "particles": {"positions": []}})
    (flux,) = (check for check in result.checks if check.name == "energy_flux")
    assert (result.passed, flux.status, flux.error < -0.005) == (True, "pass", True)


def test_the_volume_holds_on_a_grid_that_barely_resolves_a_shelf():
    shelf = {"water.depth": [[20, 0.8], [40, 0.2]], "tank": {"length": 60}, "waves.period": 12, "grid.points": 17}
    result = sim.simulate(SHORT, shelf | {"wavemaker.ramp": 24, "time.duration": 200})
    assert (result.passed, next(check.status for check in result.checks if check.name == "volume")) == (True, "pass")
