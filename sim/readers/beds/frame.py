"""Converts between the coordinates of a bed's file and those of the basin, which are x + iy in metres."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from sim.arrays import ComplexArray, FloatArray, signed_degrees


@dataclass(frozen=True)
class PlaneFrame:
    sizes: tuple[float, float]
    """The size in metres of the file's units of x and y."""
    origin: complex
    """The position in the basin of the file's (0, 0)."""

    def to_basin(self, x: FloatArray, y: FloatArray) -> ComplexArray:
        return np.asarray(self.origin + self.sizes[0] * x + 1j * self.sizes[1] * y)

    def to_file(self, points: ComplexArray) -> tuple[FloatArray, FloatArray]:
        return (points.real - self.origin.real) / self.sizes[0], (points.imag - self.origin.imag) / self.sizes[1]


@dataclass(frozen=True)
class GlobeFrame:
    """The azimuthal equidistant projection of WGS 84. Within 100 km of its origin, lengths err by under 0.005%."""

    latitude: float
    longitude: float
    central_longitude: float
    """The middle of the file's longitudes, which may run from −180° or from 0°."""

    @cached_property
    def _projection(self) -> Any:
        import pyproj

        return pyproj.Proj(proj="aeqd", lat_0=self.latitude, lon_0=self.longitude, ellps="WGS84")

    def to_basin(self, x: FloatArray, y: FloatArray) -> ComplexArray:
        east, north = self._projection(*np.broadcast_arrays(x, y))
        return np.asarray(east + 1j * north)

    def to_file(self, points: ComplexArray) -> tuple[FloatArray, FloatArray]:
        longitude, latitude = self._projection(points.real, points.imag, inverse=True)
        return self.central_longitude + signed_degrees(longitude - self.central_longitude), latitude


Frame = PlaneFrame | GlobeFrame


def continuous_longitudes(longitudes: FloatArray) -> FloatArray:
    """The longitudes of a region, without a jump of 360° where it crosses the date line or the prime meridian."""
    for other in (longitudes % 360, signed_degrees(longitudes)):
        if np.ptp(other) < 180 < np.ptp(longitudes):
            return other
    return longitudes
