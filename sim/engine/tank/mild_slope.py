"""Waves of each frequency over a shaped bed, by the modified mild-slope equation (Chamberlain and Porter 1995).

Let A and B be the waves towards +x and −x, scaled by √cg so that the energy flux is |A|² − |B|². With S = A + B,
D = A − B, and a prime for d/dx:

    S′ = −(k′/2k) S + ik D
    D′ = +(k′/2k) D + ik (1 − h′² G) S

Here k² G = ∫ (∂Z/∂h)² dz / u₀ − (u₁/u₀)², with the Z, u₀ and u₁ of docs/theory/theory.md. The variables are S = η √cg
and D = g q / (iω √cg), with the flux q = u₀η′ + u₁h′η. Both are continuous at a corner of the bed (Porter and Staziker
1995), so h″ does not appear.

In each short cell of the bed the coefficients are replaced by their means, and the equations are solved exactly. That
conserves the energy flux for any size of cell.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import ComplexArray, FloatArray
from sim.theory import dispersion
from sim.theory.bed import Bed

# The relative change of depth in a cell. It keeps the spurious reflection from the cells to a few parts in 10⁴.
CELL_CHANGE = 0.02
# The cap on |dh/dx|. One vertical mode overestimates the h′² term of a steeper slope, and without bound at a step.
MAX_SLOPE = 1.0
# The number of positions times frequencies in a block, which stays in the processor's cache.
VALUES_AT_ONCE = 2**14

# The damping rate α in 1/m, as a function of the wavenumber and the depth.
Damping = Callable[[FloatArray, FloatArray | float], FloatArray | float]


class _LocalDispersion(NamedTuple):
    """The local wave properties, shaped (depth, frequency)."""

    wavenumber: FloatArray
    dk_dh: FloatArray
    slowness: FloatArray
    """1 / cg."""
    distortion: FloatArray
    """k G, the coefficient of the h′² term."""
    damping: FloatArray

    def rows(self, index: object) -> "_LocalDispersion":
        return _LocalDispersion(*(values[index] for values in self))  # type: ignore[call-overload]


class _TransferMatrix(NamedTuple):
    """The 2 × 2 matrix that carries (S, D) towards −x across part of a cell. Entries are shaped (part, frequency)."""

    sum_from_sum: ComplexArray
    sum_from_difference: ComplexArray
    difference_from_sum: ComplexArray
    difference_from_difference: ComplexArray

    def apply(self, total: ComplexArray, difference: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
        return (
            self.sum_from_sum * total + self.sum_from_difference * difference,
            self.difference_from_sum * total + self.difference_from_difference * difference,
        )


class BedWaves(NamedTuple):
    """Complex surface amplitudes and k, shaped (point, frequency). Each frequency has an arbitrary scale."""

    forward: ComplexArray
    backward: ComplexArray
    wavenumber: FloatArray
    slope: FloatArray
    """dh/dx, shaped (point, 1)."""


class MildSlope:
    """The solution along ``bed``, with the amplitude reflection coefficient ``reflection`` at its last point."""

    def __init__(
        self,
        bed: Bed,
        reflection: float,
        omega: FloatArray,
        gravity: float,
        damping: Damping,
        absorbed: Callable[[FloatArray], FloatArray],
    ) -> None:
        """``absorbed`` gives the surf-zone loss up to each x in e-foldings, which is the same at every frequency."""
        self._absorbed = absorbed
        self._bed = bed
        self._omega = omega
        self._gravity = gravity
        self._damping = damping
        self._x, self._depth = bed.refined(CELL_CHANGE)
        self._sum, self._difference = np.empty((2, self._x.size, omega.size), dtype=complex)
        self._sum[-1] = 1 + reflection
        self._difference[-1] = 1 - reflection
        # Integrate backwards from the far end. A damped wave grows in that direction, so the integration is stable.
        right = self._local_dispersion(self._depth[-1:])
        cells = max(1, VALUES_AT_ONCE // omega.size)
        for last in range(self._x.size - 1, 0, -cells):
            nodes = np.arange(last, max(last - cells, 0), -1)
            x = self._x[nodes - 1]
            depth = self._depth[nodes - 1]
            left = self._local_dispersion(depth)
            if nodes.size > 1:
                # The right end of each later cell is the left end of the cell before it.
                pairs = zip(right, left.rows(np.s_[:-1]), strict=True)
                right = _LocalDispersion(*(np.vstack(pair) for pair in pairs))
            for node, *row in zip(nodes, *self._transfer_matrix(nodes, right, x, depth, left), strict=True):
                carried = _TransferMatrix(*row).apply(self._sum[node], self._difference[node])
                self._sum[node - 1], self._difference[node - 1] = carried
            right = left.rows(np.s_[-1:])

    def at(self, x: FloatArray) -> BedWaves:
        x = np.clip(x, self._x[0], self._x[-1])
        nodes = np.minimum(np.searchsorted(self._x, x, side="right"), self._x.size - 1)
        slope = np.diff(self._depth)[nodes - 1] / np.diff(self._x)[nodes - 1]
        depth = self._bed.depth_at(x)
        local = self._local_dispersion(depth)
        matrix = self._transfer_matrix(nodes, self._local_dispersion(self._depth[nodes]), x, depth, local)
        total, difference = matrix.apply(self._sum[nodes], self._difference[nodes])
        scale = np.sqrt(local.slowness) / 2
        slope = np.clip(slope, -MAX_SLOPE, MAX_SLOPE)[:, None]
        return BedWaves((total + difference) * scale, (total - difference) * scale, local.wavenumber, slope)

    def _local_dispersion(self, depths: FloatArray) -> _LocalDispersion:
        distinct, index = np.unique(depths, return_inverse=True)
        h = distinct[:, None]
        k = dispersion.wavenumber(self._omega, h, gravity=self._gravity)
        n = dispersion.group_ratio(k, h)
        distortion = k * np.interp(k * h, *_distortion_table(), right=0.0)
        damping = np.broadcast_to(self._damping(k, h), k.shape)
        return _LocalDispersion(k, k / h * (0.5 / n - 1), k / (n * self._omega), distortion, damping).rows(index)

    def _transfer_matrix(
        self, nodes: np.ndarray, right: _LocalDispersion, x: FloatArray, depth: FloatArray, left: _LocalDispersion
    ) -> _TransferMatrix:
        """The matrix from the node at the right end of each cell to the point x in that cell.

        With θ = ∫ k dx, θ̃ = ∫ k (1 − h′²G) dx, s = ½ ln(k_left / k_right) and a² = θθ̃ − s², it is
        cos a · I − (sin a / a) [[s, iθ], [iθ̃, −s]]. Damping and surf-zone loss make θ complex.
        """
        dx = (self._x[nodes] - x)[:, None]
        dh = (self._depth[nodes] - depth)[:, None]
        mean = _LocalDispersion(*((one + other) / 2 for one, other in zip(left, right, strict=True)))
        phase = dx * (mean.wavenumber + dh * (left.dk_dh - right.dk_dh) / 12 + mean.damping)
        loss = dx * mean.damping + np.maximum(self._absorbed(self._x[nodes]) - self._absorbed(x), 0)[:, None]
        if loss.any():
            phase = phase + 1j * loss
        modified_phase = phase - np.minimum(dh**2 / np.maximum(dx, 1e-300), MAX_SLOPE**2 * dx) * mean.distortion
        log_ratio = np.log(left.wavenumber / right.wavenumber) / 2
        cos, sinc = _cos_and_sinc(phase * modified_phase - log_ratio**2)
        shoaling = sinc * log_ratio
        return _TransferMatrix(cos - shoaling, -1j * (sinc * phase), -1j * (sinc * modified_phase), cos + shoaling)


def _cos_and_sinc(square: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """cos a and sin a / a, from a². It uses real functions, which are several times faster than complex ones."""
    if np.iscomplexobj(square):
        angle = np.sqrt(square)
        angle[angle == 0] = 1e-150
        cos = np.cos(angle.real)
        sin = np.sin(angle.real)
        cosh = np.cosh(angle.imag)
        sinh = np.sinh(angle.imag)
        return cos * cosh - 1j * (sin * sinh), (sin * cosh + 1j * (cos * sinh)) / angle
    size = np.maximum(np.sqrt(np.abs(square)), 1e-150)
    imaginary = square < 0
    cos = np.cos(size)
    sin = np.sin(size)
    cos[imaginary] = np.cosh(size[imaginary])
    sin[imaginary] = np.sinh(size[imaginary])
    return cos, sin / size


@cache
def _distortion_table() -> tuple[FloatArray, FloatArray]:
    """A table of kh and G: the variance of (1/k) ∂/∂h ln cosh k(z + h) over the depth, weighted by cosh² k(z + h)."""
    kh = np.linspace(0, 12, 2401)
    nodes, weights = np.polynomial.legendre.leggauss(40)
    height = (nodes[:, None] + 1) / 2
    weight = weights[:, None] * np.cosh(kh * height) ** 2
    change = np.tanh(kh * height) * (1 + height * (0.5 / dispersion.group_ratio(kh, 1.0) - 1))
    return kh, np.average((change - np.average(change, 0, weight)) ** 2, 0, weight)
