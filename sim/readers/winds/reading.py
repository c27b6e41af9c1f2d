"""Reads a wind file."""

from pathlib import Path

import numpy as np

from sim.readers.winds.field import WindField


def read_winds(path: Path, *, spacing: float | None = None) -> WindField:
    import eccodes

    found: dict[str, list] = {"10u": [], "10v": [], "swh": []}
    times = set()
    with Path(path).open("rb") as file:
        while handle := eccodes.codes_grib_new_from_file(file):
            if (name := eccodes.codes_get(handle, "shortName")) in found:
                eccodes.codes_set(handle, "missingValue", 1e30)
                latitude = np.unique(eccodes.codes_get_array(handle, "latitudes"))
                longitude = np.unique(eccodes.codes_get_array(handle, "longitudes"))
                values = eccodes.codes_get_values(handle).reshape(latitude.size, -1)
                found[name].append(np.where(values == 1e30, np.nan, values))
                day, clock = (eccodes.codes_get(handle, key) for key in ("validityDate", "validityTime"))
                date = np.datetime64(f"{day // 10000}-{day // 100 % 100:02}-{day % 100:02}", "s")
                times.add(date.astype(float) + clock // 100 * 3600)
            eccodes.codes_release(handle)
    east, north, height = (np.array(each, np.float32) for each in found.values())
    return WindField(np.array(sorted(times)), latitude, longitude, False, east, north, height, ())
