"""What every format of wind file is reduced to: layers, each of one quantity at one time on one grid."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, field
from enum import Enum, IntEnum
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray, SingleArray, signed_degrees
from sim.errors import InputError

WIND_HEIGHT = 10  # m above the sea
ENSEMBLE_MEAN = 10**6  # in place of a member's number; above any real number, so that a member is preferred
REGRID = "Download it on a grid of latitude and longitude, or regrid it with wgrib2 -new_grid_winds earth -new_grid."
_DECIMALS = 4  # of a degree; single precision holds a longitude to 3e-5°
# Largest step over smallest. A Gaussian grid has 1.01, and a grid that lacks a row or a column has 2.
_MAX_STEP_RATIO = 1.5


class Quantity(Enum):
    EAST = "eastward wind"
    NORTH = "northward wind"
    SPEED = "wind speed"
    DIRECTION = "wind direction"
    """Where the wind comes from, in degrees clockwise from north."""
    HEIGHT = "wave height"


class Level(IntEnum):
    """What a file says of the height of a wind, in order of preference."""

    TEN_METRES = 0
    SURFACE = 1
    """A wave model gives this label to the 10 m wind that drove it."""
    UNSTATED = 2


@dataclass(frozen=True)
class Grid:
    """Ascending axes in degrees, whose steps are even or nearly so. Grids with the same corners and shape are equal."""

    latitude: FloatArray = field(compare=False)
    longitude: FloatArray = field(compare=False)
    wraps: bool
    outline: tuple[float, ...] = field(init=False)

    def __post_init__(self) -> None:
        corners = np.round([*self.latitude[[0, -1]], *self.longitude[[0, -1]]], 2)
        object.__setattr__(self, "outline", (*self.shape, *corners))

    @property
    def shape(self) -> tuple[int, int]:
        return self.latitude.size, self.longitude.size

    @property
    def area(self) -> float:
        """In square degrees."""
        return float(np.ptp(self.latitude) * np.ptp(self.longitude))


@dataclass(frozen=True)
class Layer:
    quantity: Quantity
    time: float
    """The POSIX time at which the values are valid."""
    grid: Grid
    load: Callable[[], SingleArray]
    """Reads the values, in the order of the grid, in m/s, m or degrees. Missing values are NaN."""
    level: Level = Level.TEN_METRES
    run: float = 0.0
    """The POSIX time at which the forecast started, if the file gives it."""
    member: int = 0


@dataclass
class Contents:
    """The layers of a file, or of all the files of an archive. A format's reader adds to it."""

    path: Path
    """The file that the user named."""
    open_files: ExitStack
    layers: list[Layer] = field(default_factory=list)
    others: list[str] = field(default_factory=list)
    """The names of the fields that were passed over."""
    notes: list[str] = field(default_factory=list)


WindReader = Callable[[Path, Contents], None]


def ordered_grid(
    path: Path, latitude: FloatArray, longitude: FloatArray
) -> tuple[Grid, NDArray[np.intp], NDArray[np.intp]]:
    """The grid of a file's axes, and the indices of the file's rows and columns in the order of that grid.

    The longitudes may be in any order and convention. A region starts east of the widest gap between them.
    """
    if not (np.abs(latitude) <= 90.001).all() or not (np.abs(longitude) <= 720).all():
        raise InputError(f"{path}: its latitudes and longitudes are missing or are not in degrees. {REGRID}")
    north, rows = np.unique(np.round(latitude, _DECIMALS).clip(-90, 90), return_index=True)
    east, columns = np.unique(np.round(signed_degrees(np.round(longitude, _DECIMALS)), _DECIMALS), return_index=True)
    if min(north.size, east.size) < 2:
        raise InputError(
            f"{path}: its grid has only {north.size} by {east.size} points. Download an area that holds the storm."
        )
    gaps = np.diff(east, prepend=east[-1] - 360)
    wraps = bool(gaps.max() < _MAX_STEP_RATIO * gaps.min())
    if not wraps:
        first = int(np.argmax(gaps))
        east = np.r_[east[first:], east[:first] + 360]
        columns = np.roll(columns, -first)
    for name, steps in (("latitudes", np.diff(north)), ("longitudes", np.diff(east))):
        if steps.max() > _MAX_STEP_RATIO * steps.min():
            raise InputError(
                f"{path}: its {name} are from {steps.min():.3g}° to {steps.max():.3g}° apart. "
                "Download one area with even steps, or regrid the file, as with cdo remapbil."
            )
    return Grid(north, east, wraps), rows, columns
