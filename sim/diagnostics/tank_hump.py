"""The diagnostics of a hump of water that is released in a tank."""

import math
from collections.abc import Iterator

import numpy as np

from sim.arrays import FloatArray
from sim.diagnostics.facts import qualified, wave_facts
from sim.diagnostics.natural_periods import natural_period_facts, sloshes
from sim.diagnostics.tank.scales import at_both_scales, froude_warnings, with_scale_note
from sim.diagnostics.tank.shoaling import PROFILE_DEPTH_STEP, PROFILE_POINTS, steep_slope_warnings
from sim.diagnostics.validity import sampling_warnings
from sim.display import shown, shown_at_most
from sim.models.tank_hump.model import TankHumpModel
from sim.results.findings import Fact, Findings
from sim.results.result import Result
from sim.theory.limits import DEPTH_LIMITED_HEIGHT, URSELL_LIMIT, capillary_warnings, steepness_warnings, ursell_number

MAX_CREST_LEAD = 0.25  # In widths of the hump: one third of the lead at which a real crest forms a bore.
LONG_WAVE_KH = 0.3  # Up to this kh of its main wave, a hump travels as a long wave.


def warnings(model: TankHumpModel) -> Iterator[str]:
    sea = model.sea
    flume = model.flume
    units = model.scenario.display_units
    at_model_scale = [
        *steepness_warnings(sea.height, sea.steepness, units, tension=flume.capillary_area * sea.wavenumber**2),
        *_long_wave_warnings(model),
        *capillary_warnings(sea.wavenumber, model.depth, flume.fluid, units),
        *steep_slope_warnings(flume, sea.omega, units),
        *sampling_warnings(model),
    ]
    yield from froude_warnings(model.scenario, sea.omega, model.depth)
    yield from with_scale_note(model.scenario, at_model_scale)


def is_long_wave(model: TankHumpModel) -> bool:
    return model.sea.wavenumber * model.depth < LONG_WAVE_KH


def _green_law_crest(model: TankHumpModel, x: FloatArray | float) -> FloatArray:
    """The crest elevation of the half of the hump that passes x, in m, by Green's law: a = (H / 2) (h₀ / h)^¼."""
    return model.hump.height / 2 * (model.depth / model.flume.bed.depth_at(x)) ** 0.25


def _long_wave_warnings(model: TankHumpModel) -> Iterator[str]:
    """Warns if either half of the hump would steepen or break before it reaches its end of the tank.

    A real crest travels at √(gh) (1 + 3a/2h), so it leads the linear crest by the time ∫ 3a/2h dt.
    """
    flume = model.flume
    hump = model.hump
    units = model.scenario.display_units
    x = np.sort(np.r_[np.linspace(0, flume.length, PROFILE_POINTS), flume.bed.refined(PROFILE_DEPTH_STEP)[0], hump.x])
    depth = flume.bed.depth_at(x)
    crest = _green_law_crest(model, x)
    time = model.travel_time(0.0, x)
    # Where dispersion dominates, the hump spreads before it can steepen.
    steepens = ursell_number(crest, flume.wavenumber(model.sea.omega, x), depth) > URSELL_LIMIT
    excess_speed = np.where(steepens, 1.5 * crest / depth, 0.0)
    paths = {"the far end": x >= hump.x, "the wall": x <= hump.x}
    lead_time, end = max((float(np.trapezoid(excess_speed[path], time[path])), end) for end, path in paths.items())
    lead_in_widths = lead_time * math.sqrt(flume.gravity * model.depth) / hump.width
    if lead_in_widths > MAX_CREST_LEAD:
        max_height = hump.height * MAX_CREST_LEAD / lead_in_widths
        yield (
            f"By {end} a real crest would be {shown(lead_time, 's', units, 3)} ahead of the linear crest. That is "
            f"{lead_in_widths:.2g} of the hump's width, above the limit of {MAX_CREST_LEAD}, so its front would "
            f"steepen towards a bore. Lower the height from {shown(hump.height, 'm', units, 3)} to below "
            f"{shown_at_most(max_height, 'm', units)}."
        )
    breaks = steepens & (crest > DEPTH_LIMITED_HEIGHT * depth)
    if breaks.any():
        first = np.argmin(np.where(breaks, np.abs(time), np.inf))
        yield (
            f"Breaking: a real crest would break from x = {shown(x[first], 'm', units, 3)}, in "
            f"{shown(depth[first], 'm', units, 3)} of water. Breaking is not simulated. Lower the height."
        )


def findings(model: TankHumpModel, result: Result) -> Findings:
    flume = model.flume
    sea = model.sea
    # A tank that sloshes holds only its natural periods, and the wave that characterises the hump is not one of them.
    wave = "free wave at the hump's scale" if sloshes(flume) else "main wave"
    where = "" if flume.bed.is_flat else "at the hump"
    facts = [
        *natural_period_facts(flume),
        *wave_facts(sea, model.medium, "Height of the hump", wave, where),
        Fact("relative_depth", qualified("Relative depth, kh", wave, where), sea.wavenumber * model.depth, ""),
        Fact("long_wave_speed", "Long-wave speed at the hump, √(gh)", math.sqrt(flume.gravity * model.depth), "m/s"),
    ]
    if is_long_wave(model):
        travel_time = float(model.travel_time(0.0, flume.length))
        crest = float(_green_law_crest(model, flume.length))
        facts += [
            Fact("travel_time", "Time to the far end, ∫dx/√(gh)", travel_time, "s"),
            Fact("green_crest", "Incident crest there, by Green's law", crest, "m"),
        ]
    return Findings(facts=tuple(facts), scales=at_both_scales(model.scenario.waves, facts))
