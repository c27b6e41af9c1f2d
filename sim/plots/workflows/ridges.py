"""The picture of `locate`: the spectrogram with each storm's ridge, and a map of the storms that have a position."""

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
from sim.plots.style import ENERGY, INK, LABEL_BOX, SURFACE, brief, drawing, height_colours, save
from sim.results.events import Event, Located
from sim.theory.sphere import destination

# A longer record is cut into rows, so that a ridge of two days keeps its slope.
DAYS_A_ROW = 22
MAX_ROWS = 18
DECADES = 3.5
LABEL_ROWS = 3
# As a share of a row of the spectrogram.
LABEL_WIDTH = 0.16


def write_ridges(located: Located, path: Path) -> None:
    first, last = located.searched
    rows = int(np.clip(math.ceil((last - first) / (DAYS_A_ROW * DAY)), 1, MAX_ROWS))
    # Half an hour more at each end gives a lone spectrum a width.
    limits = np.linspace(first - 1800, last + 1800, rows + 1)
    mapped = any(event.latitude is not None for event in located.events)
    with drawing(1900 if mapped else 1400, 330 + 270 * rows) as figure:
        figure.suptitle(textwrap.fill(f"{brief(located.observation.name)}. {located.statement}", 125))
        panels = np.ravel(np.array(figure.subfigures(1, 1 + mapped, width_ratios=[2, 1][: 1 + mapped])))
        column = panels[0].subplots(rows, squeeze=False)[:, 0]
        for axes, since, until in zip(column, limits[:-1], limits[1:], strict=True):
            mesh = _draw_spectrogram(axes, located, since, until)
            _draw_ridges(axes, located, since, until)
        column[-1].set_xlabel("time (UTC)" if located.observation.epoch else "time (h)")
        if located.events:
            column[0].set_title("dots: arrival in each bin; line: the fit; shade: its 95% interval", fontsize=11)
        panels[0].colorbar(
            mesh, ax=column, label="spectral density (m²/Hz)", format="{x:g}", aspect=20 + 10 * rows, pad=0.01
        )
        if mapped:
            _draw_map(panels[1].subplots(), located)
        save(figure, path)


def _on_axis(located: Located, seconds: ArrayLike) -> FloatArray:
    return on_time_axis(located.observation.epoch, seconds)


def _draw_spectrogram(axes: Axes, located: Located, since: float, until: float) -> QuadMesh:
    spectrogram = located.observation.spectrogram
    time = spectrogram.time
    shown = spectrogram.frequency <= HIGHEST_FREQUENCY
    frequency = spectrogram.frequency[shown]
    density = spectrogram.density[:, shown]
    if frequency.size < 2:
        frequency = np.array([0.03, HIGHEST_FREQUENCY])
        density = np.full((time.size, 2), np.nan)
    top = float(np.max(density, initial=0.0, where=np.isfinite(density))) or 1.0
    # Resampled evenly, so that missing hours show as gaps and not as their neighbours.
    even = np.linspace(since, until, 1500)
    nearest = np.rint(np.interp(even, time, np.arange(time.size))).astype(int)
    step = np.median(np.diff(time)) if time.size > 1 else math.inf
    values = np.where(np.abs(time[nearest] - even) <= step, density[nearest].T, np.nan)
    norm = LogNorm(top / 10**DECADES, top)
    mesh = axes.pcolormesh(
        _on_axis(located, even), frequency, np.maximum(values, top / 10**DECADES), norm=norm, cmap=height_colours()
    )
    axes.set(xlim=_on_axis(located, [since, until]), ylim=(0.025, HIGHEST_FREQUENCY), ylabel="frequency (Hz)")
    axes.set_facecolor("0.75")
    if located.observation.epoch:
        locator = dates.AutoDateLocator("UTC", maxticks=10, interval_multiples=False)  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_locator(locator)
        style = "%Y-%m-%d" if until - since > 6 * DAY else "%m-%d %H:%M"
        axes.xaxis.set_major_formatter(dates.DateFormatter(style))  # type: ignore[no-untyped-call]
    return mesh


def _draw_ridges(axes: Axes, located: Located, since: float, until: float) -> None:
    taken = np.full(LABEL_ROWS, -LABEL_WIDTH / 2)
    by_top = sorted(enumerate(located.events, 1), key=lambda each: float(each[1].ridge.time_at(each[1].band[1] + 0.01)))
    for number, event in by_top:
        ridge = event.ridge
        if ridge.window[1] < since or ridge.window[0] > until:
            continue
        frequency = np.linspace(ridge.band[0] - 0.01, ridge.band[1] + 0.01, 30)
        time = ridge.time_at(frequency)
        error = ridge.time_error_at(frequency)
        early, middle, late = _on_axis(located, [time - error, time, time + error])
        axes.fill_betweenx(frequency, early, late, color=ENERGY, alpha=0.3, linewidth=0)
        axes.plot(middle, frequency, color=ENERGY)
        axes.plot(_on_axis(located, ridge.arrival), ridge.frequency, "o", color="white", mec=INK, markersize=4)
        born = f"{event.birth:%m-%d %H}h" if located.observation.epoch else f"at {event.birth_seconds / HOUR:z.1f} h"
        # A label goes in the row with the most room, and to the right of the last one there.
        row = int(np.argmin(taken))
        taken[row] = max(min((time[-1] - since) / (until - since), 1 - LABEL_WIDTH / 2), taken[row] + LABEL_WIDTH)
        axes.annotate(
            f"{number}: {event.distance / 1e3:,.0f} ± {event.distance_uncertainty / 1e3:,.0f} km\n"
            f"born {born} ± {event.birth_uncertainty / HOUR:.0f} h",
            (float(_on_axis(located, np.clip(time[-1], since, until))), min(frequency[-1], HIGHEST_FREQUENCY)),
            (float(taken[row]), 0.97 - 0.16 * row),
            textcoords="axes fraction",
            ha="center",
            va="top",
            fontsize=10,
            bbox=LABEL_BOX,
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
        around, across = _region(buoy, event)
        across += 360 * round((longitude[-1] - across.mean()) / 360)
        axes.fill(across, around, color=ENERGY, alpha=0.25, linewidth=0)
    axes.plot(buoy[1], buoy[0], "^", color=INK)
    west, south, east, north = axes.dataLim.extents
    margin = 0.15 * max(east - west, north - south)
    # A path along a meridian or a parallel would otherwise give a mere strip.
    wide, high = (
        max(margin, (other - side) / 2) for side, other in ((east - west, north - south), (north - south, east - west))
    )
    draw_land(axes, west - wide, east + wide, south - high, north + high)
    label_degrees(axes)
    axes.locator_params(nbins=6)
    axes.set_title("▲ the buoy; shade: 95% in distance and in bearing", fontsize=11)


def _region(buoy: tuple[float, float], event: Event) -> tuple[FloatArray, FloatArray]:
    """The latitudes and longitudes of the outline within which both distance and bearing lie."""
    assert event.bearing is not None and event.bearing_uncertainty is not None
    side = np.linspace(-1, 1, 30)
    edge = np.ones(30)
    bearing = event.bearing + event.bearing_uncertainty * np.concatenate([side, edge, -side, -edge])
    distance = event.distance + event.distance_uncertainty * np.concatenate([-edge, side, edge, -side])
    latitude, longitude, _ = destination(*buoy, bearing, np.maximum(distance, 0))
    return latitude, np.unwrap(longitude, period=360)
