"""The finite-element equations of a basin at one frequency, and their solution."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from sim.arrays import ComplexArray, FloatArray
from sim.engine.basin.coefficients import CoefficientTable
from sim.engine.basin.mesh import IndexArray
from sim.engine.basin.space import Space

# A wave that crosses an absorbing layer once at right angles decays by exp(−LAYER_DECAY), and again on its way back.
LAYER_DECAY = 10.0
# A layer also counts as this many radians longer than it is, so that evanescent waves die away in it.
LAYER_LENGTHENING = 5.0
# What a layer adds to k × the distance into it: each term is a size, times the fraction of the layer to a power.
USUAL_LAYER = ((LAYER_LENGTHENING + 1j * LAYER_DECAY, 3),)
# The steep second term absorbs a cross mode to within 1%, unless it is within 0.01% of its cutoff frequency.
LONG_LAYER = ((2 * (LAYER_LENGTHENING + 1j * LAYER_DECAY), 3), (300 + 300j, 10))
MAX_RESIDUAL = 1e-7  # relative; above it, the matrix is factorised again with pivoting
TRIANGLES_AT_ONCE = 500  # keeps the arrays of the assembly in the processor's cache


class System:
    """The matrix at the angular frequency ``omega``, which may be complex, factorised for any number of loads.

    An open side is a perfectly matched layer, in which the outward coordinate is stretched into the complex plane.
    ``wavenumber_factor`` multiplies k in each triangle.
    """

    def __init__(self, space: Space, omega: complex, wavenumber_factor: FloatArray | None = None) -> None:
        self.space = space
        self.omega = omega
        self.coefficients = CoefficientTable(space.basin, omega)
        self._longest_k = complex(self.coefficients(np.array([space.basin.depth_range[1]])).k[0])
        count = len(space.corners)
        self.wavenumber_factor = np.ones(count) if wavenumber_factor is None else wavenumber_factor
        size = space.element.nodes.size
        self._matrices = np.empty((count, size, size), dtype=complex)
        for first in range(0, count, TRIANGLES_AT_ONCE):
            block = slice(first, first + TRIANGLES_AT_ONCE)
            self._matrices[block] = self._triangle_matrices(block)
        self._add_absorbing_edges()
        self._condense()
        self._factors = self._factorise(pivot=False)

    def stretched(self, distance: FloatArray) -> tuple[ComplexArray, ComplexArray]:
        """The complex distance that stands for this distance into a layer, and its derivative."""
        mesh = self.space.mesh
        fraction = distance / mesh.layer
        terms = LONG_LAYER if mesh.has_long_layer else USUAL_LAYER
        added = sum(size * fraction**power for size, power in terms)
        rate = sum(size * power * fraction ** (power - 1) for size, power in terms)
        return np.asarray(distance + added / self._longest_k), np.asarray(1 + rate / (self._longest_k * mesh.layer))

    def partial_matrix(self, triangles: IndexArray) -> sparse.csr_array:
        """The part of the whole matrix that these triangles contribute."""
        unknowns = self.space.unknowns[triangles]
        rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None, :])
        entries = (self._matrices[triangles].ravel(), (rows.ravel(), columns.ravel()))
        return sparse.csr_array(entries, (self.space.count,) * 2)

    def solve(self, loads: ComplexArray) -> ComplexArray:
        """η at the unknowns. The loads are ∮ q v ds, and both arrays are shaped (unknown, case)."""
        space = self.space
        outer = space.element.outer_count
        outer_unknowns = space.unknowns[:, :outer]
        inner_loads = loads[space.outer_count :].reshape(len(outer_unknowns), -1, loads.shape[1])
        loaded = np.flatnonzero(inner_loads.any(axis=(1, 2)))
        condensed = loads[: space.outer_count].astype(complex)
        np.subtract.at(condensed, outer_unknowns[loaded], self._inner_response[loaded].mT @ inner_loads[loaded])

        on_sides = self._factors.solve(condensed)
        if not np.linalg.norm(self._matrix @ on_sides - condensed) <= MAX_RESIDUAL * np.linalg.norm(condensed):
            self._factors = self._factorise(pivot=True)
            on_sides = self._factors.solve(condensed)
        inner = -self._inner_response @ on_sides[outer_unknowns]
        inner[loaded] += np.linalg.solve(self._matrices[loaded, outer:, outer:], inner_loads[loaded])
        return np.concatenate([on_sides, inner.reshape(-1, loads.shape[1])])

    def _stretch(self, points: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
        """The stretch of x and of y, which is 1 inside the basin."""
        beyond = points - self.space.basin.clamped(points)
        return self.stretched(np.abs(beyond.real))[1], self.stretched(np.abs(beyond.imag))[1]

    def _triangle_matrices(self, block: slice) -> ComplexArray:
        space = self.space
        element = space.element
        coefficients = self.coefficients(space.depth[block])
        k, u0, u1, _ = coefficients
        k = k * self.wavenumber_factor[block, None]
        slope = space.slope[block]
        stretch_x, stretch_y = self._stretch(space.quadrature_points[block])
        r, s = space.grad_r[block, None], space.grad_s[block, None]
        along_x = u0 * stretch_y / stretch_x
        along_y = u0 * stretch_x / stretch_y
        # In the order of `Element.products`, which counts a product of a function with itself twice.
        terms = [
            (coefficients.slope_term(np.abs(slope)) - k**2 * u0) * stretch_x * stretch_y / 2,
            (along_x * r.real**2 + along_y * r.imag**2) / 2,
            along_x * r.real * s.real + along_y * r.imag * s.imag,
            (along_x * s.real**2 + along_y * s.imag**2) / 2,
        ]
        if slope.any():
            terms += [u1 * (slope.real * each.real * stretch_y + slope.imag * each.imag * stretch_x) for each in (r, s)]
        weights = np.hstack(terms) * space.jacobian[block, None]
        real, imaginary = np.array([weights.real, weights.imag]) @ element.products[: weights.shape[1]]
        return np.take(real + 1j * imaginary, element.place_in_upper, axis=1)

    def _add_absorbing_edges(self) -> None:
        space = self.space
        edges = space.boundary
        k, u0, _, _ = self.coefficients(space.basin.depth_at(edges.points))
        k = k * self.wavenumber_factor[edges.triangle, None]
        stretch_x, stretch_y = self._stretch(edges.points)
        span = edges.points[:, -1:] - edges.points[:, :1]
        stretch = np.where(np.abs(span.real) > np.abs(span.imag), stretch_x, stretch_y)
        flux = 1j * k * u0 * space.admittance[:, None] * edges.weights * stretch
        np.subtract.at(self._matrices, (edges.triangle[:, None], edges.local_nodes, edges.local_nodes), flux)

    def _condense(self) -> None:
        """Eliminates the inner unknowns of each triangle."""
        space = self.space
        outer = space.element.outer_count
        matrices = self._matrices
        self._inner_response = np.linalg.solve(matrices[:, outer:, outer:], matrices[:, outer:, :outer])
        condensed = np.ravel(matrices[:, :outer, :outer] - matrices[:, :outer, outer:] @ self._inner_response)
        rows, starts, places = space.pattern
        entries = np.bincount(places, condensed.real) + 1j * np.bincount(places, condensed.imag)
        self._matrix = sparse.csc_array((entries, rows, starts), (space.outer_count,) * 2)

    def _factorise(self, *, pivot: bool) -> SuperLU:
        """Pivoting can cost thirty times as much, and is rarely needed."""
        if pivot:
            return splu(self._matrix)
        return splu(
            self._matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, relax=1, panel_size=8, options={"SymmetricMode": True}
        )
