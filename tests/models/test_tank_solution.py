"""The tank's surface against the exact linear solution."""

import numpy as np
import pytest

from tests.standing_modes import G, elevation, paddle_pieces

SURFACE_TOLERANCE = 1e-3


def tank(depth, length, period, ramp, x, duration, step, *, hinge=np.inf, reflection=0, stop=None, stroke=0.1, phase=0):
    flap = {"type": "flap", "hinge_depth": hinge} if np.isfinite(hinge) else {}
    return {
        "kind": "tank",
        "water": {"depth": depth},
        "tank": {"length": length, "reflection": reflection},
        "wavemaker": {"ramp": ramp, "stop": stop, **flap},
        "waves": {"period": period, "stroke": stroke, "phase": phase},
        "time": {"duration": duration, "step": step},
        "grid": "none",
        "gauges": [{"x": each} for each in x],
        "particles": {"positions": []},
    }


REFERENCE_VALUES = [
    ((8, 50, 3, 3, {}), 2, {10: 0.060043, 20: -0.121752}),
    ((8, 50, 3, 3, {}), 25, {10: -0.015129, 15: 0.040431, 20: 0.067842, 25: -0.093986}),
    ((8, 50, 3, 3, {}), 50, {15: 0.010479, 20: 0.009513, 25: -0.009721, 30: -0.104894}),
    ((1, 20, 2, 4, {"hinge": 0.7}), 0.25, {5: -0.022955, 10: 0.022914}),
    ((1, 20, 2, 4, {"hinge": 0.7}), 20, {10: -0.001491, 20: 0.012131}),
    ((1, 20, 2, 4, {"reflection": 1, "stroke": 0.02}), 5, {20: 0.010373, 40: -0.000689, 60: -0.007870}),
    ((1, 20, 2, 4, {"reflection": 1, "stroke": 0.02}), 20, {20: 0.011635, 40: -0.014270, 60: -0.008132}),
]


@pytest.mark.slow
@pytest.mark.parametrize(("setup", "x", "values"), REFERENCE_VALUES)
def test_reference_values(simulate, setup, x, values):
    result = simulate(tank(*setup[:4], [x], max(values), 1, **setup[4]))
    amplitude = result.facts["height"] / 2
    assert result["gauges/eta"][list(values), 0] == pytest.approx(
        list(values.values()), abs=SURFACE_TOLERANCE * amplitude
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kh", "wavelengths", "periods", "options"),
    [
        (1e-4, 5, 12, {}),
        (1e-2, 3, 15, {"reflection": 1}),
        (0.3, 6, 30, {"stop": 8, "phase": 70}),
        (1.2, 4, 40, {"hinge": 0.7, "reflection": 1, "stop": 10.3}),
        (1.2, 4, 400, {"reflection": 1}),
        (2, 0.2, 20, {"reflection": 1}),
        (3.6, 4, 20, {"ramp": 0.4, "phase": 90}),
        (3.6, 3, 300, {"hinge": 1.5, "stop": 250}),
        (30, 10, 5, {"hinge": 0.1}),
        (300, 20, 60, {"hinge": 1}),
        (1e4, 200, 450, {"ramp": 2}),
    ],
)
def test_matches_the_sum_over_standing_modes(simulate, kh, wavelengths, periods, options):
    """The depth is 1 m; ramp and stop are in periods."""
    period, length = 2 * np.pi / np.sqrt(G * kh * np.tanh(kh)), wavelengths * 2 * np.pi / kh
    ramp, stop = options.get("ramp", 1) * period, options.get("stop", 0) * period or None
    options = {key: value for key, value in options.items() if key not in ("ramp", "stop")}
    x = np.array([0.1 if kh > 0.1 else length / 50, length / 2 + 0.05, length])
    result = simulate(tank(1, length, period, ramp, x, periods * period, period / 7, stop=stop, **options))

    rows = np.unique(np.linspace(0, result.time.size - 1, 8 if kh > 1000 else 40).astype(int))
    closed_at = length if options.get("reflection") else length + 0.6 * np.sqrt(G) * periods * period + 4
    exact = elevation(
        x,
        result.time[rows],
        paddle_pieces(0.1, period, ramp, stop, options.get("phase", 0)),
        1,
        closed_at,
        hinge=options.get("hinge", np.inf),
        highest_wavenumber=max(min(800 * kh, 1500), (12 if kh > 1000 else 20) * kh)
        if periods < 100 or kh > 100
        else 200,
    )
    error = np.abs(result["gauges/eta"][rows] - exact).max() / (result.facts["height"] / 2)
    print(f"kh = {kh:g}: largest error {error:.1e} of the amplitude")
    assert error < SURFACE_TOLERANCE
    assert result.passed


def test_partial_reflection_is_a_sum_of_mirror_paddles(simulate):
    x, length, reflection = np.array([0.3, 4.0, 9.0]), 9.0, 0.4
    result = simulate(tank(1, length, 2, 3, x, 40, 1, reflection=reflection))
    trips = np.arange(9)[:, None]
    images = np.concatenate([2 * trips * length + x, 2 * (trips + 1) * length - x])
    strengths = reflection ** np.concatenate([trips, trips + 1])
    each = elevation(images.ravel(), result.time, paddle_pieces(0.1, 2, 3), 1, 200, highest_wavenumber=300)
    exact = np.sum(each.reshape(-1, *images.shape) * strengths, axis=1)
    assert result["gauges/eta"] == pytest.approx(exact, abs=SURFACE_TOLERANCE * result.facts["height"] / 2)


def test_components_add_and_a_late_start_changes_nothing(simulate):
    waves = [{"period": 2, "stroke": 0.1}, {"period": 1.1, "stroke": 0.03, "phase": 40}]
    scenario = tank(1, 15, 2, 3, [1, 15], 20, 0.5) | {"waves": {"components": waves}}
    result = simulate(scenario, overrides={"time.start": 12})
    pieces = paddle_pieces(0.1, 2, 3) + paddle_pieces(0.03, 1.1, 3, phase=40)
    exact = elevation([1, 15], result.time, pieces, 1, 90, highest_wavenumber=300)
    assert result.time[0] == 12
    assert result["gauges/eta"] == pytest.approx(exact, abs=SURFACE_TOLERANCE * 0.05)


def test_paddle_follows_its_stated_law(simulate):
    result = simulate(tank(1, 10, 2, 4, [5], 20, 0.1, stop=10, phase=30))
    t = result.time
    share = np.select([t < 4, t < 10, t < 14], [1 - np.cos(np.pi * t / 4), 2, 1 + np.cos(np.pi * (t - 10) / 4)]) / 2
    assert result["paddle/displacement"] == pytest.approx(0.05 * share * np.sin(np.pi * t - np.pi / 6), abs=1e-12)


def test_no_silent_frequency_cut_off(simulate):
    result = simulate(tank(1, 6, 0.5, 2, [4], 40, 0.005, stroke=0.01))
    assert np.ptp(result["gauges/eta"][-200:]) == pytest.approx(0.0200, rel=0.005)


def test_water_at_the_paddle_moves_with_it(simulate):
    scenario = tank(1, 12, 2, 4, [5], 30, 0.1, hinge=0.7, reflection=0.5)
    result = simulate(scenario | {"particles": {"positions": [[0, -0.2], [0, -0.9]]}})
    expected = np.outer(result["paddle/displacement"], [1 - 0.2 / 0.7, 0])
    assert result["particles/x"] == pytest.approx(expected, abs=SURFACE_TOLERANCE * 0.05)


def test_particles_start_from_rest_and_close_into_ellipses(simulate):
    scenario = tank(1, 20, 2, 4, [10], 120, 0.02) | {"waves": {"period": 2, "amplitude": 0.05}}
    result = simulate(scenario | {"particles": {"positions": [[10, 0], [10, -1]]}})
    x, z = result["particles/x"] - 10, result["particles/z"] - [0, -1]
    assert np.abs([x[:50], z[:50]]).max() < 1e-5
    assert np.hypot(x[-100:, 0] / 0.059873, z[-100:, 0] / 0.05) == pytest.approx(1, abs=0.002)
    assert np.abs(z[:, 1]).max() < 1e-9
    crest = -100 + np.argmax(z[-100:-1, 0])
    assert x[crest + 1, 0] > x[crest - 1, 0]
