"""The lines that a mesh must follow: the edge of the water, thin walls, and the borders of the absorbing layers."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from sim.arrays import ComplexArray, FloatArray
from sim.engine.basin.geometry import NORMALS, SNAP, Basin, as_complex, as_pairs, rectangle

# The field is singular at a wall's tip and at a corner that points into the water by more than this angle, in radians.
SHARP_CORNER = 0.5


@dataclass(frozen=True)
class Outline:
    water: BaseGeometry
    """The area to mesh, with a layer beyond each open side."""
    walls: BaseGeometry
    segments: ComplexArray
    """The ends of each piece of line, shaped (segment, 2). Pieces meet only at their ends."""
    singular_points: ComplexArray
    reflectors: tuple[tuple[BaseGeometry, float], ...]
    """Each line that can bound the water, with its reflection coefficient. The last that a point lies on applies."""
    tolerance: float

    def reflection_at(self, points: ComplexArray) -> FloatArray:
        reflection = np.ones(points.size)
        places = shapely.points(as_pairs(points))
        for line, coefficient in self.reflectors:
            shapely.prepare(line)
            reflection[shapely.dwithin(line, places, self.tolerance)] = coefficient
        return reflection


def outline_of(basin: Basin, layer: float) -> Outline:
    """``layer`` is the thickness of the absorbing layers."""
    grid = 2.0 ** np.floor(np.log2(SNAP * abs(basin.size)))
    outward = {side: layer * normal * (basin.sides[side] is None) for side, normal in NORMALS.items()}
    lower_left = basin.lower_left + outward["west"] + outward["south"]
    upper_right = basin.upper_right + outward["east"] + outward["north"]
    whole = rectangle(lower_left, upper_right)

    shore = _continued(basin, basin.shore, 2 * layer, grid)
    barriers = [(_continued(basin, each.shape, 2 * layer, grid), each) for each in basin.barriers]
    solid = shapely.union_all([shore, *(shape for shape, each in barriers if not each.is_thin)], grid_size=grid)
    water = shapely.difference(whole, solid, grid_size=grid)
    walls = shapely.union_all([shape for shape, each in barriers if each.is_thin], grid_size=grid)

    side_lines = {}
    for side in NORMALS:
        first, last = basin.side_ends(side)
        beyond = 2 * layer * (last - first) / abs(last - first)
        side_lines[side] = shapely.LineString(as_pairs(np.array([first - beyond, last + beyond])))
    borders = [line for side, line in side_lines.items() if basin.sides[side] is None]
    creases = [_continued(basin, line, 2 * layer, grid) for line in basin.creases]
    segments = segments_of(shapely.union_all([water.boundary, walls, *borders, *creases], grid_size=grid))
    tolerance = 4 * grid
    shapely.prepare(water)
    segments = segments[shapely.dwithin(water, shapely.points(as_pairs(segments.mean(axis=1))), tolerance)]

    reflectors = [(shore.boundary, 0.0)] if not shore.is_empty else []
    reflectors += [(shape if each.is_thin else shape.boundary, each.reflection) for shape, each in barriers]
    reflectors += [(side_lines[side], value) for side, value in basin.sides.items() if value is not None]
    return Outline(water, walls, segments, _singular_points(basin, tolerance), tuple(reflectors), tolerance)


def _continued(basin: Basin, shape: BaseGeometry, length: float, grid: float) -> BaseGeometry:
    """The shape within the rectangle, and its continuation at right angles beyond each open side that it reaches."""
    is_area = shapely.get_dimensions(shape) == 2
    # Where a shape only touches the rectangle, the intersection has parts of a lower dimension.
    parts = shapely.get_parts(shapely.get_parts(shapely.intersection(shape, basin.rectangle, grid_size=grid)))
    shape = shapely.union_all(parts[shapely.get_dimensions(parts) == 1 + is_area])
    if shape.is_empty:
        return shapely.Polygon()
    # x first and then y, which also fills a corner.
    for sides, margin in ((("west", "east"), 0.0), (("south", "north"), length)):
        pieces = [shape]
        for side in (side for side in sides if basin.sides[side] is None):
            first, last = basin.side_ends(side)
            border = shapely.LineString(as_pairs(np.array([first - margin, last + margin])))
            outward = length * NORMALS[side]
            for contact in shapely.get_parts(shapely.intersection(shape, border, grid_size=grid)):
                ends = as_complex(contact)
                if is_area and ends.size > 1:
                    pieces.append(rectangle(ends[0], ends[-1] + outward))
                elif not is_area and ends.size == 1:
                    pieces.append(shapely.LineString(as_pairs(np.array([ends[0], ends[0] + outward]))))
        shape = shapely.union_all(pieces, grid_size=grid)
    return shape


def segments_of(lines: BaseGeometry) -> ComplexArray:
    """The ends of each straight piece of a collection of lines, shaped (segment, 2)."""
    parts = shapely.get_parts(shapely.get_parts(lines))
    return np.array([pair for line in parts for pair in pairwise(as_complex(line))])


def _singular_points(basin: Basin, tolerance: float) -> ComplexArray:
    """The free tips of walls, the sharp corners of walls and structures, and point sources."""
    found: list[complex] = []
    for barrier in basin.barriers:
        if barrier.is_thin:
            vertices = as_complex(shapely.remove_repeated_points(barrier.shape))
            turns = np.abs(np.angle(np.diff(vertices)[1:] * np.diff(vertices)[:-1].conj()))
            found += [vertices[0], vertices[-1], *vertices[1:-1][turns > SHARP_CORNER]]
        else:
            vertices = as_complex(shapely.orient_polygons(shapely.remove_repeated_points(barrier.shape)).boundary)
            edges = np.diff(vertices)
            found += list(vertices[:-1][np.angle(edges * np.roll(edges, 1).conj()) > SHARP_CORNER])
    points = np.array(found, dtype=complex)
    inside = shapely.contains_xy(basin.rectangle.buffer(-tolerance), points.real, points.imag)
    return np.asarray(np.r_[points[inside], basin.point_sources])
