"""What the heading of a column, or the name of a variable, says about its contents."""

import re
from collections.abc import Mapping
from pathlib import Path

from sim.errors import InputError
from sim.parsing.headings import folded
from sim.parsing.units import LENGTH
from sim.readers.beds.survey import KEY, BedOptions, Direction

DEGREES = "deg"
# The size in metres of each unit that a name may contain.
LENGTH_WORDS = LENGTH.sizes | {"fathoms": LENGTH.sizes["fathom"], "dm": 0.1, "yd": 0.9144, "kilometers": 1e3}
_AXES = {
    "longitude": {"lon", "long", "lng", "longitude"},
    "latitude": {"lat", "latitude"},
    "x": {"x", "easting", "eastings", "east", "xcoord"},
    "y": {"y", "northing", "northings", "north", "ycoord"},
}
_DOWN = {"depth", "depths", "deptho", "waterdepth"}
_UP = {"elevation", "elevations", "elev", "height", "altitude", "level"}
_UNSIGNED = {"z", "h", "bed", "bathymetry", "bathy", "topo", "band", "sounding"}
# These words mark a quantity that is not the bed, as in "depth error" and "wave height".
_OTHER = {"error", "uncertainty", "std", "sd", "flag", "count", "source", "wave", "tide"}


def words_of(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|°", folded(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name)))


def axis_of(name: str) -> str | None:
    """``x``, ``y``, ``longitude`` or ``latitude``, if the name is that of a coordinate."""
    return next((axis for axis, known in _AXES.items() if known.intersection(words_of(name))), None)


def is_bed(name: str) -> bool:
    words = set(words_of(name))
    return bool(words & (_DOWN | _UP | _UNSIGNED)) and not words & _OTHER


def is_time(name: str) -> bool:
    return any(word in ("t", "date") or "time" in word for word in words_of(name))


def direction_of(name: str) -> Direction | None:
    """The direction in which the values increase, if the name leaves no doubt."""
    words = set(words_of(name))
    # A water level, or a height above a floor, is not measured from still water.
    if words & {"negative", "floor"} and "sea" not in words:
        return None
    is_down = bool(words & {*_DOWN, "down", "below"})
    is_up = bool(words & {*_UP - {"level"}, "up"}) or {"bed", "level"} <= words
    if is_down == is_up:
        return None
    return "down" if is_down else "up"


def unit_in(text: str) -> str | None:
    """The unit among the words of a heading, as in ``depth_ft``, ``depth in m`` or ``elevation (m, NAVD88)``."""
    words = words_of(text)
    if any(word in ("°", "deg", "degree", "degrees") for word in words):
        return DEGREES
    units = [word for word in words if word in LENGTH_WORDS]
    # "in" is more often a preposition than a unit.
    is_inches = bool(re.search(r"(?:^|[(\[_/ ])in\.?[)\]]?$", folded(text)))
    return next((word for word in units if word != "in"), "in" if is_inches else None)


def horizontal_pair(axes: Mapping[str, object], options: BedOptions) -> tuple[str, str] | None:
    """The coordinates to use of those that a file has: x and y, unless the settings ask for degrees."""
    pairs = [("x", "y"), ("longitude", "latitude")]
    if options.latitude is not None or options.xy_unit == DEGREES:
        pairs.reverse()
    return next((pair for pair in pairs if all(axis in axes for axis in pair)), None)


def chosen_values(path: Path, names: Mapping[str, bool], variable: str | None) -> str:
    """The column or variable of the bed. ``names`` tells for each candidate whether it is marked as a bed."""
    listing = ", ".join(map(repr, names)) or "none"
    if variable is not None:
        exact = [name for name in names if folded(name) == folded(variable)]
        found = exact or [name for name in names if folded(re.split(r"[(\[]", name)[0]) == folded(variable)]
        if len(found) != 1:
            raise InputError(f"{path}: {KEY}.variable is {variable!r}, but the file has {listing}. Name one of those.")
        return found[0]
    found = [name for name, is_marked in names.items() if is_marked]
    if len(found) == 1:
        return found[0]
    problem = "more than one name could be the bed" if found else "no depth or elevation was found"
    raise InputError(f"{path}: {problem}. Beside its coordinates it has {listing}. Name the bed in {KEY}.variable.")
