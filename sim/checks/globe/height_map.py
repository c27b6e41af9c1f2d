"""The map beside the sites and on the way to them, against the same rays as the sites."""

import math
from collections.abc import Sequence

import numpy as np

from sim.arrays import FloatArray
from sim.checks.globe.cyclone import StoredCyclone
from sim.checks.globe.cyclone_map import CycloneAtCell
from sim.checks.globe.sea_states import CALM, ROUTE
from sim.checks.reference.solution import SURFACE_TOLERANCE
from sim.checks.reference.swell import sphere
from sim.checks.reference.swell.discs import Disc
from sim.checks.reference.swell.rays import Fan
from sim.checks.surface import spread
from sim.readers.land import is_land
from sim.results.findings import Check
from sim.results.result import Result
from sim.scenario.swell import Ocean

MAX_SITES = 3
MAX_STORMS = 3
MAX_IN_THE_OPEN = 6
# The map's resolution for a standing disc and for a leg of a track: rays to a point, rays to a ring, and rings.
RESOLUTION = {False: (16, 16, 400), True: (8, 1, 200)}
# Its shadows are cast along bearings that are rounded by up to half a degree.
SHADOW_BLUR = math.radians(0.5)
# A place is read when these shares of its energy have passed.
MOMENTS = (0.1, 0.5, 0.9)
BOUNDED = "how far it lies outside the bounds that the ring and the close-up set"


def map_check(
    result: Result, ocean: Ocean, storms: Sequence[Sequence[Disc]], cyclones: Sequence[StoredCyclone], sites: FloatArray
) -> Check:
    """Where land is near the way, the map's coarse shadow may hide any part of a disc."""
    time = result.time
    latitude, longitude = np.meshgrid(result["latitude"], result["longitude"], indexing="ij")
    sea = np.flatnonzero(~(is_land(latitude, longitude) & ocean.land))
    if not sea.size:
        return Check.skipped("map", 0.0, "", SURFACE_TOLERANCE, "the map has no sea")
    points = sphere.place(latitude.flat[sea], longitude.flat[sea])
    discs = [disc for own in storms for disc in own]
    reaches = [
        max(sphere.arc(each.centre, points[np.argmin(points @ each.centre)]), each.radius / sphere.RADIUS)
        for each in discs
    ]
    centres = [max(own, key=lambda disc: disc.spectrum.height).centre for own in storms]
    centres += [each.eye_at((each.storm.start + each.storm.end) / 2) for each in cyclones]
    # A quarter of the way from a storm is likelier than a site to be clear of the coast.
    targets = [
        *sites[spread(len(sites), MAX_SITES)],
        *(3 * np.array(centres)[spread(len(centres), MAX_STORMS)] + sites[0]),
    ]
    highest = max([disc.spectrum.height for disc in discs] + [each.height for each in cyclones])
    floor = (CALM * highest / 4) ** 2
    misfits = []
    is_held = False
    for cell in {int(np.argmax(points @ target)) for target in targets}:
        parts = np.array([_mapped(points[cell], *each, ocean, time) for each in zip(discs, reaches, strict=True)])
        parts = parts.reshape(-1, time.size)
        most = least = parts.sum(axis=0)
        if ocean.land:
            strongest = np.argsort(-parts.sum(axis=1))[:MAX_IN_THE_OPEN]
            least = parts[[each for each in strongest if _is_clear(discs[each], points[cell])]].sum(axis=0)
        grown = [CycloneAtCell(each, points[cell], time) for each in cyclones]
        likely = most + sum(each.likely for each in grown)
        rows = np.union1d(np.searchsorted(np.cumsum(likely), likely.sum() * np.array(MOMENTS)), least.argmax())
        bounds = np.array([least[rows], most[rows]])
        for each in grown:
            bounds += np.transpose([each.bounds(row) for row in rows])
        at = np.unravel_index(sea[cell], latitude.shape)
        stored = (np.asarray(result.dataset("height")[rows, *at], dtype=float) / 4) ** 2
        misfits.append(np.abs(stored - np.clip(stored, *bounds)).max() / (2 * max(likely.max(), floor)))
        is_held |= bool(bounds[0].any() or not ocean.land)
    check = Check.misfit("map", np.max(misfits), SURFACE_TOLERANCE, note=BOUNDED if cyclones else ROUTE)
    if is_held or check.status == "fail":
        return check
    return Check.skipped(
        "map", 0.0, "", SURFACE_TOLERANCE, "land is near every way to the sites, and the map's shadows are coarse"
    )


def _mapped(point: FloatArray, disc: Disc, reach: float, ocean: Ocean, time: FloatArray) -> FloatArray:
    """The variance with no land: the point's share of the disc, times the history between two rings around it."""
    rays, ring_rays, rings = RESOLUTION[disc.is_leg]
    fan = Fan.traced(point, disc, ocean, rays)
    spacing = reach / (rings - 1)
    history = np.zeros(time.size)
    inner, beyond = divmod(min(fan.distance / sphere.RADIUS / spacing, rings - 1 - 1e-9), 1)
    north = sphere.direction(disc.centre, 0.0)
    for ring, weight in ((inner, 1 - beyond), (inner + 1, beyond)):
        around = Fan.traced(sphere.along(disc.centre, north, ring * spacing), disc, ocean, ring_rays)
        gone, come = around.passing(time)
        history += weight * np.average(come - gone, axis=0, weights=around.width)
    return np.asarray(fan.share.sum() * history)


def _is_clear(disc: Disc, point: FloatArray) -> bool:
    arc = sphere.arc(disc.centre, point)
    # Beyond a quarter of the globe, the ways from the disc's rim bulge out wider than the disc.
    bulge = 1 / max(math.sin(max(arc, math.pi / 2)), 1e-9)
    return sphere.is_open_sea(disc.centre, point, bulge * disc.radius + SHADOW_BLUR * sphere.RADIUS * min(arc, 1))
