"""A storm on the globe as the discs of sea that its keys, or its track, ask for."""

import math
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

import numpy as np

from sim.arrays import FloatArray
from sim.checks.reference.dispersion import Dispersion
from sim.checks.reference.swell import sphere
from sim.checks.reference.swell.storms import TargetStorm, grown_sea, slowness
from sim.readers.tracks.track import Track
from sim.scenario.spectra import TargetSpectrum
from sim.scenario.storm_seas import component_band
from sim.scenario.waves import USUAL_SPREAD, Components, Regular, SpectralShape

# The spread, in radians, at which cos²ˢ(θ/2) has s = 0.
ISOTROPIC_SPREAD = math.sqrt(2)
FREQUENCIES = 1000
# How a track is read, as the manual gives it: the longest leg and the most legs; a disc's radius in radii of maximum
# wind; the speed from which a storm's waves go ahead; the lightest wind that counts; and the 10-minute wind's share.
LONGEST_LEG = 3 * 3600.0
MAX_LEGS = 500
DISC_RADII = 3.3
MIN_TRANSLATION_SPEED = 5.0
LIGHTEST_WIND = 5.0
TEN_MINUTES = 0.93


@dataclass(frozen=True)
class Disc:
    """The sea is held at ``spectrum`` all over it from ``start`` to ``end``. Angles are in radians."""

    centre: FloatArray
    radius: float
    start: float
    end: float
    spectrum: TargetSpectrum
    water: Dispersion
    heading: float
    spread: float
    is_component: bool = False
    is_leg: bool = False
    speed: float = 0.0
    drains: bool = True
    """What is in it at the end runs out too."""

    @cached_property
    def table(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Frequencies, their slowness, and the variance below each."""
        omega = np.linspace(self.spectrum.lowest, self.spectrum.highest, FREQUENCIES)
        return omega, slowness(self.water, omega), self.spectrum.variance_below(omega)

    @cached_property
    def peak_slowness(self) -> float:
        return float(slowness(self.water, self.spectrum.peak))

    def sends(self, bearing: FloatArray) -> FloatArray:
        """The share of its energy density in each radian. Waves leave a moving storm at their speed relative to it."""
        s = max(2 / self.spread**2 - 1, 0.0)
        cosine = np.cos(bearing - self.heading)
        whole = 2 * math.sqrt(math.pi) * math.exp(math.lgamma(s + 0.5) - math.lgamma(s + 1))
        pace = self.speed * self.peak_slowness
        return np.asarray(((1 + cosine) / 2) ** s / whole * np.sqrt(1 + pace * (pace - 2 * cosine)))


def standing_discs(asked: TargetStorm) -> list[Disc]:
    storm = asked.storm
    water = Dispersion.of(asked.water)
    assert storm.radius
    extent = sphere.place(*storm.position), storm.radius, asked.start, asked.end
    if isinstance(storm.waves, Regular | Components):
        discs = []
        for component in storm.waves.components:
            height = math.sqrt(2) * (component.height or 2 * (component.amplitude or 0.0))
            spectrum = TargetSpectrum(component_band(water.of_component(component)[0]), height, asked.water)
            way = math.radians(component.direction + 180), math.radians(USUAL_SPREAD)
            discs.append(Disc(*extent, spectrum, water, *way, is_component=True))
        return discs
    sea = storm.wind or storm.waves
    assert sea and asked.spectrum
    spread = ISOTROPIC_SPREAD if sea.direction is None else math.radians(sea.spread or USUAL_SPREAD)
    return [Disc(*extent, asked.spectrum, water, math.radians((sea.direction or 0) + 180), spread)]


def track_discs(asked: TargetStorm, track: Track, land: bool) -> list[Disc]:
    storm = asked.storm
    water = Dispersion.of(asked.water)
    assert isinstance(storm.start, datetime)
    count = min(math.ceil(storm.duration / LONGEST_LEG), MAX_LEGS)
    fixes = sphere.place(track.latitude, track.longitude)
    lasts = storm.duration / count
    sustained = track.wind / (1 - (1 - TEN_MINUTES) * np.log10(track.averaging_period / 60))
    # Willoughby, Darling and Rahn's radius, for the wind at gradient level.
    typical = 46.4e3 * np.exp(0.0169 * np.abs(track.latitude) - 0.0155 * sustained / 0.9)
    eyes = np.where(track.radius_of_max_wind > 0, track.radius_of_max_wind, typical)
    legs: dict[int, Disc] = {}
    for leg in range(count):
        moment = storm.start.timestamp() + (leg + 0.5) * lasts
        start = asked.start + leg * lasts
        fix = min(int(np.searchsorted(track.time, moment, side="right")), track.time.size - 1) - 1
        here, there = fixes[fix : fix + 2]
        rate = sphere.arc(here, there) / (track.time[fix + 1] - track.time[fix])
        ahead = sphere.direction(here, sphere.bearing(here, there))
        turned = rate * (moment - track.time[fix])
        centre, onward = sphere.along(here, ahead, [turned, turned + math.pi / 2])
        wind, eye = (float(np.interp(moment, track.time, each)) for each in (TEN_MINUTES * sustained, eyes))
        if wind > LIGHTEST_WIND and not (land and sphere.on_land(centre)):
            speed = rate * sphere.RADIUS
            height, period = _cyclone_sea(wind, speed, eye, water.gravity)
            spectrum = TargetSpectrum(SpectralShape(peak_period=period), height, asked.water)
            spread = float(np.interp(speed, [0, MIN_TRANSLATION_SPEED], [ISOTROPIC_SPREAD, math.radians(USUAL_SPREAD)]))
            extent = centre, storm.radius or DISC_RADII * eye, start, start + lasts
            heading = float(sphere.bearing(centre, onward))
            legs[leg] = Disc(*extent, spectrum, water, heading, spread, is_leg=True, speed=speed)
    return [replace(disc, drains=leg + 1 not in legs) for leg, disc in legs.items()]


def _cyclone_sea(wind: float, speed: float, eye: float, gravity: float) -> tuple[float, float]:
    """Hs over Young's (1988) equivalent fetch, within the range of his fit, and Tp by Young (2006)."""
    v = min(max(wind, 20), 60)
    u = min(speed, 10)
    radius = min(max(eye, 10e3), 100e3)
    stretch = 0.7980 + v * (0.2190 - 2.175e-3 * v + 1.506e-2 * u) + u * (0.6737 - 0.1223 * u)
    height, _ = grown_sea(wind, stretch * (22.5e3 * math.log10(radius) - 70.8e3), gravity)
    energy = (gravity * height / 4) ** 2 / wind**4
    return height, wind / gravity * (energy / 6.365e-6) ** (1 / 3.3)
