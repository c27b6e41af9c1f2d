"""Swell on the globe: the height and its shadows, with a ring for each period, beside a site's spectrogram.

A cyclone's wind and sea have a close-up above that.
"""

from datetime import timedelta

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from sim.arrays import FloatArray
from sim.plots.film.stage import Stage
from sim.plots.fonts import text_width
from sim.plots.history import History
from sim.plots.labels import GAP, LINE, Label
from sim.plots.maps.cyclone import CloseUp
from sim.plots.maps.departures import Departures
from sim.plots.maps.globe import WorldMap
from sim.plots.patch import longest_step
from sim.plots.style import ENERGY, INK, LABEL_BOX, SERIES, SMALL
from sim.plots.subject import swell_of
from sim.plots.views.records import add_spectrogram

MAX_SIDE = 400
# As shares of the map: how far a label stands from its place, and half its width and height.
LABEL_REACH = 0.3
LABEL_MARGIN = np.array([0.17, 0.07])


def globe_view(stage: Stage) -> None:
    result = stage.result
    layers = stage.layers
    step = longest_step(stage.result, stage.span)
    grid = stage.grid([1], [60, 1, 27] if layers.diagram else [1], right=0.35 if layers.diagram else 1.5)
    axes = stage.figure.add_subplot(grid[0])
    thin = (slice(None, None, 1 + points // MAX_SIDE) for points in result.dataset("height").shape[1:])
    height = History.read(result, "height", stage.span, step, *thin)
    world = WorldMap(axes, result, height.values.max(axis=0))
    stage.colour_bar(axes, world.image, f"Hs ({stage.units.z.name})", "max")
    stage.add(world.image, update=lambda time: world.show(height.at(time)))

    latitude, longitude, radius = (
        History.read(result, f"storms/{name}", stage.span, step) for name in ("latitude", "longitude", "radius")
    )
    longitude = History(longitude.time, np.unwrap(longitude.values, period=360, axis=0))
    fronts = History.read(result, "front/predicted", stage.span, step)
    drawn = [
        row for row in range(result["period"].size * layers.components) if np.isfinite(fronts.values[..., row]).any()
    ]
    rings = {row: axes.plot([], [], color=colour, linewidth=2.5)[0] for row, colour in zip(drawn, SERIES, strict=False)}
    (storms,) = axes.plot([], [], color=ENERGY, linewidth=1.2 if result.has.cyclones else 4)

    # A ring stays centred on the place that it left, though its storm moves on.
    left = Departures.of(result)

    # A track's rings are named where they left.
    names = {
        row: stage.label(axes, f"{result['period'][row]:.3g} s", str(line.get_color()))
        for row, line in rings.items()
        if not any(storm.track for storm in swell_of(result).storms)
    }

    def circles(*discs: FloatArray) -> FloatArray:
        drawn = (world.circle(*disc) for disc in zip(*discs, strict=True) if disc[2] > 0 and np.isfinite(disc[0]))
        return np.hstack(
            [np.empty((2, 0)), *(np.pad(each, ((0, 0), (0, 1)), constant_values=np.nan) for each in drawn)]
        )

    def update(time: float) -> None:
        storms.set_data(*circles(latitude.at(time), longitude.at(time), radius.at(time)))
        taken = list(world.taken)
        for row, line in rings.items():
            x, y = circles(left.latitude[:, row], left.longitude[:, row], fronts.at(time)[:, row])
            y = np.where(world.has_swell(height.at(time), x, y), y, np.nan)
            line.set_data(x, y)
            if row in names:
                _name_ring(world, names[row], np.column_stack([x, y]), taken)

    stage.add(storms, label="storm", update=update)
    for row, line in rings.items():
        stage.add(
            line,
            label=f"front of the {result['period'][row]:g} s swell"
            if len(rings) < 4 - result.has.cyclones
            else f"{result['period'][row]:g} s{' front' * (len(rings) < 4)}",
        )
    if layers.gauges:
        stage.add(*world.marks, *world.names)
    else:
        for artist in [*world.marks, *world.names]:
            artist.remove()
    _add_departures(stage, world, left, list(rings))
    if layers.diagram and result.has.cyclones:
        side = grid[2].subgridspec(2, 1, height_ratios=[2.3, 1], hspace=0.62)
        _add_close_up(stage, stage.figure.add_subplot(side[0]), world)
        add_spectrogram(stage, stage.figure.add_subplot(side[1]))
    elif layers.diagram:
        add_spectrogram(stage, stage.figure.add_subplot(grid[2]))


def _name_ring(world: WorldMap, label: Label, ring: FloatArray, taken: list[Bbox]) -> None:
    """Nearest to the map's middle, on a part that shows and is clear of the ``taken`` boxes, to which it is added."""
    panel = world.axes.bbox
    dpi = world.axes.figure.dpi
    pixels = world.axes.transData.transform(ring)
    half = dpi * np.array([text_width(label.get_text(), SMALL) + GAP, LINE]) / 2
    clear = np.all((pixels > panel.min + half + 2) & (pixels < panel.max - half - 2), axis=1)
    for box in taken:
        clear &= ~np.all((pixels > box.min - half) & (pixels < box.max + half), axis=1)
    # A name would hide a ring that is no larger.
    if not clear.any() or np.ptp(pixels[clear], axis=0).max() < 2 * half[0]:
        label.place(np.nan, np.nan)
        return
    label.place(*ring[clear][np.argmin(np.linalg.norm(pixels[clear] - panel.get_points().mean(axis=0), axis=1))])
    taken += [label.box] if label.box else []


def _add_close_up(stage: Stage, axes: Axes, world: WorldMap) -> None:
    close_up = CloseUp(axes, stage.result, world.image.norm, SMALL)
    axes.tick_params(labelsize=SMALL)
    for label in (axes.xaxis.label, axes.yaxis.label):
        label.set_fontsize(SMALL)
    axes.apply_aspect()
    parts = close_up.image, close_up.coast, close_up.wind, close_up.course, close_up.cover, close_up.title
    stage.add(*parts, update=close_up.show)
    stage.keys |= close_up.keys


def _add_departures(stage: Stage, world: WorldMap, left: Departures, rows: list[int]) -> None:
    """Of a track's fronts. Without that, a slow one that left earlier would seem to be the fastest."""
    result = stage.result
    labels = []
    taken = [np.asarray(mark.get_xydata()) for mark in world.marks]
    for index in (index for index, storm in enumerate(swell_of(result).storms) if storm.track):
        assert result.epoch
        times = left.time[index, rows]
        for time in np.unique(times[np.isfinite(times)]).tolist():
            together = np.array(rows)[times == time]
            periods = ", ".join(f"{period:g}" for period in result["period"][together])
            date = (result.epoch + timedelta(seconds=time)).astimezone(result.settings.zone)
            place = np.array([world.wrapped(left.longitude[index, together])[0], left.latitude[index, together[0]]])
            label = world.axes.annotate(
                f"{periods} s left here\n{date:%d %b %H:%M}",
                (place[0], place[1]),
                _clear_spot(world, place, taken),
                textcoords="axes fraction",
                ha="center",
                va="center",
                fontsize=SMALL,
                bbox=LABEL_BOX,
                arrowprops={"arrowstyle": "-", "color": INK},
            )
            labels.append((label, time))

    def update(now: float) -> None:
        for label, time in labels:
            label.set_visible(bool(now >= time))

    stage.add(*(label for label, _ in labels), update=update)


def _clear_spot(world: WorldMap, place: FloatArray, taken: list[FloatArray]) -> tuple[float, float]:
    """For a label near a place, as shares of the axes: away from the points that are taken, to which it is added."""
    corner = world.axes.viewLim.min
    size = world.axes.viewLim.size
    turns = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    spots = (place - corner) / size + LABEL_REACH * np.column_stack([np.cos(turns), np.sin(turns)])
    spots = np.clip(spots, LABEL_MARGIN, 1 - LABEL_MARGIN)
    apart = np.linalg.norm((spots[:, None] - (np.concatenate(taken) - corner) / size) / LABEL_MARGIN, axis=2)
    best = spots[np.nanmin(apart, axis=1).argmax()]
    taken.append(corner + size * best[None])
    return float(best[0]), float(best[1])
