"""The netCDF formats of buoys and wave models. Each file holds the sea of `tests.sea_state_files`."""

import gzip
import math

import netCDF4
import numpy as np
import pytest

from sim import InputError
from sim.readers.sea_states import netcdf
from sim.readers.sea_states.reading import read_states
from tests.sea_state_files import BEARINGS, DENSITY, FREQUENCY, NOON, per_degree, write_netcdf

HOURS = {"units": "hours since 2020-03-01 12:00:00"}
TIME = {"time": ("time", [0], HOURS)}
GRID = {"latitude": ("latitude", [10, 10.5]), "longitude": ("longitude", [200, 200.5, 201])}
PER_RADIAN = per_degree(BEARINGS + 180)[None, None] * 180 / math.pi
WW3 = TIME | {
    "frequency": ("frequency", FREQUENCY),
    "direction": ("direction", BEARINGS),
    "station": ("station", [1]),
    "efth": ("time station frequency direction", PER_RADIAN, {"units": "m2 s rad-1"}),
}
CDIP = {
    "waveTime": ("waveTime", [0, 1, 2], HOURS),
    "waveFrequency": ("waveFrequency", FREQUENCY),
    "waveEnergyDensity": ("waveTime waveFrequency", [DENSITY, 9 * DENSITY, DENSITY]),
    "waveMeanDirection": ("waveTime waveFrequency", [[200, 240, 280]] * 3),
    "waveFlagPrimary": ("waveTime", np.int8([1, 4, 2])),
    "metaStationName": ("characters", np.frombuffer(b"HARVEST\0\0", "S1")),
    "metaDeployLatitude": ("", 34.5),
    "metaDeployLongitude": ("", -120.75),
}


def parameters(dimensions, **values):
    return {name: (dimensions, np.full([1] * len(dimensions.split()), value)) for name, value in values.items()}


FILES = {
    "NDBC netCDF": TIME
    | {
        "frequency": ("frequency", FREQUENCY),
        "spectral_wave_density": ("time frequency latitude", DENSITY[None, :, None]),
        "mean_wave_dir": ("time frequency latitude", [[[999], [240], [280]]]),
    },
    "NDBC netCDF: stdmet": TIME | parameters("time latitude", wave_height=2, dominant_wpd=10, mean_wave_dir=240),
    "CDIP netCDF": CDIP,
    "CDIP netCDF: parameters": TIME | parameters("time", waveHs=2, waveTp=10, waveDp=240),
    "WAVEWATCH III netCDF": WW3,
    "WAVEWATCH III netCDF: logarithms": WW3
    | {
        "efth": (
            WW3["efth"][0],
            np.int16(np.round(np.log10(PER_RADIAN + 1e-12) / 0.0004)),
            {"units": "log10(m2 s rad-1 +1E-12)", "scale_factor": 0.0004, "valid_min": 0},
        )
    },
    "WAVEWATCH III netCDF: coming from": WW3
    | {"direction": ("direction", (BEARINGS + 180) % 360, {"standard_name": "sea_surface_wave_from_direction"})},
    "WAVEWATCH III netCDF: 1-D": TIME
    | {
        "frequency": ("frequency", FREQUENCY),
        "ef": ("time frequency", [DENSITY]),
        "th1m": ("time frequency", [[200, 240, 280]]),
    },
    "WAVEWATCH III netCDF: fields": TIME | parameters("time latitude longitude", hs=2, fp=0.1, dp=240, dir=100),
    "ERA5 netCDF": {"valid_time": ("", 0, HOURS)} | parameters("latitude longitude", swh=2, pp1d=10, mwd=240),
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_sea(tmp_path, name):
    states = read_states(write_netcdf(tmp_path / "sea", FILES[name]))
    assert (states.format, states.time[0]) == (name.partition(":")[0], NOON)
    # A packed logarithm is within 0.0002, which is 0.05%.
    found = states.significant_height[0], states.peak_period[0], states.direction[0]
    assert found == pytest.approx((2, 10, 240), rel=3e-4)


def test_cdips_flags_name_and_position(tmp_path):
    states = read_states(write_netcdf(tmp_path / "sea", CDIP), "harvest")
    assert states.significant_height == pytest.approx([2, 2])
    assert (states.site, states.position, "flagged" in states.notes[0]) == ("HARVEST", (34.5, -120.75), True)


def test_ww3s_stations_have_names(tmp_path):
    names = np.frombuffer(b"deep  inshor", "S1").reshape(2, 6)
    two = {"station": ("station", [1, 2]), "station_name": ("station string6", names)}
    two["efth"] = (WW3["efth"][0], PER_RADIAN * np.c_[[1, 0.25]][..., None], WW3["efth"][2])
    assert read_states(write_netcdf(tmp_path / "sea", WW3 | two), "inshor").significant_height == pytest.approx([1])


def test_era5s_spectra_are_logarithms_in_numbered_bins(tmp_path):
    logarithm = np.full((1, 24, 30, 2, 3), np.nan)
    logarithm[0, 3, 10, 1, 0] = 2
    bins = {"frequencyNumber": ("f", np.arange(1, 31)), "directionNumber": ("d", np.arange(1, 25))}
    path = write_netcdf(tmp_path / "sea", TIME | GRID | bins | {"d2fd": ("time d f latitude longitude", logarithm)})
    states, peak = read_states(path, "10.5N 160W"), 0.03453 * 1.1**10
    variance = 100 * math.radians(15) * peak * (1.1 - 1 / 1.1) / 2
    found = states.significant_height[0], states.peak_period[0], states.direction[0]
    assert found == pytest.approx((4 * math.sqrt(variance), 1 / peak, 52.5 + 180))
    with pytest.raises(InputError, match="as on land"):
        read_states(path, "10N 160W")


def test_era5s_releases_are_joined_but_not_its_members(tmp_path):
    time, heights = {"time": ("time", [0, 1], HOURS)}, [[1, np.nan], [np.nan, 2]]
    states = read_states(write_netcdf(tmp_path / "a", time | {"swh": ("time expver", heights)}))
    assert states.significant_height.tolist() == [1, 2]
    with pytest.raises(InputError, match="one member"):
        read_states(write_netcdf(tmp_path / "b", time | {"swh": ("time number", heights)}))


@pytest.mark.parametrize("layout", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_gzip_is_read_within_the_limit(tmp_path, monkeypatch, layout):
    path = write_netcdf(tmp_path / "sea", CDIP, layout)
    path.write_bytes(gzip.compress(path.read_bytes()))
    assert read_states(path).significant_height == pytest.approx([2, 2])
    monkeypatch.setattr(netcdf, "MAX_BYTES", path.stat().st_size + 1)
    with pytest.raises(InputError, match="more than the limit"):
        read_states(path)


def test_a_small_file_that_declares_a_huge_array_is_refused(tmp_path):
    with netCDF4.Dataset(tmp_path / "sea", "w") as file:
        file.createDimension("time", 10**10)
        for name in ("time", "waveHs"):
            file.createVariable(name, "f8", "time", zlib=True, chunksizes=[1000]).setncatts(HOURS)
    with pytest.raises(InputError, match="10,000,000,000 values"):
        read_states(tmp_path / "sea")


def test_a_classic_file_that_is_cut_short_is_not_read_as_zeros(tmp_path):
    variables = {"time": ("time", np.arange(999), HOURS), "waveHs": ("time", np.ones(999))}
    path = write_netcdf(tmp_path / "sea", variables, "NETCDF3_CLASSIC")
    path.write_bytes(path.read_bytes()[:-2000])
    with pytest.raises(InputError, match="cut short"):
        read_states(path)


def test_a_copernicus_grid_gives_the_chosen_point_unpacked(tmp_path):
    def packed(values, offset=0.0):
        stored = np.round((np.broadcast_to(values, (1, 2, 3)) - offset) / 0.01).astype("i2")
        return "time latitude longitude", stored, {"scale_factor": 0.01, "add_offset": offset}

    waves = {"VHM0": packed([[1, 1, 1], [1, 1, 2]]), "VTPK": packed(10), "VPED": packed(240, 180), "VMDR": packed(9)}
    states = read_states(write_netcdf(tmp_path / "sea", TIME | GRID | waves), "10.5N 159W")
    found = states.time, states.significant_height, states.peak_period, states.direction
    assert np.ravel(found) - [NOON, 0, 0, 0] == pytest.approx([0, 2, 10, 240])
