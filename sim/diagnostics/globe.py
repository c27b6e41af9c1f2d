"""The diagnostics of swell on the globe."""

import math
from collections.abc import Iterator

import numpy as np

from sim.arrays import signed_degrees
from sim.diagnostics import validity
from sim.diagnostics.forecast import exposure_status, forecasts
from sim.diagnostics.spectral_sea import double_counting_warnings, ring_site_warnings, ring_warnings, wind_file_warnings
from sim.diagnostics.swell_line import wind_facts
from sim.display import shown
from sim.models.globe.coasts import distance_to_land
from sim.models.globe.exposure import SiteExposure
from sim.models.globe.model import GlobeModel
from sim.models.globe.sea_states import site_sea
from sim.models.globe.storms import GlobeStorm
from sim.models.medium import ONE_PERCENT_HEIGHT_RATIO
from sim.readers.land import is_lake, is_land
from sim.results.findings import Fact, Findings
from sim.results.result import Result
from sim.theory.dispersion import wavenumber
from sim.theory.limits import DEPTH_LIMITED_HEIGHT, breaking_height

MIN_RECORD_SAMPLES = 4  # per period of the shortest swell
FACING_DISTANCE = 50e3  # m; a beach faces the land if there is land this near in front of it, and none behind it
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
        if storm.ring_sea:
            yield from ring_warnings(storm.name, storm.ring_sea, units)
        if storm.file_sea:
            yield from wind_file_warnings(storm.name, storm.file_sea, model.exposures, units)
            yield from double_counting_warnings(storm.name, storm.file_sea, model.storms)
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
        if exposure.site.facing is not None and model.ocean.land:
            yield from _facing_warnings(exposure)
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
        if storm.ring_sea:
            if status != "shadowed":
                yield from ring_site_warnings(storm.name, index, storm.ring_sea, exposure, model.scenario.display_units)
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


def _facing_warnings(exposure: SiteExposure) -> Iterator[str]:
    """Warns if the beach seems to face the land, as when ``facing`` is given as the direction in which waves travel."""
    facing = exposure.site.facing or 0.0
    ahead, behind = distance_to_land(exposure.position, np.array([facing, facing + 180]), FACING_DISTANCE)
    if ahead < FACING_DISTANCE < behind:
        yield (
            f"{exposure.name} faces {facing:g}°, which is towards the land. facing is the bearing from the beach out "
            f"to sea: did you mean {(facing + 180) % 360:g}?"
        )


def _breaking_warnings(model: GlobeModel, exposure: SiteExposure) -> Iterator[str]:
    """Warns if the site is in the surf zone, or if the highest 1% of the waves at the swell's peak break there."""
    water = model.scenario.water
    units = model.scenario.display_units
    depth = exposure.depth
    if math.isinf(depth):
        return
    sea = site_sea(exposure, model.storms, model.layout.clock.times(), water)
    peak = np.argmax(sea.values["height"])
    height = float(sea.values["height"][peak])
    place = f"{exposure.name}, in a depth of {shown(depth, 'm', units, 3)},"
    if np.min(sea.breaking_factor) < 1:
        remedy = (
            "" if exposure.site.facing is not None else " Give the site's facing to get the height of the breakers."
        )
        yield (
            f"Breaking: {place} is in the surf zone. Its Hs is limited to {DEPTH_LIMITED_HEIGHT:g} times the depth, "
            f"which is an upper bound.{remedy}"
        )
    elif height > exposure.background:
        k = wavenumber(2 * math.pi / sea.values["period"][peak], depth, gravity=water.gravity)
        limit = float(breaking_height(k, depth)) / ONE_PERCENT_HEIGHT_RATIO
        if height > limit:
            yield (
                f"Breaking: Hs at {place} reaches {shown(height, 'm', units, 3)}. The highest waves break when Hs "
                f"exceeds {shown(limit, 'm', units, 3)}, which is not simulated, so Hs is overestimated."
            )


def _storm_facts(storm: GlobeStorm, model: GlobeModel) -> list[Fact]:
    """Hs and Tp of the highest sea under a storm's wind."""
    if not storm.ring_sea:
        return wind_facts(storm.settings, model.medium)
    height, period = storm.ring_sea.highest_sea()
    return [
        Fact(f"significant_height of {storm.name}", f"Highest Hs in {storm.name}", height, "m"),
        Fact(f"peak_period of {storm.name}", f"Tp of that sea in {storm.name}", period, "s"),
    ]


def findings(model: GlobeModel, result: Result) -> Findings:
    facts = tuple(fact for storm in model.storms for fact in _storm_facts(storm, model))
    return Findings(facts=facts, forecasts=tuple(forecasts(result, model.exposures, model.settings.storms)))
