import json

import numpy as np
import pytest

import sim


@pytest.fixture
def result(simulate):
    waves = {"peak_period": 1.5, "crest": 0.02, "focus_x": 6}
    gauges = [{"name": "$a$", "x": 3}, {"name": "b", "x": 6}]
    keys = {"waves": waves, "gauges": gauges, "grid": "none", "time": {"step": 0.005}}
    return simulate({"kind": "tank", "water": {"depth": 1}, "tank": {"length": 12}, **keys})


def measured(result, path, header, start=0.0):
    """In millimetres with an offset: the first gauge as predicted, and the second 25% higher and 0.035 s late."""
    first, second = result["gauges/eta"].T
    rows = np.column_stack([start + result.time, 1000 * first + 40, 1250 * np.roll(second, 7)])[::4]
    np.savetxt(path, rows, delimiter=";", header=header, comments="")
    return path


def test_the_scores_of_a_known_difference(result, wavefield, tmp_path):
    status, out, _ = wavefield(
        "compare", result.path, measured(result, tmp_path / "m.csv", "t;$A$ [mm];B [mm]"), "--json"
    )
    same, other = json.loads(out)["gauges"]
    assert (status, result.path.with_name("compare.png").exists()) == (0, True)
    assert [same[key] for key in ("correlation", "nrmse", "height_ratio", "lag")] == pytest.approx(
        [1, 0, 1, 0], abs=2e-3
    )
    assert (other["height_ratio"], other["lag"]) == pytest.approx((0.8, 0.035), abs=5e-4)
    assert other["nrmse"] == pytest.approx(np.sqrt(1 + 0.64 - 1.6 * other["correlation"]), abs=1e-3)
    assert 0.97 < other["correlation"] < 0.99


@pytest.mark.slow
def test_other_column_names_and_another_time_origin(result, tmp_path):
    path = measured(result, tmp_path / "m.csv", "t;p1;p2", start=258.123)
    with pytest.raises(
        sim.InputError, match=r"gauges \(\$a\$, b\) do not each match one column by name or position \(p1, p2\)"
    ):
        sim.compare(result, path)
    with pytest.raises(sim.InputError, match="give a shift"):
        sim.compare(result, path, {"b": "p2"})
    found = sim.compare(result, path, {"$a$": "p1", "b": 3}, shift="auto", unit="mm", out=tmp_path / "plot.svg")
    assert found.shift == pytest.approx(-258.123, abs=1e-3)
    assert found.gauges[1].lag == pytest.approx(0.035, abs=1e-3)


def test_one_bare_file_for_each_gauge(result, tmp_path):
    for name, column in (("left", 0), ("b", 1)):
        np.savetxt(tmp_path / f"{name}.dat", result["gauges/eta"][::10, column])
    files = [tmp_path / "left.dat", tmp_path / "b.dat"]
    found = sim.compare(result, files, {"$a$": "left", "b": "b"}, sample_rate="20 Hz", start=5)
    assert [(gauge.start, round(gauge.correlation, 6)) for gauge in found.gauges] == [(5, 1), (5, 1)]
    assert "taken as metres" in found.warnings[0]
