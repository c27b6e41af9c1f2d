"""Writes films and stills. The static artists are drawn once, and each frame goes straight to ffmpeg."""

import math
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from sim.arrays import FloatArray
from sim.display import time_unit
from sim.errors import InputError
from sim.plots.film.highlight import highlight_of
from sim.plots.film.stage import RIGHT_MARGIN, Stage
from sim.plots.film.timeline import is_steady_cycle, timeline_of
from sim.plots.film.video import ENCODERS, MAX_GIF_PIXELS, gif_rate, write_video
from sim.plots.fonts import POINTS_PER_INCH, add_fallback_fonts, shortened, text_width, wrapped
from sim.plots.heading import default_caption, title_of, wave_parameters
from sim.plots.history import Span
from sim.plots.labels import Readout
from sim.plots.style import SMALL_FONT, save, styled
from sim.plots.views import VIEWS, view_of
from sim.progress import Progress, silent
from sim.results.result import Result
from sim.scenario.animation import Animation

# Every film has the same layout in inches, whatever its size in pixels, so that a small film is as legible as any.
LAYOUT_WIDTH = 12.8
MIN_LAYOUT_HEIGHT = 6.0
FONT_SIZE = 15  # points
CAPTION_FONT = 16  # points
TITLE_FONT = 23  # points
TITLE_LINE_HEIGHT = 0.44  # inches
CAPTION_LINE_HEIGHT = 0.3  # inches
CLOCK_WIDTH = 2.5  # inches


def write_film(result: Result, options: Animation, path: Path, progress: Progress = silent) -> list[str]:
    """Writes a film in the format that the path's suffix names, and returns any warnings."""
    file_format = path.suffix.lower()[1:]
    if file_format not in ENCODERS:
        raise InputError(
            f"{path} is not the name of a film or a still. End it in .mp4, .gif or .webm; or .png, .svg or .pdf."
        )
    if file_format == "gif":
        options = options.model_copy(update={"fps": gif_rate(options.fps)})
    timeline = timeline_of(result, options)
    frame_count = timeline.times.size
    if file_format == "gif" and frame_count * options.size[0] * options.size[1] > MAX_GIF_PIXELS:
        raise InputError(f"{frame_count} frames of this size are too much for a GIF. Lower the size or the fps.")
    with styled(options.theme, FONT_SIZE):
        stage = set_stage(new_figure(options), result, options, timeline.span, timeline.speed)
        write_video(frames(stage, timeline.times, progress), options.size, timeline.fps, path)
    return [*timeline.warnings, *stage.warnings]


def write_still(result: Result, options: Animation, path: Path, time: float | None) -> None:
    """Writes one frame. The default time is the run's highlight, or else the middle of the film."""
    first, last = result.time[[0, -1]]
    if time is not None and not first <= time <= last:
        raise InputError(f"at is {time:g} s. Give a time within the run, from {first:g} s to {last:g} s.")
    start, end = timeline_of(result, options).span
    if time is None:
        moment = highlight_of(result).moment
        time = moment if start < moment <= end else (start + end) / 2
    if not start <= time <= end:
        start = max(time - (end - start), first)
        end = time
    # A still of the run's first time would otherwise have an empty span.
    end = max(end, start + 1e-3 * (last - first))
    with styled(options.theme, FONT_SIZE):
        stage = set_stage(new_figure(options), result, options, (start, end), None)
        stage.show(time)
        save(stage.figure, path)


def new_figure(options: Animation) -> Figure:
    width, height = options.size
    dpi = min(width / LAYOUT_WIDTH, height / MIN_LAYOUT_HEIGHT)
    # The extra hundredth keeps round-off from truncating the size by a pixel.
    figure = Figure(((width + 0.01) / dpi, (height + 0.01) / dpi), dpi)
    figure.set_layout_engine("none")
    FigureCanvasAgg(figure)
    return figure


def set_stage(
    figure: Figure, result: Result, options: Animation, span: Span, speed: float | None, footer_height: float = 0.0
) -> Stage:
    """Draws the heading, the view and the legend on a figure. A still has no ``speed``."""
    stage = Stage(figure, result, options, span, footer_height=footer_height)
    view = view_of(result, options.view)
    if stage.layers.title:
        _add_heading(stage, _caption(result, options, view), speed)
    VIEWS[view].draw(stage)
    stage.add(*stage.labels)
    if stage.layers.legend and stage.keys:
        _add_legend(stage)
    if missing := add_fallback_fonts(figure):
        stage.warnings.append(f"No installed font has {missing[:12]}. Install one that does, such as a Noto font.")
    return stage


def _caption(result: Result, options: Animation, view: str) -> str:
    """The given caption or the default one. A scenario's caption applies only to the scenario's own view and loop."""
    if options.caption is None:
        return default_caption(result, view, options.loop)
    stored = result.settings.animation
    is_other_view = options.view != stored.view and view != (stored.view or view_of(result, None))
    is_stored_caption = bool(options.caption) and options.caption == stored.caption
    if is_stored_caption and (is_other_view or options.loop != stored.loop):
        return default_caption(result, view, options.loop)
    return options.caption


def _add_heading(stage: Stage, caption: str, speed: float | None) -> None:
    figure = stage.figure
    width, height = figure.get_size_inches()
    line_width = width - 2 * RIGHT_MARGIN

    def write_line(text: str, size: float, line_height: float, **style: Any) -> None:
        stage.heading_height += line_height
        figure.text(RIGHT_MARGIN / width, 1 - stage.heading_height / height, text, fontsize=size, **style)

    # The title shares its line with the playback speed and the clock. A long title is shrunk, and then cut.
    title = title_of(stage.result, stage.options)
    speed_text = _speed_text(speed) if speed else ""
    title_width = line_width - (CLOCK_WIDTH + text_width(f"|{speed_text}|", SMALL_FONT))
    shrinkage = min(1, title_width / text_width(f"{title[:200]}||", TITLE_FONT))
    title_size = max(CAPTION_FONT + 2, TITLE_FONT * shrinkage)
    write_line(shortened(title, title_size, title_width), title_size, TITLE_LINE_HEIGHT)

    baseline = 1 - TITLE_LINE_HEIGHT / height
    has_clock = not (stage.options.loop or is_steady_cycle(stage.result, stage.options))
    speed_margin = RIGHT_MARGIN + CLOCK_WIDTH if has_clock else RIGHT_MARGIN
    figure.text(1 - speed_margin / width, baseline, speed_text, ha="right", fontsize=SMALL_FONT)
    if has_clock:
        clock = Readout(1 - RIGHT_MARGIN / width, baseline, TITLE_FONT - 2)
        figure.add_artist(clock)
        stage.add(clock, update=lambda time: clock.set_text(_clock_text(stage, time)))

    stage.heading_height += 0.05
    for text in wrapped(caption, CAPTION_FONT, line_width, 2):
        write_line(text, CAPTION_FONT, CAPTION_LINE_HEIGHT)
    for text in wrapped(wave_parameters(stage.result), SMALL_FONT, line_width, 2):
        write_line(text, SMALL_FONT, CAPTION_LINE_HEIGHT, color=stage.colours.surface)
    stage.heading_height += 0.03


def _add_legend(stage: Stage) -> None:
    """Adds a legend of one line. If it is too wide, the first entries are dropped, as they are the most obvious."""
    width, height = stage.figure.get_size_inches()
    keys = dict(stage.keys)
    handle_width = 2.5 * SMALL_FONT / POINTS_PER_INCH
    while sum(text_width(label, SMALL_FONT) + handle_width for label in keys) > width:
        del keys[next(iter(keys))]
    stage.figure.legend(
        keys.values(),
        keys,
        loc="lower center",
        bbox_to_anchor=(0.5, stage.footer_height / height),
        ncols=len(keys),
        fontsize=SMALL_FONT,
        columnspacing=1.0,
        handlelength=1.1,
        handletextpad=0.4,
        borderaxespad=0.0,
    )


def _speed_text(speed: float) -> str:
    if speed >= 120:
        return f"{time_unit(3 * speed, minutes_from=0).text(speed)} a second"
    if speed == 1:
        return "real time"
    if speed > 1:
        return f"{speed:.4g} × real time"
    return f"{1 / speed:.4g} × slower"


def _clock_text(stage: Stage, time: float) -> str:
    """The clock agrees with the time axes, which show dates only on the globe."""
    if stage.result.has.sea_states and (epoch := stage.result.epoch):
        date = (epoch + timedelta(seconds=time)).astimezone(stage.result.settings.zone)
        return f"{date:%d %b %H:%M}"
    unit = stage.units.time
    # There are enough decimals for the clock to take at least 150 steps during the film.
    decimals = math.ceil(math.log10(150 * unit.size / (stage.span[1] - stage.span[0])))
    decimals = min(max(decimals, 0), 4)
    return f"t = {time / unit.size:z.{decimals}f} {unit.name}"


def frames(stage: Stage, times: FloatArray, progress: Progress = silent) -> Iterator[memoryview]:
    """The RGBA pixels of the stage at each time. Every frame uses the same buffer.

    A moving artist is drawn by its ``draw_quickly`` method if it has one.
    """
    canvas = stage.figure.canvas
    assert isinstance(canvas, FigureCanvasAgg)
    for artist in stage.moving:
        artist.set_visible(False)
    canvas.draw()  # type: ignore[no-untyped-call]
    background = canvas.copy_from_bbox(stage.figure.bbox)  # type: ignore[no-untyped-call]
    for artist in stage.moving:
        artist.set_visible(True)
    renderer = canvas.get_renderer()  # type: ignore[no-untyped-call]
    draw_methods = [getattr(artist, "draw_quickly", artist.draw) for artist in stage.moving]
    for frame, time in enumerate(times, 1):
        canvas.restore_region(background)  # type: ignore[no-untyped-call]
        stage.show(time)
        for draw in draw_methods:
            draw(renderer)
        yield canvas.buffer_rgba()  # type: ignore[no-untyped-call]
        progress("Animating", frame / times.size)
