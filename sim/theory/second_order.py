"""What a pair of waves over a level bed makes at second order in their steepness.

The waves are η = Σ A exp i(kx − ωt) with signed ω and k, so a real wave is two of them with opposite signs. A kernel K
gives Σ Σ K Aᵢ Aⱼ at the summed phases, and so serves sums and differences alike.
"""

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import ComplexArray, FloatArray
from sim.theory import dispersion
from sim.theory.profiles import pressure_profile, vertical_profile
from sim.theory.wavemaker import evanescent_shares, evanescent_wavenumbers, height_to_stroke

Bound = Literal["eta", "u", "w", "ax", "az", "head"]

# The evanescent modes converge slowly. The first are taken singly, and the rest in ever larger groups, each as one.
SINGLE_MODES = 10
GROUP_STARTS = np.r_[np.arange(SINGLE_MODES), np.geomspace(SINGLE_MODES, 400, 12).round().astype(int)]
DEPTH_NODES = 64


class Wave(NamedTuple):
    omega: NDArray[Any]
    wavenumber: NDArray[Any]

    @classmethod
    def travelling(cls, omega: FloatArray, depth: float, gravity: float) -> "Wave":
        """Towards +x."""
        return cls(omega, np.sign(omega) * dispersion.wavenumber(np.abs(omega), depth, gravity=gravity))


def surface_forcing(one: Wave, other: Wave, gravity: float) -> tuple[NDArray[Any], NDArray[Any]]:
    """The quadratic terms of the surface's dynamic and kinematic conditions. A wavenumber may be imaginary."""
    first = one.wavenumber / one.omega
    second = other.wavenumber / other.omega
    pressure = (one.omega * other.omega + one.omega**2 + other.omega**2 - gravity**2 * first * second) / 2
    return pressure, gravity * (one.wavenumber + other.wavenumber) * (first + second) / 2


def bound_kernel(name: Bound, one: Wave, other: Wave, z: float, depth: float, gravity: float) -> NDArray[Any]:
    """Of the waves that are bound to the pair (Sharma and Dean, 1981). It is 0 where they only shift the mean level.

    The pressure head has Bernoulli's term, and the accelerations are the water's own, with its convection.
    """
    omega = one.omega + other.omega
    k = one.wavenumber + other.wavenumber
    pressure, transport = surface_forcing(one, other, gravity)
    stiffness = k * np.tanh(k * min(depth, 1e100))
    detuning = np.where(omega == 0, np.inf, omega**2 - gravity * stiffness)
    if name == "eta":
        return np.asarray((omega * transport - stiffness * pressure) / detuning)
    potential = 1j * (omega * pressure - gravity * transport) / detuning
    along = potential * pressure_profile(k, depth, z)
    up = potential * stiffness * vertical_profile(k, depth, z)
    if name in ("u", "w"):
        return np.asarray(1j * k * along if name == "u" else up)
    u1, u2 = (
        gravity * each.wavenumber / each.omega * pressure_profile(each.wavenumber, depth, z) for each in (one, other)
    )
    w1, w2 = (-1j * each.omega * vertical_profile(each.wavenumber, depth, z) for each in (one, other))
    if name == "az":
        return np.asarray(-1j * omega * up + 0.5j * (one.wavenumber - other.wavenumber) * (w1 * u2 - u1 * w2))
    head = (1j * omega * along - (u1 * u2 + w1 * w2) / 2) / gravity
    return np.asarray(head if name == "head" else -1j * gravity * k * head)


def paddle_kernel(first: FloatArray, second: FloatArray, depth: float, hinge: float, gravity: float) -> ComplexArray:
    """Of the free wave that a paddle sheds while it makes waves of two signed frequencies (Schäffer, 1996).

    The paddle is not where linear theory puts it, and does not move as the bound waves do. Both misfits are projected
    on the free wave's profile, with the evanescent modes in each. The frequencies must add up to more than 0.
    """
    omega = first + second
    k = dispersion.wavenumber(omega, depth, gravity=gravity)
    one, other = (_PaddleModes.of(each, depth, hinge, gravity) for each in (first, second))

    places, weights = np.polynomial.legendre.leggauss(DEPTH_NODES)
    wet = min(hinge, depth)
    share = (places + 1) / 2
    z = -wet * share**2
    weights = wet * share * weights
    slope = omega[..., None] ** 2 / gravity * vertical_profile(k[..., None], depth, z) * (1 + z / hinge) * weights

    def displaced(moving: _PaddleModes, flowing: _PaddleModes) -> ComplexArray:
        rising = vertical_profile(flowing.wavenumber[..., :1].real, depth, z)
        travelling = 1 - np.sum(rising * slope, axis=-1)
        standing = np.sum(flowing.each_amplitude * projected(flowing), axis=-1)
        return np.asarray(-1j * flowing.omega * moving.stroke * (travelling + standing))

    def projected(modes: _PaddleModes) -> FloatArray:
        """The same for each evanescent mode, with the integral taken by parts."""
        decay = modes.each_decay
        free = k[..., None]
        ratio = (omega / modes.omega)[..., None] ** 2
        squares = decay**2 + free**2
        deep = omega[..., None] ** 2 / gravity
        shares = decay**2 * (1 - ratio) / squares
        if np.isinf(hinge):
            return np.asarray(shares)
        at_surface = (free**2 - decay**2) * deep + 2 * (free * decay) ** 2 * ratio / deep
        # The endless last group is no single mode, and its signs at the hinge alternate.
        size = np.r_[np.ones(decay.shape[-1] - 1), 0] / np.sin(decay * depth)
        angle = decay * (depth - wet)
        at_hinge = (free**2 - decay**2) * deep * vertical_profile(free, depth, -wet) * (size * np.sin(angle))
        at_hinge -= 2 * free**2 * pressure_profile(free, depth, -wet) * (size * decay * np.cos(angle))
        return np.asarray(shares + (at_surface - at_hinge) / (hinge * squares**2))

    total = (displaced(one, other) + displaced(other, one)) / 2
    partners = Wave(second[..., None], other.wavenumber)
    for mode in range(one.wavenumber.shape[-1]):
        wave = Wave(first[..., None], one.wavenumber[..., mode, None])
        pressure, transport = surface_forcing(wave, partners, gravity)
        joint = wave.wavenumber + partners.wavenumber
        flux = joint * (omega[..., None] * pressure / gravity - transport) / (joint**2 - k[..., None] ** 2)
        total -= one.amplitude[..., mode] * np.sum(flux * other.amplitude, axis=-1)
    return np.asarray(total / dispersion.group_speed(k, depth, gravity=gravity))


class _PaddleModes(NamedTuple):
    """For a travelling wave of unit amplitude, which is the first along the last axis."""

    omega: FloatArray
    stroke: ComplexArray
    wavenumber: ComplexArray
    amplitude: ComplexArray
    each_decay: FloatArray
    each_amplitude: ComplexArray
    """Of the evanescent modes before they are grouped. The last stands for all the rest."""

    @classmethod
    def of(cls, omega: FloatArray, depth: float, hinge: float, gravity: float) -> "_PaddleModes":
        k = Wave.travelling(omega, depth, gravity).wavenumber
        ratio = height_to_stroke(np.abs(k), depth, hinge_depth=hinge)
        stroke = 1j * np.sign(omega) / ratio
        last = GROUP_STARTS[-1]
        decay = evanescent_wavenumbers(omega, depth, last + 1, gravity=gravity)
        at_surface = evanescent_shares(decay, depth, hinge_depth=hinge) * np.cos(decay * depth)
        # At the surface the modes' displacements add up to the paddle's, which gives the endless last group.
        at_surface[..., -1] = 1 - ratio / np.tanh(np.abs(k) * depth) - at_surface[..., :-1].sum(axis=-1)
        decay[..., -1] *= 2
        slopes = -(omega**2 * stroke / gravity)[..., None] * at_surface
        grouped = np.sqrt(decay[..., GROUP_STARTS] * decay[..., np.r_[GROUP_STARTS[1:] - 1, last]])
        amplitude = np.add.reduceat(slopes, GROUP_STARTS, axis=-1) / grouped
        return cls(
            omega,
            stroke,
            np.concatenate([k[..., None], 1j * grouped], axis=-1),
            np.concatenate([np.ones_like(k)[..., None], amplitude], axis=-1),
            decay,
            slopes / decay,
        )
