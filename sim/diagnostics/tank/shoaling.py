"""What the bed does to the waves: where they steepen and break, and where its shape is beyond the theory."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sim.arrays import FloatArray, runs_of
from sim.diagnostics.validity import order_open_to
from sim.display import shown
from sim.engine.tank.flume import Flume
from sim.models.medium import Sea
from sim.models.tank.model import TankModel, breaker_depth
from sim.results.findings import BreakingZone
from sim.theory.bed import Bed
from sim.theory.dispersion import wavenumber
from sim.theory.limits import (
    URSELL_LIMIT,
    breaking_height,
    capillary_warnings,
    steepness_warnings,
    ursell_number,
    ursell_warnings,
)

# A last slope that rises to this share of the depth at its toe, and ends within a wave of the far end, is a beach.
BEACH_RISE = 0.25
# One vertical mode overrates what a steeper slope reflects, unless the waves are longer than the first kh or shorter
# than the second, or the depth changes by less than this share.
STEEPEST_SLOPE = 1 / 3
FELT_KH = (0.2, math.pi)
SLIGHT_STEP = 0.1
# A cut that changes a beach's reflection by this much decides it.
CUT_REFLECTION = 0.01


class _AlongTheBed(NamedTuple):
    x: FloatArray
    depth: FloatArray
    wavenumber: FloatArray
    gain: FloatArray
    """The main wave's height over that at the paddle."""

    @classmethod
    def of(cls, flume: Flume, omega: float) -> "_AlongTheBed":
        x = np.sort(np.r_[np.linspace(0, flume.length, 2 if flume.is_uniform else 1001), flume.bed.refined(0.01)[0]])
        return cls(x, flume.bed.depth_at(x), flume.wavenumber(omega, x), flume.gain(omega, x))


def breaking_zones(flume: Flume, sea: Sea) -> tuple[BreakingZone, ...]:
    """Of the waves on their way out, with no loss to earlier breaking."""
    x, depth, k, gain = _AlongTheBed.of(flume, sea.omega)
    breaks = (gain * sea.highest_height > breaking_height(k, depth)) | (x >= flume.breaker_line)
    return tuple(BreakingZone(float(x[first]), float(x[after - 1])) for first, after in runs_of(breaks))


def bed_warnings(tank: TankModel) -> Iterator[str]:
    """Each for the place where it is worst. A beach is meant to make the waves steep, and to break them."""
    flume = tank.flume
    sea = tank.drive.sea
    units = tank.scenario.display_units
    zones = breaking_zones(flume, sea)
    along = _AlongTheBed.of(flume, sea.omega)
    toe = _toe_of_beach(flume, sea, zones)
    x, depth, k, gain = (each[along.x <= toe] for each in along)

    def metres(value: float) -> str:
        return shown(float(value), "m", units, 3)

    def place(index: np.intp) -> str:
        return f" It is worst at x = {metres(x[index])}, after shoaling." if np.ptp(depth) else ""

    order = order_open_to(tank.scenario)
    worst = np.argmax((gain * k).round(9))
    steepness = sea.steepness * gain[worst] * k[worst] / sea.wavenumber
    steep = steepness_warnings(sea.height, steepness, units, order, flume.capillary_area * sea.wavenumber**2)
    yield from (warning + place(worst) for warning in steep)
    ursell = ursell_number(along.gain * sea.height, along.wavenumber, along.depth)
    worst = np.argmax(ursell[: x.size].round(9))
    first = np.argmax(ursell > URSELL_LIMIT)
    holds = f" Up to x = {metres(along.x[first])} it is within the limit." if first else ""
    yield from (warning + place(worst) + holds for warning in ursell_warnings(sea.height, ursell[worst], units, order))
    peaked = (
        f"From x = {metres(along.x[first])} on, at Ursell numbers above {URSELL_LIMIT:g}, real waves are more peaked."
    )
    peaked = peaked if along.x[first] > toe else ""
    for zone in zones:
        there = metres(float(flume.bed.depth_at(zone.start)))
        where = f"Breaking: real waves would break from x = {metres(zone.start)}, in {there} of water"
        if zone.start > toe:
            fate = (
                "and are absorbed from there on"
                if math.isfinite(flume.breaker_line)
                else "and from there on these are too high"
            )
            yield f"{where}, as they should on a beach, {fate}. {peaked}".strip()
        else:
            yield (
                f"{where}, to x = {metres(zone.stop)}. That is not simulated, so from there on these are too high. "
                "Lower the height."
            )
    if peaked and not any(zone.start > toe for zone in zones):
        yield f"The waves shoal on the beach. {peaked}"
    yield from capillary_warnings(float(k.max()), float(depth.min()), flume.fluid, units)
    yield from steep_slope_warnings(flume, sea.omega, units)
    if math.isfinite(toe) and math.isinf(flume.breaker_line) and not flume.echoes:
        yield from _cut_warnings(tank)


def _toe_of_beach(flume: Flume, sea: Sea, zones: Sequence[BreakingZone]) -> float:
    """Where the bed starts its last rise, if that is a beach; else inf."""
    x, depth = np.array(flume.bed.points).T
    if not (rising := np.flatnonzero(np.diff(depth) < 0)).size or depth[rising[-1] + 1] != depth[-1]:
        return math.inf
    # A berm is part of the beach, but not the level bed before it, nor a hollow behind a bar.
    first = max(
        (n + 1 for n in range(rising[-1]) if depth[n + 1] > depth[n] or depth[n + 1] >= depth[: n + 2].max()), default=0
    )
    level = (x[-1] - x[rising[-1] + 1]) * float(flume.wavenumber(sea.omega, x[-1])) / (2 * math.pi)
    breaks = zones and zones[-1].stop == flume.length and zones[-1].start > x[first]
    return float(x[first]) if breaks or (depth[-1] <= BEACH_RISE * depth[first] and level < 1) else math.inf


def steep_slope_warnings(flume: Flume, omega: float, units: str) -> Iterator[str]:
    """For the first one."""
    x, depth = np.array(flume.bed.points).T
    for first, after in runs_of(np.abs(np.diff(depth)) > STEEPEST_SLOPE * np.diff(x)):
        some = depth[first : after + 1]
        run = x[after] - x[first]
        kh = wavenumber(omega, some, gravity=flume.gravity) * some
        if kh.max() > FELT_KH[0] and kh.min() < FELT_KH[1] and np.ptp(some) > SLIGHT_STEP * some.max():
            shape = f"a slope of 1:{run / np.abs(np.diff(some)).sum():.2g}" if run else "a step"
            yield (
                f"The bed has {shape} at x = {shown(x[first], 'm', units, 3)}, too steep for the mild-slope "
                f"equation, which holds up to 1:{1 / STEEPEST_SLOPE:g}. Its reflection is overrated: at a step it can "
                "be a fifth too high. Ease the slope, or take the reflection as rough."
            )
            return


def _cut_warnings(tank: TankModel) -> Iterator[str]:
    """Against the same slope, run on to the waterline."""
    flume = tank.flume
    sea = tank.drive.sea
    units = tank.scenario.display_units
    points = flume.bed.points
    index, ((left, before), (right, after)) = [
        (n, pair) for n, pair in enumerate(pairwise(points)) if pair[1][1] < pair[0][1]
    ][-1]
    if before - after > right - left:
        return
    shore = right + after * (right - left) / (before - after)
    bed, breaker_line = Bed((*points[: index + 2], (shore, 0.0))).with_surf_zone(breaker_depth(flume, sea))
    whole = replace(tank.timing, flume=replace(flume, bed=bed, breaker_line=breaker_line)).bed_reflection
    if abs(tank.timing.bed_reflection - whole) > CUT_REFLECTION:
        longer = ", and tank.length with it" if shore > flume.length else ""
        yield (
            f"The beach is cut off in {shown(after, 'm', units, 3)} of water, and that cut decides its reflection "
            f"of {tank.timing.bed_reflection:.3f}: the whole slope gives {whole:.3f}. Run the profile on to a depth of "
            f"0 at x = {shown(shore, 'm', units, 4)}{longer}."
        )
