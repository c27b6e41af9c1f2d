"""`locate` and `compare` on a model's file of two stations, which is made from a forecast."""

import numpy as np
import pytest

import sim
from sim.workflows.compare.buoy import compare_buoy
from tests.sea_state_files import TEXTS, swan, write_netcdf

SITES = [{"name": "north", "latitude": 39, "longitude": -130}, {"name": "south", "latitude": 30, "longitude": -132}]
DIRECTION_OFFSET = 10


@pytest.fixture(scope="module")
def forecast():
    storm = {"latitude": 40, "longitude": -170, "radius": "100 km", "start": "2026-01-10 00:00", "duration": "6 h"}
    storm["waves"] = {"significant_height": 8, "peak_period": 15, "direction": 270}
    keys = {"time": {"duration": "8 d", "step": "2 h"}, "grid": "none", "ocean": {"records": False}}
    return sim.simulate({"kind": "swell", "storms": [storm], "sites": SITES, **keys})


@pytest.fixture(scope="module")
def stations(forecast, tmp_path_factory):
    """The forecast's own spectra, turned clockwise."""
    variables = {
        "time": ("time", forecast.time, {"units": f"seconds since {forecast.epoch:%Y-%m-%d %H:%M}"}),
        "frequency": ("frequency", forecast["frequency"]),
        "ef": ("time station frequency", forecast["sites/spectrum"]),
        "th1m": ("time station frequency", forecast["sites/spectrum_direction"] + DIRECTION_OFFSET),
        **{name: ("station", [site[name] for site in SITES]) for name in ("latitude", "longitude")},
    }
    return write_netcdf(tmp_path_factory.mktemp("model") / "points.nc", variables)


def test_locate_uses_the_files_own_directions_and_position(stations):
    located = sim.locate(stations, station="39N 130W")
    (event,) = located.events
    # By the cosine rule the storm is 3,404 km away, on a bearing of 285°.
    assert (event.distance, event.bearing) == (
        pytest.approx(3404e3, rel=0.05),
        pytest.approx(285 + DIRECTION_OFFSET, abs=2),
    )
    assert (located.observation.position, event.latitude > 40, event.bearing_uncertainty >= 10) == ((39, -130), 1, 1)


def test_locate_asks_for_a_station(wavefield, stations):
    for options, cause in (((), "holds 2 sites"), (("--station", "3"), "no site '3'")):
        status, _, error = wavefield("locate", stations, *options)
        assert (status, cause in error, "--station" in error) == (2, True, True)


def test_locate_needs_spectra(tmp_path):
    (tmp_path / "sea.csv").write_text(TEXTS["a table of time, Hs, Tp and direction"])
    with pytest.raises(sim.InputError, match="no spectra"):
        sim.locate(tmp_path / "sea.csv")


def test_compare_finds_the_site_by_position_and_scores_the_direction(forecast, stations):
    skill, warnings = compare_buoy(forecast, stations, None, (None, None), None, station="2")
    assert (skill.name, warnings) == ("south", ())
    assert skill.measured_peak_height == pytest.approx(skill.peak_height, rel=1e-3)
    assert skill.direction_bias == pytest.approx(-DIRECTION_OFFSET, abs=0.5)


def test_compare_warns_of_a_file_from_another_place(forecast, stations):
    _, warnings = compare_buoy(forecast, stations, "north", (None, None), None, station="2")
    assert "1,017 km from the site north" in warnings[0]


def test_compare_takes_a_plain_table_but_needs_dates(forecast, tmp_path):
    time = forecast.epoch.timestamp() + forecast.time
    height = forecast["sites/height"][:, 0]
    np.savetxt(tmp_path / "north.csv", np.c_[time, 200 * height], "%.3f", ",", header="epoch,Hs [cm]")
    skill, _ = compare_buoy(forecast, tmp_path / "north.csv", None, (None, None), None)
    assert (skill.name, skill.measured_peak_height) == ("north", pytest.approx(2 * height.max(), abs=1e-4))
    (tmp_path / "north.sp2").write_text(swan(dated=False))
    with pytest.raises(sim.InputError, match="has no dates"):
        compare_buoy(forecast, tmp_path / "north.sp2", None, (None, None), None)
