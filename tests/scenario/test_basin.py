"""A basin's bad input, with its place, and the copies of a good scenario."""

import pickle
import re

import jsonschema
import numpy as np
import pytest

import sim
from sim.errors import InputError

BASIN = """\
kind: basin
basin:
  x: [0, 6]
  y: [-2, 2]
water:
  depth: [[0, 0.5], [6, -0.2]]
waves: {period: 1.3, height: 0.02}
time: steady
structures:
  - {type: cylinder, x: 1, y: 1, radius: 0.2}
  - {type: wall, points: [[2, -1], [2, 0]]}
"""
GOOD = {
    "kind": "basin",
    "units": "us",
    "basin": {"x": [0, 10], "y": [-5, 5], "sides": {"west": "paddle", "east": 0.3, "north": "wall"}},
    "water": {"depth": [[0, 2], [10, 1]], "level": 0.5},
    "waves": {"period": 1.3, "height": 0.1, "direction": 250},
    "time": "steady",
    "structures": [{"type": "shoal", "x": 5, "y": 0, "radius": 2, "depth": 1}],
    "particles": {"positions": [[1, 0, -1]]},
}


@pytest.fixture
def refusal(tmp_path):
    def message(text):
        (path := tmp_path / "basin.yaml").write_text(text, encoding="utf-8")
        with pytest.raises(InputError) as caught:
            sim.model(path)
        return str(caught.value)

    return message


@pytest.mark.parametrize(
    ("added", "expected"),
    [
        ("  - {type: cylinder, x: 10, y: 0, radius: 1}", "12: structures[2] lies outside the basin"),
        ("  - {type: polygon, points: [[1, 0], [2, 1], [2, 0], [1, 1]]}", "12: structures[2].points make an outline"),
        ("  - {type: wall, points: [[0, -2], [1, 0]]}", "12: structures[2] reaches the corner"),
        ("  - {type: shoal, x: 1, y: 0, radius: 1, depth: 2}", "12: structures[2].depth is not less than"),
        ("  - {x: 1}", "12: structures[2] has no type"),
        ("gauges:\n  - {x: 1}\n  - {x: 9}", "14: gauges[1] is outside the basin"),
        ("gauges:\n  - {x: 1}\n  - {x: 5.9}", "14: gauges[1] is on land"),
        ("gauges: [{x: 1, y: 1}]", "12: gauges[0] is inside a structure"),
        ("gauges: [{x: 2, y: -0.5}]", "12: gauges[0] is on a thin wall"),
        ("dippers: [{x: 2, y: -0.5}]", "12: dippers[0] is on a thin wall"),
        ("particles: {positions: [[1, 0, -1]]}", "12: particles.positions[0] is under the bed"),
        ("wavemaker: {absorption: 1}", "12: wavemaker.absorption needs a paddle"),
    ],
)
def test_bad_input_is_refused_at_its_line(refusal, added, expected):
    assert f"basin.yaml:{expected}" in refusal(f"{BASIN}{added}\n")


def test_a_huge_basin_is_refused_for_its_size_and_not_for_its_default_grid(refusal):
    assert re.search(r":2: basin is .* wavelengths.*Make the basin smaller", refusal(BASIN.replace("-2, 2", "-2, 1e5")))


def test_a_conflict_is_reported_together_with_invalid_keys(refusal):
    message = refusal(BASIN.replace("[0, 6]", "[0, far]") + "  - {type: wall}\norder: 2\n")
    assert re.findall(r"yaml:(\d+):", message) == ["3", "12", "13"]


def test_a_misspelt_paddle_is_the_only_fault_reported(refusal):
    text = BASIN.replace("water:", "  sides: {west: padle}\nwater:") + "wavemaker: {absorption: 1}\n"
    assert re.findall(r"yaml:(\d+):", refusal(text)) == ["5"]


def test_every_length_is_in_feet_with_us_units():
    scenario = sim.load(GOOD)
    lengths = [
        scenario.basin.x[1],
        scenario.water.bed.points[0][1],
        scenario.water.level,
        scenario.structures[0].radius[1],
        scenario.particles.positions[0][2],
    ]
    assert lengths == pytest.approx(0.3048 * np.array([10, 2, 0.5, 2, -1]))
    assert scenario.basin.sides.east == 0.3


@pytest.mark.slow
def test_copies_of_a_scenario_are_the_same_scenario():
    scenario = sim.load(GOOD)
    jsonschema.validate(GOOD, sim.schema())
    assert sim.load(scenario.to_data()).to_data() == scenario.to_data()
    assert pickle.loads(pickle.dumps(scenario)).water.bed == scenario.water.bed


def test_a_stored_result_runs_again_with_the_same_segments():
    result = sim.simulate(GOOD)
    again = sim.simulate(result.scenario)
    assert result.scenario["wavemaker"]["segment_width"] * result["segments/y"].size == pytest.approx(3.048)
    assert again.scenario == result.scenario
    np.testing.assert_array_equal(again.eta, result.eta)
    np.testing.assert_array_equal(again["particles/x"], result["particles/x"])
