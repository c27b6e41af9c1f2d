"""The part of a spectrum that is local wind sea.

A wind sea is steep at every frequency above its peak, where it reaches a large fraction of Phillips's saturation level
α g² (2π)⁻⁴ f⁻⁵. Swell has spread and dispersed, so its level is much lower and its short waves have not yet arrived.
"""

import math

import numpy as np

from sim.arrays import FloatArray

# α g² (2π)⁻⁴ in m² Hz⁴, with Phillips's constant α = 0.0081.
PHILLIPS_LEVEL = 5e-4
# The least fraction of that level for a wind sea, by peak frequency in Hz; empirical. A long sea must be steeper,
# because a high swell under a fresh breeze reaches a third of the level.
MIN_SATURATION = {0.07: 0.6, 0.14: 0.12}
# No real sea exceeds this multiple of the level. Such a record is not in metres, so its level means nothing.
MAX_SATURATION = 5.0
# Above this frequency in Hz, the tail is distorted by the hull of a buoy or the cut-off of a model.
TAIL_END = 0.3
# A trial spectrum is compared with the bins from this fraction of its peak frequency upward.
FORWARD_FACE = 0.85
# The comparison needs at least this many bins.
MIN_TAIL_BINS = 3
# The exponent of the low-frequency face. The Pierson–Moskowitz value of 4 would include swell next to a young sea.
FACE_EXPONENT = 6
# At its peak, a Pierson–Moskowitz spectrum has this fraction of the level of its f⁻⁵ tail.
PEAK_LEVEL = math.exp(-1.25)
# The peak frequencies of the trial spectra, in Hz.
TRIAL_PEAKS = np.geomspace(0.05, 0.25, 48)


def wind_sea(frequency: FloatArray, density: FloatArray) -> FloatArray:
    """The upper envelope of the steep trial spectra that fit under each row of ``density``, in m²/Hz.

    A density that is NaN sets no limit.
    """
    envelope = np.zeros(density.shape)
    frequency = np.maximum(frequency, TRIAL_PEAKS[0] / 5)
    for peak in TRIAL_PEAKS:
        shape = (
            PHILLIPS_LEVEL
            * frequency**-5.0
            * PEAK_LEVEL
            * np.exp(5 / FACE_EXPONENT * (1 - (peak / frequency) ** FACE_EXPONENT))
        )
        compared = (frequency >= FORWARD_FACE * peak) & (frequency <= TAIL_END)
        if np.count_nonzero(compared) >= MIN_TAIL_BINS:
            saturation = np.fmin.reduce(density[:, compared] / shape[compared], axis=1)[:, None]
            min_saturation = np.interp(peak, list(MIN_SATURATION), list(MIN_SATURATION.values()))
            is_wind = (saturation >= min_saturation) & (saturation <= MAX_SATURATION)
            envelope = np.maximum(envelope, np.where(is_wind, saturation, 0) * shape)
    return envelope
