import numpy as np
import pytest
from scipy import integrate

import sim
from sim.engine.tank.flume import Flume
from sim.engine.tank.steady_state import round_trip_reflection
from sim.theory.bed import Bed
from tests import potential_flow, standing_modes
from tests.textbook import amplitude, group_speed, two_ways, wavenumber


def tank(depth, length, period, **keys):
    waves = {"period": period, "height": 0.002}
    return {"kind": "tank", "water": {"depth": depth}, "tank": {"length": length}, "waves": waves, **keys}


@pytest.mark.slow
def test_a_gentle_slope_gives_the_shoaling_coefficient(simulate):
    result = simulate(tank([[8, 1], [38, 0.2]], 46, 1.8))
    (before, _), (after, _) = two_ways(result, 1.8, 1, (3, 8), 14), two_ways(result, 1.8, 0.2, (38, 46), 14)
    assert after / before == pytest.approx(np.sqrt(group_speed(1.8, 1) / group_speed(1.8, 0.2)), rel=1e-3)
    travel = integrate.quad(lambda x: 1 / group_speed(1.8, np.interp(x, [8, 38], [1, 0.2])), 0, 46, points=[8, 38])[0]
    arrival = next(check for check in result.checks if check.name == "front_arrival")
    assert arrival.predicted == pytest.approx(travel + 1.8, rel=1e-4)
    assert arrival.measured == pytest.approx(travel + 1.8, rel=0.015)


@pytest.mark.slow
@pytest.mark.parametrize(("after", "run"), [(0.025, 0), (0.025, 0.1), (0.4, 0)])
def test_a_step_reflects_long_waves_and_keeps_the_flux(simulate, after, run):
    result = simulate(tank([[20, 0.1], [20 + run, after]], 55, 16, time={"duration": 700}))
    (sent, back), (passed, _) = two_ways(result, 16, 0.1, (1, 20), 160), two_ways(result, 16, after, (21, 55), 160)
    assert back / sent == pytest.approx(1 / 3, rel=0.005)
    assert passed**2 * group_speed(16, after) == pytest.approx((sent**2 - back**2) * group_speed(16, 0.1), rel=1e-3)


@pytest.mark.parametrize("width", [0.4, 0.8, 1.6, 3.0, 5.0])
def test_reflection_from_ramps_agrees_with_laplaces_equation(width):
    """Booij's ramps, as steep as 1:1, in units of g/ω². One vertical mode overrates a steep ramp's reflection."""
    corners, omega = ((0.0, 0.6), (width, 0.2)), np.sqrt(9.81)
    flume = Flume(Bed(corners).cut(width + 1), 0.0, 9.81, np.inf)
    exact = potential_flow.reflection(omega, corners)
    print(f"ramp {width}: {abs(round_trip_reflection(flume, np.array([omega]))[0]):.4f} against {exact:.4f}")
    assert abs(round_trip_reflection(flume, np.array([omega]))[0]) == pytest.approx(
        exact, abs=0.001 if width >= 3 else 0.01
    )


@pytest.mark.parametrize("reflection", [0, 1])
def test_a_bed_that_is_all_but_flat_gives_the_exact_flat_tank(simulate, reflection):
    keys = {"wavemaker": {"ramp": 4}, "time": {"duration": 50, "step": 0.1}, "grid": {"start": 1, "points": 39}}
    scenario = tank([[5, 1], [15, 1.00001]], 20, 2, **keys) | {"waves": {"period": 2, "stroke": 0.02}}
    result = simulate(scenario, overrides={"tank.reflection": reflection})
    pieces = standing_modes.paddle_pieces(0.02, 2, 4)
    exact = standing_modes.elevation(
        result.x, result.time[::7], pieces, 1, 20 if reflection else 120, highest_wavenumber=150
    )
    assert result.eta[::7] == pytest.approx(exact, abs=1e-3 * 0.0116)


@pytest.mark.slow
def test_ringing_behind_a_bar_does_not_wrap_around(simulate):
    scenario = tank([[6, 0.6], [6.3, 0.1], [8, 0.1], [8.3, 0.6]], 12, 2.5, wavemaker={"stop": 10}, grid="none")
    short, long = (
        simulate(scenario, overrides={"tank.reflection": 1, "time.duration": duration, "time.step": 0.1})
        for duration in (30, 400)
    )
    assert short["gauges/eta"] == pytest.approx(long["gauges/eta"][:301], abs=2e-6)
    assert np.abs(short["gauges/eta"][:10]).max() < 2e-6


def test_water_slides_along_the_bed_and_fields_end_at_it(simulate):
    keys = {"particles": {"positions": [[10, -0.75], [10, 0]]}, "gauges": [{"x": 10}], "time": {"duration": 20}}
    result = simulate(tank([[5, 1], [15, 0.5]], 20, 2.5, output={"fields": ["u"], "levels": 5}, **keys))
    surge, heave = result["particles/x"][:, 0] - 10, result["particles/z"][:, 0] + 0.75
    assert np.ptp(surge) > 0.002
    assert heave == pytest.approx(0.05 * surge, abs=1e-9)
    assert result["particles/z"][:, 1] == pytest.approx(result["gauges/eta"][:, 0], abs=1e-9)
    under = result["z"][:, None] < -np.interp(result.x, [5, 15], [1, 0.5]) - 1e-6
    assert (np.isnan(result["u"][-1]) == under)[:-1].all()


def test_breaking_is_marked_where_the_shoaled_wave_gets_too_high(simulate):
    result = simulate(tank([[4, 0.5], [13.6, 0.02]], 13.6, 2, grid="none"), overrides={"waves.height": 0.05})
    (zone,) = result.findings.breaking
    depth = 0.5 - (zone.start - 4) / 20
    assert 0.05 * np.sqrt(group_speed(2, 0.5) / group_speed(2, depth)) == pytest.approx(0.78 * depth, rel=0.015)
    assert zone.stop == 13.6
    assert any(
        warning.startswith(f"Breaking: real waves would break from x = {zone.start:.3g}") for warning in result.warnings
    )


@pytest.mark.parametrize("depth", [0.4, [[0, 0.4], [9, 0.4], [10, 0.40001]]])
def test_damping_is_what_the_boundary_layers_dissipate(simulate, depth):
    """A wall under a flow of amplitude U takes ½ ρ U² √(νω/2) from each square metre."""
    scenario = tank(depth, 30, 1.2, gauges=[{"x": 4}, {"x": 28}], grid="none")
    result = simulate(scenario, overrides={"tank.width": 0.2, "tank.damping": True, "water.viscosity": "2 cSt"})
    k, omega = wavenumber(1.2, 0.4), 2 * np.pi / 1.2
    walls = 2 * integrate.quad(lambda s: np.cosh(k * s) ** 2 + np.sinh(k * s) ** 2, 0, 0.4)[0]
    loss = np.sqrt(2e-6 * omega / 2) / 2 * (omega / np.sinh(k * 0.4)) ** 2 * (walls + 0.2)
    rate = loss / (2 * 9.81 / 2 * group_speed(1.2, 0.4) * 0.2)
    near, far = np.abs(amplitude(result.time[-200:], result["gauges/eta"][-200:], 1.2))
    assert np.log(near / far) / 24 == pytest.approx(rate, rel=0.005)
    assert rate * 24 > 0.2


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("water.depth", [[0, 0], [5, 1]], "is 0 m at x = 0"),
        ("water.depth", [[5, 1], [2, 0.5]], "goes back to x = 2 m at point 2"),
        ("water.depth", [1, 2], "has 1 for point 1"),
        ("water.depth", [[0, "1 s"]], "does not measure a length"),
        ("particles.positions", [[18, -0.7]], "under the bed"),
        ("tank.damping", True, "Add tank.width"),
    ],
)
def test_bad_beds(key, value, message):
    with pytest.raises(sim.InputError, match=message):
        sim.load(tank([[5, 1], [15, 0.5]], 20, 2), {key: value})


def test_a_profile_takes_units_and_survives_resolving():
    scenario = sim.load(tank([[0, 2], ["10 m", "30 cm"]], 60, 2, units="us"))
    assert sim.load(scenario.to_data()).water.bed.points == ((0, 2 * 0.3048), (10, 0.3))
    with pytest.raises(sim.InputError, match="only a tank"):
        sim.load({"kind": "group", "water": {"depth": [[0, 2], [1, 1]]}, "waves": {"period": 2, "height": 0.1}})
