"""Propagation over a regular grid by bilinear interpolation, which conserves the total energy."""

import math

import numpy as np

from sim.arrays import ComplexArray, SingleArray
from sim.engine.spectral.compiled import compiled


def shifted(fields: SingleArray, cells: ComplexArray) -> SingleArray:
    """F(x − Δx, y − Δy) for fields shaped (y, x, field). Nothing enters through the edges of the grid.

    ``cells`` holds the displacement Δx + iΔy of each field, in cells.
    """
    for shift in (cells.real, cells.imag):
        half_width = min(math.ceil(np.abs(shift).max()), max(fields.shape[:2]))
        weights = np.maximum(1 - np.abs(np.arange(-half_width, half_width + 1)[:, None] - shift), 0)
        fields = _moved_and_transposed(fields, weights.astype(np.float32))
    return fields


@compiled
def _moved_and_transposed(fields: SingleArray, weights: SingleArray) -> SingleArray:
    """Convolves each row with ``weights``, shaped (offset, field), and swaps the two axes of the grid."""
    rows, columns, count = fields.shape
    moved = np.zeros((columns, rows, count), np.float32)
    half_width = len(weights) // 2
    for row in range(rows):
        for column in range(columns):
            for origin in range(max(column - half_width, 0), min(column + half_width + 1, columns)):
                total = moved[column, row]
                part = fields[row, origin]
                weight = weights[column - origin + half_width]
                for field in range(count):
                    total[field] += weight[field] * part[field]
    return moved
