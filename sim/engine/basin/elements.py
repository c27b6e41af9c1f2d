"""The finite element: Lagrange polynomials on the triangle with the corners 0, 1 and i."""

from functools import cache

import numpy as np
from numpy.polynomial import legendre
from scipy.special import roots_jacobi

from sim.arrays import ComplexArray, FloatArray


class Element:
    """The nodes are numbered corners first, then along each side in turn, and the inner ones last.

    Along a side they are the Gauss–Lobatto points, so a sum over them integrates along an edge. Inside, they follow
    Blyth and Pozrikidis (2006).
    """

    def __init__(self, degree: int) -> None:
        self.degree = degree
        legendre_polynomial = legendre.Legendre.basis(degree)
        lobatto = np.r_[-1, np.sort(legendre_polynomial.deriv().roots()), 1]
        self.edge_nodes = (lobatto + 1) / 2
        """The nodes along a side, as fractions of its length."""
        self.edge_weights = 1 / (degree * (degree + 1) * legendre_polynomial(lobatto) ** 2)

        along = self.edge_nodes
        between = along[1:-1]
        inner = [
            complex(
                1 + 2 * along[i] - along[j] - along[degree - i - j], 1 + 2 * along[j] - along[i] - along[degree - i - j]
            )
            / 3
            for i in range(1, degree)
            for j in range(1, degree - i)
        ]
        self.nodes = np.r_[0, 1, 1j, between, 1 + (1j - 1) * between, 1j * (1 - between), inner]
        self.outer_count = 3 * degree
        self.side_nodes = np.array(
            [[n, *(3 + n * (degree - 1) + np.arange(degree - 1)), (n + 1) % 3] for n in range(3)]
        )
        """The nodes of each side from its first corner to the next, shaped (3, degree + 1)."""
        self._powers = np.array([(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)]).T
        self._from_monomials = np.linalg.inv(self._monomials(self.nodes, 0, 0))

        # A square rule, collapsed onto the triangle. It is exact up to degree 2 × degree + 1.
        across, across_weights = legendre.leggauss(degree + 1)
        up, up_weights = roots_jacobi(degree + 1, 1, 0)
        self.quadrature_points = np.ravel((across + 1) * (1 - up[:, None]) / 4 + 0.5j * (up[:, None] + 1))
        self.quadrature_weights = np.outer(up_weights, across_weights).ravel() / 8

        value = self.basis(self.quadrature_points)
        by_r, by_s = self.gradient(self.quadrature_points)
        self.upper = np.triu_indices(self.nodes.size)
        self.place_in_upper = np.empty((self.nodes.size,) * 2, dtype=np.intp)
        """Where each entry of a symmetric matrix is in its upper triangle."""
        self.place_in_upper[self.upper] = self.place_in_upper.T[self.upper] = np.arange(self.upper[0].size)
        pairs = [(value, value), (by_r, by_r), (by_r, by_s), (by_s, by_s), (by_r, value), (by_s, value)]
        self.products = np.concatenate([self._symmetric_product(*pair) for pair in pairs])
        """For each pair above and each quadrature point, the weighted upper triangle of fᵢgⱼ + gᵢfⱼ."""

        edge_powers = np.polynomial.polynomial.polyvander(along, degree)
        self._edge_from_monomials = np.linalg.inv(edge_powers)
        self.edge_derivative = (edge_powers[:, :-1] * np.arange(1, degree + 1)) @ self._edge_from_monomials[1:]
        """The derivative of each polynomial along a side of unit length, shaped (node, polynomial)."""

    def basis(self, points: ComplexArray) -> FloatArray:
        """Shaped (point, node)."""
        return np.asarray(self._monomials(points, 0, 0) @ self._from_monomials)

    def gradient(self, points: ComplexArray) -> tuple[FloatArray, FloatArray]:
        """The derivatives of `basis` along the real and the imaginary axis."""
        return self._monomials(points, 1, 0) @ self._from_monomials, self._monomials(
            points, 0, 1
        ) @ self._from_monomials

    def edge_basis(self, fractions: FloatArray) -> FloatArray:
        """The polynomials of a side at these fractions of its length, with the node as the last axis."""
        return np.asarray(np.polynomial.polynomial.polyvander(fractions, self.degree) @ self._edge_from_monomials)

    def _monomials(self, points: ComplexArray, by_r: int, by_s: int) -> FloatArray:
        """Powers about the centroid, which keeps them well conditioned, differentiated once or not at all."""
        r_power, s_power = self._powers
        r = np.polynomial.polynomial.polyvander(points.real - 1 / 3, self.degree)[:, np.maximum(r_power - by_r, 0)]
        s = np.polynomial.polynomial.polyvander(points.imag - 1 / 3, self.degree)[:, np.maximum(s_power - by_s, 0)]
        return np.asarray(r * s * r_power**by_r * s_power**by_s)

    def _symmetric_product(self, f: FloatArray, g: FloatArray) -> FloatArray:
        i, j = self.upper
        return np.asarray(self.quadrature_weights[:, None] * (f[:, i] * g[:, j] + g[:, i] * f[:, j]))


@cache
def element_of(degree: int) -> Element:
    return Element(degree)
