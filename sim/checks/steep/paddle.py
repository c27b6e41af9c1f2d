"""The free waves that a paddle sheds at second order, and the motion that cancels them."""

from collections.abc import Iterator

import numpy as np
from numpy import fft

from sim.arrays import fast_length
from sim.checks.reference.steep import free_harmonic
from sim.checks.reference.tank.channel import Channel
from sim.checks.steep.context import MeasuredComponent, SteepContext, fade, rms
from sim.results.findings import Check

HARMONIC_TOLERANCE = 0.02
RESIDUE = 0.05
TRAVEL_TOLERANCE = 0.05
FEWEST_PERIODS = 4
FADING = 3
NOT_STEADY = f"the second harmonic is not steady for {FEWEST_PERIODS} periods; lengthen time.duration"


def paddle_checks(context: SteepContext) -> Iterator[Check]:
    if not (context.has_paddle and context.channel):
        return
    is_corrected = context.scenario.wavemaker.correction != "none"
    if component := context.component:
        shed = free_harmonic(context.channel, component.omega) * component.amplitude**2
        if is_corrected:
            yield _correction(context, context.channel, component, shed)
        if context.order == 2:
            yield _harmonic(context, component, shed, is_corrected=is_corrected)
    if context.order == 2:
        yield _travel(context)


def _harmonic(context: SteepContext, component: MeasuredComponent, shed: complex, *, is_corrected: bool) -> Check:
    name, tolerance = ("harmonic_residue", RESIDUE) if is_corrected else ("free_harmonic", HARMONIC_TOLERANCE)
    if context.skip_reason:
        return Check.skipped(name, 0.0, "", tolerance, context.skip_reason)
    x, whole, linear, bound = context.gauges[0]
    rows = context.steady(x, 2 * component.omega, with_reflections=True)
    if context.periods_in(rows) < FEWEST_PERIODS:
        return Check.skipped(name, 0.0, "", tolerance, NOT_STEADY)
    expected = shed * complex(np.exp(1j * context.wavenumber(np.array(2 * component.omega)) * x))
    found = context.tone(whole - linear - bound, rows, 2 * component.omega)
    scale = abs(expected) + context.noise / tolerance
    if is_corrected:
        return Check.misfit(name, abs(found) / scale, tolerance, note="of the free harmonic with no correction")
    return Check.misfit(name, abs(found - expected) / scale, tolerance, note="its amplitude and phase, by Schäffer")


def _correction(context: SteepContext, channel: Channel, component: MeasuredComponent, shed: complex) -> Check:
    wavemaker = context.scenario.wavemaker
    result = context.result
    rows = slice(*np.searchsorted(context.time, [wavemaker.ramp + context.period, wavemaker.stop or np.inf]))
    if context.coarse_step or context.periods_in(rows) < FEWEST_PERIODS:
        return Check.skipped("paddle_correction", 0.0, "", HARMONIC_TOLERANCE, context.coarse_step or NOT_STEADY)
    added = result["paddle/displacement"] - result["paddle/linear_displacement"]
    made = -1j * context.tone(added, rows, 2 * component.omega) * complex(channel.height_to_stroke(2 * component.omega))
    share = abs(made + shed) / (abs(shed) + context.noise / HARMONIC_TOLERANCE)
    return Check.misfit(
        "paddle_correction", share, HARMONIC_TOLERANCE, note="the wave that it makes, against the free one"
    )


def _travel(context: SteepContext) -> Check:
    """What is neither linear nor bound must be a free wave, which goes from gauge to gauge at its own speeds."""
    reason = context.skip_reason or "it needs two gauges apart" * (context.gauges[0].x == context.gauges[-1].x)
    edge = round(FADING * context.period / context.step)
    starts = context.tank.drive.forcing.signal.begins if context.tank else 0.0
    if not reason and (context.time[0] > starts + context.step or context.time.size < 3 * edge):
        reason = f"it needs a run of {3 * FADING} periods from rest"
    if reason:
        return Check.skipped("free_waves", 0.0, "", TRAVEL_TOLERANCE, reason)
    near = context.gauges[0]
    far = next(gauge for gauge in context.gauges if gauge.x > near.x)
    first, second = (each.whole - each.linear - each.bound for each in (near, far))
    slowest = float(context.water.group_speed(context.water.wavenumber(2 * context.band.top)))
    size = fast_length(first.size + int((far.x - near.x) / slowest / context.step) + 2 * edge)
    omega = np.maximum(2 * np.pi * fft.rfftfreq(size, context.step), 1e-9)
    faded = first * fade(2 * first.size, edge)[first.size :]
    carried = fft.irfft(fft.rfft(faded, size) * np.exp(1j * context.wavenumber(omega) * (far.x - near.x)).conj(), size)
    rows = slice(0, first.size - edge - edge // 3)
    scale = max(rms(first), rms(near.bound)) + context.noise / TRAVEL_TOLERANCE
    note = f"from x = {near.x:.4g} m to {far.x:.4g} m, by the dispersion relation"
    return Check.misfit("free_waves", rms(second[rows] - carried[rows]) / scale, TRAVEL_TOLERANCE, note=note)
