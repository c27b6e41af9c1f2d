"""Stages a film, and finds the text in a figure that cannot be read."""

import re
from itertools import combinations

from matplotlib.figure import Figure
from matplotlib.text import Text

from sim.plots.film import writer as film
from sim.plots.film.timeline import timeline_of
from sim.plots.labels import Label, Readout
from sim.scenario.animation import Animation

GLOBE = {"ocean": {"records": False, "map": {"spacing": 3}}, "time.step": "6 h"}
PLANE = {"time.duration": 10}


def staged(result, **options):
    options = Animation(**result.scenario["animation"] | options)
    timeline = timeline_of(result, options)
    return film.set_stage(film.new_figure(options), result, options, timeline.span, timeline.speed)


def drawn_texts(figure):
    """Each text that a viewer would see, with its box in pixels."""
    found = {}
    draw = Text.draw

    def note(text, renderer):
        if text.get_visible() and text.get_text().strip():
            found[text] = Text.get_window_extent(text, renderer)

    Text.draw = note
    try:
        figure.draw_without_rendering()
    finally:
        Text.draw = draw
    return found


def faults(figure, least_size, changes=()):
    """Text that is clipped, too small, in powers of ten, on other text or on a panel that is not its own.

    Each of the ``changes`` may move some of it.
    """
    owners = {text: axes for axes in figure.axes for text in axes.findobj(Text)}
    boxes = drawn_texts(figure)
    found = []
    moving = figure.findobj(lambda artist: isinstance(artist, Label | Readout))
    for change in changes or [lambda: None]:
        change()
        boxes = {text: box for text, box in boxes.items() if text not in moving}
        boxes |= {text: text.get_window_extent() for text in moving if text.get_visible()}
        found += _faults_of({text: box.padded(-figure.dpi / 100) for text, box in boxes.items()}, owners, least_size)
    return list(dict.fromkeys(found))


def _faults_of(boxes, owners, least_size):
    pairs = (pair for pair in combinations(boxes, 2) if boxes[pair[0]].overlaps(boxes[pair[1]]))
    found = [f"{one.get_text()!r} meets {other.get_text()!r}" for one, other in pairs]
    for text, box in boxes.items():
        figure = text.get_figure().figure
        problems = {
            "is clipped": not (figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max)),
            "is small": text.get_fontsize() < least_size,
            "has an exponent": re.search(r"\de[-+−]?\d", text.get_text()),
            "is on a panel": any(axes is not owners.get(text) and axes.bbox.overlaps(box) for axes in figure.axes),
        }
        found += [f"{text.get_text()!r} {problem}" for problem, holds in problems.items() if holds]
    return found


def drawn(result, panel, **options):
    return result.plot(panel, Figure().subplots(), **options)
