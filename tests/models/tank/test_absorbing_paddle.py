"""A paddle that absorbs reflected waves, against mirror images of the open tank and the steady closed form."""

from dataclasses import replace

import h5py
import numpy as np
import pytest

import sim
from sim.diagnostics import warnings_of
from sim.diagnostics.tank.steady_waves import settling_time
from sim.engine.tank.forcing import PaddleForcing
from tests.standing_modes import elevation, paddle_pieces
from tests.textbook import wavenumber

DEPTH, LENGTH, PERIOD, STROKE, RAMP = 0.5, 5.0, 1.6, 0.02, 4.8
K = wavenumber(PERIOD, DEPTH)
TANK = {
    "kind": "tank",
    "water": {"depth": DEPTH},
    "tank": {"length": LENGTH, "reflection": 0.8},
    "wavemaker": {"absorption": 0.7, "ramp": RAMP},
    "waves": {"period": PERIOD, "stroke": STROKE},
    "time": {"duration": 24},
    "gauges": [{"x": 0.06}, {"x": 3}],
    "grid": {"points": 60},
    "particles": {"positions": []},
}


def failures(checks):
    return {check.name for check in checks if check.status == "fail"}


@pytest.mark.parametrize(("absorption", "reflection"), [(1, 1), (0.7, 0.8)])
def test_each_reflection_leaves_the_paddle_weaker(absorption, reflection):
    model = sim.model(TANK, {"wavemaker.absorption": absorption, "tank.reflection": reflection})
    time = np.linspace(0, 24, 41)
    x = 3.0
    round_trips = np.arange(6)
    weights = np.outer(((1 - absorption) * reflection) ** round_trips, [1, reflection]).ravel()
    images = (2 * LENGTH * round_trips[:, None] + [x, 2 * LENGTH - x]).ravel()
    exact = elevation(images, time, paddle_pieces(STROKE, PERIOD, RAMP), DEPTH, 60, highest_wavenumber=50) @ weights
    assert model.evaluate("eta", time=time, x=x).values == pytest.approx(exact, abs=1e-3 * model.sea.height / 2)


def test_the_total_paddle_motion_makes_the_same_waves_without_absorption(result_of):
    """The near field included. The plain tank's checks hold it to the standing modes."""
    first = result_of(TANK)
    assert {check.status for check in first.checks if check.name in ("surface", "paddle", "wave_height")} == {"pass"}
    (path,) = sim.export(first, "paddle")
    assert np.loadtxt(path, delimiter=",", skiprows=1)[:, 1] == pytest.approx(first["paddle/displacement"], abs=1e-9)
    plain = sim.model(TANK | {"wavemaker": {}, "waves": {"file": path, "of": "paddle"}})
    before = first.time < 23
    again = plain.evaluate("eta", time=first.time[before], x=first["gauges/x"]).values
    assert again == pytest.approx(first["gauges/eta"][before], abs=1e-3 * first.facts["height"] / 2)


def test_the_limits_count_the_motion_that_absorbs():
    """A wall's reflection that comes back in antiphase doubles the stroke."""
    keys = {"tank": {"length": 3.5 * np.pi / K, "reflection": 1}, "wavemaker.max_stroke": 1.5 * STROKE}
    assert warnings_of(sim.model(TANK, keys | {"wavemaker.absorption": 0, "tank.reflection": 0})) == []
    (warning,) = warnings_of(sim.model(TANK, keys | {"wavemaker.absorption": 1}))
    assert float(warning.split()[4]) / 1000 == pytest.approx(2 * STROKE, rel=0.02)


def test_a_resonance_is_absorbed_and_the_tank_settles():
    keys = {"tank": {"length": 3 * np.pi / K, "reflection": 1}}
    wall, absorbing = (sim.model(TANK, keys | {"wavemaker.absorption": share}) for share in (0, 1))
    assert (len(warnings_of(wall)), warnings_of(absorbing)) == (2, [])
    assert wall.timing.steady_time(1e-3) == np.inf
    group_speed = np.pi / (PERIOD * K) * (1 + 2 * K * DEPTH / np.sinh(2 * K * DEPTH))
    round_trip = 6 * np.pi / K / group_speed
    assert RAMP + round_trip < settling_time(absorbing, 0) < RAMP + 2 * round_trip
    assert RAMP + round_trip < absorbing.timing.steady_time(1e-3) < RAMP + 3 * round_trip


def test_the_reflection_from_a_step_is_absorbed_too():
    """Lamb's long wave: a step to a quarter of the depth lets 4/3 through, however far it is from the paddle."""
    keys = {"water.depth": [[3, 0.04], [3, 0.01]], "tank": {"length": 4}, "waves": {"period": 8, "height": 1e-4}}
    keys |= {"wavemaker": {"absorption": 1}, "time.duration": 100, "gauges": [{"x": 3.5}], "grid": "none"}
    result = sim.simulate(TANK, keys)
    assert result.passed
    assert np.ptp(result["gauges/eta"][result.time > 80]) == pytest.approx(4e-4 / 3, rel=5e-3)
    (window,) = result.findings.windows
    assert (window.steady < 30, window.end) == (True, 100)


def test_a_focus_near_the_paddle_over_a_slope():
    waves = {"peak_period": 1.6, "shape": "gaussian", "crest": 0.01, "focus_x": 0.3}
    keys = {"water.depth": [[1.5, 0.5], [2.5, 0.3]], "tank": {"length": 3}, "waves": waves, "wavemaker.absorption": 1}
    model = sim.model(TANK, keys | {"waves.focus_time": 20})
    assert model.evaluate("eta", time=20, x=0.3).item() == pytest.approx(0.01, rel=1e-3)


def test_the_checks_catch_a_paddle_that_absorbs_too_little(monkeypatch):
    right = PaddleForcing.feedback
    monkeypatch.setattr(
        PaddleForcing, "feedback", lambda s, flume, reflection: right(s, replace(flume, absorption=0.6), reflection)
    )
    assert failures(sim.simulate(TANK | {"grid": "none"}).checks) == {"gauges", "paddle"}


def test_the_checks_catch_a_stored_paddle_that_is_only_the_signal(result_of):
    result = result_of(TANK)
    (path,) = sim.export(result, "paddle", demand=True)
    time, demand = np.loadtxt(path, delimiter=",", skiprows=1).T
    ramp = np.sin(np.pi / 2 * np.minimum(time / RAMP, 1)) ** 2
    assert demand == pytest.approx(STROKE / 2 * ramp * np.sin(2 * np.pi * time / PERIOD), abs=1e-9)
    with h5py.File(result.path, "r+") as file:
        file["paddle/displacement"][...] = demand
    assert failures(sim.check(result.path).checks) == {"paddle", "energy_balance"}


def test_absorption_does_nothing_without_reflection():
    (warning,) = warnings_of(sim.model(TANK, {"tank.reflection": 0, "tank.length": 20}))
    assert warning.startswith("wavemaker.absorption has no effect")
