"""The interval of a record that contains waves, and the period after which the waves repeat."""

import numpy as np
from numpy import fft

from sim.analysis.records.envelope import envelope
from sim.analysis.records.statistics import coarsened
from sim.arrays import FloatArray, fast_length

# Waves that last for fewer periods than this are a transient, and not a sea or regular waves.
SUSTAINED_PERIODS = 10
# The squared envelope, or power, is averaged over this many periods.
SMOOTHING_PERIODS = 3
# The waves are fully developed at this fraction of their typical power; empirical.
DEVELOPED_POWER = 0.9
# An end of the record is calm below this fraction of the power in the deepest lull between the groups; empirical.
CALM_POWER = 0.25
# The fraction of a transient's energy that is left out at each end of its interval.
TRANSIENT_TAIL = 0.001
# At a repeat, the autocorrelation exceeds this value; empirical.
MIN_REPEAT_CORRELATION = 0.95
# Before that, the autocorrelation must have fallen below this value, which excludes regular waves.
DECORRELATED = 0.5


def sustained_rows(eta: FloatArray, period: float) -> slice:
    """The rows of the record without any calm or ramp at its ends. ``period`` is in samples."""
    from scipy import ndimage

    power = ndimage.uniform_filter1d(envelope(eta) ** 2, max(1, round(SMOOTHING_PERIODS * period)))
    ranked = np.sort(power)
    # The median is weighted by energy, so that it does not depend on the length of the calm.
    typical = ranked[np.searchsorted(np.cumsum(ranked), ranked.sum() / 2)]
    developed = np.flatnonzero(power >= DEVELOPED_POWER * typical)
    first = int(developed[0])
    stop = int(developed[-1]) + 1

    def is_calm(outside: FloatArray) -> bool:
        """An end is compared with lulls of the same length, because a random sea may start or end in a lull."""
        outer = outside[: outside.size // 2 + 1]
        lull = ndimage.uniform_filter1d(power[first:stop], outer.size).min()
        return bool(outer.mean() < CALM_POWER * lull)

    return slice(
        first if first and is_calm(power[:first]) else 0,
        stop if stop < eta.size and is_calm(power[stop:][::-1]) else eta.size,
    )


def wave_rows(eta: FloatArray, period: float) -> slice:
    """The rows of sustained waves, or for a transient the rows that contain its energy. ``period`` is in samples."""
    coarse, block = coarsened(eta, period)
    found = sustained_rows(coarse, period / block)
    rows = slice(block * found.start, eta.size if found.stop == coarse.size else block * found.stop)
    if rows.stop - rows.start >= SUSTAINED_PERIODS * period:
        return rows
    energy = np.cumsum(eta**2)
    first, last = np.searchsorted(energy, energy[-1] * np.array([TRANSIENT_TAIL, 1 - TRANSIENT_TAIL]))
    return slice(int(first), int(last) + 1)


def repeat_period(eta: FloatArray, period: float) -> int | None:
    """The repeat period of a sea or of its groups in samples, or None if the record shows no repeat."""
    lags = eta.size - round(2 * SUSTAINED_PERIODS * period)
    size = fast_length(2 * eta.size)
    if lags < 1:
        return None
    # The positive frequencies alone give the envelope of the autocorrelation, which does not oscillate with each wave.
    products = np.abs(fft.ifft(np.abs(fft.rfft(eta, size)) ** 2, size))[:lags] * 2
    early, late = (np.cumsum(each**2)[::-1][:lags] for each in (eta, eta[::-1]))
    correlation = products / np.where(early * late > 0, np.sqrt(early * late), np.inf)
    candidates = np.flatnonzero(
        (correlation > MIN_REPEAT_CORRELATION) & (np.minimum.accumulate(correlation) < DECORRELATED)
    )
    if not candidates.size:
        return None
    first_peak = candidates[candidates < 1.2 * candidates[0]]
    return int(first_peak[np.argmax(correlation[first_peak])])
