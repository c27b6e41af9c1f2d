"""Writes ``report.html``, a single file with its pictures and its film embedded."""

import base64
import io
from pathlib import Path

from sim.plots.html.pages import write_page
from sim.plots.tables import tables_of, verdict
from sim.results.result import Result


def write_report(result: Result, path: Path, summary: Path, film: Path | None) -> None:
    values = report_values(result, summary, film)
    write_page("report.html", path, **values, **_envelope_values(result))


def _envelope_values(result: Result) -> dict[str, object]:
    if not (result.has.tank and result.has.paddle_limits):
        return {"envelope": None}
    from sim.plots.workflows.envelope import envelope_tables, tank_and_envelope, write_envelope

    tank, envelope = tank_and_envelope(result)
    picture = io.BytesIO()
    write_envelope(tank, envelope, picture)
    return {
        "envelope": base64.b64encode(picture.getvalue()).decode(),
        "envelope_tables": envelope_tables(tank, envelope),
    }


def report_values(result: Result, summary: Path, film: Path | None) -> dict[str, object]:
    """The values for the template ``findings.html``."""
    statuses = {check.status for check in result.checks}
    outcome = ""
    if "fail" in statuses:
        outcome = "fail"
    elif "pass" in statuses:
        outcome = "pass"
    return {
        "result": result,
        "verdict": verdict(result.findings, result.units),
        "outcome": outcome,
        "tables": tables_of(result, result.findings),
        "summary": _embedded(summary),
        "film": _embedded(film) if film else None,
    }


def _embedded(path: Path) -> str:
    return base64.b64encode(path.read_bytes()).decode("ascii")
