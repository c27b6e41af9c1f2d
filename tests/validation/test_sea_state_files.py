"""Real files of buoys and wave models. The right answers come with the data, and are held to their last digit."""

from datetime import datetime

import numpy as np
import pytest

import sim
from sim.readers.sea_states.dataset import read_sea_states

ANSWERS = [
    ("42098w9999.nc", None, "2015-06-13T14:00", 0.856, 5.26, 172),
    ("ww3file.nc", 1, "2014-12-01T00:00", 0.743, 13.71, 209),
    ("ww3station.spec", "44097", "2022-09-12T06:00", 1.157, 13.57, 116),
    ("swanfile.spec", None, "2016-10-11T00:00", 1.716, 13.57, 249),
    ("era5file.nc", "36N 216E", "2019-12-01T00:00", 8.373, 13.51, 326),
    ("spotter_20210929b.csv", None, "2021-09-03T16:12", 0.242, 3.20, 300),
    ("spotter_20180214.json", None, "2018-02-14T01:27", 1.622, 10.24, 300),
    ("buoy}2024-09-09T01h15Z.spt", None, "2024-09-09T01:15", 0.849, 6.25, 221),
]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "site", "time", "hs", "tp", "direction"), ANSWERS, ids=[row[0] for row in ANSWERS])
def test_right_answers(measured_data, name, site, time, hs, tp, direction):
    path = measured_data / "ocean/formats" / name
    sea = read_sea_states(path, site=site)
    (row,) = np.flatnonzero(sea.time.values.astype("datetime64[m]") == datetime.fromisoformat(time))
    found = [round(float(sea[key][row]), digits) for key, digits in (("hs", 3), ("tp", 2), ("direction", 0))]
    assert found == [hs, tp, direction]
    # Each is too short, or too calm, to hold a ridge.
    assert sim.locate(path, station=site).events == ()


def test_era5_has_no_waves_in_asia(measured_data):
    with pytest.raises(sim.InputError, match="as on land"):
        read_sea_states(measured_data / "ocean/formats/era5file.nc", site="36N 72E")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("name", "reader", "site", "theirs"),
    [
        ("ww3file.nc", "read_ww3", 2, {"site": 1}),
        ("swanfile.spec", "read_swan", None, {}),
        ("ww3station.spec", "read_ww3_station", None, {}),
    ],
)
def test_whole_spectra_are_those_that_wavespectra_reads(measured_data, name, reader, site, theirs):
    import wavespectra

    path = measured_data / "ocean/formats" / name
    ours = sim.read_sea_states(path, site=site).efth
    other = getattr(wavespectra, reader)(str(path)).efth.isel(theirs).squeeze()
    other = other.assign_coords(dir=other.dir % 360).sortby(["time", "dir"]).transpose(*ours.dims)
    # A text rounds its bearings to 0.01 rad, and we put them back on their even steps.
    assert ours.dir.values == pytest.approx(other.dir.values, abs=np.degrees(0.005))
    assert ours.values == pytest.approx(other.values, rel=1e-5)
