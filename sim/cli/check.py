from sim.cli.console import progress_bar
from sim.cli.findings import exit_status, print_findings
from sim.cli.options import AsJson, ResultFile


def check(path: ResultFile, as_json: AsJson = False) -> None:
    """Measure a stored result again and compare it with theory."""
    from sim import runner
    from sim.results.result import open_result

    with open_result(path) as result:
        with progress_bar("Checking"):
            findings = runner.check(result)
        print_findings(result, findings, as_json)
    raise exit_status(findings)
