"""The natural (sloshing) periods of a tank between two walls."""

import math
from dataclasses import replace

import numpy as np

from sim.arrays import FloatArray
from sim.engine.tank.flume import Flume
from sim.engine.tank.steady_state import round_trip_reflection
from sim.results.findings import Fact
from sim.theory.dispersion import angular_frequency

MODES = (1, 2, 3)  # The number of half wavelengths along the tank.
MIN_SLOSHING_REFLECTION = 0.5  # A tank sloshes if a round trip keeps at least this fraction of the amplitude.
SEARCH_FREQUENCIES = 120  # Enough for the phase to advance by much less than a turn from one to the next.
REFINING_FREQUENCIES = 12  # Within the interval that holds a mode. This finds its frequency to about 1e-5.


def natural_frequencies(flume: Flume) -> FloatArray:
    """The ω in rad/s of each of `MODES`, without damping, if both ends were walls. The bed must stay wet.

    Over a level bed k = nπ / length. Otherwise the phase of a wave's round trip, by the mild-slope equation, is 2πn.
    """
    k = np.pi * np.array(MODES) / flume.length
    in_deepest = angular_frequency(k, flume.bed.deepest, **flume.fluid)
    if flume.bed.is_flat:
        return in_deepest
    closed = replace(flume, reflection=1.0, viscosity=0.0)
    # The frequencies lie between those of level tanks with the least and the greatest depth.
    lowest = float(angular_frequency(k[0], flume.bed.shallowest, **flume.fluid))
    omega = np.geomspace(lowest / 2, 1.5 * in_deepest[-1], SEARCH_FREQUENCIES)
    reflection = np.r_[1.0, round_trip_reflection(closed, omega)]
    # The phase only increases with ω.
    phase = np.cumsum(np.angle(reflection[1:] / reflection[:-1]) % math.tau)
    above = np.searchsorted(phase, math.tau * np.array(MODES))
    fine = np.linspace(omega[above - 1], omega[above], REFINING_FREQUENCIES, axis=1)
    residual = np.angle(round_trip_reflection(closed, fine.ravel())).reshape(fine.shape)
    return np.array([np.interp(0.0, *mode) for mode in zip(residual, fine, strict=True)])


def sloshes(flume: Flume) -> bool:
    return flume.reflection * (1 - flume.absorption) >= MIN_SLOSHING_REFLECTION


def natural_period_facts(flume: Flume) -> list[Fact]:
    """The periods of the first modes along a tank that sloshes."""
    if not sloshes(flume):
        return []
    method = "" if flume.bed.is_flat else " (mild-slope approximation)"
    return [
        Fact(f"natural_period_{mode}", f"Natural period, mode {mode}{method}", math.tau / float(omega), "s")
        for mode, omega in zip(MODES, natural_frequencies(flume), strict=True)
    ]
