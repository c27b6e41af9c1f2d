"""Moves fields over a grid, by bilinear interpolation, which keeps their sums."""

import math

import numpy as np

from sim.arrays import ComplexArray, SingleArray
from sim.engine.spectral.compiled import compiled


def shifted(fields: SingleArray, cells: ComplexArray) -> SingleArray:
    """Each field, of (y, x, field), moves by its own x + iy. Nothing comes in at the edges."""
    for by in (cells.real, cells.imag):
        reach = min(math.ceil(np.abs(by).max()), max(fields.shape[:2]))
        weights = np.maximum(1 - np.abs(np.arange(-reach, reach + 1)[:, None] - by), 0)
        fields = _moved_and_transposed(fields, weights.astype(np.float32))
    return fields


@compiled
def _moved_and_transposed(fields: SingleArray, weights: SingleArray) -> SingleArray:
    rows, columns, count = fields.shape
    moved = np.zeros((columns, rows, count), np.float32)
    reach = len(weights) // 2
    for row in range(rows):
        for column in range(columns):
            for origin in range(max(column - reach, 0), min(column + reach + 1, columns)):
                total = moved[column, row]
                part = fields[row, origin]
                weight = weights[column - origin + reach]
                for each in range(count):
                    total[each] += weight[each] * part[each]
    return moved
