"""The heading of a figure: its title, a caption that says what to watch, and the wave parameters."""

import math
import re

import numpy as np
from numpy.typing import ArrayLike

from sim.display import DisplayUnit, display_unit, length_unit, time_unit
from sim.models.medium import Medium
from sim.plots.subject import far_end_reflection, is_hump, is_random_sea, is_standing, waves_of
from sim.results.result import Result
from sim.scenario.animation import Animation
from sim.scenario.base import UNNAMED

MAX_TITLE_LENGTH = 50  # characters; a longer description is not used as the title
_WAVE_TITLES = {
    "regular": "Regular waves",
    "components": "Wave components",
    "packet": "A wave packet",
    "spectrum": "A random sea",
    "focused": "Focused waves",
    "hump": "A released hump",
    "record": "A recorded signal",
}


def title_of(result: Result, options: Animation) -> str:
    """The first that exists of: the given title, a name in words, a short description, and the type of waves."""
    if options.title is not None:
        return options.title
    if not re.fullmatch(r"[a-z0-9_.-]+", result.name):
        return result.name
    description = result.settings.description.strip()
    if 0 < len(description) <= MAX_TITLE_LENGTH:
        return description.removesuffix(".")
    if result.has.storms:
        subject = "Swell on the globe" if result.has.sea_states else "Swell from a storm"
    else:
        subject = _WAVE_TITLES.get(waves_of(result).type, "Waves")
    if result.has.tank:
        subject += " in a tank"
    return subject if result.name == UNNAMED else f"{subject}: {result.name}"


def default_caption(result: Result, view: str, loop: bool) -> str:
    """A sentence on what to watch. Each must be true of every scenario that reaches it."""
    if view == "records":
        return "Watch the record of each instrument grow with time."
    if view == "under":
        return "Watch the orbital motion under each wave, and how it changes with depth."
    if result.has.storms:
        return "Watch the swell leave the storm. Each period travels at its own group speed, cg."
    if is_hump(result) and not result.has.shaped_bed:
        return "Watch the hump collapse, and its waves carry the energy away."
    if is_random_sea(result):
        return "Watch components of many periods add up to an irregular sea."
    if is_standing(result) and (loop or result.has.open_water):
        return "Watch waves that travel in opposite directions add at the antinodes, and cancel at the nodes."
    if result.has.shaped_bed:
        return "Watch the waves change their speed, length and height with the depth."
    if result.has.open_water or loop:
        return "Watch the crests, which move at c. The energy moves at cg."
    if waves_of(result).type == "focused":
        return "Watch components of many periods focus into one crest."
    if far_end_reflection(result):
        return "Watch the waves cross the tank at cg, and the reflected waves travel back through them."
    return "Watch the waves cross the tank. Their crests move at c, and their energy at cg."


def wave_parameters(result: Result) -> str:
    """One line with T, L, c, cg, H, h and any current."""
    prefix = ""
    if result.has.storms:
        terms = _swell_terms(result)
    else:
        prefix, terms = _main_wave_terms(result)
    terms.append(_depth_term(result))
    if current := result.settings.water.current:
        terms.append(_speed_term(result, "current", current))
    return prefix + " · ".join(terms)


def _swell_terms(result: Result) -> list[str]:
    period = result["period"]
    if not period.size:
        return []
    medium = Medium(result.settings.water)
    k = medium.wavenumber(2 * np.pi / period)
    return [
        _period_term("T", period),
        _length_term(result, "L", 2 * np.pi / k),
        _speed_term(result, "c", 2 * np.pi / (period * k)),
        _speed_term(result, "cg", medium.group_speed(k)),
    ]


def _main_wave_terms(result: Result) -> tuple[str, list[str]]:
    """The terms that describe the main wave, and a prefix that says which wave that is."""
    facts = result.facts
    has_several_periods = waves_of(result).type not in ("regular", "packet") and not is_random_sea(result)
    if result.has.shaped_bed and not is_hump(result):
        prefix = "At the paddle: "
    elif has_several_periods:
        prefix = "Main wave: "
    else:
        prefix = ""
    if is_random_sea(result):
        height_name = "Hs"
    elif is_hump(result):
        height_name = "hump height"
    elif has_several_periods:
        height_name = "maximum H"
    else:
        height_name = "H"
    return prefix, [
        _period_term("Tp" if is_random_sea(result) else "T", facts["period"]),
        _length_term(result, "L", facts["wavelength"]),
        _speed_term(result, "c", facts["phase_speed"]),
        _speed_term(result, "cg", facts["group_speed"]),
        _length_term(result, height_name, facts["height"]),
    ]


def _depth_term(result: Result) -> str:
    if result.has.shaped_bed:
        depths = result["bed/depth"]
        return _length_term(result, "h", [depths.max(), depths.min()]).replace(" and ", " to ")
    depth = result.settings.water.depth
    return "deep water" if math.isinf(depth) else _length_term(result, "h", depth)


def _period_term(name: str, periods: ArrayLike) -> str:
    return _term(name, periods, time_unit(float(np.max(periods)), seconds_from=0.1, minutes_from=300))


def _length_term(result: Result, name: str, lengths: ArrayLike) -> str:
    return _term(name, lengths, length_unit(float(np.max(lengths)), result.units))


def _speed_term(result: Result, name: str, speeds: ArrayLike) -> str:
    return _term(name, speeds, DisplayUnit(*display_unit("m/s", result.units)))


def _term(name: str, values: ArrayLike, unit: DisplayUnit) -> str:
    """``name = value unit``. More than two values are given as a range, from the first to the last."""
    figures = [unit.figure(value) for value in np.ravel(values)]
    text = " and ".join(figures) if len(figures) < 3 else f"{figures[0]} to {figures[-1]}"
    return f"{name} = {text} {unit.name}"
