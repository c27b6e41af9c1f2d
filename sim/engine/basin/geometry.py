"""The water of a basin: its bed, its sides, and what stands in it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import contourpy
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from sim.arrays import BoolArray, ComplexArray, FloatArray
from sim.theory.constants import GRAVITY

# The outward normal of each side.
NORMALS = {"west": -1 + 0j, "east": 1 + 0j, "south": -1j, "north": 1j}
# A circle is a polygon of equal area. With this many sides, its outline is within 0.04% of the radius.
CIRCLE_SIDES = 96
CONTOUR_POINTS = 500  # along the longer side of the basin, for tracing a depth contour
# The waves are absorbed between the breaker depth and this fraction of it, where the mesh ends.
CUT_FRACTION = 0.3
# A point within this fraction of a barrier's size is on its outline, and so in the water.
OUTLINE_TOLERANCE = 3e-4
SNAP = 1e-6  # The mesh merges points that are closer than this fraction of the basin's size.


class Bathymetry(Protocol):
    def __call__(self, points: ComplexArray, /) -> FloatArray:
        """The still-water depth in m, which is zero or negative on land."""


@dataclass(frozen=True)
class Barrier:
    """A thin wall if its shape is a line, and a solid structure if it is a polygon."""

    shape: shapely.LineString | shapely.Polygon
    reflection: float = 1.0

    @property
    def is_thin(self) -> bool:
        return isinstance(self.shape, shapely.LineString)


@dataclass(frozen=True)
class Basin:
    """A rectangle of water. Beyond an open side, the bed and whatever reaches that side continue unchanged."""

    lower_left: complex
    upper_right: complex
    sides: Mapping[str, float | None]
    """The reflection coefficient of each side, or None if it is open."""
    bathymetry: Bathymetry
    barriers: tuple[Barrier, ...] = ()
    creases: tuple[shapely.LineString, ...] = ()
    """Lines along which the slope of the bed jumps. The mesh follows them."""
    breaker_depth: float = 0.0
    """In shallower water the waves are absorbed. It is 0 for a basin with no shore."""
    gravity: float = GRAVITY
    capillary_area: float = 0.0
    """σ/(ρg) in m²."""
    point_sources: tuple[complex, ...] = ()
    """The field is singular at these points, so the mesh is finer there."""

    @property
    def size(self) -> complex:
        return self.upper_right - self.lower_left

    @property
    def rectangle(self) -> shapely.Polygon:
        return rectangle(self.lower_left, self.upper_right)

    @property
    def cut_depth(self) -> float:
        return CUT_FRACTION * self.breaker_depth

    def clamped(self, points: ComplexArray) -> ComplexArray:
        """The nearest point of the rectangle."""
        x = np.clip(points.real, self.lower_left.real, self.upper_right.real)
        y = np.clip(points.imag, self.lower_left.imag, self.upper_right.imag)
        return np.asarray(x + 1j * y)

    def depth_at(self, points: ComplexArray) -> FloatArray:
        return self.bathymetry(self.clamped(points))

    def slope_at(self, points: ComplexArray) -> ComplexArray:
        """∂h/∂x + i ∂h/∂y, by central differences."""
        if self.is_level:
            return np.zeros(points.shape, dtype=complex)
        step = 1e-7 * abs(self.size)
        along_x = self.depth_at(points + step) - self.depth_at(points - step)
        along_y = self.depth_at(points + 1j * step) - self.depth_at(points - 1j * step)
        return np.asarray((along_x + 1j * along_y) / (2 * step))

    def side_ends(self, side: str) -> tuple[complex, complex]:
        """The two corners of a side, in order of increasing x or y."""
        normal = NORMALS[side]
        along = 1j * self.size.imag if normal.real else self.size.real
        first = self.lower_left if normal.real + normal.imag < 0 else self.upper_right - along
        return first, first + along

    def side_line(self, side: str) -> shapely.LineString:
        return shapely.LineString(as_pairs(np.array(self.side_ends(side))))

    @cached_property
    def sampled_bed(self) -> tuple[ComplexArray, FloatArray]:
        """A fine grid of points, shaped (y, x), and the depth at each. It is NaN inside a structure."""
        spacing = self.sample_spacing
        x = np.linspace(0, self.size.real, max(math.ceil(self.size.real / spacing), 20) + 1)
        y = np.linspace(0, self.size.imag, max(math.ceil(self.size.imag / spacing), 20) + 1)
        points = self.lower_left + x + 1j * y[:, None]
        return points, np.where(self.is_in_structure(points), np.nan, self.bathymetry(points))

    @cached_property
    def depth_range(self) -> tuple[float, float]:
        """The least and the greatest depth outside the structures. The least is negative if there is land."""
        # A bar, a trench or a shoal can be narrower than the spacing of the samples.
        features = np.r_[self._straight_creases, [as_complex(line.centroid)[0] for line in self.creases]] + 0j
        depth = np.append(self.sampled_bed[1], self.depth_at(features[~self.is_in_structure(features)]))
        return float(np.nanmin(depth)), float(np.nanmax(depth))

    @property
    def sample_spacing(self) -> float:
        """Of `sampled_bed`, in m. The shore is traced to within this distance."""
        return max(self.size.real, self.size.imag) / CONTOUR_POINTS

    @cached_property
    def _straight_creases(self) -> ComplexArray:
        """The ends of the creases that are one straight line."""
        ends = [end for line in self.creases if len(line.coords) == 2 for end in as_complex(line)]
        return self.clamped(np.array(ends, dtype=complex))

    @property
    def is_level(self) -> bool:
        return self.depth_range[0] == self.depth_range[1]

    @cached_property
    def shore(self) -> BaseGeometry:
        """The part of the rectangle that is shallower than the cut depth, land included."""
        if not self.breaker_depth:
            return shapely.Polygon()
        samples = self.sampled_bed[0]
        x = np.union1d(samples[0].real, self._straight_creases.real)
        y = np.union1d(samples[:, 0].imag, self._straight_creases.imag)
        points = x + 1j * y[:, None]
        generator = contourpy.contour_generator(
            points.real, points.imag, self.bathymetry(points), fill_type="OuterOffset"
        )
        outlines, offsets = generator.filled(-np.inf, self.cut_depth)[:2]
        polygons = []
        for outline, offset in zip(outlines, offsets, strict=True):
            outer, *holes = np.split(np.asarray(outline), np.asarray(offset)[1:-1])
            polygons.append(shapely.Polygon(outer, holes).buffer(0))
        # The contour's small wiggles lie in the absorbing zone, and would only make the mesh finer.
        # A strip that is narrower than they are must keep its width.
        parts = [part for part in shapely.get_parts(shapely.union_all(polygons)) if part.area]
        return shapely.union_all(
            [part.simplify(min(self.sample_spacing, part.area / part.length) / 2) for part in parts]
        )

    def is_in_structure(self, points: ComplexArray) -> BoolArray:
        inside = np.zeros(points.shape, dtype=bool)
        for barrier in self.barriers:
            if not barrier.is_thin:
                # An edge that lies along a side of the basin has no water next to it.
                margin = OUTLINE_TOLERANCE * math.sqrt(barrier.shape.area)
                core = barrier.shape.buffer(margin / 2) - (self.rectangle - barrier.shape).buffer(margin)
                inside |= shapely.contains_xy(core, points.real, points.imag)
        return inside

    @property
    def has_open_channel(self) -> bool:
        """Whether two walls or coasts run out through one open side, so that they guide cross modes along it."""
        for side in (side for side, reflection in self.sides.items() if reflection is None):
            line = self.side_line(side)
            beside = [other for other, normal in NORMALS.items() if (normal * NORMALS[side].conjugate()).real == 0]
            banks = sum(self.sides[other] is not None for other in beside)
            contacts = (barrier.shape.intersection(line) for barrier in self.barriers)
            banks += sum(len(shapely.get_parts(contact)) for contact in contacts if not contact.is_empty)
            if banks >= 2:
                return True
        return False

    def is_on_wall(self, point: complex) -> bool:
        place = shapely.Point(point.real, point.imag)
        reach = 2 * SNAP * abs(self.size)
        return any(each.is_thin and each.shape.dwithin(place, reach) for each in self.barriers)

    def is_wet(self, points: ComplexArray) -> BoolArray:
        return np.asarray((self.depth_at(points) > 0) & ~self.is_in_structure(points))


def rectangle(corner: complex, opposite: complex) -> shapely.Polygon:
    x, y = sorted([corner.real, opposite.real]), sorted([corner.imag, opposite.imag])
    return shapely.box(x[0], y[0], x[1], y[1])


def circle(centre: complex, radius: float) -> shapely.Polygon:
    """The polygon of equal area whose edges face the compass points."""
    step = 2 * np.pi / CIRCLE_SIDES
    corners = centre + radius * math.sqrt(step / math.sin(step)) * np.exp(1j * step * (np.arange(CIRCLE_SIDES) + 0.5))
    return shapely.Polygon(as_pairs(corners))


def as_pairs(points: ComplexArray) -> FloatArray:
    """Complex positions as rows of (x, y)."""
    return np.stack([points.real, points.imag], axis=-1)


def as_complex(shape: BaseGeometry) -> ComplexArray:
    """The vertices of a shape."""
    return np.asarray(shapely.get_coordinates(shape) @ np.array([1, 1j]))
