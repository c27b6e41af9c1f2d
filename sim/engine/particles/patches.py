"""The velocity around particles in a tank, sampled once on a small patch about each and then interpolated."""

import numpy as np
from numpy.polynomial import chebyshev

from sim.arrays import BoolArray, FloatArray
from sim.engine.fields.field import Quantity, WaveField
from sim.engine.fields.kinematics import Rate
from sim.engine.summation.clock import Clock
from sim.engine.summation.stepper import sample

AXES = (Quantity.DISPLACEMENT_X, Quantity.DISPLACEMENT_Z)
NODES = chebyshev.chebpts1(7)
TO_WEIGHTS = np.linalg.inv(np.vander(NODES, increasing=True))
# A patch reaches this many radians of the shortest wave to either side, which its nodes follow to 3e-6.
HALF_WIDTH = 1.0
# As a share of the orbit's size: the room that a particle needs around its linear orbit, and that which it is given.
NEEDED = 0.25
GIVEN = 0.5


def linear_orbit(field: WaveField, clock: Clock, centre: FloatArray) -> FloatArray:
    return np.stack([sample(field, clock, centre[0], centre[1], axis) for axis in AXES], axis=1)


class Patches:
    """For the times of ``halves``. A particle gets a new patch when its drift is about to take it off the last."""

    def __init__(self, field: WaveField, halves: Clock, lowest: FloatArray, wavenumber: FloatArray) -> None:
        """``lowest`` is the least x and z, and ``wavenumber`` that of the shortest wave at each particle."""
        self._field = field
        self._halves = halves
        self._lowest = lowest[:, None]
        self._widest = HALF_WIDTH / wavenumber
        self._middle, self._half = np.full((2, 2, wavenumber.size), np.nan)
        self._powers = np.ones((NODES.size, 2 * wavenumber.size))
        self._orbit = np.zeros((halves.count, 2, wavenumber.size))
        # Single precision rounds far below the interpolation's error, and the same memory holds twice the time.
        self._values = np.empty((halves.count, wavenumber.size, NODES.size, 2 * NODES.size), dtype=np.float32)

    def cover(self, rows: slice, position: FloatArray) -> None:
        """For the particles that are at ``position`` at the first of these half steps."""
        self._hold(rows, position, *self._box(self._orbit[rows], position, NEEDED))

    def held(self, rows: slice, position: FloatArray, path: FloatArray) -> bool:
        """Whether a path from there stayed on the patches. Those that it left are renewed.

        `cover` goes by an orbit that falls out of step as its particle drifts, and so can miss.
        """
        return self._hold(rows, position, np.maximum(path.min(axis=0), self._lowest), path.max(axis=0))

    def _hold(self, rows: slice, position: FloatArray, low: FloatArray, high: FloatArray) -> bool:
        reach = self._half * (1 + 1e-9)
        held = ((low >= self._middle - reach) & (high <= self._middle + reach)).all(axis=0)
        if not held.all():
            self._renew(slice(rows.start, None), position[:, ~held], ~held)
        return bool(held.all())

    def _box(self, orbit: FloatArray, position: FloatArray, room: float) -> tuple[FloatArray, FloatArray]:
        reach = position + orbit - orbit[0]
        margin = room * np.ptp(orbit, axis=0).max(axis=0) + room * 1e-9
        low = np.maximum(reach.min(axis=0) - margin, self._lowest)
        return low, np.maximum(reach.max(axis=0), low) + margin

    def _renew(self, rows: slice, position: FloatArray, chosen: BoolArray) -> None:
        clock = self._halves.part(rows)
        self._orbit[rows, :, chosen] = orbit = linear_orbit(self._field, clock, np.maximum(position, self._lowest))
        low, high = self._box(orbit, position, GIVEN)
        # The drift is nearly always towards +x. Near the paddle the flow changes over shorter distances than a wave.
        half = (high - low) / 2
        half[0] = np.maximum(half[0], np.minimum(self._widest[chosen], low[0] / 3))
        self._middle[:, chosen] = low + half
        self._half[:, chosen] = half
        nodes = (low + half)[..., None] + half[..., None] * NODES
        x, z = (each.ravel() for each in np.broadcast_arrays(nodes[0][:, :, None], nodes[1][:, None, :]))
        for index, axis in enumerate(AXES):
            values = sample(Rate(self._field, 1), clock, x, z, axis).reshape(clock.count, -1, NODES.size, NODES.size)
            self._values[rows, chosen, :, index * NODES.size : (index + 1) * NODES.size] = values

    def velocity(self, moment: int, at: FloatArray) -> FloatArray:
        # Linear theory leaves a particle on the paddle a little outside the field; it moves with the field's edge.
        self._powers[1:] = ((at - self._middle) / self._half).clip(-1.0, 1.0).ravel()
        along, up = np.multiply.accumulate(self._powers).T.dot(TO_WEIGHTS).reshape(2, -1, 1, NODES.size)
        return np.asarray(np.vecdot((along @ self._values[moment]).reshape(-1, 2, NODES.size), up).T)
