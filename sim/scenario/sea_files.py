"""Reads the files that a scenario's random seas name, and writes each sea out as if it had been typed."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from pathlib import Path
from typing import Any

from sim.errors import InputError
from sim.readers.sea_states.reading import read_states
from sim.readers.sea_states.states import SeaStates
from sim.scenario.base import Scenario
from sim.scenario.record_choice import NoSuchRecordError, chosen_record
from sim.scenario.sea_record import SeaRecord
from sim.scenario.source import KeyPath
from sim.scenario.waves import Spectrum

_MAX_FILES_KEPT = 8
_remembering: ContextVar[Callable[[Path, str | None], SeaStates] | None] = ContextVar("remembering", default=None)


@contextmanager
def reading_each_once() -> Iterator[None]:
    """For loading many scenarios that name the same files."""
    token = _remembering.set(lru_cache(_MAX_FILES_KEPT)(read_states))
    try:
        yield
    finally:
        _remembering.reset(token)


def with_seas_read(scenario: Scenario) -> Scenario:
    for key, sea in list(scenario.random_seas()):
        if sea.file and not (sea.frequencies or sea.peak_period):
            record = _stored(scenario, key, sea) or _read(scenario, key, sea)
            if record.frequencies and (misfit := sea.standard_shape_key):
                scenario.refuse(
                    (*key, misfit), f"is for a file with no spectrum, and {record.label} has its own. Remove it."
                )
            if not record.frequencies and sea.shape == "table":
                scenario.refuse((*key, "shape"), f"is table, but {record.label} has only Hs and Tp. Remove it.")
            scenario = _replaced(scenario, key, sea.filled_from(record))
    return scenario


def _stored(scenario: Scenario, key: KeyPath, sea: Spectrum) -> SeaRecord | None:
    """What an earlier run read, unless something else is asked for now."""
    record = sea.as_read
    is_same = record and (record.file, record.at, record.station) == (sea.file, sea.at, sea.station)
    return record if is_same and (*key, "file") not in scenario.source.overrides else None


def _read(scenario: Scenario, key: KeyPath, sea: Spectrum) -> SeaRecord:
    path = scenario.source.folder / str(sea.file)
    if not path.is_file():
        remedy = (
            f"Only the sea of {sea.as_read.label} is stored: for another, set file to where the file is now."
            if sea.as_read and sea.as_read.file == sea.file
            else "Give its path from the scenario's folder."
        )
        scenario.refuse((*key, "file"), f"names {path}, which is not there. {remedy}")
    try:
        # A link keeps its own name, which may tell the reader what the file holds.
        path = path.parent.resolve() / path.name
        return chosen_record((_remembering.get() or read_states)(path, sea.station), path, sea.at, sea.station)
    except NoSuchRecordError as error:
        scenario.refuse((*key, error.key), str(error))
    except InputError as error:
        scenario.refuse((*key, "file"), f"cannot be used. {error}")


def _replaced(section: Any, key: KeyPath, value: object) -> Any:
    """A copy of a validated section with the value at the key."""
    if not key:
        return value
    part = key[0]
    rest = key[1:]
    if isinstance(part, int):
        return (*section[:part], _replaced(section[part], rest, value), *section[part + 1 :])
    return section.model_copy(update={part: _replaced(getattr(section, part), rest, value)})
