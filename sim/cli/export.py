from pathlib import Path
from typing import Annotated

import typer

from sim.cli.console import progress_bar
from sim.cli.options import ResultFile


def export(
    path: ResultFile,
    what: Annotated[
        str | None,
        typer.Argument(help="paddle, gauges, particles, front, checks, windows, sea-states… Default: all."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help="The file, or the folder for all. Default: WHAT.csv beside RESULT.")
    ] = None,
    rate: Annotated[str | None, typer.Option(metavar="HZ", help="The sample rate of the paddle signal.")] = None,
    signal: Annotated[
        str | None, typer.Option(help="The paddle's signal: displacement (the default), or a flap's angle or actuator.")
    ] = None,
    gain: Annotated[
        str | None, typer.Option(help="Write the paddle signal in volts, as with 21mm/V or 2deg/V.")
    ] = None,
    demand: Annotated[
        bool, typer.Option("--demand", help="Omit active absorption, for a controller that adds its own.")
    ] = False,
) -> None:
    """Write a result's paddle signal, records or tables as CSV."""
    import sim

    with progress_bar("Exporting"), sim.open_result(path) as result:
        files = sim.export(result, what, out, rate=rate, signal=signal, gain=gain, demand=demand)
    for written in files:
        print(f"Wrote {written}")
