"""`locate` on NDBC's buoys. The reference fits are model-computed, by another method, in windows given to it."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from sim.readers.sea_states.ndbc import read_directions, read_wave_history
from sim.workflows.locate import locate

RIDGES = [
    ("46022w2016_jan-feb.txt", "2016-02-25 18h", "2016-02-28 12h", 3454, "2016-02-24T09Z"),
    ("46022w2006_sep.txt", "2006-09-10 12h", "2006-09-14 23h", 5486, "2006-09-06T18Z"),
    ("46022w1996_jan-feb.txt", "1996-01-12 18h", "1996-01-15 12h", 1996, "1996-01-12T05Z"),
    ("46042w1996_jan-feb.txt", "1996-01-12 18h", "1996-01-15 18h", 2521, "1996-01-11T22Z"),
]
OTHER_SPECTRA = [
    "41010w2019part.txt.gz",
    "44013.data_spec",
    "46022w2001_jan.txt",
    "46022w2004_dec.txt",
    "46022w2005_jan.txt",
]


@pytest.fixture
def ndbc(measured_data):
    return measured_data / "ocean" / "ndbc"


@pytest.mark.slow
@pytest.mark.parametrize("windowed", [False, True])
@pytest.mark.parametrize(("name", "start", "end", "kilometres", "birth"), RIDGES, ids=[ridge[0] for ridge in RIDGES])
def test_reference_ridges(ndbc, name, start, end, kilometres, birth, windowed):
    window = {"start": start, "end": end} if windowed else {}
    events = locate(ndbc / name, **window).events
    born = datetime.fromisoformat(birth)
    # Reasonable methods differ by up to 30% and a day.
    (event,) = (event for event in events if abs(event.birth - born) < timedelta(days=1))
    print(
        f"{name}, {'in its window' if windowed else 'whole'}: {event.distance / 1e3:.0f} ± "
        f"{event.distance_uncertainty / 1e3:.0f} km ({event.distance / 1e3 / kilometres - 1:+.0%}), "
        f"birth {(event.birth - born) / timedelta(hours=1):+.0f} ± {event.birth_uncertainty / 3600:.0f} h"
    )
    assert event.distance == pytest.approx(1000 * kilometres, rel=0.3)
    assert abs(event.distance - 1000 * kilometres) < event.distance_uncertainty


@pytest.mark.slow
@pytest.mark.parametrize(("start", "end"), [(1, 19), (5, 9), (8, 14), (9, 11), (11, 15)])
def test_earl_gives_no_distance(ndbc, start, end):
    located = locate(ndbc / "44097.09182022.data_spec", start=f"2022-09-{start}", end=f"2022-09-{end}")
    assert located.events == ()


@pytest.mark.parametrize("name", OTHER_SPECTRA)
def test_the_other_spectra_are_read_as_they_are(ndbc, name):
    history = read_wave_history(ndbc / name)
    # A missing-value code read as a density would give some 80 m.
    assert 0.5 < np.nanmax(history.significant_height) < 12


@pytest.mark.slow
@pytest.mark.parametrize("name", OTHER_SPECTRA)
def test_locate_runs_on_the_other_spectra(ndbc, name):
    print(f"{name}: {len(locate(ndbc / name).events)} events")


def test_direction_files_match_their_spectra(ndbc):
    for directions, spectra in (("41010d2019part.txt.gz", "41010w2019part.txt.gz"), ("44013.swdir", "44013.data_spec")):
        assert read_directions(ndbc / directions).time.tolist() == read_wave_history(ndbc / spectra).time.tolist()


def test_florence_arrives_as_a_step_in_period(ndbc):
    history = read_wave_history(ndbc / "44017.met.txt")
    before, after = history.time.searchsorted([datetime(2018, 9, 13, h, 50, tzinfo=UTC).timestamp() for h in (7, 9)])
    assert (history.peak_period[before], history.peak_period[after], history.direction[after]) == (11, 15, 166)
