"""Dates and times, as people type them."""

import re
import zoneinfo
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from functools import cache
from typing import TYPE_CHECKING, TypeVar

from sim.errors import naming
from sim.parsing import units
from sim.parsing.text import plain_number_text

if TYPE_CHECKING:
    from sim.arrays import FloatArray

# Written out, because the standard library's month names follow the computer's language.
_MONTHS = (
    "JANUARY",
    "FEBRUARY",
    "MARCH",
    "APRIL",
    "MAY",
    "JUNE",
    "JULY",
    "AUGUST",
    "SEPTEMBER",
    "OCTOBER",
    "NOVEMBER",
    "DECEMBER",
)
_YEAR = r"(?P<year>\d{4})"
_MONTH = r"(?P<month>[A-Z]{3,9})\.?"
_DAY = r"(?P<day>\d\d?)(?:ST|ND|RD|TH)?"
_DATE_PATTERNS = (
    _YEAR + r"[-/. ](?P<month>\d\d?)[-/. ](?P<day>\d\d?)",
    r"(?P<year>(?:18|19|20)\d\d)(?P<month>[01]\d)(?P<day>[0-3]\d)(?=$|[T ]\d|\d\d(?:\d\d){0,2}Z?$)",
    _YEAR + "[-/ ]" + _MONTH + "[-/ ]" + _DAY,
    _DAY + r"[-/. ]*" + _MONTH + r"[-/, ]*" + _YEAR,
    _MONTH + " ?" + _DAY + "[, ]+" + _YEAR,
    r"(?P<day>\d\d?)[-/.](?P<month>\d\d?)[-/.]" + _YEAR + "(?P<year_last>)",
)
# Hours ahead of UTC, for the unambiguous abbreviations that buoy networks use.
ZONE_ABBREVIATIONS = {
    "aest": 10,
    "aedt": 11,
    "acst": 9.5,
    "awst": 8,
    "nzst": 12,
    "nzdt": 13,
    "jst": 9,
    "kst": 9,
    "cest": 2,
}
_CLOCK = re.compile(
    r"(?:[T_, ]*(?P<hour>\d\d?)(?:[:H ]?(?P<minute>\d\d)(?::?(?P<second>\d\d(?:[.,]\d+)?))?)? ?(?P<half>H|AM|PM)?)?"
    rf" ?(?P<zone>Z|UTC|GMT|{'|'.join(ZONE_ABBREVIATIONS).upper()})?"
    r" ?(?P<offset>(?<=.)[-+]\d\d(?::?\d\d)?)?"
)
POSIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
SPREADSHEET_1970 = 25_569  # the serial day number of 1970-01-01 in a spreadsheet
MATLAB_1970 = 719_529  # the serial day number of 1970-01-01 in MATLAB
# Serial days from 1927 to 2119. A smaller number is more likely a count of hours.
_SERIAL_DAYS = (10_000, 80_000)
_DATE_ADVICE = "Write a date with the year first, as in 2020-04-03 06:00."

Days = TypeVar("Days", float, "FloatArray")


def read_moment(value: object, zone: tzinfo | None = UTC) -> float | datetime:
    """Reads a duration (returned in s), or a date and time.

    A date is in ``zone`` unless it states its own, and is returned in UTC. If it has neither, it is returned naive.
    The message of a ValueError is a phrase that the caller puts after the name of the key.
    """
    if isinstance(value, date):
        value = value.isoformat()
    if not isinstance(value, str):
        return units.TIME.to_si(value)
    text = " ".join(plain_number_text(value).upper().split())
    date_match = next((match for pattern in _DATE_PATTERNS if (match := re.match(pattern, text))), None)
    if date_match is None:
        if re.match(r"\d+[-/]\d|\d+\.\d+\.\d", text) or any(month[:3] in text for month in _MONTHS):
            raise ValueError(f"is {value!r}, which is not a complete date. {_DATE_ADVICE}")
        return units.TIME.to_si(value)

    month = _month_number(date_match["month"])
    day_of_month = int(date_match["day"])
    if "year_last" in date_match.groupdict():
        if month != day_of_month and max(month, day_of_month) <= 12:
            raise ValueError(f"is {value!r}, which is ambiguous: the day or the month could be first. {_DATE_ADVICE}")
        month, day_of_month = sorted((month, day_of_month))
    try:
        moment = datetime.fromisoformat(
            f"{date_match['year']}-{month:02}-{day_of_month:02}T{_iso_clock(text[date_match.end() :])}"
        )
        moment = moment.replace(tzinfo=moment.tzinfo or zone)
        return moment.astimezone(UTC) if moment.tzinfo else moment
    except (ValueError, OverflowError):
        raise ValueError(f"is {value!r}, which is not a date and time. {_DATE_ADVICE}") from None


def read_date(value: object, zone: tzinfo | None = UTC) -> datetime:
    """Like `read_moment`, but refuses a duration. Plain digits are read as a date, as in 2020040306."""
    text = value.isoformat() if isinstance(value, date) else str(value)
    try:
        if isinstance(moment := read_moment(text, zone), datetime):
            return moment
    except ValueError as error:
        # The other errors of read_moment ask for a duration, which would mislead here.
        if str(error).endswith(_DATE_ADVICE):
            raise
    raise ValueError(f"is {text!r}, which is not a date. {_DATE_ADVICE}")


def serial_date(text: str) -> datetime | None:
    """The date of a spreadsheet's serial day number; None for any other text."""
    if not re.fullmatch(r"\d{5}([.,]\d+)?|\d[.,]\d+[eE]\+?0?4", text):
        return None
    days = float(text.replace(",", "."))
    in_range = _SERIAL_DAYS[0] <= days < _SERIAL_DAYS[1]
    # Five decimals of a day do not fix the second.
    step = 1 if re.search(r"[.,]\d{6}", text) else 60
    return date_at(step * round(serial_seconds(days) / step)) if in_range else None


def serial_seconds(days: Days, day_of_1970: int = SPREADSHEET_1970) -> Days:
    """Converts serial day numbers to POSIX seconds."""
    return (days - day_of_1970) * units.DAY


def date_at(posix_seconds: float) -> datetime:
    """The UTC date of a POSIX time. ``datetime.fromtimestamp`` is avoided, because it fails before 1970 on Windows."""
    return POSIX_EPOCH + timedelta(seconds=posix_seconds)


def _month_number(text: str) -> int:
    """1 to 12 for the name of a month, and 0 for any other word."""
    if text.isdecimal():
        return int(text)
    return next((number for number, name in enumerate(_MONTHS, 1) if name.startswith(text)), 0)


def _iso_clock(text: str) -> str:
    clock = _CLOCK.fullmatch(text)
    if not clock:
        raise ValueError(text)
    hour = int(clock["hour"] or 0)
    if clock["half"] in ("AM", "PM"):
        if not 1 <= hour <= 12:
            raise ValueError(text)
        hour %= 12
        if clock["half"] == "PM":
            hour += 12
    offset = clock["offset"] or (f"{POSIX_EPOCH.astimezone(read_zone(clock['zone'])):%z}" if clock["zone"] else "")
    return f"{hour:02}:{clock['minute'] or '00'}:{clock['second'] or '00'}{offset}"


@cache
def read_zone(name: str) -> tzinfo:
    """Reads ``UTC``, ``UTC-8``, ``+05:30``, ``AEST`` or ``Europe/Oslo``. Raises ValueError as `read_moment` does."""
    text = plain_number_text(name).strip().upper()
    if offset := re.fullmatch(r"(?:UTC|GMT|Z|(?=[-+])) ?(?:([-+])(0?\d|1[0-4])(?::?([0-5]\d))?)?", text):
        sign, hours, minutes = offset.groups("0")
        return timezone((-1 if sign == "-" else 1) * timedelta(hours=int(hours), minutes=int(minutes)))
    if text.lower() in ZONE_ABBREVIATIONS:
        return timezone(timedelta(hours=ZONE_ABBREVIATIONS[text.lower()]))
    known = {zone.upper(): zone for zone in zoneinfo.available_timezones()}
    if (key := text.replace(" ", "_")) not in known:
        raise ValueError(f"is {name!r}, which is not a time zone. Give one such as Europe/Oslo, or UTC+2.")
    return zoneinfo.ZoneInfo(known[key])


def zone_option(name: str | None) -> tzinfo | None:
    """The zone that a user gives as ``time_zone``, if any."""
    with naming("The time zone"):
        return None if name is None else read_zone(str(name))
