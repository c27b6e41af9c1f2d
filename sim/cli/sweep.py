import sys
from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from sim.cli.console import print_json, print_table, print_warnings, progress_bar
from sim.cli.options import AsJson, Encoding, ScenarioFile, Settings, key_values

MAX_PRINTED_CASES = 40  # A larger sweep prints only its totals.


def sweep(
    scenario: ScenarioFile,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUES", help="A list, as in waves.period=1,2,3, or a range, first:last:step."),
    ] = None,
    seeds: Annotated[int | None, typer.Option(help="Run each case with this many random realisations.")] = None,
    settings: Settings = None,
    out: Annotated[Path | None, typer.Option(help="The folder. Default: outputs/NAME-sweep.")] = None,
    workers: Annotated[int | None, typer.Option(help="The number of local processes. Default: one per core.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    encoding: Encoding = None,
    as_json: AsJson = False,
) -> None:
    """Run a scenario over lists, ranges and seeds, and tabulate the results. Repeat the command to resume it."""
    import sim

    varied = key_values("--vary", vary, "waves.period=1,2,3")
    overrides = key_values("--set", settings, "waves.period=2")
    try:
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
    except KeyboardInterrupt:
        print("The sweep was interrupted. Finished cases are kept, and the same command resumes it.", file=sys.stderr)
        raise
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
        if len(rows) <= MAX_PRINTED_CASES:
            columns = ["case", *table.varied, "status"]
            cells = [[_cell_text(row[name]) for name in columns] for row in rows]
            print_table("Cases", [table.heading(name) for name in columns], cells)
        totals = ", ".join(f"{count} {status}" for status, count in counts.items())
        resumed = f"; {done.resumed} were already done" if done.resumed else ""
        print(f"{len(rows)} cases: {totals}{resumed}.")
        print(f"Wrote sweep.csv, sweep.h5 and sweep.png in {done.folder}")
    if counts["error"] == len(rows):
        raise typer.Exit(2)
    if counts["fail"] or counts["error"]:
        raise typer.Exit(1)
    raise typer.Exit(0)


def _cell_text(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)
