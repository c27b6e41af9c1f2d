"""The figure of a sweep: measured values and theoretical predictions against the varied key."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator

from sim.plots.style import ENERGY, INK, SERIES, SURFACE, drawing, save, short_name
from sim.results.sweep_table import SweepTable
from sim.theory import group_ratio

MAX_PANELS = 6
MAX_X_INTERVALS = 5  # leaves room for labels of seven characters


def write_sweep_plot(table: SweepTable, name: str, path: Path) -> None:
    checks = [column.removesuffix(" measured") for column in table.columns if column.endswith(" measured")]
    checks = [check for check in checks if np.isfinite(table.numbers(f"{check} measured")).any()]
    # A check of a residual predicts zero, and would show round-off as disagreement.
    checks = [check for check in checks if np.nan_to_num(table.numbers(f"{check} predicted")).any()]
    heights = [column for column in table.columns if column.endswith(" hm0")][: len(SERIES)]
    panels: list[Callable[[Axes], None]] = [partial(_draw_check, table, check) for check in checks[: MAX_PANELS - 2]]
    if (
        "front_speed" in checks
        and "relative_depth" in table.columns
        and np.nanstd(table.numbers("relative_depth")) > 1e-9
    ):
        panels.insert(0, partial(_draw_group_ratio, table))
    if heights:
        panels.append(partial(_draw_heights, table, heights))
    if ratios := [column for column in table.columns if column.endswith(" H/H0")][: len(SERIES)]:
        panels.insert(0, partial(_draw_height_ratios, table, ratios))
    columns = max(1, min(len(panels), 3))
    rows = max(1, math.ceil(len(panels) / columns))
    with drawing(520 * columns, 60 + 400 * rows) as figure:
        title = f"{short_name(name)}: {len(table.columns['case'])} cases"
        figure.suptitle(title if panels else f"{title}, with nothing to plot")
        for number, draw in enumerate(panels, 1):
            axes = figure.add_subplot(rows, columns, number)
            draw(axes)
            axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, fontsize=10, borderaxespad=0.1)
        save(figure, path)


def _draw_group_ratio(table: SweepTable, axes: Axes) -> None:
    kh = table.numbers("relative_depth")
    curve = np.geomspace(np.nanmin(kh) / 2, np.nanmax(kh) * 2, 200)
    axes.semilogx(curve, group_ratio(curve, 1.0), color=INK, label="n = cg / c")
    measured_ratio = table.numbers("front_speed measured") / table.numbers("phase_speed")
    axes.plot(kh, measured_ratio, "o", color=ENERGY, label="measured")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if curve[-1] < 300 * curve[0] else (1,)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter("")
    axes.set(xlabel="kh", ylabel="front speed / c")


def _set_x_axis(table: SweepTable, axes: Axes) -> np.ndarray:
    """Labels the x axis with the first numeric key that is varied, or with the case number, and returns its values."""
    name = next((name for name in table.varied if table.is_numeric(name)), "case")
    axes.set_xlabel(short_name(table.heading(name)))
    axes.xaxis.set_major_locator(MaxNLocator(MAX_X_INTERVALS, steps=[1, 2, 5, 10]))
    return table.numbers(name)


def _draw_check(table: SweepTable, check: str, axes: Axes) -> None:
    x = _set_x_axis(table, axes)
    axes.plot(x, table.numbers(f"{check} predicted"), "_", color=INK, markersize=18, label="predicted")
    axes.plot(x, table.numbers(f"{check} measured"), "o", color=SURFACE, markersize=5, label="measured")
    axes.set_ylabel(f"{short_name(check)} [{table.units[f'{check} measured'] or '1'}]")
    axes.ticklabel_format(useOffset=False)
    # Otherwise round-off would fill the panel.
    middle = np.mean(axes.get_ylim())
    axes.update_datalim([(np.nanmean(x), middle * factor) for factor in (0.99, 1.01)])
    axes.autoscale()


def _draw_height_ratios(table: SweepTable, columns: list[str], axes: Axes) -> None:
    """The response curve of each gauge. Points are joined only if each x has one case."""
    x = _set_x_axis(table, axes)
    order = np.argsort(x)
    line = "-" if np.unique(x).size == x.size else ""
    for column, colour, marker in zip(columns, SERIES, "os^vDx", strict=False):
        label = short_name(column.removesuffix(" H/H0"), 14)
        axes.plot(x[order], table.numbers(column)[order], marker + line, color=colour, fillstyle="none", label=label)
    axes.set(ylabel="H/H₀", ylim=(0, 1.1 * axes.get_ylim()[1]))


def _draw_heights(table: SweepTable, columns: list[str], axes: Axes) -> None:
    x = _set_x_axis(table, axes)
    for column, colour, marker in zip(columns, SERIES, "os^vDx", strict=False):
        label = short_name(column.removesuffix(" hm0"), 14)
        axes.plot(x, table.numbers(column), marker, color=colour, fillstyle="none", label=label)
    axes.set(ylabel="Hm0 of the waves [m]", ylim=(0, 1.1 * axes.get_ylim()[1]))
