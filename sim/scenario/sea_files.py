"""Reads the files that a scenario's random seas name, and writes each sea out as if it had been typed."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from sim.errors import InputError
from sim.readers.sea_states.states import SeaStates
from sim.scenario.base import Scenario
from sim.scenario.record_choice import NoSuchRecordError, chosen_record
from sim.scenario.sea_record import SeaRecord
from sim.scenario.source import KeyPath
from sim.scenario.waves import Spectrum

# Takes a file, a station and a time zone.
SeaFileReader = Callable[[Path, str | None, str | None], SeaStates]


def with_seas_read(scenario: Scenario, read_file: SeaFileReader) -> Scenario:
    for key, sea in list(scenario.random_seas()):
        if sea.file and not (sea.frequencies or sea.peak_period):
            record = _stored(scenario, key, sea) or _read(scenario, key, sea, read_file)
            if record.frequencies and (shape_key := sea.standard_shape_key):
                scenario.refuse(
                    (*key, shape_key), f"is for a file with no spectrum, and {record.label} has its own. Remove it."
                )
            if not record.frequencies and sea.shape == "table":
                scenario.refuse((*key, "shape"), f"is table, but {record.label} has only Hs and Tp. Remove it.")
            scenario = _replaced(scenario, key, sea.filled_from(record))
    return scenario


def _stored(scenario: Scenario, key: KeyPath, sea: Spectrum) -> SeaRecord | None:
    """What an earlier run read, unless another file, time or station is now requested."""
    record = sea.as_read
    is_same = record and all(
        getattr(record, name) == getattr(sea, name) for name in ("file", "at", "station", "time_zone")
    )
    return record if is_same and (*key, "file") not in scenario.source.overrides else None


def _read(scenario: Scenario, key: KeyPath, sea: Spectrum, read_file: SeaFileReader) -> SeaRecord:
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
        record = chosen_record(read_file(path, sea.station, sea.time_zone), path, sea.at, sea.station)
        return record.model_copy(update={"time_zone": sea.time_zone})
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
