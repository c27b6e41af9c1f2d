"""A profile that runs to the waterline."""

import numpy as np
import pytest
from scipy import integrate

import sim
from sim.diagnostics import warnings_of
from tests.textbook import group_speed

G = 9.81


def beach(profile, height=0.04, period=1.3, **more):
    tank = {"kind": "tank", "water": {"depth": profile}, "tank": {"length": 8}, "time": {"duration": 28}}
    return tank | {"waves": {"period": period, "height": height}, "particles": {"positions": []}} | more


WHOLE, CUT = [[2, 0.5], [7, 0]], [[2, 0.5], [6.8, 0.02]]


@pytest.mark.slow
def test_the_waves_shoal_break_and_die_away():
    result = sim.simulate(beach([[2, 0.5], [8, -0.1]]))
    assert {check.name for check in result.checks if check.status != "pass"} == {"volume", "energy_flux"}
    assert result.passed
    depth = result.settings.tank.breaker_depth
    assert 0.04 * np.sqrt(group_speed(1.3, 0.5) / group_speed(1.3, depth)) == pytest.approx(0.78 * depth, rel=0.015)
    warning, too_far = result.warnings
    assert "match real water only up to" in too_far
    assert f"would break from x = {7 - 10 * depth:.3g} m" in warning
    assert "Lower" not in warning
    depths = depth * np.array([0.7, 0.4, 0.2])
    heights = np.ptp(result.model.evaluate(time=np.arange(25, 28, 0.01), x=7 - 10 * depths).values, axis=0)
    assert heights == pytest.approx(0.78 * depths, rel=0.2)
    assert sim.check(result).passed
    assert sim.model(result).settings.tank == result.settings.tank


def test_a_long_wave_reflects_as_the_shallow_water_equations_say():
    """η′ = −iωq/gh − αq/√(gh) and q′ = −iωη − α√(gh) η, integrated seawards from the shore."""
    omega, slope, breaker = 2 * np.pi / 60, 0.005, 0.1

    def rates(x, state):
        depth = 1 - slope * x
        speed, loss = np.sqrt(G * depth), 1j * omega / np.sqrt(G * depth) - 1.25 * slope / depth * (depth < breaker)
        return [loss * state[1] / speed, loss * state[0] * speed]

    eta, flux = integrate.solve_ivp(rates, (199.9, 0), [1 + 0j, np.sqrt(G * 5e-4)], rtol=1e-9, atol=1e-12).y[:, -1]
    expected = abs((eta - flux / np.sqrt(G)) / (eta + flux / np.sqrt(G)))
    model = sim.model(beach([[50, 1], [250, 0]], 0.01, 60, tank={"length": 250, "breaker_depth": breaker}))
    assert model.timing.bed_reflection == pytest.approx(expected, abs=0.002)


def test_the_breaker_depth_hardly_changes_the_reflection():
    shares = [sim.model(beach(WHOLE, height)).timing.bed_reflection for height in (0.02, 0.03, 0.04, 0.06, 0.08)]
    cuts = [sim.model(beach([[2, 0.5], [7 - 10 * h, h]])).timing.bed_reflection for h in (0.01, 0.02, 0.05, 0.1)]
    assert max(shares) < 0.05
    assert np.ptp(shares) < np.ptp(cuts) / 2


def test_a_truncated_beach_warns_of_breaking_and_of_the_truncation():
    breaking, cut, too_far = warnings_of(sim.model(beach(CUT)))
    assert "match real water only up to" in too_far
    assert breaking.startswith("Breaking: real waves would break from x = 6.3")
    assert "Lower" not in breaking + cut
    assert "depth of 0 at x = 7 m." in cut


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"gauges": [{"x": 7.5}]}, "is on the dry beach, at x = 7.5 m"),
        ({"tank.reflection": 0.2}, "the water ends on a beach"),
        ({"tank.breaker_depth": 0.6}, "not less than"),
        ({"water.depth": [[7, 0.5], [7, 0]]}, "a wall and not a beach"),
        ({"water.depth": [[7, 0.5], [7.1, -0.1]]}, "a wall and not a beach"),
        ({"water.depth": CUT, "tank.breaker_depth": 0.05}, "needs a profile that reaches"),
        ({"water.depth": [[0, -0.5], [7, 0]]}, "keep it above 0"),
    ],
)
def test_invalid_beaches_are_refused(changes, message):
    with pytest.raises(sim.InputError, match=message):
        sim.load(beach(WHOLE), changes)
