"""``summary.png``: the run's subject, over where the waves went and the records."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from sim.plots.fonts import shortened, wrapped
from sim.plots.heading import numbers_of, title_of
from sim.plots.panels.catalogue import PANELS, bed_panel, diagram_panel, panels_of, surface_panel
from sim.plots.panels.harmonics import harmonics_panel, has_harmonics
from sim.plots.panels.site_close_up import close_up_panel, telling_times
from sim.plots.panels.traces import draw_trace, traces_of
from sim.plots.style import SMALL, SURFACE, Units, drawing, save
from sim.plots.subject import is_hump
from sim.plots.tables import verdict
from sim.results.result import Result

MAX_TRACES = 6
MAX_SUBJECTS = 3
SUBJECTS = ("spectrum", "heights", "growth", "shortening", "nodes", "orbits", "pressure")
TITLE_SIZE = 21
# In pixels: the width; and the heights of the heading, the subject's row and the rest.
WIDTH = 1400
HEADING = 125
SUBJECT = 330
BODY = 675
LEFT = 0.075
RIGHT = 0.98
DIAGRAM_PIXELS = (480, 480)


def write_summary(result: Result, path: Path | BinaryIO) -> None:
    with summary_of(result) as figure:
        save(figure, path)


@contextmanager
def summary_of(result: Result) -> Iterator[Figure]:
    subjects = _subjects(result)
    height = HEADING + SUBJECT * bool(subjects) + BODY
    with drawing(WIDTH, height, 12 if result.has.sea_states else SMALL) as figure:
        _write_heading(figure, result, height)
        if result.has.sea_states:
            from sim.plots.maps.forecast import draw_forecast

            below = figure.add_gridspec(2, height_ratios=[HEADING, BODY])[1]
            draw_forecast(figure.add_subfigure(below), result)
        else:
            # At fixed places: Matplotlib's own layout would take longer than a short simulation.
            figure.set_layout_engine(None)
            _draw_along_x(figure, result, {"bottom": 62 / height, "top": (BODY - 35) / height})
        if subjects:
            places = {
                "left": LEFT,
                "right": RIGHT,
                "bottom": (BODY + 62) / height,
                "top": (BODY + SUBJECT - 35) / height,
            }
            row = figure.subplots(1, len(subjects), squeeze=False, gridspec_kw=places | {"wspace": 0.1 * len(subjects)})
            for axes, draw in zip(row[0], subjects, strict=True):
                draw(axes, result)
                axes.locator_params("y", nbins=5)
        yield figure


def _subjects(result: Result) -> Sequence[Callable[[Axes, Result], object]]:
    panels = panels_of(result)
    if "close-up" in panels:
        return [partial(close_up_panel, site=0, time=time) for time in telling_times(result, 0, MAX_SUBJECTS)]
    return [PANELS[name].draw for name in SUBJECTS if name in panels][:MAX_SUBJECTS]


def _write_heading(figure: Figure, result: Result, height: float) -> None:
    left = 0.015
    room = 0.97 * WIDTH / figure.dpi
    title = shortened(title_of(result, result.settings.animation), TITLE_SIZE, room)
    figure.text(left, 1 - 36 / height, title, fontsize=TITLE_SIZE)
    figure.text(left, 1 - 65 / height, shortened(numbers_of(result), SMALL, room), fontsize=SMALL, color=SURFACE)
    for number, line in enumerate(wrapped(verdict(result.findings), SMALL, room, 2)):
        figure.text(left, 1 - (92 + 24 * number) / height, line, fontsize=SMALL)


def _draw_along_x(figure: Figure, result: Result, levels: dict[str, Any]) -> None:
    traces = traces_of(result)[:MAX_TRACES]
    units = Units.of(result)
    if result.has.grid:
        places = levels | {"left": LEFT, "right": 0.41 if traces else 0.89}
        (_draw_surface if result.has.y_grid else _draw_diagram)(figure, result, places)
    if traces:
        places = levels | {"left": 0.585 if result.has.grid else LEFT, "right": RIGHT, "hspace": 0.085 * len(traces)}
        # Rings are far lower than the mound that they came from.
        alike = not (result.has.y_grid and is_hump(result))
        column = figure.subplots(len(traces), sharex=True, sharey=alike, squeeze=False, gridspec_kw=places)[:, 0]
        for axes, trace in zip(column, traces, strict=True):
            draw_trace(axes, result, *trace)
            axes.locator_params("y", nbins=4 if len(traces) < 5 else 2)
        column[-1].set_xlabel(f"time ({units.time.name})")


def _colour_bar(figure: Figure, axes: Axes, image: AxesImage, label: str) -> None:
    box = axes.get_position()
    bar = figure.add_axes((box.x1 + 0.008, box.y0, 0.012, box.height))
    figure.colorbar(image, bar, label=label)
    bar.locator_params("y", nbins=5)


def _draw_surface(figure: Figure, result: Result, places: dict[str, Any]) -> None:
    axes = figure.subplots(gridspec_kw=places)
    _colour_bar(figure, axes, *surface_panel(axes, result))


def _draw_diagram(figure: Figure, result: Result, places: dict[str, Any]) -> None:
    lower = harmonics_panel if has_harmonics(result) else bed_panel if result.has.shaped_bed else None
    rows = 1 + bool(lower)
    places = places | {"hspace": 0.08, "height_ratios": [6, 1.3 if result.has.shaped_bed else 3][:rows]}
    axes, *below = figure.subplots(rows, sharex=True, squeeze=False, gridspec_kw=places)[:, 0]
    _colour_bar(figure, axes, *diagram_panel(axes, result, DIAGRAM_PIXELS))
    if lower:
        lower(below[0], result)
        axes.set_xlabel("")
