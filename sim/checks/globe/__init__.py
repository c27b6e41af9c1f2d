"""The checks of swell on the globe."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sim.checks.front_line import front_line
from sim.checks.globe.beach import nearshore_checks
from sim.checks.globe.height_map import map_check
from sim.checks.globe.record import NO_RECORD, SiteRecord, skipped_record_checks
from sim.checks.globe.ridges import Ridge
from sim.checks.globe.ring_sea import StoredRingSea
from sim.checks.globe.ring_swell import RingSwell
from sim.checks.globe.sea_states import CALM_FRACTION, SeaStates
from sim.checks.globe.wind_file import StoredWindFile
from sim.checks.measured import Measured
from sim.checks.reference.dispersion import Dispersion
from sim.checks.reference.swell import sphere
from sim.checks.reference.swell.discs import Disc, standing_discs, track_discs
from sim.checks.reference.swell.rays import Fan, SiteSwell
from sim.checks.reference.swell.storms import TargetStorm, radiates, slowness, target_storms
from sim.models.globe.model import GlobeModel
from sim.models.globe.sea_states import bin_edges
from sim.readers.land import is_land
from sim.readers.tracks.track import Track
from sim.results.findings import Arrival
from sim.results.result import Result, linear_group
from sim.scenario.storm_seas import SAME_PERIOD

# The relative bandwidth over which the variance of a random sea is summed, for one row of the arrival table.
ARRIVAL_BANDWIDTH = 0.02


def measure(model: GlobeModel, result: Result) -> Measured:
    scenario = model.settings
    edges = bin_edges(model.storms)
    storms = target_storms(scenario)
    ocean = scenario.ocean
    water = Dispersion.of(scenario.water)
    ring_seas = {
        index: StoredRingSea(result, index, storm, model.tracks.get(index), ocean)
        for index, storm in enumerate(storms)
        if storm.storm.sea == "spectral" and not storm.storm.wind_file
    }
    wind_files = {
        index: StoredWindFile(result, storm.name, water, ocean.land)
        for index, storm in enumerate(storms)
        if storm.storm.wind_file
    }
    spectral_seas = ring_seas | wind_files
    discs_by_storm = [_discs(storm, model.tracks.get(index), ocean.land) for index, storm in enumerate(storms)]
    # The model's positions are used, because it moves a site on the coast out to sea.
    positions = [exposure.position for exposure in model.exposures]
    checks = [check for sea in spectral_seas.values() for check in sea.checks()]
    arrivals: list[Arrival] = []
    for column, (site, position) in enumerate(zip(scenario.sites, positions, strict=True)):
        name = str(site.name)
        point = sphere.place(*position)
        on_land = bool(ocean.land and is_land(*position))
        fans = [[Fan.from_site(point, disc, ocean, on_land) for disc in discs] for discs in discs_by_storm]
        stored_swells = {index: sea.swell_at(column) for index, sea in spectral_seas.items()}
        swell = SiteSwell(fans, water, replace(water, depth=site.depth or water.depth), edges, stored_swells)
        background = 0.0 if on_land else site.background
        sea_states = SeaStates(result, column, swell, background)
        record = SiteRecord(result, column, swell, model.record_clock, background) if model.record_clock else None
        no_record = NO_RECORD
        if record and record.is_erased:
            record = None
            no_record = "some of the swell comes from behind the beach"
        for index, storm in enumerate(storms):
            subject = f"{storm.name} at {name}"
            periods = scenario.periods or model.storms[index].periods
            if index in ring_seas:
                ring_swell = RingSwell(ring_seas[index], point, stored_swells[index], swell)
                checks += ring_swell.checks(subject)
                checks += ring_swell.under_storm_checks(result, subject)
                arrivals += ring_swell.arrivals(name, periods)
            elif index in wind_files:
                checks += wind_files[index].site_checks(column, point, name)
            else:
                measured = _measure_arrivals(storm, name, fans[index], record, periods)
                checks += measured.checks
                checks += sea_states.storm_checks(index, subject)
                arrivals += measured.arrivals
        checks += sea_states.site_checks(name)
        checks += record.checks(name, sea_states.variance) if record else skipped_record_checks(name, no_record)
        if linear_group(result, column) == "shoaled":
            checks += nearshore_checks(result, column, site.model_copy(update={"background": background}), water)
    has_stationary_storms = any(
        not storm.storm.track for storm, discs in zip(storms, discs_by_storm, strict=True) if discs
    )
    if has_stationary_storms:
        radiated = [[_has_front(discs, period) for period in model.periods] for discs in discs_by_storm]
        checks.append(front_line(result, storms, radiated, math.pi * sphere.RADIUS))
    sites = sphere.place(*np.transpose(positions))
    if result.has.map and wind_files:
        is_deep = [site.depth is None and site.facing is None for site in scenario.sites]
        checks += [wind_file.map_check(sites, is_deep) for wind_file in wind_files.values()]
    elif result.has.map:
        disc_storms = [discs for discs in discs_by_storm if discs]
        checks.append(map_check(result, ocean, disc_storms, list(ring_seas.values()), sites))
    return Measured(checks, arrivals)


def _discs(storm: TargetStorm, track: Track | None, land: bool) -> list[Disc]:
    """The discs that radiate the storm's swell. A spectral sea has none."""
    if storm.storm.sea == "spectral":
        return []
    return track_discs(storm, track, land) if track else standing_discs(storm)


def _has_front(discs: list[Disc], period: float) -> bool:
    """Whether a stationary disc radiates this period."""
    return any(_radiated_variance(disc, 2 * math.pi / period) for disc in discs if not disc.is_leg)


def _measure_arrivals(
    storm: TargetStorm, site: str, fans: list[Fan], record: SiteRecord | None, periods: Sequence[float]
) -> Measured:
    """One storm's rows of the arrival table at a site, and their checks.

    A moving storm has no single distance, so its periods are not checked one by one.
    """
    is_measurable = not storm.storm.track and any(fan.share.sum() > CALM_FRACTION**2 for fan in fans)
    subject = f"{storm.name} at {site}"
    ridges = [Ridge(fan, record) for fan in fans]
    checks = []
    arrivals = []
    for period in periods:
        omega = 2 * math.pi / period
        radiated = [_radiated_variance(fan.disc, omega) for fan in fans]
        variances = [_received_variance(fan, omega) for fan in fans] if storm.storm.track else radiated
        strongest = int(np.argmax(variances))
        fan = fans[strongest]
        travel_time = fan.distance * float(slowness(fan.disc.water, omega))
        measured = None
        if is_measurable:
            check, measured = ridges[strongest].arrival(omega, travel_time, any(radiated))
            checks.append(replace(check, subject=f"{period:g} s from {subject}"))
        predicted = fan.disc.start + travel_time if any(radiated) and fan.share.any() else None
        arrivals.append(Arrival(site, storm.name, period, fan.distance, predicted, measured))
    if is_measurable and storm.spectrum:
        checks.append(replace(ridges[0].slope(), subject=subject))
    return Measured(checks, arrivals)


def _radiated_variance(disc: Disc, omega: float) -> float:
    """The disc's variance in a narrow band around ω, in m², or 0 if it does not radiate that frequency."""
    bandwidth = 2 * SAME_PERIOD if disc.is_component else ARRIVAL_BANDWIDTH
    if not radiates(disc.spectrum, omega, bandwidth):
        return 0.0
    return float(disc.spectrum.variance_in(np.array([omega]), bandwidth * omega)[0])


def _received_variance(fan: Fan, omega: float) -> float:
    """The variance in a narrow band around ω that a fan of rays carries to the site, in m²."""
    return float(fan.share.sum() * fan.disc.spectrum.variance_in(np.array([omega]), ARRIVAL_BANDWIDTH * omega)[0])
