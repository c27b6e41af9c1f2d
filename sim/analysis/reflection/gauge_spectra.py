"""The complex spectra of several gauges that share a clock."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy import fft
from scipy import ndimage

from sim.arrays import BoolArray, ComplexArray, FloatArray, fast_length

Band = tuple[float, float]
EVERY_FREQUENCY = (0.0, np.inf)
# Frequencies with less than this share of the peak's density hold mostly noise.
FAINT = 0.01
TAPER_PERIODS = 10
# An end of a record is calm below this share of its highest wave.
CALM = 0.02


@dataclass(frozen=True)
class GaugeSpectra:
    omega: FloatArray
    bin_width: float
    own_omega: FloatArray
    """A short window spreads one wave over many bins. This is the frequency of the wave that each really holds."""
    waves: ComplexArray
    """For exp(−iωt), shaped (frequency, gauge). The square of each is its variance."""
    density: FloatArray
    """The mean variance at the gauges, smoothed over frequency."""

    @property
    def total(self) -> FloatArray:
        return np.asarray(np.mean(np.abs(self.waves) ** 2, axis=1))

    @property
    def peak(self) -> float:
        return float(self.own_omega[np.argmax(self.total)])

    def where(self, chosen: BoolArray) -> Self:
        names = ("omega", "own_omega", "waves", "density")
        return replace(self, **{name: getattr(self, name)[chosen] for name in names})

    def within(self, band: Band) -> Self:
        return self.where((self.omega >= band[0]) & (self.omega <= band[1]))

    def strong(self) -> Self:
        return self.where(self.density > FAINT * self.density.max(initial=0.0))


def windowed_spectra(eta: FloatArray, step: float, *, periodic: bool = False, period: float = 0.0) -> GaugeSpectra:
    """``eta`` is shaped (time, gauge). A ``periodic`` record is one whole repeat of a sea, which needs no taper.

    The taper and the smoothing go by the main ``period``, by default that of the record's own peak.
    """
    eta = eta - eta.mean(axis=0)
    count = len(eta)
    size = count if periodic else fast_length(2 * count)
    omega = 2 * np.pi * fft.rfftfreq(size, step)
    # Fewer than one and a half waves in the window cannot be told from a drift.
    resolved = omega >= 3 * np.pi / (count * step)
    highest = np.argmax(resolved * np.sum(np.abs(fft.rfft(eta, size, axis=0)) ** 2, axis=1))
    peak = max(1, round(size * step / period) if period else int(highest))

    window = np.ones(count) if periodic else _taper(eta, size / peak)
    scale = np.sqrt(2 / (size * np.sum(window**2)))
    waves, sloped = (
        scale * fft.rfft(eta * w[:, None], size, axis=0).conj() for w in (window, np.gradient(window, step))
    )
    total = np.mean(np.abs(waves) ** 2, axis=1)
    own = omega + np.mean(sloped * waves.conj(), axis=1).imag / np.where(total > 0, total, np.inf)
    density = ndimage.uniform_filter1d(total, 1 + 2 * (peak // 20))
    return GaugeSpectra(omega, float(omega[1]), np.maximum(own, omega[1] / 2), waves, density).where(resolved)


def _taper(eta: FloatArray, period: float) -> FloatArray:
    """An end that is calm gets a short one, which spares a transient that soon follows. ``period`` is in samples."""

    def rise(record: FloatArray) -> FloatArray:
        calm = np.ptp(record[: math.ceil(period)], axis=0).max() < CALM * np.ptp(record, axis=0).max()
        return np.arange(len(record)) / min(period * (1 if calm else TAPER_PERIODS), (len(record) - 1) / 2)

    return np.asarray(np.sin(np.pi / 2 * np.minimum(np.minimum(rise(eta), rise(eta[::-1])[::-1]), 1)) ** 2)


def tone_spectra(eta: FloatArray, step: float, omega: FloatArray) -> GaugeSpectra:
    """Of steady trains whose rising frequencies are known, by least squares. One beat tells two of them apart."""
    turn = np.outer(step * np.arange(len(eta)), omega)
    weight = np.sin(np.pi * (np.arange(len(eta)) + 0.5) / len(eta))[:, None]
    cosines, sines = np.split(np.linalg.lstsq(weight * np.hstack([np.cos(turn), np.sin(turn)]), weight * eta)[0], 2)
    waves = (cosines + 1j * sines) / np.sqrt(2)
    return GaugeSpectra(omega, 2 * np.pi / (step * len(eta)), omega, waves, np.mean(np.abs(waves) ** 2, axis=1))
