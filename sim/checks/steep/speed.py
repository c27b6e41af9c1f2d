"""Checks of amplitude dispersion at third order: the phase lead over the linear waves.

The predicted lead has three terms (Whitham, 1974): Stokes's correction to the frequency; the return flow and the
set-down under a group; and the free long wave with which a paddle keeps the net flow at zero.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy import fft

from sim.arrays import ComplexArray, FloatArray, fast_length
from sim.checks.reference.steep import AmplitudeDispersion, free_harmonic, sharma_dean
from sim.checks.steep.context import RELATIVE_ROUNDING_ERROR, RegularWave, SteepContext, rms, tukey_window
from sim.results.findings import Check

PREFERRED_LEAD = 0.3  # rad; the phase lead at which it is best measured. Empirical.
MAX_LEAD = 1.2  # rad; with a larger lead, the wave groups have changed shape. Empirical.
MIN_LEAD = 1e3 * RELATIVE_ROUNDING_ERROR  # rad; well above the rounding error.
STOKES_SPEED_TOLERANCE = 0.03  # Of the sum of the magnitudes of the terms; empirical.
CREST_LEAD_TOLERANCE = 0.3  # The prediction assumes a narrow band, and is of first order in the lead.
MAX_USEFUL_TOLERANCE = 0.9  # Linear waves have no lead, and would pass with a tolerance of 1.
MIN_STEADY_PERIODS = 4  # The shortest window that separates the harmonics.
MIN_RECORD_PERIODS = 12  # Empirical.
MIN_RMS_TO_HEIGHT = 0.02  # With a lower rms of η, relative to the target height, the waves have not arrived.
LEAD_TAPER_PERIODS = 1
QUADRATURE_POINTS = 7  # Gauss–Legendre points for the integral of the lead along x.
TOO_FEW_WAVES = "too few waves pass before the run ends"


class _LeadRecord(NamedTuple):
    """The records of the nonlinear and the linear η at the position where the lead is measured."""

    x: float
    nonlinear: FloatArray
    linear: FloatArray
    has_bound_waves: bool


def speed_checks(context: SteepContext) -> Iterator[Check]:
    corrections = AmplitudeDispersion(context.water, context.band.mean)
    lead_per_metre = corrections.stokes / corrections.group_speed * (context.model.sea.height / 2) ** 2
    record = _lead_record(context, lead_per_metre)
    wave = context.regular_wave
    if isinstance(record, str):
        name = "stokes_speed" if wave else "crest_lead"
        tolerance = STOKES_SPEED_TOLERANCE if wave else CREST_LEAD_TOLERANCE
        yield Check.skipped(name, None, "", tolerance, record)
    elif wave:
        yield _stokes_speed(context, wave, corrections, record)
    else:
        yield _crest_lead(context, corrections, record)


def _lead_record(context: SteepContext, lead_per_metre: float) -> _LeadRecord | str:
    """The record at the gauge or grid point where the lead is best measured, or the reason why there is none."""
    if context.step_skip_reason:
        return context.step_skip_reason
    grid = context.result.x if context.result.has.grid else np.empty(0)
    x = np.r_[[gauge.x for gauge in context.gauges], grid]
    lead = lead_per_metre * np.abs(x - context.origin)
    usable = (x >= context.near_field_end) & (lead <= MAX_LEAD) & (lead > MIN_LEAD)
    if not usable.any():
        if lead.size and lead.max() < MAX_LEAD:
            return "the waves are not steep enough for a measurable phase lead"
        distance = MAX_LEAD / lead_per_metre
        return f"it needs a gauge within {distance:.3g} m of x = {context.origin:g} m, outside any near field"

    # The waves should arrive within the first 40% of the run.
    duration = context.time[-1] - max(context.time[0], 0)
    max_distance = 0.4 * duration * float(context.water.group_speed(context.model.sea.wavenumber))
    if context.tank:
        max_distance = min(max_distance, context.tank.flume.length)
    preferred_lead = min(PREFERRED_LEAD, lead_per_metre * max_distance)
    upwave_penalty = np.where(x < context.origin, preferred_lead / 10, 0)
    index = int(np.argmin(np.where(usable, np.abs(lead - preferred_lead) + upwave_penalty, np.inf)))
    if index < len(context.gauges):
        gauge = context.gauges[index]
        return _LeadRecord(gauge.x, gauge.free, gauge.linear, has_bound_waves=False)
    total, linear = context.without_reflections(float(x[index]), *context.on_grid(index - len(context.gauges)))
    return _LeadRecord(float(x[index]), total, linear, has_bound_waves=True)


def _stokes_speed(
    context: SteepContext, wave: RegularWave, corrections: AmplitudeDispersion, record: _LeadRecord
) -> Check:
    """``stokes_speed``: c / c(linear) − 1 of a regular wave, from its phase lead, against third-order theory.

    The terms of the prediction nearly cancel in shallow water, so the tolerance is a fraction of the sum of their
    magnitudes. In a tank it also allows for the damping, and for the interaction with the free second harmonic.
    """
    x = record.x
    rows = context.steady_rows(x, wave.omega)
    k = corrections.wavenumber
    if context.periods_in(rows) < MIN_STEADY_PERIODS:
        reason = f"the waves are steady for less than {MIN_STEADY_PERIODS} periods"
        return Check.skipped("stokes_speed", None, "", STOKES_SPEED_TOLERANCE, reason)
    linear = context.complex_amplitude(record.linear, rows, wave.omega)
    nonlinear = context.complex_amplitude(record.nonlinear, rows, wave.omega)
    lead = float(np.angle(linear / nonlinear))
    measured = lead / (k * x - lead)

    # a² decays as exp(−2αx), and is averaged between the origin and x.
    decay = 2 * float(np.imag(context.wavenumber(np.array(wave.omega)))) * x
    mean_squared_amplitude = abs(wave.amplitude) ** 2 * (-math.expm1(-decay) / decay if decay else 1)
    if context.tank:
        terms = np.array([corrections.stokes, corrections.long_group, corrections.paddle])
        note = "c / linear c − 1, with no net mass flux, as in a flume"
    else:
        terms = np.array([corrections.stokes])
        note = "c / linear c − 1, with no mean current"
    relative_k_decrease = mean_squared_amplitude * terms.sum() / (k * corrections.group_speed)
    predicted = relative_k_decrease / (1 - relative_k_decrease)

    tolerance = STOKES_SPEED_TOLERANCE * np.abs(terms).sum()
    if context.tank:
        # The paddle's free long wave is not damped at the rate of the regular wave.
        tolerance += abs(corrections.paddle) * decay
    tolerance /= abs(terms.sum())
    if record.has_bound_waves and context.channel:
        # The regular wave and its free second harmonic force a bound difference wave at the frequency ω itself.
        _, difference_kernel = sharma_dean(context.water.wavenumber(2 * wave.omega), np.array(k), context.water.depth)
        harmonic = free_harmonic(context.channel, wave.omega)
        phase_error = 2 * float(difference_kernel) * harmonic * mean_squared_amplitude
        tolerance += abs(phase_error / (relative_k_decrease * k * x))
    return _skip_if_inconclusive(Check.compare("stokes_speed", measured, predicted, "", tolerance, note=note))


def _crest_lead(context: SteepContext, corrections: AmplitudeDispersion, record: _LeadRecord) -> Check:
    """``crest_lead``: the mean phase lead of irregular waves over the linear waves, against narrow-band theory.

    The mean is weighted by the flux of wave action. For the prediction, the linear record is propagated back towards
    the origin, and the wavenumber correction is integrated along x. The tolerance is a fraction of the magnitudes of
    the Stokes and mean-flow terms, plus the most that a paddle's free long wave could add.
    """
    rows = context.incident_rows(record.x)
    distance = record.x - context.origin
    if has_too_few_waves(context, record.linear, rows):
        return Check.skipped("crest_lead", None, "rad", CREST_LEAD_TOLERANCE, TOO_FEW_WAVES)
    fft_size = fast_length(2 * rows.stop + int(4 * abs(distance) / corrections.group_speed / context.step))
    omega = context.fft_frequencies(fft_size)
    window = tukey_window(rows.stop, LEAD_TAPER_PERIODS * context.period / context.step)
    band_weight = context.band.weight(omega)
    nonlinear = fft.rfft(record.nonlinear[rows] * window, fft_size, norm="forward") * 2 * band_weight
    linear = fft.rfft(record.linear[rows] * window, fft_size, norm="forward") * 2 * band_weight
    k = context.water.wavenumber(omega)
    action_weight = context.water.group_speed(k) / omega
    measured = float(np.angle(np.sum(action_weight * linear.conj() * nonlinear)))

    nodes, weights = np.polynomial.legendre.leggauss(QUADRATURE_POINTS)
    complex_k = np.where(band_weight > 0, context.wavenumber(omega), 0)
    terms = np.zeros(3)
    for node, weight in zip(nodes, weights, strict=True):
        amplitudes = linear * np.exp(-1j * complex_k * distance * (node + 1) / 2).conj()
        action_flux = np.sum(action_weight * np.abs(amplitudes) ** 2)
        local_terms = _wavenumber_corrections(context, corrections, amplitudes, omega, k, fft_size)
        terms += weight / 2 * distance * local_terms / action_flux
    stokes, mean_flow, long_wave = terms
    predicted = float(stokes + mean_flow)
    tolerance = (CREST_LEAD_TOLERANCE * (abs(stokes) + abs(mean_flow)) + abs(long_wave)) / abs(predicted)
    note = f"the phase lead over the linear waves at x = {record.x:.4g} m"
    return _skip_if_inconclusive(Check.compare("crest_lead", measured, predicted, "rad", tolerance, note=note))


def has_too_few_waves(context: SteepContext, linear: FloatArray, rows: slice) -> bool:
    if context.periods_in(rows) < MIN_RECORD_PERIODS:
        return True
    return rms(linear[rows]) < MIN_RMS_TO_HEIGHT * context.model.sea.height


def _skip_if_inconclusive(check: Check) -> Check:
    """Skip a check whose tolerance is so wide that linear waves would almost pass it."""
    if check.tolerance < MAX_USEFUL_TOLERANCE:
        return check
    reason = "at this depth the terms of the amplitude dispersion nearly cancel"
    return Check.skipped(check.name, check.predicted, check.unit, MAX_USEFUL_TOLERANCE, reason)


def _wavenumber_corrections(
    context: SteepContext,
    corrections: AmplitudeDispersion,
    amplitudes: ComplexArray,
    omega: FloatArray,
    k: FloatArray,
    fft_size: int,
) -> FloatArray:
    """Σ cg |A|² δk / ω at one position, where A are the complex ``amplitudes`` and δk is the decrease of k.

    The three values are for Stokes's term, for the mean flow under the groups, and for the largest possible free long
    wave from a paddle.
    """
    mean_omega = context.band.mean
    carrier_k = corrections.wavenumber
    scaled = amplitudes * np.sqrt(omega / mean_omega)
    signal, k_weighted_signal = fft.ifft([scaled, scaled * (k / carrier_k)], fft_size, norm="forward")
    squared_envelope = np.abs(signal) ** 2
    stokes = np.mean(squared_envelope * (signal.conj() * k_weighted_signal).real)

    # The groups force the mean flow. In the spectrum of the squared envelope, ω is the frequency of the groups.
    group_spectrum = fft.rfft(squared_envelope, norm="forward")
    if context.is_endless:
        # An endless sea has no mean flow, so the single long group formed by the finite record is removed.
        count = context.time.size
        record_mean = np.where(np.arange(fft_size) < count, squared_envelope[:count].mean(), 0)
        group_spectrum = group_spectrum - fft.rfft(record_mean, norm="forward")
    one_sided_power = np.abs(group_spectrum) ** 2 * np.where(omega > 1e-9, 2, 1)
    # The response joins two limits: groups that are short, and groups that are long, compared with the depth.
    deep_water_response = -mean_omega * carrier_k * omega / (2 * corrections.group_speed)
    twice_group_kh = np.minimum(2 * omega * min(context.water.depth, 1e100) / corrections.group_speed, 600)
    flow_response = deep_water_response + corrections.long_group * twice_group_kh / np.expm1(twice_group_kh)

    long_wave = np.mean(squared_envelope**2) if context.has_paddle else 0.0
    terms = np.array([corrections.stokes * stokes, flow_response @ one_sided_power, corrections.paddle * long_wave])
    return np.asarray(terms / mean_omega)
