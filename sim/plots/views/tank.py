"""A tank from the side, over its x–t diagram and its gauges' records."""

import numpy as np
from matplotlib.axes import Axes

from sim.plots.film.stage import LEFT, Stage
from sim.plots.history import History
from sim.plots.panels.diagram import draw_diagram
from sim.plots.patch import is_coarse, longest_step, read_patch
from sim.plots.style import INK, PAPER, SAND, SMALL, SOLID
from sim.plots.subject import tank_of
from sim.plots.views.records import add_stacked_records
from sim.plots.views.side import SideView
from sim.plots.views.water import band, exaggeration

MARGIN = 0.045


def tank_view(stage: Stage) -> None:
    result = stage.result
    layers = stage.layers
    lower = [name for name, on in (("diagram", layers.diagram), ("traces", layers.traces and result.has.gauges)) if on]
    lower = [] if stage.options.loop else lower
    grid = stage.grid([10, 6][: 1 + bool(lower)], [1] * max(1, len(lower)), apart=LEFT)
    axes = stage.figure.add_subplot(grid[0, :])
    patch = read_patch(result, stage.span)
    water = SideView(stage, axes, patch, MARGIN)
    _add_paddle(stage, axes, water)
    _add_far_end(stage, axes, water)
    water.add_gauges()
    water.add_front()
    water.add_harmonic_front()
    water.add_crest()
    for column, name in enumerate(lower):
        panel = stage.figure.add_subplot(grid[1, column])
        if name == "traces":
            add_stacked_records(stage, panel)
        else:
            draw_diagram(panel, result, patch, stage.span, (panel.bbox.width, 1.5 * panel.bbox.height))
            panel.set_xlabel(f"x ({stage.units.x.name})")
            stage.grow(panel, lambda time: time / stage.units.time.size, upwards=True)


def _add_paddle(stage: Stage, axes: Axes, water: SideView) -> None:
    """It moves as the orbits do, so that the water keeps with it."""
    result = stage.result
    size = stage.units.x.size
    left = axes.get_xlim()[0]
    if left < 0 and "paddle/displacement" not in result:
        stage.add(axes.fill_between([left, 0], axes.get_ylim()[0], water.ceiling, color=SOLID, linewidth=0))
        return
    if left >= 0:
        return
    hinge = tank_of(result).hinge_depth / size + water.sunk
    floor = max(water.floor, -result.settings.water.depth / size - water.sunk)
    if floor > -result.settings.water.depth / size - water.sunk:
        # The bed is out of the picture, so the paddle goes down to the picture's edge.
        floor = axes.get_ylim()[0]
    levels = np.array([floor, max(floor, -hinge), water.ceiling - 0.04 * (water.ceiling - floor)])
    motion = History.read(result, "paddle/displacement", stage.span, longest_step(result, stage.span))
    shape = np.maximum(1 + levels / hinge, 0) * (not is_coarse(result))
    most = 0.75 * -left * size / (float(np.abs(motion.values).max() * shape.max()) or 1.0)
    shape = shape * min(water.orbit_lift * exaggeration(axes), most) / size
    dry = band(axes, PAPER)
    (paddle,) = axes.plot([], [], color=INK, linewidth=7, solid_capstyle="butt")
    edge = left + np.ptp(axes.get_xlim()) / axes.bbox.width

    def update(time: float) -> None:
        x = motion.wave_at(time) * shape
        paddle.set_data(x, levels)
        dry.set_xy(np.column_stack([np.r_[x, edge, edge], np.r_[levels, levels[-1], floor]]))

    stage.add(dry, update=update)
    stage.add(paddle, label=tank_of(result).wavemaker.type)
    if -hinge >= floor:
        stage.add(*axes.plot([0], [-hinge], "o", color=PAPER, markeredgecolor=INK, markeredgewidth=2.5, markersize=10))


def _add_far_end(stage: Stage, axes: Axes, water: SideView) -> None:
    tank = tank_of(stage.result).tank
    right = axes.get_xlim()[1]
    bottom = axes.get_ylim()[0]
    end = tank.length / stage.units.x.size
    reflection = tank.reflection
    if waterline := tank_of(stage.result).waterline:
        # The water's last sliver is not stored, and the sand goes on above it.
        x = np.array([stage.result["bed/x"][-1], waterline, max(right * stage.units.x.size, waterline)])
        level = -stage.result.settings.water.bed.depth_at(x) / stage.units.x.size
        stage.add(axes.fill_between(x / stage.units.x.size, bottom, level, color=SAND, linewidth=0))
    if end >= right or waterline:
        return
    name = {0.0: "beach", 1.0: "wall"}.get(reflection, f"{reflection:.0%} back")
    colour = SOLID if reflection == 1 else SAND
    top = water.ceiling if reflection == 1 else (water.ceiling + water.crest_level) / 2
    axes.fill(
        [end, right, right, end],
        [bottom, bottom, top, top if reflection == 1 else water.crest_level],
        color=colour,
        linewidth=0,
    )
    style = {
        "rotation": 90,
        "ha": "center",
        "va": "bottom",
        "fontsize": SMALL,
        "color": PAPER if reflection == 1 else INK,
    }
    axes.text((end + right) / 2, 0.96 * bottom, name, style)
