"""Swell on a line: the periods drawing apart, over the sites' records and a close-up of the first."""

import numpy as np
from matplotlib.axes import Axes

from sim.plots.film.stage import Stage
from sim.plots.fonts import lend_fonts
from sim.plots.history import History
from sim.plots.labels import LINE, name_places
from sim.plots.panels.site_close_up import SiteCloseUp
from sim.plots.patch import longest_step, read_patch, thinned
from sim.plots.style import ENVELOPE, SERIES, SOLID, WATER, brief
from sim.plots.views.records import add_stacked_records
from sim.plots.views.water import band, fill_to

# Hours pass in each second of film, so the close-up is held, and taken anew this many times.
CLOSE_UPS = 24
MAX_SITES = 8
MAX_NAMED_STORMS = 3


def swell_view(stage: Stage) -> None:
    result = stage.result
    units = stage.units
    layers = stage.layers
    grid = stage.grid([10, 7][: 1 + layers.traces], [1, 1])
    patch = read_patch(stage.result, stage.span)
    axes = stage.figure.add_subplot(grid[0, :])
    x = patch.x / units.x.size
    total = patch.envelope.scaled(1 / units.z.size)
    top = 1.45 * (float(total.values.max()) or 1.0)
    axes.set(xlim=(x[0], x[-1]), ylim=(0, top), ylabel=f"amplitude ({units.z.name})")
    axes.set_xlabel(f"distance from the storm ({units.x.name})")
    water = band(axes, WATER)
    (outline,) = axes.plot([], [], color=ENVELOPE, linewidth=5)

    def update(time: float) -> None:
        fill_to(water, x, total.at(time), 0.0)
        outline.set_data(x, total.at(time))

    stage.add(water, update=update)
    if layers.envelope:
        stage.add(outline, label="all periods")
    for row in range(min(result["period"].size, len(SERIES))):
        _add_period(stage, axes, row)
    if layers.gauges:
        distances = result["sites/distance"][:MAX_SITES] / units.x.size
        stage.add(axes.vlines(distances, 0, top, color=SOLID, linestyle=":", linewidth=2))
        name_places(axes, distances, result["sites/name"][:MAX_SITES])
    if layers.traces:
        add_stacked_records(stage, stage.figure.add_subplot(grid[1, 0]))
        _add_close_up(stage, stage.figure.add_subplot(grid[1, 1]))


def _add_period(stage: Stage, axes: Axes, row: int) -> None:
    """Its amplitude, and its front from each storm."""
    result = stage.result
    units = stage.units
    colour = SERIES[row]
    top = axes.get_ylim()[1]
    step = longest_step(result, stage.span)
    columns = thinned(result.x, np.inf)
    name = f"{result['period'][row]:.3g} s"
    if stage.layers.components:
        by_storm = History.read(result, "period_envelope", stage.span, step, slice(None), row, columns)
        amplitude = History(by_storm.time, np.linalg.norm(by_storm.values, axis=1) / units.z.size)
        x = result.x[columns] / units.x.size
        (line,) = axes.plot([], [], color=colour, linewidth=3)
        stage.add(line, label=f"{name} waves", update=lambda time: line.set_data(x, amplitude.at(time)))
    if stage.layers.front:
        positions = History.read(result, "front/position", stage.span, step, slice(None), row).scaled(1 / units.x.size)
        (fronts,) = axes.plot([], [], color=colour, linewidth=2, linestyle="--")
        labels = [stage.label(axes, f"{name} front", colour) for _ in positions.values[0, :MAX_NAMED_STORMS]]

        def update(time: float) -> None:
            at = positions.at(time)
            fronts.set_data(np.repeat(at, 3), np.tile([0, top, np.nan], at.size))
            for label, place in zip(labels, at, strict=False):
                label.place(place, top, side=1, up=-LINE * (0.6 + 1.05 * (row % 2)))

        stage.add(fronts, update=update)


def _add_close_up(stage: Stage, axes: Axes) -> None:
    close_up = SiteCloseUp(axes, stage.result, 0, 2.5)
    label = stage.label(axes, "")
    site = brief(stage.result["sites/name"][0], 14)
    (start, end) = stage.span
    shown = np.nan
    hold = (end - start) / CLOSE_UPS

    def update(time: float) -> None:
        nonlocal shown
        if not 0 <= time - shown < hold:
            label.set_text(f"{site}: {close_up.show(shown := time)}")
            label.place(0, axes.get_ylim()[1], side=1)
            lend_fonts(label)

    stage.add(close_up.line, update=update)
