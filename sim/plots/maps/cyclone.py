"""The wind and the sea around the centre of a storm, with north up."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.patches import FancyArrowPatch, Rectangle

from sim.arrays import FloatArray, SingleArray
from sim.display import length_unit, shown
from sim.parsing.units import HOUR
from sim.plots.field_image import FieldImage, outer_edges
from sim.plots.labels import Readout
from sim.plots.maps.winds import legend_arrow
from sim.plots.style import Palette, Units, short_name
from sim.plots.subject import swell_of
from sim.readers.land import is_land
from sim.results.result import Result
from sim.theory.sphere import course, destination

CLOSE_UP_FRACTION = 15 / 22  # of the ring's radius; the sea further out is low, and the map shows it
DISC_MARGIN = 1.25  # the close-up is at least this much wider than a disc of wind
ARROWS_ACROSS = 10
LAND_POINTS = 100  # along each side
COURSE_ARROW_TIME = 12 * HOUR  # the arrow of the course is as long as the distance that the eye moves in this time


def _interpolation_matrix(nodes: FloatArray, points: FloatArray) -> SingleArray:
    """The weights of linear interpolation, shaped (point, node)."""
    return np.array([np.interp(points, nodes, unit) for unit in np.eye(nodes.size)], np.float32).T


class StormCloseUp:
    def __init__(self, axes: Axes, result: Result, colours: Palette, norm: Any = None, title_size: float = 12) -> None:
        """Without a ``norm``, the colour scale ends at the maximum Hs."""
        self._result = result
        self._height_unit = Units.of(result).z
        self._has_land = swell_of(result).ocean.land
        nodes = result["cyclones/east"]
        discs = [storm.radius or 0.0 for storm in swell_of(result).storms if storm.wind and storm.sea == "spectral"]
        self._radius = min(max(CLOSE_UP_FRACTION * nodes[-1], DISC_MARGIN * max(discs, default=0)), nodes[-1])
        distance = length_unit(self._radius, result.units)
        self._distance_unit = distance.size
        # The stored nodes are closer together in a fine core, and an image needs even ones.
        half_count = round(self._radius / np.diff(nodes).min())
        pixels = np.linspace(-self._radius, self._radius, 2 * half_count + 1)
        arrows = np.linspace(-self._radius, self._radius, 2 * ARROWS_ACROSS + 1)[1::2]
        self._to_pixels = _interpolation_matrix(nodes, pixels)
        to_arrows = _interpolation_matrix(nodes, arrows)
        # These are shaped (time, cyclone, north, east).
        self._height = np.nan_to_num(result["cyclones/height"])
        self._wind_east = to_arrows @ np.nan_to_num(result["cyclones/wind_east"]) @ to_arrows.T
        self._wind_north = to_arrows @ np.nan_to_num(result["cyclones/wind_north"]) @ to_arrows.T
        self._storms = result["cyclones/storm_number"]
        self._ring_radii = np.full(self._storms.size, np.inf)
        if "rings/radius" in result:
            first_rows = np.searchsorted(result["rings/storm_number"], self._storms)
            # The last node inside the ring is interpolated towards the empty node outside it.
            self._ring_radii = result["rings/radius"][first_rows] - np.diff(nodes).max()
        self._names = result["storms/name"]
        self._eyes = np.array([result["storms/latitude"], np.unwrap(result["storms/longitude"], period=360, axis=0)])
        # After the wind has ended, the modelled area shrinks and holds only part of the sea, so it is not shown.
        self._has_wind = np.isfinite(result["storms/radius"][:, self._storms])
        self._max_height = np.where(self._has_wind, self._height.max(axis=(2, 3)), -1.0)
        self.peak_time = float(result.time[self._max_height.max(axis=1).argmax()])
        """The time of the highest sea."""

        low, high = outer_edges(pixels) / self._distance_unit
        norm = norm or Normalize(0, float(self._max_height.max(initial=0)) / self._height_unit.size or 1)
        self.image = FieldImage(
            axes, np.zeros((pixels.size, pixels.size)), (low, high, low, high), colours.height_colours, norm
        )
        offsets = np.linspace(low, high, LAND_POINTS) * self._distance_unit
        self._offsets = offsets + 1j * offsets[:, None]
        self.coast = axes.imshow(
            np.zeros(self._offsets.shape),
            ListedColormap(["none", colours.land, colours.paper]),
            Normalize(0, 2),
            origin="lower",
            extent=(low, high, low, high),
            interpolation="nearest",
        )
        arrows /= self._distance_unit
        max_wind = max(float(np.hypot(result["cyclones/wind_east"], result["cyclones/wind_north"]).max()), 1.0)
        self.keys = {
            f"wind, to {shown(max_wind, 'm/s', result.units, 2)}": legend_arrow(colours.ink),
        }
        if len(discs) < self._storms.size:
            self.keys["course"] = legend_arrow(colours.energy)
        self.wind = axes.quiver(
            arrows,
            arrows,
            *np.zeros((2, arrows.size, arrows.size)),
            pivot="middle",
            scale=max_wind * arrows.size / 2,
            width=0.011,
            headwidth=3.5,
            minlength=0,
            color=colours.ink,
            edgecolor=colours.paper,
            linewidth=0.4,
        )
        self.course = FancyArrowPatch(
            (0, 0), (0, 0), arrowstyle="-|>", mutation_scale=16, color=colours.energy, linewidth=2.5
        )
        axes.add_patch(self.course)
        self.cover = Rectangle(
            (0, 0), 1, 1, facecolor=colours.paper, edgecolor=colours.ink, transform=axes.transAxes, zorder=5
        )
        axes.add_artist(self.cover)
        # Laying out the title anew for each frame would take a fifth of a film's time.
        self.title = Readout(0.5, 1.05, title_size, centred=True)
        self.title.set(text=" ", transform=axes.transAxes, clip_on=False)
        axes.add_artist(self.title)
        axes.set(xlabel=f"{distance.name} east of the centre", ylabel=f"{distance.name} north", aspect="equal")
        axes.locator_params(nbins=4)

    def show(self, time: float) -> None:
        """Shows the cyclone that has the highest sea at this time."""
        stored = self._result.time
        index = float(np.interp(time, stored, np.arange(stored.size)))
        row = min(int(index), stored.size - 2)
        weights = np.array([row + 1 - index, index - row])
        column = int(self._max_height[round(index)].argmax())
        height = np.tensordot(weights, self._height[row : row + 2, column], 1)
        wind_east = np.tensordot(weights, self._wind_east[row : row + 2, column], 1)
        wind_north = np.tensordot(weights, self._wind_north[row : row + 2, column], 1)
        has_wind = bool(self._has_wind[round(index), column])
        self.image.set_data(self._to_pixels @ height @ self._to_pixels.T / self._height_unit.size)
        self.wind.set_UVC(wind_east, wind_north)
        # Without wind the panel is blank, because the colour for Hs = 0 would suggest a calm sea.
        self.cover.set_visible(not has_wind)
        self.course.set_visible(has_wind)
        self.wind.set_visible(has_wind)
        self.coast.set_visible(has_wind)
        if not has_wind:
            self.title.set_text("no storm is blowing")
            return

        path = self._eyes[:, row : row + 2, self._storms[column]]
        distance, bearing, _ = course(*path[:, 0], *path[:, 1])
        length = min(float(distance) * COURSE_ARROW_TIME / (stored[1] - stored[0]), self._radius) / self._distance_unit
        angle = math.radians(bearing)
        self.course.set_positions((0, 0), (length * math.sin(angle), length * math.cos(angle)))
        self.course.set_alpha(1.0 if length > 0 else 0.0)
        land = np.zeros(self._offsets.shape, bool)
        if self._has_land:
            latitude, longitude = path @ weights
            bearings = 90 - np.angle(self._offsets, deg=True)
            latitudes, longitudes, _ = destination(latitude, longitude, bearings, np.abs(self._offsets))
            land = is_land(latitudes, longitudes)
        # The sea outside the ring is not in the close-up, so that area is blank rather than calm.
        self.coast.set_data(np.where(np.abs(self._offsets) > self._ring_radii[column], 2, land))
        sea = f"Hs to {height.max() / self._height_unit.size:.1f} {self._height_unit.name}"
        self.title.set_text(f"{short_name(self._names[self._storms[column]], 10)}: {sea}")
