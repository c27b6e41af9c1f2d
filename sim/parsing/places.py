"""Latitudes and longitudes, as people type them, to degrees north and east, and back."""

import re

from sim.parsing.text import plain_number_text

_NUMBER = r"(\d+\.?\d*|\.\d+)"
_ANGLE = re.compile(
    rf"([NSEW]?) ?([-+]?){_NUMBER}(?: ?(?:°|º|DEG(?:REES?)?))?"
    rf"(?: ?(?<![\d.]){_NUMBER} ?['′’](?: ?{_NUMBER} ?(?:[\"″”]|''))?)? ?(|N|S|E|W|NORTH|SOUTH|EAST|WEST)"
)


def read_latitude(value: object) -> float:
    """From ``40.7``, ``40.7N`` or ``33°52′S``. Raises ValueError with a phrase that follows the key."""
    degrees = _degrees(value, "NS", "a latitude, such as 40.7 or 33.9S")
    if abs(degrees) > 90:
        raise ValueError(f"is {value}, which is beyond the pole. Give -90 to 90; is this the longitude?")
    return degrees


def read_longitude(value: object) -> float:
    """From ``-72``, ``72W`` or ``288``, to −180..180. Raises ValueError with a phrase that follows the key."""
    degrees = _degrees(value, "EW", "a longitude, such as -72, 72W or 288")
    if not -180 <= degrees <= 360:
        raise ValueError(f"is {value}, which is off the map. Give -180 to 180, or 0 to 360.")
    return degrees - 360 if degrees > 180 else degrees


def shown_place(latitude: float, longitude: float, style: str = "{:g}°") -> str:
    """As in ``36.75°N 122.42°W``, to a thousandth of a degree at the finest. ``style`` formats each number."""
    north = round(latitude, 3)
    east = round((longitude + 180) % 360 - 180, 3)
    return f"{style.format(abs(north))}{'S' if north < 0 else 'N'} {style.format(abs(east))}{'W' if east < 0 else 'E'}"


def _degrees(value: object, sides: str, example: str) -> float:
    """``sides`` holds the letters of the positive and the negative side."""
    text = f"{value:.15f}" if isinstance(value, float) else " ".join(plain_number_text(str(value)).upper().split())
    match = _ANGLE.fullmatch(text)
    if not match:
        raise ValueError(f"is {value!r}, which is not a number of degrees. Give {example}.")
    before, sign, degrees, minutes, seconds, after = match.groups("0")
    side = before + after[:1]
    if side not in ("", *sides):
        raise ValueError(f"is {value!r}, but only one of {sides[0]} and {sides[1]} can go with it. Give {example}.")
    if side and sign == "-":
        raise ValueError(f"is {value!r}, with both a minus sign and a letter. Give only one of them.")
    if max(float(minutes), float(seconds)) >= 60:
        raise ValueError(f"is {value!r}, but minutes and seconds stay below 60. Give {example}.")
    size = float(degrees) + float(minutes) / 60 + float(seconds) / 3600
    return -size if sign == "-" or side == sides[1] else size
