"""The swell at a point of the globe, as a sum over the great circles that lead back to each disc.

The edge of a shadow lies somewhere between two rays, and that of a train between two times. So the rays are spaced by
the same rule as a run's, and what differs is the geometry and the physics along them.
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

RAYS = 48
RAYS_A_LEG = 8
_gauss = cache(np.polynomial.legendre.leggauss)


@dataclass(frozen=True)
class Fan:
    """The rays from a point to a disc, with a value for each."""

    disc: Disc
    distance: float
    """To the centre."""
    comes_from: FloatArray
    width: FloatArray
    near: FloatArray
    far: FloatArray
    """The distances between which it is in the disc."""
    share: FloatArray
    """Of the disc's energy density."""

    @classmethod
    def traced(cls, point: FloatArray, disc: Disc, ocean: Ocean, count: int) -> "Fan":
        """As if there were no land."""
        arc = sphere.arc(point, disc.centre)
        size = disc.radius / sphere.RADIUS
        if math.sin(arc) <= math.sin(size):
            width = np.full(count, 2 * math.pi / count)
            aside = np.cumsum(width) - width / 2 - math.pi
        else:
            rim = math.asin(math.sin(size) / math.sin(arc))
            (nodes, weights) = _gauss(count)
            aside = rim * np.sin(np.pi / 2 * nodes)
            width = rim * np.pi / 2 * weights * np.cos(np.pi / 2 * nodes)
        comes_from = sphere.bearing(point, disc.centre) + aside
        back = sphere.direction(point, comes_from)
        ahead = back @ disc.centre
        here = point @ disc.centre
        closest = (np.arctan2(ahead, here) + np.pi / 2) % (2 * np.pi) - np.pi / 2
        half_chord = np.arccos(np.minimum(math.cos(size) / np.hypot(ahead, here), 1))
        near, far = sphere.RADIUS * np.maximum([closest - half_chord, closest + half_chord], 0)
        # Where a ray is closest to the centre, its direction is one at the centre too.
        heading = sphere.bearing(disc.centre, sphere.along(point, back, closest - np.pi / 2))
        left = np.exp(-np.maximum((near + far) / 2 - disc.radius, 0) / (ocean.dissipation_length or math.inf))
        return cls(disc, sphere.RADIUS * arc, comes_from, width, near, far, width * disc.sends(heading) * left)

    @classmethod
    def from_site(cls, point: FloatArray, disc: Disc, ocean: Ocean, on_land: bool) -> "Fan":
        distance = sphere.RADIUS * sphere.arc(point, disc.centre)
        fills = 360 if distance <= disc.radius else 180 * disc.radius / distance
        count = max(RAYS_A_LEG if disc.is_leg else RAYS, int(fills / round(math.degrees(disc.spread), 9)))
        fan = cls.traced(point, disc, ocean, count)
        if not ocean.land:
            return fan
        clear = sphere.first_land(point, sphere.direction(point, fan.comes_from), fan.far.max())
        return replace(fan, far=np.clip(clear, fan.near, fan.far), share=fan.share * (clear > fan.near) * (not on_land))

    def passing(self, time: FloatArray) -> FloatArray:
        """The variance of the frequencies that have gone by, and of those that have come. Shaped (2, ray, time)."""
        disc = self.disc
        (_, pace, below) = self.disc.table
        ways = np.maximum([self.far if disc.drains else self.near, self.near], 1e-9)
        since = time - np.array([disc.end, disc.start])[:, None, None]
        return np.asarray(np.interp(since / ways[..., None], pace, below, left=0.0))


@dataclass(frozen=True)
class Binned:
    """Shaped (time, bin)."""

    variance: FloatArray
    times_omega: FloatArray
    times_speed: FloatArray
    resultant: ComplexArray
    """The variance times exp(i × the bearing that it comes from)."""

    def __add__(self, other: "Binned") -> "Binned":
        return Binned(*(vars(self)[name] + part for name, part in vars(other).items()))


@dataclass(frozen=True)
class HourlySwell:
    """A spectral sea's swell at a site as it is stored, which has checks of its own. It is linear between the hours."""

    time: FloatArray
    variance: FloatArray
    resultant: ComplexArray
    """These two are shaped (hour, bin)."""
    local: FloatArray
    """The part of the whole variance that is the sea inside the ring."""
    height: float
    """The scale of the storm's swell."""

    def at(self, time: FloatArray) -> tuple[FloatArray, ComplexArray]:
        variance, resultant = (
            np.column_stack([np.interp(time, self.time, column) for column in each.T])
            for each in (self.variance, self.resultant)
        )
        return variance, resultant


@dataclass(frozen=True)
class SiteSwell:
    """``edges`` are those of the spectrum's bins, in rad/s. A bin is shoaled as its middle is."""

    fans: Sequence[Sequence[Fan]]
    """For each storm, of each of its discs."""
    ocean: Dispersion
    local: Dispersion
    edges: FloatArray
    grown: Mapping[int, HourlySwell] = field(default_factory=dict)
    """By the number of each storm that has a spectral sea, and so no discs."""

    @property
    def heights(self) -> list[float]:
        """The scale of each storm's waves."""
        return [
            self.grown[storm].height if storm in self.grown else max(fan.disc.spectrum.height for fan in fans)
            for storm, fans in enumerate(self.fans)
        ]

    def shoaling(self, omega: FloatArray) -> FloatArray:
        """The factor on the variance, which keeps the flux."""
        same = self.local == self.ocean
        return np.ones(omega.shape) if same else slowness(self.local, omega) / slowness(self.ocean, omega)

    def variance(self, storm: int, time: FloatArray) -> FloatArray:
        if grown := self.grown.get(storm):
            return np.asarray(np.interp(time, grown.time, grown.variance.sum(axis=1)))
        variance = np.zeros(time.size)
        for fan in (fan for fan in self.fans[storm] if fan.share.any()):
            below = fan.disc.spectrum.variance_below(self.edges)
            shoaled = np.r_[0, np.cumsum(np.diff(below) * self._bins_of(fan.disc)[1])]
            gone, come = np.interp(fan.passing(time), below, shoaled)
            variance += fan.share @ np.maximum(come - gone, 0)
        return variance

    def binned(self, storm: int, time: FloatArray) -> Binned:
        if grown := self.grown.get(storm):
            (variance, resultant) = grown.at(time)
            (omega, _, speed) = self._at_middles
            return Binned(variance, variance * omega, variance * speed, resultant)
        nothing = np.zeros((time.size, self.edges.size - 1))
        whole = Binned(nothing, nothing, nothing, nothing + 0j)
        for fan in (fan for fan in self.fans[storm] if fan.share.any()):
            below = fan.disc.spectrum.variance_below(self.edges)
            (omega, shoaling, speed) = self._bins_of(fan.disc)
            gone, come = fan.passing(time)[..., None]
            present = shoaling * np.maximum(np.minimum(come, below[1:]) - np.maximum(gone, below[:-1]), 0)
            weights = fan.share * [np.ones(fan.share.size), np.cos(fan.comes_from), np.sin(fan.comes_from)]
            variance, north, east = np.tensordot(weights, present, 1)
            whole += Binned(variance, variance * omega, variance * speed, north + 1j * east)
        return whole

    def _bins_of(self, disc: Disc) -> tuple[FloatArray, ...]:
        """Their frequencies, shoaling and group speeds. A train keeps its own."""
        return self._at(np.array([disc.spectrum.peak])) if disc.is_component else self._at_middles

    @cached_property
    def _at_middles(self) -> tuple[FloatArray, ...]:
        return self._at((self.edges[1:] + self.edges[:-1]) / 2)

    def _at(self, omega: FloatArray) -> tuple[FloatArray, ...]:
        return omega, self.shoaling(omega), 1 / slowness(self.local, omega)
