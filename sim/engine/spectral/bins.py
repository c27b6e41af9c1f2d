"""The bins of a directional spectrum that grows under a wind."""

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray

RATIO = 1.1
FREQUENCY = 0.04 * RATIO ** np.arange(22.0)
EDGES = FREQUENCY[0] * RATIO ** (np.arange(FREQUENCY.size + 1) - 0.5)
SECTOR = np.radians(15.0)
# None lies along an axis of a grid, where a beam would not widen as those beside it do.
DIRECTION = SECTOR * (np.arange(24) + 0.5)
"""That the waves travel towards, anticlockwise from x."""
AREA = np.diff(EDGES) * SECTOR
"""Of a bin at each frequency, in Hz rad."""
# Beyond the last bin the density falls as this power of the frequency.
TAIL = -4.5
# Each bin travels as this many, or a distant site would get its swell in separate pulses.
PARTS = 3
FINE_EDGES = np.geomspace(EDGES[0], EDGES[-1], PARTS * FREQUENCY.size + 1)
FINE = np.sqrt(FINE_EDGES[1:] * FINE_EDGES[:-1])
# Bins below this share of the peak's variance do not steer the shape of their neighbours.
FLOOR = 1e-4


def between_directions(angle: FloatArray) -> FloatArray:
    """The weights that interpolate to these angles, with the bins on a last axis."""
    apart = (angle[..., None] - DIRECTION + np.pi) % (2 * np.pi) - np.pi
    return np.asarray(np.maximum(1 - np.abs(apart) / SECTOR, 0))


def around_circle(angle: FloatArray, count: int) -> list[tuple[NDArray[np.intp], FloatArray]]:
    """The two of this many evenly spaced angles beside each of these, each with a column of its weights."""
    below, share = np.divmod(angle * count / (2 * np.pi), 1)
    return [(below.astype(int) % count, 1 - share[:, None]), ((below.astype(int) + 1) % count, share[:, None])]


def refined(variance: FloatArray) -> FloatArray:
    """In the `FINE` bins, along the last axis. A bin keeps its variance, along a Gaussian through its neighbours."""
    floor = FLOOR * variance.max(axis=-1, keepdims=True) + 1e-30
    level = np.log(np.pad(variance + floor, [(0, 0)] * (variance.ndim - 1) + [(1, 1)], "edge"), dtype=np.float32)
    before, here, after = (level[..., first : first + FREQUENCY.size] for first in range(3))
    slope = (after - before) / 2
    bend = (after + before) / 2 - here
    shares = np.exp([x * (slope + x * bend) for x in ((part + 0.5) / PARTS - 0.5 for part in range(PARTS))])
    return np.stack(shares * (variance / shares.sum(axis=0)), axis=-1).reshape(*variance.shape[:-1], FINE.size)


def overlaps(edges: FloatArray, new_edges: FloatArray) -> FloatArray:
    """The share of each old bin that lies in each new one."""
    return np.diff(np.clip((new_edges - edges[:-1, None]) / np.diff(edges)[:, None], 0, 1))
