"""Changes to a scenario's data by dotted key, as ``--set waves.period=2`` makes."""

import math
import re
from collections.abc import Mapping
from typing import Any, get_args

from pydantic import BaseModel

from sim.errors import InputError
from sim.parsing.units import Dimension
from sim.scenario.froude import Scalable
from sim.scenario.source import KeyPath, dotted

# Keys of which a section takes only one: setting one drops the others.
_ALTERNATIVES = ({"period", "frequency", "wavelength"}, {"height", "amplitude", "stroke"})


def key_path(name: str) -> KeyPath:
    """``gauges[0].x`` or ``gauges.0.x`` as a path."""
    parts = re.findall(r"[^.\[\]\s]+", name.lower())
    if not parts:
        raise InputError("A setting has no key. Write it as in waves.period=2.")
    return tuple(int(part) if part.isdecimal() else part for part in parts)


def overridden(data: Any, key: KeyPath, value: object, depth: int = 0) -> Any:
    """A copy of the data with the value at the key. Sections on the way are made as needed."""
    if depth == len(key):
        return value
    part = key[depth]
    if isinstance(part, int) or isinstance(data, list | tuple):
        items = list(data) if isinstance(data, list | tuple) else []
        if not isinstance(part, int) or part >= len(items):
            raise InputError(
                f"Cannot set {dotted(key)}: {dotted(key[:depth]) or 'the scenario'} has {len(items)} items. "
                "Pick one by its number, counting from 0, or set the whole list."
            )
        items[part] = overridden(items[part], key, value, depth + 1)
        return items
    dropped = next((group - {part} for group in _ALTERNATIVES if part in group), set())
    section = {k: v for k, v in data.items() if k not in dropped} if isinstance(data, Mapping) else {}
    return section | {part: overridden(section.get(part), key, value, depth + 1)}


def value_at(section: BaseModel, key: KeyPath) -> tuple[object, str]:
    """A validated scenario's value at a key, at the scale that it is given in, and its unit if it has one."""
    value: Any = section
    unit = ""
    for part in key:
        value = value.at_full_scale() if isinstance(value, Scalable) else value
        if isinstance(part, str) and isinstance(value, BaseModel):
            field = type(value).model_fields[part]
            value = getattr(value, part)
            unit = _unit_of((field.annotation, *field.metadata))
        elif isinstance(value, tuple) and isinstance(part, int):
            value = value[part]
        else:
            return None, ""
    return (str(value) if value == math.inf else value), unit


def _unit_of(hints: tuple[object, ...]) -> str:
    for hint in hints:
        dimension = getattr(getattr(hint, "func", None), "__self__", hint)
        if unit := dimension.si if isinstance(dimension, Dimension) else _unit_of(get_args(hint)):
            return unit
    return ""
