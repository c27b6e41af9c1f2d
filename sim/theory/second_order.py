"""The second-order interaction of a pair of waves over a level bed.

The linear waves are η = Σ A exp i(kx − ωt) with signed ω and k, so a real wave is two terms with opposite signs. A
kernel K gives the second-order waves Σ Σ K Aᵢ Aⱼ exp i((kᵢ + kⱼ)x − (ωᵢ + ωⱼ)t). One kernel therefore covers both the
sum frequencies and the difference frequencies.
"""

from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import ComplexArray, FloatArray
from sim.theory import dispersion
from sim.theory.profiles import pressure_profile, vertical_profile
from sim.theory.wavemaker import evanescent_coefficients, evanescent_wavenumbers, height_to_stroke

Bound = Literal["eta", "u", "w", "ax", "az", "head"]

# The sum over evanescent modes converges slowly. The first modes are taken singly, and the rest in groups of growing
# size. Each group acts as one mode.
SINGLE_MODES = 10
GROUP_STARTS = np.r_[np.arange(SINGLE_MODES), np.geomspace(SINGLE_MODES, 400, 12).round().astype(int)]
# Gauss–Legendre nodes for the integral over the face of the paddle.
DEPTH_NODES = 64


class SignedWave(NamedTuple):
    """Wave components with signed ω in rad/s and signed k in rad/m. An evanescent mode has an imaginary k."""

    omega: NDArray[Any]
    wavenumber: NDArray[Any]

    @classmethod
    def travelling(cls, omega: FloatArray, depth: float, gravity: float) -> "SignedWave":
        """The progressive waves of these signed frequencies that travel towards +x."""
        return cls(omega, np.sign(omega) * dispersion.wavenumber(np.abs(omega), depth, gravity=gravity))


def surface_forcing(one: SignedWave, other: SignedWave, gravity: float) -> tuple[NDArray[Any], NDArray[Any]]:
    """The quadratic terms P and Q of the dynamic and the kinematic free-surface condition, for unit amplitudes.

    P = (ω₁ω₂ + ω₁² + ω₂² − g² k₁k₂ / ω₁ω₂) / 2 and Q = g (k₁ + k₂)(k₁/ω₁ + k₂/ω₂) / 2. A wavenumber may be imaginary.
    """
    slowness_one = one.wavenumber / one.omega
    slowness_other = other.wavenumber / other.omega
    dynamic = (one.omega * other.omega + one.omega**2 + other.omega**2 - gravity**2 * slowness_one * slowness_other) / 2
    return dynamic, gravity * (one.wavenumber + other.wavenumber) * (slowness_one + slowness_other) / 2


def bound_kernel(
    name: Bound, one: SignedWave, other: SignedWave, z: float, depth: float, gravity: float
) -> NDArray[Any]:
    """The kernel of the waves that are bound to a pair, for the quantity ``name`` at level z (Sharma and Dean 1981).

    With ω = ω₁ + ω₂, k = k₁ + k₂, and P and Q from `surface_forcing`:

        elevation            K = (ωQ − P k tanh kh) / (ω² − gk tanh kh), in 1/m
        velocity potential   K = i (ωP − gQ) / (ω² − gk tanh kh) · cosh k(z + h) / cosh kh

    Both are 0 for ω = 0, where the pair only shifts the mean level. The pressure head includes Bernoulli's term
    −(u² + w²)/2g, and the accelerations include the convective terms.
    """
    omega = one.omega + other.omega
    k = one.wavenumber + other.wavenumber
    dynamic, kinematic = surface_forcing(one, other, gravity)
    k_tanh_kh = k * np.tanh(k * min(depth, 1e100))
    detuning = np.where(omega == 0, np.inf, omega**2 - gravity * k_tanh_kh)
    if name == "eta":
        return np.asarray((omega * kinematic - k_tanh_kh * dynamic) / detuning)
    potential = 1j * (omega * dynamic - gravity * kinematic) / detuning
    potential_at_z = potential * pressure_profile(k, depth, z)
    vertical_velocity = potential * k_tanh_kh * vertical_profile(k, depth, z)
    if name in ("u", "w"):
        return np.asarray(1j * k * potential_at_z if name == "u" else vertical_velocity)
    u1, u2 = (
        gravity * each.wavenumber / each.omega * pressure_profile(each.wavenumber, depth, z) for each in (one, other)
    )
    w1, w2 = (-1j * each.omega * vertical_profile(each.wavenumber, depth, z) for each in (one, other))
    if name == "az":
        return np.asarray(
            -1j * omega * vertical_velocity + 0.5j * (one.wavenumber - other.wavenumber) * (w1 * u2 - u1 * w2)
        )
    head = (1j * omega * potential_at_z - (u1 * u2 + w1 * w2) / 2) / gravity
    return np.asarray(head if name == "head" else -1j * gravity * k * head)


def paddle_kernel(first: FloatArray, second: FloatArray, depth: float, hinge: float, gravity: float) -> ComplexArray:
    """The kernel, in 1/m, of the spurious free wave that a paddle radiates at the sum frequency (Schäffer 1996).

    The wave has two causes: the paddle is displaced from the mean position at which linear theory applies its
    condition, and it does not move as the bound waves do. Both terms include the evanescent modes, and are projected
    on the vertical profile of the free wave. The signed frequencies ``first`` and ``second``, in rad/s, must have a
    positive sum. ``hinge`` is the depth of the hinge in m, and is inf for a piston.
    """
    omega = first + second
    k = dispersion.wavenumber(omega, depth, gravity=gravity)
    one, other = (_PaddleModes.of(each, depth, hinge, gravity) for each in (first, second))

    # The nodes are crowded towards the surface, where short waves have all their motion.
    places, weights = np.polynomial.legendre.leggauss(DEPTH_NODES)
    wetted_depth = min(hinge, depth)
    unit_nodes = (places + 1) / 2
    z = -wetted_depth * unit_nodes**2
    weights = wetted_depth * unit_nodes * weights
    slope = omega[..., None] ** 2 / gravity * vertical_profile(k[..., None], depth, z) * (1 + z / hinge) * weights

    def displacement_term(paddle: _PaddleModes, flow: _PaddleModes) -> ComplexArray:
        """The term from the displacement of the paddle at one frequency, in the flow of the other frequency."""
        profile = vertical_profile(flow.wavenumber[..., :1].real, depth, z)
        travelling = 1 - np.sum(profile * slope, axis=-1)
        evanescent = np.sum(flow.each_amplitude * evanescent_projection(flow), axis=-1)
        return np.asarray(-1j * flow.omega * paddle.stroke * (travelling + evanescent))

    def evanescent_projection(modes: _PaddleModes) -> FloatArray:
        """The projection of each evanescent mode on the free wave, integrated by parts."""
        decay = modes.each_decay
        free_k = k[..., None]
        ratio = (omega / modes.omega)[..., None] ** 2
        squares = decay**2 + free_k**2
        deep_k = omega[..., None] ** 2 / gravity
        piston_part = decay**2 * (1 - ratio) / squares
        if np.isinf(hinge):
            return np.asarray(piston_part)
        at_surface = (free_k**2 - decay**2) * deep_k + 2 * (free_k * decay) ** 2 * ratio / deep_k
        # The last entry stands for infinitely many modes, whose signs at the hinge alternate, so it gets no weight.
        normalisation = np.r_[np.ones(decay.shape[-1] - 1), 0] / np.sin(decay * depth)
        angle = decay * (depth - wetted_depth)
        at_hinge = (
            (free_k**2 - decay**2)
            * deep_k
            * vertical_profile(free_k, depth, -wetted_depth)
            * (normalisation * np.sin(angle))
        )
        at_hinge -= (
            2 * free_k**2 * pressure_profile(free_k, depth, -wetted_depth) * (normalisation * decay * np.cos(angle))
        )
        return np.asarray(piston_part + (at_surface - at_hinge) / (hinge * squares**2))

    total = (displacement_term(one, other) + displacement_term(other, one)) / 2
    # The term from the bound waves of every pair of modes.
    partners = SignedWave(second[..., None], other.wavenumber)
    for mode in range(one.wavenumber.shape[-1]):
        wave = SignedWave(first[..., None], one.wavenumber[..., mode, None])
        dynamic, kinematic = surface_forcing(wave, partners, gravity)
        sum_wavenumber = wave.wavenumber + partners.wavenumber
        flux = (
            sum_wavenumber
            * (omega[..., None] * dynamic / gravity - kinematic)
            / (sum_wavenumber**2 - k[..., None] ** 2)
        )
        total -= one.amplitude[..., mode] * np.sum(flux * other.amplitude, axis=-1)
    return np.asarray(total / dispersion.group_speed(k, depth, gravity=gravity))


class _PaddleModes(NamedTuple):
    """The modes of a paddle that makes a progressive wave of unit amplitude, which is first along the last axis."""

    omega: FloatArray
    stroke: ComplexArray
    wavenumber: ComplexArray
    amplitude: ComplexArray
    each_decay: FloatArray
    each_amplitude: ComplexArray
    """These two hold the evanescent modes before they are grouped. The last entry stands for all higher modes."""

    @classmethod
    def of(cls, omega: FloatArray, depth: float, hinge: float, gravity: float) -> "_PaddleModes":
        k = SignedWave.travelling(omega, depth, gravity).wavenumber
        ratio = height_to_stroke(np.abs(k), depth, hinge_depth=hinge)
        stroke = 1j * np.sign(omega) / ratio
        last = GROUP_STARTS[-1]
        decay = evanescent_wavenumbers(omega, depth, last + 1, gravity=gravity)
        at_surface = evanescent_coefficients(decay, depth, hinge_depth=hinge) * np.cos(decay * depth)
        # At the surface the displacements of all modes add up to the paddle displacement, which gives the last entry.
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
