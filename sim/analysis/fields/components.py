"""Finds the steady trains of waves in a patch of η(t, x)."""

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
    return [MeasuredComponent(*map(float, row)) for row in zip(omega, wavenumber, np.abs(amplitude), strict=True)]


def find_components(
    eta: FloatArray, step: float, spacing: float, frequencies: int, *, opposing: bool
) -> list[MeasuredComponent]:
    """The trains at so many distinct frequencies; with ``opposing``, up to two at each. Empty for a dead field."""
    if not (np.isfinite(eta).all() and eta.any()):
        return []
    turns, amplitudes = _tones(eta.astype(complex), 2 * frequencies)
    components = []
    for turn, along_x in zip(turns[turns < 0], 2 * amplitudes[turns < 0], strict=True):
        twists, sizes = _tones(along_x[:, None], 2 if opposing else 1)
        components += [
            MeasuredComponent(float(-turn / step), float(twist / spacing), float(abs(size)))
            for twist, size in zip(twists, sizes[:, 0], strict=True)
        ]
    return components


def _tones(samples: ComplexArray, most: int) -> tuple[FloatArray, ComplexArray]:
    """The turns θ for each sample, and each column's amplitudes, of samples ≈ Σ amplitude · exp(iθn).

    The shift invariance of a Hankel matrix (ESPRIT: Roy and Kailath, 1989) separates tones far closer than an FFT can.
    Gauss–Newton steps under a Hann window then make them insensitive to what is left of a transient.
    """
    count, columns = samples.shape
    few = samples[:, np.unique(np.linspace(0, columns - 1, 4).astype(int))]
    hankel = sliding_window_view(few, count // 2, axis=0).reshape(-1, count // 2)
    _, strengths, rows = np.linalg.svd(hankel, full_matrices=False)
    basis = rows[: min(most, int(np.sum(strengths > 1e-6 * strengths[0])))].T
    turns = np.angle(np.linalg.eigvals(np.linalg.pinv(basis[:-1]) @ basis[1:]))

    offset = np.linspace(-1, 1, count)[:, None]
    weight = np.cos(np.pi / 2 * offset)
    for _ in range(3):
        waves = weight * np.exp(1j * np.outer(np.arange(count), turns))
        level, slope = np.split(np.linalg.pinv(np.hstack([waves, offset * waves])) @ (weight * samples), 2)
        drift = np.sum(slope * level.conj(), axis=1).imag / np.sum(np.abs(level) ** 2, axis=1)
        turns = turns + 2 * drift / (count - 1)
    return turns, np.linalg.pinv(weight * np.exp(1j * np.outer(np.arange(count), turns))) @ (weight * samples)


def two_strongest(components: list[MeasuredComponent]) -> list[int]:
    return sorted(range(len(components)), key=lambda index: -round(components[index].amplitude, 12))[:2]


def beat_speed(pair: list[MeasuredComponent]) -> float:
    gap = pair[0].wavenumber - pair[1].wavenumber
    return (pair[0].omega - pair[1].omega) / gap if gap else math.nan


def carrier_speed(strongest: list[MeasuredComponent]) -> float:
    """Mean ω over mean k, of the strongest train and the next if that travels with it."""
    along = [component for component in strongest if component.wavenumber * strongest[0].wavenumber > 0]
    return (
        sum(component.omega for component in along) / sum(component.wavenumber for component in along)
        if along
        else math.nan
    )
