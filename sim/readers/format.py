"""What a file format is to the registry, and the glimpse of a file by which it is recognised."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Generic, TypeVar

from sim.errors import InputError
from sim.parsing.text import as_text, opening_bytes, plain_number_text
from sim.readers.tables.workbook import is_workbook, sheet_lines

FILE_HEAD_BYTES = 2**17
# Of a file of gauges or sea states, unpacked.
MAX_BYTES = 256 * 2**20
_HDF5_MARK = b"\x89HDF\r\n\x1a\n"
_CLASSIC_NETCDF_MARKS = (b"CDF\x01", b"CDF\x02", b"CDF\x05")

Reader = TypeVar("Reader", covariant=True)


@dataclass(frozen=True)
class FileHead:
    """The opening of a file, which is read once for all the formats that ask."""

    path: Path

    @cached_property
    def head(self) -> bytes:
        return opening_bytes(self.path, FILE_HEAD_BYTES)

    @cached_property
    def lines(self) -> list[str]:
        """The first lines of a text, or of a workbook's sheet with tabs between its cells. None of any other file."""
        if is_workbook(self.path):
            return sheet_lines(self.path, rows=200)
        # The cut may fall within a character.
        for spare in range(4 if len(self.head) == FILE_HEAD_BYTES else 1):
            with contextlib.suppress(InputError):
                lines = plain_number_text(as_text(self.head[: len(self.head) - spare], self.path)).split("\n")
                return lines[:-1] if len(self.head) == FILE_HEAD_BYTES and len(lines) > 1 else lines
        return []

    @cached_property
    def variables(self) -> frozenset[str]:
        """The names of a netCDF file's variables. None of any other file."""
        if not self.head.startswith((_HDF5_MARK, *_CLASSIC_NETCDF_MARKS)):
            return frozenset()
        import netCDF4

        try:
            with netCDF4.Dataset(self.path) as file:
                return frozenset(file.variables)
        except (OSError, RuntimeError, ValueError, KeyError, AttributeError):
            return frozenset()


@dataclass(frozen=True)
class Format(Generic[Reader]):
    name: str
    """As users know it, such as ``LabVIEW .lvm``."""
    recognises: Callable[[FileHead], bool]
    """By content. It is asked of files of every kind, so it is quick, imports nothing heavy, and never raises."""
    read: Reader
    plain: bool = False
    """A table with no mark of its own, which is tried last, and is what a file that nothing recognises is taken for."""
