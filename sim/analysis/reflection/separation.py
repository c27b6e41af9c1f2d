"""Separates incident from reflected waves at two or more gauges, by least squares at each frequency.

That is the method of Mansard and Funke (1980), which for two gauges is that of Goda and Suzuki (1976).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy import fft

from sim.analysis.reflection.gauge_spectra import Band, GaugeSpectra
from sim.arrays import BoolArray, ComplexArray, FloatArray, fast_length

Dispersion = Callable[[FloatArray], FloatArray | ComplexArray]
"""The wavenumber at each angular frequency."""

# Two gauges within a twentieth of a wavelength of a whole number of half wavelengths apart see the same thing.
MIN_CONTRAST = float(np.sin(0.1 * np.pi))


@dataclass(frozen=True)
class Separation:
    """For each frequency that holds waves. The variances are in m², and NaN where the spacing is singular."""

    omega: FloatArray
    bin_width: float
    total: FloatArray
    """The mean variance at the gauges."""
    incident: FloatArray
    reflected: FloatArray
    misfit: FloatArray
    """The variance that the two waves do not explain; none, with two gauges."""

    @property
    def usable(self) -> BoolArray:
        return np.isfinite(self.incident)

    @property
    def coefficient(self) -> float:
        return float(np.sqrt(np.nansum(self.reflected) / (np.nansum(self.incident) or np.nan)))

    @property
    def unexplained(self) -> float:
        """The misfit's share of the variance."""
        return float(self.misfit.sum() / (self.total.sum() or np.nan))


def separate(spectra: GaugeSpectra, x: FloatArray, wavenumber: Dispersion) -> Separation:
    k = wavenumber(spectra.own_omega)
    forward, backward, misfit = _fitted(spectra.waves, k, x)
    contrast = np.abs(np.sin(np.outer(k.real, np.subtract.outer(x, x).ravel()))).max(axis=1, initial=0.0)
    incident, reflected = np.where(contrast >= MIN_CONTRAST, np.abs([forward, backward]) ** 2, np.nan)
    return Separation(spectra.omega, spectra.bin_width, spectra.total, incident, reflected, misfit)


def unexplained_by(spectra: GaugeSpectra, x: FloatArray, trials: FloatArray | ComplexArray) -> FloatArray:
    """`Separation.unexplained` for each row of wavenumbers, at the spectra's own frequencies."""
    misfit = _fitted(np.tile(spectra.waves, (len(trials), 1)), trials.ravel(), x)[2]
    return np.asarray(misfit.reshape(trials.shape).sum(axis=1) / (spectra.total.sum() or np.nan))


def _fitted(
    waves: ComplexArray, k: FloatArray | ComplexArray, x: FloatArray
) -> tuple[ComplexArray, ComplexArray, FloatArray]:
    """`two_waves`, and the variance that they leave."""
    (forward, backward) = two_waves(waves, k, x)
    phase = phases(k, x)
    return forward, backward, np.mean(np.abs(forward[:, None] * phase + backward[:, None] / phase - waves) ** 2, axis=1)


def phases(k: FloatArray | ComplexArray, x: FloatArray) -> ComplexArray:
    """Of a wave towards +x, from the middle of the gauges. Shaped (frequency, gauge)."""
    return np.asarray(np.exp(1j * np.outer(k, x - x.mean())))


def apart_from(waves: ComplexArray, shape: ComplexArray) -> ComplexArray:
    """What is left at each frequency, when the wave of this shape along the gauges that fits best is taken away."""
    return np.asarray(waves - _best_multiple(shape, waves)[:, None] * shape)


def two_waves(
    waves: ComplexArray, k: FloatArray | ComplexArray, x: FloatArray, least_contrast: float = 1e-6
) -> tuple[ComplexArray, ComplexArray]:
    """The amplitudes towards +x and −x. Below the least contrast, what both could be counts as going towards +x."""
    phase = phases(k, x)
    backward = _best_multiple(apart_from(1 / phase, phase), waves, least_contrast**2)
    return _best_multiple(phase, waves - backward[:, None] / phase), backward


def two_records(eta: FloatArray, step: float, x: FloatArray, wavenumber: Dispersion, band: Band) -> list[FloatArray]:
    """The incident and the reflected surface at the middle of the gauges. Their first and last few waves are off."""
    size = fast_length(2 * len(eta))
    omega = 2 * np.pi * fft.rfftfreq(size, step)
    inside = (omega > band[0]) & (omega < band[1])
    parts = np.zeros((2, omega.size), dtype=complex)
    parts[:, inside] = two_waves(fft.rfft(eta, size, axis=0)[inside].conj(), wavenumber(omega[inside]), x, MIN_CONTRAST)
    return list(fft.irfft(parts.conj(), size)[:, : len(eta)])


def _best_multiple(shape: ComplexArray, waves: ComplexArray, least_power: float = 0.0) -> ComplexArray:
    power = np.maximum(np.mean(np.abs(shape) ** 2, axis=1), least_power)
    return np.asarray(np.mean(shape.conj() * waves, axis=1) / power)
