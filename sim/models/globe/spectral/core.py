"""A fine grid at the centre of a storm, for a wind field that is too compact for the main grid."""

from typing import TYPE_CHECKING

import numpy as np

from sim.arrays import BoolArray, ComplexArray, FloatArray, SingleArray
from sim.models.globe.spectral.grids import SquareGrid

if TYPE_CHECKING:
    from sim.engine.spectral.window import WaveModel

REFINEMENT = 5  # fine cells along the side of a main cell
COVERED_CELLS = 5  # main cells along the side of the core
STEPS_PER_MAIN_STEP = 3


def core_grid(main: SquareGrid) -> SquareGrid:
    """The fine cells, with a rim of one cell that takes its spectra from the main grid."""
    return SquareGrid(main.cell_size / REFINEMENT, REFINEMENT * COVERED_CELLS + 2)


class Core:
    """A two-way nest: the main grid gives the fine grid its rim, and takes back the means of the fine cells."""

    def __init__(self, main: SquareGrid, model: "WaveModel", main_density: SingleArray) -> None:
        self._main = main
        self.grid = core_grid(main)
        self.model = model
        self._rim = ~self.grid.covers(self.grid.offsets * (1 + 1e-9))
        model.density[...] = main.spectra_at(self.grid.offsets, main_density)

    def advance(self, main_density: SingleArray, displacement: complex, winds: ComplexArray, is_sea: BoolArray) -> None:
        """Advances through one step of the main grid, and then replaces the covered part of ``main_density``.

        ``winds`` has a row for each fine step, with the wind in each cell that is sea.
        """
        rim = self._main.spectra_at(self.grid.offsets[self._rim], main_density)
        for wind in winds:
            self.model.density[self._rim] = rim
            self.model.propagate(displacement / len(winds))
            self.model.apply_sources(wind, is_sea)
        blocks = (COVERED_CELLS, REFINEMENT, COVERED_CELLS, REFINEMENT, -1)
        sums = self.model.density[~self._rim].reshape(blocks).sum(axis=(1, 3))
        sea_cells = is_sea[~self._rim].reshape(blocks).sum(axis=(1, 3))
        first = (self._main.side - COVERED_CELLS) // 2
        covered = slice(first, first + COVERED_CELLS)
        main_density.reshape(self._main.side, self._main.side, -1)[covered, covered] = sums / np.maximum(sea_cells, 1)


def step_midpoints(start: float, end: float) -> FloatArray:
    """The middle of each fine step between two times of the main grid."""
    return np.asarray(start + (end - start) * (np.arange(STEPS_PER_MAIN_STEP) + 0.5) / STEPS_PER_MAIN_STEP)
