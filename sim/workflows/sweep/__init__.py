"""A parameter sweep: one scenario run over lists, ranges and seeds, and collected in one table and one plot."""

import json
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from sim.errors import InputError
from sim.files import Ledger, holding, replacing_set, require_not_input, safe_name, writing
from sim.progress import Progress, silent
from sim.results.result import PathLike
from sim.results.sweep_table import SweepTable, write_sweep_table
from sim.scenario import ScenarioLike
from sim.workflows.sweep.cases import Case, PendingJobs, cases_of, values_of
from sim.workflows.sweep.pools import on_cluster, on_processes
from sim.workflows.sweep.worker import Outcome, failure

JOURNAL = "sweep.jsonl"
CSV = "sweep.csv"
HDF5 = "sweep.h5"
PLOT = "sweep.png"


@dataclass(frozen=True)
class Sweep:
    table: SweepTable
    folder: Path
    resumed: int
    """How many cases an earlier sweep into the folder had already run."""


def sweep(
    scenario: ScenarioLike,
    vary: Mapping[str, str | Iterable[object]],
    out: PathLike | None = None,
    *,
    overrides: Mapping[str, object] | None = None,
    seeds: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Sweep:
    """Runs a scenario for every combination of the given values, and collects the results in one table.

    Args:
        scenario: A scenario, in any form that `load` accepts.
        vary: The values of each dotted key: a list, or text such as ``"80:160:20 cm"``.
        out: The folder. A case that is in its journal is not run again. Default: ``outputs/<name>-sweep``.
        overrides: Values to change in every case, by dotted key.
        seeds: The number of random realisations of each case.
        workers: The number of local processes. Default: one per core.
        scheduler: The address of a Dask cluster to run on instead.
        progress: Called with the name of a stage and the fraction of it that is done.

    Returns:
        The sweep: its ``table`` in SI, its ``folder``, and how many cases were ``resumed``.

    Examples:
        >>> table = sim.sweep("orbits-deep", {"waves.period": [8, 10]}, "periods", workers=1).table
        >>> table.numbers("wavelength").round(1).tolist()
        [99.9, 156.1]
    """
    if not vary and seeds is None:
        raise InputError("Nothing is varied. Give values, as in --vary waves.period=1,2,3, or a number of seeds.")
    if workers is not None and (workers < 1 or scheduler):
        raise InputError("workers is the number of local processes, 1 or more. A scheduler has its own.")
    varied = {key: values_of(key, given) for key, given in vary.items()}
    cases = cases_of(scenario, overrides or {}, varied, seeds)
    first = cases.first_valid()
    name = str(cases[first].job.data.get("name", "scenario"))
    folder = Path("outputs", f"{safe_name(name)}-sweep") if out is None else Path(out)

    inputs = list({path for case in cases.loaded.values() for path in case.inputs})
    require_not_input(folder / JOURNAL, inputs)
    with holding(folder, [JOURNAL]), replacing_set(folder, (CSV, HDF5, PLOT), inputs) as staging:
        outcomes = _read_journal(folder / JOURNAL)
        outputs = [folder / file for file in (JOURNAL, CSV, HDF5, PLOT)]
        pending = PendingJobs(cases, first, outcomes, outputs, progress)
        done = on_cluster(pending, scheduler) if scheduler else on_processes(pending, workers)
        with writing(folder / JOURNAL), _open_journal(folder) as journal:
            for key, outcome in done:
                outcomes[key] = outcome or failure("The case's worker died, perhaps for lack of memory.")
                if outcomes[key]["cells"]["status"] != "error":
                    # The line break comes first, to end any line that a killed sweep left incomplete.
                    print("\n" + json.dumps([key, outcome]), end="", file=journal, flush=True)
                pending.finish_one()

        table = _tabulate(cases, outcomes)
        if set(table.columns["status"]) == {"error"} and (folder / CSV).exists():
            raise InputError(f"No case ran, so {folder / CSV} is left as it was. Case 1: {table.columns['message'][0]}")
        # Imported late, because loading Matplotlib would delay the first case.
        from sim.plots.workflows.sweep import write_sweep_plot

        write_sweep_table(table, staging / CSV, staging / HDF5)
        write_sweep_plot(table, name, staging / PLOT)
    return Sweep(table, folder, pending.resumed)


def _open_journal(folder: Path) -> TextIO:
    """Opens the journal for appending. A file of that name which is not a journal is moved first."""
    path = folder / JOURNAL
    if path.is_file():
        with path.open(encoding="utf-8", errors="replace") as file:
            start = file.read(3)
        if not '\n["'.startswith(start):
            Ledger(folder).set_aside(path)
    return path.open("a", encoding="utf-8")


def _read_journal(path: Path) -> dict[str, Outcome]:
    """The outcomes of earlier runs, by job fingerprint. Incomplete lines are skipped."""
    if not path.is_file():
        return {}
    outcomes = {}
    for line in path.read_bytes().splitlines():
        with suppress(ValueError, TypeError):
            fingerprint, outcome = json.loads(line)
            outcomes[fingerprint] = outcome
    return outcomes


def _tabulate(cases: Sequence[Case], outcomes: dict[str, Outcome]) -> SweepTable:
    rows = []
    units: dict[str, str] = {}
    for number, case in enumerate(cases, 1):
        outcome = outcomes[case.job.fingerprint] if case.job else failure(case.error)
        row = {"case": number, **case.parameters, **outcome["cells"]}
        row["message"] = " ".join([*case.notes, str(row["message"])]).strip()
        rows.append(row)
        units |= case.units | outcome["units"]
    names = dict.fromkeys(name for row in rows for name in row)
    return SweepTable({name: [row.get(name) for row in rows] for name in names}, units, tuple(cases[0].parameters))
