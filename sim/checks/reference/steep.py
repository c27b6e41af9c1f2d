"""Second-order and third-order wave theory, with formulas and sums that differ from the engine's."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy import fft

from sim.arrays import ComplexArray, FloatArray
from sim.checks.reference.dispersion import MAX_DEPTH, Dispersion, depth_profiles, group_speed_ratio, relative_depth
from sim.checks.reference.tank.channel import Channel

# The number of evanescent modes at the paddle is proportional to the deep-water kh = ω²h/g, within these limits.
MODES_PER_KH = 10
MIN_MODES = 100
MAX_MODES = 400
# A frequency with a smaller weight than this is left out of the sum over pairs.
MIN_WEIGHT = 1e-6
# The difference kernel is 0/0 for a component with itself. Its limit is taken with this relative change of k.
WAVENUMBER_OFFSET = 1e-6


def sharma_dean(k1: FloatArray, k2: FloatArray, depth: float) -> Iterator[FloatArray]:
    """The sum kernel K⁺ and then the difference kernel K⁻, in 1/m, in the form of Sharma and Dean (1981).

        η₂ = Σᵢ Σⱼ aᵢ aⱼ [K⁺ cos(ψᵢ + ψⱼ) + K⁻ cos(ψᵢ − ψⱼ)]

    a and ψ are the amplitude and the phase of a linear component. In the code, r = k tanh kh = ω²/g.
    """
    r1, r2 = (k * np.tanh(relative_depth(k, depth)) for k in (k1, k2))
    for sign in (1, -1):
        roots = np.sqrt(r1) + sign * np.sqrt(r2)
        bound_k = np.abs(k1 + sign * k2)
        mixed = k1 * k2 - sign * r1 * r2
        forcing = roots * (np.sqrt(r2) * (k1**2 - r1**2) + sign * np.sqrt(r1) * (k2**2 - r2**2)) + 2 * roots**2 * mixed
        detuning = roots**2 - bound_k * np.tanh(relative_depth(bound_k, depth))
        yield ((forcing / detuning - mixed) / np.sqrt(r1 * r2) + r1 + r2) / 4


def bound_waves(
    eta: FloatArray, step: float, water: Dispersion, weight: Callable[[FloatArray], FloatArray]
) -> FloatArray:
    """The second-order bound elevation of a linear record that starts and ends calm, summed pair by pair.

    ``weight`` gives the fraction of the amplitude at each angular frequency that takes part in the interactions.
    """
    size = 2 * eta.size
    omega = 2 * np.pi * fft.rfftfreq(size, step)
    bins = np.flatnonzero(weight(omega) > MIN_WEIGHT)
    amplitudes = (2 * fft.rfft(eta, size, norm="forward") * weight(omega))[bins]
    k = water.wavenumber(omega[bins])
    plus, minus = sharma_dean(k[:, None], k * (1 + WAVENUMBER_OFFSET), water.depth)
    spectrum = np.zeros(size, dtype=complex)
    np.add.at(spectrum, np.add.outer(bins, bins) % size, plus * np.outer(amplitudes, amplitudes))
    np.add.at(spectrum, np.subtract.outer(bins, bins), minus * np.outer(amplitudes, amplitudes.conj()))
    return np.asarray(fft.ifft(spectrum, norm="forward").real[: eta.size])


def free_harmonic(channel: Channel, omega: float) -> complex:
    """The complex amplitude of the free second harmonic at the paddle, divided by a², in 1/m.

    a is the amplitude of the regular wave. This is the second-order wavemaker problem of Schäffer (1996), solved here
    directly from the boundary conditions on the potential.
    """
    count = int(np.clip(MODES_PER_KH * omega**2 * channel.depth / channel.gravity, MIN_MODES, MAX_MODES))
    # The error falls as 1 / count, so Richardson extrapolation removes its leading term.
    return 2 * _free_harmonic(channel, omega, 2 * count) - _free_harmonic(channel, omega, count)


def _free_harmonic(channel: Channel, omega: float, count: int) -> complex:
    """`free_harmonic` with ``count`` evanescent modes."""
    depth = channel.depth
    gravity = channel.gravity
    k0 = omega**2 / channel.gravity
    progressive_k, free_k = channel.water_at(0.0).wavenumber([omega, 2 * omega])
    # The evanescent modes have k = iκ, with κh = nπ − arctan(k₀h / κh).
    n_pi = np.pi * np.arange(1, count + 1)
    roots = n_pi
    for _ in range(30):
        roots = n_pi - np.arctan(k0 * depth / roots)
    k = np.r_[progressive_k, 1j * roots / depth]

    def norm(wavenumber: ComplexArray | float, ratio: float) -> ComplexArray:
        """∫ Z² dz for the mode Z = cosh k(z + h) / cosh kh, where ``ratio`` is k tanh kh."""
        tanh = ratio / np.asarray(wavenumber)
        return np.asarray((depth * (1 - tanh**2) + tanh / wavenumber) / 2)

    # The first-order potential of each mode, scaled so that the progressive wave has unit amplitude.
    potential = -omega * channel.paddle_overlap(k) / (k * norm(k, k0))
    stroke = gravity / (1j * omega * potential[0])
    potential *= stroke

    # Each pair of modes forces a bound wave through the free-surface condition. Its flow at x = 0 must be cancelled.
    bound_k = np.add.outer(k, k)
    squares = np.add.outer(k**2, k**2)
    forcing = 1j * omega * np.outer(potential, potential) * (1.5 * k0**2 - np.outer(k, k) - squares / 4)
    bound_flux = np.sum(1j * bound_k * forcing / (gravity * (bound_k**2 - free_k**2)))

    # The paddle's condition holds at its displaced position. The Taylor expansion about x = 0 gives a second-order
    # flow, which is projected on the free mode by Gauss–Legendre quadrature.
    paddle_depth = min(channel.hinge_depth, depth)
    nodes, weights = np.polynomial.legendre.leggauss(16)
    z = -paddle_depth * ((np.arange(count // 2)[:, None] + (nodes + 1) / 2) / (count // 2)).ravel()
    cosh, sinh = depth_profiles(k[:, None], depth, z)
    paddle_forcing = (1 + z / channel.hinge_depth) * ((potential * k**2) @ cosh) + (
        potential * k
    ) @ sinh / channel.hinge_depth
    paddle_flux = (
        stroke
        / 2
        * (paddle_forcing * depth_profiles(free_k, depth, z)[0])
        @ np.tile(weights, count // 2)
        * paddle_depth
        / count
    )
    return complex(2 * omega * (paddle_flux - bound_flux) / (gravity * free_k * norm(free_k, 4 * k0)))


class AmplitudeDispersion:
    """Amplitude dispersion (Whitham, 1974): three contributions to the frequency shift Δω/a², in rad/s per m²."""

    def __init__(self, water: Dispersion, omega: float) -> None:
        k = float(water.wavenumber(omega))
        gravity = water.gravity
        depth = min(water.depth, MAX_DEPTH)
        kh = float(relative_depth(np.asarray(k), depth))
        n = float(group_speed_ratio(np.asarray(k), depth))
        self.wavenumber = k
        self.group_speed = n * omega / k
        self.stokes = omega * k**2 * (8 + math.cosh(4 * kh) - 2 * math.tanh(kh) ** 2) / (16 * math.sinh(kh) ** 4)
        """Stokes's third-order correction."""
        set_down = -gravity * (2 * n - 0.5) / (2 * (gravity * depth - self.group_speed**2))
        domega_dh = omega * k / math.sinh(2 * kh)
        self.long_group = k * (self.group_speed * set_down - gravity * k / (2 * omega)) / depth + domega_dh * set_down
        """The shift from the return flow and the set-down under a long wave group."""
        long_wave_speed = math.sqrt(gravity * depth)
        self.paddle = -set_down * self.group_speed / long_wave_speed * (k * long_wave_speed / depth + domega_dh)
        """The shift from the free long wave, which a paddle generates because no net flow passes through it."""
