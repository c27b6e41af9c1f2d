"""Converts the values of a record to metres, with a unit or a calibration."""

import re
from dataclasses import replace

import numpy as np

from sim.errors import InputError, naming
from sim.parsing.headings import folded
from sim.parsing.plausible import PLAUSIBLE_RANGES
from sim.parsing.text import plain_number_text
from sim.parsing.units import ANGLE, LENGTH, RATIO
from sim.readers.gauges.columns import Record
from sim.readers.gauges.header import LENGTH_UNITS

_GAIN = re.compile(r"([-+]?[\d.,]+(?:[eE][-+]?\d+)?)\s*(?:([^\d\s/]+)\s*(?:/\s*(\S+))?)?")


def length_size(unit: str) -> float:
    """The size of a unit in m, or a ValueError. Here M is the metre, because no gauge measures in nautical miles."""
    return LENGTH.size_of("m" if unit == "M" else unit)


def in_metres(record: Record, place: object, unit: str | None, key: str, default: str = "m") -> tuple[float, list[str]]:
    """The factor that converts the record's values to m, and notes.

    ``unit`` is what the user gave for the key or option ``key``, and ``place`` names the file in messages.
    """
    if record.other_unit and not unit:
        gain = f"--gain {record.name}=0.021" if key == "--unit" else "waves.gain: 0.021"
        raise InputError(
            f"{place}: {record.name} is in {record.written_unit!r}, which is not m, cm, mm, ft or in. Give the "
            f"sensor's calibration in metres for each unit, as in {gain}. If its numbers are lengths already, give "
            f"their unit with {key}."
        )
    used = unit or record.unit or default
    with naming(key):
        size = length_size(used)
    notes = []
    if not (unit or record.unit):
        name = {"m": "metres", "ft": "feet"}[used]
        notes.append(f"{place} states no unit for {record.name}, so it is taken as {name}. Give {key} if it is not.")
    elif record.other_unit:
        notes.append(f"{place} gives {record.name} in {record.written_unit!r}, but {key} says {used}, which is used.")
    elif record.unit and length_size(record.unit) != size:
        notes.append(f"{place} states the unit {record.unit}, but {key} says {used}, which is used.")
    if (span := size * float(np.ptp(record.values))) > PLAUSIBLE_RANGES["height"].most:
        notes.append(f"{record.name} spans {span:.3g} m, which is implausible for waves. Check that it is in {used}.")
    return size, notes


def read_gain(gain: float | str) -> tuple[float, str | None, str | None]:
    """Reads ``0.021`` or ``21 mm/V`` as the number, its output unit and its input unit. Raises ValueError."""
    match = _GAIN.fullmatch(plain_number_text(str(gain)).strip())
    output_unit = match and match[2] and folded(match[2])
    if not match or (output_unit and output_unit not in LENGTH_UNITS and output_unit not in ANGLE.sizes):
        raise ValueError(f"is {gain!r}. Give the length for each unit of the column, as in 0.021 or 21 mm/V.")
    if not (number := RATIO.to_si(match[1])):
        raise ValueError("is 0, which would leave no waves. Give the length for each unit of the column.")
    return number, output_unit or None, match[3] and _sensor_unit(match[3])


def calibrated(record: Record, gain: float | str | None, offset: float | str | None, unit: str | None = None) -> Record:
    """The record with values gain × (value − offset).

    A gain with no unit gives values in ``unit``, or else in the column's own unit of length, or else in metres.
    """
    values = record.values - RATIO.option(f"The offset of {record.name}", offset or 0.0)
    if gain is None:
        return replace(record, values=values)
    with naming(f"The gain of {record.name}"):
        number, output_unit, input_unit = read_gain(gain)
    column_unit = record.unit or record.written_unit
    if input_unit and column_unit and input_unit != _sensor_unit(column_unit):
        raise InputError(
            f"The gain of {record.name} is {gain}, but the column is in {column_unit!r}. Give it for that unit."
        )
    output_unit = output_unit or (unit and folded(unit)) or record.unit or "m"
    notes = record.unmarked_notes
    if output_unit in ANGLE.sizes:
        return replace(
            record, values=values * number, unit=None, other_unit=output_unit, written_unit=output_unit, notes=notes
        )
    if output_unit not in LENGTH_UNITS:
        raise InputError(f"The gain of {record.name} cannot give {output_unit!r}. Use m, cm, mm, ft or in.")
    return replace(
        record, values=values * number, unit=LENGTH_UNITS[output_unit], other_unit=None, written_unit="", notes=notes
    )


def _sensor_unit(word: str) -> str:
    word = folded(word)
    return "v" if word.startswith(("volt", "vdc")) else LENGTH_UNITS.get(word, word.removesuffix("s"))
