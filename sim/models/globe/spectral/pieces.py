"""What a result stores of its cyclones: the ring's spectra, the wind and sea around the eye, and the sites' hours."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from sim.arrays import FloatArray, SingleArray
from sim.engine.globe.moving_plane import Planes, degrees_of
from sim.engine.spectral.bins import DIRECTION, FINE, FREQUENCY
from sim.engine.summation.clock import Clock
from sim.models.globe.exposure import SiteExposure
from sim.models.globe.spectral.crossings import ANTIPODE
from sim.models.globe.spectral.map_layer import LEG_HOURS
from sim.models.globe.spectral.sea import AROUND, GRID, RING, Cyclone
from sim.models.pieces import Piece, columns
from sim.parsing.units import HOUR
from sim.progress import Progress
from sim.readers.land import is_land

CLOSE_UP = np.linspace(-RING, RING, 45)
ROWS_AT_ONCE = 24
# The hours that the shortest waves take over 5,000 km.
USUAL_PASSAGE = 550
# Fields are stored to 0.4%, which leaves two bytes of a value to pack; and a density below this as 0.
DROPPED_BITS = 16
FAINTEST = 1e-7


def sizes(cyclones: Mapping[int, Cyclone], clock: Clock, sites: int, bins: int, cells: int) -> tuple[float, float]:
    """The values that they store, as if in double precision, and the bytes that they hold in memory."""
    rows = sum(each.time.size for each in cyclones.values())
    hours = hours_of(cyclones, clock.start, clock.end).size
    ring = rows * AROUND.size * DIRECTION.size * FREQUENCY.size
    close_ups = 3 * CLOSE_UP.size**2 * min(rows * HOUR / clock.step, len(cyclones) * clock.count)
    # Both are in single precision, and packed.
    stored = (ring + close_ups) / 4 + 3 * sites * len(cyclones) * hours * bins
    at_sites = 32 * sites * FINE.size * (rows + len(cyclones) * USUAL_PASSAGE)
    return stored, 4 * (
        ring + 3 * rows * GRID.size * FREQUENCY.size + len(cyclones) * cells * hours / LEG_HOURS
    ) + at_sites


def ring_pieces(cyclones: Mapping[int, Cyclone]) -> Iterator[Piece]:
    def joined(parts: Iterator[FloatArray]) -> FloatArray:
        return np.concatenate(list(parts))

    yield from columns(
        "rings",
        point=np.degrees(AROUND),
        heading=np.degrees(DIRECTION),
        band=FREQUENCY,
        storm_number=np.concatenate([np.full(each.time.size, n, np.int32) for n, each in cyclones.items()]),
        moment=joined(each.time for each in cyclones.values()),
        bearing=joined(90 + np.degrees(np.angle(each.planes.east)) for each in cyclones.values()),
        outflow=joined(each.sea().outflow for each in cyclones.values()),
    )
    done = 0
    rows = sum(each.time.size for each in cyclones.values())
    for ring in (each.sea().ring for each in cyclones.values()):
        for block in np.array_split(ring, 1 + len(ring) // ROWS_AT_ONCE):
            yield Piece(
                "rings/spectrum",
                _rounded(block * (block > FAINTEST)),
                (rows, *ring.shape[1:]),
                (slice(done, done + len(block)),),
            )
            done += len(block)


def _rounded(values: FloatArray) -> SingleArray:
    bits = values.astype(np.float32).view(np.uint32) + (1 << (DROPPED_BITS - 1))
    return np.asarray((bits >> DROPPED_BITS << DROPPED_BITS).view(np.float32))


def close_up_pieces(cyclones: Mapping[int, Cyclone], time: FloatArray, progress: Progress) -> Iterator[Piece]:
    yield from columns("cyclones", storm_number=np.array(list(cyclones), np.int32), north=CLOSE_UP, east=CLOSE_UP)
    offset = CLOSE_UP + 1j * CLOSE_UP[:, None]
    shape = (time.size, len(cyclones), *offset.shape)
    for column, cyclone in enumerate(cyclones.values()):
        # The first row makes the variables, even if the storm is outside the run. The rest are 0 unless written.
        for row in np.union1d(0, np.flatnonzero((time >= cyclone.time[0]) & (time <= cyclone.time[-1]))):
            moment = float(time[row])
            inside = np.abs(offset) <= cyclone.radius_at(time[row])
            places = Planes.north_up(cyclone.eye_at(time[row])).place(offset)
            height = np.zeros(offset.shape)
            wind = cyclone.wind_at(moment, offset)
            height[inside] = 4 * np.sqrt(cyclone.variance_at(moment, places[inside]))
            height[is_land(*degrees_of(places)) & cyclone.ocean.land] = np.nan
            for name, values in (("height", height), ("wind_east", wind.real), ("wind_north", wind.imag)):
                yield Piece(f"cyclones/{name}", _rounded(values), shape, (int(row), column))
            share = np.interp(moment, cyclone.time[[0, -1]], [0, 1])
            progress("Storing the sea", (column + float(share)) / len(cyclones))


def hours_of(cyclones: Mapping[int, Cyclone], first: float, last: float) -> FloatArray:
    """The whole hours around these times, within those at which any of their swell can be anywhere."""
    starts = min(each.time[0] for each in cyclones.values())
    ends = max(each.time[-1] + ANTIPODE / float(each.group_speed(FINE[-1])) + HOUR for each in cyclones.values())
    since, until = np.clip([first, last], starts, ends) / HOUR
    return HOUR * np.arange(math.floor(since), math.floor(until) + 2, dtype=float)


def site_pieces(
    cyclones: Mapping[int, Cyclone], exposures: Sequence[SiteExposure], time: FloatArray, edges: FloatArray
) -> Iterator[Piece]:
    hours = hours_of(cyclones, time[0], time[-1])
    yield Piece("hour", hours)
    for site, exposure in enumerate(exposures):
        for column, storm in enumerate(cyclones):
            variance, resultant, local = exposure.grown_spectra(storm, hours, edges)
            stored = {"variance": variance, "from_north": resultant.real, "from_east": resultant.imag}
            for name, values in (stored | {"local_variance": local.sum(axis=1)}).items():
                shape = (hours.size, len(exposures), len(cyclones), *values.shape[1:])
                yield Piece(f"sites/cyclone_{name}", values, shape, (slice(None), site, column))
