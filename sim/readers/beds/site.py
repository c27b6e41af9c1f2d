"""The basin for which a bed is read, and the errors for a bed that does not fill it."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.display import display_unit
from sim.errors import InputError
from sim.readers.beds.frame import Frame, GlobeFrame
from sim.readers.beds.survey import KEY

# A resampled bed has at most this many nodes, which is 8 MB in a result and far finer than any mesh.
MAX_NODES = 1_000_000
_POINTS_PER_SIDE = 33  # of an outline, which a projection bends


@dataclass(frozen=True)
class Site:
    """All in metres."""

    x: tuple[float, float]
    y: tuple[float, float]
    level: float = 0.0
    system: str = "si"
    """The units in which messages give lengths."""

    @property
    def width(self) -> float:
        return self.x[1] - self.x[0]

    @property
    def height(self) -> float:
        return self.y[1] - self.y[0]

    def contains(self, points: ComplexArray, margin: float = 0.0) -> np.ndarray:
        centre = complex(sum(self.x), sum(self.y)) / 2
        offset = points - centre
        return np.asarray(
            (abs(offset.real) <= self.width / 2 + margin) & (abs(offset.imag) <= self.height / 2 + margin)
        )

    def axes(self, step: float) -> tuple[FloatArray, FloatArray]:
        """The x and y of a grid that spans the basin, with about this step unless that gives too many nodes."""
        step = max(step, math.sqrt(self.width * self.height / MAX_NODES))
        x, y = (np.linspace(low, high, math.ceil((high - low) / step) + 1) for low, high in (self.x, self.y))
        return x, y

    def length(self, *values: float, joiner: str = " to ", digits: int = 8) -> str:
        unit, size = display_unit("m", self.system)
        return f"{joiner.join(f'{round(value / size, 4):z.{digits}g}' for value in values)} {unit}"

    def position(self, point: complex) -> str:
        return f"x = {self.length(point.real)}, y = {self.length(point.imag)}"

    def extent(self, x: tuple[float, float], y: tuple[float, float]) -> str:
        return f"x = {self.length(*x)}, y = {self.length(*y)}"


def outline(x: tuple[float, float], y: tuple[float, float]) -> ComplexArray:
    """Points along the west, east, south and north sides of a rectangle, shaped (side, point)."""
    along_x, along_y = np.linspace(*x, _POINTS_PER_SIDE), np.linspace(*y, _POINTS_PER_SIDE)
    return np.array([x[0] + 1j * along_y, x[1] + 1j * along_y, along_x + 1j * y[0], along_x + 1j * y[1]])


def not_covered(path: Path, site: Site, frame: Frame, x: tuple[float, float], y: tuple[float, float]) -> InputError:
    """``x`` and ``y`` are the limits of the file, in its own coordinates."""
    sides = outline(x, y)
    west, east, south, north = frame.to_basin(sides.real, sides.imag)
    inner_x, inner_y = (west.real.max(), east.real.min()), (south.imag.max(), north.imag.min())
    if isinstance(frame, GlobeFrame):
        # Rounded inwards, so that a basin with these limits is covered.
        limits = [(math.ceil(low), math.floor(high)) for low, high in (inner_x, inner_y)]
        covered = (
            f"longitudes {x[0]:.8g}° to {x[1]:.8g}° and latitudes {y[0]:.8g}° to {y[1]:.8g}°. About the origin at "
            f"latitude {frame.latitude:.8g}°, longitude {frame.longitude:.8g}°, that is {site.extent(*limits)}"
        )
        remedy = f"move the origin with {KEY}.latitude and {KEY}.longitude."
    else:
        covered = site.extent(inner_x, inner_y)
        remedy = f"move the bed with {KEY}.origin. If its coordinates have another unit, or are degrees, give xy_unit."
    return InputError(
        f"{path}: the bed does not cover the basin, which spans {site.extent(site.x, site.y)}. "
        f"The file covers {covered}. Keep basin.x and basin.y within that, or {remedy}"
    )


def has_holes(path: Path, site: Site, count: int, first: complex, line: int | None) -> InputError:
    place = f"{path}:{line}" if line else str(path)
    holes = "1 point of the basin, at" if count == 1 else f"{count:,} points of the basin, the first at"
    return InputError(
        f"{place}: the bed has no value at {holes} {site.position(first)}. Complete the file, or move the basin. "
        f"Otherwise give {KEY}.max_gap to interpolate across holes, or {KEY}.hole_depth (negative for land)."
    )
