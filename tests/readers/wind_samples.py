"""Writes wind files whose values are known functions of place and time, so that a misplaced value shows."""

from datetime import UTC, datetime, timedelta

import eccodes
import netCDF4
import numpy as np

START = datetime(2024, 2, 29, 18, tzinfo=UTC)
LATITUDE = np.arange(50.0, 39, -2)
LONGITUDE = np.arange(-30.0, -15, 2)
# The numbers of edition 1 (table 2) and of edition 2 (table 4.2).
CODES = {
    "u": (33, (0, 2, 2)),
    "v": (34, (0, 2, 3)),
    "speed": (32, (0, 2, 1)),
    "from": (31, (0, 2, 0)),
    "hs": (100, (10, 0, 3)),
    "wind sea": (102, (10, 0, 5)),
    "swell": (105, (10, 0, 8)),
}
LEVEL_TYPES = {"height": (105, 103), "surface": (1, 1), "pressure": (100, 100)}


def truth(name, hour, latitude, longitude):
    north, east = np.radians(latitude), np.radians(longitude)
    u = 12 * np.sin(east) + 6 * north + hour / 6
    v = 9 * np.cos(east) - 14 * north - hour / 12
    known = {"u": u, "v": v, "speed": np.hypot(u, v), "from": (270 - np.degrees(np.arctan2(v, u))) % 360}
    return known.get(name, 5 + 2 * np.sin(east) + north + hour / 12 - (name != "hs"))


def cube(name, hours, latitude=LATITUDE, longitude=LONGITUDE):
    return truth(name, *np.meshgrid(hours, latitude, longitude, indexing="ij"))


def assert_true(field, hours, tolerance=0.005):
    """The default tolerance covers packing in 16 bits."""
    assert list(field.time) == [START.timestamp() + 3600 * hour for hour in hours]
    for name, values in (("u", field.east), ("v", field.north), ("hs", field.height)):
        if values is not None:
            assert values.dtype == np.float32
            np.testing.assert_allclose(values, cube(name, hours, field.latitude, field.longitude), atol=tolerance)
    for axis in (field.latitude, field.longitude):
        np.testing.assert_allclose(np.diff(axis), abs(axis[1] - axis[0]))


def message(
    name,
    hour=0,
    *,
    edition=2,
    run=0,
    level=None,
    latitude=LATITUDE,
    longitude=LONGITUDE,
    change=None,
    sample=None,
    **keys,
):
    """One GRIB message. ``change`` alters its values, which are shaped (latitude, longitude)."""
    handle = eccodes.codes_grib_new_from_samples(sample or f"regular_ll_sfc_grib{edition}")
    kind, height = level or (("surface", 0) if CODES[name][1][0] == 10 else ("height", 10))
    start = START + timedelta(hours=run)
    settings = {"deleteLocalDefinition": 1, "centre": 7}
    if edition == 1:
        settings |= {"table2Version": 2, "indicatorOfParameter": CODES[name][0]}
        settings |= {"indicatorOfTypeOfLevel": LEVEL_TYPES[kind][0], "level": height}
    else:
        settings |= dict(zip(("discipline", "parameterCategory", "parameterNumber"), CODES[name][1], strict=True))
        settings |= {"typeOfFirstFixedSurface": LEVEL_TYPES[kind][1], "scaleFactorOfFirstFixedSurface": 0}
        settings |= {"scaledValueOfFirstFixedSurface": height}
    settings |= {"dataDate": int(f"{start:%Y%m%d}"), "dataTime": 100 * start.hour, "step": hour - run}
    if sample:
        values = truth(name, hour, *(eccodes.codes_get_array(handle, key) for key in ("latitudes", "longitudes")))
    else:
        values = cube(name, [hour], latitude, longitude)[0]
        for axis, points, letter in (("latitude", latitude, "j"), ("longitude", longitude, "i")):
            settings[f"N{letter}"] = points.size
            settings[f"{axis}OfFirstGridPointInDegrees"] = float(points[0])
            settings[f"{axis}OfLastGridPointInDegrees"] = float(points[-1])
            settings[f"{letter}DirectionIncrementInDegrees"] = float(abs(points[1] - points[0]))
        settings["jScansPositively"] = int(latitude[1] > latitude[0])
        settings["iScansNegatively"] = int(longitude[1] < longitude[0])
    values = change(values) if change else values
    packing = keys.pop("packingType", None)
    settings |= {"bitsPerValue": 16, "bitmapPresent": int(np.isnan(values).any())} | keys
    for key, value in settings.items():
        eccodes.codes_set(handle, key, value)
    eccodes.codes_set_values(handle, np.nan_to_num(values, nan=9999).ravel())
    if packing:
        eccodes.codes_set(handle, "packingType", packing)
    data = eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    return data


def grib(hours=(0, 6), names=("u", "v", "hs"), **options):
    return b"".join(message(name, hour, **options) for hour in hours for name in names)


def write_netcdf(path, variables, file_format="NETCDF4", **storage):
    """``variables`` maps a name to its dimensions (separated by spaces), its stored values and its attributes."""
    with netCDF4.Dataset(path, "w", format=file_format) as file:
        for name, (dimensions, values, attributes) in variables.items():
            values = np.asarray(values)
            for dimension, size in zip(dimensions.split(), values.shape, strict=True):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, size)
            options = {"fill_value": attributes.get("_FillValue")} | (storage if values.ndim > 2 else {})
            variable = file.createVariable(name, values.dtype, dimensions.split(), **options)
            variable.set_auto_maskandscale(False)
            variable.setncatts({key: value for key, value in attributes.items() if key != "_FillValue"})
            variable[...] = values
    return path


def era5(hours=(0, 6), latitude=LATITUDE, longitude=LONGITUDE, names=("u", "v")):
    """The variables of a file from the present Climate Data Store."""
    seconds = (START.timestamp() + 3600 * np.array(hours)).astype(int)
    variables = {
        "number": ("", 0, {"standard_name": "realization"}),
        "valid_time": ("valid_time", seconds, {"units": "seconds since 1970-01-01", "calendar": "proleptic_gregorian"}),
        "latitude": ("latitude", latitude, {"units": "degrees_north"}),
        "longitude": ("longitude", longitude, {"units": "degrees_east"}),
        "expver": ("valid_time", ["0001"] * len(hours), {}),
    }
    for name in names:
        stored, unit = ("swh", "m") if name == "hs" else (f"{name}10", "m s**-1")
        attributes = {"units": unit, "standard_name": "unknown", "coordinates": "number expver"}
        values = cube(name, hours, latitude, longitude).astype("f4")
        variables[stored] = ("valid_time latitude longitude", values, attributes)
    return variables
