"""The rays from a site to each storm, and the swell spectrum that they bring to the site."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sim.arrays import ComplexArray, FloatArray
from sim.engine.globe.rays import Rays, trace
from sim.engine.spectral.bins import around_circle
from sim.models.globe.coasts import distance_to_land, nearest_sea
from sim.models.globe.spectral.site_swell import SECTOR_BEARINGS, HourlySwell
from sim.models.globe.storms import GlobeStorm, StormDisc
from sim.models.medium import Medium
from sim.parsing.units import HOUR
from sim.readers.land import is_land
from sim.scenario.storms import Site
from sim.scenario.swell import Ocean
from sim.theory import dispersion
from sim.theory.sphere import course

MIN_RAYS = 48  # to a stationary storm
MIN_RAYS_PER_LEG = 8  # to each of the many discs of a moving storm
# A site on land is moved to the sea if that is this close. The land mask's cells are 9 km wide, so a pier or a beach
# often falls on land.
MAX_SITE_SHIFT = 15e3  # m
STEPS_PER_BLOCK = 32  # a short block of times needs only the few frequency bins that pass during it
MAX_BLOCK_VALUES = 2**22  # limits the memory


def dissipation_factor(ocean: Ocean, disc: StormDisc, rays: Rays) -> FloatArray | float:
    """The fraction exp(−d / dissipation_length) of each ray's energy that remains at a distance d from the storm."""
    if not ocean.dissipation_length:
        return 1.0
    distance = np.maximum((rays.near + rays.far) / 2 - disc.radius, 0)
    return np.asarray(np.exp(-distance / ocean.dissipation_length))


@dataclass(frozen=True)
class RayFan:
    """The rays from one site to one storm disc. Each array has a value for each ray, and distances are in m."""

    disc: StormDisc
    distance: float
    """The distance from the disc's centre to the site."""
    bearing: float
    """The bearing from the disc's centre to the site, in degrees."""
    comes_from: FloatArray
    """The bearing from which the ray reaches the site, in radians."""
    near: FloatArray
    """The distance from the site at which the ray enters the disc."""
    far: FloatArray
    """The distance from the site at which the ray leaves the disc or meets land."""
    share: FloatArray
    """The fraction of the disc's energy density that the ray brings to the site."""
    unblocked: float
    """The sum that ``share`` would have if there were no land."""


@dataclass(frozen=True)
class BinnedSwell:
    """The variance in frequency bins, in m², and its products with other quantities. All are shaped (time, bin)."""

    variance: FloatArray
    times_omega: FloatArray
    times_group_speed: FloatArray
    from_north: FloatArray
    """The variance times the cosine of the bearing from which the waves come."""
    from_east: FloatArray
    """The variance times the sine of that bearing."""

    def __add__(self, other: "BinnedSwell") -> "BinnedSwell":
        return BinnedSwell(
            self.variance + other.variance,
            self.times_omega + other.times_omega,
            self.times_group_speed + other.times_group_speed,
            self.from_north + other.from_north,
            self.from_east + other.from_east,
        )


class SiteExposure:
    """The swell that reaches one site. Its methods identify a storm by its index in ``storms``."""

    def __init__(self, site: Site, storms: list[GlobeStorm], ocean: Ocean, medium: Medium) -> None:
        self.site = site
        self.name = str(site.name)
        self._storms = storms
        self._ocean = ocean
        self._medium = medium
        self.depth = site.depth or medium.water.depth
        self.position = site.position
        self.moved = 0.0
        """The distance in m by which the site was moved to reach the sea."""
        self.on_land = False
        if ocean.land and is_land(*site.position):
            nearest = nearest_sea(site.position, MAX_SITE_SHIFT)
            if nearest:
                self.position, self.moved = nearest
            else:
                self.on_land = True
        self.background = 0.0 if self.on_land else site.background

    @cached_property
    def spectral_swell(self) -> dict[int, HourlySwell]:
        """The swell from each storm that has a spectral sea, by the storm's index."""
        return {
            index: HourlySwell.calm() if self.on_land else storm.swell_at(self.position, self.site.facing is not None)
            for index, storm in enumerate(self._storms)
            if storm.is_spectral
        }

    @cached_property
    def fans(self) -> list[list[RayFan]]:
        """The rays to each disc of each storm."""
        return [[self._trace_fan(disc, storm.moves) for disc in storm.discs] for storm in self._storms]

    def _trace_fan(self, disc: StormDisc, is_leg: bool) -> RayFan:
        distance, bearing, back_bearing = map(float, course(*disc.position, *self.position))
        # A disc that fills much of the horizon needs more rays, to resolve its directional spread.
        angular_size = 360 if distance <= disc.radius else 180 * disc.radius / distance
        ray_count = max(MIN_RAYS_PER_LEG if is_leg else MIN_RAYS, int(angular_size / disc.spread))
        rays = trace(np.array([distance]), disc.radius, ray_count)
        share = (disc.share(rays, bearing) * dissipation_factor(self._ocean, disc, rays))[0]
        comes_from = math.radians(back_bearing) + rays.offset_angle[0]
        near = rays.near[0]
        far = rays.far[0]
        to_land = distance_to_land(self.position, np.degrees(comes_from), far.max()) if self._ocean.land else np.inf
        is_open = (to_land > near) & (not self.on_land)
        return RayFan(
            disc=disc,
            distance=distance,
            bearing=bearing,
            comes_from=comes_from,
            near=near,
            far=np.clip(to_land, near, far),
            share=share * is_open,
            unblocked=float(share.sum()),
        )

    def unblocked_fraction(self, storm: int | None = None) -> float:
        """The fraction of one storm's energy, or of all the storms' energy, that land does not block."""
        storms = range(len(self._storms)) if storm is None else [storm]
        fans = [fan for index in storms for fan in self.fans[index]]
        # Energy is measured here as ∫ Hs² dt, where Hs² = 16 × variance.
        radiated = np.array([fan.disc.spectrum.sea.height**2 * (fan.disc.end - fan.disc.start) for fan in fans])
        spectral_swells = [swell for index, swell in self.spectral_swell.items() if index in storms]
        from_spectral = 16 * HOUR * sum(swell.variance.sum() for swell in spectral_swells)
        blocked_from_spectral = 16 * sum(swell.blocked for swell in spectral_swells)
        with_land = radiated @ [fan.share.sum() for fan in fans] + from_spectral
        without_land = radiated @ [fan.unblocked for fan in fans] + from_spectral + blocked_from_spectral
        return float(with_land / without_land) if without_land else 1.0

    def group_speed(self, omega: FloatArray) -> FloatArray:
        """The group speed at the site's depth, in m/s."""
        depth = self.depth
        gravity = self._medium.water.gravity
        return dispersion.group_speed(dispersion.wavenumber(omega, depth, gravity=gravity), depth, gravity=gravity)

    def shoaling(self, omega: FloatArray) -> FloatArray:
        """The factor on the variance, Ks² = cg in the ocean / cg at the site."""
        if not (self.site.depth or self._medium.water.current):
            return np.ones_like(omega, dtype=float)
        return np.asarray(self._medium.group_speed(self._medium.wavenumber(omega)) / self.group_speed(omega))

    def hourly_spectra(
        self, storm: int, time: FloatArray, edges: FloatArray
    ) -> tuple[FloatArray, ComplexArray, FloatArray]:
        """`HourlySwell.binned` between these angular frequencies, with shoaling."""
        variance, resultant, local = self.spectral_swell[storm].binned(time, edges / (2 * math.pi))
        shoaling = self.shoaling((edges[1:] + edges[:-1]) / 2)
        return shoaling * variance, shoaling * resultant, shoaling * local

    def spectra(self, storm: int, time: FloatArray, edges: FloatArray) -> BinnedSwell:
        """The swell from one storm, in bins between these angular frequencies."""
        centres = (edges[1:] + edges[:-1]) / 2
        if self._storms[storm].is_spectral:
            variance, resultant, _ = self.hourly_spectra(storm, time, edges)
            flux = variance * self.group_speed(centres)
            return BinnedSwell(variance, variance * centres, flux, resultant.real, resultant.imag)
        sums = np.zeros((5, time.size, centres.size))
        for fan in self.fans[storm]:
            self._add_disc_swell(sums, fan, time, edges)
        return BinnedSwell(*sums)

    def directional_spectra(self, storm: int, time: FloatArray, edges: FloatArray) -> FloatArray:
        """One storm's variance before shoaling, shaped (time, sector of `SECTOR_BEARINGS`, bin)."""
        if self._storms[storm].is_spectral:
            return self.spectral_swell[storm].by_sector(time, edges / (2 * math.pi))
        spectra = np.zeros((SECTOR_BEARINGS.size, time.size, edges.size - 1))
        for fan in self.fans[storm]:
            # Each ray is shared between the two sectors beside it, which keeps its direction.
            weights = np.zeros((SECTOR_BEARINGS.size, fan.share.size))
            for sector, part in around_circle(fan.comes_from - SECTOR_BEARINGS[0], SECTOR_BEARINGS.size):
                weights[sector, np.arange(sector.size)] = part[:, 0]
            used = np.flatnonzero(weights.any(axis=1))
            for rows, bins, sums in _weighted_variances(fan, weights[used], time, edges):
                spectra[used[:, None], rows, bins] += np.maximum(sums, 0)
        return spectra.transpose(1, 0, 2)

    def _add_disc_swell(self, sums: FloatArray, fan: RayFan, time: FloatArray, edges: FloatArray) -> None:
        """Adds one disc's swell to ``sums``, which holds the five arrays of a `BinnedSwell`."""
        disc = fan.disc
        centres = (edges[1:] + edges[:-1]) / 2
        # A regular wave keeps its exact frequency in whichever bin it falls.
        omega = np.array([disc.spectrum.peak]) if disc.is_component else centres
        shoaling = np.broadcast_to(self.shoaling(omega), centres.shape)
        group_speed = np.broadcast_to(self.group_speed(omega), centres.shape)
        omega = np.broadcast_to(omega, centres.shape)
        harmonics = np.array([np.ones(fan.share.size), np.cos(fan.comes_from), np.sin(fan.comes_from)])
        for rows, bins, moments in _weighted_variances(fan, harmonics, time, edges):
            variance, north, east = shoaling[bins] * moments
            variance = np.maximum(variance, 0)
            sums[:, rows, bins] += [variance, variance * omega[bins], variance * group_speed[bins], north, east]


def _weighted_variances(
    fan: RayFan, weights: FloatArray, time: FloatArray, edges: FloatArray
) -> Iterator[tuple[NDArray[np.intp], slice, FloatArray]]:
    """Sums of the variance that a fan's rays bring, with ``weights`` shaped (sum, ray).

    Each block that is not calm is given as its rows of ``time``, its bins, and the sums shaped (sum, row, bin).
    """
    is_open = fan.share > 0
    if not is_open.any():
        return
    weights = (fan.share * weights)[:, is_open]
    passed, arrived = fan.disc.passing(time, fan.near[is_open], fan.far[is_open])
    rows = np.flatnonzero((arrived > passed).any(axis=0))
    variance_below = fan.disc.spectrum.variance_below(edges)
    steps = min(1 + MAX_BLOCK_VALUES // (is_open.size * edges.size), STEPS_PER_BLOCK)
    for first in range(0, rows.size, steps):
        block = rows[first : first + steps]
        lower = passed[:, block, None]
        upper = arrived[:, block, None]
        first_bin = max(int(np.searchsorted(variance_below, lower.min(), side="right")) - 1, 0)
        end_bin = min(int(np.searchsorted(variance_below, upper.max())), edges.size - 1)
        # This is the variance that is present below each bin edge, shaped (ray, time, edge).
        present = np.clip(variance_below[first_bin : end_bin + 1], lower, upper) - lower
        yield block, slice(first_bin, end_bin), np.diff(np.tensordot(weights, present, 1))
