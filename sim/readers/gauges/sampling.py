"""Resamples a table's rows to a uniform time step, and interpolates across short gaps.

A long gap is left as NaN, and `gap_free_rows` then chooses a part of the record without it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sim.analysis.records.spikes import spikes_and_jumps
from sim.arrays import BoolArray, FloatArray
from sim.errors import InputError
from sim.readers.gauges.table import Table

# In samples. A cubic across five samples is within about 2% of the amplitude of a wave sampled 25 times a period.
MAX_GAP = 5
MAX_MISSING_FRACTION = 0.05  # the largest fraction of a record that is interpolated; empirical
# A fraction of the time step. An error of this size shifts even the shortest wave in the record by under 2° of phase.
_NEGLIGIBLE_JITTER = 0.01
# A fraction of the time step. Lost samples leave steps that are, on average, nearer than this to whole multiples of it.
_OFF_GRID = 0.1
_MAX_GAP_SAMPLES = 2**22  # in all; a longer jump in time is more likely mistyped, and would fill the memory
_MAX_LISTED_TIMES = 5
_DESPIKE_ADVICE = "To bridge it, give --despike (in a scenario, waves.despike: true)."
_MISSING_CODES = (-99999.0, -9999.0, -999.99, -999.9, -999.0, 999.0, 9999.0, 99999.0)


@dataclass(frozen=True)
class SampleTimes:
    time: FloatArray
    """The uniformly spaced times of the record, in s."""
    row_time: FloatArray
    """The time at which each row of the table was measured, in s."""
    notes: tuple[str, ...] = ()
    is_adaptive: bool = False
    """Whether the time step is adaptive, as in a CFD code. A long step is then not a gap."""


def too_many_faults(faults: float, samples: float) -> bool:
    """Whether a record has too many faulty samples to be corrected."""
    return bool(faults > max(MAX_GAP, MAX_MISSING_FRACTION * samples))


def clock_from_stamps(table: Table, stamps: FloatArray, seconds_per_unit: float) -> SampleTimes:
    """Finds uniform sample times from rising time stamps.

    The stamps may be rounded, have jitter, skip a few samples or have an adaptive step. The thresholds that tell these
    cases apart are empirical.
    """
    steps = np.diff(stamps)
    median_step = float(np.quantile(steps, 0.5, method="lower"))
    resolution = _resolution(stamps)
    sample_numbers = np.arange(stamps.size, dtype=np.float64)
    step, scatter = _fit_uniform_clock(sample_numbers, stamps)
    strides = np.maximum(1, np.rint(steps / median_step))
    skips = np.flatnonzero(strides > 1)

    # 80 Hz written to 0.01 s gives a double step regularly; lost samples give one only occasionally.
    rounded = scatter <= 0.75 * resolution and not 0 < skips.size < 5
    # Jitter makes long steps too, but short ones beside them make up the time.
    jitter_only = scatter < 0.45 * step and steps.min() < 0.9 * median_step
    notes = []
    if skips.size and not rounded and not jitter_only:
        off_grid = np.abs(steps / median_step - strides)
        is_gap = strides > MAX_GAP + 1
        skipped = int((strides[~is_gap] - 1).sum())
        skips = np.flatnonzero((strides > 1) & ~is_gap)
        too_many = too_many_faults(skipped, strides[~is_gap].sum())
        # Points that were traced from a figure have no underlying clock.
        is_traced = too_many and off_grid[skips].mean() > _OFF_GRID
        is_adaptive = _is_adaptive(steps, np.flatnonzero(strides > 1)) or (table.is_simulated and off_grid.max() > 0.25)
        if is_traced or is_adaptive:
            return _adaptive_clock(table, stamps * seconds_per_unit)
        if too_many:
            raise table.error(
                skips[0] + 1,
                f"from here on, time skips more than {MAX_MISSING_FRACTION:.0%} of the samples at its usual step of "
                f"{median_step * seconds_per_unit:.4g} s. Keep only a part with one sample rate, "
                "or resample the record.",
            )
        if strides[is_gap].sum() > _MAX_GAP_SAMPLES:
            raise _jump_error(table, stamps * seconds_per_unit, np.argmax(strides) + 1, median_step * seconds_per_unit)
        # The median of rounded steps is too coarse to count the samples in a long gap.
        strides[is_gap] = np.rint(steps[is_gap] * strides[~is_gap].sum() / steps[~is_gap].sum())
        sample_numbers = np.concatenate([[0], np.cumsum(strides)])
        step, scatter = _fit_uniform_clock(sample_numbers, stamps)
        rounded = scatter <= 0.75 * resolution < 0.5 * step
        if skipped:
            notes.append(
                f"Time skips {_sample_count(skipped)} before {table.name_rows(skips + 1)}; "
                "filled in by cubic interpolation."
            )

    count = int(sample_numbers[-1]) + 1
    end = stamps[0] + step * sample_numbers[-1] if rounded and scatter > _NEGLIGIBLE_JITTER * step else stamps[-1]
    time = np.linspace(stamps[0] * seconds_per_unit, end * seconds_per_unit, count)
    if rounded or scatter <= _NEGLIGIBLE_JITTER * step:
        return SampleTimes(time, time[sample_numbers.astype(np.intp)], tuple(notes))
    worst = np.argmax(np.abs(steps / strides - step))
    notes.append(
        f"Time steps are uneven (the worst is {steps[worst] * seconds_per_unit:.4g} s, before "
        f"{table.name_rows(worst + 1)}); resampled every {time[1] - time[0]:.4g} s by cubic interpolation."
    )
    return SampleTimes(time, stamps * seconds_per_unit, tuple(notes))


def _is_adaptive(steps: FloatArray, long: NDArray[np.intp]) -> bool:
    """A lost sample gives one long step among short ones, whereas an adaptive step is close to the one before it."""
    ratio = steps[long] / steps[long - 1]
    return bool(long.size > 2 and np.mean((ratio > 0.75) & (ratio < 1.33)) > 0.7)


def _adaptive_clock(table: Table, stamps: FloatArray) -> SampleTimes:
    steps = np.diff(stamps)
    usual = np.maximum(np.maximum(np.append(steps[1:], 0), np.append(0, steps[:-1])), np.median(steps))
    if (gaps := np.flatnonzero(steps > (MAX_GAP + 1.5) * usual)).size:
        raise _jump_error(table, stamps, gaps[0] + 1, usual[gaps[0]])
    time = np.linspace(stamps[0], stamps[-1], stamps.size)
    note = (
        f"The time step varies from {steps.min():.3g} s to {steps.max():.3g} s; resampled every "
        f"{time[1] - time[0]:.4g} s by cubic interpolation."
    )
    return SampleTimes(time, stamps, (note,), is_adaptive=True)


def values_on(
    clock: SampleTimes, table: Table, column: int, label: str, *, despike: bool
) -> tuple[FloatArray, list[str]]:
    """A column's values at the clock's times, with NaN in long gaps, and notes on any interpolation.

    Samples at those times are unchanged.
    """
    values = table.numbers(column)
    notes = []
    coded = np.isin(values, _MISSING_CODES)
    if coded.any() and np.nanmax(np.abs(values[~coded]), initial=0) < np.abs(values[coded]).min() / 5:
        notes.append(f"{values[coded][0]:g} in {label} was taken as the logger's code for a missing value.")
        values[coded] = np.nan
    missing = np.isnan(values)
    in_gap, rows_in_gap = _long_gaps(clock, missing)
    measured = int((~missing).sum())
    expected = int((~in_gap).sum())
    if measured < 2 or (missing.any() and too_many_faults(expected - measured, expected)):
        raise table.error(
            np.argmax(missing),
            f"{label} lacks {clock.time.size - measured} of {clock.time.size} samples, and at most "
            f"{MAX_MISSING_FRACTION:.0%} can be bridged. Keep only a complete part of the record, "
            "or use another column.",
        )
    if (bridged := missing & ~rows_in_gap).any():
        ends = ", or with the nearest value at an end of the record" if bridged[0] or bridged[-1] else ""
        notes.append(
            f"{label} lacks {_sample_count(int(bridged.sum()))}, on {table.name_rows(bridged)}; "
            f"filled in by cubic interpolation{ends}."
        )
    present = np.flatnonzero(~missing)
    # The step from one side of a long gap to the other is no jump.
    resumes = clock.time[1:][in_gap[:-1] & ~in_gap[1:]]
    parts = np.split(present, np.searchsorted(clock.row_time[present], resumes))
    found = [[part[rows] for rows in spikes_and_jumps(values[part])] for part in parts if part.size]
    spikes, jumps = map(np.concatenate, zip(*found, strict=True))
    if spikes.size:
        outcome = "; bridged by cubic interpolation." if despike else f", which counts as waves. {_DESPIKE_ADVICE}"
        notes.append(f"{label} has a spike at {_listed_times(clock, spikes)}{outcome}")
        missing[spikes] = despike
    if jumps.size:
        notes.append(
            f"{label} jumps in level at {_listed_times(clock, jumps)}, as when a gauge drops out for "
            "long or is moved. Unless the jump is real, use a window without it."
        )
    if not missing.any() and np.array_equal(clock.time, clock.row_time):
        return values, notes

    from scipy.interpolate import CubicSpline

    known = clock.row_time[~missing]
    values = values[~missing]
    time = np.clip(clock.time, known[0], known[-1])
    result: FloatArray = CubicSpline(known, values)(time)
    result[time == known[-1]] = values[-1]
    result[in_gap] = np.nan
    return result, notes


def _long_gaps(clock: SampleTimes, missing: BoolArray) -> tuple[BoolArray, BoolArray]:
    """Masks of the clock's times, and of the table's rows, that lie in a gap of more than `MAX_GAP` samples."""
    if not missing.any() and clock.time.size == missing.size:
        return np.zeros_like(missing), np.zeros_like(missing)
    step = clock.time[1] - clock.time[0]
    known = np.flatnonzero(~missing)
    # Measured in time, so that empty cells next to skipped rows count as one gap.
    edges = np.concatenate([[clock.time[0] - step], clock.row_time[known], [clock.time[-1] + step]])
    if clock.is_adaptive:
        is_long = np.diff(known, prepend=-1, append=missing.size) - 1 > MAX_GAP
    else:
        is_long = np.rint(np.diff(edges) / step) - 1 > MAX_GAP
    after = np.searchsorted(edges, clock.time)
    in_gap = is_long[after - 1] & (clock.time < edges[after])
    return in_gap, missing & is_long[np.cumsum(~missing)]


def gap_free_rows(clock: SampleTimes, table: Table, label: str, values: FloatArray, span: tuple[float, float]) -> slice:
    """The part of ``values`` between the long gaps on either side of ``span``, in s. A gap within it is an error."""
    gaps = np.flatnonzero(np.isnan(values))
    before = gaps[clock.time[gaps] < span[0]]
    after = gaps[clock.time[gaps] > span[1]]
    rows = slice(before[-1] + 1 if before.size else 0, after[0] if after.size else values.size)
    if before.size + after.size == gaps.size and values[rows].size > 1:
        return rows
    runs = np.split(gaps, np.flatnonzero(np.diff(gaps) > 1) + 1)
    gap = next((run for run in runs if clock.time[run[-1]] >= span[0]), runs[-1])
    first, last = clock.time[gap[[0, -1]]]
    step = clock.time[1] - clock.time[0]
    row = min(int(np.searchsorted(clock.row_time, first - step / 2)), table.lines.size - 1)
    remedy = "Give a start or an end that avoids the gap, or keep only the part before or after it."
    if clock.row_time[row] > last:
        raise _jump_error(table, clock.row_time, row, step, remedy)
    raise table.error(
        row,
        f"{label} lacks {gap.size} samples in a row from here ({first:.10g} s to {last:.10g} s), and at most "
        f"{MAX_GAP} can be bridged. {remedy}",
    )


def _listed_times(clock: SampleTimes, rows: NDArray[np.intp]) -> str:
    listed = ", ".join(f"{round(time, 4):.12g}" for time in clock.row_time[rows[:_MAX_LISTED_TIMES]])
    return f"{listed} s" + (f", and {rows.size} in all" if rows.size > _MAX_LISTED_TIMES else "")


def _sample_count(count: int) -> str:
    return "1 sample" if count == 1 else f"{count} samples"


def _jump_error(
    table: Table,
    stamps: FloatArray,
    row: int | np.integer,
    step: float,
    remedy: str = "Keep only the part before or after the gap.",
) -> InputError:
    return table.error(
        row,
        f"time jumps from {stamps[row - 1]:.12g} s to {stamps[row]:.12g} s where the step is {step:.4g} s, and "
        f"at most {MAX_GAP} samples in a row can be bridged. {remedy}",
    )


def _fit_uniform_clock(sample_numbers: FloatArray, stamps: FloatArray) -> tuple[float, float]:
    """Fits stamps = t₀ + step × sample_numbers by least squares. Returns the step and the largest residual."""
    x = sample_numbers - sample_numbers.mean()
    y = stamps - stamps.mean()
    step = float(x @ y / (x @ x))
    return step, float(np.abs(y - step * x).max())


def _resolution(stamps: FloatArray) -> float:
    """The value of the last decimal that the stamps were written with; 0 if they have more than six."""
    for decimals in range(7):
        if np.array_equal(np.round(stamps, decimals), stamps):
            return 10.0**-decimals
    return 0.0
