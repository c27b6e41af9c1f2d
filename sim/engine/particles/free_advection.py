"""The velocity near particles in free waves, as a power series.

In a potential flow, u − iw is a function of ζ = x + iz alone. So a few terms in the distance from where a particle was
a moment ago stand for all the components, and their coefficients at every time come from one matrix product.
"""

import math
from collections.abc import Callable

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.engine.fields.free_waves import FreeWaves
from sim.engine.summation.clock import Clock

# Of the speed of the water at the surface.
SERIES_ERROR = 1e-8
MAX_TERMS = 24
# A particle strays up to this many times as far as its speed at the series' centre would take it.
STRAYING = 1.25

Velocity = Callable[[int, FloatArray], FloatArray]
"""Takes the number of a half step and positions shaped (2, particle)."""


def series_velocity(waves: FreeWaves, halves: Clock, position: FloatArray) -> tuple[Velocity, float]:
    """The velocity, and the distance from ``position`` within which it holds."""
    k = np.abs(waves.wavenumber)
    sign = np.sign(waves.wavenumber)
    speed = sign * waves.omega * waves.amplitudes(halves.start) / -np.expm1(-2 * k * waves.depth)
    # Above still water a short ripple on a long wave's crest would grow without bound; it stops at exp(1).
    x = position[0][:, None]
    z = np.maximum(position[1], -waves.depth)[:, None]
    along = np.exp(1j * x * waves.wavenumber)
    parts = [(along * np.exp(np.minimum(k * z, 1)), -1j * k, True)]
    if math.isfinite(waves.depth):
        # The image of each wave in the bed.
        parts.append((along * np.exp(-k * (z + 2 * waves.depth)), 1j * k, False))

    def coefficients(orders: range) -> ComplexArray:
        """Shaped (half step, order, particle)."""
        turning = speed * np.exp(-1j * np.outer(halves.times() - halves.start, waves.omega))
        total = np.zeros((halves.count * len(orders), len(x)), dtype=complex)
        for local, rate, direct in parts:
            powers = np.array([rate**order / math.factorial(order) for order in orders])
            for way in np.unique(sign):
                own = sign == way if np.ptp(sign) else slice(None)
                in_time = turning[:, own]
                in_space = local[:, own]
                if (way > 0) == direct:
                    in_time = in_time.conj()
                    in_space = in_space.conj()
                total += (in_time[:, None] * powers[:, own]).reshape(len(total), -1) @ in_space.T
        return total.reshape(halves.count, len(orders), -1)

    first = coefficients(range(1))
    reach = STRAYING * float(np.abs(np.cumsum(first, axis=0)).max() + np.abs(first).max()) * halves.step
    sizes = np.abs(speed) * np.exp(np.minimum(k * z.max(), 1)) * len(parts)
    allowed = SERIES_ERROR * np.linalg.norm(speed)
    terms = next((n for n in range(2, MAX_TERMS) if sizes @ (k * reach) ** n < allowed * math.factorial(n)), MAX_TERMS)
    series = np.concatenate([first, coefficients(range(1, terms))], axis=1)
    centre = (x + 1j * z)[:, 0]

    def velocity(moment: int, at: FloatArray) -> FloatArray:
        offset = at[0] + 1j * at[1] - centre
        total = series[moment, -1].copy()
        for coefficient in series[moment, -2::-1]:
            total *= offset
            total += coefficient
        return np.array([total.real, -total.imag])

    return velocity, reach
