"""The check that amplitude dispersion conserves the energy that passes a gauge.

The energy of a steep group arrives early. So the energy that has passed a gauge runs ahead of its linear value during
each group, and falls back to that value in the lull that follows. The two are compared between lulls, because an
interval that ends within a group gains or loses several per cent.
"""

import numpy as np
from numpy import fft

from sim.arrays import FloatArray
from sim.checks.steep.context import GaugeRecord, SteepContext, tukey_window
from sim.checks.steep.speed import TOO_FEW_WAVES, has_too_few_waves
from sim.results.findings import Check

# These limits are empirical.
WHOLE_RECORD_TOLERANCE = 0.01  # For a record that starts and ends calm.
BETWEEN_LULLS_TOLERANCE = 0.02  # A lull in a sea is not quite calm, and regular waves have none.
TAPER_PERIODS = 2
# A record starts and ends calm if its first and last few periods hold less than this fraction of its energy.
MAX_ENERGY_AT_CALM_ENDS = 0.002
CALM_END_PERIODS = 5
# The energy arrives early by a few times (ka)² x/cg. Beyond this fraction of the duration of the waves, it does not
# fall back to its linear value between groups.
MAX_RELATIVE_ADVANCE = 0.003
LULL_SEARCH_FRACTION = 0.4  # A lull is sought while this fraction of the energy passes, at each end of the record.
LULL_SEARCH_PASSES = 20  # The search settles in a few passes.
ENERGY_AT_ENDS = "too much energy crosses the ends of the record; increase time.duration, or add a nearer gauge"


def energy_kept(context: SteepContext) -> Check:
    """``energy_kept``: ∫ cg |A|² dt of the free waves at a gauge, over the same for the launched waves, against 1.

    The launched waves include a paddle's spurious free waves, which interfere with the linear waves of their own
    frequencies. The farthest gauge at which the check is conclusive is used; only the launched waves decide that.
    """
    reason = context.skip_reason
    gauges = [] if reason else sorted(context.gauges, key=lambda gauge: -abs(gauge.x - context.origin))
    gauges = [gauge for gauge in gauges if not has_too_few_waves(context, gauge.linear, context.incident_rows(gauge.x))]
    for gauge in gauges:
        if check := _at_gauge(context, gauge):
            return check
    reason = reason or (ENERGY_AT_ENDS if gauges else TOO_FEW_WAVES)
    return Check.skipped("energy_kept", None, "", BETWEEN_LULLS_TOLERANCE, reason)


def _at_gauge(context: SteepContext, gauge: GaugeRecord) -> Check | None:
    """The check at one gauge, or None if it would be inconclusive there."""
    rows = context.incident_rows(gauge.x)
    launched_flux = _energy_flux(context, context.launched_waves(gauge)[rows])
    total = launched_flux.sum()
    launched = np.cumsum(launched_flux) / total
    measured = np.cumsum(_energy_flux(context, gauge.free[rows])) / total
    note = f"the energy that passes x = {gauge.x:.4g} m, divided by the same without amplitude dispersion"
    end_rows = round(CALM_END_PERIODS * context.period / context.step)
    if launched[end_rows] + 1 - launched[-end_rows] < MAX_ENERGY_AT_CALM_ENDS:
        return Check.compare("energy_kept", measured[-1], 1.0, "", WHOLE_RECORD_TOLERANCE, note=note)

    sea = context.model.sea
    advance = sea.steepness**2 * (gauge.x - context.origin) / float(context.water.group_speed(sea.wavenumber))
    duration = context.step * total**2 / (launched_flux @ launched_flux)
    taper_rows = round(TAPER_PERIODS * context.period / context.step)
    launched = launched[taper_rows:-taper_rows]
    measured = measured[taper_rows:-taper_rows]
    has_both_ends = launched[0] < LULL_SEARCH_FRACTION and launched[-1] > 1 - LULL_SEARCH_FRACTION
    if abs(advance) > MAX_RELATIVE_ADVANCE * duration or not has_both_ends:
        return None
    # Upwave of the origin, the energy of a steep group passes late instead of early.
    sign = -1 if advance < 0 else 1
    ratio = sign * _slope_between_lulls(launched, sign * measured)
    return Check.compare("energy_kept", ratio, 1.0, "", BETWEEN_LULLS_TOLERANCE, note=note)


def _energy_flux(context: SteepContext, eta: FloatArray) -> FloatArray:
    """A multiple of cg |A|² at each time, for the frequencies that interact."""
    fft_size = 2 * eta.size
    omega = context.fft_frequencies(fft_size)
    weight = context.water.group_speed(context.water.wavenumber(omega)) * context.band.weight(omega)
    window = tukey_window(eta.size, TAPER_PERIODS * context.period / context.step)
    return np.asarray(np.abs(fft.ifft(fft.rfft(eta * window, fft_size) * np.sqrt(weight), fft_size)[: eta.size]) ** 2)


def _slope_between_lulls(launched: FloatArray, measured: FloatArray) -> float:
    """The slope of the line that touches the curve of measured against launched energy from below, near both ends."""
    early = np.flatnonzero(launched < LULL_SEARCH_FRACTION)
    late = np.flatnonzero(launched > 1 - LULL_SEARCH_FRACTION)
    slope = 0.0
    for _ in range(LULL_SEARCH_PASSES):
        excess = measured - slope * launched
        first = early[np.argmin(excess[early])]
        last = late[np.argmin(excess[late])]
        slope = float((measured[last] - measured[first]) / (launched[last] - launched[first]))
    return slope
