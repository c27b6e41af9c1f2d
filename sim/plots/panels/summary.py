"""``summary.png``: a heading, a row of panels on the run's subject, and the field beside the records."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from sim.plots.fonts import shortened, wrapped
from sim.plots.heading import title_of, wave_parameters
from sim.plots.panels.catalogue import PANELS, bed_panel, diagram_panel, panels_of, surface_panel
from sim.plots.panels.harmonics import harmonics_panel, has_harmonics
from sim.plots.panels.site_close_up import close_up_panel, close_up_times
from sim.plots.panels.traces import draw_trace, traces_of
from sim.plots.style import SMALL_FONT, SURFACE, Units, drawing, save
from sim.plots.subject import is_hump
from sim.plots.tables import verdict
from sim.results.result import Result

MAX_TRACES = 6
MAX_SUBJECT_PANELS = 3
# The panels of the subject row, in order of preference.
SUBJECT_PANELS = ("spectrum", "heights", "growth", "shortening", "nodes", "orbits", "pressure")
TITLE_FONT = 21  # points
# Sizes in pixels.
WIDTH = 1400
HEADING_HEIGHT = 125
SUBJECT_HEIGHT = 330
BODY_HEIGHT = 675
SPACE_ABOVE_PANELS = 35
SPACE_BELOW_PANELS = 62
DIAGRAM_PIXELS = (480, 480)
# The edges of the panels, as fractions of the width.
LEFT_EDGE = 0.075
RIGHT_EDGE = 0.98

Draw = Callable[[Axes, Result], object]


def write_summary(result: Result, path: Path | BinaryIO) -> None:
    with summary_of(result) as figure:
        save(figure, path)


@contextmanager
def summary_of(result: Result) -> Iterator[Figure]:
    """The summary figure. It must be saved inside the block, where the theme applies."""
    subject_panels = _subject_panels(result)
    basin = None
    if result.has.basin:
        from sim.plots.basin.summary import BasinBody

        basin = BasinBody(result, WIDTH)
    body_height = basin.height if basin else BODY_HEIGHT
    height = HEADING_HEIGHT + body_height
    if subject_panels:
        height += SUBJECT_HEIGHT
    with drawing(WIDTH, height, 12 if result.has.sea_states else SMALL_FONT) as figure:
        _write_heading(figure, result, height)
        if result.has.sea_states:
            from sim.plots.maps.forecast import draw_forecast

            body = figure.add_gridspec(2, height_ratios=[HEADING_HEIGHT, BODY_HEIGHT])[1]
            draw_forecast(figure.add_subfigure(body), result)
        elif basin:
            figure.set_layout_engine(None)
            basin.draw(figure, SUBJECT_HEIGHT if subject_panels else 0)
        else:
            # The panels have fixed positions, because Matplotlib's layout takes longer than a short simulation.
            figure.set_layout_engine(None)
            _draw_body(figure, result, _row_edges(0, BODY_HEIGHT, height))
        if subject_panels:
            # A basin's maps are its subject, so they come first.
            bottom = 0 if basin else BODY_HEIGHT
            _draw_subject_row(figure, result, subject_panels, _row_edges(bottom, SUBJECT_HEIGHT, height))
        yield figure


def _row_edges(bottom: float, row_height: float, figure_height: float) -> dict[str, Any]:
    """The ``gridspec_kw`` of a row of panels whose position is given in pixels."""
    return {
        "left": LEFT_EDGE,
        "right": RIGHT_EDGE,
        "bottom": (bottom + SPACE_BELOW_PANELS) / figure_height,
        "top": (bottom + row_height - SPACE_ABOVE_PANELS) / figure_height,
    }


def _subject_panels(result: Result) -> Sequence[Draw]:
    suitable = panels_of(result)
    if "close-up" in suitable:
        return [partial(close_up_panel, site=0, time=time) for time in close_up_times(result, 0, MAX_SUBJECT_PANELS)]
    return [PANELS[name].draw for name in SUBJECT_PANELS if name in suitable][:MAX_SUBJECT_PANELS]


def _draw_subject_row(figure: Figure, result: Result, panels: Sequence[Draw], edges: dict[str, Any]) -> None:
    (row,) = figure.subplots(1, len(panels), squeeze=False, gridspec_kw=edges | {"wspace": 0.1 * len(panels)})
    for axes, draw in zip(row, panels, strict=True):
        draw(axes, result)
        axes.locator_params("y", nbins=5)


def _write_heading(figure: Figure, result: Result, height: float) -> None:
    left = 0.015
    max_width = 0.97 * WIDTH / figure.dpi
    title = shortened(title_of(result, result.settings.animation), TITLE_FONT, max_width)
    parameters = shortened(wave_parameters(result), SMALL_FONT, max_width)
    figure.text(left, 1 - 36 / height, title, fontsize=TITLE_FONT)
    figure.text(left, 1 - 65 / height, parameters, fontsize=SMALL_FONT, color=SURFACE)
    for number, line in enumerate(wrapped(verdict(result.findings, result.units), SMALL_FONT, max_width, 2)):
        figure.text(left, 1 - (92 + 24 * number) / height, line, fontsize=SMALL_FONT)


def _draw_body(figure: Figure, result: Result, edges: dict[str, Any]) -> None:
    """Draws the field on the left and the records on the right. Either fills the width if the other is absent."""
    traces = traces_of(result)[:MAX_TRACES]
    field_edges = edges | {"right": 0.41 if traces else 0.89}
    if result.has.y_grid:
        axes = figure.subplots(gridspec_kw=field_edges)
        _colour_bar(figure, axes, *surface_panel(axes, result))
    elif result.has.grid:
        _draw_diagram(figure, result, field_edges)
    if traces:
        layout = edges | {"left": 0.585 if result.has.grid else LEFT_EDGE, "hspace": 0.085 * len(traces)}
        # Ring waves are far lower than the hump that they came from, so each of their records has its own scale.
        same_scale = not (result.has.y_grid and is_hump(result))
        column = figure.subplots(len(traces), sharex=True, sharey=same_scale, squeeze=False, gridspec_kw=layout)[:, 0]
        for axes, trace in zip(column, traces, strict=True):
            draw_trace(axes, result, trace.group, trace.column)
            axes.locator_params("y", nbins=4 if len(traces) < 5 else 2)
        column[-1].set_xlabel(_time_label(result))


def _time_label(result: Result) -> str:
    label = f"time ({Units.of(result).time.name})"
    if not result.epoch:
        return label
    return f"{label} since {result.epoch.astimezone(result.settings.zone):%d %b %Y %H:%M %Z}"


def _colour_bar(figure: Figure, axes: Axes, image: AxesImage, label: str) -> None:
    box = axes.get_position()
    bar = figure.add_axes((box.x1 + 0.008, box.y0, 0.012, box.height))
    figure.colorbar(image, bar, label=label)
    bar.locator_params("y", nbins=5)


def _draw_diagram(figure: Figure, result: Result, edges: dict[str, Any]) -> None:
    """Draws the x–t diagram, above the second harmonic or the bed if the result has one."""
    draw_lower: Draw | None = None
    if has_harmonics(result):
        draw_lower = harmonics_panel
    elif result.has.shaped_bed:
        draw_lower = bed_panel
    heights = [6.0]
    if draw_lower:
        heights.append(1.3 if result.has.shaped_bed else 3)
    layout = edges | {"hspace": 0.08, "height_ratios": heights}
    column = figure.subplots(len(heights), sharex=True, squeeze=False, gridspec_kw=layout)[:, 0]
    _colour_bar(figure, column[0], *diagram_panel(column[0], result, DIAGRAM_PIXELS))
    if draw_lower:
        draw_lower(column[1], result)
        column[0].set_xlabel("")
