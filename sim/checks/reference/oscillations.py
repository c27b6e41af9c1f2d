"""Sums of many oscillations at evenly spaced times, apart from the engine's."""

from typing import Any

import numpy as np
from numpy import fft
from numpy.typing import NDArray

from sim.arrays import ComplexArray, FloatArray, fast_length

# Each oscillation is spread as a Gaussian over this many bins to either side, which leaves an error of 1e-7.
REACH = 8
BINS_AT_ONCE = 24
FEW_TERMS = 16


def oscillations(turn: FloatArray, coefficients: NDArray[Any], count: int) -> ComplexArray:
    """Σ c exp(−i m turn) for m from 0 to ``count`` − 1, shaped (m, point). The coefficients are shaped (term, point).

    This is Greengard and Lee's non-uniform FFT, with the spreading done by matrix products. FINUFFT would add its
    import to every short run.
    """
    if turn.size <= FEW_TERMS:
        return np.asarray(np.exp(-1j * np.outer(np.arange(count), turn)) @ coefficients)
    size = fast_length(4 * max(count, 2 * REACH))
    place = np.mod(turn, 2 * np.pi) * size / (2 * np.pi)
    order = np.argsort(place)
    place = place[order]
    ordered = coefficients[order]
    grid = np.zeros((size + BINS_AT_ONCE + 2 * REACH, coefficients.shape[1]), dtype=coefficients.dtype)
    sharpness = 0.75 * np.pi / REACH
    bins = np.arange(-REACH, BINS_AT_ONCE + REACH)[:, None]
    starts, firsts = np.unique((place // BINS_AT_ONCE).astype(int) * BINS_AT_ONCE, return_index=True)
    for start, first, last in zip(starts, firsts, [*firsts[1:], turn.size], strict=True):
        spread = np.exp(-sharpness * (start + bins - place[first:last]) ** 2)
        grid[start : start + bins.size] += spread @ ordered[first:last]
    grid[: len(grid) - size] += grid[size:]
    angle = 2 * np.pi * np.arange(count)[:, None] / size
    transform = (fft.fft if np.iscomplexobj(grid) else fft.rfft)(grid[:size], axis=0)[:count]
    return np.asarray(transform * np.sqrt(sharpness / np.pi) * np.exp(angle**2 / (4 * sharpness) + 1j * REACH * angle))


def harmonic_oscillations(turn: FloatArray, coefficients: ComplexArray, count: int) -> ComplexArray:
    """The same at one point, for turns that are evenly spaced. Bluestein's chirp makes it a convolution."""
    if turn.size <= FEW_TERMS:
        return oscillations(turn, coefficients[:, None], count)[:, 0]
    spacing = (turn[-1] - turn[0]) / (turn.size - 1)
    size = fast_length(turn.size + count)
    chirp = np.exp(-0.5j * spacing * np.arange(max(turn.size, count), dtype=float) ** 2)
    kernel = np.r_[chirp[:count], np.zeros(size + 1 - count - turn.size), chirp[turn.size - 1 : 0 : -1]].conj()
    convolved = fft.ifft(fft.fft(coefficients * chirp[: turn.size], size) * fft.fft(kernel))[:count]
    return np.asarray(convolved * chirp[:count] * np.exp(-1j * turn[0] * np.arange(count)))
