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
# The half-width of a patch, in radians of the shortest wave. The nodes interpolate that wave to 3e-6.
HALF_WIDTH = 1.0
# Margins around the linear orbit, as fractions of its size: the least that a patch must have, and what a new one gets.
REQUIRED_MARGIN = 0.25
NEW_PATCH_MARGIN = 0.5


def linear_orbit(field: WaveField, clock: Clock, centre: FloatArray) -> FloatArray:
    """The linear displacement in m about each centre (x, z), shaped (time, 2, particle)."""
    return np.stack([sample(field, clock, centre[0], centre[1], axis) for axis in AXES], axis=1)


class Patches:
    """One patch for each particle, valid for the times of ``half_steps``. It is renewed before the particle leaves."""

    def __init__(self, field: WaveField, half_steps: Clock, lowest: FloatArray, wavenumber: FloatArray) -> None:
        """``lowest`` is the minimum x and z of the water. ``wavenumber`` is the highest k at each particle."""
        self._field = field
        self._half_steps = half_steps
        self._lowest = lowest[:, None]
        self._widest = HALF_WIDTH / wavenumber
        self._middle, self._half_width = np.full((2, 2, wavenumber.size), np.nan)
        self._powers = np.ones((NODES.size, 2 * wavenumber.size))
        self._orbit = np.zeros((half_steps.count, 2, wavenumber.size))
        # Single precision is far more accurate than the interpolation, and halves the memory.
        self._values = np.empty((half_steps.count, wavenumber.size, NODES.size, 2 * NODES.size), dtype=np.float32)

    def cover(self, rows: slice, position: FloatArray) -> None:
        """Renews the patches that will not contain the linear orbits that start at ``position`` in these half steps."""
        self._renew_unless_inside(rows, position, *self._box(self._orbit[rows], position, REQUIRED_MARGIN))

    def contained(self, rows: slice, position: FloatArray, path: FloatArray) -> bool:
        """Whether a path from ``position`` stayed inside the patches. Any patch that it left is renewed.

        `cover` predicts the path from a linear orbit, which loses phase as the particle drifts, so it can be wrong.
        """
        return self._renew_unless_inside(rows, position, np.maximum(path.min(axis=0), self._lowest), path.max(axis=0))

    def _renew_unless_inside(self, rows: slice, position: FloatArray, low: FloatArray, high: FloatArray) -> bool:
        half_width = self._half_width * (1 + 1e-9)
        is_inside = ((low >= self._middle - half_width) & (high <= self._middle + half_width)).all(axis=0)
        if not is_inside.all():
            self._renew(slice(rows.start, None), position[:, ~is_inside], ~is_inside)
        return bool(is_inside.all())

    def _box(self, orbit: FloatArray, position: FloatArray, relative_margin: float) -> tuple[FloatArray, FloatArray]:
        """The lower and upper corners (x, z) of a box around the orbit, with a relative margin."""
        path = position + orbit - orbit[0]
        margin = relative_margin * np.ptp(orbit, axis=0).max(axis=0) + relative_margin * 1e-9
        low = np.maximum(path.min(axis=0) - margin, self._lowest)
        return low, np.maximum(path.max(axis=0), low) + margin

    def _renew(self, rows: slice, position: FloatArray, chosen: BoolArray) -> None:
        clock = self._half_steps.part(rows)
        orbit = linear_orbit(self._field, clock, np.maximum(position, self._lowest))
        self._orbit[rows, :, chosen] = orbit
        low, high = self._box(orbit, position, NEW_PATCH_MARGIN)
        # The drift is nearly always towards +x. Near the paddle the flow varies over less than a wavelength.
        half = (high - low) / 2
        half[0] = np.maximum(half[0], np.minimum(self._widest[chosen], low[0] / 3))
        self._middle[:, chosen] = low + half
        self._half_width[:, chosen] = half
        nodes = (low + half)[..., None] + half[..., None] * NODES
        x, z = (each.ravel() for each in np.broadcast_arrays(nodes[0][:, :, None], nodes[1][:, None, :]))
        for index, axis in enumerate(AXES):
            values = sample(Rate(self._field, 1), clock, x, z, axis).reshape(clock.count, -1, NODES.size, NODES.size)
            self._values[rows, chosen, :, index * NODES.size : (index + 1) * NODES.size] = values

    def velocity(self, moment: int, at: FloatArray) -> FloatArray:
        """The interpolated (u, w) in m/s at the half step ``moment``, shaped (2, particle)."""
        # Linear theory can put a particle at the paddle just outside the field. It then takes the velocity at the edge.
        self._powers[1:] = ((at - self._middle) / self._half_width).clip(-1.0, 1.0).ravel()
        x_weights, z_weights = np.multiply.accumulate(self._powers).T.dot(TO_WEIGHTS).reshape(2, -1, 1, NODES.size)
        return np.asarray(np.vecdot((x_weights @ self._values[moment]).reshape(-1, 2, NODES.size), z_weights).T)
