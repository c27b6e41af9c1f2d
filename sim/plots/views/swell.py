"""Swell on a line: the periods as they disperse, above the sites' records and a close-up of the first record."""

import numpy as np
from matplotlib.axes import Axes

from sim.plots.film.stage import Stage
from sim.plots.fonts import add_fallback_fonts
from sim.plots.history import History
from sim.plots.labels import LINE_HEIGHT, label_positions
from sim.plots.panels.site_close_up import SiteCloseUp
from sim.plots.patch import max_time_step, read_patch, thinned
from sim.plots.style import short_name
from sim.plots.views.records import add_stacked_records
from sim.plots.views.water import empty_polygon, fill_to

# Hours pass in each second of film, so the close-up stands still, and is renewed this many times.
CLOSE_UP_COUNT = 24
MAX_SITES = 8
MAX_LABELLED_STORMS = 3


def swell_view(stage: Stage) -> None:
    result = stage.result
    units = stage.units
    layers = stage.layers
    colours = stage.colours
    grid = stage.grid([10, 7] if layers.traces else [10], [1, 1])
    patch = read_patch(stage.result, stage.span)
    axes = stage.figure.add_subplot(grid[0, :])
    x = patch.x / units.x.size
    total = patch.envelope.scaled(1 / units.z.size)
    top = 1.45 * (float(total.values.max()) or 1.0)
    axes.set(xlim=(x[0], x[-1]), ylim=(0, top), ylabel=f"amplitude ({units.z.name})")
    axes.set_xlabel(f"distance from the storm ({units.x.name})")
    water = empty_polygon(axes, colours.water)
    (outline,) = axes.plot([], [], color=colours.envelope, linewidth=5)

    def update(time: float) -> None:
        fill_to(water, x, total.at(time), 0.0)
        outline.set_data(x, total.at(time))

    stage.add(water, update=update)
    if layers.envelope:
        stage.add(outline, label="all periods")
    for index in range(min(result["period"].size, len(colours.series))):
        _add_period(stage, axes, index)
    if layers.gauges:
        distances = result["sites/distance"][:MAX_SITES] / units.x.size
        stage.add(axes.vlines(distances, 0, top, color=colours.solid, linestyle=":", linewidth=2))
        label_positions(axes, distances, result["sites/name"][:MAX_SITES])
    if layers.traces:
        add_stacked_records(stage, stage.figure.add_subplot(grid[1, 0]))
        _add_close_up(stage, stage.figure.add_subplot(grid[1, 1]))


def _add_period(stage: Stage, axes: Axes, index: int) -> None:
    """Draws the amplitude of one period, summed in energy over the storms, and its front from each storm."""
    result = stage.result
    units = stage.units
    colour = stage.colours.series[index]
    top = axes.get_ylim()[1]
    step = max_time_step(result, stage.span)
    columns = thinned(result.x, np.inf)
    name = f"{result['period'][index]:.3g} s"
    if stage.layers.components:
        by_storm = History.read(result, "period_envelope", stage.span, step, slice(None), index, columns)
        amplitude = History(by_storm.time, np.linalg.norm(by_storm.values, axis=1) / units.z.size)
        x = result.x[columns] / units.x.size
        (line,) = axes.plot([], [], color=colour, linewidth=3)
        stage.add(line, label=f"{name} waves", update=lambda time: line.set_data(x, amplitude.at(time)))
    if stage.layers.front:
        in_metres = History.read(result, "front/position", stage.span, step, slice(None), index)
        positions = in_metres.scaled(1 / units.x.size)
        # The labels of successive periods alternate between two lines.
        label_drop = LINE_HEIGHT * (0.6 + 1.05 * (index % 2))
        # The lines end under both lines of labels.
        line_top = top * max(1 - 2.2 * LINE_HEIGHT * axes.figure.dpi / axes.bbox.height, 0.5)
        (fronts,) = axes.plot([], [], color=colour, linewidth=2, linestyle="--")
        labels = [stage.label(axes, f"{name} front", colour) for _ in positions.values[0, :MAX_LABELLED_STORMS]]
        for label in labels:
            # A site's line passes behind the label.
            label.set_bbox(stage.colours.label_box | {"alpha": 1.0})

        def update(time: float) -> None:
            now = positions.at(time)
            fronts.set_data(np.repeat(now, 3), np.tile([0, line_top, np.nan], now.size))
            for label, position in zip(labels, now, strict=False):
                label.place(position, top, up=-label_drop)

        stage.add(fronts, update=update)


def _add_close_up(stage: Stage, axes: Axes) -> None:
    close_up = SiteCloseUp(axes, stage.result, 0, 2.5, stage.colours)
    label = stage.label(axes, "")
    site = short_name(stage.result["sites/name"][0], 14)
    start, end = stage.span
    last_renewal = np.nan
    interval = (end - start) / CLOSE_UP_COUNT

    def update(time: float) -> None:
        nonlocal last_renewal
        if not 0 <= time - last_renewal < interval:
            last_renewal = time
            description = close_up.show(time)
            label.set_text(f"{site}: {description}")
            label.place(0, axes.get_ylim()[1], side=1)
            add_fallback_fonts(label)

    stage.add(close_up.line, update=update)
