"""The diagnostics of a hump in a tank."""

import math
from collections.abc import Iterator

import numpy as np

from sim.arrays import FloatArray
from sim.diagnostics.facts import wave_facts
from sim.diagnostics.tank.scales import at_both_scales, froude_warnings, with_scale_note
from sim.diagnostics.tank.shoaling import steep_slope_warnings
from sim.diagnostics.validity import sampling_warnings
from sim.display import shown
from sim.models.tank_hump.model import TankHumpModel
from sim.results.findings import Fact, Findings
from sim.results.result import Result
from sim.theory.limits import DEPTH_LIMITED_HEIGHT, URSELL_LIMIT, capillary_warnings, steepness_warnings, ursell_number

# A real crest runs at √gh (1 + 3a/2h). It may gain this share of the hump's width, a third of what makes a bore.
MAX_GAIN = 0.25
# Up to this kh of its main wave, a hump travels as a long wave.
LONG_KH = 0.3


def warnings(model: TankHumpModel) -> Iterator[str]:
    sea = model.sea
    flume = model.flume
    units = model.scenario.display_units
    found = [
        *steepness_warnings(sea.height, sea.steepness, units, tension=flume.capillary_area * sea.wavenumber**2),
        *_long_wave_warnings(model),
        *capillary_warnings(sea.wavenumber, model.depth, flume.fluid, units),
        *steep_slope_warnings(flume, sea.omega, units),
        *sampling_warnings(model),
    ]
    yield from froude_warnings(model.scenario, sea.omega, model.depth)
    yield from with_scale_note(model.scenario, found)


def _green(model: TankHumpModel, x: FloatArray | float) -> FloatArray:
    """The crest of the half that passes x, by Green's law."""
    return model.hump.height / 2 * (model.depth / model.flume.bed.depth_at(x)) ** 0.25


def _long_wave_warnings(model: TankHumpModel) -> Iterator[str]:
    """For each half of the hump, as far as the end that it sets out for."""
    flume = model.flume
    height = model.hump.height
    units = model.scenario.display_units
    x = np.sort(np.r_[np.linspace(0, flume.length, 1001), flume.bed.refined(0.01)[0], model.hump.x])
    depth = flume.bed.depth_at(x)
    crest = _green(model, x)
    time = model.travel_time(0.0, x)
    # Where dispersion is the stronger, it spreads the hump before that can steepen.
    steepens = ursell_number(crest, flume.wavenumber(model.sea.omega, x), depth) > URSELL_LIMIT
    rate = steepens * 1.5 * crest / depth
    halves = {"the far end": x >= model.hump.x, "the wall": x <= model.hump.x}
    gained, end = max((float(np.trapezoid(rate[way], time[way])), end) for end, way in halves.items())
    if (share := gained * math.sqrt(flume.gravity * model.depth) / model.hump.width) > MAX_GAIN:
        yield (
            f"By {end} a real crest would be {shown(gained, 's', units, 3)} ahead of this one, {share:.2g} of "
            f"the hump's width, so its front would steepen towards a bore. Lower the height from "
            f"{shown(height, 'm', units, 3)} to below {shown(height * MAX_GAIN / share, 'm', units, 3)}."
        )
    if (breaks := steepens & (crest > DEPTH_LIMITED_HEIGHT * depth)).any():
        first = np.argmin(np.where(breaks, np.abs(time), np.inf))
        yield (
            f"Breaking: a real crest would break from x = {shown(x[first], 'm', units, 3)}, in "
            f"{shown(depth[first], 'm', units, 3)} of water. That is not simulated. Lower the height."
        )


def findings(model: TankHumpModel, result: Result) -> Findings:
    flume = model.flume
    sea = model.sea
    facts = [
        *wave_facts(sea, model.medium),
        Fact("relative_depth", "Relative depth, kh", sea.wavenumber * model.depth, ""),
        Fact("long_wave_speed", "Long-wave speed at the hump, √(gh)", math.sqrt(flume.gravity * model.depth), "m/s"),
    ]
    if sea.wavenumber * model.depth < LONG_KH:
        due = float(model.travel_time(0.0, flume.length))
        crest = float(_green(model, flume.length))
        facts += [
            Fact("travel_time", "Time to the far end, ∫dx/√(gh)", due, "s"),
            Fact("green_crest", "Crest that arrives there, by Green's law", crest, "m"),
        ]
    return Findings(facts=tuple(facts), scales=at_both_scales(model.scenario.waves, facts))
