"""Velocities and accelerations of a wave field, at fixed points or stretched to follow the surface."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from sim.arrays import ComplexArray, FloatArray
from sim.engine.fields.field import Quantity, WaveField

# Chebyshev nodes: enough to interpolate exp(kz) to 1e-6 over a water column 15 wavelengths deep.
COLUMN_NODES = 40


@dataclass(frozen=True)
class Rate:
    """The nth time derivative of a field in the frame of the current: each amplitude times (−iσ)ⁿ, n = ``order``."""

    field: WaveField
    order: int

    @property
    def omega(self) -> FloatArray:
        return self.field.omega

    @property
    def intrinsic_omega(self) -> FloatArray:
        return self.field.intrinsic_omega

    @property
    def span(self) -> float:
        return self.field.span

    def amplitudes(self, start: float) -> ComplexArray:
        return np.asarray(self.field.amplitudes(start) * (-1j * self.intrinsic_omega) ** self.order)

    def response(self, quantity: Quantity, x: FloatArray, z: FloatArray) -> ComplexArray:
        return self.field.response(quantity, x, z)


def stretched(
    column_at: Callable[[FloatArray], FloatArray], z: FloatArray, eta: FloatArray, depth: float
) -> FloatArray:
    """Wheeler's (1970) stretching: the level z takes the linear value at h (z − η) / (h + η). Shaped (time, z).

    ``column_at`` returns the unstretched values at given levels, shaped (time, level).
    """
    surface = eta[:, None]
    mapped = np.clip((z - surface) / np.maximum(1 + surface / depth, 1e-9), -depth, 0)
    middle = (mapped.max() + mapped.min()) / 2
    half = max(np.ptp(mapped) / 2, 1e-12)
    nodes = chebyshev.chebpts1(COLUMN_NODES)
    series = np.linalg.solve(chebyshev.chebvander(nodes, COLUMN_NODES - 1), column_at(middle + half * nodes).T)
    return np.asarray(chebyshev.chebval((mapped - middle) / half, series[:, :, None], tensor=False))
