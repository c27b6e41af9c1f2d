"""Measurements on η(t, y, x)."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sim.arrays import FloatArray

# The weights of the central difference of eighth order. Its error is 0.03% at six samples per wavelength.
SECOND_DERIVATIVE = np.array([-1 / 560, 8 / 315, -1 / 5, 8 / 5, -205 / 72, 8 / 5, -1 / 5, 8 / 315, -1 / 560])
# The number of samples on each side of the centre of that stencil.
STENCIL_HALF_WIDTH = SECOND_DERIVATIVE.size // 2


def tone_from_above(eta: FloatArray, steps: tuple[float, float, float], omega: float) -> tuple[float, float]:
    """The rms ω and k of a narrow band around ``omega``, for waves in any direction. NaN if there are no waves.

    For the complex amplitude A of the band, ω² = |⟨A, ∂²A/∂t²⟩| / ⟨A, A⟩ and k² = |⟨A, ∇²A⟩| / ⟨A, A⟩. ``steps`` holds
    Δt, Δy and Δx.
    """
    count = len(eta) - 2 * STENCIL_HALF_WIDTH
    kernel = np.pad(np.hanning(count) * np.exp(1j * omega * steps[0] * np.arange(count)), STENCIL_HALF_WIDTH)
    kernels = np.array([kernel, np.convolve(kernel, SECOND_DERIVATIVE, "same") / steps[0] ** 2])
    real, imaginary = np.tensordot([kernels.real, kernels.imag], eta, 1)
    wave, acceleration = real + 1j * imaginary
    inner = slice(STENCIL_HALF_WIDTH, -STENCIL_HALF_WIDTH)
    laplacian = sum(
        sliding_window_view(strip, SECOND_DERIVATIVE.size, axis) @ SECOND_DERIVATIVE / steps[1 + axis] ** 2
        for axis, strip in enumerate((wave[:, inner], wave[inner]))
    )
    wave = wave[inner, inner]
    acceleration = acceleration[inner, inner]
    power = np.vdot(wave, wave).real
    if not 0 < power < np.inf:
        return np.nan, np.nan
    measured_omega, wavenumber = (np.sqrt(abs(np.vdot(wave, each).real) / power) for each in (acceleration, laplacian))
    return float(measured_omega), float(wavenumber)


def centre_of_energy(eta: FloatArray, x: FloatArray, y: FloatArray) -> complex:
    """The centroid of η² in one frame, as x + iy."""
    total = float(np.sum(eta**2)) or np.nan
    return complex(np.sum(eta**2, axis=0) @ x / total, np.sum(eta**2, axis=1) @ y / total)
