import json
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import sim
from sim.diagnostics import warnings_of
from tests.textbook import wavenumber

LIMITS = {"max_stroke": 0.4, "max_velocity": 0.5, "max_acceleration": 2}
TANK = {
    "kind": "tank",
    "water": {"depth": 1},
    "tank": {"length": 9},
    "wavemaker": LIMITS,
    "waves": {"period": 2, "height": 0.05},
}


def test_each_limit_of_a_piston_by_biesel_and_miche():
    rows = sim.envelope(TANK, periods=[1.4, 2, "4000 ms"]).rows
    assert [row.limit for row in rows] == ["acceleration", "velocity", "stroke"]
    (short,) = sim.envelope(TANK, {"wavemaker.max_acceleration": None}, periods=[0.6]).rows
    assert (short.acceleration, short.limit) == (None, "breaking")
    for row in rows:
        k = wavenumber(row.period, 1)
        omega = 2 * np.pi / row.period
        ratio = 2 * (np.cosh(2 * k) - 1) / (np.sinh(2 * k) + 2 * k)
        heights = 0.4 * ratio, ratio / omega, 4 * ratio / omega**2, min(0.142 * 2 * np.pi / k * np.tanh(k), 0.78)
        assert (row.stroke, row.velocity, row.acceleration, row.breaking) == pytest.approx(heights)
        assert row.height == pytest.approx(min(heights))


@pytest.mark.parametrize(
    "keys",
    [
        {"wavemaker.type": "flap"},
        {"wavemaker.transfer": [{"period": 2, "gain": 0.7}]},
        {"wavemaker.absorption": 1, "tank": {"length": 4.5 * np.pi / wavenumber(2, 1), "reflection": 0.5}},
    ],
)
def test_a_run_is_warned_just_above_the_envelope_and_not_below(keys):
    keys = keys | {"wavemaker.ramp": 12}
    (row,) = sim.envelope(TANK, keys, periods=[2]).rows
    found = (warnings_of(sim.model(TANK, keys | {"waves.height": factor * row.height})) for factor in (0.98, 1.02))
    assert [any(f"above wavemaker.max_{row.limit}" in text for text in each) for each in found] == [False, True]


def test_the_command(wavefield):
    status, out, _ = wavefield("envelope", "tank-model-scale", "--json", "--table", "limits.csv", "--periods", "1:3")
    found = json.loads(out)
    assert (status, [row["period"] for row in found["rows"]]) == (0, [1, 2, 3])
    assert [wave["height"] for wave in found["waves"]] == pytest.approx([0.075, 1.52 * 0.075])
    assert Path("limits.csv").read_text().startswith("period [s],stroke [m],")
    for arguments, message in (
        (["tank-front"], "wavemaker has no limits"),
        (["splash"], "has no wave-maker"),
        (["tank-irregular", "--periods", "0,1"], "above 0"),
    ):
        status, _, error = wavefield("envelope", *arguments)
        assert (status, message in error) == (2, True)


def test_the_panel_marks_the_tests_waves_and_the_report_has_it(tmp_path):
    result = sim.simulate(TANK | {"grid": "none", "time": {"duration": 10}, "output": {"units": "us"}})
    lines = {line.get_label(): line for line in result.plot("envelope", ax=Figure().subplots()).lines}
    assert lines["regular wave"].get_xydata() == pytest.approx(np.array([[2, 0.05 / 0.0254]]))
    report = result.save(tmp_path, animation=False).with_name("report.html").read_text(encoding="utf-8")
    assert (report.count("data:image/png"), "maximum height of a regular wave" in report) == (2, True)
