"""A storm on the globe as discs of uniform sea: fixed discs, or one disc for each leg of a track.

The rules and their sources are in docs/theory/parametric-seas.md and sim/theory/cyclone_sea.py.
"""

import math
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property, partial

import numpy as np

from sim.arrays import FloatArray
from sim.checks.reference.dispersion import Dispersion
from sim.checks.reference.swell import sphere
from sim.checks.reference.swell.storms import TargetStorm, fetch_limited_sea, slowness
from sim.readers.tracks.track import Track
from sim.scenario.spectra import TargetSpectrum
from sim.scenario.storm_seas import component_band
from sim.scenario.waves import USUAL_SPREAD, Components, Regular, SpectralShape

# The directional spread in radians at which cos²ˢ(θ/2) has s = 0, since spread² = 2 / (s + 1).
ISOTROPIC_SPREAD = math.sqrt(2)
# The number of frequencies at which the spectrum of a disc is tabulated.
TABLE_FREQUENCIES = 1000
# A track is divided into legs of at most this duration in s, unless that would give more than MAX_LEGS.
MAX_LEG_DURATION = 3 * 3600.0
MAX_LEGS = 500
# The radius of a disc, in radii of maximum wind. It gives the energy along a diameter of the observed height field.
DISC_RADII = 3.3
# From this translation speed in m/s, the waves have the usual spread about the storm's course. At rest they are
# isotropic.
MIN_TRANSLATION_SPEED = 5.0
# A leg with a lighter wind than this, in m/s, has no disc.
MIN_WIND_SPEED = 5.0
# The 10-minute mean wind divided by the 1-minute wind; Harper, Kepert and Ginger (2010).
TEN_MINUTE_WIND_RATIO = 0.93
# The 1-minute surface wind divided by the wind at gradient level, as used with Willoughby, Darling and Rahn (2006).
SURFACE_WIND_RATIO = 0.9


@dataclass(frozen=True)
class Disc:
    """A circular area in which the sea has a constant ``spectrum`` from ``start`` to ``end``.

    Lengths are in m, times in s and angles in radians.
    """

    centre: FloatArray
    radius: float
    start: float
    end: float
    spectrum: TargetSpectrum
    water: Dispersion
    heading: float
    """The mean bearing towards which the waves travel."""
    spread: float
    is_component: bool = False
    is_leg: bool = False
    speed: float = 0.0
    """The translation speed of the storm, in m/s."""
    empties_at_end: bool = True
    """Whether the waves that are inside the disc at ``end`` also propagate out. If not, the next leg has them."""

    @cached_property
    def table(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Angular frequencies, 1/cg at each, and the variance below each."""
        omega = np.linspace(self.spectrum.lowest, self.spectrum.highest, TABLE_FREQUENCIES)
        return omega, slowness(self.water, omega), self.spectrum.variance_below(omega)

    @cached_property
    def peak_slowness(self) -> float:
        return float(slowness(self.water, self.spectrum.peak))

    def directional_distribution(self, bearing: FloatArray) -> FloatArray:
        """The fraction of the energy density per radian, for waves that travel towards each bearing.

        It is cos²ˢ(θ/2), normalised to unit area, times |cg − V| / cg. The second factor is there because waves leave a
        storm that moves at the velocity V with their speed relative to the storm.
        """
        s = max(2 / self.spread**2 - 1, 0.0)
        cosine = np.cos(bearing - self.heading)
        norm = 2 * math.sqrt(math.pi) * math.exp(math.lgamma(s + 0.5) - math.lgamma(s + 1))
        speed_ratio = self.speed * self.peak_slowness
        return np.asarray(((1 + cosine) / 2) ** s / norm * np.sqrt(1 + speed_ratio * (speed_ratio - 2 * cosine)))


def standing_discs(target: TargetStorm) -> list[Disc]:
    """The discs of a stationary storm: one for each wave component, or one for a random sea."""
    storm = target.storm
    water = Dispersion.of(target.water)
    assert storm.radius
    disc = partial(Disc, sphere.place(*storm.position), storm.radius, target.start, target.end)
    if isinstance(storm.waves, Regular | Components):
        discs = []
        for component in storm.waves.components:
            # A regular wave of height H has Hm0 = √2 H.
            height = math.sqrt(2) * (component.height or 2 * (component.amplitude or 0.0))
            omega, _ = water.omega_and_wavenumber(component)
            spectrum = TargetSpectrum(component_band(omega), height, target.water)
            heading = math.radians(component.direction + 180)
            discs.append(disc(spectrum, water, heading, math.radians(USUAL_SPREAD), is_component=True))
        return discs
    sea = storm.wind or storm.waves
    assert sea and target.spectrum
    spread = ISOTROPIC_SPREAD if sea.direction is None else math.radians(sea.spread or USUAL_SPREAD)
    return [disc(target.spectrum, water, math.radians((sea.direction or 0) + 180), spread)]


def track_discs(target: TargetStorm, track: Track, land: bool) -> list[Disc]:
    """One disc for each leg of a track that has enough wind and, if ``land`` is set, is over the sea."""
    storm = target.storm
    water = Dispersion.of(target.water)
    assert isinstance(storm.start, datetime)
    count = min(math.ceil(storm.duration / MAX_LEG_DURATION), MAX_LEGS)
    fixes = sphere.place(track.latitude, track.longitude)
    leg_duration = storm.duration / count
    sustained = track.wind / (1 - (1 - TEN_MINUTE_WIND_RATIO) * np.log10(track.averaging_period / 60))
    # The empirical radius of maximum wind of Willoughby, Darling and Rahn (2006), from the wind at gradient level.
    typical_radii = 46.4e3 * np.exp(0.0169 * np.abs(track.latitude) - 0.0155 * sustained / SURFACE_WIND_RATIO)
    max_wind_radii = np.where(track.radius_of_max_wind > 0, track.radius_of_max_wind, typical_radii)
    legs: dict[int, Disc] = {}
    for leg in range(count):
        moment = storm.start.timestamp() + (leg + 0.5) * leg_duration
        start = target.start + leg * leg_duration
        fix = min(int(np.searchsorted(track.time, moment, side="right")), track.time.size - 1) - 1
        here, there = fixes[fix : fix + 2]
        angular_speed = sphere.arc(here, there) / (track.time[fix + 1] - track.time[fix])
        ahead = sphere.direction(here, sphere.bearing(here, there))
        angle = angular_speed * (moment - track.time[fix])
        centre, onward = sphere.along(here, ahead, [angle, angle + math.pi / 2])
        wind = float(np.interp(moment, track.time, TEN_MINUTE_WIND_RATIO * sustained))
        max_wind_radius = float(np.interp(moment, track.time, max_wind_radii))
        if wind > MIN_WIND_SPEED and not (land and sphere.on_land(centre)):
            speed = angular_speed * sphere.RADIUS
            height, period = _cyclone_sea(wind, speed, max_wind_radius, water.gravity)
            spectrum = TargetSpectrum(SpectralShape(peak_period=period), height, target.water)
            spread = float(np.interp(speed, [0, MIN_TRANSLATION_SPEED], [ISOTROPIC_SPREAD, math.radians(USUAL_SPREAD)]))
            radius = storm.radius or DISC_RADII * max_wind_radius
            end = start + leg_duration
            heading = float(sphere.bearing(centre, onward))
            legs[leg] = Disc(centre, radius, start, end, spectrum, water, heading, spread, is_leg=True, speed=speed)
    return [replace(disc, empties_at_end=leg + 1 not in legs) for leg, disc in legs.items()]


def _cyclone_sea(wind: float, speed: float, max_wind_radius: float, gravity: float) -> tuple[float, float]:
    """The greatest Hs (m) in a cyclone and its Tp (s), for the wind V and the translation speed u in m/s.

    Hs follows from the JONSWAP law over the empirical equivalent fetch of Young (1988). Tp follows from
    g² m₀ / V⁴ = 6.365·10⁻⁶ (fp V/g)^−3.3 (Young, 2006).
    """
    # V and u are limited to the range of Young's fit. The limits of the radius are a choice of this project.
    v = min(max(wind, 20), 60)
    u = min(speed, 10)
    radius = min(max(max_wind_radius, 10e3), 100e3)
    effective_radius = 22.5e3 * math.log10(radius) - 70.8e3
    fetch_ratio = 0.7980 + v * (0.2190 - 2.175e-3 * v + 1.506e-2 * u) + u * (0.6737 - 0.1223 * u)
    height, _ = fetch_limited_sea(wind, fetch_ratio * effective_radius, gravity)
    scaled_energy = (gravity * height / 4) ** 2 / wind**4
    return height, wind / gravity * (scaled_energy / 6.365e-6) ** (1 / 3.3)
