"""A cyclone's waves at a site: the grid's while the site is inside the ring, and all that has left the ring for it."""

from dataclasses import dataclass

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.engine.globe.moving_plane import Planes, compass, unit_vector
from sim.engine.spectral.bins import AREA, DIRECTION, FINE, FINE_EDGES, PARTS, SECTOR, around_circle, overlaps, refined
from sim.models.globe.coasts import open_water
from sim.models.globe.spectral.crossings import BEARINGS, Crossings, crossings
from sim.models.globe.spectral.sea import AROUND, CELL, GRID, Cyclone
from sim.parsing.units import HOUR

PIECES_AT_ONCE = 4000
# The weight of cells beyond the four around a site, which serve when land hides those.
STAND_IN = 1e-3
ROUNDING = 1e-12


@dataclass(frozen=True)
class HourlySwell:
    """In deep water, at the hours from ``first`` on, and linear in time between. Arrays are shaped (hour, bin)."""

    first: int
    variance: FloatArray
    resultant: ComplexArray
    """The variance times exp(i × the bearing that it comes from)."""
    local: FloatArray
    """The part of the variance that is the grid's."""
    blocked: float
    """The variance times time that land has stopped outside the ring."""

    def binned(self, time: FloatArray, edges: FloatArray) -> tuple[FloatArray, ComplexArray, FloatArray]:
        """The three arrays at these times, between these frequencies in Hz."""
        row, late = np.divmod(np.clip(time / HOUR - self.first, 0, len(self.variance) - 1), 1)
        before, after = np.minimum([row, row + 1], len(self.variance) - 1).astype(int)
        shares = overlaps(FINE_EDGES, edges)
        variance, resultant, local = (
            (each[before] * (1 - late[:, None]) + each[after] * late[:, None]) @ shares
            for each in (self.variance, self.resultant, self.local)
        )
        return variance, resultant, local


_NOTHING = np.zeros((1, FINE.size))
CALM = HourlySwell(0, _NOTHING, _NOTHING + 0j, _NOTHING, 0.0)


def hourly_swell(cyclone: Cyclone, position: tuple[float, float]) -> HourlySwell:
    site = unit_vector(*position)
    slowness = 1 / cyclone.group_speed(FINE)
    pieces = crossings(cyclone, site)
    clear = np.full(BEARINGS.size, np.inf)
    if cyclone.ocean.land and pieces.ray.size:
        lit = np.unique(pieces.ray)
        clear[lit] = open_water(position, np.degrees(BEARINGS[lit]), max(pieces.distance.max(), 3 * CELL))
    pieces = pieces[_lengths(pieces, slowness[[0, -1]]).max(axis=1) > 0]

    # One hour more, in which all has gone by.
    latest = np.max(pieces.time + pieces.distance * slowness[-1], initial=cyclone.time[-1])
    steps = np.zeros((3, int((latest - cyclone.time[0]) / HOUR) + 2, FINE.size))
    blocked = 0.0
    for first in range(0, pieces.ray.size, PIECES_AT_ONCE):
        block = pieces[first : first + PIECES_AT_ONCE]
        _add_arrivals(steps, cyclone, site, block.within(clear), slowness)
        hidden = block[block.distance.mean(axis=0) > clear[block.ray]]
        blocked += float(np.sum(_carried(cyclone, site, hidden) * _lengths(hidden, slowness[PARTS // 2 :: PARTS])))
    sums = np.cumsum(steps, axis=1)
    sums *= sums[0] > ROUNDING * sums[0].max()

    (local, resultant) = _local(cyclone, site, clear)
    later = ((0, len(sums[0]) - cyclone.time.size), (0, 0))
    local = np.pad(local, later)
    resultant = np.pad(resultant, later)
    return HourlySwell(int(cyclone.hours[0]), sums[0] + local, sums[1] + 1j * sums[2] + resultant, local, blocked)


def _lengths(pieces: Crossings, slowness: FloatArray) -> FloatArray:
    """For how long what leaves across each piece goes on arriving, shaped (piece, frequency)."""
    return np.asarray(np.maximum(np.diff(pieces.time.T) + np.diff(pieces.distance.T) * slowness, 0))


def _carried(cyclone: Cyclone, site: FloatArray, pieces: Crossings) -> FloatArray:
    """The variance that each piece's ray brings while it arrives, shaped (piece, frequency). A ray keeps its F."""
    around, heading = pieces.on_ring(cyclone, site)
    sea = cyclone.sea()
    (density, rate) = np.zeros((2, pieces.ray.size, AREA.size))
    for row in (pieces.row, pieces.row + 1):
        for point, share in around_circle(around, AROUND.size):
            rate += share / 2 * sea.decay[row, point]
            for direction, weight in around_circle(heading - DIRECTION[0], DIRECTION.size):
                density += share * weight / 2 * sea.ring[row, point, direction]
    kept = np.exp(-rate * cyclone.losses.way(pieces.distance.mean(axis=0))[:, None])
    return np.asarray(density * kept * (AREA / SECTOR * 2 * np.pi / BEARINGS.size))


def _add_arrivals(
    steps: FloatArray, cyclone: Cyclone, site: FloatArray, pieces: Crossings, slowness: FloatArray
) -> None:
    """As steps up and down. Every exit counts, since the ring may overtake a packet and leave it again."""
    arrives = (pieces.time - cyclone.time[0])[..., None] + pieces.distance[..., None] * slowness
    comes, goes = np.ceil(arrives / HOUR).astype(int)
    piece, part = np.nonzero(comes < goes)
    variance = refined(_carried(cyclone, site, pieces))[piece, part]
    on, off = (hour[piece, part] * FINE.size + part for hour in (comes, goes))
    for total, factor in zip(steps, (np.ones(BEARINGS.size), np.cos(BEARINGS), np.sin(BEARINGS)), strict=True):
        weights = variance * factor[pieces.ray][piece]
        total += (np.bincount(on, weights, total.size) - np.bincount(off, weights, total.size)).reshape(total.shape)


def _local(cyclone: Cyclone, site: FloatArray, clear: FloatArray) -> tuple[FloatArray, ComplexArray]:
    """The variance and its resultant, from the cells around the site that are at sea and in its sight."""
    sea = cyclone.sea()
    offset = cyclone.planes.offset(site)
    seen_from = Planes.north_up(site)
    moments = np.zeros((offset.size, *sea.moments.shape[2:]))
    for row in np.flatnonzero(np.abs(offset) < cyclone.radius_at(cyclone.time)):
        near = np.flatnonzero((np.abs(GRID - offset[row]) < 2 * CELL) & sea.is_sea[row])
        apart = (GRID[near] - offset[row]) / CELL
        way = seen_from.offset(cyclone.planes[int(row)].place(GRID[near]))
        ray = np.floor((0.25 - np.angle(way) / (2 * np.pi)) * BEARINGS.size).astype(int) % BEARINGS.size
        weights = np.maximum(1 - np.abs(apart.real), 0) * np.maximum(1 - np.abs(apart.imag), 0)
        weights = (weights + STAND_IN * np.exp(-(np.abs(apart) ** 2))) * (np.abs(way) < clear[ray])
        moments[row] = np.tensordot(weights / (weights.sum() or 1), sea.moments[row, near], 1)
    variance, x, y = moments.transpose(1, 0, 2)
    towards = (x + 1j * y) * np.exp(1j * np.angle(cyclone.planes.axes.real @ compass(site)))[:, None]
    fine = refined(variance)
    # From an angle that it goes towards, anticlockwise from the east, to a bearing that it comes from.
    return fine, fine * np.repeat(-1j * towards.conj() / np.where(variance > 0, variance, 1), PARTS, axis=1)
