import json
from datetime import UTC, datetime, timedelta

import h5py
import numpy as np
import pytest
from matplotlib.image import imread
from scipy import fft

from sim import InputError
from sim.analysis.records.spectrogram import Spectrogram
from sim.analysis.ridges.search import find_ridges
from sim.workflows.locate import locate
from sim.workflows.locate.land import find_obstruction
from tests.synthetic_seas import COARSE_BINS, FINE_BINS, HOUR, as_measured, jonswap, swell, wind_sea

START = datetime(2020, 1, 1, tzinfo=UTC)
HOURS = 400
KM_PER_DEGREE = 111.195


def storm_scenario(kilometres, start=0):
    waves = {"type": "spectrum", "significant_height": 5, "peak_period": 14, "seed": 3}
    return {
        "kind": "swell",
        "grid": "none",
        "time": {"record_step": 1},
        "storms": [{"start": start, "duration": "8 h", "waves": waves}],
        "sites": [{"name": "shore", "distance": f"{kilometres} km"}],
    }


def background(count):
    """A steady sea of 2 m and 9 s, sampled each second."""
    size = fft.next_fast_len(count, real=True)
    frequency = fft.rfftfreq(size)[1:]
    phases = np.exp(2j * np.pi * np.random.default_rng(1).random(frequency.size))
    return fft.irfft(np.r_[0, np.sqrt(jonswap(frequency, 2, 9) / size / 2) * phases], size, norm="forward")[:count]


def write_buoy(path, values, style=".2f"):
    lines = ["#YY  MM DD hh mm " + " ".join(f"{each:.4f}" for each in FINE_BINS)]
    for hour, row in enumerate(values):
        lines.append(f"{START + timedelta(hours=hour):%Y %m %d %H %M} " + " ".join(f"{each:{style}}" for each in row))
    path.write_text("\n".join(lines) + "\n")
    return path


@pytest.fixture
def buoy(tmp_path):
    """Storms 6,000 km away on January 2 and 3,000 km away on January 11, under a light wind, with hours missing."""
    rng = np.random.default_rng(0)
    storms = swell(HOURS, FINE_BINS, 6e6, 24 * HOUR, 12 * HOUR) + swell(HOURS, FINE_BINS, 3e6, 240 * HOUR, 12 * HOUR)
    density = as_measured(rng, storms + wind_sea(rng, HOURS, FINE_BINS, wind=5))
    density[rng.random(HOURS) < 0.05] = 999
    return write_buoy(tmp_path / "buoy $x$.txt", density)


@pytest.mark.slow
@pytest.mark.parametrize("kilometres", [2000, 12000])
def test_own_storms_under_a_background_sea(simulate, kilometres):
    with simulate(storm_scenario(kilometres, "2026-03-01 06:00")) as result:
        path = result.path
    with h5py.File(path, "r+") as file:
        file["sites/eta"][:, 0] += background(file["fine_time"].size)
    (event,) = locate(path.parent).events
    assert event.distance == pytest.approx(1000 * kilometres, rel=0.05)
    assert abs(event.distance - 1000 * kilometres) < event.distance_uncertainty
    assert abs(event.birth - datetime(2026, 3, 1, 10, tzinfo=UTC)) < timedelta(hours=3)


@pytest.mark.slow
def test_a_record_without_dates_uses_its_own_times(simulate, wavefield, tmp_path):
    with simulate(storm_scenario(2000)) as result:
        columns = np.c_[result["fine_time"] + 100 * HOUR, 100 * result.gauge("shore")][::2]
    np.savetxt(tmp_path / "pier.csv", columns, "%.1f", ",", header="time (s),eta (cm)", comments="")
    status, out, _ = wavefield("locate", "pier.csv", "--start", "110 h", "--json")
    (event,) = json.loads(out)["events"]
    assert status == 0
    assert event["distance"] == pytest.approx(2e6, rel=0.05)
    assert event["birth_seconds"] == pytest.approx(104 * HOUR, abs=3 * HOUR)
    assert event["birth"].startswith("1970-01-05T")
    (dated,) = locate(tmp_path / "pier.csv", epoch="1 May 2021").events
    assert abs(dated.birth - datetime(2021, 5, 5, 8, tzinfo=UTC)) < timedelta(hours=3)
    with pytest.raises(InputError, match=r"start is a date, but pier\.csv has none"):
        locate(tmp_path / "pier.csv", start="2021-05-01")


@pytest.mark.slow
@pytest.mark.parametrize("records", [True, False])
@pytest.mark.parametrize("degrees", [18, 45, 108])
def test_a_storm_on_the_globe_gets_its_position(simulate, degrees, records):
    """Under a local sea, from the site's record or from its spectra alone."""
    sea = {"significant_height": 10, "peak_period": 15, "direction": 180, "seed": degrees}
    far = {"latitude": 50 - degrees, "longitude": -160, "radius": 100e3, "duration": 6 * HOUR, "waves": sea}
    local = {
        "latitude": 50,
        "longitude": -160,
        "duration": "20 d",
        "waves": {"significant_height": 1, "peak_period": 6},
    }
    scenario = {"kind": "swell", "storms": [far, local], "sites": [{"name": "buoy", "latitude": 50, "longitude": -160}]}
    time = {"duration": f"{2 + degrees / 7} d", "record_step": 1}
    result = simulate(scenario | {"ocean": {"land": False, "records": records}, "grid": "none", "time": time})
    (event,) = locate(result, site="buoy").events
    print(f"{event.distance / 1e3 / KM_PER_DEGREE / degrees - 1:+.1%}, {event.birth_seconds / HOUR - 3:+.1f} h")
    assert event.distance == pytest.approx(1e3 * KM_PER_DEGREE * degrees, rel=0.05)
    assert event.birth_seconds == pytest.approx(3 * HOUR, abs=3 * HOUR)
    assert (event.latitude, event.longitude) == pytest.approx((50 - degrees, -160), abs=0.05 * degrees)
    with pytest.raises(InputError, match=r"no site 'reef'\. Choose from buoy"):
        locate(result, site="reef")


def test_two_storms_and_a_window_that_picks_one(buoy):
    events = locate(buoy).events
    assert [event.distance for event in events] == pytest.approx([6e6, 3e6], rel=0.05)
    assert [(event.birth - START) / timedelta(hours=1) for event in events] == pytest.approx([24, 240], abs=6)
    (event,) = locate(buoy, start="2020-01-03", end="10 Jan 2020").events
    assert event.distance == pytest.approx(6e6, rel=0.05)


@pytest.mark.slow
def test_the_map_position_across_the_date_line(buoy, wavefield, tmp_path):
    directions = write_buoy(tmp_path / "directions.txt", np.full((230, FINE_BINS.size), 270), "d")
    status, out, err = wavefield("locate", buoy, "--lat", "0", "--lon", "170W", "--directions", directions, "--json")
    far, near = json.loads(out)["events"]
    assert status == 0
    assert (far["latitude"], far["longitude"]) == pytest.approx((0, 190 - 6000 / KM_PER_DEGREE), abs=2.7)
    assert near["latitude"] is None
    assert "Storm 2 has no bearing" in err
    assert imread(tmp_path / "outputs" / "buoy $x$-locate.png").shape[1] == 1900


def test_a_storm_on_land_gets_a_warning(buoy, wavefield, tmp_path):
    """From off Oregon, 320° leads across Alaska to Siberia."""
    directions = write_buoy(tmp_path / "directions.txt", np.full((HOURS, FINE_BINS.size), 320), "d")
    status, out, err = wavefield("locate", buoy, "--lat", "45N", "--lon", "130W", "--directions", directions, "--json")
    assert (status, json.loads(out)["events"][0]["land"]) == (0, "on")
    assert "Storm 1 falls on land" in err


@pytest.mark.parametrize(
    ("place", "bearing", "kilometres", "land", "words"),
    [
        ((40.75, -124.53), 270, 3000, None, ""),
        ((40.75, -124.53), 90, 1500, "on", "do not trust the position"),
        ((15, -100), 60, 3500, "behind", "do not trust the position"),
        ((19.5, -150), 270, 3000, "behind", "The path is open at 26"),
        ((40, -140), 90, 1700, "on", "the sea ends within 1,"),
        ((45, -100), 270, 4000, "behind", "the buoy is inland"),
    ],
)
def test_land_on_the_path(place, bearing, kilometres, land, words):
    obstruction = find_obstruction(place, bearing, 10, 1e3 * kilometres, 200 * kilometres)
    assert (obstruction and obstruction.land) == land
    assert not obstruction or words in obstruction.remark


def test_bearings_are_averaged_through_north(buoy, tmp_path):
    bearings = np.where(np.arange(HOURS) % 2, 350, 20)[:, None].repeat(FINE_BINS.size, axis=1)
    events = locate(buoy, directions=write_buoy(tmp_path / "directions.txt", bearings, "d")).events
    assert [event.bearing for event in events] == pytest.approx([5, 5], abs=3)


@pytest.mark.slow
@pytest.mark.parametrize("hours", [1, HOURS])
def test_no_ridge_is_an_answer(wavefield, tmp_path, hours):
    rng = np.random.default_rng(0)
    write_buoy(tmp_path / "local.txt", as_measured(rng, wind_sea(rng, hours, FINE_BINS)))
    status, out, _ = wavefield("locate", "local.txt", "--json")
    assert (status, json.loads(out)["events"]) == (0, [])
    assert json.loads(out)["statement"].startswith("No distance can be estimated")


def ridges_in_a_wind_sea(seed):
    rng = np.random.default_rng(seed)
    bins = FINE_BINS if seed % 2 else COARSE_BINS
    density = as_measured(rng, wind_sea(rng, 720, bins, wind=10))
    return find_ridges(Spectrogram(HOUR * np.arange(720), bins, density))


@pytest.mark.slow
def test_wind_seas_are_not_mistaken_for_swell():
    for seed in range(4):
        assert ridges_in_a_wind_sea(seed) == []


@pytest.mark.slow
def test_thirty_months_of_wind_sea_give_at_most_one_false_ridge():
    assert sum(len(ridges_in_a_wind_sea(seed)) for seed in range(30)) <= 1


def test_a_ridge_broken_by_an_outage_is_one_storm():
    density = as_measured(np.random.default_rng(0), swell(HOURS, FINE_BINS, 8e6, 0, 12 * HOUR))
    density[200:250] = np.nan
    (ridge,) = find_ridges(Spectrogram(HOUR * np.arange(HOURS), FINE_BINS, density))
    assert ridge.band[0] < 0.06 < 0.1 < ridge.band[1]
    assert 9.81 * ridge.slope / (4 * np.pi) == pytest.approx(8e6, rel=0.05)


def test_a_storm_in_the_wake_of_another():
    density = sum(swell(HOURS, FINE_BINS, 5e6, birth * HOUR, 12 * HOUR) for birth in (0, 36))
    ridges = find_ridges(Spectrogram(HOUR * np.arange(HOURS), FINE_BINS, density))
    assert [ridge.origin / HOUR for ridge in ridges] == pytest.approx([0, 36], abs=6)


def test_a_near_and_long_storm_gives_no_distance():
    density = as_measured(np.random.default_rng(0), swell(HOURS, FINE_BINS, 1e6, 100 * HOUR, 72 * HOUR))
    assert find_ridges(Spectrogram(HOUR * np.arange(HOURS), FINE_BINS, density)) == []


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--start", "2021-01-01"], "runs from 2020-01-01 00:00 to 2020-01-17"),
        (["--start", "2020-01-05", "--end", "2020-01-03"], "start before the end"),
        (["--end", "03/04/2020"], "ambiguous"),
        (["--latitude", "40N"], "Give both"),
        (["--column", "2"], "takes no column"),
        (["--epoch", "2020-01-01"], "dates of its own"),
        (["--out", "map.doc"], "ends in .png"),
    ],
)
def test_bad_options(buoy, wavefield, options, cause):
    status, out, err = wavefield("locate", buoy, *options)
    assert (status, out) == (2, "")
    assert cause in err


def test_the_remedy_for_volts_is_an_option_that_locate_has(wavefield, tmp_path):
    (tmp_path / "pier.csv").write_text("time,eta (V)\n0,1\n1,2\n2,1\n3,0\n")
    status, _, error = wavefield("locate", "pier.csv")
    assert (status, "--unit" in error, "--gain" in error) == (2, True, False)
