"""The part of a spectrum that belongs to the local wind.

A wind sea is steep at every frequency above its peak, at a good share of Phillips's level α g² (2π)⁻⁴ f⁻⁵. Swell has
spread and dispersed: it is far lower, and its short waves are yet to come.
"""

import math

import numpy as np

from sim.arrays import FloatArray

# With α = 0.0081, in m² Hz⁴.
PHILLIPS_LEVEL = 5e-4
# The share of that level from which a sea is taken to be the wind's, at two peak frequencies in Hz. A long sea must be
# the steeper, since a high swell under a fresh breeze reaches a third of the level.
MIN_SATURATION = {0.07: 0.6, 0.14: 0.12}
# No sea is this steep: the record is not in metres, and nothing can be told from its level.
MAX_SATURATION = 5.0
# Above this, in Hz, a buoy's hull and a model's cut-off shape the tail.
TAIL_END = 0.3
# A sea is held against the bins from this share of its peak frequency upwards, and needs a tail of this many bins.
FORWARD_FACE = 0.85
MIN_TAIL_BINS = 3
# The power that shapes the forward face. Pierson and Moskowitz's 4 would claim the swell beside a young sea.
FACE = 6
# At its peak a Pierson-Moskowitz spectrum has this share of its tail's level.
PEAK_LEVEL = math.exp(-1.25)
PEAKS = np.geomspace(0.05, 0.25, 48)


def wind_sea(frequency: FloatArray, density: FloatArray) -> FloatArray:
    """The envelope of the steep spectra that fit under each row of ``density``. NaN sets no limit."""
    envelope = np.zeros(density.shape)
    frequency = np.maximum(frequency, PEAKS[0] / 5)
    for peak in PEAKS:
        shape = PHILLIPS_LEVEL * frequency**-5.0 * PEAK_LEVEL * np.exp(5 / FACE * (1 - (peak / frequency) ** FACE))
        held = (frequency >= FORWARD_FACE * peak) & (frequency <= TAIL_END)
        if np.count_nonzero(held) >= MIN_TAIL_BINS:
            saturation = np.fmin.reduce(density[:, held] / shape[held], axis=1)[:, None]
            least = np.interp(peak, list(MIN_SATURATION), list(MIN_SATURATION.values()))
            is_wind = (saturation >= least) & (saturation <= MAX_SATURATION)
            envelope = np.maximum(envelope, np.where(is_wind, saturation, 0) * shape)
    return envelope
