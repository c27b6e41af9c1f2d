"""Finds the steady wave components in a part of η(t, x)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sim.arrays import ComplexArray, FloatArray


@dataclass(frozen=True)
class MeasuredComponent:
    """amplitude · cos(kx − ωt + φ). A negative wavenumber travels towards −x."""

    omega: float
    wavenumber: float
    amplitude: float


def components_of(omega: FloatArray, wavenumber: FloatArray, amplitude: ComplexArray) -> list[MeasuredComponent]:
    """One component for each element of the arrays."""
    return [MeasuredComponent(*map(float, row)) for row in zip(omega, wavenumber, np.abs(amplitude), strict=True)]


def find_components(
    eta: FloatArray, step: float, spacing: float, frequencies: int, *, opposing: bool
) -> list[MeasuredComponent]:
    """The wave components at this number of distinct frequencies. The list is empty if there are no waves.

    With ``opposing``, each frequency may have one component in each direction. ``eta`` is shaped (time, x), with the
    time step ``step`` and the grid spacing ``spacing``.
    """
    if not (np.isfinite(eta).all() and eta.any()):
        return []
    time_phases, amplitudes = _fit_exponentials(eta.astype(complex), 2 * frequencies)
    components = []
    for time_phase, along_x in zip(time_phases[time_phases < 0], 2 * amplitudes[time_phases < 0], strict=True):
        x_phases, x_amplitudes = _fit_exponentials(along_x[:, None], 2 if opposing else 1)
        components += [
            MeasuredComponent(float(-time_phase / step), float(x_phase / spacing), float(abs(amplitude)))
            for x_phase, amplitude in zip(x_phases, x_amplitudes[:, 0], strict=True)
        ]
    return components


def _fit_exponentials(samples: ComplexArray, max_terms: int) -> tuple[FloatArray, ComplexArray]:
    """Fits samples[n] ≈ Σ a exp(iθn). Returns the phase steps θ, and the amplitudes a shaped (term, column).

    ESPRIT (Roy and Kailath, 1989) uses the shift invariance of a Hankel matrix, and resolves frequencies that are much
    closer than an FFT can. Gauss–Newton steps with a Hann window then make the result insensitive to the remains of a
    transient.
    """
    count, columns = samples.shape
    some_columns = samples[:, np.unique(np.linspace(0, columns - 1, 4).astype(int))]
    hankel = sliding_window_view(some_columns, count // 2, axis=0).reshape(-1, count // 2)
    _, singular_values, rows = np.linalg.svd(hankel, full_matrices=False)
    basis = rows[: min(max_terms, int(np.sum(singular_values > 1e-6 * singular_values[0])))].T
    phase_steps = np.angle(np.linalg.eigvals(np.linalg.pinv(basis[:-1]) @ basis[1:]))

    offset = np.linspace(-1, 1, count)[:, None]
    weight = np.cos(np.pi / 2 * offset)
    for _ in range(3):
        waves = weight * np.exp(1j * np.outer(np.arange(count), phase_steps))
        level, slope = np.split(np.linalg.pinv(np.hstack([waves, offset * waves])) @ (weight * samples), 2)
        correction = np.sum(slope * level.conj(), axis=1).imag / np.sum(np.abs(level) ** 2, axis=1)
        phase_steps = phase_steps + 2 * correction / (count - 1)
    return phase_steps, np.linalg.pinv(weight * np.exp(1j * np.outer(np.arange(count), phase_steps))) @ (
        weight * samples
    )


def two_strongest(components: list[MeasuredComponent]) -> list[int]:
    """The indices of the two largest amplitudes. Amplitudes that differ only by rounding error keep their order."""
    return sorted(range(len(components)), key=lambda index: -round(components[index].amplitude, 12))[:2]


def beat_speed(pair: list[MeasuredComponent]) -> float:
    """The speed Δω/Δk of the envelope of two components."""
    gap = pair[0].wavenumber - pair[1].wavenumber
    return (pair[0].omega - pair[1].omega) / gap if gap else math.nan


def carrier_speed(strongest: list[MeasuredComponent]) -> float:
    """Mean ω / mean k, of the components that travel in the same direction as the first one."""
    parallel = [component for component in strongest if component.wavenumber * strongest[0].wavenumber > 0]
    if not parallel:
        return math.nan
    return sum(component.omega for component in parallel) / sum(component.wavenumber for component in parallel)
