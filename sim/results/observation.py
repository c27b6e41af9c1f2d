"""The sea at one place over time, from a buoy's file, a result or a plain record of elevation."""

import os
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

import numpy as np

from sim.analysis.records.spectrogram import Spectrogram
from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing.dates import POSIX_EPOCH
from sim.readers.gauges.record import read_record
from sim.readers.gauges.scale import in_metres
from sim.readers.registry import holds_result
from sim.readers.sea_states.reading import holds_sea_states, read_states
from sim.readers.sea_states.states import BinDirections
from sim.results.result import Result
from sim.theory.constants import GRAVITY

ObservationLike = str | os.PathLike[str] | Result


@dataclass(frozen=True)
class Observation:
    name: str
    spectrogram: Spectrogram
    epoch: datetime | None
    """The date of t = 0, if it is known."""
    notes: tuple[str, ...] = ()
    position: tuple[float, float] | None = None
    """Latitude and longitude."""
    directions: BinDirections | None = None
    """The bearings that waves come from, on the spectrogram's clock."""
    gravity: float = GRAVITY
    simulated: bool = False


def read_observation(
    source: ObservationLike,
    *,
    site: str | int | None = None,
    station: str | int | None = None,
    column: str | int | None = None,
    time_column: str | int | None = None,
    sample_rate: float | None = None,
    unit: str | None = None,
    time_zone: str | None = None,
) -> Observation:
    """Tells the kind of source by its content.

    ``site`` is for a result, ``station`` for a file of sea states, and the other options for a plain record.
    """
    for_records = {"column": column, "time_column": time_column, "sample_rate": sample_rate, "unit": unit}
    if isinstance(source, Result):
        _refuse(source.label, "a result", station=station, **for_records)
        return _from_result(source, site)
    path = Path(source)
    if path.is_file() and holds_sea_states(path):
        if site is not None:
            raise InputError(f"{path}: this is a file of sea states, which takes no site. Choose one with station.")
        _refuse(path, "a file of sea states", **for_records)
        return _from_sea_states(path, station, time_zone)
    if holds_result(path):
        with Result.open(path) as result:
            _refuse(path, "a result", station=station, **for_records)
            return _from_result(result, site)

    _refuse(path, "a plain record", site=site, station=station)
    record = read_record(path, column=column, time_column=time_column, sample_rate=sample_rate, time_zone=time_zone)
    if record.other_unit and not unit:
        raise InputError(
            f"{path}: {record.name} is in {record.written_unit!r}, which is not m, cm, mm, ft or in, and locate takes "
            "no gain. Apply the sensor's calibration to the column. If its numbers are lengths already, give --unit."
        )
    # A ridge's slope does not depend on the size of the waves, so a unit that is not stated draws no warning.
    size, notes = in_metres(record, path, unit or (None if record.unit else "m"), "--unit")
    spectrogram = Spectrogram.of_record(record.time, size * record.values)
    return Observation(path.name, spectrogram, None, (*record.notes, *notes))


def _refuse(path: Path | str, kind: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(f"{path}: this is {kind}, which takes no {name}. Leave that option out.")


def _from_sea_states(path: Path, station: str | int | None, time_zone: str | None) -> Observation:
    states = read_states(path, None if station is None else str(station), time_zone)
    if states.frequency is None or states.density is None:
        raise InputError(
            f"{path}: this file holds wave heights and no spectra, and a peak period alone gives a wrong distance. "
            "Give the station's spectral wave density file, such as NDBC's 46022w2016.txt or 46022.data_spec."
        )
    bearings = states.mean_direction
    return Observation(
        f"{path.name}, {states.site}" if station is not None and states.site else path.name,
        Spectrogram(states.time, states.frequency, states.density),
        POSIX_EPOCH if states.dated else None,
        states.notes,
        states.position,
        None if bearings is None else BinDirections(states.time, states.frequency, bearings),
    )


def _from_result(result: Result, site: str | int | None) -> Observation:
    if result.findings.heights or result.has.height_map:
        raise InputError(
            f"{result.label}: these are waves in a basin, which come from no distant storm. Give a run of swell, or a "
            "buoy's file."
        )
    group = "sites" if result.has.sites else "gauges"
    if not (result.has.sites or result.has.gauges):
        raise InputError(f"{result.label}: the result has no site or gauge. Add one to the scenario and run it again.")
    names = [str(name) for name in result[f"{group}/name"]]
    choices = {str(index + 1): index for index in range(len(names))} | {name: index for index, name in enumerate(names)}
    index = 0 if site is None else choices.get(str(site))
    if index is None:
        raise InputError(f"{result.label}: there is no site {site!r}. Choose from {', '.join(names)}.")

    def at_site(name: str) -> FloatArray:
        return np.asarray(result.dataset(f"{group}/{name}")[:, index], dtype=float)

    if result.has.site_records or not result.has.sites:
        spectrogram = Spectrogram.of_record(result.times_of(group), at_site("eta"))
    else:
        spectrogram = Spectrogram(result.time, result["frequency"], at_site("spectrum"))
    water = result.settings.water
    note = "Distances assume deep, still water, and this run has a depth or a current that can change them."
    notes = (note,) if np.isfinite(water.depth) or water.current else ()
    seen = Observation(
        f"{result.name}, {names[index]}", spectrogram, result.epoch, notes, gravity=water.gravity, simulated=True
    )
    if result.has.sea_states:
        position = float(result["sites/latitude"][index]), float(result["sites/longitude"][index])
        seen = replace(seen, position=position if np.isfinite(position).all() else None)
        seen = replace(seen, directions=BinDirections(result.time, result["frequency"], at_site("spectrum_direction")))
    return seen
