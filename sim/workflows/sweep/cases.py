"""The cases of a sweep: every combination of the varied values."""

import contextvars
import hashlib
import itertools
import json
import math
import random
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from sim.errors import InputError
from sim.parsing.ranges import range_values
from sim.parsing.text import portable_bytes
from sim.runner import inputs_of
from sim.scenario import Scenario, ScenarioError, ScenarioLike
from sim.scenario.loading import loader
from sim.scenario.overrides import key_path, overridden, value_at
from sim.scenario.sea_files import reading_each_once
from sim.scenario.source import KeyPath, dotted
from sim.scenario.yaml_text import parse_yaml
from sim.version import __version__

MAX_CASES = 100_000
# So many cases are loaded before any runs. If none of them is valid, so many more are tried from all over the sweep.
AT_ONCE = 32
TRIED = 200


@dataclass(frozen=True)
class Job:
    """All that a worker needs, with nothing on a shared disk."""

    data: dict[str, Any]
    files: dict[KeyPath, tuple[str, bytes]]
    """By the key that names each: its name and its contents."""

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
    """On reading the scenario's file, which a worker does not see."""
    faults: frozenset[object] = frozenset()
    """The parts of the error, without the values that the case was given."""


def values_of(key: str, given: str | Iterable[object]) -> list[object]:
    """From a list, or from text: ``1,2,3``, ``1:3:0.5``, ``10:30:10 cm`` or ``0:9``. A range includes its end."""
    values: Sequence[object]
    if not isinstance(given, str):
        values = [value.item() if hasattr(value, "item") else value for value in given]
    else:
        values = range_values(given, f"{key}={given}", MAX_CASES) or parse_yaml(f"[{given}]", f"--vary {key}")
    if not values:
        raise InputError(f"{key} has no values. Give a list such as 1,2,3, or a range such as 1:3:0.5.")
    return list(values)


class Cases(Sequence[Case]):
    """Each is loaded when it is first asked for, so that a large sweep starts at once."""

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
        with reading_each_once():
            self._context = contextvars.copy_context()

    def __len__(self) -> int:
        return math.prod(self._shape)

    def __getitem__(self, index: Any) -> Any:
        number = range(len(self))[index]
        if isinstance(number, range):
            return [self[each] for each in number]
        if number not in self.loaded:
            self.loaded[number] = self._context.run(self._case, number)
        return self.loaded[number]

    def first_valid(self) -> int:
        """The number of a valid case. Raises the first case's error if there is none."""
        count = len(self)
        # Evenly spaced cases could all share one value of a key.
        scattered = random.Random(0).sample(range(count), min(count, TRIED))
        tried = [*range(min(count, AT_ONCE)), count - 1, *scattered]
        for number in tried:
            if self[number].job:
                return number
        # A fault that no value changes, such as a misspelt key, is not worth minutes of looking further.
        if not frozenset.intersection(*(self[number].faults for number in tried)):
            for number, case in enumerate(self):
                if case.job:
                    return number
        raise InputError(self[0].error)

    def _case(self, number: int) -> Case:
        *places, member = map(int, np.unravel_index(number, self._shape))
        typed = {key: values[place] for (key, values), place in zip(self._varied.items(), places, strict=True)}
        seed, extra = (member, {"seed": member}) if self._seeds else (None, {})
        try:
            loaded = self._load({**self._fixed, **typed})
            found = {key: value_at(loaded, key_path(key)) for key in typed}
            job = Job(_with_records(_seeded(loaded, seed), loaded), _files(loaded, self._contents))
        except InputError as error:
            faults = error.problems if isinstance(error, ScenarioError) else [str(error)]
            return Case(typed | extra, error=str(error), faults=frozenset(faults))
        plain = {
            key: value if isinstance(value, float | int | str) else typed[key] for key, (value, _) in found.items()
        }
        units = {key: unit for key, (_, unit) in found.items()}
        return Case(plain | extra, units, job, inputs=tuple(inputs_of(loaded)), notes=loaded.source.notes)


def cases_of(
    scenario: ScenarioLike, fixed: Mapping[str, object], varied: dict[str, list[object]], seeds: int | None
) -> Cases:
    """With the first few loaded."""
    if seeds is not None and seeds < 1:
        raise InputError(f"seeds is {seeds}. Give how many to run, 1 or more.")
    if (count := math.prod(map(len, varied.values())) * (seeds or 1)) > MAX_CASES:
        raise InputError(f"The sweep has {count:,} cases, above the limit of {MAX_CASES:,}. Vary fewer values.")
    cases = Cases(scenario, fixed, varied, seeds)
    list(itertools.islice(cases, AT_ONCE))
    return cases


def _seeded(scenario: Scenario, seed: int | None) -> dict[str, Any]:
    """A random sea with no seed gets 0, so that the cases differ only in what is varied."""
    data = dict(scenario.source.data)
    seas = list(scenario.seeds())
    if seed is not None and not seas:
        raise InputError("seeds is for a random sea, and this scenario has none. Leave it out.")
    for number, (key, own) in enumerate(seas):
        if seed is not None or own is None:
            data = overridden(data, key, (seed or 0) * len(seas) + number)
    return data


def _with_records(data: dict[str, Any], scenario: Scenario) -> dict[str, Any]:
    """A worker gets the one record of a file of sea states, as a stored result does, and not the file."""
    for key, _, record in scenario.seas_from_files():
        data = overridden(data, (*key, "file"), record.file)
        data = overridden(data, (*key, "as_read"), record.model_dump(mode="json"))
    return data


def _files(scenario: Scenario, contents: dict[Any, bytes]) -> dict[KeyPath, tuple[str, bytes]]:
    files = {}
    already_read = {key for key, _, _ in scenario.seas_from_files()}
    for key, path in scenario.input_files():
        if key[:-1] in already_read:
            continue
        try:
            files[key] = path.name, contents.get(path) or contents.setdefault(path, portable_bytes(path))
        except OSError as error:
            raise InputError(
                f"{dotted(key)} names {path}, which cannot be read ({error.strerror}). Check it."
            ) from None
    return files
