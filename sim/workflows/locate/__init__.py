"""The distance and origin time of a storm, from the dispersion of its swell.

In deep water, energy travels at cg = g / (4πf). Frequency f, generated at time t0, therefore arrives at a distance R
at t = t0 + (4πR / g) f. This straight line appears as a ridge in the spectrogram.
"""

import math
import os
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TypeVar

import numpy as np

from sim.analysis.ridges.ridge_line import Ridge, ridge_bearing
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
from sim.workflows.locate.land import find_obstruction

COMPASS_ERROR = 10.0  # degrees; an allowance for a buoy's compass and hull, or for a wave model's error.
MIN_BEARING_UNCERTAINTY = 1.0  # degrees; bearings are reported to the nearest degree.
MIN_RECORD_DURATION = 12 * HOUR  # s; a ridge lasts longer than this.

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
    time_zone: str | None = None,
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
        start: The first arrival time to use: a date in UTC, or seconds for a source with no dates.
        end: The last arrival time to use.
        latitude: The buoy's latitude, in degrees north. Default: as in the source.
        longitude: The buoy's longitude, in degrees east.
        directions: An NDBC direction file, for spectra without directions. Directions help to separate swells, and
            give each storm a bearing. If the buoy's position is known, they also give the storm's position.
        column: A lab file's elevation column, by name or by number from 1.
        time_column: A lab file's time column, by name or by number from 1. Default: detected automatically.
        time_zone: The zone of times that state none, such as ``Europe/Oslo`` or ``UTC+10``. Default: UTC.
        sample_rate: The sample rate in Hz, for a lab file with no time column.
        unit: The unit of a lab file's elevations: ``m``, ``cm``, ``mm``, ``ft`` or ``in``. Default: as in the file.
        site: A result's site, by name or number. Default: the first.
        station: For a file of spectra at several sites: a name, a number from 1, or a position such as ``36N 216E``.
        epoch: The date of t = 0, for a source with no dates.
        out: A file to plot the ridges in. Default: no plot.
        progress: Called with the name of a stage and the fraction of it that is done.

    Returns:
        A ``statement`` of the outcome, and the ``events`` found, of which there may be none. Each event has a
        ``distance`` (m), an origin time called ``birth`` (UTC), and their uncertainties.

    Examples:
        >>> result = sim.simulate("swell-two-storms", {"grid": "none", "ocean.records": False})
        >>> [round(event.distance / 1000, -2) for event in sim.locate(result).events]
        [2800.0, 6100.0]
    """
    if (latitude is None) != (longitude is None):
        raise InputError("latitude and longitude go together. Give both, or neither.")
    require_not_input(out, [source, directions, getattr(source, "path", None)])
    observation = read_observation(
        source,
        site=site,
        station=station,
        time_zone=time_zone,
        column=column,
        time_column=time_column,
        sample_rate=sample_rate,
        unit=unit,
    )
    if epoch is not None:
        observation = _with_epoch(observation, epoch)
    if latitude is not None:
        north = _read_option("latitude", read_latitude, latitude)
        east = _read_option("longitude", read_longitude, longitude)
        observation = replace(observation, position=(north, east))
    if directions is not None:
        observation = _with_directions(observation, directions)

    searched = _search_window(observation, start, end)
    compass_error = 0.0 if observation.simulated and directions is None else COMPASS_ERROR
    spectrogram = observation.spectrogram
    bearings = observation.directions.on(spectrogram.time, spectrogram.frequency) if observation.directions else None
    ridges = find_ridges(spectrogram, *searched, bearings=bearings, progress=progress)
    found = []
    land_warnings = []
    for number, ridge in enumerate(ridges, 1):
        event, remark = _with_position(_event(ridge, observation, compass_error), observation.position)
        found.append(event)
        if remark:
            land_warnings.append(f"Storm {number} {remark}")
    events = tuple(found)
    warnings = (*observation.notes, *_warnings(observation, events, searched), *land_warnings)
    located = Located(events, _statement(observation, events), warnings, searched, observation)
    if out is not None:
        from sim.plots.workflows.ridges import write_ridges

        write_ridges(located, Path(out))
    return located


def _read_option(name: str, reader: Callable[[object], T], value: object) -> T:
    with naming(name):
        return reader(value)


def _with_epoch(observation: Observation, epoch: str | datetime) -> Observation:
    if observation.epoch is not None:
        raise InputError(f"{observation.name} has dates of its own. Leave out epoch.")
    moment = _read_option("epoch", read_moment, epoch)
    if not isinstance(moment, datetime):
        raise InputError(f"epoch is {epoch!r}, which is not a date. Give the date of t = 0, as in 2020-04-03 06:00.")
    return replace(observation, epoch=moment)


def _with_directions(observation: Observation, path: str | os.PathLike[str]) -> Observation:
    if observation.epoch is None:
        raise InputError(
            f"{observation.name} has no dates to match with those of {path}. Give epoch, the date of t = 0."
        )
    bins = read_bin_directions(Path(path))
    notes = (*observation.notes, *(f"{path}: {note}" for note in bins.notes))
    return replace(observation, directions=replace(bins, time=bins.time - observation.epoch.timestamp()), notes=notes)


def _search_window(observation: Observation, start: Moment | None, end: Moment | None) -> tuple[float, float]:
    """The part of the record to search, in seconds of the record's time."""

    def seconds(name: str, value: Moment) -> float:
        moment = _read_option(name, read_moment, value)
        if not isinstance(moment, datetime):
            return moment
        if observation.epoch is None:
            raise InputError(
                f"{name} is a date, but {observation.name} has none. Give a time such as 12 h, or give epoch."
            )
        return (moment - observation.epoch).total_seconds()

    since = -math.inf if start is None else seconds("start", start)
    until = math.inf if end is None else seconds("end", end)
    if since >= until:
        raise InputError(f"start is {start} and end is {end}. Give a start before the end.")
    first = float(observation.spectrogram.time[0])
    last = float(observation.spectrogram.time[-1])
    if since > last or until < first:
        span = f"{_time_text(observation, first)} to {_time_text(observation, last)}"
        raise InputError(f"{observation.name} runs from {span}. Give a start and an end within that.")
    return max(since, first), min(until, last)


def _time_text(observation: Observation, seconds: float) -> str:
    return f"{date_of(seconds, observation.epoch):%Y-%m-%d %H:%M}" if observation.epoch else f"{seconds / HOUR:.1f} h"


def _event(ridge: Ridge, observation: Observation, compass_error: float) -> Event:
    """The storm that a ridge implies: R = (g / 4π) dt/df, and t0 is the ridge's time at f = 0."""
    metres_per_slope = observation.gravity / (4 * math.pi)
    event = Event(
        distance=metres_per_slope * ridge.slope,
        distance_uncertainty=metres_per_slope * ridge.slope_error,
        birth=date_of(ridge.origin, observation.epoch),
        birth_seconds=ridge.origin,
        birth_uncertainty=float(ridge.time_error_at(0.0)),
        band=ridge.band,
        window=(date_of(ridge.window[0], observation.epoch), date_of(ridge.window[1], observation.epoch)),
        ridge=ridge,
    )
    direction = ridge_bearing(ridge)
    if direction is None:
        return event
    bearing, spread = direction
    uncertainty = max(math.hypot(spread, compass_error), MIN_BEARING_UNCERTAINTY)
    return replace(event, bearing=bearing, bearing_uncertainty=min(uncertainty, 180.0))


def _with_position(event: Event, buoy: tuple[float, float] | None) -> tuple[Event, str]:
    """The event with its latitude and longitude, and a remark if land blocks the path to it."""
    if buoy is None or event.bearing is None or event.bearing_uncertainty is None:
        return event, ""
    obstruction = find_obstruction(
        buoy, event.bearing, event.bearing_uncertainty, event.distance, event.distance_uncertainty
    )
    latitude, longitude, _ = destination(*buoy, event.bearing, event.distance)
    event = replace(event, latitude=float(latitude), longitude=float(longitude))
    if obstruction is None:
        return event, ""
    return replace(event, land=obstruction.land), obstruction.remark


def _statement(observation: Observation, events: tuple[Event, ...]) -> str:
    if events:
        return f"Found the swell of {len(events)} storm{'s' if len(events) > 1 else ''}."
    if observation.spectrogram.time[-1] - observation.spectrogram.time[0] < MIN_RECORD_DURATION:
        return "No distance can be estimated: the record is shorter than half a day, and swell takes longer to pass."
    return (
        "No distance can be estimated: the spectra have no ridge along which long waves clearly arrive before shorter "
        "ones. A local wind sea makes no ridge, and neither does a storm that is near, moving or long-lived."
    )


def _warnings(observation: Observation, events: tuple[Event, ...], searched: tuple[float, float]) -> Iterator[str]:
    if not events:
        return
    # Without this warning, a user could mistake another storm's distance for the distance of the largest storm.
    time = observation.spectrogram.time
    variance = np.nan_to_num(observation.spectrogram.density) @ np.gradient(observation.spectrogram.frequency)
    in_window = (time >= searched[0]) & (time <= searched[1])
    highest = float(time[np.argmax(np.where(in_window, variance, -1))])
    if not any(event.ridge.window[0] <= highest <= event.ridge.window[1] for event in events):
        when = _time_text(observation, highest)
        yield f"No distance can be estimated for the highest waves, at {when}: they lie on no ridge."
    if observation.epoch is None:
        yield "The record has no dates, so dates count from 1970-01-01 at t = 0. Give epoch to change that."
    if observation.position and not observation.directions:
        yield "A position on the map needs the waves' directions too. Give the buoy's direction file."
    if observation.directions and not observation.position:
        yield "A position on the map needs the buoy's position too. Give its latitude and longitude."
    for number, event in enumerate(events, 1):
        if observation.directions and event.bearing is None:
            yield f"Storm {number} has no bearing: the directions do not cover the time of its swell."
