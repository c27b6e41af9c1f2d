"""Resamples a table's rows to a uniform time step, and interpolates across short gaps."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sim.analysis.records.spikes import spikes_and_jumps
from sim.arrays import FloatArray
from sim.errors import InputError
from sim.readers.gauges.table import Table

# In samples. A cubic across five samples is within about 2% of the amplitude of a wave sampled 25 times a period.
MAX_GAP = 5
MAX_MISSING_FRACTION = 0.05  # the largest fraction of a record that is interpolated; empirical
# A fraction of the time step. An error of this size shifts even the shortest wave in the record by under 2° of phase.
_NEGLIGIBLE_JITTER = 0.01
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
        if _is_adaptive(steps, skips) or (table.is_simulated and np.abs(steps / median_step - strides).max() > 0.25):
            return _adaptive_clock(table, stamps * seconds_per_unit)
        _require_short_skips(table, stamps * seconds_per_unit, strides, median_step * seconds_per_unit)
        sample_numbers = np.concatenate([[0], np.cumsum(strides)])
        step, scatter = _fit_uniform_clock(sample_numbers, stamps)
        rounded = scatter <= 0.75 * resolution < 0.5 * step
        skipped = int(sample_numbers[-1]) + 1 - stamps.size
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
    longer_neighbour = np.maximum(np.append(steps[1:], 0), np.append(0, steps[:-1]))
    if (gaps := np.flatnonzero(steps > (MAX_GAP + 1.5) * longer_neighbour)).size:
        raise _gap_error(table, stamps, gaps[0] + 1, longer_neighbour[gaps[0]])
    time = np.linspace(stamps[0], stamps[-1], stamps.size)
    note = (
        f"The time step varies from {steps.min():.3g} s to {steps.max():.3g} s; resampled every "
        f"{time[1] - time[0]:.4g} s by cubic interpolation."
    )
    return SampleTimes(time, stamps, (note,), is_adaptive=True)


def values_on(
    clock: SampleTimes, table: Table, column: int, label: str, *, despike: bool
) -> tuple[FloatArray, list[str]]:
    """A column's values at the clock's times, and notes on any interpolation. Samples at those times are unchanged."""
    values = table.numbers(column)
    notes = []
    coded = np.isin(values, _MISSING_CODES)
    if coded.any() and np.nanmax(np.abs(values[~coded]), initial=0) < np.abs(values[coded]).min() / 5:
        notes.append(f"{values[coded][0]:g} in {label} was taken as the logger's code for a missing value.")
        values[coded] = np.nan
    missing = np.isnan(values)
    if missing.any():
        _require_short_gaps(clock, table, label, missing)
        ends = ", or with the nearest value at an end of the record" if missing[0] or missing[-1] else ""
        notes.append(
            f"{label} lacks {_sample_count(int(missing.sum()))}, on {table.name_rows(missing)}; "
            f"filled in by cubic interpolation{ends}."
        )
    present = np.flatnonzero(~missing)
    spikes, jumps = (present[rows] for rows in spikes_and_jumps(values[present]))
    if spikes.size:
        outcome = "; bridged by cubic interpolation." if despike else f", which counts as waves. {_DESPIKE_ADVICE}"
        notes.append(f"{label} has a spike at {_listed_times(clock, spikes)}{outcome}")
        missing[spikes] = despike
    if jumps.size:
        notes.append(
            f"{label} jumps by most of its range at {_listed_times(clock, jumps)}, as when a gauge drops out for "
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
    return result, notes


def _listed_times(clock: SampleTimes, rows: NDArray[np.intp]) -> str:
    listed = ", ".join(f"{round(time, 4):.12g}" for time in clock.row_time[rows[:_MAX_LISTED_TIMES]])
    return f"{listed} s" + (f", and {rows.size} in all" if rows.size > _MAX_LISTED_TIMES else "")


def _sample_count(count: int) -> str:
    return "1 sample" if count == 1 else f"{count} samples"


def _gap_error(table: Table, stamps: FloatArray, row: int | np.integer, step: float) -> InputError:
    return table.error(
        row,
        f"time jumps from {stamps[row - 1]:.12g} s to {stamps[row]:.12g} s where the step is {step:.4g} s, and "
        f"at most {MAX_GAP} samples in a row can be bridged. Keep only the part before or after the gap.",
    )


def _require_short_skips(table: Table, stamps: FloatArray, strides: FloatArray, step: float) -> None:
    if (long := np.flatnonzero(strides > MAX_GAP + 1)).size:
        raise _gap_error(table, stamps, long[0] + 1, step)
    if too_many_faults(strides.sum() - strides.size, strides.sum()):
        raise table.error(
            np.argmax(strides > 1) + 1,
            f"from here on, time skips more than {MAX_MISSING_FRACTION:.0%} of the samples at its usual step of "
            f"{step:.4g} s. Keep only a part with one sample rate, or resample the record.",
        )


def _require_short_gaps(clock: SampleTimes, table: Table, label: str, missing: NDArray[np.bool_]) -> None:
    step = clock.time[1] - clock.time[0]
    known = np.flatnonzero(~missing)
    # Measured in time, so that empty cells next to skipped rows count as one gap.
    edges = np.concatenate([[clock.time[0] - step], clock.row_time[known], [clock.time[-1] + step]])
    if clock.is_adaptive:
        gap_lengths = np.diff(known, prepend=-1, append=missing.size) - 1
    else:
        gap_lengths = np.rint(np.diff(edges) / step) - 1
    if (long := np.flatnonzero(gap_lengths > MAX_GAP)).size:
        raise table.error(
            known[long[0] - 1] + 1 if long[0] else 0,
            f"{label} lacks {int(gap_lengths[long[0]])} samples in a row from here, and at most {MAX_GAP} "
            "can be bridged. Keep only the part before or after the gap, or use another column.",
        )
    lacking = clock.time.size - known.size
    if known.size < 2 or too_many_faults(lacking, clock.time.size):
        raise table.error(
            np.argmax(missing),
            f"{label} lacks {lacking} of {clock.time.size} samples, and at most {MAX_MISSING_FRACTION:.0%} can be "
            "bridged. Keep only a complete part of the record, or use another column.",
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
