"""A tank's bed, and where waves would break over it."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from sim.display import DisplayUnit
from sim.plots.style import INK, SAND, Units
from sim.results.result import Result


def draw_bed(axes: Axes, result: Result, floor: float, unit: DisplayUnit, sunk: float = 0.0) -> Artist:
    """Filled down to ``floor``, and drawn ``sunk`` too low. Both are in the ``unit`` of the depths."""
    x = result["bed/x"] / Units.of(result).x.size
    level = -result["bed/depth"] / unit.size - sunk
    return axes.fill_between(x, floor, np.maximum(level, floor), facecolor=SAND, edgecolor=INK, linewidth=1)


def mark_breaking(axes: Axes, result: Result) -> list[Artist]:
    size = Units.of(result).x.size
    style: dict[str, Any] = {"fill": False, "hatch": "//", "edgecolor": INK, "linewidth": 0, "alpha": 0.35}
    return [
        axes.axvspan(zone.start / size, zone.stop / size, label="" if index else "would break", **style)
        for index, zone in enumerate(result.findings.breaking)
    ]
