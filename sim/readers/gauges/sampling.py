"""Putting a table's rows on an even clock, and bridging the few samples that a logger dropped."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sim.analysis.records.spikes import spikes_and_jumps
from sim.arrays import FloatArray
from sim.errors import InputError
from sim.readers.gauges.table import Table

# A cubic across five samples is within about 2% of the amplitude of a wave sampled 25 times a period.
MAX_GAP = 5
MAX_MISSING_SHARE = 0.05
# A stamp this share of a step out moves even the shortest wave in the record by under 2° of phase.
_NEGLIGIBLE = 0.01
_NAMED_SPIKES = 5
_DESPIKE = "To bridge it, give --despike (in a scenario, waves.despike: true)."
_MISSING_CODES = (-99999.0, -9999.0, -999.99, -999.9, -999.0, 999.0, 9999.0, 99999.0)


@dataclass(frozen=True)
class SampleTimes:
    time: FloatArray
    """Evenly spaced, in seconds."""
    row_time: FloatArray
    """When each row of the table was measured."""
    notes: tuple[str, ...] = ()
    adapts: bool = False
    """Then a long step is no gap."""


def are_many(faults: float, samples: float) -> bool:
    """Whether a record has more faults than can be mended."""
    return bool(faults > max(MAX_GAP, MAX_MISSING_SHARE * samples))


def clock_from_stamps(table: Table, stamps: FloatArray, seconds_per_unit: float) -> SampleTimes:
    """The even clock behind time stamps that may be rounded, jitter, skip a few samples, or adapt. They rise."""
    steps = np.diff(stamps)
    usual = float(np.quantile(steps, 0.5, method="lower"))
    resolution = _resolution(stamps)
    slots = np.arange(stamps.size, dtype=np.float64)
    step, scatter = _fit(slots, stamps)
    strides = np.maximum(1, np.rint(steps / usual))
    skips = np.flatnonzero(strides > 1)

    # 80 Hz written to 0.01 s takes a double step time after time; a lost sample does so only now and then.
    rounded = scatter <= 0.75 * resolution and not 0 < skips.size < 5
    # Jitter makes long steps too, but short ones beside them make up the time.
    jitter_only = scatter < 0.45 * step and steps.min() < 0.9 * usual
    notes = []
    if skips.size and not rounded and not jitter_only:
        if _adapts(steps, skips) or (table.is_simulated and np.abs(steps / usual - strides).max() > 0.25):
            return _adaptive_clock(table, stamps * seconds_per_unit)
        _require_short_skips(table, stamps * seconds_per_unit, strides, usual * seconds_per_unit)
        slots = np.concatenate([[0], np.cumsum(strides)])
        step, scatter = _fit(slots, stamps)
        rounded = scatter <= 0.75 * resolution < 0.5 * step
        notes.append(
            f"Time skips {_samples(int(slots[-1]) + 1 - stamps.size)} before {table.name_rows(skips + 1)}; "
            "filled in by cubic interpolation."
        )

    count = int(slots[-1]) + 1
    end = stamps[0] + step * slots[-1] if rounded and scatter > _NEGLIGIBLE * step else stamps[-1]
    time = np.linspace(stamps[0] * seconds_per_unit, end * seconds_per_unit, count)
    if rounded or scatter <= _NEGLIGIBLE * step:
        return SampleTimes(time, time[slots.astype(np.intp)], tuple(notes))
    worst = np.argmax(np.abs(steps / strides - step))
    notes.append(
        f"Time steps are uneven (the worst is {steps[worst] * seconds_per_unit:.4g} s, before "
        f"{table.name_rows(worst + 1)}); resampled every {time[1] - time[0]:.4g} s by cubic interpolation."
    )
    return SampleTimes(time, stamps * seconds_per_unit, tuple(notes))


def _adapts(steps: FloatArray, long: NDArray[np.intp]) -> bool:
    """A lost sample makes one long step among short ones. A step that adapts is mostly like the one before it."""
    ratio = steps[long] / steps[long - 1]
    return bool(long.size > 2 and np.mean((ratio > 0.75) & (ratio < 1.33)) > 0.7)


def _adaptive_clock(table: Table, stamps: FloatArray) -> SampleTimes:
    steps = np.diff(stamps)
    beside = np.maximum(np.append(steps[1:], 0), np.append(0, steps[:-1]))
    if (gaps := np.flatnonzero(steps > (MAX_GAP + 1.5) * beside)).size:
        raise _gap(table, stamps, gaps[0] + 1, beside[gaps[0]])
    time = np.linspace(stamps[0], stamps[-1], stamps.size)
    note = (
        f"The time step varies from {steps.min():.3g} s to {steps.max():.3g} s; resampled every "
        f"{time[1] - time[0]:.4g} s by cubic interpolation."
    )
    return SampleTimes(time, stamps, (note,), adapts=True)


def values_on(
    clock: SampleTimes, table: Table, column: int, label: str, *, despike: bool
) -> tuple[FloatArray, list[str]]:
    """A column at the clock's times, and notes on what was bridged. A sample that lies on the clock is untouched."""
    values = table.numbers(column)
    notes = []
    coded = np.isin(values, _MISSING_CODES)
    if coded.any() and np.nanmax(np.abs(values[~coded]), initial=0) < np.abs(values[coded]).min() / 5:
        notes.append(f"{values[coded][0]:g} in {label} was taken as the logger's code for a missing value.")
        values[coded] = np.nan
    missing = np.isnan(values)
    if missing.any():
        _require_short_holes(clock, table, label, missing)
        ends = ", or with the nearest value at an end of the record" if missing[0] or missing[-1] else ""
        notes.append(
            f"{label} lacks {_samples(int(missing.sum()))}, on {table.name_rows(missing)}; "
            f"filled in by cubic interpolation{ends}."
        )
    present = np.flatnonzero(~missing)
    spikes, jumps = (present[rows] for rows in spikes_and_jumps(values[present]))
    if spikes.size:
        done = "; bridged by cubic interpolation." if despike else f", which counts as waves. {_DESPIKE}"
        notes.append(f"{label} has a spike at {_times(clock, spikes)}{done}")
        missing[spikes] = despike
    if jumps.size:
        notes.append(
            f"{label} jumps by most of its range at {_times(clock, jumps)}, as when a gauge drops out for long or is "
            "moved. Unless the jump is real, use a window without it."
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


def _times(clock: SampleTimes, rows: NDArray[np.intp]) -> str:
    listed = ", ".join(f"{round(time, 4):.12g}" for time in clock.row_time[rows[:_NAMED_SPIKES]])
    return f"{listed} s" + (f", and {rows.size} in all" if rows.size > _NAMED_SPIKES else "")


def _samples(count: int) -> str:
    return f"{count} sample{'s' * (count != 1)}"


def _gap(table: Table, stamps: FloatArray, row: int | np.integer, step: float) -> InputError:
    return table.error(
        row,
        f"time jumps from {stamps[row - 1]:.12g} s to {stamps[row]:.12g} s where the step is {step:.4g} s, and "
        f"at most {MAX_GAP} samples in a row can be bridged. Keep only the part before or after the gap.",
    )


def _require_short_skips(table: Table, stamps: FloatArray, strides: FloatArray, step: float) -> None:
    if (long := np.flatnonzero(strides > MAX_GAP + 1)).size:
        raise _gap(table, stamps, long[0] + 1, step)
    if are_many(strides.sum() - strides.size, strides.sum()):
        raise table.error(
            np.argmax(strides > 1) + 1,
            f"from here on, time skips more than {MAX_MISSING_SHARE:.0%} of the samples at its usual step of "
            f"{step:.4g} s. Keep only a part with one sample rate, or resample the record.",
        )


def _require_short_holes(clock: SampleTimes, table: Table, label: str, missing: NDArray[np.bool_]) -> None:
    step = clock.time[1] - clock.time[0]
    known = np.flatnonzero(~missing)
    # Measured in time, so that empty cells next to skipped rows count as one gap.
    edges = np.concatenate([[clock.time[0] - step], clock.row_time[known], [clock.time[-1] + step]])
    holes = (np.diff(known, prepend=-1, append=missing.size) if clock.adapts else np.rint(np.diff(edges) / step)) - 1
    if (long := np.flatnonzero(holes > MAX_GAP)).size:
        raise table.error(
            known[long[0] - 1] + 1 if long[0] else 0,
            f"{label} lacks {int(holes[long[0]])} samples in a row from here, and at most {MAX_GAP} can be bridged. "
            "Keep only the part before or after the gap, or use another column.",
        )
    lacking = clock.time.size - known.size
    if known.size < 2 or are_many(lacking, clock.time.size):
        raise table.error(
            np.argmax(missing),
            f"{label} lacks {lacking} of {clock.time.size} samples, and at most {MAX_MISSING_SHARE:.0%} can be "
            "bridged. Keep only a sound part of the record, or use another column.",
        )


def _fit(slots: FloatArray, stamps: FloatArray) -> tuple[float, float]:
    """The step of the least-squares even clock, and the distance of the stamp that is furthest from it."""
    x = slots - slots.mean()
    y = stamps - stamps.mean()
    step = float(x @ y / (x @ x))
    return step, float(np.abs(y - step * x).max())


def _resolution(stamps: FloatArray) -> float:
    """The value of the last decimal that the stamps were written with; 0 if they have more than six."""
    for decimals in range(7):
        if np.array_equal(np.round(stamps, decimals), stamps):
            return 10.0**-decimals
    return 0.0
