"""The wind and the sea around a cyclone's eye, with north up."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, Rectangle
from matplotlib.path import Path

from sim.display import length_unit, shown
from sim.parsing.units import HOUR
from sim.plots.field_image import FieldImage, outer_edges
from sim.plots.style import ENERGY, INK, LAND, PAPER, Units, brief, height_colours
from sim.plots.subject import swell_of
from sim.readers.land import is_land
from sim.results.result import Result
from sim.theory.sphere import course, destination

# In metres from the eye. The sea further out is low, and the map shows it.
REACH = 450e3
ARROW_EVERY = 3
LAND_POINTS = 100
# The course's arrow is as long as the way that the eye goes in this time.
COURSE = 12 * HOUR
ARROW = [(-8, -1), (2, -1), (2, -4), (8, 0), (2, 4), (2, 1), (-8, 1), (-8, -1)]


class CloseUp:
    def __init__(self, axes: Axes, result: Result, norm: Any = None, title_size: float = 12) -> None:
        """Without a ``norm``, the colours run up to the highest sea."""
        self._result = result
        self._unit = Units.of(result).z
        self._land = swell_of(result).ocean.land
        distance = length_unit(REACH, result.units)
        self._size = distance.size
        nodes = result["cyclones/east"]
        kept = np.flatnonzero(np.abs(nodes) <= REACH + 1)
        self._height, self._east, self._north = (
            np.nan_to_num(result.dataset(f"cyclones/{each}")[:, :, kept[0] : kept[-1] + 1, kept[0] : kept[-1] + 1])
            for each in ("height", "wind_east", "wind_north")
        )
        self._storms = result["cyclones/storm_number"]
        self._names = result["storms/name"]
        self._eyes = np.array([result["storms/latitude"], np.unwrap(result["storms/longitude"], period=360, axis=0)])
        # Once the wind has ended, the model's ring closes on the sea, and what is left in it is only a part.
        self._blows = np.hypot(self._east, self._north).any(axis=(2, 3))
        self._greatest = np.where(self._blows, self._height.max(axis=(2, 3)), -1.0)
        self.strongest = float(result.time[self._greatest.max(axis=1).argmax()])
        """The time of the highest sea."""

        low, high = outer_edges(nodes[kept]) / self._size
        norm = norm or Normalize(0, float(self._greatest.max(initial=0)) / self._unit.size or 1)
        self.image = FieldImage(axes, self._height[0, 0], (low, high, low, high), height_colours(), norm)
        across = np.linspace(low, high, LAND_POINTS) * self._size
        self._offsets = across + 1j * across[:, None]
        self.coast = axes.imshow(
            np.zeros(self._offsets.shape),
            ListedColormap(["none", LAND]),
            Normalize(0, 1),
            origin="lower",
            extent=(low, high, low, high),
            interpolation="nearest",
        )
        arrows = nodes[kept][1::ARROW_EVERY] / self._size
        fastest = max(float(np.hypot(self._east, self._north).max()), 1.0)
        self.keys = {
            label: Line2D([], [], color=colour, linestyle="", marker=Path(ARROW), markersize=20, markeredgewidth=0)
            for label, colour in ((f"wind, to {shown(fastest, 'm/s', result.units, 2)}", INK), ("course", ENERGY))
        }
        self.wind = axes.quiver(
            arrows,
            arrows,
            *np.zeros((2, arrows.size, arrows.size)),
            pivot="middle",
            scale=fastest * arrows.size / 2,
            width=0.011,
            headwidth=3.5,
            minlength=0,
            color=INK,
            edgecolor=PAPER,
            linewidth=0.4,
        )
        self.course = FancyArrowPatch((0, 0), (0, 0), arrowstyle="-|>", mutation_scale=16, color=ENERGY, linewidth=2.5)
        axes.add_patch(self.course)
        self.cover = Rectangle((0, 0), 1, 1, facecolor=PAPER, edgecolor=INK, transform=axes.transAxes, zorder=5)
        axes.add_artist(self.cover)
        self.title = axes.text(0.5, 1.03, " ", transform=axes.transAxes, ha="center", va="bottom", fontsize=title_size)
        axes.set(xlabel=f"{distance.name} east of the eye", ylabel=f"{distance.name} north", aspect="equal")
        axes.locator_params(nbins=4)

    def show(self, time: float) -> None:
        """Of the storm whose sea is highest then."""
        stored = self._result.time
        place = float(np.interp(time, stored, np.arange(stored.size)))
        row = min(int(place), stored.size - 2)
        weights = np.array([row + 1 - place, place - row])
        column = int(self._greatest[round(place)].argmax())
        height, east, north = (
            np.tensordot(weights, each[row : row + 2, column], 1) for each in (self._height, self._east, self._north)
        )
        blows = bool(self._blows[round(place), column])
        self.image.set_data(height / self._unit.size)
        self.wind.set_UVC(*(each[1::ARROW_EVERY, 1::ARROW_EVERY] for each in (east, north)))
        # A blank panel, since the colour of no waves would say that the sea is calm.
        self.cover.set_alpha(float(not blows))
        if not blows:
            self.title.set_text("no cyclone is blowing")
            return

        path = self._eyes[:, row : row + 2, self._storms[column]]
        way, bearing, _ = course(*path[:, 0], *path[:, 1])
        ahead = min(float(way) * COURSE / (stored[1] - stored[0]), REACH) / self._size
        self.course.set_positions(
            (0, 0), (ahead * math.sin(math.radians(bearing)), ahead * math.cos(math.radians(bearing)))
        )
        self.course.set_alpha(float(ahead > 0))
        if self._land:
            latitude, longitude = path @ weights
            around = destination(latitude, longitude, 90 - np.angle(self._offsets, deg=True), np.abs(self._offsets))
            self.coast.set_data(is_land(*around[:2]))
        sea = f"Hs to {height.max() / self._unit.size:.1f} {self._unit.name}"
        self.title.set_text(f"{brief(self._names[self._storms[column]], 10)}: {sea}")
