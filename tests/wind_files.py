"""Small made-up wind files, laid out as ERA5's are."""

import numpy as np
import xarray as xr

START = np.datetime64("2024-02-01T00", "ns")


def write_winds(path, latitude, longitude, hours, east, height=None):
    shape = (len(hours), len(latitude), len(longitude))
    fields = {"u10": (east, "m s**-1"), "v10": (0.0, "m s**-1")} | ({} if height is None else {"swh": (height, "m")})
    variables = {
        name: (("time", "latitude", "longitude"), np.broadcast_to(values, shape).astype("f4"), {"units": unit})
        for name, (values, unit) in fields.items()
    }
    time = START + np.array(hours) * np.timedelta64(1, "h")
    xr.Dataset(variables, {"time": time, "latitude": latitude, "longitude": longitude}).to_netcdf(path)
    return path
