"""Checks of the second-order bound waves, against the sum over pairs of components of Sharma and Dean (1981)."""

import math
from collections.abc import Iterator

import numpy as np

from sim.analysis.records.interpolation import stencils
from sim.arrays import FloatArray
from sim.checks.reference.steep import bound_waves
from sim.checks.steep.context import SteepContext, rms, tukey_window
from sim.results.findings import Check

# A segment of the record around its highest wave is analysed. These lengths are in mean periods, and are empirical.
MAX_SEGMENT_PERIODS = 48
MIN_SEGMENT_PERIODS = 16
SEGMENT_TAPER_PERIODS = 4
SEGMENT_GUARD_PERIODS = 2  # Left out next to each taper.
BOUND_WAVE_TOLERANCE = 0.05  # The tapers still change the compared part by a few per cent.
GRID_INTERPOLATION_TOLERANCE = 0.1  # Interpolation on a default grid loses the shortest harmonics of a sea.
SAMPLES_PER_SHORTEST_PERIOD = 5  # Of the interacting waves, so that their sum frequencies are resolved.
POINTS_PER_HARMONIC = 5  # Grid points per wavelength of the second harmonic.
SHORT_RECORD = f"it needs {MIN_SEGMENT_PERIODS} periods of incident waves, with the highest waves away from both ends"


def bound_checks(context: SteepContext) -> Iterator[Check]:
    result = context.result
    yield _at_gauges(context)
    if "record/linear_value" in result:
        yield _in_input_record(context)
    if result.has.grid and result.has.gauges:
        yield _on_grid(context)


def _worst_misfit(name: str, misfits: list[float | None], note: str) -> Check:
    measured = [misfit for misfit in misfits if misfit is not None]
    if not measured:
        return Check.skipped(name, 0.0, "", BOUND_WAVE_TOLERANCE, SHORT_RECORD)
    return Check.misfit(name, np.max(measured), BOUND_WAVE_TOLERANCE, note=note)


def _at_gauges(context: SteepContext) -> Check:
    """``bound_waves``: the stored bound waves at the gauges, against the sum over pairs. See `_bound_wave_misfit`."""
    if context.skip_reason:
        return Check.skipped("bound_waves", 0.0, "", BOUND_WAVE_TOLERANCE, context.skip_reason)
    misfits = []
    for gauge in context.gauges:
        rows = context.incident_rows(gauge.x)
        free = gauge.linear if context.order == 2 else gauge.free
        misfits.append(_bound_wave_misfit(context, free[rows], gauge.bound[rows], context.step))
        if context.order == 2 and not context.has_paddle:
            # Without a paddle, the second order adds only bound waves, so the total η is tested too.
            misfits.append(_bound_wave_misfit(context, free[rows], (gauge.total - gauge.linear)[rows], context.step))
    return _worst_misfit("bound_waves", misfits, "against Sharma and Dean's sum over all pairs of components")


def _in_input_record(context: SteepContext) -> Check:
    """``record_bound_waves``: the part removed from an input record, against the bound waves of the remaining part."""
    result = context.result
    free = result["record/linear_value"]
    time = result["record/record_time"]
    misfit = _bound_wave_misfit(context, free, result["record/value"] - free, float(time[1] - time[0]))
    note = "the record minus its linear part, against the sum over pairs of components"
    return _worst_misfit("record_bound_waves", [misfit], note)


def _bound_wave_misfit(context: SteepContext, free: FloatArray, stored: FloatArray, step: float) -> float | None:
    """The relative rms difference between the ``stored`` bound waves and the bound waves of the ``free`` waves.

    The tolerance covers the effect of tapering the segment. Returns None if the record has no suitable segment.
    """
    if not (np.isfinite(free).all() and np.isfinite(stored).all()):
        return math.nan
    # A long component among short ones needs a longer segment.
    rows_per_period = max(context.period, 0.4 * 2 * math.pi / context.band.low) / step
    if free.size < MIN_SEGMENT_PERIODS * rows_per_period:
        return None
    edge = round((SEGMENT_TAPER_PERIODS + SEGMENT_GUARD_PERIODS) * rows_per_period)
    size = min(free.size, round(MAX_SEGMENT_PERIODS * rows_per_period))
    highest_row = np.argmax(np.abs(free[edge:-edge])) + edge
    first = int(np.clip(highest_row - size // 2, 0, free.size - size))
    segment = slice(first, first + size)
    tapered = free[segment] * tukey_window(size, SEGMENT_TAPER_PERIODS * rows_per_period)
    # The compared part must contain waves that are high, relative to both the record and the target.
    if np.abs(tapered[edge:-edge]).max() < max(0.5 * np.abs(free).max(), 0.05 * context.model.sea.height):
        return None

    # The cost of the sum grows as the square of the number of samples, so the segment is filtered and subsampled.
    stride = max(1, int(2 * math.pi / (SAMPLES_PER_SHORTEST_PERIOD * context.band.top * step)))
    low_pass = np.fft.rfftfreq(2 * size) < 0.5 / stride
    filtered = np.fft.irfft(np.fft.rfft(tapered, 2 * size) * low_pass)[:size]
    compared = slice(edge // stride, -edge // stride)
    expected = bound_waves(filtered[::stride], stride * step, context.water, context.band.weight)[compared]
    difference = stored[segment][::stride][compared] - expected
    if context.is_endless or np.abs(free[segment] - tapered).max() > 0.1 * np.abs(tapered).max():
        # The taper turns the waves into one long group. Its set-down is an artefact, and is removed as a parabola.
        position = np.linspace(-1, 1, difference.size)
        difference -= np.polyval(np.polyfit(position, difference, 2), position)
    return rms(difference) / (rms(expected) + context.rounding_error / BOUND_WAVE_TOLERANCE)


def _on_grid(context: SteepContext) -> Check:
    """``steep_gauges_on_grid``: the nonlinear part of η interpolated from the grid, against the same at the gauges.

    The misfit is a relative rms difference, and the tolerance covers the interpolation.
    """
    name = "steep_gauges_on_grid"
    grid = context.result.x
    sea = context.model.sea
    gauges = [gauge for gauge in context.gauges if grid[0] <= gauge.x <= grid[-1]]
    if not gauges:
        return Check.skipped(name, 0.0, "", GRID_INTERPOLATION_TOLERANCE, "it needs a gauge within the grid")
    # A paddle's free second harmonic is shorter than the bound one.
    max_k = float(context.water.wavenumber(2 * sea.highest_omega)) if context.has_paddle else 2 * sea.highest_wavenumber
    spacing = grid[1] - grid[0]
    if spacing > 2 * math.pi / (0.99 * POINTS_PER_HARMONIC * max_k):
        reason = "the grid is too coarse for the harmonics; increase grid.points"
        return Check.skipped(name, 0.0, "", GRID_INTERPOLATION_TOLERANCE, reason)

    def nonlinear_part(column: int) -> FloatArray:
        total, linear = context.on_grid(column)
        return total - linear

    neighbours, weights = stencils((np.array([gauge.x for gauge in gauges]) - grid[0]) / spacing, grid.size)
    at_gauges = np.array([gauge.total - gauge.linear for gauge in gauges])
    interpolated = [
        gauge_weights @ [nonlinear_part(column) for column in columns]
        for columns, gauge_weights in zip(neighbours, weights, strict=True)
    ]
    misfit = rms(interpolated - at_gauges) / (rms(at_gauges) + context.rounding_error / GRID_INTERPOLATION_TOLERANCE)
    note = "the nonlinear part of η on the grid, against the gauges"
    return Check.misfit(name, misfit, GRID_INTERPOLATION_TOLERANCE, note=note)
