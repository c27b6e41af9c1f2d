"""The facts, tables and warnings of a basin."""

import math
import re

import pytest

import sim
from sim.diagnostics import warnings_of
from sim.plots.tables import tables_of
from sim.results.findings import Findings

# Deep water, with L = gT²/2π = 1.56 m and cg = 0.78 m/s. A piston's H/S is 2.
WAVELENGTH = 9.81 / math.tau
CHANNEL = {
    "kind": "basin",
    "basin": {"x": [0, 4], "y": [0, 0.6], "sides": {"west": "paddle", "south": "wall", "north": "wall"}},
    "water": {"depth": 2, "gravity": 9.81},
    "waves": {"period": 1, "height": 0.02},
    "gauges": [{"name": "near", "x": 1, "y": 0.3}, {"name": "far", "x": 4, "y": 0.3}],
    "time": "steady",
}
SEA_WALL = {"basin.sides.west": "open", "basin.sides.east": "wall"}
BEACH = {"water.depth": [[0, 0.3], [1, 0.3], [4, 0]], "gauges": [{"name": "near", "x": 1, "y": 0.3}]}
SEA = {"waves": {"significant_height": 0.02, "peak_period": 1, "seed": 1}}


def told(overrides):
    return " ".join(warnings_of(sim.model(CHANNEL, overrides)))


def figure(pattern, text):
    return float(re.search(pattern, text)[1])


def test_a_plain_channel_has_the_facts_of_a_piston_and_no_warning(result_of):
    result = result_of(CHANNEL)
    assert result.warnings == []
    expected = {"wavelength": WAVELENGTH, "stroke": 0.01, "segment_count": 1, "segment_width": 0.6, "max_height": 0.02}
    assert {name: result.facts[name] for name in expected} == pytest.approx(expected, rel=0.003)


def test_a_sea_wall_doubles_the_height_at_the_wall(result_of):
    result = result_of(CHANNEL, SEA_WALL)
    near, far = result.findings.heights
    assert (near.ratio, far.ratio) == pytest.approx((2 * abs(math.cos(math.tau * 3 / WAVELENGTH)), 2), abs=0.01)
    assert result.facts["max_height_ratio"] == pytest.approx(2, abs=0.01)
    (table,) = tables_of(result, Findings(heights=(far,)))
    assert table.header[3:] == ("Steady height", "H/H₀")
    assert table.rows[0][:3] == ("far", "4 m", "0.3 m")


def test_the_maximum_height_leaves_out_a_dipper(result_of):
    keys = {"basin": {"x": [-2, 2], "y": [-1, 1]}, "dippers": [{"x": 0, "y": 0}], "gauges": []}
    assert result_of(CHANNEL, keys).facts["max_height_ratio"] == pytest.approx(1, abs=0.01)


def test_steepness_and_breaking_are_found_at_an_antinode(result_of):
    steep, breaking = result_of(CHANNEL, SEA_WALL | {"waves.height": 0.13}).warnings
    assert figure(r"ka = ([\d.]+)", steep) == pytest.approx(math.tau / WAVELENGTH * 0.13, rel=0.01)
    assert figure(r"([\d.]+) times", breaking) == pytest.approx(0.26 / (0.142 * WAVELENGTH), rel=0.01)
    half_waves = (4 - figure(r"x = ([\d.]+) m", breaking)) / (WAVELENGTH / 2)
    assert half_waves == pytest.approx(round(half_waves), abs=0.05)


def test_the_ursell_number_of_long_waves(result_of):
    (warning,) = result_of(CHANNEL, {"water.depth": 0.05, "waves.period": 4, "waves.height": 0.002}).warnings
    assert figure(r"= ([\d.]+) is above", warning) == pytest.approx(0.002 * 9.81 * 4**2 / 0.05**2, rel=0.01)


def test_a_shore_gets_one_notice(result_of):
    (notice,) = result_of(CHANNEL, BEACH).warnings
    assert "as expected on a shore" in notice


def test_each_limit_of_the_paddle(result_of):
    limits = {"max_stroke": 0.008, "max_velocity": 0.01, "max_acceleration": 0.1}
    found = result_of(CHANNEL, {"wavemaker": limits, "grid": "none"}).warnings
    values = [figure(r"of ([\d.]+) m", warning) for warning in found]
    assert values == pytest.approx([10, 0.005 * math.tau, 0.005 * math.tau**2], rel=0.005)
    assert "height of 6.3" in found[0]


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"water.depth": [[0, 0.3], [2, 0.3], [2.1, 0.1], [4, 0.1]]}, "a slope of 1:0.5 at x = 2"),
        ({"water.depth": [[0, 0.3], [2, 0.3], [2, 0.1], [4, 0.1]]}, "a step at x = "),
        (BEACH | {"gauges": [{"name": "swash", "x": 3.9, "y": 0}]}, "surf zone contains swash (in 10 mm)"),
        ({"waves": {"period": 0.1, "height": 1e-4}, "basin.x": [0, 0.2], "gauges": []}, "Surface tension is left out"),
        ({"wavemaker.segment_width": 0.25}, "The run uses 2 × 0.3 m"),
        (SEA | {"waves.direction": 210}, "of the directional spectrum cannot enter"),
        ({"basin.sides.east": "wall"}, "Every boundary reflects fully"),
        ({"time": {}, "wavemaker.ramp": 0.2}, "Use a ramp of 1 s or more"),
        ({"wavemaker.ramp": 2}, "wavemaker.ramp has no effect"),
        ({"time": {"step": 0.25}}, "gives 4 samples"),
        ({"grid": {"points": 5}}, "Raise grid.points to 12 or more"),
        ({"water.depth": 20_000}, "implausible"),
    ],
)
def test_a_doubtful_layout_is_warned_of(overrides, words):
    assert words in told(overrides)


@pytest.mark.parametrize(
    "overrides",
    [
        SEA,
        SEA | {"time": {}},
        {"water.depth": [[0, 0.3], [2, 0.3], [2.7, 0.1], [4, 0.1]]},
        {"basin.sides.east": "wall", "wavemaker.absorption": 0.5},
        {"basin.y": [0, 6], "wavemaker.segment_width": 3},
    ],
)
def test_a_sound_layout_is_not(overrides):
    assert told(overrides) == ""


def test_segments_are_too_wide_beyond_the_spurious_wave_s_limit():
    # At 30°, the limit is L / 1.5 = 1.04 m.
    oblique = {"waves.direction": 240}
    assert told(oblique | {"basin.y": [0, 3], "wavemaker.segment_width": 1}) == ""
    assert "segment_width below 1.04 m" in told(oblique | {"basin.y": [0, 3.3], "wavemaker.segment_width": 1.1})


def test_a_run_that_ends_before_the_waves_arrive(result_of):
    (warning,) = result_of(CHANNEL, {"time": {"duration": 4}, "grid": "none"}).warnings
    assert figure(r"at far until ([\d.]+) s", warning) == pytest.approx(3 + 4 / (WAVELENGTH / 2), abs=0.01)


def test_a_run_that_ends_before_the_reflection_returns(result_of):
    keys = SEA_WALL | {"time": {"duration": 7}, "grid": "none", "gauges": [{"x": 4 - 2 * WAVELENGTH, "y": 0}]}
    (warning,) = result_of(CHANNEL, keys).warnings
    assert figure(r"steady height is ([\d.]+) mm", warning) == pytest.approx(40, rel=0.01)


@pytest.mark.slow
def test_a_sea_is_measured_after_it_has_arrived(result_of):
    keys = {"basin.x": [0, 2], "gauges": [{"x": 2, "y": 0.3}], "time": {"duration": 30}, "grid": "none"}
    target, gauge = result_of(CHANNEL, SEA | keys | {"waves.spread": 2}).findings.statistics
    assert target.hm0 == 0.02
    assert 3 + 2 / (WAVELENGTH / 2) < gauge.start < 3 + 2 / (WAVELENGTH / 4)
    assert gauge.hm0 == pytest.approx(0.02, rel=0.15)


@pytest.mark.slow
def test_a_sea_from_a_buoy_s_file(measured_data):
    waves = {"type": "spectrum", "file": str(measured_data / "ocean/ndbc/41010w2019part.txt.gz"), "at": "peak"}
    layout = {"basin": {"x": [0, 60], "y": [0, 20]}, "water.depth": 40, "grid": "none"}
    result = sim.simulate(CHANNEL, layout | {"waves": waves})
    # Nothing is in the way, so each gauge has the buoy's Hm0.
    assert [row.height for row in result.findings.heights] == pytest.approx([result.facts["file_height"]] * 2, rel=0.01)
