"""Several values in one piece of text."""

import math
import re
from decimal import Decimal

from sim.errors import InputError
from sim.parsing.text import plain_number_text

_NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?)\s*"
_RANGE = re.compile(rf"{_NUMBER}:{_NUMBER}(?::{_NUMBER})?([^\d:,][^:,]*)?")


def range_values(text: str, place: str, most: int) -> list[str] | None:
    """From ``1:3:0.5``, ``10:30:10 cm`` or ``0:9``, with the end included. None if the text is not a range."""
    if not (match := _RANGE.fullmatch(plain_number_text(text))):
        return None
    first, last, step = (Decimal(part) for part in match.groups("1")[:3])
    count = math.floor((last - first) / step) + 1 if step else 0
    if not 0 < count <= most:
        raise InputError(f"{place} does not make from 1 to {most:,} values. Write it as first:last:step.")
    unit = f" {match[4] or ''}".rstrip()
    return [str(first + n * step) + unit for n in range(count)]


def listed_values(flag: str, text: str, most: int, warnings: list[str]) -> list[str]:
    """An option's one value, list or range. A comma may also have been meant for decimals or thousands."""
    # With one colon it may be a time of day, which the reader of quantities refuses.
    if text.count(":") == 2 and (values := range_values(text, f"{flag} {text}", most)):
        return values
    values = [value.strip() for value in text.split(",")]
    plain = plain_number_text(text).strip()
    if re.search(r"\d,0\d", plain):
        raise InputError(f"{flag} is {text!r}, and its comma could mark thousands or decimals. Write 1000 or 1.05.")
    numbers = [match for value in values if (match := re.match(_NUMBER, plain_number_text(value)))]
    if len({match.end() == len(match.string) for match in numbers if float(match[1])}) > 1:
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
