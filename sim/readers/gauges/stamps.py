"""Converts a column of dates or times of day to seconds from its first entry."""

import contextlib
import re
import warnings
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from sim.arrays import FloatArray
from sim.parsing.units import DAY, HOUR
from sim.readers.gauges.table import Table

_CLOCK = re.compile(r"(?<![\d:+])(\d\d?):(\d\d)(?::(\d\d))?([.,]\d+|:\d{3}(?!\d))?(?:\s*([ap])m)?", re.IGNORECASE)
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_TIME_ADVICE = "Write it as in 2025-03-04 10:15:02.040 or as seconds, or give sample_rate in Hz."


class Stamps(NamedTuple):
    seconds: FloatArray
    epoch: float | None
    """The POSIX time of the first stamp, if it has a date."""
    time_of_day: float | None = None
    """The seconds from midnight to the first stamp, if it has an hour but no date."""


def holds_stamps(table: Table, column: int) -> bool:
    return not table.has_numbers(column) and any(_CLOCK.search(table.text(row, column)) for row in (0, -1))


def read_stamps(table: Table, column: int) -> Stamps:
    times_of_day = np.empty(table.lines.size)
    days = []
    for row in range(table.lines.size):
        text = table.text(row, column)
        # A workbook gives the sample at midnight as a date alone.
        if _DATE.fullmatch(text):
            text += " 00:00:00"
        match = _CLOCK.search(text)
        day = f"{text[: match.start()]}00:00:00{text[match.end() :]}" if match else ""
        if not match or not (match[3] or match[4] or day != "00:00:00"):
            fault = "may be hours or minutes" if match else "is not a time"
            raise table.error(row, f"{text[:40]!r} in {table.label(column)} {fault}. {_TIME_ADVICE}")
        times_of_day[row] = _seconds_of(match)
        days.append(day)
    if set(days) != {"00:00:00"}:
        midnights = _midnights(table, column, days)
        return Stamps(
            np.round(midnights - midnights[0] + times_of_day - times_of_day[0], 9),
            float(midnights[0] + times_of_day[0]),
        )
    # A spreadsheet shows a time with decimals as minutes and seconds, which wrap each hour.
    has_hours = bool(match and match[3])
    seconds = np.round(np.unwrap(times_of_day, period=DAY if has_hours else HOUR) - times_of_day[0], 9)
    return Stamps(seconds, None, float(times_of_day[0]) if has_hours else None)


def _seconds_of(clock: re.Match[str]) -> float:
    first, second, third, decimals, am_or_pm = clock.groups()
    fraction = float(f"0.{decimals[1:]}") if decimals else 0.0
    if decimals and not third:
        return 60 * int(first) + int(second) + fraction
    hours = int(first)
    if am_or_pm:
        hours = hours % 12 + (12 if am_or_pm.lower() == "p" else 0)
    return HOUR * hours + 60 * int(second) + int(third or 0) + fraction


def _midnights(table: Table, column: int, days: list[str]) -> FloatArray:
    """The POSIX time of each row's midnight. An ambiguous order of day and month is read to give the shorter record."""
    from dateutil import parser

    candidates = []
    for day_first in (False, True):
        known = {}
        for day in dict.fromkeys(days):
            # The name of a zone is the same in every row, so ignoring it does not change the intervals.
            with contextlib.suppress(ValueError, OverflowError), warnings.catch_warnings(action="ignore"):
                first = day_first and not re.match(r"\d{4}", day)
                moment = parser.parse(day, default=datetime(1970, 1, 1), dayfirst=first)
                known[day] = moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
            if day not in known:
                row = days.index(day)
                raise table.error(row, f"{table.text(row, column)[:40]!r} is not a date and time. {_TIME_ADVICE}")
        candidates.append(np.array([known[day] for day in days]))
    return min(candidates, key=np.ptp)
