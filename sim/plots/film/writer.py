"""Films and stills. What stands still is drawn once, and each frame goes straight to ffmpeg."""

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
from sim.plots.film.stage import RIGHT, Stage
from sim.plots.film.stamp import painter_of
from sim.plots.film.timeline import timeline_of
from sim.plots.film.video import ENCODERS, MAX_GIF_PIXELS, gif_rate, write_video
from sim.plots.fonts import lend_fonts, shortened, text_width, wrapped
from sim.plots.heading import numbers_of, title_of, usual_caption
from sim.plots.history import Span
from sim.plots.labels import Readout
from sim.plots.style import SMALL, SURFACE, save, styled
from sim.plots.views import VIEWS, view_of
from sim.progress import Progress, silent
from sim.results.result import Result
from sim.scenario.animation import Animation

# Every size shows a layout this wide, in inches, so that a small film is as easy to read as a large one.
WIDTH = 12.8
MIN_HEIGHT = 6.0
FONT_SIZE = 15
CAPTION_SIZE = 16
TITLE_SIZE = 23
# In inches.
TITLE_LINE = 0.44
CAPTION_LINE = 0.3
CLOCK_ROOM = 2.5


def write_film(result: Result, options: Animation, path: Path, progress: Progress = silent) -> list[str]:
    """Returns any warnings."""
    kind = path.suffix.lower()[1:]
    if kind not in ENCODERS:
        raise InputError(
            f"{path} is not the name of a film or a still. End it in .mp4, .gif or .webm; or .png, .svg or .pdf."
        )
    timeline = timeline_of(
        result, options.model_copy(update={"fps": gif_rate(options.fps)}) if kind == "gif" else options
    )
    if kind == "gif" and timeline.times.size * options.size[0] * options.size[1] > MAX_GIF_PIXELS:
        raise InputError(
            f"{timeline.times.size} frames of this size are too much for a GIF. Lower the size or the fps."
        )
    with styled(options.theme, FONT_SIZE):
        stage = set_stage(new_figure(options), result, options, timeline.span, timeline.speed)
        write_video(frames(stage, timeline.times, progress), options.size, timeline.fps, path)
    return [*timeline.warnings, *stage.warnings]


def write_still(result: Result, options: Animation, path: Path, time: float | None) -> None:
    """By default where the idea shows best, or else at the film's middle."""
    first, last = result.time[[0, -1]]
    if time is not None and not first <= time <= last:
        raise InputError(f"at is {time:g} s. Give a time within the run, from {first:g} s to {last:g} s.")
    start, end = timeline_of(result, options).span
    if time is None:
        time = moment if start < (moment := highlight_of(result).moment) <= end else (start + end) / 2
    if not start <= time <= end:
        start = max(time - (end - start), first)
        end = time
    with styled(options.theme, FONT_SIZE):
        stage = set_stage(new_figure(options), result, options, (start, max(end, start + 1e-3 * (last - first))), None)
        stage.show(time)
        save(stage.figure, path)


def new_figure(options: Animation) -> Figure:
    width, height = options.size
    dpi = min(width / WIDTH, height / MIN_HEIGHT)
    figure = Figure(((width + 0.01) / dpi, (height + 0.01) / dpi), dpi)
    figure.set_layout_engine("none")
    FigureCanvasAgg(figure)
    return figure


def set_stage(
    figure: Figure, result: Result, options: Animation, span: Span, speed: float | None, floor: float = 0.0
) -> Stage:
    stage = Stage(figure, result, options, span, floor=floor)
    view = view_of(result, options.view)
    if stage.layers.title:
        _add_heading(stage, _caption(result, options, view), speed)
    VIEWS[view].draw(stage)
    stage.add(*stage.labels)
    if stage.layers.legend and stage.keys:
        _add_legend(stage)
    if missing := lend_fonts(figure):
        stage.warnings.append(f"No installed font has {missing[:12]}. Install one that does, such as one of Noto's.")
    return stage


def _caption(result: Result, options: Animation, view: str) -> str:
    """The scenario's caption is about the scenario's film, not about another view of it or a loop."""
    own = result.settings.animation
    is_other = options.loop != own.loop or (options.view != own.view and view != (own.view or view_of(result, None)))
    if options.caption is None or (is_other and options.caption and options.caption == own.caption):
        return usual_caption(result, view, options.loop)
    return options.caption


def _add_heading(stage: Stage, caption: str, speed: float | None) -> None:
    figure = stage.figure
    (width, height) = stage.figure.get_size_inches()
    room = width - 2 * RIGHT
    numbers = numbers_of(stage.result)
    pace = _pace(speed) if speed else ""

    def write(text: str, size: float, drop: float, **style: Any) -> None:
        stage.heading += drop
        figure.text(RIGHT / width, 1 - stage.heading / height, text, fontsize=size, **style)

    title = title_of(stage.result, stage.options)
    beside = CLOCK_ROOM + text_width(f"|{pace}|", SMALL)
    size = max(CAPTION_SIZE + 2, TITLE_SIZE * min(1, (room - beside) / text_width(f"{title[:200]}||", TITLE_SIZE)))
    write(shortened(title, size, room - beside), size, TITLE_LINE)
    line = 1 - TITLE_LINE / height
    figure.text(1 - (RIGHT + CLOCK_ROOM * (not stage.options.loop)) / width, line, pace, ha="right", fontsize=SMALL)
    if not stage.options.loop:
        figure.add_artist(clock := Readout(1 - RIGHT / width, line, TITLE_SIZE - 2))
        stage.add(clock, update=lambda time: clock.set_text(_moment(stage, time)))
    stage.heading += 0.05
    for text in wrapped(caption, CAPTION_SIZE, room, 2):
        write(text, CAPTION_SIZE, CAPTION_LINE)
    for text in wrapped(numbers, SMALL, room, 2):
        write(text, SMALL, CAPTION_LINE, color=SURFACE)
    stage.heading += 0.03


def _add_legend(stage: Stage) -> None:
    """One line, from which the first keys give way: the last are the ones that need explaining."""
    width, height = stage.figure.get_size_inches()
    keys = dict(stage.keys)
    while sum(text_width(label, SMALL) + 2.5 * SMALL / 72 for label in keys) > width:
        del keys[next(iter(keys))]
    stage.figure.legend(
        keys.values(),
        keys,
        loc="lower center",
        bbox_to_anchor=(0.5, stage.floor / height),
        ncols=len(keys),
        fontsize=SMALL,
        columnspacing=1.0,
        handlelength=1.1,
        handletextpad=0.4,
        borderaxespad=0.0,
    )


def _pace(speed: float) -> str:
    if speed >= 120:
        return f"{time_unit(3 * speed, minutes_from=0).text(speed)} a second"
    return "real time" if speed == 1 else f"{speed:.4g} × real time" if speed > 1 else f"{1 / speed:.4g} × slower"


def _moment(stage: Stage, time: float) -> str:
    if epoch := stage.result.epoch:
        return f"{(epoch + timedelta(seconds=time)).astimezone(stage.result.settings.zone):%d %b %H:%M}"
    unit = stage.units.time
    decimals = min(max(math.ceil(math.log10(150 * unit.size / (stage.span[1] - stage.span[0]))), 0), 4)
    return f"t = {time / unit.size:z.{decimals}f} {unit.name}"


def frames(stage: Stage, times: FloatArray, progress: Progress = silent) -> Iterator[memoryview]:
    canvas = stage.figure.canvas
    assert isinstance(canvas, FigureCanvasAgg)
    for artist in stage.moving:
        artist.set_visible(False)
    canvas.draw()  # type: ignore[no-untyped-call]
    background = canvas.copy_from_bbox(stage.figure.bbox)  # type: ignore[no-untyped-call]
    for artist in stage.moving:
        artist.set_visible(True)
    renderer = canvas.get_renderer()  # type: ignore[no-untyped-call]
    painters = [painter_of(artist) for artist in stage.moving]
    for frame, time in enumerate(times, 1):
        canvas.restore_region(background)  # type: ignore[no-untyped-call]
        stage.show(time)
        for draw in painters:
            draw(renderer)
        yield canvas.buffer_rgba()  # type: ignore[no-untyped-call]
        progress("Animating", frame / times.size)
