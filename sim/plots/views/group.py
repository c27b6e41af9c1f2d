"""A group from the side: the sum with its envelope, over the trains that make it."""

import numpy as np
from matplotlib.axes import Axes

from sim.analysis.records.interpolation import interpolated
from sim.errors import InputError
from sim.plots.film.stage import Stage
from sim.plots.film.timeline import group_speed
from sim.plots.labels import LINE
from sim.plots.patch import FieldPatch, moving_patch, read_patch
from sim.plots.style import CREST, ENERGY, ENVELOPE, PAPER, SERIES, SURFACE
from sim.plots.subject import is_hump, waves_of
from sim.plots.views.side import DASHES, FEW_WAVES, SideView
from sim.scenario.waves import Packet

CLOSE_UP_WAVES = 4
POINTS = 1200


def group_view(stage: Stage) -> None:
    result = stage.result
    options = stage.options
    patch = _travelling_with_the_group(stage) if options.follow else read_patch(result, stage.span)
    components = result["components/period"].size if result.has.components and stage.layers.components else 0
    many = patch.eta is not None and float(np.ptp(patch.x)) > FEW_WAVES * result.facts["wavelength"]
    many = many and not is_hump(result)
    close_up = many and not options.loop and stage.layers.crest and stage.layers.traces
    parts = 1 < components <= len(SERIES) and patch.eta is not None
    grid = stage.grid([10, 6][: 1 + (close_up or parts)])
    axes = stage.figure.add_subplot(grid[0])
    water = SideView(stage, axes, patch)
    if options.follow:
        axes.set_xlabel(f"x, travelling with the group ({stage.units.x.name})")
    water.add_gauges()
    if not water.add_front():
        _add_group_marker(stage, axes, water)
    water.add_crest()
    if close_up or parts:
        _add_lower_panel(stage, stage.figure.add_subplot(grid[1]), water, close_up=close_up, parts=parts)


def _travelling_with_the_group(stage: Stage) -> FieldPatch:
    result = stage.result
    waves = waves_of(stage.result)
    if "group_length" not in result.facts:
        raise InputError("There is no group to follow: that takes a packet, or two trains that travel the same way.")
    length = result.facts["group_length"]
    x = (
        waves.x + length * np.linspace(-1.4, 1.4, POINTS)
        if isinstance(waves, Packet)
        else length * np.linspace(-1, 1, POINTS)
    )
    points = int(np.clip(10 * np.ptp(x) / result.facts["wavelength"], POINTS // 2, 2 * POINTS))
    return moving_patch(result, stage.span, np.linspace(x[0], x[-1], points), group_speed(result))


def _add_group_marker(stage: Stage, axes: Axes, water: SideView) -> None:
    """It sets out from the top of a group, and comes round again when it leaves the picture."""
    result = stage.result
    x = water.x
    first = water.outline.at(stage.span[0])
    components = result["components/wavenumber"] if result.has.components else np.ones(1)
    if (
        not stage.layers.front
        or (stage.options.loop and not stage.options.follow)
        or components.min() < 0 < components.max()
    ):
        return
    tops = x[first > 0.995 * first.max()]
    start = tops[np.argmin(np.abs(tops - x.mean()))] if stage.options.follow else tops[0]
    speed = 0.0 if stage.options.follow else group_speed(result) / stage.units.x.size
    (marker,) = axes.plot([], [], "^", color=ENERGY, markersize=17)
    name = "the group, at cg" if "group_length" in result.facts else "the energy, at cg"
    label = stage.label(axes, name, ENERGY)
    level = max((axes.get_ylim()[0] - water.crest_level) / 2, -1.5 * water.crest_level)

    def update(time: float) -> None:
        at = x[0] + (start - x[0] + speed * (time - stage.span[0])) % np.ptp(x)
        marker.set_data([at], [level])
        label.place(at, level, side=1, gap=0.8 * LINE)

    stage.add(marker, label=name, update=update)


def _add_lower_panel(stage: Stage, axes: Axes, water: SideView, *, close_up: bool, parts: bool) -> None:
    """The trains, and in a close-up that travels with the crest their sum too."""
    result = stage.result
    size = stage.units.x.size
    eta = water.eta
    assert eta
    up = stage.units.z.size
    shrink = size / (water.lift * up)
    offsets = CLOSE_UP_WAVES * result.facts["wavelength"] / size * np.linspace(-1, 1, 240) if close_up else water.x
    components = (
        [result[f"components/{name}"] for name in ("period", "wavenumber", "amplitude", "phase")] if parts else []
    )
    top = 1.2 * (water.crest_level * shrink if close_up else components[2].max() / up)
    axes.set(xlim=offsets[[0, -1]], ylim=(-top, top), ylabel=f"η ({stage.units.z.name})")
    axes.set_xlabel(f"{'close-up: distance from the crest' if close_up else 'x'} ({stage.units.x.name})")
    lines = [axes.plot([], [], color=colour, linewidth=2)[0] for colour in SERIES[: components[0].size if parts else 0]]
    for number, line in enumerate(lines, 1):
        stage.add(line, label=f"train {number}")
    (surface,) = axes.plot([], [], color=SURFACE, linewidth=3.5)
    # As above, the linear surface takes the envelope's place at order 2 and 3.
    (outline,) = axes.plot([], [], color=ENVELOPE, linewidth=2.5, linestyle=DASHES if water.linear else "-")
    (crest,) = axes.plot([], [], "o", color=CREST, markeredgecolor=PAPER, markersize=17)
    frame_speed = stage.options.follow * group_speed(result)
    known = np.isfinite(water.crest.values)

    def update(time: float) -> None:
        x = offsets
        if close_up:
            # Between two crests' lives the picture slides over to the next.
            at = water.crest_at(time)
            x = offsets + (
                np.interp(time, water.crest.time[known], water.crest.values[known]) if known.any() else water.x.mean()
            )
            beside = water.linear.wave_at(time) if water.linear else water.outline.at(time)
            both = np.column_stack([eta.wave_at(time), beside]) * shrink
            places = np.interp(x, water.x, np.arange(water.x.size))
            whole, other = np.where((water.x[0] <= x) & (x <= water.x[-1]), interpolated(both, places).T, np.nan)
            surface.set_data(offsets, whole)
            outline.set_data(offsets, other)
            crest.set_data([0], [np.interp(at, x, whole)])
        for line, period, k, amplitude, phase in zip(lines, *components, strict=True):
            turn = k * (x * size + frame_speed * time) - 2 * np.pi * time / period + np.radians(phase)
            line.set_data(offsets, amplitude / up * np.cos(turn))

    orange = [outline] * (stage.layers.linear if water.linear else stage.layers.envelope)
    stage.add(*([*orange, surface, crest] if close_up else []), update=update)
