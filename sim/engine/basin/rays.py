"""Wave rays over a basin's bed. Along a ray of direction θ, dθ/ds = ∂(ln k)/∂n, where n points to its left.

Over straight, parallel contours this is Snell's law, k sin θ = constant. Rays know nothing of diffraction, and
they are not reflected.
"""

import math

import numpy as np
import shapely

from sim.arrays import BoolArray, ComplexArray, FloatArray
from sim.engine.basin.coefficients import real_wavenumber
from sim.engine.basin.geometry import NORMALS, Basin, as_complex, as_pairs

STEPS_PER_DIAGONAL = 500  # as fine as the sampling of the bed
MAX_DIAGONALS = 3  # the longest path; a ray that a shoal has trapped would circle for ever
MIN_DEPTH_FRACTION = 1e-4  # of the greatest depth; keeps k finite where a step looks onto the land


def trace_rays(basin: Basin, omega: float, starts: ComplexArray, headings: ComplexArray) -> list[ComplexArray]:
    """The points x + iy of each ray, from its start along its unit heading, by the midpoint rule.

    A ray ends at the shore, at a structure, or at the side by which it leaves. It may start beyond an open side,
    where the bed continues unchanged. Only its part within the basin is returned, which may be empty.
    """
    step = abs(basin.size) / STEPS_PER_DIAGONAL
    approach = float(np.abs(starts - basin.clamped(starts)).max(initial=0))
    points = np.asarray(starts, dtype=complex)
    directions = np.asarray(headings, dtype=complex) + np.zeros_like(points)
    is_running = basin.depth_at(points) > basin.cut_depth
    rows = [np.where(is_running, points, np.nan)]
    for _ in range(MAX_DIAGONALS * STEPS_PER_DIAGONAL + math.ceil(2 * approach / step)):
        halfway = directions * np.exp(0.5j * step * _curvature(basin, omega, points, directions, step))
        curvature = _curvature(basin, omega, points + step / 2 * directions, halfway, step)
        points = points + step * halfway
        directions = directions * np.exp(1j * step * curvature)
        is_running &= basin.depth_at(points) > basin.cut_depth
        rows.append(np.where(is_running, points, np.nan))
        is_running &= ~_is_leaving(basin, points, directions)
        if not is_running.any():
            break
    paths = (_up_to_barrier(basin, path[np.isfinite(path)]) for path in np.transpose(rows))
    return [path[np.abs(path - basin.clamped(path)) < 1e-9 * step] for path in paths]


def _curvature(basin: Basin, omega: float, points: ComplexArray, directions: ComplexArray, width: float) -> FloatArray:
    """∂(ln k)/∂n, by a central difference across each ray."""
    if basin.is_level:
        return np.zeros(points.size)
    depth = basin.depth_at(points + np.array([[0.5j], [-0.5j]]) * width * directions)
    left, right = real_wavenumber(basin, omega, np.maximum(depth, MIN_DEPTH_FRACTION * basin.depth_range[1]))
    return np.asarray(np.log(left / right) / width)


def _is_leaving(basin: Basin, points: ComplexArray, directions: ComplexArray) -> BoolArray:
    """Whether each ray is beyond a side, and heading away from it."""
    outside = points - basin.clamped(points)
    leaving = [
        ((outside * normal.conjugate()).real > 0) & ((directions * normal.conjugate()).real >= 0)
        for normal in NORMALS.values()
    ]
    return np.asarray(np.any(leaving, axis=0))


def _up_to_barrier(basin: Basin, path: ComplexArray) -> ComplexArray:
    """The path as far as the first structure. One that reaches an open side also stops a ray beyond that side."""
    if path.size < 2 or not basin.barriers:
        return path
    inside = basin.clamped(path)
    steps = np.asarray(shapely.linestrings(as_pairs(np.column_stack([inside[:-1], inside[1:]]))))
    tree = shapely.STRtree([barrier.shape for barrier in basin.barriers])
    step_index, barrier_index = tree.query(steps, predicate="intersects")
    if not step_index.size:
        return path
    first = step_index.min()
    contact = shapely.intersection(steps[first], tree.geometries[barrier_index[step_index == first]])
    contacts = as_complex(contact)
    if inside[first] != path[first] or not contacts.size:
        return path[: first + 1]
    return np.append(path[: first + 1], contacts[np.argmin(np.abs(contacts - path[first]))])
