"""Seeded problem sets for a class: a handout and a data file for each student, and one key."""

import os
import secrets
import zlib
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path

import numpy as np

from sim.errors import InputError, WavefieldError
from sim.files import Ledger, holding, replacing_set, safe_name, writing
from sim.plots.html.pages import write_page
from sim.progress import Progress, silent
from sim.results.csv_table import write_csv
from sim.workflows.exercise.problem import Problem

# Each is a module of this package, with a function of its name that draws a `Problem`.
KINDS = ("swell-arrival", "find-the-storm", "tank-front", "group-speed")
MAX_STUDENTS = 500
MAX_DRAWS = 6
HANDOUTS = "handouts"
KEYS = ("key.html", "key.csv")
_HANDOUT_MARK = b"<p>Your data is in <a "


@dataclass(frozen=True)
class ProblemSet:
    seed: int
    handouts: tuple[Path, ...]
    """Each has its data beside it, as CSV."""
    key: Path
    """A page, with the same answers beside it as CSV."""


def exercise(
    kind: str,
    students: int | Sequence[str] = 1,
    *,
    seed: int | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Progress = silent,
) -> ProblemSet:
    """Writes a problem set: a handout and data for each student, and a key.

    Args:
        kind: ``swell-arrival``, ``find-the-storm``, ``tank-front`` or ``group-speed``.
        students: How many there are, or their names.
        seed: One seed gives one name the same numbers every time. Default: one is drawn.
        out: The folder, in which an earlier set is replaced. Default: ``outputs/exercise-<kind>``.
        progress: Called with a stage's name and the share of it that is done.

    Returns:
        The set, with its ``seed`` and the paths of its ``handouts`` and ``key``.

    Examples:
        >>> sim.exercise("tank-front", ["Ada"], seed=1, out="set").handouts[0].as_posix()
        'set/handouts/ada.html'
    """
    kind = _kind_named(kind)
    if not 0 < (students if isinstance(students, int) else len(students)) <= MAX_STUDENTS:
        raise InputError(f"Give from 1 to {MAX_STUDENTS} students.")
    if seed is not None and seed < 0:
        raise InputError(f"seed is {seed}. Give 0 or more.")
    names = [f"Student {n:02}" for n in range(1, students + 1)] if isinstance(students, int) else list(students)
    stems = [stem_of(name) for name in names]
    uses = Counter(stems)
    if twice := [name for name, stem in zip(names, stems, strict=True) if uses[stem] > 1]:
        raise InputError(f"{twice[0]!r} and {twice[1]!r} would share a file. Tell them apart.")
    seed = secrets.randbits(32) if seed is None else seed
    folder = default_folder(kind) if out is None else Path(out)
    pages = [f"{HANDOUTS}/{stem}.html" for stem in stems]
    files = [*KEYS, *pages, *(f"{HANDOUTS}/{stem}.csv" for stem in stems)]
    with holding(folder, KEYS):
        with replacing_set(folder, files) as staging:
            _write_set(
                kind, seed, {name: staging / page for name, page in zip(names, pages, strict=True)}, staging, progress
            )
        with writing(folder / pages[0]):
            _clear_earlier_set(folder, [folder / name for name in files])
    return ProblemSet(seed, tuple(folder / page for page in pages), folder / "key.html")


def default_folder(kind: str) -> Path:
    return Path("outputs", f"exercise-{_kind_named(kind)}")


def stem_of(student: str) -> str:
    return safe_name(student).replace(" ", "-").lower()


def _write_set(kind: str, seed: int, handouts: dict[str, Path], folder: Path, progress: Progress) -> None:
    problems: dict[str, Problem] = {}
    taken: set[tuple[float, ...]] = set()
    for name, handout in handouts.items():
        random = np.random.default_rng([seed, zlib.crc32(f"{kind} {name}".encode(errors="replace"))])
        problem = _set_problem(kind, random, taken)
        # The key needs neither, and a class's would fill the memory.
        problems[name] = replace(problem, rows=(), graphs=())
        data = handout.with_suffix(".csv")
        write_csv(data, problem.header, problem.rows)
        write_page("handout.html", handout, student=name, problem=problem, data=data.name)
        progress("Setting problems", len(problems) / len(handouts))

    questions = ((name, n, q) for name, problem in problems.items() for n, q in enumerate(problem.questions, 1))
    header = ("student", "question", "text", "answer", "tolerance", "unit")
    write_csv(
        folder / "key.csv", header, ((name, n, q.text, q.answer, q.tolerance, q.unit) for name, n, q in questions)
    )
    write_page("key.html", folder / "key.html", problems=problems, kind=kind, seed=seed)


def _clear_earlier_set(folder: Path, current: list[Path]) -> None:
    """The key no longer fits earlier handouts. One that may hold a teacher's changes is moved, and not removed."""
    ledger = Ledger(folder)
    # Where names ignore case, a current file may be listed under another spelling.
    kept = set(map(_identity, current))
    others = [path for path in (folder / HANDOUTS).iterdir() if path.is_file() and _identity(path) not in kept]
    earlier = {path.stem for path in others if path.suffix == ".html" and _HANDOUT_MARK in path.read_bytes()}
    for path in others:
        ledger.remove(path)
        if path.exists() and path.stem in earlier and path.suffix in (".html", ".csv"):
            ledger.set_aside(path)


def _identity(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_dev, status.st_ino


def _kind_named(typed: str) -> str:
    words = typed.lower().replace("_", " ").replace("-", " ").split()
    found = [kind for kind in KINDS if words and set(words) <= set(kind.split("-"))]
    if len(found) != 1:
        raise InputError(f"{typed!r} is not a kind of exercise. Choose from {', '.join(KINDS)}.")
    return found[0]


def _set_problem(kind: str, random: np.random.Generator, taken: set[tuple[float, ...]]) -> Problem:
    """One with answers of its own. No key is written from waves that disagree with theory, as a random sea's may."""
    # Each kind imports only its own model.
    name = kind.replace("-", "_")
    draw: Callable[[np.random.Generator], Problem] = getattr(import_module(f"{__name__}.{name}"), name)
    for _ in range(MAX_DRAWS):
        problem = draw(random)
        while (answers := tuple(question.theory for question in problem.questions)) in taken:
            problem = draw(random)
        if not (unfair := [question for question in problem.questions if not question.is_fair]):
            taken.add(answers)
            return problem
    raise WavefieldError(
        f"The simulation disagrees with theory in {MAX_DRAWS} problems running, so no key is written. To "
        f"{unfair[0].text!r} it gave {unfair[0].answer:.4g} {unfair[0].unit}, against {unfair[0].theory:.4g}. "
        "Use another seed."
    )
