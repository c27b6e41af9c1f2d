"""Sea states are found by CF's names, units and flags, whoever wrote the file."""

import json

import numpy as np
import pytest

import sim
from sim import InputError
from sim.readers.sea_states.reading import read_states
from tests.sea_state_files import BEARINGS, DENSITY, FREQUENCY, NOON, per_degree, write_netcdf

pytestmark = pytest.mark.usefixtures("in_a_folder")

AT_PEAK = "at_variance_spectral_density_maximum"
TIME = {"TIME": ("TIME", [0, 1, 2], {"units": "hours since 2020-03-01 12:00:00"})}


def named(dimensions, values, name, units, **attributes):
    return dimensions, values, {"standard_name": f"sea_surface_wave_{name}", "units": units, **attributes}


def read(variables, site=None):
    return read_states(write_netcdf("sea.nc", variables), site)


@pytest.mark.parametrize(("unit", "per_hour"), [("milliseconds", 3.6e6), ("microseconds", 3.6e9), ("ns", 3.6e12)])
def test_times_in_small_units_do_not_drift(unit, per_hour):
    time = ("time", np.array([0, 720]) * per_hour, {"units": f"{unit} since 2020-03-01 12:00:00"})
    assert read({"time": time, "hs": ("time", [1, 2])}).time.tolist() == [NOON, NOON + 30 * 86400]


def test_standard_names_and_units_are_enough():
    states = read(
        TIME
        | {
            "a": named("TIME", [200, 250, 300], "significant_height", "cm"),
            "b": named("TIME", [14, 13, 12], f"period_{AT_PEAK}", "seconds"),
            "c": named("TIME", np.radians([100, 105, 110]), f"to_direction_{AT_PEAK}", "radians"),
            "d": ("TIME", [44, 44.001, 44.002], {"standard_name": "latitude"}),
            "e": ("TIME", [-9, -9, -9], {"standard_name": "longitude"}),
        }
    )
    found = np.c_[states.significant_height, states.peak_period, states.direction]
    assert found == pytest.approx(np.array([[2, 14, 280], [2.5, 13, 285], [3, 12, 290]]))
    assert (states.format, states.position, states.notes) == ("CF netCDF", (44.001, -9), ())


def test_a_moorings_flags_levels_and_positions():
    def at_surface(values, elsewhere):
        return np.c_[np.full(3, elsewhere), values]

    states = read(
        TIME
        | {
            "LATITUDE": ("LATITUDE", [44, 44, 44]),
            "LONGITUDE": ("LONGITUDE", [-9, -9, -9]),
            "VAVH": named("TIME DEPTH", at_surface([1, 1, 1], np.nan), "significant_height", "m"),
            "VHM0": named("TIME DEPTH", at_surface([2, 2.5, 3], np.nan), "significant_height", "m"),
            "VHM0_QC": ("TIME DEPTH", at_surface([1, 2, 4], 9).astype("i1")),
            "VTPK": ("TIME DEPTH", at_surface([14, 13, 12], np.nan), {"ancillary_variables": "error verdict"}),
            "error": ("TIME", [3, 3, 3]),
            "verdict": ("TIME", np.int8([4, 1, 4]), {"flag_values": np.int8([1, 4]), "flag_meanings": "bad good"}),
        }
    )
    assert (states.significant_height.tolist(), states.position) == ([2, 2.5], (44, -9))
    assert states.peak_period == pytest.approx([14, np.nan], nan_ok=True)
    assert "Values of VHM0, VTPK that are flagged" in states.notes[0]


def test_era5s_precipitation_is_not_a_period():
    states = read(TIME | {"swh": ("TIME", [1, 2, 3]), "tp": ("TIME", [0.01] * 3, {"units": "m"})})
    assert np.isnan(states.peak_period).all()


def test_ww3s_fields_of_spectra_call_the_frequency_f():
    states = read(TIME | {"f": ("f", FREQUENCY), "ef": ("TIME f", [DENSITY] * 3)})
    assert (states.significant_height[0], states.peak_period[0]) == pytest.approx((2, 10))


def test_a_stated_bin_width_is_used():
    spectra = {"waveFrequency": ("f", FREQUENCY), "waveEnergyDensity": ("TIME f", [[1, 3, 1]] * 3)}
    states = read(TIME | spectra | {"waveBandwidth": ("f", [0.05, 0.05, 0.8])})
    assert states.significant_height == pytest.approx([4, 4, 4])


@pytest.mark.parametrize(("density_unit", "frequency_unit"), [("cm2 s", "Hz"), ("m2 s rad-1", "rad/s")])
def test_spectra_in_other_units_are_refused(density_unit, frequency_unit):
    frequency = named("f", FREQUENCY, "frequency", frequency_unit)
    with pytest.raises(InputError, match="not in m² and Hz"):
        read(TIME | {"w": frequency, "S": named("TIME f", [DENSITY] * 3, "variance_spectral_density", density_unit)})


def test_sea_states_are_not_read_as_gauges():
    with pytest.raises(InputError, match="to hold sea states"):
        sim.read_records(write_netcdf("sea.nc", TIME | {"hs": ("TIME", [1, 2, 3])}))


@pytest.mark.slow
def test_what_wavespectra_writes():
    import xarray

    wavespectra = pytest.importorskip("wavespectra")
    one = xarray.DataArray(per_degree(BEARINGS), {"freq": FREQUENCY, "dir": BEARINGS}, name="efth")
    time = [np.datetime64("2020-03-01T12:00", "ns")]
    sites = (one * xarray.DataArray([0.25, 1], {"site": [1, 2]})).expand_dims(time=time).to_dataset(name="efth")
    sites = sites.assign(lat=("site", [36.0, 37.0]), lon=("site", [-124.0, -125.0]))
    wavespectra.SpecDataset(sites).to_netcdf("sites.nc")
    wavespectra.SpecDataset(sites).to_ww3("ww3.nc")
    wavespectra.SpecDataset(one.to_dataset()).to_netcdf("one.nc")
    sites.spec.stats(["hs", "dpm"]).assign(lat=sites.lat, lon=sites.lon).to_netcdf("parameters.nc")
    for path, site in (("sites.nc", "37N 125W"), ("ww3.nc", "2"), ("one.nc", None)):
        states = read_states(path, site)
        found = states.significant_height[0], states.peak_period[0], states.direction[0]
        # wavespectra packs densities to 1e-5 m²/Hz/degree.
        assert (found, states.dated) == (pytest.approx((2, 10, 240), rel=1e-3), site is not None)
    assert read_states("parameters.nc", "2").direction == pytest.approx([240])
    sim.read_sea_states("sites.nc", site=2).to_netcdf("ours.nc")
    assert read_states("ours.nc").significant_height == pytest.approx([2], rel=1e-3)


def forecast(latitude, times, **hourly):
    units = {name: "ft" for name in hourly if "height" in name}
    place = {"latitude": latitude, "longitude": -122.5, "utc_offset_seconds": -28800}
    return place | {"hourly_units": units, "hourly": {"time": times, **hourly}}


def read_json(document, site=None):
    with open("sea.json", "w", encoding="utf-8") as file:  # noqa: PTH123
        json.dump(document, file)
    return read_states("sea.json", site)


def test_open_meteos_zones_units_and_places():
    places = [
        forecast(36, ["2020-03-01T04:00"], swell_wave_height=[5], wave_height=[10], wave_period=[8]),
        forecast(38, [NOON, NOON + 3600], swell_wave_height=[5, None], swell_wave_peak_period=[15, None]),
    ]
    total, swell = read_json(places, "1"), read_json(places, "38N 122.5W")
    assert total.time.tolist() == swell.time.tolist() == [NOON]
    found = [*total.significant_height, *total.peak_period, *swell.significant_height, *swell.peak_period]
    assert found == pytest.approx([3.048, np.nan, 1.524, 15], nan_ok=True)
    assert "swell_wave_height was read" in swell.notes[-1]
    with pytest.raises(InputError, match="not a forecast as Open-Meteo writes it"):
        read_json(forecast(36, [NOON], wave_height=[1, 2]))


def test_a_spotters_own_bin_widths_give_its_hs():
    spectrum = {"frequency": [0.1, 0.2, 0.6], "df": [0.1, 0.1, 0.05], "varianceDensity": [1, 1, 1]}
    states = read_json({"frequencyData": [spectrum | {"timestamp": "2020-03-01T12:00:00Z"}]})
    assert states.significant_height == pytest.approx([2])
