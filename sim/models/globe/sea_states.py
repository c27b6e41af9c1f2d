"""Each site's spectrum, height, period, direction and power as functions of time."""

import math
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from sim.arrays import FloatArray
from sim.engine.spectral.bins import EDGES
from sim.models.globe.exposure import BinnedSwell, SiteExposure
from sim.models.globe.nearshore import Beach, bin_omegas
from sim.models.globe.spectral.site_swell import SECTOR_BEARINGS
from sim.models.globe.storms import GlobeStorm
from sim.models.layout import round_down
from sim.models.pieces import Piece
from sim.models.quantities import BREAKERS, SEA_STATE
from sim.progress import Progress, silent
from sim.scenario.sections import Water
from sim.theory.limits import DEPTH_LIMITED_HEIGHT

MAX_BINS = 250
GEOMETRIC_BINS = 50  # if evenly spaced bins would be too many, this many at the high end widen geometrically
BINS_BELOW_PEAK = 30  # a bin is at most the lowest peak frequency divided by this


def bin_edges(storms: list[GlobeStorm]) -> FloatArray:
    """The edges of the frequency bins in rad/s. They resolve the longest swell and cover every storm's band."""
    bands = [(0.9 * disc.spectrum.lowest, 1.1 * disc.spectrum.highest) for storm in storms for disc in storm.discs]
    bands += [(0.9 * 2 * math.pi * EDGES[0], 2 * math.pi * EDGES[-1]) for storm in storms if storm.is_spectral]
    lowest = np.min(bands)
    highest = np.max(bands)
    peak = min(disc.spectrum.peak for storm in storms for disc in storm.sizing_discs)
    width = 2 * math.pi * round_down(peak / (2 * math.pi) / BINS_BELOW_PEAK)
    even = width * (np.arange(math.floor(lowest / width), math.ceil(highest / width) + 1) + 0.5)
    if even.size <= MAX_BINS:
        return np.asarray(even)
    # The short waves of a storm's weak hours share wider bins.
    even_count = MAX_BINS - GEOMETRIC_BINS
    return np.concatenate([even[:even_count], np.geomspace(even[even_count], even[-1], GEOMETRIC_BINS)])


@dataclass(frozen=True)
class SiteSea:
    """The sea at one site. Each array has time as its first axis."""

    values: dict[str, FloatArray]
    """The quantities in `SWELL`, the sea state of each storm as ``storm_height`` and so on, and a beach's breakers."""
    shoaled: dict[str, FloatArray] | None = None
    """If refraction or breaking changed the sea: the same values from linear shoaling alone."""
    breaking_factor: FloatArray | float = 1.0
    """The factor by which breaking has lowered the height."""

    @property
    def refraction_gain(self) -> FloatArray:
        """The swell's height before it breaks, divided by its height from shoaling alone."""
        assert self.shoaled
        found, linear = (np.linalg.norm(each["storm_height"], axis=1) for each in (self.values, self.shoaled))
        return np.asarray(np.divide(found / self.breaking_factor, linear, out=np.ones(found.size), where=linear > 0))


def site_sea(
    exposure: SiteExposure, storms: list[GlobeStorm], time: FloatArray, water: Water, progress: Progress = silent
) -> SiteSea:
    """The swell is shoaled to the site's depth, refracted if the site has a beach, and limited to Hs = 0.78 h."""
    edges = bin_edges(storms)
    numbers = range(len(storms))

    def shoaled_swells() -> Iterator[BinnedSwell]:
        for storm in numbers:
            yield exposure.spectra(storm, time, edges)
            progress("Tracing rays", (storm + 1) / len(storms))

    shoaled = _summed(shoaled_swells(), edges, water, exposure.background)
    values = shoaled
    if exposure.site.facing is not None:
        beach = Beach(exposure, storms, edges, water)
        swells, moments = zip(*(beach.swell(storm, time) for storm in numbers), strict=True)
        values = _summed(swells, edges, water, exposure.background) | beach.breakers(np.sum(moments, axis=0))
    limit = DEPTH_LIMITED_HEIGHT * exposure.depth
    if values["height"].max() <= limit:
        return SiteSea(values, None if values is shoaled else shoaled)
    factor = limit / np.maximum(values["height"], limit)
    broken = {
        name: (values[name].T * factor**power).T
        for name, power in (("height", 1), ("storm_height", 1), ("spectrum", 2), ("power", 2))
    }
    return SiteSea(values | broken, shoaled, factor)


def _summed(swells: Iterable[BinnedSwell], edges: FloatArray, water: Water, background: float) -> dict[str, FloatArray]:
    """The quantities in `SWELL` for all the storms together, and the sea state of each.

    The power is ρg Σ cg × variance. The background Hs has no spectrum, so it contributes only to the height.
    """
    total = None
    by_storm = []
    for swell in swells:
        by_storm.append(_sea_state(edges, swell))
        total = total + swell if total else swell
    assert total
    height, period, direction = _sea_state(edges, total)
    mean_cosine = np.hypot(total.from_north, total.from_east) / np.where(total.variance > 0, total.variance, np.nan)
    return {
        "height": np.hypot(height, background),
        "period": period,
        "direction": direction,
        "power": water.density * water.gravity * total.times_group_speed.sum(axis=1),
        "spectrum": 2 * math.pi * total.variance / np.diff(edges),
        "spectrum_direction": _bearing(total.variance, total.from_north, total.from_east),
        "spectrum_spread": np.degrees(np.sqrt(2 * np.maximum(1 - mean_cosine, 0))),
    } | {f"storm_{name}": values for name, values in zip(SEA_STATE, np.stack(by_storm, axis=-1), strict=True)}


def sea_state_pieces(
    exposures: list[SiteExposure], storms: list[GlobeStorm], time: FloatArray, water: Water, progress: Progress
) -> Generator[Piece, None, dict[int, FloatArray]]:
    """The sea at each site. Returns the `SiteSea.refraction_gain` of the sites that have one, by their number."""
    edges = bin_edges(storms)
    yield Piece("frequency", bin_frequencies(edges))
    has_beaches = any(exposure.site.facing is not None for exposure in exposures)
    no_breakers = dict.fromkeys(BREAKERS if has_beaches else (), np.full(time.size, np.nan))
    if has_beaches:
        yield Piece("beach/sector", np.degrees(SECTOR_BEARINGS))

    def report(column: int, stage: str, fraction: float) -> None:
        progress(stage, (column + fraction) / len(exposures))

    gains = {}
    for column, exposure in enumerate(exposures):
        sea = site_sea(exposure, storms, time, water, partial(report, column))
        stored = {f"sites/{name}": values for name, values in (no_breakers | sea.values).items()}
        if sea.shoaled:
            gains[column] = sea.refraction_gain
            stored |= {f"shoaled/{name}": values for name, values in sea.shoaled.items()}
            stored["shoaled/breaking_factor"] = np.broadcast_to(sea.breaking_factor, time.shape)
        for path, values in stored.items():
            yield Piece(path, values, (time.size, len(exposures), *values.shape[1:]), (slice(None), column))
        if exposure.site.facing is not None:
            peak = time[[sea.values["breaker_height"].argmax()]]
            offshore = sum(exposure.directional_spectra(storm, peak, edges)[0] for storm in range(len(storms)))
            omega = bin_omegas(storms, edges)
            yield Piece("beach/spectrum", offshore, (len(exposures), SECTOR_BEARINGS.size, omega.size), (column,))
            yield Piece("beach/omega", omega, (len(exposures), omega.size), (column,))
    if gains:
        yield Piece("shoaled/is_stored", np.array([column in gains for column in range(len(exposures))], np.int32))
    return gains


def bin_frequencies(edges: FloatArray) -> FloatArray:
    """The centre frequencies of the bins, in Hz."""
    return (edges[1:] + edges[:-1]) / 2 / (2 * math.pi)


def _sea_state(edges: FloatArray, swell: BinnedSwell) -> tuple[FloatArray, ...]:
    """Hs = 4√m₀, and the peak period and direction, which are averaged over the densest bin and its neighbours."""
    around_peak = np.argmax(swell.variance / np.diff(edges), axis=1)[:, None] + np.arange(-1, 2)
    exists = (around_peak >= 0) & (around_peak < edges.size - 1)
    columns = np.where(exists, around_peak, 0)

    def sum_around_peak(values: FloatArray) -> FloatArray:
        return np.asarray(np.sum(np.take_along_axis(values, columns, axis=1) * exists, axis=1))

    variance = sum_around_peak(swell.variance)
    period = 2 * math.pi * variance / np.where(variance > 0, sum_around_peak(swell.times_omega), np.nan)
    direction = _bearing(variance, sum_around_peak(swell.from_north), sum_around_peak(swell.from_east))
    return 4 * np.sqrt(swell.variance.sum(axis=1)), period, direction


def _bearing(variance: FloatArray, north: FloatArray, east: FloatArray) -> FloatArray:
    return np.where(variance > 0, np.degrees(np.arctan2(east, north)) % 360, np.nan)
