"""The complex spectra of several gauges that are sampled at the same times."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy import fft
from scipy import ndimage

from sim.arrays import BoolArray, ComplexArray, FloatArray, fast_length

Band = tuple[float, float]
"""The lowest and the highest angular frequency, in rad/s."""

EVERY_FREQUENCY = (0.0, np.inf)
# Frequencies with less than this fraction of the peak density contain mostly noise; empirical.
NOISE_THRESHOLD = 0.01
# The length of the taper at each end of a record, in peak periods.
TAPER_PERIODS = 10
# An end of a record is calm if its range is below this fraction of the range of the record; empirical.
CALM_THRESHOLD = 0.02


@dataclass(frozen=True)
class GaugeSpectra:
    omega: FloatArray
    bin_width: float
    reassigned_omega: FloatArray
    """The reassigned frequency: the true ω of the wave in each bin, which a short window spreads over many bins."""
    waves: ComplexArray
    """Complex amplitudes for exp(−iωt), shaped (frequency, gauge). The squared modulus is the variance in m²."""
    density: FloatArray
    """The mean variance at the gauges, smoothed over frequency."""

    @property
    def total(self) -> FloatArray:
        """The variance in each bin, averaged over the gauges."""
        return np.asarray(np.mean(np.abs(self.waves) ** 2, axis=1))

    @property
    def peak(self) -> float:
        return float(self.reassigned_omega[np.argmax(self.total)])

    def where(self, chosen: BoolArray) -> Self:
        names = ("omega", "reassigned_omega", "waves", "density")
        return replace(self, **{name: getattr(self, name)[chosen] for name in names})

    def within(self, band: Band) -> Self:
        return self.where((self.omega >= band[0]) & (self.omega <= band[1]))

    def strong(self) -> Self:
        """Only the frequencies above the `NOISE_THRESHOLD`."""
        return self.where(self.density > NOISE_THRESHOLD * self.density.max(initial=0.0))


def windowed_spectra(eta: FloatArray, step: float, *, periodic: bool = False, period: float = 0.0) -> GaugeSpectra:
    """The spectra of ``eta``, which is shaped (time, gauge).

    A ``periodic`` record is exactly one repeat of a sea, and needs no taper. The taper and the smoothing scale with the
    main ``period``, which by default is the peak period of the record.
    """
    eta = eta - eta.mean(axis=0)
    count = len(eta)
    size = count if periodic else fast_length(2 * count)
    omega = 2 * np.pi * fft.rfftfreq(size, step)
    # A frequency with fewer than one and a half periods in the record cannot be distinguished from a drift.
    resolved = omega >= 3 * np.pi / (count * step)
    highest = np.argmax(resolved * np.sum(np.abs(fft.rfft(eta, size, axis=0)) ** 2, axis=1))
    peak = max(1, round(size * step / period) if period else int(highest))

    window = np.ones(count) if periodic else _taper(eta, size / peak)
    scale = np.sqrt(2 / (size * np.sum(window**2)))
    waves, derivative_waves = (
        scale * fft.rfft(eta * w[:, None], size, axis=0).conj() for w in (window, np.gradient(window, step))
    )
    total = np.mean(np.abs(waves) ** 2, axis=1)
    # The transform with the derivative of the window gives the offset of each bin from the wave that it contains.
    reassigned = omega + np.mean(derivative_waves * waves.conj(), axis=1).imag / np.where(total > 0, total, np.inf)
    density = ndimage.uniform_filter1d(total, 1 + 2 * (peak // 20))
    return GaugeSpectra(omega, float(omega[1]), np.maximum(reassigned, omega[1] / 2), waves, density).where(resolved)


def _taper(eta: FloatArray, period: float) -> FloatArray:
    """A window with sin² ends. ``period`` is in samples.

    A calm end has a taper of only one period, so that a transient that follows soon is not attenuated.
    """

    def rise(record: FloatArray) -> FloatArray:
        calm = np.ptp(record[: math.ceil(period)], axis=0).max() < CALM_THRESHOLD * np.ptp(record, axis=0).max()
        return np.arange(len(record)) / min(period * (1 if calm else TAPER_PERIODS), (len(record) - 1) / 2)

    return np.asarray(np.sin(np.pi / 2 * np.minimum(np.minimum(rise(eta), rise(eta[::-1])[::-1]), 1)) ** 2)


def tone_spectra(eta: FloatArray, step: float, omega: FloatArray) -> GaugeSpectra:
    """The amplitudes of steady wave components with known, increasing frequencies, by weighted least squares.

    One beat period is enough to separate two components.
    """
    phase = np.outer(step * np.arange(len(eta)), omega)
    weight = np.sin(np.pi * (np.arange(len(eta)) + 0.5) / len(eta))[:, None]
    cosines, sines = np.split(np.linalg.lstsq(weight * np.hstack([np.cos(phase), np.sin(phase)]), weight * eta)[0], 2)
    waves = (cosines + 1j * sines) / np.sqrt(2)
    return GaugeSpectra(omega, 2 * np.pi / (step * len(eta)), omega, waves, np.mean(np.abs(waves) ** 2, axis=1))
