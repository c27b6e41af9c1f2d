"""The records of gauges or sites, which grow as time passes."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from sim.errors import InputError
from sim.plots.film.stage import BOTTOM_MARGIN, LEFT_MARGIN, RIGHT_MARGIN, Stage
from sim.plots.fonts import shortened
from sim.plots.labels import LABEL_GAP, LINE_HEIGHT
from sim.plots.maps.globe import Calendar, draw_spectrogram
from sim.plots.panels.traces import draw_record, record_of, traces_of
from sim.plots.panels.valid_range import BEYOND_LIMIT, is_beyond_limit
from sim.plots.style import SMALL_FONT, short_name
from sim.plots.subject import far_end_reflection

MAX_STACKED_RECORDS = 4
RECORD_SPACING = 2.6  # between the zero lines of two records, in units of the largest |η|


def records_view(stage: Stage) -> None:
    axes = stage.figure.add_subplot(stage.grid([1], bottom=date_margin(stage))[0])
    if stage.result.has.sea_states:
        add_spectrogram(stage, axes)
    elif traces_of(stage.result):
        add_stacked_records(stage, axes)
    else:
        raise InputError(f"{stage.result.label} has no gauges to show. Add some, or a grid, and run it again.")


def date_margin(stage: Stage) -> float:
    """The inches under a spectrogram that its ticks and its label need."""
    has_two_lines = stage.result.has.sea_states and Calendar(stage.result).shows_hours(stage.span)
    return BOTTOM_MARGIN + (LINE_HEIGHT if has_two_lines else 0.0)


def add_spectrogram(stage: Stage, axes: Axes) -> None:
    """Draws the spectrogram of the first site."""
    result = stage.result
    calendar = Calendar(result)
    draw_spectrogram(axes, result, 0, calendar.at(result.time), stage.colours)
    calendar.label(axes, stage.span, 3 if calendar.shows_hours(stage.span) else 4)
    max_width = axes.bbox.width / axes.figure.dpi + 2 * RIGHT_MARGIN - LABEL_GAP
    title = f"spectrum at {short_name(result['sites/name'][0])}"
    axes.set_title(shortened(title, SMALL_FONT, max_width), fontsize=SMALL_FONT)
    stage.reveal(axes, lambda time: float(calendar.at(time)))


def add_stacked_records(stage: Stage, axes: Axes) -> None:
    """Draws the first few records one above another, all to the same scale."""
    result = stage.result
    units = stage.units
    fitting_count = max(1, int(axes.bbox.height / axes.figure.dpi / LINE_HEIGHT))
    traces = traces_of(result)[: min(MAX_STACKED_RECORDS, fitting_count)]
    time = result.times_of(traces[0].group)
    first, last = np.searchsorted(time, stage.span)
    rows = slice(first, last + 1)
    records = [record_of(result, group, column, rows) / units.z.size for group, column in traces]
    largest = float(np.abs(records).max())
    half_range = largest or 1.0
    top = (RECORD_SPACING * len(records) - 1.45) * half_range
    axes.set(xlim=np.divide(stage.span, units.time.size), ylim=(-1.15 * half_range, top))
    axes.set_xlabel(f"time ({units.time.name})")
    levels = RECORD_SPACING * half_range * np.arange(len(records))[::-1]
    names = [shortened(result[f"{group}/name"][column], SMALL_FONT, LEFT_MARGIN - 0.2) for group, column in traces]
    axes.set_yticks(levels, names, fontsize=SMALL_FONT)
    rounded = float(f"{largest:.2g}") * units.z.size
    stage.note(axes, f"η to ±{units.z.text(rounded)}" if largest else "calm")

    windows = result.findings.windows if far_end_reflection(result) else ()
    for trace, level, record in zip(traces, levels, records, strict=True):
        colours = stage.colours
        if is_beyond_limit(result, *trace):
            colours = replace(colours, surface=colours.solid)
            stage.keys[BEYOND_LIMIT] = Line2D([], [], color=colours.surface, linewidth=1.6)
        draw_record(axes, time[rows] / units.time.size, level + record, 1.6, colours)
        if windows and windows[trace.column].end:
            window = windows[trace.column]
            ends = np.array([window.steady or 0.0, window.end]) / units.time.size
            stage.keys["clean"] = axes.fill_between(
                ends, level - half_range, level + half_range, color=stage.colours.clean, zorder=0
            )
    stage.reveal(axes, lambda seconds: seconds / units.time.size)
