"""The records of gauges and sites against time."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from sim.arrays import FloatArray
from sim.display import DisplayUnit
from sim.plots.fonts import text_width
from sim.plots.labels import LABEL_GAP, LINE_HEIGHT, label_positions
from sim.plots.panels.valid_range import flag_record, is_beyond_limit
from sim.plots.style import ENERGY, ENVELOPE, INK, LIGHT, PANEL_TITLE_FONT, SMALL_FONT, Palette, Units, short_name
from sim.plots.subject import plan_positions, round_off
from sim.results.findings import CleanWindow
from sim.results.result import Result

# A record that exceeds both limits has more waves than its panel has pixels, and is drawn as a band.
MAX_LINE_SAMPLES = 6000
MAX_LINE_WAVES = 400
BAND_POINTS = 300
MAX_LABEL_STRIP = 0.4  # of a record's height; the space above the record for the periods of its arrivals


class RecordKey(NamedTuple):
    """Where a result stores a record."""

    group: str
    """``gauges`` or ``sites``."""
    column: int


def traces_of(result: Result) -> list[RecordKey]:
    groups = []
    if result.has.site_records:
        groups.append("sites")
    if result.has.gauges:
        groups.append("gauges")
    return [RecordKey(group, column) for group in groups for column in range(result[f"{group}/name"].size)]


def record_of(result: Result, group: str, column: int, rows: slice = slice(None)) -> FloatArray:
    """η in metres. A record that holds only round-off is returned as zeros."""
    eta = np.asarray(result.dataset(f"{group}/eta")[rows, column], dtype=float)
    return eta if np.abs(eta).max(initial=0) > round_off(result) else np.zeros_like(eta)


def draw_record(axes: Axes, time: FloatArray, eta: FloatArray, line_width: float, colours: Palette) -> None:
    """Draws a record as a line, or as the band between its crests and troughs if it is too dense."""
    if time.size > MAX_LINE_SAMPLES and np.count_nonzero(np.diff(eta > 0)) > 2 * MAX_LINE_WAVES:
        starts = np.linspace(0, time.size, BAND_POINTS, endpoint=False).astype(int)
        troughs = np.minimum.reduceat(eta, starts)
        crests = np.maximum.reduceat(eta, starts)
        axes.fill_between(time[starts], troughs, crests, facecolor=colours.water, edgecolor=colours.surface, lw=1)
    else:
        axes.plot(time, eta, color=colours.surface, linewidth=line_width)


def draw_trace(axes: Axes, result: Result, group: str, column: int) -> None:
    """Draws one record with its title, and with its clean window or its arrival times."""
    units = Units.of(result)
    time = result.times_of(group) / units.time.size
    eta = record_of(result, group, column) / units.z.size
    name = result[f"{group}/name"][column]
    title = short_name(name, 24)
    if not result.has.sea_states:
        title += f", at {_position_text(result, group, column, units.x)}"
    shows_linear = result.has.steep and time.size <= MAX_LINE_SAMPLES
    if shows_linear:
        axes.plot(time, result.dataset("gauges/linear_eta")[:, column] / units.z.size, color=ENVELOPE, linewidth=0.9)
    draw_record(axes, time, eta, 1.2, LIGHT)
    if not eta.any():
        # A calm record is drawn to the scale of the waves, and not to an arbitrary one.
        amplitude = result.facts.get("height", 1.0) / 2 / units.z.size
        axes.update_datalim([(time[0], -amplitude), (time[0], amplitude)])
        axes.autoscale_view()
        title += ": calm"
    if shows_linear and column == 0:
        title += "; orange: linear"
    axes.set_title(title, loc="left", fontsize=PANEL_TITLE_FONT, parse_math=False)
    axes.set(xlim=(time[0], time[-1]), ylabel=f"η ({units.z.name})")
    if group == "gauges" and result.findings.windows:
        _shade_window(axes, result.findings.windows[column], units.time)
    if is_beyond_limit(result, group, column):
        flag_record(axes)
    if group == "sites":
        _mark_arrivals(axes, result, name, units.time)


def _position_text(result: Result, group: str, column: int, unit: DisplayUnit) -> str:
    def coordinate(path: str) -> str:
        return f"{round(result[path][column] / unit.size, 4):z.5g}"

    if group == "sites":
        return f"{coordinate('sites/distance')} {unit.name}"
    if positions := plan_positions(result):
        return positions.pair(complex(result["gauges/x"][column], result["gauges/y"][column]))
    if "gauges/y" in result:
        return f"({coordinate('gauges/x')}, {coordinate('gauges/y')}) {unit.name}"
    return f"{coordinate('gauges/x')} {unit.name}"


def _add_key(axes: Axes, key: str) -> None:
    """Writes a key to the right of the record's title, if it fits."""
    if text_width(f"{axes.get_title('left')}   {key}", PANEL_TITLE_FONT) < axes.bbox.width / axes.figure.dpi:
        axes.set_title(key, loc="right", fontsize=PANEL_TITLE_FONT)


def _shade_window(axes: Axes, window: CleanWindow, unit: DisplayUnit) -> None:
    if window.steady is not None and window.end is not None:
        axes.axvspan(window.steady / unit.size, window.end / unit.size, color=LIGHT.clean, zorder=0)
    noun = "wave" if window.waves == 1 else "waves"
    key = f"shaded: {window.waves} clean {noun}" if window.end else "no clean window"
    _add_key(axes, key)
    if window.echo is not None:
        # Each key replaces the shorter one before it, if it fits.
        _add_key(axes, f"{key.removeprefix('shaded: ')}; dotted: reflection")
        _add_key(axes, f"{key}; dotted: reflection")
        axes.axvline(window.echo / unit.size, color=INK, linestyle=":")


def _mark_arrivals(axes: Axes, result: Result, site: str, unit: DisplayUnit) -> None:
    """Marks the predicted and the measured arrival of each period. The lines end under a strip of labels."""
    strip = min(LINE_HEIGHT * axes.figure.dpi / axes.bbox.height, MAX_LABEL_STRIP)
    axes.margins(y=0.2)
    _add_key(axes, "dashed: predicted; ▲ measured")
    by_storm: dict[str, list[tuple[float, float]]] = {}
    for arrival in result.arrivals:
        if arrival.site != site or arrival.predicted is None:
            continue
        if not result.time[0] <= arrival.predicted <= result.time[-1]:
            continue
        time = arrival.predicted / unit.size
        by_storm.setdefault(arrival.storm, []).append((time, arrival.period))
        axes.axvline(time, ymax=1 - strip, color=ENERGY, linestyle="--")
        if arrival.measured is not None:
            axes.plot(arrival.measured / unit.size, 0.05, "^", color=INK, transform=axes.get_xaxis_transform())
    if by_storm:
        labels = _arrival_labels(by_storm, result["storm"].size > 1, axes.bbox.width / axes.figure.dpi)
        label_positions(axes, [time for time, _ in labels], [text for _, text in labels], inside=True, colour=ENERGY)


def _arrival_labels(
    by_storm: dict[str, list[tuple[float, float]]], names_storms: bool, width: float
) -> list[tuple[float, str]]:
    """The times and texts of the most detailed labels that fit in ``width`` inches. Each arrival is (time, period)."""
    each_period = []
    ranges = []
    names = []
    for storm, arrivals in by_storm.items():
        times, periods = zip(*sorted(arrivals), strict=True)
        prefix = f"{short_name(storm)}: " if names_storms else ""
        each_period += [(time, f"{prefix}{period:.3g} s") for time, period in arrivals]
        middle = (times[0] + times[-1]) / 2
        last = f" to {periods[-1]:.3g}" if len(periods) > 1 else ""
        ranges.append((middle, f"{prefix}{periods[0]:.3g}{last} s"))
        names.append((middle, short_name(storm)))
    for labels in (each_period, ranges, names):
        if text_width(", ".join(text for _, text in labels), SMALL_FONT) + LABEL_GAP < width:
            return labels
    return [(float(np.mean([time for time, _ in names])), f"{len(names)} storms" if len(names) > 1 else "")]
