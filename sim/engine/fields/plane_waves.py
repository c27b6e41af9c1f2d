"""Waves that travel every way over a flat bed, seen from above."""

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

MAX_CELLS = 3e7
# Spreading a component onto a transform's grid costs about as much as summing it at this many places.
SPREADING = 10
ROUND_OFF = 1e-12


@dataclass(frozen=True)
class _Lattice:
    """Products of a cosine or sine of y and one of x. Two real matrix products sum them, quicker than a transform."""

    kx: FloatArray
    ky: FloatArray
    omega: FloatArray
    """Shaped (ky, 1, kx)."""
    amplitude: ComplexArray
    """Shaped (cosine or sine, ky, cosine or sine, kx). Along an axis of symmetry there are only the cosines."""

    def at(self, x: float, y: float) -> ComplexArray:
        """The amplitude at each of ``omega``."""
        across = _standing_waves(np.array([y]), self.ky, self.amplitude.shape[0])[0].reshape(-1, self.ky.size, 1, 1)
        along = _standing_waves(np.array([x]), self.kx, self.amplitude.shape[2])[0].reshape(-1, self.kx.size)
        return np.asarray((across * along * self.amplitude).sum(axis=(0, 2)))

    def frames(self, x: FloatArray, y: FloatArray, clock: Clock) -> Iterator[FloatArray]:
        across, rows = _standing_waves(y, self.ky, self.amplitude.shape[0])
        along, columns = _standing_waves(x, self.kx, self.amplitude.shape[2])
        strengths = self.amplitude * np.exp(-1j * self.omega * clock.start)
        turn = np.exp(-1j * self.omega * clock.step)
        for _ in range(clock.count):
            frame = across @ np.ascontiguousarray(strengths.real).reshape(across.shape[1], -1) @ along.T
            yield frame[rows][:, columns]
            strengths *= turn


def _standing_waves(x: FloatArray, k: FloatArray, kinds: int) -> tuple[FloatArray, slice | NDArray[np.intp]]:
    """Their values at the places that differ, shaped (place, wave); and which of those places stands for each x."""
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
    """A place about which the waves may be symmetric, which makes their frames quicker to sum."""

    @property
    def intrinsic_omega(self) -> FloatArray:
        return self.omega

    def amplitudes(self, start: float) -> ComplexArray:
        return np.asarray(self.amplitude * np.exp(-1j * self.omega * start))

    def response(self, quantity: Quantity, x: FloatArray, z: FloatArray) -> ComplexArray:
        """Here each ``x`` is a place x + iy."""
        surface = np.exp(1j * np.outer(x, self.wavenumber.conj()).real)
        k = np.abs(self.wavenumber)
        if quantity not in (Quantity.DISPLACEMENT_X, Quantity.DISPLACEMENT_Y):
            return travelling_response(quantity, surface, 0.0, k, self.depth, z, self.capillary_area)
        share = (self.wavenumber.real if quantity is Quantity.DISPLACEMENT_X else self.wavenumber.imag) / k
        return share * travelling_response(Quantity.DISPLACEMENT_X, surface, 0.0, k, self.depth, z)

    def suits_scattered(self, times: int, places: FloatArray) -> bool:
        """Whether a transform at each time is cheaper than a sum at each place."""
        cells = math.prod(np.ptp(part(places)) * np.ptp(part(self.wavenumber)) + 30 for part in (np.real, np.imag))
        return bool(cells < min(MAX_CELLS, (places.size / times - SPREADING) * self.omega.size))

    def scattered(self, quantity: Quantity, order: int, time: FloatArray, places: FloatArray, z: float) -> FloatArray:
        """A derivative in time of the quantity at many places x + iy on one level, shaped (time, place)."""
        import finufft

        plan = finufft.Plan(3, 2, eps=TRANSFORM_ERROR, isign=1, nthreads=1)
        kx, ky, x, y = (part(each).copy() for each in (self.wavenumber, places) for part in (np.real, np.imag))
        plan.setpts(kx, ky, s=x, t=y)
        factor = self.response(quantity, np.zeros(1), np.array([z]))[0] * (-1j * self.omega) ** order
        return np.array([plan.execute(factor * self.amplitudes(moment)).real for moment in time])

    def at(self, x: float, y: float) -> ComplexArray:
        return np.asarray(self.amplitude * np.exp(1j * (self.wavenumber.real * x + self.wavenumber.imag * y)))

    def history(self, x: float, y: float, clock: Clock) -> FloatArray:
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
            across = np.exp(1j * np.outer(y, ky))
            along = np.exp(1j * np.outer(kx, x))
            for time in clock.times():
                yield ((across * self.amplitude * np.exp(-1j * self.omega * time)) @ along).real
            return
        if lattice := self._lattice:
            yield from lattice.frames(x - self.centre.real, y - self.centre.imag, clock)
            return
        import finufft

        plan = finufft.Plan(1, (y.size, x.size), eps=TRANSFORM_ERROR, isign=1, nthreads=1)
        plan.setpts(np.mod(ky * (y[1] - y[0]), 2 * np.pi), np.mod(kx * (x[1] - x[0]), 2 * np.pi))
        # The transform counts its outputs from the middle.
        strengths = self.at(x[x.size // 2], y[y.size // 2]) * np.exp(-1j * self.omega * clock.start)
        turn = np.exp(-1j * self.omega * clock.step)
        for _ in range(clock.count):
            yield plan.execute(strengths).real
            strengths *= turn

    @cached_property
    def _lattice(self) -> _Lattice | None:
        """The same waves, if they fill much of a lattice about k = 0 whose mirror images share a frequency."""
        kx = self.wavenumber.real
        ky = self.wavenumber.imag
        (along, column), (across, row) = (np.unique(np.abs(each), return_inverse=True) for each in (kx, ky))
        if 2 * along.size * across.size > self.omega.size:
            return None
        omega = np.zeros((across.size, along.size))
        omega[row, column] = self.omega
        if not np.array_equal(omega[row, column], self.omega):
            return None
        amplitude = np.zeros((2, across.size, 2, along.size), dtype=complex)
        centred = self.at(self.centre.real, self.centre.imag)
        for m, n in product(range(2), repeat=2):
            share = (1j * np.sign(ky)) ** m * (1j * np.sign(kx)) ** n
            np.add.at(amplitude[m, :, n], (row, column), centred * share)
        matters = np.abs(amplitude).max(axis=(1, 3)) > ROUND_OFF * np.abs(amplitude).max()
        return _Lattice(along, across, omega[:, None], amplitude[: 1 + matters[1].any(), :, : 1 + matters[:, 1].any()])
