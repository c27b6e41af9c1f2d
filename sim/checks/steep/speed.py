"""Amplitude dispersion: how far the crests run ahead of the linear ones, and that no energy is made."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy import fft

from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.checks.reference.steep import Speeding, free_harmonic, sharma_dean
from sim.checks.steep.context import ROUNDING, MeasuredComponent, SteepContext, fade, rms
from sim.results.findings import Check

# In radians: the lead at which it is best measured, and the most for which the waves have kept their shape.
BEST_LEAD = 0.3
MAX_LEAD = 1.2
STOKES_TOLERANCE = 0.03
# The prediction for groups is that of a narrow band, to first order in the lead.
LEAD_TOLERANCE = 0.3
WIDEST_TOLERANCE = 0.9
ENERGY_TOLERANCE = 0.01
FEWEST_PERIODS = 4
FADING = 1
PLACES = 7


class _Place(NamedTuple):
    x: float
    whole: FloatArray
    linear: FloatArray
    has_bound_waves: bool


def speed_checks(context: SteepContext) -> Iterator[Check]:
    speeding = Speeding(context.water, context.band.mean)
    name, tolerance = ("stokes_speed", STOKES_TOLERANCE) if context.component else ("crest_lead", LEAD_TOLERANCE)
    rate = speeding.stokes / speeding.group_speed * (context.model.sea.height / 2) ** 2
    if isinstance(place := _place(context, rate), str):
        yield Check.skipped(name, None, "", tolerance, place)
    elif context.component:
        yield _stokes_speed(context, context.component, speeding, place)
    else:
        yield _crest_lead(context, speeding, place)
    yield _energy(context)


def _place(context: SteepContext, rate: float) -> _Place | str:
    """Where to measure the lead, or why nowhere will do."""
    grid = context.result.x if context.result.has.grid else np.empty(0)
    x = np.r_[[gauge.x for gauge in context.gauges], grid]
    lead = rate * np.abs(x - context.origin)
    # The waves must have passed, and no echo come.
    sea = context.model.sea
    ends = context.time[-1]
    reach = 0.4 * (ends - max(context.time[0], 0)) * float(context.water.group_speed(sea.wavenumber))
    farthest = (
        min(reach, context.tank.flume.length / (3 if context.tank.flume.echoes else 1)) if context.tank else reach
    )
    usable = (x >= context.clear) & (lead <= MAX_LEAD) & (lead > 1e3 * ROUNDING)
    if context.coarse_step or not usable.any():
        gentle = "the waves are too gentle to gain on the linear ones" * bool(lead.size and lead.max() < MAX_LEAD)
        return (
            context.coarse_step
            or gentle
            or f"it needs a gauge within {MAX_LEAD / rate:.3g} m of x = {context.origin:g} m, clear of any near field"
        )
    best = min(BEST_LEAD, rate * farthest)
    index = int(np.argmin(np.where(usable, np.abs(lead - best) + (x < context.origin) * best / 10, np.inf)))
    if index < len(context.gauges):
        gauge = context.gauges[index]
        return _Place(gauge.x, gauge.whole - gauge.bound, gauge.linear, has_bound_waves=False)
    return _Place(float(x[index]), *context.on_grid(index - len(context.gauges)), has_bound_waves=True)


def _stokes_speed(context: SteepContext, component: MeasuredComponent, speeding: Speeding, place: _Place) -> Check:
    """The share by which the crests are faster than linear ones."""
    x, whole, linear, has_bound_waves = place
    rows = context.steady(x, component.omega)
    k = speeding.wavenumber
    if context.periods_in(rows) < FEWEST_PERIODS:
        return Check.skipped("stokes_speed", None, "", STOKES_TOLERANCE, "the waves are not steady for long enough")
    lead = float(np.angle(context.tone(linear, rows, component.omega) / context.tone(whole, rows, component.omega)))
    decay = 2 * float(np.imag(context.wavenumber(np.array(component.omega)))) * x
    power = abs(component.amplitude) ** 2 * (-math.expm1(-decay) / decay if decay else 1)
    causes = np.array([speeding.stokes, *([speeding.long_group, speeding.paddle] if context.tank else [])])
    lengthening = power * causes.sum() / (k * speeding.group_speed)
    note = "c over the linear c, less 1, " + (
        "with no net flow, as in a flume" if context.tank else "with no mean flow"
    )
    # The causes nearly cancel in shallow water, and the free long wave is not damped as the train is.
    tolerance = STOKES_TOLERANCE * np.abs(causes).sum() + (abs(causes[-1]) * decay if context.tank else 0)
    tolerance /= abs(causes.sum())
    if has_bound_waves and context.channel:
        # The train and its free harmonic bind a wave of the train's own frequency.
        kernel = list(sharma_dean(context.water.wavenumber(2 * component.omega), np.array(k), context.water.depth))[1]
        tolerance += abs(
            2 * float(kernel) * free_harmonic(context.channel, component.omega) * power / (lengthening * k * x)
        )
    measured = lead / (k * x - lead)
    predicted = lengthening / (1 - lengthening)
    return _telling(Check.compare("stokes_speed", measured, predicted, "", tolerance, note=note))


def _crest_lead(context: SteepContext, speeding: Speeding, place: _Place) -> Check:
    """The linear record is carried back to the origin, and gives the speeding at each place on the way."""
    x, whole, linear, _ = place
    rows = context.before_echo(x)
    distance = x - context.origin
    if context.periods_in(rows) < 3 * FEWEST_PERIODS or rms(linear[rows]) < 0.02 * context.model.sea.height:
        return Check.skipped("crest_lead", None, "rad", LEAD_TOLERANCE, "too few waves pass before an echo or the end")
    size = fast_length(2 * rows.stop + int(4 * abs(distance) / speeding.group_speed / context.step))
    omega = np.maximum(2 * np.pi * fft.rfftfreq(size, context.step), 1e-9)
    window = fade(rows.stop, FADING * context.period / context.step)
    weight = context.band.weight(omega)
    found, plain = (fft.rfft(each[rows] * window, size, norm="forward") * 2 * weight for each in (whole, linear))
    k = context.water.wavenumber(omega)
    action = context.water.group_speed(k) / omega
    measured = float(np.angle(np.sum(action * plain.conj() * found)))

    places, shares = np.polynomial.legendre.leggauss(PLACES)
    damped = np.where(weight > 0, context.wavenumber(omega), 0)
    causes = np.zeros(3)
    for node, share in zip(places, shares, strict=True):
        there = plain * np.exp(-1j * damped * distance * (node + 1) / 2).conj()
        decay = np.sum(action * np.abs(there) ** 2)
        causes += share / 2 * distance * _speeding_of(context, speeding, there, omega, k, size) / decay
    predicted = float(causes[:2].sum())
    tolerance = (LEAD_TOLERANCE * np.abs(causes[:2]).sum() + abs(causes[2])) / abs(predicted)
    note = f"of the crests over the linear ones, at x = {x:.4g} m"
    return _telling(Check.compare("crest_lead", measured, predicted, "rad", tolerance, note=note))


def _telling(check: Check) -> Check:
    """A check that linear waves would pass too proves nothing."""
    if check.tolerance < WIDEST_TOLERANCE:
        return check
    reason = "at this depth the causes of a lead nearly cancel"
    return Check.skipped(check.name, check.predicted, check.unit, WIDEST_TOLERANCE, reason)


def _speeding_of(
    context: SteepContext, speeding: Speeding, amplitudes: ComplexArray, omega: FloatArray, k: FloatArray, size: int
) -> FloatArray:
    """Σ cg |A|² δk / ω: by Stokes's term, by the flow under the groups, and the most that a free long wave adds."""
    mean = context.band.mean
    carrier = speeding.wavenumber
    u, ku = fft.ifft(
        [amplitudes * np.sqrt(omega / mean) * each for each in (np.ones_like(k), k / carrier)], size, norm="forward"
    )
    power = np.abs(u) ** 2
    running = fft.rfft(
        np.where(np.arange(size) < context.time.size, power[: context.time.size].mean(), 0), norm="forward"
    )
    groups = np.abs(fft.rfft(power, norm="forward") - running * context.is_endless) ** 2 * np.where(omega > 1e-9, 2, 1)
    deep = -mean * carrier * omega / (2 * speeding.group_speed)
    twice = np.minimum(2 * omega * min(context.water.depth, 1e100) / speeding.group_speed, 600)
    flow = deep + speeding.long_group * twice / np.expm1(twice)
    stokes = np.mean(power * (u.conj() * ku).real)
    paddle = np.mean(power**2) * context.has_paddle
    return np.asarray(np.array([speeding.stokes * stokes, flow @ groups, speeding.paddle * paddle]) / mean)


def _energy(context: SteepContext) -> Check:
    """The free waves carry past a gauge what the linear ones do."""
    if context.skip_reason:
        return Check.skipped("energy_kept", None, "", ENERGY_TOLERANCE, context.skip_reason)
    gauge = max(context.gauges, key=lambda each: np.sum((each.whole - each.linear)[context.before_echo(each.x)] ** 2))
    rows = context.before_echo(gauge.x)
    if context.periods_in(rows) < 3 * FEWEST_PERIODS or rms(gauge.linear[rows]) < 0.02 * context.model.sea.height:
        return Check.skipped("energy_kept", None, "", ENERGY_TOLERANCE, "too few waves pass before an echo or the end")
    omega = np.maximum(2 * np.pi * fft.rfftfreq(2 * rows.stop, context.step), 1e-9)
    flux = context.water.group_speed(context.water.wavenumber(omega)) * context.band.weight(omega)
    window = fade(rows.stop, FEWEST_PERIODS * context.period / context.step)
    free = (gauge.whole - gauge.bound)[rows]
    linear = gauge.linear[rows]
    found, plain = (float(flux @ np.abs(fft.rfft(each * window, 2 * rows.stop)) ** 2) for each in (free, linear))
    # Steep groups are early, so some cross the record's ends; and a paddle's free harmonics bring energy of their own.
    ends = np.sum(window * (1 - window) * linear**2) / np.sum((linear * window) ** 2)
    lead = context.model.sea.steepness**2 * abs(context.model.sea.wavenumber * (gauge.x - context.origin))
    shed = 2 * (rms(gauge.bound[rows]) / rms(linear)) ** 2 * context.has_paddle
    tolerance = ENERGY_TOLERANCE + 6 * ends * min(lead, 1) + shed
    note = f"the energy that passes x = {gauge.x:.4g} m, over the linear part's"
    return Check.compare("energy_kept", found / plain, 1.0, "", tolerance, note=note)
