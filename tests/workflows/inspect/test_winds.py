import bz2
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import sim
from sim.errors import InputError
from sim.readers.winds.reading import read_winds
from tests.readers.wind_samples import era5, grib, write_netcdf

pytestmark = pytest.mark.usefixtures("in_a_folder")


@pytest.fixture
def gale(in_a_folder):
    """A Pacific file with a wind of 40 m/s from 323° at one point and time."""
    variables = era5([0, 6, 18, 24], longitude=np.arange(170.0, 200, 2), names=("u", "v", "hs"))
    variables["u10"][1][1, 2, 10], variables["v10"][1][1, 2, 10] = 24, -32
    variables["swh"][1][:] = [[[2]], [[7.5]], [[3]], [[np.nan]]]
    return write_netcdf(Path("gale.nc"), variables)


def test_the_table(wavefield, gale):
    status, out, _ = wavefield("inspect", gale)
    assert status == 0
    for expected in (
        "gridded winds, netCDF",
        "40°N 170°E to 50°N 162°W",
        "6 latitudes by 15 longitudes, 2° apart",
        "4, 6 h to 12 h apart",
        "2024-03-01 00:00: 46°N 170°W, 40.0 m/s (78 kn) from 323°",
        "up to 7.5 m, at 3 of the times; a run starts from it",
        "one gap of 12 h",
    ):
        assert expected in " ".join(out.split())


def test_json(wavefield, gale):
    (file,) = json.loads(wavefield("inspect", gale, "--json")[1])["files"]
    assert (file["longitude"], file["steps"], file["first_hs"]) == ([170, -162], [21600, 43200], 2)
    assert (file["holds"], file["strongest"]["speed"]) == ("gridded winds", 40)


@pytest.mark.slow
def test_the_picture(gale):
    Path("one.grb").write_bytes(grib([0]))
    maxima = sim.inspect([gale, "one.grb"], out="winds.png").files[0].maxima
    assert maxima.at_each_time[1] == maxima.at_each_point[3, 10] == 40
    with Image.open("winds.png") as picture:
        is_ring = (np.asarray(picture.convert("RGB")) == (0xD5, 0x5E, 0x00)).all(axis=2)
    assert all(quarter.any() for half in np.array_split(is_ring, 2) for quarter in np.split(half, [900], axis=1))


def test_a_station_selects_the_sea_states_of_a_file_that_has_both(gale):
    assert sim.inspect(gale, station="46N 170W").files[0].highest.hs == 7.5


def test_archives_are_recognised(gale):
    Path("winds.bz2").write_bytes(bz2.compress(grib()))
    with zipfile.ZipFile("winds.zip", "w") as archive:
        archive.write(gale)
    assert [file.times for file in sim.inspect(["winds.bz2", "winds.zip"]).files] == [2, 4]


@pytest.mark.parametrize("read", [sim.read_track, sim.read_sea_states, sim.read_record])
def test_a_wind_file_where_another_is_expected(read):
    Path("winds.grb").write_bytes(grib())
    for path in ("winds.grb", write_netcdf("winds.nc", era5())):
        with pytest.raises(InputError, match=r"seems to hold gridded winds \((GRIB|netCDF)\), not"):
            read(path)


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("time,lat,lon,wind_kt\n2024-01-01 00:00,20,-60,50\n2024-01-01 06:00,21,-61,60\n", "to hold storm tracks"),
        ("time,eta\n0,0.1\n1,0.2\n2,0.1\n", "to hold gauge records"),
        ("<html>Not found</html>", "to be a web page"),
        ("", "to be empty"),
    ],
)
def test_another_file_where_a_wind_file_is_expected(text, error):
    Path("other").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=f"seems {error}.*Gridded winds are read from"):
        read_winds("other")


def test_waves_alone_a_folder_and_no_file():
    for path, error in (
        (write_netcdf("waves.nc", era5(names=["hs"])), "to hold sea states"),
        (".", "one zip archive"),
        ("absent.grb", "no such file"),
    ):
        with pytest.raises(InputError, match=error):
            read_winds(path)
