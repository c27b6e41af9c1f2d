"""Random seas and focused groups from a paddle, the paddle's limits, sloshing and the clean window."""

import re

import numpy as np
import pytest

import sim
from tests import standing_modes
from tests.textbook import group_speed, wavenumber


def tank(waves, **keys):
    base = {"kind": "tank", "water": {"depth": 1}, "tank": {"length": 20}, "particles": {"positions": []}}
    return base | {"waves": waves, "grid": "none", "gauges": [{"x": 10}]} | keys


SEA = {"type": "spectrum", "significant_height": 0.06, "peak_period": 1.6, "seed": 3}
FOCUS = {"type": "focused", "peak_period": 1.8, "crest": 0.04, "focus_x": 10}
PADDLES = [{"type": "piston"}, {"type": "flap", "hinge_depth": 0.7}]


@pytest.mark.parametrize("wavemaker", PADDLES)
def test_a_random_sea_matches_its_target(simulate, wavemaker):
    result = simulate(tank(SEA, wavemaker=wavemaker, time={"duration": 900}))
    eta = result["gauges/eta"][result.time > 60, 0]
    assert 4 * eta.std() == pytest.approx(0.06, rel=0.01)
    power, frequency = np.abs(np.fft.rfft(eta)) ** 2, np.fft.rfftfreq(eta.size, result.time[1])
    # JONSWAP's energy period at γ = 3.3 is 0.903 Tp, and a little more without its tail.
    assert power[1:] @ (1 / frequency[1:]) / power[1:].sum() == pytest.approx(0.91 * 1.6, rel=0.01)


def test_a_sea_with_its_repeat_does_not_change_with_the_duration(simulate):
    first = simulate(tank(SEA | {"seed": None}, time={"duration": 130}))
    longer = simulate(first.scenario, overrides={"time.duration": 200})
    assert longer["gauges/eta"][: first.time.size] == pytest.approx(first["gauges/eta"], abs=2e-5)


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        *({"wavemaker": paddle} for paddle in PADDLES),
        {"water": {"depth": [[3, 1], [6, 0.4]]}, "tank": {"length": 20, "width": 0.3, "damping": True}},
    ],
)
@pytest.mark.parametrize("shape", ["jonswap", "gaussian"])
def test_the_earliest_focus_that_is_offered_works(simulate, keys, shape):
    scenario = tank(FOCUS | {"shape": shape}, time={"step": 0.01}, **keys)
    with pytest.raises(sim.InputError, match=r"waves\.focus_time is too early") as refusal:
        simulate(scenario, overrides={"waves.focus_time": 6})
    earliest = float(re.search(r"earliest that works is ([\d.]+) s", str(refusal.value))[1])
    result = simulate(scenario, overrides={"waves.focus_time": earliest})
    eta = result["gauges/eta"][:, 0]
    assert eta.max() == pytest.approx(0.04, rel=0.005)
    assert result.time[eta.argmax()] == pytest.approx(earliest, abs=0.01)
    assert abs(result["paddle/displacement"][-1]) < 1e-9


@pytest.mark.parametrize(("key", "power"), [("max_stroke", 0), ("max_velocity", 1), ("max_acceleration", 2)])
def test_a_limit_gives_the_largest_regular_wave(simulate, key, power):
    limit = 0.05 * (np.pi**power / 2 if power else 1)
    scenario = tank({"period": 2, "height": 0.07}, wavemaker={key: limit, "ramp": 20})
    (warning,) = simulate(scenario).warnings
    largest = float(re.search(r"fits has a height of ([\d.]+) mm", warning)[1]) / 1000
    assert largest == pytest.approx(0.05 * 1.16263, rel=0.004)
    assert simulate(scenario, overrides={"waves.height": largest}).warnings == []


@pytest.mark.slow
@pytest.mark.parametrize(("waves", "key"), [(SEA, "significant_height"), (FOCUS, "crest")])
def test_the_largest_sea_or_crest_just_fits(simulate, waves, key):
    scenario = tank(waves, wavemaker={"max_stroke": 0.03})
    (warning,) = simulate(scenario).warnings
    largest = float(re.search(rf"fits has a {key.replace('_', ' ')} of ([\d.]+) mm", warning)[1]) / 1000
    displacement = simulate(scenario, overrides={f"waves.{key}": largest})["paddle/displacement"]
    assert 0.0295 < 2 * np.abs(displacement).max() <= 0.03


@pytest.mark.parametrize(
    ("wavelength", "keys", "phrase"),
    [
        (1.2, {"width": 0.6}, "of the period of sloshing mode 1 across"),
        (0.3, {"width": 0.6}, "half the period of sloshing mode 1 across"),
        (40, {}, "sloshing mode 1 along"),
        (4, {"reflection": 0.9}, "amplify it to 10 times"),
        (4.2, {"reflection": 0.9, "width": 0.6}, None),
    ],
)
def test_sloshing(simulate, wavelength, keys, phrase):
    scenario = tank({"wavelength": wavelength, "height": 0.002}, tank={"length": 20, **keys}, time={"duration": 15})
    warnings = simulate(scenario).warnings
    assert any(phrase in warning for warning in warnings) if phrase else not warnings


@pytest.mark.parametrize(("period", "ramp"), [(1.2, 2.4), (2, 4), (3, 9)])
def test_the_clean_window_in_an_exact_tank_with_a_wall(simulate, period, ramp):
    places = np.array([5.0, 12.0, 20.0, 40.0])
    scenario = tank({"period": period, "stroke": 0.01}, tank={"length": 40, "reflection": 1}, wavemaker={"ramp": ramp})
    result = simulate(scenario | {"gauges": [{"x": x} for x in places]})
    time, k = result.time[::3], wavenumber(period, 1)
    pieces = standing_modes.paddle_pieces(0.01, period, ramp)
    exact = standing_modes.elevation(places, time, pieces, 1, 40, highest_wavenumber=80)
    size = 0.005 * 2 * (np.cosh(2 * k) - 1) / (np.sinh(2 * k) + 2 * k)
    error = np.abs(exact / size - np.cos(k * places - 2 * np.pi / period * time[:, None]))
    *before_the_wall, at_the_wall = result.findings.windows
    for window, off in zip(before_the_wall, error.T, strict=False):
        assert off[(time >= window.steady) & (time <= window.end)].max() < 0.05
        # It is no shorter than it need be.
        assert off[(time > window.steady - period) & (time < window.steady)].max() > 0.025
        assert off[(time > window.end) & (time < window.end + 2 * period)].max() > 0.02
        assert window.waves == int((window.echo - window.steady) / period)
        assert window.echo_front == pytest.approx((80 - window.x) / group_speed(period, 1) + ramp / 2)
    assert before_the_wall[0].waves > 5
    assert (at_the_wall.waves, at_the_wall.end) == (0, None)


def test_the_window_ends_when_the_paddle_stops(simulate):
    (window,) = simulate(tank({"period": 2, "height": 0.02}, wavemaker={"stop": 30})).findings.windows
    assert window.echo is None
    assert window.end == pytest.approx(30 + 10 / group_speed(2, 1), abs=1)
