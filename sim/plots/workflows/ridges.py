"""The figure of `locate`: the spectrogram with each storm's ridge, and a map of the storms that have a position."""

import math
import textwrap
from pathlib import Path

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import LogNorm
from numpy.typing import ArrayLike

from sim.analysis.ridges.cells import HIGHEST_FREQUENCY
from sim.arrays import FloatArray
from sim.parsing.units import DAY, HOUR
from sim.plots.maps.globe import on_time_axis
from sim.plots.maps.world import draw_land, label_degrees
from sim.plots.style import ENERGY, INK, LIGHT, SURFACE, drawing, save, short_name
from sim.results.events import Event, Located
from sim.theory.sphere import destination

# A longer record is cut into rows, so that a ridge of two days keeps its slope.
DAYS_PER_ROW = 22
MAX_ROWS = 18
SPECTROGRAM_DECADES = 3.5  # the range of the logarithmic colour scale
LABEL_ROWS = 3
LABEL_WIDTH = 0.16  # of the spectrogram's width
RIDGE_EXTENSION = 0.01  # Hz; a fitted ridge is drawn this far beyond its band


def write_ridges(located: Located, path: Path) -> None:
    first, last = located.searched
    rows = int(np.clip(math.ceil((last - first) / (DAYS_PER_ROW * DAY)), 1, MAX_ROWS))
    # Half an hour more at each end gives a single spectrum a visible width.
    limits = np.linspace(first - HOUR / 2, last + HOUR / 2, rows + 1)
    has_map = any(event.latitude is not None for event in located.events)
    with drawing(1900 if has_map else 1400, 330 + 270 * rows) as figure:
        figure.suptitle(textwrap.fill(f"{short_name(located.observation.name)}. {located.statement}", 125))
        widths = [2, 1] if has_map else [2]
        panels = np.ravel(np.array(figure.subfigures(1, len(widths), width_ratios=widths)))
        column = panels[0].subplots(rows, squeeze=False)[:, 0]
        for axes, start, end in zip(column, limits[:-1], limits[1:], strict=True):
            mesh = _draw_spectrogram(axes, located, start, end)
            _draw_ridges(axes, located, start, end)
        column[-1].set_xlabel("time (UTC)" if located.observation.epoch else "time (h)")
        if located.events:
            column[0].set_title("dots: arrival in each bin; line: the fit; shade: its 95% interval", fontsize=11)
        panels[0].colorbar(
            mesh, ax=column, label="spectral density (m²/Hz)", format="{x:g}", aspect=20 + 10 * rows, pad=0.01
        )
        if has_map:
            _draw_map(panels[1].subplots(), located)
        save(figure, path)


def _on_axis(located: Located, seconds: ArrayLike) -> FloatArray:
    return on_time_axis(located.observation.epoch, seconds)


def _draw_spectrogram(axes: Axes, located: Located, start: float, end: float) -> QuadMesh:
    spectrogram = located.observation.spectrogram
    time = spectrogram.time
    shown = spectrogram.frequency <= HIGHEST_FREQUENCY
    frequency = spectrogram.frequency[shown]
    density = spectrogram.density[:, shown]
    if frequency.size < 2:
        frequency = np.array([0.03, HIGHEST_FREQUENCY])
        density = np.full((time.size, 2), np.nan)
    top = float(np.max(density, initial=0.0, where=np.isfinite(density))) or 1.0
    # The spectra are resampled evenly, so that missing hours show as gaps and are not filled by their neighbours.
    even_time = np.linspace(start, end, 1500)
    nearest = np.rint(np.interp(even_time, time, np.arange(time.size))).astype(int)
    step = np.median(np.diff(time)) if time.size > 1 else math.inf
    values = np.where(np.abs(time[nearest] - even_time) <= step, density[nearest].T, np.nan)
    floor = top / 10**SPECTROGRAM_DECADES
    norm = LogNorm(floor, top)
    mesh = axes.pcolormesh(
        _on_axis(located, even_time), frequency, np.maximum(values, floor), norm=norm, cmap=LIGHT.height_colours
    )
    axes.set(xlim=_on_axis(located, [start, end]), ylim=(0.025, HIGHEST_FREQUENCY), ylabel="frequency (Hz)")
    axes.set_facecolor("0.75")
    if located.observation.epoch:
        locator = dates.AutoDateLocator("UTC", maxticks=10, interval_multiples=False)  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_locator(locator)
        style = "%Y-%m-%d" if end - start > 6 * DAY else "%m-%d %H:%M"
        axes.xaxis.set_major_formatter(dates.DateFormatter(style))  # type: ignore[no-untyped-call]
    return mesh


def _draw_ridges(axes: Axes, located: Located, start: float, end: float) -> None:
    last_label_x = np.full(LABEL_ROWS, -LABEL_WIDTH / 2)
    # The labels are placed from left to right, in the order of the ridges' upper ends.
    end_times = [float(event.ridge.time_at(event.band[1] + RIDGE_EXTENSION)) for event in located.events]
    for index in np.argsort(end_times, kind="stable").tolist():
        event = located.events[index]
        ridge = event.ridge
        if ridge.window[1] < start or ridge.window[0] > end:
            continue
        frequency = np.linspace(ridge.band[0] - RIDGE_EXTENSION, ridge.band[1] + RIDGE_EXTENSION, 30)
        time = ridge.time_at(frequency)
        error = ridge.time_error_at(frequency)
        early, middle, late = _on_axis(located, [time - error, time, time + error])
        axes.fill_betweenx(frequency, early, late, color=ENERGY, alpha=0.3, linewidth=0)
        axes.plot(middle, frequency, color=ENERGY)
        axes.plot(_on_axis(located, ridge.arrival), ridge.frequency, "o", color="white", mec=INK, markersize=4)
        origin = f"{event.birth:%m-%d %H}h" if located.observation.epoch else f"at {event.birth_seconds / HOUR:z.1f} h"
        # A label goes in the row with the most space, and to the right of the last one there.
        row = int(np.argmin(last_label_x))
        preferred_x = min((time[-1] - start) / (end - start), 1 - LABEL_WIDTH / 2)
        last_label_x[row] = max(preferred_x, last_label_x[row] + LABEL_WIDTH)
        axes.annotate(
            f"{index + 1}: {event.distance / 1e3:,.0f} ± {event.distance_uncertainty / 1e3:,.0f} km\n"
            f"origin {origin} ± {event.birth_uncertainty / HOUR:.0f} h",
            (float(_on_axis(located, np.clip(time[-1], start, end))), min(frequency[-1], HIGHEST_FREQUENCY)),
            (float(last_label_x[row]), 0.97 - 0.16 * row),
            textcoords="axes fraction",
            ha="center",
            va="top",
            fontsize=10,
            bbox=LIGHT.label_box,
            arrowprops={"arrowstyle": "-", "color": INK, "linewidth": 0.6},
            annotation_clip=False,
        )


def _draw_map(axes: Axes, located: Located) -> None:
    assert located.observation.position
    buoy = located.observation.position
    for number, event in enumerate(located.events, 1):
        if event.bearing is None:
            continue
        latitude, longitude, _ = destination(*buoy, event.bearing, np.linspace(0, event.distance, 100))
        longitude = np.unwrap(longitude, period=360)
        axes.plot(longitude, latitude, color=SURFACE, linewidth=1)
        axes.plot(longitude[-1], latitude[-1], "X" if event.land else "o", color=ENERGY)
        label = f"{number}: {event.land} land" if event.land else str(number)
        axes.annotate(label, (longitude[-1], latitude[-1]), (5, 5), textcoords="offset points")
        region_latitude, region_longitude = _confidence_region(buoy, event)
        region_longitude += 360 * round((longitude[-1] - region_longitude.mean()) / 360)
        axes.fill(region_longitude, region_latitude, color=ENERGY, alpha=0.25, linewidth=0)
    axes.plot(buoy[1], buoy[0], "^", color=INK)
    west, south, east, north = axes.dataLim.extents
    margin = 0.15 * max(east - west, north - south)
    # A path along a meridian or a parallel would otherwise give a thin strip.
    excess_height = (north - south) - (east - west)
    x_margin = max(margin, excess_height / 2)
    y_margin = max(margin, -excess_height / 2)
    draw_land(axes, west - x_margin, east + x_margin, south - y_margin, north + y_margin, LIGHT)
    label_degrees(axes)
    axes.locator_params(nbins=6)
    axes.set_title("▲ the buoy; shade: 95% in distance and in bearing", fontsize=11)


def _confidence_region(buoy: tuple[float, float], event: Event) -> tuple[FloatArray, FloatArray]:
    """The latitudes and longitudes of the outline of the 95% intervals of distance and bearing."""
    assert event.bearing is not None and event.bearing_uncertainty is not None
    side = np.linspace(-1, 1, 30)
    edge = np.ones(30)
    bearing = event.bearing + event.bearing_uncertainty * np.concatenate([side, edge, -side, -edge])
    distance = event.distance + event.distance_uncertainty * np.concatenate([-edge, side, edge, -side])
    latitude, longitude, _ = destination(*buoy, bearing, np.maximum(distance, 0))
    return latitude, np.unwrap(longitude, period=360)
