"""The summary of swell on the globe, and the comparison of a forecast with a buoy's record."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import SubFigure
from matplotlib.image import AxesImage

from sim.arrays import FloatArray
from sim.plots.maps.cyclone import StormCloseUp
from sim.plots.maps.globe import Calendar, WorldMap, draw_spectrogram, say_no_swell
from sim.plots.style import ENERGY, INK, LIGHT, SERIES, SURFACE, Units, drawing, save, short_name
from sim.plots.subject import swell_of
from sim.readers.sea_states.states import SeaStates
from sim.results.result import Result

TIMES_PER_BLOCK = 64  # maps that are read at once; bounds the memory
MIN_RELATIVE_HEIGHT = 0.03  # of the peak Hs; the period and the direction of lower swell mean little, and are not drawn
MIN_DIRECTION_MARGIN = 5.0  # degrees on each side of the middle direction
HISTORIES = ("height", "period", "direction", "power")
DENSITY_LABEL = "density (m²/Hz)"


def draw_forecast(figure: SubFigure, result: Result) -> None:
    """Draws the map of maximum Hs and the first site's spectrogram, beside the time series at the sites."""
    left, right = np.ravel(np.array(figure.subfigures(1, 2)))
    if result.has.cyclones:
        heights = [1.5, 1.0]
    elif result.has.map:
        heights = [2.0, 1.0]
    else:
        heights = [1.0]
    rows = left.add_gridspec(len(heights), height_ratios=heights)
    if result.has.map:
        axes = left.add_subplot(rows[0])
        image = draw_max_height(axes, result)
        # The layout leaves too little space for the latitude labels, unless the map is at the left of its cell.
        # Without a close-up, the spectrogram's margin gives them that space.
        anchor = (0.0 if result.has.cyclones else 1.0, 0.5)
        left.colorbar(image, ax=axes, shrink=0.8, extend="max", label=height_label(result), panchor=anchor)
    if result.has.map and result.has.cyclones:
        # The close-up shares the map's colour bar.
        lowest = rows[-1].subgridspec(1, 2)
        draw_storm(left.add_subplot(lowest[0]), result, None, image.norm)
        below = left.add_subplot(lowest[1])
    else:
        below = left.add_subplot(rows[-1])
    if result.has.cyclones and not result.has.map:
        axes = left.add_subplot(rows[0])
        left.colorbar(draw_storm(axes, result, None), ax=axes, label=f"Hs ({Units.of(result).z.name})")
    mesh = draw_site_spectrogram(below, result, 0)
    if result.dataset("sites/spectrum")[:, 0].any():
        left.colorbar(mesh, ax=below, label=DENSITY_LABEL, format="{x:g}")
    panels = right.subplots(len(HISTORIES), sharex=True)
    for axes, name in zip(panels, HISTORIES, strict=True):
        draw_histories(axes, result, name, range(result["sites/name"].size))
    Calendar(result).label(panels[-1])
    panels[0].legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3)


def height_label(result: Result) -> str:
    return f"maximum Hs ({Units.of(result).z.name})"


def draw_max_height(axes: Axes, result: Result) -> AxesImage:
    """Draws the maximum Hs over the run at each point, with the storms' outlines at about 20 times."""
    stored = result.dataset("height")
    blocks = (stored[row : row + TIMES_PER_BLOCK].max(axis=0) for row in range(0, len(stored), TIMES_PER_BLOCK))
    world = WorldMap(axes, result, np.max(list(blocks), axis=0), LIGHT)
    rows = slice(None, None, 1 + result.time.size // 20)
    # A spectral sea shows its own shape, which the outlines would hide.
    has_discs = [storm.sea != "spectral" for storm in swell_of(result).storms]
    latitudes = result["storms/latitude"][rows, has_discs].ravel()
    longitudes = result["storms/longitude"][rows, has_discs].ravel()
    radii = result["storms/radius"][rows, has_discs].ravel()
    # A stationary storm is drawn only once.
    for disc in dict.fromkeys(zip(latitudes, longitudes, radii, strict=True)):
        if np.isfinite(disc).all():
            axes.plot(*world.circle(*disc), color=ENERGY, linewidth=1.5)
    return world.image


def draw_storm(axes: Axes, result: Result, time: float | None, norm: Any = None) -> AxesImage:
    """Draws the close-up of a cyclone. The default time is when its sea is highest."""
    close_up = StormCloseUp(axes, result, LIGHT, norm)
    close_up.show(close_up.peak_time if time is None else time)
    axes.set_xlabel(f"{axes.get_xlabel()}\narrows: {'; '.join(close_up.keys)}")
    return close_up.image


def draw_site_spectrogram(axes: Axes, result: Result, site: int) -> QuadMesh:
    mesh = draw_spectrogram(axes, result, site, Calendar(result).at(result.time), LIGHT)
    name = short_name(result["sites/name"][site])
    axes.set_title(f"The spectrum at {name}", loc="left", fontsize=12, parse_math=False)
    Calendar(result).label(axes, ticks=4 if axes.get_position().width < 0.5 else 6)
    return mesh


def draw_histories(axes: Axes, result: Result, name: str, sites: Sequence[int]) -> None:
    """Draws one of `HISTORIES` against time, for as many of these sites as there are colours."""
    for site, colour in zip(sites, SERIES, strict=False):
        _draw_history(axes, result, name, site, colour, short_name(result["sites/name"][site]))
        if name == "height" and swell_of(result).sites[site].facing is not None:
            breakers = result.dataset("sites/breaker_height")[:, site] / Units.of(result).z.size
            label = "" if "breakers" in axes.get_legend_handles_labels()[1] else "breakers"
            axes.plot(Calendar(result).at(result.time), breakers, "--", color=colour, label=label)
    arrives = any(result.dataset("sites/storm_height")[:, site].any() for site in sites)
    if not arrives and not any(np.nan_to_num(line.get_ydata()).any() for line in axes.lines):
        # Matplotlib would invent a scale, with negative periods.
        axes.set_yticks([])
        say_no_swell(axes)
    if name in ("height", "power"):
        axes.set_ylim(0, None)
    if name == "direction":
        _unwrap_directions(axes)


def write_buoy_overlay(
    result: Result, site: int, forecast: FloatArray, buoy: SeaStates, band: tuple[float, float] | None, path: Path
) -> None:
    """Writes a figure of the forecast and the buoy's Hs, Tp and direction.

    The buoy's times are in the result's seconds. Both series of Hs are for the frequency ``band``, in Hz, if given.
    """
    calendar = Calendar(result)
    unit = Units.of(result).z
    band_text = f"{band[0]:.3g}–{band[1]:.3g} Hz" if band else ""
    content = "swell and background" if swell_of(result).sites[site].background else "swell alone"
    with drawing(1300, 800) as figure:
        panels = figure.subplots(3, sharex=True)
        measured = buoy.significant_height / unit.size, buoy.peak_period, buoy.direction
        for axes, name, values in zip(panels, HISTORIES, measured, strict=False):
            label = f"buoy: {band_text or 'swell and local sea'}"
            axes.plot(calendar.at(buoy.time), values, ".", color=INK, markersize=5, label=label)
            _draw_history(axes, result, name, site, SURFACE, f"forecast: {band_text or content}")
        _unwrap_directions(panels[-1])
        panels[0].lines[-1].set_ydata(forecast / unit.size)
        panels[0].set_ylim(0, None)
        calendar.label(panels[-1])
        panels[0].legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2)
        panels[0].set_title(f"{short_name(result.name)}, at {short_name(result['sites/name'][site])}", loc="left")
        save(figure, path)


def _draw_history(axes: Axes, result: Result, name: str, site: int, colour: str, label: str) -> None:
    unit = Units.of(result).z
    height = np.linalg.norm(result.dataset("sites/storm_height")[:, site], axis=1)
    values = result.dataset(f"sites/{name}")[:, site]
    if name == "height":
        values = values / unit.size
    elif name == "power":
        values = values / 1000
    else:
        values = np.where(height > MIN_RELATIVE_HEIGHT * height.max(), values.astype(float), np.nan)
    axes.plot(Calendar(result).at(result.time), values, color=colour, linewidth=2, label=label)
    axis_labels = {"height": f"Hs ({unit.name})", "period": "Tp (s)", "direction": "from (°)", "power": "power (kW/m)"}
    axes.set_ylabel(axis_labels[name])
    axes.grid(alpha=0.3)


def _unwrap_directions(axes: Axes) -> None:
    """Cuts the compass in the widest sector that no line of the panel uses, so that nothing jumps at north."""
    series = [np.asarray(line.get_ydata(), dtype=float) % 360 for line in axes.lines]
    used = np.concatenate(series)
    used = np.unique(used[np.isfinite(used)])
    if not used.size:
        return
    gaps = np.diff(used, prepend=used[-1] - 360)
    lowest = used[np.argmax(gaps)]
    for line, directions in zip(axes.lines, series, strict=True):
        # A sector that includes north starts at a negative angle.
        values = np.where(directions >= lowest, directions - 360, directions) if lowest > used[0] else directions
        if line.get_linestyle() != "None":
            values[1:][np.abs(np.diff(values)) > 180] = np.nan
        line.set_ydata(values)
    axes.relim()
    # Otherwise the round-off in a steady direction would fill the panel.
    middle = axes.dataLim.intervaly.mean()
    axes.update_datalim([(0, middle - MIN_DIRECTION_MARGIN), (0, middle + MIN_DIRECTION_MARGIN)], updatex=False)
    axes.autoscale_view()
    axes.yaxis.set_major_formatter(lambda degrees, _: f"{round(degrees, 6) % 360:g}")
