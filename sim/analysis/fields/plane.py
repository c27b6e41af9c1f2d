"""Measurements on η(t, y, x)."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sim.arrays import FloatArray

# The second derivative to eighth order: within 0.03% at six samples to a wave.
CURVATURE = np.array([-1 / 560, 8 / 315, -1 / 5, 8 / 5, -205 / 72, 8 / 5, -1 / 5, 8 / 315, -1 / 560])
REACH = CURVATURE.size // 2


def tone_from_above(eta: FloatArray, steps: tuple[float, float, float], omega: float) -> tuple[float, float]:
    """The rms frequency and wavenumber of a narrow band, whichever ways its waves travel; NaN in a dead field."""
    count = len(eta) - 2 * REACH
    kernel = np.pad(np.hanning(count) * np.exp(1j * omega * steps[0] * np.arange(count)), REACH)
    parts = np.array([kernel, np.convolve(kernel, CURVATURE, "same") / steps[0] ** 2])
    real, imaginary = np.tensordot([parts.real, parts.imag], eta, 1)
    wave, swing = real + 1j * imaginary
    inner = slice(REACH, -REACH)
    bend = sum(
        sliding_window_view(strip, CURVATURE.size, axis) @ CURVATURE / steps[1 + axis] ** 2
        for axis, strip in enumerate((wave[:, inner], wave[inner]))
    )
    wave = wave[inner, inner]
    swing = swing[inner, inner]
    power = np.vdot(wave, wave).real
    if not 0 < power < np.inf:
        return np.nan, np.nan
    own, wavenumber = (np.sqrt(abs(np.vdot(wave, each).real) / power) for each in (swing, bend))
    return float(own), float(wavenumber)


def centre_of_energy(eta: FloatArray, x: FloatArray, y: FloatArray) -> complex:
    """Of one frame, as x + iy."""
    total = float(np.sum(eta**2)) or np.nan
    return complex(np.sum(eta**2, axis=0) @ x / total, np.sum(eta**2, axis=1) @ y / total)
