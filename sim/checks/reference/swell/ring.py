"""What the spectra on a storm's ring send out, as a flux through each stretch of the ring.

A run walks back along rays from a site, and keeps their density. Here the energy goes forwards from the ring, and
spreads over a widening circle. The two agree only if the rays carry what leaves.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray
from sim.checks.reference.dispersion import Dispersion
from sim.checks.reference.swell import sphere
from sim.checks.reference.swell.storms import slowness

# As the manual gives them: the ring's radius, how long it takes to close, and the friction of the air on swell.
RADIUS = 660e3
CLOSING = 24 * 3600.0
FRICTION = 16 * 0.007 * 1.225e-3
STRETCHES = 96
HOURS_AT_ONCE = 48
# While the ring is this near a point, in m, an hour is taken in this many parts.
NEAR = 120e3
PARTS = 4
BAND_PARTS = np.array([-1, 0, 1]) / 3


@dataclass(frozen=True)
class Sent:
    """From each stretch of the ring at each moment, towards one point."""

    time: FloatArray
    distance: FloatArray
    comes_from: FloatArray
    """These two are shaped (time, stretch)."""
    energy: FloatArray
    """The variance times time that the point gets if there is no land, shaped (time, stretch, band)."""


@dataclass(frozen=True)
class Ring:
    """A row for each hour. Its points and its waves' directions are evenly spaced, anticlockwise from ``x``."""

    time: FloatArray
    eye: FloatArray
    x: FloatArray
    heading: FloatArray
    frequency: FloatArray
    density: FloatArray
    """Shaped (hour, point, direction, band)."""
    water: Dispersion
    dissipation_length: float | None

    def radius(self, time: FloatArray) -> FloatArray:
        return np.interp(time, [self.time[-1] - CLOSING, self.time[-1]], [RADIUS, 0])

    def centre(self, time: FloatArray) -> FloatArray:
        return self._between(self.eye, time)

    def _between(self, vectors: FloatArray, time: FloatArray) -> FloatArray:
        chord = np.stack([np.interp(time, self.time, each) for each in vectors.T], axis=-1)
        return np.asarray(chord / np.linalg.norm(chord, axis=-1, keepdims=True))

    @cached_property
    def widths(self) -> FloatArray:
        ratio = self.frequency[1] / self.frequency[0]
        return np.asarray(self.frequency * (ratio**0.5 - ratio**-0.5))

    @cached_property
    def speed(self) -> FloatArray:
        return 1 / slowness(self.water, 2 * np.pi * self.frequency)

    @cached_property
    def fine_slowness(self) -> FloatArray:
        """Across each band, shaped (part, band)."""
        spread = (self.frequency[1] / self.frequency[0]) ** BAND_PARTS[:, None]
        return slowness(self.water, 2 * np.pi * self.frequency * spread)

    def _outward(self, time: FloatArray, angle: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The directions from the eye at these angles, shaped (time, angle), and the ring's own speed along them."""
        centre = self.centre(time)
        x = self._between(self.x, time)
        outward = x[:, None] * np.cos(angle)[..., None] + np.cross(centre, x)[:, None] * np.sin(angle)[..., None]
        motion = sphere.RADIUS * (self.centre(time + 0.5) - self.centre(time - 0.5))
        growth = self.radius(time + 0.5) - self.radius(time - 0.5)
        return outward, np.einsum("tai,ti->ta", outward, motion) + growth[:, None]

    def crossing(self) -> tuple[float, float]:
        """The variance times area that goes out across the ring in all, and that which comes in."""
        points = np.linspace(0, 2 * np.pi, self.density.shape[1], endpoint=False)
        directions = self.heading
        middles = (self.time[1:] + self.time[:-1]) / 2
        along = np.cos(directions - points[:, None])[..., None] * self.speed
        sweeps = self.radius(middles) * np.diff(self.time) * points[1] * (directions[1] - directions[0])
        out = 0.0
        back = 0.0
        for row, own in enumerate(self._outward(middles, points)[1]):
            flux = (self.density[row] + self.density[row + 1]) / 2 * (along - own[:, None, None]) * self.widths
            out = out + sweeps[row] * np.maximum(flux, 0).sum()
            back = back - sweeps[row] * np.minimum(flux, 0).sum()
        return out, back

    def gap(self, point: FloatArray, time: FloatArray) -> FloatArray:
        """How far the point is outside the ring."""
        return np.asarray(sphere.RADIUS * np.arccos(np.clip(self.centre(time) @ point, -1, 1)) - self.radius(time))

    def sent_to(self, point: FloatArray) -> Sent:
        gaps = np.abs(self.gap(point, self.time))
        parts = np.where(np.minimum(gaps[1:], gaps[:-1]) < NEAR, PARTS, 1)
        lasts = np.repeat(np.diff(self.time) / parts, parts)
        time = self.time[0] + np.cumsum(lasts) - lasts / 2
        blocks = (slice(first, first + HOURS_AT_ONCE) for first in range(0, time.size, HOURS_AT_ONCE))
        found = [self._sent(point, time[block], lasts[block]) for block in blocks]
        return Sent(time, *(np.concatenate(each) for each in zip(*found, strict=True)))

    def _sent(self, point: FloatArray, time: FloatArray, lasts: FloatArray) -> tuple[FloatArray, ...]:
        centre = self.centre(time)
        x = self._between(self.x, time)
        size = self.radius(time)[:, None] / sphere.RADIUS
        # The stretches are shortest where the ring is nearest.
        grading = np.arcsinh(RADIUS / np.maximum(np.abs(self.gap(point, time)), 1e3))[:, None]
        ends = np.pi * np.sinh(grading * np.linspace(-1, 1, STRETCHES + 1)) / np.sinh(grading)
        angle = np.arctan2(np.cross(centre, x) @ point, x @ point)[:, None] + (ends[:, 1:] + ends[:, :-1]) / 2
        outward, own = self._outward(time, angle)
        source, normal = (sphere.along(centre[:, None], outward, size + each) for each in (0, np.pi / 2))
        ahead = normal @ point
        aside = np.cross(centre[:, None], outward) @ point
        turn = np.arctan2(aside, ahead)
        circle = np.hypot(aside, ahead)
        distance = sphere.RADIUS * np.arctan2(circle, source @ point)

        density = np.zeros((*angle.shape, self.frequency.size))
        orbital = np.zeros(angle.shape)
        hours, points, directions = self.density.shape[:3]
        for row, a in _beside(np.interp(time, self.time, np.arange(hours))[:, None], hours):
            for column, b in _beside(angle / (2 * np.pi) * points, points):
                orbital += a * b * self._orbital[row, column]
                for heading, c in _beside((angle + turn - self.heading[0]) / (2 * np.pi) * directions, directions):
                    density += (a * b * c)[..., None] * self.density[row, column, heading]
        leaving = np.maximum(np.cos(turn)[..., None] - own[..., None] / self.speed, 0)
        spreading = lasts[:, None] * np.diff(ends) * np.sin(size) / circle
        energy = density * self.widths * leaving * spreading[..., None] * np.exp(-self._lost(distance, orbital))
        return distance, sphere.bearing(point, source.reshape(-1, 3)).reshape(angle.shape), energy

    @cached_property
    def _orbital(self) -> FloatArray:
        weights = (2 * np.pi * self.frequency) ** 2 * self.widths * 2 * np.pi / self.density.shape[2]
        return np.asarray(2 * np.sqrt(self.density.sum(axis=2) @ weights))

    def _lost(self, distance: FloatArray, orbital: FloatArray) -> FloatArray:
        if self.dissipation_length:
            return distance[..., None] / self.dissipation_length
        stirred = orbital * 2 * (np.sqrt(RADIUS * (RADIUS + distance)) - RADIUS)
        return stirred[..., None] * FRICTION * (2 * math.pi * self.frequency) ** 2 / (self.water.gravity * self.speed)


def _beside(place: FloatArray, count: int) -> Iterator[tuple[NDArray[np.intp], FloatArray]]:
    """The indices to each side, on a closed circle, with their weights."""
    below = np.floor(place).astype(int)
    yield below % count, below + 1 - place
    yield (below + 1) % count, place - below
