"""Forecasts from wind files of the size of two oceans, whose made-up gales drift eastward in the westerlies."""

import tempfile
from pathlib import Path

import numpy as np
import xarray as xr

from tests.benchmarks.timing import report, run

OCEANS = {
    "Four Atlantic days": ((14, 66), (260, 371), 4, [(22, -59), (44, -9), (36, -73)], "≤20"),
    "Ten Pacific days": ((-60, 60), (120, 290), 10, [(36.75, -122.4), (21.8, -158.2), (-33, -72)], "≤90"),
}


def write_gales(path, latitudes, longitudes, days):
    hours = np.arange(0, 24 * days + 1, 6)
    latitude = np.arange(latitudes[0], latitudes[1] + 1.0)
    longitude = np.arange(longitudes[0], longitudes[1] + 1.0)
    belt = np.exp(-(((np.abs(latitude)[:, None] - 45) / 12) ** 2))
    phase = np.radians(6 * longitude - 2.5 * hours[:, None, None])
    wind = belt * (16 + 12 * np.exp(1j * phase)) - 6
    axes = ("time", "latitude", "longitude")
    time = np.datetime64("2026-01-10", "ns") + hours * np.timedelta64(1, "h")
    fields = {name: (axes, part, {"units": "m s-1"}) for name, part in (("u10", wind.real), ("v10", wind.imag))}
    xr.Dataset(fields, dict(zip(axes, (time, latitude, longitude), strict=True))).to_netcdf(path)


def wind_file():
    for name, (latitudes, longitudes, days, places, target) in OCEANS.items():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "winds.nc")
            write_gales(path, latitudes, longitudes, days)
            sites = [{"latitude": north, "longitude": east} for north, east in places]
            seconds, memory = run({"kind": "swell", "storms": [{"wind_file": str(path)}], "sites": sites})
        report(f"{name} from a wind file, seconds", f"{seconds:.3g} s", "", "", seconds, target)
        report("The same, megabytes", f"{memory:.0f} MB", "", "", memory, "≤1000")
