"""The worker of a sweep, which runs one case and returns its row of the table."""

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


def run_job(job: Job) -> Outcome:
    """Runs one case. Bad input is returned as a failed outcome; any other exception is a bug, and propagates."""
    with tempfile.TemporaryDirectory() as folder:
        paths = {}
        for number, (key, (name, content)) in enumerate(job.files.items()):
            path = Path(folder, str(number), name)
            paths[dotted(key)] = path
            path.parent.mkdir()
            path.write_bytes(content)
        try:
            with run_in_scratch(job.data, Path(folder), paths) as result:
                columns = list(_columns(result))
        except WavefieldError as error:
            return failure(str(error))
    return {"cells": {name: cell for name, cell, _ in columns}, "units": {name: unit for name, _, unit in columns}}


def _columns(result: Result) -> Iterator[tuple[str, Cell, str]]:
    """The name, value and unit of each column in the result's row."""
    statuses = {check.status for check in result.checks}
    if "fail" in statuses:
        status = "fail"
    elif "pass" in statuses:
        status = "pass"
    else:
        status = "skipped"
    yield "status", status, ""
    statistics = gauge_statistics(result)
    has_only_heights = result.findings.heights and not result.findings.statistics
    notes = [] if has_only_heights else calm_notes(result, statistics)
    yield "message", " ".join([*result.warnings, *notes]), ""
    for check in result.checks:
        name = f"{check.name}, {check.subject}" if check.subject else check.name
        yield f"{name} measured", check.measured, check.unit
        yield f"{name} predicted", check.predicted, check.unit
        if check.exact is not None:
            yield f"{name} exact", check.exact, check.unit
        yield f"{name} status", check.status, ""
    for fact in result.findings.facts:
        yield fact.name, fact.value, fact.unit
    for key, _, record in result.settings.seas_from_files():
        yield f"{dotted(key)} record", record.label, ""
    for gauge in result.findings.heights:
        yield f"{gauge.name} height", gauge.height, "m"
        yield f"{gauge.name} H/H0", gauge.ratio, ""
    for row in statistics:
        for part in ("hm0", "tp", "te", "h_third", "h_max", "tz", "start", "end"):
            yield f"{row.name} {part}", getattr(row, part), VARIABLES[f"statistics/{part}"].units
        yield "zero_crossing", row.zero_crossing, ""
    for window in result.findings.windows:
        yield f"{window.gauge} clean waves", window.waves, ""
    forecast_parts = ["first", "peak", "end", "height", "period", "direction"]
    if "tracks" in result:
        forecast_parts += ["height_low", "height_high", "peak_earliest", "peak_latest"]
    site_totals = [forecast for forecast in result.findings.forecasts if not forecast.storm]
    for forecast in site_totals:
        for part in forecast_parts:
            yield f"{forecast.site} {part}", getattr(forecast, part), VARIABLES[f"forecasts/{part}"].units
