"""Waves at full scale. At 1:25 a length is a 25th, a time a 5th and a variance density a 3125th."""

import numpy as np
import pytest

import sim
from sim.diagnostics import warnings_of
from sim.plots.tables import tables_of
from sim.workflows.sweep.cases import cases_of
from tests.textbook import wavenumber

TANK = {"kind": "tank", "water": {"depth": 1}, "tank": {"length": 7}, "grid": "none", "particles": {"positions": []}}
TABLE = {"type": "spectrum", "shape": "table", "seed": 1}
BUOY = "#YY  MM DD hh mm .1000 .1200 .1400\n2020 01 01 00 00 1.00 2.50 0.50\n"
IN_THE_TANK = TABLE | {"frequencies": [0.5, 0.6, 0.7], "densities": [1 / 3125, 2.5 / 3125, 0.5 / 3125]}


def surface(scenario, **overrides):
    return sim.model(scenario, overrides).evaluate("eta", time=np.arange(4, 24, 0.7), x=3).values


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "buoy.txt").write_text(BUOY)
    time = np.arange(0, 20, 0.08)
    wave = np.sin(4 * time) * np.sin(np.pi * time / 20) ** 2
    for name, columns in {"model": (time, 0.01 * wave, wave), "full": (5 * time, 0.25 * wave, wave)}.items():
        np.savetxt(f"{name}.csv", np.transpose(columns), delimiter=",", header="time,eta [m],flap [deg]", comments="")


def record(name, **keys):
    return {"file": f"{name}.csv", "column": "eta"} | keys


@pytest.mark.slow
@pytest.mark.parametrize(
    ("full", "model"),
    [
        ({"period": 8, "height": 1, "phase": 30}, {"period": 1.6, "height": 0.04, "phase": 30}),
        (
            {"components": [{"frequency": 0.1, "amplitude": 0.25}, {"wavelength": 75, "stroke": 0.5}]},
            {"components": [{"frequency": 0.5, "amplitude": 0.01}, {"wavelength": 3, "stroke": 0.02}]},
        ),
        (
            {"significant_height": 1, "peak_period": 8, "repeat": 200, "seed": 1},
            {"significant_height": 0.04, "peak_period": 1.6, "repeat": 40, "seed": 1},
        ),
        ({"type": "spectrum", "file": "buoy.txt", "seed": 1}, IN_THE_TANK),
        (
            {"peak_period": 8, "crest": 0.5, "focus_x": 75, "focus_time": 100},
            {"peak_period": 1.6, "crest": 0.02, "focus_x": 3, "focus_time": 20},
        ),
        (record("full", x=50, max_frequency=0.4), record("model", x=2, max_frequency=2)),
        (record("full", of="paddle"), record("model", of="paddle")),
        (record("full", of="paddle", column="flap"), record("model", of="paddle", column="flap")),
    ],
)
def test_each_type_gives_the_waves_of_its_model(full, model):
    tank = TANK | {"wavemaker": {"type": "flap"}, "time": {"duration": 25}}
    scaled = sim.model(tank | {"waves": full | {"scale": "1:25"}})
    expected = surface(tank | {"waves": model})
    assert np.abs(expected).max() > 5e-3
    assert surface(scaled) == pytest.approx(expected, abs=1e-8)
    assert np.array_equal(surface(scaled.settings.to_data()), surface(scaled))


@pytest.mark.parametrize(
    "waves",
    [{"type": "spectrum", "file": "buoy.txt"}, record("full"), {"peak_period": 8, "crest": 0.5, "focus_x": 75}],
)
def test_a_stored_result_repeats_exactly_without_its_files(simulate, tmp_path, waves):
    first = simulate(TANK | {"waves": waves | {"scale": 30}, "time": {"duration": 36.7}, "gauges": [{"x": 3}]})
    assert first.passed
    assert {key: first.scenario["waves"][key] for key in waves if key != "file"}.items() <= waves.items()
    for name in ("buoy.txt", "full.csv"):
        (tmp_path / name).unlink()
    again = sim.model(first.path, {"name": "again"})
    assert np.array_equal(sim.simulate(again)["gauges/eta"], first["gauges/eta"])


def test_a_change_to_a_stored_run_is_at_full_scale(simulate):
    first = simulate(TANK | {"waves": record("full", scale=100)})
    expected = surface(TANK | {"waves": record("model")})
    assert surface(first.path, **{"waves.scale": 25, "time": {}}) == pytest.approx(expected, abs=1e-8)
    loaded = sim.load(TANK | {"waves": {"period": 8, "height": 1, "scale": 25}})
    assert sim.load(loaded, {"waves.period": 10}).waves.period == 2
    assert sim.load(TANK | {"waves": loaded.waves}).waves.height == 0.04
    assert [case.parameters for case in cases_of(loaded, {}, {"waves.period": [9]}, None)] == [{"waves.period": 9}]


def test_the_tables_have_both_scales(result_of):
    result = result_of("tank-model-scale")
    assert result.warnings == []
    tables = {table.title: {row[0]: row[1:] for row in table.rows} for table in tables_of(result, result.findings)}
    waves = tables["The waves, at 1:40"]
    assert (waves["Significant height (incident)"], waves["Repeat time"]) == (
        ("75 mm", "3 m"),
        ("94.87 s", "600 s"),
    )
    assert tables["The same sea at full scale"]["target"][:2] == ("3 m", "11 s")
    full, k = {row.name: row.full for row in result.findings.scales}, wavenumber(11, 48)
    real = 2 * np.pi / k, np.pi / (11 * k) * (1 + 96 * k / np.sinh(96 * k))
    assert (full["wavelength"], full["group_speed"]) == pytest.approx(real)


def test_remedies_say_which_scale_they_are_at():
    focus = {"peak_period": 8, "crest": 0.5, "focus_x": 4, "scale": 25}
    assert "For 4 m in the tank, give 100 m." in warnings_of(sim.model(TANK | {"waves": focus}))[0]
    steep = warnings_of(sim.model(TANK | {"waves": {"period": 5, "height": 2, "scale": 25}}))
    assert "multiply a length by 25 and a time by 5." in steep[-1]
    for waves, message in (
        (focus | {"focus_x": 200}, "at x = 200 m at full scale. Give an x from 0 to 175 m"),
        (focus | {"scale": 0.04}, "waves.scale is 0.04. For a model at 1:N give N"),
        ({"significant_height": 1, "peak_period": 8, "repeat": 100, "scale": 25}, "20 peak periods, 160 s"),
    ):
        with pytest.raises(sim.InputError, match=message):
            sim.model(TANK | {"waves": waves})
    with pytest.raises(sim.InputError, match="has a scale, which is for a model in a tank"):
        sim.load("random-sea", {"waves.scale": 25})
