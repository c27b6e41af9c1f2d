"""The 10 m wind, and the wave height that may come with it, on a regular grid of latitude and longitude."""

from dataclasses import dataclass

from sim.arrays import FloatArray, SingleArray


@dataclass(frozen=True)
class WindField:
    time: FloatArray
    """POSIX seconds, ascending and without repeats. The steps may be uneven."""
    latitude: FloatArray
    """Degrees, ascending and evenly spaced."""
    longitude: FloatArray
    """Degrees, ascending and evenly spaced. The first is from −180 to 180; those east of the date line exceed 180."""
    wraps: bool
    """Whether the grid goes all the way round the globe. No column is repeated."""
    east: SingleArray
    """The eastward wind in m/s, shaped (time, latitude, longitude). NaN where the file has none."""
    north: SingleArray
    height: SingleArray | None
    """The total Hs in m, of the same shape. NaN at the places and times for which the file has none."""
    notes: tuple[str, ...]


@dataclass(frozen=True)
class WindMaxima:
    """The greatest wind speed of a file in m/s, on the axes of a `WindField`."""

    time: FloatArray
    latitude: FloatArray
    longitude: FloatArray
    at_each_time: FloatArray
    at_each_point: SingleArray
    """Shaped (latitude, longitude). NaN where the file never has a wind."""
