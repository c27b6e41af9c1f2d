"""Labels that stand beside what they name, and that are quick to redraw in a film."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox, IdentityTransform
from numpy.typing import NDArray

from sim.plots.fonts import HINTING_FACTOR, POINTS_PER_INCH, add_fallback_fonts, shortened, text_width
from sim.plots.style import SMALL_FONT, Palette

LINE_HEIGHT = 1.35 * SMALL_FONT / POINTS_PER_INCH  # inches; one line of small text
LABEL_GAP = 0.12  # inches between two labels
MAX_NAME_WIDTH = 3.0  # inches


class Sprite:
    """The pixels of a text or a drawing, rendered once so that they can be copied into many frames."""

    def __init__(self, draw: Callable[[RendererAgg], object], renderer: RendererAgg) -> None:
        blank = RendererAgg(renderer.width, renderer.height, renderer.dpi)  # type: ignore[no-untyped-call]
        draw(blank)
        pixels = _pixels(blank)
        alpha = np.ascontiguousarray(pixels[:, 3])
        self._opaque = np.flatnonzero(alpha == 255)
        self._opaque_colours = pixels.view(np.uint32)[self._opaque, 0]
        # A translucent pixel is blended as (background × (255 − α) + colour × α + 127) // 255.
        self._translucent = np.flatnonzero((alpha > 0) & (alpha < 255))
        opacity = np.repeat(alpha[self._translucent, None].astype(np.uint16), 4, axis=1)
        self._weighted_colours = (pixels[self._translucent] | np.array([0, 0, 0, 255], np.uint8)) * opacity + 127
        self._transparency = 255 - opacity

    def paste(self, renderer: RendererAgg, right: int = 0, up: int = 0) -> None:
        """Copies the sprite, shifted by whole pixels. The shift must keep it inside the frame."""
        pixels = _pixels(renderer).view(np.uint32)[:, 0]
        shift = right - up * int(renderer.width)
        pixels.put(self._opaque + shift, self._opaque_colours, mode="clip")
        translucent = self._translucent + shift
        background = pixels.take(translucent, mode="clip").view(np.uint8).reshape(-1, 4)
        blended = (background * self._transparency + self._weighted_colours) // 255
        pixels.put(translucent, blended.astype(np.uint8).view(np.uint32), mode="clip")


def _pixels(renderer: RendererAgg) -> NDArray[np.uint8]:
    return np.asarray(renderer.buffer_rgba()).reshape(-1, 4)  # type: ignore[no-untyped-call]


class Label(Text):
    """A label that follows a marker, and stays inside its axes."""

    def __init__(self, axes: Axes, text: str, colours: Palette, colour: str | None = None) -> None:
        super().__init__(0.5, 0.5, text, color=colour or colours.ink, ha="center", va="center", size=SMALL_FONT)
        self.set_bbox(colours.label_box)
        self.set_visible(False)
        self.set_transform(axes.transAxes)
        axes.add_artist(self)
        self.set_clip_on(False)
        self._panel = axes
        self._centre = (0.0, 0.0)
        self._sprites: dict[str, tuple[Sprite, tuple[float, float]]] = {}
        self.box: Bbox | None = None
        """The label's bounds in pixels, or None while it has no position."""

    def place(self, x: float, y: float, side: int = 0, up: float = 0.0, gap: float = LABEL_GAP) -> None:
        """Puts the label ``up`` inches above a point in data coordinates. A NaN coordinate hides it.

        A ``side`` of −1 or 1 puts it ``gap`` inches to the left or right, or on the other side if it does not fit.
        """
        dpi = self._panel.figure.dpi
        left, bottom, right, top = self._panel.bbox.extents
        x, y = self._panel.transData.transform((x, y))
        half_width = dpi * (text_width(self.get_text(), SMALL_FONT) + LABEL_GAP) / 2
        half_height = dpi * LINE_HEIGHT / 2
        self.box = None
        is_inside = left - 1 <= x <= right + 1 and np.isfinite(y)
        if not (is_inside and self.get_text() and 2 * half_width < right - left):
            return
        offset = side * (half_width + (gap - LABEL_GAP / 2) * dpi)
        x += offset if left + half_width <= x + offset <= right - half_width else -offset
        x = min(max(x, left + half_width), right - half_width)
        y = min(max(y + up * dpi, bottom + half_height + 2), top - half_height - 2)
        self._centre = (x, y)
        self.box = Bbox([[x - half_width, y - half_height], [x + half_width, y + half_height]])
        self.set_position(((x - left) / (right - left), (y - bottom) / (top - bottom)))

    def draw_quickly(self, renderer: RendererAgg) -> None:
        """Pastes a sprite of the text at the label's position."""
        if not self.get_visible():
            return
        text = self.get_text()
        if text not in self._sprites:
            self._sprites[text] = Sprite(self.draw, renderer), self._centre
        sprite, (x, y) = self._sprites[text]
        sprite.paste(renderer, round(self._centre[0] - x), round(self._centre[1] - y))


def show_without_overlap(labels: Iterable[Label]) -> None:
    """Shows each label that has a position. Where two labels overlap, only the earlier one is shown."""
    occupied: list[Bbox] = []
    for label in labels:
        box = label.box
        if box is None or any(box.overlaps(other) for other in occupied):
            label.set_visible(False)
        else:
            label.set_visible(True)
            occupied.append(box)


class FixedLabel(Annotation):
    """An annotation whose text and position do not change during a film, although it may be shown or hidden."""

    def __init__(self, axes: Axes, text: str, point: tuple[float, float], **style: Any) -> None:
        super().__init__(text, point, ha="center", va="center", **style)
        self.set_transform(IdentityTransform())
        axes.add_artist(self)
        self.set_clip_on(False)
        self._sprite: Sprite | None = None

    def draw_quickly(self, renderer: RendererAgg) -> None:
        if self.get_visible():
            self._sprite = self._sprite or Sprite(self.draw, renderer)
            self._sprite.paste(renderer)


class Readout(Text):
    """Right-aligned or centred text that changes with every frame, such as a clock."""

    def __init__(self, x: float, y: float, size: float, *, centred: bool = False) -> None:
        super().__init__(x, y, "", ha="center" if centred else "right", size=size)
        self._size = size
        self._centred = centred
        self._sprites: dict[str, Sprite] = {}

    def draw_quickly(self, renderer: RendererAgg) -> None:
        """Pastes one sprite for each character, from right to left."""
        text = self.get_text()
        # The bars make the measured width include the space on both sides of the character.
        widths = [text_width(f"|{character}|", self._size) - text_width("||", self._size) for character in text]
        advances = [renderer.dpi * width / HINTING_FACTOR for width in widths]
        offset = -sum(advances) / 2 if self._centred else 0.0
        for character, advance in zip(reversed(text), reversed(advances), strict=True):
            if character not in self._sprites:
                glyph = Text(*self.get_position(), character, size=self._size, transform=self.get_transform())
                glyph.set_figure(self.figure)
                add_fallback_fonts(glyph)
                self._sprites[character] = Sprite(glyph.draw, renderer)
            offset += advance
            if character != " ":
                self._sprites[character].paste(renderer, -round(offset))


class _NameGroup(NamedTuple):
    """The joined names of neighbouring positions. Distances are in inches from the left of the axes."""

    names: str
    first: float
    last: float
    max_width: float

    def text(self, axes_width: float) -> str:
        return shortened(self.names, SMALL_FONT, min(axes_width, max(self.max_width, self.last - self.first)))

    def edges(self, axes_width: float) -> tuple[float, float]:
        half_width = text_width(self.text(axes_width), SMALL_FONT) / 2
        centre = min(max((self.first + self.last) / 2, half_width), axes_width - half_width)
        return centre - half_width, centre + half_width


def label_positions(
    axes: Axes, positions: Iterable[float], names: Iterable[str], *, inside: bool = False, colour: str | None = None
) -> None:
    """Writes each name above the axes or just ``inside`` their top, at its x position.

    Names that would overlap are joined into one list.
    """
    x_min, x_max = axes.get_xlim()
    width = axes.bbox.width / axes.figure.dpi
    fractions = [(x - x_min) / (x_max - x_min) for x in positions]
    max_width = width if inside else MAX_NAME_WIDTH
    groups: list[_NameGroup] = []
    for fraction, name in sorted(zip(fractions, names, strict=True)):
        if not 0 <= fraction <= 1:
            continue
        group = _NameGroup(name, width * fraction, width * fraction, max_width)
        while groups and groups[-1].edges(width)[1] + LABEL_GAP > group.edges(width)[0]:
            previous = groups.pop()
            group = _NameGroup(f"{previous.names}, {group.names}", previous.first, group.last, max_width)
        groups.append(group)
    baseline = 1 + (-0.8 * LINE_HEIGHT if inside else 0.08) * axes.figure.dpi / axes.bbox.height
    for group in groups:
        centre = sum(group.edges(width)) / 2
        text = group.text(width)
        axes.text(centre / width, baseline, text, transform=axes.transAxes, ha="center", size=SMALL_FONT, color=colour)
