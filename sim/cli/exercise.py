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
    seed: Annotated[int | None, typer.Option(help="The same seed gives the same set. Default: a random seed.")] = None,
    out: Annotated[Path | None, typer.Option(help="The folder. Default: outputs/exercise-KIND.")] = None,
    encoding: Encoding = None,
    as_json: AsJson = False,
) -> None:
    """Make a problem set in which each student has different numbers, with a worked answer key."""
    import sim

    if names and students is not None:
        raise InputError("--students and --names both set the class. Give one of them.")
    class_members: int | list[str] = 1 if students is None else students
    if names:
        class_members = _class_list(names, kind, out)
    with progress_bar("Preparing") as progress:
        problem_set = sim.exercise(kind, class_members, seed=seed, out=out, progress=progress)
    handouts = problem_set.handouts
    if as_json:
        paths = [str(path) for path in handouts]
        print_json({"seed": problem_set.seed, "handouts": paths, "key": str(problem_set.key)})
        return
    print(f"Wrote {len(handouts)} handouts with their data in {handouts[0].parent}, from seed {problem_set.seed}.")
    print(f"The answers are in {problem_set.key} and key.csv. Do not give these to the students.")


def _class_list(path: Path, kind: str, out: Path | None) -> list[str]:
    """The names in a class list. The list is refused if the problem set would overwrite it."""
    from sim.workflows.exercise import HANDOUTS, KEY_FILES, default_folder, file_stem

    notes: list[str] = []
    lines = read_text(path, max_bytes=10**6, notes=notes).splitlines()
    names = [line.strip() for line in lines if line.strip()]
    print_warnings(notes)
    handouts = [f"{HANDOUTS}/{file_stem(name)}.{suffix}" for name in names for suffix in ("html", "csv")]
    folder = out or default_folder(kind)
    for file in [*KEY_FILES, *handouts]:
        require_not_input(folder / file, [path])
    return names
