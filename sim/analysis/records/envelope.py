"""The envelope of a wave record."""

import numpy as np
from numpy import fft

from sim.arrays import FloatArray, fast_length

CONTINUED_WAVES = 6
# A fundamental's band fades out between these departures from its frequency, as shares of that.
FUNDAMENTAL_EDGE = (0.4, 0.8)


def envelope(values: FloatArray) -> FloatArray:
    """The modulus of the analytic signal, along the first axis.

    A record that is cut in mid-wave would ring at its ends, so each end is first carried on and faded out.
    """
    columns = np.asarray(values, dtype=float).reshape(len(values), -1)
    before = _continuation(columns[::-1])[::-1]
    extended = np.concatenate([before, columns, _continuation(columns)])
    size = fast_length(len(extended))
    quadrature = fft.irfft(-1j * fft.rfft(extended, size, axis=0), size, axis=0)
    modulus: FloatArray = np.hypot(columns, quadrature[len(before) : len(before) + len(columns)])
    return modulus.reshape(np.shape(values))


def fundamental(values: FloatArray, turn: float) -> FloatArray:
    """Columns without the harmonics and the mean level of a wave whose phase turns by ``turn`` radians a sample."""
    size = fast_length(2 * len(values))
    off = np.abs(2 * np.pi * fft.rfftfreq(size) / turn - 1)
    kept = np.sin(np.pi / 2 * np.interp(off, FUNDAMENTAL_EDGE, (1, 0))) ** 2
    return np.asarray(fft.irfft(kept[:, None] * fft.rfft(values, size, axis=0), size, axis=0)[: len(values)])


def _continuation(columns: FloatArray) -> FloatArray:
    power = np.sum(columns[1:-1] ** 2)
    if not 0 < power < np.inf:
        return columns[:0]
    # Each sample of a sinusoid is the mean of its neighbours over cos(turn).
    cosine = np.sum(columns[1:-1] * (columns[2:] + columns[:-2])) / (2 * power)
    turn = max(float(np.arccos(np.clip(cosine, -1, 1))), 2 * np.pi / len(columns))
    wave = min(round(2 * np.pi / turn), len(columns))
    angle = turn * np.arange(-wave, CONTINUED_WAVES * wave)
    basis = np.column_stack([np.cos(angle), np.sin(angle)])
    fade = np.cos(np.linspace(0, np.pi / 2, CONTINUED_WAVES * wave))[:, None] ** 2
    return np.asarray(fade * (basis[wave:] @ (np.linalg.pinv(basis[:wave]) @ columns[-wave:])))
