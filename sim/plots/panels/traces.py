"""The records of gauges and sites against time."""

import numpy as np
from matplotlib.axes import Axes

from sim.arrays import FloatArray
from sim.display import DisplayUnit
from sim.plots.fonts import text_width
from sim.plots.labels import LINE
from sim.plots.style import CLEAN, ENERGY, ENVELOPE, INK, SURFACE, WATER, Units, brief
from sim.plots.subject import round_off
from sim.results.findings import CleanWindow
from sim.results.result import Result

MAX_SAMPLES = 6000
MAX_WAVES = 400
TITLE_SIZE = 13


def traces_of(result: Result) -> list[tuple[str, int]]:
    """The group and column of each record."""
    groups = ["sites"] * result.has.site_records + ["gauges"] * result.has.gauges
    return [(group, column) for group in groups for column in range(result[f"{group}/name"].size)]


def record_of(result: Result, group: str, column: int, rows: slice = slice(None)) -> FloatArray:
    """η in metres. One that holds nothing but round-off is calm."""
    eta = np.asarray(result.dataset(f"{group}/eta")[rows, column], dtype=float)
    return eta if np.abs(eta).max(initial=0) > round_off(result) else np.zeros_like(eta)


def draw_record(axes: Axes, time: FloatArray, eta: FloatArray, width: float) -> None:
    if time.size > MAX_SAMPLES and np.count_nonzero(np.diff(eta > 0)) > 2 * MAX_WAVES:
        # More waves than pixels: the band between crests and troughs.
        starts = np.linspace(0, time.size, MAX_SAMPLES // 20, endpoint=False).astype(int)
        low = np.minimum.reduceat(eta, starts)
        high = np.maximum.reduceat(eta, starts)
        axes.fill_between(time[starts], low, high, facecolor=WATER, edgecolor=SURFACE, linewidth=1)
    else:
        axes.plot(time, eta, color=SURFACE, linewidth=width)


def draw_trace(axes: Axes, result: Result, group: str, column: int) -> None:
    units = Units.of(result)
    time = result.times_of(group) / units.time.size
    eta = record_of(result, group, column) / units.z.size
    if result.has.steep and time.size <= MAX_SAMPLES:
        axes.plot(time, result.dataset("gauges/linear_eta")[:, column] / units.z.size, color=ENVELOPE, linewidth=0.9)
    draw_record(axes, time, eta, 1.2)
    if not eta.any():
        reach = result.facts.get("height", 1.0) / 2 / units.z.size
        axes.update_datalim([(time[0], -reach), (time[0], reach)])
        axes.autoscale_view()
    name = result[f"{group}/name"][column]
    place = ""
    if not result.has.sea_states:
        x = result["sites/distance" if group == "sites" else "gauges/x"][column] / units.x.size
        place = f", at {round(x, 4):z.5g} {units.x.name}"
        if group == "gauges" and "gauges/y" in result:
            y = result["gauges/y"][column] / units.x.size
            place = f", at ({round(x, 4):z.5g}, {round(y, 4):z.5g}) {units.x.name}"
    place += ": calm" * (not eta.any())
    place += "; orange: linear" * (result.has.steep and time.size <= MAX_SAMPLES and column == 0)
    axes.set_title(f"{brief(name, 24)}{place}", loc="left", fontsize=TITLE_SIZE, parse_math=False)
    axes.set(xlim=(time[0], time[-1]), ylabel=f"η ({units.z.name})")
    if group == "gauges" and result.findings.windows:
        _shade_window(axes, result.findings.windows[column], units.time)
    if group == "sites":
        _mark_arrivals(axes, result, name, units)


def _explain(axes: Axes, key: str) -> None:
    """Beside the record's name, if there is room."""
    if text_width(f"{axes.get_title('left')}   {key}", TITLE_SIZE) < axes.bbox.width / axes.figure.dpi:
        axes.set_title(key, loc="right", fontsize=TITLE_SIZE)


def _shade_window(axes: Axes, window: CleanWindow, unit: DisplayUnit) -> None:
    if window.steady is not None and window.end is not None:
        axes.axvspan(window.steady / unit.size, window.end / unit.size, color=CLEAN, zorder=0)
    clean = f"shaded: {window.waves} clean wave{'s' * (window.waves != 1)}" if window.end else "no clean window"
    _explain(axes, clean)
    if window.echo is not None:
        _explain(axes, f"{clean}; dotted: echo")
        axes.axvline(window.echo / unit.size, color=INK, linestyle=":")


def _mark_arrivals(axes: Axes, result: Result, site: str, units: Units) -> None:
    axes.margins(y=0.2)
    _explain(axes, "dashed: due at cg; ▲ measured")
    above = axes.get_xaxis_transform()
    free = [-np.inf] * (1 + (axes.bbox.height > 2 * axes.figure.dpi))
    inch = np.ptp(axes.get_xlim()) * axes.figure.dpi / axes.bbox.width
    due = [(each.predicted, each) for each in result.arrivals if each.site == site and each.predicted is not None]
    for time, arrival in sorted(due, key=lambda pair: pair[0]):
        if result.time[0] <= time <= result.time[-1]:
            axes.axvline(at := time / units.time.size, color=ENERGY, linestyle="--")
            text = f"{arrival.period:.3g} s"
            line = int(np.argmin(free))
            end = at + inch * (0.1 + text_width(text, TITLE_SIZE))
            if free[line] < at and end < axes.get_xlim()[1]:
                level = 0.98 - line * LINE * axes.figure.dpi / axes.bbox.height
                free[line] = end
                axes.text(at + 0.05 * inch, level, text, color=ENERGY, va="top", transform=above, fontsize=TITLE_SIZE)
            if arrival.measured is not None:
                axes.plot(arrival.measured / units.time.size, 0.05, "^", color=INK, transform=above)
