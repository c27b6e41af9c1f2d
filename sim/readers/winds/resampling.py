"""Moves values to an evenly spaced grid: by averaging if it is coarser, and by linear interpolation otherwise."""

import numpy as np
from scipy.sparse import csr_array

from sim.arrays import FloatArray, SingleArray, edges_between, signed_degrees
from sim.readers.winds.layers import Grid

_MIN_COARSENING = 1.4  # A grid that is nearer than this ratio to the wanted spacing is kept.
_MIN_WEIGHT = 2e-3  # A smaller share of a cell comes from the rounding of the coordinates.


def even_grid(grid: Grid, spacing: float | None) -> Grid:
    """A grid over the same area, with even steps of about ``spacing`` degrees unless ``grid`` is coarser."""

    def axis(points: FloatArray, wraps: bool) -> FloatArray:
        span = 360 if wraps else points[-1] - points[0]
        steps = points.size if wraps else points.size - 1
        if spacing and spacing >= _MIN_COARSENING * span / steps:
            steps = max(round(span / spacing), 2 if wraps else 1)
        return np.linspace(points[0], points[0] + span, steps if wraps else steps + 1, endpoint=not wraps)

    return Grid(axis(grid.latitude, False), axis(grid.longitude, grid.wraps), grid.wraps)


class Resampler:
    """Missing values are left out of each mean. A point with no value near it is NaN."""

    def __init__(self, source: Grid, target: Grid) -> None:
        self.rows = _weights(source.latitude, target.latitude)
        self.columns = _weights(source.longitude, target.longitude)
        self.is_identity = source == target and (self.rows.nnz, self.columns.nnz) == source.shape
        self.full_weight = self._sum(np.ones(source.shape, np.float32))

    def scalar(self, values: SingleArray) -> SingleArray:
        if self.is_identity:
            return values
        weight = self.full_weight
        if (is_missing := np.isnan(values)).any():
            weight = self._sum((~is_missing).astype(np.float32))
            values = np.where(is_missing, np.float32(0), values)
        return np.asarray(self._sum(values) / np.where(weight > 0, weight, np.float32("nan")))

    def wind(self, east: SingleArray, north: SingleArray) -> tuple[SingleArray, SingleArray]:
        """The mean speed, along the mean vector. Round the centre of a storm, the mean vector alone is too weak."""
        if self.is_identity:
            return east, north
        speed = self.scalar(np.sqrt(east * east + north * north))
        angle = np.arctan2(self.scalar(north), self.scalar(east))
        return speed * np.cos(angle), speed * np.sin(angle)

    def _sum(self, values: SingleArray) -> SingleArray:
        return np.asarray((self.columns @ (self.rows @ values).T).T)


def _weights(source: FloatArray, target: FloatArray) -> csr_array:
    """The share of a window round each target point that each source cell covers, shaped (target, source).

    The window is as wide as the larger of the two steps. With the source's step, this is linear interpolation.
    Distances are taken round the circle, which changes nothing for latitudes.
    """
    edges = edges_between(source)
    width = max(np.diff(source).mean(), np.diff(target).mean())
    rows = []
    for point in target:
        offset = signed_degrees(source - point) - source
        overlap = np.minimum(edges[1:] + offset, width / 2) - np.maximum(edges[:-1] + offset, -width / 2)
        rows.append(np.where(overlap > _MIN_WEIGHT * np.diff(edges), overlap / width, 0).astype(np.float32))
    return csr_array(np.array(rows))
