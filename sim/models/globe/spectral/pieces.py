"""The stored variables of a `RingSea`: spectra on the ring, wind and Hs around the eye, and spectra at the sites."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from sim.arrays import FloatArray, SingleArray
from sim.engine.globe.moving_plane import Planes, degrees_of
from sim.engine.spectral.bins import DIRECTION, FINE_FREQUENCY, FREQUENCY
from sim.engine.summation.clock import Clock
from sim.models.globe.exposure import SiteExposure
from sim.models.globe.spectral.core import core_grid
from sim.models.globe.spectral.crossings import ANTIPODE_DISTANCE
from sim.models.globe.spectral.map_layer import LEG_HOURS
from sim.models.globe.spectral.ring_sea import RING_ANGLES, RingSea
from sim.models.pieces import Piece, columns
from sim.parsing.units import HOUR
from sim.progress import Progress
from sim.readers.land import is_land

CLOSE_UP_NODES = 45  # along each side of the widest ring; half the spacing of the smallest ring's grid
HOURS_PER_BLOCK = 24  # limits the memory
TYPICAL_PASSAGE_HOURS = 550  # the shortest waves take this long to travel 5,000 km
DROPPED_BITS = 16  # fields are rounded to 0.4%, so that half of each value's bytes are zero and compress well
MIN_STORED_DENSITY = 1e-7  # m²/Hz/rad; a lower density is stored as 0


def footprint(ring_seas: Mapping[int, RingSea], clock: Clock, sites: int, bins: int, cells: int) -> tuple[float, float]:
    """The storms' disk space, counted in values of eight bytes, and their memory in bytes."""
    count = len(ring_seas)
    rows = sum(ring_sea.time.size for ring_sea in ring_seas.values())
    hours = _stored_hours(ring_seas, clock.start, clock.end).size
    ring_values = rows * RING_ANGLES.size * DIRECTION.size * FREQUENCY.size
    close_up_values = 3 * _close_up_axis(ring_seas).size ** 2 * min(rows * HOUR / clock.step, count * clock.count)
    # The rings and the close-ups are compressed to about two bytes a value.
    stored = (ring_values + close_up_values) / 4 + 3 * sites * count * hours * bins
    moment_values = (
        3
        * FREQUENCY.size
        * sum(
            ring_sea.time.size * ring_sea.grid.side**2
            + int(ring_sea.has_core.sum()) * core_grid(ring_sea.grid).side ** 2
            for ring_sea in ring_seas.values()
        )
    )
    map_values = count * cells * hours / LEG_HOURS
    site_bytes = 32 * sites * FINE_FREQUENCY.size * (rows + count * TYPICAL_PASSAGE_HOURS)
    return stored, 4 * (ring_values + moment_values + map_values) + site_bytes


def ring_pieces(ring_seas: Mapping[int, RingSea]) -> Iterator[Piece]:
    """The hourly directional spectra on the rings. The hours of all the storms follow one another on one axis."""
    storm_numbers = [np.full(ring_sea.time.size, index, np.int32) for index, ring_sea in ring_seas.items()]
    yield from columns(
        "rings",
        point=np.degrees(RING_ANGLES),
        heading=np.degrees(DIRECTION),
        band=FREQUENCY,
        storm_number=np.concatenate(storm_numbers),
        moment=np.concatenate([ring_sea.time for ring_sea in ring_seas.values()]),
        bearing=np.concatenate([90 + np.degrees(np.angle(ring_sea.planes.east)) for ring_sea in ring_seas.values()]),
        radius=np.concatenate([ring_sea.radius_at(ring_sea.time) for ring_sea in ring_seas.values()]),
        outflow=np.concatenate([ring_sea.sea().outflow for ring_sea in ring_seas.values()]),
    )
    first = 0
    rows = sum(ring_sea.time.size for ring_sea in ring_seas.values())
    for ring_sea in ring_seas.values():
        spectra = ring_sea.sea().ring
        for block in np.array_split(spectra, 1 + len(spectra) // HOURS_PER_BLOCK):
            values = _reduce_precision(block * (block > MIN_STORED_DENSITY))
            yield Piece("rings/spectrum", values, (rows, *spectra.shape[1:]), (slice(first, first + len(block)),))
            first += len(block)


def _reduce_precision(values: FloatArray) -> SingleArray:
    """Rounds to the nearest single-precision number whose last `DROPPED_BITS` bits are zero."""
    bits = values.astype(np.float32).view(np.uint32) + (1 << (DROPPED_BITS - 1))
    return np.asarray((bits >> DROPPED_BITS << DROPPED_BITS).view(np.float32))


def _close_up_axis(ring_seas: Mapping[int, RingSea]) -> FloatArray:
    """Distances from the eye in m. They are evenly spaced, but closer together where a storm has a fine grid."""
    radius = max(ring_sea.ring_radius for ring_sea in ring_seas.values())
    axis = np.linspace(-radius, radius, CLOSE_UP_NODES)
    cores = [core_grid(ring_sea.grid) for ring_sea in ring_seas.values() if ring_sea.has_core.any()]
    if not cores:
        return axis
    fine = cores[0].offsets[1 : cores[0].side - 1].real
    return np.union1d(axis[np.abs(axis) > fine[-1] + cores[0].cell_size], fine)


def close_up_pieces(ring_seas: Mapping[int, RingSea], time: FloatArray, progress: Progress) -> Iterator[Piece]:
    """Hs and the wind around each eye, shaped (time, cyclone, north, east)."""
    axis = _close_up_axis(ring_seas)
    yield from columns("cyclones", storm_number=np.array(list(ring_seas), np.int32), north=axis, east=axis)
    offset = axis + 1j * axis[:, None]
    shape = (time.size, len(ring_seas), *offset.shape)
    for column, ring_sea in enumerate(ring_seas.values()):
        active_rows = np.flatnonzero((time >= ring_sea.time[0]) & (time <= ring_sea.time[-1]))
        # Row 0 creates the variables, even if the storm is outside the run. Rows that are not written hold 0.
        for row in np.union1d(0, active_rows):
            moment = float(time[row])
            inside = np.abs(offset) <= ring_sea.radius_at(time[row])
            points = Planes.north_up(ring_sea.eye_at(time[row])).place(offset)
            height = np.zeros(offset.shape)
            wind = ring_sea.wind_at(moment, offset)
            height[inside] = 4 * np.sqrt(ring_sea.variance_at(moment, points[inside]))
            height[is_land(*degrees_of(points)) & ring_sea.ocean.land] = np.nan
            for name, values in (("height", height), ("wind_east", wind.real), ("wind_north", wind.imag)):
                yield Piece(f"cyclones/{name}", _reduce_precision(values), shape, (int(row), column))
            fraction = np.interp(moment, ring_sea.time[[0, -1]], [0, 1])
            progress("Storing the sea", (column + float(fraction)) / len(ring_seas))


def _stored_hours(ring_seas: Mapping[int, RingSea], first: float, last: float) -> FloatArray:
    """The whole hours, in s, that cover these times, limited to the period in which the storms' swell exists."""
    earliest = min(ring_sea.time[0] for ring_sea in ring_seas.values())
    latest = max(
        ring_sea.time[-1] + ANTIPODE_DISTANCE / float(ring_sea.group_speed(FINE_FREQUENCY[-1])) + HOUR
        for ring_sea in ring_seas.values()
    )
    since, until = np.clip([first, last], earliest, latest) / HOUR
    return HOUR * np.arange(math.floor(since), math.floor(until) + 2, dtype=float)


def site_pieces(
    ring_seas: Mapping[int, RingSea], exposures: Sequence[SiteExposure], time: FloatArray, edges: FloatArray
) -> Iterator[Piece]:
    """Each storm's hourly spectrum at each site, shaped (hour, site, cyclone, frequency)."""
    hours = _stored_hours(ring_seas, time[0], time[-1])
    yield Piece("hour", hours)
    for site, exposure in enumerate(exposures):
        for column, storm in enumerate(ring_seas):
            variance, resultant, local = exposure.hourly_spectra(storm, hours, edges)
            stored = {
                "variance": variance,
                "from_north": resultant.real,
                "from_east": resultant.imag,
                "local_variance": local.sum(axis=1),
            }
            for name, values in stored.items():
                shape = (hours.size, len(exposures), len(ring_seas), *values.shape[1:])
                yield Piece(f"sites/cyclone_{name}", values, shape, (slice(None), site, column))
