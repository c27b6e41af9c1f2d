"""Finds the conflicts between the valid keys of a scenario that also has invalid ones, to report all at once."""

from collections.abc import Iterator, Sequence
from typing import Any

from pydantic import ValidationError

from sim.scenario.base import Scenario
from sim.scenario.messages import problems_of
from sim.scenario.source import KeyPath, Problem

# Placeholders for required keys. Each is chosen so that no other key can conflict with it.
_PLACEHOLDERS: dict[tuple[str | None, ...], object] = {
    ("water",): {"depth": "1e9 m"},
    ("water", "depth"): "1e9 m",
    ("tank",): {"length": "1e9 m"},
    ("tank", "length"): "1e9 m",
    ("basin", "x"): ["-1e9 m", "1e9 m"],
    ("basin", "y"): ["-1e9 m", "1e9 m"],
    ("structures", None): {"type": "cylinder", "x": 0, "y": 0, "radius": 1},
    ("dippers", None): {"x": 0, "y": 0},
    ("waves",): {"period": 1, "height": 1},
    ("gauges", None): {"x": 0},
    ("particles", "positions", None): [0, 0],
    ("storms", None, "waves"): {"period": 1, "height": 1},
}
# These decide what other sections mean.
_DECISIVE = (
    ("units",),
    ("grid", "y"),
    ("output", "stretching"),
    ("sites",),
    ("storms", None, "start"),
    ("basin", "sides"),
)
# These lists are replaced whole if any of their items is invalid.
_COORDINATES = (("particles", "positions", None), ("basin", "x"), ("basin", "y"))


def further_problems(model: type[Scenario], data: Any, known: Sequence[Problem]) -> Iterator[Problem]:
    places = [tuple(None if isinstance(part, int) else part for part in problem.key) for problem in known]
    if any(place[: len(key)] == key for place in places for key in _DECISIVE):
        return
    touched = set()
    faults = list(known)
    # Taking a key out may leave its section incomplete, which then goes in the next round.
    for _ in range(6):
        for fault in faults:
            touched.add(_section_of(fault.key))
            data = _repaired(data, fault.key, ())
        try:
            found = model.model_validate(data).problems()
        except ValidationError as error:
            faults = [Problem(p.key[:-1] if p in faults else p.key, p.phrase) for p in problems_of(error)]
        else:
            yield from (problem for problem in found if not {_section_of(problem.key), problem.key[:1]} & touched)
            return


def _section_of(key: KeyPath) -> KeyPath:
    """The item of a list that a key is in, or else its section."""
    return next((key[: depth + 1] for depth, part in enumerate(key) if isinstance(part, int)), key[:1])


def _repaired(data: Any, key: KeyPath, above: tuple[str | None, ...]) -> Any:
    """A copy with a placeholder at the key, or without the key."""
    if not key or not isinstance(data, dict | list):
        return data
    place = (*above, None if isinstance(key[0], int) else key[0])
    copy: Any = data.copy()
    present = key[0] in copy if isinstance(copy, dict) else isinstance(key[0], int) and key[0] < len(copy)
    if len(key) > 1 and present and place not in _COORDINATES:
        copy[key[0]] = _repaired(copy[key[0]], key[1:], place)
    elif place in _PLACEHOLDERS and (present or isinstance(copy, dict)):
        copy[key[0]] = _PLACEHOLDERS[place]
    elif isinstance(copy, dict):
        copy.pop(key[0], None)
    return copy
