"""The waves in a basin as a sum of solved components, which can be read at any point and time."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.engine.basin.coefficients import complex_wavenumber
from sim.engine.basin.geometry import Basin
from sim.engine.basin.space import Space
from sim.engine.fields.field import Quantity
from sim.engine.summation.synthesis import superpose_at

VALUES_AT_ONCE = 2**21  # points × components
_DIRECTIONS = {Quantity.DISPLACEMENT_X: 1 + 0j, Quantity.DISPLACEMENT_Y: 1j}


@dataclass(frozen=True)
class SolvedBand:
    """The components that share one mesh."""

    space: Space
    omega: FloatArray
    eta: ComplexArray
    """Shaped (unknown, component)."""
    paddle: ComplexArray
    """The displacement of the paddle's segments, shaped (segment, component). Other sources have no segments."""


@dataclass(frozen=True)
class BasinWaves:
    """η = gain × exp(εt) Re Σ η̂ exp(−iωt). The growth rate ε is 0 for steady waves."""

    basin: Basin
    bands: tuple[SolvedBand, ...]
    growth_rate: float = 0.0
    gain: float = 1.0

    @property
    def omega(self) -> FloatArray:
        return np.concatenate([band.omega for band in self.bands])

    def scaled(self, factor: float) -> Self:
        return replace(self, gain=self.gain * factor)

    def amplitudes(
        self, points: ComplexArray, quantity: Quantity = Quantity.DISPLACEMENT_Z, z: FloatArray | None = None
    ) -> ComplexArray:
        """The complex amplitudes, shaped (point, component). They are NaN on land and 0 in the inner surf zone."""
        is_wet = self.basin.is_wet(points)
        meshed = is_wet & (self.basin.depth_at(points) >= self.basin.cut_depth)
        values = np.zeros((points.size, self.omega.size), dtype=complex)
        if meshed.any():
            z = np.zeros(points.size) if z is None else z
            bands = [self._band_amplitudes(band, points[meshed], quantity, z[meshed]) for band in self.bands]
            values[meshed] = np.hstack(bands)
        # A pool in the surf zone can be too small for the mesh.
        values[np.isnan(values[:, 0]) & (self.basin.depth_at(points) < self.basin.breaker_depth)] = 0
        values[~is_wet] = np.nan
        values *= self.gain
        return values

    def blocks(self, count: int, times: int = 0) -> list[slice]:
        """Runs of points whose amplitudes, and whose values at this many times, fit in memory together."""
        size = max(1, VALUES_AT_ONCE // max(self.omega.size, times))
        return [slice(first, first + size) for first in range(0, count, size)]

    def motion(
        self, time: FloatArray, quantity: Quantity, derivative: int, points: ComplexArray, z: FloatArray
    ) -> FloatArray:
        """A time derivative of the quantity at each pair of point and z, shaped (time, point)."""
        values = np.empty((time.size, points.size))
        for block in self.blocks(points.size):
            values[:, block] = self.histories(self.amplitudes(points[block], quantity, z[block]), time, derivative)
        return values

    def paddle(self, time: FloatArray, derivative: int = 0) -> FloatArray:
        """The displacement of each segment at still-water level, or a time derivative of it, shaped (time, segment)."""
        return self.histories(self.gain * np.hstack([band.paddle for band in self.bands]), time, derivative)

    def histories(self, amplitudes: ComplexArray, time: FloatArray, derivative: int = 0) -> FloatArray:
        """The sum for amplitudes that are shaped (point, component), as an array shaped (time, point)."""
        is_dry = np.isnan(amplitudes[:, 0])
        rates = np.nan_to_num(amplitudes) * (self.growth_rate - 1j * self.omega) ** derivative
        times, rows = np.unique(time, return_inverse=True)
        values = superpose_at(rates, self.omega, times) * np.exp(self.growth_rate * times)[:, None]
        values[:, is_dry] = np.nan
        return np.asarray(values[rows])

    def _band_amplitudes(
        self, band: SolvedBand, points: ComplexArray, quantity: Quantity, z: FloatArray
    ) -> ComplexArray:
        sampling = band.space.sampling(points, _DIRECTIONS.get(quantity, 0))
        # Only the unknowns that are read are converted to double precision.
        used = np.flatnonzero(np.bincount(sampling.indices))
        surface = np.asarray(sampling[:, used] @ band.eta[used], dtype=complex)
        if quantity is Quantity.DISPLACEMENT_Z and not z.any():
            return surface
        depth = self.basin.depth_at(points)
        for omega in np.unique(band.omega):
            profile = self._profile(quantity, omega + 1j * self.growth_rate, depth, z)
            surface[:, band.omega == omega] *= profile[:, None]
        return surface

    def _profile(self, quantity: Quantity, omega: complex, depth: FloatArray, z: FloatArray) -> ComplexArray:
        """The quantity at z for unit η, or for a unit slope of η if it is a horizontal displacement."""
        depths, index = np.unique(depth, return_inverse=True)
        k = complex_wavenumber(self.basin, omega, depths)[0][index]
        # exp(−2kh) underflows to zero long before this depth.
        depth = np.clip(depth, 1e-9, 1e3 / np.abs(k))
        z = np.maximum(z, -depth)
        downward = np.exp(k * z)
        from_bed = np.exp(-k * (z + 2 * depth))
        at_surface = np.exp(-2 * k * depth)
        if quantity is Quantity.DISPLACEMENT_Z:
            return np.asarray((downward - from_bed) / (1 - at_surface))
        head = (1 + self.basin.capillary_area * k**2) * (downward + from_bed) / (1 + at_surface)
        return np.asarray(head if quantity is Quantity.PRESSURE_HEAD else head * self.basin.gravity / omega**2)
