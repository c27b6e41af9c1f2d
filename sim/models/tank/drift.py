"""Removes the slow changes of level from a gauge's record, which would make the derived paddle signal drift.

A paddle holds a level η in a depth h only by moving steadily, at η √(g/h). So a set-down or a sensor's offset of one
millimetre can need more stroke than the waves do. A solitary wave needs its net displacement, and keeps it.
"""

import numpy as np

from sim.analysis.records.band import Limits, wave_band
from sim.analysis.records.filtering import filtered, smooth_step
from sim.arrays import FloatArray
from sim.engine.tank.flume import Flume
from sim.scenario.froude import rounded
from sim.scenario.waves import Record

# The limits that are tried, as fractions of the peak frequency. Motion below the first is drift, and not a long wave.
TRIAL_LIMITS = (1 / 16, 1 / 8, 1 / 4)
# Waves oscillate if the octave below the last limit has less than this fraction of their variance; empirical.
MAX_LONG_WAVE_SHARE = 0.02
# Drift is removed if it adds this fraction to the stroke.
MAX_DRIFT = 0.1
# A higher limit is used only if it removes less than this multiple of the variance of the drift itself.
MAX_REMOVED_RATIO = 1.5


def above(values: FloatArray, step: float, limit: float) -> FloatArray:
    """The record with everything above ``limit`` in Hz, and nothing below half of it. A wide edge rings little."""
    return filtered(values, step, lambda frequency: smooth_step(frequency, limit / 2, limit)) if limit else values


def without_drift(
    waves: Record, values: FloatArray, step: float, flume: Flume, *, may_choose: bool
) -> tuple[Record, FloatArray, tuple[str, ...]]:
    """The ``waves`` section with any chosen ``min_frequency``, the elevations above that frequency, and notes."""
    if waves.min_frequency is not None or not may_choose:
        return waves, above(values, step, waves.min_frequency or 0.0), ()
    peak = wave_band(values, step).peak
    if values.size * step * peak * TRIAL_LIMITS[-1] < 1:
        # The record is too short to tell drift from waves.
        return waves, values, ()
    limits = [rounded(float(f"{fraction * peak:.2g}")) for fraction in TRIAL_LIMITS]
    octave = wave_band(values, step, Limits(limits[-1] / 2, limits[-1]))
    if 1 - octave.share_below - octave.share_above >= MAX_LONG_WAVE_SHARE * octave.share_above:
        return waves, values, ()
    trials = {limit: above(values, step, limit) for limit in limits}
    removed = {limit: np.mean((values - trial) ** 2) for limit, trial in trials.items()}
    limit = max(limit for limit in limits if removed[limit] <= MAX_REMOVED_RATIO * removed[limits[0]])
    drifting, without_slowest, steady = (
        _stroke(each, step, flume) for each in (values, trials[limits[0]], trials[limit])
    )
    if drifting < (1 + MAX_DRIFT) * without_slowest:
        return waves, values, ()
    note = (
        f"Slow changes of the record's level would make the paddle drift, and need about {drifting / steady:.2g} times "
        f"the stroke of the waves. So frequencies below {waves.full_scale(limit, 'Hz'):.3g} Hz are left out. "
        "Give waves.min_frequency to change that, or 0 to keep them."
    )
    return waves.model_copy(update={"min_frequency": limit}), trials[limit], (note,)


def _stroke(eta: FloatArray, step: float, flume: Flume) -> float:
    """The stroke in m that makes these waves at the paddle, whose velocity is ω η / (H/S)."""

    def velocity_per_elevation(frequency: FloatArray) -> FloatArray:
        omega = 2 * np.pi * np.maximum(frequency, 1e-3 * frequency[1])
        return np.asarray(omega / flume.height_to_stroke(omega))

    return float(np.ptp(np.cumsum(filtered(eta, step, velocity_per_elevation)))) * step
