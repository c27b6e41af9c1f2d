"""The envelope of a wave record."""

import numpy as np
from numpy import fft

from sim.arrays import FloatArray, fast_length

# Each end of a record is extended by this many periods, over which it is tapered to zero.
EXTENSION_PERIODS = 6
# The filter for the fundamental falls from 1 to 0 between these values of |ω/ω₁ − 1|, before the second harmonic at 1.
FUNDAMENTAL_TAPER = (0.4, 0.8)


def envelope(values: FloatArray) -> FloatArray:
    """The modulus of the analytic signal along the first axis: √(η² + H[η]²), where H is the Hilbert transform.

    A record that is cut in the middle of a wave would give oscillations at its ends, so each end is first extended.
    """
    columns = np.asarray(values, dtype=float).reshape(len(values), -1)
    before = _extension(columns[::-1])[::-1]
    extended = np.concatenate([before, columns, _extension(columns)])
    size = fast_length(len(extended))
    quadrature = fft.irfft(-1j * fft.rfft(extended, size, axis=0), size, axis=0)
    modulus: FloatArray = np.hypot(columns, quadrature[len(before) : len(before) + len(columns)])
    return modulus.reshape(np.shape(values))


def fundamental(values: FloatArray, phase_step: float) -> FloatArray:
    """Each column without its harmonics and its mean level. ``phase_step`` is ω Δt of the fundamental, in radians."""
    size = fast_length(2 * len(values))
    offset = np.abs(2 * np.pi * fft.rfftfreq(size) / phase_step - 1)
    gain = np.sin(np.pi / 2 * np.interp(offset, FUNDAMENTAL_TAPER, (1, 0))) ** 2
    return np.asarray(fft.irfft(gain[:, None] * fft.rfft(values, size, axis=0), size, axis=0)[: len(values)])


def _extension(columns: FloatArray) -> FloatArray:
    """A tapered sinusoid that continues the last period of each column."""
    power = np.sum(columns[1:-1] ** 2)
    if not 0 < power < np.inf:
        return columns[:0]
    # For a sinusoid, η(t − Δt) + η(t + Δt) = 2 η(t) cos ω Δt.
    cosine = np.sum(columns[1:-1] * (columns[2:] + columns[:-2])) / (2 * power)
    phase_step = max(float(np.arccos(np.clip(cosine, -1, 1))), 2 * np.pi / len(columns))
    period = min(round(2 * np.pi / phase_step), len(columns))
    angle = phase_step * np.arange(-period, EXTENSION_PERIODS * period)
    basis = np.column_stack([np.cos(angle), np.sin(angle)])
    taper = np.cos(np.linspace(0, np.pi / 2, EXTENSION_PERIODS * period))[:, None] ** 2
    return np.asarray(taper * (basis[period:] @ (np.linalg.pinv(basis[:period]) @ columns[-period:])))
