"""A shaped bed's waves at many frequencies, put together from cheaper solutions."""

from collections.abc import Callable

import numpy as np

from sim.analysis.records.interpolation import stencils
from sim.arrays import FloatArray
from sim.engine.tank.mild_slope import BedWaves
from sim.theory import dispersion

BedSolution = Callable[[FloatArray], BedWaves]
"""Takes each point's x."""

# The phase over the tank turns by this much from one solved frequency to the next, for interpolation to 1e-6.
TURN = 0.4
# Damping goes as √ω, so the frequencies below this many such turns are solved each for itself.
FIRST_TURNS = 24
_BY_FREQUENCY = ("forward", "backward", "wavenumber")


def joined(low: BedSolution, high: BedSolution) -> BedSolution:
    def at(x: FloatArray) -> BedWaves:
        one = low(x)
        other = high(x)
        return one._replace(**{name: np.hstack([getattr(one, name), getattr(other, name)]) for name in _BY_FREQUENCY})

    return at


def from_fewer_frequencies(
    solve: Callable[[FloatArray], BedSolution], omega: FloatArray, length: float, depth: float, gravity: float
) -> BedSolution:
    """For rising frequencies. Carried from the far end, the waves hold no delay longer than one crossing of the tank.

    So they are smooth in the phase over it, however long the tank rings and however finely a long run needs them.
    """
    place = dispersion.wavenumber(omega, depth, gravity=gravity) * length / TURN - FIRST_TURNS
    first = int(np.searchsorted(place, 4))
    count = int(place[-1]) + 5
    if first + 2 * count > omega.size or first == omega.size:
        return solve(omega)
    from scipy import sparse

    few = dispersion.angular_frequency((np.arange(count) + FIRST_TURNS) * TURN / length, depth, gravity=gravity)
    rows, weights = stencils(place[first:], count)
    starts = np.arange(0, rows.size + 1, rows.shape[1])
    spread = sparse.csr_array((weights.ravel(), rows.ravel(), starts), (len(rows), count))
    solved = solve(few)

    def at(x: FloatArray) -> BedWaves:
        waves = solved(x)
        return waves._replace(**{name: (spread @ getattr(waves, name).T).T for name in _BY_FREQUENCY})

    return joined(solve(omega[:first]), at)
