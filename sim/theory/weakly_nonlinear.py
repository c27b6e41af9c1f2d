"""The first corrections for steepness: bound waves, and amplitude dispersion."""

import math

from sim.arrays import FloatArray
from sim.theory.constants import GRAVITY
from sim.theory.dispersion import group_ratio
from sim.theory.second_order import Wave, bound_kernel


def bound_wave_kernel(omega: FloatArray, wavenumber: FloatArray, depth: float, gravity: float = GRAVITY) -> FloatArray:
    """K in 1/m for each pair of the waves η = Σ A exp i(kx − ωt), which bind Σ Σ K Aᵢ Aⱼ at their summed phases.

    ω and k are signed, and a real wave is two of these with opposite signs, so one kernel serves sums and differences
    (Sharma and Dean, 1981). It is 0 for a pair that only changes the mean level.
    """
    one = Wave(omega[:, None], wavenumber[:, None])
    other = Wave(omega, wavenumber)
    return bound_kernel("eta", one, other, 0.0, depth, gravity)


def stokes_coefficient(wavenumber: float, depth: float) -> float:
    """D in δω = ω (ka)² D / 2: what steepness adds to a train's frequency, with no mean flow and no change of level."""
    tanh = math.tanh(wavenumber * depth)
    return (9 - 10 * tanh**2 + 9 * tanh**4) / (8 * tanh**4)


def mean_flow_coefficient(wavenumber: float, depth: float) -> float:
    """m in δω = −ωk a² m / 2, in 1/m: what the return flow and the set-down under a long group take off (Whitham)."""
    if math.isinf(depth):
        return 0.0
    kh = wavenumber * depth
    share = float(group_ratio(wavenumber, depth))
    tanh = math.tanh(kh)
    set_down = (2 * share - 0.5) / (1 - share**2 * tanh / kh)
    return (set_down * (share + kh * (1 - tanh**2) / (2 * tanh)) / kh + 1 / tanh) / depth


def stokes_lengthening(wavenumber: float, amplitude: float, depth: float) -> float:
    """The share by which steepness lowers k at a fixed frequency, at the most: a flume's return flow lessens it.

    Stokes's third order has no bound in shallow water, where no wave outruns a solitary one of its height.
    """
    tanh = math.tanh(wavenumber * depth)
    speeding = (wavenumber * amplitude) ** 2 * stokes_coefficient(wavenumber, depth) / 2
    share = min(speeding / float(group_ratio(wavenumber, depth)), amplitude / depth if tanh < 0.5 else math.inf)
    return share / (1 + share)
