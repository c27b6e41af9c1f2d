"""Reads the files that a scenario's random seas name, and writes each sea out as if it had been typed."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from sim.errors import InputError
from sim.readers.sea_states.states import SeaStates
from sim.readers.stored_run import is_stored_run, result_file
from sim.scenario.base import Scenario
from sim.scenario.record_choice import NoSuchRecordError, chosen_record
from sim.scenario.sea_record import SeaRecord
from sim.scenario.section import plain_word
from sim.scenario.source import KeyPath
from sim.scenario.spectra import BAND
from sim.scenario.waves import Spectrum, Spread

MAX_SILENT_TAIL = 0.02  # of the variance; a basin run from rest leaves out this much of any spectrum

# Takes a file, a station and a time zone.
SeaFileReader = Callable[[Path, str | None, str | None], SeaStates]


def with_forecast_type(data: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Makes waves whose file is a result a spectrum. In a tank, a file with no type would be taken for a record."""
    waves = data.get("waves")
    keys = {plain_word(key): value for key, value in waves.items()} if isinstance(waves, Mapping) else {}
    if "type" not in keys and isinstance(file := keys.get("file"), str | Path) and is_stored_run(folder / file):
        return data | {"waves": {**data["waves"], "type": "spectrum"}}
    return data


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
            if record.is_forecast and scenario.meshes_waves:
                record = _without_short_waves(record)
            directions = _directions_taken(scenario, sea, record)
            record = record.model_copy(update={"keys_taken": tuple(directions)})
            scenario = _replaced(scenario, key, sea.filled_from(record).model_copy(update=directions))
    return scenario


def _without_short_waves(record: SeaRecord) -> SeaRecord:
    """The record cut to the band of a standard shape, and scaled there to the same Hm0.

    Under a storm, a forecast holds a young wind sea, whose mesh could cost ten times as much as the swell's.
    """
    highest = BAND[1] / record.peak_period
    count = int(np.searchsorted(record.frequencies, highest, side="right"))
    variance = np.multiply(record.densities, record.bin_widths)
    tail = float(variance[count:].sum() / variance.sum())
    if not tail:
        return record
    note = (
        f"Waves shorter than {1 / highest:.3g} s hold {tail:.0%} of the variance in {record.label}, and would need a "
        "much finer mesh. Their variance is given to the longer waves, which usually overestimates the height in a "
        "sheltered place. To see the short waves, run them as a sea with its own peak_period."
    )
    return record.model_copy(
        update={
            "frequencies": record.frequencies[:count],
            "bin_widths": record.bin_widths[:count],
            "densities": tuple(density / (1 - tail) for density in record.densities[:count]),
            "notes": (*record.notes, note) if tail > MAX_SILENT_TAIL else record.notes,
        }
    )


def _directions_taken(scenario: Scenario, sea: Spectrum, record: SeaRecord) -> dict[str, float]:
    """The record's direction and spread, where the waves can have them and the scenario gives none."""
    if not (isinstance(sea, Spread) and scenario.has_directional_waves):
        return {}
    offered = {"direction": record.mean_direction, "spread": record.spread}
    return {name: value for name, value in offered.items() if value is not None and getattr(sea, name) is None}


def _stored(scenario: Scenario, key: KeyPath, sea: Spectrum) -> SeaRecord | None:
    """What an earlier run read, unless another file, time or station is now requested."""
    record = sea.as_read
    is_same = record and all(
        getattr(record, name) == getattr(sea, name) for name in ("file", "at", "station", "time_zone")
    )
    return record if is_same and (*key, "file") not in scenario.source.overrides else None


def _read(scenario: Scenario, key: KeyPath, sea: Spectrum, read_file: SeaFileReader) -> SeaRecord:
    path = result_file(scenario.source.folder / str(sea.file))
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
