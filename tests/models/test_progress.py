import pytest

import sim

TANK = {
    "kind": "tank",
    "water": {"depth": 1},
    "tank": {"length": 4},
    "waves": {"period": 1, "height": 0.04},
    "time": {"duration": 6},
    "grid": "none",
}


@pytest.mark.parametrize(
    ("keys", "stage"),
    [
        ({"order": 3}, "Marching the waves"),
        ({"particles": {"method": "advected", "positions": [[1, -0.1]]}}, "Moving the particles"),
    ],
)
def test_long_computations_report_their_progress(keys, stage):
    reports = []
    for _ in sim.model(TANK | keys).pieces(lambda *report: reports.append(report)):
        pass
    fractions = [done for name, done in reports if name == stage]
    assert len(fractions) > 5
    assert fractions == sorted(fractions)
    assert fractions[-1] == pytest.approx(1)


def test_a_tank_reports_progress_while_it_builds_its_field_and_builds_it_once():
    model = sim.model(TANK)
    first_run = []
    second_run = []
    list(model.pieces(lambda stage, done: first_run.append(stage)))
    field = model.field
    list(model.pieces(lambda stage, done: second_run.append(stage)))
    assert first_run[0] == "Simulating"
    assert "Simulating" not in second_run
    assert model.field is field
