"""Long-crested wave components that travel in any direction over a flat bed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray

from sim.arrays import ComplexArray, FloatArray
from sim.engine.fields.field import Quantity, travelling_response
from sim.engine.summation.clock import Clock
from sim.engine.summation.synthesis import FEW_COMPONENTS, TRANSFORM_ERROR, superpose

# The largest grid of a non-uniform FFT, which bounds its memory.
MAX_CELLS = 3e7
# Spreading one component onto the grid of a transform costs about as much as summing it at this many points.
SPREADING_COST = 10
# Amplitudes below this fraction of the largest one are rounding error.
ROUND_OFF = 1e-12


@dataclass(frozen=True)
class _Lattice:
    """Waves on a regular lattice of wavenumbers, written as products of cos or sin ky·y with cos or sin kx·x.

    Two real matrix products sum them, which is faster than a transform.
    """

    kx: FloatArray
    ky: FloatArray
    omega: FloatArray
    """Shaped (ky, 1, kx)."""
    amplitude: ComplexArray
    """Shaped (cosine or sine, ky, cosine or sine, kx). Along an axis of symmetry there are only the cosines."""

    def at(self, x: float, y: float) -> ComplexArray:
        """The complex amplitude at (x, y) for each frequency in ``omega``."""
        in_y = _standing_waves(np.array([y]), self.ky, self.amplitude.shape[0])[0].reshape(-1, self.ky.size, 1, 1)
        in_x = _standing_waves(np.array([x]), self.kx, self.amplitude.shape[2])[0].reshape(-1, self.kx.size)
        return np.asarray((in_y * in_x * self.amplitude).sum(axis=(0, 2)))

    def frames(self, x: FloatArray, y: FloatArray, clock: Clock) -> Iterator[FloatArray]:
        in_y, rows = _standing_waves(y, self.ky, self.amplitude.shape[0])
        in_x, columns = _standing_waves(x, self.kx, self.amplitude.shape[2])
        coefficients = self.amplitude * np.exp(-1j * self.omega * clock.start)
        phase_step = np.exp(-1j * self.omega * clock.step)
        for _ in range(clock.count):
            frame = in_y @ np.ascontiguousarray(coefficients.real).reshape(in_y.shape[1], -1) @ in_x.T
            yield frame[rows][:, columns]
            coefficients *= phase_step


def _standing_waves(x: FloatArray, k: FloatArray, kinds: int) -> tuple[FloatArray, slice | NDArray[np.intp]]:
    """cos kx, followed by sin kx if ``kinds`` is 2, shaped (point, wave); and the row that belongs to each x.

    With cosines alone, x and −x share a row.
    """
    if kinds == 2:
        return np.hstack([np.cos(np.outer(x, k)), np.sin(np.outer(x, k))]), slice(None)
    _, first, same = np.unique(np.round(np.abs(x) * k.max(), 11), return_index=True, return_inverse=True)
    return np.cos(np.outer(x[first], k)), same


@dataclass(frozen=True)
class PlaneWaves:
    """η = Re Σ amplitude · exp i(k·r − ωt), with each wavenumber vector held as the complex number kx + i ky."""

    omega: FloatArray
    wavenumber: ComplexArray
    amplitude: ComplexArray
    depth: float
    span: float = math.inf
    capillary_area: float = 0.0
    centre: complex = 0j
    """A point x + iy about which the waves may be symmetric. Symmetry makes the frames faster to sum."""

    @property
    def intrinsic_omega(self) -> FloatArray:
        return self.omega

    def amplitudes(self, start: float) -> ComplexArray:
        return np.asarray(self.amplitude * np.exp(-1j * self.omega * start))

    def response(self, quantity: Quantity, x: FloatArray, z: FloatArray) -> ComplexArray:
        """As `WaveField.response`, but each ``x`` is a point x + iy."""
        surface = np.exp(1j * np.outer(x, self.wavenumber.conj()).real)
        k = np.abs(self.wavenumber)
        if quantity not in (Quantity.DISPLACEMENT_X, Quantity.DISPLACEMENT_Y):
            return travelling_response(quantity, surface, 0.0, k, self.depth, z, self.capillary_area)
        direction_cosine = (self.wavenumber.real if quantity is Quantity.DISPLACEMENT_X else self.wavenumber.imag) / k
        return direction_cosine * travelling_response(Quantity.DISPLACEMENT_X, surface, 0.0, k, self.depth, z)

    def suits_scattered(self, times: int, places: FloatArray) -> bool:
        """Whether one non-uniform FFT at each time is cheaper than a direct sum at each point."""
        cells_in_x = np.ptp(places.real) * np.ptp(self.wavenumber.real) + 30
        cells_in_y = np.ptp(places.imag) * np.ptp(self.wavenumber.imag) + 30
        cells = cells_in_x * cells_in_y
        return bool(cells < min(MAX_CELLS, (places.size / times - SPREADING_COST) * self.omega.size))

    def scattered(self, quantity: Quantity, order: int, time: FloatArray, places: FloatArray, z: float) -> FloatArray:
        """A time derivative of the quantity at many points x + iy on the level z, shaped (time, point)."""
        import finufft

        plan = finufft.Plan(3, 2, eps=TRANSFORM_ERROR, isign=1, nthreads=1)
        # FINUFFT needs contiguous arrays.
        kx = self.wavenumber.real.copy()
        ky = self.wavenumber.imag.copy()
        plan.setpts(kx, ky, s=places.real.copy(), t=places.imag.copy())
        factor = self.response(quantity, np.zeros(1), np.array([z]))[0] * (-1j * self.omega) ** order
        return np.array([plan.execute(factor * self.amplitudes(moment)).real for moment in time])

    def at(self, x: float, y: float) -> ComplexArray:
        """The complex amplitude of each component at (x, y) and t = 0."""
        return np.asarray(self.amplitude * np.exp(1j * (self.wavenumber.real * x + self.wavenumber.imag * y)))

    def history(self, x: float, y: float, clock: Clock) -> FloatArray:
        """η in m at (x, y), at each time of the clock."""
        if lattice := self._lattice:
            omega = lattice.omega.ravel()
            amplitude = lattice.at(x - self.centre.real, y - self.centre.imag).ravel()
        else:
            omega = self.omega
            amplitude = self.at(x, y)
        return superpose((amplitude * np.exp(-1j * omega * clock.start))[None], omega, clock.step, clock.count)[:, 0]

    def frames(self, x: FloatArray, y: FloatArray, clock: Clock) -> Iterator[FloatArray]:
        """The surface at each time, shaped (y, x), on an even grid."""
        kx = self.wavenumber.real
        ky = self.wavenumber.imag
        if self.omega.size <= FEW_COMPONENTS:
            in_y = np.exp(1j * np.outer(y, ky))
            in_x = np.exp(1j * np.outer(kx, x))
            for time in clock.times():
                yield ((in_y * self.amplitude * np.exp(-1j * self.omega * time)) @ in_x).real
            return
        if lattice := self._lattice:
            yield from lattice.frames(x - self.centre.real, y - self.centre.imag, clock)
            return
        import finufft

        plan = finufft.Plan(1, (y.size, x.size), eps=TRANSFORM_ERROR, isign=1, nthreads=1)
        plan.setpts(np.mod(ky * (y[1] - y[0]), 2 * np.pi), np.mod(kx * (x[1] - x[0]), 2 * np.pi))
        # The transform counts its outputs from the middle.
        coefficients = self.at(x[x.size // 2], y[y.size // 2]) * np.exp(-1j * self.omega * clock.start)
        phase_step = np.exp(-1j * self.omega * clock.step)
        for _ in range(clock.count):
            yield plan.execute(coefficients).real
            coefficients *= phase_step

    @cached_property
    def _lattice(self) -> _Lattice | None:
        """The same waves as a `_Lattice`, or None.

        They must fill much of a lattice about k = 0, and the mirror images (±kx, ±ky) must share one frequency.
        """
        kx = self.wavenumber.real
        ky = self.wavenumber.imag
        distinct_kx, column = np.unique(np.abs(kx), return_inverse=True)
        distinct_ky, row = np.unique(np.abs(ky), return_inverse=True)
        if 2 * distinct_kx.size * distinct_ky.size > self.omega.size:
            return None
        omega = np.zeros((distinct_ky.size, distinct_kx.size))
        omega[row, column] = self.omega
        if not np.array_equal(omega[row, column], self.omega):
            return None
        amplitude = np.zeros((2, distinct_ky.size, 2, distinct_kx.size), dtype=complex)
        centred = self.at(self.centre.real, self.centre.imag)
        for m, n in product(range(2), repeat=2):
            factor = (1j * np.sign(ky)) ** m * (1j * np.sign(kx)) ** n
            np.add.at(amplitude[m, :, n], (row, column), centred * factor)
        is_significant = np.abs(amplitude).max(axis=(1, 3)) > ROUND_OFF * np.abs(amplitude).max()
        # Along an axis of symmetry the sine terms vanish, and only the cosines are kept.
        terms_in_y = 2 if is_significant[1].any() else 1
        terms_in_x = 2 if is_significant[:, 1].any() else 1
        return _Lattice(distinct_kx, distinct_ky, omega[:, None], amplitude[:terms_in_y, :, :terms_in_x])
