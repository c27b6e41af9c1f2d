"""The description of a file format, and the head of a file, from which its format is recognised."""

import contextlib
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, TypeVar

from sim.errors import InputError
from sim.parsing.text import as_text, is_gzipped, opening_bytes, plain_number_text, read_bytes
from sim.readers.tables.workbook import is_workbook, sheet_lines

FILE_HEAD_BYTES = 2**17
MAX_BYTES = 256 * 2**20  # the limit on the unpacked size of a file of gauge records or sea states
_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_CLASSIC_NETCDF_SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05")

Reader = TypeVar("Reader", covariant=True)


@dataclass(frozen=True)
class Variable:
    """The header of a variable of a netCDF or HDF5 file."""

    dimensions: tuple[str, ...]
    shape: tuple[int, ...]
    attributes: dict[str, Any]
    is_numeric: bool
    is_text: bool

    @property
    def units(self) -> str:
        return str(self.attributes.get("units", self.attributes.get("unit", ""))).strip()

    @property
    def standard_name(self) -> str:
        return str(self.attributes.get("standard_name", "")).strip()

    def is_flag(self, name: str) -> bool:
        return "flag_meanings" in self.attributes or bool(re.search(r"(?i)_qc|quality|flag", name))


def netcdf_groups(group: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """An open netCDF file and every group in it, each with the prefix of its variables' names, such as ``run/``."""
    yield prefix, group
    for name, each in group.groups.items():
        yield from netcdf_groups(each, f"{prefix}{name}/")


def netcdf_variables(dataset: Any) -> dict[str, Variable]:
    found = {}
    for prefix, group in netcdf_groups(dataset):
        for name, each in group.variables.items():
            kind = "U" if each.dtype is str else getattr(each.datatype, "kind", "V")
            found[prefix + name] = Variable(each.dimensions, each.shape, vars(each), kind in "fiu", kind in "SU")
    return found


def open_netcdf(path: Path, unpacked: bytes | None) -> Any:
    import netCDF4

    # The library warns about each HDF5 object that netCDF has no type for, and passes over it.
    with warnings.catch_warnings(action="ignore"):
        return netCDF4.Dataset(path if unpacked is None else "unpacked", memory=unpacked)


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
    def variables(self) -> dict[str, Variable]:
        """The variables of a netCDF or HDF5 file, which may be gzipped. Empty for any other file."""
        if not self.head.startswith((_HDF5_SIGNATURE, *_CLASSIC_NETCDF_SIGNATURES)):
            return {}
        unpacked = read_bytes(self.path, MAX_BYTES) if is_gzipped(self.path) else None
        try:
            with open_netcdf(self.path, unpacked) as file:
                return netcdf_variables(file)
        except (OSError, RuntimeError, ValueError, KeyError, AttributeError):
            return {}


@dataclass(frozen=True)
class Format(Generic[Reader]):
    name: str
    """The name by which users know the format, such as ``LabVIEW .lvm``."""
    recognises: Callable[[FileHead], bool]
    """Tests the content of a file. It sees every file, so it must be quick, import nothing heavy and never raise."""
    read: Reader
    plain: bool = False
    """True for a table with no signature. It is tried last, and is assumed for a file that no format recognises."""
