"""Separates the incident and the reflected waves at two or more gauges, by least squares at each frequency.

    A(x) = a_incident exp(ikx) + a_reflected exp(−ikx)

A is the complex amplitude at a gauge. This is the method of Mansard and Funke (1980). For two gauges it reduces to the
method of Goda and Suzuki (1976).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy import fft

from sim.analysis.reflection.gauge_spectra import Band, GaugeSpectra
from sim.arrays import BoolArray, ComplexArray, FloatArray, fast_length

Dispersion = Callable[[FloatArray], FloatArray | ComplexArray]
"""The wavenumber at each angular frequency."""

# The contrast of two gauges is |sin k Δx|. It is below this value, and the fit is singular, if their spacing is within
# a twentieth of a wavelength of a multiple of half a wavelength (Goda and Suzuki, 1976).
MIN_CONTRAST = float(np.sin(0.1 * np.pi))


@dataclass(frozen=True)
class Separation:
    """The result at each frequency that contains waves. Variances are in m², and NaN where the spacing is singular."""

    omega: FloatArray
    bin_width: float
    total: FloatArray
    """The mean variance at the gauges."""
    incident: FloatArray
    reflected: FloatArray
    misfit: FloatArray
    """The residual variance of the fit, which is zero for two gauges."""

    @property
    def usable(self) -> BoolArray:
        return np.isfinite(self.incident)

    @property
    def coefficient(self) -> float:
        """The reflection coefficient, √(reflected variance / incident variance)."""
        return float(np.sqrt(np.nansum(self.reflected) / (np.nansum(self.incident) or np.nan)))

    @property
    def unexplained(self) -> float:
        """The residual variance as a fraction of the total variance."""
        return float(self.misfit.sum() / (self.total.sum() or np.nan))


def separate(spectra: GaugeSpectra, x: FloatArray, wavenumber: Dispersion) -> Separation:
    k = wavenumber(spectra.reassigned_omega)
    forward, backward, misfit = _fit_with_residual(spectra.waves, k, x)
    contrast = np.abs(np.sin(np.outer(k.real, np.subtract.outer(x, x).ravel()))).max(axis=1, initial=0.0)
    incident, reflected = np.where(contrast >= MIN_CONTRAST, np.abs([forward, backward]) ** 2, np.nan)
    return Separation(spectra.omega, spectra.bin_width, spectra.total, incident, reflected, misfit)


def unexplained_by(spectra: GaugeSpectra, x: FloatArray, trials: FloatArray | ComplexArray) -> FloatArray:
    """`Separation.unexplained` for each row of trial wavenumbers. ``trials`` is shaped (trial, frequency)."""
    misfit = _fit_with_residual(np.tile(spectra.waves, (len(trials), 1)), trials.ravel(), x)[2]
    return np.asarray(misfit.reshape(trials.shape).sum(axis=1) / (spectra.total.sum() or np.nan))


def _fit_with_residual(
    waves: ComplexArray, k: FloatArray | ComplexArray, x: FloatArray
) -> tuple[ComplexArray, ComplexArray, FloatArray]:
    """The incident and the reflected amplitude, and the residual variance, at each frequency."""
    forward, backward = incident_and_reflected(waves, k, x)
    phase = phases(k, x)
    return forward, backward, np.mean(np.abs(forward[:, None] * phase + backward[:, None] / phase - waves) ** 2, axis=1)


def phases(k: FloatArray | ComplexArray, x: FloatArray) -> ComplexArray:
    """exp(ikx) of a wave towards +x, with x measured from the centre of the gauges. It is shaped (frequency, gauge)."""
    return np.asarray(np.exp(1j * np.outer(k, x - x.mean())))


def orthogonal_part(waves: ComplexArray, shape: ComplexArray) -> ComplexArray:
    """The residual of ``waves`` after the best multiple of ``shape`` is subtracted at each frequency."""
    return np.asarray(waves - _projection(shape, waves)[:, None] * shape)


def incident_and_reflected(
    waves: ComplexArray, k: FloatArray | ComplexArray, x: FloatArray, min_contrast: float = 1e-6
) -> tuple[ComplexArray, ComplexArray]:
    """The complex amplitudes of the waves towards +x and towards −x, at each frequency.

    Where the contrast is below ``min_contrast``, the ambiguous part is assigned to the wave towards +x.
    """
    phase = phases(k, x)
    backward = _projection(orthogonal_part(1 / phase, phase), waves, min_contrast**2)
    return _projection(phase, waves - backward[:, None] / phase), backward


def separated_records(
    eta: FloatArray, step: float, x: FloatArray, wavenumber: Dispersion, band: Band, at: float | None = None
) -> list[FloatArray]:
    """The incident and the reflected elevation at the position ``at``, by default the centre of the gauges.

    The first and the last few waves of each are inaccurate.
    """
    size = fast_length(2 * len(eta))
    omega = 2 * np.pi * fft.rfftfreq(size, step)
    inside = (omega > band[0]) & (omega < band[1])
    parts = np.zeros((2, omega.size), dtype=complex)
    k = wavenumber(omega[inside])
    forward, backward = incident_and_reflected(fft.rfft(eta, size, axis=0)[inside].conj(), k, x, MIN_CONTRAST)
    shift = np.exp(1j * k * (0.0 if at is None else at - x.mean()))
    parts[:, inside] = forward * shift, backward / shift
    return list(fft.irfft(parts.conj(), size)[:, : len(eta)])


def _projection(shape: ComplexArray, waves: ComplexArray, min_power: float = 0.0) -> ComplexArray:
    """The least-squares coefficient of ``shape`` in ``waves``, at each frequency."""
    power = np.maximum(np.mean(np.abs(shape) ** 2, axis=1), min_power)
    return np.asarray(np.mean(shape.conj() * waves, axis=1) / power)
