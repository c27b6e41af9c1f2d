"""``order: 3`` against Stokes, Benjamin and Feir, and Longuet-Higgins and Phillips."""

import re

import numpy as np
import pytest

import sim
from sim.diagnostics import warnings_of
from sim.engine.fields.field import Quantity
from sim.engine.steep import zakharov
from sim.theory.weakly_nonlinear import mean_flow_coefficient, stokes_coefficient
from tests.textbook import G


def third_order_model(*waves, depth="deep", stop, duration):
    components = [{"period": 2 * np.pi / omega, "amplitude": a, "phase": phase} for omega, a, phase in waves]
    keys = {"grid": "none", "gauges": [{"x": stop}], "time": {"duration": duration}}
    return sim.model(
        {
            "kind": "group",
            "order": 3,
            "water": {"depth": depth},
            "waves": {"type": "components", "components": components},
            **keys,
        }
    )


def amplitudes_at(model, x, omega, duration):
    time = np.arange(400) * duration / 400
    return 2 * np.exp(1j * np.outer(omega, time)) @ model.evaluate("eta", time=time, x=x).values / time.size


@pytest.mark.parametrize("is_marched", [False, True])
def test_a_regular_wave_has_stokes_speed(is_marched):
    k, omega = 7.5, np.sqrt(G * 7.5 * np.tanh(7.5))
    weak = [(1.3 * omega, 1e-7, 0)] if is_marched else []
    model = third_order_model((omega, 0.15 / k, 0), *weak, depth=1, stop=5, duration=8 * np.pi / omega)
    x = np.linspace(0, 5, 30)
    found = np.polyfit(x, np.unwrap(np.angle(amplitudes_at(model, x, [omega], 8 * np.pi / omega)[0])), 1)[0]
    speed = omega / found / np.sqrt(G / found * np.tanh(found))
    assert speed - 1 == pytest.approx(0.01125, rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(("steepness", "share", "tolerance"), [(0.04, 1, 0.1), (0.1, 0.8, 0.03)])
def test_sidebands_grow_at_benjamin_and_feirs_rate(steepness, share, tolerance):
    """Sidebands at ω (1 ± ka) grow as exp((ka)² kx). At the next order the rate is 1 − 2ka times that (Dysthe 1979)."""
    omega = 2 * np.pi
    k, sides = omega**2 / G, omega * np.array([1 - steepness, 1 + steepness])
    a, x = steepness / k, np.linspace(1, 2, 4) / (steepness**2 * k)
    model = third_order_model(
        (omega, a, 0), *((each, 1e-3 * a, -45) for each in sides), stop=x[-1], duration=1 / steepness
    )
    sizes = np.abs(amplitudes_at(model, x, sides, 1 / steepness)).mean(axis=0)
    assert np.polyfit(x, np.log(sizes), 1)[0] == pytest.approx(share * steepness**2 * k, rel=tolerance)


def test_a_short_wave_rides_on_the_drift_of_a_long_one():
    long, short, a = 2 * np.pi / 2, 2 * np.pi / 1.25, 0.05
    model, k = third_order_model((long, a, 0), (short, 1e-4, 0), stop=20, duration=10), short**2 / G
    lead = k * 20 - np.angle(amplitudes_at(model, [20], [short], 10)[0, 0])
    drift = long**3 / G * a**2
    assert np.angle(np.exp(1j * lead)) == pytest.approx(k * drift / (G / (2 * short)) * 20, rel=0.02)


def test_long_groups_stop_growing_at_the_known_depth():
    assert mean_flow_coefficient(1.363, 1) == pytest.approx(1.363 * stokes_coefficient(1.363, 1), rel=1e-3)


def test_groups_that_grow_until_they_break_get_a_warning():
    model = third_order_model(
        (2 * np.pi, 0.055, 0), (1.6 * np.pi, 0.01, -45), (2.4 * np.pi, 0.01, -45), stop=10, duration=5
    )
    assert any("the groups grow to ka" in warning for warning in warnings_of(model))
    assert np.abs(model.evaluate("eta", x=10)).max() < 0.25


def test_a_march_that_would_take_too_long_is_refused():
    with pytest.raises(sim.InputError, match=r"order is 3, which would take .* Shorten"):
        third_order_model((2 * np.pi, 0.01, 0), (6, 0.01, 0), stop=2e4, duration=5).evaluate("eta")


def test_a_regular_wave_is_steady_at_any_distance():
    k, a, x = 4 * np.pi**2 / G, 0.05, 150
    model = third_order_model((2 * np.pi, a, 0), stop=x, duration=4)
    assert amplitudes_at(model, x, [2 * np.pi], 4)[0] == pytest.approx(
        a * np.exp(1j * k * (1 - (k * a) ** 2) * x), rel=1e-4
    )
    assert all("match real water" in warning for warning in warnings_of(model))


@pytest.mark.slow
def test_only_the_waves_of_the_run_are_said_to_break():
    """The second component is too short to grow, so these are steady, but for where a window cuts them off."""
    model = third_order_model((2 * np.pi, 0.05, 0), (4 * np.pi, 1e-5, 0), stop=22, duration=2)
    assert model.steep.correction.march.steepening[-1][0] == pytest.approx(0.05 * 4 * np.pi**2 / G, rel=0.02)
    assert all("match real water" in warning for warning in warnings_of(model))


@pytest.mark.parametrize("waves", [[(8, 0.15, 0)], [(8, 0.08, 0), (7, 0.08, 0)]])
def test_waves_far_beyond_breaking_are_refused_at_once(waves):
    with pytest.raises(sim.InputError, match="real ones would break"):
        third_order_model(*waves, stop=20, duration=5).evaluate("eta")


def test_halved_steps_count_as_work(monkeypatch):
    monkeypatch.setattr(zakharov, "MAX_FLUX_ERROR", 1e-6)
    monkeypatch.setattr(zakharov, "MAX_WORK", 1e4)
    with pytest.raises(sim.InputError, match="too many steps"):
        third_order_model((2 * np.pi, 0.03, 0), (5.5, 0.02, 0), stop=2, duration=2).evaluate("eta")


@pytest.mark.parametrize("z", [0, -0.2])
def test_drawn_orbits_keep_step_with_the_surface(z):
    k, a, x, time = 4 * np.pi**2 / G, 0.04, 15, np.arange(40) / 20
    model = third_order_model((2 * np.pi, a, 0), stop=x, duration=2)
    along, up = (
        np.exp(2j * np.pi * time) @ model.motion(time, axis, 0, np.array([x]), np.array([z]))[:, 0] / 20
        for axis in (Quantity.DISPLACEMENT_X, Quantity.DISPLACEMENT_Z)
    )
    assert up == pytest.approx(amplitudes_at(model, x, [2 * np.pi], 2)[0] * np.exp(k * z), rel=1e-3)
    assert along == pytest.approx(1j * up, rel=1e-3)


def test_a_component_that_stays_linear_is_named():
    model = third_order_model((2 * np.pi / 14, 0.5, 0), (np.pi, 0.03, 0), stop=1, duration=14)
    assert "The waves of 2 s lie outside" in " ".join(warnings_of(model))


@pytest.mark.slow
def test_waves_that_depend_on_the_step_get_a_warning_with_the_position(monkeypatch):
    """The reference for the truncation error is a march with half the step."""
    waves = {"period": 1, "height": 0.11}
    tank = {"kind": "tank", "order": 3, "water": {"depth": 2}, "waves": waves, "grid": "none", "time": {"duration": 30}}
    tank |= {"tank": {"length": 16}, "gauges": [{"x": 16}]}
    (warned_x,) = re.findall(
        r"Beyond x = ([\d.]+) m the steepest groups", " ".join(warnings_of(model := sim.model(tank)))
    )
    places = {"time": np.arange(0, 30, 0.1), "x": [0.9 * float(warned_x), 16]}
    eta = model.evaluate("eta", **places)
    for limit in ("MAX_DETUNING_PHASE", "MAX_NONLINEAR_PHASE"):
        monkeypatch.setattr(zakharov, limit, getattr(zakharov, limit) / 2)
    before, beyond = np.abs(eta - sim.model(tank).evaluate("eta", **places)).max("time") / np.abs(eta).max("time")
    assert before < 0.02
    assert beyond > 0.2
