from pathlib import Path
from typing import Annotated

import typer

from sim.cli.console import progress_bar
from sim.cli.findings import exit_status, print_findings
from sim.cli.options import AsJson, Encoding, ScenarioFile, Settings, key_values
from sim.errors import WavefieldError


def run(
    scenario: ScenarioFile,
    out: Annotated[Path | None, typer.Option(help="The folder for the results. Default: outputs/NAME.")] = None,
    settings: Settings = None,
    animation: Annotated[bool, typer.Option(help="Make animation.mp4.")] = True,
    encoding: Encoding = None,
    as_json: AsJson = False,
) -> None:
    """Simulate a scenario, check it against theory and draw it."""
    from sim import runner
    from sim.results.folder import FILM, OUTPUT_FILES
    from sim.results.result import beside

    overrides = key_values("--set", settings, "waves.period=2")
    try:
        with progress_bar("Preparing") as progress:
            result = runner.run(scenario, out, overrides=overrides, animation=animation, progress=progress)
    except WavefieldError as error:
        if error.result is not None:
            print_findings(error.result, error.result.findings, as_json)
        raise
    with result:
        print_findings(result, result.findings, as_json)
        if not as_json:
            written = [name for name in OUTPUT_FILES if animation or name != FILM]
            print(f"Wrote {', '.join(written)} in {beside(result, '')}")
        raise exit_status(result.findings)
