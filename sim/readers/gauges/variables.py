"""Builds a table from named arrays, as MATLAB, netCDF and HDF5 files hold them, and from the settings beside them."""

import math
import operator
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from sim.errors import naming
from sim.parsing.headings import folded
from sim.parsing.units import FREQUENCY, LENGTH, TIME
from sim.readers.gauges.header import heading_with_unit, is_time_heading, lab_heading
from sim.readers.gauges.table import Channel, Table, table_of_arrays

# A shorter vector is a list of settings, such as the gauges' positions.
MIN_SAMPLES = 16
_RATE = re.compile(r"fs|f_?samp\w*|sf|rate|sampl(e|ing)_?(rate|freq\w*)")
_STEP = re.compile(r"dt|delta_?t|time_?step")
_POSITION = re.compile(r"x|x_?(g|wg|pos|gauges?|gages?|probes?)|(gauge|gage|probe|wg)_?(x|pos\w*)|pos|positions?")
_NAMES = re.compile(r"((channel|gauge|gage|column|ch)_?)?(names?|labels?)|channels|headers?")
_UNITS = re.compile(r"units?")

# The path of a variable through nested structs or groups, such as ("run", "eta"). An attribute adds its name to that.
Key = tuple[str, ...]
Variables = dict[Key, NDArray[Any]]


def table_of_variables(path: Path, series: Variables, times: list[Key], settings: Variables) -> Table:
    """``series`` have the shape (sample, column), and ``times`` are those of them that are clocks."""
    settings = {key: _in_si(path, key, settings) for key in settings}
    all_columns = [(key, part) for key, value in series.items() for part in range(value.shape[1])]
    name_counts = Counter(key[-1] for key in series)

    columns = []
    notes = set()
    for key, part in all_columns:
        values = series[key][:, part]
        width = series[key].shape[1]
        name = unit = x = rate = step = None
        if key not in times:
            # A list of settings has one entry for each column of a matrix, or else for each gauge in the same struct.
            index_by_length = {width: part}
            if width == 1:
                peers = [each for each in all_columns if each[0][:-1] == key[:-1] and each[0] not in times]
                index_by_length[len(peers)] = peers.index((key, part))
            name = _setting(settings, _NAMES, key, index_by_length, shared=False)
            x = _setting(settings, _POSITION, key, index_by_length, shared=False)
            unit = _setting(settings, _UNITS, key, index_by_length, shared=True)
            rate = _setting(settings, _RATE, key, index_by_length, shared=True)
            step = _setting(settings, _STEP, key, index_by_length, shared=True)
        own_unit = settings.get((*key, "units"), settings.get((*key, "unit")))
        heading = lab_heading(key[-1] if name_counts[key[-1]] == 1 else ".".join(key))
        if isinstance(name, str):
            heading = heading_with_unit(name, heading.written_unit)
        elif width > 1:
            numbered = f"{heading.name}_{part + 1}"
            heading = replace(heading, text=numbered, name=numbered)
        if own_unit is not None and own_unit.size == 1 and str(own_unit.flat[0]).strip():
            heading = replace(heading, unit=folded(str(own_unit.flat[0])))
        elif isinstance(unit, str) and not heading.unit and not is_time_heading(heading):
            heading = replace(heading, unit=folded(unit) or None)
        if key in times and not is_time_heading(heading):
            heading = replace(heading, name="time")
        clocks = [each for each in times if len(series[each]) == values.size]
        clock = max(clocks, key=lambda each: _clock_affinity(each, key), default=None)
        clock_column = None if clock is None else all_columns.index((clock, 0))
        if isinstance(rate, float) and rate > 0:
            step = 1 / rate
        position = x if isinstance(x, float) and math.isfinite(x) else None
        if position is not None and not any(is_position(each[-2]) for each in settings if each[1:][-1:] == ("units",)):
            notes.add("The positions in the file are taken as metres.")
        columns.append((heading, values, Channel(clock_column, step if isinstance(step, float) else None, x=position)))
    return replace(table_of_arrays(path, columns), notes=tuple(notes))


def _in_si(path: Path, key: Key, settings: Variables) -> NDArray[Any]:
    """A setting, converted if it is a position, a step or a rate that states its unit."""
    for pattern, dimension in ((_POSITION, LENGTH), (_STEP, TIME), (_RATE, FREQUENCY)):
        if (*key, "units") in settings and pattern.fullmatch(key[-1].lower()) and settings[key].dtype.kind == "f":
            with naming(f"{path}: {key[-1]}"):
                return settings[key] * dimension.size_of(str(settings[(*key, "units")]))
    return settings[key]


def is_position(name: str) -> bool:
    return bool(_POSITION.fullmatch(name.lower()))


def is_time(name: str) -> bool:
    return is_time_heading(lab_heading(name)) or bool(re.fullmatch(r"t_?\d+|tt|tvec|t_\w+", name.lower()))


def _clock_affinity(clock: Key, gauge: Key) -> tuple[int, bool]:
    """Ranks a time vector for a gauge: first by the structs that they share, then by number (t2 goes with eta2)."""
    digits = [re.findall(r"\d+", key[-1]) for key in (clock, gauge)]
    return sum(map(operator.eq, clock[:-1], gauge[:-1])), digits[0] == digits[1]


def _setting(
    settings: Variables,
    pattern: re.Pattern[str],
    key: Key,
    index_by_length: dict[int, int],
    *,
    shared: bool,
) -> str | float | None:
    """The value for the variable ``key`` of the nearest setting whose name matches ``pattern``.

    A ``shared`` setting may be one value for all gauges, and may be in an enclosing struct. ``index_by_length`` gives
    the entry to take from a list of each accepted length.
    """
    for depth in reversed(range(0 if shared else len(key) - 1, len(key) + 1)):
        for other, value in settings.items():
            if other[:-1] == key[:depth] and pattern.fullmatch(other[-1].lower()) and value.dtype.kind in "fiuU":
                index = 0 if shared and value.size == 1 else index_by_length.get(value.size)
                if index is not None:
                    return str(value.flat[index]).strip() if value.dtype.kind == "U" else float(value.flat[index])
    return None
