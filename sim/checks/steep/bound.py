"""The bound waves against Sharma and Dean's sum over pairs."""

import math
from collections.abc import Iterator

import numpy as np

from sim.analysis.records.interpolation import stencils
from sim.arrays import FloatArray
from sim.checks.reference.steep import bound_waves
from sim.checks.steep.context import SteepContext, fade, rms
from sim.results.findings import Check

# In mean periods: the stretch about the highest wave that is summed, the fading of its ends, and what is kept clear
# of that. The ends still reach a few per cent into what is compared.
LONGEST = 48
SHORTEST = 16
FADING = 4
CLEAR = 2
TOLERANCE = 0.05
SAMPLES_AT_THE_TOP = 5
# Reading between a default grid's points misses the shortest harmonics of a sea.
GRID_TOLERANCE = 0.1
POINTS_A_HARMONIC = 5
SHORT = f"it needs {SHORTEST} periods, with their highest waves clear of both ends and of any echo"


def bound_checks(context: SteepContext) -> Iterator[Check]:
    yield _at_gauges(context)
    if "record/linear_value" in (result := context.result):
        free = result["record/linear_value"]
        time = result["record/record_time"]
        found = _misfit(context, free, result["record/value"] - free, float(time[1] - time[0]))
        yield _check("record_bound_waves", [found], "the record, less its linear part, against the sum over pairs")
    if context.result.has.grid and context.result.has.gauges:
        yield _on_grid(context)


def _check(name: str, misfits: list[float | None], note: str) -> Check:
    found = [each for each in misfits if each is not None]
    return (
        Check.misfit(name, np.max(found), TOLERANCE, note=note)
        if found
        else Check.skipped(name, 0.0, "", TOLERANCE, SHORT)
    )


def _at_gauges(context: SteepContext) -> Check:
    if context.skip_reason:
        return Check.skipped("bound_waves", 0.0, "", TOLERANCE, context.skip_reason)
    misfits = []
    for x, whole, linear, bound in context.gauges:
        rows = context.before_echo(x)
        free = linear if context.order == 2 else whole - bound
        alone = context.order == 2 and not context.has_paddle
        for stored in (bound, whole - linear)[: 1 + alone]:
            misfits.append(_misfit(context, free[rows], stored[rows], context.step))
    return _check("bound_waves", misfits, "against Sharma and Dean's sum over all pairs of waves")


def _misfit(context: SteepContext, free: FloatArray, stored: FloatArray, step: float) -> float | None:
    """By rms, or None where the record does not hold the waves."""
    if not (np.isfinite(free).all() and np.isfinite(stored).all()):
        return math.nan
    # A long train among short ones needs a longer stretch.
    period = max(context.period, 0.4 * 2 * math.pi / context.band.low) / step
    edge = round((FADING + CLEAR) * period)
    if free.size < SHORTEST * period:
        return None
    count = min(free.size, round(LONGEST * period))
    first = int(np.clip(np.argmax(np.abs(free[edge:-edge])) + edge - count // 2, 0, free.size - count))
    faded = free[first : first + count] * fade(count, FADING * period)
    if np.abs(faded[edge:-edge]).max() < max(0.5 * np.abs(free).max(), 0.05 * context.model.sea.height):
        return None
    stride = max(1, int(2 * math.pi / (SAMPLES_AT_THE_TOP * context.band.top * step)))
    smooth = np.fft.irfft(np.fft.rfft(faded, 2 * count) * (np.fft.rfftfreq(2 * count) < 0.5 / stride))[:count]
    inside = slice(edge // stride, -edge // stride)
    expected = bound_waves(smooth[::stride], stride * step, context.water, context.band.weight)[inside]
    difference = stored[first : first + count : stride][inside] - expected
    # The fading makes a long group of the waves, whose set-down reaches far.
    is_cut = context.is_endless or np.abs(free[first : first + count] - faded).max() > 0.1 * np.abs(faded).max()
    difference -= np.polyval(np.polyfit(place := np.linspace(-1, 1, difference.size), difference, 2), place) * is_cut
    return rms(difference) / (rms(expected) + context.noise / TOLERANCE)


def _on_grid(context: SteepContext) -> Check:
    grid = context.result.x
    name = "steep_gauges_on_grid"
    gauges = [gauge for gauge in context.gauges if grid[0] <= gauge.x <= grid[-1]]
    harmonic = float(context.water.wavenumber(2 * context.model.sea.highest_omega))
    shortest = harmonic if context.has_paddle else 2 * context.model.sea.highest_wavenumber
    if not gauges or grid[1] - grid[0] > 2 * math.pi / (0.99 * POINTS_A_HARMONIC * shortest):
        reason = (
            "the grid is too coarse for the harmonics; raise grid.points" if gauges else "it needs a gauge on the grid"
        )
        return Check.skipped(name, 0.0, "", GRID_TOLERANCE, reason)
    around, weights = stencils((np.array([gauge.x for gauge in gauges]) - grid[0]) / (grid[1] - grid[0]), grid.size)
    added = np.array([gauge.whole - gauge.linear for gauge in gauges])
    read = [
        weight @ [np.subtract(*context.on_grid(each)) for each in near]
        for near, weight in zip(around, weights, strict=True)
    ]
    share = rms(read - added) / (rms(added) + context.noise / GRID_TOLERANCE)
    return Check.misfit(name, share, GRID_TOLERANCE, note="what the higher orders add, on the grid and at the gauges")
