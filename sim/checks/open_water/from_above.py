"""Checks of waves on a two-dimensional grid, with η shaped (time, y, x)."""

import math

import numpy as np

from sim.analysis.fields.plane import STENCIL_HALF_WIDTH, centre_of_energy, tone_from_above
from sim.arrays import FloatArray
from sim.checks.measured import COARSE_STEP, HEIGHT_TOLERANCE, SPEED_TOLERANCE, period_formula
from sim.checks.open_water.along_x import (
    PACKET_OFF_GRID,
    SHORT_PACKET,
    carrier_note,
    is_tracked_long_enough,
    packet_formula,
)
from sim.checks.open_water.components import MAX_FITTED_COMPONENTS, TOO_MANY_COMPONENTS, WORST_COMPONENT
from sim.checks.reference.open_water.free_waves import WaveSum
from sim.models.open_water.packet import RoundPacket
from sim.models.open_water.pattern import Pattern
from sim.results.findings import Check
from sim.results.result import Result

# A record of N periods resolves a band of relative width 0.6/N. The error in ω/k is about the square of that width.
BAND_SPEED_TOLERANCE = 0.005
MIN_BAND_PERIODS = 14
MAX_BAND_PERIODS = 30
MAX_PERIOD_SHIFT = 0.3  # A measured frequency further than this fraction from the nominal one is not trusted.
MIN_SAMPLES_PER_WAVE = 6  # For the finite differences, in time and in space; empirical.
# These limit the cost.
SUBSAMPLED_POINTS_PER_WAVE = 12
MAX_POINTS_PER_AXIS = 256
FITTED_POINTS_PER_AXIS = 20
MEASURED_FRAMES = 24
MAX_CONDITION_NUMBER = 1e3  # Of the least-squares fit of the components; empirical.
MAX_ENERGY_OFF_GRID = 2e-4  # As a fraction of a packet's energy. More would shift the measured centroid.


def phase_speed(result: Result, pattern: Pattern, solution: WaveSum) -> Check:
    """``phase_speed``: ω/k of a narrow band, against the dispersion relation.

    ω and k come from the curvature of η in time and in space. The tolerance covers the width of the band.
    """
    sea = pattern.sea
    step = float(result.time[1] - result.time[0])
    dy = float(np.diff(result["y"])[0])
    dx = float(np.diff(result.x)[0])
    reason = _resolution_skip_reason(result, pattern)
    if not reason and np.ptp(result.time) - 2 * STENCIL_HALF_WIDTH * step < MIN_BAND_PERIODS * sea.period:
        reason = f"the run is shorter than {MIN_BAND_PERIODS + 1} periods"
    if reason:
        predicted = solution.omega / float(solution.water.wavenumber(solution.omega))
        return Check.skipped("phase_speed", predicted, "m/s", BAND_SPEED_TOLERANCE, reason)

    # Only the start of a long run, and the centre of a large grid, are measured.
    _, y_count, x_count = result.dataset("eta").shape
    rows = slice(0, round(MAX_BAND_PERIODS * sea.period / step), _stride(sea.period, step))
    lines = _central_part(y_count, _stride(sea.wavelength, dy))
    columns = _central_part(x_count, _stride(sea.wavelength, dx))
    spacings = (step * rows.step, dy * lines.step, dx * columns.step)
    omega, k = tone_from_above(result.dataset("eta")[rows, lines, columns], spacings, sea.omega)
    band_omega = omega if abs(omega / sea.omega - 1) < MAX_PERIOD_SHIFT else sea.omega
    note = f"at a period of {2 * math.pi / band_omega:.3g} s"
    predicted = band_omega / float(solution.water.wavenumber(band_omega))
    return Check.compare(
        "phase_speed",
        omega / (k or math.nan),
        predicted,
        "m/s",
        BAND_SPEED_TOLERANCE,
        note=note,
        formula=period_formula(band_omega),
    )


def _stride(period_or_wavelength: float, spacing: float) -> int:
    return max(1, int(period_or_wavelength / (SUBSAMPLED_POINTS_PER_WAVE * spacing)))


def _central_part(count: int, stride: int) -> slice:
    extent = MAX_POINTS_PER_AXIS * stride
    return slice(max(0, (count - extent) // 2), (count + extent) // 2, stride)


def _resolution_skip_reason(result: Result, pattern: Pattern) -> str:
    spacing = max(np.diff(result.x)[0], np.diff(result["y"])[0])
    if (
        spacing > pattern.sea.wavelength / MIN_SAMPLES_PER_WAVE
        or min(result.dataset("eta").shape[1:]) < 4 * STENCIL_HALF_WIDTH
    ):
        return "the grid is too coarse; increase its number of points"
    if np.diff(result.time)[0] > pattern.sea.period / MIN_SAMPLES_PER_WAVE:
        return COARSE_STEP
    return ""


def component_heights(result: Result, components: WaveSum) -> Check:
    """``wave_height``: the least-squares height of the worst component, against its target, to the height tolerance.

    The fit uses the target wavenumber vectors, so a component that travels in the wrong direction has almost no height.
    """
    target = 2 * np.abs(components.amplitudes)
    if target.size > MAX_FITTED_COMPONENTS:
        return Check.skipped("wave_height", target.max(), "m", HEIGHT_TOLERANCE, TOO_MANY_COMPONENTS)
    rows = _measured_rows(result)
    y_stride, x_stride = (1 + size // FITTED_POINTS_PER_AXIS for size in result.dataset("eta").shape[1:])
    mesh = np.meshgrid(result.time[rows], result["y"][::y_stride], result.x[::x_stride], indexing="ij")
    time, y, x = (coordinate.reshape(-1, 1) for coordinate in mesh)
    phase = components.wavenumber.real * x + components.wavenumber.imag * y - components.frequencies * time
    basis = np.hstack([np.cos(phase), np.sin(phase)])
    if np.linalg.cond(basis) > MAX_CONDITION_NUMBER:
        reason = "the components cannot be separated on this grid"
        return Check.skipped("wave_height", target.max(), "m", HEIGHT_TOLERANCE, reason)
    eta = np.array([result.dataset("eta")[row][::y_stride, ::x_stride] for row in rows], dtype=float)
    cosines, sines = np.split(np.linalg.pinv(basis) @ eta.ravel(), 2)
    heights = 2 * np.hypot(cosines, sines)
    worst = int(np.argmax(np.abs(heights / target - 1)))
    return Check.compare("wave_height", heights[worst], target[worst], "m", HEIGHT_TOLERANCE, note=WORST_COMPONENT)


def packet_speed(result: Result, pattern: RoundPacket, solution: WaveSum) -> Check:
    """``envelope_speed``: the speed of the centroid of η², against the energy-weighted cg, to the speed tolerance.

    Only the velocity along the target direction counts, so a packet that leaves that direction appears slow.
    """
    velocity = solution.mean_speed  # As a complex number, x + iy.
    speed = abs(velocity)
    x = result.x
    y = result["y"]
    rows = _measured_rows(result)
    rows = rows[[_energy_off_grid(pattern, x, y, time) <= MAX_ENERGY_OFF_GRID for time in result.time[rows]]]
    reason = _resolution_skip_reason(result, pattern)
    if not reason and not is_tracked_long_enough(result.time[rows], pattern.sea.period):
        reason = PACKET_OFF_GRID
    if not reason and pattern.is_short:
        reason = SHORT_PACKET
    if reason:
        return Check.skipped("envelope_speed", speed, "m/s", SPEED_TOLERANCE, reason)
    centroids = np.array([centre_of_energy(np.asarray(result.dataset("eta")[row], dtype=float), x, y) for row in rows])
    time = result.time[rows] - result.time[rows].mean()
    fitted_velocity = time @ centroids / (time @ time)
    measured = float((fitted_velocity * speed / velocity).real)
    note = carrier_note(result, solution, float(solution.water.wavenumber(solution.omega)))
    return Check.compare(
        "envelope_speed", measured, speed, "m/s", SPEED_TOLERANCE, note=note, formula=packet_formula(solution)
    )


def _measured_rows(result: Result) -> np.ndarray:
    return np.unique(np.linspace(0, result.time.size - 1, MEASURED_FRAMES).astype(int))


def _energy_off_grid(pattern: RoundPacket, x: FloatArray, y: FloatArray, time: float) -> float:
    """The fraction of the packet's energy that has reached the edges of the grid."""
    centres = pattern.centre + pattern.velocities * time
    margin = 0.7 * pattern.margin
    inside = (centres.real > x[0] + margin.real) & (centres.real < x[-1] - margin.real)
    inside &= (centres.imag > y[0] + margin.imag) & (centres.imag < y[-1] - margin.imag)
    return float(pattern.energy[~inside].sum())
