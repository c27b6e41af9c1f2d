"""The heading of a figure: its title, a caption that says what to watch, and the wave parameters."""

import math
import re
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sim.arrays import FloatArray
from sim.diagnostics.facts import main_component
from sim.diagnostics.heights import measured_region
from sim.display import DisplayUnit, display_unit, length_unit, time_unit
from sim.models.medium import Medium
from sim.plots.subject import (
    NODE_HEIGHT_RATIO,
    far_end_reflection,
    is_hump,
    is_random_sea,
    is_sloshing,
    is_standing,
    standing_ratio,
    swell_of,
    tank_of,
    waves_of,
)
from sim.results.result import Result
from sim.scenario.animation import Animation
from sim.scenario.base import UNNAMED
from sim.scenario.waves import Components, Focused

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
    if result.has.sea_states:
        subject = "Swell on the globe"
    elif result.has.storms:
        subject = "Swell from a storm" if len(swell_of(result).storms) == 1 else "Swell from storms"
    else:
        subject = _WAVE_TITLES.get(waves_of(result).type, "Waves")
    if result.has.tank:
        subject += " in a tank"
    elif result.has.basin:
        subject += " in a basin"
    return subject if result.name == UNNAMED else f"{subject}: {result.name}"


def default_caption(result: Result, view: str, loop: bool) -> str:
    """A sentence on what to watch. Each must be true of every scenario that reaches it."""
    if view == "records":
        return "Watch the record of each instrument grow with time."
    if view == "under":
        if is_hump(result) or is_standing(result):
            return "Watch the water move under the surface, and how its motion changes with depth."
        return "Watch the orbital motion under each wave, and how it changes with depth."
    if result.has.basin:
        from sim.plots.basin.wording import caption

        return caption(result, loop)
    if result.has.winds:
        return "Watch the sea grow under the strong winds, and the swell run out from under them."
    if result.has.storms:
        return "Watch the swell leave the storm. Each period travels at its own group speed, cg."
    if is_hump(result):
        return _hump_caption(result)
    if is_random_sea(result):
        return "Watch components of many periods add up to an irregular sea."
    if is_standing(result) and (loop or result.has.open_water):
        ratio = standing_ratio(result)
        if (1 - ratio) / (1 + ratio) < NODE_HEIGHT_RATIO:
            return "Watch waves that travel in opposite directions add at the antinodes, and cancel at the nodes."
        return "Watch unequal waves that travel in opposite directions form a partial standing wave."
    if result.has.shaped_bed:
        return "Watch the waves change their speed, length and height with the depth."
    if "envelope_speed" in result.facts and not far_end_reflection(result):
        groups = "the groups" if result["components/period"].size == 2 else "the groups of the two largest components"
        return f"Watch {groups}, which move at {_speed_term(result, 'Δω/Δk', result.facts['envelope_speed'])}."
    waves = waves_of(result)
    if result.has.open_water or loop:
        if isinstance(waves, Components) and len(waves.components) > 1:
            return "Watch the wave components add up. Each has its own phase speed c and group speed cg."
        return "Watch the crests, which move at c. The energy moves at cg."
    if isinstance(waves, Focused) and result.time[0] <= (waves.focus_time or 0.0) <= result.time[-1]:
        return "Watch components of many periods focus into one crest."
    if far_end_reflection(result) and result.time[-1] * result.facts["group_speed"] > tank_of(result).tank.length:
        return "Watch the waves cross the tank at cg, and the reflected waves travel back through them."
    return "Watch the waves travel along the tank. Their crests move at c, and their energy at cg."


def _hump_caption(result: Result) -> str:
    # In half of the longest natural period, a long wave travels from one end to the other.
    if is_sloshing(result) and result.time[-1] >= result.facts.get("natural_period_1", 0.0) / 2:
        return "Watch the hump collapse, and the water slosh between the ends of the tank."
    if result.has.shaped_bed:
        return "Watch the waves change their speed, length and height with the depth."
    if far_end_reflection(result):
        return "Watch the hump collapse into waves that travel along the tank."
    return "Watch the hump collapse, and its waves carry the energy away."


def wave_parameters(result: Result) -> str:
    """One line with T, L, c, cg, H, h and any current. A prefix applies only up to the semicolon."""
    if result.has.storms:
        line = _Line("", _swell_terms(result), [])
    elif result.has.basin:
        line = _basin_line(result)
    elif is_hump(result):
        line = _hump_line(result)
    elif result.has.components and result["components/period"].size > 1:
        line = _components_line(result)
    else:
        line = _main_wave_line(result)
    general = [*line.general, _depth_term(result)]
    if current := result.settings.water.current:
        general.append(_speed_term(result, "current", current))
    if not line.prefix:
        return " · ".join(line.terms + general)
    return f"{line.prefix[0].upper()}{line.prefix[1:]}: {' · '.join(line.terms)}; {' · '.join(general)}"


class _Line(NamedTuple):
    prefix: str
    """Which wave the terms describe, and where."""
    terms: list[str]
    general: list[str]
    """Terms to which the prefix does not apply."""


def _prefix(result: Result, wave: str) -> str:
    where = "at the paddle" if result.has.shaped_bed else ""
    theory = "by linear theory" if result.settings.wave_order == 3 else ""
    return " ".join(filter(None, (wave, where, theory)))


def _swell_terms(result: Result) -> list[str]:
    period = result["period"]
    if not period.size:
        return []
    # A range is given by its first and last values, so these must be the extremes.
    period = np.sort(period)[:: 1 if period[0] < period[-1] else -1]
    medium = Medium(result.settings.water)
    k = medium.wavenumber(2 * np.pi / period)
    return [
        _period_term("T", period),
        _length_term(result, "L", 2 * np.pi / k),
        _speed_term(result, "c", 2 * np.pi / (period * k)),
        _speed_term(result, "cg", medium.group_speed(k)),
    ]


def _main_wave_terms(result: Result) -> list[str]:
    facts = result.facts
    return [
        _period_term("Tp" if is_random_sea(result) else "T", facts["period"]),
        _length_term(result, "L", facts["wavelength"]),
        _speed_term(result, "c", facts["phase_speed"]),
        _speed_term(result, "cg", facts["group_speed"]),
    ]


def _hump_line(result: Result) -> _Line:
    facts = result.facts
    height = _length_term(result, "hump height", facts["height"])
    if is_sloshing(result):
        # A result from an earlier release has no natural periods.
        periods = [value for name, value in facts.items() if name.startswith("natural_period_")]
        return _Line(
            "natural periods" if periods else "",
            [_period_term(f"T{mode}", period) for mode, period in enumerate(periods, 1)],
            [height],
        )
    prefix = "main wave at the hump" if result.has.shaped_bed else "main wave"
    if current := result.settings.water.current:
        # A hump drifts with the current. Its T and c are relative to the water, so its cg must be too.
        terms = [*_main_wave_terms(result)[:-1], _speed_term(result, "cg", facts["group_speed"] - current)]
        return _Line(f"{prefix} in still water", terms, [height])
    return _Line(prefix, _main_wave_terms(result), [height])


def _components_line(result: Result) -> _Line:
    """Both of two components, or else the largest. The speed of the groups is Δω/Δk, and not a component's cg."""
    amplitude = result["components/amplitude"]
    is_pair = amplitude.size == 2
    rows = [0, 1] if is_pair else [int(np.argmax(amplitude.round(12)))]

    def distinct(values: FloatArray) -> FloatArray:
        return values[rows[:1]] if np.allclose(values[rows], values[rows[0]], atol=0) else values[rows]

    terms = [
        _period_term("T", distinct(result["components/period"])),
        _length_term(result, "L", distinct(2 * np.pi / np.abs(result["components/wavenumber"]))),
    ]
    envelope_speed = result.facts.get("envelope_speed")
    # The line has no room for the speeds of the components beside a range of depths or a current.
    has_room = is_pair and not (result.has.shaped_bed or result.settings.water.current)
    if has_room or envelope_speed is None:
        terms.append(_speed_term(result, "c", distinct(result["components/phase_speed"])))
    if envelope_speed is None:
        terms.append(_speed_term(result, "cg", distinct(result["components/group_speed"])))
    terms.append(_length_term(result, "H", 2 * amplitude[rows]))
    if envelope_speed is not None:
        terms.append(_speed_term(result, "groups at Δω/Δk" if is_pair else "main groups at Δω/Δk", envelope_speed))
    return _Line(_prefix(result, "" if is_pair else main_component(amplitude)), terms, [])


def _main_wave_line(result: Result) -> _Line:
    waves = waves_of(result)
    terms = _main_wave_terms(result)
    height = result.facts["height"]
    if waves.type in ("focused", "record"):
        return _Line(_prefix(result, "main wave"), terms, [_length_term(result, _measured_height_name(result), height)])
    if isinstance(waves, Components) and len(waves.components) > 1 and not result.has.components:
        return _Line(_prefix(result, "main component"), terms, [_length_term(result, "sum of heights", height)])
    name = "Hs" if is_random_sea(result) else "H"
    if far_end_reflection(result):
        name = f"incident {name}"
    elif result.has.tank and tank_of(result).tank.damping and not result.has.shaped_bed:
        name += " at the paddle"
    return _Line(_prefix(result, ""), [*terms, _length_term(result, name, height)], [])


def _basin_line(result: Result) -> _Line:
    """The incident waves. Over an uneven bed, their length and speeds hold only where they enter."""
    from sim.plots.basin.wording import height_name, wave_name

    height = _length_term(result, *height_name(result))
    return _Line(_prefix(result, wave_name(result)), _main_wave_terms(result), [height])


def _measured_height_name(result: Result) -> str:
    if not (result.has.eta or result.has.gauges):
        return "estimated H"
    return f"maximum H {measured_region(result)}".strip()


def _basin_depth_term(result: Result) -> str:
    from sim.plots.basin.subject import model_of

    shallowest, deepest = model_of(result).basin.depth_range
    if shallowest == deepest:
        return "deep water" if math.isinf(deepest) else _length_term(result, "h", deepest)
    return _length_term(result, "h", [max(shallowest, 0), deepest]).replace(" and ", " to ")


def _depth_term(result: Result) -> str:
    if result.has.basin:
        return _basin_depth_term(result)
    if not result.has.shaped_bed:
        depth = result.settings.water.depth
        return "deep water" if math.isinf(depth) else _length_term(result, "h", depth)
    depths = result["bed/depth"]
    if tank_of(result).waterline:
        return f"{_length_term(result, 'h', depths.max())} to the waterline"
    # The extremes are given in their order along the tank.
    extremes = depths[sorted((depths.argmax(), depths.argmin()))]
    return _length_term(result, "h", extremes).replace(" and ", " to ")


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
