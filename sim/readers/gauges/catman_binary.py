"""The binary format of HBM catman: a file header, a header for each channel, and then the samples of each channel."""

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
from sim.readers.gauges.table import Channel, GaugeReader, GaugeSource, Table, table_of_arrays

_FILE_IDS = range(5010, 5020)
_RESERVED_TEXTS = 32
_NUMERIC_FORMATS = (0, 4)  # a channel of another format holds text or binary objects
_STEP_OFFSET = 8  # bytes into a channel's extended header: the time step in ms
_PRECISION_OFFSET = 140  # bytes into a channel's extended header: a key of _SAMPLE_TYPES
_SAMPLE_TYPES = {0: "<f8", 1: "<f4", 2: "<u2"}
_FULL_SCALE = 32767  # the 16-bit sample that stands for the top of a channel's range


def _recognises(file_head: FileHead) -> bool:
    return int.from_bytes(file_head.head[:2], "little") in _FILE_IDS


def _read(source: GaugeSource) -> Table:
    stream = io.BytesIO(read_bytes(source.path, MAX_BYTES))
    try:
        columns, steps = _channels(stream)
    except (struct.error, ValueError, KeyError, OverflowError):
        raise InputError(
            f"{source.path}: this catman file is cut short, or of a kind that is not read. Export it as ASCII."
        ) from None
    return with_catman_clocks(table_of_arrays(source.path, columns), steps)


def _channels(stream: io.BytesIO) -> tuple[list[tuple[Heading, FloatArray, Channel]], list[float | None]]:
    """The columns of the file, and the time step of each in s."""

    def unpack(layout: str) -> tuple[Any, ...]:
        return struct.unpack(f"<{layout}", stream.read(struct.calcsize(f"<{layout}")))

    def read_block(length: str = "H") -> bytes:
        (size,) = unpack(length)
        return bytes(unpack(f"{size}s")[0])

    _, samples_at = unpack("hi")
    for _ in range(1 + _RESERVED_TEXTS):
        read_block()
    count, _ = unpack("Hi")
    unpack(f"{count + 1}i")
    headers = []
    for _ in range(count):
        _, length = unpack("hI")
        name, unit, _ = (read_block().decode("cp1252", errors="replace") for _ in range(3))
        channel_type, _, _ = unpack("hhd")
        extended = read_block("I")
        # The rest of the channel's header is not needed.
        _, _, skipped_doubles = unpack("ccB")
        unpack(f"{skipped_doubles}dh")
        read_block()
        read_block("I")
        if channel_type not in _NUMERIC_FORMATS:
            raise ValueError(name)
        headers.append((heading_with_unit(name, unit), length, extended))

    stream.seek(samples_at)
    columns = []
    steps = []
    for heading, length, extended in headers:
        if not length:
            continue
        precision = extended[_PRECISION_OFFSET] if len(extended) > _PRECISION_OFFSET else 0
        sample_type = np.dtype(_SAMPLE_TYPES[precision])
        is_scaled = sample_type.itemsize == 2
        low, high = unpack("dd") if is_scaled else (0.0, 0.0)
        values = np.frombuffer(stream.read(length * sample_type.itemsize), sample_type, length)
        if is_scaled:
            values = low + values * ((high - low) / _FULL_SCALE)
        columns.append((heading, values, Channel()))
        (step_in_ms,) = struct.unpack_from("<d", extended, _STEP_OFFSET)
        steps.append(step_in_ms / 1000 or None)
    return columns, steps


FORMAT: Format[GaugeReader] = Format("catman .bin", _recognises, _read)
