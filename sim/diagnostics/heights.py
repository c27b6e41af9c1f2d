"""The highest waves and crests in a result's stored surface."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from sim.arrays import FloatArray
from sim.results.result import Result
from sim.scenario import TankScenario

BLOCK_VALUES = 2**19  # The number of values that are read at once, which bounds the memory.


def _blocks(result: Result, path: str) -> Iterator[FloatArray]:
    eta = result.dataset(path)
    rows = max(1, BLOCK_VALUES // eta.shape[1])
    for first in range(0, len(eta), rows):
        yield eta[first : first + rows]


def highest_crests(result: Result) -> FloatArray:
    """The highest η of the run at each grid point, in m."""
    highest = np.full(result.x.size, -np.inf)
    for block in _blocks(result, "eta"):
        highest = np.maximum(highest, block.max(axis=0))
    return highest


def maximum_heights(result: Result, path: str = "eta") -> FloatArray:
    """The height in m of the highest zero-crossing wave at each point of a variable shaped (time, point).

    As in `greatest_height`, the crossings are of still water, and a single crest also counts as a wave.
    """
    sign = 1 if result.settings.output.zero_crossing == "up" else -1
    points = result.dataset(path).shape[1]
    maximum = np.zeros(points)
    # The last sample, and the extremes so far of the wave that it belongs to.
    previous = np.ones(points)
    crest = np.full(points, -np.inf)
    trough = np.full(points, np.inf)
    for block in _blocks(result, path):
        level = np.ascontiguousarray(sign * block.T)
        is_positive = level > 0
        continues = ~(is_positive[:, 0] & (previous <= 0))
        is_start = np.ones(level.shape, dtype=bool)
        is_start[:, 1:] = is_positive[:, 1:] & ~is_positive[:, :-1]
        # The waves of all the points are in one list. Each point has those from `first` to `last`.
        starts = np.flatnonzero(is_start)
        first = np.searchsorted(starts, level.shape[1] * np.arange(points))
        last = np.r_[first[1:], starts.size] - 1
        crests = np.maximum.reduceat(level.ravel(), starts).astype(float)
        troughs = np.minimum.reduceat(level.ravel(), starts).astype(float)
        crests[first[continues]] = np.maximum(crests[first], crest)[continues]
        troughs[first[continues]] = np.minimum(troughs[first], trough)[continues]
        maximum = np.maximum(maximum, np.maximum.reduceat(crests - troughs, first))
        previous = level[:, -1]
        crest = crests[last]
        trough = troughs[last]
    return maximum


def maximum_height_beyond(result: Result, min_x: float) -> float:
    """The maximum wave height at the gauges and grid points with x ≥ ``min_x``, in m, or 0 if there are none."""
    heights = [0.0]
    if result.has.gauges:
        heights.extend(maximum_heights(result, "gauges/eta")[result["gauges/x"] >= min_x])
    if result.has.eta:
        heights.extend(maximum_heights(result)[result.x >= min_x])
    return float(max(heights))


def measured_region(result: Result) -> str:
    """Where a tank's surface is stored, and so can be measured. It is empty if that is the whole tank."""
    if not result.has.eta:
        return "at the gauges"
    # The water ends before the tank does if there is a beach. The oldest results store no bed.
    end = result["bed/x"][-1] if result.has.bed else cast(TankScenario, result.settings).tank.length
    covers_tank = result.x[0] <= 0 and result.x[-1] >= end * (1 - 1e-9)
    return "" if covers_tank else "at the stored points"
