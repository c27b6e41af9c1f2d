"""A basin in plan: its land, depth contours, structures, sides, paddle, dippers and gauges."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from matplotlib import patheffects
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from sim.arrays import BoolArray, ComplexArray, FloatArray
from sim.display import length_unit
from sim.engine.basin.geometry import NORMALS, as_complex, as_pairs
from sim.plots.basin.subject import model_of, settings_of
from sim.plots.field_image import Extent
from sim.plots.labels import LINE_HEIGHT, Label, show_without_overlap
from sim.plots.style import LIGHT, Palette, Units, short_name
from sim.results.result import Result

BED_POINTS = 400  # along each side of the picture; about its size in pixels
MAX_CONTOURS = 6
CONTOUR_LABEL_FRACTIONS = (0.2, 0.7, 0.45, 0.9)  # of a contour's length; its label takes the first place that is free
CONTOUR_LABEL_GAP = 0.25  # inches
MAX_GAUGE_LABELS = 8
MAX_DRAWN_SEGMENTS = 80  # of a paddle; more could not be told apart
SEGMENT_GAP = 0.2  # of a segment's width
WALL_WIDTH = 4.0  # points
SIDE_WIDTH = 5.5  # points
TICK_SPACING = (1.0, 0.6)  # inches, along x and along y
# These are drawn over the water, whose colours are the same in both themes.
STRUCTURE_COLOUR = "#3A3A3A"
CONTOUR_COLOUR = "#4A4A4A"
PADDLE_COLOUR = "#CC79A7"


def extent_of(result: Result) -> Extent:
    """West, east, south and north in metres: the stored grid, or the whole basin if there is none."""
    if result.has.height_map:
        return (*result["x"][[0, -1]], *result["y"][[0, -1]])
    sides = settings_of(result).basin
    return (*sides.x, *sides.y)


def aspect_of(result: Result) -> float:
    """Width / height."""
    west, east, south, north = extent_of(result)
    return (east - west) / (north - south)


@dataclass
class Plan:
    """Draws on axes of x and y, at equal aspect. Positions are complex numbers, in metres."""

    axes: Axes
    result: Result
    colours: Palette = LIGHT
    new_label: Callable[[Axes, str], Label] | None = None
    """A film makes its own labels."""
    artists: list[Artist] = field(default_factory=list)
    keys: dict[str, Artist] = field(default_factory=dict)
    """The entries of a legend."""
    labels: list[Label] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.model = model_of(self.result)
        self.unit = Units.of(self.result).x
        self.extent = extent_of(self.result)
        self._tolerance = 1e-6 * abs(self.model.basin.size)
        axes = self.axes
        west, east, south, north = np.divide(self.extent, self.unit.size)
        axes.set(xlim=(west, east), ylim=(south, north), autoscale_on=False, aspect="equal")
        axes.set(xlabel=f"x, east ({self.unit.name})", ylabel=f"y, north ({self.unit.name})")
        axes.ticklabel_format(style="plain", useOffset=False)
        axes.apply_aspect()
        for axis, pixels, spacing in zip((axes.xaxis, axes.yaxis), axes.bbox.size, TICK_SPACING, strict=True):
            intervals = int(np.clip(pixels / axes.figure.dpi / spacing + 0.5, 1, 8))
            axis.set_major_locator(MaxNLocator(intervals, steps=[1, 2, 2.5, 5, 10], min_n_ticks=1))

    @cached_property
    def bed(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """x and y in the axes' unit, and the depth in metres, shaped (y, x)."""
        x = np.linspace(*self.extent[:2], BED_POINTS)
        y = np.linspace(*self.extent[2:], BED_POINTS)
        return x / self.unit.size, y / self.unit.size, self.model.basin.depth_at(x + 1j * y[:, None])

    def drawn(self, points: ComplexArray) -> FloatArray:
        """Rows of (x, y) in the axes' unit."""
        return as_pairs(points / self.unit.size)

    def draw_boundaries(self) -> None:
        """Draws everything that bounds the water or makes its waves."""
        self._draw_land()
        self._draw_structures()
        for side in NORMALS:
            self._draw_side(side)
        if dippers := settings_of(self.result).dippers:
            points = np.array([complex(dipper.x, dipper.y) for dipper in dippers])
            self._mark(points, "dipper", marker="o", markerfacecolor=PADDLE_COLOUR)

    def draw_gauges(self, *, named: bool = True) -> None:
        result = self.result
        if not result.has.gauges:
            return
        points = result["gauges/x"] + 1j * result["gauges/y"]
        is_shown = self._contains(points)
        self._mark(points[is_shown], "gauge", marker="^", markerfacecolor="white")
        if named:
            names = result["gauges/name"][is_shown][:MAX_GAUGE_LABELS]
            lowest = self.axes.bbox.y0 + 1.6 * LINE_HEIGHT * self.axes.figure.dpi
            for name, (x, y) in zip(names, self.drawn(points[is_shown]), strict=False):
                has_room_below = self.axes.transData.transform((x, y))[1] > lowest
                self._label(short_name(name, 16)).place(x, y, up=-LINE_HEIGHT if has_room_below else LINE_HEIGHT)

    def draw_contours(self, *, labelled: bool = True) -> None:
        """Draws the depth contours, if the bed is uneven."""
        if self.model.basin.is_level:
            return
        x, y, depth = self.bed
        unit = length_unit(float(abs(depth.max())), self.result.units)
        shallowest, deepest = max(depth.min(), 0) / unit.size, depth.max() / unit.size
        levels = np.asarray(MaxNLocator(MAX_CONTOURS, steps=[1, 2, 5, 10]).tick_values(shallowest, deepest))
        # A contour at the depth of a level part would wander over it.
        margin = 0.01 * (deepest - shallowest)
        levels = levels[(levels > shallowest + margin) & (levels < deepest - margin)]
        if not levels.size:
            return
        style: dict[str, Any] = {"linewidths": 0.9, "alpha": 0.75 if labelled else 0.45}
        contours = self.axes.contour(x, y, depth / unit.size, levels, colors=CONTOUR_COLOUR, zorder=1, **style)
        self.artists.append(contours)
        self.keys["depth contour"] = Line2D([], [], color=self.colours.solid, linewidth=1)
        if labelled:
            for level, lines in zip(levels, contours.allsegs, strict=True):
                self._label_contour(unit.text(level * unit.size), max(lines, key=len))

    def _label(self, text: str) -> Label:
        label = self.new_label(self.axes, text) if self.new_label else Label(self.axes, text, self.colours)
        label.set_zorder(6)
        self.labels.append(label)
        return label

    def _label_contour(self, text: str, line: FloatArray) -> None:
        taken = [label.box for label in self.labels if label.box]
        label = self._label(text)
        label.set(bbox=None, color=LIGHT.ink)
        label.set_path_effects([patheffects.withStroke(linewidth=4, foreground="white")])
        for fraction in CONTOUR_LABEL_FRACTIONS if len(line) else ():
            label.place(*line[int(fraction * len(line))])
            if label.box and not label.box.padded(CONTOUR_LABEL_GAP * self.axes.figure.dpi).count_overlaps(taken):
                return
        label.place(np.nan, np.nan)

    def show_labels(self) -> None:
        show_without_overlap(self.labels)

    def _clamped(self, points: ComplexArray) -> ComplexArray:
        west, east, south, north = self.extent
        return np.asarray(np.clip(points.real, west, east) + 1j * np.clip(points.imag, south, north))

    def _contains(self, points: ComplexArray) -> BoolArray:
        return np.asarray(np.abs(points - self._clamped(points)) <= self._tolerance)

    def _mark(self, points: ComplexArray, name: str, **marker: str) -> None:
        points = points[self._contains(points)]
        if points.size:
            style: dict[str, Any] = {"linestyle": "", "markeredgecolor": "black", "markersize": 9, **marker}
            self.artists += self.axes.plot(*self.drawn(points).T, zorder=5, clip_on=False, **style)
            self.keys[name] = Line2D([], [], **style)

    def _draw_land(self) -> None:
        if self.model.basin.depth_range[0] > 0:
            return
        x, y, depth = self.bed
        if depth.min() <= 0 < depth.max():
            sand = self.colours.sand
            self.artists.append(self.axes.contourf(x, y, depth, [depth.min() - 1, 0], colors=[sand], zorder=2))
            self.artists.append(self.axes.contour(x, y, depth, [0], colors=STRUCTURE_COLOUR, linewidths=1, zorder=2))
            self.keys["land"] = Patch(facecolor=sand)

    def _draw_structures(self) -> None:
        for barrier in self.model.basin.barriers:
            x, y = self.drawn(as_complex(barrier.shape)).T
            if barrier.is_thin:
                halo = [patheffects.withStroke(linewidth=WALL_WIDTH + 1.5, foreground="white")]
                self.artists += self.axes.plot(
                    x, y, color=STRUCTURE_COLOUR, lw=WALL_WIDTH, solid_capstyle="butt", path_effects=halo, zorder=3
                )
            else:
                fill = self.colours.land
                self.artists += self.axes.fill(x, y, facecolor=fill, edgecolor=STRUCTURE_COLOUR, lw=1.5, zorder=3)

    def _draw_side(self, side: str) -> None:
        """An open side is left as the thin frame of the axes."""
        basin = self.model.basin
        reflection = basin.sides[side]
        if reflection is None:
            return
        paddle = self.model.paddle
        first, last = basin.side_ends(side)
        fractions = np.array([[0.0, 1.0]])
        if paddle and paddle.side == side:
            name, colour = "paddle", PADDLE_COLOUR
            if 1 < paddle.count <= MAX_DRAWN_SEGMENTS:
                fractions = (np.arange(paddle.count)[:, None] + [SEGMENT_GAP / 2, 1 - SEGMENT_GAP / 2]) / paddle.count
        elif reflection == 1:
            name, colour = "side wall", self.colours.ink
        else:
            name, colour = f"reflection {reflection:.3g}", self.colours.solid
        ends = first + (last - first) * fractions
        shown = self._clamped(ends)
        # A grid may cover only a part of the basin, which the side does not bound.
        offset = np.abs(((shown - ends) * NORMALS[side].conjugate()).real).max(axis=1)
        is_in_view = (offset <= self._tolerance) & (shown[:, 0] != shown[:, 1])
        if is_in_view.any():
            lines = LineCollection(
                list(self.drawn(shown[is_in_view])), colors=colour, linewidths=SIDE_WIDTH, zorder=4, clip_on=False
            )
            self.artists.append(self.axes.add_collection(lines, autolim=False))
            self.keys[name] = Line2D([], [], color=colour, linewidth=SIDE_WIDTH, solid_capstyle="butt")
