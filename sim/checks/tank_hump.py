"""The checks of a hump in a tank."""

import math
from collections.abc import Iterator

import numpy as np

from sim.analysis.fields.crest import first_crest
from sim.arrays import FloatArray
from sim.checks.allowance import Allowance
from sim.checks.kinematics import kinematics_checks
from sim.checks.measured import COARSE_GRID, Measured, grid_skip_reason
from sim.checks.reference.open_water.free_waves import FWHM
from sim.checks.reference.solution import Solution
from sim.checks.reference.tank.channel import Channel
from sim.checks.reference.tank.hump import solve_hump
from sim.checks.surface import spread, surface_checks
from sim.display import shown
from sim.models.tank_hump.model import TankHumpModel
from sim.results.findings import Check
from sim.results.result import Result
from sim.scenario.waves import Hump

TRAVEL = Allowance(0.005, 0.002, 0.05)
GREEN = Allowance(0.02, 0.01, 0.15)
# The mild-slope equation's one mode keeps the volume, and the shape of a hump over a slope, in long waves only.
LEVEL_TOLERANCE = 0.001
SHAPED_TOLERANCE = 0.01
# A Gaussian is down to 3e-4 at this many standard deviations, and its transform likewise.
EDGE = 4.0
# A hump has broken up into a train once its main wave lags √gh by this many radians.
MAX_LAG = 0.5
MOMENTS = 50


def measure(model: TankHumpModel, result: Result) -> Measured:
    channel = Channel.of(model.settings)
    skip_reason = grid_skip_reason(model)
    solution = solve_hump(channel, model.hump, float(result.time[-1]))
    checks = [
        *_long_wave_checks(
            result, channel, model.hump, solution, model.layout.clock.step > model.sea.shortest_period / 4
        ),
        _release(result, channel, model.hump, skip_reason),
        _volume(result, channel, model.hump, skip_reason),
        *surface_checks(result, solution, skip_reason != COARSE_GRID),
        *kinematics_checks(result, solution, model.sea.shortest_period),
    ]
    return Measured(checks)


def _long_wave_time(channel: Channel, hump: Hump, x: float) -> float:
    """∫dx/√gh from the hump's centre, which over a straight slope is the run over the mean of the two speeds."""
    corners = [(hump.x, float(channel.bed.depth_at(hump.x))), *(p for p in channel.bed.cut(x).points if p[0] > hump.x)]
    places, depths = np.transpose(corners)
    speeds = np.sqrt(channel.gravity * depths)
    return float(np.sum(2 * np.diff(places) / (speeds[1:] + speeds[:-1])))


def _farthest_record(result: Result) -> tuple[float, FloatArray]:
    """Of the grid's last point and the gauges."""
    found = [(0.0, np.zeros(result.time.size))]
    if result.has.eta:
        found.append((float(result.x[-1]), result.dataset("eta")[:, -1]))
    if result.has.gauges:
        last = int(np.argmax(result["gauges/x"]))
        found.append((float(result["gauges/x"][last]), result.dataset("gauges/eta")[:, last]))
    x, record = max(found, key=lambda each: each[0])
    return x, np.asarray(record, dtype=float)


def _long_wave_checks(
    result: Result, channel: Channel, hump: Hump, solution: Solution, is_coarse: bool
) -> Iterator[Check]:
    """The time and the height of the first crest, at the farthest place that is stored."""
    (x, record) = _farthest_record(result)
    time = result.time
    x = min(x, channel.length)
    is_beyond = x > hump.x + EDGE * hump.width / FWHM and solution.covers(np.array([x]))[0]
    due = _long_wave_time(channel, hump, x) if is_beyond else math.nan
    before, after = channel.bed.depth_at([hump.x, x])
    with_echo = 1 + channel.reflection * math.isclose(x, channel.length)
    crest = hump.height / 2 * (before / after) ** 0.25 * with_echo
    way = np.linspace(hump.x, x, 1000)
    turn = float(np.trapezoid(channel.wavenumber(solution.omega, channel.bed.depth_at(way)), way))
    reason = ""
    if not is_beyond:
        reason = "neither the grid nor a gauge reaches well beyond the hump"
    elif abs(turn - solution.omega * due) > MAX_LAG:
        reason = "the hump is too narrow for a long wave, and spreads into a train"
    elif is_coarse:
        reason = "the step is too coarse; lower time.step"
    elif not time[0] + 2 / solution.omega < due < time[-1] - 2 / solution.omega:
        reason = "the run does not cover the crest's arrival"
    if reason:
        yield Check.skipped("travel_time", due if is_beyond else None, "s", TRAVEL.least, reason)
        yield from [Check.skipped("greens_law", crest, "m", GREEN.least, reason)] * (not channel.bed.is_flat)
        return
    found, exact = (first_crest(time, each) for each in (record, solution.surface(time, np.array([x]))[:, 0]))
    where = f"at x = {shown(x, 'm', result.units)}"
    why = "dispersion, or an echo, shifts the crest"
    yield TRAVEL.check("travel_time", found[1], exact[1], due, "s", why=why, note=f"of the crest {where}, by ∫dx/√gh")
    if not channel.bed.is_flat:
        why = "the slope is not long beside the hump, or the hump disperses"
        note = f"the crest {where}, as h^(−1/4)" + f", times {with_echo:g} for its own echo" * (with_echo > 1)
        yield GREEN.check("greens_law", found[0], exact[0], crest, "m", why=why, note=note)


def _tolerance(channel: Channel) -> float:
    return LEVEL_TOLERANCE if channel.bed.is_flat else SHAPED_TOLERANCE


def _release(result: Result, channel: Channel, hump: Hump, reason: str) -> Check:
    if reason := reason or ("the record starts after the release" if result.time[0] else ""):
        return Check.skipped("release", 0.0, "", _tolerance(channel), reason)
    asked = 0.5 ** (2 * (result.x - hump.x) / hump.width) ** 2
    share = float(np.abs(result.dataset("eta")[0] / hump.height - asked).max())
    return Check.misfit("release", share, _tolerance(channel), note="the surface at t = 0, against the asked hump")


def _volume(result: Result, channel: Channel, hump: Hump, reason: str) -> Check:
    """The mean of ∫η dx, until the first waves get out at the far end."""
    sigma = hump.width / FWHM
    tolerance = _tolerance(channel)
    asked = hump.height * sigma * math.sqrt(2 * math.pi) / (1 if hump.x else 2)
    water = channel.water_at(hump.x)
    due = _long_wave_time(channel, hump, channel.length)
    speed = math.sqrt(channel.gravity * water.depth)
    # The longest waves have an Airy front ahead of them.
    ahead = EDGE * (sigma + math.cbrt(channel.bed.deepest**2 * speed * due / 2))
    leaves = (due - ahead / speed) * min(speed / float(water.group_speed(EDGE / sigma)), 1)
    rows = np.flatnonzero((result.time <= leaves) | (channel.reflection == 1))
    if not reason and (result.x[0] > 0 or result.x[-1] < channel.length * (1 - 1e-9)):
        reason = "the grid does not cover the tank"
    if reason := reason or ("" if rows.size > 1 else "waves leave at the far end too soon"):
        return Check.skipped("volume", asked, "m^2", tolerance, reason)
    held = [
        np.trapezoid(result.dataset("eta")[row].astype(float), result.x) for row in rows[spread(rows.size, MOMENTS)]
    ]
    note = f"∫η dx up to t = {shown(result.time[rows[-1]], 's', 'si')}"
    return Check.compare("volume", float(np.mean(held)), asked, "m^2", tolerance, note=note)
