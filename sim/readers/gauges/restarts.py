"""Rows whose times do not rise: a restart's overlap, or a fault."""

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray
from sim.readers.gauges.sampling import are_many
from sim.readers.gauges.table import Table

# With fewer rows after it, a time that goes back is more likely mistyped.
_MIN_AFTER = 3


def rising_rows(table: Table, stamps: FloatArray) -> tuple[NDArray[np.bool_], list[str]]:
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
