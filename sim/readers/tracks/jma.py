"""The best track of the Japan Meteorological Agency (RSMC Tokyo): a line that starts with 66666, then the fixes."""

import math
import re
from pathlib import Path

import numpy as np

from sim.errors import InputError
from sim.parsing.headings import is_row
from sim.parsing.units import NAUTICAL_MILE
from sim.readers.format import FileHead, Format
from sim.readers.tables.lines import name_lines
from sim.readers.tracks.choice import ListedStorm, TrackChoice, choose_storm
from sim.readers.tracks.fixes import (
    KNOT,
    QUADRANTS,
    TEN_MINUTES,
    UNKNOWN_QUADRANTS,
    Fix,
    ParsedTrack,
    TrackReader,
    at_line,
    length_notes,
    read_degrees,
    read_radius,
    read_time,
    read_wind,
)

_HEADER = re.compile(r"\s*66666\s+(?P<code>\d{4})\s+(?P<length>\d{1,3})(?!\S)[\d\s]*(?P<name>\D.*)?", re.ASCII)
# The 002 tells these rows from those of the China Meteorological Administration, whose headers are the same.
_ROW = re.compile(
    r"\s*(?P<time>\d{8})\s+002\s+\d\s+(?P<latitude>-?\d{1,3})\s+(?P<longitude>\d{1,4})\s+(?:0?[89]|10)\d\d"
    r"(?:\s+(?P<wind>\d{1,3}))?(?P<radii>(?:\s+\d{4,5})*)[\s#]*",
    re.ASCII,
)
_RADII = re.compile(r"\s+(?P<direction>\d)(?P<longest>\d{4})\s+(?P<shortest>\d{4})\s+\d{5}\s+\d{4}")
_FIRST_YEAR = 1951
_FIRST_YEAR_WITH_WINDS = 1977


def _recognises(file_head: FileHead) -> bool:
    return any(map(_HEADER.fullmatch, file_head.lines)) and any(map(_ROW.fullmatch, file_head.lines))


def _read(path: Path, lines: list[str], wanted: TrackChoice) -> ParsedTrack:
    storms: list[ListedStorm] = []
    lengths = {}
    for number, line in enumerate(lines, 1):
        if header := _HEADER.fullmatch(line):
            name = re.sub(r"\d{8}\s*$", "", header["name"] or "").strip()
            storms.append(ListedStorm(header["code"], name, (str(_year(header["code"])),)))
            lengths[header["code"]] = int(header["length"])
        elif storms and is_row(line):
            storms[-1].rows.append((number, line))
        elif _ROW.fullmatch(line):
            raise InputError(f"{path}:{number}: this fix is above the first line of 66666. Move or delete it.")
    storm = choose_storm(path, storms, wanted.storm)
    fixes: list[Fix] = []
    out_of_order = []
    for number, line in storm.rows:
        with at_line(path, number):
            fix = _fix(number, line)
        if fixes and fix.time <= fixes[-1].time:
            out_of_order.append(number)
        else:
            fixes.append(fix)
    if fixes and _year(storm.code) < _FIRST_YEAR_WITH_WINDS and all(math.isnan(fix.wind) for fix in fixes):
        raise InputError(
            f"{path}:{fixes[0].line}: {storm} has no winds, which JMA gives only from {_FIRST_YEAR_WITH_WINDS}. "
            "Take this storm from IBTrACS, which has the winds of other agencies."
        )
    notes = length_notes(storm, lengths[storm.code])
    if out_of_order:
        notes.append(
            f"The time goes back or stands still at {name_lines(np.array(out_of_order))}: left out. Check the file."
        )
    return ParsedTrack(storm, fixes, notes)


def _year(digits: str) -> int:
    """The year of a time or of a storm's number, both of which start with the year's last two digits."""
    return _FIRST_YEAR + (int(digits[:2]) - _FIRST_YEAR) % 100


def _fix(number: int, line: str) -> Fix:
    row = _ROW.fullmatch(line)
    if not row:
        raise ValueError(
            "this is not a fix as JMA writes it: yymmddhh, 002, grade, latitude, longitude, pressure, wind and radii. "
            "Correct or delete the line."
        )
    radii = _RADII.fullmatch(row["radii"])
    radii_50_knots = _quadrants(radii) if radii else UNKNOWN_QUADRANTS
    return Fix(
        number,
        read_time(f"{_year(row['time'])}{row['time'][2:]}"),
        read_degrees(f"{row['latitude']}N", "NS", in_tenths=True),
        read_degrees(f"{row['longitude']}E", "EW", in_tenths=True),
        # A depression or an extratropical low has 000.
        read_wind(row["wind"] or "", KNOT) or math.nan,
        TEN_MINUTES,
        math.nan,
        # The other radii are of 30 kn, which is not one of our thresholds.
        (*UNKNOWN_QUADRANTS, *radii_50_knots, *UNKNOWN_QUADRANTS),
    )


def _quadrants(radii: re.Match[str]) -> list[float]:
    """The greatest extent in m, in each quadrant, of a circle that is offset from the storm's centre.

    JMA gives the longest and shortest distances from the centre to the circle, and the direction of the longest. At an
    angle θ from that direction, a circle of radius R and offset d lies at d cos θ + √(R² − d² sin² θ).
    """
    longest, shortest = (read_radius(radii[name], NAUTICAL_MILE) for name in ("longest", "shortest"))
    radius = (longest + shortest) / 2
    offset = (longest - shortest) / 2
    # The directions count from 1 at north-east to 8 at north. With 0 or 9 there is no offset.
    turns = (abs(math.remainder(45 * int(radii["direction"]) - middle, 360)) for middle in QUADRANTS.values())
    nearest = (math.radians(max(turn - 45, 0)) for turn in turns)
    return [offset * math.cos(angle) + math.sqrt(radius**2 - (offset * math.sin(angle)) ** 2) for angle in nearest]


FORMAT: Format[TrackReader] = Format("JMA best track", _recognises, _read)
