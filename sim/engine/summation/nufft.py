"""The sum Re Σ c exp(−iωt) at many points, for waves whose periods are many time steps long.

A non-uniform FFT evaluates the sum on a coarse clock, and small matrix products interpolate it to the fine clock. All
points have the same frequencies, so one sparse matrix spreads them onto the FFT grid. That makes this transform more
than twice as fast as FINUFFT, which evaluates its kernel again for each point.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy import fft
from numpy.lib.stride_tricks import sliding_window_view

from sim.arrays import ComplexArray, FloatArray, fast_length


@dataclass(frozen=True)
class _Kernel:
    """A Kaiser–Bessel kernel that is ``width`` samples wide, on a grid with this ``oversampling`` factor."""

    width: int
    oversampling: float

    @property
    def shape(self) -> float:
        return math.pi * self.width * (1 - 0.5 / self.oversampling)

    def weights(self, offset: FloatArray) -> FloatArray:
        root = np.sqrt(np.maximum(1 - (2 * offset / self.width) ** 2, 1e-30))
        return np.asarray(np.sinh(self.shape * root) / root * (np.abs(offset) < self.width / 2))

    def gain(self, phase_step: FloatArray) -> FloatArray:
        """The Fourier transform of the kernel: its gain for a wave whose phase changes by this much per sample."""
        return np.asarray(math.pi * self.width / 2 * np.i0(np.sqrt(self.shape**2 - (phase_step * self.width / 2) ** 2)))


# Together the two kernels are accurate to 5e-9.
FREQUENCY_KERNEL = _Kernel(12, 1.5)
TIME_KERNEL = _Kernel(12, 2.0)
# The bounds on the coarse clock: the most fine steps in one of its steps, and its fewest steps.
MAX_DECIMATION = 64
MIN_COARSE_STEPS = 96
# The number of coarse steps in one matrix product. With more, most of the matrix would be zeros.
STRIDE = 4
# This many transforms together still fit in the processor's cache.
POINTS_AT_ONCE = 16


def decimation_factor(omega: FloatArray, step: float, count: int) -> int:
    """The largest factor by which the clock can be coarsened and still have four samples in the shortest period."""
    return int(min(math.pi / 2 / (np.abs(omega).max() * step + 1e-300), MAX_DECIMATION, count / MIN_COARSE_STEPS))


def sum_on_coarse_clock(
    coefficients: ComplexArray, omega: FloatArray, step: float, decimation: int, out: FloatArray
) -> None:
    """Writes the sum into ``out``, shaped (time, point), using a clock that is ``decimation`` times coarser."""
    near = np.arange(1 - TIME_KERNEL.width // 2, STRIDE + TIME_KERNEL.width // 2)
    weights = TIME_KERNEL.weights(np.arange(STRIDE * decimation)[:, None] / decimation - near)
    rows, support = weights.shape
    whole, rest = divmod(len(out), rows)
    phase_step = omega * decimation * step
    coarse = _transform(
        coefficients, 1 / TIME_KERNEL.gain(phase_step), phase_step, int(near[0]), whole * STRIDE + support
    )
    windows = sliding_window_view(coarse, support, axis=0)[::STRIDE].mT
    np.matmul(weights, windows[:whole], out=out[: whole * rows].reshape(whole, rows, out.shape[1]))
    out[whole * rows :] = weights[:rest] @ windows[whole]


def _transform(
    coefficients: ComplexArray, gains: FloatArray, phase_step: FloatArray, first: int, count: int
) -> FloatArray:
    """The sum at ``count`` steps from step ``first``, shaped (step, point). Each ``phase_step`` is below π/2."""
    from scipy import sparse

    width = FREQUENCY_KERNEL.width
    size = fast_length(math.ceil(FREQUENCY_KERNEL.oversampling * count))
    half = count // 2
    position = -phase_step * size / (2 * np.pi)
    bins = np.ceil(position - width / 2)[:, None] + np.arange(width)
    kernel = FREQUENCY_KERNEL.weights(bins - position[:, None])
    top = int(np.abs(bins).max())
    starts = width * np.arange(phase_step.size + 1)
    spread = sparse.csc_array(
        (kernel.ravel(), (bins + top).astype(int).ravel(), starts), (2 * top + 1, phase_step.size)
    )
    centring = (gains * np.exp(-1j * phase_step * (first + half)))[:, None]
    deconvolution = 0.5 / FREQUENCY_KERNEL.gain(2 * np.pi * np.arange(half + 1) / size)
    values = np.empty((len(coefficients), count))
    group = min(POINTS_AT_ONCE, len(coefficients))
    spectra = np.zeros((group, size // 2 + 1), dtype=complex)
    all_sums = np.empty((group, size))
    for left in range(0, len(coefficients), POINTS_AT_ONCE):
        block = slice(left, left + POINTS_AT_ONCE)
        grid = (spread @ np.multiply(coefficients[block].T, centring, order="C").view(float)).view(complex)
        spectrum = spectra[: grid.shape[1]]
        sums = all_sums[: grid.shape[1]]
        # A wave at −ω has the same real part as its conjugate at +ω.
        spectrum[:, : top + 1] = (grid[top:] + grid[top::-1].conj()).T
        fft.irfft(spectrum, size, norm="forward", out=sums)
        np.multiply(sums[:, size - half :], deconvolution[:0:-1], out=values[block, :half])
        np.multiply(sums[:, : count - half], deconvolution[: count - half], out=values[block, half:])
    return values.T
