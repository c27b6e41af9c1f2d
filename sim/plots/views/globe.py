"""Swell on the globe: a map of Hs with a ring for the front of each period, beside a site's spectrogram.

A spectral sea also gets arrows of its wind: on the map for a wind file, and otherwise in a close-up of the storm.
"""

from dataclasses import dataclass
from datetime import timedelta
from typing import Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from sim.arrays import FloatArray
from sim.plots.film.stage import COLOUR_BAR_MARGIN, Stage
from sim.plots.fonts import text_width
from sim.plots.history import History
from sim.plots.labels import LABEL_GAP, LINE_HEIGHT, FixedLabel, Label
from sim.plots.maps.cyclone import StormCloseUp
from sim.plots.maps.globe import WorldMap
from sim.plots.maps.winds import WindArrows
from sim.plots.patch import max_time_step
from sim.plots.style import SMALL_FONT
from sim.plots.subject import swell_of
from sim.plots.views.records import add_spectrogram, date_margin
from sim.results.result import Result

MAX_IMAGE_POINTS = 400  # along each side; about the map's height in pixels
DEPARTURE_LABEL_DISTANCE = 0.3  # of the map's size, from the point that the label names
DEPARTURE_LABEL_HALF_SIZE = np.array([0.17, 0.07])  # of the map's width and height


@dataclass(frozen=True)
class _Departures:
    """Where and when the front of each period left each storm, shaped (storm, period)."""

    time: FloatArray
    """In seconds. It is NaN for a front that does not move during the run."""
    latitude: FloatArray
    longitude: FloatArray

    @classmethod
    def of(cls, result: Result) -> Self:
        radii = result["front/predicted"]
        time = result.time
        first_row = np.minimum(np.argmax(np.isfinite(radii), axis=0), time.size - 2)
        first, second = np.take_along_axis(radii, np.array([first_row, first_row + 1]), axis=0)
        # The radius of a front is extrapolated linearly back to zero.
        departure = np.round(time[first_row] - first * (time[1] - time[0]) / (second - first))
        latitude = np.take_along_axis(result["storms/latitude"].T, first_row, axis=1)
        longitude = np.take_along_axis(result["storms/longitude"].T, first_row, axis=1)
        if "tracks" in result:
            # A front may have left before the first stored time, when its storm was elsewhere on the track.
            assert result.epoch
            for storm in np.unique(result["tracks/storm_number"]):
                fixes = result["tracks/storm_number"] == storm
                fix_times = result["tracks/moment"][fixes] - result.epoch.timestamp()
                fix_longitudes = np.unwrap(result["tracks/longitude"][fixes], period=360)
                latitude[storm] = np.interp(departure[storm], fix_times, result["tracks/latitude"][fixes])
                longitude[storm] = np.interp(departure[storm], fix_times, fix_longitudes)
        return cls(departure, latitude, longitude)


def globe_view(stage: Stage) -> None:
    result = stage.result
    layers = stage.layers
    # The narrow middle column leaves space for the colour bar.
    if layers.diagram:
        grid = stage.grid([1], [60, 1, 27], bottom=date_margin(stage))
    else:
        grid = stage.grid([1], right=COLOUR_BAR_MARGIN)
    axes = stage.figure.add_subplot(grid[0])
    strides = [slice(None, None, 1 + points // MAX_IMAGE_POINTS) for points in result.dataset("height").shape[1:]]
    height = _read(stage, "height", *strides)
    world = WorldMap(axes, result, height.values.max(axis=0), stage.colours)
    stage.colour_bar(axes, world.image, f"Hs ({stage.units.z.name})", "max")
    stage.add(world.image, update=lambda time: world.show(height.at(time)))

    departures = _Departures.of(result)
    if result.has.winds:
        winds = WindArrows(axes, result, world, swell_of(result).ocean.land, stage.colours)
        stage.add(winds.arrows, update=winds.show)
        stage.keys |= winds.key
    if np.isfinite(result["storms/radius"]).any():
        _add_storms(stage, world)
    period_indices = _add_fronts(stage, world, height, departures)
    if layers.gauges:
        stage.add(*world.marks, *world.names)
    else:
        for artist in [*world.marks, *world.names]:
            artist.remove()
    _add_departure_labels(stage, world, departures, period_indices)
    if layers.diagram and result.has.cyclones:
        side = grid[2].subgridspec(2, 1, height_ratios=[2.3, 1], hspace=0.62)
        _add_close_up(stage, stage.figure.add_subplot(side[0]), world)
        add_spectrogram(stage, stage.figure.add_subplot(side[1]))
    elif layers.diagram:
        add_spectrogram(stage, stage.figure.add_subplot(grid[2]))


def _read(stage: Stage, path: str, *indices: slice) -> History:
    return History.read(stage.result, path, stage.span, max_time_step(stage.result, stage.span), *indices)


def _circles(world: WorldMap, latitudes: FloatArray, longitudes: FloatArray, radii: FloatArray) -> FloatArray:
    """The x and y of several circles as one line, shaped (2, point), with NaN between the circles."""
    parts = [np.empty((2, 0))]
    for latitude, longitude, radius in zip(latitudes, longitudes, radii, strict=True):
        if radius > 0 and np.isfinite(latitude):
            parts.append(np.array(world.circle(latitude, longitude, radius)))
            parts.append(np.full((2, 1), np.nan))
    return np.hstack(parts)


def _add_storms(stage: Stage, world: WorldMap) -> None:
    latitude = _read(stage, "storms/latitude")
    wrapped = _read(stage, "storms/longitude")
    longitude = History(wrapped.time, np.unwrap(wrapped.values, period=360, axis=0))
    radius = _read(stage, "storms/radius")
    (outlines,) = world.axes.plot([], [], color=stage.colours.energy, linewidth=1.2 if stage.result.has.cyclones else 4)

    def update(time: float) -> None:
        outlines.set_data(*_circles(world, latitude.at(time), longitude.at(time), radius.at(time)))

    stage.add(outlines, label="storm", update=update)


def _add_fronts(stage: Stage, world: WorldMap, height: History, departures: _Departures) -> list[int]:
    """Adds a ring for the front of each period, and returns the indices of the periods that have one."""
    result = stage.result
    periods = result["period"]
    radii = _read(stage, "front/predicted")
    indices = []
    if stage.layers.components:
        indices = [index for index in range(periods.size) if np.isfinite(radii.values[..., index]).any()]
    # The fronts of a track are labelled at their point of departure instead.
    has_labels = not any(storm.track for storm in swell_of(result).storms)
    rings = {}
    labels = {}
    for index, colour in zip(indices, stage.colours.series, strict=False):
        (rings[index],) = world.axes.plot([], [], color=colour, linewidth=2.5)
        if has_labels:
            labels[index] = stage.label(world.axes, f"{periods[index]:.3g} s", colour)

    def update(time: float) -> None:
        occupied = list(world.occupied)
        for index, ring in rings.items():
            # A ring stays centred on its point of departure, although the storm moves on.
            latitude = departures.latitude[:, index]
            longitude = departures.longitude[:, index]
            x, y = _circles(world, latitude, longitude, radii.at(time)[:, index])
            y = np.where(world.has_swell(height.at(time), x, y), y, np.nan)
            ring.set_data(x, y)
            if has_labels:
                _place_ring_label(world, labels[index], np.column_stack([x, y]), occupied)

    for index, ring in rings.items():
        stage.add(ring, label=_legend_text(periods[index], len(rings), result.has.cyclones))
    stage.add(update=update)
    return list(rings)


def _legend_text(period: float, ring_count: int, has_cyclones: bool) -> str:
    """The longest wording that lets the legend fit on one line. A cyclone adds entries of its own."""
    if ring_count >= 4:
        return f"{period:g} s"
    if ring_count == 3 and has_cyclones:
        return f"{period:g} s front"
    return f"front of the {period:g} s swell"


def _place_ring_label(world: WorldMap, label: Label, ring: FloatArray, occupied: list[Bbox]) -> None:
    """Puts a label on the free, visible point of a ring nearest to the map's centre, and adds it to ``occupied``."""
    panel = world.axes.bbox
    pixels = world.axes.transData.transform(ring)
    label_size = np.array([text_width(label.get_text(), SMALL_FONT) + LABEL_GAP, LINE_HEIGHT])
    half_size = world.axes.figure.dpi * label_size / 2
    free = np.all((pixels > panel.min + half_size + 2) & (pixels < panel.max - half_size - 2), axis=1)
    for box in occupied:
        free &= ~np.all((pixels > box.min - half_size) & (pixels < box.max + half_size), axis=1)
    # A label would hide a ring that is smaller than the label.
    if not free.any() or np.ptp(pixels[free], axis=0).max() < 2 * half_size[0]:
        label.place(np.nan, np.nan)
        return
    distances = np.linalg.norm(pixels[free] - panel.get_points().mean(axis=0), axis=1)
    label.place(*ring[free][np.argmin(distances)])
    if label.box:
        occupied.append(label.box)


def _add_close_up(stage: Stage, axes: Axes, world: WorldMap) -> None:
    close_up = StormCloseUp(axes, stage.result, stage.colours, world.image.norm, SMALL_FONT)
    axes.tick_params(labelsize=SMALL_FONT)
    for label in (axes.xaxis.label, axes.yaxis.label):
        label.set_fontsize(SMALL_FONT)
    axes.apply_aspect()
    artists = close_up.image, close_up.coast, close_up.wind, close_up.course, close_up.cover, close_up.title
    stage.add(*artists, update=close_up.show)
    stage.keys |= close_up.keys


def _add_departure_labels(stage: Stage, world: WorldMap, departures: _Departures, period_indices: list[int]) -> None:
    """Says where and when each front left a track. Otherwise a slow front that left early would seem the fastest."""
    result = stage.result
    labels = []
    occupied = [np.asarray(mark.get_xydata()) for mark in world.marks]
    for storm_index, storm in enumerate(swell_of(result).storms):
        if not storm.track:
            continue
        assert result.epoch
        times = departures.time[storm_index, period_indices]
        for time in np.unique(times[np.isfinite(times)]).tolist():
            simultaneous = np.array(period_indices)[times == time]
            periods = ", ".join(f"{period:g}" for period in result["period"][simultaneous])
            date = (result.epoch + timedelta(seconds=time)).astimezone(result.settings.zone)
            x = world.wrapped(departures.longitude[storm_index, simultaneous])[0]
            y = departures.latitude[storm_index, simultaneous[0]]
            label = FixedLabel(
                world.axes,
                f"{periods} s left here\n{date:%d %b %H:%M}",
                (x, y),
                xytext=_free_position(world, np.array([x, y]), occupied),
                textcoords="axes fraction",
                fontsize=SMALL_FONT,
                bbox=stage.colours.label_box,
                arrowprops={"arrowstyle": "-", "color": stage.colours.ink},
            )
            labels.append((label, time))

    def update(now: float) -> None:
        for label, time in labels:
            label.set_visible(bool(now >= time))

    stage.add(*(label for label, _ in labels), update=update)


def _free_position(world: WorldMap, point: FloatArray, occupied: list[FloatArray]) -> tuple[float, float]:
    """The position near a point, in fractions of the axes, that is farthest from ``occupied``. It is added to those."""
    corner = world.axes.viewLim.min
    size = world.axes.viewLim.size
    angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    candidates = (point - corner) / size + DEPARTURE_LABEL_DISTANCE * np.column_stack([np.cos(angles), np.sin(angles)])
    candidates = np.clip(candidates, DEPARTURE_LABEL_HALF_SIZE, 1 - DEPARTURE_LABEL_HALF_SIZE)
    obstacles = (np.concatenate(occupied) - corner) / size
    distances = np.linalg.norm((candidates[:, None] - obstacles) / DEPARTURE_LABEL_HALF_SIZE, axis=2)
    best = candidates[np.nanmin(distances, axis=1).argmax()]
    occupied.append(corner + size * best[None])
    return float(best[0]), float(best[1])
