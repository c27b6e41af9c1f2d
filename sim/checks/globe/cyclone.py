"""A spectral sea as a result stores it, and the checks of the storm itself.

The growth of the sea is not solved again. Its wind is held against the track, and all that follows against its ring.
"""

import math
from dataclasses import replace
from datetime import datetime
from functools import cached_property

import numpy as np

from sim.arrays import FloatArray
from sim.checks.reference.dispersion import Dispersion
from sim.checks.reference.swell import sphere
from sim.checks.reference.swell.rays import HourlySwell
from sim.checks.reference.swell.ring import Ring
from sim.checks.reference.swell.storms import TargetStorm
from sim.checks.reference.swell.track_wind import eye, target_wind
from sim.checks.surface import spread
from sim.readers.tracks.track import Track
from sim.results.findings import Check
from sim.results.result import Result
from sim.scenario.swell import Ocean

# One step of the search for Holland's B moves the wind by up to half of this.
WIND_TOLERANCE = 0.01
WINDS = 4
# The grid's shifts also diffuse energy across the ring: about half a cell over its radius, 5%, and more from a coast.
RING_TOLERANCE = 0.1
# A sea lower than this, in metres, is none.
LOWEST = 0.01


class StoredCyclone:
    def __init__(self, result: Result, number: int, storm: TargetStorm, track: Track, ocean: Ocean) -> None:
        assert isinstance(storm.storm.start, datetime)
        self._result = result
        self._number = number
        self.storm = storm
        self._track = track
        self._ocean = ocean
        self.has_land = ocean.land
        self._epoch = storm.storm.start.timestamp() - storm.start
        self._column = list(result["cyclones/storm_number"]).index(number)
        first, last = np.flatnonzero(result["rings/storm_number"] == number)[[0, -1]]
        self._rows = slice(first, last + 1)

    def eye_at(self, time: float) -> FloatArray:
        return eye(self._track, self._epoch + min(max(time, self.storm.start), self.storm.end))

    @cached_property
    def ring(self) -> Ring:
        time, bearing, density = (
            self._result.dataset(f"rings/{each}")[self._rows] for each in ("moment", "bearing", "spectrum")
        )
        eyes = np.array([self.eye_at(each) for each in time])
        x = np.array([sphere.direction(*each) for each in zip(eyes, np.radians(bearing), strict=True)])
        water = Dispersion.of(self.storm.water)
        return Ring(
            time,
            eyes,
            x,
            np.radians(self._result["rings/heading"]),
            self._result["rings/band"],
            density,
            water,
            self._ocean.dissipation_length,
        )

    @cached_property
    def height(self) -> float:
        """The greatest Hs on the ring, as the scale of its swell."""
        variance = self.ring.density.mean(axis=2) @ self.ring.widths * 2 * np.pi
        return max(4 * math.sqrt(variance.max()), LOWEST)

    def swell_at(self, site: int) -> HourlySwell:
        variance, north, east, local = (
            np.asarray(self._result.dataset(f"sites/cyclone_{name}")[:, site, self._column], dtype=float)
            for name in ("variance", "from_north", "from_east", "local_variance")
        )
        return HourlySwell(self._result["hour"], variance, north + 1j * east, local, self.height)

    def around(self, point: FloatArray, row: int, reach: float) -> tuple[FloatArray, FloatArray]:
        """The stored variances that lie within ``reach`` of a point along both axes, with bilinear weights."""
        centre = self.eye_at(self._result.time[row])
        nodes = self._result["cyclones/east"]
        bearing = sphere.bearing(centre, point)
        distance = sphere.RADIUS * sphere.arc(centre, point)
        north, east = (np.abs(nodes - distance * part(bearing)) for part in (np.cos, np.sin))
        near = np.outer(north < reach, east < reach)
        weights = np.outer(*(np.maximum(1 - each / (nodes[1] - nodes[0]), 0) for each in (north, east)))
        return (self._result.dataset("cyclones/height")[row, self._column][near] / 4) ** 2, weights[near]

    def checks(self) -> list[Check]:
        return [replace(check, subject=self.storm.name) for check in (self._wind(), self._ring_energy())]

    def _wind(self) -> Check:
        result = self._result
        storm = self.storm
        rows = np.flatnonzero((result.time >= storm.start) & (result.time <= storm.end))
        if not rows.size:
            return Check.skipped("wind", 0.0, "", WIND_TOLERANCE, "the storm blows at no stored time")
        east, north = np.meshgrid(result["cyclones/east"], result["cyclones/north"])
        misfits = []
        for row in rows[spread(rows.size, WINDS)]:
            asked = target_wind(self._track, self._epoch + result.time[row], east, north)
            stored = [result.dataset(f"cyclones/wind_{way}")[row, self._column] for way in ("east", "north")]
            misfits.append(np.hypot(*(stored - asked)).max() / max(np.hypot(*asked).max(), 1.0))
            place = sphere.place(*(result[f"storms/{name}"][row, self._number] for name in ("latitude", "longitude")))
            misfits.append(sphere.RADIUS * sphere.arc(place, self.eye_at(result.time[row])) / east.max())
        return Check.misfit("wind", float(np.max(misfits)), WIND_TOLERANCE, note="against the track's eye and vortex")

    def _ring_energy(self) -> Check:
        (out, back) = self.ring.crossing()
        lost = float(self._result["rings/outflow"][self._rows][-1])
        if max(out, abs(lost)) < (LOWEST / 4) ** 2 * np.pi * self.ring.radius(self.ring.time[0]) ** 2:
            return Check.skipped("ring_energy", None, "m^4", RING_TOLERANCE, "the storm raises no sea")
        note = "what the rays take from the ring, against what the grid loses across it"
        return Check.compare("ring_energy", out, lost + back, "m^4", RING_TOLERANCE, note=note)
