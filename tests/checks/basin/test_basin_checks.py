"""A basin's checks pass on correct runs, and each fails on a fault in the stored result or in the engine."""

import h5py
import numpy as np
import pytest

import sim
from sim.checks.reference.basin import level
from sim.engine.basin import coefficients, solver, sources
from sim.models.basin import drive, makers
from sim.plots.verdict import verdict
from sim.results.findings import Check, Findings
from tests.checks.basin.random_basins import random_basin

OPEN = {
    "kind": "basin",
    "basin": {"x": [0, 6], "y": [-2, 2]},
    "water": {"depth": 0.4},
    "waves": {"period": 1, "height": 0.02, "direction": 250, "phase": 40},
    "time": "steady",
}
WALLS = {"west": "paddle", "south": "wall", "north": "wall"}
CYLINDER = OPEN | {"structures": [{"type": "cylinder", "x": 4, "y": 0.8, "radius": 0.4}]}
SNAKE = OPEN | {"basin": OPEN["basin"] | {"sides": WALLS | {"east": 0.4}}, "wavemaker": {"absorption": 0.5}}
DIPPERS = OPEN | {
    "basin": OPEN["basin"] | {"sides": {"south": "wall"}},
    "dippers": [{"x": 0.5, "y": -1}, {"x": 0.5, "y": 1, "phase": 90}],
    "waves": {"period": 1, "height": 0.02},
}
LAYOUTS = {
    "a plane wave": OPEN,
    "MacCamy and Fuchs's solution": CYLINDER,
    "Sommerfeld's solution": OPEN | {"structures": [{"type": "wall", "points": [[2, -2], [2, 0.3]]}]},
    "Snell's law with shoaling": OPEN | {"water": {"depth": [[0.5, 0.3], [5.5, 0.15]]}},
    "a sum of cosine modes": SNAKE,
    "a sum of Hankel functions": DIPPERS,
}
FROM_REST = {
    "kind": "basin",
    "basin": {"x": [0, 6], "y": [-0.5, 0.5], "sides": WALLS},
    "water": {"depth": 0.25},
    "waves": {"period": 1, "height": 0.02},
    "time": {"duration": 14},
    "grid": {"points": 61, "y": {"points": 25}},
}
FOCUS = {
    "kind": "basin",
    "basin": {"x": [0, 5], "y": [-2.4, 2.4], "sides": WALLS},
    "water": {"depth": 0.3},
    "waves": {"type": "focused", "crest": 0.01, "peak_period": 1.4, "gamma": 20, "focus_x": 2.6},
    "grid": {"points": 41, "y": {"points": 25}},
}


def named(checks, status):
    return {check.name for check in checks if check.status == status}


def failures_after(result, corruptions):
    assert result.passed
    values = {path: corrupt(result[path]) for path, corrupt in corruptions.items()}
    result.close()
    with h5py.File(result.path, "r+") as file:
        for path, value in values.items():
            file[path][...] = value
    return named(sim.check(result.path).checks, "fail")


def test_the_closed_forms_give_the_published_heights():
    points = np.array([2j, 2 + 2j, 4 + 1j, -2 + 2j])
    assert abs(level.breakwater(2 * np.pi, 1j, points, 0j, 1 + 0j)) == pytest.approx(
        [0.5419, 0.1725, 0.1133, 0.9366], abs=1e-4
    )
    on_cylinder = level.cylinder(np.pi, 1 + 0j, np.array([-1, 1j, 1]), 0j, 1.0)
    assert abs(on_cylinder) == pytest.approx([1.9075, 1.3547, 0.6107], abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_is_held_to_its_closed_form(result_of, name):
    result = result_of(LAYOUTS[name])
    assert named(result.checks, "pass") >= {"closed_form", "energy_balance", "resolution", "steady_height"}
    assert f"of {name}" in verdict(result.findings)
    higher = dict.fromkeys(["eta", "basin/height", "gauges/eta", "gauges/height"], lambda values: 1.06 * values)
    assert failures_after(result, higher) == {"closed_form", "resolution"}


def test_waves_along_a_wall_are_undisturbed():
    checks = sim.simulate(LAYOUTS["Sommerfeld's solution"], overrides={"waves.direction": 180}).checks
    assert {(check.formula, check.status) for check in checks if check.name == "closed_form"} == {
        ("a plane wave", "pass")
    }


def test_gauges_are_checked_without_a_grid(result_of):
    result = result_of(CYLINDER | {"grid": "none"})
    assert failures_after(result, {"gauges/eta": np.negative}) == {"closed_form"}


def test_a_gauge_that_differs_from_the_grid(result_of):
    assert failures_after(result_of(OPEN), {"gauges/eta": np.negative}) == {"closed_form", "gauges_on_grid"}


def test_one_missing_value(result_of):
    def corrupt(eta):
        eta[3, 1, 1] = np.nan
        return eta

    assert "finite" in failures_after(result_of(OPEN), {"eta": corrupt})


@pytest.mark.slow
@pytest.mark.parametrize("scenario", [OPEN, FROM_REST])
def test_waves_that_lose_energy_as_they_travel(result_of, scenario):
    result = result_of(scenario)
    decay = np.exp(-0.03 * result.x)
    assert failures_after(result, {"eta": lambda eta: eta * decay}) >= {"energy_balance", "steady_height"}


@pytest.mark.parametrize("filler", [0.0, np.nan])
def test_an_empty_surface_fails(result_of, filler):
    failed = failures_after(result_of(FROM_REST), {"eta": lambda eta: np.full_like(eta, filler)})
    assert failed >= {"energy_balance", "dispersion", "front_arrival", "steady_height", "gauges_on_grid"}


def test_a_run_from_rest_passes_every_check(result_of):
    result = result_of(FROM_REST)
    assert {check.status for check in result.checks} == {"pass"}
    # A period of 1 s in 0.25 m of water has this kh.
    kh = 1.2047
    speed = 2 * np.pi * 0.25 / kh * (1 + 2 * kh / np.sinh(2 * kh)) / 2
    front = next(check for check in result.checks if check.name == "front_arrival")
    assert front.predicted == pytest.approx(6 / speed + 1.5, rel=1e-3)


def test_waves_that_come_a_period_late(result_of):
    result = result_of(FROM_REST)
    steps = round(1 / (result.time[1] - result.time[0]))
    late = dict.fromkeys(["eta", "gauges/eta"], lambda eta: np.concatenate([0 * eta[:steps], eta[:-steps]]))
    assert failures_after(result, late) == {"front_arrival"}


def test_a_focus_that_comes_late_or_is_displaced(result_of):
    assert named(result_of(FOCUS).checks, "pass") >= {"focus_time", "focus_place", "dispersion", "energy_balance"}
    assert "focus_time" in failures_after(result_of(FOCUS), {"gauges/eta": lambda eta: np.roll(eta, 3, axis=0)})
    assert "focus_place" in failures_after(result_of(FOCUS), {"eta": lambda eta: np.roll(eta, 2, axis=2)})


def test_a_mesh_that_is_too_coarse(monkeypatch):
    monkeypatch.setattr(solver, "FINE_SIDE", 2.0)
    assert "resolution" in named(sim.simulate(OPEN | {"waves": {"period": 0.7, "height": 0.01}}).checks, "fail")


@pytest.mark.parametrize(("factor", "name"), [(1.01, "dispersion"), (1 + 0.01j, "energy_balance")])
def test_a_wrong_wavenumber_converges_but_does_not_agree_with_theory(monkeypatch, factor, name):
    right = coefficients.coefficients_at

    def wrong(*arguments):
        found = right(*arguments)
        return found._replace(k=factor * found.k)

    monkeypatch.setattr(coefficients, "coefficients_at", wrong)
    checks = sim.simulate(CYLINDER).checks
    assert named(checks, "fail") == {name, "closed_form"}
    assert "resolution" in named(checks, "pass")


def test_a_paddle_that_is_too_strong(monkeypatch):
    right = sources.SegmentedPaddle.flux_per_displacement
    monkeypatch.setattr(sources.SegmentedPaddle, "flux_per_displacement", lambda *each: 1.02 * right(*each))
    assert named(sim.simulate(SNAKE).checks, "fail") == {"closed_form"}


def test_waves_that_wrap_round_the_window(monkeypatch):
    monkeypatch.setattr(solver, "WINDOW_DECAY", 2.0)
    assert "stillness" in named(sim.simulate(FROM_REST | {"grid": "none"}).checks, "fail")


def test_a_ramp_that_is_too_long(monkeypatch):
    monkeypatch.setattr(drive, "DEFAULT_RAMP_PERIODS", 3.5)
    assert named(sim.simulate(FROM_REST | {"grid": "none"}).checks, "fail") == {"front_arrival"}


@pytest.mark.slow
def test_a_focus_that_is_aimed_badly(monkeypatch):
    # Otherwise the model corrects the phase at the focus.
    monkeypatch.setattr("sim.models.basin.model.MAX_FOCUS_PHASE", np.inf)
    right = makers.DirectionalMaker._mean_wavenumber
    monkeypatch.setattr(makers.DirectionalMaker, "_mean_wavenumber", lambda *each: 1.07 * right(*each))
    assert named(sim.simulate(FOCUS).checks, "fail") == {"focus_time", "focus_place"}


@pytest.mark.parametrize(
    ("misfits", "sentence"),
    [
        (
            {"resolution": 0.002, "gauges_on_grid": 0.0},
            "The field passes resolution, gauges_on_grid, but its waves could not be compared with theory; "
            "at a higher resolution the heights change by at most 0.2% (2 passed, 0 failed, 0 skipped).",
        ),
        (
            {"energy_balance": 0.003, "resolution": 0.002},
            "The field agrees with theory: the energy balances within 0.3%; "
            "at a higher resolution the heights change by at most 0.2% (2 passed, 0 failed, 0 skipped).",
        ),
        (
            {"energy_balance": 0.003, "resolution": 0.2},
            "The field is not consistent with itself in resolution (1 passed, 1 failed, 0 skipped).",
        ),
        (
            {"energy_balance": 0.3, "resolution": 0.002},
            "The field does not agree with theory in energy_balance (1 passed, 1 failed, 0 skipped).",
        ),
    ],
)
def test_the_verdict_does_not_call_convergence_agreement_with_theory(misfits, sentence):
    assert verdict(Findings(tuple(Check.misfit(name, value, 0.01) for name, value in misfits.items()))) == sentence


@pytest.mark.slow
@pytest.mark.parametrize("seed", [5, 6, 9, 25, 33])
def test_a_random_basin_passes(seed):
    checks = sim.simulate(random_basin(seed)).checks
    assert named(checks, "fail") == set()
    assert len(named(checks, "pass")) >= 3
