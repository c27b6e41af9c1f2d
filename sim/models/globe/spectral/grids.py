"""The square grids that move with the centre of a storm. Offsets from the centre are x + iy in m."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from sim.arrays import BoolArray, ComplexArray, FloatArray, SingleArray
from sim.engine.spectral.bins import AREA, DIRECTION

_HARMONICS = np.array([np.ones(DIRECTION.size), np.cos(DIRECTION), np.sin(DIRECTION)], np.float32)


@dataclass(frozen=True)
class SquareGrid:
    cell_size: float
    side: int
    """The number of cells along a side. It is odd, so that a cell lies at the centre."""

    @cached_property
    def offsets(self) -> ComplexArray:
        """The cell centres, row by row."""
        axis = self.cell_size * (np.arange(self.side) - self.side // 2)
        return np.ravel(axis + 1j * axis[:, None])

    def covers(self, offset: ComplexArray) -> BoolArray:
        """Whether each offset lies between cell centres, so that it can be interpolated."""
        return np.asarray(np.maximum(np.abs(offset.real), np.abs(offset.imag)) < self.cell_size * (self.side // 2))

    def bilinear(self, offset: ComplexArray) -> tuple[NDArray[np.intp], FloatArray]:
        """The four cells around each offset, and their interpolation weights. Both are shaped (4, point)."""
        column, dx = np.divmod(offset.real / self.cell_size + self.side // 2, 1)
        row, dy = np.divmod(offset.imag / self.cell_size + self.side // 2, 1)
        cells = (self.side * row + column).astype(int) + np.array([[0], [1], [self.side], [self.side + 1]])
        return cells, np.array([(1 - dy) * (1 - dx), (1 - dy) * dx, dy * (1 - dx), dy * dx])

    def spectra_at(self, offset: ComplexArray, density: SingleArray) -> SingleArray:
        """The cells' spectra, interpolated to these offsets."""
        cells, weights = self.bilinear(offset)
        return np.asarray(np.einsum("cp,cpdf->pdf", weights.astype(np.float32), density[cells]))

    def variance_integral(self, density: SingleArray, radius: float) -> float:
        """The integral of the variance over the area within this radius, in m⁴. A cell on the circle counts in part."""
        largest_share = min(1, math.pi * (radius / self.cell_size) ** 2)
        inside = np.clip((radius - np.abs(self.offsets)) / self.cell_size + 0.5, 0, largest_share)
        return float(self.cell_size**2 * np.sum(AREA * np.tensordot(inside.astype(np.float32), density, 1)))


@dataclass(frozen=True)
class GridSea:
    """The sea on a grid at one hour."""

    grid: SquareGrid
    moments: SingleArray = field(repr=False)
    """The variance, and its products with the cosine and sine of the direction, shaped (cell, 3, frequency)."""
    is_sea: BoolArray = field(repr=False)

    @classmethod
    def of(cls, grid: SquareGrid, density: SingleArray, is_sea: BoolArray) -> "GridSea":
        return cls(grid, _HARMONICS @ density * AREA.astype(np.float32), is_sea)

    def variance_at(self, offset: ComplexArray) -> FloatArray:
        cells, weights = self.grid.bilinear(offset)
        return np.asarray(np.sum(weights * self._variance[cells], axis=0))

    @cached_property
    def _variance(self) -> FloatArray:
        shape = (self.grid.side, self.grid.side)
        return extended_onto_land(self.moments[:, 0].sum(axis=1).reshape(shape), self.is_sea.reshape(shape)).ravel()


def extended_onto_land(variance: FloatArray, is_sea: BoolArray) -> FloatArray:
    """Gives each land cell the mean of its neighbours at sea, so that interpolation does not lower a coast's waves."""
    padded = np.pad([variance * is_sea, is_sea], ((0, 0), (1, 1), (1, 1)))
    total, count = sliding_window_view(padded, (3, 3), axis=(1, 2)).sum(axis=(3, 4))
    return np.asarray(np.where(is_sea, variance, total / np.maximum(count, 1)))
