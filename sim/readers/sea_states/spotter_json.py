"""The JSON of Sofar's API for a Spotter buoy: ``waves`` holds its parameters, and ``frequencyData`` its spectra."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from sim.errors import InputError
from sim.parsing.dates import read_moment
from sim.readers.format import FileHead, Format
from sim.readers.sea_states.bad_rows import BadRowError
from sim.readers.sea_states.json_file import has_json_key, read_json
from sim.readers.sea_states.sites import single_site_reader
from sim.readers.sea_states.spotter import Report, from_reports, spectrum_of
from sim.readers.sea_states.states import SeaStates

_PARAMETERS = ("significantWaveHeight", "peakPeriod", "peakDirection", "latitude", "longitude")
_RETIMED = "The spectra have other time stamps than the wave parameters of the same GPS fix, whose times were used."


def _recognises(file_head: FileHead) -> bool:
    return has_json_key(file_head, "spotterId|significantWaveHeight|varianceDensity")


def _read(path: Path) -> SeaStates:
    document = read_json(path)
    data = document.get("data", document) if isinstance(document, dict) else None
    data = data if isinstance(data, dict) else {}
    faults: list[str] = []
    waves, spectra = (_reports(data, key, faults) for key in ("waves", "frequencyData"))
    if not waves and not spectra:
        cause = faults[0] if faults else "there are no waves and no frequencyData"
        raise InputError(
            f"{path}: {cause}. Ask Sofar's API for the wave-data of one Spotter, in a period that has some."
        )
    notes = [f"Entries were left out ({len(faults)}): {faults[0]}."] if faults else []
    reports = {each.time: each for each in waves}
    for spectrum, time in zip(spectra, _matched_times(waves, spectra), strict=True):
        report = reports.get(time, spectrum)
        reports[time] = replace(report, spectrum=spectrum.spectrum)
        if time != spectrum.time and _RETIMED not in notes:
            notes.append(_RETIMED)
    return replace(from_reports(path, list(reports.values())), site=str(data.get("spotterId", ""))).with_notes(*notes)


def _matched_times(waves: list[Report], spectra: list[Report]) -> list[float]:
    """The time to use for each spectrum. Old files give it another time than its parameters, but the same GPS fix."""
    times = {each.time for each in waves}
    by_fix = {(each.latitude, each.longitude): each.time for each in waves}
    if len(by_fix) < len(times) or any(each.time in times for each in spectra):
        return [each.time for each in spectra]
    return [by_fix.get((each.latitude, each.longitude), each.time) for each in spectra]


def _reports(data: dict[str, Any], key: str, faults: list[str]) -> list[Report]:
    entries = data.get(key)
    reports = []
    for number, entry in enumerate(entries if isinstance(entries, list) else [], 1):
        try:
            reports.append(_report(entry))
        except BadRowError as error:
            faults.append(f"entry {number} of {key} is bad, since {error}")
    return reports


def _report(entry: Any) -> Report:
    try:
        moment = read_moment(entry["timestamp"])
        parameters = np.array([entry.get(name) for name in _PARAMETERS], dtype=float)
        height, period, direction, latitude, longitude = map(float, np.where(np.isinf(parameters), np.nan, parameters))
        frequency, widths, density = (
            np.array(entry.get(name) or [], dtype=float) for name in ("frequency", "df", "varianceDensity")
        )
        bearings = np.array(entry.get("direction") or np.full_like(density, np.nan), dtype=float)
    except (ValueError, TypeError, KeyError):
        raise BadRowError("it is not a timestamp with numbers") from None
    if not isinstance(moment, datetime):
        raise BadRowError("its timestamp is not a date")
    spectrum = spectrum_of(frequency, density, bearings, widths)
    return Report(moment.timestamp(), height, period, direction, latitude, longitude, spectrum)


FORMAT = Format("Spotter JSON", _recognises, single_site_reader(_read))
