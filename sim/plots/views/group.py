"""A wave group seen from the side: the surface and its envelope, above the components that add up to it."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, cast

import numpy as np
from matplotlib.axes import Axes

from sim.analysis.records.interpolation import interpolated
from sim.arrays import FloatArray
from sim.display import shown
from sim.engine.summation.stepper import sample
from sim.errors import InputError
from sim.plots.film.stage import Stage
from sim.plots.film.timeline import group_speed
from sim.plots.history import History, Span
from sim.plots.labels import LINE_HEIGHT
from sim.plots.patch import FieldPatch, fine_clock, free_waves_of, read_patch
from sim.plots.speeds import Beat, beat_name, speed_name
from sim.plots.subject import is_hump, waves_of
from sim.plots.views.side import LINEAR_DASHES, MAX_WAVES_WITH_DETAIL, SideView
from sim.results.result import Result
from sim.scenario.waves import Hump, Packet

if TYPE_CHECKING:
    from sim.models.open_water.model import OpenWaterModel

CLOSE_UP_WAVELENGTHS = 4  # on each side of the followed crest
CLOSE_UP_POINTS = 240
MAX_NAMED_COMPONENTS = 3  # with more, the legend abbreviates them, so that it fits on one line
# The grid of a frame that moves with the group.
POINTS_PER_WAVELENGTH = 10
MIN_POINTS = 600
MAX_POINTS = 2400


def group_view(stage: Stage) -> None:
    result = stage.result
    options = stage.options
    layers = stage.layers
    patch = _following_the_group(stage) if options.follow else read_patch(result, stage.span)
    has_eta = patch.eta is not None
    is_dense = float(np.ptp(patch.x)) > MAX_WAVES_WITH_DETAIL * result.facts["wavelength"] and not is_hump(result)
    has_close_up = has_eta and is_dense and layers.crest and layers.traces and not options.loop
    component_count = result["components/period"].size if result.has.components else 0
    has_components = has_eta and layers.components and 1 < component_count <= len(stage.colours.series)
    has_lower_panel = has_close_up or has_components

    grid = stage.grid([10, 6] if has_lower_panel else [10])
    axes = stage.figure.add_subplot(grid[0])
    # The followed crest keeps so far from the grid's ends that its close-up is whole.
    crest_margin = CLOSE_UP_WAVELENGTHS * result.facts["wavelength"] if has_close_up else 0.0
    side = SideView(stage, axes, patch, crest_margin=crest_margin)
    frame_speed = group_speed(result) if options.follow else 0.0
    if options.follow:
        speed_text = shown(frame_speed, "m/s", result.units, 3)
        axes.set_xlabel(f"x ({stage.units.x.name}), travelling with the group at {speed_text}")
    side.add_gauges()
    if not side.add_front():
        _add_group_marker(stage, axes, side)
    side.add_crest()
    if not (options.follow and options.loop):
        side.add_valid_distance(frame_speed)
    if has_lower_panel:
        lower = stage.figure.add_subplot(grid[1])
        _add_lower_panel(stage, lower, side, has_close_up=has_close_up, has_components=has_components)
    side.keep_essential_keys()


def moving_patch(result: Result, span: Span, x: FloatArray, speed: float) -> FieldPatch:
    """The model's surface in a frame that moves at ``speed`` m/s, and that coincides with the fixed frame at t = 0."""
    clock = fine_clock(result, span)
    times = clock.times()
    eta, envelope = cast("OpenWaterModel", result.model).seen_moving(clock, x, speed)
    linear = None
    if result.has.steep:
        waves = free_waves_of(result)
        doppler_shifted = replace(waves, omega=waves.omega - speed * waves.wavenumber)
        linear = History(times, sample(doppler_shifted, clock, x))
    return FieldPatch(x, History(times, eta), History(times, envelope), linear)


def _following_the_group(stage: Stage) -> FieldPatch:
    result = stage.result
    waves = waves_of(result)
    if "group_length" not in result.facts:
        raise InputError(
            "There is no group to follow. That needs a packet, or two components that travel in the same direction."
        )
    length = result.facts["group_length"]
    if isinstance(waves, Packet):
        left = waves.x - 1.4 * length
        right = waves.x + 1.4 * length
    else:
        left = -length
        right = length
    points = int(np.clip(POINTS_PER_WAVELENGTH * (right - left) / result.facts["wavelength"], MIN_POINTS, MAX_POINTS))
    return moving_patch(result, stage.span, np.linspace(left, right, points), group_speed(result))


def _add_group_marker(stage: Stage, axes: Axes, side: SideView) -> None:
    """Adds a marker that moves with a group, or with the energy of waves that form no groups."""
    result = stage.result
    follow = stage.options.follow
    if not stage.layers.front or (stage.options.loop and not follow):
        return
    if result.has.components and result["components/wavenumber"].min() < 0 < result["components/wavenumber"].max():
        return
    unit = stage.units.x.size
    text, position_at = _marker_path(stage, side.x[0] * unit, side.x[-1] * unit)
    (marker,) = axes.plot([], [], "^", color=stage.colours.energy, markersize=17)
    label = stage.label(axes, text, stage.colours.energy)
    level = max((axes.get_ylim()[0] - side.crest_level) / 2, -1.5 * side.crest_level)

    def update(time: float) -> None:
        position = position_at(time) / unit
        marker.set_data([position], [level])
        label.place(position, level, side=1, gap=0.8 * LINE_HEIGHT)

    stage.add(marker, label=text, update=update)


def _marker_path(stage: Stage, left: float, right: float) -> tuple[str, Callable[[float], float]]:
    """The marker's label, and its position at each time in a view from ``left`` to ``right``. Lengths are in metres."""
    result = stage.result
    waves = waves_of(result)
    start = stage.span[0]
    speed = 0.0 if stage.options.follow else group_speed(result)
    if beat := Beat.of(result):
        if stage.options.follow:
            return beat_name(result), lambda _: beat.maximum_near(0.0, 0.0)
        # At the edge, the marker jumps back by a whole number of groups, so that it lands on another group.
        cycle = beat.length * max(1, (right - left) // beat.length)
        first = beat.maximum_near(left + beat.length / 2, start)
        return beat_name(result), lambda time: left + (first - left + speed * (time - start)) % cycle
    text = f"the {'group' if isinstance(waves, Packet) else 'energy'}, at {speed_name(result, 'cg')}"
    if isinstance(waves, Packet | Hump):
        return text, lambda time: waves.x + speed * time
    return text, lambda time: left + (speed * (time - start)) % (right - left)


def _add_lower_panel(stage: Stage, axes: Axes, side: SideView, *, has_close_up: bool, has_components: bool) -> None:
    """Draws the components, a close-up that travels with the followed crest, or both."""
    result = stage.result
    units = stage.units
    if has_close_up:
        half_width = CLOSE_UP_WAVELENGTHS * result.facts["wavelength"] / units.x.size
        panel_x: FloatArray = half_width * np.linspace(-1, 1, CLOSE_UP_POINTS)
        highest = side.crest_level * _to_elevation(stage, side)
        axes.set_xlabel(f"close-up: distance from the crest ({units.x.name})")
    else:
        panel_x = side.x
        highest = result["components/amplitude"].max() / units.z.size
        axes.set_xlabel(f"x ({units.x.name})")
    axes.set(xlim=panel_x[[0, -1]], ylim=(-1.2 * highest, 1.2 * highest), ylabel=f"η ({units.z.name})")
    has_crest = np.isfinite(side.crest.values)

    def x_at(time: float) -> FloatArray:
        """Where the points of this panel lie in the upper panel."""
        if not has_close_up:
            return panel_x
        if not has_crest.any():
            return np.asarray(panel_x + side.x.mean())
        # After one crest has faded, the close-up slides over to the next.
        return panel_x + float(np.interp(time, side.crest.time[has_crest], side.crest.values[has_crest]))

    if has_components:
        _add_components(stage, axes, panel_x, x_at)
    if has_close_up:
        _add_close_up(stage, axes, side, panel_x, x_at)


def _to_elevation(stage: Stage, side: SideView) -> float:
    """The factor that converts a magnified level in the upper panel to η in its display unit."""
    return stage.units.x.size / (side.magnification * stage.units.z.size)


def _add_components(stage: Stage, axes: Axes, panel_x: FloatArray, x_at: Callable[[float], FloatArray]) -> None:
    """Draws η = a cos(kx − ωt + φ) for each component."""
    result = stage.result
    period = result["components/period"]
    k = result["components/wavenumber"]
    amplitude = result["components/amplitude"] / stage.units.z.size
    initial_phase = np.radians(result["components/phase"])
    frame_speed = group_speed(result) if stage.options.follow else 0.0
    lines = [axes.plot([], [], color=colour, linewidth=2)[0] for colour in stage.colours.series[: period.size]]

    def update(time: float) -> None:
        x = x_at(time) * stage.units.x.size + frame_speed * time
        for n, line in enumerate(lines):
            phase = k[n] * x - 2 * np.pi * time / period[n] + initial_phase[n]
            line.set_data(panel_x, amplitude[n] * np.cos(phase))

    for number, line in enumerate(lines, 1):
        stage.add(line, label=f"component {number}" if len(lines) <= MAX_NAMED_COMPONENTS else f"comp. {number}")
    stage.add(update=update)


def _add_close_up(
    stage: Stage, axes: Axes, side: SideView, panel_x: FloatArray, x_at: Callable[[float], FloatArray]
) -> None:
    """Draws the surface and the crest, with the envelope at order 1 and the linear surface at higher orders."""
    colours = stage.colours
    eta = side.eta
    assert eta
    to_elevation = _to_elevation(stage, side)
    (surface,) = axes.plot([], [], color=colours.surface, linewidth=3.5)
    (guide,) = axes.plot([], [], color=colours.envelope, linewidth=2.5, linestyle=LINEAR_DASHES if side.linear else "-")
    (crest,) = axes.plot([], [], "o", color=colours.crest, markeredgecolor=colours.paper, markersize=17)

    def update(time: float) -> None:
        x = x_at(time)
        guide_values = side.linear.wave_at(time) if side.linear else side.envelope.at(time)
        curves = np.column_stack([eta.wave_at(time), guide_values]) * to_elevation
        indices = np.interp(x, side.x, np.arange(side.x.size))
        is_on_grid = (side.x[0] <= x) & (x <= side.x[-1])
        local_eta, local_guide = np.where(is_on_grid, interpolated(curves, indices).T, np.nan)
        surface.set_data(panel_x, local_eta)
        guide.set_data(panel_x, local_guide)
        crest.set_data([0], [np.interp(side.crest_at(time), x, local_eta)])

    shows_guide = stage.layers.linear if side.linear else stage.layers.envelope
    if shows_guide:
        stage.add(guide)
    else:
        guide.remove()
    stage.add(surface, crest, update=update)
