"""When the energy front is due at each point of a basin: ∫ds/cg along the quickest path, plus half the ramp.

A point that the source sees directly is reached along a straight ray. Other paths are found by Dijkstra's algorithm, on
a lattice with extra nodes along the outlines of the structures and the shore.
"""

import math

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from sim.arrays import BoolArray, ComplexArray, FloatArray
from sim.engine.basin.coefficients import real_wavenumber
from sim.engine.basin.geometry import NORMALS, Basin, as_complex, as_pairs
from sim.models.basin.drive import BasinDrive
from sim.theory.constants import DENSITY
from sim.theory.dispersion import group_speed

LATTICE_NODES = 10_000
# An edge spans up to this many spacings. Edges are then at most 11.3° apart, so a path is at most 0.5% too long.
REACH = 5.3
# A point is reached from this many of the nearest nodes of the lattice, and of the outlines.
LATTICE_NEIGHBOURS = 12
OUTLINE_NEIGHBOURS = 8
CLEARANCE = 2e-6  # of the basin's size; closes the gaps that the mesh also closes
RAY_SAMPLES = 24
SIDE_SAMPLES = 401
DEPTH_SAMPLES = 400
POINTS_AT_ONCE = 20_000
PARALLEL = 1e-6  # The sine of an angle that counts as zero.


def front_time(drive: BasinDrive, points: ComplexArray) -> FloatArray:
    """When the main wave reaches half of its height, in s. It is NaN where the wave never arrives."""
    return travel_time(drive, drive.sea.omega, points) + drive.ramp / 2


def travel_time(drive: BasinDrive, omega: float, points: ComplexArray) -> FloatArray:
    """∫ds/cg in s from the source to each point, for waves of this frequency. It is NaN where no path leads."""
    water = _Water(drive.maker.basin, omega)
    is_open = water.basin.is_wet(points) & (water.basin.depth_at(points) >= water.basin.cut_depth)
    targets = water.moved_clear(points[is_open])
    rays = _Rays(drive, water)
    found = rays.times(targets)
    # Over a level bed, no path is quicker than a straight ray.
    is_pending = np.isinf(found) | (not (water.basin.is_level or rays.is_oblique))
    if is_pending.any():
        found[is_pending] = np.minimum(found[is_pending], _Network(water, rays).times(targets[is_pending]))
    times = np.full(points.shape, np.nan)
    times[is_open] = np.where(np.isfinite(found), found, np.nan)
    return times


class _Water:
    """The slowness 1/cg at one frequency, and the obstacles that a path must go round."""

    def __init__(self, basin: Basin, omega: float) -> None:
        self.basin = basin
        self.spacing = math.sqrt(basin.size.real * basin.size.imag / LATTICE_NODES)
        shallowest, deepest = basin.depth_range
        self._depths = np.array([deepest])
        if not basin.is_level:
            self._depths = np.geomspace(max(shallowest, basin.cut_depth), deepest, DEPTH_SAMPLES)
        self._k = real_wavenumber(basin, omega, self._depths)
        tension = basin.capillary_area * DENSITY * basin.gravity
        self._slowness = 1 / group_speed(self._k, self._depths, gravity=basin.gravity, surface_tension=tension)

        shapes = [basin.shore, *(barrier.shape for barrier in basin.barriers)]
        margin = CLEARANCE * abs(basin.size)
        self.obstacles, surroundings = (
            shapely.union_all(shapely.buffer(shapes, width, cap_style="square", join_style="mitre"))
            for width in (margin, 2 * margin)
        )
        shapely.prepare(self.obstacles)
        self.outline = shapely.LineString() if surroundings.is_empty else surroundings.boundary & basin.rectangle

    def slowness(self, points: ComplexArray) -> FloatArray:
        return self._at(points, self._slowness)

    def wavenumber(self, points: ComplexArray) -> FloatArray:
        return self._at(points, self._k)

    def is_obstacle(self, points: ComplexArray) -> BoolArray:
        return np.asarray(shapely.intersects_xy(self.obstacles, points.real, points.imag))

    def is_blocked(self, start: ComplexArray, stop: ComplexArray) -> BoolArray:
        if self.obstacles.is_empty or not start.size:
            return np.zeros(start.shape, dtype=bool)
        lines = shapely.linestrings(as_pairs(np.stack([start, stop], axis=-1)))
        return np.asarray(shapely.intersects(self.obstacles, lines))

    def moved_clear(self, points: ComplexArray) -> ComplexArray:
        """The points, with any that lie on an obstacle moved to just outside it."""
        moved = points.astype(complex)
        if not self.outline.is_empty and (touches := self.is_obstacle(points)).any():
            lines = shapely.shortest_line(self.outline, shapely.points(as_pairs(points[touches])))
            moved[touches] = shapely.get_coordinates(lines)[::2] @ np.array([1, 1j])
        return moved

    def _at(self, points: ComplexArray, values: FloatArray) -> FloatArray:
        if values.size == 1:
            return np.full(points.shape, values[0])
        return np.asarray(np.interp(self.basin.depth_at(points), self._depths, values))


class _Rays:
    """Straight rays from the source.

    All the segments of a paddle start together. If its waves are oblique, their front is therefore parallel to the
    paddle, and advances at only cg cos θ. The quickest path would be too early, so a ray's time is then final.
    """

    def __init__(self, drive: BasinDrive, water: _Water) -> None:
        self._water = water
        self._heading = drive.heading
        self.dippers = np.array([complex(each.x, each.y) for each in drive.scenario.dippers], dtype=complex)
        self._paddle = next(iter(drive.scenario.paddle_sides), None)
        self._sine = abs((drive.heading / NORMALS[self._paddle]).imag) if self._paddle else 0.0
        self.is_oblique = self._sine > PARALLEL

    def times(self, points: ComplexArray) -> FloatArray:
        """Infinite for a point that no ray reaches."""
        blocks = np.array_split(points, 1 + points.size // POINTS_AT_ONCE)
        return np.concatenate([self._times(block) for block in blocks])

    def _times(self, points: ComplexArray) -> FloatArray:
        water = self._water
        origins, times = self._from_dippers(points) if self.dippers.size else self._from_sides(points)
        if not (water.basin.is_level or self.is_oblique):
            # Rays bend, so only the short ones are used.
            times[np.abs(points - origins) > REACH * water.spacing] = np.inf
        lit = np.flatnonzero(np.isfinite(times))
        start, stop = origins[lit], points[lit]
        count = 1 if water.basin.is_level else RAY_SAMPLES
        along = start[:, None] + (stop - start)[:, None] * (np.arange(count) + 0.5) / count
        slowness = water.slowness(along)
        if self.is_oblique:
            # Snell's law gives the local angle, which is exact if the contours are parallel to the paddle.
            sine = self._sine * water.wavenumber(start)[:, None] / water.wavenumber(along)
            with np.errstate(divide="ignore"):
                slowness = slowness * np.sqrt((1 - self._sine**2) / np.maximum(1 - sine**2, 0))
        times[lit] += np.where(water.is_blocked(start, stop), np.inf, np.abs(stop - start) * slowness.mean(axis=1))
        return times

    def _from_dippers(self, points: ComplexArray) -> tuple[ComplexArray, FloatArray]:
        nearest = KDTree(as_pairs(self.dippers)).query(as_pairs(points))[1]
        return self._water.moved_clear(self.dippers)[nearest], np.zeros(points.size)

    def _from_sides(self, points: ComplexArray) -> tuple[ComplexArray, FloatArray]:
        """Where the ray to each point enters the basin, and when."""
        basin = self._water.basin
        origins = points.copy()
        times = np.full(points.size, np.inf)
        for side, normal in NORMALS.items():
            cosine = -(self._heading / normal).real
            is_source = side == self._paddle if self._paddle else basin.sides[side] is None
            if not is_source or cosine < PARALLEL:
                continue
            first, last = sorted(basin.side_ends(side), key=lambda end: (end / self._heading).real)
            feet = points - self._heading * ((first - points) / normal).real / cosine
            fraction = ((feet - first) / (last - first)).real
            enters = np.abs(fraction - 0.5) <= 0.5 + 1e-9
            origins[enters] = feet[enters]
            times[enters] = 0 if self._paddle else self._entry_times(first, last, cosine, fraction[enters])
        return origins, times

    def _entry_times(self, first: complex, last: complex, cosine: float, fraction: FloatArray) -> FloatArray:
        """When the open sea's front passes along a side, from its first corner: ∫√(1/cg² − cos²θ₀/cg₀²) ds.

        An obstacle that reaches the side continues beyond it, and so shelters the rest of the side.
        """
        if 1 - cosine**2 < PARALLEL**2:
            return np.zeros(fraction.size)
        fractions = np.linspace(0, 1, SIDE_SAMPLES)
        samples: ComplexArray = first + (last - first) * fractions.astype(complex)
        is_blocked = self._water.is_blocked(samples[:-1], samples[1:])
        first_clear = int(np.argmin(is_blocked))
        slowness = self._water.slowness((samples[:-1] + samples[1:]) / 2)
        slowness[:first_clear] = slowness[first_clear]
        steps = np.sqrt(np.maximum(slowness**2 - (cosine * slowness[0]) ** 2, 0)) * abs(samples[1] - samples[0])
        sheltered = fractions[first_clear:-1][is_blocked[first_clear:]].min(initial=np.inf)
        return np.where(fraction > sheltered, np.inf, np.interp(fraction, fractions, np.r_[0, np.cumsum(steps)]))


class _Network:
    """Nodes in the water, each with the time at which the front reaches it."""

    def __init__(self, water: _Water, rays: _Rays) -> None:
        self._water = water
        basin = water.basin
        x, y = (np.linspace(0, size, math.ceil(size / water.spacing) + 1) for size in as_pairs(np.array(basin.size)))
        lattice = np.ravel(basin.lower_left + x + 1j * y[:, None])
        lattice = lattice[~water.is_obstacle(lattice)]
        corners = np.unique(as_complex(shapely.segmentize(water.outline, 2 * water.spacing)))
        corners = np.r_[corners, water.moved_clear(rays.dippers)]
        self._nodes = np.r_[lattice, corners]
        self._groups = ((0, lattice, LATTICE_NEIGHBOURS), (lattice.size, corners, OUTLINE_NEIGHBOURS))
        self._slowness = water.slowness(self._nodes)
        self._clearance = np.full(self._nodes.size, np.inf)
        if not water.obstacles.is_empty:
            self._clearance[:] = shapely.distance(water.obstacles, shapely.points(as_pairs(self._nodes)))
        self._times = self._quickest(rays)

    def times(self, points: ComplexArray) -> FloatArray:
        """By one straight step from a node nearby."""
        times = np.full(points.size, np.inf)
        slowness = self._water.slowness(points)
        for offset, nodes, count in self._groups:
            if not nodes.size:
                continue
            ranks = list(range(1, min(count, nodes.size) + 1))
            distance, nearest = map(np.asarray, KDTree(as_pairs(nodes)).query(as_pairs(points), ranks))
            nearest = nearest + offset
            candidates = self._times[nearest] + distance * (self._slowness[nearest] + slowness[:, None]) / 2
            # A long step would miss the changes of depth along it.
            candidates[distance > REACH * self._water.spacing] = np.inf
            for _ in ranks:
                best = candidates.argmin(axis=1)
                rows = np.flatnonzero(candidates[np.arange(points.size), best] < times)
                best = best[rows]
                is_blocked = distance[rows, best] >= self._clearance[nearest[rows, best]]
                doubtful = rows[is_blocked], best[is_blocked]
                is_blocked[is_blocked] = self._water.is_blocked(self._nodes[nearest[doubtful]], points[doubtful[0]])
                times[rows[~is_blocked]] = candidates[rows, best][~is_blocked]
                candidates[rows, best] = np.inf
        return times

    def _quickest(self, rays: _Rays) -> FloatArray:
        water = self._water
        nodes = self._nodes
        first, second = KDTree(as_pairs(nodes)).query_pairs(REACH * water.spacing, output_type="ndarray").T
        length = np.abs(nodes[first] - nodes[second])
        is_blocked = self._clearance[first] + self._clearance[second] <= length * (1 + 1e-9)
        is_blocked[is_blocked] = water.is_blocked(nodes[first[is_blocked]], nodes[second[is_blocked]])
        first, second, length = first[~is_blocked], second[~is_blocked], length[~is_blocked]
        middle = water.slowness((nodes[first] + nodes[second]) / 2)
        cost = length * (self._slowness[first] + 4 * middle + self._slowness[second]) / 6  # Simpson's rule

        direct = rays.times(nodes)
        is_lit = np.isfinite(direct)
        start, stop, cost = np.r_[first, second], np.r_[second, first], np.r_[cost, cost]
        kept = ~(is_lit[stop] & rays.is_oblique)
        # One more node stands for the source, and each ray is an edge from it.
        source = nodes.size
        start = np.r_[start[kept], np.full(is_lit.sum(), source)]
        stop = np.r_[stop[kept], np.flatnonzero(is_lit)]
        graph = sparse.csr_matrix((np.r_[cost[kept], direct[is_lit]], (start, stop)), shape=(source + 1, source + 1))
        return np.asarray(dijkstra(graph, indices=source)[:-1])
