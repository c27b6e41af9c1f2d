"""The problems of a basin's structures."""

import pytest

import sim
from sim.scenario.source import ScenarioError
from tests.basins import steady_basin


def test_every_faulty_structure_is_reported_at_once():
    structures = [
        {"type": "cylinder", "x": 500, "y": 0, "radius": 5},
        {"type": "polygon", "points": [[50, 0], [80, 30], [80, 0], [50, 30]]},
        {"type": "cylinder", "x": 150, "y": 0, "radius": 5},
        {"type": "wall", "points": [[9, 9], [9, 9]]},
    ]
    with pytest.raises(ScenarioError) as caught:
        sim.model(steady_basin([0, 200], [-100, 100], 8, {"period": 8, "height": 0.3}, structures=structures))
    assert [problem.key[1:] for problem in caught.value.problems] == [(0,), (1, "points"), (3, "points")]
