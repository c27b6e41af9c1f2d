"""The wavelengths that lab gauges measure, compared with linear theory at the stated depth."""

import math

import numpy as np

from sim import theory
from sim.analysis.reflection.gauge_spectra import GaugeSpectra
from sim.analysis.reflection.separation import Dispersion, separate, unexplained_by
from sim.theory.weakly_nonlinear import stokes_lengthening
from sim.workflows.reflect.array import GaugeArray

POOR_FIT_RESIDUAL = 0.02  # If more of the variance is unexplained, two linear waves do not describe the record.
GAIN_WAVELENGTH_ERROR = 0.03  # The relative error in the measured wavelength that gain errors of 2% cause.
GAIN_RESIDUAL = 4e-4  # The fraction of the variance that gain errors of 2% leave unexplained.
MIN_RESIDUAL_RATIO = 4  # Another depth is reported only if it reduces the residual by this factor; empirical.
TRIAL_DEPTHS = np.geomspace(0.005, 5, 500)  # ω²h/g, from shallow to deep water.
LENGTHENING_TRIALS = 41  # The number of wavelengths tried, from the linear value to the Stokes value.
MAX_FIT_FREQUENCIES = 200  # Only the most energetic frequencies are fitted, to bound the time.
NEGLIGIBLE_COEFFICIENT_CHANGE = 0.01  # A smaller effect of amplitude dispersion gets no warning.


def fitted_dispersion(
    spectra: GaugeSpectra, array: GaugeArray, depth: float, *, regular: bool
) -> tuple[Dispersion, list[str]]:
    """The dispersion relation with which to separate the waves, and any warnings about it.

    Amplitude dispersion makes steep waves longer than linear waves, and the difference would appear as reflection.
    Three gauges can measure the lengthening, which is accepted up to the value from Stokes's third-order theory.
    """
    weakest_fitted = np.sort(spectra.total)[-MAX_FIT_FREQUENCIES:][0]
    fitted = spectra.where(spectra.total >= weakest_fitted)
    k = float(theory.wavenumber(spectra.peak, depth))
    linear = separate(spectra, array.x, array.wavenumber)
    # a² = 2 m0. In an irregular sea, the other components speed up each component twice as much as it does itself.
    effective_amplitude = math.sqrt((2 if regular else 4) * np.nansum(linear.incident))
    max_lengthening = stokes_lengthening(k, effective_amplitude, depth)

    def lengthened(fraction: float) -> Dispersion:
        return lambda omega: (1 - fraction) * array.wavenumber(omega)

    warnings = []
    if np.unique(array.x).size < 3:
        steep_coefficient = separate(spectra, array.x, lengthened(max_lengthening)).coefficient
        if abs(steep_coefficient - linear.coefficient) > NEGLIGIBLE_COEFFICIENT_CHANGE:
            warnings.append(
                f"Waves this steep are up to {max_lengthening:.1%} longer than linear ones, which would make the "
                f"coefficient {steep_coefficient:.3f}. Two gauges cannot measure the wavelength: add a third."
            )
        return array.wavenumber, warnings

    fractions = np.linspace(0, max_lengthening, LENGTHENING_TRIALS)
    residuals = unexplained_by(fitted, array.x, np.outer(1 - fractions, array.wavenumber(fitted.reassigned_omega)))
    residual = residuals.min()
    if residual > POOR_FIT_RESIDUAL:
        warnings.append(
            f"Two linear waves leave {residual:.0%} of the variance unexplained. Check the positions, depth and gains."
        )
    best_depth, best_residual = _best_fit_depth(fitted, array, k)
    measured_k = float(theory.wavenumber(spectra.peak, best_depth))
    is_consistent = 1 - max_lengthening - GAIN_WAVELENGTH_ERROR < measured_k / k < 1 + GAIN_WAVELENGTH_ERROR
    if residual > MIN_RESIDUAL_RATIO * best_residual and not is_consistent:
        water = "deep water" if measured_k * best_depth > math.pi else f"a depth of {best_depth:.2g} m"
        warnings.append(
            f"The gauges measure a wavelength of about {math.tau / measured_k:.3g} m, as in {water}, but the depth of "
            f"{depth:g} m gives {math.tau / k:.3g} m. Check the depth, the positions and the gauges' gains."
        )
    return lengthened(float(fractions[np.argmin(residuals)])), warnings


def _best_fit_depth(spectra: GaugeSpectra, array: GaugeArray, k: float) -> tuple[float, float]:
    """The depth (m) that fits the records, and its residual. If several fit, the one with a wavenumber nearest k."""
    depths = TRIAL_DEPTHS * theory.GRAVITY / spectra.peak**2
    residuals = unexplained_by(spectra, array.x, theory.wavenumber(spectra.reassigned_omega, depths[:, None]))
    is_local_minimum = (residuals <= np.r_[np.inf, residuals[:-1]]) & (residuals <= np.r_[residuals[1:], np.inf])
    fits = is_local_minimum & (residuals <= max(2 * residuals.min(), GAIN_RESIDUAL))
    mismatch = np.abs(np.log(theory.wavenumber(spectra.peak, depths) / k))
    nearest = np.argmin(np.where(fits, mismatch, np.inf))
    return float(depths[nearest]), float(residuals[nearest])
