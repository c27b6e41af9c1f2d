"""The parts of the pictures of swell on the globe: the map, and a site's spectrogram."""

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
from sim.plots.fonts import text_width
from sim.plots.maps.world import draw_land, label_degrees
from sim.plots.style import ENERGY, INK, LABEL_BOX, PAPER, Units, brief, height_colours
from sim.plots.subject import swell_of
from sim.readers.land import is_land
from sim.results.result import Result
from sim.theory.sphere import destination

DECADES = 3
FAINT = 0.05
MAX_LABELS = 12
# Half the width of a site's mark, in points; and where its name may stand, best first.
MARK = 6
SIDES = np.array([(1, 1), (1, -1), (1, 0), (-1, 1), (-1, -1), (-1, 0), (0, 1), (0, -1)])


def on_time_axis(epoch: datetime | None, seconds: ArrayLike) -> FloatArray:
    """Matplotlib's dates, or hours where there is no epoch."""
    if epoch:
        return np.asarray(dates.date2num(epoch) + np.asarray(seconds) / DAY)  # type: ignore[no-untyped-call]
    return np.asarray(np.divide(seconds, HOUR))


@dataclass(frozen=True)
class Calendar:
    """A time axis of dates in the scenario's zone, or of hours where the storms have no dates."""

    result: Result

    def at(self, seconds: ArrayLike) -> FloatArray:
        return on_time_axis(self.result.epoch, seconds)

    def label(self, axes: Axes, span: ArrayLike | None = None, ticks: int = 6) -> None:
        times = self.result.time[[0, -1]] if span is None else np.asarray(span)
        axes.set_xlim(*self.at(times))
        if not self.result.epoch:
            axes.set_xlabel("time (h)")
            return
        name = self.result.settings.zone_name
        locator = dates.AutoDateLocator(read_zone(name), minticks=2, maxticks=ticks)  # type: ignore[no-untyped-call]
        locator.intervald[dates.DAILY] = [1, 2, 3, 5, 7, 14, 31]
        locator.intervald[dates.HOURLY] = [1, 2, 3, 4, 6, 12, 24]
        style = "%d %b" if np.ptp(times) > 4 * DAY else "%d %b\n%H:%M"
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(dates.DateFormatter(style, read_zone(name)))  # type: ignore[no-untyped-call]
        axes.set_xlabel(f"date ({brief(name.rpartition('/')[2].replace('_', ' '))})")


class WorldMap:
    """Coasts, the sites and the storms' paths, over an image of the height."""

    def __init__(self, axes: Axes, result: Result, height: FloatArray) -> None:
        """``height`` is in metres, and sets the range of the colours."""
        self.axes = axes
        self._unit = Units.of(result).z
        (west, east) = outer_edges(result["longitude"])
        (south, north) = outer_edges(result["latitude"])
        self._middle = (west + east) / 2
        # Swell is far lower than the sea in its storm, which may run off the scale.
        reached = height[height > 0]
        self.highest = float(np.quantile(reached, 0.97)) if reached.size else 1.0
        # But a spectral sea has a shape to show.
        top = float(reached.max()) if result.has.cyclones and reached.size else self.highest
        norm = PowerNorm(0.5 if result.has.cyclones else 0.6, 0, top / self._unit.size)
        self._corner = (south, west)
        self._cell = ((north - south) / len(height), (east - west) / height.shape[1])
        self.image = FieldImage(axes, height, (west, east, south, north), height_colours(), norm)
        self.show(height)
        if swell_of(result).ocean.land:
            draw_land(axes, west, east, south, north)
            self.image.is_covered = lambda x, y: is_land(y, x)
        label_degrees(axes)
        axes.locator_params(nbins=6)
        paths = zip(result["storms/latitude"].T, result["storms/longitude"].T, strict=True)
        # Under a spectral sea the map is at its darkest.
        pens = [(ENERGY, 2) if storm.sea == "spectral" else (INK, 1) for storm in swell_of(result).storms]
        self.marks = [
            axes.plot(*self.line(*path), ":x", color=colour, linewidth=width, markevery=[0])[0]
            for path, (colour, width) in zip(paths, pens, strict=True)
        ]
        across = self.wrapped(result["sites/longitude"])
        up = result["sites/latitude"]
        self.marks += axes.plot(across, up, "^", color=INK, mec=PAPER, markersize=11)
        self._sites = np.column_stack([across, up])
        self.names = [
            axes.annotate(
                brief(name), (x, y), (0, 0), textcoords="offset points", ha="center", va="center", bbox=LABEL_BOX
            )
            for name, x, y in zip(result["sites/name"][:MAX_LABELS], across, up, strict=False)
        ]
        self.taken = self._spread_names()
        """The boxes of the sites and their names, in pixels."""

    def _spread_names(self) -> list[Bbox]:
        """Each goes to the side of its site where it hides least, by preference above and towards the middle."""
        self.axes.apply_aspect()
        point = self.axes.figure.dpi / 72
        places = self.axes.transData.transform(self._sites)
        taken = [Bbox([place - MARK * point, place + MARK * point]) for place in places]

        def shared(one: Bbox, other: Bbox) -> float:
            return float(np.prod(np.maximum(np.minimum(one.max, other.max) - np.maximum(one.min, other.min), 0)))

        for name, place, (longitude, _) in zip(self.names, places, self._sites, strict=False):
            size = float(name.get_fontsize())
            half = np.array([36 * text_width(name.get_text(), size) + 2, 0.65 * size])
            offsets = SIDES * (half + MARK) * (1 if longitude < self._middle else -1, 1)
            boxes = [Bbox([place + (offset - half) * point, place + (offset + half) * point]) for offset in offsets]
            lost = [
                shared(box, box) - shared(box, self.axes.bbox) + sum(shared(box, other) for other in taken)
                for box in boxes
            ]
            best = int(np.argmin(np.round(lost)))
            name.set(position=offsets[best], in_layout=False)
            taken.append(boxes[best])
        return taken

    def show(self, height: FloatArray) -> None:
        self.image.set_data(np.nan_to_num(height) / self._unit.size)

    def has_swell(self, height: FloatArray, x: FloatArray, y: FloatArray) -> BoolArray:
        rows, columns = (
            np.nan_to_num((at - edge) / cell).astype(int)
            for at, edge, cell in zip((y, x), self._corner, self._cell, strict=True)
        )
        return np.asarray(
            height[np.clip(rows, 0, len(height) - 1), np.clip(columns, 0, height.shape[1] - 1)] > FAINT * self.highest
        )

    def wrapped(self, longitude: FloatArray) -> FloatArray:
        return np.asarray(signed_degrees(longitude - self._middle) + self._middle)

    def line(self, latitude: FloatArray, longitude: FloatArray) -> tuple[FloatArray, FloatArray]:
        """x and y, broken where the line crosses the map's seam."""
        x = self.wrapped(longitude)
        return np.where(np.abs(np.diff(x, prepend=x[0])) > 90, np.nan, x), latitude

    def circle(self, latitude: float, longitude: float, radius: float) -> tuple[FloatArray, FloatArray]:
        return self.line(*destination(latitude, longitude, np.linspace(0, 360, 361), radius)[:2])


def draw_spectrogram(axes: Axes, result: Result, site: int, time: FloatArray) -> QuadMesh:
    """``time`` is the result's, in the axis's unit."""
    frequency = result["frequency"]
    density = result.dataset("sites/spectrum")[:, site].T
    top = float(density.max()) or 1.0
    floor = top / 10**DECADES
    mesh = axes.pcolormesh(time, frequency, np.maximum(density, floor), norm=LogNorm(floor, top), cmap=height_colours())
    seen = frequency[density.max(axis=1) > 10 * floor] if density.any() else frequency
    axes.set(ylim=(0.7 * seen[0], 1.15 * seen[-1]), ylabel="frequency (Hz)")
    axes.locator_params("y", nbins=6, steps=[1, 2, 5, 10])
    mesh.set_rasterized(True)
    if not density.any():
        say_no_swell(axes)
    return mesh


def say_no_swell(axes: Axes) -> None:
    axes.text(0.5, 0.5, "no swell arrives", transform=axes.transAxes, ha="center", va="center")
