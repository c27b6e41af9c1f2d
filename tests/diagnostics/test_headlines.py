"""Each fact, heading, caption and panel along x is true of its own run."""

import re

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import j1, y1

import sim
from sim.analysis.records.statistics import greatest_height
from sim.diagnostics import heights, warnings_of
from sim.plots.film.highlight import highlight_of
from sim.plots.heading import default_caption, title_of, wave_parameters
from sim.plots.panels.summary import summary_of
from tests.plots.layout import drawn, faults

G = 9.81
SEICHE = {
    "kind": "tank",
    "water": {"depth": 0.2},
    "tank": {"length": 1.5, "reflection": 1},
    "waves": {"type": "hump", "height": 0.01, "width": 0.6, "x": 0},
    "time": {"duration": 10},
}
BEACH = {
    "kind": "tank",
    "water": {"depth": [[4, 0.5], [12, -0.1]]},
    "tank": {"length": 12},
    "wavemaker": {"type": "flap"},
    "waves": {"period": 1.4, "height": 0.05},
}
BAR = {
    "kind": "tank",
    "water": {"depth": [[4, 0.4], [6, 0.12], [7, 0.12], [8, 0.4]]},
    "tank": {"length": 12, "reflection": 0.05},
    "waves": {"period": 1.2, "height": 0.015},
}
SLOPE_AND_WALL = BAR | {
    "water": {"depth": [[2, 0.4], [12, 0.15]]},
    "tank": {"length": 12, "reflection": 1},
    "wavemaker": {"absorption": 1},
}


def group(*components, depth=6, **sections):
    keys = [dict(zip(("period", "height", "direction", "phase"), each, strict=False)) for each in components]
    return {"kind": "group", "water": {"depth": depth}, "waves": {"components": keys}, **sections}


def labels(result):
    return {fact.name: fact.label for fact in result.findings.facts}


def wavelength(period, depth):
    return 2 * np.pi / brentq(lambda k: G * k * np.tanh(k * depth) - (2 * np.pi / period) ** 2, 1e-6, 1e3)


def test_a_closed_tank_reports_its_natural_periods(result_of):
    result = result_of(SEICHE)
    k = np.pi * np.array([1, 2, 3]) / 1.5
    periods = [result.facts[f"natural_period_{mode}"] for mode in (1, 2, 3)]
    assert periods == pytest.approx(2 * np.pi / np.sqrt(G * k * np.tanh(0.2 * k)))
    assert wave_parameters(result).startswith("Natural periods: T1 = 2.2 s · T2 = 1.18 s")
    assert "slosh" in default_caption(result, "tank", False)
    assert labels(result)["period"] != "Period"


def test_an_open_tank_has_no_natural_periods(result_of):
    result = result_of(SEICHE, {"tank.reflection": 0})
    assert "natural_period_1" not in result.facts
    assert "slosh" not in default_caption(result, "tank", False)


def test_natural_periods_over_a_slope_match_the_bessel_solution(simulate):
    """Long waves in h = s x have η = A J₀(u) + B Y₀(u), with u = 2ω √(h/g) / s, and no slope at the walls."""
    basin = {"water": {"depth": [[0, 1], [1000, 0.1]]}, "tank": {"length": 1000, "reflection": 1}, "grid": "none"}
    result = simulate(SEICHE | basin | {"waves": {"type": "hump", "height": 0.001, "width": 300}})

    def determinant(period):
        deep, shallow = 4 * np.pi / period * np.sqrt(np.array([1, 0.1]) / G) / 0.0009
        return j1(deep) * y1(shallow) - j1(shallow) * y1(deep)

    exact = [brentq(determinant, *bracket) for bracket in ((700, 1200), (400, 600), (280, 380))]
    # The ray approximation, ∫k dx = nπ, is 3% off in the first mode.
    assert [result.facts[f"natural_period_{mode}"] for mode in (1, 2, 3)] == pytest.approx(exact, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("scenario", [BEACH, BAR])
def test_the_maximum_height_is_the_greatest_in_the_field(result_of, scenario, monkeypatch):
    result = result_of(scenario)
    by_column = [greatest_height(record) for record in result["eta"].T]
    at_gauges = [greatest_height(record) for record in result["gauges/eta"].T]
    assert result.facts["max_height"] == pytest.approx(max(by_column + at_gauges))
    assert result.facts["height"] == pytest.approx(scenario["waves"]["height"])
    assert labels(result)["height"].startswith("Height at the paddle")
    monkeypatch.setattr(heights, "BLOCK_VALUES", 7 * result.x.size)
    assert heights.maximum_heights(result) == pytest.approx(by_column)


@pytest.mark.slow
def test_a_beach_ends_at_the_waterline(result_of):
    assert wave_parameters(result_of(BEACH)).endswith("; h = 0.5 m to the waterline")


@pytest.mark.slow
@pytest.mark.parametrize("scenario", [BEACH, BAR])
def test_the_still_shows_the_front(result_of, scenario):
    result = result_of(scenario)
    assert 3 < np.interp(highlight_of(result).moment, result.time, result["front/position"]) < 11


@pytest.mark.slow
@pytest.mark.parametrize("scenario", [BEACH, BAR, SLOPE_AND_WALL])
def test_the_wavelength_curve_follows_the_dispersion_relation(result_of, scenario):
    result = result_of(scenario)
    x, measured = drawn(result, "shortening").lines[0].get_data()
    depth = np.interp(x, result["bed/x"], result["bed/depth"])
    exact = np.array([wavelength(scenario["waves"]["period"], each) for each in depth])
    inner = (x > 1.1) & (depth > 0.04)
    # The curvature of the envelope adds to k², by a few per cent on a slope of 1:3.6.
    assert measured[inner] == pytest.approx(exact[inner], rel=0.03)
    if scenario is BEACH:
        assert np.diff(measured[inner]).max() < 0.002


@pytest.mark.slow
def test_a_weak_reflection_has_minima_and_no_nodes(result_of):
    result = result_of(BAR)
    axes = drawn(result, "nodes")
    minima = axes.lines[-1].get_xdata()
    # The far end is a maximum, and the minima are odd quarter wavelengths from it.
    assert minima[minima > 8] == pytest.approx(12 - wavelength(1.2, 0.4) * np.array([7, 5, 3, 1]) / 4, abs=0.02)
    assert axes.get_title("left") == "Red: minima of the envelope"
    with summary_of(result) as figure:
        assert faults(figure, 12) == []


@pytest.mark.parametrize(("height", "has_nodes"), [(0.6, True), (0.3, False)])
def test_only_equal_waves_have_nodes(result_of, height, has_nodes):
    result = result_of(group((7, 0.6, 270), (7, height, 90, 40)))
    assert ("nodes" in drawn(result, "nodes").get_title("left")) == has_nodes
    assert ("nodes" in default_caption(result, "group", False)) == has_nodes


@pytest.mark.parametrize("phase", [0, 180])
def test_default_gauges_show_both_extremes_of_a_standing_wave(phase):
    model = sim.model(group((7, 0.6, 270), (7, 0.3, 90, phase)))
    x = np.array([gauge.x for gauge in model.layout.gauges])
    k = 2 * np.pi / wavelength(7, 6)
    height = np.abs(0.6 * np.exp(1j * k * x) + 0.3 * np.exp(1j * (np.radians(phase) - k * x)))
    assert (height.min(), height.max()) == pytest.approx((0.3, 0.9), rel=1e-4)


def test_default_gauges_show_a_minimum_in_plan_view():
    model = sim.model(group((7, 0.6, 0), (7, 0.3, 180), grid={"y": "auto"}))
    y = np.array([gauge.y for gauge in model.layout.gauges])
    assert np.abs(0.6 + 0.3 * np.exp(4j * np.pi * y / wavelength(7, 6))) == pytest.approx([0.9, 0.3, 0.9], rel=1e-4)


@pytest.mark.parametrize(("length", "reflection", "middle"), [(16, 0.5, (7.5, 8.5)), (16, 0.05, (8,)), (15, 1, (7.5,))])
def test_a_tank_s_default_gauge_moves_only_if_all_would_stand_on_antinodes(length, reflection, middle):
    tank = {"length": length, "reflection": reflection}
    model = sim.model({"kind": "tank", "water": {"depth": 1}, "tank": tank, "waves": {"wavelength": 2, "height": 0.01}})
    first, second, last = (gauge.x for gauge in model.layout.gauges)
    assert (first, last) == (length / 4, length)
    assert min(abs(second - x) for x in middle) < 1e-3


def test_two_components_are_headed_by_the_speed_of_their_groups(result_of):
    result = result_of(group((6, 0.4), (8, 0.3), depth="deep"))
    # In deep water Δω/Δk = g / (ω₁ + ω₂).
    speed = f"Δω/Δk = {G / (2 * np.pi / 6 + 2 * np.pi / 8):.2f} m/s"
    for text in (wave_parameters(result), default_caption(result, "group", False)):
        assert (speed in text, "cg" in text) == (True, False)
    assert all("largest component" in labels(result)[name] for name in ("period", "wavelength", "group_speed"))


def test_the_heading_of_swell_spans_all_its_periods(simulate):
    storm = {"waves": {"components": [{"period": period, "height": 0.1} for period in (10, 12, 14)]}, "duration": 600}
    swell = {"kind": "swell", "storms": [storm, storm], "sites": [{"distance": 5000}], "periods": [12, 14, 10]}
    result = simulate(swell | {"grid": "none"})
    assert wave_parameters(result).startswith("T = 14 to 10 s")
    assert title_of(result, result.settings.animation) == "Swell from storms"


def advice(scenario, pattern):
    return re.findall(pattern, " ".join(warnings_of(sim.model(scenario))))


@pytest.mark.parametrize("period", [4, 3.999, 4.0047, 1.3, 0.7, 7.99999, 13.37])
def test_the_advised_step_and_grid_clear_their_warnings(period):
    coarse = group((period, 0.001), time={"step": period / 5}, grid={"points": 20})
    (step,) = advice(coarse, r"Use (\S+) s or less")
    (points,) = advice(coarse, r"grid.points to (\d+)")
    assert float(step) == pytest.approx(period / 8, rel=0.01)
    assert not advice(coarse | {"time": {"step": float(step)}, "grid": {"points": int(points)}}, "coarse")


def test_eight_samples_to_a_wave_are_enough_despite_rounding():
    for period in np.arange(1, 40) / 2:
        assert not advice(group((period, 0.001), time={"step": period / 8}, grid={"points": 49}), "coarse")


@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize("length", [300, 410, 520, 630])
def test_the_advised_height_of_a_hump_clears_its_warning(length, units):
    hump = {"type": "hump", "height": 0.2, "width": 30}
    tank = {"kind": "tank", "water": {"depth": 1}, "tank": {"length": length + 300}, "waves": hump}
    tank |= {"output": {"units": units}}
    (height,) = advice(tank, r"bore. Lower the height from .*? to below (\S+ \w+)")
    assert not advice(tank | {"waves": hump | {"height": height}}, "bore")
