"""The parts that the figures of swell on the globe share: the time axis, the map, and a site's spectrogram."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import LogNorm, PowerNorm
from matplotlib.transforms import Bbox
from numpy.typing import ArrayLike

from sim.arrays import BoolArray, FloatArray, signed_degrees
from sim.parsing.dates import read_zone
from sim.parsing.units import DAY, HOUR
from sim.plots.field_image import FieldImage, outer_edges
from sim.plots.fonts import POINTS_PER_INCH, text_width
from sim.plots.labels import FixedLabel
from sim.plots.maps.world import draw_land, label_degrees
from sim.plots.style import Palette, Units, short_name
from sim.plots.subject import swell_of
from sim.readers.land import is_land
from sim.results.result import Result
from sim.theory.sphere import destination

SPECTROGRAM_DECADES = 3  # the range of the logarithmic colour scale
MIN_RELATIVE_HEIGHT = 0.05  # of the map's typical swell; a front is not drawn where the swell is lower
MAX_SITE_LABELS = 12
SITE_MARK_RADIUS = 6  # points
# The directions from a site in which its label may stand, in order of preference.
LABEL_DIRECTIONS = np.array([(1, 1), (1, -1), (1, 0), (-1, 1), (-1, -1), (-1, 0), (0, 1), (0, -1)])


def on_time_axis(epoch: datetime | None, seconds: ArrayLike) -> FloatArray:
    """Converts seconds to Matplotlib's date numbers, or to hours if there is no epoch."""
    if epoch:
        return np.asarray(dates.date2num(epoch) + np.asarray(seconds) / DAY)  # type: ignore[no-untyped-call]
    return np.asarray(np.divide(seconds, HOUR))


@dataclass(frozen=True)
class Calendar:
    """A time axis of dates in the scenario's zone, or of hours if the storms have no dates."""

    result: Result

    def at(self, seconds: ArrayLike) -> FloatArray:
        return on_time_axis(self.result.epoch, seconds)

    def shows_hours(self, span: ArrayLike) -> bool:
        """Whether the ticks of a span have a second line, with the time of day under the date."""
        return bool(self.result.epoch and np.ptp(span) <= 4 * DAY)

    def label(self, axes: Axes, span: ArrayLike | None = None, ticks: int = 6) -> None:
        """Sets the limits, ticks and label of the x axis. The default span is the whole run."""
        times = self.result.time[[0, -1]] if span is None else np.asarray(span)
        axes.set_xlim(*self.at(times))
        if not self.result.epoch:
            axes.set_xlabel("time (h)")
            return
        name = self.result.settings.zone_name
        locator = dates.AutoDateLocator(read_zone(name), minticks=2, maxticks=ticks)  # type: ignore[no-untyped-call]
        locator.intervald[dates.DAILY] = [1, 2, 3, 5, 7, 14, 31]
        locator.intervald[dates.HOURLY] = [1, 2, 3, 4, 6, 12, 24]
        style = "%d %b\n%H:%M" if self.shows_hours(times) else "%d %b"
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(dates.DateFormatter(style, read_zone(name)))  # type: ignore[no-untyped-call]
        city = name.rpartition("/")[2].replace("_", " ")
        axes.set_xlabel(f"date ({short_name(city)})")


class WorldMap:
    """The land, the sites and the storm tracks, over an image of Hs."""

    def __init__(self, axes: Axes, result: Result, height: FloatArray, colours: Palette) -> None:
        """``height`` is Hs in metres, shaped (latitude, longitude). It sets the range of the colours."""
        self.axes = axes
        self._unit = Units.of(result).z
        west, east = outer_edges(result["longitude"])
        south, north = outer_edges(result["latitude"])
        self._central_longitude = (west + east) / 2
        # Swell is far lower than the sea in its storm, so that sea may exceed the colour scale.
        positive = height[height > 0]
        self._swell_height = float(np.quantile(positive, 0.97)) if positive.size else 1.0
        # The scale covers all of a spectral sea, so that its structure can be seen.
        top = (
            float(positive.max()) if (result.has.cyclones or result.has.winds) and positive.size else self._swell_height
        )
        exponent = 1.0 if result.has.winds else 0.5 if result.has.cyclones else 0.6
        norm = PowerNorm(exponent, 0, top / self._unit.size)
        self._south = south
        self._west = west
        self._cell_height = (north - south) / height.shape[0]
        self._cell_width = (east - west) / height.shape[1]
        self.image = FieldImage(axes, height, (west, east, south, north), colours.height_colours, norm)
        self.show(height)
        if swell_of(result).ocean.land:
            draw_land(axes, west, east, south, north, colours)
            self.image.is_covered = lambda x, y: is_land(y, x)
        label_degrees(axes)
        axes.locator_params(nbins=6)
        self.marks = []
        tracks = zip(swell_of(result).storms, result["storms/latitude"].T, result["storms/longitude"].T, strict=True)
        for storm, latitude, longitude in tracks:
            if storm.wind_file:
                continue
            (track,) = axes.plot(*self.line(latitude, longitude), ":x", color=colours.ink, linewidth=1, markevery=[0])
            if storm.sea == "spectral":
                # The map is darkest under a spectral sea, where a thin line would not be seen.
                track.set(color=colours.energy, linewidth=2)
            self.marks.append(track)
        site_x = self.wrapped(result["sites/longitude"])
        site_y = result["sites/latitude"]
        self.marks += axes.plot(site_x, site_y, "^", color=colours.ink, markeredgecolor=colours.paper, markersize=11)
        sites = list(zip(site_x, site_y, strict=True))
        named = [*zip(result["sites/name"][:MAX_SITE_LABELS], sites, strict=False), *self._storm_starts(result)]
        self._places = np.array([place for _, place in named] + sites[MAX_SITE_LABELS:])
        self.names = [
            FixedLabel(
                axes, short_name(name), (x, y), xytext=(0, 0), textcoords="offset points", bbox=colours.label_box
            )
            for name, (x, y) in named
        ]
        self.occupied = self._place_names()
        """The boxes of the sites and their names, in pixels."""

    def _storm_starts(self, result: Result) -> list[tuple[str, tuple[float, float]]]:
        """The name and first position on the map of each storm, if there are a few storms to tell apart."""
        if not 1 < result["storms/name"].size <= MAX_SITE_LABELS:
            return []
        tracks = zip(self.wrapped(result["storms/longitude"]).T, result["storms/latitude"].T, strict=True)
        starts = []
        for storm, (x, y) in zip(swell_of(result).storms, tracks, strict=True):
            on_map = np.flatnonzero(
                (np.abs(x - self._central_longitude) <= self._central_longitude - self._west)
                & (result["latitude"].min() <= y)
                & (y <= result["latitude"].max())
            )
            if on_map.size and not storm.wind_file:
                starts.append((str(storm.name), (x[on_map[0]], y[on_map[0]])))
        return starts

    def _place_names(self) -> list[Bbox]:
        """Puts each name on the side of its site where it overlaps least, preferably above and towards the centre."""
        self.axes.apply_aspect()
        pixels_per_point = self.axes.figure.dpi / POINTS_PER_INCH
        centres = self.axes.transData.transform(self._places)
        mark_radius = SITE_MARK_RADIUS * pixels_per_point
        occupied = [Bbox([centre - mark_radius, centre + mark_radius]) for centre in centres]

        def hidden_area(box: Bbox) -> float:
            outside_map = _overlap_area(box, box) - _overlap_area(box, self.axes.bbox)
            return outside_map + sum(_overlap_area(box, other) for other in occupied)

        for name, centre, (longitude, _) in zip(self.names, centres, self._places, strict=False):
            font_size = float(name.get_fontsize())
            half_size = np.array([POINTS_PER_INCH / 2 * text_width(name.get_text(), font_size) + 2, 0.65 * font_size])
            towards_centre = 1 if longitude < self._central_longitude else -1
            offsets = LABEL_DIRECTIONS * (half_size + SITE_MARK_RADIUS) * (towards_centre, 1)
            boxes = [Bbox(centre + np.array([at - half_size, at + half_size]) * pixels_per_point) for at in offsets]
            best = int(np.argmin(np.round([hidden_area(box) for box in boxes])))
            name.set(position=offsets[best], in_layout=False)
            occupied.append(boxes[best])
        return occupied

    def show(self, height: FloatArray) -> None:
        self.image.set_data(np.nan_to_num(height) / self._unit.size)

    def has_swell(self, height: FloatArray, x: FloatArray, y: FloatArray) -> BoolArray:
        """Whether the map ``height`` has any appreciable swell at each point."""
        rows = np.nan_to_num((y - self._south) / self._cell_height).astype(int)
        columns = np.nan_to_num((x - self._west) / self._cell_width).astype(int)
        local_height = height[np.clip(rows, 0, height.shape[0] - 1), np.clip(columns, 0, height.shape[1] - 1)]
        return np.asarray(local_height > MIN_RELATIVE_HEIGHT * self._swell_height)

    def wrapped(self, longitude: FloatArray) -> FloatArray:
        """The same longitudes, within 180° of the centre of the map."""
        return np.asarray(signed_degrees(longitude - self._central_longitude) + self._central_longitude)

    def line(self, latitude: FloatArray, longitude: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The x and y of a line, with NaN where it leaves one side of the map and enters the other."""
        x = self.wrapped(longitude)
        return np.where(np.abs(np.diff(x, prepend=x[0])) > 90, np.nan, x), latitude

    def circle(self, latitude: float, longitude: float, radius: float) -> tuple[FloatArray, FloatArray]:
        """The x and y of a circle on the sphere, whose radius is in metres."""
        latitudes, longitudes, _ = destination(latitude, longitude, np.linspace(0, 360, 361), radius)
        return self.line(latitudes, longitudes)


def _overlap_area(one: Bbox, other: Bbox) -> float:
    sides = np.minimum(one.max, other.max) - np.maximum(one.min, other.min)
    return float(np.prod(np.maximum(sides, 0)))


def draw_spectrogram(axes: Axes, result: Result, site: int, time: FloatArray, colours: Palette) -> QuadMesh:
    """Draws a site's spectral density against time and frequency. ``time`` is in the unit of the x axis."""
    frequency = result["frequency"]
    density = result.dataset("sites/spectrum")[:, site].T
    top = float(density.max()) or 1.0
    floor = top / 10**SPECTROGRAM_DECADES
    norm = LogNorm(floor, top)
    mesh = axes.pcolormesh(time, frequency, np.maximum(density, floor), norm=norm, cmap=colours.height_colours)
    energetic = frequency[density.max(axis=1) > 10 * floor] if density.any() else frequency
    axes.set(ylim=(0.7 * energetic[0], 1.15 * energetic[-1]), ylabel="frequency (Hz)")
    axes.locator_params("y", nbins=6, steps=[1, 2, 5, 10])
    mesh.set_rasterized(True)
    if not density.any():
        say_no_swell(axes)
    return mesh


def say_no_swell(axes: Axes) -> None:
    axes.text(0.5, 0.5, "no swell arrives", transform=axes.transAxes, ha="center", va="center")
