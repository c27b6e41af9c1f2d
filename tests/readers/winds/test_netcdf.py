import gzip
import zipfile

import numpy as np
import pytest

from sim.errors import InputError
from sim.readers.winds import netcdf, reading
from sim.readers.winds.reading import read_winds
from tests.readers.wind_samples import LATITUDE, LONGITUDE, START, assert_true, cube, era5, write_netcdf

HOURS = [0, 6]
AXES = {"lat": ("lat", LATITUDE, {}), "lon": ("lon", LONGITUDE % 360, {})}
TIME = {"time": ("time", HOURS, {"units": "Hour since 2024-02-29T18:00:00Z"})}
SI = {"units": "m/s"}


@pytest.fixture
def read(tmp_path):
    def read(variables, spacing=None, **options):
        return read_winds(write_netcdf(tmp_path / "winds.nc", variables, **options), spacing=spacing)

    return read


def winds(pattern, attributes=SI, dimensions="time lat lon", change=lambda values: values):
    return {pattern.format(name): (dimensions, change(cube(name, HOURS)), attributes) for name in "uv"}


def test_era5_with_other_winds_beside_those_at_10_m(read):
    variables = era5(names=("u", "v", "hs"))
    dimensions, values, attributes = variables["u10"]
    others = dict.fromkeys(("u100", "v100", "u10n", "v10n", "shww", "shts"), (dimensions, values + 3, attributes))
    field = read(others | variables)
    assert_true(field, HOURS)
    assert field.height is not None
    assert field.notes == ()


def test_old_era5_packed_and_with_two_releases(read):
    def packed(values):
        stored = np.full((2, 2, *values.shape[1:]), -32767, "i2")
        stored[0, 0], stored[1, 1] = np.round((values + 2) / 0.001)
        return stored

    attributes = SI | {"scale_factor": 0.001, "add_offset": -2.0, "_FillValue": -32767}
    # 1900-01-01 was 25567 days before 1970-01-01.
    hours = (START.timestamp() / 3600 + 25567 * 24 + np.array(HOURS)).astype("i4")
    time = {"time": ("time", hours, {"units": "hours since 1900-01-01 00:00:00.0", "calendar": "gregorian"})}
    variables = AXES | time | winds("{}10", attributes, "time expver lat lon", packed)
    assert_true(read(variables, file_format="NETCDF3_64BIT_OFFSET"), HOURS)


def test_the_zip_of_era5_with_its_waves_on_another_grid(tmp_path):
    waves = era5(latitude=np.arange(52.0, 38, -4), longitude=np.arange(330.0, 347, 4), names=["hs"])
    with zipfile.ZipFile(tmp_path / "era5.zip", "w") as archive:
        archive.write(write_netcdf(tmp_path / "wave.nc", waves), "data_stream-wave_stepType-instant.nc")
        archive.write(write_netcdf(tmp_path / "oper.nc", era5()), "data_stream-oper_stepType-instant.nc")
    field = read_winds(tmp_path / "era5.zip")
    assert field.height.shape == (2, 6, 8)
    assert_true(field, HOURS)


def test_heights_are_missing_beyond_their_own_grid(read):
    longitude = np.array([-30.0, -28, -26])
    waves = {"lon_1": ("lon_1", longitude, {})}
    waves["swh"] = ("time lat lon_1", cube("hs", HOURS, longitude=longitude), {"units": "m"})
    field = read(AXES | TIME | winds("{}10") | waves)
    assert np.isfinite(field.height[0, 0]).tolist() == [True] * 3 + [False] * 5


def test_nomads_counts_days_from_the_julian_year_1(read):
    # Python's ordinal is 1 on the Gregorian 1 January of the year 1, which was the Julian 3 January.
    days = START.toordinal() + 1 + (START.hour + np.array(HOURS)) / 24
    time = {"time": ("time", days, {"units": "days since 1-1-1 00:00:0.0"})}
    field = read(AXES | time | winds("{}grd10m", {"long_name": "** 10 m above ground component of wind [m/s] "}))
    assert_true(field, HOURS)
    assert field.notes == ()


def test_thredds_has_an_axis_of_height(read):
    height = {"height_above_ground2": ("height_above_ground2", [80.0, 10], {"units": "m"})}
    dimensions = "time height_above_ground2 lat lon"
    variables = winds("{}-component_of_wind_height_above_ground", SI, dimensions, lambda u: np.stack([u + 3, u], 1))
    start = {"reftime": ("", 0.0, TIME["time"][2] | {"standard_name": "forecast_reference_time"})}
    waves = {"Significant_height_of_combined_wind_waves_and_swell_surface": ("time lat lon", cube("hs", HOURS), {})}
    field = read(AXES | start | TIME | height | variables | waves)
    assert_true(field, HOURS)
    assert field.height is not None


def test_wgrib2(read):
    seconds = START.timestamp() + 3600 * np.array(HOURS)
    time = {"time": ("time", seconds, {"units": "seconds since 1970-01-01 00:00:00.0 0:00"})}
    higher = winds("{}GRD_100maboveground", change=lambda values: values + 3)
    assert_true(read(AXES | time | higher | winds("{}GRD_10maboveground")), HOURS)


@pytest.mark.parametrize("has_valid_time", [True, False])
def test_forecasts_with_a_start_and_a_step(read, has_valid_time):
    since = TIME["time"][2]
    variables = AXES | {
        "time": ("time", [0, 6], since | {"standard_name": "forecast_reference_time"}),
        "step": ("step", [0, 6], {"units": "hours"}),
        "heightAboveGround": ("", 2.0, {"units": "m"}),
    }
    if has_valid_time:
        variables["valid_time"] = ("time step", [[0, 6], [6, 12]], since)
    for name in "uv":
        values = np.array([cube(name, [0, 30]), cube(name, [6, 12])])
        variables[f"{name}10"] = ("time step lat lon", values, SI | {"coordinates": "heightAboveGround"})
    assert_true(read(variables), [0, 6, 12])


@pytest.mark.parametrize(("unit", "size"), [("knots", 1852 / 3600), ("km h-1", 1 / 3.6), ("meter second-1", 1)])
@pytest.mark.parametrize(("sense", "turn"), [("from", 0), ("to", 180)])
def test_standard_names_and_units(read, unit, size, sense, turn):
    direction = {"standard_name": f"wind_{sense}_direction", "units": "degrees_true"}
    variables = {
        "a": ("lon time lat", cube("speed", HOURS).transpose(2, 0, 1) / size, {"standard_name": "wind_speed"}),
        "b": ("time lat lon", (cube("from", HOURS) + turn) % 360, direction),
        "hs": ("time lat lon", cube("swell", HOURS), {"standard_name": "sea_surface_swell_wave_significant_height"}),
    }
    variables["a"][2]["units"] = unit
    field = read(AXES | TIME | variables)
    assert_true(field, HOURS)
    assert field.height is None
    assert field.notes == ("The file does not give the height of its wind, which is taken to be 10 m.",)


@pytest.mark.parametrize(("name", "value", "unit"), [("pressure_level", 10.0, "hPa"), ("height", 100.0, "m")])
def test_winds_aloft_are_refused(read, name, value, unit):
    variables = AXES | TIME | {name: (name, [value], {"units": unit})}
    for short, word in (("u", "east"), ("v", "north")):
        attributes = SI | {"standard_name": f"{word}ward_wind"}
        variables[short] = (f"time {name} lat lon", cube(short, HOURS)[:, None], attributes)
    with pytest.raises(InputError, match=r"no 10 m wind\. It holds u, v\."):
        read(variables)


def test_an_ensemble(read):
    field = read(AXES | TIME | winds("{}10", SI, "number time lat lon", lambda values: np.array([values, values + 3])))
    assert_true(field, HOURS)
    assert "ensemble of 2 members" in field.notes[0]


@pytest.mark.parametrize(
    ("longitude", "edges"),
    [
        ([170, 175, -180, -175], (170, 185)),
        ([-175, -170, 175, 180], (175, 190)),
        ([0, 5, 350, 355], (-10, 5)),
        ([10, 5, 0, -5], (-5, 10)),
        (range(0, 300, 5), (0, 295)),
    ],
)
def test_regions_in_any_order(read, longitude, edges):
    field = read(era5(longitude=np.array(longitude, "f4")))
    assert (field.longitude[0], field.longitude[-1], field.wraps) == (*edges, False)
    assert_true(field, HOURS)


def test_a_time_with_no_values_is_dropped(read):
    variables = era5([0, 6, 12, 18])
    variables["v10"][1][1] = np.nan
    field = read(variables)
    assert_true(field, [0, 12, 18])
    assert field.notes[0] == "Every value of the wind is missing at 2024-03-01 00:00."


def test_chunks_that_span_several_times(read, monkeypatch):
    monkeypatch.setattr(netcdf, "_BLOCK_BYTES", 600)
    assert_true(read(era5(range(12)), chunksizes=(5, 3, 4), zlib=True), range(12))


@pytest.mark.parametrize(
    ("variables", "error"),
    [
        (AXES | winds("{}10"), "has no dates"),
        (AXES | TIME | winds("{}10", {"units": "K"}), "u10 has the unit 'K'"),
        (AXES | {"time": ("time", HOURS, TIME["time"][2] | {"calendar": "360_day"})} | winds("{}10"), "no real dates"),
        (TIME | winds("{}10") | dict.fromkeys(AXES, ("lat lon", np.ones((6, 8)), {})), "one axis of latitude"),
        (AXES | TIME | winds("{}10", SI, "case time lat lon", lambda u: np.array([u, u])), "2 values along case"),
        (AXES | TIME | winds("{}10", change=lambda values: values * np.nan), "every value of its wind is missing"),
        (era5(longitude=np.array([0.0, 1, 2, 30, 31])), "from 1° to 28° apart"),
        (era5(latitude=np.array([40.0])), "only 1 by 8 points"),
    ],
)
def test_refusals(read, variables, error):
    if variables.get("lat", ("",))[0] == "lat lon":
        variables = {name: (each[0].replace("lat lon", "y x"), *each[1:]) for name, each in variables.items()}
    with pytest.raises(InputError, match=error):
        read(variables)


@pytest.mark.parametrize("file_format", ["NETCDF4", "NETCDF3_CLASSIC"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_file_that_is_cut_short(tmp_path, file_format, pack):
    time = {"time": ("time", np.array(HOURS, float), TIME["time"][2])}
    path = write_netcdf(tmp_path / "winds.nc", AXES | time | winds("{}10"), file_format)
    whole = path.read_bytes()
    path.write_bytes(pack(whole))
    assert_true(read_winds(path), HOURS)
    # The library would give a calm for the missing values of a classic file.
    path.write_bytes(pack(whole[:-40]))
    with pytest.raises(InputError, match=r"winds\.nc: .*download it again"):
        read_winds(path)


def test_too_many_values(read, monkeypatch):
    monkeypatch.setattr(reading, "MAX_VALUES", 50)
    with pytest.raises(InputError, match="too many to hold"):
        read(era5())
    assert read(era5(), spacing=5).east.shape == (2, 3, 4)


def test_coarsening_a_global_grid(read):
    field = read(era5([0], np.arange(90.0, -91, -1), np.arange(360.0), ("u", "v", "hs")), spacing=4)
    assert (field.east.shape, field.wraps, field.longitude[0], field.latitude[0]) == ((1, 46, 90), True, -180, -90)
    # A cell of 4° holds three whole points of 1° along each axis, and half of two more. At the poles it is cut.
    shares = dict(zip(range(-2, 3), np.array([0.5, 1, 1, 1, 0.5]) / 4, strict=True))
    for name, values in (("speed", np.hypot(field.east, field.north)), ("hs", field.height)):
        expected = sum(
            shares[north] * shares[east] * cube(name, [0], field.latitude + north, field.longitude + east)
            for north in shares
            for east in shares
        )
        np.testing.assert_allclose(values[:, 1:-1], expected[:, 1:-1], rtol=1e-5)


def test_coarsening_keeps_the_mean_speed_and_ignores_missing_values(read):
    variables = era5([0], np.arange(13.0), np.arange(13.0))
    east, north = variables["u10"][1], variables["v10"][1]
    east[:] = 12
    north[..., ::2], north[..., 1::2] = 16, -16
    east[0, 6, 6] = east[0, :3, :3] = np.nan
    field = read(variables, spacing=4)
    expected = np.full((4, 4), 20.0)
    expected[0, 0] = np.nan
    np.testing.assert_allclose(np.hypot(field.east, field.north)[0], expected, rtol=1e-6)
    np.testing.assert_allclose(field.east[0, 3, 2], 20, rtol=1e-6)


def test_a_coarser_file_is_not_refined(read):
    assert list(read(era5(), spacing=1).longitude) == list(LONGITUDE)


def test_the_era5_file_agrees_with_xarray(measured_data):
    import xarray

    path = measured_data / "ocean/winds/era5-20230101.nc"
    field = read_winds(path)
    with xarray.open_dataset(path) as data:
        time = field.time.astype("datetime64[s]")
        expected = data.sel(time=time, latitude=field.latitude, longitude=field.longitude % 360)
        np.testing.assert_allclose([field.east, field.north], [expected.u10, expected.v10], atol=1e-5)
    assert (field.wraps, field.time.size) == (True, 5)
