"""How the waves change along x: the nodes of a standing wave, and shoaling over a bed."""

import numpy as np
from matplotlib.axes import Axes

from sim.arrays import BoolArray, FloatArray
from sim.display import length_unit
from sim.plots.panels.traces import TITLE_SIZE
from sim.plots.style import ENERGY, ENVELOPE, SURFACE, Units
from sim.plots.subject import is_hump, is_sea, last_periods
from sim.results.result import Result

NODE_WAVES = 3
MOMENTS = 8
STEADY_PERIODS = 3
MAX_ROWS = 2000
# A dip in the envelope is a node if it is below this share of the highest.
NODE = 0.9
# A bed that is steeper than this is a step. The slowest evanescent mode falls below exp(−π) within so many depths.
STEP_SLOPE = 1.0
NEAR_DEPTHS = 2.0


def nodes_panel(axes: Axes, result: Result) -> None:
    """The surface at moments through the last period, over the last few wavelengths of the grid."""
    units = Units.of(result)
    columns = slice(
        min(int(np.searchsorted(result.x, result.x[-1] - NODE_WAVES * result.facts["wavelength"])), result.x.size - 3),
        None,
    )
    x = result.x[columns] / units.x.size
    eta = result.dataset("eta")[last_periods(result, 1), columns] / units.z.size
    reach = np.abs(eta).max(axis=0)
    axes.plot(x, eta[:: max(1, len(eta) // MOMENTS)].T, color=SURFACE, linewidth=0.9)
    axes.plot(x, reach, x, -reach, color=ENVELOPE, linewidth=2)
    middle = reach[1:-1]
    nodes = x[1:-1][(middle < reach[:-2]) & (middle <= reach[2:]) & (middle < NODE * reach.max())]
    axes.plot(nodes, 0 * nodes, "o", color=ENERGY, markersize=9, label="nodes")
    axes.set(xlim=x[[0, -1]], xlabel=f"x ({units.x.name})", ylabel=f"η ({units.z.name})")
    axes.set_title(
        "The surface through one period" + "; red: nodes" * bool(nodes.size), loc="left", fontsize=TITLE_SIZE
    )


def _is_one_component(result: Result) -> bool:
    return result.has.components and result["components/period"].size == 1


def _waves(result: Result) -> FloatArray:
    """η once trains are steady, in the later half of a sea, or else throughout."""
    count = result.time.size
    if _is_one_component(result):
        rows = last_periods(result, STEADY_PERIODS)
    else:
        rows = slice(count // 2 * is_sea(result), None, 1 + count // MAX_ROWS)
    return np.asarray(result.dataset("eta")[rows], dtype=float)


def growth_panel(axes: Axes, result: Result) -> None:
    eta = _waves(result)
    unit = Units.of(result).z
    if is_sea(result):
        name = "Hm0"
        height = 4 * eta.std(axis=0)
    elif is_hump(result):
        name = "crest"
        height = eta.max(axis=0)
    else:
        # The samples of a train miss its crests, but not its variance.
        name = "height"
        height = np.sqrt(8) * eta.std(axis=0) if _is_one_component(result) else np.ptp(eta, axis=0)
    _draw_along(axes, result, result.x, height / unit.size, f"{name} ({unit.name})", "The height over the bed")


def shortening_panel(axes: Axes, result: Result) -> None:
    unit = length_unit(result.facts["wavelength"], result.units)
    name, measure = ("width", _crest_widths) if is_hump(result) else ("wavelength", _wavelengths)
    x, length = measure(result, _waves(result))
    title = "The crest's width at half height" if is_hump(result) else "The length over the bed"
    _draw_along(axes, result, x, length / unit.size, f"{name} ({unit.name})", title)


def _wavelengths(result: Result, eta: FloatArray) -> tuple[FloatArray, FloatArray]:
    """In any wave of one length, standing or not, each point is the mean of its neighbours over cos(k dx)."""
    power = np.sum(eta[:, 1:-1] ** 2, axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        cosine = np.sum(eta[:, 1:-1] * (eta[:, 2:] + eta[:, :-2]), axis=0) / (2 * power)
        length = 2 * np.pi * (result.x[1] - result.x[0]) / np.arccos(cosine)
    # Where the waves have not come, or the paddle's own shape outweighs them, there is no length.
    length[~((power > 1e-3 * power.max()) & (length < 3 * result.facts["wavelength"]))] = np.nan
    length[_is_near_a_wall(result)[1:-1]] = np.nan
    return result.x[1:-1], length


def _is_near_a_wall(result: Result) -> BoolArray:
    """By the paddle or a step, evanescent modes bend the surface, and would be read as a change of length."""
    x = result.x
    depth = np.interp(result.x, result["bed/x"], result["bed/depth"])
    steps = np.flatnonzero(np.abs(np.diff(depth)) > STEP_SLOPE * (x[1] - x[0]))
    reach = np.maximum(np.minimum(NEAR_DEPTHS * depth, result.facts["wavelength"]), 2 * (x[1] - x[0]))
    walls = np.r_[0.0, x[steps]]
    after = np.searchsorted(walls, x, "right")
    return np.asarray(np.minimum(x - walls[after - 1], np.r_[walls, np.inf][after] - x) < reach)


def _crest_widths(result: Result, eta: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Of the crest over each x, at the moment when the surface is highest there; NaN while it is cut off."""
    x = result.x
    columns = np.arange(0, result.x.size, 1 + result.x.size // 200)
    widths = np.full(columns.size, np.nan)
    for index, column in enumerate(columns):
        above = eta[np.argmax(eta[:, column])] - eta[:, column].max() / 2
        rows = np.flatnonzero(np.diff(above > 0))
        edges = x[rows] + (x[1] - x[0]) * above[rows] / (above[rows] - above[rows + 1])
        if above[column] > 0 and 0 < (after := np.searchsorted(edges, x[column])) < edges.size:
            widths[index] = edges[after] - edges[after - 1]
    return x[columns], widths


def _draw_along(axes: Axes, result: Result, x: FloatArray, values: FloatArray, label: str, title: str) -> None:
    unit = Units.of(result).x
    axes.plot(x / unit.size, values, color=SURFACE, linewidth=2)
    axes.set(xlim=result.x[[0, -1]] / unit.size, xlabel=f"x ({unit.name})", ylabel=label)
    axes.set_ylim(0, 1.15 * (float(np.nanmax(values, initial=0)) or 1.0))
    axes.set_title(title, loc="left", fontsize=TITLE_SIZE)
    axes.grid(alpha=0.3)
