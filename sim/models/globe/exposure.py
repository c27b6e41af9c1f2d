"""What a site sees of each storm, and the swell that it gets from that."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.engine.globe.rays import Rays, trace
from sim.models.globe.coasts import nearest_sea, open_water
from sim.models.globe.spectral.site_swell import CALM, HourlySwell, hourly_swell
from sim.models.globe.storms import GlobeStorm, StormDisc
from sim.models.medium import Medium
from sim.parsing.units import HOUR
from sim.readers.land import is_land
from sim.scenario.storms import Site
from sim.scenario.swell import Ocean
from sim.theory import dispersion
from sim.theory.sphere import course

RAYS = 48
RAYS_A_LEG = 8
# The mask's cells are 9 km across, so a pier or a beach often falls on land.
COASTAL = 15e3
# Each block of times is summed over the bins that pass then, and no others.
STEPS_AT_ONCE = 32
MAX_VALUES = 2**22


def survival(ocean: Ocean, disc: StormDisc, rays: Rays) -> FloatArray | float:
    """The share of each ray's energy that is not dissipated after it has left the storm."""
    if not ocean.dissipation_length:
        return 1.0
    beyond = np.maximum((rays.near + rays.far) / 2 - disc.radius, 0)
    return np.asarray(np.exp(-beyond / ocean.dissipation_length))


@dataclass(frozen=True)
class RayFan:
    """The rays from one site to one disc, with a value for each ray."""

    disc: StormDisc
    distance: float
    bearing: float
    """From the disc's centre to the site."""
    comes_from: FloatArray
    """In radians."""
    near: FloatArray
    far: FloatArray
    share: FloatArray
    """Of the disc's energy density."""
    unblocked: float
    """What the shares would add up to with no land."""


@dataclass(frozen=True)
class BinnedSwell:
    """The variance in bins of frequency, and that times other things, each shaped (time, bin)."""

    variance: FloatArray
    times_omega: FloatArray
    times_group_speed: FloatArray
    from_north: FloatArray
    from_east: FloatArray

    def __add__(self, other: "BinnedSwell") -> "BinnedSwell":
        return BinnedSwell(*(vars(self)[name] + part for name, part in vars(other).items()))


class SiteExposure:
    def __init__(self, site: Site, storms: list[GlobeStorm], ocean: Ocean, medium: Medium) -> None:
        self.site = site
        self.name = str(site.name)
        self._storms = storms
        self._ocean = ocean
        self._medium = medium
        self.position = site.position
        self.moved = 0.0
        self.on_land = False
        if ocean.land and is_land(*site.position):
            found = nearest_sea(site.position, COASTAL)
            self.position, self.moved = found or (site.position, 0.0)
            self.on_land = not found
        self.background = 0.0 if self.on_land else site.background

    @cached_property
    def grown(self) -> dict[int, HourlySwell]:
        """By the number of each storm that has a spectral sea."""
        cyclones = {n: storm.cyclone for n, storm in enumerate(self._storms) if storm.cyclone}
        return {n: CALM if self.on_land else hourly_swell(each, self.position) for n, each in cyclones.items()}

    @cached_property
    def fans(self) -> list[list[RayFan]]:
        """For each storm, of each of its discs."""
        return [[self._fan(disc, storm.moves) for disc in storm.discs] for storm in self._storms]

    def _fan(self, disc: StormDisc, is_leg: bool) -> RayFan:
        distance, out, back = map(float, course(*disc.position, *self.position))
        # Enough rays to resolve the spread of directions, where the disc fills much of the horizon.
        fills = 360 if distance <= disc.radius else 180 * disc.radius / distance
        rays = trace(np.array([distance]), disc.radius, max(RAYS_A_LEG if is_leg else RAYS, int(fills / disc.spread)))
        share = (disc.share(rays, out) * survival(self._ocean, disc, rays))[0]
        comes_from = math.radians(back) + rays.aside[0]
        near = rays.near[0]
        far = rays.far[0]
        clear = open_water(self.position, np.degrees(comes_from), far.max()) if self._ocean.land else np.inf
        seen = share * (clear > near) * (not self.on_land)
        return RayFan(disc, distance, out, comes_from, near, np.clip(clear, near, far), seen, float(share.sum()))

    def open_share(self, storm: int | None = None) -> float:
        """The share of one storm's energy, or of all, that land lets through."""
        fans = self.fans[storm] if storm is not None else [fan for each in self.fans for fan in each]
        size = np.array([s.disc.spectrum.sea.height**2 * (s.disc.end - s.disc.start) for s in fans])
        grown = [each for n, each in self.grown.items() if storm in (None, n)]
        arrived = 16 * HOUR * sum(each.variance.sum() for each in grown)
        whole = size @ [fan.unblocked for fan in fans] + arrived + 16 * sum(each.blocked for each in grown)
        return float((size @ [fan.share.sum() for fan in fans] + arrived) / whole) if whole else 1.0

    def group_speed(self, omega: FloatArray) -> FloatArray:
        """In the water at the site."""
        depth = self.site.depth or self._medium.water.depth
        gravity = self._medium.water.gravity
        return dispersion.group_speed(dispersion.wavenumber(omega, depth, gravity=gravity), depth, gravity=gravity)

    def shoaling(self, omega: FloatArray) -> FloatArray:
        """The factor on the variance."""
        if not (self.site.depth or self._medium.water.current):
            return np.ones_like(omega, dtype=float)
        return np.asarray(self._medium.group_speed(self._medium.wavenumber(omega)) / self.group_speed(omega))

    def all_spectra(self, time: FloatArray, edges: FloatArray) -> BinnedSwell:
        return sum(
            (self.spectra(storm, time, edges) for storm in range(1, len(self._storms))), self.spectra(0, time, edges)
        )

    def grown_spectra(
        self, storm: int, time: FloatArray, edges: FloatArray
    ) -> tuple[FloatArray, ComplexArray, FloatArray]:
        """`HourlySwell.binned` between these angular frequencies, and shoaled."""
        variance, resultant, local = self.grown[storm].binned(time, edges / (2 * math.pi))
        shoaling = self.shoaling((edges[1:] + edges[:-1]) / 2)
        return shoaling * variance, shoaling * resultant, shoaling * local

    def spectra(self, storm: int, time: FloatArray, edges: FloatArray) -> BinnedSwell:
        """Of one storm, between these angular frequencies."""
        sums = np.zeros((5, time.size, edges.size - 1))
        middles = (edges[1:] + edges[:-1]) / 2
        if self._storms[storm].cyclone:
            variance, resultant, _ = self.grown_spectra(storm, time, edges)
            flux = variance * self.group_speed(middles)
            return BinnedSwell(variance, variance * middles, flux, resultant.real, resultant.imag)
        for fan in self.fans[storm]:
            if not (lit := fan.share > 0).any():
                continue
            disc = fan.disc
            weights = (fan.share * [np.ones(lit.size), np.cos(fan.comes_from), np.sin(fan.comes_from)])[:, lit]
            gone, come = disc.passing(time, fan.near[lit], fan.far[lit])
            rows = np.flatnonzero((come > gone).any(axis=0))
            below = disc.spectrum.variance_below(edges)
            omega = np.array([disc.spectrum.peak]) if disc.is_component else middles
            by_bin = np.broadcast_arrays(omega, self.shoaling(omega), self.group_speed(omega), middles)[:3]
            steps = min(1 + MAX_VALUES // (lit.size * edges.size), STEPS_AT_ONCE)
            for block in (rows[first : first + steps] for first in range(0, rows.size, steps)):
                least = gone[:, block, None]
                most = come[:, block, None]
                low = max(int(np.searchsorted(below, least.min(), side="right")) - 1, 0)
                high = min(int(np.searchsorted(below, most.max())), middles.size)
                present = np.clip(below[low : high + 1], least, most) - least
                omega, shoaling, speed = (each[low:high] for each in by_bin)
                variance, north, east = shoaling * np.diff(np.tensordot(weights, present, 1))
                variance = np.maximum(variance, 0)
                sums[:, block, low:high] += [variance, variance * omega, variance * speed, north, east]
        return BinnedSwell(*sums)
