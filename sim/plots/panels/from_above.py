"""The surface of a run with a y grid, as an image."""

from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from sim.arrays import FloatArray
from sim.plots.field_image import FieldImage, outer_edges
from sim.plots.style import SURFACE_COLOURS, Units
from sim.plots.subject import round_off
from sim.results.result import Result


def draw_from_above(axes: Axes, result: Result, eta: FloatArray, highest: float) -> FieldImage:
    """Draws η(x, y) with colours from −``highest`` to ``highest``. Both are in metres."""
    units = Units.of(result)
    unit = units.x
    west, east = outer_edges(result["x"]) / unit.size
    south, north = outer_edges(result["y"]) / unit.size
    if not highest > round_off(result):
        highest = result.facts["height"] / 2
    top = highest / units.z.size
    axes.set(xlabel=f"x, to the east ({unit.name})", ylabel=f"y, to the north ({unit.name})")
    axes.set_aspect("equal")
    return FieldImage(axes, eta / units.z.size, (west, east, south, north), SURFACE_COLOURS, Normalize(-top, top))
