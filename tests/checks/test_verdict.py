"""The summary of a run's checks, and flumes that are difficult to check."""

import math
import re

import numpy as np
import pytest
from scipy.optimize import brentq

import sim
from sim.checks.allowance import Allowance
from sim.plots.tables import tables_of, verdict
from sim.results.findings import Check, Findings
from tests.textbook import G

SHORT = {
    "kind": "tank",
    "water": {"depth": 0.8},
    "tank": {"length": 13, "reflection": 0.05},
    "wavemaker": {"ramp": 1.79},
    "waves": {"period": 1.79, "height": 0.0288},
}


def textbook_group_speed(period, depth):
    omega = 2 * math.pi / period
    k = brentq(lambda k: G * k * math.tanh(k * depth) - omega**2, 1e-3, 100)
    return omega / k * (1 + 2 * k * depth / math.sinh(2 * k * depth)) / 2


@pytest.fixture(scope="module")
def short():
    return sim.simulate(SHORT)


def test_a_short_flume_is_checked_and_a_note_explains_its_slow_front(short):
    assert {check.status for check in short.checks} == {"pass"}
    front = short.checks[0]
    assert (front.name, front.error < -0.01) == ("front_speed", True)
    assert front.tolerance == pytest.approx(0.001)
    assert abs(front.measured / front.exact - 1) == abs(front.difference) < 1e-4
    assert "wide, and travels for only" in front.note
    assert front.predicted == pytest.approx(textbook_group_speed(1.79, 0.8), rel=1e-6)
    assert (
        f"the front moves at cg = {front.predicted:.4g} m/s within 1.9% (within 0.001% of the same measurement "
        "of the exact solution), and the sampled surface is within 0.001% of"
    ) in verdict(short.findings)


def test_the_table_shows_the_comparison_that_is_made_and_the_ideal_beside_it(short):
    table = tables_of(short, short.findings)[-1]
    row = dict(zip(table.header, table.rows[0], strict=True))
    assert (row["Difference"], row["Tolerance"], row["Departure"][:4]) == ("+0.00%", "0.1%", "-1.8")
    assert row["Ideal"] == f"{textbook_group_speed(1.79, 0.8):.4g} m/s" != row["Expected"]


def test_a_reading_of_the_ideal_value_fails_where_the_exact_solution_reads_otherwise():
    check = Allowance(0.001, 0.1).check("front_speed", 2.0, 1.96, 2.0, "m/s", cause="the tank is short")
    assert (check.status, check.error, check.tolerance) == ("fail", 0, 0.001)


def test_two_components_move_at_their_beat_speed():
    components = [{"period": 6, "height": 0.4}, {"period": 8, "height": 0.3}]
    result = sim.simulate({"kind": "group", "water": {"depth": "deep"}, "waves": {"components": components}})
    speed = G / (2 * math.pi / 6 + 2 * math.pi / 8)  # Δω/Δk = g / (ω₁ + ω₂) in deep water.
    assert f"the group moves at Δω/Δk = {speed:.4g} m/s within" in verdict(result.findings)
    assert f"Δω/Δk = {speed / 0.3048:.4g} ft/s" in verdict(result.findings, "us")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("example", "statement"),
    [
        ("tank-slope", r"the front moves at mean cg = \S+ m/s \(from ∫dx/cg up to x = \S+ m\)"),
        ("tsunami", r"the crest arrives after ∫dx/√gh = "),
        ("swell-300km", r"the front moves at cg = "),
        ("orbits-deep", r"the phase speed is ω/k = "),
    ],
)
def test_each_kind_names_its_speed(example, statement):
    assert re.search(statement, verdict(sim.simulate(example).findings))


def test_a_packet_on_a_current_moves_at_the_sum_of_both_speeds():
    waves = {"type": "packet", "wavelength": 20, "height": 0.2, "length": 100}
    result = sim.simulate({"kind": "group", "water": {"depth": "deep", "current": 1}, "waves": waves})
    stated = re.search(r"the group moves at mean cg \+ U = (\S+) m/s", verdict(result.findings))
    assert float(stated[1]) == pytest.approx(math.sqrt(G * 20 / (2 * math.pi)) / 2 + 1, rel=0.002)


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("envelope_speed", "The field agrees with theory: the group moves at 5.353 m/s within 0.001%"),
        ("paddle", "The field agrees with theory in paddle, but no wave speed could be checked"),
    ],
)
def test_a_check_with_no_formula_is_not_given_one(name, sentence):
    findings = Findings((Check.compare(name, 5.353, 5.353, "m/s", 0.001),))
    assert verdict(findings) == f"{sentence} (1 passed, 0 failed, 0 skipped)."


def test_a_tank_that_empties_is_not_described_in_shares_of_the_paddles_work(tmp_path):
    time = np.arange(0, 20, 0.02)
    eta = 0.01 * np.exp(-(((time - 4) / 1.3) ** 2)) * np.cos(2 * np.pi / 1.2 * time)
    np.savetxt(tmp_path / "group.txt", np.c_[time, eta], header="time eta_m")
    waves = {"type": "record", "file": str(tmp_path / "group.txt"), "x": 1}
    result = sim.simulate({"kind": "tank", "water": {"depth": 0.6}, "tank": {"length": 9}, "waves": waves})
    (balance,) = (check for check in result.checks if check.name == "energy_balance")
    assert "%" not in balance.note
    assert "the energy in the tank falls at" in balance.note


def test_a_long_table_groups_passed_checks_and_keeps_each_failure(short):
    passed = [Check.compare("arrival_time", 1 + n / 1e4, 1, "s", 0.005) for n in range(30)]
    failed = [Check.compare("arrival_time", 2, 1, "s", 0.005)] * 2
    findings = Findings((*passed, *failed, *[Check.skipped("ridge_slope", 1, "", 0.02, "land is in the way")] * 5))
    (table,) = tables_of(short, findings)
    assert [(row[0], row[3], row[5]) for row in table.rows] == [
        ("arrival_time, worst of 30", "+0.29%", "pass"),
        *[("arrival_time", "+100.00%", "fail")] * 2,
        ("ridge_slope, 5 of them", "-", "skipped"),
    ]
    assert "land is in the way" in table.notes[0]
    assert verdict(findings) == "The field does not agree with theory in arrival_time (30 passed, 2 failed, 5 skipped)."


@pytest.mark.parametrize(("phase", "status"), [(0, "pass"), (90, "skipped")])
def test_a_start_with_no_ramp_is_checked_unless_the_paddle_jumps_too_far(phase, status):
    result = sim.simulate(SHORT, {"wavemaker.ramp": 0, "waves.phase": phase, "waves.period": 5, "time.duration": 12})
    assert (result.passed, next(check.status for check in result.checks if check.name == "surface")) == (True, status)


@pytest.mark.slow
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
