"""A storm's waves at a site: the swell that has left the ring, plus the grid's sea while the site is inside it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim.arrays import ComplexArray, FloatArray, SingleArray
from sim.engine.globe.moving_plane import Planes, compass, unit_vector
from sim.engine.spectral.bins import (
    AREA,
    DIRECTION,
    FINE_BINS_PER_BIN,
    FINE_EDGES,
    FINE_FREQUENCY,
    SECTOR,
    around_circle,
    overlaps,
    refined,
)
from sim.models.globe.coasts import distance_to_land
from sim.models.globe.spectral.crossings import RAY_BEARINGS, Crossings, crossings
from sim.models.globe.spectral.ring_sea import RING_ANGLES, RingSea
from sim.parsing.units import HOUR

SEGMENTS_PER_BLOCK = 4000  # limits the memory
FALLBACK_WEIGHT = 1e-3  # cells beyond the four around a site get this weight, so they matter only if land hides those
ROUNDING_ERROR = 1e-12  # relative to the peak; a smaller variance is only the residue of a cumulative sum
SECTOR_BEARINGS = np.radians(np.arange(2.5, 360, 5))  # rad; the centres of the sectors of a site's directional spectrum
MAX_RESULTANT = 0.99  # of the variance; a cos²ˢ distribution with a longer resultant would fall between the sectors


@dataclass(frozen=True)
class HourlySwell:
    """The deep-water spectrum at a site, at each hour from ``first_hour`` on. Arrays are shaped (hour, fine bin)."""

    first_hour: int
    variance: FloatArray
    """The variance in each bin, in m²."""
    resultant: ComplexArray
    """The variance times exp(iθ), where θ is the bearing from which the waves come."""
    local: FloatArray
    """The part of the variance that comes from the storm's grid."""
    blocked: float
    """The time integral of the variance that land has blocked outside the ring, in m² s."""
    wide_low_fraction: float = 0.0
    """The fraction of the energy that a wide low generated, which its track describes poorly."""
    directional: SingleArray | None = None
    """If it was requested, the variance shaped (hour, sector of `SECTOR_BEARINGS` that it comes from, fine bin)."""

    @classmethod
    def calm(cls) -> "HourlySwell":
        shape = (1, FINE_FREQUENCY.size)
        directional = np.zeros((1, SECTOR_BEARINGS.size, FINE_FREQUENCY.size), np.float32)
        return cls(0, np.zeros(shape), np.zeros(shape, dtype=complex), np.zeros(shape), 0.0, directional=directional)

    def binned(self, time: FloatArray, edges: FloatArray) -> tuple[FloatArray, ComplexArray, FloatArray]:
        """``variance``, ``resultant`` and ``local``, interpolated to these times and rebinned to these edges in Hz."""
        variance, resultant, local = (
            self._resampled(hourly, time, edges) for hourly in (self.variance, self.resultant, self.local)
        )
        return variance, resultant, local

    def by_sector(self, time: FloatArray, edges: FloatArray) -> FloatArray:
        """``directional``, at these times and between these edges in Hz."""
        assert self.directional is not None
        return self._resampled(self.directional, time, edges)

    def _resampled(self, hourly: NDArray[Any], time: FloatArray, edges: FloatArray) -> NDArray[Any]:
        last_row = len(hourly) - 1
        row, fraction = np.divmod(np.clip(time / HOUR - self.first_hour, 0, last_row), 1)
        before, after = np.minimum([row, row + 1], last_row).astype(int)
        weight = fraction.reshape(-1, *[1] * (hourly.ndim - 1))
        return np.asarray((hourly[before] * (1 - weight) + hourly[after] * weight) @ overlaps(FINE_EDGES, edges))


def hourly_swell(ring_sea: RingSea, position: tuple[float, float], directional: bool = False) -> HourlySwell:
    """The storm's waves at this latitude and longitude, from its first hour until all of them have passed."""
    site = unit_vector(*position)
    slowness = 1 / ring_sea.group_speed(FINE_FREQUENCY)
    segments = crossings(ring_sea, site)
    to_land = np.full(RAY_BEARINGS.size, np.inf)
    if ring_sea.ocean.land and segments.ray.size:
        rays = np.unique(segments.ray)
        to_land[rays] = distance_to_land(
            position, np.degrees(RAY_BEARINGS[rays]), max(segments.distance.max(), 3 * ring_sea.grid.cell_size)
        )
    # A segment matters only if the fastest or the slowest waves leave the ring across it.
    segments = segments[_arrival_durations(segments, slowness[[0, -1]]).max(axis=1) > 0]

    last_arrival = np.max(segments.time + segments.distance * slowness[-1], initial=ring_sea.time[-1])
    hour_count = int((last_arrival - ring_sea.time[0]) / HOUR) + 2  # the last hour is calm
    increments = np.zeros((3, hour_count, FINE_FREQUENCY.size))
    by_sector = np.zeros((hour_count, SECTOR_BEARINGS.size, FINE_FREQUENCY.size)) if directional else None
    blocked = 0.0
    energy_by_departure = np.zeros(ring_sea.time.size)
    central_slowness = slowness[FINE_BINS_PER_BIN // 2 :: FINE_BINS_PER_BIN]
    for first in range(0, segments.ray.size, SEGMENTS_PER_BLOCK):
        block = segments[first : first + SEGMENTS_PER_BLOCK]
        visible = block.clipped(to_land)
        ray_variance = _ray_variance(ring_sea, site, visible)
        _add_arrivals(increments, by_sector, visible, refined(ray_variance), ring_sea.time[0], slowness)
        energy = np.sum(ray_variance * _arrival_durations(visible, central_slowness), axis=1)
        energy_by_departure += np.bincount(visible.row, energy, ring_sea.time.size)
        hidden = block[block.distance.mean(axis=0) > to_land[block.ray]]
        blocked += float(np.sum(_ray_variance(ring_sea, site, hidden) * _arrival_durations(hidden, central_slowness)))
    sums = np.cumsum(increments, axis=1)
    sums *= sums[0] > ROUNDING_ERROR * sums[0].max()
    variance, from_north, from_east = sums

    local, local_resultant = _local_sea(ring_sea, site, to_land)
    energy_by_departure += HOUR * local.sum(axis=1)
    wide_low_fraction = float(energy_by_departure @ ring_sea.is_wide_low / (energy_by_departure.sum() or 1))
    spectra = None
    if by_sector is not None:
        by_sector = np.maximum(np.cumsum(by_sector, axis=0), 0) * (variance > 0)[:, None]
        by_sector[: len(local)] += _spread_over_sectors(local, local_resultant)
        spectra = by_sector.astype(np.float32)
    padding = ((0, hour_count - ring_sea.time.size), (0, 0))
    local = np.pad(local, padding)
    resultant = from_north + 1j * from_east + np.pad(local_resultant, padding)
    return HourlySwell(int(ring_sea.hours[0]), variance + local, resultant, local, blocked, wide_low_fraction, spectra)


def _spread_over_sectors(variance: FloatArray, resultant: ComplexArray) -> FloatArray:
    """The variance shaped (hour, sector, fine bin), for the distribution cos²ˢ(θ/2) that has this resultant."""
    length = np.minimum(np.abs(resultant) / np.where(variance > 0, variance, 1), MAX_RESULTANT)[:, None]
    weights = ((1 + np.cos(SECTOR_BEARINGS[:, None] - np.angle(resultant)[:, None])) / 2) ** (length / (1 - length))
    return np.asarray(variance[:, None] * weights / weights.sum(axis=1, keepdims=True))


def _arrival_durations(segments: Crossings, slowness: FloatArray) -> FloatArray:
    """The time in s for which the waves that leave across each segment keep arriving, shaped (segment, frequency)."""
    return np.asarray(np.maximum(np.diff(segments.time.T) + np.diff(segments.distance.T) * slowness, 0))


def _ray_variance(ring_sea: RingSea, site: FloatArray, segments: Crossings) -> FloatArray:
    """The variance in m² that each segment's ray carries to the site, shaped (segment, frequency).

    Apart from dissipation, the spectral density F is constant along a ray.
    """
    position, heading = segments.angles_on_ring(ring_sea, site)
    sea = ring_sea.sea()
    density = np.zeros((segments.ray.size, AREA.size))
    decay_rate = np.zeros_like(density)
    # The values are averaged over the two ends of the hour, and interpolated in position and direction.
    for row in (segments.row, segments.row + 1):
        for point, point_weight in around_circle(position, RING_ANGLES.size):
            decay_rate += point_weight / 2 * sea.decay_rate[row, point]
            for direction, direction_weight in around_circle(heading - DIRECTION[0], DIRECTION.size):
                density += point_weight * direction_weight / 2 * sea.ring[row, point, direction]
    distance = ring_sea.dissipation.effective_distance(segments.distance.mean(axis=0))
    remaining = np.exp(-decay_rate * distance[:, None])
    return np.asarray(density * remaining * (AREA / SECTOR * 2 * np.pi / RAY_BEARINGS.size))


def _add_arrivals(
    increments: FloatArray,
    by_sector: FloatArray | None,
    segments: Crossings,
    ray_variance: FloatArray,
    first_time: float,
    slowness: FloatArray,
) -> None:
    """Adds each segment's variance at the hour when it starts to arrive, and subtracts it at the hour when it stops.

    ``increments`` is shaped (3, hour, fine bin), for the variance and its parts from the north and from the east, and
    ``by_sector`` is shaped (hour, sector, fine bin). Every exit from the ring counts, because the ring may overtake a
    wave packet and then leave it behind again.
    """
    arrival = (segments.time - first_time)[..., None] + segments.distance[..., None] * slowness
    first_hour, end_hour = np.ceil(arrival / HOUR).astype(int)
    segment, fine_bin = np.nonzero(first_hour < end_hour)
    variance = ray_variance[segment, fine_bin]
    start_index = first_hour[segment, fine_bin] * FINE_FREQUENCY.size + fine_bin
    end_index = end_hour[segment, fine_bin] * FINE_FREQUENCY.size + fine_bin
    harmonics = (np.ones(RAY_BEARINGS.size), np.cos(RAY_BEARINGS), np.sin(RAY_BEARINGS))
    for total, harmonic in zip(increments, harmonics, strict=True):
        weights = variance * harmonic[segments.ray][segment]
        change = np.bincount(start_index, weights, total.size) - np.bincount(end_index, weights, total.size)
        total += change.reshape(total.shape)
    if by_sector is not None:
        sector = segments.ray[segment] * SECTOR_BEARINGS.size // RAY_BEARINGS.size
        np.add.at(by_sector, (first_hour[segment, fine_bin], sector, fine_bin), variance)
        np.subtract.at(by_sector, (end_hour[segment, fine_bin], sector, fine_bin), variance)


def _local_sea(ring_sea: RingSea, site: FloatArray, to_land: FloatArray) -> tuple[FloatArray, ComplexArray]:
    """The grid's variance and resultant at the site, from the nearby cells that are at sea and not behind land."""
    sea = ring_sea.sea()
    offset = ring_sea.planes.offset(site)
    site_plane = Planes.north_up(site)
    moments = np.zeros((offset.size, 3, AREA.size))
    for row in np.flatnonzero(np.abs(offset) < ring_sea.radius_at(ring_sea.time)):
        local = sea.finest_at(int(row), offset[row])
        grid = local.grid
        cells = np.flatnonzero((np.abs(grid.offsets - offset[row]) < 2 * grid.cell_size) & local.is_sea)
        separation = (grid.offsets[cells] - offset[row]) / grid.cell_size
        from_site = site_plane.offset(ring_sea.planes[int(row)].place(grid.offsets[cells]))
        bearing_in_turns = 0.25 - np.angle(from_site) / (2 * np.pi)
        ray = np.floor(bearing_in_turns * RAY_BEARINGS.size).astype(int) % RAY_BEARINGS.size
        is_visible = np.abs(from_site) < to_land[ray]
        bilinear = np.maximum(1 - np.abs(separation.real), 0) * np.maximum(1 - np.abs(separation.imag), 0)
        weights = (bilinear + FALLBACK_WEIGHT * np.exp(-(np.abs(separation) ** 2))) * is_visible
        moments[row] = np.tensordot(weights / (weights.sum() or 1), local.moments[cells], 1)
    variance, along_x, along_y = moments.transpose(1, 0, 2)
    # The direction of travel is rotated from the grid's axes to east + i north.
    towards = (along_x + 1j * along_y) * np.exp(1j * np.angle(ring_sea.planes.axes.real @ compass(site)))[:, None]
    # It is then converted to the bearing from which the waves come, clockwise from north.
    mean_direction = -1j * towards.conj() / np.where(variance > 0, variance, 1)
    fine_variance = refined(variance)
    return fine_variance, fine_variance * np.repeat(mean_direction, FINE_BINS_PER_BIN, axis=1)
