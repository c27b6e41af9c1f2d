"""The swell that leaves the ring around a cyclone, computed as an energy flux through each segment of the ring.

A run traces rays backward from a site, and conserves the spectral density along them. Here the energy travels forward
from the ring and spreads geometrically. The two methods agree only if the rays carry all the energy that leaves. The
model and its sources are in docs/theory/cyclones.md.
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

CLOSING_TIME = 24 * 3600.0  # s; the ring shrinks to a point in this time after the wind ends, a choice of this project
# The turbulent friction of the air on swell is proportional to 16 fe ρ_air/ρ_water (Ardhuin, Chapron and Collard,
# 2009).
FRICTION_FACTOR = 0.007  # fe, dimensionless and empirical
AIR_DENSITY_RATIO = 1.225e-3  # ρ_air/ρ_water
FRICTION = 16 * FRICTION_FACTOR * AIR_DENSITY_RATIO

# The number of segments in the integral around the ring.
SEGMENTS = 96
# The number of time steps that are computed together, which bounds the memory.
STEPS_PER_BLOCK = 48
# While the ring is within this distance of the point, in m, each hour is divided into NEAR_SUBSTEPS.
NEAR_DISTANCE = 120e3
NEAR_SUBSTEPS = 4
# Each frequency band travels as three frequencies, at these offsets from its centre in band widths.
BAND_OFFSETS = np.array([-1, 0, 1]) / 3


@dataclass(frozen=True)
class Contributions:
    """The swell that each segment of the ring radiates towards one point, in each time step."""

    time: FloatArray
    distance: FloatArray
    """In m, shaped (time, segment)."""
    comes_from: FloatArray
    """The bearing of the segment from the point in radians, shaped (time, segment)."""
    energy: FloatArray
    """The time integral of the variance at the point in m² s, ignoring land. It is shaped (time, segment, band)."""


@dataclass(frozen=True)
class Ring:
    """The hourly directional spectra on the ring.

    The points of the ring and the wave directions are evenly spaced, anticlockwise from the direction ``x``.
    """

    full_radius: float
    """The radius in m while the wind blows."""
    time: FloatArray
    eye: FloatArray
    x: FloatArray
    heading: FloatArray
    frequency: FloatArray
    """The centres of the bands in Hz, in a geometric series."""
    density: FloatArray
    """The variance density in m²/Hz/rad, shaped (hour, point, direction, band)."""
    water: Dispersion
    dissipation_length: float | None

    def radius(self, time: FloatArray) -> FloatArray:
        return np.interp(time, [self.time[-1] - CLOSING_TIME, self.time[-1]], [self.full_radius, 0])

    def centre(self, time: FloatArray) -> FloatArray:
        return self._interpolated(self.eye, time)

    def _interpolated(self, vectors: FloatArray, time: FloatArray) -> FloatArray:
        """Hourly unit vectors, interpolated to these times and normalised again."""
        chord = np.stack([np.interp(time, self.time, each) for each in vectors.T], axis=-1)
        return np.asarray(chord / np.linalg.norm(chord, axis=-1, keepdims=True))

    @cached_property
    def widths(self) -> FloatArray:
        """The width of each band, in Hz."""
        ratio = self.frequency[1] / self.frequency[0]
        return np.asarray(self.frequency * (ratio**0.5 - ratio**-0.5))

    @cached_property
    def speed(self) -> FloatArray:
        """cg of each band, in m/s."""
        return 1 / slowness(self.water, 2 * np.pi * self.frequency)

    @cached_property
    def fine_slowness(self) -> FloatArray:
        """1/cg at the `BAND_OFFSETS` of each band, shaped (offset, band)."""
        spread = (self.frequency[1] / self.frequency[0]) ** BAND_OFFSETS[:, None]
        return slowness(self.water, 2 * np.pi * self.frequency * spread)

    def _outward(self, time: FloatArray, angle: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The outward directions at these angles, shaped (time, angle, 3), and the ring's speed along them in m/s."""
        centre = self.centre(time)
        x = self._interpolated(self.x, time)
        outward = x[:, None] * np.cos(angle)[..., None] + np.cross(centre, x)[:, None] * np.sin(angle)[..., None]
        motion = sphere.RADIUS * (self.centre(time + 0.5) - self.centre(time - 0.5))
        growth = self.radius(time + 0.5) - self.radius(time - 0.5)
        return outward, np.einsum("tai,ti->ta", outward, motion) + growth[:, None]

    def crossing(self) -> tuple[float, float]:
        """The total energy that leaves through the ring and the total that enters, as variance times area in m⁴.

        The flux density is E (cg cos θ − v), where θ is the angle to the outward normal and v is the ring's own speed.
        """
        points = np.linspace(0, 2 * np.pi, self.density.shape[1], endpoint=False)
        directions = self.heading
        middles = (self.time[1:] + self.time[:-1]) / 2
        normal_speed = np.cos(directions - points[:, None])[..., None] * self.speed
        weights = self.radius(middles) * np.diff(self.time) * points[1] * (directions[1] - directions[0])
        outflow = 0.0
        inflow = 0.0
        for row, ring_speed in enumerate(self._outward(middles, points)[1]):
            flux = (
                (self.density[row] + self.density[row + 1])
                / 2
                * (normal_speed - ring_speed[:, None, None])
                * self.widths
            )
            outflow = outflow + weights[row] * np.maximum(flux, 0).sum()
            inflow = inflow - weights[row] * np.minimum(flux, 0).sum()
        return outflow, inflow

    def gap(self, point: FloatArray, time: FloatArray) -> FloatArray:
        """The distance in m of the point outside the ring, which is negative inside it."""
        return np.asarray(sphere.RADIUS * np.arccos(np.clip(self.centre(time) @ point, -1, 1)) - self.radius(time))

    def contributions_to(self, point: FloatArray) -> Contributions:
        gaps = np.abs(self.gap(point, self.time))
        substeps = np.where(np.minimum(gaps[1:], gaps[:-1]) < NEAR_DISTANCE, NEAR_SUBSTEPS, 1)
        durations = np.repeat(np.diff(self.time) / substeps, substeps)
        time = self.time[0] + np.cumsum(durations) - durations / 2
        blocks = (slice(first, first + STEPS_PER_BLOCK) for first in range(0, time.size, STEPS_PER_BLOCK))
        found = [self._contributions(point, time[block], durations[block]) for block in blocks]
        return Contributions(time, *(np.concatenate(each) for each in zip(*found, strict=True)))

    def _contributions(self, point: FloatArray, time: FloatArray, durations: FloatArray) -> tuple[FloatArray, ...]:
        """The distance, the bearing and the energy of `Contributions`, for one block of time steps."""
        centre = self.centre(time)
        x = self._interpolated(self.x, time)
        angular_radius = self.radius(time)[:, None] / sphere.RADIUS
        # The segments are shortest where the ring is nearest to the point.
        grading = np.arcsinh(self.full_radius / np.maximum(np.abs(self.gap(point, time)), 1e3))[:, None]
        ends = np.pi * np.sinh(grading * np.linspace(-1, 1, SEGMENTS + 1)) / np.sinh(grading)
        angle = np.arctan2(np.cross(centre, x) @ point, x @ point)[:, None] + (ends[:, 1:] + ends[:, :-1]) / 2
        outward, ring_speed = self._outward(time, angle)
        source, normal = (sphere.along(centre[:, None], outward, angular_radius + each) for each in (0, np.pi / 2))
        ahead = normal @ point
        across = np.cross(centre[:, None], outward) @ point
        ray_angle = np.arctan2(across, ahead)
        sin_arc = np.hypot(across, ahead)
        distance = sphere.RADIUS * np.arctan2(sin_arc, source @ point)

        density = np.zeros((*angle.shape, self.frequency.size))
        orbital = np.zeros(angle.shape)
        hours, points, directions = self.density.shape[:3]
        for row, time_weight in _neighbours(np.interp(time, self.time, np.arange(hours))[:, None], hours):
            for column, point_weight in _neighbours(angle / (2 * np.pi) * points, points):
                orbital += time_weight * point_weight * self._orbital_speed[row, column]
                for heading, direction_weight in _neighbours(
                    (angle + ray_angle - self.heading[0]) / (2 * np.pi) * directions, directions
                ):
                    density += (time_weight * point_weight * direction_weight)[..., None] * self.density[
                        row, column, heading
                    ]
        leaving = np.maximum(np.cos(ray_angle)[..., None] - ring_speed[..., None] / self.speed, 0)
        spreading = durations[:, None] * np.diff(ends) * np.sin(angular_radius) / sin_arc
        energy = (
            density * self.widths * leaving * spreading[..., None] * np.exp(-self._decay_exponent(distance, orbital))
        )
        return distance, sphere.bearing(point, source.reshape(-1, 3)).reshape(angle.shape), energy

    @cached_property
    def _orbital_speed(self) -> FloatArray:
        """The significant orbital speed 2 √(∫ ω² E df dθ) in m/s, shaped (hour, point)."""
        weights = (2 * np.pi * self.frequency) ** 2 * self.widths * 2 * np.pi / self.density.shape[2]
        return np.asarray(2 * np.sqrt(self.density.sum(axis=2) @ weights))

    def _decay_exponent(self, distance: FloatArray, orbital: FloatArray) -> FloatArray:
        """The energy falls by exp(−this) over the distance d from the ring.

        With the orbital speed u at the ring of radius R, it is FRICTION · (ω²/g) u 2R (√(1 + d/R) − 1) / cg. A
        dissipation length L replaces that by d/L.
        """
        if self.dissipation_length:
            return distance[..., None] / self.dissipation_length
        radius = self.full_radius
        speed_integral = orbital * 2 * (np.sqrt(radius * (radius + distance)) - radius)
        return (
            speed_integral[..., None]
            * FRICTION
            * (2 * math.pi * self.frequency) ** 2
            / (self.water.gravity * self.speed)
        )


def _neighbours(index: FloatArray, count: int) -> Iterator[tuple[NDArray[np.intp], FloatArray]]:
    """The two indices on each side of a fractional index on a closed circle, with their linear weights."""
    below = np.floor(index).astype(int)
    yield below % count, below + 1 - index
    yield (below + 1) % count, index - below
