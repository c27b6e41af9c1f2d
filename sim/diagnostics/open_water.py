"""The diagnostics of open water."""

from collections.abc import Iterator

from sim.diagnostics.facts import beat_facts, group_facts, wave_facts
from sim.diagnostics.statistics import measured_statistics, target_statistics
from sim.diagnostics.validity import blocking_warnings, order_open_to, sampling_warnings, wave_warnings
from sim.models.open_water.model import OpenWaterModel
from sim.models.open_water.packet import WavePacket
from sim.results.findings import Findings
from sim.results.result import Result


def warnings(model: OpenWaterModel) -> Iterator[str]:
    scenario = model.scenario
    yield from wave_warnings(model.sea, scenario.water, scenario.display_units, order_open_to(scenario))
    if model.steep:
        from sim.diagnostics.steep import steep_warnings

        yield from steep_warnings(model, model.pattern.components)
    yield from sampling_warnings(model)
    yield from blocking_warnings(model.pattern.random)


def findings(model: OpenWaterModel, result: Result) -> Findings:
    pattern = model.pattern
    sea = model.sea
    facts = wave_facts(model.sea, model.medium)
    if pattern.components:
        facts += beat_facts(pattern.components)
    if model.steep:
        from sim.diagnostics.steep import steep_facts

        facts += steep_facts(model, pattern.components)
    if isinstance(pattern, WavePacket):
        gain = sea.omega / sea.wavenumber - float(model.medium.group_speed(sea.wavenumber))
        facts += group_facts(pattern.waves.length, sea.wavenumber, gain)
    if pattern.random:
        asked = target_statistics(model.scenario, pattern.random.waves, pattern.random.spectrum)
        return Findings(facts=tuple(facts), statistics=(asked, *measured_statistics(result, lambda _: slice(None))))
    return Findings(facts=tuple(facts))
