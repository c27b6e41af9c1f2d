"""The stage on which a view draws: a figure, its moving artists, and the functions that move them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.gridspec import GridSpec
from matplotlib.image import AxesImage
from matplotlib.patches import Rectangle
from numpy.typing import NDArray

from sim.plots.field_image import FieldImage
from sim.plots.history import Span
from sim.plots.labels import LINE_HEIGHT, Label, show_without_overlap
from sim.plots.style import PALETTES, SMALL_FONT, Palette, Units
from sim.results.result import Result
from sim.scenario.animation import Animation, Layers

# The space around the panels for their ticks and labels, in inches.
LEFT_MARGIN = 1.3
RIGHT_MARGIN = 0.35
COLOUR_BAR_MARGIN = 1.5
BOTTOM_MARGIN = 0.68
LEGEND_HEIGHT = 0.36
ROW_GAP = 0.72

COVER_OVERLAP = 2  # pixels; a thick line may extend this far outside its panel


@dataclass
class Stage:
    """A view draws its static artists on ``figure``, and passes its moving artists to `add`."""

    figure: Figure
    result: Result
    options: Animation
    span: Span
    moving: list[Artist] = field(default_factory=list)
    """The artists that are redrawn for each frame, in this order, over the static ones."""
    updates: list[Callable[[float], object]] = field(default_factory=list)
    """Functions that put the moving artists where they are at a given time."""
    keys: dict[str, Artist] = field(default_factory=dict)
    """The entries of the legend."""
    warnings: list[str] = field(default_factory=list)
    footer_height: float = 0.0
    """The inches to keep free at the bottom, for a player's controls."""
    heading_height: float = 0.0
    """The inches that the title, the caption and the wave parameters occupy."""
    labels: list[Label] = field(default_factory=list)

    @property
    def layers(self) -> Layers:
        return self.options.layers

    @property
    def colours(self) -> Palette:
        return PALETTES[self.options.theme]

    @cached_property
    def units(self) -> Units:
        return Units.of(self.result)

    def grid(
        self,
        heights: Sequence[float],
        widths: Sequence[float] = (1,),
        *,
        right: float = RIGHT_MARGIN,
        bottom: float = BOTTOM_MARGIN,
        column_gap: float = 1.0,
    ) -> GridSpec:
        """A grid of panels at fixed positions, so that a view knows their size in pixels while it draws."""
        width, height = self.figure.get_size_inches()
        top = 0.1 + LINE_HEIGHT + self.heading_height
        legend_height = LEGEND_HEIGHT if self.layers.legend else 0.0
        bottom += legend_height + self.footer_height
        panels_width = width - LEFT_MARGIN - right - column_gap * (len(widths) - 1)
        panels_height = height - top - bottom - ROW_GAP * (len(heights) - 1)
        return self.figure.add_gridspec(
            len(heights),
            len(widths),
            left=LEFT_MARGIN / width,
            right=1 - right / width,
            top=1 - top / height,
            bottom=bottom / height,
            height_ratios=heights,
            width_ratios=widths,
            hspace=ROW_GAP * len(heights) / panels_height,
            wspace=column_gap * len(widths) / panels_width,
        )

    def add(self, *artists: Artist, label: str = "", update: Callable[[float], object] | None = None) -> None:
        """Registers moving artists, a legend entry for the first of them, and a function that moves them."""
        for artist in artists:
            # An image stays under everything else, including the land.
            artist.set_zorder(-1 if isinstance(artist, FieldImage) else 10 + len(self.moving))
            self.moving.append(artist)
        if label:
            self.keys[label] = artists[0]
        if update:
            self.updates.append(update)

    def label(self, axes: Axes, text: str, colour: str | None = None) -> Label:
        """A new label, for an update to `Label.place`. It is hidden while it overlaps an earlier label."""
        label = Label(axes, text, self.colours, colour)
        self.labels.append(label)
        return label

    def reveal(self, axes: Axes, to_axis: Callable[[float], float], *, upwards: bool = False) -> None:
        """Uncovers a panel as time passes. ``to_axis`` converts seconds to a position on the panel's time axis."""
        if self.options.loop:
            return
        start, end = axes.get_ylim() if upwards else axes.get_xlim()
        cover = _Cover(axes, self.colours.paper)
        (cursor,) = axes.plot([], [], color=self.colours.ink, linewidth=1.5, transform=axes.transAxes)

        def update(time: float) -> None:
            now = min(max((to_axis(time) - start) / (end - start), 0), 1)
            if upwards:
                cover.set_bounds(0, now, 1, 1 - now)
                cursor.set_data([0, 1], [now, now])
            else:
                cover.set_bounds(now, 0, 1 - now, 1)
                cursor.set_data([now, now], [0, 1])

        self.add(cover, cursor, update=update)

    def colour_bar(
        self, axes: Axes, image: AxesImage, label: str, extend: str = "neither", min_length: float = 0.0
    ) -> Axes:
        """Adds a bar as high as the axes, or ``min_length`` inches if that is more, and returns its axes."""
        box = axes.get_position()
        width, height = self.figure.get_size_inches()
        length = max(box.height, min_length / height)
        bar = self.figure.add_axes((box.x1 + 0.15 / width, box.y0 - (length - box.height) / 2, 0.2 / width, length))
        self.figure.colorbar(image, bar, label=label, extend=extend)
        bar.tick_params(labelsize=SMALL_FONT)
        bar.locator_params("y", nbins=6)
        return bar

    def note(self, axes: Axes, text: str) -> None:
        """Writes a note under the axes, at the right end of the line of the x label."""
        axes.annotate(text, (1, 1), xycoords=(axes, axes.xaxis.label), ha="right", va="top", fontsize=SMALL_FONT)

    def show(self, time: float) -> None:
        for update in self.updates:
            update(time)
        show_without_overlap(self.labels)


class _Cover(Rectangle):
    """Hides the part of a panel that lies in the future, but not the panel's frame.

    Its bounds are fractions of the axes, and it always extends to their top right corner.
    """

    def __init__(self, axes: Axes, colour: str) -> None:
        super().__init__((0, 0), 1, 1, facecolor=colour, edgecolor=colour, transform=axes.transAxes, clip_on=False)
        axes.add_artist(self)
        self._panel = axes
        self._edges = axes.bbox.extents
        self._fully_covered: NDArray[np.uint8] | None = None

    def draw(self, renderer: RendererBase) -> None:
        super().draw(renderer)
        if self.get_visible():
            for spine in self._panel.spines.values():
                spine.draw(renderer)

    def draw_quickly(self, renderer: RendererAgg) -> None:
        """Copies the hidden pixels from a frame in which the whole panel is covered."""
        pixels = np.asarray(renderer.buffer_rgba())  # type: ignore[no-untyped-call]
        if self._fully_covered is None:
            self._fully_covered = self._render_fully_covered(renderer, pixels)
        x, y = self.get_xy()
        left, bottom, right, top = self._edges
        left += x * (right - left) if x else -COVER_OVERLAP
        bottom += y * (top - bottom) if y else -COVER_OVERLAP
        rows = slice(round(len(pixels) - top - COVER_OVERLAP), round(len(pixels) - bottom))
        columns = slice(round(left), round(right + COVER_OVERLAP))
        pixels[rows, columns] = self._fully_covered[rows, columns]

    def _render_fully_covered(self, renderer: RendererAgg, pixels: NDArray[np.uint8]) -> NDArray[np.uint8]:
        original = pixels.copy()
        bounds = self.get_bbox().bounds
        self.set_bounds(0, 0, 1, 1)
        self.draw(renderer)
        self.set_bounds(*bounds)
        covered = pixels.copy()
        pixels[:] = original
        return covered
