"""A tank seen from the side, above its x–t diagram and its gauge records."""

import numpy as np
from matplotlib.axes import Axes

from sim.plots.film.stage import LEFT_MARGIN, Stage
from sim.plots.history import History
from sim.plots.panels.diagram import draw_diagram
from sim.plots.patch import FieldPatch, is_undersampled, max_time_step, read_patch
from sim.plots.style import SMALL_FONT
from sim.plots.subject import tank_of
from sim.plots.views.records import add_stacked_records
from sim.plots.views.side import SideView
from sim.plots.views.water import empty_polygon, vertical_exaggeration

END_MARGIN = 0.045  # of the grid's length; the space for the paddle and for the far end


def tank_view(stage: Stage) -> None:
    result = stage.result
    has_diagram = stage.layers.diagram and not stage.options.loop
    has_records = stage.layers.traces and result.has.gauges and not stage.options.loop
    heights = [10, 6] if has_diagram or has_records else [10]
    widths = [1, 1] if has_diagram and has_records else [1]
    grid = stage.grid(heights, widths, column_gap=LEFT_MARGIN)
    axes = stage.figure.add_subplot(grid[0, :])
    patch = read_patch(result, stage.span)
    side = SideView(stage, axes, patch, END_MARGIN)
    _add_paddle(stage, axes, side)
    _add_far_end(stage, axes, side)
    side.add_gauges()
    side.add_front()
    side.add_harmonic_front()
    side.add_crest()
    side.add_valid_distance()
    side.keep_essential_keys()
    if has_diagram:
        _add_diagram(stage, stage.figure.add_subplot(grid[1, 0]), patch)
    if has_records:
        add_stacked_records(stage, stage.figure.add_subplot(grid[1, -1]))


def _add_diagram(stage: Stage, axes: Axes, patch: FieldPatch) -> None:
    draw_diagram(axes, stage.result, patch, stage.span, (axes.bbox.width, 1.5 * axes.bbox.height), stage.colours)
    axes.set_xlabel(f"x ({stage.units.x.name})")
    stage.reveal(axes, lambda time: time / stage.units.time.size, upwards=True)


def _add_paddle(stage: Stage, axes: Axes, side: SideView) -> None:
    """Draws the paddle, or a wall if there is none. Its motion is magnified like the orbits, so they move together."""
    result = stage.result
    colours = stage.colours
    unit = stage.units.x.size
    left = axes.get_xlim()[0]
    bottom = axes.get_ylim()[0]
    if left >= 0:
        return
    if "paddle/displacement" not in result:
        stage.add(axes.fill_between([left, 0], bottom, side.ceiling, color=colours.solid, linewidth=0))
        return
    hinge_depth = tank_of(result).hinge_depth / unit + side.bed_offset
    bed_level = -result.settings.water.depth / unit - side.bed_offset
    # If the bed is below the picture, the paddle extends to the picture's edge.
    foot = bottom if side.floor > bed_level else bed_level
    levels = np.array([foot, max(foot, -hinge_depth), side.ceiling - 0.04 * (side.ceiling - foot)])
    displacement = History.read(result, "paddle/displacement", stage.span, max_time_step(result, stage.span))
    # An undersampled paddle is drawn at rest, because its motion would be aliased.
    profile = np.zeros(levels.size) if is_undersampled(result) else np.maximum(1 + levels / hinge_depth, 0)
    largest_excursion = float(np.abs(displacement.values).max() * profile.max()) or 1.0
    max_magnification = 0.75 * -left * unit / largest_excursion
    profile = profile * min(side.orbit_magnification * vertical_exaggeration(axes), max_magnification) / unit
    dry_side = empty_polygon(axes, colours.paper)
    (paddle,) = axes.plot([], [], color=colours.ink, linewidth=7, solid_capstyle="butt")
    inside_frame = left + np.ptp(axes.get_xlim()) / axes.bbox.width

    def update(time: float) -> None:
        x = displacement.wave_at(time) * profile
        paddle.set_data(x, levels)
        dry_side.set_xy(np.column_stack([np.r_[x, inside_frame, inside_frame], np.r_[levels, levels[-1], foot]]))

    stage.add(dry_side, update=update)
    stage.add(paddle, label=tank_of(result).wavemaker.type)
    if -hinge_depth >= foot:
        (hinge,) = axes.plot([0], [-hinge_depth], "o", color=colours.paper, markeredgecolor=colours.ink)
        hinge.set(markeredgewidth=2.5, markersize=10)
        stage.add(hinge)


def _add_far_end(stage: Stage, axes: Axes, side: SideView) -> None:
    """Draws a beach that reaches the waterline, a wall, or an absorber with its reflection coefficient."""
    settings = tank_of(stage.result)
    colours = stage.colours
    unit = stage.units.x.size
    right = axes.get_xlim()[1]
    bottom = axes.get_ylim()[0]
    if waterline := settings.waterline:
        # The stored bed stops just short of the waterline, and the beach continues above it.
        x = np.array([stage.result["bed/x"][-1], waterline, max(right * unit, waterline)])
        level = -settings.water.bed.depth_at(x) / unit
        stage.add(axes.fill_between(x / unit, bottom, level, color=colours.sand, linewidth=0))
        return
    end = settings.tank.length / unit
    if end >= right:
        return
    reflection = settings.tank.reflection
    if reflection == 1:
        name = "wall"
        fill_colour = colours.solid
        text_colour = colours.paper
        near_top = side.ceiling
        far_top = side.ceiling
    else:
        name = f"Kr = {reflection:.0%}" if reflection else "beach"
        fill_colour = colours.sand
        text_colour = colours.ink
        near_top = side.crest_level
        far_top = (side.ceiling + side.crest_level) / 2
    axes.fill([end, right, right, end], [bottom, bottom, far_top, near_top], color=fill_colour, linewidth=0)
    middle = (end + right) / 2
    axes.text(middle, 0.96 * bottom, name, rotation=90, ha="center", va="bottom", size=SMALL_FONT, color=text_colour)
