"""Tests whether measured waves are regular, and separates their harmonics into bound and free waves."""

import math
from dataclasses import dataclass

import numpy as np

from sim.analysis.reflection.gauge_spectra import GaugeSpectra
from sim.analysis.reflection.separation import Dispersion, incident_and_reflected, phases
from sim.arrays import FloatArray

# The harmonics that are reported.
ORDERS = (2, 3)
# The test for regular waves is empirical. At least this fraction of the variance must lie on spectral lines.
MIN_LINE_VARIANCE = 0.8
# A line is the band within this fraction of a multiple of the peak frequency.
LINE_HALF_WIDTH = 0.03
# At most this fraction of the variance may lie outside the wider bands below.
MAX_STRAY_VARIANCE = 0.03
# The half-widths of those bands, as fractions of the peak frequency. Ramps and sidebands widen the fundamental.
FUNDAMENTAL_HALF_WIDTH = 0.25
HARMONIC_HALF_WIDTH = 0.1
# A wave is not reported if the fit amplifies an error at one gauge by more than this. Two gauges reach 2.3 where their
# spacing counts as singular.
MAX_NOISE_GAIN = 5.0
# The half-width of the main lobe of the window's spectrum, in bins of a transform that is padded to twice the length.
MAIN_LOBE_BINS = 4


@dataclass(frozen=True)
class Harmonic:
    """Wave heights in m. A height is None if these gauges cannot separate that wave from the others."""

    order: int
    height: float
    """The height of all four waves together, as the rms over the gauges."""
    bound_incident: float | None
    bound_reflected: float | None
    free_incident: float | None
    free_reflected: float | None


def are_regular(spectra: GaugeSpectra) -> bool:
    multiple = spectra.reassigned_omega / spectra.peak
    fraction = spectra.total / spectra.total.sum()
    order = np.maximum(np.rint(multiple), 1)
    offset = np.abs(multiple - order)
    stray = offset > np.where(order == 1, FUNDAMENTAL_HALF_WIDTH, HARMONIC_HALF_WIDTH)
    return bool(
        fraction[offset < LINE_HALF_WIDTH * order].sum() >= MIN_LINE_VARIANCE
        and fraction[stray].sum() <= MAX_STRAY_VARIANCE
    )


def harmonics(
    spectra: GaugeSpectra, omega: float, x: FloatArray, fundamental: Dispersion, free: Dispersion
) -> tuple[Harmonic, ...]:
    """The bound and the free waves at each harmonic of ``omega``, after Lykke Andersen, Eldrup and Clavero (2019).

    The bound harmonic of order n has the wavenumber n k(ω), from ``fundamental``. The free harmonic has the wavenumber
    k(nω), from ``free``. The reflected and the incident bound harmonic are assumed to be in the ratio of the nth powers
    of their fundamentals. That leaves three unknown amplitudes, so three gauges are enough.
    """
    k = fundamental(np.array([omega]))
    (forward,), (backward,) = incident_and_reflected(spectra.waves[[np.argmin(np.abs(spectra.omega - omega))]], k, x)

    def harmonic(order: int) -> Harmonic:
        half_width = min(max(LINE_HALF_WIDTH * order * omega, MAIN_LOBE_BINS * spectra.bin_width), omega / 2)
        line = spectra.within((order * omega - half_width, order * omega + half_width))
        bound_weights = np.array([forward, backward]) ** order / math.hypot(
            abs(forward) ** order, abs(backward) ** order
        )
        (bound,) = phases(order * k, x)
        (unbound,) = phases(free(np.array([order * omega])), x)
        shapes = np.column_stack([bound_weights[0] * bound + bound_weights[1] / bound, unbound, 1 / unbound])
        # With this small regularisation, a wave that cannot be resolved gets a large variance instead of an error.
        covariance = np.linalg.inv(shapes.conj().T @ shapes + 1e-9 * np.eye(3))
        heights = np.sqrt(8 * np.sum(np.abs(covariance @ shapes.conj().T @ line.waves.T) ** 2, axis=1))
        is_resolved = np.diag(covariance).real <= MAX_NOISE_GAIN**2

        def height_of(unknown: int, weight: float = 1.0) -> float | None:
            return float(heights[unknown] * weight) if is_resolved[unknown] else None

        return Harmonic(
            order,
            height=math.sqrt(8 * line.total.sum()),
            bound_incident=height_of(0, abs(bound_weights[0])),
            bound_reflected=height_of(0, abs(bound_weights[1])),
            free_incident=height_of(1),
            free_reflected=height_of(2),
        )

    return tuple(harmonic(order) for order in ORDERS if (order + 0.5) * omega < spectra.omega[-1])
