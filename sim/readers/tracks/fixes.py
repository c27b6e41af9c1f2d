"""What all track formats share: the fix (the storm's position and wind at one time), and the readers of its cells."""

import math
import re
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

from sim.errors import naming
from sim.parsing.dates import read_date
from sim.parsing.units import SPEED
from sim.readers.tables.dialect import cell_value_any_mark, split, trimmed
from sim.readers.tracks.choice import ListedStorm, TrackChoice

KNOT = SPEED.size_of("kn")  # m/s
ONE_MINUTE = 60.0  # s
TEN_MINUTES = 600.0  # s
WIND_THRESHOLDS = (34, 50, 64)
"""The wind speeds, in knots, whose radii the agencies give."""
QUADRANTS = {"NE": 45.0, "SE": 135.0, "SW": 225.0, "NW": 315.0}
"""The quadrants, with the bearing of the middle of each in degrees."""
UNKNOWN_QUADRANTS = (math.nan,) * len(QUADRANTS)

_MISSING_CODES = (-1, -9, -99, -999, -9999)
_MAX_WIND = 110.0  # m/s; above the strongest storms on record, so more is another unit or a missing-value code
_RADIUS_RANGE = (1e3, 3000e3)  # m; a radius outside this range is in another unit


@dataclass(frozen=True)
class Fix:
    """One row of a track, in SI and degrees, with NaN for what it lacks."""

    line: int
    time: float
    latitude: float
    longitude: float
    wind: float
    averaging_period: float
    radius_of_max_wind: float
    radii: tuple[float, ...]
    """The wind radii in m: the four quadrants of the first threshold, then the quadrants of the next."""

    @property
    def values(self) -> tuple[float, ...]:
        place = (self.time, self.latitude, self.longitude)
        return (*place, self.wind, self.averaging_period, self.radius_of_max_wind, *self.radii)


@dataclass(frozen=True)
class ParsedTrack:
    """The chosen storm as a format reads it, before its fixes are validated."""

    storm: ListedStorm
    fixes: list[Fix]
    notes: list[str]
    may_hold_forecasts: bool = False
    """Whether the format lets the user choose a forecast by its model and start."""


TrackReader = Callable[[Path, list[str], TrackChoice], ParsedTrack]
"""Takes a file's path and its lines."""


def agency_cells(line: str) -> list[str]:
    """Splits a line that was written with commas, and that a spreadsheet may have saved with another delimiter."""
    mark = re.search(r"[,;\t]", line.strip())
    return trimmed(split(line.strip(), mark[0] if mark else ","))


def length_notes(storm: ListedStorm, stated_length: int) -> list[str]:
    """A note if the number of fixes differs from the number that the storm's header states."""
    if len(storm.rows) == stated_length:
        return []
    return [f"{storm} should have {stated_length} fixes but has {len(storm.rows)}: it was cut or edited."]


def at_line(path: Path, line: int) -> AbstractContextManager[None]:
    """Puts the file and line before the message of a ValueError."""
    return naming(f"{path}:{line}:")


def read_cell(name: str, reader: Callable[[str], float], text: str) -> float:
    """Calls a reader whose error message is a phrase, and puts the quantity's name before that phrase."""
    try:
        return reader(text)
    except ValueError as error:
        raise ValueError(f"the {name} {error}") from None


def read_time(text: str) -> float:
    return read_cell("time", lambda text: read_date(text).timestamp(), text)


def read_degrees(text: str, hemispheres: str, *, in_tenths: bool = False) -> float:
    """Reads an agency's latitude (``hemispheres="NS"``) or longitude (``"EW"``), in degrees north or east.

    Unlike ``read_longitude``, it accepts a longitude beyond the date line, such as 185.0W.
    """
    limit = 90 if hemispheres == "NS" else 360
    scale = 10 if in_tenths else 1
    match = re.fullmatch(rf"(-?\d+{'' if in_tenths else '[.,]?[0-9]*'}) ?([{hemispheres}])", text.upper())
    if not match or abs(degrees := float(match[1].replace(",", ".")) / scale) > limit:
        amount = f"{limit * scale} tenths of a degree" if in_tenths else f"{limit} degrees"
        raise ValueError(f"{text!r} is not a position. Give up to {amount}, then {hemispheres[0]} or {hemispheres[1]}.")
    return math.remainder(degrees if match[2] == hemispheres[0] else -degrees, 360)


def read_wind(text: str, unit: float) -> float:
    wind = _read_non_negative("wind", text) * unit
    if wind > _MAX_WIND:
        raise ValueError(
            f"the wind {text} makes {wind:.0f} m/s, more than any storm has. "
            "Check the value and its unit, which a heading gives as in wind [kn]."
        )
    return wind


def read_radius(text: str, unit: float) -> float:
    radius = _read_non_negative("radius", text) * unit
    if 0 < radius < _RADIUS_RANGE[0] or radius > _RADIUS_RANGE[1]:
        raise ValueError(f"the radius {text} makes {radius / 1e3:g} km, which no storm has. Check it and its unit.")
    return radius


def _read_non_negative(name: str, text: str) -> float:
    value = cell_value_any_mark(text)
    if value in _MISSING_CODES:
        return math.nan
    if value < 0 or value == math.inf:
        raise ValueError(f"the {name} is {text!r}. Give a plain number of 0 or more, or NaN where it is unknown.")
    return value
