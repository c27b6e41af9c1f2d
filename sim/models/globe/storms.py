"""A storm on the globe: one or more discs that each radiate waves for a time, or a spectral sea."""

import math
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property, partial

import numpy as np

from sim.arrays import FloatArray
from sim.engine.globe.moving_plane import degrees_of, unit_vector
from sim.engine.globe.rays import Rays
from sim.models.globe.spectral.file_sea import WindFileSea
from sim.models.globe.spectral.ring_sea import RingSea
from sim.models.globe.spectral.site_swell import HourlySwell, hourly_swell
from sim.models.globe.spectral.wind import DiscWind
from sim.models.medium import Medium
from sim.models.random_sea import SeaSpectrum
from sim.models.swell_line.storms import MIN_RELATIVE_DENSITY, LineStorm
from sim.parsing.dates import date_at
from sim.scenario.storm_seas import component_band
from sim.scenario.storms import Storm
from sim.scenario.swell import Ocean, SwellScenario
from sim.scenario.waves import USUAL_SPREAD, Components, Regular, Spread
from sim.theory.spreading import ISOTROPIC_SPREAD_DEGREES, directional_density

DEFAULT_RADIUS = 200e3  # m
MIN_DISTANCE = 1e-9  # m; avoids a division by zero for a point inside a disc


@dataclass(frozen=True)
class StormDisc:
    """A circular area in which the sea has a uniform ``spectrum`` from ``start`` to ``end``. Waves leave it at cg."""

    position: tuple[float, float]
    radius: float
    start: float
    end: float
    spectrum: SeaSpectrum
    medium: Medium
    heading: float = 0.0
    """The bearing towards which the waves travel, in degrees."""
    spread: float = ISOTROPIC_SPREAD_DEGREES
    """The directional spread, in degrees."""
    is_component: bool = False
    """If true, the spectrum is a narrow band that represents one regular wave."""
    speed: float = 0.0
    """The storm's translation speed along ``heading``, in m/s."""
    is_last: bool = True
    """If true, the waves that are in the disc at ``end`` radiate too. Otherwise they become the next disc's sea."""

    def slowness(self, omega: FloatArray | float) -> FloatArray:
        """1 / cg, in s/m."""
        return 1 / self.medium.group_speed(self.medium.wavenumber(omega))

    def share(self, rays: Rays, bearing: FloatArray | float) -> FloatArray:
        """The fraction D(θ) Δθ of the energy density that each ray takes to a point at this bearing from the centre."""
        angle = np.radians(bearing - self.heading) + rays.relative_heading
        share = rays.width * directional_density(angle, self.spread)
        if not self.speed:
            return share
        # Waves leave a moving storm at their speed relative to it, |cg − V|.
        speed_ratio = self.speed * float(self.slowness(self.spectrum.peak))
        return np.asarray(share * np.sqrt(1 + speed_ratio**2 - 2 * speed_ratio * np.cos(angle)))

    def passing(self, time: FloatArray, near: FloatArray, far: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The variance of the frequencies that have passed a point, and the variance of all that have reached it.

        Each ray crosses the disc between the distances ``near`` and ``far`` from the point. Low frequencies travel
        fastest, so the difference between the two variances is present at the point. Both are shaped (ray, time).
        """
        passed = self._variance_arrived(time - self.end, far if self.is_last else near)
        arrived = self._variance_arrived(time - self.start, near)
        return passed, arrived

    def passage(self, near: FloatArray, far: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The times at which the first and the last waves arrive along each ray."""
        slowness, _ = self._variance_by_slowness
        return self.start + near * slowness[0], self.end + np.maximum(far, MIN_DISTANCE) * slowness[-1]

    def _variance_arrived(self, elapsed: FloatArray, distance: FloatArray) -> FloatArray:
        """The variance of the frequencies that can travel each distance in each time, shaped (distance, time)."""
        slowness, variance_below = self._variance_by_slowness
        slowest_arrived = elapsed / np.maximum(distance, MIN_DISTANCE)[:, None]
        return np.asarray(np.interp(slowest_arrived, slowness, variance_below, left=0.0))

    @cached_property
    def _variance_by_slowness(self) -> tuple[FloatArray, FloatArray]:
        """A table of 1 / cg, and of the variance of all the waves that are faster."""
        omega = np.linspace(self.spectrum.lowest, self.spectrum.highest, 1000)
        return np.maximum.accumulate(self.slowness(omega)), self.spectrum.variance_below(omega)


@dataclass(frozen=True)
class GlobeStorm:
    settings: Storm
    """The scenario's storm, with its name and defaults filled in."""
    discs: tuple[StormDisc, ...]
    periods: tuple[float, ...]
    """The storm's default periods for the arrival table, in s."""
    seed: int = 0
    notes: tuple[str, ...] = ()
    ring_sea: RingSea | None = None
    """The spectral sea of a track or a steady wind, which radiates in place of discs."""
    file_sea: WindFileSea | None = None
    """The spectral sea of a wind file."""
    parametric_discs: tuple[StormDisc, ...] = ()
    """A rough estimate of a spectral sea. It radiates nothing, and only sets the run's defaults."""

    @property
    def sizing_discs(self) -> tuple[StormDisc, ...]:
        """The discs on which the run's defaults are based. They are available before a spectral sea is computed."""
        return self.discs or self.parametric_discs

    @property
    def strongest_disc(self) -> StormDisc:
        return max(self.sizing_discs, key=lambda disc: disc.spectrum.sea.height)

    @property
    def name(self) -> str:
        return str(self.settings.name)

    @property
    def moves(self) -> bool:
        return self.settings.track is not None

    @property
    def is_spectral(self) -> bool:
        return not self.discs

    def swell_at(self, position: tuple[float, float], directional: bool = False) -> HourlySwell:
        """The waves that a spectral sea brings to this latitude and longitude."""
        if self.file_sea:
            return self.file_sea.swell_at(position, directional)
        assert self.ring_sea
        return hourly_swell(self.ring_sea, position, directional)

    def circle_at(self, time: FloatArray) -> FloatArray:
        """The latitude, longitude and radius of the disc or ring, shaped (3, time).

        The radius is NaN while the storm is not active.
        """
        if self.file_sea:
            return np.repeat([[*self.strongest_disc.position, np.nan]], time.size, axis=0).T
        ring_sea = self.ring_sea
        if ring_sea:
            latitude, longitude = degrees_of(ring_sea.eye_at(time))
            is_active = (time >= ring_sea.start) & (time <= ring_sea.end)
            radius = ring_sea.radius_at(time) if self.moves else self.settings.radius or DEFAULT_RADIUS
            return np.array([latitude, longitude, np.where(is_active, radius, np.nan)])
        starts = np.array([disc.start for disc in self.discs])
        ends = np.array([disc.end for disc in self.discs])
        circles = np.array([(*disc.position, disc.radius) for disc in self.discs], dtype=float).T
        current = np.maximum(np.searchsorted(starts, time, side="right") - 1, 0)
        circle = circles[:, current]
        circle[2, (time < starts[current]) | (time > ends[current])] = np.nan
        return circle

    def front_source(self, omega: float) -> StormDisc | None:
        """The disc from which this frequency's front is drawn: the one that radiates most near it, if any does.

        All the fronts of a spectral sea start together, when it is strongest, so that a picture shows their dispersion.
        """
        if self.is_spectral:
            return self.strongest_disc if self.ring_sea else None

        def variance_near_omega(disc: StormDisc) -> float:
            relative_bandwidth = 2e-3 if disc.is_component else 0.02
            frequencies = np.array([omega, disc.spectrum.peak])
            at_omega, at_peak = disc.spectrum.variance_in(frequencies, relative_bandwidth * omega)
            return float(at_omega) if at_omega > MIN_RELATIVE_DENSITY * at_peak else 0.0

        strongest = max(self.discs, key=variance_near_omega)
        return strongest if variance_near_omega(strongest) else None


def cut_to_file(scenario: SwellScenario, index: int, times: FloatArray, kind_of_file: str) -> Storm:
    """The storm with its start and duration set to the part of its file's POSIX times that it uses."""
    storm = scenario.storms[index]
    first, last = times[[0, -1]]
    start = max(storm.start.timestamp(), first) if isinstance(storm.start, datetime) else first
    end = min(start + storm.duration, last) if "duration" in storm.model_fields_set else last
    if end <= start:
        ends = f"{date_at(last):%Y-%m-%d %H:%M}"
        scenario.refuse(
            ("storms", index, "start"), f"leaves nothing of the {kind_of_file}, which ends at {ends}. Make it earlier."
        )
    return storm.model_copy(update={"start": date_at(start), "duration": float(end - start)})


def stationary_storm(storm: Storm, number: int, start: float, medium: Medium, ocean: Ocean) -> GlobeStorm:
    """A storm that is given by its waves, or by a steady wind."""
    if not storm.wind:
        return _disc_storm(storm, number, start, medium)
    if storm.sea == "disc":
        return _disc_storm(storm, number, start, medium)
    if storm.reason_for_disc:
        as_disc = _disc_storm(storm.model_copy(update={"sea": "disc"}), number, start, medium)
        note = (
            f"{as_disc.name} is a disc of uniform sea, whose swell can be two or three times too high, because "
            f"{storm.reason_for_disc}, or set sea to disc to accept that."
        )
        return replace(as_disc, notes=(note,))
    # The growth laws, for the mean fetch in the disc, give the run its defaults.
    over_mean_fetch = storm.wind.model_copy(update={"fetch": storm.radius or DEFAULT_RADIUS})
    estimate = _disc_storm(storm.model_copy(update={"wind": over_mean_fetch}), number, start, medium)
    (disc,) = estimate.discs
    heading = math.radians(disc.heading)
    velocity = storm.wind.speed * complex(math.sin(heading), math.cos(heading))
    wind = DiscWind(unit_vector(*disc.position), disc.radius, velocity)
    return GlobeStorm(
        estimate.settings.model_copy(update={"wind": storm.wind, "sea": "spectral"}),
        (),
        estimate.periods,
        ring_sea=RingSea(wind, 0.0, disc.start, disc.end, medium, ocean),
        parametric_discs=(disc,),
    )


def _disc_storm(storm: Storm, number: int, start: float, medium: Medium) -> GlobeStorm:
    """A storm with one disc for its random sea, or with one disc for each of its regular wave components."""
    radius = storm.radius or DEFAULT_RADIUS
    source = LineStorm.of(storm.model_copy(update={"radius": radius}), number, start, medium)
    new_disc = partial(StormDisc, storm.position, radius, start, start + storm.duration, medium=medium)
    if isinstance(storm.waves, Regular | Components):
        discs = []
        for component in storm.waves.components:
            band = component_band(medium.omega_of(component))
            height = component.height or 2 * (component.amplitude or 0.0)
            # A regular wave of height H has the variance H²/8, and so Hm0 = √2 H.
            spectrum = SeaSpectrum(band, math.sqrt(2) * height, medium)
            discs.append(new_disc(spectrum, heading=component.direction + 180, spread=USUAL_SPREAD, is_component=True))
        return GlobeStorm(source.storm, tuple(discs), tuple(source.periods))
    directional = storm.wind or storm.waves
    assert isinstance(directional, Spread)
    assert source.random
    if directional.direction is None:
        disc = new_disc(source.random)
    else:
        disc = new_disc(source.random, heading=directional.direction + 180, spread=directional.spread or USUAL_SPREAD)
    return GlobeStorm(source.storm, (disc,), tuple(source.periods), seed=source.random.waves.seed or 0)
