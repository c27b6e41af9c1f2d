"""MATLAB .mat files of versions 5 to 7.3: vectors and matrices, also inside structs, and their settings."""

import contextlib
import struct
import warnings
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim.errors import InputError
from sim.readers.format import FileHead, Format
from sim.readers.gauges.table import GaugeReader, GaugeSource, Table
from sim.readers.gauges.variables import MIN_SAMPLES, Key, is_position, is_time, table_of_variables
from sim.readers.tables.workbook import MAX_UNPACKED_BYTES

_COMPRESSED = 15  # the type code of a compressed data element


def _recognises(file_head: FileHead) -> bool:
    return file_head.head.startswith(b"MATLAB ") and file_head.head[126:128] in (b"IM", b"MI")


def _read(source: GaugeSource) -> Table:
    variables = dict(_flattened(_variables(source.path), ()))
    arrays = {key: value for key, value in variables.items() if value.dtype.kind in "fiu" and 0 < value.ndim < 3}
    min_samples = max(2, min(MIN_SAMPLES, max((max(value.shape) for value in arrays.values()), default=0)))
    # Time runs along the longer side.
    series = {
        key: (value if value.shape[0] >= value.shape[-1] else value.T).reshape(max(value.shape), -1)
        for key, value in arrays.items()
        if max(value.shape) >= min_samples and value.size and not is_position(key[-1])
    }
    if not series:
        raise InputError(
            f"{source.path}: there is no vector or matrix of samples in it. MATLAB's tables and timetables cannot be "
            "read: save them with table2struct(T, 'ToScalar', true), or as CSV."
        )
    times = [key for key, value in series.items() if value.shape[1] == 1 and is_time(key[-1])]
    settings = {key: value for key, value in variables.items() if key not in series}
    return table_of_variables(source.path, series, times, settings)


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
