"""The significant wave height on a grid of latitude and longitude."""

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
from sim.models.globe.coasts import visibility
from sim.models.globe.exposure import dissipation_factor
from sim.models.globe.spectral.file_grid import FileGrid
from sim.models.globe.spectral.map_layer import RingLayer
from sim.models.globe.storms import GlobeStorm, StormDisc
from sim.models.pieces import Piece
from sim.progress import Progress
from sim.readers.land import is_land
from sim.scenario.swell import Map, Ocean
from sim.theory.sphere import EARTH_RADIUS, course, destination

DEFAULT_MAP_POINTS = 20_000
MAX_MAP_POINTS = 10**6
ASPECT_RATIO = 1.35  # the default map's width divided by its height
FRAME_MARGIN = 1.25  # the default map's size divided by the extent of the storms, sites and routes
# The resolution for a stationary storm. Each of the many discs of a moving storm gets half as many rays and rings.
RAYS = 16  # from each point to the disc
RINGS = 400  # distances at which the time history is computed
SHADOW_RAYS = 720  # bearings along which land is searched
SHADOW_ORIGINS = 9  # points of a stationary storm from which shadows are cast
GOLDEN_ANGLE = 137.5  # degrees; successive points at this angle cover a disc evenly
POINTS_PER_BLOCK = 2**13  # limits the memory
STEPS_PER_BLOCK = 32  # a block is much shorter than a storm's passage, so most rings are calm in it and are skipped
MAX_BLOCK_VALUES = 2**22  # limits the memory
# These two only pace the progress bar.
DISCS_PER_RING = 100  # a ring takes about as long as this many discs
PREPARATION_FRACTION = 0.7  # the fraction of the time that is spent on preparing the layers


def resolve_map(frame: Map, storms: list[GlobeStorm], sites: list[tuple[float, float]]) -> Map:
    """The map with its defaults filled in. By default it contains the storms, the sites and the routes between them."""
    file_sea = next((storm.file_sea for storm in storms if storm.file_sea), None)
    if frame.west is None and file_sea:
        frame = _frame_of_file(file_sea.grid, frame.spacing)
    if frame.west is None:
        frame = frame.model_copy(update=_default_bounds(storms, sites))
    west, east, south, north = bounds(frame)
    spacing = frame.spacing or math.sqrt((east - west) * (north - south) / DEFAULT_MAP_POINTS)
    return frame.model_copy(update={"spacing": spacing})


def _frame_of_file(grid: FileGrid, spacing: float | None) -> Map:
    """A map whose cells are by default those of the wind file's window."""
    south, north = grid.winds.latitude[[0, -1]] + grid.latitude_spacing * np.array([-0.5, 0.5])
    west, east = signed_degrees(grid.winds.longitude[[0, -1]] + grid.longitude_spacing * np.array([-0.5, 0.5]))
    spacing = spacing or max(grid.latitude_spacing, grid.longitude_spacing)
    return Map(west=west, east=west if grid.winds.wraps else east, south=south, north=north, spacing=spacing)


def bounds(frame: Map) -> tuple[float, float, float, float]:
    """The west, east, south and north edges in degrees. East is greater than west, even across the date line."""
    west, east, south, north = (edge or 0.0 for edge in (frame.west, frame.east, frame.south, frame.north))
    width = (east - west) % 360 or 360
    return west, west + width, south, north


def coordinates(frame: Map) -> tuple[FloatArray, FloatArray]:
    """The latitudes and longitudes of the cell centres."""
    west, east, south, north = bounds(frame)

    def centres(first: float, last: float) -> FloatArray:
        count = max(2, round((last - first) / (frame.spacing or 1.0)))
        return first + (last - first) * (np.arange(count) + 0.5) / count

    return centres(south, north), centres(west, east)


def _points_to_show(storms: list[GlobeStorm], sites: list[tuple[float, float]]) -> tuple[FloatArray, FloatArray]:
    """The latitudes and longitudes of points around each storm, and along its great circles to the sites."""
    latitudes = []
    longitudes = []
    for storm in storms:
        # About a dozen discs are enough to outline a track.
        for disc in storm.sizing_discs[:: 1 + len(storm.sizing_discs) // 12]:
            distance, bearing, _ = course(*disc.position, *np.transpose(sites))
            routes = destination(*disc.position, bearing, np.linspace(0, distance, 40))
            radius = storm.ring_sea.ring_radius if storm.ring_sea else 1.5 * disc.radius
            outline = destination(*disc.position, np.arange(0, 360, 30), radius)
            for latitude, longitude, _ in (routes, outline):
                latitudes.append(np.ravel(latitude))
                longitudes.append(np.ravel(longitude))
    return np.concatenate(latitudes), np.concatenate(longitudes)


def _default_bounds(storms: list[GlobeStorm], sites: list[tuple[float, float]]) -> dict[str, float]:
    latitude, longitude = _points_to_show(storms, sites)
    # The map's edges lie in the widest gap between the longitudes.
    longitude = np.sort(longitude)
    gaps = np.diff(longitude, append=longitude[0] + 360)
    longitude_span = 360 - gaps.max()
    centre_longitude = longitude[np.argmax(gaps)] - longitude_span / 2
    # Near a pole, many degrees of longitude are only a short distance.
    effective_span = longitude_span * min(1, 2 * math.cos(math.radians(np.abs(latitude).min())))
    height = min(max(float(np.ptp(latitude)), effective_span / ASPECT_RATIO) * FRAME_MARGIN, 180)
    width = min(max(FRAME_MARGIN * longitude_span, ASPECT_RATIO * height), 360)
    centre_latitude = float(np.clip((latitude.max() + latitude.min()) / 2, height / 2 - 90, 90 - height / 2))
    return {
        "west": float(round(signed_degrees(centre_longitude - width / 2), 2)),
        "east": float(round(signed_degrees(centre_longitude + width / 2), 2)),
        "south": round(centre_latitude - height / 2, 2),
        "north": round(centre_latitude + height / 2, 2),
    }


@dataclass(frozen=True)
class _DiscLayer:
    """One disc's contribution to the map.

    The variance at a point is a time history that depends only on the distance from the disc, times a factor for the
    point's bearing and shadow. The histories are computed on concentric rings.
    """

    disc: StormDisc
    near: FloatArray
    """The distance in m at which each ray enters the disc, shaped (ring, ray)."""
    far: FloatArray
    """The distance in m at which each ray leaves the disc, shaped (ring, ray)."""
    weight: FloatArray
    """Each ray's weight in its ring's history, shaped (ring, ray)."""
    first_arrival: FloatArray
    last_arrival: FloatArray
    """Each ring is calm before its first arrival and after its last."""
    factor: sparse.csc_array
    """The factor that turns the rings' histories into the variance at the points, shaped (point, ring)."""

    def is_active(self, time: FloatArray) -> bool:
        return bool(self.first_arrival.min() <= time[-1] and self.last_arrival.max() >= time[0])

    def active_rings(self, time: FloatArray) -> tuple[sparse.csc_array, FloatArray]:
        """For the rings that are not calm: the factors, and the histories of the variance, shaped (ring, time)."""
        rings = np.flatnonzero((self.first_arrival <= time[-1]) & (self.last_arrival >= time[0]))
        passed, arrived = self.disc.passing(time, self.near[rings].ravel(), self.far[rings].ravel())
        present = (arrived - passed).reshape(rings.size, self.weight.shape[1], time.size)
        return self.factor[:, rings], np.einsum("pr,prt->pt", self.weight[rings], present)


def map_pieces(ocean: Ocean, storms: list[GlobeStorm], time: FloatArray, progress: Progress) -> Iterator[Piece]:
    """Hs in m, shaped (time, latitude, longitude). It is NaN on land, and outside a wind file."""
    rows, columns = coordinates(ocean.map)
    yield Piece("latitude", rows)
    yield Piece("longitude", columns)
    latitude, longitude = np.meshgrid(rows, columns, indexing="ij")
    is_sea = ~(is_land(latitude, longitude) & ocean.land)
    sea_positions = (latitude[is_sea], longitude[is_sea])
    points = unit_vector(*sea_positions)
    discs = [(disc, storm.moves) for storm in storms for disc in storm.discs]
    ring_seas = []
    for storm in storms:
        if storm.ring_sea:
            ring_radius = storm.ring_sea.ring_radius
            is_wide_source = ocean.land and not storm.moves
            visible = _visible_fraction(storm.strongest_disc, points, ring_radius) if is_wide_source else None
            ring_seas.append(RingLayer(storm.ring_sea, sea_positions, time[0], time[-1], visible))
    layers = []
    work = len(discs) + DISCS_PER_RING * len(ring_seas)
    for layer in in_threads(partial(_disc_layer, ocean, disc, points, is_leg) for disc, is_leg in discs):
        layers.append(layer)
        progress("Mapping", PREPARATION_FRACTION * len(layers) / work)
    for number, ring_sea in enumerate(ring_seas):
        for fraction in ring_sea.propagate():
            progress("Mapping", PREPARATION_FRACTION * (len(discs) + DISCS_PER_RING * (number + fraction)) / work)

    def height_piece(block: slice) -> Piece:
        times = time[block]
        variance = np.zeros((len(points), times.size))
        active = [layer.active_rings(times) for layer in layers if layer.is_active(times)]
        if active:
            factors, histories = zip(*active, strict=True)
            variance += sparse.hstack(factors, format="csc") @ np.concatenate(histories)
        for ring_sea in ring_seas:
            variance += ring_sea.variance(times)
        for storm in storms:
            if storm.file_sea:
                variance += storm.file_sea.variance_at(times, *sea_positions)
        height = np.full((times.size, *is_sea.shape), np.nan, dtype=np.float32)
        height[:, is_sea] = 4 * np.sqrt(variance).T
        return Piece("height", height, (time.size, *is_sea.shape), (block,))

    steps = min(max(1, MAX_BLOCK_VALUES // is_sea.size), STEPS_PER_BLOCK)
    blocks = [slice(first, first + steps) for first in range(0, time.size, steps)]
    for done, piece in enumerate(in_threads(partial(height_piece, block) for block in blocks), 1):
        yield piece
        progress("Mapping", PREPARATION_FRACTION + (1 - PREPARATION_FRACTION) * done / len(blocks))


def _disc_layer(ocean: Ocean, disc: StormDisc, points: FloatArray, is_leg: bool) -> _DiscLayer:
    """``points`` are unit vectors. ``is_leg`` says that the disc is one of the many of a moving storm."""
    ring_count = RINGS // 2 if is_leg else RINGS
    ray_count = RAYS // 2 if is_leg else RAYS
    distance, bearing = _distance_and_bearing(disc.position, points)
    visible: FloatArray
    if not ocean.land:
        visible = np.ones(len(points))
    elif is_leg:
        visible = visibility(disc.position, distance, bearing, SHADOW_RAYS // 2)
    else:
        visible = _visible_fraction(disc, points)
    max_distance = float(distance.max(initial=disc.radius))
    exposed = np.flatnonzero(visible)

    def energy_fraction(indices: NDArray[np.intp]) -> FloatArray:
        rays = trace(distance[indices], disc.radius, ray_count)
        by_ray = disc.share(rays, bearing[indices, None]) * dissipation_factor(ocean, disc, rays)
        return np.asarray(np.sum(by_ray, axis=1))

    blocks = np.array_split(exposed, 1 + exposed.size // POINTS_PER_BLOCK)
    share = visible[exposed] * np.concatenate([energy_fraction(block) for block in blocks])
    # Each point interpolates linearly between the two rings beside it.
    ring_position = np.minimum(distance[exposed] / max_distance * (ring_count - 1), ring_count - 1.000001)
    inner_ring, outer_weight = np.divmod(ring_position, 1)
    entries = np.r_[share * (1 - outer_weight), share * outer_weight]
    indices = (np.tile(exposed, 2).astype(np.int32), np.r_[inner_ring, inner_ring + 1].astype(np.int32))
    factor = sparse.csc_array((entries, indices), (distance.size, ring_count))

    rings = trace(np.linspace(0, max_distance, ring_count), disc.radius, 1 if is_leg else RAYS)
    # A ray and its mirror image have the same history, so one side is enough.
    near = rings.near[:, rings.one_side]
    far = rings.far[:, rings.one_side]
    width = rings.width[:, rings.one_side]
    first_arrival, last_arrival = disc.passage(near.min(axis=1), far.max(axis=1))
    return _DiscLayer(disc, near, far, width / width.sum(axis=1, keepdims=True), first_arrival, last_arrival, factor)


def _distance_and_bearing(origin: tuple[float, float], points: FloatArray) -> tuple[FloatArray, FloatArray]:
    """From the origin to each unit vector, in m and degrees. `course` would convert the points for every origin."""
    plane = Planes.north_up(unit_vector(*origin))
    east = points @ plane.axes.real
    north = points @ plane.axes.imag
    arc = np.arctan2(np.sqrt(east**2 + north**2), points @ plane.centre)
    return EARTH_RADIUS * arc, np.degrees(np.arctan2(east, north))


def _visible_fraction(disc: StormDisc, points: FloatArray, start: float = 0.0) -> FloatArray:
    """The fraction of the disc that land does not hide from each point, sampled at origins spread over the disc.

    Land within the distance ``start`` of an origin is ignored, because a spectral sea's grid accounts for it.
    """
    numbers = np.arange(SHADOW_ORIGINS)
    radii = disc.radius * np.sqrt((numbers + 0.5) / SHADOW_ORIGINS)
    latitudes, longitudes, _ = destination(*disc.position, GOLDEN_ANGLE * numbers, radii)
    origins = [origin for origin in zip(latitudes, longitudes, strict=True) if start or not is_land(*origin)]
    visible = np.zeros(len(points))
    for origin in origins:
        distance, bearing = _distance_and_bearing(origin, points)
        visible += visibility(origin, distance, bearing, SHADOW_RAYS, start)
    return visible / max(len(origins), 1)
