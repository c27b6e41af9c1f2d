"""Identifies the columns of a track table from their headings, in IBTrACS and as people type them."""

import re
from dataclasses import dataclass, replace

from sim.parsing.headings import folded, parse_heading, spaced_names
from sim.parsing.units import LENGTH, SPEED

WIND_UNITS = SPEED.sizes
RADIUS_UNITS = {word: unit.size for word, unit in LENGTH.spellings("m", "km", "mi", "nmi").items()}
_SUFFIXES = {*WIND_UNITS, *RADIUS_UNITS, "deg", "degrees", "utc"}
DATE_PARTS = ("year", "month", "day", "hour", "minute")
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
    "time": r"(iso|valid|utc)?(date)?time(stamp)?|dtg|utc",
    "date": "date",
    "year": "year|yyyy|yr",
    "month": "month",
    "day": "day",
    "hour": "hour|hr|hh",
    "minute": "minute",
    "latitude": "lat|latitude",
    "longitude": "lon|long|lng|longitude",
    "wind": r"(max|maximum)?(sustained)?winds?(speed)?(max)?|vmax|msw|wspd|u10",
    "wmo_wind": "wmowind|windwmo",
    "wmo_agency": "wmoagency|center",
    "rmw": "rmax|radiusofmax(imum)?winds?",
    "season": "season",
    "code": "sid|serialnum|stormid",
    "name": "name|storm|stormname",
}


@dataclass(frozen=True)
class Column:
    index: int
    text: str
    role: str
    """What the column holds, such as ``wind``, ``r34ne`` or ``usa_rmw``. Empty for a column that is not used."""
    unit: str
    minutes: int | None
    """The averaging period that the heading states."""


def read_headings(cells: list[str]) -> list[Column]:
    return [_column(index, text) for index, text in enumerate(cells)]


def spaced_headings(line: str) -> list[list[str]]:
    """The ways to split a line with no delimiter. A name may hold a space itself, as in ``max wind [kn]``."""
    return [re.split(r"\s{2,}", line.strip()), spaced_names(line)]


def with_units(columns: list[Column], cells: list[str]) -> list[Column] | None:
    """The columns with the units in a row below the headings; None if the row is not one of units."""
    units = dict(enumerate(folded(cell).strip("()[]") for cell in cells))
    sized = (column for column in columns if re.search(r"wind|rmw|r\d", column.role))
    if not any(units.get(column.index) in (*WIND_UNITS, *RADIUS_UNITS) for column in sized):
        return None
    return [replace(column, unit=column.unit or units.get(column.index, "")) for column in columns]


def lacking(columns: list[Column]) -> list[str]:
    """The quantities that a track needs and that these columns do not give."""
    roles = {column.role for column in columns}
    given = {
        "time": bool(roles & {"time", "date"}) or roles >= set(DATE_PARTS[:3]),
        "latitude": "latitude" in roles,
        "longitude": "longitude" in roles,
        "wind": any(role.endswith("wind") for role in roles),
    }
    return [name for name, there in given.items() if not there]


def _column(index: int, text: str) -> Column:
    bare = folded(text)
    minutes = None
    if stated := re.search(rf"[_, ]*{STATED_MINUTES}(?: mean| average)?(?:, *)?", bare):
        bare = re.sub(r"\(\)|\[\]", "", bare.replace(stated[0], "")).strip()
        minutes = int(stated[1])
    # The name is tried whole first, since the brackets of Wind(WMO) hold no unit.
    if role := _role(bare):
        return Column(index, text, role, "", minutes)
    heading = parse_heading(bare, _SUFFIXES, "_/,-")
    return Column(index, text, _role(heading.name), heading.unit or "", minutes)


def _role(name: str) -> str:
    letters = re.sub(r"[\W_]", "", folded(name))
    if match := _AGENCY_COLUMN.fullmatch(letters):
        return "_".join(filter(None, match.groups()))
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, letters)), "")
