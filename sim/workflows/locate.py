"""Where and when a storm blew, from the order in which its swell arrived.

In deep water energy travels at cg = g / 4πf, so what left at t0 arrives a distance R away at t = t0 + (4πR / g) f.
"""

import math
import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TypeVar

import numpy as np

from sim.analysis.ridges.bearing import ridge_bearing
from sim.analysis.ridges.ridge_line import Ridge
from sim.analysis.ridges.search import find_ridges
from sim.errors import InputError, naming
from sim.files import require_not_input
from sim.parsing.dates import read_moment
from sim.parsing.places import read_latitude, read_longitude
from sim.parsing.units import HOUR
from sim.progress import Progress, silent
from sim.readers.sea_states.reading import read_bin_directions
from sim.results.events import Event, Located, date_of
from sim.results.observation import Observation, ObservationLike, read_observation
from sim.theory.sphere import destination
from sim.workflows.locate_land import land_in_the_way

# An allowance for a buoy's compass and hull, or for another model's error, in degrees.
COMPASS_ERROR = 10.0
# A ridge takes longer than this to come and go.
SHORTEST_RECORD = 12 * HOUR

Moment = str | float | datetime
T = TypeVar("T")


def locate(
    source: ObservationLike,
    *,
    start: Moment | None = None,
    end: Moment | None = None,
    latitude: str | float | None = None,
    longitude: str | float | None = None,
    directions: str | os.PathLike[str] | None = None,
    column: str | int | None = None,
    time_column: str | int | None = None,
    sample_rate: float | None = None,
    unit: str | None = None,
    site: str | int | None = None,
    station: str | int | None = None,
    epoch: str | datetime | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Progress = silent,
) -> Located:
    """Finds the distance and date of storms from the dispersion of their swell, after Snodgrass and others (1966).

    Args:
        source: A buoy's or a wave model's file of spectra, a result, or a lab file of elevation.
        start: The first arrival to use: a date in UTC, or seconds for a source with no dates.
        end: The last.
        latitude: Of the buoy, in degrees north. Default: the source's own.
        longitude: In degrees east.
        directions: An NDBC file of directions, for spectra with none of their own. Directions help to tell swells
            apart, and give each storm a bearing and, with the buoy's, a position.
        column: A lab file's column of elevation, by name or by number from 1.
        time_column: A lab file's column of time, by name or by number from 1. Default: the one that is found.
        sample_rate: In Hz, for a lab file with no column of time.
        unit: Of a lab file's elevations: ``m``, ``cm``, ``mm``, ``ft`` or ``in``. Default: as the file states.
        site: A result's site, by name or number. Default: the first.
        station: For a file of spectra at several sites: a name, a number from 1, or a position such as ``36N 216E``.
        epoch: The date of t = 0, for a source with no dates.
        out: A file to plot the ridges in. Default: no plot.
        progress: Called with a stage's name and the share of it that is done.

    Returns:
        What was found, as a ``statement`` and as ``events``, of which there may be none. Each has a ``distance`` (m),
        a ``birth`` (UTC), and their uncertainties.

    Examples:
        >>> result = sim.simulate("swell-two-storms", {"grid": "none", "ocean.records": False})
        >>> [round(event.distance / 1000, -2) for event in sim.locate(result).events]
        [2800.0, 6100.0]
    """
    if (latitude is None) != (longitude is None):
        raise InputError("latitude and longitude go together. Give both, or neither.")
    require_not_input(out, [source, directions, getattr(source, "path", None)])
    seen = read_observation(
        source, site=site, station=station, column=column, time_column=time_column, sample_rate=sample_rate, unit=unit
    )
    if epoch is not None:
        seen = _dated(seen, epoch)
    if latitude is not None:
        position = _read("latitude", read_latitude, latitude), _read("longitude", read_longitude, longitude)
        seen = replace(seen, position=position)
    if directions is not None:
        seen = _with_directions(seen, directions)

    searched = _window(seen, start, end)
    compass_error = 0.0 if seen.simulated and directions is None else COMPASS_ERROR
    bearings = seen.directions.on(seen.spectrogram.time, seen.spectrogram.frequency) if seen.directions else None
    ridges = find_ridges(seen.spectrogram, *searched, bearings=bearings, progress=progress)
    placed = [_placed(_event(ridge, seen, compass_error), seen.position) for ridge in ridges]
    events = tuple(event for event, _ in placed)
    remarks = (f"Storm {number} {remark}" for number, (_, remark) in enumerate(placed, 1) if remark)
    warnings = (*seen.notes, *_warnings(seen, events, searched), *remarks)
    located = Located(events, _statement(seen, events), warnings, searched, seen)
    if out is not None:
        from sim.plots.workflows.ridges import write_ridges

        write_ridges(located, Path(out))
    return located


def _read(name: str, reader: Callable[[object], T], value: object) -> T:
    with naming(name):
        return reader(value)


def _dated(seen: Observation, epoch: str | datetime) -> Observation:
    if seen.epoch is not None:
        raise InputError(f"{seen.name} has dates of its own. Leave out epoch.")
    moment = _read("epoch", read_moment, epoch)
    if not isinstance(moment, datetime):
        raise InputError(f"epoch is {epoch!r}, which is not a date. Give the date of t = 0, as in 2020-04-03 06:00.")
    return replace(seen, epoch=moment)


def _with_directions(seen: Observation, path: str | os.PathLike[str]) -> Observation:
    if seen.epoch is None:
        raise InputError(f"{seen.name} has no dates to match with those of {path}. Give epoch, the date of t = 0.")
    bins = read_bin_directions(Path(path))
    notes = (*seen.notes, *(f"{path}: {note}" for note in bins.notes))
    return replace(seen, directions=replace(bins, time=bins.time - seen.epoch.timestamp()), notes=notes)


def _window(seen: Observation, start: Moment | None, end: Moment | None) -> tuple[float, float]:
    def seconds(name: str, value: Moment) -> float:
        moment = _read(name, read_moment, value)
        if not isinstance(moment, datetime):
            return moment
        if seen.epoch is None:
            raise InputError(f"{name} is a date, but {seen.name} has none. Give a time such as 12 h, or give epoch.")
        return (moment - seen.epoch).total_seconds()

    since = -math.inf if start is None else seconds("start", start)
    until = math.inf if end is None else seconds("end", end)
    if since >= until:
        raise InputError(f"start is {start} and end is {end}. Give a start before the end.")
    first, last = (float(time) for time in seen.spectrogram.time[[0, -1]])
    if since > last or until < first:
        span = f"{_when(seen, first)} to {_when(seen, last)}"
        raise InputError(f"{seen.name} runs from {span}. Give a start and an end within that.")
    return max(since, first), min(until, last)


def _when(seen: Observation, seconds: float) -> str:
    return f"{date_of(seconds, seen.epoch):%Y-%m-%d %H:%M}" if seen.epoch else f"{seconds / HOUR:.1f} h"


def _event(ridge: Ridge, seen: Observation, compass_error: float) -> Event:
    metres_per_slope = seen.gravity / (4 * math.pi)
    event = Event(
        distance=metres_per_slope * ridge.slope,
        distance_uncertainty=metres_per_slope * ridge.slope_error,
        birth=date_of(ridge.origin, seen.epoch),
        birth_seconds=ridge.origin,
        birth_uncertainty=float(ridge.time_error_at(0.0)),
        band=ridge.band,
        window=(date_of(ridge.window[0], seen.epoch), date_of(ridge.window[1], seen.epoch)),
        ridge=ridge,
    )
    if (found := ridge_bearing(ridge)) is None:
        return event
    bearing, spread = found
    return replace(event, bearing=bearing, bearing_uncertainty=min(max(math.hypot(spread, compass_error), 1.0), 180.0))


def _placed(event: Event, buoy: tuple[float, float] | None) -> tuple[Event, str]:
    """With its position, and a remark if land is in the way."""
    if buoy is None or event.bearing is None or event.bearing_uncertainty is None:
        return event, ""
    blocked = land_in_the_way(
        buoy, event.bearing, event.bearing_uncertainty, event.distance, event.distance_uncertainty
    )
    latitude, longitude, _ = destination(*buoy, event.bearing, event.distance)
    event = replace(event, latitude=float(latitude), longitude=float(longitude))
    return (replace(event, land=blocked.land), blocked.remark) if blocked else (event, "")


def _statement(seen: Observation, events: tuple[Event, ...]) -> str:
    if events:
        return f"Found the swell of {len(events)} storm{'s' if len(events) > 1 else ''}."
    if seen.spectrogram.time[-1] - seen.spectrogram.time[0] < SHORTEST_RECORD:
        return "No distance can be fixed: the record is shorter than half a day, and swell takes longer to pass."
    return (
        "No distance can be fixed: there is no ridge on which long waves clearly come and go before shorter ones. "
        "A local sea leaves none, nor does a storm that is near, moving or long-lived."
    )


def _warnings(seen: Observation, events: tuple[Event, ...], searched: tuple[float, float]) -> Iterator[str]:
    if not events:
        return
    # A user who came for the record's great storm must not take another's distance for its.
    time = seen.spectrogram.time
    variance = np.nan_to_num(seen.spectrogram.density) @ np.gradient(seen.spectrogram.frequency)
    highest = float(time[np.argmax(np.where((time >= searched[0]) & (time <= searched[1]), variance, -1))])
    if not any(event.ridge.window[0] <= highest <= event.ridge.window[1] for event in events):
        yield f"No distance can be fixed for the highest waves, at {_when(seen, highest)}: they lie on no ridge."
    if seen.epoch is None:
        yield "The record has no dates, so dates count from 1970-01-01 at t = 0. Give epoch to change that."
    if seen.position and not seen.directions:
        yield "A position on the map needs the waves' directions too. Give the buoy's direction file."
    if seen.directions and not seen.position:
        yield "A position on the map needs the buoy's own. Give its latitude and longitude."
    for number, event in enumerate(events, 1):
        if seen.directions and event.bearing is None:
            yield f"Storm {number} has no bearing: the directions do not cover the time of its swell."
