"""The summaries of a file of sea states and of a storm track."""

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
from sim.workflows.measurements import QuantityInput


@dataclass(frozen=True)
class SeaState:
    time: datetime | None
    hs: float | None
    tp: float | None
    direction: float | None
    """The direction from which the waves come, in degrees clockwise from north."""


@dataclass(frozen=True)
class SeaStateSummary:
    """A file of sea states, in SI. Times are None if the file has no dates."""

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
    """The median interval between records, in s."""
    frequencies: int
    band: tuple[float, float] | None
    directions: int
    """The number of direction bins in a directional spectrum."""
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
    """A storm track, in SI."""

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


def summarise_sea_states(path: Path, states: SeaStates, start: QuantityInput, end: QuantityInput) -> SeaStateSummary:
    states = states.at(_rows_within(path, states.time, start, end))
    heights = states.significant_height

    def sea_state(row: int) -> SeaState:
        return SeaState(
            time=date_at(states.time[row]) if states.dated else None,
            hs=_finite_or_none(heights[row]),
            tp=_finite_or_none(states.peak_period[row]),
            direction=_finite_or_none(states.direction[row]),
        )

    bins = np.empty(0) if states.frequency is None else states.frequency
    return SeaStateSummary(
        path=str(path),
        format=states.format,
        station=states.site,
        latitude=states.latitude,
        longitude=states.longitude,
        depth=states.depth,
        records=heights.size,
        start=sea_state(0).time,
        end=sea_state(-1).time,
        step=float(np.median(np.diff(states.time))) if heights.size > 1 else None,
        frequencies=bins.size,
        band=(float(bins[0]), float(bins[-1])) if bins.size else None,
        directions=0 if states.bearings is None else states.bearings.size,
        mean_hs=float(np.nanmean(heights)) if np.isfinite(heights).any() else None,
        first=sea_state(0),
        highest=sea_state(int(np.argmax(np.nan_to_num(heights)))),
        notes=states.notes,
        states=states,
    )


def summarise_track(path: Path, track: Track) -> TrackSummary:
    def fix(row: int) -> StormFix:
        return StormFix(
            time=date_at(track.time[row]),
            latitude=float(track.latitude[row]),
            longitude=float(track.longitude[row]),
            wind=float(track.wind[row]),
            averaging_period=float(track.averaging_period[row]),
            radius_of_max_wind=_finite_or_none(track.radius_of_max_wind[row]),
        )

    return TrackSummary(
        path=str(path),
        format=track.format,
        name=track.name,
        fixes=track.time.size,
        start=fix(0).time,
        end=fix(-1).time,
        fixes_with_radii=int((track.radii > 0).any(axis=(1, 2)).sum()),
        first=fix(0),
        strongest=fix(int(np.argmax(track.one_minute_wind))),
        notes=track.notes,
        track=track,
    )


def _rows_within(path: Path, time: FloatArray, start: QuantityInput, end: QuantityInput) -> NDArray[np.bool_]:
    limits = []
    for name, value, default in (("start", start, -np.inf), ("end", end, np.inf)):
        with naming(f"{path}: {name}"):
            limits.append(default if value is None else read_date(value).timestamp())
    rows: NDArray[np.bool_] = (time >= limits[0]) & (time <= limits[1])
    if not rows.any():
        span = " to ".join(f"{date_at(each):%Y-%m-%d %H:%M}" for each in time[[0, -1]])
        raise InputError(f"{path}: its sea states run from {span}. Choose a window within that.")
    return rows


def _finite_or_none(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None
