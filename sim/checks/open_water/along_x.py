"""Checks of a wave packet, a released hump and a random sea along a line.

The measurements have no start-up transient to allow for, so the required accuracies of speed and height apply directly.
"""

import math

import numpy as np

from sim.analysis.fields.energy import centroid_speed, crest_speed, standing_crest_speed
from sim.analysis.fields.front import leading_edge
from sim.analysis.records.envelope import envelope
from sim.analysis.records.statistics import peak_crest_speed
from sim.arrays import BoolArray, FloatArray
from sim.checks.measured import HEIGHT_TOLERANCE, SPEED_TOLERANCE, group_speed_symbol, period_formula
from sim.checks.reference.open_water.free_waves import FWHM, WaveSum
from sim.display import shown
from sim.models.layout import Layout
from sim.models.open_water.hump import ReleasedHump
from sim.models.open_water.packet import LOST_ENERGY, WavePacket
from sim.models.open_water.sea import IrregularSea
from sim.results.findings import Check
from sim.results.result import Result
from sim.scenario.spectra import MIN_REPEAT_PERIODS

PACKET_FRAMES = 100  # Stored times at which a packet is measured; limits the cost.
MIN_PACKET_FRAMES = 3
MIN_PACKET_PERIODS = 3
ROWS_PER_READ = 100  # Limits the memory used.
SEA_COLUMNS = 8  # Neighbouring grid points at which a random sea is measured.
# The grid must extend this far on each side of a hump, as k times the distance. That is about 11 widths; empirical.
MIN_HUMP_CLEARANCE = 25
PACKET_OFF_GRID = f"the whole packet is on the grid for less than {MIN_PACKET_PERIODS} periods"
SHORT_PACKET = "the packet is too short to separate its envelope from its carrier wave"


def is_tracked_long_enough(time: FloatArray, period: float) -> bool:
    """Whether a packet's speed can be fitted from its positions at these times."""
    return bool(time.size >= MIN_PACKET_FRAMES and np.ptp(time) >= MIN_PACKET_PERIODS * period)


def carrier_note(result: Result, solution: WaveSum, k: float) -> str:
    group_speed = float(solution.water.group_speed(k))
    return f"the group speed of the carrier wave is {shown(group_speed, 'm/s', result.units, 6)}"


def packet_formula(solution: WaveSum) -> str:
    return f"mean {group_speed_symbol(solution.water.current)}, weighted by energy"


def packet_checks(
    pattern: WavePacket, solution: WaveSum, result: Result, layout: Layout, skip_reason: str
) -> list[Check]:
    """``envelope_speed`` and ``phase_speed`` of a packet.

    The speed of the centroid of η² is compared with the energy-weighted mean of cg. The shift of the carrier's crests
    in one time step is compared with ω/k.
    """
    omega, k = solution.water.omega_and_wavenumber(pattern.waves)
    phase_speed = omega / k
    envelope_speed = solution.mean_speed.real
    rows = np.unique(np.linspace(0, layout.clock.count - 2, PACKET_FRAMES).astype(int))
    if not skip_reason:
        rows = rows[_is_on_grid(pattern, layout.x, result.time[rows])]
        if not is_tracked_long_enough(result.time[rows], pattern.sea.period):
            skip_reason = PACKET_OFF_GRID
        elif pattern.is_short:
            skip_reason = SHORT_PACKET
    if skip_reason:
        return [
            Check.skipped("envelope_speed", envelope_speed, "m/s", SPEED_TOLERANCE, skip_reason),
            Check.skipped("phase_speed", phase_speed, "m/s", SPEED_TOLERANCE, skip_reason),
        ]
    eta = np.asarray(result.dataset("eta")[rows], dtype=float)
    next_eta = np.asarray(result.dataset("eta")[rows + 1], dtype=float)
    measured_envelope = centroid_speed(result.time[rows], result.x, eta)
    measured_phase = crest_speed(result.x, eta, next_eta, result.time[1] - result.time[0], k)
    note = carrier_note(result, solution, k)
    return [
        Check.compare(
            "envelope_speed",
            measured_envelope,
            envelope_speed,
            "m/s",
            SPEED_TOLERANCE,
            note=note,
            formula=packet_formula(solution),
        ),
        Check.compare("phase_speed", measured_phase, phase_speed, "m/s", SPEED_TOLERANCE, formula="ω/k"),
    ]


def _is_on_grid(pattern: WavePacket, x: FloatArray, time: FloatArray) -> BoolArray:
    """For each time, whether only a negligible fraction of the packet's energy is off the grid."""
    centres = pattern.waves.x + np.outer(time, pattern.speeds)
    margin = 0.95 * pattern.half_width
    is_outside = (centres < x[0] + margin) | (centres > x[-1] - margin)
    return np.asarray(is_outside @ pattern.energy <= 2 * LOST_ENERGY)


def packet_front(pattern: WavePacket, result: Result) -> FloatArray:
    """The leading x, in m, at which the envelope is half of the initial amplitude, at each stored time."""
    surface = result.dataset("eta")
    envelopes = (envelope(surface[row : row + ROWS_PER_READ].T).T for row in range(0, len(surface), ROWS_PER_READ))
    return np.concatenate([leading_edge(result.x, block, pattern.waves.height / 4) for block in envelopes])


def hump_checks(
    pattern: ReleasedHump, solution: WaveSum, result: Result, layout: Layout, skip_reason: str
) -> list[Check]:
    """``phase_speed``: ω/k of one Fourier component of the hump, against the dispersion relation.

    The component has k = 1/σ, where σ is the hump's standard deviation. It oscillates as a standing wave, and is
    measured during the first period.
    """
    k = FWHM / pattern.waves.width
    clock = layout.clock
    predicted = solution.omega / k
    row_count = math.ceil(pattern.sea.period / clock.step) + 1
    if not skip_reason:
        clearance = min(pattern.waves.x - layout.x[0], layout.x[-1] - pattern.waves.x)
        if clock.start != 0 or row_count > clock.count or clearance < MIN_HUMP_CLEARANCE / k:
            skip_reason = "it needs the first period after the release, and a grid of 11 hump widths on each side"
    if skip_reason:
        return [Check.skipped("phase_speed", predicted, "m/s", SPEED_TOLERANCE, skip_reason)]
    # Distances from the centre of the hump, which moves with the current.
    x = result.x - pattern.waves.x - solution.water.current * result.time[:row_count, None]
    taper = np.cos(np.pi / 2 * np.clip(2 * np.abs(x) / clearance - 1, 0, 1)) ** 2
    measured = standing_crest_speed(x, taper * result.dataset("eta")[:row_count], result.time[1] - result.time[0], k)
    note = f"relative to the water, at a wavelength of {2 * math.pi / (k * pattern.waves.width):.2f} hump widths"
    formula = f"c, at a wavelength of {shown(2 * math.pi / k, 'm', result.units, 3)}"
    if solution.water.current:
        formula += ", relative to the water"
    return [Check.compare("phase_speed", measured, predicted, "m/s", SPEED_TOLERANCE, note=note, formula=formula)]


def sea_checks(
    pattern: IrregularSea, solution: WaveSum, result: Result, layout: Layout, skip_reason: str
) -> list[Check]:
    """``phase_speed`` at the spectral peak against ω/k, and ``wave_height``, Hm0 = 4 std(η), against the target Hm0."""
    repeat_period = pattern.random.open_water_repeat(layout.clock.count * layout.clock.step, from_above=False)
    omega_step = 2 * math.pi / repeat_period
    omega = omega_step * round(solution.omega / omega_step)
    phase_speed = omega / float(solution.water.wavenumber(omega))
    target_height = 2 * solution.amplitude
    if not skip_reason and layout.clock.duration < MIN_REPEAT_PERIODS * pattern.sea.period:
        skip_reason = f"the run is shorter than {MIN_REPEAT_PERIODS} peak periods"
    if skip_reason:
        return [
            Check.skipped("phase_speed", phase_speed, "m/s", SPEED_TOLERANCE, skip_reason),
            Check.skipped("wave_height", target_height, "m", HEIGHT_TOLERANCE, skip_reason),
        ]
    eta = np.asarray(result.dataset("eta")[:, :SEA_COLUMNS], dtype=float)
    measured = peak_crest_speed(eta, result.time[1] - result.time[0], layout.spacing, omega)
    return [
        Check.compare(
            "phase_speed",
            measured,
            phase_speed,
            "m/s",
            SPEED_TOLERANCE,
            note="at the spectral peak",
            formula=period_formula(omega),
        ),
        Check.compare("wave_height", 4 * eta.std(), target_height, "m", HEIGHT_TOLERANCE, note="Hm0"),
    ]
