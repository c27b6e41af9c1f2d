"""The JSON of Open-Meteo's marine forecast: ``hourly`` holds a list for each quantity. Several places make a list."""

import re
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing.units import LENGTH
from sim.readers.format import FileHead, Format
from sim.readers.sea_states.building import MEAN_DIRECTION, from_parameters
from sim.readers.sea_states.json_file import has_json_key, read_json
from sim.readers.sea_states.sites import Sites
from sim.readers.sea_states.states import SeaStates

# The first group is the part of the sea, and the second the model, which is named if several were requested.
_HEIGHT = re.compile(r"(|swell_|wind_)wave_height(.*)")


def _recognises(file_head: FileHead) -> bool:
    return has_json_key(file_head, "hourly_units")


def _read(path: Path, site: str | None = None) -> SeaStates:
    document = read_json(path)
    places = document if isinstance(document, list) else [document]
    try:
        positions = np.array([(each.get("latitude"), each.get("longitude")) for each in places], dtype=float)
        sites = Sites(path, [], *positions.T)
        index = sites.choose(site)
        return sites.label(_states(path, places[index]), index, site)
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        raise InputError(
            f"{path}: this is not a forecast as Open-Meteo writes it ({error}). Download it again."
        ) from None


def _states(path: Path, place: dict[str, Any]) -> SeaStates:
    hourly = place["hourly"]
    heights = sorted(filter(None, map(_HEIGHT.fullmatch, hourly)), key=lambda match: match[1])
    if not heights:
        raise InputError(f"{path}: the forecast has no wave height. Request it with hourly=wave_height.")
    name, part, model = heights[0].group(0, 1, 2)
    time = np.array([_posix_time(each, place) for each in hourly["time"]])

    def series(key: str) -> FloatArray:
        return np.array(hourly[key], dtype=float).reshape(time.shape)

    keys = (f"{part}wave_{quantity}{model}" for quantity in ("peak_period", "direction"))
    period, direction = (series(key) if key in hourly else None for key in keys)
    height = series(name) * LENGTH.size_of(place["hourly_units"][name])
    notes = [] if direction is None else [MEAN_DIRECTION]
    if part or model:
        notes.append(f"The file has no wave_height, so {name} was read.")
    return from_parameters(path, time, height, period, direction).with_notes(*notes)


def _posix_time(stamp: str | float, place: dict[str, Any]) -> float:
    """A number is a POSIX time already. A date is in the place's local time."""
    if not isinstance(stamp, str):
        return float(stamp)
    return datetime.fromisoformat(stamp).replace(tzinfo=UTC).timestamp() - float(place["utc_offset_seconds"])


FORMAT = Format("Open-Meteo JSON", _recognises, _read)
