from pathlib import Path
from typing import Annotated

import typer

from sim.cli.console import print_json, print_warnings, progress_bar
from sim.cli.options import AsJson, Encoding
from sim.errors import InputError
from sim.files import require_not_input
from sim.parsing.text import read_text


def exercise(
    kind: Annotated[str, typer.Argument(help="swell-arrival, find-the-storm, tank-front or group-speed.")],
    students: Annotated[int | None, typer.Option(help="How many handouts to make. Default: 1.")] = None,
    names: Annotated[Path | None, typer.Option(help="In place of --students: a file with a name on each line.")] = None,
    seed: Annotated[int | None, typer.Option(help="Makes the same set again. Default: a new one.")] = None,
    out: Annotated[Path | None, typer.Option(help="The folder. Default: outputs/exercise-KIND.")] = None,
    encoding: Encoding = None,
    as_json: AsJson = False,
) -> None:
    """Make a problem set in which each student has different numbers, with a worked key."""
    import sim

    if names and students is not None:
        raise InputError("--students and --names both set the class. Give one of them.")
    listed = _class_list(names, kind, out) if names else None
    with progress_bar("Preparing") as progress:
        count = 1 if students is None else students
        made = sim.exercise(kind, count if listed is None else listed, seed=seed, out=out, progress=progress)
    if as_json:
        print_json({"seed": made.seed, "handouts": [str(path) for path in made.handouts], "key": str(made.key)})
        return
    print(f"Wrote {len(made.handouts)} handouts with their data in {made.handouts[0].parent}, from seed {made.seed}.")
    print(f"Keep {made.key} and key.csv to yourself.")


def _class_list(path: Path, kind: str, out: Path | None) -> list[str]:
    from sim.workflows.exercise import HANDOUTS, KEYS, default_folder, stem_of

    notes: list[str] = []
    names = [line.strip() for line in read_text(path, max_bytes=10**6, notes=notes).splitlines() if line.strip()]
    print_warnings(notes)
    for name in (*KEYS, *(f"{HANDOUTS}/{stem_of(name)}.{ending}" for name in names for ending in ("html", "csv"))):
        require_not_input((out or default_folder(kind)) / name, [path])
    return names
