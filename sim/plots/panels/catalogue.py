"""The table of the panels that `Result.plot` and the summary can draw."""

import inspect
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.image import AxesImage

from sim.display import length_unit
from sim.errors import InputError
from sim.models.quantities import SEA_STATE
from sim.parsing.units import TIME
from sim.plots.fonts import add_lasting_fallback_fonts
from sim.plots.panels.along_x import growth_panel, nodes_panel, shortening_panel
from sim.plots.panels.bed import draw_bed, mark_breaking
from sim.plots.panels.diagram import draw_diagram
from sim.plots.panels.from_above import draw_from_above
from sim.plots.panels.harmonics import harmonics_panel
from sim.plots.panels.sea import has_sea_records, heights_panel, spectrum_panel
from sim.plots.panels.site_close_up import close_up_panel, close_up_times
from sim.plots.panels.traces import draw_trace, traces_of
from sim.plots.panels.under_water import orbits_panel, pressure_panel, submerged_gauges
from sim.plots.panels.valid_range import mark_limit
from sim.plots.patch import read_patch, shortest_wave
from sim.plots.style import LIGHT, WATER, Units, plain_text
from sim.plots.subject import is_standing, waves_of
from sim.results.contents import Contents
from sim.results.result import Result

# The diagram of a longer run shows only its start.
MAX_DIAGRAM_PERIODS = 400
MAX_LEGEND_LINE = 56  # characters; a longer legend would reach the records beside the diagram

ImageWithLabel = tuple[AxesImage, str]
"""An image, and the label of its colour bar."""


def diagram_panel(axes: Axes, result: Result, pixels: tuple[float, float]) -> ImageWithLabel:
    units = Units.of(result)
    start = float(result.time[0])
    end = float(min(result.time[-1], start + MAX_DIAGRAM_PERIODS * shortest_wave(result)[0]))
    span = (start, end)
    image, name = draw_diagram(axes, result, read_patch(result, span), span, pixels, LIGHT)
    axes.set_xlabel(f"x ({units.x.name})")
    mark_breaking(axes, result, LIGHT)
    mark_limit(axes, result)
    handles, labels = axes.get_legend_handles_labels()
    # Several fronts share a label, which the legend shows once.
    keys = dict(zip(labels, handles, strict=True))
    if keys:
        axes.legend(
            keys.values(),
            keys,
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=4 if sum(map(len, keys)) <= MAX_LEGEND_LINE else 2,
            fontsize=13,
            borderaxespad=0.1,
            columnspacing=1,
            handlelength=1.3,
            handletextpad=0.4,
        )
    return image, f"{name} ({units.z.name})"


def _within_run(result: Result, time: float | str) -> float:
    seconds = TIME.option("time", time)
    first, last = result.time[[0, -1]]
    if not first <= seconds <= last:
        raise InputError(f"time is {seconds:g} s. Give a time within the run, from {first:g} s to {last:g} s.")
    return seconds


def surface_panel(axes: Axes, result: Result, time: float | str | None = None) -> ImageWithLabel:
    """Draws the surface from above at the nearest stored time. In open water the default is two thirds of the run."""
    row = 2 * result.time.size // 3
    if time is not None:
        row = int(np.argmin(np.abs(result.time - _within_run(result, time))))
    if result.has.basin:
        from sim.plots.basin import panels

        return panels.surface_panel(axes, result, panels.surface_row(result) if time is None else row)
    eta = result.dataset("eta")[row]
    image = draw_from_above(axes, result, eta, float(np.abs(eta).max()))
    axes.set_title(f"t = {Units.of(result).time.text(result.time[row])}")
    return image, f"η ({Units.of(result).z.name})"


def bed_panel(axes: Axes, result: Result) -> None:
    deepest = float(result["bed/depth"].max())
    # A depth of 1 km or more takes the next larger unit, which keeps the tick labels short.
    unit = length_unit(deepest * (10 if deepest >= 1000 else 1), result.units)
    bottom = -1.1 * deepest / unit.size
    draw_bed(axes, result, bottom, unit, LIGHT)
    axes.set(ylim=(bottom, 0), xlabel=f"x ({Units.of(result).x.name})", ylabel=f"z ({unit.name})", facecolor=WATER)
    axes.margins(x=0)


def _diagram(axes: Axes, result: Result) -> ImageWithLabel:
    return diagram_panel(axes, result, (axes.bbox.width, axes.bbox.height))


def _record(axes: Axes, result: Result, gauge: str | None = None, site: str | None = None) -> None:
    traces = traces_of(result)
    names = [result[f"{group}/name"][column] for group, column in traces]
    trace = traces[_index_of(names, gauge or site)]
    draw_trace(axes, result, trace.group, trace.column)
    axes.set_xlabel(f"time ({Units.of(result).time.name})")


def _pressure(axes: Axes, result: Result, gauge: str | None = None) -> None:
    columns = submerged_gauges(result)
    pressure_panel(axes, result, columns[_index_of(list(result["gauges/name"][columns]), gauge)])


def _close_up(axes: Axes, result: Result, site: str | None = None, time: float | str | None = None) -> None:
    index = _index_of(list(result["sites/name"]), site)
    seconds = close_up_times(result, index, 1)[0] if time is None else _within_run(result, time)
    close_up_panel(axes, result, index, seconds)


def _envelope(axes: Axes, result: Result) -> None:
    from sim.plots.workflows.envelope import draw_envelope, tank_and_envelope

    tank, envelope = tank_and_envelope(result)
    draw_envelope(axes, tank, envelope)


def _height_map(axes: Axes, result: Result) -> ImageWithLabel:
    from sim.plots.basin.panels import height_panel

    return height_panel(axes, result)


def _layout(axes: Axes, result: Result) -> ImageWithLabel | None:
    from sim.plots.basin.panels import layout_panel

    return layout_panel(axes, result)


def _map(axes: Axes, result: Result) -> ImageWithLabel:
    from sim.plots.maps import forecast

    return forecast.draw_max_height(axes, result), forecast.height_label(result)


def _storm(axes: Axes, result: Result, time: float | str | None = None) -> ImageWithLabel:
    from sim.plots.maps import forecast

    moment = None if time is None else _within_run(result, time)
    return forecast.draw_storm(axes, result, moment), f"Hs ({Units.of(result).z.name})"


def _spectrogram(axes: Axes, result: Result, site: str | None = None) -> tuple[ScalarMappable, str]:
    from sim.plots.maps import forecast

    index = _index_of(list(result["sites/name"]), site)
    return forecast.draw_site_spectrogram(axes, result, index), forecast.DENSITY_LABEL


def _history(name: str, axes: Axes, result: Result, site: str | None = None) -> None:
    from sim.plots.maps import forecast, globe

    names = list(result["sites/name"])
    sites = range(len(names)) if site is None else [_index_of(names, site)]
    forecast.draw_histories(axes, result, name, sites)
    globe.Calendar(result).label(axes)
    axes.legend()


def _index_of(names: list[str], name: str | None) -> int:
    if name is not None and name not in names:
        raise InputError(f"There is no gauge or site named {name!r} in this panel. Choose from {', '.join(names)}.")
    return 0 if name is None else names.index(name)


class Panel(NamedTuple):
    draw: Callable[..., tuple[ScalarMappable, str] | None]
    """Takes axes, a result and the panel's options. If it draws an image, it returns that and a colour bar's label."""
    suits: Callable[[Contents], bool]
    """Whether a result stores what the panel needs."""
    is_relevant: Callable[[Result], object] = lambda _: True
    """Whether a suitable result has anything for the panel to show."""


def _is_about_orbits(result: Result) -> bool:
    settings = result.settings
    return (
        settings.animation.view == "under"
        or settings.particles.method == "advected"
        or (result.has.open_water and waves_of(result).type == "regular")
    )


def _along_x(has: Contents) -> bool:
    return has.eta and not has.y_grid


PANELS = {
    "diagram": Panel(_diagram, lambda has: has.grid and not has.y_grid),
    "surface": Panel(surface_panel, lambda has: has.y_grid),
    "height-map": Panel(_height_map, lambda has: has.height_map),
    "map": Panel(_map, lambda has: has.map),
    "storm": Panel(_storm, lambda has: has.cyclones),
    "spectrogram": Panel(_spectrogram, lambda has: has.sea_states),
    **{name: Panel(partial(_history, name), lambda has: has.sea_states) for name in (*SEA_STATE, "power")},
    "record": Panel(_record, lambda has: has.gauges or has.site_records),
    "layout": Panel(_layout, lambda has: has.basin),
    "harmonics": Panel(harmonics_panel, lambda has: _along_x(has) and has.steep and has.components),
    "bed": Panel(bed_panel, lambda has: has.bed and not has.y_grid),
    "envelope": Panel(_envelope, lambda has: has.tank and has.paddle_limits),
    "spectrum": Panel(spectrum_panel, lambda has: has.gauges, has_sea_records),
    "heights": Panel(heights_panel, lambda has: has.gauges, has_sea_records),
    "nodes": Panel(nodes_panel, _along_x, is_standing),
    "growth": Panel(growth_panel, lambda has: _along_x(has) and has.shaped_bed),
    "shortening": Panel(shortening_panel, lambda has: _along_x(has) and has.shaped_bed),
    "orbits": Panel(orbits_panel, lambda has: has.particles and not has.sites, _is_about_orbits),
    "pressure": Panel(_pressure, lambda has: not has.sites, submerged_gauges),
    "close-up": Panel(_close_up, lambda has: has.site_records and not has.sea_states),
}


def panels_of(result: Result) -> tuple[str, ...]:
    return tuple(name for name, panel in PANELS.items() if panel.suits(result.has) and panel.is_relevant(result))


def draw_panel(result: Result, name: str | None, axes: Axes | None, options: Mapping[str, Any]) -> Axes:
    """Draws one panel with the user's own Matplotlib settings and the light palette."""
    suitable = panels_of(result)
    name = name or next(iter(suitable), "")
    if name not in suitable:
        remedy = f"Choose from {', '.join(suitable)}." if suitable else "Add a grid or a gauge, and run it again."
        raise InputError(f"{result.label} has no panel {name!r}. {remedy}")
    draw = PANELS[name].draw
    known = [*list(inspect.signature(draw).parameters)[2:], "colorbar"]
    for option in options:
        if option not in known:
            raise InputError(f"The panel {name} has no option {option}. It has {', '.join(known)}.")
    if axes is not None and not isinstance(axes, Axes):
        raise InputError(f"ax is a {type(axes).__name__}. Give one Matplotlib axes, such as axes[0].")
    panel_options = {key: value for key, value in options.items() if key != "colorbar"}
    with plain_text():
        # A new figure is made under the lock, so that it does not take the theme of a film in another thread.
        if axes is None:
            from matplotlib import pyplot

            axes = pyplot.figure(layout="constrained").add_subplot()
        image_with_label = draw(axes, result, **panel_options)
        if image_with_label and options.get("colorbar", True):
            image, label = image_with_label
            axes.figure.colorbar(image, ax=axes, label=label)
    # A second block starts from the restored font list, which is the one that the axes will be drawn with.
    with plain_text():
        add_lasting_fallback_fonts(axes)
    return axes
