"""Waves that are too short for the bed to reflect. They only shoal and decay: A ∝ exp(∫ (ik + (i − 1) α) dx) / √cg."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from sim.arrays import FloatArray
from sim.engine.summation.phases import single_precision_phasors
from sim.engine.tank.mild_slope import CELL_CHANGE, BedWaves, Damping
from sim.theory import dispersion
from sim.theory.bed import Bed

# The phase and the travel time are smooth in log ω. This many Chebyshev nodes interpolate a decade to a relative 1e-6.
NODES = 32

# The weight of a wave, as a function of its travel time to a point in s.
DelayWeight = Callable[[FloatArray], FloatArray]


class ShortWaves:
    """A replacement for `MildSlope` without bed reflection, at a tenth of the cost and with far less memory."""

    def __init__(
        self,
        bed: Bed,
        reflection: float,
        omega: FloatArray,
        gravity: float,
        damping: Damping,
        absorbed: Callable[[FloatArray], FloatArray],
        origin: float,
        weight: DelayWeight,
    ) -> None:
        """``weight`` is applied to the travel time from ``origin``, either direct or by way of the far end."""
        self._bed = bed
        self._reflection = reflection
        self._gravity = gravity
        self._damping = damping
        self._absorbed = absorbed
        self._x, self._depth = bed.refined(CELL_CHANGE)
        nodes = chebyshev.chebpts1(NODES)
        span = np.log(omega[-1] / omega[0]) + 1e-6
        self._omega = omega[0] * np.exp(span * (nodes + 1) / 2)
        positions = 2 * np.log(omega / omega[0]) / span - 1
        at_nodes = chebyshev.chebvander(nodes, NODES - 1).T
        at_frequencies = chebyshev.chebvander(positions, NODES - 1).T
        self._interpolation = np.linalg.solve(at_nodes, at_frequencies)
        cells = self._integrals(self._x[:-1], self._x[1:], self._depth[:-1], self._depth[1:])
        self._to_end = np.pad(np.cumsum(cells[:, ::-1], axis=1)[:, ::-1], ((0, 0), (0, 1), (0, 0)))
        self._weight = weight
        self._from_origin = self._to_far_end(np.array([origin]))[2]

    def at(self, x: FloatArray) -> BedWaves:
        phase, loss, time = self._to_far_end(x)
        k, _, slowness = self._rates(self._bed.depth_at(np.clip(x, self._x[0], self._x[-1])))
        shoaling = np.log(slowness) / 2
        phasor = single_precision_phasors(-phase @ self._interpolation)

        def amplitude(log_gain: FloatArray, delay: FloatArray) -> FloatArray:
            return np.asarray(
                np.exp(log_gain @ self._interpolation) * self._weight(np.abs(delay @ self._interpolation))
            )

        forward = amplitude(shoaling + loss, self._from_origin - time) * phasor
        backward = np.zeros(forward.shape, dtype=complex)
        if self._reflection:
            backward = self._reflection * amplitude(shoaling - loss, self._from_origin + time) * phasor.conj()
        return BedWaves(forward, backward, k @ self._interpolation, np.zeros((x.size, 1)))

    def _to_far_end(self, x: FloatArray) -> FloatArray:
        """The phase in rad, the loss in e-foldings and the travel time in s, from each x to the far end."""
        x = np.clip(x, self._x[0], self._x[-1])
        nodes = np.minimum(np.searchsorted(self._x, x, side="right"), self._x.size - 1)
        totals = self._to_end[:, nodes] + self._integrals(x, self._x[nodes], self._bed.depth_at(x), self._depth[nodes])
        totals[1] += (self._absorbed(self._x[-1:]) - self._absorbed(x))[:, None]
        return np.asarray(totals)

    def _rates(self, depth: FloatArray) -> FloatArray:
        """k, the damping rate α and 1/cg, shaped (3, depth, node)."""
        k = dispersion.wavenumber(self._omega, depth[:, None], gravity=self._gravity)
        slowness = 1 / dispersion.group_speed(k, depth[:, None], gravity=self._gravity)
        return np.array(np.broadcast_arrays(k, self._damping(k, depth[:, None]), slowness))

    def _integrals(
        self, start: FloatArray, end: FloatArray, start_depth: FloatArray, end_depth: FloatArray
    ) -> FloatArray:
        """∫ (k + α) dx, ∫ α dx and ∫ dx / cg from ``start`` to ``end``, by Simpson's rule."""
        mean = (self._rates(start_depth) + 4 * self._rates((start_depth + end_depth) / 2) + self._rates(end_depth)) / 6
        mean[0] += mean[1]
        return np.asarray(mean * (end - start)[:, None])
