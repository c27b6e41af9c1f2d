"""Surface tension in groups and tanks."""

import json

import h5py
import numpy as np
import pytest

import sim
from sim.diagnostics import warnings_of
from sim.engine.fields import field
from sim.engine.tank import near_field

G, TENSION, DEPTH = 9.81, 0.073 / 1025, 0.01
WATER = {"depth": DEPTH, "surface_tension": "water"}
TANK = {
    "kind": "tank",
    "water": WATER,
    "tank": {"length": 0.08},
    "waves": {"frequency": 25, "height": 1e-4},
    "gauges": [{"x": 0.004, "z": -0.001}, {"x": 0.05, "z": -0.001}],
}
GROUP = {"kind": "group", "water": WATER, "waves": {"frequency": 15, "height": 1e-4}}


def failures(result):
    return {check.name for check in result.checks if check.status == "fail"}


def test_the_start_up_is_that_of_the_standing_modes_in_closed_form():
    length, omega, ramp, stroke = 0.08, 2 * np.pi * 25, 0.08, 1e-4
    tank = sim.model(TANK | {"tank": {"length": length, "reflection": 1}, "waves": {"frequency": 25, "stroke": stroke}})
    x, time = np.array([0.001, 0.004, 0.03, length]), np.linspace(0.1, 0.7, 7)
    k = np.pi / length * np.arange(1, 3000)
    own, overlap = np.sqrt((G * k + TENSION * k**3) * np.tanh(k * DEPTH))[:, None], np.tanh(k * DEPTH) / k

    def driven(rate, begins, ends):
        """∫ d(sin rate τ)/dτ cos ωₙ(t − τ) dτ."""
        return sum(
            rate / (2 * beat) * (np.sin(beat * ends + turn * time) - np.sin(beat * begins + turn * time))
            for beat, turn in ((rate - own, own), (rate + own, -own))
        )

    sides = sum(driven(omega + shift, 0, ramp) for shift in (np.pi / ramp, -np.pi / ramp))
    modes = driven(omega, 0, ramp) / 2 - sides / 4 + driven(omega, ramp, time)
    exact = stroke / (2 * length) * (DEPTH * np.sin(omega * time) + 2 * (overlap * np.cos(np.outer(x, k))) @ modes)
    assert np.abs(tank.evaluate("eta", time=time, x=x).values - exact.T).max() < 1e-3 * stroke / 2


def test_a_ripple_tank_passes_its_checks_and_its_front_outruns_its_crests(result_of):
    result = result_of(TANK)
    measured = {check.name: check.measured for check in result.checks if check.status == "pass"}
    assert (len(measured), result.warnings) == (len(result.checks), [])
    assert measured["front_speed"] > 1.1 * measured["phase_speed"]


@pytest.mark.slow
def test_reflect_with_an_absorbing_flap(result_of):
    gauges = [{"x": x, "z": -0.001} for x in (0.04, 0.041, 0.0425)]
    result = result_of(
        TANK | {"gauges": gauges}, {"tank.reflection": 0.4, "wavemaker": {"type": "flap", "absorption": 1}}
    )
    found = sim.reflect(result)
    assert (result.passed, found.warnings) == (True, ())
    assert (found.coefficient, found.incident_height) == pytest.approx((0.4, 1e-4), rel=0.01)


def test_a_pressure_and_a_near_field_without_surface_tension_fail(monkeypatch):
    shares = near_field.evanescent_coefficients
    monkeypatch.setattr(near_field, "_height_along", near_field._height_along.__wrapped__)
    monkeypatch.setattr(near_field, "evanescent_coefficients", lambda *given, **more: shares(*given))
    monkeypatch.setattr(field, "capillary_factor", lambda *_: 1.0)
    assert failures(sim.simulate(TANK | {"grid": "none"})) >= {"pressure", "gauges"}


def test_regular_waves_and_their_drift(result_of):
    particles = {"method": "advected", "positions": [[0, -0.0005]]}
    result = result_of(GROUP | {"particles": particles, "time": {"duration": 0.6}, "gauges": [{"x": 0, "z": -0.001}]})
    assert {check.status for check in result.checks} == {"pass"}
    k = 2 * np.pi / result.facts["wavelength"]
    assert (G * k + TENSION * k**3) * np.tanh(k * DEPTH) == pytest.approx((2 * np.pi * 15) ** 2)


def test_a_calm_that_spreads_too_slowly_fails(result_of):
    result = result_of("raindrop")
    with h5py.File(result.path, "r+") as file:
        file["eta"][10:] = file["eta"][:-10]
    assert "calm_centre" in failures(sim.check(result.path))


def test_the_warning_names_the_key(result_of):
    (warning,) = result_of(GROUP, {"water.surface_tension": 0}).warnings
    assert "set water.surface_tension: water" in warning


def test_the_calculator(wavefield):
    ripple = ("calc", "--frequency", 15, "--depth", "1cm")
    status, out, _ = wavefield(*ripple, "--density", 1000, "--surface-tension", "0,water", "--json")
    without, clean = json.loads(out)["waves"]
    assert (status, clean["warnings"]) == (0, [])
    assert (clean["wavelength"], clean["group_speed"]) == pytest.approx((0.0155, 0.244), rel=0.003)
    assert "add --surface-tension water" in without["warnings"][0]
    for more in (("-1",), ("water", "--error", "1%"), ("water", "--current", 0.1)):
        assert wavefield(*ripple, "--surface-tension", *more)[0] == 2


@pytest.mark.parametrize("typed", ["Water", 0.073, "73 mN/m", "73 dyn/cm"])
def test_the_spellings_of_surface_tension(typed):
    assert sim.load(GROUP, {"water.surface_tension": typed}).water.surface_tension == pytest.approx(0.073)


@pytest.mark.parametrize(
    ("scenario", "change", "message"),
    [
        (TANK, {"water.depth": [[0, 0.01], [0.08, 0.005]]}, "surface_tension needs a level bed"),
        (TANK, {"tank.damping": True, "tank.width": 0.2}, "needs tank.damping: false"),
        (TANK, {"order": 2}, "use order: 1"),
        (GROUP, {"water.current": 0.1}, "needs still water"),
        (GROUP, {"water.surface_tension": "oil"}, "or water for"),
        ("swell-300km", {"water.surface_tension": "water"}, "needs kind: group or kind: tank"),
    ],
)
def test_what_is_refused(scenario, change, message):
    with pytest.raises(sim.InputError, match=message):
        sim.load(scenario, change)


def test_a_model_in_ripples_is_not_taken_for_its_prototype(result_of):
    waves = {"scale": 100, "period": 1, "height": 0.01}
    result = result_of(TANK, {"waves": waves, "water.depth": 0.05, "time.duration": 0.5, "grid": "none"})
    # gT²/2π, and gT/4π.
    assert "is 1.56 m long, with cg = 0.781 m/s" in result.warnings[0]
    assert "least_phase_speed" not in {row.name for row in result.findings.scales}
    large = sim.model(TANK, {"waves": waves | {"period": 10}, "water.depth": 1, "tank.length": 10})
    assert not any("Froude" in each for each in warnings_of(large))


def test_crests_that_a_current_sweeps_back_have_a_positive_period(wavefield):
    ripple = ("--wavelength", "1cm", "--depth", "deep", "--surface-tension", "water")
    found = json.loads(wavefield("calc", *ripple, "--current", "-0.3", "--distance", "1", "--json")[1])
    k = 200 * np.pi
    speed = np.sqrt(9.81 / k + 0.073 / 1025 * k) - 0.3
    assert (found["phase_speed"], found["period"]) == pytest.approx((speed, -0.01 / speed))
    assert "crest_travel_time" not in found


@pytest.mark.parametrize(("tension", "is_doubted"), [(["--surface-tension", "water"], False), ([], True)])
def test_ripples_may_have_the_frequency_of_the_mains(wavefield, tension, is_doubted):
    assert ("implausible" in wavefield("calc", "--frequency", "120", "--depth", "1cm", *tension)[2]) == is_doubted


def test_reflect_warns_of_ripples_in_a_labs_file(tmp_path):
    k, time = 2 * np.pi / 0.06, np.arange(1000) / 100
    omega = np.sqrt(9.81 * k + 0.073 / 1025 * k**3)
    columns = [time, *(1e-4 * np.cos(k * x - omega * time) for x in (0, 0.012))]
    np.savetxt(path := tmp_path / "a.csv", np.transpose(columns), delimiter=",", header="t,a [m],b [m]", comments="")
    warnings = sim.reflect(path, {"a": 0, "b": 0.012}, depth=0.2).warnings
    assert any(f"{omega**2 / 9.81 / k - 1:.1%} longer" in each for each in warnings)
