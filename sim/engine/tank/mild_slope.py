"""Waves of each frequency over a shaped bed, by the modified mild-slope equation (Chamberlain and Porter, 1995).

With A and B the waves towards +x and −x, scaled by √cg so that the energy flux is |A|² − |B|², the equation is
S′ = σS + ikD and D′ = −σD + ik(1 − h′²G)S, for S = A + B, D = A − B and σ = −k′/2k. Over each short cell of the bed
its coefficients are replaced by their means, and it is solved exactly. That conserves the flux whatever the cells.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import ComplexArray, FloatArray
from sim.theory import dispersion
from sim.theory.bed import Bed

# The depth changes by this share in a cell, which keeps what the cells themselves reflect to a few parts in 10⁴.
CELL_CHANGE = 0.02
# One vertical mode overrates the h′² term of a steeper slope, and without bound at a step.
STEEPEST = 1.0
# Places times frequencies that are worked out together: few enough to stay in the processor's cache.
VALUES_AT_ONCE = 2**14

Damping = Callable[[FloatArray, FloatArray | float], FloatArray | float]


class _LocalDispersion(NamedTuple):
    """The waves' properties at some depths, shaped (depth, frequency)."""

    wavenumber: FloatArray
    deepening: FloatArray
    """dk/dh."""
    slowness: FloatArray
    distortion: FloatArray
    """k G."""
    damping: FloatArray

    def rows(self, index: object) -> "_LocalDispersion":
        return _LocalDispersion(*(values[index] for values in self))  # type: ignore[call-overload]


class _Crossing(NamedTuple):
    """The way back over parts of cells, shaped (part, frequency): a matrix on S and D."""

    sum_from_sum: ComplexArray
    sum_from_difference: ComplexArray
    difference_from_sum: ComplexArray
    difference_from_difference: ComplexArray

    def carry(self, total: ComplexArray, difference: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
        return (
            self.sum_from_sum * total + self.sum_from_difference * difference,
            self.difference_from_sum * total + self.difference_from_difference * difference,
        )


class BedWaves(NamedTuple):
    """Shaped (point, frequency), on one arbitrary scale for each frequency."""

    forward: ComplexArray
    backward: ComplexArray
    wavenumber: FloatArray
    slope: FloatArray
    """dh/dx, shaped (point, 1)."""


class MildSlope:
    """The solution along ``bed``, whose last point sends back ``reflection`` of the amplitude."""

    def __init__(
        self,
        bed: Bed,
        reflection: float,
        omega: FloatArray,
        gravity: float,
        damping: Damping,
        absorbed: Callable[[FloatArray], FloatArray],
    ) -> None:
        """``absorbed`` gives the e-foldings that a surf zone has taken by each x, the same at every frequency."""
        self._absorbed = absorbed
        self._bed = bed
        self._omega = omega
        self._gravity = gravity
        self._damping = damping
        self._x, self._depth = bed.refined(CELL_CHANGE)
        self._sum, self._difference = np.empty((2, self._x.size, omega.size), dtype=complex)
        self._sum[-1] = 1 + reflection
        self._difference[-1] = 1 - reflection
        # From the far end backwards: the way in which a damped wave grows, and so is computed stably.
        right = self._water(self._depth[-1:])
        cells = max(1, VALUES_AT_ONCE // omega.size)
        for last in range(self._x.size - 1, 0, -cells):
            nodes = np.arange(last, max(last - cells, 0), -1)
            x = self._x[nodes - 1]
            depth = self._depth[nodes - 1]
            left = self._water(depth)
            if nodes.size > 1:
                right = _LocalDispersion(*map(np.vstack, zip(right, left.rows(np.s_[:-1]), strict=True)))
            for node, *row in zip(nodes, *self._crossing(nodes, right, x, depth, left), strict=True):
                carried = _Crossing(*row).carry(self._sum[node], self._difference[node])
                self._sum[node - 1], self._difference[node - 1] = carried
            right = left.rows(np.s_[-1:])

    def at(self, x: FloatArray) -> BedWaves:
        x = np.clip(x, self._x[0], self._x[-1])
        nodes = np.minimum(np.searchsorted(self._x, x, side="right"), self._x.size - 1)
        slope = np.diff(self._depth)[nodes - 1] / np.diff(self._x)[nodes - 1]
        depth = self._bed.depth_at(x)
        water = self._water(depth)
        crossing = self._crossing(nodes, self._water(self._depth[nodes]), x, depth, water)
        total, difference = crossing.carry(self._sum[nodes], self._difference[nodes])
        scale = np.sqrt(water.slowness) / 2
        slope = np.clip(slope, -STEEPEST, STEEPEST)[:, None]
        return BedWaves((total + difference) * scale, (total - difference) * scale, water.wavenumber, slope)

    def _water(self, depths: FloatArray) -> _LocalDispersion:
        distinct, index = np.unique(depths, return_inverse=True)
        h = distinct[:, None]
        k = dispersion.wavenumber(self._omega, h, gravity=self._gravity)
        n = dispersion.group_ratio(k, h)
        distortion = k * np.interp(k * h, *_distortion_table(), right=0.0)
        damping = np.broadcast_to(self._damping(k, h), k.shape)
        return _LocalDispersion(k, k / h * (0.5 / n - 1), k / (n * self._omega), distortion, damping).rows(index)

    def _crossing(
        self, nodes: np.ndarray, right: _LocalDispersion, x: FloatArray, depth: FloatArray, left: _LocalDispersion
    ) -> _Crossing:
        """To each x from the node that ends its cell."""
        run = (self._x[nodes] - x)[:, None]
        rise = (self._depth[nodes] - depth)[:, None]
        mean = _LocalDispersion(*((one + other) / 2 for one, other in zip(left, right, strict=True)))
        turn = run * (mean.wavenumber + rise * (left.deepening - right.deepening) / 12 + mean.damping)
        loss = run * mean.damping + np.maximum(self._absorbed(self._x[nodes]) - self._absorbed(x), 0)[:, None]
        if loss.any():
            turn = turn + 1j * loss
        bent = turn - np.minimum(rise**2 / np.maximum(run, 1e-300), STEEPEST**2 * run) * mean.distortion
        stretch = np.log(left.wavenumber / right.wavenumber) / 2
        cos, sinc = _cos_and_sinc(turn * bent - stretch**2)
        shoaling = sinc * stretch
        return _Crossing(cos - shoaling, -1j * (sinc * turn), -1j * (sinc * bent), cos + shoaling)


def _cos_and_sinc(square: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """cos a and sin a / a, from a². By real functions, which are several times quicker than the complex ones."""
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
    """G against kh: the variance over the column, weighted by the mode's square, of ∂ ln cosh k(z + h) / k ∂h."""
    kh = np.linspace(0, 12, 2401)
    nodes, weights = np.polynomial.legendre.leggauss(40)
    height = (nodes[:, None] + 1) / 2
    weight = weights[:, None] * np.cosh(kh * height) ** 2
    change = np.tanh(kh * height) * (1 + height * (0.5 / dispersion.group_ratio(kh, 1.0) - 1))
    return kh, np.average((change - np.average(change, 0, weight)) ** 2, 0, weight)
