"""Text that stands by what it names."""

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from sim.plots.film.stamp import Stamp
from sim.plots.fonts import HINTING, shortened, text_width
from sim.plots.style import INK, LABEL_BOX, SMALL

# In inches: a line of small text, and the space between two labels.
LINE = 1.35 * SMALL / 72
GAP = 0.12
LONGEST_NAME = 3.0


class Label(Text):
    """Follows a marker, and keeps within its axes."""

    def __init__(self, axes: Axes, text: str, colour: str = INK) -> None:
        super().__init__(
            0.5, 0.5, text, color=colour, ha="center", va="center", size=SMALL, bbox=LABEL_BOX, visible=False
        )
        self.set_transform(axes.transAxes)
        axes.add_artist(self)
        self.set_clip_on(False)
        self._panel = axes
        self._centre = (0.0, 0.0)
        self._stamps: dict[str, tuple[Stamp, tuple[float, float]]] = {}
        self.box: Bbox | None = None
        """In pixels, while it has a place."""

    def place(self, x: float, y: float, side: int = 0, up: float = 0.0, gap: float = GAP) -> None:
        """To the left (−1) or right (1) of a point where there is room, and ``up`` inches above it. NaN hides it."""
        panel = self._panel.bbox
        dpi = self._panel.figure.dpi
        left, bottom, right, top = panel.extents
        x, y = self._panel.transData.transform((x, y))
        wide = dpi * (text_width(self.get_text(), SMALL) + GAP) / 2
        high = dpi * LINE / 2
        self.box = None
        if left - 1 <= x <= right + 1 and np.isfinite(y) and self.get_text() and 2 * wide < right - left:
            aside = side * (wide + (gap - GAP / 2) * dpi)
            x += aside if left + wide <= x + aside <= right - wide else -aside
            x = min(max(x, left + wide), right - wide)
            y = min(max(y + up * dpi, bottom + high + 2), top - high - 2)
            self._centre = (x, y)
            self.box = Bbox([[x - wide, y - high], [x + wide, y + high]])
            self.set_position(((x - left) / (right - left), (y - bottom) / (top - bottom)))

    def draw_quickly(self, renderer: RendererAgg) -> None:
        if self.get_visible():
            if self.get_text() not in self._stamps:
                self._stamps[self.get_text()] = Stamp(self.draw, renderer), self._centre
            stamp, (x, y) = self._stamps[self.get_text()]
            stamp.press(renderer, round(self._centre[0] - x), round(self._centre[1] - y))


def show_apart(labels: Iterable[Label]) -> None:
    """Where two would meet, the earlier one is shown."""
    taken: list[Bbox] = []
    for label in labels:
        label.set_visible(label.box is not None and not any(label.box.overlaps(box) for box in taken))
        if label.box is not None and label.get_visible():
            taken.append(label.box)


class Readout(Text):
    """Text that changes with every frame, such as a clock. It ends at its position."""

    def __init__(self, x: float, y: float, size: float) -> None:
        super().__init__(x, y, "", ha="right", size=size)
        self._size = size
        self._stamps = dict[str, Stamp]()

    def draw_quickly(self, renderer: RendererAgg) -> None:
        """Letter by letter."""
        left = 0.0
        for letter in reversed(self.get_text()):
            if letter not in self._stamps:
                alone = Text(*self.get_position(), letter, size=self._size, transform=self.get_transform())
                alone.set_figure(self.figure)
                self._stamps[letter] = Stamp(alone.draw, renderer)
            left += renderer.dpi * (text_width(f"|{letter}|", self._size) - text_width("||", self._size)) / HINTING
            if letter != " ":
                self._stamps[letter].press(renderer, -round(left))


def name_places(axes: Axes, places: Iterable[float], names: Iterable[str]) -> None:
    """Above the axes. Names that would meet are joined into one list."""
    (first, last) = axes.get_xlim()
    room = axes.bbox.width / axes.figure.dpi
    shares = ((x - first) / (last - first) for x in places)
    groups = [([room * share], name) for share, name in sorted(zip(shares, names, strict=True)) if 0 <= share <= 1]

    def laid_out(group: tuple[list[float], str]) -> tuple[float, float, str]:
        text = shortened(group[1], SMALL, min(room, max(LONGEST_NAME, group[0][-1] - group[0][0])))
        half = text_width(text, SMALL) / 2
        return min(max((group[0][0] + group[0][-1]) / 2, half), room - half), half, text

    apart: list[tuple[list[float], str]] = []
    for group in groups:
        while apart and (a := laid_out(apart[-1]))[0] + a[1] + GAP > (b := laid_out(group))[0] - b[1]:
            before = apart.pop()
            group = before[0] + group[0], f"{before[1]}, {group[1]}"
        apart.append(group)
    above = 1 + 0.08 * axes.figure.dpi / axes.bbox.height
    for middle, _, text in map(laid_out, apart):
        axes.text(middle / room, above, text, transform=axes.transAxes, ha="center", fontsize=SMALL)
