"""Finds the fields of a GRIB file, without decoding them.

ecCodes can do this too, but it stops at the first damaged message, and it separates the fields of one message only
under a switch that is global to the process.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

MESSAGE_START = re.compile(rb"GRIB(?s:...)[\x01\x02]")
_MESSAGE_END = b"7777"
_INDICATOR_BYTES = 16  # section 0 of edition 2
_SEARCH_BYTES = 2**16
# In edition 1, ECMWF marks a message of over 8 MB with the top bit of its length, and counts it in units of 120 bytes.
_LARGE_FLAG = 0x800000
_LARGE_UNIT = 120
_BITMAP_SECTION = 6
_DATA_SECTION = 7
_EARLIER_BITMAP = 254


@dataclass(frozen=True)
class Message:
    """One field, as the spans (offset, length) of the file that make a complete message when they are joined."""

    path: Path
    spans: tuple[tuple[int, int], ...]

    def read(self) -> bytes:
        with self.path.open("rb") as file:
            parts = [_read_at(file, *span) for span in self.spans]
        if len(parts) > 1:
            parts[0] = parts[0][:8] + sum(map(len, parts)).to_bytes(8)
        return b"".join(parts)


def find_messages(path: Path) -> tuple[list[Message], int]:
    """The complete fields, and the number of messages that are damaged or cut short. Other bytes are skipped."""
    messages: list[Message] = []
    damaged = 0
    size = path.stat().st_size
    position = 0
    with path.open("rb") as file:
        while position < size:
            match = MESSAGE_START.search(_read_at(file, position, _SEARCH_BYTES))
            if not match:
                position += _SEARCH_BYTES - _INDICATOR_BYTES
                continue
            start = position + match.start()
            indicator = _read_at(file, start, _INDICATOR_BYTES)
            end = _end_of(file, start, indicator, size)
            if end is None:
                damaged += 1
                position = start + len(match[0])
                continue
            fields = [((start, end - start),)] if indicator[7] == 1 else list(_fields_of(file, start, end))
            damaged += not fields
            messages += [Message(path, spans) for spans in fields]
            position = end
    return messages, damaged


def _end_of(file: BinaryIO, start: int, indicator: bytes, size: int) -> int | None:
    """The offset after a message, or None if the message does not end where its length says."""
    length = int.from_bytes(indicator[4:7] if indicator[7] == 1 else indicator[8:])
    ends = [start + length]
    if indicator[7] == 1 and length & _LARGE_FLAG:
        rounded_up = start + (length - _LARGE_FLAG) * _LARGE_UNIT + len(_MESSAGE_END)
        ends += range(rounded_up, rounded_up - _LARGE_UNIT - 1, -1)
    possible = (end for end in ends if start + _INDICATOR_BYTES < end <= size)
    return next((end for end in possible if _read_at(file, end - 4, 4) == _MESSAGE_END), None)


def _fields_of(file: BinaryIO, start: int, end: int) -> Iterator[tuple[tuple[int, int], ...]]:
    """The fields of a message of edition 2. Each data section uses the latest section of every other number."""
    sections = {0: (start, _INDICATOR_BYTES)}
    bitmap = None
    position = start + _INDICATOR_BYTES
    last = end - len(_MESSAGE_END)
    while position + 5 <= last:
        header = _read_at(file, position, 6)
        length, number, bitmap_code = int.from_bytes(header[:4]), header[4], header[5]
        if not 5 <= length <= last - position or not 0 < number <= _DATA_SECTION:
            return
        sections[number] = (position, length)
        if number == _BITMAP_SECTION and bitmap_code == 0:
            bitmap = sections[number]
        elif number == _BITMAP_SECTION and bitmap_code == _EARLIER_BITMAP and bitmap:
            sections[number] = bitmap
        elif number == _DATA_SECTION:
            yield (*(sections[each] for each in sorted(sections)), (last, len(_MESSAGE_END)))
        position += length


def _read_at(file: BinaryIO, offset: int, length: int) -> bytes:
    file.seek(offset)
    return file.read(length)
