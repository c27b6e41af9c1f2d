"""The summary of swell on the globe, and a forecast over a buoy's record."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import SubFigure
from matplotlib.image import AxesImage

from sim.arrays import FloatArray
from sim.plots.maps.cyclone import CloseUp
from sim.plots.maps.globe import Calendar, WorldMap, draw_spectrogram, say_no_swell
from sim.plots.style import ENERGY, INK, SERIES, SURFACE, Units, brief, drawing, save
from sim.plots.subject import swell_of
from sim.readers.sea_states.states import SeaStates
from sim.results.result import Result

FRAMES_AT_ONCE = 64
# The period and the direction of swell lower than this share of its peak mean little.
FAINT = 0.03
MIN_TURN = 5.0
HISTORIES = ("height", "period", "direction", "power")
DENSITY_LABEL = "density (m²/Hz)"


def draw_forecast(figure: SubFigure, result: Result) -> None:
    """The greatest height over the map, and the first site's spectrogram, beside the sites' histories."""
    left, right = np.ravel(np.array(figure.subfigures(1, 2)))
    above = result.has.map or result.has.cyclones
    rows = left.add_gridspec(1 + above, height_ratios=[1.5 if result.has.cyclones else 2, 1][-1 - above :])
    if result.has.map:
        axes = left.add_subplot(rows[0])
        image = draw_greatest_height(axes, result)
        # The layout keeps too little room for the latitudes of a map that does not reach the left of its cell.
        # Without a close-up, the spectrogram's margin serves them.
        anchor = (0.0 if result.has.cyclones else 1.0, 0.5)
        left.colorbar(image, ax=axes, shrink=0.8, extend="max", label=height_label(result), panchor=anchor)
    if result.has.map and result.has.cyclones:
        # The map's colour bar serves it too.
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
    return f"greatest Hs ({Units.of(result).z.name})"


def draw_greatest_height(axes: Axes, result: Result) -> AxesImage:
    stored = result.dataset("height")
    blocks = (stored[row : row + FRAMES_AT_ONCE].max(axis=0) for row in range(0, len(stored), FRAMES_AT_ONCE))
    world = WorldMap(axes, result, np.max(list(blocks), axis=0))
    rows = slice(None, None, 1 + result.time.size // 20)
    # A spectral sea shows its own shape, which its rings would hide.
    has_discs = [storm.sea != "spectral" for storm in swell_of(result).storms]
    circles = (result[f"storms/{name}"][rows, has_discs].ravel() for name in ("latitude", "longitude", "radius"))
    for disc in dict.fromkeys(disc for disc in zip(*circles, strict=True) if np.isfinite(disc).all()):
        axes.plot(*world.circle(*disc), color=ENERGY, linewidth=1.5)
    return world.image


def draw_storm(axes: Axes, result: Result, time: float | None, norm: Any = None) -> AxesImage:
    """By default when its sea is highest."""
    close_up = CloseUp(axes, result, norm)
    close_up.show(close_up.strongest if time is None else time)
    axes.set_xlabel(f"{axes.get_xlabel()}\narrows: {'; '.join(close_up.keys)}")
    return close_up.image


def draw_site_spectrogram(axes: Axes, result: Result, site: int) -> QuadMesh:
    mesh = draw_spectrogram(axes, result, site, Calendar(result).at(result.time))
    axes.set_title(f"The spectrum at {brief(result['sites/name'][site])}", loc="left", fontsize=12, parse_math=False)
    Calendar(result).label(axes, ticks=4 if axes.get_position().width < 0.5 else 6)
    return mesh


def draw_histories(axes: Axes, result: Result, name: str, sites: Sequence[int]) -> None:
    """One of `HISTORIES`, at as many of these sites as there are colours."""
    for site, colour in zip(sites, SERIES, strict=False):
        _draw_history(axes, result, name, site, colour, brief(result["sites/name"][site]))
    arrives = any(result.dataset("sites/storm_height")[:, site].any() for site in sites)
    if not arrives and not any(np.nan_to_num(line.get_ydata()).any() for line in axes.lines):
        # Matplotlib would make up a scale, with periods below zero.
        axes.set_yticks([])
        say_no_swell(axes)
    if name in ("height", "power"):
        axes.set_ylim(0, None)


def write_buoy_overlay(
    result: Result, site: int, forecast: FloatArray, buoy: SeaStates, band: tuple[float, float] | None, path: Path
) -> None:
    """The buoy's times are on the result's clock. Its heights and those of the ``forecast`` are in the band, in Hz."""
    calendar = Calendar(result)
    unit = Units.of(result).z
    within = f"{band[0]:.3g}–{band[1]:.3g} Hz" if band else ""
    whole = "swell and background" if swell_of(result).sites[site].background else "swell alone"
    with drawing(1300, 800) as figure:
        panels = figure.subplots(3, sharex=True)
        measured = buoy.significant_height / unit.size, buoy.peak_period, buoy.direction
        for axes, name, values in zip(panels, HISTORIES, measured, strict=False):
            label = f"buoy: {within or 'swell and local sea'}"
            axes.plot(calendar.at(buoy.time), values, ".", color=INK, markersize=5, label=label)
            _draw_history(axes, result, name, site, SURFACE, f"forecast: {within or whole}")
        panels[0].lines[-1].set_ydata(forecast / unit.size)
        panels[0].set_ylim(0, None)
        calendar.label(panels[-1])
        panels[0].legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2)
        panels[0].set_title(f"{brief(result.name)}, at {brief(result['sites/name'][site])}", loc="left")
        save(figure, path)


def _draw_history(axes: Axes, result: Result, name: str, site: int, colour: str, label: str) -> None:
    unit = Units.of(result).z
    height = np.linalg.norm(result.dataset("sites/storm_height")[:, site], axis=1)
    values = result.dataset(f"sites/{name}")[:, site]
    if name == "direction":
        # One that passes north would be drawn right across the panel, and one that stays there would flicker.
        values[values > 358] -= 360
        values[1:][np.abs(np.diff(values)) > 180] = np.nan
    faint = np.where(height > FAINT * height.max(), 1, np.nan)
    heading, size = {
        "height": (f"Hs ({unit.name})", unit.size),
        "period": ("Tp (s)", faint),
        "direction": ("from (°)", faint),
        "power": ("power (kW/m)", 1000),
    }[name]
    axes.plot(Calendar(result).at(result.time), values / size, color=colour, linewidth=2, label=label)
    if name == "direction" and np.isfinite(values / size).any():
        # Or the rounding of a steady direction would fill the panel.
        middle = np.nanmedian(values / size)
        axes.update_datalim([(0, middle - MIN_TURN), (0, middle + MIN_TURN)], updatex=False)
        axes.autoscale_view()
    axes.set_ylabel(heading)
    axes.grid(alpha=0.3)
