"""The sum Re Σ c exp(−iωt) at many points, for waves that are slow beside the clock.

It is taken on a coarse clock by a non-uniform FFT, and then spread onto the fine one by small matrix products. The
transform is written out here because all the points share their frequencies, and so one sparse matrix that spreads them
onto a grid. That makes it over twice as fast as FINUFFT, which works out its kernel again for each point.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy import fft
from numpy.lib.stride_tricks import sliding_window_view

from sim.arrays import ComplexArray, FloatArray, fast_length


@dataclass(frozen=True)
class _Kernel:
    """Kaiser and Bessel's, over ``width`` samples of a grid that is ``finer`` times as fine as its band needs."""

    width: int
    finer: float

    @property
    def shape(self) -> float:
        return math.pi * self.width * (1 - 0.5 / self.finer)

    def weights(self, offset: FloatArray) -> FloatArray:
        root = np.sqrt(np.maximum(1 - (2 * offset / self.width) ** 2, 1e-30))
        return np.asarray(np.sinh(self.shape * root) / root * (np.abs(offset) < self.width / 2))

    def gain(self, turn: FloatArray) -> FloatArray:
        """By which it scales a wave that turns so far in a sample."""
        return np.asarray(math.pi * self.width / 2 * np.i0(np.sqrt(self.shape**2 - (turn * self.width / 2) ** 2)))


# Together they are good to 5e-9.
IN_FREQUENCY = _Kernel(12, 1.5)
IN_TIME = _Kernel(12, 2.0)
MAX_SKIPPED = 64
MIN_COARSE_STEPS = 96
# Coarse steps to one matrix product: with more, most of its matrix would be zeros.
STRIDE = 4
# Few enough for a transform to stay in the processor's cache.
POINTS_AT_ONCE = 16


def steps_to_skip(omega: FloatArray, step: float, count: int) -> int:
    """How many times coarser a clock would still have four samples to the quickest wave."""
    return int(min(math.pi / 2 / (np.abs(omega).max() * step + 1e-300), MAX_SKIPPED, count / MIN_COARSE_STEPS))


def sum_slow_waves(coefficients: ComplexArray, omega: FloatArray, step: float, every: int, out: FloatArray) -> None:
    near = np.arange(1 - IN_TIME.width // 2, STRIDE + IN_TIME.width // 2)
    weights = IN_TIME.weights(np.arange(STRIDE * every)[:, None] / every - near)
    rows, reach = weights.shape
    whole, rest = divmod(len(out), rows)
    turn = omega * every * step
    coarse = _transform(coefficients, 1 / IN_TIME.gain(turn), turn, int(near[0]), whole * STRIDE + reach)
    windows = sliding_window_view(coarse, reach, axis=0)[::STRIDE].mT
    np.matmul(weights, windows[:whole], out=out[: whole * rows].reshape(whole, rows, out.shape[1]))
    out[whole * rows :] = weights[:rest] @ windows[whole]


def _transform(coefficients: ComplexArray, gains: FloatArray, turn: FloatArray, first: int, count: int) -> FloatArray:
    """At ``count`` steps from ``first``, shaped (step, point). Each component turns by under π/2 a step."""
    from scipy import sparse

    width = IN_FREQUENCY.width
    size = fast_length(math.ceil(IN_FREQUENCY.finer * count))
    half = count // 2
    place = -turn * size / (2 * np.pi)
    bins = np.ceil(place - width / 2)[:, None] + np.arange(width)
    kernel = IN_FREQUENCY.weights(bins - place[:, None])
    top = int(np.abs(bins).max())
    starts = width * np.arange(turn.size + 1)
    spread = sparse.csc_array((kernel.ravel(), (bins + top).astype(int).ravel(), starts), (2 * top + 1, turn.size))
    centring = (gains * np.exp(-1j * turn * (first + half)))[:, None]
    undo = 0.5 / IN_FREQUENCY.gain(2 * np.pi * np.arange(half + 1) / size)
    values = np.empty((len(coefficients), count))
    group = min(POINTS_AT_ONCE, len(coefficients))
    spectra = np.zeros((group, size // 2 + 1), dtype=complex)
    all_sums = np.empty((group, size))
    for left in range(0, len(coefficients), POINTS_AT_ONCE):
        some = slice(left, left + POINTS_AT_ONCE)
        grid = (spread @ np.multiply(coefficients[some].T, centring, order="C").view(float)).view(complex)
        spectrum = spectra[: grid.shape[1]]
        sums = all_sums[: grid.shape[1]]
        # The real part of a wave at −ω is that of its conjugate at ω.
        spectrum[:, : top + 1] = (grid[top:] + grid[top::-1].conj()).T
        fft.irfft(spectrum, size, norm="forward", out=sums)
        np.multiply(sums[:, size - half :], undo[:0:-1], out=values[some, :half])
        np.multiply(sums[:, : count - half], undo[: count - half], out=values[some, half:])
    return values.T
