"""MATLAB's .mat of version 5 to 7.3: vectors and matrices, at the top or in structs, with what stands beside them."""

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
from sim.readers.gauges.header import heading_with_unit, lab_heading, names_time
from sim.readers.gauges.table import Channel, LabReader, LabSource, Table, table_of_arrays
from sim.readers.tables.workbook import MAX_UNPACKED_BYTES

# A shorter vector is a list of settings, such as the gauges' positions.
_MIN_SAMPLES = 16
_RATE = re.compile(r"fs|f_?samp\w*|sf|rate|sampl(e|ing)_?(rate|freq\w*)")
_STEP = re.compile(r"dt|delta_?t|time_?step")
_POSITION = re.compile(r"x|x_?(g|wg|pos|gauges?|gages?|probes?)|(gauge|gage|probe|wg)_?(x|pos\w*)|pos|positions?")
_NAMES = re.compile(r"((channel|gauge|gage|column|ch)_?)?(names?|labels?)|channels|headers?")
_UNITS = re.compile(r"units?")
_COMPRESSED = 15

Key = tuple[str, ...]


def _recognises(file_head: FileHead) -> bool:
    return file_head.head.startswith(b"MATLAB ") and file_head.head[126:128] in (b"IM", b"MI")


def _read(source: LabSource) -> Table:
    leaves = dict(_leaves(_variables(source.path), ()))
    arrays = {key: value for key, value in leaves.items() if value.dtype.kind in "fiu" and 0 < value.ndim < 3}
    least = max(2, min(_MIN_SAMPLES, max((max(value.shape) for value in arrays.values()), default=0)))
    # Time runs along the longer side.
    series = {
        key: (value if value.shape[0] >= value.shape[-1] else value.T).reshape(max(value.shape), -1)
        for key, value in arrays.items()
        if max(value.shape) >= least and value.size and not _POSITION.fullmatch(key[-1].lower())
    }
    if not series:
        raise InputError(
            f"{source.path}: there is no vector or matrix of samples in it. MATLAB's tables and timetables cannot be "
            "read: save them with table2struct(T, 'ToScalar', true), or as CSV."
        )
    times = [key for key, value in series.items() if value.shape[1] == 1 and _is_time(key[-1])]
    settings = {key: value for key, value in leaves.items() if key not in series}
    listed = [(key, part) for key, value in series.items() for part in range(value.shape[1])]
    endings = Counter(key[-1] for key in series)

    columns = []
    notes = set()
    for key, part in listed:
        values = series[key][:, part]
        width = series[key].shape[1]
        # A list of settings has one for each column of a matrix, or else for each gauge beside it.
        peers = [each for each in listed if each[0][:-1] == key[:-1] and each[0] not in times]
        places = {width: part} | ({} if key in times or width > 1 else {len(peers): peers.index((key, part))})
        name, unit, x, rate, step = (
            None
            if key in times
            else _setting(settings, pattern, key, places, shared=pattern not in (_NAMES, _POSITION))
            for pattern in (_NAMES, _UNITS, _POSITION, _RATE, _STEP)
        )
        own = lab_heading(key[-1] if endings[key[-1]] == 1 else ".".join(key))
        heading = own if width == 1 else Heading(f"{own.name}_{part + 1}", f"{own.name}_{part + 1}", own.unit)
        heading = heading_with_unit(name, own.unit or "") if isinstance(name, str) else heading
        if isinstance(unit, str) and not heading.unit and not names_time(heading):
            heading = replace(heading, unit=folded(unit) or None)
        if key in times and not names_time(heading):
            heading = replace(heading, name="time")
        clocks = [each for each in times if len(series[each]) == values.size]
        clock = max(clocks, key=lambda each: _kinship(each, key), default=None)
        step = 1 / rate if isinstance(rate, float) and rate > 0 else step if isinstance(step, float) else None
        x = x if isinstance(x, float) and math.isfinite(x) else None
        notes |= {"The positions in the file are taken as metres."} if x is not None else set()
        columns.append((heading, values, Channel(None if clock is None else listed.index((clock, 0)), step, x=x)))
    return replace(table_of_arrays(source.path, columns), notes=tuple(notes))


def _is_time(name: str) -> bool:
    return names_time(lab_heading(name)) or bool(re.fullmatch(r"t_?\d+|tt|tvec|t_\w+", name.lower()))


def _kinship(clock: Key, gauge: Key) -> tuple[int, bool]:
    """t2 goes with eta2, and a struct's time with its own gauges."""
    digits = [re.findall(r"\d+", key[-1]) for key in (clock, gauge)]
    return sum(map(operator.eq, clock[:-1], gauge[:-1])), digits[0] == digits[1]


def _setting(
    settings: dict[Key, NDArray[Any]], pattern: re.Pattern[str], key: Key, places: dict[int, int], *, shared: bool
) -> str | float | None:
    """The nearest to a variable: in its own struct, or if all may have ``shared`` it, in one around that."""
    for depth in reversed(range(0 if shared else len(key) - 1, len(key))):
        for other, value in settings.items():
            if other[:-1] == key[:depth] and pattern.fullmatch(other[-1].lower()):
                index = 0 if shared and value.size == 1 else places.get(value.size)
                if index is not None:
                    return str(value.flat[index]).strip() if value.dtype.kind == "U" else float(value.flat[index])
    return None


def _leaves(value: object, key: Key) -> Iterator[tuple[Key, NDArray[Any]]]:
    if isinstance(value, dict):
        counts = {len(each) if isinstance(each, list) else None for each in value.values()}
        if key and len(counts) == 1 and (count := counts.pop()):
            # An array of structs comes as a list for each field.
            for index in range(count):
                each = {name: field[index] for name, field in value.items()}
                yield from _leaves(each, (*key[:-1], f"{key[-1]}_{index + 1}"))
        else:
            for name, each in value.items():
                yield from () if name.startswith(("__", "#")) else _leaves(each, (*key, name))
    elif isinstance(value, list) and not all(np.ndim(each) == 0 for each in value if not isinstance(each, list)):
        for index, each in enumerate(value):
            yield from _leaves(each, (*key[:-1], f"{key[-1]}_{index + 1}"))
    else:
        with contextlib.suppress(ValueError):
            if (array := np.asarray(value)).dtype.kind in "fiuU":
                yield key, array


def _variables(path: Path) -> dict[str, Any]:
    from pymatreader import read_mat

    try:
        if _unpacked_size(path) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{path}: the file holds more than the limit of {MAX_UNPACKED_BYTES:,} bytes. Cut it shorter."
            )
        # It warns of each object that it cannot read, and those are passed over here.
        with warnings.catch_warnings(action="ignore"):
            return dict(read_mat(path))
    except InputError:
        raise
    # SciPy and h5py raise errors of many types on a damaged file.
    except Exception as error:
        raise InputError(f"{path}: the MATLAB file cannot be read ({error}). Save it again with -v7.") from None


def _unpacked_size(path: Path) -> int:
    """Counted only until it passes the limit."""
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


FORMAT: Format[LabReader] = Format("MATLAB .mat", _recognises, _read)
