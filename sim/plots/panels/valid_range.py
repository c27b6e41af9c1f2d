"""Marks the distance up to which individual waves match real water, and the gauges beyond that distance."""

import math
from typing import Any

from matplotlib.axes import Axes

from sim.plots.labels import LINE_HEIGHT
from sim.plots.style import LIGHT, PANEL_TITLE_FONT, Units
from sim.results.result import Result

LIMIT_STYLE: dict[str, Any] = {"linestyle": "-.", "linewidth": 1.5}
BEYOND_LIMIT = "single waves may differ"
MAX_FLAG_STRIP = 0.4  # of a record's height; the space under the troughs for that text


def valid_distance(result: Result) -> float:
    """The last valid x in metres. It is infinite if the result has no estimate."""
    return result.facts.get("valid_distance", math.inf)


def limit_text(result: Result) -> str:
    unit = Units.of(result).x
    first = f"from {unit.text(result.facts['valid_from'])} " if "valid_from" in result.facts else ""
    return f"individual waves valid {first}to {unit.text(valid_distance(result))}"


def is_beyond_limit(result: Result, group: str, column: int) -> bool:
    first = result.facts.get("valid_from", -math.inf)
    return group == "gauges" and not first <= result["gauges/x"][column] <= valid_distance(result)


def mark_limit(axes: Axes, result: Result) -> None:
    """Draws the limit on axes of x, with a label along it. A limit before the axes' range gets only the label."""
    limit = valid_distance(result) / Units.of(result).x.size
    left, right = axes.get_xlim()
    first = result.facts.get("valid_from", -math.inf) / Units.of(result).x.size
    if first > left:
        axes.axvline(first, color=LIGHT.ink, **LIMIT_STYLE)
        limit = limit if limit < right else first
    if limit >= right:
        return
    if limit >= left:
        axes.axvline(limit, color=LIGHT.ink, **LIMIT_STYLE)
    fraction = max((limit - left) / (right - left), 0)
    label_on_right = fraction < 0.5
    axes.annotate(
        limit_text(result),
        (fraction, 1),
        (5 if label_on_right else -5, -5),
        xycoords="axes fraction",
        textcoords="offset points",
        rotation=90,
        ha="left" if label_on_right else "right",
        va="top",
        color=LIGHT.ink,
        fontsize=PANEL_TITLE_FONT,
        bbox=LIGHT.label_box,
    )


def flag_record(axes: Axes) -> None:
    """Says under the troughs of a record that its gauge lies beyond the limit."""
    strip = min(1.3 * LINE_HEIGHT * axes.figure.dpi / axes.bbox.height, MAX_FLAG_STRIP)
    top = axes.get_ylim()[1]
    # Fixed limits would clip a higher record that shares this axis and is drawn later.
    axes.update_datalim([(0, top - (top - axes.dataLim.y0) / (1 - strip))], updatex=False)
    axes.autoscale_view(scalex=False)
    axes.annotate(
        BEYOND_LIMIT,
        (0, 0),
        (4, 4),
        xycoords="axes fraction",
        textcoords="offset points",
        va="bottom",
        color=LIGHT.ink,
        fontsize=PANEL_TITLE_FONT,
        bbox=LIGHT.label_box,
    )
