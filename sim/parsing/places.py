"""Reads latitudes and longitudes as people type them, in degrees north and east, and formats them for display."""

import re

from sim.parsing.text import plain_number_text

_NUMBER = r"(\d+\.?\d*|\.\d+)"
_ANGLE = re.compile(
    rf"([NSEW]?) ?([-+]?){_NUMBER}(?: ?(?:°|º|DEG(?:REES?)?))?"
    rf"(?: ?(?<![\d.]){_NUMBER} ?['′’](?: ?{_NUMBER} ?(?:[\"″”]|''))?)? ?(|N|S|E|W|NORTH|SOUTH|EAST|WEST)"
)


def read_latitude(value: object) -> float:
    """Reads ``40.7``, ``40.7N`` or ``33°52′S``. The message of a ValueError is a phrase to follow the key's name."""
    degrees = _degrees(value, "NS", "a latitude, such as 40.7 or 33.9S")
    if abs(degrees) > 90:
        raise ValueError(f"is {value}, which is beyond the pole. Give -90 to 90; is this the longitude?")
    return degrees


def read_longitude(value: object) -> float:
    """Reads ``-72``, ``72W`` or ``288`` as degrees from −180 to 180. Raises ValueError as `read_latitude` does."""
    degrees = _degrees(value, "EW", "a longitude, such as -72, 72W or 288")
    if not -180 <= degrees <= 360:
        raise ValueError(f"is {value}, which is off the map. Give -180 to 180, or 0 to 360.")
    return degrees - 360 if degrees > 180 else degrees


def shown_place(latitude: float, longitude: float, style: str = "{:g}°") -> str:
    """Formats a position as in ``36.75°N 122.42°W``, rounded to 0.001°. ``style`` formats each number."""
    north = round(latitude, 3)
    east = round((longitude + 180) % 360 - 180, 3)
    return f"{style.format(abs(north))}{'S' if north < 0 else 'N'} {style.format(abs(east))}{'W' if east < 0 else 'E'}"


def _degrees(value: object, hemispheres: str, example: str) -> float:
    """Reads a signed angle. ``hemispheres`` is ``NS`` or ``EW``: the positive letter, then the negative one."""
    text = f"{value:.15f}" if isinstance(value, float) else " ".join(plain_number_text(str(value)).upper().split())
    match = _ANGLE.fullmatch(text)
    if not match:
        raise ValueError(f"is {value!r}, which is not a number of degrees. Give {example}.")
    before, sign, degrees, minutes, seconds, after = match.groups("0")
    hemisphere = before + after[:1]
    if hemisphere not in ("", *hemispheres):
        raise ValueError(
            f"is {value!r}, but only one of {hemispheres[0]} and {hemispheres[1]} can go with it. Give {example}."
        )
    if hemisphere and sign == "-":
        raise ValueError(f"is {value!r}, with both a minus sign and a letter. Give only one of them.")
    if max(float(minutes), float(seconds)) >= 60:
        raise ValueError(f"is {value!r}, but minutes and seconds must be below 60. Give {example}.")
    angle = float(degrees) + float(minutes) / 60 + float(seconds) / 3600
    return -angle if sign == "-" or hemisphere == hemispheres[1] else angle
