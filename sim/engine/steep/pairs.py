"""The sum over all pairs of a window's waves, in time N log N.

A kernel is smooth in each wave's frequency, so a few nodes carry it, and the waves are shared out among those. The sum
over pairs is then one of products in time. A difference kernel has a cusp where two frequencies meet; it is taken as a
function of the lower one and of their difference, and applied to each product as a filter.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import DTypeLike, NDArray
from scipy import fft

from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.engine.steep.window import Window

Kernel = Callable[[FloatArray, FloatArray], NDArray[Any]]
"""Of two signed frequencies."""

NODES = 24
# A difference kernel is worked out at this many differences to a factor of ten, and is a spline between them.
DIFFERENCES_A_DECADE = 20


class Table(NamedTuple):
    sums: NDArray[Any]
    """Shaped (node, node)."""
    differences: NDArray[Any]
    """Shaped (node of the lower frequency, bin of the difference)."""

    def in_single_precision(self) -> "Table":
        return Table(*(each.astype(np.complex64 if np.iscomplexobj(each) else np.float32) for each in self))


class Products(NamedTuple):
    parts: ComplexArray
    """Each node's share of the waves, as a complex history."""
    beats: ComplexArray
    """The spectrum of the whole times each part."""
    scale: float
    """What any product is to be multiplied by."""


class PairSums:
    def __init__(self, window: Window) -> None:
        self.window = window
        band = window.band
        self._nodes = band.bottom * (band.top / band.bottom) ** ((chebyshev.chebpts1(NODES) + 1) / 2)
        self._shares = self._shared_out(window.omega[: window.bins])
        self._length = fast_length(2 * window.bins)

    def _shared_out(self, omega: FloatArray) -> FloatArray:
        """Shaped (node, frequency)."""
        band = self.window.band
        place = 2 * np.log(np.clip(omega, band.bottom, band.top) / band.bottom) / np.log(band.top / band.bottom) - 1
        at_nodes, here = (chebyshev.chebvander(each, NODES - 1).T for each in (chebyshev.chebpts1(NODES), place))
        return np.asarray(np.linalg.solve(at_nodes, here) * band.weight(omega))

    def table(self, kernel: Kernel) -> Table:
        from scipy.interpolate import CubicSpline

        nodes = self._nodes[:, None]
        gaps = self.window.safe_omega[: self.window.bins]
        known = np.r_[gaps[0], np.geomspace(gaps[1], gaps[-1], int(DIFFERENCES_A_DECADE * np.log10(gaps.size)) + 4)]
        values = kernel(nodes + known, -nodes)
        differences = CubicSpline(np.log(known[1:]), values[:, 1:], axis=1)(np.log(gaps[1:]))
        # A pair of different waves counts twice, and a wave with itself once.
        return Table(kernel(nodes, nodes.T) / 2, np.hstack([values[:, :1].real / 2, differences]))

    def products(self, amplitudes: ComplexArray, precision: DTypeLike = np.complex128) -> Products:
        """Single precision is twice as quick, and good to 1e-6 of the second-order waves. Its table must match."""
        bins = self.window.bins
        parts = np.zeros((NODES, self._length), dtype=precision)
        # Scaled, so that no product is too small for single precision.
        size = float(np.abs(amplitudes[:bins]).max()) or 1.0
        np.multiply(self._shares, amplitudes[:bins] / size, out=parts[:, :bins], dtype=precision)
        parts = fft.ifft(parts, norm="forward", overwrite_x=True)
        beats = parts.conj()
        beats *= parts.sum(axis=0)
        return Products(parts, fft.fft(beats, norm="forward", overwrite_x=True)[:, :bins], size**2)

    def total(self, table: Table, products: Products) -> ComplexArray:
        """The amplitudes of the second-order waves, in the window's bins."""
        # A real kernel takes the real and imaginary parts as one row, at a quarter of the work.
        pairs = (table.sums @ products.parts.view(table.sums.dtype)).view(products.parts.dtype)
        pairs *= products.parts
        total = fft.fft(pairs.sum(axis=0), norm="forward")[: 2 * self.window.bins].astype(complex)
        total[: self.window.bins] += (table.differences * products.beats).sum(axis=0)
        return np.asarray(total * products.scale)

    def of_each_alone(self, table: Table, omega: FloatArray, amplitudes: ComplexArray) -> ComplexArray:
        """The long waves that steady trains bind, each by itself, for a unit long wave in the square of their taper."""
        power = self.window.band.weight(omega) * np.abs(amplitudes) ** 2
        gaps = self.window.safe_omega[: self.window.bins]
        # The lower wave of a pair is half their difference below the train.
        here, lower = (self._shared_out(each) @ power @ table.differences for each in (omega, omega - gaps[1] / 2))
        alone = np.r_[(here + (lower - here) * self.window.omega[: gaps.size] / gaps[1]) / 2, np.zeros(gaps.size)]
        alone[0] *= 2
        return np.asarray(alone)
