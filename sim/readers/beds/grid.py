"""A bed on a rectangular grid, as every format gives it."""

from dataclasses import dataclass

import numpy as np

from sim.arrays import ComplexArray, FloatArray


@dataclass(frozen=True)
class BedGrid:
    """All in metres. The axes rise, and need not be evenly spaced."""

    x: FloatArray
    y: FloatArray
    depth: FloatArray
    """Shaped (y, x). It is positive under water, and has no missing values within the basin."""
    notes: tuple[str, ...] = ()
    """What was assumed in reading it."""

    def __call__(self, points: ComplexArray) -> FloatArray:
        """The depth at x + iy, by bilinear interpolation."""
        column, across = _cell(self.x, points.real)
        row, up = _cell(self.y, points.imag)
        south = self.depth[row, column] * (1 - across) + self.depth[row, column + 1] * across
        north = self.depth[row + 1, column] * (1 - across) + self.depth[row + 1, column + 1] * across
        return np.asarray(south * (1 - up) + north * up)


def _cell(axis: FloatArray, values: FloatArray) -> tuple[np.ndarray, FloatArray]:
    position = np.interp(values, axis, np.arange(axis.size))
    index = np.minimum(position.astype(int), axis.size - 2)
    return index, position - index
