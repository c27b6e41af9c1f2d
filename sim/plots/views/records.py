"""The records of gauges or sites, growing with the clock."""

import numpy as np
from matplotlib.axes import Axes

from sim.errors import InputError
from sim.plots.film.stage import LEFT, RIGHT, Stage
from sim.plots.fonts import shortened
from sim.plots.labels import GAP, LINE
from sim.plots.maps.globe import Calendar, draw_spectrogram
from sim.plots.panels.traces import draw_record, record_of, traces_of
from sim.plots.style import CLEAN, SMALL, brief
from sim.plots.subject import tank_of

MAX_STACKED = 4


def records_view(stage: Stage) -> None:
    axes = stage.figure.add_subplot(stage.grid([1])[0])
    if stage.result.has.sea_states:
        add_spectrogram(stage, axes)
    elif traces_of(stage.result):
        add_stacked_records(stage, axes)
    else:
        raise InputError(f"{stage.result.label} has no gauges to show. Add some, or a grid, and run it again.")


def add_spectrogram(stage: Stage, axes: Axes) -> None:
    calendar = Calendar(stage.result)
    draw_spectrogram(axes, stage.result, 0, calendar.at(stage.result.time))
    calendar.label(axes, stage.span, 4)
    room = axes.bbox.width / axes.figure.dpi + 2 * RIGHT - GAP
    axes.set_title(shortened(f"spectrum at {brief(stage.result['sites/name'][0])}", SMALL, room), fontsize=SMALL)
    stage.grow(axes, lambda time: float(calendar.at(time)))


def add_stacked_records(stage: Stage, axes: Axes) -> None:
    """One above the other, to one scale."""
    result = stage.result
    units = stage.units
    traces = traces_of(stage.result)
    traces = traces[: min(MAX_STACKED, max(1, int(axes.bbox.height / axes.figure.dpi / LINE)))]
    time = result.times_of(traces[0][0])
    rows = slice(*np.searchsorted(time, stage.span) + np.array([0, 1]))
    records = [record_of(result, group, column, rows) / units.z.size for group, column in traces]
    reached = float(np.abs(records).max())
    highest = reached or 1.0
    axes.set(xlim=np.divide(stage.span, units.time.size), ylim=(-1.15 * highest, (2.6 * len(records) - 1.45) * highest))
    axes.set_xlabel(f"time ({units.time.name})")
    levels = 2.6 * highest * np.arange(len(records))[::-1]
    names = [shortened(result[f"{group}/name"][column], SMALL, LEFT - 0.2) for group, column in traces]
    axes.set_yticks(levels, names, fontsize=SMALL)
    stage.note(axes, f"η to ±{units.z.text(float(f'{reached:.2g}') * units.z.size)}" if reached else "calm")
    for (_, column), level, record in zip(traces, levels, records, strict=True):
        draw_record(axes, time[rows] / units.time.size, level + record, 1.6)
        if (windows := result.findings.windows) and tank_of(result).tank.reflection and windows[column].end:
            clean = axes.fill_between(
                np.array([windows[column].steady or 0.0, windows[column].end or 0.0]) / units.time.size,
                level - highest,
                level + highest,
                color=CLEAN,
                zorder=0,
            )
            stage.keys["clean"] = clean
    stage.grow(axes, lambda moment: moment / units.time.size)
