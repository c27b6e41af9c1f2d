"""A cyclone's part of the map.

Outside the ring, each stretch of the ring is a source that sends its flux along every direction. The sum over them is
made for a few hours at a time, on circles around the eye, whose geometry is the same at every bearing.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import sparse

from sim.arrays import ComplexArray, FloatArray, SingleArray
from sim.engine.globe.moving_plane import Planes, degrees_of, unit_vector
from sim.engine.spectral.bins import AREA, FINE, FREQUENCY, PARTS, SECTOR, around_circle, between_directions
from sim.models.globe.coasts import in_sight
from sim.models.globe.spectral.crossings import ANTIPODE
from sim.models.globe.spectral.sea import AROUND, CELL, Cyclone
from sim.parsing.units import HOUR
from sim.theory.sphere import EARTH_RADIUS

LEG_HOURS = 3
LEG = LEG_HOURS * HOUR
WITHIN_A_LEG = np.arange(LEG_HOURS) - LEG_HOURS // 2
SOURCES = 48
TURNS = 2 * np.pi * np.arange(180) / 180
"""Of a wave's direction from the ring's outward normal."""
# A direction and frequency that sends less than this share of the strongest is left out.
FAINTEST = 1e-4
# Circles start this far to each side of the ring, and lie a cell apart, or this share of their distance from it.
NEAREST_CIRCLE = 15e3
CIRCLE_GROWTH = 0.05


@dataclass(frozen=True)
class _Circles:
    """What each circle gets from sources around a ring. The middle three are shaped (circle, source)."""

    ring: float
    radii: FloatArray
    point: FloatArray
    """The source's place on the ring, in points anticlockwise from the receiver's bearing."""
    turn: FloatArray
    distance: FloatArray
    arrivals: sparse.csc_array
    """From (circle, source, frequency) to (circle, legs later)."""


class CycloneLayer:
    """The variance at points of the sea, between the times ``first`` and ``last``."""

    def __init__(self, cyclone: Cyclone, points: tuple[FloatArray, FloatArray], first: float, last: float) -> None:
        self._cyclone = cyclone
        self._places = unit_vector(*points)
        self._legs = np.arange(math.ceil(cyclone.time[0] / LEG), math.ceil(min(cyclone.time[-1], last + 2 * LEG) / LEG))
        eyes = cyclone.eye_at(LEG * self._legs.astype(float))
        self._reach = EARTH_RADIUS * math.acos(
            max(min(((self._places @ eye).min(initial=1) for eye in eyes), default=1), -1)
        )
        gone = cyclone.time[-1] + (self._reach + cyclone.radius_at(cyclone.time[0])) / cyclone.group_speed(FINE[-1])
        self._first = math.floor(max(first, cyclone.time[0] - LEG) / LEG)
        count = max(math.ceil(min(last, gone + LEG) / LEG) + 1 - self._first, 0)
        self._to_turns = between_directions(AROUND[:, None] + TURNS).astype(np.float32)
        self._left = np.zeros((count, len(self._places)), np.float32)

    def filling(self) -> Iterator[float]:
        """Adds up what leaves the ring, and gives the share that is done."""
        circles = None
        for done, leg in enumerate(self._legs if self._left.size else (), 1):
            radius = float(self._cyclone.radius_at(LEG * leg))
            if not circles or circles.ring != radius:
                circles = self._circles(radius, self._first + len(self._left) + 1 - leg)
            self._add(int(leg), circles)
            yield done / self._legs.size

    def variance(self, time: FloatArray) -> FloatArray:
        """Shaped (point, time)."""
        variance = np.zeros((time.size, len(self._places)))
        share_inside = lru_cache(2)(self._share_inside)
        for row, moment in zip(variance, time, strict=True):
            leg, late = divmod(moment / LEG, 1)
            inside = np.zeros(len(row))
            for each, weight in ((int(leg), 1 - late), (int(leg) + 1, late)):
                if 0 <= each - self._first < len(self._left):
                    row += weight * self._left[each - self._first]
                # The grid's sea fades in as that which has left the ring fades out, or the ring would show as a seam.
                inside += weight * share_inside(each)
            near = np.flatnonzero(inside)
            row[near] += inside[near] * self._cyclone.variance_at(moment, self._places[near])
        return variance.T

    def _share_inside(self, leg: int) -> FloatArray:
        """The share of the hours around a leg in which each point is inside the ring."""
        time = LEG * leg + HOUR * (WITHIN_A_LEG + WITHIN_A_LEG[:, None]).ravel()
        rims = np.cos(self._cyclone.radius_at(time) / EARTH_RADIUS)
        return np.asarray(np.mean(self._cyclone.eye_at(time) @ self._places.T > rims[:, None], axis=0))

    def _circles(self, ring: float, legs: int) -> _Circles:
        gaps = [NEAREST_CIRCLE]
        while len(gaps) < 2 or gaps[-1] < self._reach - ring:
            gaps.append(gaps[-1] + max(CELL, CIRCLE_GROWTH * gaps[-1]))
        inner = np.linspace(0, max(ring - NEAREST_CIRCLE, ring / 2), 8)
        radii = np.unique(np.r_[inner, np.minimum(ring + np.array(gaps), ANTIPODE)])
        # The sources crowd where the ring is nearest.
        crowding = np.arcsinh(np.pi * ring / np.abs(radii - ring))[:, None]
        bounds = np.pi * np.sinh(crowding * np.linspace(-1, 1, SOURCES + 1)) / np.sinh(crowding)
        around = (bounds[:, 1:] + bounds[:, :-1]) / 2
        arc = radii[:, None] / EARTH_RADIUS
        size = ring / EARTH_RADIUS
        outward = np.sin(arc) * np.cos(around) * math.cos(size) - np.cos(arc) * math.sin(size)
        aside = -np.sin(arc) * np.sin(around)
        up = np.sin(arc) * np.cos(around) * math.sin(size) + np.cos(arc) * math.cos(size)
        distance = EARTH_RADIUS * np.arctan2(np.hypot(outward, aside), up)
        # Opposite a source its rays meet again, which is smoothed over a cell.
        spreading = (
            np.diff(bounds) * math.sin(size) / np.maximum(np.hypot(outward, aside), (up < 0) * CELL / EARTH_RADIUS)
        )

        whole, late = np.divmod(distance[..., None] / self._cyclone.group_speed(FINE) / LEG, 1)
        later = np.array([whole, whole + 1], dtype=int)
        weights = np.array([1 - late, late]) * spreading[..., None] / PARTS
        kept = later < legs
        rows = later + legs * np.arange(radii.size)[:, None, None]
        columns = np.broadcast_to(np.arange(whole.size).reshape(whole.shape) // PARTS, later.shape)
        arrivals = sparse.csc_array(
            (weights[kept].astype(np.float32), (rows[kept], columns[kept])), (radii.size * legs, whole.size // PARTS)
        )
        return _Circles(ring, radii, around / AROUND[1], np.arctan2(aside, outward), distance, arrivals)

    def _add(self, leg: int, circles: _Circles) -> None:
        cyclone = self._cyclone
        row = LEG_HOURS * leg - int(self._cyclone.hours[0])
        plane = cyclone.planes[row]
        rows = slice(max(row - LEG_HOURS // 2, 0), row + LEG_HOURS // 2 + 1)
        sent = self._sent(plane, LEG * leg, rows)
        rate = cyclone.sea().decay[rows].mean(axis=0).T
        turn = np.rint(circles.turn / TURNS[1]).astype(int).ravel() % TURNS.size
        strongest = sent.max(axis=2)
        source, band = np.nonzero((strongest > FAINTEST * strongest.max())[turn])
        # Twice around the ring, so that a window onto it serves all bearings at once.
        sent, rate = (sliding_window_view(np.tile(each, 2), AROUND.size, axis=-1) for each in (sent, rate))
        point = np.rint(circles.point).astype(int).flat[source] % AROUND.size
        brought = rate[band, point]
        brought *= -cyclone.losses.way(circles.distance).astype(np.float32).reshape(-1, 1)[source]
        np.exp(brought, out=brought)
        brought *= sent[turn[source], band, point]
        table = circles.arrivals[:, source * FREQUENCY.size + band] @ brought
        table = table.reshape(circles.radii.size, -1, AROUND.size).transpose(0, 2, 1)

        # Each of the leg's hours arrives that much sooner or later, or a receding ring's swell would come in pulses.
        # So the columns now begin a leg earlier.
        padded = np.pad(table.reshape(-1, table.shape[2]), ((0, 0), (2, 0)))
        own = padded[:, 1:]
        before = padded[:, :-1]
        after = np.pad(padded[:, 2:], ((0, 0), (0, 1)))
        shares = (WITHIN_A_LEG / LEG_HOURS).tolist()
        hourly = np.vstack([own + abs(late) * ((before if late > 0 else after) - own) for late in shares])
        first = leg - 1 - self._first
        wanted = hourly[:, max(-first, 0) : len(self._left) - first]
        self._left[max(first, 0) : max(first, 0) + wanted.shape[1]] += (self._reading(leg, circles) @ wanted).T

    def _sent(self, plane: Planes, time: float, rows: slice) -> SingleArray:
        """F df times its speed out of the moving ring over cg, shaped (turn, frequency, point)."""
        cyclone = self._cyclone
        ends = time + LEG * np.array([-0.5, 0.5])
        density = self._to_turns @ cyclone.sea().ring[rows].sum(axis=0)
        moved = (np.diff(plane.offset(cyclone.eye_at(ends))) * np.exp(-1j * AROUND)).real + np.diff(
            cyclone.radius_at(ends)
        )
        outward = np.cos(TURNS)[:, None] - moved[:, None, None] / LEG / cyclone.group_speed(FREQUENCY)
        sent = density * np.maximum(outward, 0) * (AREA / SECTOR / LEG_HOURS)
        return np.ascontiguousarray(sent.transpose(1, 2, 0), np.float32)

    def _reading(self, leg: int, circles: _Circles) -> sparse.csr_array:
        """From (hour, circle, bearing) to the points, as they lie in that hour. None reads across the ring."""
        cyclone = self._cyclone
        radii = circles.radii
        rows = np.clip(LEG_HOURS * leg + WITHIN_A_LEG - cyclone.hours[0], 0, cyclone.time.size - 1)
        offsets = np.array([cyclone.planes[int(row)].offset(self._places) for row in rows])
        gap = np.abs(offsets) - cyclone.radius_at(cyclone.time[rows])[:, None]
        place = np.interp(gap + circles.ring, radii, np.arange(radii.size))
        outer = np.searchsorted(radii, circles.ring)
        place = np.where(gap < 0, np.minimum(place, outer - 1), np.maximum(place, outer))
        seen = self._seen(cyclone.planes[int(rows[LEG_HOURS // 2])], offsets[LEG_HOURS // 2], circles.ring)
        circle, beyond = np.divmod(place.T.ravel(), 1)
        hour = np.tile(np.arange(LEG_HOURS), seen.size)
        columns = []
        weights = []
        for each, weight in ((circle, 1 - beyond), (np.minimum(circle + 1, radii.size - 1), beyond)):
            for point, share in around_circle(np.angle(offsets.T.ravel()), AROUND.size):
                columns.append((hour * radii.size + each.astype(int)) * AROUND.size + point)
                weights.append(np.repeat(seen / LEG_HOURS, LEG_HOURS) * weight * share[:, 0])
        starts = 4 * LEG_HOURS * np.arange(seen.size + 1)
        entries = np.ravel(weights, "F").astype(np.float32), np.ravel(columns, "F"), starts
        return sparse.csr_array(entries, (seen.size, LEG_HOURS * radii.size * AROUND.size))

    def _seen(self, plane: Planes, offset: ComplexArray, ring: float) -> FloatArray:
        """The grid has dealt with the land inside the ring, so shadows beyond it are cast from there outwards."""
        seen = np.ones(offset.size)
        distance = np.abs(offset)
        if self._cyclone.ocean.land:
            north, east = map(float, degrees_of(plane.centre))
            bearing = np.degrees(np.pi / 2 - np.angle(offset / plane.east))
            for chosen, start in ((distance < ring, 0.0), (distance >= ring, ring)):
                seen[chosen] = in_sight((north, east), distance[chosen], bearing[chosen], 360, start)
        return seen
