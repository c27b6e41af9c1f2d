"""The reports of a TRIAXYS buoy that hold a spectrum, directional or not: one, or several joined in a file."""

import re
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing.dates import read_moment, read_zone
from sim.readers.format import FileHead, Format
from sim.readers.sea_states.bad_rows import BadRowError, BadRows
from sim.readers.sea_states.building import (
    MAGNETIC,
    are_valid_frequencies,
    from_directional_spectra,
    from_spectra,
    on_common_bins,
)
from sim.readers.sea_states.printed import PADDING, Line, non_blank_lines, numbers_in
from sim.readers.sea_states.sites import at_median_position, single_site_reader
from sim.readers.sea_states.states import SeaStates

_TITLE = re.compile(r"\W*TRIAXYS\W+BUOY\W+(?:DATA\W+)?REPORT\W*(\w*)")
# In degrees and minutes, as a GPS receiver gives it.
_POSITION = re.compile(r"(\d\d)(\d\d\.\d+) ?([NS]) ?(\d{2,3})(\d\d\.\d+) ?([EW])")
_PARTIAL_BAND = (
    "The buoy resolves directions only from {} Hz, and Hs covers only that band. Its NONDIRSPEC file has every bin."
)


@dataclass(frozen=True)
class _Report:
    time: float
    frequency: FloatArray
    values: FloatArray
    """Shaped (frequency, bearing), or else (frequency, 2): the density and the mean direction."""
    bearings: tuple[float, ...]
    resolved: str
    """The frequency range in which the buoy resolves directions, as the report states it."""


def _recognises(file_head: FileHead) -> bool:
    return any(map(_TITLE.match, file_head.lines[:20]))


def _read(path: Path) -> SeaStates:
    lines = non_blank_lines(path)
    bad = BadRows(path)
    reports = []
    titles = {at: title for at, (_, text) in enumerate(lines) if (title := _TITLE.match(text))}
    for start, end in zip(titles, [*list(titles)[1:], None], strict=True):
        with bad.skipping(lines[start][0]):
            reports.append(_report(lines[start + 1 : end], bad))
    bad.require(reports)
    if len(buoys := {title[1] for title in titles.values()}) > 1 or len({each.bearings for each in reports}) > 1:
        raise InputError(f"{path}: the file joins reports of several kinds or buoys. Keep one kind and one buoy.")
    time = np.array([each.time for each in reports])
    bearings = np.array(reports[0].bearings)
    frequency, values, notes = on_common_bins(
        path, [each.frequency for each in reports], [each.values for each in reports], 0.0
    )
    if bearings.size:
        states = from_directional_spectra(path, time, frequency, bearings, values)
    else:
        states = from_spectra(path, time, frequency, values[..., 0], np.where(values[..., 0], values[..., 1], np.nan))
    if states.mean_direction is not None:
        notes.append(MAGNETIC)
        if reports[0].resolved:
            notes.append(_PARTIAL_BAND.format(reports[0].resolved))
    positions = np.array([_position(title.string) for title in titles.values()])
    return at_median_position(replace(states, site=buoys.pop()), *positions.T).with_notes(*notes, *bad.notes)


def _report(lines: list[Line], bad: BadRows) -> _Report:
    pairs = (text.upper().split("=", 1) for _, text in lines if "=" in text)
    keys = {" ".join(re.findall(r"\w+", key.partition("(")[0])): value.strip(PADDING) for key, value in pairs}
    rows = [line for line in lines if "=" not in line[1] and not line[1].startswith("#")]
    columns = [value for key, value in keys.items() if re.fullmatch(r"COLUMN \d+", key)]

    def number(key: str) -> float:
        if key not in keys:
            raise BadRowError(f"its report, of type {keys.get('TYPE', '?')!r}, has no {key}, as a DIRSPEC file has")
        return float(numbers_in([keys[key].replace(",", ".")], 1)[0])

    directional = not any("DENSITY" in column for column in columns[1:2])
    width = int(number("NUMBER OF DIRECTIONS")) if directional else len(columns)
    count = number("NUMBER OF FREQUENCIES")
    good: dict[int, FloatArray] = {}
    for at, (line, text) in enumerate(rows):
        with bad.skipping(line):
            good[at] = numbers_in([text], width)
    # Only its position gives a directional row's frequency, and a truncated report would make Hs too low.
    if not len(good) <= count <= len(rows) or (directional and max(good, default=0) >= count):
        raise BadRowError(f"its report has {len(rows)} rows, where {count:g} are expected")
    if not good:
        raise BadRowError(f"its report has no row of {width} numbers")
    table = np.array(list(good.values()))
    if directional:
        frequency = number("INITIAL FREQUENCY") + number("FREQUENCY SPACING") * np.array(list(good))
        values = table
        bearings = tuple(number("DIRECTION SPACING") * np.arange(table.shape[1]))
    else:
        mean = next((at for at, column in enumerate(columns) if re.search("MEAN.*DIRECTION", column)), None)
        frequency = table[:, 0]
        bearings = ()
        values = np.c_[table[:, 1], np.full(len(table), np.nan) if mean is None else table[:, mean]]
    positive = frequency > 0
    if not are_valid_frequencies(frequency[positive]):
        raise BadRowError("its report has no frequencies that rise")
    resolved = " ".join(keys.get("RESOLVABLE FREQUENCY RANGE", "").lower().split())
    return _Report(
        _report_time(keys.get("DATE", "")), np.round(frequency[positive], 9), values[positive], bearings, resolved
    )


def _report_time(text: str) -> float:
    date, _, zone = text.partition("(")
    try:
        if isinstance(moment := read_moment(date), datetime):
            return moment.replace(tzinfo=read_zone(zone.rstrip(") ")) if zone else UTC).timestamp()
    except ValueError:
        pass
    raise BadRowError(f"its report's date, {text[:40]!r}, is not one such as 2018-01-31 21:00(UTC)")


def _position(title: str) -> tuple[float, float]:
    if not (found := _POSITION.search(title)):
        return np.nan, np.nan
    north, east = (int(found[at]) + float(found[at + 1]) / 60 for at in (1, 4))
    return -north if found[3] == "S" else north, -east if found[6] == "W" else east


FORMAT = Format("TRIAXYS", _recognises, single_site_reader(_read))
