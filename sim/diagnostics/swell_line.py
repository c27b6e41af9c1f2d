"""The diagnostics of swell on a line."""

from collections.abc import Iterator

from sim.diagnostics import validity
from sim.models.medium import Medium
from sim.models.swell_line.model import SwellLineModel
from sim.models.swell_line.storms import wind_sea_of
from sim.results.findings import Fact, Findings
from sim.results.result import Result
from sim.scenario.storms import Storm


def warnings(model: SwellLineModel) -> Iterator[str]:
    water = model.scenario.water
    units = model.scenario.display_units
    for source in model.storms:
        name = str(source.storm.name)
        for warning in validity.wave_warnings(source.sea, water, units):
            yield f"{name}: {warning}"
        if source.storm.wind:
            yield from validity.growth_law_warnings(name, source.sea, water, units)
        yield from validity.blocking_warnings(source.random)
    yield from validity.step_warnings("time.record_step", model.record_clock.step, model.shortest_period)


def findings(model: SwellLineModel, result: Result) -> Findings:
    return Findings(facts=tuple(fact for source in model.storms for fact in wind_facts(source.storm, model.medium)))


def wind_facts(storm: Storm, medium: Medium) -> list[Fact]:
    """Hs and Tp of the sea that a storm's wind generates. A storm that is given by its waves has no such facts."""
    sea = wind_sea_of(storm, medium)
    if not sea:
        return []
    limit = sea.limit if sea.limit == "fully developed" else f"{sea.limit}-limited"
    return [
        Fact(f"significant_height of {storm.name}", f"Hs in {storm.name}, {limit}", sea.significant_height, "m"),
        Fact(f"peak_period of {storm.name}", f"Tp in {storm.name}", sea.peak_period, "s"),
    ]
