"""Land as the backdrop of a map whose axes are longitude and latitude."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.ticker import FuncFormatter

from sim.arrays import signed_degrees
from sim.plots.style import Palette
from sim.readers.land import CELLS_PER_DEGREE, land_mask

MAX_CELLS = 1500  # along each side; more than any map has pixels


def draw_land(axes: Axes, west: float, east: float, south: float, north: float, colours: Palette) -> None:
    """Draws land in the plate carrée projection. Longitudes may exceed ±180°, so a map can span the date line."""
    mask = land_mask()
    south = max(south, -90)
    north = min(north, 90)
    rows = np.arange(math.floor((south + 90) * CELLS_PER_DEGREE), math.ceil((north + 90) * CELLS_PER_DEGREE))
    columns = np.arange(math.floor((west + 180) * CELLS_PER_DEGREE), math.ceil((east + 180) * CELLS_PER_DEGREE))
    left, right = np.array([columns[0], columns[-1] + 1]) / CELLS_PER_DEGREE - 180
    bottom, top = np.array([rows[0], rows[-1] + 1]) / CELLS_PER_DEGREE - 90
    stride = math.ceil(max(rows.size, columns.size) / MAX_CELLS)
    axes.imshow(
        mask[np.ix_(rows[::stride], columns[::stride] % mask.shape[1])],
        origin="lower",
        extent=(left, right, bottom, top),
        cmap=ListedColormap(["none", colours.land]),
        vmin=0,
        vmax=1,
        interpolation="nearest",
    )
    axes.set(xlim=(west, east), ylim=(south, north))


def label_degrees(axes: Axes) -> None:
    axes.set_aspect("equal")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda degrees, _: _label(signed_degrees(degrees), "E", "W")))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda degrees, _: _label(degrees, "N", "S")))


def _label(degrees: float, positive: str, negative: str) -> str:
    if degrees % 180 == 0:
        return f"{abs(degrees):g}°"
    return f"{abs(degrees):g}°{negative if degrees < 0 else positive}"
