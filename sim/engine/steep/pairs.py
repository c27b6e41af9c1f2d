"""The second-order sum Σ Σ K(ωᵢ, ωⱼ) Aᵢ Aⱼ over all pairs of N wave components, in N log N operations.

A kernel K is smooth in each frequency, so it is interpolated from a few Chebyshev nodes, and each component is
distributed over those nodes. The sum over pairs then becomes a sum of products of time series. A difference kernel has
a cusp where the two frequencies are equal. It is therefore tabulated against the lower frequency and the difference
frequency, and applied to each product as a filter.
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
"""A second-order kernel as a function of two signed frequencies in rad/s."""

# Chebyshev nodes in log ω across the band.
NODES = 24
# A difference kernel is computed at this many difference frequencies per decade, and interpolated by a spline.
DIFFERENCES_PER_DECADE = 20


class Table(NamedTuple):
    """A tabulated kernel, for the sum frequencies and for the difference frequencies."""

    sums: NDArray[Any]
    """Shaped (node, node)."""
    differences: NDArray[Any]
    """Shaped (node of the lower frequency, bin of the difference)."""

    def in_single_precision(self) -> "Table":
        return Table(*(each.astype(np.complex64 if np.iscomplexobj(each) else np.float32) for each in self))


class Products(NamedTuple):
    parts: ComplexArray
    """The part of the waves that belongs to each node, as a complex time series."""
    beats: ComplexArray
    """The spectrum of the whole signal times the conjugate of each part."""
    scale: float
    """The factor that restores the physical size of any product."""


class PairSums:
    def __init__(self, window: Window) -> None:
        self.window = window
        band = window.band
        self._nodes = band.bottom * (band.top / band.bottom) ** ((chebyshev.chebpts1(NODES) + 1) / 2)
        self._weights = self._node_weights(window.omega[: window.bins])
        self._length = fast_length(2 * window.bins)

    def _node_weights(self, omega: FloatArray) -> FloatArray:
        """The interpolation weight of each node, times the weight of the band, shaped (node, frequency)."""
        band = self.window.band
        position = 2 * np.log(np.clip(omega, band.bottom, band.top) / band.bottom) / np.log(band.top / band.bottom) - 1
        at_nodes, here = (chebyshev.chebvander(each, NODES - 1).T for each in (chebyshev.chebpts1(NODES), position))
        return np.asarray(np.linalg.solve(at_nodes, here) * band.weight(omega))

    def table(self, kernel: Kernel) -> Table:
        from scipy.interpolate import CubicSpline

        nodes = self._nodes[:, None]
        difference_omega = self.window.safe_omega[: self.window.bins]
        count = int(DIFFERENCES_PER_DECADE * np.log10(difference_omega.size)) + 4
        known = np.r_[difference_omega[0], np.geomspace(difference_omega[1], difference_omega[-1], count)]
        values = kernel(nodes + known, -nodes)
        differences = CubicSpline(np.log(known[1:]), values[:, 1:], axis=1)(np.log(difference_omega[1:]))
        # A pair of different waves counts twice, and a wave with itself once.
        return Table(kernel(nodes, nodes.T) / 2, np.hstack([values[:, :1].real / 2, differences]))

    def products(self, amplitudes: ComplexArray, precision: DTypeLike = np.complex128) -> Products:
        """The part of the sum that does not depend on the kernel.

        Single precision is twice as fast, and accurate to 1e-6 of the second-order waves. The table must have the same
        precision.
        """
        bins = self.window.bins
        parts = np.zeros((NODES, self._length), dtype=precision)
        # The amplitudes are normalised, so that no product underflows in single precision.
        size = float(np.abs(amplitudes[:bins]).max()) or 1.0
        np.multiply(self._weights, amplitudes[:bins] / size, out=parts[:, :bins], dtype=precision)
        parts = fft.ifft(parts, norm="forward", overwrite_x=True)
        beats = parts.conj()
        beats *= parts.sum(axis=0)
        return Products(parts, fft.fft(beats, norm="forward", overwrite_x=True)[:, :bins], size**2)

    def total(self, table: Table, products: Products) -> ComplexArray:
        """The amplitudes of the second-order waves, in the window's bins."""
        # A real kernel treats the real and imaginary parts as one row, which takes a quarter of the work.
        pairs = (table.sums @ products.parts.view(table.sums.dtype)).view(products.parts.dtype)
        pairs *= products.parts
        total = fft.fft(pairs.sum(axis=0), norm="forward")[: 2 * self.window.bins].astype(complex)
        total[: self.window.bins] += (table.differences * products.beats).sum(axis=0)
        return np.asarray(total * products.scale)

    def self_interaction(self, table: Table, omega: FloatArray, amplitudes: ComplexArray) -> ComplexArray:
        """The long waves that regular components force by self-interaction, per unit amplitude of the squared taper."""
        power = self.window.band.weight(omega) * np.abs(amplitudes) ** 2
        difference_omega = self.window.safe_omega[: self.window.bins]
        # The lower frequency of a pair lies half of the difference frequency below the component.
        here = self._node_weights(omega) @ power @ table.differences
        lower = self._node_weights(omega - difference_omega[1] / 2) @ power @ table.differences
        alone = np.r_[
            (here + (lower - here) * self.window.omega[: difference_omega.size] / difference_omega[1]) / 2,
            np.zeros(difference_omega.size),
        ]
        alone[0] *= 2
        return np.asarray(alone)
