"""The ridges of a partition's wave systems, which other swells or a wind sea may hide in part."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from sim.analysis.ridges.cells import DENSITY_SCATTER
from sim.analysis.ridges.partition import Partition
from sim.analysis.ridges.ridge_line import Pulse, Ridge
from sim.analysis.ridges.system_fit import bin_samples, softened
from sim.analysis.ridges.wave_system import SLOPE_BAND, Part, WaveSystem
from sim.arrays import FloatArray
from sim.parsing.units import HOUR

# A system is seen in a bin where it makes this share of the density, with cells in a gap or a wind sea counting less,
MIN_SHARE = 0.3
# and where it stands this many times above the rest of the sea at its rise or at its fall.
MIN_CLEARANCE = 2.0
# What only ever shows its fall may be a dying sea. So a ridge must be seen to rise, this clearly and in this many
# bins, or else sweep for this many pulse durations for each unit of the fit's roughness.
CLEAR_RISE = 3.0
MIN_RISES = 2
ROUGH_SWEEP = 6.0
MIN_BINS = 3
# In Hz: three bins of 0.01 Hz, or four of 0.005.
MIN_BAND = 0.0145
# The time to cross the band, in pulse durations, and the error of the slope as a share of it.
MIN_SWEEP = 0.8
MAX_ERROR = 0.5
# Each bin's pulse is tried this many hours off the system's line, and at these logarithms of its density.
SHIFTS = np.arange(-24.0, 25.0)
GAINS = np.linspace(-0.9, 0.9, 7)
GAIN_SPREAD = 0.4
PROFILE_POINTS = 200


@dataclass(frozen=True)
class _Seen(Pulse):
    rises_clear: bool


def fitted_ridges(partition: Partition, start: float, end: float) -> Iterator[Ridge]:
    """Of each system, the longest run of arrivals between two times that is straight, if that is dispersive."""
    for system in partition.patches:
        seen = (_pulse(system, partition, column) for column in range(partition.cells.frequency.size))
        pulses = [pulse for pulse in seen if pulse and start <= pulse.arrival <= end]
        if len(pulses) < MIN_BINS:
            continue
        errors = partition.roughness, _blending(system, partition)
        # Of two equally long, the lower is the less likely to have met a local sea.
        runs = (
            pulses[first : first + count]
            for count in range(len(pulses), MIN_BINS - 1, -1)
            for first in range(len(pulses) - count + 1)
        )
        run = next((run for run in runs if Ridge(tuple(run), *errors).is_straight), [])
        if run and _is_dispersive(ridge := Ridge(tuple(run), *errors), sum(pulse.rises_clear for pulse in run)):
            yield ridge


def _is_dispersive(ridge: Ridge, rises: int) -> bool:
    return (
        ridge.width >= MIN_BAND
        and ridge.sweep >= MIN_SWEEP * ridge.duration
        and (rises >= MIN_RISES or ridge.sweep >= ROUGH_SWEEP * ridge.roughness * ridge.duration)
        and ridge.slope_error <= MAX_ERROR * ridge.slope
    )


def _blending(system: WaveSystem, partition: Partition) -> float:
    group = [system, *partition.neighbours(system)]
    jacobian = partition.fit_of(group).jacobian(group)
    return math.sqrt(np.linalg.inv(jacobian @ jacobian.T)[Part.SLOPE, Part.SLOPE]) * HOUR / SLOPE_BAND


def _pulse(system: WaveSystem, partition: Partition, column: int) -> _Seen | None:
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
    share = np.average((own / (own + rest) * weight * DENSITY_SCATTER)[core], weights=own[core])
    edges = [core[0] - 1, core[-1] + 1]
    clearance = own.max() / rest[edges]
    if share < MIN_SHARE or clearance.max() < MIN_CLEARANCE:
        return None

    fine = np.linspace(hours[edges[0]], hours[edges[1]], PROFILE_POINTS)
    within = bin_samples(cells)[:, column]
    parts = system.density(fine, within[None, :, None])
    above = parts.sum(axis=0) >= parts.sum(axis=0).max() / 2
    fine = fine[above]
    parts = parts[:, above]
    shift, error = _shift(hours, own, rest, cells.density[cell] + floor, weight)
    times = cells.origin + HOUR * (shift + np.array([np.average(fine, weights=parts.sum(axis=0)), fine[0], fine[-1]]))
    arrival, rise, fall = times.tolist()

    # Nothing measured points across the measured direction, so what the fit leaves there is taken off this system.
    flows = own * np.exp(1j * system.bearing) - 1j * partition.total.across[cell] * np.exp(1j * cells.direction[cell])
    trust = cells.direction_weight[cell][core] ** 2
    flow = complex(np.average(flows[core], weights=trust)) if trust.any() else 0j
    centre = float(np.average(within, weights=parts.sum(axis=1)))
    frequency = float(cells.frequency[column])
    return _Seen(frequency, centre, arrival, HOUR * error, rise, fall, flow, bool(clearance[0] >= CLEAR_RISE))


def _shift(
    hours: FloatArray, own: FloatArray, rest: FloatArray, measured: FloatArray, weight: FloatArray
) -> tuple[float, float]:
    """How many hours later than fitted one bin has its pulse, and the standard error of that."""
    shifted = np.interp(hours - SHIFTS[:, None], hours, own, left=0, right=0)
    misses = softened(weight * np.log((rest + np.exp(GAINS)[:, None, None] * shifted) / measured))
    misfit = np.sum(misses**2, axis=2) + (GAINS[:, None] / GAIN_SPREAD) ** 2
    likelihood = special.softmax(-misfit / 2).sum(axis=0)
    shift = float(likelihood @ SHIFTS)
    return shift, math.sqrt(likelihood @ (SHIFTS - shift) ** 2)
