"""When the waves are there in a record, and after how long they repeat."""

import numpy as np
from numpy import fft

from sim.analysis.records.envelope import envelope
from sim.arrays import FloatArray, fast_length

# Waves that last fewer periods than this are a transient, not a sea or a train.
SUSTAINED_PERIODS = 10
SMOOTHING_PERIODS = 3
# The waves are up at this share of their usual power. A calm has less than this share of that of the deepest lull.
UP = 0.9
CALM = 0.25
# A transient's stretch leaves this share of its energy out at each end.
TAILS = 0.001
# A repeat correlates this well with the first time, after a spell in which the record is unlike itself.
ALIKE = 0.95
UNLIKE = 0.5


def sustained_rows(eta: FloatArray, period: float) -> slice:
    """The record without any calm and ramp at its ends. ``period`` is in samples."""
    from scipy import ndimage

    power = ndimage.uniform_filter1d(envelope(eta) ** 2, max(1, round(SMOOTHING_PERIODS * period)))
    ranked = np.sort(power)
    # The median by energy, which no length of calm can move.
    usual = ranked[np.searchsorted(np.cumsum(ranked), ranked.sum() / 2)]
    up = np.flatnonzero(power >= UP * usual)
    first = int(up[0])
    stop = int(up[-1]) + 1

    def is_calm(outside: FloatArray) -> bool:
        """Against lulls that are as long, since a random sea may start or end in one."""
        outer = outside[: outside.size // 2 + 1]
        lull = ndimage.uniform_filter1d(power[first:stop], outer.size).min()
        return bool(outer.mean() < CALM * lull)

    return slice(
        first if first and is_calm(power[:first]) else 0,
        stop if stop < eta.size and is_calm(power[stop:][::-1]) else eta.size,
    )


def wave_rows(eta: FloatArray, period: float) -> slice:
    """Those of sustained waves, or else those that hold a transient's energy."""
    rows = sustained_rows(eta, period)
    if rows.stop - rows.start >= SUSTAINED_PERIODS * period:
        return rows
    energy = np.cumsum(eta**2)
    first, last = np.searchsorted(energy, energy[-1] * np.array([TAILS, 1 - TAILS]))
    return slice(int(first), int(last) + 1)


def repeat_of(eta: FloatArray, period: float) -> int | None:
    """The samples after which a sea or its groups come again, if the record is long enough to show that."""
    lags = eta.size - round(2 * SUSTAINED_PERIODS * period)
    size = fast_length(2 * eta.size)
    if lags < 1:
        return None
    # From positive frequencies alone, so that it does not swing with each wave.
    products = np.abs(fft.ifft(np.abs(fft.rfft(eta, size)) ** 2, size))[:lags] * 2
    early, late = (np.cumsum(each**2)[::-1][:lags] for each in (eta, eta[::-1]))
    likeness = products / np.where(early * late > 0, np.sqrt(early * late), np.inf)
    again = np.flatnonzero((likeness > ALIKE) & (np.minimum.accumulate(likeness) < UNLIKE))
    if not again.size:
        return None
    first = again[again < 1.2 * again[0]]
    return int(first[np.argmax(likeness[first])])
