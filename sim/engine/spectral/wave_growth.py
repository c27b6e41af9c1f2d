"""How a deep-water spectrum changes under a wind: the source terms of WAM cycle 3. See docs/theory/cyclones.md."""

import numpy as np

from sim.arrays import ComplexArray, FloatArray, SingleArray
from sim.engine.spectral.bins import AREA, DIRECTION, EDGES, FREQUENCY, SECTOR, TAIL
from sim.engine.spectral.compiled import compiled
from sim.engine.spectral.quadruplets import coupling, transfer
from sim.theory.constants import AIR_TO_WATER

# The fit for the drag falls to zero at 68 m/s, so it is held beyond this wind.
STRONGEST_DRAGGING_WIND = 50.0
SEED = 1.5e-3
GROWTH = 0.25
WHITECAPPING = 2.36e-5
LIMIT = 3e-7
# The wind feeds waves that are slower than this many friction velocities.
FASTEST_FED = 28
# m₀ k² of Pierson and Moskowitz's sea.
DEVELOPED_STEEPNESS = 3.02e-3
# A density below this, in m²/Hz/rad, is none. Products of smaller ones underflow, which is slow.
FAINTEST = 1e-10
OMEGA = 2 * np.pi * FREQUENCY
_GROWTH = (GROWTH * AIR_TO_WATER * OMEGA).astype(np.float32)


def friction_velocity(wind: FloatArray) -> FloatArray:
    """For the wind at 10 m, with the drag of Zijlema, van Vledder and Holthuijsen (2012)."""
    y = np.minimum(wind, STRONGEST_DRAGGING_WIND) / 31.5
    return np.asarray(wind * np.sqrt((0.55 + 2.97 * y - 1.49 * y**2) / 1000))


class WaveGrowth:
    def __init__(self, step: float, gravity: float) -> None:
        self._step = step
        self._gravity = gravity
        self._coupling = coupling(gravity)
        # The weights of ∫F and ∫F/ω. The last bin stands for the tail too.
        moments = np.array([AREA, AREA / OMEGA])
        edge = SECTOR * (EDGES[-1] / FREQUENCY[-1]) ** TAIL
        moments[:, -1] += edge * EDGES[-1] / (-TAIL - 1), edge / (-TAIL * 2 * np.pi)
        self._moments = np.tile(moments, DIRECTION.size).astype(np.float32)

    def advanced(self, density: SingleArray, wind: ComplexArray) -> SingleArray:
        """One step on. F is in m²/Hz/rad, shaped (place, direction, frequency), and the wind at 10 m is x + iy."""
        g = self._gravity
        friction = friction_velocity(np.abs(wind))[:, None]
        along = friction * np.maximum((np.exp(-1j * np.angle(wind))[:, None] * np.exp(1j * DIRECTION)).real, 0)
        # Cavaleri and Malanotte-Rizzoli's, cut off below the peak of a fully developed sea.
        seed = SEED / g**2 * np.exp(-np.square(np.minimum(g / (FASTEST_FED * friction * OMEGA + 1e-9), 2.5) ** 2))
        # Hersbach and Janssen's (1999).
        limit = LIMIT * g * self._step * FREQUENCY[-1] * np.maximum(friction, 0.0056 * g / FREQUENCY) / FREQUENCY**4
        terms = along, FASTEST_FED * OMEGA / g, seed, self._whitecapping(density), limit
        change, slope = transfer(density, self._coupling)
        _step(density, change, slope, np.float32(self._step), *(each.astype(np.float32) for each in terms))
        return change

    def _whitecapping(self, density: SingleArray) -> FloatArray:
        """The rate of Komen, Hasselmann and Hasselmann (1984), shaped (place, frequency)."""
        flat = density.reshape(len(density), self._moments.shape[1])
        variance, over_omega = (self._moments @ flat.T).astype(float) + FAINTEST**2
        mean_omega = variance / over_omega
        steepness = variance * (mean_omega**2 / self._gravity) ** 2
        return np.outer(WHITECAPPING / mean_omega * (steepness / DEVELOPED_STEEPNESS) ** 2, OMEGA**2)


@compiled
def _step(
    density: SingleArray,
    change: SingleArray,
    slope: SingleArray,
    step: np.float32,
    along: SingleArray,
    feeding: SingleArray,
    seed: SingleArray,
    whitecapping: SingleArray,
    limit: SingleArray,
) -> None:
    """Turns ``change`` into the new density. What damps is stepped implicitly, and the limit holds the rest."""
    zero = np.float32(0)
    one = np.float32(1)
    for place in range(len(density)):
        for row in range(DIRECTION.size):
            wind = along[place, row]
            for f in range(FREQUENCY.size):
                old = density[place, row, f]
                rate = _GROWTH[f] * max(feeding[f] * wind - one, zero) - whitecapping[place, f]
                source = change[place, row, f] + rate * old + seed[place, f] * (wind * wind) * (wind * wind)
                rise = step * source / (one - step * min(slope[place, row, f] + rate, zero))
                new = old + min(max(rise, -limit[place, f]), limit[place, f])
                change[place, row, f] = new if new > FAINTEST else zero
