"""Detection of spikes and jumps in a record, such as the drop-outs of an ultrasonic gauge."""

import math

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray

# The length of the median filter in samples, which is enough to remove both edges of a spike.
MEDIAN_WINDOW = 5
# If more than this fraction of the steps are edges, the record is coarse or noisy and has no spikes.
MAX_EDGE_FRACTION = 0.1
# An edge must exceed three empirical thresholds. This one is a fraction of the range of the record.
EDGE_TO_RANGE = 0.1
# This one is a multiple of the noise.
EDGE_TO_NOISE = 12
# This one is a multiple of the steps around the edge.
EDGE_TO_SLOPE = 3
# An edge with no return is a jump if it exceeds this fraction of the range; empirical.
JUMP_TO_RANGE = 0.75
# A smaller edge is a jump if the mean level over this many periods moves with it. Behind a breaker it does not.
LEVEL_PERIODS = 5
# The longest spike, in wave periods. A cubic bridges a gap of this length to within 1% of the amplitude.
MAX_SPIKE_PERIODS = 1 / 8
# In a coarsely sampled record, a spike may still have this many samples.
MAX_SPIKE_SAMPLES = 5


def spikes_and_jumps(eta: FloatArray) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The rows that belong to spikes, and the first row after each jump.

    An edge is a step between two samples that differs greatly from the steps around it, which does not happen even in
    the steepest smooth wave. A spike is an edge that is soon reversed by another. A jump is an edge that is not
    reversed, and is large or moves the mean level.
    """
    from scipy import ndimage

    none = np.empty(0, dtype=np.intp)
    if eta.size <= 2 * MEDIAN_WINDOW:
        return none, none
    steps = np.diff(eta)
    # No anomaly exceeds twice the largest step, so a finely sampled record without spikes needs no filtering.
    largest = np.abs(steps).max()
    if 2 * largest <= EDGE_TO_RANGE * (np.ptp(eta) - MEDIAN_WINDOW * largest):
        return none, none
    smooth = ndimage.median_filter(eta, MEDIAN_WINDOW, mode="mirror")
    slope = ndimage.median_filter(steps, MEDIAN_WINDOW, mode="mirror")
    anomaly = steps - slope
    wave_range = float(np.ptp(smooth))
    if np.abs(anomaly).max() <= EDGE_TO_RANGE * wave_range:
        return none, none
    noise = np.sort(np.abs(anomaly))[: math.ceil((1 - MAX_EDGE_FRACTION) * anomaly.size)].mean()
    steepest = ndimage.maximum_filter1d(
        ndimage.median_filter(np.abs(steps), 2 * MEDIAN_WINDOW + 1), 2 * MEDIAN_WINDOW + 1
    )
    threshold = np.maximum(max(EDGE_TO_RANGE * wave_range, EDGE_TO_NOISE * noise), EDGE_TO_SLOPE * steepest)
    edges = np.flatnonzero(np.abs(anomaly) > threshold)
    if not 0 < edges.size <= max(2, MAX_EDGE_FRACTION * anomaly.size):
        return none, none
    period = math.tau * np.abs(smooth - np.median(smooth)).mean() / np.abs(slope).mean() if slope.any() else 0.0
    longest = max(MAX_SPIKE_SAMPLES, round(MAX_SPIKE_PERIODS * period))

    spikes = []
    jumps = []
    fronts = 0
    spike_end = -1
    for edge in edges:
        if edge <= spike_end:
            continue
        offset = np.abs(np.cumsum(anomaly[edge : edge + longest + 1]))
        # A bore's front is an edge too, but the water falls gently behind it.
        sharp = np.abs(anomaly[edge : edge + longest + 1]) > offset[0] / 2
        returns = np.flatnonzero((offset < offset[0] / 3) & sharp)
        if returns.size:
            spike_end = edge + returns[0]
            spikes.append(np.arange(edge + 1, spike_end + 1))
        elif edge == 0:
            spikes.append(np.array([0]))
        elif edge == steps.size - 1:
            spikes.append(np.array([edge + 1]))
        elif offset[0] > JUMP_TO_RANGE * wave_range or _moves_level(smooth, int(edge) + 1, anomaly[edge], period):
            jumps.append(edge + 1)
        else:
            fronts += 1
    if fronts > max(MEDIAN_WINDOW, len(spikes), len(jumps)):
        # In the surf zone a splash is as sharp as a spike, so only spikes larger than the range of the waves count.
        spikes = [rows for rows in spikes if np.abs(eta[rows] - smooth[rows]).max() > wave_range]
        jumps = []
    return np.concatenate([none, *spikes]), np.array(jumps, dtype=np.intp)


def _moves_level(eta: FloatArray, row: int, size: float, period: float) -> bool:
    """Whether the mean level changes at a row by ``size``, to within a third. ``period`` is in samples."""
    count = round(LEVEL_PERIODS * period)
    if not 0 < count <= min(row, eta.size - row):
        return False
    return bool(abs(eta[row : row + count].mean() - eta[row - count : row].mean() - size) < abs(size) / 3)
