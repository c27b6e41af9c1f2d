"""The workflows on a basin."""

import json
import math

import numpy as np
import pytest

import sim
from sim.errors import InputError

WAVENUMBER = math.tau**2 / 9.81  # of a 1 s wave in deep water, where a piston's H/S is 2
BASIN = {
    "kind": "basin",
    "basin": {"x": [0, 2], "y": [0, 0.6], "sides": {"west": "paddle", "south": "wall", "north": "wall"}},
    "water": {"depth": 2, "gravity": 9.81},
    "wavemaker": {"segment_width": 0.2},
    "waves": {"period": 1, "height": 0.02},
    "gauges": [{"name": "a", "x": 1, "y": 0.1, "z": -0.1}, {"name": "b", "x": 1, "y": 0.5}],
    "particles": {"positions": [[1, 0.3, -0.1]]},
    "time": "steady",
}
FROM_REST = {"time": {"duration": 8}, "wavemaker.stop": 4, "grid": "none"}


def table(path):
    return path.read_text().splitlines()[0].split(","), np.loadtxt(path, delimiter=",", skiprows=1)


def test_each_segment_is_exported_from_rest_at_any_rate(result_of, tmp_path, capsys):
    (path,) = sim.export(result_of(BASIN, FROM_REST), "paddle", tmp_path / "p.csv", rate=100, gain="5 mm/V")
    header, rows = table(path)
    assert header == ["time [s]", "segment 1 [V]", "segment 2 [V]", "segment 3 [V]"]
    assert rows.shape == (801, 4)
    assert not rows[[0, -1], 1:].any()
    np.testing.assert_allclose(rows[300:400, 2], np.sin(math.tau * rows[300:400, 0]), atol=1e-3)
    assert not capsys.readouterr().err


def test_oblique_waves_lag_from_one_segment_to_the_next(result_of, tmp_path, capsys):
    result = result_of(BASIN, {"waves.direction": 240, "grid": "none"})
    _, rows = table(*sim.export(result, "paddle", tmp_path / "p.csv"))
    first, second, _ = np.exp(1j * math.tau * rows[:-1, 0]) @ rows[:-1, 1:]
    assert np.angle(second / first) == pytest.approx(WAVENUMBER * 0.2 * math.sin(math.radians(30)), rel=1e-3)
    assert "neither starts nor ends at rest" in capsys.readouterr().err


@pytest.mark.slow
def test_a_focus_that_was_aimed_again_exports_the_signal_that_was_simulated(tmp_path):
    waves = {"type": "focused", "peak_period": 1.5, "crest": 0.01, "focus_x": 1.5, "focus_y": 0.3}
    result = sim.simulate(BASIN | {"waves": waves, "time": {}, "grid": "none"})
    _, rows = table(*sim.export(result, "paddle", tmp_path / "p.csv"))
    assert abs(result.model.phase_correction) > 0.2
    simulated = result["segments/displacement"]
    assert rows[:, 1:] == pytest.approx(simulated, abs=0.03 * np.abs(simulated).max())


def test_the_demand_of_an_absorbing_flap_as_an_angle(result_of, tmp_path):
    keys = {"wavemaker.type": "flap", "wavemaker.absorption": 1, "basin.sides.east": "wall", "grid": "none"}
    _, rows = table(*sim.export(result_of(BASIN, keys), "paddle", tmp_path / "p.csv", signal="angle", demand=True))
    height_to_stroke = 2 * (1 - 1 / (2 * WAVENUMBER))
    assert np.ptp(rows[:, 1]) == pytest.approx(math.degrees(0.02 / height_to_stroke / 2), rel=1e-3)


def test_a_piston_has_no_angle(result_of, tmp_path):
    with pytest.raises(InputError, match="has a piston"):
        sim.export(result_of(BASIN), "paddle", tmp_path / "p.csv", signal="angle")


def test_exported_gauges_compare_with_their_run(result_of, tmp_path):
    result = result_of(BASIN, FROM_REST)
    files = {path.stem: path for path in sim.export(result, out=tmp_path / "all")}
    assert {"paddle", "heights"} < set(files)
    assert "a v [m/s]" in table(files["gauges"])[0]
    assert table(files["particles"])[0] == ["time [s]", "x1 [m]", "y1 [m]", "z1 [m]"]
    scores = sim.compare(result, files["gauges"]).gauges
    assert [(each.name, round(each.height_ratio, 2)) for each in scores] == [("a", 1), ("b", 1)]


def test_check_json_and_xarray_have_the_heights(result_of, wavefield):
    result = result_of(BASIN)
    status, out, _ = wavefield("check", result.path, "--json")
    assert status == 0
    assert [row["ratio"] for row in json.loads(out)["heights"]] == pytest.approx([1, 1], abs=0.003)
    data = result.to_xarray()
    assert data.basin_height.dims == ("y", "x")
    assert data.gauge_height.sel(gauge="b") == pytest.approx(0.02, rel=0.003)
    assert data.segment_displacement.segment_y.values == pytest.approx([0.1, 0.3, 0.5])


@pytest.mark.slow
def test_a_sweep_of_the_period_gives_the_resonance_curve(tmp_path):
    keys = {"basin.sides.east": 0.5, "gauges": [{"name": "end", "x": 2, "y": 0.3}], "grid": "none"}
    periods = np.array([0.95, 1.0, 1.1])
    found = sim.sweep(BASIN, {"waves.period": periods.tolist()}, tmp_path, overrides=keys, workers=1).table
    # The sum of the repeated reflections between the end, with R = 0.5, and the paddle.
    expected = 1.5 / np.abs(1 - 0.5 * np.exp(4j * WAVENUMBER / periods**2))
    np.testing.assert_allclose(found.numbers("end H/H0"), expected, rtol=0.005)
    np.testing.assert_allclose(found.numbers("end height"), 0.02 * expected, rtol=0.005)
    assert "Too few waves" not in "".join(found.columns["message"])


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("reflect", "travel in many directions"),
        ("locate", "no distant storm"),
        ("envelope", "for a tank's straight paddle"),
    ],
)
def test_commands_that_refuse_a_basin(result_of, wavefield, command, words):
    status, _, error = wavefield(command, result_of(BASIN).path)
    assert status == 2
    assert words in error
