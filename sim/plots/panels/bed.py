"""A tank's bed, and the zones in which waves would break."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from sim.display import DisplayUnit
from sim.plots.style import Palette, Units
from sim.results.result import Result


def draw_bed(
    axes: Axes, result: Result, bottom: float, unit: DisplayUnit, colours: Palette, offset: float = 0.0
) -> Artist:
    """Fills the bed down to ``bottom``, and draws it ``offset`` below its true level. Both are in the given unit."""
    x = result["bed/x"] / Units.of(result).x.size
    level = np.maximum(-result["bed/depth"] / unit.size - offset, bottom)
    return axes.fill_between(x, bottom, level, facecolor=colours.sand, edgecolor=colours.ink, linewidth=1)


def mark_breaking(axes: Axes, result: Result, colours: Palette) -> list[Artist]:
    """Hatches each breaking zone."""
    unit = Units.of(result).x.size
    style: dict[str, Any] = {"fill": False, "hatch": "//", "edgecolor": colours.ink, "linewidth": 0, "alpha": 0.35}
    return [
        axes.axvspan(zone.start / unit, zone.stop / unit, label="would break" if index == 0 else "", **style)
        for index, zone in enumerate(result.findings.breaking)
    ]
