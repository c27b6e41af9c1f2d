"""The body of a basin's summary: its maps at equal aspect, a legend, and the gauges' records. Sizes are in pixels."""

import math
from collections.abc import Callable
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sim.plots.basin.panels import (
    ImageWithLabel,
    Keys,
    clipped_ends,
    height_panel,
    layout_panel,
    surface_panel,
    surface_row,
)
from sim.plots.basin.plan import aspect_of
from sim.plots.panels.traces import draw_trace, traces_of
from sim.plots.style import PANEL_TITLE_FONT, Units
from sim.results.result import Result

MAX_TRACES = 6
MAX_MAP_HEIGHT = 560
STACKED_ASPECT = 2.6  # Maps that are wider than this, for their height, go one above the other.
# The space around a map, for its ticks, its labels and its colour bar.
LEFT, RIGHT, ABOVE, BELOW = 105, 115, 42, 62
BAR_GAP, BAR_WIDTH, MIN_BAR_HEIGHT = 14, 16, 130
LEGEND_HEIGHT = 40
TRACE_HEIGHT = 115
TRACE_GAP = 45  # above a record, for its title
TRACE_RIGHT = 28


class BasinBody:
    def __init__(self, result: Result, width: float) -> None:
        self._result = result
        self._width = width
        self._panels: list[Callable[..., ImageWithLabel | None]] = [layout_panel]
        if result.has.height_map:
            self._panels = [partial(surface_panel, row=surface_row(result)), height_panel]
        aspect = aspect_of(result)
        self._columns = 1 if aspect > STACKED_ASPECT else len(self._panels)
        map_height = min((width / self._columns - LEFT - RIGHT) / aspect, MAX_MAP_HEIGHT)
        self._map_size = (aspect * map_height, map_height)
        self._bar_height = max(map_height, MIN_BAR_HEIGHT)
        self._row_height = ABOVE + self._bar_height + BELOW
        self._maps_height = self._row_height * len(self._panels) / self._columns + LEGEND_HEIGHT
        self._traces = traces_of(result)[:MAX_TRACES]
        self._trace_columns = 1 if len(self._traces) in (1, 3) else 2
        trace_rows = math.ceil(len(self._traces) / self._trace_columns)
        self.height = math.ceil(self._maps_height + (trace_rows and trace_rows * (TRACE_GAP + TRACE_HEIGHT) + BELOW))

    def draw(self, figure: Figure, base: float) -> None:
        """Fills the figure from ``base`` upwards."""
        top = base + self.height
        keys: Keys = {}
        for number, panel in enumerate(self._panels):
            row, column = divmod(number, self._columns)
            width, height = self._map_size
            cell = self._width / self._columns
            left = column * cell + LEFT + (cell - LEFT - RIGHT - width) / 2
            bottom = top - (row + 1) * self._row_height + BELOW
            axes = _axes_at(figure, left, bottom + (self._bar_height - height) / 2, width, height)
            drawn = panel(axes, self._result, keys=keys)
            axes.title.set_fontsize(PANEL_TITLE_FONT + 2)
            if drawn:
                image, label = drawn
                bar = _axes_at(figure, left + width + BAR_GAP, bottom, BAR_WIDTH, self._bar_height)
                figure.colorbar(image, bar, label=label, extend=clipped_ends(image))
                bar.locator_params("y", nbins=5)
        if keys:
            middle = (0.5, (top - self._maps_height + LEGEND_HEIGHT / 2) / figure.bbox.height)
            figure.legend(
                keys.values(), keys, loc="center", bbox_to_anchor=middle, ncols=len(keys), fontsize=PANEL_TITLE_FONT
            )
        self._draw_traces(figure, top - self._maps_height)

    def _draw_traces(self, figure: Figure, top: float) -> None:
        """All the records have the same scale, so that shelter and amplification can be seen."""
        cell = self._width / self._trace_columns
        first = None
        for number, trace in enumerate(self._traces):
            row, column = divmod(number, self._trace_columns)
            bottom = top - (row + 1) * (TRACE_GAP + TRACE_HEIGHT)
            axes = _axes_at(figure, column * cell + LEFT, bottom, cell - LEFT - TRACE_RIGHT, TRACE_HEIGHT)
            if first:
                axes.sharey(first)
            first = first or axes
            draw_trace(axes, self._result, trace.group, trace.column)
            axes.locator_params("y", nbins=4)
            if number + self._trace_columns < len(self._traces):
                axes.tick_params(labelbottom=False)
            else:
                axes.set_xlabel(f"time ({Units.of(self._result).time.name})")


def _axes_at(figure: Figure, left: float, bottom: float, width: float, height: float) -> Axes:
    full_width, full_height = figure.bbox.size
    return figure.add_axes((left / full_width, bottom / full_height, width / full_width, height / full_height))
