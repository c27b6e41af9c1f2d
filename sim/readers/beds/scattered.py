"""Interpolates scattered soundings linearly over their Delaunay triangles."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import Delaunay, KDTree, QhullError

from sim.arrays import BoolArray, ComplexArray, FloatArray
from sim.errors import InputError
from sim.readers.beds.frame import Frame
from sim.readers.beds.grid import BedGrid
from sim.readers.beds.site import Site, has_holes, not_covered
from sim.readers.beds.survey import KEY, BedOptions, Soundings

# More soundings than this are averaged in blocks, as a million take half a minute to triangulate.
MAX_TRIANGULATED = 100_000
# The widest gap that is bridged by default, in spacings. Randomly placed points leave none wider than 3.
GAP_IN_SPACINGS = 5.0
NODES_PER_SPACING = 4
MIN_NODES_PER_SIDE = 100  # so that the corners between a few large triangles stay sharp
# Soundings seldom lie exactly on a basin's sides. They may stop short by this fraction of its size.
SHORTFALL = 0.02
_MARGIN = 0.25  # of the basin's size. Soundings further outside are not used, unless there are few.
_FEW = 10_000


@dataclass(frozen=True)
class Triangles:
    """A surface through values at points, which are x + iy."""

    mesh: Delaunay
    values: FloatArray
    centre: complex
    """Subtracted from every position, as Qhull loses precision far from the origin."""

    @property
    def spacing(self) -> float:
        """The median of the triangles' longest sides. Between survey lines, it is the distance of the lines."""
        corners = (self.mesh.points @ np.array([1, 1j]))[self.mesh.simplices]
        return float(np.median(np.abs(corners - np.roll(corners, 1, axis=1)).max(axis=1)))

    def sample(self, points: ComplexArray) -> tuple[FloatArray, FloatArray, BoolArray]:
        """The values, the distance to the nearest sounding, and whether that was used for want of a triangle."""
        pairs = _pairs(points - self.centre)
        distance, nearest = KDTree(self.mesh.points).query(pairs)
        values = LinearNDInterpolator(self.mesh, self.values)(pairs)
        is_outside = np.isnan(values)
        return np.where(is_outside, self.values[nearest], values), np.asarray(distance), is_outside


def triangulated(path: Path, points: ComplexArray, values: FloatArray) -> Triangles:
    centre = complex(points.mean()) if points.size else 0j
    try:
        return Triangles(Delaunay(_pairs(points - centre)), values, centre)
    except (QhullError, ValueError):
        raise InputError(
            f"{path}: its values near the basin are too few, or lie on one line. Give points over the whole basin, "
            f"or give {KEY} as a profile, [[x, depth], ...]."
        ) from None


def from_soundings(
    path: Path, soundings: Soundings, depth: FloatArray, frame: Frame, site: Site, options: BedOptions
) -> BedGrid:
    points = frame.to_basin(soundings.x, soundings.y)
    for along, (low, high) in ((points.real, site.x), (points.imag, site.y)):
        if max(along.min() - low, high - along.max()) > SHORTFALL * (high - low):
            limits = [(float(axis.min()), float(axis.max())) for axis in (soundings.x, soundings.y)]
            raise not_covered(path, site, frame, *limits)
    is_missing = np.isnan(depth)
    if options.max_gap is None and options.hole_depth is not None:
        depth = np.where(is_missing, options.hole_depth, depth)
    elif options.max_gap is None and (holes := np.flatnonzero(is_missing & site.contains(points))).size:
        line = None if soundings.lines is None else int(soundings.lines[holes[0]])
        raise has_holes(path, site, holes.size, complex(points[holes[0]]), line)
    is_used = np.isfinite(depth)
    if points.size > _FEW:
        is_used &= site.contains(points, _MARGIN * max(site.width, site.height))
    points, depth, notes = _merged(points[is_used], depth[is_used], site)
    triangles = triangulated(path, points, depth)
    spacing = triangles.spacing
    x, y = site.axes(min(spacing / NODES_PER_SPACING, max(site.width, site.height) / MIN_NODES_PER_SIDE))
    nodes = x + 1j * y[:, None]
    values, distance, is_outside = triangles.sample(nodes)

    max_gap = options.max_gap or GAP_IN_SPACINGS * spacing
    # Beyond the triangles, a few distant points must not stand for the whole bed.
    reach = max_gap / 2 if options.max_gap else min(max_gap / 2, 4 * SHORTFALL * max(site.width, site.height))
    is_hole = distance > np.where(is_outside, reach, max_gap / 2)
    if options.hole_depth is not None:
        values[is_hole] = options.hole_depth
    elif is_hole.any():
        worst = np.argmax(np.where(is_hole, distance, 0))
        raise InputError(
            f"{path}: the bed has a hole at {site.position(nodes.flat[worst])}, which is "
            f"{site.length(float(distance[is_hole].max()), digits=3)} from the nearest point. "
            "Add points there, or move the basin. "
            f"Otherwise give a {KEY}.max_gap above twice that distance, or {KEY}.hole_depth (negative for land)."
        )
    notes.insert(0, f"its scattered points, about {site.length(spacing, digits=3)} apart, were interpolated linearly.")
    if (beyond := distance[is_outside & ~is_hole]).size:
        furthest = site.length(beyond.max(), digits=2)
        notes.append(f"beyond its outermost points, the nearest depth was continued for up to {furthest}.")
    return BedGrid(x, y, values, tuple(f"{path.name}: {note}" for note in notes))


def _merged(points: ComplexArray, depth: FloatArray, site: Site) -> tuple[ComplexArray, FloatArray, list[str]]:
    """Averages the soundings at one position, or in one block if there are very many. A plane bed stays exact."""
    is_dense = points.size > MAX_TRIANGULATED
    side = math.sqrt(np.ptp(points.real) * np.ptp(points.imag) / MAX_TRIANGULATED) if is_dense else 0.0
    keys = np.floor(points.real / side) + 1j * np.floor(points.imag / side) if side else points
    _, group, counts = np.unique(keys, return_inverse=True, return_counts=True)
    x, y, mean = (np.bincount(group, each) / counts for each in (points.real, points.imag, depth))
    notes = []
    if side:
        notes.append(f"{points.size:,} points were averaged in blocks of {site.length(side, digits=3)}.")
    elif not np.allclose(mean[group], depth):
        worst = np.argmax(np.abs(mean[group] - depth))
        notes.append(f"different values at one position, as at {site.position(points[worst])}, were averaged.")
    return x + 1j * y, mean, notes


def _pairs(points: ComplexArray) -> FloatArray:
    return np.stack([points.real, points.imag], axis=-1)
