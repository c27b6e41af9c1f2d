"""Places the default gauges in a standing wave, so that they show both its high and its low parts."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sim.arrays import BoolArray, ComplexArray, FloatArray

MIN_AMPLITUDE_RATIO = 0.1  # weaker wave / stronger wave; below this, the height hardly depends on the position
SEARCH_POINTS = 201  # in each of two passes, which find a minimum to 1e-4 of the distance between minima


@dataclass(frozen=True)
class StandingWave:
    """Two waves of one period that travel in different directions. Positions are x + iy, in m."""

    waves_at: Callable[[ComplexArray], tuple[ComplexArray, ComplexArray]]
    """The complex amplitude of each wave at some positions."""
    repeat: complex
    """The shortest vector from one minimum of the envelope to the next, or an upper bound of it."""

    def spread(self, gauges: ComplexArray, is_inside: Callable[[ComplexArray], BoolArray]) -> ComplexArray:
        """The gauges, of which one is moved if they would all read a high wave, or all a low one.

        The middle gauge then goes to the nearest minimum of the envelope, or to the nearest maximum.
        """
        one, other = self.waves_at(gauges)
        middle = gauges.size // 2
        weaker, stronger = sorted((abs(one[middle]), abs(other[middle])))
        reinforces = (one * other.conj()).real > 0
        if weaker < MIN_AMPLITUDE_RATIO * stronger * (1 - 1e-9) or reinforces.any() != reinforces.all():
            return gauges
        sign = 1 if reinforces.all() else -1
        position = gauges[middle]
        span = self.repeat
        for _ in range(2):
            candidates = position + span * np.linspace(-1, 1, SEARCH_POINTS)
            candidates = candidates[is_inside(candidates)]
            level = sign * np.abs(np.add(*self.waves_at(candidates)))
            extremes = candidates[1:-1][(level[1:-1] < level[:-2]) & (level[1:-1] <= level[2:])]
            if not extremes.size:
                break
            position = extremes[np.argmin(np.abs(extremes - position))]
            span *= 4 / SEARCH_POINTS
        return np.where(np.arange(gauges.size) == middle, position, gauges)


def standing_wave_of(omega: FloatArray, wavenumber: ComplexArray, amplitude: ComplexArray) -> StandingWave | None:
    """The standing wave of free components, if they are two of one period. Wavenumbers are kx + i ky."""
    if omega.size != 2 or not np.isclose(omega[0], omega[1], rtol=1e-6, atol=0) or wavenumber[0] == wavenumber[1]:
        return None

    def waves_at(positions: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
        one, other = amplitude[:, None] * np.exp(1j * np.outer(np.conj(wavenumber), positions).real)
        return one, other

    return StandingWave(waves_at, complex(2 * np.pi / np.conj(wavenumber[0] - wavenumber[1])))
