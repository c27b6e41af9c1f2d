"""Waves that are too short for a bed to reflect. They only shoal, and their phase is the integral of k."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from sim.arrays import FloatArray
from sim.engine.summation.phases import rough_phasors
from sim.engine.tank.mild_slope import CELL_CHANGE, BedWaves, Damping
from sim.theory import dispersion
from sim.theory.bed import Bed

# Their phase and their delay are smooth in log ω: this many nodes carry a decade to 1e-6 of themselves.
NODES = 32

# Weighs a wave by the seconds that it takes to reach a point.
DelayWeight = Callable[[FloatArray], FloatArray]


class ShortWaves:
    """As `MildSlope`, at a tenth of the cost and with no memory for the cells."""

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
        """Each wave is weighed by its delay from ``origin``: it comes straight, or by the far end."""
        self._bed = bed
        self._reflection = reflection
        self._gravity = gravity
        self._damping = damping
        self._absorbed = absorbed
        self._x, self._depth = bed.refined(CELL_CHANGE)
        nodes = chebyshev.chebpts1(NODES)
        span = np.log(omega[-1] / omega[0]) + 1e-6
        self._omega = omega[0] * np.exp(span * (nodes + 1) / 2)
        places = 2 * np.log(omega / omega[0]) / span - 1
        self._spread = np.linalg.solve(*(chebyshev.chebvander(each, NODES - 1).T for each in (nodes, places)))
        cells = self._integrals(self._x[:-1], self._x[1:], self._depth[:-1], self._depth[1:])
        self._to_end = np.pad(np.cumsum(cells[:, ::-1], axis=1)[:, ::-1], ((0, 0), (0, 1), (0, 0)))
        self._weight = weight
        self._from_origin = self._onward(np.array([origin]))[2]

    def at(self, x: FloatArray) -> BedWaves:
        turn, loss, time = self._onward(x)
        k, _, slowness = self._rates(self._bed.depth_at(np.clip(x, self._x[0], self._x[-1])))
        shoaling = np.log(slowness) / 2
        phase = rough_phasors(-turn @ self._spread)

        def size(gain: FloatArray, delay: FloatArray) -> FloatArray:
            return np.asarray(np.exp(gain @ self._spread) * self._weight(np.abs(delay @ self._spread)))

        forward = size(shoaling + loss, self._from_origin - time) * phase
        backward = np.zeros(forward.shape, dtype=complex)
        if self._reflection:
            backward = self._reflection * size(shoaling - loss, self._from_origin + time) * phase.conj()
        return BedWaves(forward, backward, k @ self._spread, np.zeros((x.size, 1)))

    def _onward(self, x: FloatArray) -> FloatArray:
        """The phase, the loss and the time from each x to the far end."""
        x = np.clip(x, self._x[0], self._x[-1])
        nodes = np.minimum(np.searchsorted(self._x, x, side="right"), self._x.size - 1)
        totals = self._to_end[:, nodes] + self._integrals(x, self._x[nodes], self._bed.depth_at(x), self._depth[nodes])
        totals[1] += (self._absorbed(self._x[-1:]) - self._absorbed(x))[:, None]
        return np.asarray(totals)

    def _rates(self, depth: FloatArray) -> FloatArray:
        """k, the damping and 1/cg, shaped (3, depth, node)."""
        k = dispersion.wavenumber(self._omega, depth[:, None], gravity=self._gravity)
        slowness = 1 / dispersion.group_speed(k, depth[:, None], gravity=self._gravity)
        return np.array(np.broadcast_arrays(k, self._damping(k, depth[:, None]), slowness))

    def _integrals(self, start: FloatArray, end: FloatArray, first: FloatArray, last: FloatArray) -> FloatArray:
        """The phase, the loss and the time between places of these depths, by Simpson's rule."""
        mean = (self._rates(first) + 4 * self._rates((first + last) / 2) + self._rates(last)) / 6
        mean[0] += mean[1]
        return np.asarray(mean * (end - start)[:, None])
