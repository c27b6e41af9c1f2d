"""The ridges of the wave systems of a partition, which may be partly hidden by other swells or by a wind sea.

The thresholds are empirical. They rule out chance alignments, near or long-lived storms, and wind seas.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from sim.analysis.ridges.cells import DENSITY_SCATTER
from sim.analysis.ridges.partition import Partition
from sim.analysis.ridges.ridge_line import Pulse, Ridge
from sim.analysis.ridges.system_fit import bin_samples, robust_residual
from sim.analysis.ridges.wave_system import SLOPE_BAND, Parameter, WaveSystem
from sim.arrays import FloatArray
from sim.parsing.units import HOUR

# A system is visible in a bin if it has this fraction of the density. Cells in a gap or a wind sea count for less.
MIN_FRACTION = 0.3
# Its peak must also be this many times the rest of the sea, at its rise or at its fall.
MIN_CLEARANCE = 2.0
# A system of which only the fall is seen may be a decaying sea. So it must rise to CLEAR_RISE times the rest of the sea
# in MIN_RISES bins.
CLEAR_RISE = 3.0
MIN_RISES = 2
# Otherwise it must take this many pulse durations to cross the band, per unit of roughness.
MIN_SWEEP_PER_ROUGHNESS = 6.0
MIN_BINS = 3
# In Hz: three bins of 0.01 Hz, or four bins of 0.005 Hz.
MIN_BAND = 0.0145
# The least time to cross the band, in pulse durations.
MIN_SWEEP = 0.8
# The greatest error of the slope, as a fraction of the slope.
MAX_RELATIVE_ERROR = 0.5
# The pulse of each bin is tried at these shifts from the system's line, in hours.
TRIAL_SHIFTS = np.arange(-24.0, 25.0)
# Its density is also multiplied by the exponential of each of these, which have a Gaussian prior of this deviation.
TRIAL_LOG_GAINS = np.linspace(-0.9, 0.9, 7)
LOG_GAIN_DEVIATION = 0.4
# The number of times at which a pulse is sampled to find its centroid and its edges.
PROFILE_POINTS = 200


@dataclass(frozen=True)
class _FittedPulse(Pulse):
    rises_clear: bool


def fitted_ridges(partition: Partition, start: float, end: float) -> Iterator[Ridge]:
    """For each system, the longest straight sequence of its arrivals between two times, if that is dispersive."""
    for system in partition.patches:
        found = (_pulse(system, partition, column) for column in range(partition.cells.frequency.size))
        pulses = [pulse for pulse in found if pulse and start <= pulse.arrival <= end]
        if len(pulses) < MIN_BINS:
            continue
        blending = _blending(system, partition)
        for sequence in _sequences(pulses):
            ridge = Ridge(sequence, partition.roughness, blending)
            if ridge.is_straight:
                if _is_dispersive(ridge, sum(pulse.rises_clear for pulse in sequence)):
                    yield ridge
                break


def _sequences(pulses: list[_FittedPulse]) -> Iterator[tuple[_FittedPulse, ...]]:
    """Every sequence of consecutive pulses, the longest first.

    Among equally long sequences the lower frequencies come first, because a local sea is less likely to disturb them.
    """
    for count in range(len(pulses), MIN_BINS - 1, -1):
        for first in range(len(pulses) - count + 1):
            yield tuple(pulses[first : first + count])


def _is_dispersive(ridge: Ridge, rises: int) -> bool:
    return (
        ridge.width >= MIN_BAND
        and ridge.sweep >= MIN_SWEEP * ridge.duration
        and (rises >= MIN_RISES or ridge.sweep >= MIN_SWEEP_PER_ROUGHNESS * ridge.roughness * ridge.duration)
        and ridge.slope_error <= MAX_RELATIVE_ERROR * ridge.slope
    )


def _blending(system: WaveSystem, partition: Partition) -> float:
    """The standard error of the slope in s/Hz, from the covariance (J Jᵀ)⁻¹ of a joint fit with the neighbours."""
    group = [system, *partition.neighbours(system)]
    jacobian = partition.fit_of(group).jacobian(group)
    return math.sqrt(np.linalg.inv(jacobian @ jacobian.T)[Parameter.SLOPE, Parameter.SLOPE]) * HOUR / SLOPE_BAND


def _pulse(system: WaveSystem, partition: Partition, column: int) -> _FittedPulse | None:
    """The pulse of a system in one bin, or None if it is hidden, or is cut by an end of the record."""
    cells = partition.cells
    patch = partition.patches[system]
    cell = (patch.rows, column)
    own = patch.density[:, column]
    hours = cells.hours[patch.rows]
    core = np.flatnonzero(own > own.max(initial=0) / 2)
    if not core.size or core[0] == 0 or core[-1] == own.size - 1:
        return None
    floor = cells.floor[cell]
    weight = cells.weight[cell]
    rest = np.maximum(partition.total.density[cell] - own, 0) + floor
    fraction = np.average((own / (own + rest) * weight * DENSITY_SCATTER)[core], weights=own[core])
    edges = [core[0] - 1, core[-1] + 1]
    clearance = own.max() / rest[edges]
    if fraction < MIN_FRACTION or clearance.max() < MIN_CLEARANCE:
        return None

    fine = np.linspace(hours[edges[0]], hours[edges[1]], PROFILE_POINTS)
    frequencies = bin_samples(cells)[:, column]
    profiles = system.density(fine, frequencies[None, :, None])
    above = profiles.sum(axis=0) >= profiles.sum(axis=0).max() / 2
    fine = fine[above]
    profiles = profiles[:, above]
    shift, error = _arrival_shift(hours, own, rest, cells.density[cell] + floor, weight)
    times = cells.origin + HOUR * (
        shift + np.array([np.average(fine, weights=profiles.sum(axis=0)), fine[0], fine[-1]])
    )
    arrival, rise, fall = times.tolist()

    # The measured sea has no component across its own direction, so the model's is subtracted from this system.
    resultants = own * np.exp(1j * system.bearing) - 1j * partition.total.across[cell] * np.exp(
        1j * cells.direction[cell]
    )
    direction_weights = cells.direction_weight[cell][core] ** 2
    resultant = complex(np.average(resultants[core], weights=direction_weights)) if direction_weights.any() else 0j
    centre = float(np.average(frequencies, weights=profiles.sum(axis=1)))
    frequency = float(cells.frequency[column])
    return _FittedPulse(
        frequency, centre, arrival, HOUR * error, rise, fall, resultant, bool(clearance[0] >= CLEAR_RISE)
    )


def _arrival_shift(
    hours: FloatArray, own: FloatArray, rest: FloatArray, measured: FloatArray, weight: FloatArray
) -> tuple[float, float]:
    """The delay in hours of one bin's pulse relative to the fitted system, and the standard error of that delay.

    They are the mean and the standard deviation of the likelihood exp(−misfit/2), summed over the trial gains.
    """
    shifted = np.interp(hours - TRIAL_SHIFTS[:, None], hours, own, left=0, right=0)
    residuals = robust_residual(weight * np.log((rest + np.exp(TRIAL_LOG_GAINS)[:, None, None] * shifted) / measured))
    misfit = np.sum(residuals**2, axis=2) + (TRIAL_LOG_GAINS[:, None] / LOG_GAIN_DEVIATION) ** 2
    likelihood = special.softmax(-misfit / 2).sum(axis=0)
    shift = float(likelihood @ TRIAL_SHIFTS)
    return shift, math.sqrt(likelihood @ (TRIAL_SHIFTS - shift) ** 2)
