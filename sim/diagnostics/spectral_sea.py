"""Warnings about a sea that the spectral wave model grows: from a track, a steady wind or a wind file."""

from collections.abc import Iterator

import numpy as np

from sim.arrays import ComplexArray
from sim.display import shown
from sim.engine.globe.moving_plane import unit_vector
from sim.models.globe.coasts import distance_to_land
from sim.models.globe.exposure import SiteExposure
from sim.models.globe.spectral.core import core_grid
from sim.models.globe.spectral.file_sea import WindFileSea
from sim.models.globe.spectral.ring_sea import RingSea
from sim.models.globe.spectral.wind import MIN_RESOLVED_WIND, POLAR_GRID
from sim.models.globe.storms import GlobeStorm
from sim.parsing.units import DAY, HOUR
from sim.scenario.storms import MIN_SPECTRAL_WIND
from sim.theory.sphere import EARTH_RADIUS, course, destination

MAX_WIDE_LOW_FRACTION = 0.25  # of a site's energy; with more, the errors measured for hurricanes do not apply
WIND_SEA_SPIN_UP = 2 * DAY  # a gale's sea is nearly fully developed after this time
TYPICAL_SWELL_FREQUENCY = 1 / 14  # Hz
MAX_CALM_FRACTION = 0.05  # of the sea; a wave model often leaves out some enclosed seas
NEAR_EDGE = 500e3  # m; about the fetch of a gale's sea


def ring_warnings(name: str, ring_sea: RingSea, units: str) -> Iterator[str]:
    """Warns if the wind is too light for the frequency bins, or too compact for the finest grid."""
    fine = core_grid(ring_sea.grid)
    resolved_wind = _maximum_wind(ring_sea, fine.offsets)
    true_wind = _maximum_wind(ring_sea, POLAR_GRID)
    if round(true_wind, 6) < MIN_SPECTRAL_WIND and not ring_sea.is_wide_low.any():
        yield (
            f"The wind of {name} reaches only {shown(true_wind, 'm/s', units, 2)}, which is too light for the "
            f"spectral model: below {shown(MIN_SPECTRAL_WIND, 'm/s', units, 2)} it underestimates the wave height. "
            "Check the unit of the wind speed."
        )
    elif ring_sea.has_core.any() and resolved_wind < MIN_RESOLVED_WIND * true_wind:
        yield (
            f"The core of {name} is too small for grid cells of {shown(fine.cell_size, 'm', units, 2)}, which resolve "
            f"only {shown(resolved_wind, 'm/s', units, 2)} of its maximum wind of {shown(true_wind, 'm/s', units, 2)}. "
            "Its waves are probably too low. Check the unit of its radius of maximum wind."
        )


def _maximum_wind(ring_sea: RingSea, points: ComplexArray) -> float:
    """The highest wind speed at the points during the storm, in m/s."""
    times = np.unique(np.clip(ring_sea.time, ring_sea.start, ring_sea.end))
    return max(float(np.abs(ring_sea.wind_at(time, points)).max()) for time in times)


def is_from_wide_low(exposure: SiteExposure, storm: int) -> bool:
    """Whether much of this storm's swell at the site comes from a wide low that a track stands for."""
    swell = exposure.spectral_swell.get(storm)
    return bool(swell and swell.wide_low_fraction > MAX_WIDE_LOW_FRACTION)


def ring_site_warnings(name: str, storm: int, ring_sea: RingSea, exposure: SiteExposure, units: str) -> Iterator[str]:
    """Warns if the swell comes from a wide low, or if the storm passes over a site within one grid cell of land."""
    if is_from_wide_low(exposure, storm):
        yield (
            f"The swell at {exposure.name} comes from {name} while it is a wide low, whose winds a track describes "
            "poorly. Its height may be wrong by a factor of two, and no range is given. Use a wind_file if you can."
        )
    distance = np.abs(ring_sea.planes.offset(unit_vector(*exposure.position)))
    is_under_storm = np.any(distance < ring_sea.radius_at(ring_sea.time))
    if not (ring_sea.ocean.land and is_under_storm):
        return
    cell_size = ring_sea.grid.cell_size
    if np.isfinite(distance_to_land(exposure.position, np.arange(0.0, 360, 5), cell_size)).any():
        yield (
            f"{name} comes within {shown(ring_sea.ring_radius, 'm', units, 3)} of {exposure.name}, which is near land. "
            f"The wind sea is computed for deep water on cells of {shown(cell_size, 'm', units, 2)}, so the forecast "
            "is an offshore value that ignores sheltering by the coast."
        )


def wind_file_warnings(name: str, sea: WindFileSea, exposures: list[SiteExposure], units: str) -> Iterator[str]:
    grid = sea.grid
    winds = grid.winds
    if sea.starts_calm:
        rows, columns = np.nonzero(grid.is_sea)
        distances = [course(*each.position, winds.latitude[rows], winds.longitude[columns])[0] for each in exposures]
        crossing = np.median(distances) / float(sea.group_speed(np.array(TYPICAL_SWELL_FREQUENCY)))
        yield (
            f"{name} has no wave height at its start, so the sea starts from calm and needs a spin-up time. Heights "
            f"are too low for the first {WIND_SEA_SPIN_UP / HOUR:g} h, and distant swell is missing for about "
            f"{(WIND_SEA_SPIN_UP + crossing) / DAY:.0f} days. Download earlier winds, or the wave height too."
        )
    elif (calm := grid.fraction_without_height(sea.epoch + sea.start)) > MAX_CALM_FRACTION:
        yield (
            f"{name} has no wave height for {calm:.0%} of its sea at the start. That part starts from calm, and needs "
            f"a spin-up time of {WIND_SEA_SPIN_UP / HOUR:g} h or more."
        )
    if sea.until > sea.end + HOUR:
        yield (
            f"The winds of {name} end {(sea.until - sea.end) / HOUR:.0f} h before the run does. After that there is no "
            "wind, and only the remaining swell is forecast."
        )
    longest_gap = float(np.diff(winds.time).max())
    if longest_gap > 12 * HOUR:
        yield f"{name} has {longest_gap / HOUR:g} h between two times. A storm in that interval is missed."
    for exposure in (each for each in exposures if not each.on_land):
        row, column, _ = grid.position_of(*np.array(exposure.position))
        cell = np.clip(np.rint([row, column]).astype(int), 0, np.array(grid.shape) - 1)
        if grid.nearest_sea[tuple(cell)] < 0:
            size = shown(EARTH_RADIUS * np.radians(grid.latitude_spacing), "m", units, 2)
            yield (
                f"{exposure.name} gets no waves from {name}: the water there is covered by ice, has no wind in the "
                f"file, or is too narrow for cells of {size}. Move the site to open water."
            )
        elif _is_near_open_edge(sea, exposure):
            yield (
                f"{exposure.name} is within {shown(NEAR_EDGE, 'm', units, 2)} of the edge of {name}. Swell from beyond "
                "that edge is unknown, so the forecast may be too low. Download a larger area."
            )


def double_counting_warnings(name: str, sea: WindFileSea, storms: list[GlobeStorm]) -> Iterator[str]:
    """Warns of each other storm that blows inside the wind file's area and times."""
    for storm in (each for each in storms if not each.file_sea):
        discs = [disc for disc in storm.sizing_discs if disc.start < sea.end and disc.end > sea.start]
        if discs and sea.grid.position_of(*np.transpose([disc.position for disc in discs]))[2].any():
            yield (
                f"{storm.name} lies within the area and the times of {name}. If those winds include it, its energy is "
                "counted twice, and the height for all storms is up to 41% too high. Read the storms' own rows."
            )


def _is_near_open_edge(sea: WindFileSea, exposure: SiteExposure) -> bool:
    """Whether a great circle from the site leaves the window within `NEAR_EDGE`, without meeting land."""
    bearing = np.arange(0.0, 360, 15)
    latitude, longitude, _ = destination(*exposure.position, bearing, NEAR_EDGE)
    leaves = ~sea.grid.position_of(latitude, longitude)[2]
    if sea.grid.has_land:
        leaves &= np.isinf(distance_to_land(exposure.position, bearing, NEAR_EDGE))
    return bool(leaves.any())
