"""A storm as one or more discs of sea, each of which radiates for a time, or as a cyclone's spectral sea."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sim.arrays import FloatArray
from sim.engine.globe.moving_plane import degrees_of
from sim.engine.globe.rays import Rays
from sim.models.globe.spectral.sea import Cyclone
from sim.models.medium import Medium
from sim.models.random_sea import SeaSpectrum
from sim.models.swell_line.storms import LineStorm
from sim.scenario.storm_seas import component_band
from sim.scenario.storms import Storm
from sim.scenario.waves import USUAL_SPREAD, Components, Regular, Spread
from sim.theory.spreading import EVEN_SPREAD, directional_density

USUAL_RADIUS = 200e3


@dataclass(frozen=True)
class StormDisc:
    """The sea is held at ``spectrum`` all over the disc from ``start`` to ``end``, and leaves it at cg."""

    position: tuple[float, float]
    radius: float
    start: float
    end: float
    spectrum: SeaSpectrum
    medium: Medium
    heading: float = 0.0
    """The bearing that its waves travel towards, in degrees."""
    spread: float = EVEN_SPREAD
    is_component: bool = False
    speed: float = 0.0
    """At which the storm itself moves along ``heading``."""
    is_last: bool = True
    """The sea that is in the disc at the end runs out too. Otherwise it stays in the storm, as the next disc."""

    def slowness(self, omega: FloatArray | float) -> FloatArray:
        return 1 / self.medium.group_speed(self.medium.wavenumber(omega))

    def share(self, rays: Rays, bearing: FloatArray | float) -> FloatArray:
        """Of the sea's energy density, that each ray carries to a point at this bearing from the centre."""
        angle = np.radians(bearing - self.heading) + rays.turn
        share = rays.width * directional_density(angle, self.spread)
        if not self.speed:
            return share
        # Waves leave a moving storm at their speed relative to it.
        pace = self.speed * float(self.slowness(self.spectrum.peak))
        return np.asarray(share * np.sqrt(1 + pace**2 - 2 * pace * np.cos(angle)))

    def passing(self, time: FloatArray, near: FloatArray, far: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The variance of the frequencies that have gone by along a ray, and of those that have reached its point.

        Low frequencies lead, so what lies between the two is there now. Shaped (ray, time).
        """
        gone, come = (
            np.interp((time - left) / np.maximum(way, 1e-9)[:, None], *self._by_slowness, left=0.0)
            for left, way in ((self.end, far if self.is_last else near), (self.start, near))
        )
        return gone, come

    def passage(self, near: FloatArray, far: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The times outside which nothing is there along a ray."""
        slowness = self._by_slowness[0]
        return self.start + near * slowness[0], self.end + np.maximum(far, 1e-9) * slowness[-1]

    @cached_property
    def _by_slowness(self) -> tuple[FloatArray, FloatArray]:
        omega = np.linspace(self.spectrum.lowest, self.spectrum.highest, 1000)
        return np.maximum.accumulate(self.slowness(omega)), self.spectrum.variance_below(omega)


@dataclass(frozen=True)
class GlobeStorm:
    settings: Storm
    """With its name and defaults filled in."""
    discs: tuple[StormDisc, ...]
    periods: tuple[float, ...]
    """Rows for the arrival table that suit it."""
    seed: int = 0
    notes: tuple[str, ...] = ()
    cyclone: Cyclone | None = None
    """A spectral sea, which radiates in place of discs."""
    rough_discs: tuple[StormDisc, ...] = ()
    """Young's sea along the same track. It sizes the run before the spectral one is grown, and radiates nothing."""

    @property
    def sketch(self) -> tuple[StormDisc, ...]:
        """What the defaults go by."""
        return self.discs or self.rough_discs

    @property
    def name(self) -> str:
        return str(self.settings.name)

    @property
    def moves(self) -> bool:
        return self.settings.track is not None

    def circle_at(self, time: FloatArray) -> FloatArray:
        """The latitude, the longitude, and the radius of its disc or ring, which is NaN before and after it."""
        if cyclone := self.cyclone:
            blows = (time >= cyclone.start) & (time <= cyclone.end)
            return np.array([*degrees_of(cyclone.eye_at(time)), np.where(blows, cyclone.radius_at(time), np.nan)])
        first, last, *circles = np.array([(s.start, s.end, *s.position, s.radius) for s in self.discs]).T
        now = np.maximum(np.searchsorted(first, time, side="right") - 1, 0)
        circle = np.array(circles)[:, now]
        circle[2, (time < first[now]) | (time > last[now])] = np.nan
        return circle

    def disc_of(self, omega: float) -> StormDisc | None:
        """The disc that radiates the most around this frequency, if any does.

        A cyclone's fronts all leave together, when it is strongest, so that they can be seen to spread apart.
        """
        if self.cyclone:
            return max(self.rough_discs, key=lambda disc: disc.spectrum.sea.height)

        def strength(disc: StormDisc) -> float:
            band = (2e-3 if disc.is_component else 0.02) * omega
            here, peak = disc.spectrum.variance_in(np.array([omega, disc.spectrum.peak]), band)
            return float(here) if here > 1e-3 * peak else 0.0

        strongest = max(self.discs, key=strength)
        return strongest if strength(strongest) else None


def standing_storm(storm: Storm, number: int, start: float, medium: Medium) -> GlobeStorm:
    radius = storm.radius or USUAL_RADIUS
    on_line = LineStorm.of(storm.model_copy(update={"radius": radius}), number, start, medium)
    extent = (storm.position, radius, start, start + storm.duration)
    if isinstance(storm.waves, Regular | Components):
        discs = []
        for component in storm.waves.components:
            band = component_band(medium.omega_of(component))
            spectrum = SeaSpectrum(band, math.sqrt(2) * (component.height or 2 * (component.amplitude or 0.0)), medium)
            discs.append(
                StormDisc(*extent, spectrum, medium, component.direction + 180, USUAL_SPREAD, is_component=True)
            )
        return GlobeStorm(on_line.storm, tuple(discs), tuple(on_line.periods))
    way = storm.wind or storm.waves
    assert isinstance(way, Spread)
    assert on_line.random
    heading = (0.0, EVEN_SPREAD) if way.direction is None else (way.direction + 180, way.spread or USUAL_SPREAD)
    disc = StormDisc(*extent, on_line.random, medium, *heading)
    return GlobeStorm(on_line.storm, (disc,), tuple(on_line.periods), on_line.random.waves.seed or 0)
