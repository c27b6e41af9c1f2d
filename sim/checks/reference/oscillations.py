"""Fast sums of many sinusoids at evenly spaced times, computed independently of the engine."""

from typing import Any

import numpy as np
from numpy import fft
from numpy.typing import NDArray

from sim.arrays import ComplexArray, FloatArray, fast_length

# Each term is spread as a Gaussian over this many bins on each side, which leaves a relative error of 1e-7.
KERNEL_HALF_WIDTH = 8
# The terms in this many neighbouring bins are spread by one matrix product.
BINS_PER_BLOCK = 24
# Up to this many terms are summed directly, without an FFT.
MAX_DIRECT_TERMS = 16


def oscillations(phase_step: FloatArray, coefficients: NDArray[Any], count: int) -> ComplexArray:
    """Σⱼ cⱼ exp(−i m θⱼ) for m from 0 to ``count`` − 1, shaped (m, point).

    θ is ``phase_step``, which is ω Δt in radians. The coefficients c are shaped (term, point).

    The method is the non-uniform FFT of Greengard and Lee (2004): spread each term on a regular grid with a Gaussian
    kernel, take the FFT, and divide by the transform of the kernel. FINUFFT is not used, because its import would slow
    down every short run.
    """
    if phase_step.size <= MAX_DIRECT_TERMS:
        return np.asarray(np.exp(-1j * np.outer(np.arange(count), phase_step)) @ coefficients)
    size = fast_length(4 * max(count, 2 * KERNEL_HALF_WIDTH))
    position = np.mod(phase_step, 2 * np.pi) * size / (2 * np.pi)
    order = np.argsort(position)
    position = position[order]
    ordered = coefficients[order]
    grid = np.zeros((size + BINS_PER_BLOCK + 2 * KERNEL_HALF_WIDTH, coefficients.shape[1]), dtype=coefficients.dtype)
    sharpness = 0.75 * np.pi / KERNEL_HALF_WIDTH
    bins = np.arange(-KERNEL_HALF_WIDTH, BINS_PER_BLOCK + KERNEL_HALF_WIDTH)[:, None]
    starts, firsts = np.unique((position // BINS_PER_BLOCK).astype(int) * BINS_PER_BLOCK, return_index=True)
    for start, first, last in zip(starts, firsts, [*firsts[1:], phase_step.size], strict=True):
        kernel = np.exp(-sharpness * (start + bins - position[first:last]) ** 2)
        grid[start : start + bins.size] += kernel @ ordered[first:last]
    grid[: len(grid) - size] += grid[size:]
    angle = 2 * np.pi * np.arange(count)[:, None] / size
    forward_fft = fft.fft if np.iscomplexobj(grid) else fft.rfft
    transform = forward_fft(grid[:size], axis=0)[:count]
    return np.asarray(
        transform * np.sqrt(sharpness / np.pi) * np.exp(angle**2 / (4 * sharpness) + 1j * KERNEL_HALF_WIDTH * angle)
    )


def harmonic_oscillations(phase_step: FloatArray, coefficients: ComplexArray, count: int) -> ComplexArray:
    """The sum of `oscillations` at one point, for phase steps that are evenly spaced.

    Bluestein's chirp transform writes the sum as a convolution, by the identity 2mj = m² + j² − (m − j)².
    """
    if phase_step.size <= MAX_DIRECT_TERMS:
        return oscillations(phase_step, coefficients[:, None], count)[:, 0]
    spacing = (phase_step[-1] - phase_step[0]) / (phase_step.size - 1)
    size = fast_length(phase_step.size + count)
    chirp = np.exp(-0.5j * spacing * np.arange(max(phase_step.size, count), dtype=float) ** 2)
    kernel = np.r_[
        chirp[:count], np.zeros(size + 1 - count - phase_step.size), chirp[phase_step.size - 1 : 0 : -1]
    ].conj()
    convolved = fft.ifft(fft.fft(coefficients * chirp[: phase_step.size], size) * fft.fft(kernel))[:count]
    return np.asarray(convolved * chirp[:count] * np.exp(-1j * phase_step[0] * np.arange(count)))
