"""The significant height over a map."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sim.arrays import FloatArray, signed_degrees
from sim.engine.globe.moving_plane import Planes, unit_vector
from sim.engine.globe.rays import trace
from sim.engine.summation.threads import in_threads
from sim.models.globe.coasts import in_sight
from sim.models.globe.exposure import survival
from sim.models.globe.spectral.map_layer import CycloneLayer
from sim.models.globe.spectral.sea import RING
from sim.models.globe.storms import GlobeStorm, StormDisc
from sim.models.pieces import Piece
from sim.progress import Progress
from sim.readers.land import is_land
from sim.scenario.swell import Map, Ocean
from sim.theory.sphere import EARTH_RADIUS, course, destination

USUAL_POINTS = 20_000
MAX_POINTS = 10**6
ASPECT = 1.35
RAYS = 16
RINGS = 400
ORIGINS = 9
POINTS_AT_ONCE = 2**13
# A block of times is brief beside a storm's passage, so that most rings are calm in it and are left out.
STEPS_AT_ONCE = 32
MAX_VALUES = 2**22
# For the progress bar: a cyclone takes about as long as this many discs, and the layers this share of it all.
LEGS_A_CYCLONE = 100
LAYERS_SHARE = 0.7


def framed(chosen: Map, storms: list[GlobeStorm], sites: list[tuple[float, float]]) -> Map:
    """With its defaults: a frame around the storms, the sites and the ways between them."""
    if chosen.west is None:
        chosen = chosen.model_copy(update=_frame(storms, sites))
    west, east, south, north = edges_of(chosen)
    return chosen.model_copy(
        update={"spacing": chosen.spacing or math.sqrt((east - west) * (north - south) / USUAL_POINTS)}
    )


def edges_of(frame: Map) -> tuple[float, float, float, float]:
    """West, east, south and north, with east beyond west."""
    west, east, south, north = (edge or 0.0 for edge in (frame.west, frame.east, frame.south, frame.north))
    return west, west + ((east - west) % 360 or 360), south, north


def coordinates(frame: Map) -> tuple[FloatArray, FloatArray]:
    """The latitudes and longitudes of the cells' middles."""
    west, east, south, north = edges_of(frame)

    def middles(first: float, last: float) -> FloatArray:
        count = max(2, round((last - first) / (frame.spacing or 1.0)))
        return first + (last - first) * (np.arange(count) + 0.5) / count

    return middles(south, north), middles(west, east)


def _frame(storms: list[GlobeStorm], sites: list[tuple[float, float]]) -> dict[str, float]:
    points = []
    for storm, disc in ((each, disc) for each in storms for disc in each.sketch[:: 1 + len(each.sketch) // 12]):
        distance, bearing, _ = course(*disc.position, *np.transpose(sites))
        points.append(destination(*disc.position, bearing, np.linspace(0, distance, 40))[:2])
        points.append(
            destination(*disc.position, np.arange(0, 360, 30), RING if storm.cyclone else 1.5 * disc.radius)[:2]
        )
    latitude, longitude = (np.concatenate([np.ravel(each[axis]) for each in points]) for axis in (0, 1))
    # The map is cut open in the widest gap between its longitudes.
    longitude = np.sort(longitude)
    gaps = np.diff(longitude, append=longitude[0] + 360)
    span = 360 - gaps.max()
    tall = float(np.ptp(latitude))
    middle = longitude[np.argmax(gaps)] - span / 2
    # Near a pole, many degrees of longitude are a short way.
    across = span * min(1, 2 * math.cos(math.radians(np.abs(latitude).min())))
    tall = min(max(tall, across / ASPECT) * 1.25, 180)
    wide = min(max(1.25 * span, ASPECT * tall), 360)
    level = np.clip((latitude.max() + latitude.min()) / 2, tall / 2 - 90, 90 - tall / 2)
    west, east = (round(signed_degrees(middle + side * wide / 2), 2) for side in (-1, 1))
    return {
        "west": float(west),
        "east": float(east),
        "south": round(float(level) - tall / 2, 2),
        "north": round(float(level) + tall / 2, 2),
    }


@dataclass(frozen=True)
class _Layer:
    """A disc's swell is a history for each ring around it, times a factor for each point's bearing and shadow."""

    disc: StormDisc
    near: FloatArray
    far: FloatArray
    weight: FloatArray
    """These three are shaped (ring, ray)."""
    comes: FloatArray
    goes: FloatArray
    """A ring is calm outside these times."""
    factor: sparse.csc_array
    """Shaped (point, ring)."""

    def passing(self, time: FloatArray) -> tuple[sparse.csc_array, FloatArray]:
        """Of the rings that are not calm, the factors, and the variance for a unit share, shaped (ring, time)."""
        rings = np.flatnonzero((self.comes <= time[-1]) & (self.goes >= time[0]))
        gone, come = self.disc.passing(time, self.near[rings].ravel(), self.far[rings].ravel())
        present = (come - gone).reshape(rings.size, self.weight.shape[1], time.size)
        return self.factor[:, rings], np.einsum("pr,prt->pt", self.weight[rings], present)


def map_pieces(ocean: Ocean, storms: list[GlobeStorm], time: FloatArray, progress: Progress) -> Iterator[Piece]:
    rows, columns = coordinates(ocean.map)
    yield Piece("latitude", rows)
    yield Piece("longitude", columns)
    latitude, longitude = np.meshgrid(rows, columns, indexing="ij")
    sea = ~(is_land(latitude, longitude) & ocean.land)
    points = latitude[sea], longitude[sea]
    discs = [(disc, storm.moves) for storm in storms for disc in storm.discs]
    places = unit_vector(*points)
    cyclones = [CycloneLayer(storm.cyclone, points, time[0], time[-1]) for storm in storms if storm.cyclone]
    layers = []
    parts = len(discs) + LEGS_A_CYCLONE * len(cyclones)
    for layer in in_threads(partial(_layer, ocean, disc, places, is_leg) for disc, is_leg in discs):
        layers.append(layer)
        progress("Mapping", LAYERS_SHARE * len(layers) / parts)
    for number, cyclone in enumerate(cyclones):
        for share in cyclone.filling():
            progress("Mapping", LAYERS_SHARE * (len(discs) + LEGS_A_CYCLONE * (number + share)) / parts)

    def piece(block: slice) -> Piece:
        part = time[block]
        variance = np.zeros((len(places), part.size))
        if passing := [
            each.passing(part) for each in layers if each.comes.min() <= part[-1] and each.goes.max() >= part[0]
        ]:
            factors, histories = zip(*passing, strict=True)
            variance += sparse.hstack(factors, format="csc") @ np.concatenate(histories)
        for cyclone in cyclones:
            variance += cyclone.variance(part)
        height = np.full((part.size, *sea.shape), np.nan, dtype=np.float32)
        height[:, sea] = 4 * np.sqrt(variance).T
        return Piece("height", height, (time.size, *sea.shape), (block,))

    steps = min(max(1, MAX_VALUES // sea.size), STEPS_AT_ONCE)
    blocks = [slice(first, first + steps) for first in range(0, time.size, steps)]
    for done, made in enumerate(in_threads(partial(piece, block) for block in blocks), 1):
        yield made
        progress("Mapping", LAYERS_SHARE + (1 - LAYERS_SHARE) * done / len(blocks))


def _layer(ocean: Ocean, disc: StormDisc, places: FloatArray, is_leg: bool) -> _Layer:
    distance, bearing = _seen_from(disc.position, places)
    seen: FloatArray = np.ones(len(places))
    if ocean.land:
        seen = in_sight(disc.position, distance, bearing, 360) if is_leg else _half_shadows(disc, places)
    reach = float(distance.max(initial=disc.radius))
    count = RINGS // (2 if is_leg else 1)
    lit = np.flatnonzero(seen)

    def share_at(points: NDArray[np.intp]) -> FloatArray:
        rays = trace(distance[points], disc.radius, RAYS // (2 if is_leg else 1))
        return np.asarray(np.sum(disc.share(rays, bearing[points, None]) * survival(ocean, disc, rays), axis=1))

    share = seen[lit] * np.concatenate([share_at(part) for part in np.array_split(lit, 1 + lit.size // POINTS_AT_ONCE)])
    ring, beyond = np.divmod(np.minimum(distance[lit] / reach * (count - 1), count - 1.000001), 1)
    index = np.tile(lit, 2).astype(np.int32), np.r_[ring, ring + 1].astype(np.int32)
    factor = sparse.csc_array((np.r_[share * (1 - beyond), share * beyond], index), (distance.size, count))

    rings = trace(np.linspace(0, reach, count), disc.radius, 1 if is_leg else RAYS)
    # A ray's mirror image has its history.
    near, far, width = (each[:, rings.one_side] for each in (rings.near, rings.far, rings.width))
    passage = disc.passage(near.min(axis=1), far.max(axis=1))
    return _Layer(disc, near, far, width / width.sum(axis=1, keepdims=True), *passage, factor)


def _seen_from(origin: tuple[float, float], places: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Their distances and bearings. `course` would work out the same places again for each origin."""
    plane = Planes.north_up(unit_vector(*origin))
    east = places @ plane.axes.real
    north = places @ plane.axes.imag
    arc = np.arctan2(np.sqrt(east**2 + north**2), places @ plane.centre)
    return EARTH_RADIUS * arc, np.degrees(np.arctan2(east, north))


def _half_shadows(disc: StormDisc, places: FloatArray) -> FloatArray:
    """The share of the disc that each place sees, from origins spread over it like a sunflower's seeds."""
    seeds = np.arange(ORIGINS)
    seen = np.zeros(len(places))
    origins = destination(*disc.position, 137.5 * seeds, disc.radius * np.sqrt((seeds + 0.5) / ORIGINS))[:2]
    at_sea = [origin for origin in zip(*origins, strict=True) if not is_land(*origin)]
    for origin in at_sea:
        seen += in_sight(origin, *_seen_from(origin, places), 720)
    return seen / max(len(at_sea), 1)
