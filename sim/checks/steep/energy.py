"""The check that amplitude dispersion conserves the energy that passes a gauge."""

import itertools
from typing import NamedTuple

import numpy as np
from numpy import fft

from sim.arrays import FloatArray
from sim.checks.steep.context import GaugeRecord, SteepContext, tukey_window
from sim.checks.steep.speed import TOO_FEW_WAVES, has_too_few_waves
from sim.results.findings import Check

ENERGY_FLUX_TOLERANCE = 0.01  # Empirical.
MAX_ENERGY_TOLERANCE = 0.05  # With a wider tolerance, an error of 2.5% in the wave height would pass.
# The energy of steep waves travels at about cg (1 + this factor × (ka)²). The factor is empirical.
ENERGY_SPEED_FACTOR = 3
MIN_TAPER_PERIODS = 4
# Groups change as they travel, so the linear energy shows where the nonlinear energy is only when it is averaged over
# this fraction of the travel time, on each side. It is the spread of 1/cg in a wind sea.
ARRIVAL_SPREAD = 0.25
ENERGY_AT_ENDS = "too much energy crosses the ends of the record; increase time.duration, or add a nearer gauge"


class _Sample(NamedTuple):
    """The record of a gauge, the window through which it is measured, and the tolerance that this allows."""

    gauge: GaugeRecord
    window: FloatArray
    tolerance: float


def energy_kept(context: SteepContext) -> Check:
    """``energy_kept``: Σ cg |A|² of the free waves at a gauge, over the same for the launched waves, against 1.

    The launched waves include a paddle's spurious free waves, which interfere with the linear waves of their own
    frequencies. The farthest gauge at which the check is conclusive is used.
    """

    def skipped(reason: str) -> Check:
        return Check.skipped("energy_kept", None, "", ENERGY_FLUX_TOLERANCE, reason)

    if context.skip_reason:
        return skipped(context.skip_reason)
    samples = [
        _sample(context, gauge)
        for gauge in context.gauges
        if not has_too_few_waves(context, gauge.linear, context.incident_rows(gauge.x))
    ]
    conclusive = [sample for sample in samples if sample.tolerance <= MAX_ENERGY_TOLERANCE]
    if not conclusive:
        return skipped(ENERGY_AT_ENDS if samples else TOO_FEW_WAVES)
    gauge, window, tolerance = max(conclusive, key=lambda sample: abs(sample.gauge.x - context.origin))
    fft_size = 2 * window.size
    omega = context.fft_frequencies(fft_size)
    flux_weight = context.water.group_speed(context.water.wavenumber(omega)) * context.band.weight(omega)

    def energy_flux(eta: FloatArray) -> float:
        return float(flux_weight @ np.abs(fft.rfft(eta[: window.size] * window, fft_size)) ** 2)

    ratio = energy_flux(gauge.free) / energy_flux(context.launched_waves(gauge))
    note = f"the energy that passes x = {gauge.x:.4g} m, divided by the same without amplitude dispersion"
    return Check.compare("energy_kept", ratio, 1.0, "", tolerance, note=note)


def _sample(context: SteepContext, gauge: GaugeRecord) -> _Sample:
    """Choose the window w that is least sensitive to the early arrival of steep groups.

    If the energy E(t) arrives early by up to τ, then ∫ w² E dt changes by at most τ ∫ |d(w²)/dt| E dt. So an end of the
    record that cuts through waves needs a long taper, and a calm end a short one. Only the linear waves are used, so
    that wrong higher orders cannot widen their own tolerance.
    """
    sea = context.model.sea
    energy = gauge.linear[context.incident_rows(gauge.x)] ** 2
    size = energy.size
    travel_time = abs(gauge.x - context.origin) / float(context.water.group_speed(sea.wavenumber))
    advance = ENERGY_SPEED_FACTOR * sea.steepness**2 * travel_time
    nearby_energy = _running_mean(energy, round((context.period + ARRIVAL_SPREAD * travel_time) / context.step))
    tapers = [tukey_window(size, rows) for rows in (MIN_TAPER_PERIODS * context.period / context.step, size / 2)]

    def tapered(rise: FloatArray, fall: FloatArray) -> _Sample:
        window = np.r_[rise[: size // 2], fall[size // 2 :]]
        sensitivity = np.abs(np.gradient(window**2, context.step)) @ nearby_energy / (window**2 @ energy)
        return _Sample(gauge, window, ENERGY_FLUX_TOLERANCE + advance * float(sensitivity))

    return min(itertools.starmap(tapered, itertools.product(tapers, repeat=2)), key=lambda sample: sample.tolerance)


def _running_mean(values: FloatArray, half_width: int) -> FloatArray:
    sums = np.r_[0.0, np.cumsum(values)]
    first = np.maximum(np.arange(values.size) - half_width, 0)
    stop = np.minimum(np.arange(values.size) + half_width + 1, values.size)
    return np.asarray((sums[stop] - sums[first]) / (stop - first))
