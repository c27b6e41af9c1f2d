"""The spectral wave model, on a regular grid of cells that is called a window.

It solves the energy balance in deep water by fractional steps: first the propagation, and then the source terms S of
`sim.engine.spectral.wave_growth`. On a grid of latitude φ and longitude, with directions θ anticlockwise from east,

    ∂F/∂t + ∂(cg cos θ F)/∂x + (1/cos φ) ∂(cg sin θ cos φ F)/∂y − ∂(cg cos θ tan φ F/R)/∂θ = S.

The last term on the left keeps the waves on great circles. A plane is the case φ = 0. Each derivative is a first-order
upwind difference, which conserves energy and never makes it negative.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from sim.arrays import BoolArray, ComplexArray, FloatArray, SingleArray
from sim.engine.spectral.bins import DIRECTION, FREQUENCY, SECTOR
from sim.engine.spectral.compiled import compiled
from sim.engine.spectral.wave_growth import WaveGrowth
from sim.theory.sphere import EARTH_RADIUS

CELLS_PER_BLOCK = 256  # the source terms are computed for a block that fits in the processor's cache


@dataclass(frozen=True)
class Axis:
    """How the cells are connected along one axis of a window."""

    spacing: FloatArray
    """The size of a cell in m, for each line of cells along this axis."""
    neighbours: NDArray[np.intp]
    """The index of each cell's lower and upper neighbour, shaped (2, cell)."""
    inflow: SingleArray
    """The factor on the density that enters from each neighbour, shaped (2, line, cell)."""


@dataclass(frozen=True)
class Window:
    x: Axis
    y: Axis
    curvature: FloatArray
    """tan φ / R for each row, in 1/m."""

    @classmethod
    def plane(cls, cell_size: float, rows: int, columns: int) -> Self:
        """Square cells on a plane. No waves enter through the edges."""

        def axis(lines: int, cells: int) -> Axis:
            inflow = np.ones((2, lines, cells), np.float32)
            inflow[0, :, 0] = 0
            inflow[1, :, -1] = 0
            return Axis(np.full(lines, cell_size), _neighbours(cells, wraps=False), inflow)

        return cls(axis(rows, columns), axis(columns, rows), np.zeros(rows))

    @classmethod
    def on_globe(cls, latitude: FloatArray, longitude: FloatArray, wraps: bool, transmission: FloatArray) -> Self:
        """Cells at evenly spaced degrees. Beyond an edge, the sea is taken to be the same as at that edge.

        ``transmission`` is the fraction of the waves that islands let into each cell along x and along y. It is shaped
        (2, row, column).
        """
        north = np.radians(latitude)
        width = EARTH_RADIUS * np.cos(north) * math.radians(longitude[1] - longitude[0])
        x = Axis(width, _neighbours(longitude.size, wraps), np.array([transmission[0]] * 2, np.float32))
        rows = _neighbours(latitude.size, wraps=False)
        # The same energy is a higher density in a narrower cell.
        inflow = (width[rows] / width)[:, None] * transmission[1].T
        height = np.full(longitude.size, EARTH_RADIUS * (north[1] - north[0]))
        return cls(x, Axis(height, rows, inflow.astype(np.float32, order="C")), np.tan(north) / EARTH_RADIUS)


def _neighbours(cells: int, wraps: bool) -> NDArray[np.intp]:
    beside = np.arange(cells) + np.array([[-1], [1]])
    return np.asarray(beside % cells if wraps else np.clip(beside, 0, cells - 1))


class WaveModel:
    """The spectrum in each cell of a window, which starts calm and advances in steps of ``step`` seconds."""

    def __init__(self, window: Window, step: float, group_speed: FloatArray, gravity: float) -> None:
        self._window = window
        self._growth = WaveGrowth(step, gravity)
        self._travel = step * group_speed * np.exp(1j * DIRECTION)[:, None]
        self._shape = (window.x.spacing.size, window.y.spacing.size)
        self.density = np.zeros((math.prod(self._shape), DIRECTION.size, FREQUENCY.size), np.float32)
        """F in m²/Hz/rad, shaped (cell, direction, frequency). The cells are numbered row by row."""

    def propagate(self, window_displacement: complex = 0) -> None:
        """Moves the waves through one step, during which the window itself moves by this x + iy in m."""
        window = self._window
        travel = (self._travel - window_displacement).ravel()
        fields = self.density.reshape(*self._shape, travel.size)
        _advect(fields, np.ascontiguousarray(travel.real), window.x.spacing, window.x.neighbours, window.x.inflow, True)
        _advect(
            fields, np.ascontiguousarray(travel.imag), window.y.spacing, window.y.neighbours, window.y.inflow, False
        )
        if window.curvature.any():
            turn = -window.curvature[:, None, None] * self._travel.real / SECTOR
            _turn(self.density.reshape(*self._shape, *self._travel.shape), turn.astype(np.float32))

    def apply_sources(self, wind: ComplexArray, is_sea: BoolArray) -> None:
        """Empties the cells that are not sea, and applies the source terms to the others.

        ``wind`` is U10 in m/s as x + iy, for each cell that is sea.
        """
        self.density[~is_sea] = 0
        cells = np.flatnonzero(is_sea)
        for first in range(0, cells.size, CELLS_PER_BLOCK):
            block = slice(first, first + CELLS_PER_BLOCK)
            self.density[cells[block]] = self._growth.advanced(self.density[cells[block]], wind[block])


@compiled
def _advect(
    fields: SingleArray,
    travel: FloatArray,
    spacing: FloatArray,
    neighbours: NDArray[np.intp],
    inflow: SingleArray,
    along_x: bool,
) -> None:
    """Moves each field by its ``travel`` in m along one axis, in place. The fields are shaped (row, column, field).

    A move of more than one cell is made in several parts.
    """
    cells = neighbours.shape[1]
    before = np.empty((cells, travel.size), np.float32)
    for line in range(spacing.size):
        parts = max(math.ceil(np.abs(travel).max() / spacing[line]), 1)
        shift = (travel / (parts * spacing[line])).astype(np.float32)
        forwards = np.maximum(shift, np.float32(0))
        backwards = np.maximum(-shift, np.float32(0))
        staying = np.maximum(np.float32(1) - forwards - backwards, np.float32(0))
        for _ in range(parts):
            for cell in range(cells):
                values = fields[line, cell] if along_x else fields[cell, line]
                for field in range(travel.size):
                    before[cell, field] = values[field]
            for cell in range(cells):
                values = fields[line, cell] if along_x else fields[cell, line]
                own = before[cell]
                lower = before[neighbours[0, cell]]
                upper = before[neighbours[1, cell]]
                from_lower = inflow[0, line, cell]
                from_upper = inflow[1, line, cell]
                for field in range(travel.size):
                    values[field] = (
                        staying[field] * own[field]
                        + from_lower * forwards[field] * lower[field]
                        + from_upper * backwards[field] * upper[field]
                    )


@compiled
def _turn(density: SingleArray, turn: SingleArray) -> None:
    """Turns the spectra, shaped (row, column, direction, frequency), in place.

    ``turn`` is each bin's anticlockwise turn as a fraction of a sector, shaped (row, direction, frequency).
    """
    rows, columns, directions, frequencies = density.shape
    zero = np.float32(0)
    flux = np.empty((directions, frequencies), np.float32)
    for row in range(rows):
        for column in range(columns):
            spectrum = density[row, column]
            # This is the flux from each direction to the next one anticlockwise.
            for this in range(directions):
                following = (this + 1) % directions
                for f in range(frequencies):
                    flux[this, f] = (
                        max(turn[row, this, f], zero) * spectrum[this, f]
                        + min(turn[row, following, f], zero) * spectrum[following, f]
                    )
            for this in range(directions):
                for f in range(frequencies):
                    spectrum[this, f] += flux[this - 1, f] - flux[this, f]
