"""The panels of the summary, each on its own axes."""

import inspect
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.image import AxesImage

from sim.display import length_unit
from sim.errors import InputError
from sim.models.quantities import SEA_STATE
from sim.parsing.units import TIME
from sim.plots.fonts import lend_fonts
from sim.plots.panels.along_x import growth_panel, nodes_panel, shortening_panel
from sim.plots.panels.bed import draw_bed, mark_breaking
from sim.plots.panels.diagram import draw_diagram
from sim.plots.panels.from_above import draw_from_above
from sim.plots.panels.harmonics import harmonics_panel
from sim.plots.panels.sea import has_sea, heights_panel, spectrum_panel
from sim.plots.panels.site_close_up import close_up_panel, telling_times
from sim.plots.panels.traces import draw_trace, traces_of
from sim.plots.panels.under_water import orbits_panel, pressure_panel, sunken_gauges
from sim.plots.patch import read_patch, shortest_wave
from sim.plots.style import WATER, Units, plain_text
from sim.plots.subject import is_standing, waves_of
from sim.results.contents import Contents
from sim.results.result import Result

if TYPE_CHECKING:
    from sim.models.tank.model import TankModel

# The diagram of a longer run shows only its opening.
MAX_PERIODS = 400

Coloured = tuple[AxesImage, str]
"""An image, and the label of its colour bar."""


def diagram_panel(axes: Axes, result: Result, pixels: tuple[float, float]) -> Coloured:
    units = Units.of(result)
    span = float(result.time[0]), float(min(result.time[-1], result.time[0] + MAX_PERIODS * shortest_wave(result)[0]))
    image, name = draw_diagram(axes, result, read_patch(result, span), span, pixels)
    axes.set_xlabel(f"x ({units.x.name})")
    mark_breaking(axes, result)
    handles, labels = axes.get_legend_handles_labels()
    if named := dict(zip(labels, handles, strict=True)):
        axes.legend(
            named.values(),
            named,
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=4,
            fontsize=13,
            borderaxespad=0.1,
            columnspacing=1,
            handlelength=1.3,
            handletextpad=0.4,
        )
    return image, f"{name} ({units.z.name})"


def _within_run(result: Result, time: float | str) -> float:
    seconds = TIME.option("time", time)
    (first, last) = result.time[[0, -1]]
    if not first <= seconds <= last:
        raise InputError(f"time is {seconds:g} s. Give a time within the run, from {first:g} s to {last:g} s.")
    return seconds


def surface_panel(axes: Axes, result: Result, time: float | str | None = None) -> Coloured:
    """At the stored time that is nearest; by default two thirds of the way through."""
    row = 2 * result.time.size // 3
    if time is not None:
        row = int(np.argmin(np.abs(result.time - _within_run(result, time))))
    eta = result.dataset("eta")[row]
    image = draw_from_above(axes, result, eta, float(np.abs(eta).max()))
    axes.set_title(f"t = {Units.of(result).time.text(result.time[row])}")
    return image, f"η ({Units.of(result).z.name})"


def bed_panel(axes: Axes, result: Result) -> None:
    deepest = float(result["bed/depth"].max())
    # An ocean's depth in metres would have long ticks.
    unit = length_unit(deepest * (10 if deepest >= 1000 else 1), result.units)
    draw_bed(axes, result, floor := -1.1 * deepest / unit.size, unit)
    axes.set(ylim=(floor, 0), xlabel=f"x ({Units.of(result).x.name})", ylabel=f"z ({unit.name})", facecolor=WATER)
    axes.margins(x=0)


def _diagram(axes: Axes, result: Result) -> Coloured:
    return diagram_panel(axes, result, (axes.bbox.width, axes.bbox.height))


def _record(axes: Axes, result: Result, gauge: str | None = None, site: str | None = None) -> None:
    traces = traces_of(result)
    draw_trace(axes, result, *traces[_chosen([result[f"{group}/name"][n] for group, n in traces], gauge or site)])
    axes.set_xlabel(f"time ({Units.of(result).time.name})")


def _pressure(axes: Axes, result: Result, gauge: str | None = None) -> None:
    columns = sunken_gauges(result)
    pressure_panel(axes, result, columns[_chosen(list(result["gauges/name"][columns]), gauge)])


def _close_up(axes: Axes, result: Result, site: str | None = None, time: float | str | None = None) -> None:
    index = _chosen(list(result["sites/name"]), site)
    close_up_panel(
        axes, result, index, telling_times(result, index, 1)[0] if time is None else _within_run(result, time)
    )


def _envelope(axes: Axes, result: Result) -> None:
    from sim.diagnostics.tank.envelope import envelope_of
    from sim.plots.workflows.envelope import draw_envelope

    tank = cast("TankModel", result.model)
    draw_envelope(axes, tank, envelope_of(tank))


def _map(axes: Axes, result: Result) -> Coloured:
    from sim.plots.maps import forecast

    return forecast.draw_greatest_height(axes, result), forecast.height_label(result)


def _storm(axes: Axes, result: Result, time: float | str | None = None) -> Coloured:
    from sim.plots.maps import forecast

    moment = None if time is None else _within_run(result, time)
    return forecast.draw_storm(axes, result, moment), f"Hs ({Units.of(result).z.name})"


def _spectrogram(axes: Axes, result: Result, site: str | None = None) -> tuple[ScalarMappable, str]:
    from sim.plots.maps import forecast

    return forecast.draw_site_spectrogram(
        axes, result, _chosen(list(result["sites/name"]), site)
    ), forecast.DENSITY_LABEL


def _history(name: str, axes: Axes, result: Result, site: str | None = None) -> None:
    from sim.plots.maps import forecast, globe

    names = list(result["sites/name"])
    forecast.draw_histories(axes, result, name, range(len(names)) if site is None else [_chosen(names, site)])
    globe.Calendar(result).label(axes)
    axes.legend()


def _chosen(names: list[str], name: str | None) -> int:
    if name is not None and name not in names:
        raise InputError(f"There is no gauge or site named {name!r} in this panel. Choose from {', '.join(names)}.")
    return 0 if name is None else names.index(name)


class Panel(NamedTuple):
    draw: Callable[..., tuple[ScalarMappable, str] | None]
    suits: Callable[[Contents], bool]
    has_subject: Callable[[Result], object] = lambda _: True


def _is_about_orbits(result: Result) -> bool:
    settings = result.settings
    return (
        settings.animation.view == "under"
        or settings.particles.method == "advected"
        or (result.kind == "group" and waves_of(result).type == "regular")
    )


def _along_x(has: Contents) -> bool:
    return has.eta and not has.y_grid


PANELS = {
    "diagram": Panel(_diagram, lambda has: has.grid and not has.y_grid),
    "surface": Panel(surface_panel, lambda has: has.y_grid),
    "map": Panel(_map, lambda has: has.map),
    "storm": Panel(_storm, lambda has: has.cyclones),
    "spectrogram": Panel(_spectrogram, lambda has: has.sea_states),
    **{name: Panel(partial(_history, name), lambda has: has.sea_states) for name in (*SEA_STATE, "power")},
    "record": Panel(_record, lambda has: has.gauges or has.site_records),
    "harmonics": Panel(harmonics_panel, lambda has: has.steep and has.eta and has.components),
    "bed": Panel(bed_panel, lambda has: has.bed),
    "envelope": Panel(_envelope, lambda has: has.paddle_limits),
    "spectrum": Panel(spectrum_panel, lambda has: has.gauges, has_sea),
    "heights": Panel(heights_panel, lambda has: has.gauges, has_sea),
    "nodes": Panel(nodes_panel, _along_x, is_standing),
    "growth": Panel(growth_panel, lambda has: has.eta and has.shaped_bed),
    "shortening": Panel(shortening_panel, lambda has: has.eta and has.shaped_bed),
    "orbits": Panel(orbits_panel, lambda has: has.particles and not has.sites, _is_about_orbits),
    "pressure": Panel(_pressure, lambda has: not has.sites, sunken_gauges),
    "close-up": Panel(_close_up, lambda has: has.site_records and not has.sea_states),
}


def panels_of(result: Result) -> tuple[str, ...]:
    return tuple(name for name, panel in PANELS.items() if panel.suits(result.has) and panel.has_subject(result))


def draw_panel(result: Result, name: str | None, axes: Axes | None, options: Mapping[str, Any]) -> Axes:
    """In the user's own style, but for the colours."""
    suitable = panels_of(result)
    name = name or next(iter(suitable), "")
    if name not in suitable:
        remedy = f"Choose from {', '.join(suitable)}." if suitable else "Add a grid or a gauge, and run it again."
        raise InputError(f"{result.label} has no panel {name!r}. {remedy}")
    draw = PANELS[name].draw
    known = [*list(inspect.signature(draw).parameters)[2:], "colorbar"]
    for option in options.keys() - set(known):
        raise InputError(f"The panel {name} has no option {option}. It has {', '.join(known)}.")
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.figure(layout="constrained").add_subplot()
    if not isinstance(axes, Axes):
        raise InputError(f"ax is a {type(axes).__name__}. Give one Matplotlib axes, such as axes[0].")
    with plain_text():
        coloured = draw(axes, result, **{key: value for key, value in options.items() if key != "colorbar"})
        if coloured and options.get("colorbar", True):
            axes.figure.colorbar(coloured[0], ax=axes, label=coloured[1])
        lend_fonts(axes)
    return axes
