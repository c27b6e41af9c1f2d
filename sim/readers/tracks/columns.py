"""Identifies the columns of a track table from their headings, in IBTrACS and as people type them."""

import re
from dataclasses import replace

from sim.parsing.dates import ZONE_ABBREVIATIONS
from sim.parsing.headings import Heading, folded, parse_heading
from sim.parsing.units import LENGTH, SPEED
from sim.readers.tables.header import Header, Vocabulary, find_header
from sim.readers.tables.times import time_columns

WIND_UNITS = SPEED.sizes
RADIUS_UNITS = {word: unit.size for word, unit in LENGTH.spellings("m", "km", "mi", "nmi").items()}
_SUFFIXES = {*WIND_UNITS, *RADIUS_UNITS, *ZONE_ABBREVIATIONS, "deg", "degrees", "utc"}
AGENCY_MINUTES = {
    "usa": 1,
    "cma": 2,
    "newdelhi": 3,
    **dict.fromkeys(("tokyo", "hko", "kma", "reunion", "bom", "nadi", "wellington", "neumann"), 10),
    **dict.fromkeys(("ds824", "td9636", "td9635", "mlc"), 1),
}
"""The averaging period of the wind in minutes, for each source as the IBTrACS headings name it."""
STATED_MINUTES = r"(?<![\d.])(10|[123])[-_ ]?min(?:ute)?(?![a-z])"

_AGENCY_COLUMN = re.compile(rf"({'|'.join(AGENCY_MINUTES)}|)(wind|rmw|r(?:34|50|64)(?:[ns][ew])?)")
_ROLES = {
    "latitude": "lat|latitude",
    "longitude": "lon|long|lng|longitude",
    "wind": r"(max|maximum)?(sustained)?winds?(speed|spd)?(max)?|vmax|msw|wspd|u10",
    "wmo_wind": "wmowind|windwmo",
    "wmo_agency": "wmoagency|center",
    "rmw": "rmax|radiusofmax(imum)?winds?",
    "season": "season",
    "minutes": "windspdper",
    "code": "sid|serialnum|stormid|disturbanceid",
    "name": "name|storm|stormname",
}
# The names and units that the columns of the Australian Bureau of Meteorology's database stand for. Its radii are
# those of gale, storm and hurricane force; the storm force of 48 kn counts as 50 kn.
_BUREAU_COLUMNS = {
    "tm": ("time", "utc"),
    "maxwindspd": ("wind", "m/s"),
    "mnradiusmaxwind": ("rmw", "km"),
    **{
        f"mnradius{force}{'sec' + quadrant if quadrant else 'wind'}": (f"r{knots}{quadrant}", "km")
        for force, knots in (("gf", 34), ("sf", 50), ("hf", 64))
        for quadrant in ("", "ne", "se", "sw", "nw")
    },
}


def track_header(lines: list[str]) -> Header | None:
    """The headings of a track; or else a line that names at least two of time, latitude, longitude and wind."""
    # Files of every kind are searched, so one that names no position is passed over without splitting its lines.
    if not re.search("lat|lon|lng", "".join(lines[:200]).lower()):
        return None
    complete = Vocabulary(lambda headings: not lacking(_translated(headings)), _heading)
    partial = Vocabulary(lambda headings: len(lacking(headings)) <= 2, _heading)
    for vocabulary, must_fit in ((complete, True), (complete, False), (partial, False)):
        if header := find_header(lines, vocabulary, must_fit=must_fit):
            return replace(header, headings=_translated(header.headings))
    return None


def lacking(headings: list[Heading]) -> list[str]:
    """The quantities that a track needs and that these headings do not give."""
    roles = set(map(role_of, headings))
    given = {
        "time": bool(time_columns(headings)),
        "latitude": "latitude" in roles,
        "longitude": "longitude" in roles,
        "wind": any(role.endswith("wind") for role in roles),
    }
    return [name for name, there in given.items() if not there]


def role_of(heading: Heading) -> str:
    """What a column holds, such as ``wind``, ``r34ne`` or ``usa_rmw``. Empty for the time, and for other columns."""
    if match := _AGENCY_COLUMN.fullmatch(heading.key):
        return "_".join(filter(None, match.groups()))
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, heading.key)), "")


def _heading(text: str) -> Heading:
    bare = re.sub(rf"[_, ]*{STATED_MINUTES}(?: mean| average)?(?:, *)?", "", folded(text))
    whole = Heading(text, re.sub(r"\(\)|\[\]", "", bare).strip())
    # The name is tried whole first, since the brackets of Wind(WMO) hold no unit.
    return whole if role_of(whole) else replace(parse_heading(whole.name, _SUFFIXES, "_/,-"), text=text)


def _translated(headings: list[Heading]) -> list[Heading]:
    if not any(each.key == "disturbanceid" for each in headings):
        return headings
    return [Heading(each.text, *_BUREAU_COLUMNS.get(each.key, (each.name, each.unit))) for each in headings]
