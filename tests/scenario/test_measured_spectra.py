"""A scenario's sea from a buoy's or a model's file."""

import json
import math
from datetime import UTC, datetime

import numpy as np
import pytest
import yaml

import sim
from sim.diagnostics import warnings_of
from sim.errors import InputError
from sim.readers.sea_states.states import SeaStates
from sim.workflows.sweep.cases import cases_of
from sim.workflows.sweep.worker import run_job

FREQUENCIES = [0.06, 0.08, 0.10, 0.14, 0.18]
# Halfway to the neighbours the bins are 0.02, 0.02, 0.03, 0.04 and 0.04 Hz wide, so m0 = 0.25 m² and Hm0 = 2 m.
DENSITIES = [0.5, 5.0, 3.0, 1.0, 0.25]
# By the hour of 5 January 2016: Hm0 is 2, 4, 6, 2 and 4 m.
FACTORS = {0: 1, 1: 4, 2: 9, 3: 1, 20: 4}
START = datetime(2016, 1, 5, tzinfo=UTC).timestamp()
SMALL = {"grid": "none", "gauges": [{"x": 50}], "time": {"duration": 300}}
GROUP = {"kind": "group", "water": {"depth": 100}, **SMALL}


def write_buoy(path):
    rows = [f"2016 01 05 {hour:02} 00 " + " ".join(f"{n * s:.2f}" for s in DENSITIES) for hour, n in FACTORS.items()]
    path.write_text("\n".join(["#YY  MM DD hh mm " + " ".join(f"{f:.4f}" for f in FREQUENCIES), *rows, ""]))
    return path


@pytest.fixture
def buoy(tmp_path):
    return write_buoy(tmp_path / "buoy.txt")


@pytest.fixture
def holding(buoy, monkeypatch):
    """Makes the file read as these hourly sea states, as one of any format might."""

    def hold(heights, periods=math.nan, density=None, **fields):
        count = len(heights)
        usual = {"time": START + 3600.0 * np.arange(count), "direction": np.full(count, np.nan)}
        if density is not None:
            usual |= {"frequency": np.array(FREQUENCIES), "density": np.array(density)}
        sea = {"significant_height": np.array(heights, float), "peak_period": np.full(count, periods, float)}
        monkeypatch.setattr(
            "sim.readers.sea_states.reading.read_states",
            lambda _, site, time_zone: SeaStates(**usual | sea | fields, site=site or ""),
        )
        return buoy

    return hold


def group(file, **keys):
    return GROUP | {"waves": {"type": "spectrum", "file": file and str(file), "seed": 1, **keys}}


def height_at_the_gauge(result):
    return 4 * float(np.std(result["gauges/eta"][:, 0]))


def test_the_sea_is_that_of_the_typed_table_whatever_the_units(buoy, tmp_path):
    path = tmp_path / "replay.yaml"
    path.write_text(yaml.safe_dump(group("buoy.txt", at="5 Jan 2016 03:00")))
    table = {"type": "spectrum", "shape": "table", "frequencies": FREQUENCIES, "densities": DENSITIES, "seed": 1}
    result, typed = sim.simulate(path), sim.simulate(GROUP | {"waves": table})
    assert (result.passed, result.warnings) == (True, typed.warnings)
    assert height_at_the_gauge(result) == pytest.approx(2, rel=0.005)
    np.testing.assert_array_equal(result["gauges/eta"], typed["gauges/eta"])
    assert result.findings.facts[0].label == "Hm0 in buoy.txt, 2016-01-05 03:00 UTC"
    assert sim.load(sim.load(path, {"units": "us"}).to_data()).waves.densities == tuple(DENSITIES)


def test_a_tank_makes_the_files_height(buoy):
    tank = {"kind": "tank", "water": {"depth": 40}, "tank": {"length": 100}, "time": {"duration": 500}}
    result = sim.simulate(group(buoy, at="2016-01-05") | tank)
    assert result.passed
    assert result.findings.statistics[1].hm0 == pytest.approx(2, rel=0.005)


@pytest.mark.parametrize(
    ("place", "site"),
    [({}, {"distance": "10 km"}), ({"latitude": 0, "longitude": -140}, {"latitude": 3, "longitude": -140})],
    ids=["line", "globe"],
)
def test_a_storm_radiates_the_typed_table_and_repeats_without_the_file(buoy, place, site):
    def swell(**waves):
        storm = {"duration": "20 min", "waves": {"seed": 1, **waves}, **place}
        ocean = {"ocean": {"land": False, "records": False}} if place else {}
        return {"kind": "swell", "grid": "none", "storms": [storm], "sites": [site], **ocean}

    result = sim.simulate(swell(file=buoy, at="2016-01-05 00:00"))
    buoy.unlink()
    typed = sim.model(swell(type="spectrum", shape="table", frequencies=FREQUENCIES, densities=DENSITIES))
    times = np.linspace(0, result.time[-1], 20)
    again, expected = (each.evaluate(time=times, site="site 1") for each in (sim.model(result.scenario), typed))
    assert (result.passed, result.facts["file_height of storms[0]"]) == (True, pytest.approx(2))
    assert expected.max() > 0.01
    np.testing.assert_allclose(again, expected, atol=1e-6)


@pytest.mark.parametrize(
    ("at", "hour", "warning"),
    [
        ("Peak", 2, ""),
        ("Jan 5, 2016 1:20 am", 1, ""),
        ("2016-01-04 17:00 -08:00", 1, ""),
        (datetime(2016, 1, 5, 20, tzinfo=UTC), 20, ""),
        ("2016-01-05 18:00", 20, "that of 2016-01-05 20:00 UTC, 2 h later"),
        ("2016-01-05 20:45", 20, "0.75 h earlier"),
    ],
)
def test_the_nearest_record_is_taken(buoy, at, hour, warning):
    waves = sim.load(group(buoy, at=at)).waves
    assert (waves.as_read.time.hour, waves.table().hm0) == (hour, pytest.approx(2 * math.sqrt(FACTORS[hour])))
    assert [warning in note for note in waves.as_read.notes] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"at": None}, r"waves.at is missing.* from 2016-01-05 00:00 UTC to 2016-01-05 20:00.* 6 m, at 2016-01-05 02"),
        ({"at": "2016-01-05 22:00"}, r"waves.at is .* nearest sea is at 2016-01-05 20:00"),
        ({"at": "2015-01-05"}, r"nearest sea is at 2016-01-05 00:00"),
        ({"at": "2016-01-05 12:00"}, r"gap of buoy.txt from 2016-01-05 03:00 UTC to 2016-01-05 20:00"),
        ({"at": "3 h"}, r"waves.at is not a date. Give a date"),
        ({"at": "highest"}, r"or say peak"),
        ({"at": "01/05/2016"}, r"ambiguous"),
        ({"height": 2}, r"Remove height; significant_height scales"),
        ({"peak_period": 9}, r"Remove peak_period"),
        ({"frequencies": [0.1], "densities": [1]}, r"Remove frequencies and densities"),
        ({"shape": "jonswap"}, r"waves.shape is for a file with no spectrum"),
        ({"gamma": 2}, r"waves.gamma is for a file with no spectrum"),
        ({"file": None}, r"has at but no file"),
        ({"file": "absent.txt"}, r"waves.file names absent.txt, which is not there"),
        ({"file": __file__}, r"waves.file cannot be used"),
    ],
)
def test_what_cannot_be_replayed_is_refused(buoy, keys, message):
    with pytest.raises(InputError, match=message):
        sim.load(group(**{"file": buoy, "at": "peak"} | keys))


def test_a_given_height_scales_the_sea_and_says_so(buoy):
    result = sim.simulate(group(buoy, at="peak", significant_height=1.5))
    assert height_at_the_gauge(result) == pytest.approx(1.5, rel=0.005)
    assert "from Hm0 = 6 m to 1.5 m" in result.warnings[0]
    assert sim.load(result, {"waves.at": "2016-01-05"}).waves.significant_height == 1.5


def test_a_height_and_period_get_a_standard_shape(holding):
    file = holding([1, 3, 5], [8, 10, math.nan], notes=("A row was dropped.",))
    result = sim.simulate(group(file, at="peak", station="north", gamma=2))
    typed = {"significant_height": 3, "peak_period": 10, "gamma": 2, "seed": 1}
    np.testing.assert_array_equal(result["gauges/eta"], sim.simulate(GROUP | {"waves": typed})["gauges/eta"])
    assert result.warnings[0] == "A row was dropped."
    assert "5 m at 2016-01-05 02:00 UTC, has no spectrum or peak period" in result.warnings[1]
    assert "buoy.txt, station north, 2016-01-05 01:00 UTC has no spectrum, only Hs = 3 m" in result.warnings[2]
    earlier = sim.load(result, {"waves.at": "2016-01-05 00:00"}).waves
    assert (earlier.significant_height, earlier.peak_period, earlier.gamma) == (1, 8, 2)
    with pytest.raises(InputError, match="has only Hs and Tp"):
        sim.load(group(file, at="peak", shape="table"))


def test_missing_bins_are_left_empty_and_told(holding):
    waves = sim.load(group(holding([math.nan], density=[[0.5, 5, math.nan, 1, 0.25]]))).waves
    # The bin held 0.09 of the 0.25 m²; a straight line between its neighbours gives it 11/3 m²/Hz, or 0.11 m².
    assert waves.table().hm0 == pytest.approx(1.6)
    assert "lacks 1 of its 5 bins, at 0.1 Hz" in waves.as_read.notes[0]
    assert f"it would be {4 * math.sqrt(0.27):.3g} m" in waves.as_read.notes[0]


def test_a_mean_level_is_dropped_and_a_stated_height_that_differs_is_told(holding):
    file = holding([2.2], density=[[9, 2, 0.5]], frequency=np.array([0, 0.1, 0.2]))
    waves = sim.load(group(file)).waves
    assert (waves.frequencies, waves.table().hm0) == ((0.1, 0.2), pytest.approx(2))
    assert "gives Hm0 = 2.2 m, but its bins sum to 2 m" in waves.as_read.notes[0]


def test_empty_records_are_passed_over(holding):
    file = holding([0, math.nan, 2], density=[[0] * 5, [math.nan] * 5, DENSITIES])
    assert "1 h later" in sim.load(group(file, at="2016-01-05 01:00")).waves.as_read.notes[0]
    with pytest.raises(InputError, match="no spectrum, nor a height with its peak period"):
        sim.load(group(holding([0], density=[[0] * 5])))


@pytest.mark.parametrize("time", [0.0, math.nan])
def test_a_record_with_no_date_needs_no_time(holding, time):
    file = holding([2], density=[DENSITIES], time=np.array([time]), dated=False)
    assert sim.load(group(file)).waves.as_read.label == "buoy.txt"
    with pytest.raises(InputError, match="with no date"):
        sim.load(group(file, at="2016-01-05"))


def test_a_direction_is_used_where_waves_can_have_one(holding):
    scenario = group(holding([2], density=[DENSITIES], direction=np.array([315.0])))
    above = scenario | {"grid": {"y": "auto"}}
    models = sim.model(scenario), sim.model(above), sim.model(above, {"waves.direction": 300})
    assert [model.settings.waves.direction for model in models] == [None, 315, 300]
    told = ["no directional spread" in " ".join(warnings_of(model)) for model in models]
    assert told == [False, True, False]


def test_a_result_repeats_and_is_checked_and_swept_without_the_file(buoy, simulate, wavefield, tmp_path):
    first = simulate(group(buoy, at="2016-01-05 18:00"))
    buoy.unlink()
    again = simulate(first.path)
    np.testing.assert_array_equal(again["gauges/eta"], first["gauges/eta"])
    assert again.warnings == first.warnings
    status, out, _ = wavefield("check", str(again.path), "--json")
    origin = {"file": str(buoy.resolve()), "station": None, "time": "2016-01-05T20:00:00+00:00"}
    assert (status, json.loads(out)["sea_files"]) == (0, [origin])
    (case,) = cases_of(first.path, {}, {"water.depth": [80]}, None)
    assert run_job(case.job)["cells"]["gauge 1 hm0"] == pytest.approx(4, rel=0.005)
    with pytest.raises(InputError, match=r"Only the sea of buoy\.txt, 2016-01-05 20:00 UTC is stored"):
        sim.load(first.path, {"waves.at": "peak"})
    moved = {"waves.at": "peak", "waves.file": write_buoy(tmp_path / "moved.txt")}
    assert sim.load(first.path, moved).waves.table().hm0 == pytest.approx(6)


def test_a_sweeps_workers_go_through_the_times_without_the_file(buoy):
    times = ["2016-01-05 00:00", datetime(2016, 1, 5, 1, tzinfo=UTC), "peak"]
    cases = cases_of(group(buoy), {}, {"waves.at": times}, None)
    buoy.unlink()
    rows = [run_job(case.job)["cells"] for case in cases]
    assert [row["gauge 1 hm0"] for row in rows] == pytest.approx([2, 4, 6], rel=0.005)
    assert rows[2]["waves record"] == "buoy.txt, 2016-01-05 02:00 UTC"


def test_no_output_replaces_the_file(tmp_path):
    file = write_buoy(tmp_path / "report.html")
    before = file.read_bytes()
    with pytest.raises(InputError, match=r"report\.html"):
        sim.run(group(file, at="peak"), tmp_path, animation=False)
    assert file.read_bytes() == before


def test_the_highest_sea_of_a_real_buoy_is_replayed(measured_data):
    path = measured_data / "ocean" / "ndbc" / "46042w1996_jan-feb.txt"
    rows = np.loadtxt(path, skiprows=1)
    rows = rows[(rows[:, 4:] < 999).all(axis=1)]
    # NDBC's bins of that year are all 0.01 Hz wide.
    heights = 4 * np.sqrt(0.01 * rows[:, 4:].sum(axis=1))
    year, month, day, hour = rows[np.argmax(heights), :4].astype(int)
    result = sim.simulate(group(path, at="peak"))
    assert result.passed
    assert height_at_the_gauge(result) == pytest.approx(heights.max(), rel=0.005)
    assert f"19{year}-{month:02}-{day:02} {hour:02}:00 UTC" in result.findings.facts[0].label
