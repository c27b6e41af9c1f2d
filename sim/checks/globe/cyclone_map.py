"""The bounds that a cyclone's ring and its close-up set on a cell of the map."""

import numpy as np

from sim.arrays import FloatArray
from sim.checks.globe.cyclone import StoredCyclone
from sim.checks.reference.swell import sphere
from sim.parsing.units import HOUR

# The map takes the ring three hours at a time, and so is held to what passes within this many hours.
BLUR_HOURS = 4
# It has half the reference's sources, which are read at the nearest point of the ring and between circles.
ALLOWANCE = 0.1
# Its coarser directions leak up to this share of the ring's height to where next to nothing is sent.
LEAK = 0.07
# The close-up's nodes within this many metres span the grid's cells around a point.
CELLS_READ = 75e3
SHADOW_BLUR = 0.015
SHADOWS = 16


class CycloneAtCell:
    def __init__(self, cyclone: StoredCyclone, point: FloatArray, time: FloatArray) -> None:
        self._cyclone = cyclone
        self._point = point
        self._time = time
        ring = cyclone.ring
        sent = ring.sent_to(point)
        arrives = sent.time[:, None, None, None] + sent.distance[..., None, None] * ring.fine_slowness
        hours = np.rint((arrives - ring.time[0]) / HOUR).astype(int).ravel() + 2 * BLUR_HOURS
        reach = np.rint((time - ring.time[0]) / HOUR).astype(int)[:, None] + np.arange(BLUR_HOURS, 3 * BLUR_HOURS + 1)

        def passing(counted: FloatArray) -> FloatArray:
            parts = (sent.energy * counted[:, None, None])[:, :, None] / len(ring.fine_slowness) / HOUR
            hourly = np.bincount(hours, np.broadcast_to(parts, arrives.shape).ravel())
            return np.asarray(np.convolve(hourly, np.r_[np.ones(3) / 3, 0]).take(reach + 1, mode="clip"))

        whole = passing(np.ones(sent.time.size))
        self.likely: FloatArray = whole[:, BLUR_HOURS]
        slack = ALLOWANCE * whole.max() / 4 + (LEAK * cyclone.height / 4) ** 2
        self._most = (1 + ALLOWANCE) * whole.max(axis=1) + slack
        self._least = np.maximum((1 - ALLOWANCE) * passing(self._is_clear(sent.time)).min(axis=1) - slack, 0)

    def _is_clear(self, time: FloatArray) -> FloatArray:
        """Whether the map's shadow certainly misses the cell, for what leaves at each of these times."""
        ring = self._cyclone.ring
        clear = np.ones(time.size)
        for part in np.array_split(np.arange(time.size), min(SHADOWS, time.size)) if self._cyclone.has_land else ():
            span = np.linspace(time[part[0]] - BLUR_HOURS * HOUR / 2, time[part[-1]] + BLUR_HOURS * HOUR / 2, 9)
            eyes = ring.centre(span)
            middle = eyes[span.size // 2]
            gap = ring.gap(self._point, span).min()
            arc = sphere.arc(middle, self._point)
            wander = max(sphere.arc(middle, each) for each in eyes)
            towards = sphere.direction(middle, sphere.bearing(middle, self._point))
            start = sphere.along(middle, towards, float(ring.radius(span[-1])) / sphere.RADIUS * (gap > 0))
            margin = sphere.RADIUS * (wander + SHADOW_BLUR * min(arc, 1))
            clear[part] = arc < np.pi / 2 and sphere.is_open_sea(start, self._point, margin)
        return clear

    def bounds(self, row: int) -> tuple[float, float]:
        """Of the variance at a stored time."""
        ring = self._cyclone.ring
        moments = self._time[row] + HOUR * np.arange(-BLUR_HOURS, BLUR_HOURS + 1)
        least = float(self._least[row])
        most = float(self._most[row])
        gaps = ring.gap(self._point, moments)
        if np.min(ring.eye @ self._point) < -0.99:
            return 0.0, np.inf
        if gaps.min() > 0 or moments[-1] < ring.time[0]:
            return least, most
        variance, _ = self._cyclone.around(self._point, row, CELLS_READ)
        if gaps.max() > -CELLS_READ or np.isnan(variance).any():
            return least, np.inf
        return least + float(variance.min()), most + float(variance.max())
