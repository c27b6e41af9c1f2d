"""What a view is given, and what it gives back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import GridSpec
from matplotlib.image import AxesImage

from sim.plots.field_image import FieldImage
from sim.plots.film.cover import Cover
from sim.plots.history import Span
from sim.plots.labels import LINE, Label, show_apart
from sim.plots.style import INK, SMALL, Units
from sim.results.result import Result
from sim.scenario.animation import Animation, Layers

# The inches beside the panels, for their ticks and labels.
LEFT = 1.3
RIGHT = 0.35
BETWEEN = 0.72


@dataclass
class Stage:
    """A view draws what stands still on ``figure``, and `add`s what moves."""

    figure: Figure
    result: Result
    options: Animation
    span: Span
    moving: list[Artist] = field(default_factory=list)
    """Drawn anew for each frame, in this order, over all that stands still."""
    updates: list[Callable[[float], object]] = field(default_factory=list)
    """Each puts some of them where they are at a time. A line keeps its style."""
    keys: dict[str, Artist] = field(default_factory=dict)
    """For the legend."""
    warnings: list[str] = field(default_factory=list)
    floor: float = 0.0
    """The inches to keep free at the bottom."""
    heading: float = 0.0
    """The inches that the title, the caption and the numbers take."""
    labels: list[Label] = field(default_factory=list)

    @property
    def layers(self) -> Layers:
        return self.options.layers

    @cached_property
    def units(self) -> Units:
        return Units.of(self.result)

    def grid(
        self, heights: Sequence[float], widths: Sequence[float] = (1,), *, right: float = RIGHT, apart: float = 1.0
    ) -> GridSpec:
        """Panels at fixed places, so that a view knows their size in pixels as it draws."""
        width, height = self.figure.get_size_inches()
        top = 0.1 + LINE + self.heading
        bottom = 0.68 + 0.36 * self.layers.legend + self.floor
        across = width - LEFT - right
        down = height - top - bottom
        return self.figure.add_gridspec(
            len(heights),
            len(widths),
            left=LEFT / width,
            right=1 - right / width,
            top=1 - top / height,
            bottom=bottom / height,
            height_ratios=heights,
            width_ratios=widths,
            hspace=BETWEEN * len(heights) / (down - BETWEEN * (len(heights) - 1)),
            wspace=apart * len(widths) / (across - apart * (len(widths) - 1)),
        )

    def add(self, *artists: Artist, label: str = "", update: Callable[[float], object] | None = None) -> None:
        for artist in artists:
            # An image stays under all else, the land included.
            artist.set_zorder(-1 if isinstance(artist, FieldImage) else 10 + len(self.moving))
            self.moving.append(artist)
        if label:
            self.keys[label] = artists[0]
        if update:
            self.updates.append(update)

    def label(self, axes: Axes, text: str, colour: str = INK) -> Label:
        """One that an update must `Label.place`. It gives way to those that were made before it."""
        self.labels.append(label := Label(axes, text, colour))
        return label

    def grow(self, axes: Axes, on_axis: Callable[[float], float] = float, *, upwards: bool = False) -> None:
        """Hides the part of a panel that is still to come. A loop has no before and after."""
        if self.options.loop:
            return
        start, end = axes.get_ylim() if upwards else axes.get_xlim()
        cover = Cover(axes)
        (cursor,) = axes.plot([], [], color=INK, linewidth=1.5, transform=axes.transAxes)

        def update(time: float) -> None:
            now = min(max((on_axis(time) - start) / (end - start), 0), 1)
            cover.set_bounds(*((0, now, 1, 1 - now) if upwards else (now, 0, 1 - now, 1)))
            cursor.set_data(*(([0, 1], [now, now]) if upwards else ([now, now], [0, 1])))

        self.add(cover, cursor, update=update)

    def colour_bar(self, axes: Axes, image: AxesImage, label: str, extend: str = "neither") -> None:
        box = axes.get_position()
        width = self.figure.get_size_inches()[0]
        bar = self.figure.add_axes((box.x1 + 0.15 / width, box.y0, 0.2 / width, box.height))
        self.figure.colorbar(image, bar, label=label, extend=extend)
        bar.tick_params(labelsize=SMALL)
        bar.locator_params("y", nbins=6)

    def note(self, axes: Axes, text: str) -> None:
        """Under the axes, at the end of the line that names them."""
        axes.annotate(text, (1, 1), xycoords=(axes, axes.xaxis.label), ha="right", va="top", fontsize=SMALL)

    def show(self, time: float) -> None:
        for update in self.updates:
            update(time)
        show_apart(self.labels)
