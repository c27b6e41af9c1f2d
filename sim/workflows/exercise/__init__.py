"""Seeded problem sets for a class: a handout and a data file for each student, and one answer key."""

import os
import secrets
import zlib
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from sim.errors import InputError, WavefieldError
from sim.files import Ledger, holding, replacing_set, safe_name, writing
from sim.plots.html.pages import write_page
from sim.progress import Progress, silent
from sim.results.csv_table import write_csv
from sim.workflows.exercise.problem import Problem

ProblemGenerator = Callable[[np.random.Generator], Problem]


# Each generator is imported on first use, so that an exercise loads only its own model.
def _swell_arrival(random: np.random.Generator) -> Problem:
    from sim.workflows.exercise import swell_arrival

    return swell_arrival.draw_problem(random)


def _find_the_storm(random: np.random.Generator) -> Problem:
    from sim.workflows.exercise import find_the_storm

    return find_the_storm.draw_problem(random)


def _tank_front(random: np.random.Generator) -> Problem:
    from sim.workflows.exercise import tank_front

    return tank_front.draw_problem(random)


def _group_speed(random: np.random.Generator) -> Problem:
    from sim.workflows.exercise import group_speed

    return group_speed.draw_problem(random)


KINDS: dict[str, ProblemGenerator] = {
    "swell-arrival": _swell_arrival,
    "find-the-storm": _find_the_storm,
    "tank-front": _tank_front,
    "group-speed": _group_speed,
}
MAX_STUDENTS = 500
MAX_DRAWS = 6  # The number of problems tried for one student before a disagreement with theory is an error.
MAX_UNSUITABLE_DRAWS = 200  # Most problems are suitable, so only a fault in a generator reaches this limit.
HANDOUTS = "handouts"
KEY_FILES = ("key.html", "key.csv")
_HANDOUT_MARK = b"<p>Your data is in <a "  # Text from the handout's template, by which old handouts are recognised.


@dataclass(frozen=True)
class ProblemSet:
    seed: int
    handouts: tuple[Path, ...]
    """Each handout has its data beside it, as CSV."""
    key: Path
    """The answer key as a page. The same answers are beside it as CSV."""


def exercise(
    kind: str,
    students: int | Sequence[str] = 1,
    *,
    seed: int | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Progress = silent,
) -> ProblemSet:
    """Writes a problem set: a handout and data for each student, and an answer key.

    Args:
        kind: ``swell-arrival``, ``find-the-storm``, ``tank-front`` or ``group-speed``.
        students: The number of students, or their names.
        seed: The same seed always gives a student the same numbers. Default: a random seed.
        out: The folder, in which an earlier set is replaced. Default: ``outputs/exercise-<kind>``.
        progress: Called with the name of a stage and the fraction of it that is done.

    Returns:
        The set, with its ``seed`` and the paths of its ``handouts`` and ``key``.

    Examples:
        >>> sim.exercise("tank-front", ["Ada"], seed=1, out="set").handouts[0].as_posix()
        'set/handouts/ada.html'
    """
    kind = _matching_kind(kind)
    count = students if isinstance(students, int) else len(students)
    if not 0 < count <= MAX_STUDENTS:
        raise InputError(f"Give from 1 to {MAX_STUDENTS} students.")
    if seed is not None and seed < 0:
        raise InputError(f"seed is {seed}. Give 0 or more.")
    names = [f"Student {n:02}" for n in range(1, students + 1)] if isinstance(students, int) else list(students)
    stems = [file_stem(name) for name in names]
    uses = Counter(stems)
    clashing = [name for name, stem in zip(names, stems, strict=True) if uses[stem] > 1]
    if clashing:
        raise InputError(f"{clashing[0]!r} and {clashing[1]!r} would share a file. Make the names different.")
    seed = secrets.randbits(32) if seed is None else seed
    folder = default_folder(kind) if out is None else Path(out)
    pages = [f"{HANDOUTS}/{stem}.html" for stem in stems]
    data_files = [f"{HANDOUTS}/{stem}.csv" for stem in stems]
    files = [*KEY_FILES, *pages, *data_files]
    with holding(folder, KEY_FILES), replacing_set(folder, files) as staging:
        handouts = {name: staging / page for name, page in zip(names, pages, strict=True)}
        _write_set(kind, seed, handouts, staging, progress)
        # This comes first, so that a kill cannot leave an earlier handout beside the new key.
        with writing(folder / pages[0]):
            _clear_earlier_set(folder, [folder / name for name in files if (folder / name).exists()])
    return ProblemSet(seed, tuple(folder / page for page in pages), folder / "key.html")


def default_folder(kind: str) -> Path:
    return Path("outputs", f"exercise-{_matching_kind(kind)}")


def file_stem(student: str) -> str:
    return safe_name(student).replace(" ", "-").lower()


def _write_set(kind: str, seed: int, handouts: dict[str, Path], folder: Path, progress: Progress) -> None:
    problems: dict[str, Problem] = {}
    used_answers: set[tuple[float, ...]] = set()
    for name, handout in handouts.items():
        random = np.random.default_rng([seed, zlib.crc32(f"{kind} {name}".encode(errors="replace"))])
        problem = _draw_problem(kind, random, used_answers)
        # The key needs neither the data nor the handout's graphs, which for a large class would fill the memory.
        marked = [replace(each, working=f"{each.working} {each.nearest_mistakes}") for each in problem.questions]
        problems[name] = replace(problem, rows=(), graphs=(), questions=marked)
        data = handout.with_suffix(".csv")
        write_csv(data, problem.header, problem.rows)
        write_page("handout.html", handout, student=name, problem=problem, data=data.name)
        progress("Setting problems", len(problems) / len(handouts))

    header = ("student", "question", "text", "answer", "tolerance", "unit")
    rows = [
        (name, number, question.text, question.answer, question.tolerance, question.unit)
        for name, problem in problems.items()
        for number, question in enumerate(problem.questions, 1)
    ]
    write_csv(folder / "key.csv", header, rows)
    write_page("key.html", folder / "key.html", problems=problems, kind=kind, seed=seed)


def _clear_earlier_set(folder: Path, current: list[Path]) -> None:
    """Removes earlier handouts, which the new key does not match. A handout that a teacher may have edited is moved."""
    ledger = Ledger(folder)
    # On a file system that ignores case, a current file may be listed under another spelling.
    kept = set(map(_file_identity, current))
    others = [path for path in (folder / HANDOUTS).iterdir() if path.is_file() and _file_identity(path) not in kept]
    earlier = {path.stem for path in others if path.suffix == ".html" and _HANDOUT_MARK in path.read_bytes()}
    for path in others:
        ledger.remove(path)
        if path.exists() and path.stem in earlier and path.suffix in (".html", ".csv"):
            ledger.set_aside(path)


def _file_identity(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_dev, status.st_ino


def _matching_kind(typed: str) -> str:
    """The one kind whose name contains all the typed words."""
    words = typed.lower().replace("_", " ").replace("-", " ").split()
    found = [kind for kind in KINDS if words and set(words) <= set(kind.split("-"))]
    if len(found) != 1:
        raise InputError(f"{typed!r} is not a kind of exercise. Choose from {', '.join(KINDS)}.")
    return found[0]


def _draw_problem(kind: str, random: np.random.Generator, used_answers: set[tuple[float, ...]]) -> Problem:
    """A problem whose answers differ from every other student's and from the typical wrong ones, and agree with theory.

    The answers measured in a random sea can disagree with theory by chance. Such a problem is drawn again.
    """
    for _ in range(MAX_DRAWS):
        problem = _draw_suitable(kind, random, used_answers)
        disagreeing = [question for question in problem.questions if not question.agrees_with_theory]
        if not disagreeing:
            used_answers.add(problem.theoretical_answers)
            return problem
    question = disagreeing[0]
    raise WavefieldError(
        f"The simulation disagrees with theory in {MAX_DRAWS} successive problems, so no key is written. For "
        f"{question.text!r} it gave {question.answer:.4g} {question.unit}, and theory gives {question.theory:.4g}. "
        "Use another seed."
    )


def _draw_suitable(kind: str, random: np.random.Generator, used_answers: set[tuple[float, ...]]) -> Problem:
    """A new problem in which no mistake gives the right answer by coincidence, as ω does for a period of 2.5 s."""
    for _ in range(MAX_UNSUITABLE_DRAWS):
        problem = KINDS[kind](random)
        # A disagreement with theory is left for the caller to count and report.
        coincidence = any(each.agrees_with_theory and not each.rejects_mistakes for each in problem.questions)
        if not coincidence and problem.theoretical_answers not in used_answers:
            return problem
    raise WavefieldError(
        f"None of {MAX_UNSUITABLE_DRAWS} successive problems was new and rejected the typical wrong answers, so no key "
        "is written. Use another seed."
    )
