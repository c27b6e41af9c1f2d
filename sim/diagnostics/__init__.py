"""What a user should know of a run besides its checks: warnings, figures from theory, statistics and forecasts."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, Protocol, runtime_checkable

from sim.diagnostics.plausibility import plausibility_warnings
from sim.diagnostics.sea_files import sea_file_facts, sea_file_warnings
from sim.diagnostics.validity import unused_key_warnings
from sim.models.base import Model
from sim.results.findings import Findings
from sim.results.result import Result
from sim.scenario.base import Variant


class Diagnostics(Protocol):
    """The functions of a variant's module. Each takes the variant's own model."""

    def warnings(self, model: Any, /) -> Iterable[str]: ...

    def findings(self, model: Any, result: Result, /) -> Findings: ...


@runtime_checkable
class ReadsResult(Protocol):
    """A variant's module may also have warnings that it reads from the stored waves."""

    def result_warnings(self, model: Any, result: Result, /) -> Iterable[str]: ...


def _tank() -> Diagnostics:
    from sim.diagnostics import tank

    return tank


def _tank_hump() -> Diagnostics:
    from sim.diagnostics import tank_hump

    return tank_hump


def _open_water() -> Diagnostics:
    from sim.diagnostics import open_water

    return open_water


def _swell_line() -> Diagnostics:
    from sim.diagnostics import swell_line

    return swell_line


def _globe() -> Diagnostics:
    from sim.diagnostics import globe

    return globe


def _basin() -> Diagnostics:
    from sim.diagnostics import basin

    return basin


# Imported on first use, as the models are.
DIAGNOSTICS: dict[Variant, Callable[[], Diagnostics]] = {
    "tank": _tank,
    "tank_hump": _tank_hump,
    "open_water": _open_water,
    "swell_line": _swell_line,
    "globe": _globe,
    "basin": _basin,
}


def warnings_of(model: Model[Any], result: Result | None = None) -> list[str]:
    """Warnings about doubtful input, and about waves beyond the limits of the theory, the paddle or the sampling.

    Where the waves are costly to compute again, the warnings that need them are read from the ``result``.
    """
    diagnostics = DIAGNOSTICS[model.scenario.variant]()
    own = list(diagnostics.warnings(model))
    if result is not None and isinstance(diagnostics, ReadsResult):
        own += diagnostics.result_warnings(model, result)
    return [
        *model.scenario.source.notes,
        *sea_file_warnings(model),
        *plausibility_warnings(model.scenario),
        *own,
        *unused_key_warnings(model.scenario),
    ]


def describe(model: Model[Any], result: Result) -> Findings:
    """All the findings except the checks and the arrivals."""
    findings = DIAGNOSTICS[model.scenario.variant]().findings(model, result)
    return replace(findings, facts=(*sea_file_facts(model), *findings.facts))
