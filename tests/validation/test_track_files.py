"""Best tracks as NOAA publishes them. The expected values are read from the files' own text."""

from datetime import UTC, datetime

import numpy as np
import pytest

from sim.readers.tracks.track import load_track
from sim.theory.sphere import course

KNOT = 1852 / 3600
NAUTICAL_MILE = 1852
FLORENCE = "AL062018_FLORENCE_79.txt"
EARL = "AL062022_EARL_52.txt"
IOKE = "CP012006_IOKE_83.txt"
CHAMPI = "ibtracs_v03r10_champi_2015.csv"


@pytest.mark.parametrize(
    ("file", "name", "count", "when", "fix"),
    [
        (FLORENCE, "FLORENCE", 79, (2018, 9, 14, 11, 15), (34.2, -77.8, 80, 25)),
        (EARL, "EARL", 52, (2022, 9, 10, 0, 0), (37.1, -56.8, 95, 40)),
        (IOKE, "IOKE", 83, (2006, 8, 27, 12, 0), (17.2, 179.3, 140, np.nan)),
    ],
)
def test_hurdat(measured_data, file, name, count, when, fix):
    track = load_track(measured_data / "ocean" / "tracks" / file)
    assert (track.name, track.time.size, len(track.notes)) == (name, count, 0)
    at = list(track.time).index(datetime(*when, tzinfo=UTC).timestamp())
    radius = track.radius_of_max_wind[at] / NAUTICAL_MILE
    assert (track.latitude[at], track.longitude[at], track.wind[at] / KNOT, radius) == pytest.approx(fix, nan_ok=True)


def test_ibtracs_drops_the_fixes_that_have_zero_for_wind(measured_data):
    track = load_track(measured_data / "ocean" / "tracks" / CHAMPI)
    assert (track.name, track.time.size) == ("CHAMPI", 46)
    assert track.time[0] == datetime(2015, 10, 14, tzinfo=UTC).timestamp()
    assert (track.wind.min(), track.wind.max()) == pytest.approx((35 * KNOT, 95 * KNOT))
    assert "left out" in track.notes[-1]
    assert set(track.averaging_period) == {600}


def test_a_storm_from_joined_files_ends_where_it_should(measured_data, tmp_path):
    folder = measured_data / "ocean" / "tracks"
    (tmp_path / "all.txt").write_bytes(b"\n".join((folder / file).read_bytes() for file in (FLORENCE, IOKE, EARL)))
    track = load_track(tmp_path / "all.txt", storm="Ioke")
    # The data's own notes put the last fix 5740 km from buoy 46022.
    assert course(track.latitude[-1], track.longitude[-1], 40.75, -124.53)[0] == pytest.approx(5740e3, abs=10e3)


def fix_at(track, *when):
    at = list(track.time).index(datetime(*when, tzinfo=UTC).timestamp())
    eye = track.radius_of_max_wind[at] / NAUTICAL_MILE
    return track.latitude[at], track.longitude[at], track.wind[at] / KNOT, eye, *track.radii[at, 0] / NAUTICAL_MILE


def test_florences_b_deck_agrees_with_hurdat(measured_data):
    deck = load_track(measured_data / "ocean/formats/florence2018-bdeck.dat")
    hurdat = load_track(measured_data / "ocean/tracks" / FLORENCE)
    assert (deck.name, deck.time.size, deck.notes) == ("FLORENCE", 79, ())
    assert fix_at(deck, 2018, 9, 11, 18) == pytest.approx((27.2, -66.4, 130, 10, 150, 130, 100, 140))
    for name in ("time", "latitude", "longitude", "wind", "radii"):
        np.testing.assert_allclose(getattr(deck, name), getattr(hurdat, name), rtol=1e-12, err_msg=name)


def test_ibtracs_of_active_storms(measured_data):
    track = load_track(measured_data / "ocean/formats/ibtracs.ACTIVE.list.v04r01.csv", "Kiko 2025")
    assert fix_at(track, 2025, 9, 4, 6)[2:] == pytest.approx((125, 10, 60, 70, 50, 60))
    assert (track.time.size, set(track.averaging_period)) == (111, {60})


def test_a_file_in_jmas_layout_whose_time_goes_back(measured_data):
    track = load_track(measured_data / "ocean/formats/jma.txt")
    assert fix_at(track, 2008, 8, 30, 6)[:3] == pytest.approx((13.0, 131.5, 30))
    assert "goes back or stands still at lines 5, 6, 7" in track.notes[0]
