"""The tables of readable file formats, and the choice of a format from the content of a file.

To add a format, write a module with a ``FORMAT``, and list it in `_gauge_formats`, `_sea_state_formats`,
`_track_formats`, `_bed_formats` or `_wind_formats`. The first format that recognises a file reads it, so the order
matters. Each function imports its own modules, so that a run that reads no file does not pay for them.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Generic

from sim.errors import InputError
from sim.readers.format import FileHead, Format, Reader
from sim.readers.stored_run import is_result, is_stored_run, result_file
from sim.readers.tables.workbook import is_workbook

if TYPE_CHECKING:
    from sim.readers.beds.survey import BedReader
    from sim.readers.gauges.table import GaugeReader
    from sim.readers.sea_states.sites import SeaStateReader
    from sim.readers.tracks.fixes import TrackReader
    from sim.readers.winds.layers import WindReader

# What a file can hold, as messages name it.
GAUGES = "gauge records"
SEA_STATES = "sea states"
TRACKS = "storm tracks"
BEDS = "beds"
WINDS = "gridded winds"


def _gauge_formats() -> tuple[Format[GaugeReader], ...]:
    from sim.readers.gauges import (
        catman,
        catman_binary,
        dualsphysics,
        funwave,
        geoclaw,
        hinsdale,
        labview,
        matlab,
        netcdf,
        openfoam,
        plain,
        reef3d,
        swash,
        tdms,
        tecplot,
        waves2foam,
    )

    return (
        matlab.FORMAT,
        netcdf.FORMAT,
        tdms.FORMAT,
        catman_binary.FORMAT,
        labview.FORMAT,
        catman.FORMAT,
        hinsdale.FORMAT,
        openfoam.FORMAT,
        waves2foam.FORMAT,
        dualsphysics.FORMAT,
        reef3d.FORMAT,
        swash.FORMAT,
        geoclaw.FORMAT,
        funwave.FORMAT,
        tecplot.FORMAT,
        plain.FORMAT,
    )


def _sea_state_formats() -> tuple[Format[SeaStateReader], ...]:
    from sim.readers.sea_states import (
        cf_netcdf,
        datawell,
        ndbc,
        open_meteo,
        plain_table,
        spotter_csv,
        spotter_json,
        swan,
        triaxys,
        ww3_text,
    )

    return (
        ndbc.FORMAT,
        *cf_netcdf.FORMATS,
        spotter_csv.FORMAT,
        spotter_json.FORMAT,
        datawell.FORMAT,
        triaxys.FORMAT,
        ww3_text.FORMAT,
        swan.FORMAT,
        open_meteo.FORMAT,
        plain_table.FORMAT,
    )


def _track_formats() -> tuple[Format[TrackReader], ...]:
    from sim.readers.tracks import atcf, hurdat, ibtracs, jma, table

    return (hurdat.FORMAT, atcf.FORMAT, jma.FORMAT, ibtracs.FORMAT, table.FORMAT)


def _bed_formats() -> tuple[Format[BedReader], ...]:
    from sim.readers.beds import esri, netcdf, table

    return (netcdf.FORMAT, esri.FORMAT, table.FORMAT)


def _wind_formats() -> tuple[Format[WindReader], ...]:
    from sim.readers.winds import archives, grib, netcdf

    return (archives.FORMAT, grib.FORMAT, netcdf.FORMAT)


@dataclass(frozen=True)
class FormatTable(Generic[Reader]):
    """All formats that hold one type of data. Their readers share one signature."""

    holds: str
    formats: Callable[[], tuple[Format[Reader], ...]]

    def listing(self) -> str:
        return f"{self.holds.capitalize()} are read from: {'; '.join(each.name for each in self.formats())}."


GAUGE_FORMATS = FormatTable(GAUGES, _gauge_formats)
SEA_STATE_FORMATS = FormatTable(SEA_STATES, _sea_state_formats)
TRACK_FORMATS = FormatTable(TRACKS, _track_formats)
WIND_FORMATS = FormatTable(WINDS, _wind_formats)
# A file is read as a bed only where one is expected, since any netCDF file or table of numbers might be one.
BED_FORMATS = FormatTable(BEDS, _bed_formats)
# Gauges come last, because almost any table of numbers can be read as gauge records.
_TABLES: tuple[FormatTable[object], ...] = (TRACK_FORMATS, SEA_STATE_FORMATS, WIND_FORMATS, GAUGE_FORMATS)

_TIFF = "a TIFF picture or a GeoTIFF, which gdal_translate turns into netCDF"
# The first bytes of common files that cannot be read, and how a message describes each.
_UNSUPPORTED_SIGNATURES = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"II*\x00": _TIFF,
    b"MM\x00*": _TIFF,
    b"GRIB": "a GRIB file, which a converter such as grib_to_netcdf turns into netCDF",
    b"BUFR": "a BUFR message",
    b"PK\x03\x04": "a zip archive, which must be unpacked first",
    b"BZh": "a bzip2 archive, which must be unpacked first",
    b"7z\xbc\xaf": "a 7-Zip archive, which must be unpacked first",
    b"\xfd7zXZ": "an xz archive, which must be unpacked first",
    b"\x93NUMPY": "a NumPy array, which numpy.savetxt writes as text",
    b"PAR1": "a Parquet table",
    b"CDF": "a netCDF file, without the variables of any known format",
    b"\x89HDF": "an HDF5 or netCDF file, without the variables of any known format",
    b"<!doctype html": "a web page, as when a download fails",
    b"<html": "a web page, as when a download fails",
    b"<?xml": "an XML document",
}
# The China Meteorological Administration uses JMA's header, but its rows start with a year of four digits.
_CMA_TRACK = re.compile(rb"66666 [^\r\n]*\s+\d{10} +\d +\d")


def identify(path: Path) -> tuple[str, Format[object]]:
    """The type of data that a file holds (`GAUGES`, `SEA_STATES`, `TRACKS` or `WINDS`), and its format."""
    file_head = FileHead(path)
    if found := _recognise(file_head):
        return found
    listings = " ".join(table.listing() for table in _TABLES)
    raise InputError(f"{path}: this seems to be {_describe_unknown(file_head)}. {listings}")


@contextmanager
def reading(path: Path, table: FormatTable[Reader]) -> Iterator[Format[Reader]]:
    """Yields the format of ``table`` in which to read a file; the plain table, if no other format recognises it.

    If reading fails within the block and the file holds another type of data, the error says that instead.
    """
    file_head = FileHead(path)
    formats = table.formats()
    for candidate in formats:
        if not candidate.plain and candidate.recognises(file_head):
            yield candidate
            return

    holds_other_data = False
    if recognised := _recognise(file_head):
        holds, found = recognised
        description = f"to hold {holds} ({found.name}), not {table.holds}"
        if table.holds == SEA_STATES and (packaging := _unsupported_type(file_head)):
            description += f". It is {packaging}"
        # Any rows of numbers are recognised as a plain table of gauges, so that match is no evidence.
        holds_other_data = holds != table.holds and not (found.plain and holds == GAUGES)
    else:
        description = f"to be {_describe_unknown(file_head)}"
    refusal = InputError(f"{path}: this seems {description}. {table.listing()}")
    if not file_head.lines or _unsupported_type(file_head) or not any(each.plain for each in formats):
        raise refusal

    plain = next(each for each in formats if each.plain)
    try:
        yield plain
    except InputError as error:
        if holds_other_data:
            raise refusal from None
        if plain.recognises(file_head):
            raise error from None
        raise InputError(f"{error}\n{table.listing()}") from None


def holds_result(path: Path) -> bool:
    """Whether a path is meant as a wavefield result. MATLAB and netCDF files are HDF5 too, but are not results."""
    if path.is_dir():
        return result_file(path).is_file() or not any(path.glob("[!.]*"))
    return is_result(path) and not (path.is_file() and _recognise(FileHead(path)))


def _recognise(file_head: FileHead) -> tuple[str, Format[object]] | None:
    """The type of data and the first format that recognises a file. Plain tables are tried last."""
    everything = [(table.holds, each) for table in _TABLES for each in table.formats()]
    candidates = [(holds, each) for holds, each in everything if not each.plain]
    if not _unsupported_type(file_head):
        candidates += [(holds, each) for holds, each in everything if each.plain]
    return next(((holds, each) for holds, each in candidates if each.recognises(file_head)), None)


def _unsupported_type(file_head: FileHead) -> str | None:
    """A description of the file, if its first bytes show a type that cannot be read."""
    if is_workbook(file_head.path):
        return None
    head = file_head.head.lstrip()[:200]
    if _CMA_TRACK.match(head):
        return "the China Meteorological Administration's best track, whose storms are in IBTrACS too"
    for signature, description in _UNSUPPORTED_SIGNATURES.items():
        if head.startswith(signature) or head.lower().startswith(signature):
            return description
    return None


def _describe_unknown(file_head: FileHead) -> str:
    if not file_head.head.strip():
        return "empty"
    if is_stored_run(file_head.path):
        return "a wavefield result, which wavefield check reads"
    if description := _unsupported_type(file_head):
        return description
    return "a text file with no known table" if file_head.lines else "a binary file, not a text file"
