"""The second-order bound waves in the records of an irregular sea, which a linear separation takes for reflection."""

from collections.abc import Callable

import numpy as np
from numpy import fft
from scipy import sparse

from sim.analysis.reflection.gauge_spectra import GaugeSpectra, windowed_spectra
from sim.analysis.reflection.separation import MIN_CONTRAST, Dispersion, apart_from, phases, two_waves
from sim.arrays import FloatArray, fast_length

Kernel = Callable[[FloatArray, FloatArray], FloatArray]
"""The bound wave of each pair of signed frequencies and wavenumbers."""

# Bound waves depend only on the waves nearby, so the record is taken in pieces of so many peak periods.
PIECE_PERIODS = 32
# The waves that bind others lie within these multiples of the peak's frequency. Longer ones are mostly bound
# themselves, and taking them for free slows the passes down.
BINDING = (0.5, 3.0)
# Each pass starts from the record less the bound waves of the last.
PASSES = 5
# Higher orders add a little to what the second predicts.
MAX_PRESENT = 1.5


def bound_waves(
    eta: FloatArray, step: float, x: FloatArray, strong: GaugeSpectra, wavenumber: Dispersion, kernel: Kernel
) -> FloatArray:
    """Shaped as ``eta``, whose frequencies with waves are ``strong``.

    Theory gives their shape and the record their size, so none are taken from one that has none, like a linear model's.
    """
    period = 2 * np.pi / strong.peak
    band = max(strong.omega[0], BINDING[0] * strong.peak), min(strong.omega[-1], BINDING[1] * strong.peak)
    predict = _predictor(2 * fast_length(round(PIECE_PERIODS / 2 * period / step)), step, x, band, wavenumber, kernel)
    measured = windowed_spectra(eta, step, period=period)
    bound = np.zeros_like(eta)
    incident = phases(wavenumber(measured.omega), x)
    explained = 0.0
    for _ in range(PASSES):
        predicted = predict(eta - eta.mean(axis=0) - bound)
        # A paddle sheds free waves in step with the bound ones, so only what no free incident wave explains counts.
        telling = apart_from(windowed_spectra(predicted, step, period=period).waves, incident)
        shared = float(np.vdot(telling, measured.waves).real)
        power = float(np.vdot(telling, telling).real)
        # The passes diverge where the water is too shallow for the theory.
        if shared <= 0 or shared**2 / power <= explained:
            break
        bound = min(shared / power, MAX_PRESENT) * predicted
        explained = shared**2 / power
    return bound


def _predictor(
    size: int, step: float, x: FloatArray, band: tuple[float, float], wavenumber: Dispersion, kernel: Kernel
) -> Callable[[FloatArray], FloatArray]:
    width = 2 * np.pi / (size * step)
    half = size // 2
    bins = np.arange(max(1, int(band[0] / width) - 1), min(int(band[1] / width) + 3, half))
    k = wavenumber(width * bins).real
    # Towards +x and towards −x, and then the conjugate of each.
    signed = np.r_[bins, bins, -bins, -bins]
    weights = kernel(width * signed, np.r_[k, -k, -k, k])
    summed = np.add.outer(signed, signed)
    first, second = np.nonzero(np.triu((summed > 0) & (summed < half)))
    pairs = weights[first, second] * np.where(first == second, 1, 2)
    gather = sparse.csr_array((pairs, (summed[first, second], np.arange(first.size))), (half + 1, first.size))
    # The product of two waves is under this window's square, and those of overlapping pieces add up to 1.
    window = np.sin(np.pi * np.arange(size) / size)[:, None]
    phase = phases(k, x)

    def predict(eta: FloatArray) -> FloatArray:
        padded = np.pad(eta, ((half, size), (0, 0)))
        bound = np.zeros_like(padded)
        for start in range(0, len(eta) + half, half):
            waves = fft.rfft(window * padded[start : start + size], axis=0, norm="forward")[bins].conj()
            backward = two_waves(waves, k, x, MIN_CONTRAST)[1][:, None] / phase
            free = np.vstack([waves - backward, backward])
            free = np.vstack([free, free.conj()])
            products = np.asarray(gather @ (free[first] * free[second]))
            bound[start : start + size] += fft.irfft(products.conj(), size, axis=0, norm="forward")
        return bound[half : half + len(eta)]

    return predict
