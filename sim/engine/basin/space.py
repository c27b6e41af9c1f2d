"""The unknowns of a mesh: their numbering, the edges that bound the water, and values between the nodes."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from sim.arrays import BoolArray, ComplexArray, FloatArray
from sim.engine.basin.elements import element_of
from sim.engine.basin.geometry import NORMALS, as_pairs
from sim.engine.basin.mesh import IndexArray, Mesh, edge_keys, edges_of

USUAL_DEGREE = 6
# A point that the mesh misses by up to this many spacings of the bed's samples, as it can on a curved outline or
# beside a shore, is read at the nearest point of the mesh.
MAX_MISS = 2


class Edges(NamedTuple):
    """Sides of triangles. The arrays of nodes are shaped (edge, degree + 1)."""

    triangle: IndexArray
    local_nodes: IndexArray
    unknowns: IndexArray
    points: ComplexArray
    weights: FloatArray
    """In m, for integrating along the edges."""


class Space:
    """Continuous polynomials on a mesh. The two faces of a thin wall share no unknowns, except at its tips.

    The unknowns on the triangles' sides come first, and the inner ones after them.
    """

    def __init__(self, mesh: Mesh, degree: int = USUAL_DEGREE) -> None:
        self.mesh = mesh
        self.basin = basin = mesh.basin
        self.element = element = element_of(degree)
        self.corners = corners = mesh.corners
        self._number_unknowns()
        centroids = corners.mean(axis=1)
        beyond = centroids - basin.clamped(centroids)
        self.region = np.sign(beyond.real) + 1j * np.sign(beyond.imag)
        """0 for a triangle in the basin, a side's normal in its layer, and the sum of two normals in a corner."""

        first, second = (corners[:, 1:] - corners[:, :1]).T
        self.jacobian = (first.conj() * second).imag
        # The gradients of the element's own coordinates r and s, each as ∂/∂x + i ∂/∂y.
        self.grad_r = -1j * second / self.jacobian
        self.grad_s = 1j * first / self.jacobian
        self.quadrature_points = self._mapped(element.quadrature_points)
        self.depth = basin.depth_at(self.quadrature_points)
        self.slope = basin.slope_at(self.quadrature_points)

        self.boundary = self._edges(self._boundary_sides)
        reflection = mesh.outline.reflection_at(self.boundary.points.mean(axis=1))
        self.admittance = (1 - reflection) / (1 + reflection)
        """β of each boundary edge, in q = i k u₀ β η. It gives the edge's reflection at normal incidence."""

    def edges_along(self, side: str, region: complex) -> Edges:
        """The edges of one region's triangles that lie on the line of a side of the basin."""
        normal = NORMALS[side]
        offset = ((self.corners - self.basin.side_ends(side)[0]) * normal.conjugate()).real
        on_line = np.abs(offset) < self.mesh.outline.tolerance
        chosen = on_line & np.roll(on_line, -1, axis=1) & (self.region == region)[:, None]
        return self._edges(np.flatnonzero(chosen))

    def sampling(self, points: ComplexArray, direction: complex = 0) -> sparse.csr_array:
        """The matrix that takes the unknowns to the values at the points, or to their derivatives in a direction.

        The row of a point far from the meshed water is NaN.
        """
        triangle, local, is_found = self._locate(points)
        if direction:
            by_r, by_s = self.element.gradient(local)
            values = (self.grad_r[triangle, None] * np.conj(direction)).real * by_r
            values += (self.grad_s[triangle, None] * np.conj(direction)).real * by_s
        else:
            values = self.element.basis(local)
        values[~is_found] = np.nan
        starts = values.shape[1] * np.arange(points.size + 1)
        return sparse.csr_array((values.ravel(), self.unknowns[triangle].ravel(), starts), (points.size, self.count))

    @cached_property
    def pattern(self) -> tuple[IndexArray, IndexArray, IndexArray]:
        """The condensed matrix's row indices and column starts, and the place in it of each triangle's entries."""
        outer = self.unknowns[:, : self.element.outer_count]
        keys, places = np.unique(outer[:, :, None] * self.outer_count + outer[:, None, :], return_inverse=True)
        starts = np.searchsorted(keys, self.outer_count * np.arange(self.outer_count + 1))
        return keys % self.outer_count, starts, places.ravel()

    def _number_unknowns(self) -> None:
        mesh = self.mesh
        element = self.element
        ends = edges_of(mesh.triangles)
        keys = edge_keys(ends, mesh.points.size)
        order = np.argsort(keys, kind="stable")
        shared = np.flatnonzero(np.diff(keys[order]) == 0)
        one, other = order[shared], order[shared + 1]
        if not mesh.outline.walls.is_empty:
            shapely.prepare(mesh.outline.walls)
            on_wall = np.ones(one.size, dtype=bool)
            for along in (0.0, 0.5, 1.0):
                points = shapely.points(as_pairs(mesh.points[ends[one]] @ np.array([1 - along, along])))
                on_wall &= shapely.dwithin(mesh.outline.walls, points, mesh.outline.tolerance)
            one, other = one[~on_wall], other[~on_wall]
        self._boundary_sides = np.setdiff1d(np.arange(len(ends)), np.r_[one, other])

        # Every triangle starts with its own nodes. Those that face each other across an open edge are then merged.
        count = len(mesh.triangles)
        own = element.outer_count * np.arange(count)[:, None, None] + element.side_nodes
        own = own.reshape(3 * count, -1)
        links = (own[one].ravel(), own[other, ::-1].ravel())
        graph = sparse.coo_array((np.ones(links[0].size), links), (count * element.outer_count,) * 2)
        self.outer_count, outer = connected_components(graph, directed=False)
        inner = np.arange(count * (element.nodes.size - element.outer_count)).reshape(count, -1)
        self.unknowns = np.c_[outer.reshape(count, -1), self.outer_count + inner]
        """The unknown of each node, shaped (triangle, node)."""
        self.count = self.outer_count + inner.size

    def _mapped(self, local: ComplexArray) -> ComplexArray:
        barycentric = np.array([1 - local.real - local.imag, local.real, local.imag])
        return np.asarray(self.corners @ barycentric)

    def _edges(self, sides: IndexArray) -> Edges:
        triangle, side = np.divmod(sides, 3)
        nodes = self.element.side_nodes[side]
        start = self.corners[triangle, side][:, None]
        span = self.corners[triangle, (side + 1) % 3][:, None] - start
        points = start + span * self.element.edge_nodes
        weights = np.abs(span) * self.element.edge_weights
        return Edges(triangle, nodes, self.unknowns[triangle[:, None], nodes], points, weights)

    @cached_property
    def _finder(self) -> tuple[IndexArray, KDTree]:
        inside = np.flatnonzero(self.region == 0)
        return inside, KDTree(as_pairs(self.corners[inside].mean(axis=1)))

    @cached_property
    def _polygons(self) -> shapely.STRtree:
        return shapely.STRtree(np.asarray(shapely.polygons(as_pairs(self.corners[self._finder[0]]))))

    def _locate(self, points: ComplexArray) -> tuple[IndexArray, ComplexArray, BoolArray]:
        """The triangle of the basin that holds each point, the point's coordinates r + is, and whether there is one."""
        inside, tree = self._finder
        triangle = np.zeros(points.size, dtype=np.intp)
        lost = np.arange(points.size)
        # Nearly every point is in one of the few triangles with the nearest centroids, which are quick to find.
        for count in (2, 8):
            nearest = list(range(1, min(count, inside.size) + 1))
            candidates = inside[tree.query(as_pairs(points[lost]), nearest)[1]]
            local = self._local(points[lost, None], candidates)
            margins = np.minimum(np.minimum(local.real, local.imag), 1 - local.real - local.imag)
            triangle[lost] = candidates[np.arange(lost.size), margins.argmax(axis=1)]
            lost = lost[margins.max(axis=1) < -1e-9]
        is_found = np.ones(points.size, dtype=bool)
        if lost.size:
            places = shapely.points(as_pairs(points[lost]))
            closest = self._polygons.nearest(places)
            triangle[lost] = inside[closest]
            paths = shapely.shortest_line(self._polygons.geometries[closest], places)
            is_found[lost] = shapely.length(paths) <= MAX_MISS * self.basin.sample_spacing
            points = points.astype(complex)
            points[lost] = shapely.get_coordinates(paths)[::2] @ np.array([1, 1j])
        return triangle, self._local(points, triangle), is_found

    def _local(self, points: ComplexArray, triangle: IndexArray) -> ComplexArray:
        offset = (points - self.corners[triangle, 0]).conj()
        return np.asarray((offset * self.grad_r[triangle]).real + 1j * (offset * self.grad_s[triangle]).real)
