"""Prints the findings of the ``run`` and ``check`` commands."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING

import typer

from sim.cli.console import print_json, print_table, print_warnings

if TYPE_CHECKING:
    from sim.results.findings import Findings
    from sim.results.result import Result
    from sim.scenario.sea_record import SeaRecord


def print_findings(result: Result, findings: Findings, as_json: bool) -> None:
    print_warnings(result.warnings)
    if as_json:
        tables = {name: list(rows) for name, rows in asdict(findings).items() if rows}
        for row, check in zip(tables.get("checks", ()), findings.checks, strict=True):
            row.update(error=check.error, difference=check.difference)
        facts = {fact.name: fact.value for fact in findings.facts}
        seas = [_origin(record) for _, _, record in result.settings.seas_from_files()]
        if seas:
            tables["sea_files"] = seas
        print_json({"result": str(result.path), "warnings": result.warnings, **tables, "facts": facts})
        return
    from sim.plots.tables import tables_of, verdict

    print(verdict(findings, result.units), end="\n\n")
    for table in tables_of(result, findings):
        print_table(table.title, table.header, table.rows, table.notes)


def _origin(record: SeaRecord) -> dict[str, str | None]:
    time = record.time.isoformat() if record.time else None
    return {"file": record.file, "station": record.site or record.station, "time": time}


def exit_status(findings: Findings) -> typer.Exit:
    return typer.Exit(0 if findings.passed else 1)
