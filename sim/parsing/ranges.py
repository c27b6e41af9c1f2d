"""Reads a list or a range of values from one piece of text."""

import math
import re
from decimal import Decimal

from sim.errors import InputError
from sim.parsing.text import plain_number_text

_NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?)\s*"
_RANGE = re.compile(rf"{_NUMBER}:{_NUMBER}(?::{_NUMBER})?([^\d:,][^:,]*)?")


def range_values(text: str, place: str, max_count: int) -> list[str] | None:
    """Expands ``1:3:0.5``, ``10:30:10 cm`` or ``0:9``, including the end. Returns None if the text is not a range."""
    if not (match := _RANGE.fullmatch(plain_number_text(text))):
        return None
    first, last, step = (Decimal(part) for part in match.groups("1")[:3])
    count = math.floor((last - first) / step) + 1 if step else 0
    if not 0 < count <= max_count:
        raise InputError(f"{place} does not make from 1 to {max_count:,} values. Write it as first:last:step.")
    unit = f" {match[4] or ''}".rstrip()
    return [str(first + n * step) + unit for n in range(count)]


def listed_values(flag: str, text: str, max_count: int, warnings: list[str]) -> list[str]:
    """Reads an option that holds one value, a list or a range.

    A comma that may be a decimal mark or a thousands separator raises an error, or adds to ``warnings``.
    """
    # With one colon it may be a time of day, which the reader of quantities refuses.
    if text.count(":") == 2 and (values := range_values(text, f"{flag} {text}", max_count)):
        return values
    values = [value.strip() for value in text.split(",")]
    plain = plain_number_text(text).strip()
    if re.search(r"\d,0\d", plain):
        raise InputError(f"{flag} is {text!r}, and its comma could mark thousands or decimals. Write 1000 or 1.05.")
    numbers = [match for value in values if (match := re.match(_NUMBER, plain_number_text(value)))]
    is_bare = {match.end() == len(match.string) for match in numbers if float(match[1])}
    if len(is_bare) > 1:
        raise InputError(
            f"{flag} is {text!r}, a list in which only some values have a unit. Give each its own, as in 3km,40km. "
            "Write one number with no comma, as 1500 or 1.5."
        )
    if re.fullmatch(r"[-+]?(\d+,\d|\d\d?,\d{3})\D*", plain):
        warnings.append(
            f"{flag} {text} is read as two values, {values[0]} and {values[1]}. "
            "Write one number with no comma, as 1500 or 1.5."
        )
    return values
