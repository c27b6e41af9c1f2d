"""The swell at a point on the globe, as a sum over the great-circle rays that lead back to each disc.

The spectral density is constant along a ray, apart from dissipation, and travels at cg.

The edge of a shadow lies somewhere between two rays, and the front of a wave component between two times. So the rays
are spaced by the same rule as in a run. The geometry and the physics along them are computed independently.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.checks.reference.dispersion import Dispersion
from sim.checks.reference.swell import sphere
from sim.checks.reference.swell.discs import Disc
from sim.checks.reference.swell.storms import slowness
from sim.scenario.swell import Ocean

# The least number of rays to the disc of a stationary storm, and to the disc of one leg of a track. A run uses the
# same.
MIN_RAYS = 48
MIN_RAYS_PER_LEG = 8
_gauss_legendre = cache(np.polynomial.legendre.leggauss)


@dataclass(frozen=True)
class Fan:
    """The rays from a point to a disc. Each array has one value for each ray."""

    disc: Disc
    distance: float
    """The distance to the centre of the disc, in m."""
    comes_from: FloatArray
    """The bearing of the ray at the point, in radians."""
    width: FloatArray
    """The angle that the ray represents, in radians."""
    near: FloatArray
    """The distance at which the ray enters the disc, in m."""
    far: FloatArray
    """The distance at which the ray leaves the disc, in m."""
    share: FloatArray
    """The fraction of the disc's energy density that the ray brings to the point."""

    @classmethod
    def traced(cls, point: FloatArray, disc: Disc, ocean: Ocean, count: int) -> "Fan":
        """The fan of ``count`` rays, ignoring land."""
        arc = sphere.arc(point, disc.centre)
        angular_radius = disc.radius / sphere.RADIUS
        if math.sin(arc) <= math.sin(angular_radius):
            # The point is inside the disc or its antipode, so every bearing leads to the disc.
            width = np.full(count, 2 * math.pi / count)
            offset = np.cumsum(width) - width / 2 - math.pi
        else:
            half_angle = math.asin(math.sin(angular_radius) / math.sin(arc))
            # The sine mapping crowds the rays towards the edge of the disc, where the chord changes fastest.
            nodes, weights = _gauss_legendre(count)
            offset = half_angle * np.sin(np.pi / 2 * nodes)
            width = half_angle * np.pi / 2 * weights * np.cos(np.pi / 2 * nodes)
        comes_from = sphere.bearing(point, disc.centre) + offset
        back = sphere.direction(point, comes_from)
        ahead = back @ disc.centre
        here = point @ disc.centre
        closest = (np.arctan2(ahead, here) + np.pi / 2) % (2 * np.pi) - np.pi / 2
        half_chord = np.arccos(np.minimum(math.cos(angular_radius) / np.hypot(ahead, here), 1))
        near, far = sphere.RADIUS * np.maximum([closest - half_chord, closest + half_chord], 0)
        # Where a ray is closest to the centre, its direction is also tangent to the sphere at the centre.
        heading = sphere.bearing(disc.centre, sphere.along(point, back, closest - np.pi / 2))
        attenuation = np.exp(-np.maximum((near + far) / 2 - disc.radius, 0) / (ocean.dissipation_length or math.inf))
        return cls(
            disc,
            sphere.RADIUS * arc,
            comes_from,
            width,
            near,
            far,
            width * disc.directional_distribution(heading) * attenuation,
        )

    @classmethod
    def from_site(cls, point: FloatArray, disc: Disc, ocean: Ocean, on_land: bool) -> "Fan":
        """The fan at a site, with each ray stopped at the first land."""
        distance = sphere.RADIUS * sphere.arc(point, disc.centre)
        subtended_degrees = 360 if distance <= disc.radius else 180 * disc.radius / distance
        count = max(
            MIN_RAYS_PER_LEG if disc.is_leg else MIN_RAYS, int(subtended_degrees / round(math.degrees(disc.spread), 9))
        )
        fan = cls.traced(point, disc, ocean, count)
        if not ocean.land:
            return fan
        to_land = sphere.first_land(point, sphere.direction(point, fan.comes_from), fan.far.max())
        is_open = (to_land > fan.near) & (not on_land)
        return replace(fan, far=np.clip(to_land, fan.near, fan.far), share=fan.share * is_open)

    def passing(self, time: FloatArray) -> FloatArray:
        """The variance of the frequencies that have passed, and of those that have arrived, shaped (2, ray, time)."""
        disc = self.disc
        _, slownesses, cumulative = disc.table
        distances = np.maximum([self.far if disc.empties_at_end else self.near, self.near], 1e-9)
        elapsed = time - np.array([disc.end, disc.start])[:, None, None]
        return np.asarray(np.interp(elapsed / distances[..., None], slownesses, cumulative, left=0.0))


@dataclass(frozen=True)
class Binned:
    """The variance in each frequency bin in m², and its products with ω and cg. The arrays are shaped (time, bin)."""

    variance: FloatArray
    times_omega: FloatArray
    times_speed: FloatArray
    resultant: ComplexArray
    """The variance times exp(iθ), where θ is the bearing that the waves come from."""

    def __add__(self, other: "Binned") -> "Binned":
        return Binned(*(vars(self)[name] + part for name, part in vars(other).items()))


@dataclass(frozen=True)
class HourlySwell:
    """The stored swell at a site from a storm with a spectral sea, which has its own checks.

    It is interpolated linearly between the hours.
    """

    time: FloatArray
    variance: FloatArray
    """In m², shaped (hour, bin)."""
    resultant: ComplexArray
    """The variance times exp(iθ), as in `Binned`."""
    local: FloatArray
    """The part of the total variance that comes from the sea inside the ring."""
    height: float
    """The typical height of the storm's swell, in m."""

    def at(self, time: FloatArray) -> tuple[FloatArray, ComplexArray]:
        variance, resultant = (
            np.column_stack([np.interp(time, self.time, column) for column in each.T])
            for each in (self.variance, self.resultant)
        )
        return variance, resultant


@dataclass(frozen=True)
class SiteSwell:
    """The swell of all storms at one site."""

    fans: Sequence[Sequence[Fan]]
    """For each storm, the fan of each of its discs."""
    ocean: Dispersion
    local: Dispersion
    """The dispersion relation at the depth of the site."""
    edges: FloatArray
    """The edges of the frequency bins, in rad/s. Each bin has the shoaling of its centre frequency."""
    spectral_swells: Mapping[int, HourlySwell] = field(default_factory=dict)
    """The swell of each storm that has a spectral sea instead of discs, by the index of the storm."""

    @property
    def heights(self) -> list[float]:
        """The typical wave height of each storm, in m."""
        return [
            self.spectral_swells[storm].height
            if storm in self.spectral_swells
            else max(fan.disc.spectrum.height for fan in fans)
            for storm, fans in enumerate(self.fans)
        ]

    def shoaling(self, omega: FloatArray) -> FloatArray:
        """The squared shoaling coefficient, Ks² = cg in the ocean / cg at the site, which conserves the energy flux."""
        same = self.local == self.ocean
        return np.ones(omega.shape) if same else slowness(self.local, omega) / slowness(self.ocean, omega)

    def variance(self, storm: int, time: FloatArray) -> FloatArray:
        """The variance m₀ of one storm's swell at each time, in m²."""
        if grown := self.spectral_swells.get(storm):
            return np.asarray(np.interp(time, grown.time, grown.variance.sum(axis=1)))
        variance = np.zeros(time.size)
        for fan in (fan for fan in self.fans[storm] if fan.share.any()):
            cumulative = fan.disc.spectrum.variance_below(self.edges)
            shoaled = np.r_[0, np.cumsum(np.diff(cumulative) * self._bins_of(fan.disc)[1])]
            passed, arrived = np.interp(fan.passing(time), cumulative, shoaled)
            variance += fan.share @ np.maximum(arrived - passed, 0)
        return variance

    def binned(self, storm: int, time: FloatArray) -> Binned:
        """The spectrum of one storm's swell at each time."""
        if grown := self.spectral_swells.get(storm):
            variance, resultant = grown.at(time)
            omega, _, speed = self._bin_centres
            return Binned(variance, variance * omega, variance * speed, resultant)
        zeros = np.zeros((time.size, self.edges.size - 1))
        total = Binned(zeros, zeros, zeros, zeros + 0j)
        for fan in (fan for fan in self.fans[storm] if fan.share.any()):
            cumulative = fan.disc.spectrum.variance_below(self.edges)
            omega, shoaling, speed = self._bins_of(fan.disc)
            passed, arrived = fan.passing(time)[..., None]
            present = shoaling * np.maximum(
                np.minimum(arrived, cumulative[1:]) - np.maximum(passed, cumulative[:-1]), 0
            )
            weights = fan.share * [np.ones(fan.share.size), np.cos(fan.comes_from), np.sin(fan.comes_from)]
            variance, north, east = np.tensordot(weights, present, 1)
            total += Binned(variance, variance * omega, variance * speed, north + 1j * east)
        return total

    def _bins_of(self, disc: Disc) -> tuple[FloatArray, ...]:
        """ω, Ks² and cg at the centres of the bins, or for a regular wave at its own frequency."""
        return self._bin_properties(np.array([disc.spectrum.peak])) if disc.is_component else self._bin_centres

    @cached_property
    def _bin_centres(self) -> tuple[FloatArray, ...]:
        return self._bin_properties((self.edges[1:] + self.edges[:-1]) / 2)

    def _bin_properties(self, omega: FloatArray) -> tuple[FloatArray, ...]:
        return omega, self.shoaling(omega), 1 / slowness(self.local, omega)
