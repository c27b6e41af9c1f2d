"""How the waves change along x: the nodes of a standing wave, and shoaling over a bed."""

import numpy as np
from matplotlib.axes import Axes

from sim.arrays import BoolArray, FloatArray
from sim.display import length_unit
from sim.plots.style import ENERGY, ENVELOPE, PANEL_TITLE_FONT, SURFACE, Units
from sim.plots.subject import is_hump, is_random_sea, last_periods
from sim.results.result import Result

NODE_PANEL_WAVELENGTHS = 3
PROFILES_PER_PERIOD = 8
NODE_THRESHOLD = 0.9  # of the envelope's maximum; a shallower minimum is not a node
STEADY_PERIODS = 3  # at the end of the run, over which a regular wave is measured
MAX_TIME_SAMPLES = 2000  # bounds the memory for a long run
STEP_SLOPE = 1.0  # a steeper bed counts as a step
EVANESCENT_DEPTHS = 2.0  # within this many depths, the slowest evanescent mode decays below exp(−π)
MIN_RELATIVE_VARIANCE = 1e-3  # of the largest variance; below this, the waves have not arrived


def nodes_panel(axes: Axes, result: Result) -> None:
    """Draws surface profiles through the last period, over the last few wavelengths of the grid."""
    units = Units.of(result)
    first = int(np.searchsorted(result.x, result.x[-1] - NODE_PANEL_WAVELENGTHS * result.facts["wavelength"]))
    columns = slice(min(first, result.x.size - 3), None)
    x = result.x[columns] / units.x.size
    eta = result.dataset("eta")[last_periods(result, 1), columns] / units.z.size
    envelope = np.abs(eta).max(axis=0)
    axes.plot(x, eta[:: max(1, len(eta) // PROFILES_PER_PERIOD)].T, color=SURFACE, linewidth=0.9)
    axes.plot(x, envelope, x, -envelope, color=ENVELOPE, linewidth=2)
    inner = envelope[1:-1]
    is_minimum = (inner < envelope[:-2]) & (inner <= envelope[2:])
    nodes = x[1:-1][is_minimum & (inner < NODE_THRESHOLD * envelope.max())]
    axes.plot(nodes, np.zeros_like(nodes), "o", color=ENERGY, markersize=9, label="nodes")
    axes.set(xlim=x[[0, -1]], xlabel=f"x ({units.x.name})", ylabel=f"η ({units.z.name})")
    title = "The surface through one period"
    if nodes.size:
        title += "; red: nodes"
    axes.set_title(title, loc="left", fontsize=PANEL_TITLE_FONT)


def _is_regular_wave(result: Result) -> bool:
    return result.has.components and result["components/period"].size == 1


def _developed_surface(result: Result) -> FloatArray:
    """η, shaped (time, x): the last periods of a regular wave, the second half of a random sea, or the whole run."""
    count = result.time.size
    if _is_regular_wave(result):
        rows = last_periods(result, STEADY_PERIODS)
    else:
        first = count // 2 if is_random_sea(result) else 0
        rows = slice(first, None, 1 + count // MAX_TIME_SAMPLES)
    return np.asarray(result.dataset("eta")[rows], dtype=float)


def growth_panel(axes: Axes, result: Result) -> None:
    """Draws the wave height against x."""
    eta = _developed_surface(result)
    unit = Units.of(result).z
    if is_random_sea(result):
        name = "Hm0"
        height = 4 * eta.std(axis=0)
    elif is_hump(result):
        name = "crest"
        height = eta.max(axis=0)
    elif _is_regular_wave(result):
        # H = √8 σ. The samples may miss the crests, but they give the right variance.
        name = "height"
        height = np.sqrt(8) * eta.std(axis=0)
    else:
        name = "height"
        height = np.ptp(eta, axis=0)
    _draw_along(axes, result, result.x, height / unit.size, f"{name} ({unit.name})", "Wave height over the bed")


def shortening_panel(axes: Axes, result: Result) -> None:
    """Draws the local wavelength, or the width of a hump's crest, against x."""
    unit = length_unit(result.facts["wavelength"], result.units)
    eta = _developed_surface(result)
    if is_hump(result):
        x, width = _crest_widths(result.x, eta)
        _draw_along(axes, result, x, width / unit.size, f"width ({unit.name})", "Crest width at half height")
    else:
        x, wavelength = _wavelengths(result, eta)
        _draw_along(axes, result, x, wavelength / unit.size, f"wavelength ({unit.name})", "Wavelength over the bed")


def _wavelengths(result: Result, eta: FloatArray) -> tuple[FloatArray, FloatArray]:
    """x and the local wavelength 2π/k, from a least-squares fit of η(x − Δx) + η(x + Δx) = 2 cos(k Δx) η(x).

    The identity holds for progressive and standing waves alike.
    """
    sum_of_squares = np.sum(eta[:, 1:-1] ** 2, axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        cosine = np.sum(eta[:, 1:-1] * (eta[:, 2:] + eta[:, :-2]), axis=0) / (2 * sum_of_squares)
        wavelength = 2 * np.pi * (result.x[1] - result.x[0]) / np.arccos(cosine)
    has_waves = sum_of_squares > MIN_RELATIVE_VARIANCE * sum_of_squares.max()
    # A far longer apparent wavelength comes from the paddle's near field.
    is_plausible = wavelength < 3 * result.facts["wavelength"]
    is_valid = has_waves & is_plausible & ~_is_in_near_field(result)[1:-1]
    return result.x[1:-1], np.where(is_valid, wavelength, np.nan)


def _is_in_near_field(result: Result) -> BoolArray:
    """Whether each x is near the paddle or a step, where evanescent modes would be read as a change of wavelength."""
    x = result.x
    dx = x[1] - x[0]
    depth = np.interp(x, result["bed/x"], result["bed/depth"])
    steps = np.flatnonzero(np.abs(np.diff(depth)) > STEP_SLOPE * dx)
    extent = np.maximum(np.minimum(EVANESCENT_DEPTHS * depth, result.facts["wavelength"]), 2 * dx)
    walls = np.r_[0.0, x[steps]]
    next_wall = np.searchsorted(walls, x, "right")
    distance_behind = x - walls[next_wall - 1]
    distance_ahead = np.r_[walls, np.inf][next_wall] - x
    return np.asarray(np.minimum(distance_behind, distance_ahead) < extent)


def _crest_widths(x: FloatArray, eta: FloatArray) -> tuple[FloatArray, FloatArray]:
    """x and the crest's width at half height when the surface is highest there. It is NaN if the grid cuts it off."""
    columns = np.arange(0, x.size, 1 + x.size // 200)
    widths = np.full(columns.size, np.nan)
    for index, column in enumerate(columns):
        above_half = eta[np.argmax(eta[:, column])] - eta[:, column].max() / 2
        before = np.flatnonzero(np.diff(above_half > 0))
        crossings = x[before] + (x[1] - x[0]) * above_half[before] / (above_half[before] - above_half[before + 1])
        following = np.searchsorted(crossings, x[column])
        if above_half[column] > 0 and 0 < following < crossings.size:
            widths[index] = crossings[following] - crossings[following - 1]
    return x[columns], widths


def _draw_along(axes: Axes, result: Result, x: FloatArray, values: FloatArray, label: str, title: str) -> None:
    unit = Units.of(result).x
    axes.plot(x / unit.size, values, color=SURFACE, linewidth=2)
    axes.set(xlim=result.x[[0, -1]] / unit.size, xlabel=f"x ({unit.name})", ylabel=label)
    axes.set_ylim(0, 1.15 * (float(np.nanmax(values, initial=0)) or 1.0))
    axes.set_title(title, loc="left", fontsize=PANEL_TITLE_FONT)
    axes.grid(alpha=0.3)
