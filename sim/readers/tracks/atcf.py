"""The decks of the US agencies' ATCF system: a best track (b-deck), or forecasts (a-deck).

A time has a row for each threshold of wind, and a row may end anywhere after its position.
"""

import math
from collections import defaultdict
from pathlib import Path

import numpy as np

from sim.parsing.units import HOUR, NAUTICAL_MILE
from sim.readers.format import FileHead, Format
from sim.readers.tables.lines import name_lines
from sim.readers.tracks.atcf_decks import BEST_TRACK, ROW, Row, chosen_rows
from sim.readers.tracks.choice import TrackChoice
from sim.readers.tracks.fixes import (
    KNOT,
    ONE_MINUTE,
    QUADRANTS,
    UNKNOWN_QUADRANTS,
    WIND_THRESHOLDS,
    Fix,
    ParsedTrack,
    TrackReader,
    agency_cells,
    at_line,
    read_degrees,
    read_radius,
    read_time,
    read_wind,
)

# The indices of a row's cells.
_MINUTES = 3
_LATITUDE = 6
_LONGITUDE = 7
_WIND = 8
_THRESHOLD = 11
_QUADRANT_CODE = 12
_RADII = slice(13, 17)
_RADIUS_OF_MAX_WIND = 19
# Older decks round the thresholds to 5 kn.
_THRESHOLD_KNOTS = {str(knots): knots for knots in WIND_THRESHOLDS} | {"35": 34, "65": 64}
_FULL_CIRCLE = "AAA"
_FIRST_QUADRANTS = [f"{quadrant}Q" for quadrant in QUADRANTS]


def _recognises(file_head: FileHead) -> bool:
    return any(map(ROW.match, file_head.lines))


def _read(path: Path, lines: list[str], wanted: TrackChoice) -> ParsedTrack:
    storm, rows, notes = chosen_rows(path, lines, wanted)
    at_time: dict[float, list[Fix]] = defaultdict(list)
    problem_lines: dict[str, list[int]] = defaultdict(list)
    for row in rows:
        if not row.has_position:
            problem_lines["There is no position at {}: left out."].append(row.line)
            continue
        cells = agency_cells(row.text) + [""] * _RADIUS_OF_MAX_WIND
        with at_line(path, row.line):
            fix = _fix(row, cells)
        has_radii = cells[_THRESHOLD] in _THRESHOLD_KNOTS and any(cell.strip("0") for cell in cells[_RADII])
        if has_radii and cells[_QUADRANT_CODE].upper() not in (_FULL_CIRCLE, *_FIRST_QUADRANTS):
            problem_lines["The radii at {} are not by quadrant or for a full circle: left out."].append(row.line)
        same_time = at_time[fix.time]
        if same_time and _disagree(same_time[0], fix):
            problem_lines["A time is given again with another position or wind at {}: left out."].append(row.line)
        else:
            same_time.append(fix)
    notes += [problem.format(name_lines(np.array(numbers))) for problem, numbers in problem_lines.items()]
    return ParsedTrack(storm, [_merged(at_time[time]) for time in sorted(at_time)], notes, may_hold_forecasts=True)


def _fix(row: Row, cells: list[str]) -> Fix:
    radii = dict.fromkeys(WIND_THRESHOLDS, UNKNOWN_QUADRANTS)
    if knots := _THRESHOLD_KNOTS.get(cells[_THRESHOLD]):
        radii[knots] = _quadrants(cells[_QUADRANT_CODE].upper(), cells[_RADII])
    return Fix(
        row.line,
        read_time(row.start) + _time_offset(row, cells[_MINUTES]),
        read_degrees(cells[_LATITUDE], "NS", in_tenths=True),
        read_degrees(cells[_LONGITUDE], "EW", in_tenths=True),
        read_wind(cells[_WIND], KNOT) or math.nan,
        ONE_MINUTE,
        read_radius(cells[_RADIUS_OF_MAX_WIND], NAUTICAL_MILE) or math.nan,
        sum(radii.values(), ()),
    )


def _time_offset(row: Row, minutes: str) -> float:
    """The time of a fix in s after the row's date: the lead time of a forecast, or the minutes of a best track."""
    if row.model != BEST_TRACK:
        return row.hours * HOUR
    if int(minutes or 0) >= 60:
        raise ValueError(f"the minutes are {minutes}. Give 00 to 59, or leave them blank.")
    return int(minutes or 0) * ONE_MINUTE


def _quadrants(code: str, cells: list[str]) -> tuple[float, ...]:
    """The radii run clockwise from the quadrant that the code names."""
    if code == _FULL_CIRCLE:
        return (read_radius(cells[0], NAUTICAL_MILE),) * len(QUADRANTS)
    if code not in _FIRST_QUADRANTS:
        return UNKNOWN_QUADRANTS
    return tuple(np.roll([read_radius(cell, NAUTICAL_MILE) for cell in cells], _FIRST_QUADRANTS.index(code)))


def _disagree(one: Fix, other: Fix) -> bool:
    return (one.latitude, one.longitude) != (other.latitude, other.longitude) or abs(one.wind - other.wind) > 0


def _merged(fixes: list[Fix]) -> Fix:
    """The rows of one time as one fix, with each value from the first row that has it."""
    columns = zip(*(fix.values for fix in fixes), strict=True)
    values = [next((value for value in column if not math.isnan(value)), math.nan) for column in columns]
    time, latitude, longitude, wind, period, radius_of_max_wind, *radii = values
    return Fix(fixes[0].line, time, latitude, longitude, wind, period, radius_of_max_wind, tuple(radii))


FORMAT: Format[TrackReader] = Format("ATCF a- or b-deck", _recognises, _read)
