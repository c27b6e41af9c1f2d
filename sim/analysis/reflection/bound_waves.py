"""The second-order bound waves in the records of an irregular sea, which a linear fit would mistake for reflection."""

from collections.abc import Callable

import numpy as np
from numpy import fft
from scipy import sparse

from sim.analysis.reflection.gauge_spectra import GaugeSpectra, windowed_spectra
from sim.analysis.reflection.separation import MIN_CONTRAST, Dispersion, incident_and_reflected, orthogonal_part, phases
from sim.arrays import FloatArray, fast_length

Kernel = Callable[[FloatArray, FloatArray], FloatArray]
"""The second-order transfer function (Sharma and Dean, 1981) for each pair of signed frequencies and wavenumbers."""

# Bound waves depend only on the nearby waves, so the record is processed in segments of this many peak periods.
SEGMENT_PERIODS = 32
# The primary waves lie between these multiples of the peak frequency. Longer waves are mostly bound themselves, and
# treating them as free slows the convergence.
PRIMARY_BAND = (0.5, 3.0)
# Each iteration starts from the record minus the bound waves of the previous iteration.
MAX_ITERATIONS = 5
# The limit of the fitted scale. It exceeds 1 because higher orders add a little to the second-order prediction.
MAX_SCALE = 1.5


def bound_waves(
    eta: FloatArray, step: float, x: FloatArray, strong: GaugeSpectra, wavenumber: Dispersion, kernel: Kernel
) -> FloatArray:
    """The bound elevation, shaped (time, gauge) as ``eta`` is. ``strong`` holds the frequencies that contain waves.

    Theory gives the shape of the bound waves, and a least-squares fit to the record gives their scale. So nothing is
    subtracted from a record that has no bound waves, such as the output of a linear model.
    """
    period = 2 * np.pi / strong.peak
    band = max(strong.omega[0], PRIMARY_BAND[0] * strong.peak), min(strong.omega[-1], PRIMARY_BAND[1] * strong.peak)
    predict = _predictor(2 * fast_length(round(SEGMENT_PERIODS / 2 * period / step)), step, x, band, wavenumber, kernel)
    measured = windowed_spectra(eta, step, period=period)
    bound = np.zeros_like(eta)
    incident = phases(wavenumber(measured.omega), x)
    explained = 0.0
    for _ in range(MAX_ITERATIONS):
        predicted = predict(eta - eta.mean(axis=0) - bound)
        # A paddle also generates free waves at these frequencies, so the fit ignores what a free incident wave
        # explains.
        distinct = orthogonal_part(windowed_spectra(predicted, step, period=period).waves, incident)
        covariance = float(np.vdot(distinct, measured.waves).real)
        power = float(np.vdot(distinct, distinct).real)
        # The iteration diverges where the water is too shallow for the theory.
        if covariance <= 0 or covariance**2 / power <= explained:
            break
        bound = min(covariance / power, MAX_SCALE) * predicted
        explained = covariance**2 / power
    return bound


def _predictor(
    size: int, step: float, x: FloatArray, band: tuple[float, float], wavenumber: Dispersion, kernel: Kernel
) -> Callable[[FloatArray], FloatArray]:
    """A function that predicts the bound waves of a linear record, by overlap-add of segments of ``size`` samples."""
    width = 2 * np.pi / (size * step)
    half = size // 2
    bins = np.arange(max(1, int(band[0] / width) - 1), min(int(band[1] / width) + 3, half))
    k = wavenumber(width * bins).real
    # The components are ordered as: towards +x, towards −x, and then the complex conjugate of each.
    signed = np.r_[bins, bins, -bins, -bins]
    weights = kernel(width * signed, np.r_[k, -k, -k, k])
    summed = np.add.outer(signed, signed)
    first, second = np.nonzero(np.triu((summed > 0) & (summed < half)))
    pairs = weights[first, second] * np.where(first == second, 1, 2)
    gather = sparse.csr_array((pairs, (summed[first, second], np.arange(first.size))), (half + 1, first.size))
    # The product of two waves has the square of this window, and the squares of overlapping segments add up to 1.
    window = np.sin(np.pi * np.arange(size) / size)[:, None]
    phase = phases(k, x)

    def predict(eta: FloatArray) -> FloatArray:
        padded = np.pad(eta, ((half, size), (0, 0)))
        bound = np.zeros_like(padded)
        for start in range(0, len(eta) + half, half):
            waves = fft.rfft(window * padded[start : start + size], axis=0, norm="forward")[bins].conj()
            backward = incident_and_reflected(waves, k, x, MIN_CONTRAST)[1][:, None] / phase
            free = np.vstack([waves - backward, backward])
            free = np.vstack([free, free.conj()])
            products = np.asarray(gather @ (free[first] * free[second]))
            bound[start : start + size] += fft.irfft(products.conj(), size, axis=0, norm="forward")
        return bound[half : half + len(eta)]

    return predict
