"""MATLAB .mat files of versions 5 to 7.3: vectors and matrices, also inside structs, and their settings."""

import contextlib
import math
import operator
import re
import struct
import warnings
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim.errors import InputError
from sim.parsing.headings import Heading, folded
from sim.readers.format import FileHead, Format
from sim.readers.gauges.header import heading_with_unit, is_time_heading, lab_heading
from sim.readers.gauges.table import Channel, GaugeReader, GaugeSource, Table, table_of_arrays
from sim.readers.tables.workbook import MAX_UNPACKED_BYTES

# A shorter vector is a list of settings, such as the gauges' positions.
_MIN_SAMPLES = 16
_RATE = re.compile(r"fs|f_?samp\w*|sf|rate|sampl(e|ing)_?(rate|freq\w*)")
_STEP = re.compile(r"dt|delta_?t|time_?step")
_POSITION = re.compile(r"x|x_?(g|wg|pos|gauges?|gages?|probes?)|(gauge|gage|probe|wg)_?(x|pos\w*)|pos|positions?")
_NAMES = re.compile(r"((channel|gauge|gage|column|ch)_?)?(names?|labels?)|channels|headers?")
_UNITS = re.compile(r"units?")
_COMPRESSED = 15  # the type code of a compressed data element

# The path of a variable through nested structs, such as ("run", "eta").
Key = tuple[str, ...]


def _recognises(file_head: FileHead) -> bool:
    return file_head.head.startswith(b"MATLAB ") and file_head.head[126:128] in (b"IM", b"MI")


def _read(source: GaugeSource) -> Table:
    variables = dict(_flattened(_variables(source.path), ()))
    arrays = {key: value for key, value in variables.items() if value.dtype.kind in "fiu" and 0 < value.ndim < 3}
    min_samples = max(2, min(_MIN_SAMPLES, max((max(value.shape) for value in arrays.values()), default=0)))
    # Time runs along the longer side.
    series = {
        key: (value if value.shape[0] >= value.shape[-1] else value.T).reshape(max(value.shape), -1)
        for key, value in arrays.items()
        if max(value.shape) >= min_samples and value.size and not _POSITION.fullmatch(key[-1].lower())
    }
    if not series:
        raise InputError(
            f"{source.path}: there is no vector or matrix of samples in it. MATLAB's tables and timetables cannot be "
            "read: save them with table2struct(T, 'ToScalar', true), or as CSV."
        )
    times = [key for key, value in series.items() if value.shape[1] == 1 and _is_time(key[-1])]
    settings = {key: value for key, value in variables.items() if key not in series}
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
        heading = lab_heading(key[-1] if name_counts[key[-1]] == 1 else ".".join(key))
        if isinstance(name, str):
            heading = heading_with_unit(name, heading.unit or "")
        elif width > 1:
            numbered = f"{heading.name}_{part + 1}"
            heading = Heading(numbered, numbered, heading.unit)
        if isinstance(unit, str) and not heading.unit and not is_time_heading(heading):
            heading = replace(heading, unit=folded(unit) or None)
        if key in times and not is_time_heading(heading):
            heading = replace(heading, name="time")
        clocks = [each for each in times if len(series[each]) == values.size]
        clock = max(clocks, key=lambda each: _clock_affinity(each, key), default=None)
        clock_column = None if clock is None else all_columns.index((clock, 0))
        if isinstance(rate, float) and rate > 0:
            step = 1 / rate
        position = x if isinstance(x, float) and math.isfinite(x) else None
        if position is not None:
            notes.add("The positions in the file are taken as metres.")
        columns.append((heading, values, Channel(clock_column, step if isinstance(step, float) else None, x=position)))
    return replace(table_of_arrays(source.path, columns), notes=tuple(notes))


def _is_time(name: str) -> bool:
    return is_time_heading(lab_heading(name)) or bool(re.fullmatch(r"t_?\d+|tt|tvec|t_\w+", name.lower()))


def _clock_affinity(clock: Key, gauge: Key) -> tuple[int, bool]:
    """Ranks a time vector for a gauge: first by the structs that they share, then by number (t2 goes with eta2)."""
    digits = [re.findall(r"\d+", key[-1]) for key in (clock, gauge)]
    return sum(map(operator.eq, clock[:-1], gauge[:-1])), digits[0] == digits[1]


def _setting(
    settings: dict[Key, NDArray[Any]],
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
    for depth in reversed(range(0 if shared else len(key) - 1, len(key))):
        for other, value in settings.items():
            if other[:-1] == key[:depth] and pattern.fullmatch(other[-1].lower()):
                index = 0 if shared and value.size == 1 else index_by_length.get(value.size)
                if index is not None:
                    return str(value.flat[index]).strip() if value.dtype.kind == "U" else float(value.flat[index])
    return None


def _flattened(value: object, key: Key) -> Iterator[tuple[Key, NDArray[Any]]]:
    """Yields every array of numbers or text within nested structs and cells, with its path."""
    if isinstance(value, dict):
        counts = {len(each) if isinstance(each, list) else None for each in value.values()}
        if key and len(counts) == 1 and (count := counts.pop()):
            # An array of structs comes as a list for each field.
            for index in range(count):
                each = {name: field[index] for name, field in value.items()}
                yield from _flattened(each, (*key[:-1], f"{key[-1]}_{index + 1}"))
        else:
            for name, each in value.items():
                if not name.startswith(("__", "#")):
                    yield from _flattened(each, (*key, name))
    elif isinstance(value, list) and not all(np.ndim(each) == 0 for each in value if not isinstance(each, list)):
        for index, each in enumerate(value):
            yield from _flattened(each, (*key[:-1], f"{key[-1]}_{index + 1}"))
    else:
        with contextlib.suppress(ValueError):
            if (array := np.asarray(value)).dtype.kind in "fiuU":
                yield key, array


def _variables(path: Path) -> dict[str, Any]:
    from pymatreader import read_mat

    try:
        if _unpacked_size(path) > MAX_UNPACKED_BYTES:
            raise InputError(f"{path}: the file holds more than the limit of {MAX_UNPACKED_BYTES:,} bytes. Shorten it.")
        # The library warns about each object that it cannot read. Such objects are not needed.
        with warnings.catch_warnings(action="ignore"):
            return dict(read_mat(path))
    except InputError:
        raise
    # SciPy and h5py raise errors of many types on a damaged file.
    except Exception as error:
        raise InputError(f"{path}: the MATLAB file cannot be read ({error}). Save it again with -v7.") from None


def _unpacked_size(path: Path) -> int:
    """The size of the unpacked file in bytes. Counting stops once the limit is passed."""
    import h5py

    sizes = [path.stat().st_size]
    if h5py.is_hdf5(path):
        with h5py.File(path) as file:
            file.visititems(lambda _, each: sizes.append(getattr(each, "nbytes", 0)))
        return sum(sizes)
    with path.open("rb") as stream:
        order = "<" if stream.read(128).endswith(b"IM") else ">"
        while len(tag := stream.read(8)) == 8 and sum(sizes) <= MAX_UNPACKED_BYTES:
            kind, length = struct.unpack(f"{order}II", tag)
            packed = stream.read(length)
            unpacker = zlib.decompressobj()
            while kind == _COMPRESSED and packed and not unpacker.eof and sum(sizes) <= MAX_UNPACKED_BYTES:
                sizes.append(len(unpacker.decompress(packed, 2**24)))
                packed = unpacker.unconsumed_tail
    return sum(sizes)


FORMAT: Format[GaugeReader] = Format("MATLAB .mat", _recognises, _read)
