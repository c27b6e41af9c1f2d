"""A run's warnings, rewritten for the lab as one line each, with a remedy that names one of the page's sliders.

The warnings of ``wavefield run`` are paragraphs, and their remedies name scenario keys that the page cannot change.
"""

import re
import string
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sim.display import rounded_down
from sim.lab.sliders import Slider
from sim.parsing.units import LENGTH

HEIGHT_ROUNDING = 0.005  # Relative. A warning gives the present height to three significant digits.


@dataclass(frozen=True)
class Advice:
    problem: str
    remedy: str = ""
    """Empty if no slider can help."""


class _Rule(NamedTuple):
    pattern: str
    problem: str
    """It may refer to the pattern's groups."""
    remedies: tuple[tuple[str, str], ...] = ()
    """A verb and a slider's name. The first slider that exists and can still move that way is named."""


_LOWER_HEIGHT = ("Lower", "height")
_RAISE_DEPTH = ("Raise", "depth")
_RAISE_PERIOD = ("Raise", "period")
_LOWER_WIND = ("Lower", "wind")
_LESS_NONLINEAR = (_LOWER_HEIGHT, _LOWER_WIND, _RAISE_DEPTH, _RAISE_PERIOD)
_LENGTH = r"([-−\d.e+]+ \w+)"
# The most serious comes first, because the page shows only the first until the user opens the list.
_RULES = (
    _Rule(rf"would break from x = {_LENGTH}.*are absorbed from there", r"Waves break on the beach at x = \1."),
    _Rule(
        rf"Breaking: real waves would break from x = {_LENGTH}", r"Real waves would break at x = \1.", _LESS_NONLINEAR
    ),
    _Rule(r"Breaking: ", "Real waves would break.", _LESS_NONLINEAR),
    _Rule(
        r"The bed has (a step|a slope of \S+) at",
        r"The bed has \1, so its reflection is approximate.",
        (("Separate", "bed-x"), ("Lower", "depth")),
    ),
    _Rule(r"The beach is cut off", "The beach ends under water.", (("Pull down", "bed-ratio"),)),
    _Rule(r"The waves shoal on the beach", "Real waves are more peaked on the beach.", (_LOWER_HEIGHT,)),
    _Rule(
        r"Steepness ka = (\S+) is above ([\d.]+)",
        r"Too steep: ka = \1 is above \2.",
        (_LOWER_HEIGHT, _LOWER_WIND, _RAISE_PERIOD, _RAISE_DEPTH),
    ),
    _Rule(
        r"Ursell number.* is above (\d+)",
        r"Real crests are sharper: the Ursell number is above \1.",
        (_LOWER_HEIGHT, _LOWER_WIND, _RAISE_DEPTH, ("Lower", "period")),
    ),
    _Rule(r"close to a sloshing mode along", "The tank resonates.", (("Change", "period"), ("Lower", "reflection"))),
    _Rule(r"paddle's (\w+) of .* is above wavemaker", r"The paddle's \1 is above its limit.", (_LOWER_HEIGHT,)),
    _Rule(r"The current blocks the shortest waves", "The current blocks the shortest waves.", (("Raise", "current"),)),
    _Rule(r"growth laws for deep water", "The growth laws need deeper water.", (_RAISE_DEPTH, _LOWER_WIND)),
    _Rule(r"Surface tension is left out", "Surface tension is omitted.", (_RAISE_PERIOD, ("Raise", "width"))),
    _Rule(rf"match real water only up to x = {_LENGTH}", r"Real waves differ beyond x = \1.", _LESS_NONLINEAR),
    _Rule(r"match real water nowhere", "Real waves would differ everywhere.", _LESS_NONLINEAR),
)
_HEIGHT_LIMIT = re.compile(rf"Lower the height from {_LENGTH} to below {_LENGTH}")


def advice_for(warnings: Iterable[str], sliders: Sequence[Slider], values: Mapping[str, float]) -> list[Advice]:
    """``values`` are the sliders' present values, by name. A warning that no rule knows is kept whole."""
    ranked = []
    for warning in warnings:
        for rank, rule in enumerate(_RULES):
            if match := re.search(rule.pattern, warning):
                ranked.append((rank, Advice(match.expand(rule.problem), _remedy(rule, warning, sliders, values))))
                break
        else:
            ranked.append((len(_RULES), Advice(warning)))
    return list(dict.fromkeys(advice for _, advice in sorted(ranked, key=lambda each: each[0])))


def _remedy(rule: _Rule, warning: str, sliders: Sequence[Slider], values: Mapping[str, float]) -> str:
    for verb, name in rule.remedies:
        # Numbered sliders, such as the heights of two components, act together.
        named = [slider for slider in sliders if slider.name.rstrip(string.digits) == name]
        movable = [slider for slider in named if _can_move(slider, verb, values[slider.name])]
        if not movable:
            continue
        slider = movable[0]
        limit = _height_limit(warning, values[name]) if slider.name == "height" else None
        if limit is None:
            return f"{verb} {' and '.join(dict.fromkeys(each.label for each in movable))}."
        if limit >= slider.stops[0]:
            unit = slider.unit
            return f"{verb} {slider.label} to {unit.text(unit.size * rounded_down(limit / unit.size))}."
    return ""


def _can_move(slider: Slider, verb: str, value: float) -> bool:
    return (verb, value) not in (("Lower", slider.stops[0]), ("Raise", slider.stops[-1]))


def _height_limit(warning: str, slider_value: float) -> float | None:
    """The highest value of the height slider that avoids the warning, in m, if the warning gives a limit.

    The warning's own height may be the sum of several components, or at model scale, so only its ratio is used.
    """
    match = _HEIGHT_LIMIT.search(warning)
    if not match:
        return None
    height, limit = (LENGTH.to_si(text) for text in match.groups())
    return limit if height == slider_value else slider_value * limit / height * (1 - HEIGHT_ROUNDING)
