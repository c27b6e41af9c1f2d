"""The cases of a sweep, which are all combinations of the varied values, and the jobs that run them."""

import hashlib
import itertools
import json
import math
import random
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from sim.errors import InputError
from sim.files import require_not_input
from sim.parsing.ranges import range_values
from sim.parsing.text import portable_bytes
from sim.progress import Progress
from sim.scenario import Scenario, ScenarioError, ScenarioLike
from sim.scenario.loading import loader
from sim.scenario.overrides import key_path, overridden, value_at
from sim.scenario.source import KeyPath, dotted
from sim.scenario.yaml_text import parse_yaml
from sim.version import __version__

MAX_CASES = 100_000
PRELOADED_CASES = 32  # The number of cases that are loaded before any is run.
SAMPLED_CASES = 200  # If no preloaded case is valid, this many more are sampled from the whole sweep.
PROGRESS_INTERVAL = 500  # While cases are being skipped, progress is reported after this many.


@dataclass(frozen=True)
class Job:
    """Everything that a worker needs to run one case, without access to a shared disk."""

    data: dict[str, Any]
    files: dict[KeyPath, tuple[str, bytes]]
    """The name and contents of each input file, by the scenario key that refers to it."""

    @cached_property
    def fingerprint(self) -> str:
        contents = [hashlib.sha256(content).hexdigest() for _, content in self.files.values()]
        return hashlib.sha256(json.dumps([__version__, self.data, contents], default=str).encode()).hexdigest()


@dataclass(frozen=True)
class Case:
    parameters: dict[str, object]
    """In SI where the case is valid, and otherwise as given."""
    units: dict[str, str] = field(default_factory=dict)
    job: Job | None = None
    error: str = ""
    inputs: tuple[Path, ...] = ()
    notes: tuple[str, ...] = ()
    """Notes from reading the scenario file, which a worker does not see."""
    problems: frozenset[object] = frozenset()
    """The separate problems in ``error``, in a form that can be compared between cases."""


def values_of(key: str, given: str | Iterable[object]) -> list[object]:
    """The values in a list, or in text such as ``1,2,3``, ``1:3:0.5`` or ``10:30:10 cm``. A range includes its end."""
    values: Sequence[object]
    if not isinstance(given, str):
        values = [value.item() if hasattr(value, "item") else value for value in given]
    else:
        values = range_values(given, f"{key}={given}", MAX_CASES) or parse_yaml(f"[{given}]", f"--vary {key}")
    if not values:
        raise InputError(f"{key} has no values. Give a list such as 1,2,3, or a range such as 1:3:0.5.")
    return list(values)


class Cases(Sequence[Case]):
    """The cases of a sweep. Each is loaded on first use, so that a large sweep starts immediately."""

    def __init__(
        self, scenario: ScenarioLike, fixed: Mapping[str, object], varied: dict[str, list[object]], seeds: int | None
    ) -> None:
        self._load = loader(scenario)
        self._fixed = fixed
        self._varied = varied
        self._seeds = seeds
        self._shape = (*map(len, varied.values()), seeds or 1)
        self._contents: dict[Any, bytes] = {}
        self.loaded: dict[int, Case] = {}

    def __len__(self) -> int:
        return math.prod(self._shape)

    def __getitem__(self, index: Any) -> Any:
        number = range(len(self))[index]
        if isinstance(number, range):
            return [self[each] for each in number]
        if number not in self.loaded:
            self.loaded[number] = self._case(number)
        return self.loaded[number]

    def first_valid(self) -> int:
        """The number of a valid case. Raises the first case's error if there is none."""
        count = len(self)
        # Evenly spaced cases could all share one value of a key.
        scattered = random.Random(0).sample(range(count), min(count, SAMPLED_CASES))
        tried = [*range(min(count, PRELOADED_CASES)), count - 1, *scattered]
        for number in tried:
            if self[number].job:
                return number
        # A problem that all these cases share, such as a misspelt key, is not worth minutes of further search.
        if not frozenset.intersection(*(self[number].problems for number in tried)):
            for number, case in enumerate(self):
                if case.job:
                    return number
        raise InputError(self[0].error)

    def _case(self, number: int) -> Case:
        *indices, realisation = map(int, np.unravel_index(number, self._shape))
        typed = {key: values[index] for (key, values), index in zip(self._varied.items(), indices, strict=True)}
        seed = realisation if self._seeds else None
        seed_column = {} if seed is None else {"seed": seed}
        try:
            loaded = self._load({**self._fixed, **typed})
            found = {key: value_at(loaded, key_path(key)) for key in typed}
            job = Job(_with_sea_records(_seeded(loaded, seed), loaded), _input_contents(loaded, self._contents))
        except InputError as error:
            problems = error.problems if isinstance(error, ScenarioError) else [str(error)]
            return Case(typed | seed_column, error=str(error), problems=frozenset(problems))
        parameters = {
            key: value if isinstance(value, float | int | str) else typed[key] for key, (value, _) in found.items()
        }
        units = {key: unit for key, (_, unit) in found.items()}
        return Case(parameters | seed_column, units, job, inputs=tuple(loaded.input_paths()), notes=loaded.source.notes)


class PendingJobs:
    """The jobs that a sweep still has to run. Cases are loaded only as the workers need them."""

    def __init__(
        self, cases: Cases, first: int, journal: Collection[str], outputs: list[Path], progress: Progress
    ) -> None:
        """``first`` is the number of a valid case, and ``journal`` has the fingerprints of the jobs already run."""
        self._cases = cases
        self._first = first
        self._journal = frozenset(journal)
        self._outputs = outputs
        self._progress = progress
        self._seen: set[str] = set()
        self._finished = 0

    @property
    def resumed(self) -> int:
        return len(self._seen & self._journal)

    def finish_one(self) -> None:
        self._finished += 1
        self._progress("Sweeping", self._finished / len(self._cases))

    def items(self) -> Iterator[tuple[str, Job]]:
        """Each job with its fingerprint. Cases that give the same scenario share one job."""
        count = len(self._cases)
        checked_inputs = set[Path]()
        for number in self._order():
            case = self._cases[number]
            new_inputs = set(case.inputs) - checked_inputs
            if new_inputs:
                checked_inputs |= new_inputs
                for path in self._outputs:
                    require_not_input(path, new_inputs)
            if case.job and case.job.fingerprint not in self._seen:
                self._seen.add(case.job.fingerprint)
                if case.job.fingerprint not in self._journal:
                    yield case.job.fingerprint, case.job
                    continue
            self._finished += 1
            if self._finished % PROGRESS_INTERVAL == 0 or self._finished == count:
                self._progress("Sweeping", self._finished / count)

    def _order(self) -> Iterator[int]:
        """The case numbers. A large sweep resumes near where it stopped, and revisits the earlier cases last."""
        count = len(self._cases)
        start = len(self._journal) if PRELOADED_CASES < len(self._journal) < count else 0
        yield self._first
        for number in itertools.chain(range(start, count), range(start)):
            if number != self._first:
                yield number


def cases_of(
    scenario: ScenarioLike, fixed: Mapping[str, object], varied: dict[str, list[object]], seeds: int | None
) -> Cases:
    """The cases of a sweep, with the first `PRELOADED_CASES` already loaded."""
    if seeds is not None and seeds < 1:
        raise InputError(f"seeds is {seeds}. Give how many to run, 1 or more.")
    count = math.prod(map(len, varied.values())) * (seeds or 1)
    if count > MAX_CASES:
        raise InputError(f"The sweep has {count:,} cases, above the limit of {MAX_CASES:,}. Vary fewer values.")
    cases = Cases(scenario, fixed, varied, seeds)
    list(itertools.islice(cases, PRELOADED_CASES))
    return cases


def _seeded(scenario: Scenario, seed: int | None) -> dict[str, Any]:
    """The scenario's data with its seeds set. A missing seed is fixed, so that cases differ only in what is varied."""
    data = dict(scenario.source.data)
    seas = list(scenario.seeds())
    if seed is not None and not seas:
        raise InputError("seeds is for a random sea, and this scenario has none. Leave it out.")
    for number, (key, stated_seed) in enumerate(seas):
        if seed is not None or stated_seed is None:
            data = overridden(data, key, (seed or 0) * len(seas) + number)
    return data


def _with_sea_records(data: dict[str, Any], scenario: Scenario) -> dict[str, Any]:
    """The data with each selected sea state embedded, as in a stored result, so that a worker needs no such file."""
    for key, _, record in scenario.seas_from_files():
        data = overridden(data, (*key, "file"), record.file)
        data = overridden(data, (*key, "as_read"), record.model_dump(mode="json"))
    return data


def _input_contents(scenario: Scenario, contents: dict[Any, bytes]) -> dict[KeyPath, tuple[str, bytes]]:
    """The name and contents of each input file. ``contents`` is a cache by path, which the cases share."""
    files = {}
    already_read = {key for key, _, _ in scenario.seas_from_files()}
    for key, path in scenario.input_files():
        if key[:-1] in already_read:
            continue
        try:
            if path not in contents:
                contents[path] = portable_bytes(path)
            files[key] = (path.name, contents[path])
        except OSError as error:
            raise InputError(
                f"{dotted(key)} names {path}, which cannot be read ({error.strerror}). Check it."
            ) from None
    return files
