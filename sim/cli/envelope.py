from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from sim.cli.console import print_json, print_table, progress_bar
from sim.cli.options import AsJson, Encoding, Picture, ScenarioFile, Settings, pairs


def envelope(
    scenario: ScenarioFile,
    settings: Settings = None,
    periods: Annotated[
        str | None,
        typer.Option(metavar="VALUES", help="The table's periods, at the tank's scale, as in 1,2,3 or 0.5:3:0.25."),
    ] = None,
    out: Picture = None,
    table: Annotated[Path | None, typer.Option(help="A CSV file to write the heights to.")] = None,
    encoding: Encoding = None,
    as_json: AsJson = False,
) -> None:
    """Show the greatest waves that a tank's paddle can make, beside those of the test."""
    import sim
    from sim.workflows.envelope import limited_tank

    with progress_bar("Finding the limits"):
        tank = limited_tank(scenario, pairs("--set", settings, "wavemaker.max_stroke=0.4"))
        found = sim.envelope(tank, periods=periods, out=out, table=table)
    if as_json:
        print_json(asdict(found))
        return
    from sim.plots.workflows.envelope import envelope_tables

    for each in envelope_tables(tank, found):
        print_table(each.title, each.header, each.rows, each.notes)
    for written in filter(None, (out, table)):
        print(f"Wrote {written}")
