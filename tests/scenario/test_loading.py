import pickle
import re
import shutil
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest

import sim

TANK = """\
kind: tank
water: {depth: 8 m}
tank: {length: 50 m}
waves:
  period: 3 s
  height: 0.2 m
"""


@pytest.fixture
def load_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def load(text, overrides=None):
        (tmp_path / "tank.yaml").write_text(text, encoding="utf-8")
        return sim.load("tank.yaml", overrides)

    return load


@pytest.mark.parametrize(
    ("typed", "metres"),
    [("8", 8), ("8m", 8), ("8\u00a0Meters", 8), ("26 ft", 7.9248), ("1e-3", 0.001), ("045", 45), ("2 yards", 1.8288)],
)
def test_quantities(load_text, typed, metres):
    assert load_text(TANK.replace("8 m", typed)).water.depth == pytest.approx(metres)


def test_us_units_change_bare_numbers_and_no_default(load_text):
    scenario = load_text(TANK.replace("8 m", "10") + "units: US\n")
    assert (scenario.water.depth, scenario.tank.length, scenario.water.gravity) == (3.048, 50, 9.81)
    assert sim.load(scenario.to_data()).water == scenario.water


def test_a_non_breaking_space_is_a_space(load_text):
    assert load_text(TANK.replace(" ", "\u00a0")).waves.period == 3


def test_names_stay_text(load_text):
    scenario = load_text(TANK + "gauges: [{name: no, x: 1}, {name: 007, x: 2}]")
    assert [scenario.name, *(gauge.name for gauge in scenario.gauges)] == ["tank", "no", "007"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TANK.replace("period", "peroid"), "tank.yaml:5: waves.peroid is not a known key. Did you mean period?"),
        (TANK.replace("8 m", "deep"), "tank.yaml:2: water.depth is deep, but a paddle needs a finite depth"),
        (TANK.replace("8 m", "-8 m"), "tank.yaml:2: water.depth is -8"),
        (TANK.replace("8 m", "8 s"), "tank.yaml:2: water.depth has the unit 's', which does not measure a length"),
        (TANK.replace("8 m", ".nan"), "tank.yaml:2: water.depth is '.nan', which is not a number"),
        (TANK.replace("50 m", "1,500 m"), "tank.yaml:3: tank has a number that a comma cuts"),
        (TANK.replace("  period", "\tperiod"), "tank.yaml:5: there is a tab"),
        (
            TANK.replace("kind: tank", "kind: pond"),
            "tank.yaml:1: kind is 'pond'. Use one of tank, group, swell, basin.",
        ),
        (TANK + "  period: 2", "tank.yaml:7: waves.period is given again, after line 5"),
        (TANK + "  stroke: 2", "tank.yaml:4: waves has both height and stroke"),
        (TANK + "  type: packet", "tank.yaml:7: waves.type is 'packet', which this kind"),
        (TANK + "  direction: 90", "tank.yaml:7: waves.direction is 90"),
        (TANK + "time:\n  duration: 1:30", "tank.yaml:8: time.duration is '1:30', which could be hours or minutes"),
        (TANK + "gauges:\n- {x: 1}\n- {x: 51}", "tank.yaml:9: gauges[1].x is outside the tank"),
        (TANK + "particles: {positions: [[1, -9]]}", "tank.yaml:7: particles.positions[0] is under the bed"),
        (TANK + "grid: &a [*a]", "tank.yaml:7: the scenario grows past 20 levels"),
        ("", "tank.yaml:1: a scenario is a set of keys"),
    ],
)
def test_errors_have_a_place_and_a_cause(load_text, text, message):
    with pytest.raises(sim.InputError) as error:
        load_text(text)
    assert str(error.value).startswith(message)
    assert str(pickle.loads(pickle.dumps(error.value))) == str(error.value)


def test_errors_are_listed_together(load_text):
    text = TANK.replace("8 m", "x").replace("0.2 m", "0") + "tank: {}\ngauges:\n- {x: 1 s}\n- {x: 51}\n"
    with pytest.raises(sim.InputError) as error:
        load_text(text + "particles: {positions: [[1, 2], [y, 0]]}\ncolour: red")
    found = [":".join(line.split()[:2]).removeprefix("tank.yaml:") for line in str(error.value).splitlines()]
    assert found == [
        *("2::water.depth", "6::waves.height", "7::tank", "9::gauges[0].x", "10::gauges[1].x"),
        *("11::particles.positions[1][0]", "11::particles.positions[0]", "12::colour"),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_scenario_as_people_save_and_type_it(tmp_path, encoding):
    clean = {
        "kind": "swell",
        "storms": [
            {"name": "Île", "latitude": -45.5, "longitude": -170, "start": "2020-04-03 06:00", "duration": 43200}
        ],
        "sites": [{"latitude": 10, "longitude": -120, "depth": 8}],
    }
    clean["storms"][0]["waves"] = {"type": "regular", "period": 3, "height": 1}
    typed = (
        "KIND: Swell\r\nStorms:\r\n- {Name: Île, Latitude: 45.5S, longitude: 170W, start: 3 April 2020 6 am, "
        "duration: 12 hrs, waves: {TYPE: Regular, period: 3\u00a0sec, height: 100cm}}\r\n"
        "sites: [{latitude: 10N, longitude: \u2013120, depth: 8 Meters}]\r\n"
    )
    path = tmp_path / "ré sumé" / "scenario.yaml"
    path.parent.mkdir()
    path.write_bytes(typed.encode(encoding))
    assert sim.load(path).to_data() == sim.load(clean).to_data()


@pytest.mark.slow
def test_nothing_in_a_scenario_runs_or_leaves_the_output_folder(load_text, tmp_path):
    with pytest.raises(sim.InputError, match="must be text"):
        load_text(TANK + "description: !!python/object/apply:os.mkdir [made]")
    laughs = "".join(f"{b}: &{b} [{', '.join([f'*{a}'] * 9)}]\n" for a, b in zip("abcdefghi", "bcdefghij", strict=True))
    with pytest.raises(sim.InputError, match="grows past 500,000 values"):
        load_text("a: &a [1]\n" + laughs)
    result = sim.run(load_text(TANK + "name: ../../up\ngrid: none"), animation=False, figures=False)
    assert result.path.resolve().parent.parent == tmp_path / "outputs"
    assert not (tmp_path / "made").exists()


def test_overrides(load_text):
    scenario = load_text(TANK + "gauges: [{x: 1}]", {"waves.wavelength": "5 ft", "gauges[0].x": 2, "grid": "none"})
    assert (scenario.waves.period, scenario.waves.wavelength) == (None, pytest.approx(1.524))
    assert (scenario.gauges[0].x, scenario.grid) == (2, None)
    with pytest.raises(sim.InputError, match=r"tank.yaml \(as overridden\): waves.period is -1"):
        load_text(TANK, {"waves.period": "-1"})


def test_trains_that_cancel_are_refused():
    components = [{"period": 5, "height": 1, "phase": phase} for phase in (0, 180)]
    with pytest.raises(sim.InputError, match="cancel"):
        sim.run({"kind": "group", "water": {"depth": 5}, "waves": {"components": components}})


@pytest.mark.parametrize(
    "example", ["tank-front", "tank-irregular", "group-deep", "rings", "swell-300km", "swell-pacific"]
)
@pytest.mark.parametrize(
    "overrides", [{"time.duration": "1e9 h"}, {"time.duration": "1e7 h", "time.step": 1}, {"grid.points": "1e10"}]
)
def test_runs_that_cannot_fit_are_refused(simulate, example, overrides):
    with pytest.raises(sim.InputError, match=r"above the limit.*(Lower|Shorten)|the globe does not have"):
        simulate(example, overrides=overrides)


def test_a_run_must_fit_the_disk_and_the_memory_that_there_is(simulate, monkeypatch):
    size = simulate("tank-front").path.stat().st_size
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=size / 2))
    with pytest.raises(sim.InputError, match=r"would write [\d.]+ MB.*Lower time\.duration") as refusal:
        simulate("tank-front")
    assert float(re.search(r"write ([\d.]+)", str(refusal.value))[1]) == pytest.approx(size / 1e6, rel=0.1)
    monkeypatch.undo()
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=1e9))
    with pytest.raises(sim.InputError, match=r"would need [\d.]+ GB of memory, and 1\.0 GB is free"):
        simulate("tank-front", overrides={"grid": "none", "particles.positions": [], "time.duration": "200 h"})


def test_an_ambiguous_date_is_not_also_reported_as_a_missing_one():
    with pytest.raises(sim.InputError, match="ambiguous") as caught:
        sim.load("swell-pacific", {"storms[0].start": "01/07/2026"})
    assert "time.zone" not in str(caught.value)


@pytest.mark.slow
def test_threads_load_the_first_scenarios_at_once():
    """In a new process, since the race is in building the models."""
    code = (
        "import sys, concurrent.futures as f; from sim.scenario import load; sys.setswitchinterval(1e-6)\n"
        "names = ['tank-front', 'group-deep', 'swell-300km'] * 3\n"
        "assert [each.name for each in f.ThreadPoolExecutor(9).map(load, names)] == names"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
