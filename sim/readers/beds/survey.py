"""What a bed's file holds, in its own units and with its own sign, and the settings that complete it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray

Direction = Literal["up", "down"]
Indices = NDArray[np.intp]
KEY = "water.depth"  # the section of a scenario that holds the settings, for remedies


@dataclass(frozen=True)
class BedOptions:
    """The keys of `sim.scenario.bed_file.BedFile`, with lengths in metres."""

    variable: str | None = None
    positive: Direction | None = None
    unit: str | None = None
    xy_unit: str | None = None
    spacing: tuple[float, float] | None = None
    first_row: Literal["south", "north"] | None = None
    origin: tuple[float, float] | None = None
    latitude: float | None = None
    longitude: float | None = None
    max_gap: float | None = None
    hole_depth: float | None = None


@dataclass(frozen=True)
class Raster:
    """Values on a rectangular grid. The axes may be in any order."""

    x: FloatArray
    y: FloatArray
    load: Callable[[slice, slice], FloatArray]
    """The values in these rows and columns, with NaN where there is none. A large file is read only there."""
    line: Callable[[int, int], int | None] = lambda row, column: None
    """The line of the file that holds a value."""
    has_cells: bool = False
    """Whether each value stands for a cell, so that the bed reaches half a step beyond the axes."""


@dataclass(frozen=True)
class Soundings:
    """Values at points in any order."""

    x: FloatArray
    y: FloatArray
    values: FloatArray
    lines: NDArray[np.int64] | None = None


@dataclass(frozen=True)
class Survey:
    path: Path
    data: Raster | Soundings
    name: str = ""
    """The heading or the variable of the values."""
    positive: Direction | None = None
    unit: str | None = None
    """The unit of the values as the file states it, which may not be a known unit."""
    xy_units: tuple[str | None, str | None] = (None, None)
    titles: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


BedReader = Callable[[Path, BedOptions], Survey]
