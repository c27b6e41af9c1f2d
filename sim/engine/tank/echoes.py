"""A signal with its endless echoes added, a block at a time."""

from collections.abc import Callable

import numpy as np
from numpy import fft

from sim.arrays import FloatArray, fast_length

MIN_SAMPLES_A_BLOCK = 2**17
# A block is solved on this many lengths of itself, over which a weight falls by so many e-foldings.
# That leaves exp(−20) to wrap around, and magnifies rounding error by under exp(14).
PADDING = 3
FADING = 20


def with_reflections(signal: FloatArray, kernel: FloatArray, ahead: int, report: Callable[[float], None]) -> FloatArray:
    """Solves y = signal + kernel ∗ y, and uses ``signal`` up. The kernel starts ``ahead`` samples before no delay.

    What one block of y explains is taken from the signal, and the next block solves for what is left.
    """
    # A block's last samples depend on what follows it, so the next one solves for them.
    guard = 2 * ahead
    length = min(signal.size, max(kernel.size + guard, 4 * guard, MIN_SAMPLES_A_BLOCK))
    size = fast_length(PADDING * max(length, kernel.size))
    fading = np.exp(-FADING / size * np.arange(length + kernel.size))
    weighted = np.zeros(size)
    weighted[np.arange(-ahead, kernel.size - ahead)] = kernel * fading[: kernel.size] / fading[ahead]
    undo = 1 - fft.rfft(weighted)
    del weighted

    solved = np.zeros(signal.size)
    first = 0
    while True:
        left = signal[first : first + fading.size]
        block = left[:length] * fading[: min(length, left.size)]
        kept = block.size if left.size <= length else length - guard
        block = fft.irfft(fft.rfft(block, size) / undo, size)[:kept].copy()
        solved[first : first + kept] += block / fading[:kept]
        if left.size <= length:
            return solved
        left -= fft.irfft(fft.rfft(block, size) * undo, size)[: left.size] / fading[: left.size]
        first += kept - guard
        report(first / signal.size)
