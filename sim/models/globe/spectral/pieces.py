"""The stored variables of cyclones: spectra on the ring, wind and Hs around the eye, and hourly spectra at sites."""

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
from sim.models.globe.spectral.sea import RING_ANGLES, Cyclone
from sim.models.pieces import Piece, columns
from sim.parsing.units import HOUR
from sim.progress import Progress
from sim.readers.land import is_land

CLOSE_UP_NODES = 45  # along each side of the widest ring; half the spacing of the smallest ring's grid
HOURS_PER_BLOCK = 24  # limits the memory
TYPICAL_PASSAGE_HOURS = 550  # the shortest waves take this long to travel 5,000 km
DROPPED_BITS = 16  # fields are rounded to 0.4%, so that half of each value's bytes are zero and compress well
MIN_STORED_DENSITY = 1e-7  # m²/Hz/rad; a lower density is stored as 0


def footprint(cyclones: Mapping[int, Cyclone], clock: Clock, sites: int, bins: int, cells: int) -> tuple[float, float]:
    """The cyclones' disk space, counted in values of eight bytes, and their memory in bytes."""
    count = len(cyclones)
    rows = sum(cyclone.time.size for cyclone in cyclones.values())
    hours = _stored_hours(cyclones, clock.start, clock.end).size
    ring_values = rows * RING_ANGLES.size * DIRECTION.size * FREQUENCY.size
    close_up_values = 3 * _close_up_axis(cyclones).size ** 2 * min(rows * HOUR / clock.step, count * clock.count)
    # The rings and the close-ups are compressed to about two bytes a value.
    stored = (ring_values + close_up_values) / 4 + 3 * sites * count * hours * bins
    moment_values = (
        3
        * FREQUENCY.size
        * sum(
            cyclone.time.size * cyclone.grid.side**2 + int(cyclone.has_core.sum()) * core_grid(cyclone.grid).side ** 2
            for cyclone in cyclones.values()
        )
    )
    map_values = count * cells * hours / LEG_HOURS
    site_bytes = 32 * sites * FINE_FREQUENCY.size * (rows + count * TYPICAL_PASSAGE_HOURS)
    return stored, 4 * (ring_values + moment_values + map_values) + site_bytes


def ring_pieces(cyclones: Mapping[int, Cyclone]) -> Iterator[Piece]:
    """The hourly directional spectra on the rings. The hours of all the cyclones follow one another on one axis."""
    storm_numbers = [np.full(cyclone.time.size, index, np.int32) for index, cyclone in cyclones.items()]
    yield from columns(
        "rings",
        point=np.degrees(RING_ANGLES),
        heading=np.degrees(DIRECTION),
        band=FREQUENCY,
        storm_number=np.concatenate(storm_numbers),
        moment=np.concatenate([cyclone.time for cyclone in cyclones.values()]),
        bearing=np.concatenate([90 + np.degrees(np.angle(cyclone.planes.east)) for cyclone in cyclones.values()]),
        radius=np.concatenate([cyclone.radius_at(cyclone.time) for cyclone in cyclones.values()]),
        outflow=np.concatenate([cyclone.sea().outflow for cyclone in cyclones.values()]),
    )
    first = 0
    rows = sum(cyclone.time.size for cyclone in cyclones.values())
    for cyclone in cyclones.values():
        spectra = cyclone.sea().ring
        for block in np.array_split(spectra, 1 + len(spectra) // HOURS_PER_BLOCK):
            values = _reduce_precision(block * (block > MIN_STORED_DENSITY))
            yield Piece("rings/spectrum", values, (rows, *spectra.shape[1:]), (slice(first, first + len(block)),))
            first += len(block)


def _reduce_precision(values: FloatArray) -> SingleArray:
    """Rounds to the nearest single-precision number whose last `DROPPED_BITS` bits are zero."""
    bits = values.astype(np.float32).view(np.uint32) + (1 << (DROPPED_BITS - 1))
    return np.asarray((bits >> DROPPED_BITS << DROPPED_BITS).view(np.float32))


def _close_up_axis(cyclones: Mapping[int, Cyclone]) -> FloatArray:
    """Distances from the eye in m. They are evenly spaced, but closer together where a storm has a fine grid."""
    radius = max(cyclone.ring_radius for cyclone in cyclones.values())
    axis = np.linspace(-radius, radius, CLOSE_UP_NODES)
    cores = [core_grid(cyclone.grid) for cyclone in cyclones.values() if cyclone.has_core.any()]
    if not cores:
        return axis
    fine = cores[0].offsets[1 : cores[0].side - 1].real
    return np.union1d(axis[np.abs(axis) > fine[-1] + cores[0].cell_size], fine)


def close_up_pieces(cyclones: Mapping[int, Cyclone], time: FloatArray, progress: Progress) -> Iterator[Piece]:
    """Hs and the wind around each eye, shaped (time, cyclone, north, east)."""
    axis = _close_up_axis(cyclones)
    yield from columns("cyclones", storm_number=np.array(list(cyclones), np.int32), north=axis, east=axis)
    offset = axis + 1j * axis[:, None]
    shape = (time.size, len(cyclones), *offset.shape)
    for column, cyclone in enumerate(cyclones.values()):
        active_rows = np.flatnonzero((time >= cyclone.time[0]) & (time <= cyclone.time[-1]))
        # Row 0 creates the variables, even if the storm is outside the run. Rows that are not written hold 0.
        for row in np.union1d(0, active_rows):
            moment = float(time[row])
            inside = np.abs(offset) <= cyclone.radius_at(time[row])
            points = Planes.north_up(cyclone.eye_at(time[row])).place(offset)
            height = np.zeros(offset.shape)
            wind = cyclone.wind_at(moment, offset)
            height[inside] = 4 * np.sqrt(cyclone.variance_at(moment, points[inside]))
            height[is_land(*degrees_of(points)) & cyclone.ocean.land] = np.nan
            for name, values in (("height", height), ("wind_east", wind.real), ("wind_north", wind.imag)):
                yield Piece(f"cyclones/{name}", _reduce_precision(values), shape, (int(row), column))
            fraction = np.interp(moment, cyclone.time[[0, -1]], [0, 1])
            progress("Storing the sea", (column + float(fraction)) / len(cyclones))


def _stored_hours(cyclones: Mapping[int, Cyclone], first: float, last: float) -> FloatArray:
    """The whole hours, in s, that cover these times, limited to the period in which the cyclones' swell exists."""
    earliest = min(cyclone.time[0] for cyclone in cyclones.values())
    latest = max(
        cyclone.time[-1] + ANTIPODE_DISTANCE / float(cyclone.group_speed(FINE_FREQUENCY[-1])) + HOUR
        for cyclone in cyclones.values()
    )
    since, until = np.clip([first, last], earliest, latest) / HOUR
    return HOUR * np.arange(math.floor(since), math.floor(until) + 2, dtype=float)


def site_pieces(
    cyclones: Mapping[int, Cyclone], exposures: Sequence[SiteExposure], time: FloatArray, edges: FloatArray
) -> Iterator[Piece]:
    """Each cyclone's hourly spectrum at each site, shaped (hour, site, cyclone, frequency)."""
    hours = _stored_hours(cyclones, time[0], time[-1])
    yield Piece("hour", hours)
    for site, exposure in enumerate(exposures):
        for column, storm in enumerate(cyclones):
            variance, resultant, local = exposure.cyclone_spectra(storm, hours, edges)
            stored = {
                "variance": variance,
                "from_north": resultant.real,
                "from_east": resultant.imag,
                "local_variance": local.sum(axis=1),
            }
            for name, values in stored.items():
                shape = (hours.size, len(exposures), len(cyclones), *values.shape[1:])
                yield Piece(f"sites/cyclone_{name}", values, shape, (slice(None), site, column))
