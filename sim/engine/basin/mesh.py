"""A triangular mesh of a basin, by Delaunay refinement. Its triangles are a fraction of the local wavelength."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import Delaunay, KDTree

from sim.arrays import BoolArray, ComplexArray, FloatArray
from sim.engine.basin.coefficients import real_wavenumber
from sim.engine.basin.geometry import Basin, as_pairs
from sim.engine.basin.outline import Outline, outline_of, segments_of
from sim.errors import InputError

IndexArray = NDArray[np.intp]

# In wavelengths. With elements of degree six, the phase then errs by about 0.002° per wavelength.
USUAL_SIDE = 0.8
LAYER_TRIANGLES = 2  # across an absorbing layer
TIP_SIZE = 0.01  # at a singular point, as a fraction of the usual size or of the width of the gap beside it
GRADING = 1.0  # the growth of the size with the distance from a small feature
# A triangle is split if its circumradius exceeds this fraction of the size. That of an equilateral one is 0.58.
MAX_CIRCUMRADIUS = 0.68
# In water shallower than kh = 2, the depth within a triangle varies by at most this factor, down to the least size.
MAX_DEPTH_RATIO = 1.5
MIN_SIZE_FOR_BED = 1 / 6  # as a fraction of the usual size
MAX_ROUNDS = 40
MAX_ADDED_SEGMENTS = 10_000  # Outlines that almost coincide would be halved without end.


@dataclass(frozen=True)
class Mesh:
    basin: Basin
    outline: Outline
    layer: float
    """The thickness of the absorbing layer beyond each open side, in m."""
    has_long_layer: bool
    """Whether the layers are doubled, to absorb a channel's cross modes near their cutoff too."""
    points: ComplexArray
    triangles: IndexArray
    """The points of each triangle, anticlockwise, shaped (triangle, 3)."""

    @property
    def corners(self) -> ComplexArray:
        return self.points[self.triangles]


class _Sizes:
    """The target length of a triangle's side at any point."""

    def __init__(self, basin: Basin, omega: float, side: float) -> None:
        self._basin = basin
        shallowest, deepest = basin.depth_range
        self._depths = np.array([deepest])
        if not basin.is_level:
            self._depths = np.geomspace(max(shallowest, basin.cut_depth), deepest, 50)
        k = real_wavenumber(basin, omega, self._depths)
        largest = min(max(basin.size.real, basin.size.imag) / 3, 2 * min(basin.size.real, basin.size.imag))
        self._sizes = np.minimum(side * 2 * np.pi / k, largest)
        self._feels_bed = float(np.max(self._depths[k * self._depths < 2], initial=0.0))
        self.largest = float(self._sizes.max())
        self._features = np.empty(0, dtype=complex)
        self._feature_sizes = np.empty(0)

    def for_waves(self, points: ComplexArray) -> FloatArray:
        return np.asarray(np.interp(self._basin.depth_at(points), self._depths, self._sizes))

    def add_features(self, points: ComplexArray, sizes: FloatArray) -> None:
        self._features = np.r_[self._features, points]
        self._feature_sizes = np.r_[self._feature_sizes, sizes]

    def at(self, points: ComplexArray) -> FloatArray:
        sizes = self.for_waves(points)
        if self._features.size:
            nearest = list(range(1, min(4, self._features.size) + 1))
            distance, index = KDTree(as_pairs(self._features)).query(as_pairs(points), nearest)
            sizes = np.minimum(sizes, np.min(self._feature_sizes[index] + GRADING * distance, axis=-1))
        return sizes

    def spans_bed(self, samples: ComplexArray, extent: FloatArray) -> BoolArray:
        """Whether the depth varies too much among each row of points, which lie within this extent."""
        if self._basin.is_level:
            return np.zeros(len(samples), dtype=bool)
        depth = np.maximum(self._basin.depth_at(samples), self._depths[0])
        least = depth.min(axis=1)
        varies = (depth.max(axis=1) > MAX_DEPTH_RATIO * least) & (least < self._feels_bed)
        return np.asarray(varies & (extent > 2 * MIN_SIZE_FOR_BED * self.for_waves(samples).mean(axis=1)))


def triangle_count(basin: Basin, omega: float, side: float = USUAL_SIDE) -> float:
    """An estimate of the size of `mesh_of`, without building it."""
    sizes = _Sizes(basin, omega, side)
    points, depth = basin.sampled_bed
    wet = depth[::5, ::5] > basin.cut_depth
    per_area = np.mean(wet / sizes.for_waves(points[::5, ::5]) ** 2) * 4 / math.sqrt(3)
    margin = LAYER_TRIANGLES * sizes.largest
    width = basin.size.real + margin * sum(basin.sides[side] is None for side in ("west", "east"))
    height = basin.size.imag + margin * sum(basin.sides[side] is None for side in ("south", "north"))
    return float(per_area * width * height)


def mesh_of(
    basin: Basin, omega: float, side: float = USUAL_SIDE, *, is_steady: bool = True, tip_size: float = TIP_SIZE
) -> Mesh:
    """A mesh for frequencies up to ``omega``, whose triangles have sides of about ``side`` local wavelengths."""
    sizes = _Sizes(basin, omega, side)
    # A run from rest has complex frequencies, at which no mode is exactly at its cutoff.
    has_long_layer = is_steady and basin.has_open_channel
    layer = LAYER_TRIANGLES * sizes.largest * (2 if has_long_layer else 1)
    outline = outline_of(basin, layer)
    _add_features(sizes, outline, tip_size)
    segments = _subdivided(outline.segments, sizes)
    most_segments = len(segments) + MAX_ADDED_SEGMENTS
    inner = _lattice(outline, sizes.largest)
    inner = inner[_is_clear(inner, segments, outline)]
    # Far points keep collinear points off the convex hull, where they would make triangles of no area.
    centre = basin.lower_left + basin.size / 2
    frame = centre + 4 * (abs(basin.size) + layer) * np.array([1, 1j, -1, -1j])

    for round_number in range(MAX_ROUNDS):
        ends, indices = np.unique(segments, return_inverse=True)
        points = np.r_[ends, inner, frame]
        triangles = Delaunay(as_pairs(points - centre)).simplices.astype(np.intp)
        missing = ~np.isin(edge_keys(indices.reshape(-1, 2), points.size), edge_keys(edges_of(triangles), points.size))
        if missing.any():
            segments = _halved(segments, missing)
            if len(segments) > most_segments:
                break
            continue
        centroids = points[triangles].mean(axis=1)
        triangles = triangles[shapely.contains_xy(outline.water, centroids.real, centroids.imag)]
        added = _refining_points(points[triangles], sizes, segments, outline)
        if not added.size or round_number > MAX_ROUNDS // 2:
            return Mesh(basin, outline, layer, has_long_layer, points, triangles)
        inner = np.r_[inner, added]
    place = segments[np.argmin(np.abs(np.diff(segments))), 0]
    raise InputError(
        f"The basin cannot be meshed near x = {place.real:.6g} m, y = {place.imag:.6g} m, where two outlines almost "
        "coincide. Move them apart, or make them meet."
    )


def edges_of(triangles: IndexArray) -> IndexArray:
    """The ends of each side of each triangle, shaped (3 × triangle, 2). Side n runs from corner n to the next."""
    return np.stack([triangles, np.roll(triangles, -1, axis=1)], axis=2).reshape(-1, 2)


def edge_keys(ends: IndexArray, count: int) -> IndexArray:
    """A number for each edge that does not depend on its direction."""
    return np.asarray(ends.min(axis=1) * count + ends.max(axis=1))


def _add_features(sizes: _Sizes, outline: Outline, tip_size: float) -> None:
    """Makes the mesh finer at singular points, and beside short pieces of outline."""
    lengths = np.abs(np.diff(outline.segments))[:, 0]
    middles = outline.segments.mean(axis=1)
    short = lengths < sizes.for_waves(middles) / 2
    sizes.add_features(middles[short], 2 * lengths[short])
    tips = np.unique(outline.singular_points)
    if tips.size:
        spacing = np.ravel(KDTree(as_pairs(tips)).query(as_pairs(tips), [2])[0])
        spacing = np.minimum(spacing, _gap_widths(tips, outline, sizes.largest))
        tip_sizes = tip_size * np.minimum(sizes.for_waves(tips), 3 * spacing)
        sizes.add_features(tips, np.maximum(tip_sizes, 4 * outline.tolerance))


def _gap_widths(points: ComplexArray, outline: Outline, reach: float) -> FloatArray:
    """The distance from each point to the nearest wall or edge of the water that it is not on, up to ``reach``."""
    segments = segments_of(shapely.GeometryCollection([outline.water.boundary, outline.walls]))
    lines = np.asarray(shapely.linestrings(as_pairs(segments)))
    places = np.asarray(shapely.points(as_pairs(points)))
    point, line = shapely.STRtree(lines).query(places, "dwithin", reach)
    distance = np.asarray(shapely.distance(places[point], lines[line]))
    apart = distance > outline.tolerance
    widths = np.full(points.size, reach)
    np.minimum.at(widths, point[apart], distance[apart])
    return widths


def _subdivided(segments: ComplexArray, sizes: _Sizes) -> ComplexArray:
    """First into equal parts of the largest size, and then into halves where that is too long."""
    pieces = []
    for start, stop in segments:
        ends = np.linspace(start, stop, math.ceil(abs(stop - start) / sizes.largest - 1e-3) + 1)
        pieces.append(np.c_[ends[:-1], ends[1:]] if ends.size > 1 else np.array([[start, stop]]))
    segments = np.concatenate(pieces)
    while True:
        lengths = np.abs(np.diff(segments))[:, 0]
        samples = segments[:, :1] + np.diff(segments) * np.array([0.02, 0.5, 0.98])
        too_long = (lengths > 1.15 * sizes.at(samples[:, 1])) | sizes.spans_bed(samples, lengths)
        if not too_long.any():
            return segments
        segments = _halved(segments, too_long)


def _halved(segments: ComplexArray, chosen: BoolArray) -> ComplexArray:
    start, stop = segments[chosen].T
    middle = (start + stop) / 2
    return np.concatenate([segments[~chosen], np.c_[start, middle], np.c_[middle, stop]])


def _lattice(outline: Outline, spacing: float) -> ComplexArray:
    """The corners of nearly equilateral triangles that fill the bounding box."""
    left, bottom, right, top = outline.water.bounds
    x = np.linspace(left, right, math.ceil((right - left) / spacing) + 1)
    y = np.linspace(bottom, top, math.ceil((top - bottom) / (spacing * math.sqrt(3) / 2)) + 1)
    stagger = (x[1] - x[0]) / 2 * (np.arange(y.size) % 2)
    return np.ravel(x + (stagger + 1j * y)[:, None])


def _is_clear(points: ComplexArray, segments: ComplexArray, outline: Outline) -> BoolArray:
    """Whether each point is in the water, and far enough from the outline to leave its segments as edges."""
    nearest = list(range(1, min(6, len(segments)) + 1))
    distance, index = KDTree(as_pairs(segments.mean(axis=1))).query(as_pairs(points), nearest)
    is_apart = np.all(distance > 0.56 * np.abs(np.diff(segments))[index, 0], axis=1)
    to_vertex = np.abs(segments[index] - points[:, None, None]).min(axis=2)
    is_apart &= np.all(to_vertex > 0.4 * np.abs(np.diff(segments))[index, 0], axis=1)
    return np.asarray(is_apart & shapely.contains_xy(outline.water, points.real, points.imag))


def _refining_points(corners: ComplexArray, sizes: _Sizes, segments: ComplexArray, outline: Outline) -> ComplexArray:
    """The circumcentres of the triangles that are too large, or their centroids if those are too near the outline."""
    first, second = (corners[:, 1:] - corners[:, :1]).T
    offset = (np.abs(first) ** 2 * second - np.abs(second) ** 2 * first) / (2j * (first.conj() * second).imag)
    radius = np.abs(offset)
    centroids = corners.mean(axis=1)
    samples = np.c_[centroids, 0.95 * corners + 0.05 * centroids[:, None]]
    size = sizes.at(centroids)
    too_large = (radius > MAX_CIRCUMRADIUS * size) | sizes.spans_bed(samples, math.sqrt(3) * radius)
    if not too_large.any():
        return np.empty(0, dtype=complex)
    candidates = (corners[:, 0] + offset)[too_large]
    clear = _is_clear(candidates, segments, outline)
    candidates = np.where(clear, candidates, centroids[too_large])
    clear |= _is_clear(candidates, segments, outline)
    candidates, radius = candidates[clear], radius[too_large][clear]
    # Neighbouring triangles often have nearly the same circumcentre, and only that of the larger one is kept.
    neighbours = KDTree(as_pairs(candidates)).query_ball_point(as_pairs(candidates), 0.9 * radius)
    kept = np.ones(candidates.size, dtype=bool)
    for index in np.argsort(-radius, kind="stable"):
        if kept[index]:
            kept[neighbours[index]] = False
            kept[index] = True
    return np.asarray(candidates[kept])
