"""The words over a picture: its title, a sentence on what to watch, and its numbers."""

import math
import re

import numpy as np
from numpy.typing import ArrayLike

from sim.display import DisplayUnit, display_unit, length_unit, time_unit
from sim.models.medium import Medium
from sim.plots.subject import is_hump, is_sea, is_standing, tank_of, waves_of
from sim.results.result import Result
from sim.scenario.animation import Animation
from sim.scenario.base import UNNAMED

LONGEST_TITLE = 50
_WAVES = {
    "regular": "Regular waves",
    "components": "Trains of waves",
    "packet": "A packet of waves",
    "spectrum": "A random sea",
    "focused": "Focused waves",
    "hump": "A released hump",
    "record": "A recorded signal",
}


def title_of(result: Result, options: Animation) -> str:
    """Its own; or else a name in words, a short description, or what the waves are."""
    if options.title is not None:
        return options.title
    if not re.fullmatch(r"[a-z0-9_.-]+", result.name):
        return result.name
    if 0 < len(description := result.settings.description.strip()) <= LONGEST_TITLE:
        return description.removesuffix(".")
    if result.kind == "swell":
        subject = "Swell on the globe" if result.has.sea_states else "Swell from a storm"
    else:
        subject = _WAVES.get(waves_of(result).type, "Waves") + " in a tank" * (result.kind == "tank")
    return subject if result.name == UNNAMED else f"{subject}: {result.name}"


def usual_caption(result: Result, view: str, loop: bool) -> str:
    """True of any scenario that gets it."""
    if view == "records":
        return "Watch what each instrument records as time goes by."
    if view == "under":
        return "Watch the water go round as each wave passes, and how its motion changes with depth."
    if result.kind == "swell":
        return "Watch the swell leave its storm. Each period travels at its own group speed, cg."
    if is_hump(result) and not result.has.shaped_bed:
        return "Watch the hump collapse, and its waves carry the energy away."
    if is_sea(result):
        return "Watch waves of many periods add up, so that no two are alike."
    if is_standing(result) and (loop or result.kind == "group"):
        return "Watch waves that travel opposite ways add up in some places, and cancel in others."
    if result.has.shaped_bed:
        return "Watch the waves change their speed, length and height with the depth."
    if result.kind == "group" or loop:
        return "Watch the crests, which move at c. The energy moves at cg."
    if waves_of(result).type == "focused":
        return "Watch waves of many periods meet in one crest."
    if tank_of(result).tank.reflection:
        return "Watch the waves cross the tank at cg, and their echo come back through them."
    return "Watch the waves cross the tank. Their crests move at c, and their energy at cg."


def numbers_of(result: Result) -> str:
    """T, H, h, L, c, cg and any current."""
    water = result.settings.water
    facts = result.facts
    speed = DisplayUnit(*display_unit("m/s", result.units))

    def length(name: str, values: ArrayLike) -> str:
        return _equation(name, values, length_unit(float(np.max(values)), result.units))

    if result.kind == "swell":
        period = result["period"]
        medium = Medium(water)
        opening = ""
        height = []
        k = medium.wavenumber(2 * np.pi / period)
        wavelength = 2 * np.pi / k
        crests = 2 * np.pi / (period * k)
        energy = medium.group_speed(k)
    else:
        period, wavelength, crests, energy = (
            np.array([facts[name]]) for name in ("period", "wavelength", "phase_speed", "group_speed")
        )
        several = waves_of(result).type not in ("regular", "packet") and not is_sea(result)
        opening = "At the paddle: " if result.has.shaped_bed and not is_hump(result) else "Main wave: " * several
        name = "Hs" if is_sea(result) else "the hump's height" if is_hump(result) else "greatest H" if several else "H"
        height = [length(name, facts["height"])]
    if result.has.shaped_bed:
        depth = length("h", [result["bed/depth"].max(), result["bed/depth"].min()]).replace(" and ", " to ")
    else:
        depth = "deep water" if math.isinf(water.depth) else length("h", water.depth)
    waves = [
        _equation("Tp" if is_sea(result) else "T", period, time_unit(float(period.max(initial=0)), 0.1, 300)),
        length("L", wavelength),
        _equation("c", crests, speed),
        _equation("cg", energy, speed),
    ] if period.size else []  # fmt: skip
    current = [_equation("current", water.current, speed)] if water.current else []
    return opening + " · ".join([*waves, *height, depth, *current])


def _equation(name: str, values: ArrayLike, unit: DisplayUnit) -> str:
    """Of more than two values, the first and the last."""
    figures = [unit.figure(value) for value in np.ravel(values)]
    text = " and ".join(figures) if len(figures) < 3 else f"{figures[0]} to {figures[-1]}"
    return f"{name} = {text} {unit.name}"
