"""The bed that a scenario's file holds, and the copy of it that a result stores."""

import numpy as np

from sim.arrays import FloatArray
from sim.readers.beds.grid import BedGrid
from sim.scenario.basin import BasinScenario


def bed_grid(scenario: BasinScenario) -> BedGrid:
    stored = scenario.source.stored_inputs
    if "bed_file/depth" in stored:
        return BedGrid(stored["bed_file/east"], stored["bed_file/north"], stored["bed_file/depth"])
    assert scenario.water.file
    table = np.loadtxt(scenario.source.folder / scenario.water.file.file, delimiter=",", skiprows=1)
    x, y = np.unique(table[:, 0]), np.unique(table[:, 1])
    return BedGrid(x, y, table[np.lexsort((table[:, 0], table[:, 1])), 2].reshape(y.size, x.size))


def stored_variables(grid: BedGrid) -> dict[str, FloatArray]:
    """By their paths in the result, so that it can be evaluated and repeated without the file."""
    return {"bed_file/east": grid.x, "bed_file/north": grid.y, "bed_file/depth": grid.depth}
