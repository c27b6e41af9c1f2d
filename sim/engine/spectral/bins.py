"""The frequency and direction bins of the spectral wind-wave model. See docs/theory/cyclones.md."""

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray

FREQUENCY_RATIO = 1.1  # between neighbouring frequencies
FREQUENCY = 0.04 * FREQUENCY_RATIO ** np.arange(22.0)  # Hz; the bin centres, for periods from 25 s to 3.4 s
EDGES = FREQUENCY[0] * FREQUENCY_RATIO ** (np.arange(FREQUENCY.size + 1) - 0.5)  # Hz
SECTOR = np.radians(15.0)  # rad; the width of a direction bin
# No direction lies along a grid axis, where a beam would have less numerical diffusion than its neighbours.
DIRECTION = SECTOR * (np.arange(24) + 0.5)
"""The directions that the waves travel towards, in radians anticlockwise from x."""
AREA = np.diff(EDGES) * SECTOR
"""Δf Δθ of a bin at each frequency, in Hz rad."""
TAIL_EXPONENT = -4.5  # beyond the last bin the density is proportional to f to this power; as in WAVEWATCH III's ST1
# For propagation each bin is split into this many fine bins, or a distant site would get its swell in separate pulses.
FINE_BINS_PER_BIN = 3
FINE_EDGES = np.geomspace(EDGES[0], EDGES[-1], FINE_BINS_PER_BIN * FREQUENCY.size + 1)  # Hz
FINE_FREQUENCY = np.sqrt(FINE_EDGES[1:] * FINE_EDGES[:-1])  # Hz; the centres of the fine bins
# A bin below this fraction of the peak variance does not affect how its neighbours are split.
VARIANCE_FLOOR = 1e-4


def between_directions(angle: FloatArray) -> FloatArray:
    """The weights for linear interpolation from the direction bins to these angles in radians, along a last axis."""
    difference = (angle[..., None] - DIRECTION + np.pi) % (2 * np.pi) - np.pi
    return np.asarray(np.maximum(1 - np.abs(difference) / SECTOR, 0))


def around_circle(angle: FloatArray, count: int) -> list[tuple[NDArray[np.intp], FloatArray]]:
    """Linear interpolation from ``count`` evenly spaced angles to these angles in radians.

    Returns the indices and a column of weights for the neighbour below, and the same for the neighbour above.
    """
    below, fraction = np.divmod(angle * count / (2 * np.pi), 1)
    return [(below.astype(int) % count, 1 - fraction[:, None]), ((below.astype(int) + 1) % count, fraction[:, None])]


def refined(variance: FloatArray) -> FloatArray:
    """The variance in the fine bins, along the last axis.

    Each bin keeps its variance, which is distributed along a Gaussian through the bin and its two neighbours.
    """
    floor = VARIANCE_FLOOR * variance.max(axis=-1, keepdims=True) + 1e-30
    padding = [(0, 0)] * (variance.ndim - 1) + [(1, 1)]
    log_variance = np.log(np.pad(variance + floor, padding, "edge"), dtype=np.float32)
    before = log_variance[..., :-2]
    here = log_variance[..., 1:-1]
    after = log_variance[..., 2:]
    slope = (after - before) / 2
    curvature = (after + before) / 2 - here
    offsets = [(part + 0.5) / FINE_BINS_PER_BIN - 0.5 for part in range(FINE_BINS_PER_BIN)]
    weights = np.exp([x * (slope + x * curvature) for x in offsets])
    return np.stack(weights * (variance / weights.sum(axis=0)), axis=-1).reshape(
        *variance.shape[:-1], FINE_FREQUENCY.size
    )


def overlaps(edges: FloatArray, new_edges: FloatArray) -> FloatArray:
    """The fraction of each old bin that lies in each new bin, shaped (old, new)."""
    return np.diff(np.clip((new_edges - edges[:-1, None]) / np.diff(edges)[:, None], 0, 1))
