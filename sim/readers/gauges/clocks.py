"""Which of a table's columns are time, and the clock of each of the others."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing.dates import MATLAB_1970, SPREADSHEET_1970, serial_seconds
from sim.parsing.headings import folded
from sim.parsing.units import DAY
from sim.readers.gauges.header import (
    LENGTH_UNITS,
    OTHER_UNITS,
    SECONDS_PER_UNIT,
    names_counter,
    names_time,
    title_time_unit,
)
from sim.readers.gauges.sampling import SampleTimes, are_many, clock_from_stamps
from sim.readers.gauges.stamps import Stamps, holds_stamps, read_stamps
from sim.readers.gauges.table import Table
from sim.readers.tables.lines import name_lines

# The POSIX seconds of 1955 to 2119, between which serial days are read.
_SERIAL_SPAN = (-5_569 * DAY, 54_471 * DAY)
# As seconds, the steps of serial days would be under this.
_SERIAL_STEP = 1e-4
# The POSIX seconds of 2001 to 2096, and the parts of a second in which loggers count them.
_POSIX_SPAN = (1e9, 4e9)
_POSIX_PARTS = {"milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}
_MIN_AFTER = 3


class Clocked(NamedTuple):
    table: Table
    """With only the rows that the clock has."""
    clock: SampleTimes


def time_columns(table: Table) -> list[int]:
    """Those that a format says are time, or else those that are named or written as time."""
    if (stated := _stated_times(table)) is not None:
        return stated
    named = [index for index, heading in enumerate(table.headings) if names_time(heading)]
    # Beside a column called time, T is a temperature or a period.
    named = [index for index in named if folded(table.headings[index].name) != "t"] or named
    return named or [index for index in range(len(table.headings)) if holds_stamps(table, index)]


def _stated_times(table: Table) -> list[int] | None:
    used = {channel.clock for channel in table.channels.values() if channel.clock is not None}
    return sorted({*used, *(table.times or ())}) if used or table.times else None


def is_counter(table: Table, column: int) -> bool:
    return names_counter(table.headings[column]) and bool(
        (table.cells[1:, column] >= table.cells[:-1, column] + 1).all()
    )


def find_clocks(table: Table, named: list[int]) -> dict[int, int | None]:
    """For each column, the column of its times; None where the header states its step."""
    everything = range(len(table.headings))
    if _stated_times(table) is not None:
        return {index: table.channel(index).clock for index in everything}
    usable = [index for index in named if table.has_numbers(index)] or [i for i in named if holds_stamps(table, i)]
    if len(usable) < 2:
        return dict.fromkeys(everything, next(iter(usable or named), None) if named else _unnamed_clock(table))
    if (np.diff([*usable, len(everything)]) < 2).any():
        raise InputError(f"{table.path}: {table.listing(usable)} are all named like time. Set time_column to one.")
    return {index: max((each for each in usable if each <= index), default=usable[0]) for index in everything}


def _unnamed_clock(table: Table) -> int | None:
    numeric = [index for index in range(len(table.headings)) if table.has_numbers(index)] or [0]
    first = numeric[0]
    heading = table.headings[numeric[0]]
    stamps = table.cells[:, first]
    stated = table.channel(first).step
    steps = np.diff(stamps[np.isfinite(stamps)])
    counts = is_counter(table, first)
    if not counts and heading.unit not in LENGTH_UNITS.keys() | OTHER_UNITS and len(numeric) > 1 and steps.size:
        usual = np.median(steps)
        # Nearly all steps are enough: a clock with a fault then gets the message that names its line.
        alike = np.mean(np.abs(steps - usual) <= 0.6 * usual) >= 0.9
        adapts = np.mean(steps > 0) >= 0.99 and np.mean(np.abs(np.diff(steps, prepend=0)) <= 0.3 * steps) >= 0.9
        if usual > 0 and (alike or adapts) and (stated is None or abs(usual / stated - 1) < 0.5):
            return first
        # A clock that stands still for as many rows each time is told what may be wrong with it.
        ticks = np.flatnonzero(steps)
        if stated is None and (steps >= 0).all() and ticks.size > 2 and not np.diff(ticks, 2).any():
            return first
    if stated is not None:
        return None
    if counts:
        raise InputError(
            f"{table.path}: {heading.text} counts samples, and no column is named like time. Give sample_rate in Hz."
        )
    raise InputError(
        f"{table.path}: no column is named like time, and the first is not a clock that rises evenly. "
        "Give sample_rate in Hz, or time_column."
    )


def clock_from_column(table: Table, column: int, *, shared: bool) -> Clocked:
    """A clock that is not ``shared`` by all the columns may end before the table does."""
    if not shared:
        table = without_empty_end(table, column)
    heading = table.headings[column]
    label = table.label(column)
    unit = heading.unit or title_time_unit(table.titles)
    notes = []
    size = SECONDS_PER_UNIT.get(unit or "s", 1.0)
    if holds_stamps(table, column):
        (stamps, epoch, time_of_day) = read_stamps(table, column)
        size = 1.0
        table = replace(table, epoch=epoch, time_of_day=time_of_day)
        notes.append(f"Time is counted from the first stamp, {table.text(0, column)}.")
    elif not table.has_numbers(column):
        raise table.error(0, f"{label} holds no plain numbers or times. Give sample_rate in Hz, or time_column.")
    elif unit is not None and unit not in SECONDS_PER_UNIT:
        raise InputError(
            f"{table.path}: {label} is in {unit!r}, which is not a known unit of time. "
            "Head it with s, ms, min or h, or give sample_rate in Hz."
        )
    else:
        stamps = table.numbers(column)
        may_count = np.array_equal(stamps, np.round(stamps))
        if unit is None and (dated := _as_dates(stamps)):
            what, (stamps, epoch, _) = dated
            table = replace(table, epoch=epoch)
            notes.append(f"{label} was taken as {what}, and time is counted from the first.")
        elif unit is None and (heading.text or may_count) and not names_time(heading) and not table.is_simulated:
            notes.append(
                f"{label} was taken as time in seconds." + may_count * " If it counts samples, give the sample rate."
            )
        elif unit is not None and heading.unit is None:
            notes.append(f"Time is in {unit}, as the title lines say.")
    kept, dropped = _rising_rows(table, stamps)
    table = table.only(kept) if dropped else table
    clock = clock_from_stamps(table, stamps[kept], size)
    return Clocked(table, replace(clock, notes=(*notes, *dropped, *clock.notes)))


def _as_dates(numbers: FloatArray) -> tuple[str, Stamps] | None:
    """Numbers that no lab's clock shows in seconds, and what they are instead."""
    first = float(numbers[0])
    for epoch in (serial_seconds(first, day) for day in (SPREADSHEET_1970, MATLAB_1970)):
        if _SERIAL_SPAN[0] < epoch < _SERIAL_SPAN[1] and np.ptp(numbers) < _SERIAL_STEP * numbers.size:
            return "serial days", Stamps(np.round((numbers - first) * DAY, 4), round(epoch, 4))
    for name, parts in _POSIX_PARTS.items():
        if _POSIX_SPAN[0] < first / parts < _POSIX_SPAN[1]:
            return f"POSIX {name}", Stamps(np.round((numbers - first) / parts, 6), first / parts)
    return None


def clock_from_header(table: Table, column: int) -> Clocked:
    channel = table.channel(column)
    if channel.step is None or not 0 < channel.step < np.inf:
        raise InputError(f"{table.path}: nothing gives the times of {table.label(column)}. Give sample_rate in Hz.")
    table, clock = clock_from_rate(without_empty_end(table, column), 1 / channel.step, [])
    time = clock.time + channel.start
    notes = clock.notes
    if channel.step == 1:
        notes += (f"The file gives {table.label(column)} a step of 1 s, which may be a default. If so, give the rate.",)
    elif table.titles:
        notes += (f"The rate is {1 / channel.step:g} Hz, as the title lines say.",)
    return Clocked(table, SampleTimes(time, time, notes))


def clock_from_rate(table: Table, sample_rate: float, named: list[int]) -> Clocked:
    time = np.arange(table.lines.size) / float(sample_rate)
    notes = []
    if table.counts_lines and (skipped := table.lines[:-1][np.diff(table.lines) > 1] + 1).size:
        notes.append(
            f"Blank or comment rows among the numbers ({name_lines(skipped)}) were not counted as samples. "
            "Write NaN where a sample is missing."
        )
    for index in named:
        stamps = table.cells[:, index]
        if np.isfinite(stamps).all():
            elapsed = (stamps - stamps[0]) * SECONDS_PER_UNIT.get(table.headings[index].unit or "s", 1.0)
            if (apart := np.flatnonzero(np.abs(elapsed - time) > 0.9 / sample_rate)).size:
                notes.append(
                    f"{table.label(index)} departs from {sample_rate:g} Hz at {table.name_rows(apart[0])}; "
                    "the sample rate was used."
                )
    return Clocked(table, SampleTimes(time, time, tuple(notes)))


def without_empty_end(table: Table, column: int) -> Table:
    filled = np.flatnonzero(~np.isnan(table.cells[:, column]))
    if filled.size < 2:
        raise table.error(0, f"{table.label(column)} has under two samples. Choose another column.")
    return table.only(slice(filled[-1] + 1))


def _rising_rows(table: Table, stamps: FloatArray) -> tuple[NDArray[np.bool_], list[str]]:
    """Which rows to keep, and notes. Where the clock goes back and runs on from there, the later rows count."""
    if (missing := np.flatnonzero(np.isnan(stamps))).size:
        raise table.error(missing[0], "the time is missing. Fill it in, or delete the line.")
    returns = np.flatnonzero(np.diff(stamps) <= 0) + 1
    kept = stamps < np.append(np.minimum.accumulate(stamps[::-1])[::-1][1:], np.inf)
    if not returns.size:
        return kept, []
    many = are_many(returns.size, stamps.size)
    for row in returns:
        if many or kept.sum() < 2 or not (table.is_simulated or _runs_on(stamps, row)):
            raise table.error(row, _fault(stamps, row, returns.size))
    dropped = int((~kept).sum())
    return kept, [
        f"Time goes back or repeats at {table.name_rows(returns)}, as at a restart. The later rows were kept, and "
        f"{dropped} earlier {'one was' if dropped == 1 else 'ones were'} left out."
    ]


def _runs_on(stamps: FloatArray, row: int | np.integer) -> bool:
    """A second run from the start is no restart, nor is one time that is far too low."""
    after = np.diff(stamps[row : row + _MIN_AFTER])
    before = stamps[row - 1] - stamps[row]
    if after.size < _MIN_AFTER - 1 or (before > 0 and stamps[row] <= stamps[min(1, row - 1)]):
        return False
    return bool(0 < after[0] <= 2.5 * after[1])


def _fault(stamps: FloatArray, row: int | np.integer, count: int) -> str:
    before, after = stamps[row - 1 : row + 1]
    fault = f"time runs backwards, from {before:.12g} to {after:.12g}."
    # Sorting is never the remedy: it would make samples of what is none, or weave two runs into one.
    if after == before:
        fault = f"the time {after:.12g} repeats."
        remedy = (
            "Many do. If each time has a row for each gauge, give each gauge a column of its own (in SWASH, write the "
            "TABLE with HEADER). If the times have too few digits, give sample_rate."
            if are_many(count, stamps.size)
            else "Correct it, or start the line that is no sample of its own with #."
        )
    elif count == stamps.size - 1:
        remedy = "The file has its newest sample first. Reverse the order of the rows."
    else:
        remedy = (
            "Correct it if it is mistyped. If the rows above are no samples, start them with #. Put separate runs in "
            "files of their own."
        )
    return f"{fault} {remedy}"
