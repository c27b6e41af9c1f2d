"""SWAN's standard spectral file, of 1-D or 2-D spectra, stationary or not."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import UTC, tzinfo
from pathlib import Path

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.readers.format import FileHead, Format
from sim.readers.sea_states.bad_rows import BadRowError, BadRows
from sim.readers.sea_states.building import from_directional_spectra, from_spectra, require_within_limit
from sim.readers.sea_states.printed import Line, cells_of, non_blank_lines, numbers_in, seconds_at
from sim.readers.sea_states.sites import Sites
from sim.readers.sea_states.states import SeaStates
from sim.readers.tables.dates import ZONE_ASSUMED

_SIGNATURE = re.compile(r'[\s"]*SWAN[\s,;"]+\d+\b(?!\.)')
_BLOCK = re.compile(r"(FACTOR|ZERO|NODATA|LOCATION)\b")
_SPECIFIC_WEIGHT = 1025 * 9.81  # N/m³: EnDens = ρg VaDens, with SWAN's default ρ and g (SET can change them)
_CLOCK = r"\W(\d\d:\d\d:\d\d)"
# The pattern and the strptime layout for each of SWAN's time coding options. Option 4 has no date.
_DATE_FORMATS = {
    1: (r"(\d{8})\.(\d{6})", "%Y%m%d %H%M%S"),
    2: (r"(\d\d-\w{3}-\d\d)" + _CLOCK, "%d-%b-%y %H:%M:%S"),
    3: (r"(\d\d/\d\d/\d\d)" + _CLOCK, "%m/%d/%y %H:%M:%S"),
    5: (r"(\d\d/\d\d/\d\d)" + _CLOCK, "%y/%m/%d %H:%M:%S"),
    6: (r"(\d{6})(\d{4})\b", "%y%m%d %H%M"),
}


@dataclass(frozen=True)
class _Quantity:
    name: str
    unit: str
    exception: float


@dataclass(frozen=True)
class _Header:
    date: tuple[str, str] | None
    """The pattern and the layout of the file's dates. None for a stationary run."""
    sites: Sites
    frequency: FloatArray
    bearings: FloatArray | None
    """None for 1-D spectra."""
    quantities: list[_Quantity]
    notes: list[str]


@dataclass(frozen=True)
class _Block:
    """One location's spectrum at one time."""

    line: int
    keyword: str
    body: list[str] = field(default_factory=list)


class _Cursor:
    """Steps through the header, in which a line holds one item and then a remark."""

    def __init__(self, lines: list[Line]) -> None:
        self.lines = iter(lines)
        self.line = 1

    def cells(self) -> list[str]:
        self.line, text = next(self.lines, (self.line, ""))
        if not (cells := cells_of(text)):
            raise BadRowError("it is cut short")
        return cells

    def keyword(self, *allowed: str) -> str:
        if (word := self.cells()[0].upper()) not in allowed:
            raise BadRowError(f"{word[:40]!r} stands where {' or '.join(allowed)} is expected")
        return word

    def number(self) -> float:
        return float(numbers_in(self.cells()[:1], 1)[0])

    def count(self) -> range:
        if not (count := self.number()).is_integer() or count < 1:
            raise BadRowError(f"{count:g} is not a count")
        return range(int(count))

    def numbers(self) -> FloatArray:
        return np.array([self.number() for _ in self.count()])


def _recognises(file_head: FileHead) -> bool:
    opening = "\n".join(file_head.lines[:60])
    return any(map(_SIGNATURE.match, file_head.lines[:20])) and bool(
        re.search(r"(?m)^\W*(LONLAT|LOCATIONS)\b", opening)
    )


def read_spectra(path: Path, site: str | None = None, zone: tzinfo | None = None) -> SeaStates:
    lines = [line for line in non_blank_lines(path) if not line[1].startswith(("$", "!"))]
    start = next((at for at, (_, text) in enumerate(lines) if _SIGNATURE.match(text)), 0)
    cursor = _Cursor(lines[start + 1 :])
    bad = BadRows(path)
    try:
        header = _header(path, cursor)
    except BadRowError as error:
        raise InputError(
            f"{path}:{cursor.line}: the header is wrong: {error}. Give the file as SWAN wrote it."
        ) from None
    index = header.sites.choose(site)
    count = header.sites.latitude.size
    rows = []
    records = list(_records(cursor.lines, header, cursor.line))
    require_within_limit(
        path, len(records) * header.frequency.size * (2 if header.bearings is None else header.bearings.size)
    )
    for line, date, blocks in records:
        with bad.skipping(line):
            if len(blocks) != count:
                raise BadRowError(f"{len(blocks)} spectra follow it, where {count} are expected")
            time = _seconds(date, *header.date, zone or UTC) if header.date else 0.0
            with bad.skipping(blocks[index].line):
                rows.append((time, _spectrum(blocks[index], header)))
    bad.require(rows)
    time_of_rows, values = map(np.array, zip(*rows, strict=True))
    if header.bearings is None:
        states = from_spectra(path, time_of_rows, header.frequency, values[..., 0], values[..., 1])
    else:
        states = from_directional_spectra(path, time_of_rows, header.frequency, header.bearings, values)
    if header.date and not zone:
        states = states.with_notes(ZONE_ASSUMED.format("time_zone"))
    states = replace(states, dated=header.date is not None).with_notes(*header.notes, *bad.notes)
    return header.sites.label(states, index, site)


def _header(path: Path, cursor: _Cursor) -> _Header:
    notes = []
    date = None
    if (word := cursor.keyword("TIME", "LONLAT", "LOCATIONS")) == "TIME":
        option = len(cursor.count()[:99])
        if (date := _DATE_FORMATS.get(option)) is None:
            raise BadRowError(f"time coding option {option} gives no dates, as option 1 does")
        word = cursor.keyword("LONLAT", "LOCATIONS")
    else:
        notes.append("The run is stationary, so its spectrum has no date.")
    sites = _sites(path, cursor, spherical=word == "LONLAT")
    if cursor.keyword("AFREQ", "RFREQ") == "RFREQ":
        notes.append("The frequencies are relative to the current (RFREQ), and are given as they are.")
    frequency = cursor.numbers()
    bearings = None
    if (convention := cursor.keyword("NDIR", "CDIR", "QUANT")) != "QUANT":
        bearings = _coming_from(cursor.numbers(), convention)
        cursor.keyword("QUANT")
    quantities = [_Quantity(cursor.cells()[0].upper(), cursor.cells()[0], cursor.number()) for _ in cursor.count()]
    if quantities[0].name not in ("VADENS", "ENDENS") or (bearings is not None and len(quantities) > 1):
        raise BadRowError(f"it lists {quantities[0].name}, and only the VaDens or EnDens of SPECOUT are read")
    if quantities[0].name == "ENDENS":
        notes.append("Energy densities were divided by SWAN's usual ρg, with 1025 kg/m³ and 9.81 m/s².")
    if word == "LOCATIONS" and "CDIR" in (convention, *(each.name for each in quantities)):
        notes.append("Cartesian directions were converted to bearings, with the x axis pointing east.")
    return _Header(date, sites, frequency, bearings, quantities, notes)


def _sites(path: Path, cursor: _Cursor, *, spherical: bool) -> Sites:
    names = []
    places = []
    for _ in cursor.count():
        cells = cursor.cells()
        x, y = numbers_in(cells[:2], 2)
        names.append(" ".join(cells[2:]).strip("'") or ("" if spherical else f"x={x:.10g} y={y:.10g}"))
        places.append((y, x) if spherical else (math.nan, math.nan))
    return Sites(path, names, *np.array(places).T)


def _records(lines: Iterator[Line], header: _Header, line: int) -> Iterator[tuple[int, str, list[_Block]]]:
    """Each time's line, date and blocks."""
    date = ""
    blocks = list[_Block]()
    for number, text in lines:
        if header.date and (re.match(header.date[0], text) or "date" in text):
            if date or blocks:
                yield line, date, blocks
            line = number
            date = text
            blocks = []
        elif keyword := _BLOCK.match(text):
            blocks.append(_Block(number, keyword[1]))
        elif blocks:
            blocks[-1].body.append(text)
    if date or blocks:
        yield line, date, blocks


def _seconds(text: str, pattern: str, layout: str, zone: tzinfo) -> float:
    date = re.match(pattern, text)
    return seconds_at(" ".join(date.groups()) if date else text, layout, zone)


def _spectrum(block: _Block, header: _Header) -> FloatArray:
    """The density with shape (frequency, direction). A 1-D spectrum has two columns: density and mean direction."""
    energy = header.quantities[0]
    bins = header.frequency.size
    to_variance = 1 / _SPECIFIC_WEIGHT if energy.name == "ENDENS" else 1.0
    if block.keyword in ("ZERO", "NODATA"):
        shape = bins, 2 if header.bearings is None else header.bearings.size
        values = np.full(shape, 0.0 if block.keyword == "ZERO" else np.nan)
        return values * [1, np.nan] if header.bearings is None else values
    if header.bearings is not None:
        factor = numbers_in(block.body[:1], 1)[0]
        table = numbers_in(block.body[1:], bins * header.bearings.size)
        per_degree = to_variance * factor * (math.pi / 180 if "rad" in energy.unit.lower() else 1)
        return np.asarray(np.where(table == energy.exception, np.nan, table * per_degree).reshape(bins, -1))
    table = numbers_in(block.body, bins * len(header.quantities)).reshape(bins, -1)
    # Here the exception value stands for a bin with no energy.
    density = np.where(table[:, 0] == energy.exception, 0, to_variance * table[:, 0])
    direction = np.full(bins, np.nan)
    for column, quantity in zip(table.T, header.quantities, strict=True):
        if quantity.name in ("NDIR", "CDIR"):
            direction = np.where(column == quantity.exception, np.nan, _coming_from(column, quantity.name))
    return np.column_stack([density, direction])


def _coming_from(degrees: FloatArray, convention: str) -> FloatArray:
    """Converts to nautical directions. A Cartesian direction is the direction of travel, anticlockwise from east."""
    return (degrees if convention == "NDIR" else 270 - degrees) % 360


FORMAT = Format("SWAN spectra", _recognises, read_spectra)
