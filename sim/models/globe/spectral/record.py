"""A phase-resolved record that is drawn from a spectrum which changes with time."""

from collections.abc import Callable

import numpy as np
from numpy import fft

from sim.arrays import FloatArray, fast_length
from sim.engine.summation.clock import Clock

# Long against any group of waves, and short against the hours in which the spectrum changes.
FRAME = 2400.0
SAMPLES_AT_ONCE = 2**19


def drawn_record(
    variance_at: Callable[[FloatArray], FloatArray], edges: FloatArray, clock: Clock, random: np.random.Generator
) -> FloatArray:
    """``variance_at`` gives it by time, in bins between these ω. What the clock cannot resolve is left out.

    Frames with phases of their own overlap by half, under windows whose squares add up to one.
    """
    hop = fast_length(max(round(FRAME / 2 / clock.step), 2))
    width = np.pi / (hop * clock.step)
    window = np.sin(np.pi * (np.arange(2 * hop) + 0.5) / (2 * hop))
    bounds = width * (np.arange(min(hop, int(edges[-1] / width) + 2) + 1) - 0.5)
    column, share = np.divmod(np.interp(bounds, edges, np.arange(edges.size) * (1 - 1e-12)), 1)
    frames = np.arange(clock.count // hop + 2)
    record = np.zeros((frames.size + 1, hop))
    for block in np.array_split(frames, min(1 + frames.size * hop // SAMPLES_AT_ONCE, frames.size)):
        variance = variance_at(clock.start + clock.step * hop * block)
        below = (np.cumsum(variance, axis=1) - variance)[:, column.astype(int)] + share * variance[
            :, column.astype(int)
        ]
        amplitude = np.sqrt(np.maximum(np.diff(below), 0) / 2)
        waves = window * fft.irfft(
            amplitude * np.exp(2j * np.pi * random.random(amplitude.shape)), 2 * hop, norm="forward"
        )
        record[block] += waves[:, :hop]
        record[block + 1] += waves[:, hop:]
    return record.ravel()[hop : hop + clock.count]
