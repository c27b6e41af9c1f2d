"""The names and units of a model's quantities. A result stores them under the same names."""

from datetime import UTC, datetime
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray


class Description(NamedTuple):
    """The CF attributes of a variable."""

    units: str
    long_name: str
    standard_name: str = ""

    @property
    def attributes(self) -> dict[str, str]:
        return {key: text for key, text in self._asdict().items() if text}


AXES = {
    "time": Description("s", "time"),
    "x": Description("m", "distance along the direction of travel"),
    "y": Description("m", "distance to the north"),
    "z": Description("m", "height above still water"),
    "latitude": Description("degrees_north", "latitude", "latitude"),
    "longitude": Description("degrees_east", "longitude", "longitude"),
    "frequency": Description("Hz", "middle of a bin of the spectrum", "wave_frequency"),
}
ELEVATION = Description("m", "surface elevation", "sea_surface_height_above_mean_sea_level")
WAVE_HEIGHT = Description("m", "steady wave height, or Hm0 of a sea")
FLOW = {
    "u": Description("m s-1", "velocity along x, with the current", "sea_water_x_velocity"),
    "w": Description("m s-1", "upward velocity", "upward_sea_water_velocity"),
    "ax": Description("m s-2", "acceleration of the water along x"),
    "az": Description("m s-2", "upward acceleration of the water"),
    "dynamic_pressure": Description("Pa", "pressure due to the waves"),
    "pressure": Description("Pa", "pressure above that of the air", "sea_water_pressure_due_to_sea_water"),
}
# At orders 2 and 3, the path under which the linear part of each variable is stored.
LINEAR_PART = {
    group + name: f"{group}linear_{name}"
    for group, names in (("", ("eta", *FLOW)), ("gauges/", ("eta", *FLOW)), ("paddle/", ("displacement",)))
    for name in names
}
FLOW_ALONG_Y = {
    "v": Description("m s-1", "velocity to the north", "sea_water_y_velocity"),
    "ay": Description("m s-2", "acceleration of the water to the north"),
}
SEA_STATE = {
    "height": Description("m", "significant height", "sea_surface_wave_significant_height"),
    "period": Description("s", "peak period", "sea_surface_wave_period_at_variance_spectral_density_maximum"),
    "direction": Description("degree", "bearing that the peak comes from", "sea_surface_wave_from_direction"),
}
SWELL = SEA_STATE | {
    "power": Description("W m-1", "energy flux for each metre of crest"),
    "spectrum": Description("m2 s", "mean density in the bin", "sea_surface_wave_variance_spectral_density"),
    "spectrum_direction": Description("degree", "mean bearing that waves come from"),
    "spectrum_spread": Description("degree", "circular standard deviation of that bearing"),
}
BREAKERS = {
    "breaker_height": Description("m", "significant height of the swell where it breaks"),
    "breaker_depth": Description("m", "depth at which the swell breaks"),
    "breaker_angle": Description("degree", "mean bearing that the breakers come from, less the site's facing"),
}


def date_coordinates(
    axis: str, seconds: FloatArray, epoch: datetime
) -> dict[str, tuple[str, NDArray[Any], dict[str, str]]]:
    """Two xarray coordinates for a time axis: the dates in UTC, and the seconds since ``epoch``."""
    start = np.datetime64(epoch.astimezone(UTC).replace(tzinfo=None), "us")
    dates = start + np.rint(1e6 * seconds).astype("timedelta64[us]")
    elapsed = axis.replace("time", "elapsed")
    return {
        axis: (axis, dates, {"long_name": "date, UTC", "standard_name": "time"}),
        elapsed: (axis, seconds, {"units": "s", "long_name": "time from the first storm's start"}),
    }
