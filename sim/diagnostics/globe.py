"""The diagnostics of swell on the globe."""

import math
from collections.abc import Iterator

import numpy as np

from sim.arrays import signed_degrees
from sim.diagnostics import validity
from sim.diagnostics.forecast import exposure_status, forecasts
from sim.diagnostics.spectral_sea import ring_site_warnings, ring_warnings, wind_file_warnings
from sim.diagnostics.swell_line import wind_facts
from sim.display import shown
from sim.models.globe.exposure import SiteExposure
from sim.models.globe.model import GlobeModel
from sim.models.globe.sea_states import bin_edges, swell_parameters
from sim.models.globe.storms import GlobeStorm
from sim.models.medium import ONE_PERCENT_HEIGHT_RATIO
from sim.readers.land import is_lake, is_land
from sim.results.findings import Fact, Findings
from sim.results.result import Result
from sim.theory.dispersion import wavenumber
from sim.theory.limits import breaking_height

MIN_RECORD_SAMPLES = 4  # per period of the shortest swell
MAX_ANGLE_IN_SPREADS = 3  # A site that lies more directional spreads from the mean direction gets almost no energy.


def warnings(model: GlobeModel) -> Iterator[str]:
    water = model.scenario.water
    units = model.scenario.display_units
    for storm in model.storms:
        yield from storm.notes
        if storm.settings.waves is None:
            highest = max((disc.spectrum.sea for disc in storm.sizing_discs), key=lambda sea: sea.height)
            yield from validity.growth_law_warnings(
                storm.name, highest, water, units, is_track=bool(storm.settings.file)
            )
        if storm.cyclone:
            yield from ring_warnings(storm.name, storm.cyclone, units)
        if storm.file_sea:
            yield from wind_file_warnings(storm.name, storm.file_sea, model.exposures, units)
        if not storm.settings.file and model.ocean.land and is_land(*storm.settings.position):
            yield _on_land_warning(f"The centre of {storm.name}", storm.settings.position, "")
    for exposure in model.exposures:
        if exposure.on_land:
            yield _on_land_warning(exposure.name, exposure.site.position, ", and gets no swell")
            continue
        if exposure.moved:
            place = f"{exposure.position[0]:.2f}, {exposure.position[1]:.2f}"
            distance = shown(exposure.moved, "m", units)
            yield f"{exposure.name} is on land, so its forecast is for the sea at {place}, {distance} away."
        yield from _exposure_warnings(model, exposure)
        yield from _breaking_warnings(model, exposure)
    if model.record_clock and model.record_step > model.shortest_period / MIN_RECORD_SAMPLES:
        yield from validity.step_warnings("time.record_step", model.record_step, model.shortest_period)


def _on_land_warning(name: str, position: tuple[float, float], consequence: str) -> str:
    if is_lake(*position):
        return f"{name} is on a lake{consequence}: lakes count as land. Set ocean.land to false to ignore all land."
    return f"{name} is on land{consequence}. Check its position: south and west are negative."


def _exposure_warnings(model: GlobeModel, exposure: SiteExposure) -> Iterator[str]:
    """Warns if a site is sheltered from a storm, lies under it, or lies outside the directions of its waves."""
    for index, (storm, fans) in enumerate(zip(model.storms, exposure.fans, strict=True)):
        if storm.file_sea:
            continue
        status = exposure_status(exposure, index)
        if status != "open":
            blocked = 1 - exposure.unblocked_fraction(index)
            yield f"{exposure.name} is {status}: land blocks {blocked:.0%} of the energy from {storm.name}."
        if storm.cyclone:
            if status != "shadowed":
                yield from ring_site_warnings(storm.name, index, storm.cyclone, exposure, model.scenario.display_units)
            continue
        if any(fan.distance < fan.disc.radius for fan in fans):
            yield (
                f"{storm.name} {'passes' if storm.moves else 'lies'} over {exposure.name}. A swell model does not "
                "predict the wind sea under a storm or in its wake."
            )
        angle_in_spreads = min(abs(signed_degrees(fan.bearing - fan.disc.heading)) / fan.disc.spread for fan in fans)
        if angle_in_spreads > MAX_ANGLE_IN_SPREADS and fans[0].distance > fans[0].disc.radius:
            direction = (fans[0].bearing + 180) % 360
            yield (
                f"The waves of {storm.name} travel away from {exposure.name}. "
                f"Waves with a direction of {direction:.0f} would reach it."
            )


def _breaking_warnings(model: GlobeModel, exposure: SiteExposure) -> Iterator[str]:
    """Warns if the highest 1% of the waves at the swell's peak would break in the site's depth."""
    water = model.scenario.water
    units = model.scenario.display_units
    depth = exposure.site.depth or water.depth
    if math.isinf(depth):
        return
    time = model.layout.clock.times()
    edges = bin_edges(model.storms)
    swell = swell_parameters(edges, exposure.all_spectra(time, edges), water, exposure.background)
    height = float(swell["height"].max())
    if not height > exposure.background:
        return
    period = swell["period"][np.argmax(swell["height"])]
    k = wavenumber(2 * math.pi / period, depth, gravity=water.gravity)
    limit = float(breaking_height(k, depth)) / ONE_PERCENT_HEIGHT_RATIO
    if height > limit:
        yield (
            f"Breaking: Hs at {exposure.name} reaches {shown(height, 'm', units, 3)}, but in a depth of "
            f"{shown(depth, 'm', units, 3)} the highest waves break when Hs exceeds {shown(limit, 'm', units, 3)}. "
            "Breaking is not simulated, so Hs is overestimated."
        )


def _storm_facts(storm: GlobeStorm, model: GlobeModel) -> list[Fact]:
    """Hs and Tp of the highest sea under a storm's wind."""
    if not storm.cyclone:
        return wind_facts(storm.settings, model.medium)
    height, period = storm.cyclone.highest_sea()
    return [
        Fact(f"significant_height of {storm.name}", f"Highest Hs in {storm.name}", height, "m"),
        Fact(f"peak_period of {storm.name}", f"Tp of that sea in {storm.name}", period, "s"),
    ]


def findings(model: GlobeModel, result: Result) -> Findings:
    facts = tuple(fact for storm in model.storms for fact in _storm_facts(storm, model))
    return Findings(facts=facts, forecasts=tuple(forecasts(result, model.exposures, model.settings.storms)))
