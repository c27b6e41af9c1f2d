import numpy as np
import pytest

from sim.errors import InputError
from sim.readers.tracks.track import load_track

KNOT = 0.514444
# 2020-09-13 00:00 UTC. POSIX time 1,600,000,000 fell at 12:26:40 on that day.
MIDNIGHT = 1_600_000_000 - 44_800
HEAD = "time,lat,lon,wind [kn]\n"
FIRST = "2020-09-13 00:00,20.5,-170,50\n"


@pytest.fixture
def read(tmp_path):
    def call(text, **options):
        (tmp_path / "track.txt").write_text(text, encoding="utf-8")
        return load_track(tmp_path / "track.txt", **options)

    return call


def hurdat(code, name, *fixes, end=","):
    rows = [f"20200913, {fix}, 990,  100,   60,    0,   40{',    0' * 8}{end}\n" for fix in fixes]
    return f"{code}, {name:>18}, {len(fixes):6},\n{''.join(rows)}"


FIXES = ("0000,  , HU, 20.0N, 179.5W,  70", "0600,  , HU, 20.5N, 180.5W, -99", "1800, L, HU, 21.0N, 178.0E, 100")
DATABASE = "".join(hurdat(*each, *FIXES) for each in (("CP012019", "ANA"), ("CP012020", "ANA"), ("CP022020", "BO")))


@pytest.mark.parametrize(("end", "radius"), [(",", np.nan), (", -999", np.nan), (",   20", 37_040)])
def test_hurdat_old_and_new(read, end, radius):
    track = read(hurdat("CP012020", "ANA", *FIXES, end=end))
    assert track.name == "ANA"
    assert list(track.time - MIDNIGHT) == [0, 21_600, 64_800]
    assert list(track.longitude) == [-179.5, 179.5, 178]
    assert track.wind / KNOT == pytest.approx([70, 80, 100], rel=1e-5)
    assert "line 3 was interpolated" in track.notes[-1]
    assert track.radius_of_max_wind == pytest.approx([radius] * 3, nan_ok=True)


def test_a_storm_is_chosen_by_name_or_id(read):
    assert [read(DATABASE, storm=storm).name for storm in ("bo", "cp012019")] == ["BO", "ANA"]


@pytest.mark.parametrize(
    ("storm", "message"),
    [(None, r"3 storms.*BO \(CP022020\)"), ("Ana", r"id of one: ANA \(CP012019\), ANA"), ("Cy", "no storm 'Cy'")],
)
def test_an_unclear_choice_lists_the_storms(read, storm, message):
    with pytest.raises(InputError, match=message):
        read(DATABASE, storm=storm)


def test_a_shortened_hurdat_file_is_noted(read):
    text = hurdat("CP012020", "ANA", FIXES[0], FIXES[2], FIXES[2])
    assert "should have 3 fixes but has 2" in read(text.rsplit("\n", 2)[0]).notes[-1]


IBTRACS = """\
SID,SEASON,NAME,ISO_TIME,LAT,LON,WMO_WIND,USA_LAT,USA_WIND,USA_R34_NE,USA_R34_SE,USA_R34_SW,USA_R34_NW,USA_RMW
 ,Year, , ,degrees_north,degrees_east,kts,degrees_north,kts,nmile,nmile,nmile,nmile,nmile
2020257S15179,2021,ANA,2020-09-13 00:00:00,-15.0,179.8,45,-15.1,50,80,60,40,20,30
2020257S15179,2021,ANA,2020-09-13 03:00:00,-15.2,180.2, ,-15.3,55, , , , ,
2020257S15179,2021,ANA,2020-09-13 06:00:00,-15.4,180.6,55,-15.5,60, , , , ,
2020257N10130,2020,BO,2020-09-13 00:00:00,10.0,130.0,35, , , , , , ,
2020257N10130,2020,BO,2020-09-13 06:00:00,10.5,129.0,40, , , , , , ,
"""


def test_ibtracs_v04_takes_the_fuller_wind(read):
    ana, bo = read(IBTRACS, storm="ana"), read(IBTRACS, storm="2020257N10130")
    assert ana.wind / KNOT == pytest.approx([50, 55, 60], rel=1e-5)
    assert ana.longitude == pytest.approx([179.8, -179.8, -179.4])
    assert ana.radius_of_max_wind == pytest.approx([55_560, np.nan, np.nan], nan_ok=True)
    assert bo.wind / KNOT == pytest.approx([35, 40], rel=1e-5)
    assert ("USA_WIND" in ana.notes[0], "WMO" in bo.notes[0]) == (True, True)


@pytest.mark.parametrize(
    "text",
    [
        HEAD + FIRST + "2020-09-13T15:00+09:00,2.1E+01,189,60\n",
        "My storm\n\n# a remark\nVMAX_kt;Long;Lat;Time (UTC)\n50;170W;20,5N;13.09.2020 00:00\n;;;\n"
        "60;171W;21N;13.09.2020 06:00",
        "time\tlatitude\tlongitude\twind (km/h)\n2020091300\t20.5\t190\t92.6\n2020091306\t21\t189\t111.12\n",
        "# time lat lon wind (mph)\n2020-09-13 00:00 20.5 N 170 W 57.539\n13 Sep 2020 06:00 21 N 171 W 69.047\n",
        "date  time  lat  lon [°W]  max wind [kn]\n20200913 0000 20.5 170 50\n20200913 0600 21 171 60\n",
        "Winds in knots\nyear,month,day,hour,lat,lon,wind\n2020,9,13,0,20.5,-170,50\n2020,9,13,6,21,−171,60\n",
        "time (JST),lat,lon,wind [kn]\n13/09/2020 09:00,20.5,-170,50\n13/09/2020 15:00,21,-171,60\n",
        "time,lat,lon,wind\nUTC,deg,deg,kt\n2020-09-13 06:00,21,-171,60\n" + FIRST,
        HEAD + "2020-09-12 18:00,20,-169,\n" + FIRST + HEAD + FIRST + "2020-09-13 06:00,21,-171,60\n",
    ],
)
def test_spellings_of_one_plain_track(read, text):
    track = read(text)
    assert list(track.time - MIDNIGHT) == [0, 21_600]
    assert (list(track.latitude), list(track.longitude)) == ([20.5, 21], [-170, -171])
    assert track.wind / KNOT == pytest.approx([50, 60], rel=1e-5)


def test_assumptions_are_noted(read):
    track = read("time,lat,lon,wind,rmw\n2020-09-13,20,-60,30,25\n2020-09-14,21,61,35,25\n")
    assert list(track.wind) == [30, 35]
    assert np.isnan(track.radius_of_max_wind).all()
    for note, words in zip(
        track.notes, ["taken as m/s", "rmw was left out", "no zone", "50 m/s to line 3"], strict=True
    ):
        assert words in note


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", ":1: .*no line names the columns"),
        (HEAD, ":1: there are no fixes"),
        (HEAD + FIRST, ":2: a track needs two fixes"),
        ("time,lat,lon,gust\n" + FIRST, ":1: there is no column of wind"),
        ("time,lat,lon,wind [Bft]\n" + FIRST, ":1: .*'bft'"),
        ("time (local),lat,lon,wind\n" + FIRST, ":1: .*not a time zone"),
        ("time,lat,lon,wind,vmax\n2020-09-13,20,60,30,40", ":1: wind and vmax"),
        ("time,lat,lon,wind\n2020-09-13,20,60,130", ":2: .*more than any storm"),
        ("time lat lon wind\n2020-09-13 20 60 30 99", ":2: there are 5 values"),
        (HEAD + "03/04/2020,20,60,30", ":2: .*ambiguous"),
        (HEAD + "12.25,20,60,30", ":1: .*cannot be read as dates"),
        (HEAD + FIRST + "2020-09-14,20,5,60,30", ":3: there are 5 values"),
        (HEAD + FIRST + "2020-09-14,120,60,30", ":3: the latitude"),
        (HEAD + FIRST + "2020-09-14,20,,30", ":3: the longitude"),
        (HEAD + FIRST + "2020-09-14,20,60,strong", ":3: the wind is 'strong'"),
        (HEAD + FIRST + "2020-09-13,21,-170,50", ":3: the time is not later than that of line 2"),
        (hurdat("CP012020", "ANA", *FIXES)[:-20], ":4: there are 17 values"),
        (hurdat("CP012020", "ANA", FIXES[0].replace("20.0N", "20.0")), ":2: '20.0' is not a position"),
    ],
)
def test_faults_name_their_line(read, text, message):
    with pytest.raises(InputError, match=r"track\.txt" + message):
        read(text)


def test_the_zone_of_a_table_can_be_given(read):
    track = read(HEAD + "2020-09-13 09:00,20,130,50\n2020-09-13 15:00,21,130,60", time_zone="Asia/Tokyo")
    assert (list(track.time - MIDNIGHT), track.notes) == ([0, 21_600], ())
    fixed = read(IBTRACS, storm="ana", time_zone="Asia/Tokyo")
    assert (fixed.time[0], "was not used" in fixed.notes[0]) == (MIDNIGHT, True)


def test_australias_database(read):
    head = "NAME,DISTURBANCE_ID,TM,LAT,LON,CENTRAL_PRES,MN_RADIUS_GF_WIND,MN_RADIUS_GF_SECSE,MN_RADIUS_MAX_WIND,"
    rows = (f"Ana ,AU1_0{n}U,2020-09-13 0{h}:00, -18, 160, 970, 200, 240, 37, , 3{n}\n" for n in (1, 2) for h in (0, 6))
    track = read(f"A title\n\n{head}WIND_SPD_PER,MAX_WIND_SPD\n{''.join(rows)}", storm="AU1_02U")
    assert (list(track.time - MIDNIGHT), list(track.wind), set(track.averaging_period)) == (
        [0, 21_600],
        [32] * 2,
        {600},
    )
    assert (list(track.radii[0, 0]), track.radius_of_max_wind[0]) == ([200e3, 240e3, 200e3, 200e3], 37e3)
    assert track.notes == ("Columns that were not read: CENTRAL_PRES.",)
