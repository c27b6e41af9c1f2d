import re

import pytest

import sim
from sim.models import footprint
from sim.runner import run_in_scratch

SEA = {"type": "spectrum", "significant_height": 0.05, "peak_period": 1.5, "seed": 1}


def test_a_large_file_is_announced_before_the_run(tmp_path, capsys):
    def stop(*_):
        raise KeyboardInterrupt

    scenario = {"kind": "tank", "water": {"depth": 0.6}, "tank": {"length": 24}, "waves": SEA}
    with pytest.raises(KeyboardInterrupt):
        sim.run(scenario | {"time": {"duration": 1500}}, tmp_path, progress=stop)
    assert re.search(r"will write about 3\d\d MB.*grid: none", capsys.readouterr().err)
    assert sim.model(scenario).footprint().notice(sim.load(scenario)) is None


def test_storms_that_are_calm_take_no_room(simulate):
    storms = [{"start": f"{20 * n} h", "duration": "1 h", "waves": {"period": 12, "height": 1}} for n in range(6)]
    result = simulate({"kind": "swell", "storms": storms, "sites": [{"distance": "40 km"}], "grid": "none"})
    assert result.passed
    assert result.dataset("storms/eta").id.get_storage_size() < 0.15 * result.dataset("storms/eta").nbytes


def test_the_estimate_knows_what_single_precision_leaves_double(tmp_path, capsys, monkeypatch):
    particles = {"columns": list(range(50)), "depths": [0, 1, 2, 3]}
    scenario = {"kind": "group", "water": {"depth": 10}, "waves": {"period": 5, "height": 0.1}, "grid": "none"}
    scenario |= {"particles": particles, "time": {"duration": 200, "step": 0.25}}
    double, single = sim.model(scenario), sim.model(scenario, {"output.precision": "single"})
    monkeypatch.setattr(footprint, "LARGE_FILE", 0)
    assert "single" not in double.footprint().notice(double.scenario)
    with run_in_scratch(single.scenario, tmp_path, {}) as result:
        assert single.footprint().file_size(single.scenario) == pytest.approx(result.path.stat().st_size, rel=0.1)
    # A sweep's worker would print through the progress bar.
    assert not capsys.readouterr().err


def test_single_precision_is_not_offered_for_a_map():
    overrides = {"ocean.map.spacing": 0.2, "ocean.records": False}
    model = sim.model("swell-pacific", overrides)
    assert re.search(r"widen ocean.map.spacing(?!.*single)", model.footprint().notice(model.scenario))
