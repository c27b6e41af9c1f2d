"""The lines of a long text file, which stay on the disk until they are needed."""

from collections.abc import Sequence
from pathlib import Path
from typing import overload

import numpy as np
from numpy.typing import NDArray

from sim.arrays import BoolArray
from sim.parsing.headings import is_row
from sim.parsing.text import as_text, plain_number_text

_MIN_BYTES = 2**22  # A shorter file is read whole: as Python strings, it takes about three times its size.
_HEAD_BYTES = 2**16
_BLOCK_BYTES = 2**22
_BLOCK_LINES = 2**14
_PRINTABLE = bytes([*range(32, 127), *b"\t\n"])


class LongText(Sequence[str]):
    """A head in any encoding that extends ASCII, followed by lines of ASCII."""

    def __init__(self, path: Path, head: list[str], offsets: NDArray[np.int64], numeric: BoolArray) -> None:
        self._path = path
        self._head = head
        self._offsets = offsets  # in bytes: the start of each line after the head, and the end of the file
        self.starts_as_number = np.concatenate([np.zeros(len(head), bool), numeric])

    def __len__(self) -> int:
        return len(self._head) + self._offsets.size - 1

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        wanted = range(len(self))[index]
        if isinstance(wanted, int):
            return self[wanted : wanted + 1][0]
        first, last = (max(0, each - len(self._head)) for each in (wanted.start, wanted.stop))
        with self._path.open("rb") as file:
            file.seek(self._offsets[first])
            text = file.read(max(0, self._offsets[last] - self._offsets[first])).decode("ascii", "replace")
        body = text.replace("\r", "").split("\n")[: last - first]
        return (self._head[wanted.start : wanted.stop] + body)[:: wanted.step]


def long_text(path: Path, max_bytes: int, notes: list[str]) -> LongText | None:
    """None for a file that must be read whole: one that is short, too long, packed, or not ASCII after its head."""
    if not _MIN_BYTES < path.stat().st_size <= max_bytes:
        return None
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES) + file.readline(_HEAD_BYTES)
        offsets = [np.array([position := len(head)])]
        numeric = []
        while block := file.read(_BLOCK_BYTES) + file.readline(_HEAD_BYTES):
            if block.translate(None, _PRINTABLE) != b"\r" * block.count(b"\r\n") or not head.endswith(b"\n"):
                return None
            offsets.append(position + 1 + np.flatnonzero(np.frombuffer(block, np.uint8) == ord("\n")))
            # Without its padding and its signs, a row of numbers starts with a digit.
            bare = np.frombuffer(b"\n" + block.translate(None, b' \t"+-.'), np.uint8)
            firsts = bare[1:][bare[:-1] == ord("\n")]
            numeric.append((firsts >= ord("0")) & (firsts <= ord("9")))
            position += len(block)
    lines = plain_number_text(as_text(head, path, notes)).split("\n")[:-1]
    return LongText(path, lines, np.concatenate([*offsets, [position]]), np.concatenate([np.zeros(0, bool), *numeric]))


def row_numbers(lines: Sequence[str]) -> NDArray[np.int64]:
    """The numbers, from 1, of the lines that are neither blank nor comments."""
    are_rows = np.zeros(len(lines), bool)
    if isinstance(lines, LongText):
        are_rows[: lines.starts_as_number.size] = lines.starts_as_number
    for start in range(0, len(lines), _BLOCK_LINES):
        block = slice(start, start + _BLOCK_LINES)
        if not are_rows[block].all():
            are_rows[block] = list(map(is_row, lines[block]))
    return np.flatnonzero(are_rows) + 1
