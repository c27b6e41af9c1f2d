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
def test_long_work_tells_of_its_progress_as_it_goes(keys, stage):
    told = []
    for _ in sim.model(TANK | keys).pieces(lambda *report: told.append(report)):
        pass
    shares = [done for name, done in told if name == stage]
    assert len(shares) > 5
    assert shares == sorted(shares)
    assert shares[-1] == pytest.approx(1)
