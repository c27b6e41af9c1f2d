"""The diagnostics of swell on the globe."""

import math
from collections.abc import Iterator

import numpy as np

from sim.arrays import signed_degrees
from sim.diagnostics import validity
from sim.diagnostics.forecast import forecasts, status_of
from sim.diagnostics.grid_wind import grid_wind_warnings
from sim.diagnostics.swell_line import wind_facts
from sim.display import shown
from sim.engine.globe.moving_plane import unit_vector
from sim.models.globe.coasts import open_water
from sim.models.globe.exposure import SiteExposure
from sim.models.globe.model import GlobeModel
from sim.models.globe.sea_states import bin_edges, swell_figures
from sim.models.globe.spectral.sea import CELL, RING, Cyclone
from sim.models.medium import HIGHEST_PERCENT
from sim.readers.land import is_lake, is_land
from sim.results.findings import Findings
from sim.results.result import Result
from sim.theory.dispersion import wavenumber
from sim.theory.limits import breaking_height


def warnings(model: GlobeModel) -> Iterator[str]:
    units = model.scenario.display_units
    for storm in model.storms:
        yield from storm.notes
        if storm.settings.waves is None:
            highest = max((disc.spectrum.sea for disc in storm.sketch), key=lambda sea: sea.height)
            yield from validity.wind_law_warnings(
                storm.name, highest, model.scenario.water, units, is_track=storm.moves
            )
        if storm.cyclone:
            yield from grid_wind_warnings(storm.name, storm.cyclone, model.exposures, units)
        if not storm.moves and model.ocean.land and is_land(*storm.settings.position):
            yield _ashore(f"The centre of {storm.name}", storm.settings.position, "")
    for exposure in model.exposures:
        if exposure.on_land:
            yield _ashore(exposure.name, exposure.site.position, ", and gets no swell")
            continue
        if exposure.moved:
            place = f"{exposure.position[0]:.2f}, {exposure.position[1]:.2f}"
            away = shown(exposure.moved, "m", units)
            yield f"{exposure.name} is on land, so its forecast is for the sea at {place}, {away} away."
        yield from _exposure_warnings(model, exposure)
        yield from _shoaling_warnings(model, exposure)
    if model.record_clock and model.record_step > model.shortest_period / 4:
        yield from validity.step_warnings("time.record_step", model.record_step, model.shortest_period)


def _ashore(name: str, position: tuple[float, float], outcome: str) -> str:
    if is_lake(*position):
        return f"{name} is on a lake{outcome}: lakes count as land. Set ocean.land to false, which ignores all shores."
    return f"{name} is on land{outcome}. Check its position: south and west are negative."


def _exposure_warnings(model: GlobeModel, exposure: SiteExposure) -> Iterator[str]:
    for index, (storm, fans) in enumerate(zip(model.storms, exposure.fans, strict=True)):
        if (status := status_of(exposure, index)) != "open":
            blocked = 1 - exposure.open_share(index)
            yield f"{exposure.name} is {status}: land blocks {blocked:.0%} of the energy from {storm.name}."
        if storm.cyclone:
            if status != "shadowed":
                yield from _coast_warnings(storm.name, storm.cyclone, exposure)
            continue
        if any(fan.distance < fan.disc.radius for fan in fans):
            yield (
                f"{storm.name} {'passes' if storm.moves else 'lies'} over {exposure.name}. A swell model does not "
                "give the sea under a storm or in its wake."
            )
        off = min(abs(signed_degrees(fan.bearing - fan.disc.heading)) / fan.disc.spread for fan in fans)
        if off > 3 and fans[0].distance > fans[0].disc.radius:
            towards = f"{(fans[0].bearing + 180) % 360:.0f}"
            yield f"The waves of {storm.name} head away from {exposure.name}. Direction {towards} would reach it."


def _coast_warnings(name: str, cyclone: Cyclone, exposure: SiteExposure) -> Iterator[str]:
    away = np.abs(cyclone.planes.offset(unit_vector(*exposure.position)))
    is_under = cyclone.ocean.land and np.any(away < cyclone.radius_at(cyclone.time))
    if is_under and np.isfinite(open_water(exposure.position, np.arange(0.0, 360, 5), CELL)).any():
        yield (
            f"{name} comes within {RING / 1e3:g} km of {exposure.name}, which is near land. The sea under a storm is "
            f"grown in deep water on cells of {CELL / 1e3:g} km, so it is that offshore, without the coast's shelter."
        )


def _shoaling_warnings(model: GlobeModel, exposure: SiteExposure) -> Iterator[str]:
    water = model.scenario.water
    units = model.scenario.display_units
    if math.isinf(depth := exposure.site.depth or water.depth):
        return
    time = model.layout.clock.times()
    edges = bin_edges(model.storms)
    figures = swell_figures(edges, exposure.all_spectra(time, edges), water, exposure.background)
    if not (height := float(figures["height"].max())) > exposure.background:
        return
    k = wavenumber(2 * math.pi / figures["period"][np.argmax(figures["height"])], depth, gravity=water.gravity)
    if height > (limit := float(breaking_height(k, depth)) / HIGHEST_PERCENT):
        yield (
            f"Breaking: Hs at {exposure.name} reaches {shown(height, 'm', units, 3)}, and in "
            f"{shown(depth, 'm', units, 3)} of water its highest waves break from {shown(limit, 'm', units, 3)} on. "
            "Breaking is not simulated, so that is too high."
        )


def findings(model: GlobeModel, result: Result) -> Findings:
    facts = tuple(fact for storm in model.storms for fact in wind_facts(storm.settings, model.medium))
    return Findings(facts=facts, forecasts=tuple(forecasts(result, model.exposures, model.settings.storms)))
