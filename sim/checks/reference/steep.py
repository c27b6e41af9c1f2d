"""Waves of second and third order, by other formulas and other sums than the engine's."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy import fft

from sim.arrays import ComplexArray, FloatArray
from sim.checks.reference.dispersion import Dispersion, depth_profiles, group_share, relative_depth
from sim.checks.reference.tank.channel import Channel

MIN_MODES = 100
MAX_MODES = 400
MODES_A_KH = 10


def sharma_dean(k1: FloatArray, k2: FloatArray, depth: float) -> Iterator[FloatArray]:
    """Their own form: η₂ = Σ Σ aᵢ aⱼ [plus · cos(ψᵢ + ψⱼ) + minus · cos(ψᵢ − ψⱼ)]."""
    r1, r2 = (k * np.tanh(relative_depth(k, depth)) for k in (k1, k2))
    for sign in (1, -1):
        roots = np.sqrt(r1) + sign * np.sqrt(r2)
        joint = np.abs(k1 + sign * k2)
        mixed = k1 * k2 - sign * r1 * r2
        forcing = roots * (np.sqrt(r2) * (k1**2 - r1**2) + sign * np.sqrt(r1) * (k2**2 - r2**2)) + 2 * roots**2 * mixed
        detuning = roots**2 - joint * np.tanh(relative_depth(joint, depth))
        yield ((forcing / detuning - mixed) / np.sqrt(r1 * r2) + r1 + r2) / 4


def bound_waves(
    eta: FloatArray, step: float, water: Dispersion, weight: Callable[[FloatArray], FloatArray]
) -> FloatArray:
    """Pair by pair, for a record that starts and ends calm. ``weight`` is each frequency's share in them."""
    size = 2 * eta.size
    omega = 2 * np.pi * fft.rfftfreq(size, step)
    bins = np.flatnonzero(weight(omega) > 1e-6)
    amplitudes = (2 * fft.rfft(eta, size, norm="forward") * weight(omega))[bins]
    k = water.wavenumber(omega[bins])
    # A wave with itself is the limit of two that are close.
    plus, minus = sharma_dean(k[:, None], k * (1 + 1e-6), water.depth)
    spectrum = np.zeros(size, dtype=complex)
    np.add.at(spectrum, np.add.outer(bins, bins) % size, plus * np.outer(amplitudes, amplitudes))
    np.add.at(spectrum, np.subtract.outer(bins, bins), minus * np.outer(amplitudes, amplitudes.conj()))
    return np.asarray(fft.ifft(spectrum, norm="forward").real[: eta.size])


def free_harmonic(channel: Channel, omega: float) -> complex:
    """Its amplitude at the paddle over the square of the train's, from the potential's own boundary conditions."""
    count = int(np.clip(MODES_A_KH * omega**2 * channel.depth / channel.gravity, MIN_MODES, MAX_MODES))
    # The sum over the evanescent modes converges as one over their number.
    return 2 * _free_harmonic(channel, omega, 2 * count) - _free_harmonic(channel, omega, count)


def _free_harmonic(channel: Channel, omega: float, count: int) -> complex:
    depth = channel.depth
    gravity = channel.gravity
    deep = omega**2 / channel.gravity
    travelling, free = channel.water_at(0.0).wavenumber([omega, 2 * omega])
    roots = whole = np.pi * np.arange(1, count + 1)
    for _ in range(30):
        roots = whole - np.arctan(deep * depth / roots)
    k = np.r_[travelling, 1j * roots / depth]

    def norm(wavenumber: ComplexArray | float, ratio: float) -> ComplexArray:
        tanh = ratio / np.asarray(wavenumber)
        return np.asarray((depth * (1 - tanh**2) + tanh / wavenumber) / 2)

    potential = -omega * channel.paddle_overlap(k) / (k * norm(k, deep))
    stroke = gravity / (1j * omega * potential[0])
    potential *= stroke
    joint = np.add.outer(k, k)
    squares = np.add.outer(k**2, k**2)
    forcing = 1j * omega * np.outer(potential, potential) * (1.5 * deep**2 - np.outer(k, k) - squares / 4)
    bound = np.sum(1j * joint * forcing / (gravity * (joint**2 - free**2)))

    wet = min(channel.hinge_depth, depth)
    places, weights = np.polynomial.legendre.leggauss(16)
    z = -wet * ((np.arange(count // 2)[:, None] + (places + 1) / 2) / (count // 2)).ravel()
    even, odd = depth_profiles(k[:, None], depth, z)
    misfit = (1 + z / channel.hinge_depth) * ((potential * k**2) @ even) + (potential * k) @ odd / channel.hinge_depth
    moved = stroke / 2 * (misfit * depth_profiles(free, depth, z)[0]) @ np.tile(weights, count // 2) * wet / count
    return complex(2 * omega * (moved - bound) / (gravity * free * norm(free, 4 * deep)))


class Speeding:
    """What each cause adds to the frequency of waves of unit amplitude, in rad/s (Whitham, 1974)."""

    def __init__(self, water: Dispersion, omega: float) -> None:
        k = float(water.wavenumber(omega))
        gravity = water.gravity
        depth = min(water.depth, 1e100)
        kh = float(relative_depth(np.asarray(k), depth))
        share = float(group_share(np.asarray(k), depth))
        self.wavenumber = k
        self.group_speed = share * omega / k
        self.stokes = omega * k**2 * (8 + math.cosh(4 * kh) - 2 * math.tanh(kh) ** 2) / (16 * math.sinh(kh) ** 4)
        level = -gravity * (2 * share - 0.5) / (2 * (gravity * depth - self.group_speed**2))
        deepening = omega * k / math.sinh(2 * kh)
        self.long_group = k * (self.group_speed * level - gravity * k / (2 * omega)) / depth + deepening * level
        """By the return flow and the set-down under it."""
        long_speed = math.sqrt(gravity * depth)
        self.paddle = -level * self.group_speed / long_speed * (k * long_speed / depth + deepening)
        """By the free long wave, with which a paddle keeps the net flow at zero."""
