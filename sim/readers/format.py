"""The description of a file format, and the head of a file, from which its format is recognised."""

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
MAX_BYTES = 256 * 2**20  # the limit on the unpacked size of a file of gauge records or sea states
_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_CLASSIC_NETCDF_SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05")

Reader = TypeVar("Reader", covariant=True)


@dataclass(frozen=True)
class FileHead:
    """The start of a file. It is read once, and shared by all the formats that try to recognise it."""

    path: Path

    @cached_property
    def head(self) -> bytes:
        return opening_bytes(self.path, FILE_HEAD_BYTES)

    @cached_property
    def lines(self) -> list[str]:
        """The first lines of a text file, or of a worksheet with tabs between its cells. Empty for any other file."""
        if is_workbook(self.path):
            return sheet_lines(self.path, rows=200)
        is_truncated = len(self.head) == FILE_HEAD_BYTES
        # A truncated head may end within a character of up to four bytes.
        for dropped in range(4 if is_truncated else 1):
            with contextlib.suppress(InputError):
                lines = plain_number_text(as_text(self.head[: len(self.head) - dropped], self.path)).split("\n")
                return lines[:-1] if is_truncated and len(lines) > 1 else lines
        return []

    @cached_property
    def variables(self) -> frozenset[str]:
        """The names of a netCDF file's variables. Empty for any other file."""
        if not self.head.startswith((_HDF5_SIGNATURE, *_CLASSIC_NETCDF_SIGNATURES)):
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
    """The name by which users know the format, such as ``LabVIEW .lvm``."""
    recognises: Callable[[FileHead], bool]
    """Tests the content of a file. It sees every file, so it must be quick, import nothing heavy and never raise."""
    read: Reader
    plain: bool = False
    """True for a table with no signature. It is tried last, and is assumed for a file that no format recognises."""
