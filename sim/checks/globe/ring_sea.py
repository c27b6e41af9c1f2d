"""A spectral sea as the result stores it, and the checks of the storm itself.

The growth of the waves is not computed a second time. The wind is compared with the scenario's, and the swell with the
stored spectra on the ring: the circle around the eye through which the waves leave the storm's grid.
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
from sim.checks.surface import evenly_spaced_indices
from sim.readers.tracks.track import Track
from sim.results.findings import Check
from sim.results.result import Result
from sim.scenario.swell import Ocean

WIND_TOLERANCE = 0.01  # One step of the search for Holland's B changes the wind by up to half of this.
WIND_SNAPSHOTS = 4  # Stored times at which the wind is compared; limits the cost.
# Numerical diffusion also moves energy across the ring: about half a cell over the radius (5%), and more near a coast.
RING_TOLERANCE = 0.1
NEGLIGIBLE_HEIGHT = 0.01  # m. A sea with a lower Hs counts as calm.
DEFAULT_RADIUS = 660e3  # m. The ring of a result that does not store its radius.


class StoredRingSea:
    def __init__(self, result: Result, number: int, storm: TargetStorm, track: Track | None, ocean: Ocean) -> None:
        """A storm without a ``track`` is a steady wind over a disc."""
        self._result = result
        self._number = number
        self.storm = storm
        self._track = track
        self._ocean = ocean
        self.has_land = ocean.land
        start = storm.storm.start
        self._epoch = start.timestamp() - storm.start if isinstance(start, datetime) else 0.0
        self._column = list(result["cyclones/storm_number"]).index(number)
        first, last = np.flatnonzero(result["rings/storm_number"] == number)[[0, -1]]
        self._ring_rows = slice(first, last + 1)

    def eye_at(self, time: float) -> FloatArray:
        """The position of the eye as a unit vector. It is constant before and after the storm."""
        if not self._track:
            return sphere.place(*self.storm.storm.position)
        return eye(self._track, self._epoch + min(max(time, self.storm.start), self.storm.end))

    @cached_property
    def ring(self) -> Ring:
        time = self._result.dataset("rings/moment")[self._ring_rows]
        bearings = np.radians(self._result.dataset("rings/bearing")[self._ring_rows])
        density = self._result.dataset("rings/spectrum")[self._ring_rows]
        eyes = np.array([self.eye_at(each) for each in time])
        x_axes = np.array([sphere.direction(centre, bearing) for centre, bearing in zip(eyes, bearings, strict=True)])
        headings = np.radians(self._result["rings/heading"])
        frequencies = self._result["rings/band"]
        water = Dispersion.of(self.storm.water)
        radius = self._result["rings/radius"][self._ring_rows][0] if "rings/radius" in self._result else DEFAULT_RADIUS
        return Ring(radius, time, eyes, x_axes, headings, frequencies, density, water, self._ocean.dissipation_length)

    @cached_property
    def height(self) -> float:
        """The largest Hs on the ring in m, which is used as the scale of the swell."""
        variance = self.ring.density.mean(axis=2) @ self.ring.widths * 2 * np.pi
        return max(4 * math.sqrt(variance.max()), NEGLIGIBLE_HEIGHT)

    def swell_at(self, site: int) -> HourlySwell:
        variance, north, east, local = (
            np.asarray(self._result.dataset(f"sites/cyclone_{name}")[:, site, self._column], dtype=float)
            for name in ("variance", "from_north", "from_east", "local_variance")
        )
        return HourlySwell(self._result["hour"], variance, north + 1j * east, local, self.height)

    def close_up_near(self, point: FloatArray, row: int, radius: float) -> tuple[FloatArray, FloatArray]:
        """The close-up's variances within ``radius`` m of a point along both axes, and their bilinear weights."""
        centre = self.eye_at(self._result.time[row])
        nodes = self._result["cyclones/east"]
        bearing = sphere.bearing(centre, point)
        distance = sphere.RADIUS * sphere.arc(centre, point)
        north = np.abs(nodes - distance * np.cos(bearing))
        east = np.abs(nodes - distance * np.sin(bearing))
        near = np.outer(north < radius, east < radius)
        units = np.eye(nodes.size)
        north, east = (
            np.array([np.interp(distance * part, nodes, unit) for unit in units])
            for part in (np.cos(bearing), np.sin(bearing))
        )
        weights = np.outer(north, east)
        near |= weights > 0
        return (self._result.dataset("cyclones/height")[row, self._column][near] / 4) ** 2, weights[near]

    def checks(self) -> list[Check]:
        return [replace(check, subject=self.storm.name) for check in (self._wind(), self._ring_energy())]

    def _target_wind(self, time: float, east: FloatArray, north: FloatArray) -> FloatArray:
        """The eastward and the northward wind in m/s, at these offsets in m from the centre."""
        if self._track:
            return target_wind(self._track, self._epoch + time, east, north)
        storm = self.storm.storm
        assert storm.wind
        comes_from = math.radians(storm.wind.direction or 0)
        speed = storm.wind.speed * (np.hypot(east, north) <= (storm.radius or 0) * (1 + 1e-9))
        return np.array([-speed * math.sin(comes_from), -speed * math.cos(comes_from)])

    def _wind(self) -> Check:
        """``wind``: the stored wind field and eye, against values computed independently from the scenario.

        The misfit is the larger of the wind error over the maximum wind, and the position error over the half-width of
        the close-up. The tolerance covers the search for Holland's B.
        """
        result = self._result
        storm = self.storm
        rows = np.flatnonzero((result.time >= storm.start) & (result.time <= storm.end))
        if not rows.size:
            return Check.skipped("wind", 0.0, "", WIND_TOLERANCE, "no stored time falls within the storm")
        east, north = np.meshgrid(result["cyclones/east"], result["cyclones/north"])
        misfits = []
        for row in rows[evenly_spaced_indices(rows.size, WIND_SNAPSHOTS)]:
            target = self._target_wind(result.time[row], east, north)
            stored = [result.dataset(f"cyclones/wind_{axis}")[row, self._column] for axis in ("east", "north")]
            misfits.append(np.hypot(*(stored - target)).max() / max(np.hypot(*target).max(), 1.0))
            stored_eye = sphere.place(
                result["storms/latitude"][row, self._number], result["storms/longitude"][row, self._number]
            )
            misfits.append(sphere.RADIUS * sphere.arc(stored_eye, self.eye_at(result.time[row])) / east.max())
        note = "against the position and the wind that the scenario gives"
        return Check.misfit("wind", float(np.max(misfits)), WIND_TOLERANCE, note=note)

    def _ring_energy(self) -> Check:
        """``ring_energy``: the outward flux through the ring, against the grid's net loss plus the inward flux.

        Each is a variance times an area, in m⁴. The tolerance covers the grid's numerical diffusion.
        """
        outward, inward = self.ring.crossing()
        net_loss = float(self._result["rings/outflow"][self._ring_rows][-1])
        negligible = (NEGLIGIBLE_HEIGHT / 4) ** 2 * np.pi * self.ring.radius(self.ring.time[0]) ** 2
        if max(outward, abs(net_loss)) < negligible:
            return Check.skipped("ring_energy", None, "m^4", RING_TOLERANCE, "the storm generates no waves")
        note = "the energy that the rays carry from the ring, against the energy that the grid loses through it"
        return Check.compare("ring_energy", outward, net_loss + inward, "m^4", RING_TOLERANCE, note=note)
