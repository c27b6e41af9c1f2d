"""``report.html``: one file that needs nothing else."""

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
    if not result.has.paddle_limits:
        return {"envelope": None}
    from sim.diagnostics.tank.envelope import envelope_of
    from sim.models.tank.model import TankModel
    from sim.plots.workflows.envelope import envelope_tables, write_envelope

    tank = result.model
    picture = io.BytesIO()
    assert isinstance(tank, TankModel)
    write_envelope(tank, envelope := envelope_of(tank), picture)
    return {
        "envelope": base64.b64encode(picture.getvalue()).decode(),
        "envelope_tables": envelope_tables(tank, envelope),
    }


def report_values(result: Result, summary: Path, film: Path | None) -> dict[str, object]:
    statuses = {check.status for check in result.checks}
    return {
        "result": result,
        "verdict": verdict(result.findings),
        "outcome": next((status for status in ("fail", "pass") if status in statuses), ""),
        "tables": tables_of(result, result.findings),
        "summary": _embedded(summary),
        "film": _embedded(film) if film else None,
    }


def _embedded(path: Path) -> str:
    return base64.b64encode(path.read_bytes()).decode("ascii")
