"""Converts a column of dates or times of day to seconds from its first entry."""

import re
from typing import NamedTuple

import numpy as np

from sim.arrays import FloatArray
from sim.parsing.units import DAY, HOUR
from sim.readers.gauges.table import Table
from sim.readers.tables.dates import read_dates

_CLOCK = re.compile(r"(?<![\d:+])\d\d?:\d\d(:\d\d)?([.,]\d+|:\d{3}(?!\d))?(?:\s*[ap]m)?", re.IGNORECASE)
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
    ends = [table.text(row, column) for row in (0, -1)]
    clocks = [clock for text in ends if (clock := _CLOCK.fullmatch(text))]
    has_hours = any(clock[1] for clock in clocks)
    if clocks and not any(clock[1] or clock[2] for clock in clocks):
        raise table.error(0, f"{ends[0][:40]!r} in {table.label(column)} may be hours or minutes. {_TIME_ADVICE}")
    if clocks:
        # A spreadsheet shows a time with decimals as minutes and seconds, which wrap each hour.
        texts = (
            text if has_hours else f"0:{text.partition(':')[0]:0>2}:{text.partition(':')[2]}"
            for text in table.texts(column)
        )
        time = read_dates((f"1970-01-01 {text}Z" for text in texts), table.zone, day_first=False).time
    else:
        # An ambiguous order of day and month is read to give the shorter record.
        spans = [np.ptp(read_dates(ends, table.zone, day_first=each, guess=True).time) for each in (False, True)]
        day_first = bool(np.isnan(spans[0]) or spans[1] < spans[0])
        time = read_dates(table.texts(column), table.zone, day_first=day_first, guess=True).time
    if (bad := np.flatnonzero(np.isnan(time))).size:
        raise table.error(
            bad[0], f"{table.text(bad[0], column)[:40]!r} in {table.label(column)} is not a time. {_TIME_ADVICE}"
        )
    if not clocks:
        return Stamps(np.round(time - time[0], 6), float(time[0]))
    seconds = np.round(np.unwrap(time, period=DAY if has_hours else HOUR) - time[0], 9)
    return Stamps(seconds, None, float(time[0]) if has_hours else None)
