"""Samples that lie far off a record, such as an ultrasonic gauge's drop-outs."""

import math

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray

# A median of this many steps passes over both edges of a spike.
NEIGHBOURS = 5
# Where more than this share of the steps stands out, the record is coarse or noisy, not spiky.
MOST = 0.1
# An edge is this share of the record's range, this many times the noise, and this many times the steps around it.
OF_RANGE = 0.1
BEYOND_NOISE = 12
BEYOND_SLOPE = 3
# An edge that nothing undoes counts from this share of the range.
JUMP = 0.75
# A cubic bridges this share of a period to within 1% of the amplitude.
LONGEST_SHARE = 1 / 8
LONGEST_SAMPLES = 5


def spikes_and_jumps(eta: FloatArray) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The rows between an edge and one that soon undoes it; and the rows after great edges that nothing undoes.

    An edge is a step that is far from those around it, which the steepest of smooth waves never has.
    """
    from scipy import ndimage

    none = np.empty(0, dtype=np.intp)
    if eta.size <= 2 * NEIGHBOURS:
        return none, none
    steps = np.diff(eta)
    smooth = ndimage.median_filter(eta, NEIGHBOURS, mode="mirror")
    slope = ndimage.median_filter(steps, NEIGHBOURS, mode="mirror")
    off = steps - slope
    extent = float(np.ptp(smooth))
    noise = np.sort(np.abs(off))[: math.ceil((1 - MOST) * off.size)].mean()
    steepest = ndimage.maximum_filter1d(ndimage.median_filter(np.abs(steps), 2 * NEIGHBOURS + 1), 2 * NEIGHBOURS + 1)
    least = np.maximum(max(OF_RANGE * extent, BEYOND_NOISE * noise), BEYOND_SLOPE * steepest)
    edges = np.flatnonzero(np.abs(off) > least)
    if not 0 < edges.size <= max(2, MOST * off.size):
        return none, none
    period = math.tau * np.abs(smooth - np.median(smooth)).mean() / np.abs(slope).mean() if slope.any() else 0.0
    longest = max(LONGEST_SAMPLES, round(LONGEST_SHARE * period))

    spikes = []
    jumps = []
    fronts = 0
    done = -1
    for edge in edges:
        if edge <= done:
            continue
        away = np.abs(np.cumsum(off[edge : edge + longest + 1]))
        # A bore's front is an edge too, but the water falls gently behind it.
        sharp = np.abs(off[edge : edge + longest + 1]) > away[0] / 2
        if (back := np.flatnonzero((away < away[0] / 3) & sharp)).size:
            done = edge + back[0]
            spikes.append(np.arange(edge + 1, done + 1))
        elif edge in (0, steps.size - 1):
            spikes.append(np.array([edge and edge + 1]))
        elif away[0] > JUMP * extent:
            jumps.append(edge + 1)
        else:
            fronts += 1
    if fronts > max(NEIGHBOURS, len(spikes), len(jumps)):
        # In surf, a splash is as sharp as a spike, so only what lies beyond the waves' whole range counts.
        spikes = [rows for rows in spikes if np.abs(eta[rows] - smooth[rows]).max() > extent]
        jumps = []
    return np.concatenate([none, *spikes]), np.array(jumps, dtype=np.intp)
