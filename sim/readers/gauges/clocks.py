"""Finds the time columns of a table, and the sample times (the clock) of each data column."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing.dates import MATLAB_1970, SPREADSHEET_1970, serial_seconds
from sim.parsing.headings import folded
from sim.parsing.units import DAY, is_unit
from sim.readers.gauges.header import (
    SECONDS_PER_UNIT,
    is_counter_heading,
    is_time_heading,
    title_time_unit,
)
from sim.readers.gauges.sampling import SampleTimes, clock_from_stamps, too_many_faults
from sim.readers.gauges.stamps import Stamps, holds_stamps, read_stamps
from sim.readers.gauges.table import Table
from sim.readers.tables.lines import name_lines

_SERIAL_DATE_RANGE = (-5_569 * DAY, 54_471 * DAY)  # POSIX s, 1955 to 2119: the dates read from serial day numbers
_MAX_SERIAL_STEP = 1e-4  # days (8.64 s); numbers with a larger mean step are read as seconds
_POSIX_RANGE = (1e9, 4e9)  # POSIX s, 2001 to 2096
_TICKS_PER_SECOND = {"seconds": 1.0, "milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}
_MIN_ROWS_AFTER_RESTART = 3  # with fewer rows after it, a time that goes back is more likely mistyped


class TimedTable(NamedTuple):
    table: Table
    """The table, with only the rows that the clock covers."""
    clock: SampleTimes


def time_columns(table: Table) -> list[int]:
    """The time columns that the format declares, or else the columns whose name or content is a time."""
    if (stated := _stated_time_columns(table)) is not None:
        return stated
    named = [index for index, heading in enumerate(table.headings) if is_time_heading(heading)]
    # If another column is called time, T is a temperature or a period.
    named = [index for index in named if folded(table.headings[index].name) != "t"] or named
    return named or [index for index in range(len(table.headings)) if holds_stamps(table, index)]


def _stated_time_columns(table: Table) -> list[int] | None:
    used = {channel.clock for channel in table.channels.values() if channel.clock is not None}
    return sorted({*used, *(table.times or ())}) if used or table.times else None


def is_counter(table: Table, column: int) -> bool:
    return is_counter_heading(table.headings[column]) and bool(
        (table.cells[1:, column] >= table.cells[:-1, column] + 1).all()
    )


def find_clocks(table: Table, named: list[int]) -> dict[int, int | None]:
    """Maps each column to its time column, or to None where the header states the time step.

    ``named`` are the candidates from `time_columns`. If several are usable, each serves the columns to its right.
    """
    columns = range(len(table.headings))
    if _stated_time_columns(table) is not None:
        return {index: table.channel(index).clock for index in columns}
    usable = [index for index in named if table.has_numbers(index)] or [i for i in named if holds_stamps(table, i)]
    if len(usable) < 2:
        clock = (usable or named)[0] if named else _unnamed_time_column(table)
        return dict.fromkeys(columns, clock)
    if (np.diff([*usable, len(columns)]) < 2).any():
        raise InputError(f"{table.path}: {table.listing(usable)} are all named like time. Set time_column to one.")
    return {index: max((each for each in usable if each <= index), default=usable[0]) for index in columns}


def _unnamed_time_column(table: Table) -> int | None:
    """The first numeric column, if it rises like time; None if the header states a time step instead."""
    numeric = [index for index in range(len(table.headings)) if table.has_numbers(index)] or [0]
    first = numeric[0]
    heading = table.headings[numeric[0]]
    stamps = table.cells[:, first]
    stated_step = table.channel(first).step
    steps = np.diff(stamps[np.isfinite(stamps)])
    counts_samples = is_counter(table, first)
    is_other_quantity = heading.unit and heading.unit not in SECONDS_PER_UNIT and is_unit(heading.unit)
    if not counts_samples and not is_other_quantity and len(numeric) > 1 and steps.size:
        median_step = np.median(steps)
        # Empirical limits. A few bad steps are accepted here, so that a later message can name their lines.
        is_uniform = np.mean(np.abs(steps - median_step) <= 0.6 * median_step) >= 0.9
        is_adaptive = np.mean(steps > 0) >= 0.99 and np.mean(np.abs(np.diff(steps, prepend=0)) <= 0.3 * steps) >= 0.9
        matches_header = median_step > 0 and (stated_step is None or abs(median_step / stated_step - 1) < 0.5)
        if matches_header and (is_uniform or is_adaptive):
            return first
        # Times that all repeat equally often are accepted too, so that a later message can explain the repeats.
        ticks = np.flatnonzero(steps)
        if stated_step is None and (steps >= 0).all() and ticks.size > 2 and not np.diff(ticks, 2).any():
            return first
    if stated_step is not None:
        return None
    if counts_samples:
        raise InputError(
            f"{table.path}: {heading.text} counts samples, and no column is named like time. Give sample_rate in Hz."
        )
    raise InputError(
        f"{table.path}: no column is named like time, and the first is not a clock that rises evenly. "
        "Give sample_rate in Hz, or time_column."
    )


def clock_from_column(table: Table, column: int, *, shared: bool) -> TimedTable:
    """The sample times from a time column. Unless all columns share it, it may end before the table does."""
    if not shared:
        table = without_empty_end(table, column)
    heading = table.headings[column]
    label = table.label(column)
    unit = heading.unit or title_time_unit(table.titles)
    notes = []
    seconds_per_unit = SECONDS_PER_UNIT.get(unit or "s", 1.0)
    if holds_stamps(table, column):
        stamps, epoch, time_of_day = read_stamps(table, column)
        seconds_per_unit = 1.0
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
        if dated := _as_dates(stamps, unit):
            what, (stamps, epoch, _) = dated
            seconds_per_unit = 1.0
            table = replace(table, epoch=epoch)
            notes.append(f"{label} was taken as {what}, and time is counted from the first.")
        elif unit is None and (heading.text or may_count) and not is_time_heading(heading) and not table.is_simulated:
            advice = " If it counts samples, give the sample rate." if may_count else ""
            notes.append(f"{label} was taken as time in seconds.{advice}")
        elif unit is not None and heading.unit is None:
            notes.append(f"Time is in {unit}, as the title lines say.")
    kept, restart_notes = _rising_rows(table, stamps)
    table = table.only(kept) if restart_notes else table
    clock = clock_from_stamps(table, stamps[kept], seconds_per_unit)
    return TimedTable(table, replace(clock, notes=(*notes, *restart_notes, *clock.notes)))


def _as_dates(numbers: FloatArray, unit: str | None) -> tuple[str, Stamps] | None:
    """If the numbers are serial days or POSIX times, the name of that encoding and the times from the first."""
    first = float(numbers[0])

    def may_be_in(seconds: float) -> bool:
        return unit is None or math.isclose(SECONDS_PER_UNIT[unit], seconds)

    if may_be_in(DAY) and np.ptp(numbers) < _MAX_SERIAL_STEP * numbers.size:
        for epoch in (serial_seconds(first, day) for day in (SPREADSHEET_1970, MATLAB_1970)):
            if _SERIAL_DATE_RANGE[0] < epoch < _SERIAL_DATE_RANGE[1]:
                return "serial days", Stamps(np.round((numbers - first) * DAY, 4), round(epoch, 4))
    for name, ticks in _TICKS_PER_SECOND.items():
        if may_be_in(1 / ticks) and _POSIX_RANGE[0] < first / ticks < _POSIX_RANGE[1]:
            return f"POSIX {name}", Stamps(np.round((numbers - first) / ticks, 6), first / ticks)
    return None


def clock_from_header(table: Table, column: int) -> TimedTable:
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
    return TimedTable(table, SampleTimes(time, time, notes))


def clock_from_rate(table: Table, sample_rate: float, named: list[int]) -> TimedTable:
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
            if (departures := np.flatnonzero(np.abs(elapsed - time) > 0.9 / sample_rate)).size:
                notes.append(
                    f"{table.label(index)} departs from {sample_rate:g} Hz at {table.name_rows(departures[0])}; "
                    "the sample rate was used."
                )
    return TimedTable(table, SampleTimes(time, time, tuple(notes)))


def without_empty_end(table: Table, column: int) -> Table:
    filled = np.flatnonzero(~np.isnan(table.cells[:, column]))
    if filled.size < 2:
        raise table.error(0, f"{table.label(column)} has fewer than two samples. Choose another column.")
    return table.only(slice(filled[-1] + 1))


def _rising_rows(table: Table, stamps: FloatArray) -> tuple[NDArray[np.bool_], list[str]]:
    """A mask of the rows to keep, and notes. Where a restart overlaps earlier rows, the later rows are kept."""
    if (missing := np.flatnonzero(np.isnan(stamps))).size:
        raise table.error(missing[0], "the time is missing. Fill it in, or delete the line.")
    reversals = np.flatnonzero(np.diff(stamps) <= 0) + 1
    earliest_from_here = np.minimum.accumulate(stamps[::-1])[::-1]
    kept = stamps < np.append(earliest_from_here[1:], np.inf)
    if not reversals.size:
        return kept, []
    # A coupled CFD run writes a row for each iteration of a time step, and a logger may write each row twice.
    is_rewritten = stamps[reversals] == stamps[reversals - 1]
    if not table.is_simulated:
        before, after = (np.nan_to_num(table.cells[rows]) for rows in (reversals - 1, reversals))
        is_rewritten &= (before == after).all()
    faults = reversals[~is_rewritten] if kept.sum() > 1 else reversals
    too_many = too_many_faults(faults.size, stamps.size)
    for row in faults:
        if too_many or kept.sum() < 2 or not (table.is_simulated or _is_restart(stamps, row)):
            raise table.error(row, _order_error(stamps, row, reversals.size))
    dropped = int((~kept).sum())
    return kept, [
        f"Time goes back or repeats at {table.name_rows(reversals)}, as at a restart. The later rows were kept, and "
        f"{dropped} earlier {'one was' if dropped == 1 else 'ones were'} left out."
    ]


def _is_restart(stamps: FloatArray, row: int | np.integer) -> bool:
    """Whether time goes back at ``row`` and then rises normally.

    A second run from the start is not a restart, and neither is a single time that is far too low.
    """
    after = np.diff(stamps[row : row + _MIN_ROWS_AFTER_RESTART])
    before = stamps[row - 1] - stamps[row]
    if after.size < _MIN_ROWS_AFTER_RESTART - 1 or (before > 0 and stamps[row] <= stamps[min(1, row - 1)]):
        return False
    return bool(0 < after[0] <= 2.5 * after[1])


def _order_error(stamps: FloatArray, row: int | np.integer, count: int) -> str:
    before, after = stamps[row - 1 : row + 1]
    fault = f"time runs backwards, from {before:.12g} to {after:.12g}."
    # Sorting is never advised: it would turn other rows into samples, or interleave two runs.
    if after == before:
        fault = f"the time {after:.12g} repeats."
        remedy = (
            "Many do. If each time has a row for each gauge, give each gauge a column of its own (in SWASH, write the "
            "TABLE with HEADER). If the times have too few digits, give sample_rate."
            if too_many_faults(count, stamps.size)
            else "Correct it, or start the line with # if it is not a sample."
        )
    elif count == stamps.size - 1:
        remedy = "The file has its newest sample first. Reverse the order of the rows."
    else:
        remedy = (
            "Correct it if it is mistyped. If the rows above are not samples, start them with #. Put separate runs in "
            "files of their own."
        )
    return f"{fault} {remedy}"
