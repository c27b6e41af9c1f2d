"""How the waves change along x: the nodes of a standing wave, and shoaling over a bed."""

import numpy as np
from matplotlib.axes import Axes
from numpy.lib.stride_tricks import sliding_window_view

from sim.arrays import BoolArray, ComplexArray, FloatArray
from sim.diagnostics.heights import highest_crests, maximum_heights
from sim.display import length_unit
from sim.plots.style import ENERGY, ENVELOPE, PANEL_TITLE_FONT, SURFACE, Units
from sim.plots.subject import (
    NODE_HEIGHT_RATIO,
    STRONG_REFLECTION,
    far_end_reflection,
    is_hump,
    is_random_sea,
    last_periods,
    tank_of,
)
from sim.results.result import Result

NODE_PANEL_WAVELENGTHS = 3
PROFILES_PER_PERIOD = 8
MIN_DIP = 0.005  # of the wave height; a shallower dip in the envelope may be what is left of the start-up
MIN_POINTS_PER_WAVE = 6  # a coarser grid cannot locate the minima, which are half a wavelength apart
MIN_SAMPLES_FOR_TREND = 8  # with this many times, a fitted amplitude may change linearly in time
KINK_RATIO = 3.0  # the bed has a corner where its curvature is this many times the median of its neighbours
KINK_NEIGHBOURS = 3  # grid points on each side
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
    rows = last_periods(result, 1)
    eta = result.dataset("eta")[rows, columns] / units.z.size
    amplitude = _complex_amplitude(result, rows, eta)
    # Steep waves have higher crests than troughs.
    upper, lower = (eta.max(axis=0), eta.min(axis=0)) if result.has.steep else (np.abs(amplitude), -np.abs(amplitude))
    axes.plot(x, eta[:: max(1, len(eta) // PROFILES_PER_PERIOD)].T, color=SURFACE, linewidth=0.9)
    axes.plot(x, upper, x, lower, color=ENVELOPE, linewidth=2)
    minima: FloatArray = np.empty(0)
    if MIN_POINTS_PER_WAVE * (result.x[1] - result.x[0]) <= result.facts["wavelength"]:
        minima = _minima(x, np.abs(amplitude), MIN_DIP * result.facts["height"] / units.z.size)
    are_nodes = np.all(np.abs(np.interp(minima, x, amplitude)) < NODE_HEIGHT_RATIO * np.abs(amplitude).max())
    name = "nodes" if are_nodes else "minima of the envelope"
    axes.plot(minima, np.zeros_like(minima), "o", color=ENERGY, markersize=9, label=name)
    axes.set(xlim=x[[0, -1]], xlabel=f"x ({units.x.name})", ylabel=f"η ({units.z.name})")
    title = "The surface through one period"
    if minima.size:
        title = "One period; red: nodes" if are_nodes else f"Red: {name}"
    axes.set_title(title, loc="left", fontsize=PANEL_TITLE_FONT)


def _complex_amplitude(result: Result, rows: slice, eta: FloatArray) -> ComplexArray:
    """The amplitude at the wave period at each x, by least squares, because the samples may miss the crests."""
    time = result.time[rows]
    phase = 2 * np.pi * (time - time.mean()) / result.facts["period"]
    basis = np.column_stack([np.cos(phase), np.sin(phase)])
    if time.size >= MIN_SAMPLES_FOR_TREND and not result.has.steep:
        basis = np.hstack([basis, phase[:, None] * basis])
    # The cut-off keeps the fit bounded if the time step is near half a period.
    cosine, sine, *_ = np.linalg.lstsq(basis, eta, rcond=0.02)[0]
    return np.asarray(cosine + 1j * sine)


def _minima(x: FloatArray, envelope: FloatArray, min_dip: float) -> FloatArray:
    """The x of each minimum from which the envelope rises by ``min_dip`` on both sides, or up to the panel's edge."""

    def rises(side: FloatArray) -> bool:
        is_lower = side < side[0]
        return not is_lower.any() or bool(side[: np.argmax(is_lower)].max() - side[0] >= min_dip)

    if np.ptp(envelope) < min_dip:
        return np.empty(0)
    inner = envelope[1:-1]
    candidates = 1 + np.flatnonzero((inner < envelope[:-2]) & (inner <= envelope[2:]))
    index = np.array([i for i in candidates if rises(envelope[i:]) and rises(envelope[i::-1])], dtype=int)
    # The square of the envelope is a parabola near a minimum, even at a node.
    before, at, after = (envelope[index + shift] ** 2 for shift in (-1, 0, 1))
    return np.asarray(x[index] + (x[1] - x[0]) * (before - after) / (2 * (before - 2 * at + after)))


def _is_regular_wave(result: Result) -> bool:
    return result.has.components and result["components/period"].size == 1


def _developed_rows(result: Result) -> slice:
    """The last periods of a regular wave, the second half of a random sea, or the whole run."""
    if _is_regular_wave(result):
        return last_periods(result, STEADY_PERIODS)
    count = result.time.size
    return slice(count // 2 if is_random_sea(result) else 0, None, 1 + count // MAX_TIME_SAMPLES)


def _developed_surface(result: Result) -> FloatArray:
    """η at `_developed_rows`, shaped (time, x)."""
    return np.asarray(result.dataset("eta")[_developed_rows(result)], dtype=float)


def growth_panel(axes: Axes, result: Result) -> None:
    """Draws the wave height against x."""
    units = Units.of(result)
    rows = _developed_rows(result)
    start, end = result.time[rows][[0, -1]]
    interval = f"t = {units.time.figure(start)} to {units.time.text(end)}"
    name = "height"
    if is_random_sea(result):
        name = "Hm0"
        title = f"Hm0, {interval}"
        height = 4 * _developed_surface(result).std(axis=0)
    elif is_hump(result):
        name = "crest"
        title = "Highest crest of the run"
        height = highest_crests(result)
    elif _is_regular_wave(result):
        title = f"Height, {interval}"
        height = 2 * np.abs(_complex_amplitude(result, rows, _developed_surface(result)))
    else:
        title = "Highest wave of the run"
        height = maximum_heights(result)
    _draw_along(axes, result, result.x, height / units.z.size, f"{name} ({units.z.name})", title)


def shortening_panel(axes: Axes, result: Result) -> None:
    """Draws the local wavelength, or the width of a hump's crest, against x."""
    unit = length_unit(result.facts["wavelength"], result.units)
    eta = _developed_surface(result)
    if is_hump(result):
        x, width = _crest_widths(result.x, eta)
        _draw_along(axes, result, x, width / unit.size, f"width ({unit.name})", "Crest width at half height")
    else:
        x, wavelength = _wavelengths(result, eta)
        title = "Wavelength over the bed" if _is_regular_wave(result) else "Mean wavelength over the bed"
        _draw_along(axes, result, x, wavelength / unit.size, f"wavelength ({unit.name})", title)


def _wavelengths(result: Result, eta: FloatArray) -> tuple[FloatArray, FloatArray]:
    """x and the local wavelength 2π/k, from a least-squares fit of η(x − Δx) + η(x + Δx) = 2 cos(k Δx) η(x).

    The identity holds for progressive and standing waves alike, but not across a corner of the bed.
    """
    x = result.x[1:-1]
    dx = result.x[1] - result.x[0]
    squares = np.sum(eta[:, 1:-1] ** 2, axis=0)
    products = np.sum(eta[:, 1:-1] * (eta[:, 2:] + eta[:, :-2]), axis=0) / 2
    is_clear = ~_is_in_near_field(result)[1:-1]
    is_kink = _is_at_kink(result)

    def fit(products: FloatArray, squares: FloatArray) -> FloatArray:
        with np.errstate(divide="ignore", invalid="ignore"):
            wavelength = 2 * np.pi * dx / np.arccos(products / squares)
        has_waves = squares > MIN_RELATIVE_VARIANCE * squares.max()
        # A far longer apparent wavelength comes from the paddle's near field.
        is_plausible = wavelength < 3 * result.facts["wavelength"]
        return np.where(has_waves & is_plausible & is_clear, wavelength, np.nan)

    if far_end_reflection(result) < STRONG_REFLECTION:
        wavelength = fit(products, squares)
        if is_kink.any() and not is_kink.all():
            bridged = np.interp(x, x[~is_kink], wavelength[~is_kink])
            wavelength = np.where(is_clear, bridged, np.nan)
        return x, wavelength
    # On a slope the identity fails near a node, with opposite signs on its two sides. Half a wavelength holds both.
    wavelength = np.full(x.size, result.facts["wavelength"])
    for _ in range(2):
        half_width = np.nan_to_num(wavelength, nan=result.facts["wavelength"]) / 4
        wavelength = fit(*(_moving_sum(x, values * is_clear, half_width) for values in (products, squares)))
    return x, wavelength


def _moving_sum(x: FloatArray, values: FloatArray, half_width: FloatArray) -> FloatArray:
    dx = x[1] - x[0] if x.size > 1 else 1.0
    edges = np.r_[x[0] - dx / 2, x + dx / 2]
    total = np.r_[0.0, np.cumsum(values)]
    return np.asarray(np.interp(x + half_width, edges, total) - np.interp(x - half_width, edges, total))


def _is_at_kink(result: Result) -> BoolArray:
    """Whether each inner grid point is at a corner of the bed or at the breaker line, where the envelope has a kink."""
    depth = np.interp(result.x, result["bed/x"], result["bed/depth"])
    curvature = np.abs(np.diff(depth, 2))
    neighbourhoods = sliding_window_view(np.pad(curvature, KINK_NEIGHBOURS), 2 * KINK_NEIGHBOURS + 1)
    is_kink = curvature > KINK_RATIO * np.median(neighbourhoods, axis=1) + 1e-9 * depth.max()
    settings = tank_of(result)
    _, breaker_line = settings.wet_bed(settings.tank.breaker_depth)
    return np.asarray(is_kink | (np.abs(result.x[1:-1] - breaker_line) < 2 * (result.x[1] - result.x[0])))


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
