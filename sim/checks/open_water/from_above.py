"""The checks of waves that are seen from above."""

import math

import numpy as np

from sim.analysis.fields.plane import REACH, centre_of_energy, tone_from_above
from sim.arrays import FloatArray
from sim.checks.measured import HEIGHT_TOLERANCE, SPEED_TOLERANCE
from sim.checks.open_water.components import MAX_COMPONENTS
from sim.checks.reference.open_water.free_waves import WaveSum
from sim.display import shown
from sim.models.open_water.packet import RoundPacket
from sim.models.open_water.pattern import Pattern
from sim.results.findings import Check
from sim.results.result import Result

# A band of N periods is about 0.6/N wide, and the error is the square of that.
BAND_TOLERANCE = 0.005
FEWEST_PERIODS = 14
MAX_PERIODS = 30
MIN_SAMPLES = 6
MAX_SIDE = 256
FRAMES = 24
# Energy off the grid shifts the measured centre.
LOST_ENERGY = 2e-4


def phase_speed(result: Result, pattern: Pattern, solution: WaveSum) -> Check:
    sea = pattern.sea
    steps = (float(result.time[1] - result.time[0]), float(np.diff(result["y"])[0]), float(np.diff(result.x)[0]))
    reason = coarseness(result, pattern)
    if not reason and np.ptp(result.time) - 2 * REACH * steps[0] < FEWEST_PERIODS * sea.period:
        reason = f"the run is shorter than {FEWEST_PERIODS + 1} periods"
    if reason:
        return Check.skipped(
            "phase_speed",
            solution.omega / float(solution.water.wavenumber(solution.omega)),
            "m/s",
            BAND_TOLERANCE,
            reason,
        )
    waves = (sea.period, sea.wavelength, sea.wavelength)
    strides = [max(1, int(wave / (12 * step))) for wave, step in zip(waves, steps, strict=True)]
    shape = result.dataset("eta").shape
    # The middle of a wide grid, and the opening of a long run.
    part = [slice(0, round(MAX_PERIODS * sea.period / steps[0]), strides[0])]
    part += [
        slice(max(0, (n - MAX_SIDE * s) // 2), (n + MAX_SIDE * s) // 2, s)
        for n, s in zip(shape[1:], strides[1:], strict=True)
    ]
    in_time, in_y, in_x = np.multiply(steps, strides)
    omega, k = tone_from_above(result.dataset("eta")[tuple(part)], (in_time, in_y, in_x), sea.omega)
    main = omega if abs(omega / sea.omega - 1) < 0.3 else sea.omega
    note = f"at a period of {2 * math.pi / main:.3g} s"
    predicted = main / float(solution.water.wavenumber(main))
    return Check.compare("phase_speed", omega / (k or math.nan), predicted, "m/s", BAND_TOLERANCE, note=note)


def coarseness(result: Result, pattern: Pattern) -> str:
    spacing = max(np.diff(result.x)[0], np.diff(result["y"])[0])
    if spacing > pattern.sea.wavelength / MIN_SAMPLES or min(result.dataset("eta").shape[1:]) < 4 * REACH:
        return "the grid is too coarse; raise its points"
    return (
        "the step is too coarse; lower time.step" if np.diff(result.time)[0] > pattern.sea.period / MIN_SAMPLES else ""
    )


def component_heights(result: Result, components: WaveSum) -> Check:
    """By least squares on some frames, which gives little or nothing for a train that heads the wrong way."""
    rows = _some_rows(result)
    asked = 2 * np.abs(components.amplitudes)
    stride = [1 + size // 20 for size in result.dataset("eta").shape[1:]]
    time, y, x = (
        a.reshape(-1, 1)
        for a in np.meshgrid(result.time[rows], result["y"][:: stride[0]], result.x[:: stride[1]], indexing="ij")
    )
    if asked.size > MAX_COMPONENTS:
        return Check.skipped(
            "wave_height", asked.max(), "m", HEIGHT_TOLERANCE, f"there are over {MAX_COMPONENTS} trains"
        )
    phase = components.wavenumber.real * x + components.wavenumber.imag * y - components.frequencies * time
    basis = np.hstack([np.cos(phase), np.sin(phase)])
    if np.linalg.cond(basis) > 1e3:
        return Check.skipped("wave_height", asked.max(), "m", HEIGHT_TOLERANCE, "the grid cannot tell the trains apart")
    eta = np.array([result.dataset("eta")[row][:: stride[0], :: stride[1]] for row in rows], dtype=float)
    found = 2 * np.hypot(*np.split(np.linalg.pinv(basis) @ eta.ravel(), 2))
    worst = int(np.argmax(np.abs(found / asked - 1)))
    return Check.compare(
        "wave_height", found[worst], asked[worst], "m", HEIGHT_TOLERANCE, note="the train that is farthest off"
    )


def packet_speed(result: Result, pattern: RoundPacket, solution: WaveSum) -> Check:
    """Along the asked direction, so that a packet that strays from it reads slow."""
    speed = solution.mean_speed
    x = result.x
    y = result["y"]
    rows = _some_rows(result)
    rows = rows[[_lost(pattern, x, y, time) <= LOST_ENERGY for time in result.time[rows]]]
    reason = coarseness(result, pattern)
    if not reason and (rows.size < 3 or np.ptp(result.time[rows]) < 3 * pattern.sea.period):
        reason = "the whole packet is not on the grid for three periods"
    elif not reason and pattern.is_short:
        reason = "the packet is too short to have an envelope apart from its waves"
    if reason:
        return Check.skipped("envelope_speed", abs(speed), "m/s", SPEED_TOLERANCE, reason)
    centres = np.array([centre_of_energy(np.asarray(result.dataset("eta")[row], dtype=float), x, y) for row in rows])
    since = result.time[rows] - result.time[rows].mean()
    measured = float((since @ centres / (since @ since) * abs(speed) / speed).real)
    carrier = shown(
        float(solution.water.group_speed(solution.water.wavenumber(solution.omega))), "m/s", result.units, 6
    )
    return Check.compare(
        "envelope_speed", measured, abs(speed), "m/s", SPEED_TOLERANCE, note=f"the carrier's cg is {carrier}"
    )


def _some_rows(result: Result) -> np.ndarray:
    return np.unique(np.linspace(0, result.time.size - 1, FRAMES).astype(int))


def _lost(pattern: RoundPacket, x: FloatArray, y: FloatArray, time: float) -> float:
    centres = pattern.centre + pattern.velocities * time
    margin = 0.7 * pattern.margin
    inside = (centres.real > x[0] + margin.real) & (centres.real < x[-1] - margin.real)
    inside &= (centres.imag > y[0] + margin.imag) & (centres.imag < y[-1] - margin.imag)
    return float(pattern.energy[~inside].sum())
