import sys
from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from sim.cli.console import print_json, print_table, print_warnings, progress_bar
from sim.cli.options import AsJson, Encoding, ScenarioFile, Settings, pairs

MAX_ROWS = 40


def sweep(
    scenario: ScenarioFile,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUES", help="A list, as in waves.period=1,2,3, or a range, first:last:step."),
    ] = None,
    seeds: Annotated[int | None, typer.Option(help="Run each case with this many random seas.")] = None,
    settings: Settings = None,
    out: Annotated[Path | None, typer.Option(help="The folder. Default: outputs/NAME-sweep.")] = None,
    workers: Annotated[int | None, typer.Option(help="Local processes. Default: one a core.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    encoding: Encoding = None,
    as_json: AsJson = False,
) -> None:
    """Run a scenario over lists, ranges and seeds, into one table. The same command resumes it."""
    import sim

    varied = pairs("--vary", vary, "waves.period=1,2,3")
    overrides = pairs("--set", settings, "waves.period=2")
    with progress_bar("Sweeping") as progress:
        done = sim.sweep(
            scenario,
            varied,
            out,
            overrides=overrides,
            seeds=seeds,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    table = done.table
    rows = done.table.rows()
    for row in rows:
        if row["status"] == "error":
            print(f"Case {row['case']}: {row['message']}", file=sys.stderr)
        elif row["message"]:
            print_warnings([f"Case {row['case']}: {row['message']}"])
    counts = Counter(row["status"] for row in rows)
    if as_json:
        print_json({"folder": str(done.folder), "resumed": done.resumed, "units": table.units, "cases": rows})
    else:
        shown = ["case", *table.varied, "status"]
        cells = (
            [f"{row[name]:.6g}" if isinstance(row[name], float) else str(row[name]) for name in shown] for row in rows
        )
        if len(rows) <= MAX_ROWS:
            print_table("Cases", [table.heading(name) for name in shown], cells)
        resumed = f"; {done.resumed} were already done" if done.resumed else ""
        print(f"{len(rows)} cases: {', '.join(f'{count} {status}' for status, count in counts.items())}{resumed}.")
        print(f"Wrote sweep.csv, sweep.h5 and sweep.png in {done.folder}")
    raise typer.Exit(2 if counts["error"] == len(rows) else 1 if counts["fail"] or counts["error"] else 0)
