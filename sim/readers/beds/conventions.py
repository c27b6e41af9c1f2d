"""Settles the units and the sign of a bed from its file and its settings, or refuses it if they are in doubt."""

import math
from dataclasses import dataclass

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing.units import LENGTH
from sim.readers.beds.names import DEGREES, LENGTH_WORDS, words_of
from sim.readers.beds.survey import KEY, BedOptions, Direction, Survey

# Numbers that stand for a missing value in files that do not declare one.
_MISSING_CODES = (999.0, 999.9, 999.99, 9999.0, 9999.9, 9999.99, 32767.0, 32768.0, 99999.0, 999999.0)
_MIN_HUGE_CODE = 1e9  # such as 1e20, and Surfer's 1.70141e38
# A code is taken as a real value unless it is this many times larger than every other value.
_CODE_RATIO = 2.0


@dataclass(frozen=True)
class Units:
    vertical: float
    """The size in metres of the unit of the values."""
    horizontal: tuple[float, float] | None
    """The same for x and y. It is None for degrees."""
    assumed: tuple[str, ...]
    """The keys for which metres were assumed."""


def units_of(survey: Survey, options: BedOptions, system: str) -> Units:
    """Metres are assumed only if nothing in the file or the scenario points to another unit."""
    vertical = _agreed_size(survey, survey.unit, options.unit, "unit")
    if vertical is not None and math.isnan(vertical):
        raise InputError(f"{survey.path}: {survey.name!r} is in degrees. Name the bed in {KEY}.variable.")
    x, y = (_agreed_size(survey, stated, options.xy_unit, "xy_unit") for stated in survey.xy_units)
    x, y = x or y, y or x
    if x is None and options.latitude is not None:
        x = y = math.nan
    if x is None and options.unit:
        x = y = vertical
    assumed = tuple(key for key, size in (("unit", vertical), ("xy_unit", x)) if size is None)
    if assumed:
        in_titles = [word for title in survey.titles for word in words_of(title) if word not in ("in", "mi", "nm")]
        sizes = [vertical, x, y, *map(LENGTH_WORDS.get, in_titles)]
        has_other_unit = any(size not in (None, 1.0) and not math.isnan(size or 0) for size in sizes)
        if has_other_unit or system == "us":
            cause = "the file also has units other than metres" if has_other_unit else "the scenario uses US units"
            key = assumed[0]
            raise InputError(
                f"{survey.path}: the unit of {described(assumed)} is not stated, and is in doubt because {cause}. "
                f"Give {KEY}.{key}, such as {key}: ft or {key}: m."
            )
    x, y = x or 1.0, y or 1.0
    if math.isnan(x) != math.isnan(y):
        raise InputError(f"{survey.path}: only one of its coordinates is in degrees. Give both in the same way.")
    return Units(vertical or 1.0, None if math.isnan(x) else (x, y), assumed)


def described(keys: tuple[str, ...]) -> str:
    return " and ".join({"unit": "its values", "xy_unit": "its coordinates"}[key] for key in keys)


def _agreed_size(survey: Survey, stated: str | None, given: str | None, key: str) -> float | None:
    """The size in metres of a unit that the file states or a key gives. It is NaN for degrees."""
    given_size = None if given is None else _size(given)
    if stated is None:
        return given_size
    try:
        size = _size(stated)
    except ValueError:
        if given:
            return given_size
        raise InputError(
            f"{survey.path}: the unit of {described((key,))} is {stated!r}, which is not a known length. "
            f"Give {KEY}.{key}, such as {key}: m."
        ) from None
    if given_size is not None and not np.isclose(size, given_size, equal_nan=True):
        raise InputError(
            f"{survey.path}: {KEY}.{key} is {given}, but the unit of {described((key,))} is {stated}. "
            "Correct the one that is wrong."
        )
    return size


def _size(unit: str) -> float:
    return math.nan if unit == DEGREES else LENGTH_WORDS.get(unit) or LENGTH.size_of(unit)


def without_codes(values: FloatArray) -> FloatArray:
    """The values, with NaN in place of a code such as −9999 that stands far apart from the rest."""
    size = np.abs(values)
    is_code = np.isin(size, _MISSING_CODES) | (size >= _MIN_HUGE_CODE)
    largest = np.max(size[np.isfinite(size) & ~is_code], initial=0.0)
    return np.where(is_code & (size > _CODE_RATIO * largest), np.nan, values)


def only_wet_direction(values: FloatArray, level: float) -> Direction | None:
    """The direction in which values in metres are positive, if the opposite one would leave no water at this tide."""
    is_wet_as_depth = bool(np.any(level + values > 0))
    is_wet_as_elevation = bool(np.any(level - values > 0))
    if is_wet_as_depth == is_wet_as_elevation:
        return None
    return "down" if is_wet_as_depth else "up"
