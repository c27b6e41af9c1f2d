"""Under the surface: the orbits, velocity and pressure over one or two wavelengths.

They are computed from the result's model, so this view needs no ``output.fields``.
"""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D
from matplotlib.quiver import Quiver

from sim.arrays import FloatArray
from sim.display import DisplayUnit, display_unit
from sim.engine.fields.field import Quantity
from sim.engine.particles.patches import AXES
from sim.engine.summation.clock import Clock
from sim.plots.field_image import FieldImage
from sim.plots.film.stage import COLOUR_BAR_MARGIN, RIGHT_MARGIN, Stage
from sim.plots.history import History
from sim.plots.labels import label_positions
from sim.plots.panels.bed import draw_bed
from sim.plots.patch import fine_clock, model_motion
from sim.plots.style import SMALL_FONT, pressure_unit
from sim.plots.subject import waves_of
from sim.plots.views.water import (
    Orbits,
    add_particles,
    depth_to_show,
    empty_polygon,
    fill_to,
    mark_levels,
    max_depth,
    round_magnification,
    round_near,
    scale_note,
    vertical_exaggeration,
)
from sim.results.result import Result
from sim.scenario.waves import Focused

WINDOW_WAVELENGTHS = 1.5
DRIFT_WINDOW_WAVELENGTHS = 0.55  # a narrower window, because advected particles are not magnified
MAX_DRAWN_STEEPNESS = 0.3  # ka on the screen; above this, magnified particles would seem to leave the water
SAMPLES_PER_PERIOD = 20  # enough for a trail to look round
MIN_STORED_PARTICLES = 6  # with fewer in the window, the view draws a grid of its own particles
SURFACE_POINTS = 200
PRESSURE_COLUMNS = 72
PRESSURE_ROWS = 24
ARROW_COLUMNS = 20
ARROW_ROWS = 5
ARROW_KEY_DROP = 0.52  # inches under the axes; level with the x label

Interval = tuple[float, float]
"""The two ends of a range of x or z, in metres."""


class _FlowSampler:
    """Samples the model at points x and z, in metres."""

    def __init__(self, result: Result, clock: Clock) -> None:
        self._result = result
        self._clock = clock

    def depth_at(self, x: FloatArray) -> FloatArray:
        result = self._result
        if result.has.shaped_bed:
            return np.asarray(np.interp(x, result["bed/x"], result["bed/depth"]))
        return np.full(x.shape, max_depth(result))

    def history(self, x: FloatArray, z: FloatArray, *quantities: Quantity, order: int = 0) -> History:
        """The quantities, or their time derivatives, shaped (time, quantity, *x.shape). z is clipped to the water."""
        level = np.clip(z, -self.depth_at(x), 0).ravel()
        values = [model_motion(self._result, self._clock, each, order, x.ravel(), level) for each in quantities]
        return History(self._clock.times(), np.stack(values, axis=1).reshape(-1, len(quantities), *x.shape))


def under_view(stage: Stage) -> None:
    result = stage.result
    colours = stage.colours
    unit = stage.units.x.size
    # The samples start a period early, so that the first frame has whole trails.
    start = max(stage.span[0] - result.facts["period"], result.time[0])
    flow = _FlowSampler(result, fine_clock(result, (start, stage.span[1]), SAMPLES_PER_PERIOD))
    stored = Orbits.stored(stage)
    advected = stored is not None and result.settings.particles.method == "advected"
    window = _window(result, stored, DRIFT_WINDOW_WAVELENGTHS if advected else WINDOW_WAVELENGTHS)
    x = np.linspace(*window, SURFACE_POINTS)
    eta = flow.history(x, np.zeros_like(x), Quantity.DISPLACEMENT_Z)
    amplitude = float(np.abs(eta.values).max()) or 1e-9
    depth = depth_to_show(result, 0.15 if advected else 0.5)

    axes = _new_axes(stage, window, depth)
    bottom, top = axes.get_ylim()
    # A magnified drift would take the particles out of phase with the waves.
    magnification = 1.0 if advected else _magnification(result, axes, amplitude, depth)
    stage.note(axes, scale_note(vertical_exaggeration(axes), magnification))
    mark_levels(stage, axes, amplitude, magnification, min(-bottom * unit, max_depth(result)))

    if stage.layers.pressure:
        _add_pressure(stage, axes, flow, window)
    air = empty_polygon(axes, colours.paper)
    (surface,) = axes.plot([], [], color=colours.surface, linewidth=3.5)

    def update(time: float) -> None:
        level = eta.wave_at(time)[0] * magnification / unit
        fill_to(air, x / unit, level, top)
        surface.set_data(x / unit, level)

    stage.add(air, update=update)
    if result.has.shaped_bed:
        stage.add(draw_bed(axes, result, bottom, stage.units.x, colours))
    elif depth == max_depth(result):
        stage.add(axes.axhspan(bottom, -depth / unit, color=colours.sand, linewidth=0))
    stage.add(surface, label="surface")
    if stage.layers.arrows:
        _add_arrows(stage, axes, flow, window, (1.5 * magnification * amplitude, depth))
    if stage.layers.particles:
        if stored and (advected or _count_within(stored, window) >= MIN_STORED_PARTICLES):
            orbits = stored
        else:
            orbits = _particle_grid(flow, window, depth)
        if advected:
            (starts,) = axes.plot(*orbits.rest / unit, "+", color=colours.solid, markersize=14)
            stage.add(starts, label="starting positions")
        add_particles(stage, axes, orbits, magnification, marker_size=10)
    if stage.layers.gauges and result.has.gauges:
        _add_gauges(stage, axes)
    stage.add(*axes.spines.values())


def _new_axes(stage: Stage, window: Interval, depth: float) -> Axes:
    unit = stage.units.x.size
    water_depth = max_depth(stage.result)
    grid = stage.grid([1], right=COLOUR_BAR_MARGIN if stage.layers.pressure else RIGHT_MARGIN)
    axes = stage.figure.add_subplot(grid[0])
    bottom = -1.05 * depth / unit
    top = 0.25 * depth / unit
    axes.set(xlim=(window[0] / unit, window[1] / unit), ylim=(bottom, top))
    axes.set(xlabel=f"x ({stage.units.x.name})", facecolor=stage.colours.water)
    exaggeration = vertical_exaggeration(axes)
    if 0.7 < exaggeration < 1.6 and (exaggeration > 1 or depth < water_depth):
        # The scale is nearly true, so it is made true: with more water if the bed allows, and otherwise more air.
        extra = (top - bottom) * (exaggeration - 1)
        if depth + extra * unit < 0.9 * water_depth:
            axes.set_ylim(bottom - extra, top)
        else:
            axes.set_ylim(bottom, top + extra)
    return axes


def _magnification(result: Result, axes: Axes, amplitude: float, depth: float) -> float:
    """A round factor for the waves and the orbits, which keeps the drawn surface gentle and inside the panel."""
    k = 2 * math.pi / result.facts["wavelength"]
    # An orbit's height / width is tanh(kh), so orbits in shallow water need a smaller factor.
    orbit_aspect = max(math.tanh(k * max_depth(result)), 0.5)
    steepness_limit = MAX_DRAWN_STEEPNESS * orbit_aspect / (k * amplitude * vertical_exaggeration(axes))
    factor = min(steepness_limit, 0.16 * depth / amplitude)
    return round_magnification(factor) if factor > 0.7 else float(f"{factor:.1g}")


def _window(result: Result, orbits: Orbits | None, wavelengths: float) -> Interval:
    """The range of x to show: all of a short grid, or else the part around the focus or the median particle."""
    first, last = result.x[[0, -1]]
    half_width = wavelengths * result.facts["wavelength"] / 2
    if last - first < 3 * half_width:
        return first, last
    waves = waves_of(result)
    if isinstance(waves, Focused):
        middle = waves.focus_x
    elif orbits:
        middle = float(np.median(orbits.rest[0]))
    else:
        middle = (first + last) / 2
    middle = float(np.clip(middle, first + half_width, last - half_width))
    return middle - half_width, middle + half_width


def _count_within(orbits: Orbits, window: Interval) -> int:
    x = orbits.rest[0]
    return int(np.count_nonzero((x > window[0]) & (x < window[1])))


def _particle_grid(flow: _FlowSampler, window: Interval, depth: float) -> Orbits:
    """Six columns of four particles, on closed orbits."""
    columns, depth_fraction = np.meshgrid(np.linspace(*window, 13)[1::2], [0, 0.3, 0.6, 0.9])
    x = columns.ravel()
    z = -depth_fraction.ravel() * np.minimum(flow.depth_at(x), depth)
    return Orbits(np.array([x, z]), flow.history(x, z, *AXES), drifts=False)


def _add_gauges(stage: Stage, axes: Axes) -> None:
    """Draws each gauge down to its sensor, or else to the still water level."""
    result = stage.result
    colour = stage.colours.solid
    unit = stage.units.x.size
    x = result["gauges/x"] / unit
    z = np.nan_to_num(result["gauges/z"]) / unit if result.has.flow_at_gauges else np.zeros_like(x)
    wires = axes.vlines(x, z, axes.get_ylim()[1], color=colour, linewidth=1.5, linestyle=":")
    (sensors,) = axes.plot(x[z < 0], z[z < 0], "s", color=colour, markersize=10)
    stage.add(wires, sensors)
    label_positions(axes, x, result["gauges/name"])


def _cell_centres(first: float, last: float, count: int) -> FloatArray:
    return np.asarray(first + (last - first) * (np.arange(count) + 0.5) / count)


def _add_pressure(stage: Stage, axes: Axes, flow: _FlowSampler, window: Interval) -> None:
    water = stage.result.settings.water
    bottom, top = axes.get_ylim()
    unit = pressure_unit(stage.result)
    x = _cell_centres(*window, PRESSURE_COLUMNS)
    z = _cell_centres(bottom * stage.units.x.size, top * stage.units.x.size, PRESSURE_ROWS)
    head = flow.history(*np.meshgrid(x, z), Quantity.PRESSURE_HEAD)
    pressure = head.scaled(water.density * water.gravity / unit.size)
    largest = float(np.abs(pressure.values).max()) or 1.0
    extent = (*axes.get_xlim(), bottom, top)
    norm = Normalize(-largest, largest)
    image = FieldImage(axes, pressure.values[0, 0], extent, stage.colours.pressure_colours, norm)
    stage.colour_bar(axes, image, f"dynamic pressure ({unit.name})")
    stage.add(image, update=lambda time: image.set_data(pressure.wave_at(time)[0]))


def _add_arrows(stage: Stage, axes: Axes, flow: _FlowSampler, window: Interval, depths: Interval) -> None:
    """Draws the orbital velocity, without any current, between two depths."""
    columns = np.linspace(*window, 2 * ARROW_COLUMNS + 1)[1::2]
    levels = -np.linspace(depths[0], 0.93 * depths[1], ARROW_ROWS)
    x, z = np.meshgrid(columns, levels)
    wet = z > -flow.depth_at(x)
    velocity = flow.history(x[wet], z[wet], *AXES, order=1)
    max_speed = float(np.hypot(velocity.values[:, 0], velocity.values[:, 1]).max()) or 1.0
    unit = stage.units.x.size
    colour = stage.colours.series[0]
    arrows = axes.quiver(
        x[wet] / unit,
        z[wet] / unit,
        *velocity.values[0],
        color=colour,
        pivot="middle",
        scale=1.1 * ARROW_COLUMNS * max_speed,
        scale_units="width",
        width=0.0028,
        minlength=0.5,
    )
    stage.add(arrows, update=lambda time: arrows.set_UVC(*velocity.wave_at(time)))
    stage.keys["velocity"] = Line2D([], [], color=colour, marker=">", linewidth=2)
    _add_arrow_key(stage, axes, arrows, max_speed)


def _add_arrow_key(stage: Stage, axes: Axes, arrows: Quiver, max_speed: float) -> None:
    """Draws one arrow of a round speed under the axes, to the same scale as the others."""
    unit = DisplayUnit(*display_unit("m/s", stage.result.units))
    speed = unit.size * round_near(max_speed / unit.size)
    tip = 1 / ARROW_COLUMNS
    level = -ARROW_KEY_DROP * axes.figure.dpi / axes.bbox.height
    axes.quiverkey(arrows, tip, level, speed, unit.text(speed), labelpos="E", fontproperties={"size": SMALL_FONT})
