"""Whether measured waves are regular, and the bound and free parts of their harmonics."""

import math
from dataclasses import dataclass

import numpy as np

from sim.analysis.reflection.gauge_spectra import GaugeSpectra
from sim.analysis.reflection.separation import Dispersion, phases, two_waves
from sim.arrays import FloatArray

ORDERS = (2, 3)
# Regular waves have this much of their variance on lines: within LINE of a whole multiple of the peak's frequency.
ON_LINES = 0.8
LINE = 0.03
# All but STRAY of it is near the fundamental, which ramps and sidebands widen, or near a harmonic.
STRAY = 0.03
NEAR_FUNDAMENTAL = 0.25
NEAR_HARMONIC = 0.1
# A part is not told if an error at one gauge would show in it this many times over. Two gauges reach 2.3 where their
# spacing counts as singular.
MAX_NOISE_GAIN = 5.0
# Half of the main lobe of a window's spectrum, in its twice padded bins.
MAIN_LOBE = 4


@dataclass(frozen=True)
class Harmonic:
    """Heights in m. None is a part that these gauges cannot tell from the others."""

    order: int
    height: float
    """Of all parts together, rms over the gauges."""
    bound_incident: float | None
    bound_reflected: float | None
    free_incident: float | None
    free_reflected: float | None


def are_regular(spectra: GaugeSpectra) -> bool:
    multiple = spectra.own_omega / spectra.peak
    share = spectra.total / spectra.total.sum()
    order = np.maximum(np.rint(multiple), 1)
    off = np.abs(multiple - order)
    stray = off > np.where(order == 1, NEAR_FUNDAMENTAL, NEAR_HARMONIC)
    return bool(share[off < LINE * order].sum() >= ON_LINES and share[stray].sum() <= STRAY)


def harmonics(
    spectra: GaugeSpectra, omega: float, x: FloatArray, fundamental: Dispersion, free: Dispersion
) -> tuple[Harmonic, ...]:
    """A bound harmonic keeps step with the fundamental, of frequency ``omega``; a free one has its own speed.

    The bound harmonic of the reflected wave is in proportion to that of the incident one, so three gauges are enough.
    """
    k = fundamental(np.array([omega]))
    (forward,), (backward,) = two_waves(spectra.waves[[np.argmin(np.abs(spectra.omega - omega))]], k, x)

    def harmonic(order: int) -> Harmonic:
        half = min(max(LINE * order * omega, MAIN_LOBE * spectra.bin_width), omega / 2)
        line = spectra.within((order * omega - half, order * omega + half))
        shares = np.array([forward, backward]) ** order / math.hypot(abs(forward) ** order, abs(backward) ** order)
        (bound,) = phases(order * k, x)
        (unbound,) = phases(free(np.array([order * omega])), x)
        shapes = np.column_stack([shares[0] * bound + shares[1] / bound, unbound, 1 / unbound])
        # The small ridge turns a part that cannot be told at all into one with a great variance.
        covariance = np.linalg.inv(shapes.conj().T @ shapes + 1e-9 * np.eye(3))
        heights = np.sqrt(8 * np.sum(np.abs(covariance @ shapes.conj().T @ line.waves.T) ** 2, axis=1))
        told = np.diag(covariance).real <= MAX_NOISE_GAIN**2
        parts = ((0, abs(shares[0])), (0, abs(shares[1])), (1, 1), (2, 1))
        found = (float(heights[part] * share) if told[part] else None for part, share in parts)
        return Harmonic(order, math.sqrt(8 * line.total.sum()), *found)

    return tuple(harmonic(order) for order in ORDERS if (order + 0.5) * omega < spectra.omega[-1])
