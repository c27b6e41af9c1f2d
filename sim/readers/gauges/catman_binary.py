"""HBM catman's own .bin: a header for the file and for each channel, then each channel's samples in turn."""

import io
import struct
from typing import Any

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing.headings import Heading
from sim.parsing.text import read_bytes
from sim.readers.format import MAX_BYTES, FileHead, Format
from sim.readers.gauges.catman import with_catman_clocks
from sim.readers.gauges.header import heading_with_unit
from sim.readers.gauges.table import Channel, LabReader, LabSource, Table, table_of_arrays

_FILE_IDS = range(5010, 5020)
_RESERVED_TEXTS = 32
# In a channel's extended header: the step in ms, and the code for the size of a sample.
_STEP_AT = 8
_PRECISION_AT = 140


def _recognises(file_head: FileHead) -> bool:
    return int.from_bytes(file_head.head[:2], "little") in _FILE_IDS


def _read(source: LabSource) -> Table:
    stream = io.BytesIO(read_bytes(source.path, MAX_BYTES))
    try:
        columns, steps = _channels(stream)
    except (struct.error, ValueError, KeyError, OverflowError):
        raise InputError(
            f"{source.path}: this catman file is cut short, or of a kind that is not read. Export it as ASCII."
        ) from None
    return with_catman_clocks(table_of_arrays(source.path, columns), steps)


def _channels(stream: io.BytesIO) -> tuple[list[tuple[Heading, FloatArray, Channel]], list[float | None]]:
    def take(layout: str) -> tuple[Any, ...]:
        return struct.unpack(f"<{layout}", stream.read(struct.calcsize(f"<{layout}")))

    def block(length: str = "H") -> bytes:
        return bytes(take(f"{take(length)[0]}s")[0])

    _, samples_at = take("hi")
    for _ in range(1 + _RESERVED_TEXTS):
        block()
    count, _ = take("Hi")
    take(f"{count + 1}i")
    listed = []
    for _ in range(count):
        _, length = take("hI")
        name, unit, _ = (block().decode("cp1252", errors="replace") for _ in range(3))
        kind, _, _ = take("hhd")
        extended = block("I")
        take(f"{take('ccB')[2]}dh")
        block(), block("I")
        if kind:
            raise ValueError(name)
        listed.append((heading_with_unit(name, unit), length, extended))

    stream.seek(samples_at)
    columns = []
    steps = []
    for heading, length, extended in (each for each in listed if each[1]):
        kind = np.dtype({0: "<f8", 1: "<f4", 2: "<u2"}[extended[_PRECISION_AT] if len(extended) > _PRECISION_AT else 0])
        low, high = take("dd") if kind.itemsize == 2 else (0.0, 0.0)
        values = np.frombuffer(stream.read(length * kind.itemsize), kind, length)
        columns.append((heading, low + values * ((high - low) / 32767) if kind.itemsize == 2 else values, Channel()))
        steps.append(struct.unpack_from("<d", extended, _STEP_AT)[0] / 1000 or None)
    return columns, steps


FORMAT: Format[LabReader] = Format("catman .bin", _recognises, _read)
