"""The checks of a Gaussian hump of water that is released from rest in a tank."""

import math
from collections.abc import Iterator

import numpy as np

from sim.analysis.fields.crest import first_crest
from sim.arrays import FloatArray
from sim.checks.allowance import Allowance
from sim.checks.kinematics import kinematics_checks
from sim.checks.measured import (
    COARSE_GRID,
    COARSE_STEP,
    MIN_SAMPLES_TO_MEASURE,
    PARTIAL_GRID,
    Measured,
    grid_skip_reason,
)
from sim.checks.reference.open_water.free_waves import FWHM
from sim.checks.reference.solution import Solution
from sim.checks.reference.tank.channel import Channel
from sim.checks.reference.tank.hump import solve_hump
from sim.checks.surface import evenly_spaced_indices, surface_checks
from sim.display import shown
from sim.models.tank_hump.model import TankHumpModel
from sim.results.findings import Check
from sim.results.result import Result
from sim.scenario.waves import Hump

# Both predictions are long-wave limits, from which dispersion and reflections cause departures; empirical.
TRAVEL_TIME_ALLOWANCE = Allowance(tolerance=0.002, max_departure=0.05)
GREENS_LAW_ALLOWANCE = Allowance(tolerance=0.01, max_departure=0.15)
FLAT_BED_TOLERANCE = 0.001  # The accuracy required of the surface.
# The mild-slope equation has one vertical mode, so it conserves the volume and the initial shape only in long waves.
UNEVEN_BED_TOLERANCE = 0.01
GAUSSIAN_EXTENT = 4.0  # Standard deviations, at which a Gaussian and its transform have fallen to 3e-4.
# In rad. If the dominant wave lags a wave of speed √gh by more, the hump has dispersed into several waves.
MAX_DISPERSIVE_LAG = 0.5
VOLUME_SAMPLES = 50  # Stored times over which the volume is averaged; limits the cost.


def measure(model: TankHumpModel, result: Result) -> Measured:
    channel = Channel.of(model.settings)
    skip_reason = grid_skip_reason(model)
    solution = solve_hump(channel, model.hump, float(result.time[-1]))
    step_is_coarse = model.layout.clock.step > model.sea.shortest_period / MIN_SAMPLES_TO_MEASURE
    checks = [
        *_long_wave_checks(result, channel, model.hump, solution, step_is_coarse),
        _release(result, channel, model.hump, skip_reason),
        _volume(result, channel, model.hump, skip_reason),
        *surface_checks(result, solution, skip_reason != COARSE_GRID),
        *kinematics_checks(result, solution, model.sea.shortest_period),
    ]
    return Measured(checks)


def _long_wave_time(channel: Channel, hump: Hump, x: float) -> float:
    """∫dx/√gh from the centre of the hump to x, in s. On a plane slope it is the length over the mean end speed."""
    corners = [(hump.x, float(channel.bed.depth_at(hump.x)))]
    corners += [point for point in channel.bed.cut(x).points if point[0] > hump.x]
    positions, depths = np.transpose(corners)
    speeds = np.sqrt(channel.gravity * depths)
    return float(np.sum(2 * np.diff(positions) / (speeds[1:] + speeds[:-1])))


def _farthest_record(result: Result) -> tuple[float, FloatArray]:
    """The x and the record of η at the last grid point or the last gauge, whichever is farther."""
    candidates = [(0.0, np.zeros(result.time.size))]
    if result.has.eta:
        candidates.append((float(result.x[-1]), result.dataset("eta")[:, -1]))
    if result.has.gauges:
        last = int(np.argmax(result["gauges/x"]))
        candidates.append((float(result["gauges/x"][last]), result.dataset("gauges/eta")[:, last]))
    x, record = max(candidates, key=lambda candidate: candidate[0])
    return x, np.asarray(record, dtype=float)


def _long_wave_checks(
    result: Result, channel: Channel, hump: Hump, solution: Solution, step_is_coarse: bool
) -> Iterator[Check]:
    """``travel_time`` and ``greens_law``: the time and the height of the first crest at the farthest stored point.

    The time is compared with ∫dx/√gh. Over an uneven bed the height is compared with Green's law, ½ H (h₀/h)^¼, times
    1 + R at the far end. Both must agree with the same readings of the independent solution.
    """
    x, record = _farthest_record(result)
    time = result.time
    x = min(x, channel.length)
    is_beyond_hump = x > hump.x + GAUSSIAN_EXTENT * hump.width / FWHM and solution.covers(np.array([x]))[0]
    predicted_time = _long_wave_time(channel, hump, x) if is_beyond_hump else math.nan
    source_depth, depth = channel.bed.depth_at([hump.x, x])
    reflection_factor = 1 + channel.reflection if math.isclose(x, channel.length) else 1.0
    predicted_crest = hump.height / 2 * (source_depth / depth) ** 0.25 * reflection_factor
    path = np.linspace(hump.x, x, 1000)
    phase = float(np.trapezoid(channel.wavenumber(solution.omega, channel.bed.depth_at(path)), path))

    reason = ""
    if not is_beyond_hump:
        reason = "no grid point or gauge is far enough from the hump"
    elif abs(phase - solution.omega * predicted_time) > MAX_DISPERSIVE_LAG:
        reason = "the hump is too narrow for long-wave theory, and disperses into several waves"
    elif step_is_coarse:
        reason = COARSE_STEP
    elif not time[0] + 2 / solution.omega < predicted_time < time[-1] - 2 / solution.omega:
        reason = "the run does not include the arrival of the crest"
    if reason:
        known_time = predicted_time if is_beyond_hump else None
        yield Check.skipped("travel_time", known_time, "s", TRAVEL_TIME_ALLOWANCE.tolerance, reason)
        if not channel.bed.is_flat:
            yield Check.skipped("greens_law", predicted_crest, "m", GREENS_LAW_ALLOWANCE.tolerance, reason)
        return

    crest, crest_time = first_crest(time, record)
    exact_crest, exact_time = first_crest(time, solution.surface(time, np.array([x]))[:, 0])
    where = f"at x = {shown(x, 'm', result.units)}"
    cause = "dispersion or a reflection shifts the crest"
    note = f"arrival of the crest {where}, against ∫dx/√gh"
    yield TRAVEL_TIME_ALLOWANCE.check(
        "travel_time", crest_time, exact_time, predicted_time, "s", cause=cause, note=note, formula=f"∫dx/√gh, {where}"
    )
    if not channel.bed.is_flat:
        cause = "the slope is short compared with the hump, or the hump disperses"
        note = f"crest height {where}, proportional to h^(−1/4)"
        if reflection_factor > 1:
            note += f", times {reflection_factor:g} to include the reflection"
        yield GREENS_LAW_ALLOWANCE.check("greens_law", crest, exact_crest, predicted_crest, "m", cause=cause, note=note)


def _tolerance(channel: Channel) -> float:
    return FLAT_BED_TOLERANCE if channel.bed.is_flat else UNEVEN_BED_TOLERANCE


def _release(result: Result, channel: Channel, hump: Hump, skip_reason: str) -> Check:
    """``release``: the largest difference between η at t = 0 and the target Gaussian, relative to its height."""
    if not skip_reason and result.time[0] != 0:
        skip_reason = "the record starts after the release"
    if skip_reason:
        return Check.skipped("release", 0.0, "", _tolerance(channel), skip_reason)
    target_shape = 0.5 ** (2 * (result.x - hump.x) / hump.width) ** 2
    misfit = float(np.abs(result.dataset("eta")[0] / hump.height - target_shape).max())
    return Check.misfit("release", misfit, _tolerance(channel), note="the surface at t = 0, against the target hump")


def _volume(result: Result, channel: Channel, hump: Hump, skip_reason: str) -> Check:
    """``volume``: the mean of ∫η dx until waves leave at the far end, against the initial volume H σ √(2π)."""
    sigma = hump.width / FWHM
    tolerance = _tolerance(channel)
    predicted = hump.height * sigma * math.sqrt(2 * math.pi)
    if hump.x == 0:
        predicted /= 2  # Only half of a hump that is centred on the wall is in the tank.
    water = channel.water_at(hump.x)
    travel_time = _long_wave_time(channel, hump, channel.length)
    speed = math.sqrt(channel.gravity * water.depth)
    # Dispersion spreads the leading wave into an Airy front of width (h² c t / 2)^⅓.
    front_length = GAUSSIAN_EXTENT * (sigma + math.cbrt(channel.bed.deepest**2 * speed * travel_time / 2))
    # With surface tension, the shortest waves can be faster than √gh.
    speed_ratio = min(speed / float(water.group_speed(GAUSSIAN_EXTENT / sigma)), 1)
    first_outflow = (travel_time - front_length / speed) * speed_ratio
    rows = np.flatnonzero((result.time <= first_outflow) | (channel.reflection == 1))
    if not skip_reason:
        if result.x[0] > 0 or result.x[-1] < channel.length * (1 - 1e-9):
            skip_reason = PARTIAL_GRID
        elif rows.size < 2:
            skip_reason = "waves leave through the far end too soon"
    if skip_reason:
        return Check.skipped("volume", predicted, "m^2", tolerance, skip_reason)
    sampled_rows = rows[evenly_spaced_indices(rows.size, VOLUME_SAMPLES)]
    volumes = [np.trapezoid(result.dataset("eta")[row].astype(float), result.x) for row in sampled_rows]
    note = f"∫η dx up to t = {shown(result.time[rows[-1]], 's', 'si')}"
    return Check.compare("volume", float(np.mean(volumes)), predicted, "m^2", tolerance, note=note)
