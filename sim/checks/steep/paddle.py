"""Checks of the spurious free waves of a paddle at second order, and of the motion that cancels them.

The prediction is an independent derivation of the second-order wavemaker theory of Schäffer (1996).
"""

from collections.abc import Iterator

import numpy as np
from numpy import fft

from sim.arrays import fast_length
from sim.checks.reference.steep import free_harmonic
from sim.checks.reference.tank.channel import Channel
from sim.checks.steep.context import RegularWave, SteepContext, rms, tukey_window
from sim.results.findings import Check

# These tolerances are empirical.
HARMONIC_TOLERANCE = 0.02  # Of the complex amplitude of the free harmonic.
RESIDUE_TOLERANCE = 0.05  # The fraction of the free harmonic that may remain after the correction.
PROPAGATION_TOLERANCE = 0.05  # Of the rms of the spurious waves.
MIN_HARMONIC_PERIODS = 4  # The shortest window that separates the harmonics.
END_TAPER_PERIODS = 3
NOT_STEADY = f"the second harmonic is steady for less than {MIN_HARMONIC_PERIODS} periods; increase time.duration"


def paddle_checks(context: SteepContext) -> Iterator[Check]:
    if not (context.has_paddle and context.channel):
        return
    is_corrected = context.scenario.wavemaker.correction != "none"
    if wave := context.regular_wave:
        # The complex amplitude, at the paddle, of the free second harmonic without a correction.
        harmonic = free_harmonic(context.channel, wave.omega) * wave.amplitude**2
        if is_corrected:
            yield _correction(context, context.channel, wave, harmonic)
        if context.order == 2:
            yield _harmonic_at_gauge(context, wave, harmonic, is_corrected=is_corrected)
    if context.order == 2:
        yield _propagation(context)


def _harmonic_at_gauge(context: SteepContext, wave: RegularWave, harmonic: complex, *, is_corrected: bool) -> Check:
    """``free_harmonic``: the complex amplitude of the spurious wave at 2ω at the first gauge, against theory.

    With a second-order correction the check is ``harmonic_residue``: the remaining amplitude over the uncorrected one.
    """
    name = "harmonic_residue" if is_corrected else "free_harmonic"
    tolerance = RESIDUE_TOLERANCE if is_corrected else HARMONIC_TOLERANCE
    if context.skip_reason:
        return Check.skipped(name, 0.0, "", tolerance, context.skip_reason)
    gauge = context.gauges[0]
    rows = context.steady_rows(gauge.x, 2 * wave.omega, with_reflections=True)
    if context.periods_in(rows) < MIN_HARMONIC_PERIODS:
        return Check.skipped(name, 0.0, "", tolerance, NOT_STEADY)
    expected = harmonic * complex(np.exp(1j * context.wavenumber(np.array(2 * wave.omega)) * gauge.x))
    measured = context.complex_amplitude(gauge.spurious, rows, 2 * wave.omega)
    scale = abs(expected) + context.rounding_error / tolerance
    if is_corrected:
        return Check.misfit(name, abs(measured) / scale, tolerance, note="relative to the uncorrected free harmonic")
    note = "amplitude and phase, against Schäffer's wavemaker theory"
    return Check.misfit(name, abs(measured - expected) / scale, tolerance, note=note)


def _correction(context: SteepContext, channel: Channel, wave: RegularWave, harmonic: complex) -> Check:
    """``paddle_correction``: the wave made by the stored motion at 2ω must be the negative of the free harmonic."""
    wavemaker = context.scenario.wavemaker
    result = context.result
    rows = slice(*np.searchsorted(context.time, [wavemaker.ramp + context.period, wavemaker.stop or np.inf]))
    if context.step_skip_reason or context.periods_in(rows) < MIN_HARMONIC_PERIODS:
        return Check.skipped("paddle_correction", 0.0, "", HARMONIC_TOLERANCE, context.step_skip_reason or NOT_STEADY)
    correction = result["paddle/displacement"] - result["paddle/linear_displacement"]
    motion = context.complex_amplitude(correction, rows, 2 * wave.omega)
    generated = -1j * motion * complex(channel.height_to_stroke(2 * wave.omega))
    misfit = abs(generated + harmonic) / (abs(harmonic) + context.rounding_error / HARMONIC_TOLERANCE)
    note = "the wave made by the correction, against the free harmonic that it should cancel"
    return Check.misfit("paddle_correction", misfit, HARMONIC_TOLERANCE, note=note)


def _propagation(context: SteepContext) -> Check:
    """``free_waves``: the spurious waves at one gauge, propagated to the next by the linear dispersion relation.

    The misfit is their rms difference from the spurious waves stored there, relative to the second-order waves.
    """

    def skipped(reason: str) -> Check:
        return Check.skipped("free_waves", 0.0, "", PROPAGATION_TOLERANCE, reason)

    if context.skip_reason:
        return skipped(context.skip_reason)
    if context.gauges[0].x == context.gauges[-1].x:
        return skipped("it needs two gauges at different positions")
    taper_rows = round(END_TAPER_PERIODS * context.period / context.step)
    paddle_start = context.tank.drive.forcing.signal.begins if context.tank else 0.0
    if context.time[0] > paddle_start + context.step or context.time.size < 3 * taper_rows:
        return skipped(f"it needs a run of {3 * END_TAPER_PERIODS} periods from rest")
    near = context.gauges[0]
    far = next(gauge for gauge in context.gauges if gauge.x > near.x)
    distance = far.x - near.x
    source = near.spurious
    # The record is padded by the travel time of the slowest wave, so that nothing wraps around.
    min_cg = float(context.water.group_speed(context.water.wavenumber(2 * context.band.top)))
    fft_size = fast_length(source.size + int(distance / min_cg / context.step) + 2 * taper_rows)
    omega = context.fft_frequencies(fft_size)
    end_taper = tukey_window(2 * source.size, taper_rows)[source.size :]
    spectrum = fft.rfft(source * end_taper, fft_size) * np.exp(1j * context.wavenumber(omega) * distance).conj()
    propagated = fft.irfft(spectrum, fft_size)
    rows = slice(0, source.size - taper_rows - taper_rows // 3)
    scale = max(rms(source), rms(near.bound)) + context.rounding_error / PROPAGATION_TOLERANCE
    misfit = rms(far.spurious[rows] - propagated[rows]) / scale
    note = f"propagated from x = {near.x:.4g} m to {far.x:.4g} m with the dispersion relation"
    return Check.misfit("free_waves", misfit, PROPAGATION_TOLERANCE, note=note)
