"""The diagnostics of a basin."""

from collections.abc import Iterator

from sim.diagnostics.facts import wave_facts
from sim.models.basin.model import BasinModel
from sim.results.findings import Findings
from sim.results.result import Result


def warnings(model: BasinModel) -> Iterator[str]:
    yield from model.bed_grid.notes if model.bed_grid else ()


def findings(model: BasinModel, result: Result) -> Findings:
    return Findings(facts=tuple(wave_facts(model.sea, model.medium)))
