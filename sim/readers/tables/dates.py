"""Reads a column of dates as POSIX times."""

import contextlib
import re
import warnings
from collections.abc import Iterable
from datetime import UTC, datetime, tzinfo
from typing import NamedTuple

import numpy as np

from sim.arrays import FloatArray
from sim.parsing.dates import read_date

ZONE_ASSUMED = (
    "The times state no zone, and were taken as UTC. If they are local, give --time-zone (in a scenario, {})."
)
ZONE_NOT_USED = "The time zone that was given was not used, because the file or its format sets the zone."
YEAR_LAST = re.compile(r"(?<![\d./-])(\d\d?)[-/.](\d\d?)[-/.](\d{4})(?!\d)")
# Some loggers put a colon before the milliseconds.
_SECONDS = re.compile(r"(?<=:\d\d):([0-5]\d)(?:[.,](\d+)|:(\d{3})(?!\d))?")


class Dates(NamedTuple):
    time: FloatArray
    """POSIX seconds, with NaN for a text that is not a date."""
    lack_zone: bool
    """Whether any date states no zone of its own."""


def read_dates(texts: Iterable[str], zone: tzinfo, *, day_first: bool, guess: bool = False) -> Dates:
    """Reads dates, which are in ``zone`` unless they state their own. ``day_first`` applies to ``03/04/2020``.

    ``guess`` also accepts what is ambiguous, such as a year of two digits, for use where only the intervals matter.
    """
    # A gauge has thousands of rows in each minute, so each minute is parsed only once.
    minutes: dict[str, int] = {}

    def parts(text: str) -> tuple[int, float]:
        before, *seconds = _SECONDS.split(text, maxsplit=1)
        if not seconds:
            return minutes.setdefault(text, len(minutes)), 0.0
        whole, decimals, milliseconds, after = seconds
        return minutes.setdefault(before + after, len(minutes)), float(f"{whole}.{decimals or milliseconds or 0}")

    rows = np.fromiter(map(parts, texts), [("minute", np.intp), ("second", float)])
    moments = [_moment(text, day_first=day_first, guess=guess) for text in minutes]
    time, repeat = (
        np.array([_posix(each, zone, fold) for each in moments])[rows["minute"]] + rows["second"] for fold in (0, 1)
    )
    # When summer time ends, an hour occurs twice. The order of the rows tells which is meant.
    step = -1 if time.size and time[0] > time[-1] else 1
    for row in np.flatnonzero(repeat > time)[::step]:
        if 0 <= row - step < time.size and time[row] <= time[row - step]:
            time[row] = repeat[row]
    return Dates(time, any(each and not each.tzinfo for each in moments))


def _moment(text: str, *, day_first: bool, guess: bool) -> datetime | None:
    with contextlib.suppress(ValueError):
        return read_date(YEAR_LAST.sub(r"\3-\2-\1" if day_first else r"\3-\1-\2", text), zone=None)
    if guess and ":" in text:
        from dateutil import parser

        # The name of a zone is the same in every row, so ignoring it does not change the intervals.
        with contextlib.suppress(ValueError, OverflowError), warnings.catch_warnings(action="ignore"):
            return parser.parse(text, default=datetime(1970, 1, 1), dayfirst=day_first and not text[:4].isdigit())
    return None


def _posix(moment: datetime | None, zone: tzinfo, fold: int) -> float:
    with contextlib.suppress(ValueError, OverflowError):
        if moment:
            return moment.replace(tzinfo=moment.tzinfo or zone, fold=fold).astimezone(UTC).timestamp()
    return np.nan
