from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from sim.cli.console import print_json, print_table, print_warnings, progress_bar
from sim.cli.measured import print_written
from sim.cli.options import AsJson, Encoding, Picture, ScenarioFile, Settings, key_values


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
    """Show the highest waves that a tank's paddle can make, compared with the scenario's waves."""
    import sim
    from sim.workflows.envelope import tank_with_limits

    with progress_bar("Finding the limits"):
        tank = tank_with_limits(scenario, key_values("--set", settings, "wavemaker.max_stroke=0.4"))
        found = sim.envelope(tank, periods=periods, out=out, table=table)
    print_warnings(found.warnings)
    if as_json:
        print_json(asdict(found))
        return
    from sim.plots.workflows.envelope import envelope_tables

    for each in envelope_tables(tank, found):
        print_table(each.title, each.header, each.rows, each.notes)
    print_written(out, table)
