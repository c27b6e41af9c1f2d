"""Every outside format that we read, and how a file's content chooses among them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from sim.errors import InputError
from sim.readers.format import FileHead, Format
from sim.readers.stored_run import is_result, result_file
from sim.readers.tables.workbook import is_workbook

GAUGES = "gauge records"
SEA_STATES = "sea states"
TRACKS = "storm tracks"
# Each package lists its modules in MODULES, and each of those has a FORMAT. The first that recognises a file has it.
_PACKAGES = {TRACKS: "sim.readers.tracks", SEA_STATES: "sim.readers.sea_states", GAUGES: "sim.readers.gauges"}
_UNREAD = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GRIB": "a GRIB file, which a converter such as grib_to_netcdf makes into netCDF",
    b"BUFR": "a BUFR message",
    b"PK\x03\x04": "a zip archive, which must be unpacked first",
    b"BZh": "a bzip2 archive, which must be unpacked first",
    b"7z\xbc\xaf": "a 7-Zip archive, which must be unpacked first",
    b"\xfd7zXZ": "an xz archive, which must be unpacked first",
    b"\x93NUMPY": "a NumPy array, which numpy.savetxt writes as text",
    b"PAR1": "a Parquet table",
    b"CDF": "a netCDF file, without the variables of any format that we know",
    b"\x89HDF": "an HDF5 or netCDF file, without the variables of any format that we know",
    b"<!doctype html": "a web page, as when a download fails",
    b"<html": "a web page, as when a download fails",
    b"<?xml": "an XML document",
}
# JMA's header, above rows that start with a year of four digits.
_CMA = re.compile(rb"66666 [^\r\n]*\s+\d{10} +\d +\d")


@cache
def formats_of(kind: str) -> tuple[Format[Any], ...]:
    package = import_module(_PACKAGES[kind])
    return tuple(import_module(f"{package.__name__}.{name}").FORMAT for name in package.MODULES)


def identify(path: Path) -> tuple[str, Format[Any]]:
    """What a file holds, and its format."""
    file_head = FileHead(path)
    if found := _recognised(file_head):
        return found
    raise InputError(f"{path}: this seems to be {_looks(file_head)}. {' '.join(map(_accepted, _PACKAGES))}")


@contextmanager
def reading(path: Path, kind: str) -> Iterator[Format[Any]]:
    """The format in which to read a file that should hold this kind.

    If the file is of another kind, an error within the block gives way to one that says so.
    """
    file_head = FileHead(path)
    formats = formats_of(kind)
    if marked := next((each for each in formats if not each.plain and each.recognises(file_head)), None):
        yield marked
        return
    plain = next(each for each in formats if each.plain)
    holds, found = _recognised(file_head) or (None, None)
    seems = f"to hold {holds} ({found.name}), not {kind}" if found else f"to be {_looks(file_head)}"
    refusal = InputError(f"{path}: this seems {seems}. {_accepted(kind)}")
    if not file_head.lines or _mark(file_head):
        raise refusal
    try:
        yield plain
    except InputError as error:
        # Any rows of numbers pass for a table of gauges.
        if found and holds != kind and not (found.plain and holds == GAUGES):
            raise refusal from None
        raise error if plain.recognises(file_head) else InputError(f"{error}\n{_accepted(kind)}") from None


def _recognised(file_head: FileHead) -> tuple[str, Format[Any]] | None:
    listed = [(kind, each) for kind in _PACKAGES for each in formats_of(kind)]
    listed = [pair for pair in listed if not pair[1].plain] if _mark(file_head) else listed
    return next(
        (pair for pair in sorted(listed, key=lambda pair: pair[1].plain) if pair[1].recognises(file_head)), None
    )


def _mark(file_head: FileHead) -> str | None:
    head = b"" if is_workbook(file_head.path) else file_head.head.lstrip()[:200]
    if _CMA.match(head):
        return "the China Meteorological Administration's best track, whose storms are in IBTrACS too"
    return next(
        (what for mark, what in _UNREAD.items() if head.startswith(mark) or head.lower().startswith(mark)), None
    )


def _looks(file_head: FileHead) -> str:
    if not file_head.head.strip():
        return "empty"
    if "time" in file_head.variables and file_head.path.suffix == ".h5":
        return "a wavefield result, which wavefield check reads"
    return _mark(file_head) or (
        "a text with no table that we know" if file_head.lines else "a binary file, not a text file"
    )


def _accepted(kind: str) -> str:
    return f"{kind.capitalize()} are read from: {'; '.join(each.name for each in formats_of(kind))}."


def holds_result(path: Path) -> bool:
    """Not every folder is a result, nor every HDF5 file: MATLAB's and netCDF are HDF5 too."""
    if path.is_dir():
        return result_file(path).is_file() or not any(path.glob("[!.]*"))
    return is_result(path) and not (path.is_file() and _recognised(FileHead(path)))
