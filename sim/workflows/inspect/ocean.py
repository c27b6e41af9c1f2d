"""What a file of sea states or a storm's track holds."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray
from sim.errors import InputError, naming
from sim.parsing.dates import date_at, read_date
from sim.readers.registry import SEA_STATES, TRACKS
from sim.readers.sea_states.states import SeaStates
from sim.readers.tracks.track import Track
from sim.workflows.measurements import Typed


@dataclass(frozen=True)
class SeaState:
    time: datetime | None
    hs: float | None
    tp: float | None
    direction: float | None
    """The bearing that the waves come from."""


@dataclass(frozen=True)
class SeaStateSummary:
    """In SI. A file with no dates has None for each."""

    path: str
    format: str
    station: str
    latitude: float | None
    longitude: float | None
    depth: float | None
    records: int
    start: datetime | None
    end: datetime | None
    step: float | None
    """The usual one."""
    frequencies: int
    band: tuple[float, float] | None
    directions: int
    """The bins of a directional spectrum."""
    mean_hs: float | None
    first: SeaState
    highest: SeaState
    notes: tuple[str, ...]
    states: SeaStates = field(repr=False)
    holds: str = SEA_STATES


@dataclass(frozen=True)
class StormFix:
    time: datetime
    latitude: float
    longitude: float
    wind: float
    averaging_period: float
    radius_of_max_wind: float | None


@dataclass(frozen=True)
class TrackSummary:
    """In SI."""

    path: str
    format: str
    name: str
    fixes: int
    start: datetime
    end: datetime
    fixes_with_radii: int
    first: StormFix
    strongest: StormFix
    notes: tuple[str, ...]
    track: Track = field(repr=False)
    holds: str = TRACKS


def summarise_sea_states(path: Path, states: SeaStates, start: Typed, end: Typed) -> SeaStateSummary:
    states = states.at(_within(path, states.time, start, end))
    heights = states.significant_height

    def at(row: int) -> SeaState:
        figures = (_known(each[row]) for each in (heights, states.peak_period, states.direction))
        return SeaState(date_at(states.time[row]) if states.dated else None, *figures)

    bins = np.empty(0) if states.frequency is None else states.frequency
    return SeaStateSummary(
        str(path),
        states.format,
        states.site,
        states.latitude,
        states.longitude,
        states.depth,
        heights.size,
        at(0).time,
        at(-1).time,
        float(np.median(np.diff(states.time))) if heights.size > 1 else None,
        bins.size,
        (float(bins[0]), float(bins[-1])) if bins.size else None,
        0 if states.bearings is None else states.bearings.size,
        float(np.nanmean(heights)) if np.isfinite(heights).any() else None,
        at(0),
        at(int(np.argmax(np.nan_to_num(heights)))),
        states.notes,
        states,
    )


def summarise_track(path: Path, track: Track) -> TrackSummary:
    def at(row: int) -> StormFix:
        latitude, longitude, wind, period = (
            float(each[row]) for each in (track.latitude, track.longitude, track.wind, track.averaging_period)
        )
        eye = _known(track.radius_of_max_wind[row])
        return StormFix(date_at(track.time[row]), latitude, longitude, wind, period, eye)

    with_radii = int((track.radii > 0).any(axis=(1, 2)).sum())
    first = at(0)
    last = at(-1)
    strongest = at(int(np.argmax(track.one_minute_wind)))
    return TrackSummary(
        str(path),
        track.format,
        track.name,
        track.time.size,
        first.time,
        last.time,
        with_radii,
        first,
        strongest,
        track.notes,
        track,
    )


def _within(path: Path, time: FloatArray, start: Typed, end: Typed) -> NDArray[np.bool_]:
    limits = []
    for name, value, default in (("start", start, -np.inf), ("end", end, np.inf)):
        with naming(f"{path}: {name}"):
            limits.append(default if value is None else read_date(value).timestamp())
    rows: NDArray[np.bool_] = (time >= limits[0]) & (time <= limits[1])
    if not rows.any():
        span = " to ".join(f"{date_at(each):%Y-%m-%d %H:%M}" for each in time[[0, -1]])
        raise InputError(f"{path}: its sea states run from {span}. Choose a window within that.")
    return rows


def _known(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
