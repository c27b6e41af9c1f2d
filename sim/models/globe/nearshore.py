"""The swell at a beach: refracted over straight, parallel contours, and followed to the depth at which it breaks."""

import math
from functools import cached_property

import numpy as np

from sim.arrays import FloatArray
from sim.models.globe.exposure import BinnedSwell, SiteExposure
from sim.models.globe.spectral.site_swell import SECTOR_BEARINGS
from sim.models.globe.storms import GlobeStorm
from sim.scenario.sections import Water
from sim.theory.beach import refracted
from sim.theory.limits import DEPTH_LIMITED_HEIGHT

TRIAL_DEPTHS = np.geomspace(1e-3, 100, 81)  # m; the breaker depth is interpolated between these
TIMES_PER_BLOCK = 256  # limits the memory


def bin_omegas(storms: list[GlobeStorm], edges: FloatArray) -> FloatArray:
    """The angular frequency at which each bin is refracted: its centre, or the frequency of a regular wave in it."""
    omega = (edges[1:] + edges[:-1]) / 2
    for disc in (disc for storm in storms for disc in storm.discs if disc.is_component):
        omega[np.searchsorted(edges, disc.spectrum.peak) - 1] = disc.spectrum.peak
    return omega


class Beach:
    """The straight beach behind a site that has ``facing``."""

    def __init__(self, exposure: SiteExposure, storms: list[GlobeStorm], edges: FloatArray, water: Water) -> None:
        self._exposure = exposure
        self._edges = edges
        self._water = water
        self._facing = math.radians(exposure.site.facing or 0.0)
        self._omega = bin_omegas(storms, edges)

    def _refracted(self, depth: float) -> tuple[FloatArray, FloatArray]:
        angle = (SECTOR_BEARINGS - self._facing)[:, None]
        return refracted(self._omega, angle, self._water.depth, depth, self._water.gravity)

    @cached_property
    def _depths(self) -> FloatArray:
        return np.unique(np.minimum(TRIAL_DEPTHS, self._water.depth))

    @cached_property
    def _to_trial_depths(self) -> FloatArray:
        """The factors to the variance and its products with cos θ and sin θ, shaped (sector, bin, 3, depth)."""
        factor, angle = np.moveaxis(np.array([self._refracted(depth) for depth in self._depths]), 0, -1)
        return np.stack([factor, factor * np.cos(angle), factor * np.sin(angle)], axis=2)

    def swell(self, storm: int, time: FloatArray) -> tuple[BinnedSwell, FloatArray]:
        """One storm's swell at the site's depth, and its moments at the trial depths, which `breakers` takes."""
        factor, angle = self._refracted(self._exposure.depth)
        weights = factor * np.array([np.ones(angle.shape), np.cos(self._facing + angle), np.sin(self._facing + angle)])
        at_site = np.zeros((3, time.size, self._omega.size))
        moments = np.zeros((time.size, 3, self._depths.size))
        for first in range(0, time.size, TIMES_PER_BLOCK):
            block = slice(first, first + TIMES_PER_BLOCK)
            offshore = self._exposure.directional_spectra(storm, time[block], self._edges)
            at_site[:, block] = np.einsum("tsb,wsb->wtb", offshore, weights)
            moments[block] = np.tensordot(offshore, self._to_trial_depths, 2)
        variance, north, east = at_site
        flux = variance * self._exposure.group_speed(self._omega)
        return BinnedSwell(variance, variance * self._omega, flux, north, east), moments

    def breakers(self, moments: FloatArray) -> dict[str, FloatArray]:
        """The height, depth and mean angle at the greatest depth h at which Hs reaches 0.78 h."""
        log_depths = np.log(self._depths)
        depth = np.zeros(len(moments))
        angle = np.full(len(moments), np.nan)
        for row, (variance, cosine, sine) in enumerate(moments):
            breaks = 4 * np.sqrt(variance) >= DEPTH_LIMITED_HEIGHT * self._depths
            if not breaks.any():
                continue
            # Hs / h falls with the depth almost as a power, so its logarithm is interpolated.
            last = np.flatnonzero(breaks)[-1]
            around = slice(last, last + 2)
            excess = np.log(4 * np.sqrt(variance[around]) / (DEPTH_LIMITED_HEIGHT * self._depths[around]))
            log_depth = np.interp(0, -excess, log_depths[around])
            depth[row] = np.exp(log_depth)
            angle[row] = np.degrees(np.interp(log_depth, log_depths, np.arctan2(sine, cosine)))
        return {"breaker_height": DEPTH_LIMITED_HEIGHT * depth, "breaker_depth": depth, "breaker_angle": angle}
