from datetime import UTC, datetime

import h5py
import numpy as np
import openpyxl
import pytest

import sim
from sim.errors import InputError
from sim.readers import registry
from sim.readers.format import FileHead
from sim.readers.tracks.track import load_track, read_track
from tests.readers.track_samples import A_DECK, B_DECK, HURDAT, IBTRACS, JMA, TABLE, best_row, forecast

KNOT, NAUTICAL_MILE, NAN = 1852 / 3600, 1852, np.nan
UNKNOWN, NONE = [NAN] * 4, [0] * 4


@pytest.fixture
def path(tmp_path):
    return tmp_path / "track.txt"


@pytest.fixture
def read(path):
    def call(text, storm=None, **options):
        path.write_text(text, encoding="utf-8")
        return load_track(path, storm, **options)

    return call


def dates(track):
    return [str(each) for each in track.time.astype(np.int64).astype("datetime64[s]").astype("datetime64[m]")]


def assert_miles(radii, expected):
    np.testing.assert_allclose(radii / NAUTICAL_MILE, expected, atol=1e-9)


@pytest.mark.parametrize("mark", [",", ";", "\t"])
def test_a_b_deck_joins_the_rows_of_each_time(read, mark):
    track = read(B_DECK.replace(",", mark))
    assert (track.name, track.format, track.notes) == ("ANA", "ATCF a- or b-deck", ())
    assert dates(track) == ["2020-09-13T00:00", "2020-09-13T06:00", "2020-09-13T11:15", "2020-09-13T12:00"]
    assert track.longitude == pytest.approx([-179.5, 179.9, 179, 178.9])
    assert track.wind / KNOT == pytest.approx([30, 55, 70, 65])
    assert_miles(track.radius_of_max_wind, [NAN, 20, NAN, NAN])
    assert_miles(
        track.radii,
        [[NONE] * 3, [[100, 80, 0, 60], [30] * 4, NONE], [[30, 40, 10, 20], UNKNOWN, UNKNOWN], [UNKNOWN] * 3],
    )


def test_what_a_b_deck_loses_is_noted(read):
    track = read(
        best_row(1995010100, "100S, 600E", 50, "35, AAA, 90, 0, 0, 0")
        + best_row(1995010100, "100S, 600E", 50, "50, NES, 30, 20, 0, 0")
        + best_row(1995010100, "150S, 650E", 50)
        + "AL, 07, 19950101\n"
        + best_row(1995010106, "105S, 595E", 0)
        + best_row(1995010112, "110S, 590E", 120, "100, AAA, 15, 0, 0, 0")
    )
    assert list(track.latitude) == [-10, -10.5, -11]
    assert track.wind / KNOT == pytest.approx([50, 85, 120])
    assert_miles(track.radii[[0, 2]], [[[90] * 4, UNKNOWN, NONE], [UNKNOWN] * 3])
    for note, line in zip(track.notes, (4, 2, 3, 5), strict=True):
        assert f"line {line}" in note


def test_joined_decks_keep_their_storms_apart(read):
    text = "".join(
        best_row(f"{year}1230{hour}", "100S, 600E", wind, storm="SH, 05", name=name)
        for year, wind, name in ((2018, 40, "ANA"), (2019, 60, "BO"))
        for hour in ("00", "06")
    )
    assert [read(text, storm).wind[0] / KNOT for storm in ("sh052019", "Bo 2019", "Bo 2020")] == pytest.approx(
        [40, 60, 60]
    )


@pytest.mark.parametrize(
    ("options", "first", "winds", "note"),
    [
        ({}, "2020-09-13T06:00", [55, 65, 75], "OFCL from 2020-09-13 06:00 UTC, the latest of 2"),
        ({"start": 2020091300}, "2020-09-13T00:00", [50, 60, 70], "OFCL from 2020-09-13 00:00 UTC."),
        ({"start": "2020-09-13 09:00+09:00"}, "2020-09-13T00:00", [50, 60, 70], "OFCL"),
        ({"model": "avno"}, "2020-09-13T00:00", [48, 52, 56], "AVNO"),
        ({"model": "CARQ"}, "2020-09-12T00:00", [40, 45, 50], "CARQ"),
    ],
)
def test_a_forecast_is_chosen_by_model_and_start(read, options, first, winds, note):
    track = read(A_DECK, **options)
    assert (track.name, dates(track)[0], list(np.diff(track.time))) == ("ANA", first, [43_200] * 2)
    assert track.wind / KNOT == pytest.approx(winds)
    assert note in track.notes[0]


def test_the_only_model_needs_no_naming(read):
    text = "".join(line for line in A_DECK.splitlines(keepends=True) if "OFCL" not in line and "AVNO" not in line)
    assert read(text).wind / KNOT == pytest.approx([57, 77, 97])


def test_jma_across_a_century_and_the_date_line(read):
    track = read(JMA, "kai-ana 1999")
    assert (track.name, track.format, set(track.averaging_period)) == ("KAI-ANA", "JMA best track", {600})
    assert dates(track) == ["1999-12-31T18:00", "2000-01-01T00:00", "2000-01-01T06:00"]
    assert track.longitude == pytest.approx([179.8, -179.4, -178.8])
    assert track.wind / KNOT == pytest.approx([40, 55, 75])
    # A circle of 60 miles, 30 miles east of the eye, is cut by the meridian at √(60² − 30²).
    assert_miles(track.radii[:, 1], [NONE, [40] * 4, [90, 90, 2700**0.5, 2700**0.5]])
    assert np.isnan(track.radii[:, 0]).all()


@pytest.mark.parametrize(
    ("storm", "winds", "periods", "radius", "eye"),
    [
        ("Ana 2013", [50, 55], [600, 600], [70, NAN], [15, 25]),
        ("ANA (2014)", [50, 55], [600, 600], [70, NAN], [15, 25]),
        ("Ana 2008", [60, 55, 50], [60, 60, 600], [NAN] * 3, [NAN] * 3),
        ("Bo", [38, 48], [120, 120], [NAN] * 2, [NAN] * 2),
    ],
)
def test_ibtracs_keeps_each_agencys_period_and_radii(read, storm, winds, periods, radius, eye):
    track = read(IBTRACS, storm)
    assert (track.format, list(track.averaging_period)) == ("IBTrACS CSV", periods)
    assert track.wind / KNOT == pytest.approx(winds)
    assert_miles(track.radii[:, 0, 0], radius)
    assert_miles(track.radius_of_max_wind, eye)


def test_hurdat_by_name_and_year_as_a_dataset(path):
    path.write_text(HURDAT, encoding="utf-8")
    track = read_track(path, "Marie 2014")
    assert track.attrs == {"name": "MARIE", "format": "HURDAT2", "averaging_period": 60, "notes": ""}
    fix = track.sel(time="2014-08-24 06:00")
    assert_miles(fix.radii.values, [[90, 80, 70, 60], [40, 30, 20, 0], UNKNOWN])
    assert fix.radii.sel(threshold=50, quadrant="SE") == 30 * NAUTICAL_MILE
    assert (fix.longitude, fix.wind.units, fix.radius_of_max_wind) == (-112, "m s-1", 15 * NAUTICAL_MILE)


def test_a_table_with_serial_dates_radii_and_a_period(read):
    track = read(TABLE)
    # Excel's day 43831 is 1 January 2020, and 13 September is 256 days later.
    assert dates(track) == ["2020-09-13T06:00", "2020-09-13T13:00"]
    assert "44087.25 is on 2020-09-13" in track.notes[0]
    assert track.one_minute_wind / KNOT == pytest.approx([55 / 0.93, 45 / 0.93])
    np.testing.assert_array_equal(track.radii, [[[200e3] * 4, [74_080, NAN, NAN, NAN], NONE], [UNKNOWN, NONE, NONE]])


@pytest.mark.parametrize("clocks", [("0", "0.25"), ("00:00", "06:00")])
def test_a_serial_date_beside_a_time(read, clocks):
    track = read("date,time,lat,lon,wind [kn]\n" + "".join(f"44087,{clock},20,60,50\n" for clock in clocks))
    assert dates(track) == ["2020-09-13T00:00", "2020-09-13T06:00"]


@pytest.mark.parametrize(
    ("title", "heading", "period"),
    [
        ("Winds every 10 min", "wind [kn]", 60),
        ("10-minute mean winds", "wind [kn]", 600),
        ("", "wind (kn, 3 min)", 180),
        ("", "vmax_10min_kt", 600),
        ("", "wind (2-minute mean) [kn]", 120),
    ],
)
def test_a_table_may_state_its_averaging_period(read, title, heading, period):
    track = read(f"{title}\ntime;lat;lon;{heading}\n2020-09-13;20;60;50\n2020-09-14;21;60;50\n")
    assert (set(track.averaging_period), track.wind[0]) == ({period}, pytest.approx(50 * KNOT))


def test_two_storms_of_one_name_in_a_table_give_a_note(read):
    track = read("name,time,lat,lon,wind [kn]\nAna,2008-09-13,20,60,50\nAna,2014-09-13,21,60,50\n")
    assert "no fix for over 3 days before line 3" in track.notes[-1]


def test_a_workbook(path):
    book = openpyxl.Workbook()
    book.active.append(["time", "lat", "lon", "wind [kn]"])
    for hour in (0, 6):
        book.active.append([datetime(2020, 9, 13, hour), 20.5, -170, 50 + hour])
    book.save(path)
    track = load_track(path)
    assert dates(track) == ["2020-09-13T00:00", "2020-09-13T06:00"]
    assert track.wind / KNOT == pytest.approx([50, 56])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (A_DECK.replace("OFCL", "EMXI"), {}, "track_model to one of AVNO, CARQ, EMXI, HWRF[.]"),
        (A_DECK + B_DECK, {}, "track_model to one of BEST, OFCL"),
        (A_DECK, {"model": "GFS"}, "no model 'GFS'. Set track_model to one of OFCL, AVNO"),
        (A_DECK, {"model": "IVCN"}, "IVCN has no forecast with both a position and a wind"),
        (A_DECK, {"start": "2020-09-13 12:00"}, "The nearest is 2020-09-13 06:00"),
        (A_DECK, {"start": "latest"}, "start is 'latest', which is not a date"),
        (forecast(2020091300, "XTRP", (0, 0)), {}, "No model in this file gives a track"),
        (B_DECK, {"start": "2020-09-13"}, "a best track has no forecasts"),
        (B_DECK.replace("200N", "20.0N"), {}, ":1: '20.0N' is not a position.*tenths"),
        (B_DECK.replace("15, BEST", "75, BEST"), {}, ":4: the minutes are 75"),
        (TABLE + "#VALUE!,22,188,45,,,", {}, ":4: the time is '#VALUE!', which is not a date"),
        (IBTRACS.replace(",38,", ",,").replace(",48,", ",,"), {"storm": "Bo"}, ":8: no agency gives a wind"),
        (TABLE, {"model": "OFCL"}, "only an ATCF a-deck"),
        (HURDAT, {"storm": "Marie"}, "the name and year, or the id"),
        (HURDAT + HURDAT.replace("MARIE", "BO"), {"storm": "Mary 2015"}, r"one of MARIE \(EP132008\), MARIE \S+$"),
        (JMA, {"storm": "5203"}, ":2: 5203 has no winds.*IBTrACS"),
        (JMA.replace(" 1798", ""), {"storm": "9925"}, ":6: this is not a fix as JMA writes it"),
    ],
    ids=lambda value: "" if "\n" in value else None,
)
def test_faults_have_a_remedy(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    "text",
    [
        "time,wp1,wp2\n0,1,2\n0.1,2,3\n",
        "time,lat,lon,Hs [m],Tp [s],wind [m/s]\n2020-09-13,20,60,2,9,12\n",
        "#YY MM DD hh mm WDIR WSPD WVHT\n2020 09 13 00 00 120 8.0 2.0\n",
        "66666 2201    1 0001 2201 0 6 Ana       20230101\n2022040700 1  50 1400 1002      13\n",
    ],
)
def test_other_tables_are_not_taken_for_tracks(path, text):
    path.write_text(text, encoding="utf-8")
    assert not any(each.recognises(FileHead(path)) for each in registry.TRACK_FORMATS.formats())


def swell(path, **storm):
    sites = [{"latitude": 30, "longitude": -65}]
    return {"kind": "swell", "storms": [{"track": path, **storm}], "sites": sites, "grid": "none"}


def test_a_scenario_chooses_the_forecast(path):
    path.write_text(A_DECK, encoding="utf-8")
    assert sim.model(swell(path, track_start=2020091300)).settings.epoch == datetime(2020, 9, 13, tzinfo=UTC)
    assert sim.model(swell(path, track_model="HWRF")).tracks[0].wind[-1] == pytest.approx(97 * KNOT)
    with pytest.raises(InputError, match="has track_model but no track"):
        sim.load(swell(None, track_model="HWRF", latitude=20, longitude=-60, wind={"speed": 20}))


def test_a_ten_minute_wind_is_converted_and_stored_with_the_radii(path, simulate):
    def run(heading, knots):
        rows = "".join(f"1893-08-25 {hour}:00,25,-6{hour},{knots},150\n" for hour in (0, 3))
        path.write_text(f"time,lat,lon,{heading},r34 [km]\n{rows}", encoding="utf-8")
        return simulate(swell(path, sea="disc") | {"ocean": {"records": False}})

    sustained, mean = run("wind [kn]", 100), run("wind 10-min [kn]", 93)
    assert mean["sites/height"] == pytest.approx(sustained["sites/height"])
    assert {check.status for check in mean.checks} - {"skipped"} == {"pass"}
    assert any("10-minute winds were multiplied by 1.075" in warning for warning in mean["warnings/text"])
    path.unlink()
    stored = mean.model.tracks[0]
    assert (list(stored.averaging_period), stored.radii[:, 0].tolist()) == ([600] * 2, [[150e3] * 4] * 2)
    assert mean.to_xarray().track_radii.sel(threshold=34, quadrant=45).values.tolist() == [150e3] * 2

    mean.save(path.parent / "run", figures=False, animation=False)
    older = path.parent / "older.h5"
    older.write_bytes((path.parent / "run/result.h5").read_bytes())
    with h5py.File(older, "r+") as file:
        del file["tracks/averaging_period"], file["tracks/radii"]
    repeated = sim.model(older).tracks[0]
    assert repeated.one_minute_wind / KNOT == pytest.approx([93, 93])
    assert np.isnan(repeated.radii).all()


def test_chinas_best_track_is_named_and_not_taken_for_japans(tmp_path):
    (tmp_path / "best.txt").write_text(
        "66666 1909   2 0012 1909 0 6 ANA   20200417\n2019080400 1 158 1315 1002  13\n2019080406 2 167 1315  998  18\n"
    )
    with pytest.raises(sim.InputError, match="China Meteorological"):
        sim.inspect(tmp_path / "best.txt")
