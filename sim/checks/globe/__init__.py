"""The checks of swell on the globe."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sim.checks.front_line import front_line
from sim.checks.globe.cyclone import StoredCyclone
from sim.checks.globe.cyclone_swell import CycloneSwell
from sim.checks.globe.height_map import map_check
from sim.checks.globe.record import NO_RECORD, SiteRecord, unmeasured
from sim.checks.globe.ridges import Ridge
from sim.checks.globe.sea_states import CALM, SeaStates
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
from sim.results.result import Result
from sim.scenario.storm_seas import SAME_PERIOD

# The share of ω over which a random sea's density is taken, for a row of the arrival table.
ROW_BAND = 0.02


def measure(model: GlobeModel, result: Result) -> Measured:
    scenario = model.settings
    edges = bin_edges(model.storms)
    storms = target_storms(scenario)
    ocean = scenario.ocean
    water = Dispersion.of(scenario.water)
    cyclones = {
        index: StoredCyclone(result, index, storm, model.tracks[index], ocean)
        for index, storm in enumerate(storms)
        if storm.storm.sea == "spectral"
    }
    discs = [_discs(storm, model.tracks.get(index), ocean.land) for index, storm in enumerate(storms)]
    # A site on the coast has been moved to the sea.
    positions = [exposure.position for exposure in model.exposures]
    checks = [check for cyclone in cyclones.values() for check in cyclone.checks()]
    arrivals: list[Arrival] = []
    for column, (site, position) in enumerate(zip(scenario.sites, positions, strict=True)):
        name = str(site.name)
        point = sphere.place(*position)
        on_land = bool(ocean.land and is_land(*position))
        fans = [[Fan.from_site(point, disc, ocean, on_land) for disc in own] for own in discs]
        grown = {index: cyclone.swell_at(column) for index, cyclone in cyclones.items()}
        swell = SiteSwell(fans, water, replace(water, depth=site.depth or water.depth), edges, grown)
        background = 0.0 if on_land else site.background
        states = SeaStates(result, column, swell, background)
        record = SiteRecord(result, column, swell, model.record_clock, background) if model.record_clock else None
        for index, storm in enumerate(storms):
            subject = f"{storm.name} at {name}"
            periods = scenario.periods or model.storms[index].periods
            if index in cyclones:
                sent = CycloneSwell(cyclones[index], point, grown[index], swell)
                checks += [*sent.checks(subject), *sent.under_storm(result, subject)]
                arrivals += sent.arrivals(name, periods)
                continue
            timed = _timed(storm, name, fans[index], record, periods)
            checks += [*timed.checks, *states.storm_checks(index, subject)]
            arrivals += timed.arrivals
        checks += states.site_checks(name)
        checks += record.checks(name, states.variance) if record else unmeasured(name, NO_RECORD)
    if len(model.tracks) < len(storms):
        radiated = [
            [any(_strength(disc, 2 * math.pi / period) for disc in own if not disc.is_leg) for period in model.periods]
            for own in discs
        ]
        checks.append(front_line(result, storms, radiated, math.pi * sphere.RADIUS))
    if result.has.map:
        sites = sphere.place(*np.transpose(positions))
        checks.append(map_check(result, ocean, [own for own in discs if own], list(cyclones.values()), sites))
    return Measured(checks, arrivals)


def _discs(storm: TargetStorm, track: Track | None, land: bool) -> list[Disc]:
    if not track:
        return standing_discs(storm)
    return track_discs(storm, track, land) if storm.storm.sea == "disc" else []


def _timed(
    storm: TargetStorm, site: str, fans: list[Fan], record: SiteRecord | None, periods: Sequence[float]
) -> Measured:
    """One storm's rows of the arrival table at a site. A moving storm has no one distance, and is timed as a whole."""
    is_timed = not storm.storm.track and any(fan.share.sum() > CALM**2 for fan in fans)
    subject = f"{storm.name} at {site}"
    ridges = [Ridge(fan, record) for fan in fans]
    checks = []
    arrivals = []
    for period in periods:
        omega = 2 * math.pi / period
        strengths = [_strength(fan.disc, omega) for fan in fans]
        chosen = int(np.argmax([_brought(fan, omega) for fan in fans] if storm.storm.track else strengths))
        fan = fans[chosen]
        seen = None
        travel = fan.distance * float(slowness(fan.disc.water, omega))
        if is_timed:
            check, seen = ridges[chosen].arrival(omega, travel, any(strengths))
            checks.append(replace(check, subject=f"{period:g} s from {subject}"))
        due = fan.disc.start + travel if any(strengths) and fan.share.any() else None
        arrivals.append(Arrival(site, storm.name, period, fan.distance, due, seen))
    if is_timed and storm.spectrum:
        checks.append(replace(ridges[0].slope(), subject=subject))
    return Measured(checks, arrivals)


def _strength(disc: Disc, omega: float) -> float:
    """Its variance about this frequency, or 0 if it does not radiate it."""
    band = 2 * SAME_PERIOD if disc.is_component else ROW_BAND
    return float(disc.spectrum.variance_in(np.array([omega]), band * omega)[0]) * radiates(disc.spectrum, omega, band)


def _brought(fan: Fan, omega: float) -> float:
    return float(fan.share.sum() * fan.disc.spectrum.variance_in(np.array([omega]), ROW_BAND * omega)[0])
