"""The lowest-order corrections for wave steepness: bound waves and amplitude dispersion."""

import math

from sim.arrays import FloatArray
from sim.theory.constants import GRAVITY
from sim.theory.dispersion import group_ratio
from sim.theory.second_order import SignedWave, bound_kernel


def bound_wave_kernel(omega: FloatArray, wavenumber: FloatArray, depth: float, gravity: float = GRAVITY) -> FloatArray:
    """The elevation kernel K in 1/m, shaped (wave, wave): the bound waves are Σ Σ K Aᵢ Aⱼ at the summed phases.

    The linear waves are η = Σ A exp i(kx − ωt) with signed ω and k, so a real wave is two terms with opposite signs
    (Sharma and Dean 1981). K is 0 for a pair that only changes the mean level.
    """
    one = SignedWave(omega[:, None], wavenumber[:, None])
    other = SignedWave(omega, wavenumber)
    return bound_kernel("eta", one, other, 0.0, depth, gravity)


def stokes_coefficient(wavenumber: float, depth: float) -> float:
    """Stokes's D = (9 − 10 tanh² kh + 9 tanh⁴ kh) / (8 tanh⁴ kh), in the frequency shift δω = ω (ka)² D / 2.

    This is the amplitude dispersion of a regular wave with no mean flow and no change of mean level.
    """
    tanh = math.tanh(wavenumber * depth)
    return (9 - 10 * tanh**2 + 9 * tanh**4) / (8 * tanh**4)


def mean_flow_coefficient(wavenumber: float, depth: float) -> float:
    """m in 1/m: the return flow and set-down under a long group shift the frequency by −ωk a² m / 2 (Whitham).

    m h = (2n − ½)(n + kh / sinh 2kh) / (kh − n² tanh kh) + coth kh, with n = cg/c. It is 0 in deep water.
    """
    if math.isinf(depth):
        return 0.0
    kh = wavenumber * depth
    n = float(group_ratio(wavenumber, depth))
    tanh = math.tanh(kh)
    set_down = (2 * n - 0.5) / (1 - n**2 * tanh / kh)
    return (set_down * (n + kh * (1 - tanh**2) / (2 * tanh)) / kh + 1 / tanh) / depth


def stokes_lengthening(wavenumber: float, amplitude: float, depth: float) -> float:
    """An upper bound on the fraction by which steepness lowers k at a fixed frequency: s / (1 + s), s = (ka)² D / 2n.

    The return flow in a flume makes the true change smaller. Stokes's third order is unbounded in shallow water, so
    there s is capped at a/h: no wave is faster than a solitary wave of the same height.
    """
    tanh = math.tanh(wavenumber * depth)
    frequency_shift = (wavenumber * amplitude) ** 2 * stokes_coefficient(wavenumber, depth) / 2
    speed_increase = frequency_shift / float(group_ratio(wavenumber, depth))
    if tanh < 0.5:
        speed_increase = min(speed_increase, amplitude / depth)
    return speed_increase / (1 + speed_increase)
