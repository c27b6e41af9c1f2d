"""The summary of a wind file. The file is read at its full resolution, one time after another."""

from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

import numpy as np

from sim.arrays import signed_degrees
from sim.parsing.dates import date_at
from sim.readers.registry import WINDS
from sim.readers.winds.field import WindMaxima
from sim.readers.winds.layers import Grid
from sim.readers.winds.reading import Snapshot, open_winds


@dataclass(frozen=True)
class StrongestWind:
    time: datetime
    latitude: float
    longitude: float
    speed: float
    direction: float
    """The direction from which the wind comes, in degrees clockwise from north."""


@dataclass(frozen=True)
class WindSummary:
    """A wind file, in SI and degrees."""

    path: str
    format: str
    latitude: tuple[float, float]
    longitude: tuple[float, float]
    """The western and the eastern edge, from −180 to 180. Across the date line, the first is the greater."""
    wraps: bool
    """Whether the grid goes all the way round the globe."""
    shape: tuple[int, int]
    spacing: tuple[float, float]
    """Like ``shape``, in latitude and then in longitude."""
    times: int
    start: datetime
    end: datetime
    steps: tuple[float, float] | None
    """The shortest and the longest interval between times."""
    missing: float
    """The fraction of the winds that are missing, as over land in a wave model's file."""
    strongest: StrongestWind
    times_with_hs: int
    first_hs: float | None
    """The greatest Hs at the first time. A run starts from a calm sea if this is None."""
    highest_hs: float | None
    notes: tuple[str, ...]
    maxima: WindMaxima = field(repr=False)
    holds: str = WINDS


def summarise_winds(path: Path) -> WindSummary:
    times, peaks, missing = [], [], []
    heights: dict[float, float] = {}
    with open_winds(path) as file:
        grid = file.grid
        at_each_point = np.full(grid.shape, np.nan, np.float32)
        for snapshot in file.snapshots():
            speed = np.sqrt(snapshot.east**2 + snapshot.north**2)
            np.fmax(at_each_point, speed, out=at_each_point)
            times.append(snapshot.time)
            peaks.append(_wind_at(snapshot, grid, *divmod(int(np.nanargmax(speed)), grid.longitude.size)))
            missing.append(np.isnan(speed).mean())
            if snapshot.height is not None:
                heights[snapshot.time] = float(np.nanmax(snapshot.height))
    steps = np.diff(times)
    at_each_time = np.array([each.speed for each in peaks])
    west, east = (float(each) for each in grid.longitude[[0, -1]])
    return WindSummary(
        path=str(path),
        format=file.format,
        latitude=(float(grid.latitude[0]), float(grid.latitude[-1])),
        longitude=(west, east if east <= 180 else east - 360),
        wraps=grid.wraps,
        shape=grid.shape,
        spacing=(float(np.diff(grid.latitude).mean()), float(np.diff(grid.longitude).mean())),
        times=len(times),
        start=date_at(times[0]),
        end=date_at(times[-1]),
        steps=(float(steps.min()), float(steps.max())) if steps.size else None,
        missing=float(np.mean(missing)),
        strongest=peaks[int(np.argmax(at_each_time))],
        times_with_hs=len(heights),
        first_hs=heights.get(times[0]),
        highest_hs=max(heights.values(), default=None),
        notes=file.notes,
        maxima=WindMaxima(np.array(times), grid.latitude, grid.longitude, at_each_time, at_each_point),
    )


def _wind_at(snapshot: Snapshot, grid: Grid, row: int, column: int) -> StrongestWind:
    east, north = float(snapshot.east[row, column]), float(snapshot.north[row, column])
    return StrongestWind(
        time=date_at(snapshot.time),
        latitude=float(grid.latitude[row]),
        longitude=signed_degrees(float(grid.longitude[column])),
        speed=float(np.hypot(east, north)),
        direction=float(np.degrees(np.arctan2(-east, -north)) % 360),
    )
