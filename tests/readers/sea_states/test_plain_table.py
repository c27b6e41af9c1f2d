"""A plain table of sea states, as people and data servers write it."""

from datetime import datetime

import numpy as np
import openpyxl
import pytest

from sim import InputError
from sim.readers.sea_states.reading import holds_sea_states, read_states
from tests.sea_state_files import NOON

TABLES = {
    "units": "Time (UTC),Hm0 (cm),Peak period (Tp),Dp [rad]\n2020-03-01T12:00Z,200,10,4.18879",
    "feet, towards": "date,Hs_ft,fp [Hz],direction to (deg)\n1 Mar 2020 12:00,6.56168,0.1,60",
    "towards in the unit": "date,swh,pp1d,dir [deg towards]\n2020030112,2,10,60",
    "to north": "date,swh,pp1d,dir [deg to true north]\n2020030112,2,10,240",
    "semicolons": "Buoy 7\n\nDate;Time;Hs;Tp;Dir\n01.03.2020;12:00;2,0;10,0;-120\n13.03.2020;12:00;1,5;9,0;0",
    "month first": "date,hs,tp,dir\n03/01/2020 12:00 PM,2,10,240\n03/13/2020 12:00 PM,2,10,240",
    "stated order": "date [dd/mm/yyyy],hs,tp,dir\n01/03/2020 12:00,2,10,240",
    "spaces": "# time Hs [m] Tp [s] MWD\n2020-03-01 12:00  2  10  240",
    "title": "Hs by time\ntime Hs Tp MWD\n2020-03-01T12:00 2 10 240",
    "wide characters": "time,Hs（cm）,tp,dir\n２０２０-03-01 12:00,２００,10,240",
    "date twice": "date,timestamp,hs,tp,dir\n2020-03-01,2020-03-01 12:00,2,10,240",
    "parts": "YYYY MM DD hh mm Hs Tp Dp\n2020 3 1 12 0 2 10 240",
    "row of units": "time,VHM0,VMDR,VTPK,VPED\nUTC,cm,degrees_true,s,degrees_true\n2020-03-01T12:00:00Z,200,9,10,240",
    "zone": "time (UTC+10),hs,tp,dir\n2020-03-01 22:00,2,10,240",
    "POSIX": f"timestamp,hs,tp,dir\n{NOON:.0f},2,10,240",
    "milliseconds": f"epoch,hs,tp,dir\n{NOON:.0f}000,2,10,240",
    "serial": "date,hs,tp,dir\n43891.5,2,10,240",
    "abbreviated zone": "Date/Time (AEST),Hs (m),Tp (s),Peak Direction (degrees)\n2020-03-01T22:00,2,10,240",
    "symbol and unit": "Date/Time (GMT)\tHs (Hm0)(m)\tTp (s)\tDirp (degrees)\n01-Mar-2020 12:00:00\t2\t10\t240",
    "in the titles": "Wave heights in feet\nTimes are UTC-8\ntime,Hs,Tp,Dp\n2020-03-01 04:00,6.56168,10,240",
    "other titles": "Depth in feet\nSent 09:00 UTC+2\ntime,Hs,Tp,Dp\n2020-03-01 12:00,2,10,240",
    "own zone first": "Time zone: AEST\ntime_utc,Hs,Tp,Dp\n2020-03-01 12:00,2,10,240",
    "Open-Meteo": "elevation,utc_offset_seconds\n0,-12600\n\ntime,wave_height (m),wave_peak_period (s),"
    "wave_direction (°)\n2020-03-01T08:30,2,10,240",
    "zone in the cell": "time,hs,tp,dir\n2020-03-01 22:00 AEST,2,10,240",
    "local beside UTC": "time_local,time_utc,hs,tp,dir\n2020-03-01 22:00,2020-03-01 12:00,2,10,240",
    "direction at Tp": "Date/Time,Hs,Tz,Tp,Dir_Tp TRUE\n2020-03-01 12:00:00,2,7,10,240",
    "comma in a unit": "Date/Time,  Hsig (m),  T P1 (s),  WDIR_BUOY (deg, TN)\n01-MAR-2020 12:00,  2,  10,  240",
    "peak before mean": "time,WaveHeight,MeanWaveDirection,ThTp,Tp\n2020-03-01T12:00:00Z,2,200,240,10",
    "CF names": "time,sea_surface_wave_significant_height,sea_surface_wave_period_at_variance_spectral_density_maximum,"
    "sea_surface_wave_to_direction\n2020-03-01T12:00Z,2,10,60",
    "swell alone": "time,wave_direction,swell_wave_height,swell_wave_direction,swell_wave_peak_period\n"
    "2020-03-01T12:00,90,2,240,10",
    "sea before swell": "time,swell_wave_height,swell_wave_peak_period,wave_height,tp,dir\n"
    "2020-03-01T12:00,1,15,2,10,240",
    "month's name among spaces": "time Hs Tp Dp\n1 Mar 2020 12:00 PM 2 10 240",
    "remark below": "time Hs Tp Dp\n# in metres\n2020-03-01T12:00 2 10 240",
    "SWAN": "%  Time  Hsig  RTpeak  PkDir\n%  [ ]  [m]  [sec]  [degr]\n%\n20200301.120000  2.0  10.0  240.0",
}


@pytest.fixture
def read(tmp_path):
    def read(text, site=None, time_zone=None):
        (tmp_path / "sea.csv").write_text(f"{text}\n")
        return read_states(tmp_path / "sea.csv", site, time_zone)

    return read


def hourly(heading, *cells):
    return "\n".join([f"time,{heading}", *(f"2020-03-01 {hour:02}:00,{cell}" for hour, cell in enumerate(cells))])


def first(states):
    return states.time[0] - NOON, states.significant_height[0], states.peak_period[0], states.direction[0]


@pytest.mark.parametrize("text", TABLES.values(), ids=TABLES)
def test_headings_units_and_dates(read, text):
    assert first(read(text)) == pytest.approx((0, 2, 10, 240))


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Site A"], ["Time", "Hs (m)", "Tp (s)", "Direction"], [datetime(2020, 3, 1, 12), 2, 10, 240]):
        book.active.append(row)
    book.save(tmp_path / "sea.xlsx")
    assert first(read_states(tmp_path / "sea.xlsx")) == (0, 2, 10, 240)


def test_codes_for_missing(read):
    states = read(hourly("hs [m],tp,dir", "2,99,999", "99.0,9,9", "9.99,9,9", "-999,9,9", ",9,9", "1,,-99", "1,9,99"))
    np.testing.assert_equal(states.significant_height, [2, 1, 1])
    np.testing.assert_equal([states.peak_period, states.direction], [[np.nan, np.nan, 9], [np.nan, np.nan, 99]])
    assert "Rows with no wave height were left out (lines 3, 4, 5, 6)." in states.notes
    assert read(hourly("hs [cm]", 80, 99, 9999)).significant_height == pytest.approx([0.8, 0.99])


def test_only_the_bad_row_is_left_out(read):
    states = read(hourly("hs [m],tp", "1,9", "1.O,9", "2", "-2,9", "3,9") + "\n2020-03-32 00:00,1,9")
    assert states.significant_height.tolist() == [1, 3]
    assert states.notes[-1] == "Line 3 was left out: '1.O' under hs [m] is not a number. Left out too: lines 4, 5, 7."


def test_a_mean_period_is_not_taken_for_the_peak(read):
    states = read(hourly("hs [m],Tz", "1,6"))
    assert (np.isnan(states.peak_period[0]), "no peak period" in states.notes[0]) == (True, True)


def test_a_clock_with_no_dates(read):
    states = read("time [h],hs,tp\n0,1,9\n1.5,2,9")
    assert (states.time.tolist(), states.dated) == ([0, 5400], False)


def test_a_column_of_stations(read):
    text = "station,time,lat,lon,hs\nA,2020-03-01,10,20,1\nB,2020-03-01,11,200,2"
    states = read(text, "B")
    assert (states.significant_height.tolist(), states.position) == ([2], (11, -160))
    with pytest.raises(InputError, match="1: A at 10N 20E; 2: B at 11N 160W"):
        read(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("date,hs\n01/03/2020,2\n02/03/2020,2", ":2: .*the day or the month could be first"),
        ("time,hs\n0,2\n3,2", r":1: .*as in time \[h\]"),
        ("time (local),hs\n2020-03-01 12:00,2", ":1: .*not a time zone"),
        (hourly("hs", 25, 80, 120), r":1: .*as in Hs \[cm\]"),
        (hourly("hs [kn]", 2), r":1: hs \[kn\] has the unit"),
        ("a,b\n1,2", ":1: .*no headings for a time and a wave height"),
    ],
)
def test_what_is_ambiguous_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize("header", ["time,wp1,wp2", "time,lat,lon,wind,direction", "time,height,period", "x,hs,tp"])
def test_other_tables_are_not_claimed(tmp_path, header):
    (tmp_path / "other.csv").write_text(f"# Hs = 0.1 m, time in s\n{header}\n0,1,2\n")
    assert not holds_sea_states(tmp_path / "other.csv")


@pytest.mark.parametrize(
    ("title", "doubt"), [("All times are local", "taken as UTC"), ("% Table:P1  SWAN version:41.31", "SET NAUTICAL")]
)
def test_what_the_titles_leave_open_is_noted(read, title, doubt):
    assert doubt in " ".join(read(f"{title}\n{hourly('Hs,Dir', '2,240')}").notes)


@pytest.mark.parametrize(
    ("heading", "stamp", "are_sea_states"),
    [
        ("time [s]", "0.{}", False),
        ("time [ms]", "{}00", False),
        ("time", "2020-03-01T12:00:00.{}Z", False),
        ("time [h]", "0.{}", True),
        ("date", "43891.{}", True),
        ("time", "2020-03-01 12:0{}:00.5", True),
    ],
)
def test_a_gauge_that_is_headed_as_a_wave_height_is_recognised_by_its_step(
    read, tmp_path, heading, stamp, are_sea_states
):
    text = f"{heading},wave height [m]\n" + "\n".join(f"{stamp.format(n)},{n % 3}" for n in range(9))
    if are_sea_states:
        assert read(text).time.size == 9
    else:
        with pytest.raises(InputError, match="gauge's samples"):
            read(text)
    assert holds_sea_states(tmp_path / "sea.csv") == are_sea_states


def test_a_time_with_no_zone_is_noted_and_the_zone_can_be_given(read):
    text = "time,hs [m],tp\n2020-03-01 22:00,2,10"
    assert "--time-zone" in read(text).notes[0]
    for table in (text, text.replace("time", "time (local)")):
        given = read(table, time_zone="Australia/Brisbane")
        assert (given.time[0], given.notes) == (NOON, ())
    with pytest.raises(InputError, match="The time zone is 'Mars'"):
        read(text, time_zone="Mars")


@pytest.mark.parametrize(
    "text", ["time,hs [m],tp\n2020-03-01T12:00Z,2,9", "time (UTC),hs [m],tp\n2020-03-01 12:00,2,9"]
)
def test_a_stated_zone_wins_over_a_given_one(read, text):
    given = read(text, time_zone="UTC+10")
    assert (read(text).notes, given.time[0], "was not used" in given.notes[0]) == ((), NOON, True)


@pytest.mark.parametrize("step", [1, -1])
def test_the_hour_that_occurs_twice_when_summer_time_ends(read, step):
    # Oslo's clocks went back from 03:00 to 02:00 on 25 October 2020.
    rows = [f"2020-10-25 0{hour}:00,{height}" for height, hour in enumerate((1, 2, 2, 3), 1)]
    states = read("\n".join(["time,hs", *rows[::step]]), time_zone="Europe/Oslo")
    assert (np.diff(states.time).tolist(), states.significant_height.tolist()) == ([3600] * 3, [1, 2, 3, 4])


def test_columns_that_are_passed_over_are_listed(read):
    assert read(hourly("hs,Hmax,tp,Richtung", "1,2,9,90")).notes[-1] == "Columns that were not read: Hmax, Richtung."


@pytest.mark.parametrize(
    ("head", "places", "site", "position"),
    [
        ("time,lat,lon,hs", ("36,-123,", "36,-122.5,"), "36N 122.5W", (36, -122.5)),
        ("Time,Xp [degr],Yp [degr],Hsig", ("4,52.5,", "3,53,"), "53N 3E", (53, 3)),
        ("Time,Xp [m],Yp [m],Hsig", ("100,0,", "250,0,"), "x=250 y=0", None),
        ("% SWAN version:41.45\nTime,Hsig", ("", ""), "2", None),
    ],
)
def test_several_places_are_several_sites(read, head, places, site, position):
    rows = (f"2020-03-01 0{hour}:00,{place}{hs}" for hour in range(3) for place, hs in zip(places, (1, 3), strict=True))
    text = "\n".join([head, *rows])
    states = read(text, site)
    assert (states.significant_height.tolist(), states.position) == ([3, 3, 3], position)
    with pytest.raises(InputError, match="holds 2 sites"):
        read(text)


def test_a_damaged_row_is_no_site(read):
    rows = [f"2020-03-01 0{hour}:00,{north},-123,1" for hour in range(3) for north in (36, 37)]
    states = read("\n".join(["time,lat,lon,hs", "2020-03-01 04:00,,-123,9", *rows, "Total,219,-738,6"]), "2")
    assert (states.significant_height.tolist(), states.position) == ([1, 1, 1], (37, -123))
    assert "Line 2 was left out: its position is not a number. Left out too: line 9." in states.notes


def test_a_drifting_buoy_is_one_site_although_a_time_repeats(read):
    text = hourly("lat,lon,hs", *(f"36.0{n},-123,1" for n in range(5))) + "\n2020-03-01 04:00,36.05,-123,1"
    assert read(text).time.size == 5


def test_canadas_buoys(read):
    # The provider's description: dates are mm/dd/yyyy in UTC, west is positive, and the flag 4 is erroneous.
    rows = "C1,03/01/2020 12:00,1,48.3,133.9,,2.0,10,8\nC1,03/01/2020 13:00,4,48.3,133.9,,19,25,8"
    states = read(f"STN_ID,DATE,Q_FLAG,LATITUDE,LONGITUDE,VCAR,VWH$,VTP$,WSPD,\n{rows}")
    assert (states.time.tolist(), first(states)[1:3]) == ([NOON], (2, 10))
    assert states.position == pytest.approx((48.3, -133.9))


def three_hours(tmp_path, headings, rows):
    """A table of three hours. Each of the rows is its minute and its other cells, and comes once in each hour."""
    path = tmp_path / "sites.csv"
    path.write_text(headings + "\n" + "".join(f"2024-01-01 0{hour}:{row}\n" for hour in range(3) for row in rows))
    return path


@pytest.mark.parametrize(
    ("headings", "rows", "site"),
    [
        ("time,location,Hs,Tp", ["00,North,1,8", "30,South,3,10"], "South"),
        ("time,Ort,Hs,Tp", ["00,North,1,8", "00,South,3,10"], "South"),
        ("time,lat,lon,Hs,Tp", ["00,50,3,1,8", "30,50.2,3,3,10"], "50.2N 3E"),
        ("time,lat,lon,Hs,Tp", ["00,50,123W,1,8", "00,50,124W,3,10"], "50N 124W"),
        ("time,Hs North [m],Hs South [m],Tp", ["00,1,3,10"], "South"),
        ("time,Tp,North_Hs,South_Hs,South_Tp", ["00,8,1,3,10"], "South"),
        ("date,time [s],a height [m],a period [s],b c height [m],b c period [s]", ["00:00Z,0,1,8,3,10"], "b c"),
    ],
)
def test_two_places_are_two_sites(tmp_path, headings, rows, site):
    path = three_hours(tmp_path, headings, rows)
    with pytest.raises(InputError, match="holds 2 sites"):
        read_states(path)
    states = read_states(path, site)
    assert (states.significant_height.tolist(), states.peak_period.tolist()) == ([3] * 3, [10] * 3)


def test_unreadable_longitudes_do_not_merge_sites(tmp_path):
    with pytest.raises(InputError, match="under lon is not a number of degrees"):
        read_states(three_hours(tmp_path, "time,lat,lon,Hs", ["00,50,(123),1", "00,50,(124),3"]))


def test_wave_heights_a_second_apart_are_gauges(tmp_path):
    path = tmp_path / "gauges.csv"
    path.write_text("time,wave height 1,wave height 2\n" + "".join(f"{second},1,2\n" for second in range(9)))
    assert not holds_sea_states(path)
