"""One case of a sweep, from its job to its row."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import TypedDict

from sim.diagnostics.gauges import gauge_statistics
from sim.diagnostics.statistics import calm_notes
from sim.errors import WavefieldError
from sim.results.result import Result
from sim.results.variables import VARIABLES
from sim.runner import run_in_scratch
from sim.scenario.source import dotted
from sim.workflows.sweep.cases import Job

Cell = float | int | str | None


class Outcome(TypedDict):
    cells: dict[str, Cell]
    units: dict[str, str]


def failure(message: str) -> Outcome:
    return {"cells": {"status": "error", "message": " ".join(message.split())}, "units": {}}


def work(job: Job) -> Outcome:
    """Bad input is an outcome. A bug is not caught."""
    with tempfile.TemporaryDirectory() as folder:
        paths = {}
        for number, (key, (name, content)) in enumerate(job.files.items()):
            paths[dotted(key)] = path = Path(folder, str(number), name)
            path.parent.mkdir()
            path.write_bytes(content)
        try:
            with run_in_scratch(job.data, Path(folder), paths) as result:
                columns = list(_columns(result))
        except WavefieldError as error:
            return failure(str(error))
    return {"cells": {name: cell for name, cell, _ in columns}, "units": {name: unit for name, _, unit in columns}}


def _columns(result: Result) -> Iterator[tuple[str, Cell, str]]:
    statuses = {check.status for check in result.checks}
    yield "status", next((status for status in ("fail", "pass") if status in statuses), "skipped"), ""
    statistics = gauge_statistics(result)
    yield "message", " ".join([*result.warnings, *calm_notes(result, statistics)]), ""
    for check in result.checks:
        name = f"{check.name}, {check.subject}" if check.subject else check.name
        yield from ((f"{name} {part}", getattr(check, part), check.unit) for part in ("measured", "predicted"))
        yield f"{name} status", check.status, ""
    yield from ((fact.name, fact.value, fact.unit) for fact in result.findings.facts)
    for key, _, record in result.settings.seas_from_files():
        yield f"{dotted(key)} record", record.label, ""
    for row in statistics:
        for part in ("hm0", "tp", "te", "h_third", "h_max", "tz", "start", "end"):
            yield f"{row.name} {part}", getattr(row, part), VARIABLES[f"statistics/{part}"].units
        yield "zero_crossing", row.zero_crossing, ""
    for window in result.findings.windows:
        yield f"{window.gauge} clean waves", window.waves, ""
    for forecast in (row for row in result.findings.forecasts if not row.storm):
        ranges = ("height_low", "height_high", "peak_earliest", "peak_latest") * ("tracks" in result)
        for part in ("first", "peak", "end", "height", "period", "direction", *ranges):
            yield f"{forecast.site} {part}", getattr(forecast, part), VARIABLES[f"forecasts/{part}"].units
