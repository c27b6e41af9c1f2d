"""Checks of the steady waves: against a closed form, and against a solution on elements of a higher degree."""

import math
from dataclasses import replace

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.checks.basin.context import NO_POINTS, Context, Samples
from sim.checks.reference.basin.closed_forms import NO_CLOSED_FORM, ClosedForm, closed_form
from sim.errors import InputError
from sim.results.findings import Check

# The accuracy required of a basin is 0.5% of the height. This is for the worst of hundreds of points, in phase too.
CLOSED_FORM_TOLERANCE = 0.01
RESOLUTION_TOLERANCE = 0.01
# The iteration at order 3 stops at an rms change of 0.3%, in each of the two solutions.
NONLINEAR_RESOLUTION_TOLERANCE = 0.02
FINER_DEGREE = 8
# The area that is solved again, in square wavelengths and summed over the frequencies. This takes a few seconds.
MAX_AREA = 1000
MAX_COMPARED_POINTS = 12_000


def closed_form_checks(context: Context) -> list[Check]:
    """The stored heights, and with ``time: steady`` the stored η too, on the grid and at the gauges."""
    scenario = context.scenario
    paddle = context.model.paddle
    form: ClosedForm | str = NO_CLOSED_FORM
    if context.waves and scenario.order == 1:
        form = closed_form(
            context.target, context.waves, paddle.count if paddle else 0, context.model.basin.breaker_depth
        )
    is_undisturbed = context.target.is_open_sea and context.target.is_all_open and not scenario.structures
    if not context.samples:
        reason = NO_POINTS
    elif isinstance(form, ClosedForm):
        return [_against(context, form, samples) for samples in context.samples]
    elif context.model.sea.is_random and is_undisturbed and context.target.is_level:
        return [_uniform_sea(context, samples) for samples in context.samples]
    else:
        reason = form
    return [Check.skipped("closed_form", 0.0, "", CLOSED_FORM_TOLERANCE, reason)]


def _against(context: Context, form: ClosedForm, samples: Samples) -> Check:
    amplitudes = np.zeros((context.frequencies.size, samples.points.size), dtype=complex)
    for wave in context.waves:
        amplitudes[np.searchsorted(context.frequencies, wave.omega)] += form.amplitude(wave, samples.points)
    height = 2 * np.abs(amplitudes).sum(axis=0)
    misfits = [context.misfit(samples.height, height, height)]
    compared = "the heights"
    if form.has_phase and context.scenario.time.steady:
        eta = (np.exp(-1j * np.outer(context.time, context.frequencies)) @ amplitudes).real
        misfits.append(2 * context.misfit(samples.eta, eta, height))
        compared += " and η"
    tolerance = CLOSED_FORM_TOLERANCE + form.uncertainty
    note = f"{compared}, against {form.name}"
    if form.likely_cause and np.max(misfits) > tolerance:
        note += f"; {form.likely_cause}"
    if form.uncertainty:
        note += f", which leaves out a reflection of up to {form.uncertainty:.1%}"
    return replace(
        Check.misfit("closed_form", float(np.max(misfits)), tolerance, note=note),
        subject=samples.subject,
        formula=form.name,
    )


def _uniform_sea(context: Context, samples: Samples) -> Check:
    height = np.full(samples.points.size, context.model.sea.height)
    misfit = context.misfit(samples.height, height, height)
    check = Check.misfit("closed_form", misfit, CLOSED_FORM_TOLERANCE, note="Hm0, against that of the incident sea")
    return replace(check, subject=samples.subject, formula="a uniform sea")


def resolution_check(context: Context) -> Check:
    """This shows convergence and not agreement with theory, because the same code solves the same equation."""
    tolerance = RESOLUTION_TOLERANCE if context.scenario.order == 1 else NONLINEAR_RESOLUTION_TOLERANCE
    points, stored = _stored_heights(context)
    if reason := _resolution_skip_reason(context) or ("" if points.size else NO_POINTS):
        return Check.skipped("resolution", 0.0, "", tolerance, reason)
    try:
        finer = context.model.solve_steady(FINER_DEGREE)
    except InputError:
        return Check.skipped("resolution", 0.0, "", tolerance, f"no solution was found at degree {FINER_DEGREE}")
    height = np.empty(points.size)
    for block in finer.blocks(points.size):
        amplitudes = np.abs(finer.amplitudes(points[block]))
        is_random = context.model.sea.is_random
        height[block] = 4 * np.sqrt(np.sum(amplitudes**2, axis=1) / 2) if is_random else 2 * amplitudes.sum(axis=1)
    note = f"the stored heights, against elements of degree {FINER_DEGREE}"
    return Check.misfit("resolution", context.misfit(stored, height, height), tolerance, note=note)


def _resolution_skip_reason(context: Context) -> str:
    if context.scenario.waves.type == "focused":
        return "a focused group has no steady waves to solve again"
    basin = context.model.basin
    depth = basin.sampled_bed[1][::5, ::5]
    wet = depth[depth > basin.cut_depth]
    cell = basin.size.real * basin.size.imag / depth.size
    cases = context.model.drive.steady_cases()
    area = sum(cell * np.sum(context.target.wavenumber(case.omega, wet) ** 2) for case in cases) / (2 * math.pi) ** 2
    if area > MAX_AREA:
        return f"solving {area:,.0f} square wavelengths again would take too long; the limit is {MAX_AREA:,}"
    return ""


def _stored_heights(context: Context) -> tuple[ComplexArray, FloatArray]:
    points = [samples.points for samples in context.samples]
    heights = [samples.height for samples in context.samples]
    if context.has_grid:
        stride = math.ceil(context.depth.size / MAX_COMPARED_POINTS)
        points.append(context.model.grid_points[context.open_water][::stride])
        heights.append(context.result["basin/height"][context.open_water][::stride])
    return np.concatenate([np.empty(0, dtype=complex), *points]), np.concatenate([np.empty(0), *heights])
