"""The effects of the bed: where the waves steepen and break, and where the bed is outside the range of the theory."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sim.arrays import FloatArray, runs_of
from sim.diagnostics.validity import adjustable_order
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

PROFILE_POINTS = 1001  # These evenly spaced points locate a warning to 0.1% of the tank's length.
PROFILE_DEPTH_STEP = 0.01  # On a slope, points are added at each such relative change of depth.
BEACH_DEPTH_RATIO = 0.25  # A final slope is a beach if it rises to this fraction of the depth at its toe.
MAX_MILD_SLOPE = 1 / 3  # With one vertical mode, the reflection from a steeper slope is overestimated.
# That error is negligible for waves outside this range of kh, and for a smaller relative change of depth.
SLOPE_ERROR_KH = (0.2, math.pi)
MIN_DEPTH_CHANGE = 0.1
MAX_TRUNCATION_EFFECT = 0.01  # Cutting a beach short may change its reflection coefficient by this much.


class _ShoalingProfile(NamedTuple):
    """The main wave along the tank."""

    x: FloatArray
    depth: FloatArray
    wavenumber: FloatArray
    height_ratio: FloatArray
    """The local height divided by the height at the paddle."""

    @classmethod
    def of(cls, flume: Flume, omega: float) -> "_ShoalingProfile":
        even_x = np.linspace(0, flume.length, 2 if flume.is_uniform else PROFILE_POINTS)
        x = np.sort(np.r_[even_x, flume.bed.refined(PROFILE_DEPTH_STEP)[0]])
        return cls(x, flume.bed.depth_at(x), flume.wavenumber(omega, x), flume.gain(omega, x))

    def up_to(self, max_x: float) -> "_ShoalingProfile":
        return _ShoalingProfile(*(values[self.x <= max_x] for values in self))


def breaking_zones(flume: Flume, sea: Sea) -> tuple[BreakingZone, ...]:
    """The ranges of x in which the incident waves would break. Energy lost in earlier breaking is ignored."""
    x, depth, k, height_ratio = _ShoalingProfile.of(flume, sea.omega)
    breaks = (height_ratio * sea.highest_height > breaking_height(k, depth)) | (x >= flume.breaker_line)
    return tuple(BreakingZone(float(x[start]), float(x[stop - 1])) for start, stop in runs_of(breaks))


def bed_warnings(tank: TankModel) -> Iterator[str]:
    """Warns of each limit of linear theory, at the position where it is exceeded most.

    Waves are meant to steepen and break on a beach, so there they get only a remark.
    """
    flume = tank.flume
    sea = tank.drive.sea
    units = tank.scenario.display_units
    zones = breaking_zones(flume, sea)
    profile = _ShoalingProfile.of(flume, sea.omega)
    toe = _toe_of_beach(flume, sea, zones)
    offshore = profile.up_to(toe)
    ursell = ursell_number(profile.height_ratio * sea.height, profile.wavenumber, profile.depth)
    yield from _nonlinearity_warnings(tank, offshore, ursell[: offshore.x.size])

    beach_remark = ""
    nonlinear_x = float(profile.x[np.argmax(ursell > URSELL_LIMIT)])
    if nonlinear_x > toe:
        beach_remark = (
            f" Beyond x = {shown(nonlinear_x, 'm', units, 3)} the Ursell number is above {URSELL_LIMIT:g}, so real "
            "waves are more peaked."
        )
    for zone in zones:
        yield _breaking_warning(flume, zone, units, is_on_beach=zone.start > toe, beach_remark=beach_remark)
    if beach_remark and not any(zone.start > toe for zone in zones):
        yield f"The waves shoal on the beach.{beach_remark}"

    yield from capillary_warnings(float(offshore.wavenumber.max()), float(offshore.depth.min()), flume.fluid, units)
    yield from steep_slope_warnings(flume, sea.omega, units)
    if math.isfinite(toe) and math.isinf(flume.breaker_line) and not flume.far_end_reflects:
        yield from _truncation_warnings(tank)


def _nonlinearity_warnings(tank: TankModel, profile: _ShoalingProfile, ursell: FloatArray) -> Iterator[str]:
    """Warns of the highest steepness and the highest Ursell number along the profile."""
    sea = tank.drive.sea
    units = tank.scenario.display_units
    order = adjustable_order(tank.scenario)

    def location(index: np.intp) -> str:
        if not np.ptp(profile.depth):
            return ""
        return f" The maximum is at x = {shown(float(profile.x[index]), 'm', units, 3)}, after shoaling."

    # Rounding selects the first of several maxima that are equal but for floating-point error.
    worst = np.argmax((profile.height_ratio * profile.wavenumber).round(9))
    steepness = sea.steepness * profile.height_ratio[worst] * profile.wavenumber[worst] / sea.wavenumber
    tension = tank.flume.capillary_area * sea.wavenumber**2
    height = sea.height if tank.drive.steady_motion else None
    for warning in steepness_warnings(height, steepness, units, order, tension):
        yield warning + location(worst)

    worst = np.argmax(ursell.round(9))
    first = np.argmax(ursell > URSELL_LIMIT)
    valid_range = f" Up to x = {shown(float(profile.x[first]), 'm', units, 3)} it is within the limit." if first else ""
    for warning in ursell_warnings(height, ursell[worst], units, order):
        yield warning + location(worst) + valid_range


def _breaking_warning(flume: Flume, zone: BreakingZone, units: str, *, is_on_beach: bool, beach_remark: str) -> str:
    depth = shown(float(flume.bed.depth_at(zone.start)), "m", units, 3)
    opening = f"Breaking: real waves would break from x = {shown(zone.start, 'm', units, 3)}, in {depth} of water"
    too_high = "Breaking is not simulated, so the heights from there on are overestimated."
    if not is_on_beach:
        return f"{opening}, to x = {shown(zone.stop, 'm', units, 3)}. {too_high} Lower the waves."
    consequence = "The simulated waves are absorbed from there on." if math.isfinite(flume.breaker_line) else too_high
    return f"{opening}, as expected on a beach. {consequence}{beach_remark}"


def _toe_of_beach(flume: Flume, sea: Sea, zones: Sequence[BreakingZone]) -> float:
    """The x at which the bed starts its final rise, or inf if that rise is not a beach.

    It is a beach if the waves break on it up to the far end, or if it becomes shallow within a wavelength of the end.
    """
    x, depth = np.array(flume.bed.points).T
    rising_segments = np.flatnonzero(np.diff(depth) < 0)
    if not rising_segments.size:
        return math.inf
    top = rising_segments[-1] + 1
    if depth[top] != depth[-1]:
        return math.inf
    # A berm is part of the beach. The flat bed before the beach and the trough behind a bar are not.
    toe = 0
    for point in range(1, top):
        if depth[point] > depth[point - 1] or depth[point] >= depth[: point + 1].max():
            toe = point
    shelf_wavelengths = (x[-1] - x[top]) * float(flume.wavenumber(sea.omega, x[-1])) / (2 * math.pi)
    ends_shallow = depth[-1] <= BEACH_DEPTH_RATIO * depth[toe] and shelf_wavelengths < 1
    breaks_to_end = bool(zones) and zones[-1].stop == flume.length and zones[-1].start > x[toe]
    return float(x[toe]) if breaks_to_end or ends_shallow else math.inf


def steep_slope_warnings(flume: Flume, omega: float, units: str) -> Iterator[str]:
    """Warns of the first slope that is too steep for the mild-slope equation."""
    x, depth = np.array(flume.bed.points).T
    is_steep = np.abs(np.diff(depth)) > MAX_MILD_SLOPE * np.diff(x)
    for start, stop in runs_of(is_steep):
        depths = depth[start : stop + 1]
        length = x[stop] - x[start]
        kh = wavenumber(omega, depths, gravity=flume.gravity) * depths
        affects_waves = kh.max() > SLOPE_ERROR_KH[0] and kh.min() < SLOPE_ERROR_KH[1]
        if affects_waves and np.ptp(depths) > MIN_DEPTH_CHANGE * depths.max():
            shape = f"a slope of 1:{length / np.abs(np.diff(depths)).sum():.2g}" if length else "a step"
            yield (
                f"The bed has {shape} at x = {shown(x[start], 'm', units, 3)}, too steep for the mild-slope "
                f"equation, which is valid up to 1:{1 / MAX_MILD_SLOPE:g}. The reflection is overestimated, by up to "
                "20% at a step. Use a gentler slope, or treat the reflection as approximate."
            )
            return


def _truncation_warnings(tank: TankModel) -> Iterator[str]:
    """Warns if a beach that ends under water reflects differently from the same slope extended to the waterline."""
    flume = tank.flume
    units = tank.scenario.display_units
    points = flume.bed.points
    top = max(index for index in range(1, len(points)) if points[index][1] < points[index - 1][1])
    foot_x, foot_depth = points[top - 1]
    top_x, top_depth = points[top]
    if foot_depth - top_depth > top_x - foot_x:
        # A slope steeper than 1:1 is not extended.
        return
    shoreline = top_x + top_depth * (top_x - foot_x) / (foot_depth - top_depth)
    extended_bed = Bed((*points[: top + 1], (shoreline, 0.0)))
    bed, breaker_line = extended_bed.with_surf_zone(breaker_depth(flume, tank.drive.sea))
    extended_flume = replace(flume, bed=bed, breaker_line=breaker_line)
    extended_reflection = replace(tank.timing, flume=extended_flume).bed_reflection
    if abs(tank.timing.bed_reflection - extended_reflection) > MAX_TRUNCATION_EFFECT:
        also = ", and increase tank.length to match" if shoreline > flume.length else ""
        yield (
            f"The beach is cut off in {shown(top_depth, 'm', units, 3)} of water, which changes its reflection "
            f"coefficient from {extended_reflection:.3f} to {tank.timing.bed_reflection:.3f}. Extend the profile to a "
            f"depth of 0 at x = {shown(shoreline, 'm', units, 4)}{also}."
        )
