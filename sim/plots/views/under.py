"""Under the surface: orbits, velocity and pressure, over a wave or two.

They come from the result's model, so the view needs no ``output.fields``.
"""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D

from sim.arrays import FloatArray
from sim.engine.fields.field import Quantity
from sim.engine.particles.patches import AXES
from sim.engine.summation.clock import Clock
from sim.plots.field_image import FieldImage
from sim.plots.film.stage import Stage
from sim.plots.history import History
from sim.plots.labels import name_places
from sim.plots.panels.bed import draw_bed
from sim.plots.patch import fine_clock, modelled
from sim.plots.style import PAPER, SAND, SERIES, SOLID, SURFACE, WATER, pressure_colours, pressure_unit
from sim.plots.subject import waves_of
from sim.plots.views.water import (
    Orbits,
    add_particles,
    band,
    deepest,
    depth_to_show,
    exaggeration,
    fill_to,
    mark_levels,
    round_factor,
    stretches,
)
from sim.results.result import Result
from sim.scenario.waves import Focused

WAVELENGTHS = 1.5
DRIFT_WAVELENGTHS = 0.55
# The steepest that the magnified surface is drawn. Beyond it, particles would be seen to leave the water.
STEEPNESS = 0.3
MIN_PARTICLES = 6
PRESSURE_POINTS = (72, 24)
ARROWS = (20, 5)


class _Water:
    """Samples the model on grids of points, in metres."""

    def __init__(self, result: Result, clock: Clock) -> None:
        self._result = result
        self._clock = clock

    def depth_at(self, x: FloatArray) -> FloatArray:
        result = self._result
        return (
            np.interp(x, result["bed/x"], result["bed/depth"])
            if result.has.shaped_bed
            else np.full(x.shape, deepest(result))
        )

    def history(self, x: FloatArray, z: FloatArray, *quantities: Quantity, order: int = 0) -> History:
        """Shaped (time, quantity, *x.shape)."""
        level = np.clip(z, -self.depth_at(x), 0).ravel()
        values = [modelled(self._result, self._clock, each, order, x.ravel(), level) for each in quantities]
        return History(self._clock.times(), np.stack(values, axis=1).reshape(-1, len(quantities), *x.shape))


def under_view(stage: Stage) -> None:
    result = stage.result
    size = stage.units.x.size
    clock = fine_clock(result, (max(stage.span[0] - result.facts["period"], result.time[0]), stage.span[1]), 20)
    water = _Water(result, clock)
    stored = Orbits.stored(stage)
    advected = stored is not None and result.settings.particles.method == "advected"
    left, right = _window(stage, stored, DRIFT_WAVELENGTHS if advected else WAVELENGTHS)
    x = np.linspace(left, right, 200)
    eta = water.history(x, 0 * x, Quantity.DISPLACEMENT_Z)
    amplitude = float(np.abs(eta.values).max()) or 1e-9
    shown = depth_to_show(result, 0.15 if advected else 0.5)

    axes = stage.figure.add_subplot(stage.grid([1], right=1.5 if stage.layers.pressure else 0.35)[0])
    axes.set(xlim=(left / size, right / size), ylim=(-1.05 * shown / size, 0.25 * shown / size))
    axes.set(xlabel=f"x ({stage.units.x.name})", facecolor=WATER)
    if 0.7 < (stretch := exaggeration(axes)) < 1.6 and (stretch > 1 or shown < deepest(result)):
        # Near enough to be given a true scale, with more water below or else more sky above.
        (bottom, top) = axes.get_ylim()
        more = float(np.ptp(axes.get_ylim())) * (stretch - 1)
        deeper = shown + more * size < 0.9 * deepest(result)
        axes.set_ylim((bottom - more, top) if deeper else (bottom, top + more))
    stretch = exaggeration(axes)
    k = 2 * math.pi / result.facts["wavelength"]
    # A shallow wave's orbits are far wider than they are high.
    widest = STEEPNESS * max(math.tanh(k * deepest(result)), 0.5) / (k * amplitude * stretch)
    lift = min(widest, 0.16 * shown / amplitude)
    # A drift that was magnified would take the particles out of step with the waves.
    lift = 1.0 if advected else round_factor(lift) if lift > 0.7 else float(f"{lift:.1g}")
    stage.note(axes, stretches(stretch, lift))
    mark_levels(stage, axes, amplitude, lift, min(-axes.get_ylim()[0] * size, deepest(result)))

    if stage.layers.pressure:
        _add_pressure(stage, axes, water, (left, right))
    sky = band(axes, PAPER)
    (surface,) = axes.plot([], [], color=SURFACE, linewidth=3.5)

    def update(time: float) -> None:
        now = eta.wave_at(time)[0] * lift / size
        fill_to(sky, x / size, now, axes.get_ylim()[1])
        surface.set_data(x / size, now)

    stage.add(sky, update=update)
    if result.has.shaped_bed:
        stage.add(draw_bed(axes, result, axes.get_ylim()[0], stage.units.x))
    elif shown == deepest(result):
        stage.add(axes.axhspan(axes.get_ylim()[0], -shown / size, color=SAND, linewidth=0))
    stage.add(surface, label="surface")
    if stage.layers.arrows:
        _add_arrows(stage, axes, water, (left, right), (1.5 * lift * amplitude, shown))
    if stage.layers.particles:
        inside = 0 if stored is None else np.count_nonzero((stored.rest[0] > left) & (stored.rest[0] < right))
        own = stored if stored and (advected or inside >= MIN_PARTICLES) else _tracers(water, (left, right), shown)
        if advected:
            stage.add(*axes.plot(*own.rest / size, "+", color=SOLID, markersize=14), label="where they started")
        add_particles(stage, axes, own, lift, size=10)
    if stage.layers.gauges and result.has.gauges:
        _add_gauges(stage, axes)
    stage.add(*axes.spines.values())


def _add_gauges(stage: Stage, axes: Axes) -> None:
    """Each hangs down to its sensor, or else to still water."""
    result = stage.result
    size = stage.units.x.size
    x = result["gauges/x"] / size
    z = np.nan_to_num(result["gauges/z"]) / size if result.has.flow_at_gauges else 0 * x
    wires = axes.vlines(x, z, axes.get_ylim()[1], color=SOLID, linewidth=1.5, linestyle=":")
    stage.add(wires, *axes.plot(x[z < 0], z[z < 0], "s", color=SOLID, markersize=10))
    name_places(axes, x, result["gauges/name"])


def _window(stage: Stage, orbits: Orbits | None, wavelengths: float) -> tuple[float, float]:
    """The whole of a short grid, or else the part around the focus or the middle particles."""
    result = stage.result
    (first, last) = stage.result.x[[0, -1]]
    reach = wavelengths * result.facts["wavelength"] / 2
    if last - first < 3 * reach:
        return first, last
    middle = np.median(orbits.rest[0]) if orbits else (first + last) / 2
    middle = waves.focus_x if isinstance(waves := waves_of(result), Focused) else middle
    middle = float(np.clip(middle, first + reach, last - reach))
    return middle - reach, middle + reach


def _tracers(water: _Water, window: tuple[float, float], shown: float) -> Orbits:
    x, share = np.meshgrid(np.linspace(*window, 13)[1::2], [0, 0.3, 0.6, 0.9])
    rest = np.array([x.ravel(), -share.ravel() * np.minimum(water.depth_at(x.ravel()), shown)])
    return Orbits(rest, water.history(rest[0], rest[1], *AXES), drifts=False)


def _add_pressure(stage: Stage, axes: Axes, water: _Water, window: tuple[float, float]) -> None:
    settings = stage.result.settings.water
    size = stage.units.x.size
    (bottom, top) = axes.get_ylim()
    unit = pressure_unit(stage.result)
    x, z = (
        first + (last - first) * (np.arange(n) + 0.5) / n
        for (first, last), n in zip((window, (bottom * size, top * size)), PRESSURE_POINTS, strict=True)
    )
    pressure = water.history(*np.meshgrid(x, z), Quantity.PRESSURE_HEAD).scaled(
        settings.density * settings.gravity / unit.size
    )
    highest = float(np.abs(pressure.values).max()) or 1.0
    image = FieldImage(
        axes, pressure.values[0, 0], (*axes.get_xlim(), bottom, top), pressure_colours(), Normalize(-highest, highest)
    )
    stage.colour_bar(axes, image, f"dynamic pressure ({unit.name})")
    stage.add(image, update=lambda time: image.set_data(pressure.wave_at(time)[0]))


def _add_arrows(
    stage: Stage, axes: Axes, water: _Water, window: tuple[float, float], depths: tuple[float, float]
) -> None:
    """They show the waves' own velocity, without any current."""
    x, z = np.meshgrid(
        np.linspace(*window, 2 * ARROWS[0] + 1)[1::2], -np.linspace(depths[0], 0.93 * depths[1], ARROWS[1])
    )
    wet = z > -water.depth_at(x)
    velocity = water.history(x[wet], z[wet], *AXES, order=1)
    size = stage.units.x.size
    fastest = float(np.hypot(*velocity.values.transpose(1, 0, 2)).max()) or 1.0
    arrows = axes.quiver(
        x[wet] / size,
        z[wet] / size,
        *velocity.values[0],
        color=SERIES[0],
        pivot="middle",
        scale=1.1 * ARROWS[0] * fastest,
        scale_units="width",
        width=0.0028,
        minlength=0.5,
    )
    stage.add(arrows, update=lambda time: arrows.set_UVC(*velocity.wave_at(time)))
    stage.keys["velocity"] = Line2D([], [], color=SERIES[0], marker=">", linewidth=2)
