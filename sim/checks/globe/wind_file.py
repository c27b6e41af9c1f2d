"""The checks of the sea under a wind file. They test how its energy is carried, and not how the wind generates it."""

import math
from dataclasses import replace

import numpy as np

from sim.arrays import FloatArray
from sim.checks.globe.ring_sea import NEGLIGIBLE_HEIGHT
from sim.checks.reference.dispersion import Dispersion
from sim.checks.reference.swell import sphere
from sim.checks.reference.swell.rays import HourlySwell
from sim.checks.reference.swell.storms import slowness
from sim.parsing.units import HOUR
from sim.results.findings import Check
from sim.results.result import Result

CONSERVATION_TOLERANCE = 1e-4  # The spectra are in single precision.
# Of the distance travelled. A step moves the swell before it turns it, and diffusion in direction shortens its path.
GREAT_CIRCLE_TOLERANCE = 0.02
MAX_ARRIVAL_TOLERANCE = 0.2  # The origin is known to about one cell, so a short ray cannot be timed.
# The cells smear a swell's edges and treat islands as partly open, whereas the rays do neither; empirical.
MAP_TOLERANCE = 0.2
MAP_CLEARANCE = 2  # cells of open sea that a site needs around it
MIN_MAP_SCALE = 0.25  # Of the highest Hs on the map. Diffusion leaks this much into a shadow, times the tolerance.


class StoredWindFile:
    def __init__(self, result: Result, name: str, water: Dispersion, has_land: bool) -> None:
        self._result = result
        self._name = name
        self._water = water
        self._has_land = has_land
        spacing = [np.diff(result[f"winds/{axis}"][:2])[0] for axis in ("latitude", "longitude")]
        self._cell_size = sphere.RADIUS * math.radians(max(spacing))

    def _slowness(self, path: str) -> float:
        return float(slowness(self._water, 2 * np.pi * self._result[path])[0])

    def swell_at(self, site: int) -> HourlySwell:
        variance, north, east = (
            np.asarray(self._result.dataset(f"winds/site_{name}")[:, site], dtype=float)
            for name in ("variance", "from_north", "from_east")
        )
        height = max(4 * math.sqrt(variance.sum(axis=1).max()), NEGLIGIBLE_HEIGHT)
        return HourlySwell(self._result["winds/hour"], variance, north + 1j * east, np.zeros(len(variance)), height)

    def checks(self) -> list[Check]:
        return [replace(check, subject=self._name) for check in self._transport_checks()]

    def _transport_checks(self) -> list[Check]:
        """``conservation`` and ``great_circle``: the energy and the centroid of a tagged swell in the window."""
        result = self._result
        if "tagged/variance" not in result:
            reason = "the wind file has too little open water in which to follow a swell"
            return [
                Check.skipped("conservation", 1.0, "", CONSERVATION_TOLERANCE, reason),
                Check.skipped("great_circle", 0.0, "", GREAT_CIRCLE_TOLERANCE, reason),
            ]
        latitude = result["winds/latitude"][:, None]
        places = sphere.place(latitude, result["winds/longitude"])
        energy = result["tagged/variance"] * np.cos(np.radians(latitude))
        origin, centroid = (_normalised(np.tensordot(each, places, 2)) for each in energy)
        arc = HOUR * result["tagged/hours"][1] / self._slowness("tagged/band") / sphere.RADIUS
        headings = sphere.direction(origin, np.radians(result["tagged/heading"]))
        expected = _normalised(sphere.along(origin, headings, arc).sum(axis=0))
        return [
            Check.compare(
                "conservation",
                energy[1].sum() / energy[0].sum(),
                1.0,
                "",
                CONSERVATION_TOLERANCE,
                note="the fraction of a tagged swell's energy that the cells keep, without wind or dissipation",
            ),
            Check.misfit(
                "great_circle",
                sphere.arc(centroid, expected) / arc,
                GREAT_CIRCLE_TOLERANCE,
                note="the centre of that swell, against travel at cg along great circles",
            ),
        ]

    def site_checks(self, site: int, point: FloatArray, name: str) -> list[Check]:
        """``tagged_arrival``: when the site's rays bring a tagged swell, against distance / cg.

        The tolerance is the time in which the swell crosses half of its cell's diagonal, plus half an hour.
        """
        result = self._result
        origin = sphere.place(result["tagged/origin_latitude"][site], result["tagged/origin_longitude"][site])
        distance = sphere.RADIUS * sphere.arc(origin, point)
        subject = f"the rays from {self._name} at {name}"
        travel_time = distance * self._slowness("tagged/ray_band")
        tolerance = math.inf
        if distance > 0:
            # A ray along a coast takes the waves of the adjacent cell, which may be one cell farther away.
            is_open = not self._has_land or sphere.is_open_sea(origin, origin, 2 * self._cell_size)
            tolerance = (0.71 if is_open else 1.71) * self._cell_size / distance + HOUR / 2 / travel_time
        if tolerance > MAX_ARRIVAL_TOLERANCE:
            reason = "the run, or the open water in front of the site, is too short to time a swell"
            return [replace(Check.skipped("tagged_arrival", None, "s", MAX_ARRIVAL_TOLERANCE, reason), subject=subject)]
        arrivals = result["tagged/arrivals"][:, site]
        measured = result["tagged/delay"] @ arrivals / arrivals.sum() if arrivals.any() else None
        note = "a tagged swell from one distant cell"
        check = Check.compare("tagged_arrival", measured, travel_time, "s", tolerance, note=note)
        return [replace(check, subject=subject)]

    def map_check(self, points: FloatArray, is_deep: list[bool]) -> Check:
        """``map``: the rms Hs over the run in the map's cells, against that which the rays bring to the sites there."""
        result = self._result
        cells = sphere.place(result["latitude"][:, None], result["longitude"])
        highest = max(np.nan_to_num(result.dataset("height")[row]).max() for row in range(0, result.time.size, 10))
        misfits = []
        for site, point in enumerate(points):
            row, column = np.unravel_index(np.argmax(cells @ point), cells.shape[:2])
            is_on_map = sphere.RADIUS * sphere.arc(cells[row, column], point) < 0.71 * self._cell_size
            is_open = not self._has_land or sphere.is_open_sea(point, point, MAP_CLEARANCE * self._cell_size)
            if not (is_on_map and is_open and is_deep[site]):
                continue
            at_site = np.linalg.norm(result.dataset("sites/storm_height")[:, site], axis=1)
            on_map = result.dataset("height")[:, row, column]
            difference = math.sqrt(np.mean(on_map**2)) - math.sqrt(np.mean(at_site**2))
            misfits.append(abs(difference) / max(at_site.max(), MIN_MAP_SCALE * highest, NEGLIGIBLE_HEIGHT))
        if not misfits:
            return Check.skipped("map", 0.0, "", MAP_TOLERANCE, "no site lies in deep, open water on the map")
        note = "the cells against the rays, which share only their source terms"
        return Check.misfit("map", float(np.max(misfits)), MAP_TOLERANCE, note=note)


def _normalised(vector: FloatArray) -> FloatArray:
    return np.asarray(vector / np.linalg.norm(vector))
