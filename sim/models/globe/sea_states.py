"""Each site's spectrum, height, period, direction and power as functions of time."""

import math
from collections.abc import Iterator

import numpy as np

from sim.arrays import FloatArray
from sim.engine.spectral.bins import EDGES
from sim.models.globe.exposure import BinnedSwell, SiteExposure
from sim.models.globe.storms import GlobeStorm
from sim.models.layout import round_down
from sim.models.pieces import Piece
from sim.models.quantities import SEA_STATE
from sim.progress import Progress
from sim.scenario.sections import Water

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


def sea_state_pieces(
    exposures: list[SiteExposure], storms: list[GlobeStorm], time: FloatArray, water: Water, progress: Progress
) -> Iterator[Piece]:
    """The sea state at each site from each storm separately, and from all the storms together."""
    edges = bin_edges(storms)
    shape = (time.size, len(exposures))
    yield Piece("frequency", bin_frequencies(edges))
    for column, exposure in enumerate(exposures):
        total = BinnedSwell(*np.zeros((5, time.size, edges.size - 1)))
        for storm in range(len(storms)):
            swell = exposure.spectra(storm, time, edges)
            for name, values in zip(SEA_STATE, _sea_state(edges, swell), strict=True):
                yield Piece(f"sites/storm_{name}", values, (*shape, len(storms)), (slice(None), column, storm))
            total += swell
            progress("Tracing rays", (column + (storm + 1) / len(storms)) / len(exposures))
        for name, values in swell_parameters(edges, total, water, exposure.background).items():
            yield Piece(f"sites/{name}", values, (*shape, *values.shape[1:]), (slice(None), column))


def bin_frequencies(edges: FloatArray) -> FloatArray:
    """The centre frequencies of the bins, in Hz."""
    return (edges[1:] + edges[:-1]) / 2 / (2 * math.pi)


def swell_parameters(edges: FloatArray, swell: BinnedSwell, water: Water, background: float) -> dict[str, FloatArray]:
    """The quantities in `SWELL`, by name. The power is ρg Σ cg × variance.

    The background Hs has no spectrum, so it contributes only to the height.
    """
    parameters = dict(zip(SEA_STATE, _sea_state(edges, swell), strict=True))
    return parameters | {
        "height": np.hypot(parameters["height"], background),
        "power": water.density * water.gravity * swell.times_group_speed.sum(axis=1),
        "spectrum": 2 * math.pi * swell.variance / np.diff(edges),
        "spectrum_direction": _bearing(swell.variance, swell.from_north, swell.from_east),
    }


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
