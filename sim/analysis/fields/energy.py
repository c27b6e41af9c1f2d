"""The energy of a surface, and how it grows and moves."""

import numpy as np

from sim.arrays import FloatArray


def growth_rate(time: FloatArray, variance: FloatArray, omega: float) -> float:
    """The trend of ∫η² dx, apart from its ripple at twice the paddle's frequency."""
    terms = [time - time.mean(), np.ones_like(time), np.cos(2 * omega * time), np.sin(2 * omega * time)]
    return float((np.linalg.pinv(np.column_stack(terms)) @ variance)[0])


def centroid_speed(time: FloatArray, x: FloatArray, eta: FloatArray) -> float | None:
    """The speed of the centre of η², for a packet that lies wholly on the grid."""
    total = np.sum(eta**2, axis=1)
    return float(np.polyfit(time, eta**2 @ x / total, 1)[0]) if np.all(total > 0) else None


def crest_speed(x: FloatArray, before: FloatArray, after: FloatArray, step: float, wavenumber: float) -> float:
    """The speed of the crests of one wavelength in a packet, from their shift between pairs of surfaces."""
    wave = np.exp(-1j * wavenumber * x)
    return float(np.angle(np.sum((before @ wave) * (after @ wave).conj())) / (wavenumber * step))


def standing_crest_speed(x: FloatArray, eta: FloatArray, step: float, wavenumber: float) -> float | None:
    """The same where that wavelength travels both ways, from how fast it swings in consecutive surfaces."""
    swing = np.sum(eta * np.cos(wavenumber * x), axis=1)
    power = swing[1:-1] @ swing[1:-1]
    if not power > 0:
        return None
    return float(np.arccos(np.clip(swing[1:-1] @ (swing[2:] + swing[:-2]) / (2 * power), -1, 1)) / (wavenumber * step))
