"""The growth and the speed of the wave energy, and the speed of the crests within a packet."""

import numpy as np

from sim.arrays import FloatArray


def growth_rate(time: FloatArray, variance: FloatArray, omega: float) -> float:
    """The linear trend of ∫ η² dx, fitted together with its oscillation at twice the paddle frequency."""
    terms = [time - time.mean(), np.ones_like(time), np.cos(2 * omega * time), np.sin(2 * omega * time)]
    return float((np.linalg.pinv(np.column_stack(terms)) @ variance)[0])


def centroid_speed(time: FloatArray, x: FloatArray, eta: FloatArray) -> float | None:
    """The speed of the centroid ∫ x η² dx / ∫ η² dx, for a packet that lies entirely on the grid."""
    total = np.sum(eta**2, axis=1)
    return float(np.polyfit(time, eta**2 @ x / total, 1)[0]) if np.all(total > 0) else None


def crest_speed(x: FloatArray, before: FloatArray, after: FloatArray, step: float, wavenumber: float) -> float:
    """The phase speed Δφ / (k Δt) of one wavenumber, from its phase change between surfaces ``step`` seconds apart."""
    wave = np.exp(-1j * wavenumber * x)
    return float(np.angle(np.sum((before @ wave) * (after @ wave).conj())) / (wavenumber * step))


def standing_crest_speed(x: FloatArray, eta: FloatArray, step: float, wavenumber: float) -> float | None:
    """The phase speed ω/k of one wavenumber that travels in both directions.

    Its cosine coefficient A oscillates in time, and A(t − Δt) + A(t + Δt) = 2 A(t) cos ω Δt gives ω.
    """
    mode = np.sum(eta * np.cos(wavenumber * x), axis=1)
    power = mode[1:-1] @ mode[1:-1]
    if not power > 0:
        return None
    cosine = mode[1:-1] @ (mode[2:] + mode[:-2]) / (2 * power)
    return float(np.arccos(np.clip(cosine, -1, 1)) / (wavenumber * step))
