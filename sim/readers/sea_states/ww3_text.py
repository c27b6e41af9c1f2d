"""The directional spectra that WAVEWATCH III writes as text (``ww3_outp``), such as the GFS-Wave ``.spec`` files."""

import math
import re
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.readers.format import FileHead, Format
from sim.readers.sea_states.bad_rows import BadRowError, BadRows
from sim.readers.sea_states.building import from_directional_spectra
from sim.readers.sea_states.printed import Line, cells_of, non_blank_lines, numbers_in, seconds_at
from sim.readers.sea_states.sites import Sites
from sim.readers.sea_states.states import SeaStates

_HEADER = re.compile(r"\W*WAVEWATCH\W+III\W+SPECTRA\W+(\d{1,6})\W+(\d{1,6})\W+\d")
_DATE = re.compile(r"(\d{8})[\s,;]+(\d{1,6})")
_POINT = re.compile(r"'(.*)'(.*)")
# Fixed columns leave no space before a longitude such as -158.12.
_DECIMAL = re.compile(r"-?\d*\.\d+")
_DIRECTION_ROUNDING = 0.6  # degrees; directions are printed in radians to three digits

Point = tuple[str, float, float]


@dataclass(frozen=True)
class _Record:
    line: int
    date: str
    point: str
    body: list[str] = field(default_factory=list)


def _recognises(file_head: FileHead) -> bool:
    return any(map(_HEADER.match, file_head.lines[:20]))


def _read(path: Path, site: str | None = None) -> SeaStates:
    lines = non_blank_lines(path)
    bad = BadRows(path)
    frequency, towards, records = _split_file(path, lines)
    by_point: dict[Point, list[tuple[_Record, float]]] = {}
    for record in records:
        with bad.skipping(record.line):
            point, depth = _point(record.point)
            by_point.setdefault(point, []).append((record, depth))
    bad.require(by_point)
    names, latitude, longitude = zip(*by_point, strict=True)
    sites = Sites(path, names, np.array(latitude), np.array(longitude))
    index = sites.choose(site)

    site_records = list(by_point.values())[index]
    rows = []
    for record, _ in site_records:
        with bad.skipping(record.line):
            per_radian = numbers_in(record.body, frequency.size * towards.size).reshape(towards.size, -1).T
            rows.append((seconds_at(record.date, "%Y%m%d %H%M%S"), per_radian * math.pi / 180))
    bad.require(rows)
    time, density = map(np.array, zip(*rows, strict=True))
    states = from_directional_spectra(path, time, frequency, _evenly_spaced(np.degrees(towards)) + 180, density)
    return sites.label(replace(states, depth=site_records[0][1]).with_notes(*bad.notes), index, site)


def _split_file(path: Path, lines: list[Line]) -> tuple[FloatArray, FloatArray, list[_Record]]:
    """The frequencies, the directions of travel in radians, and the record of each point at each time."""
    headers: list[tuple[int, re.Match[str], list[str]]] = []
    records: list[_Record] = []
    date = ""
    body = list[str]()
    for (number, line), (_, following) in zip(lines, [*lines[1:], (0, "")], strict=True):
        if header := _HEADER.match(line):
            body = []
            headers.append((number, header, body))
        elif line.startswith("'"):
            body = []
            records.append(_Record(number, date, line, body))
        elif dated := _DATE.fullmatch(line):
            date = f"{dated[1]} {dated[2]:0>6}"
            body = []
        elif following.startswith("'") and not _HEADER.match(following) and not re.search(r"\.\d+[-+Ee]", line):
            # This is a damaged date. Its spectra must not be given the previous date.
            date = line
            body = []
        else:
            body.append(line)
    grids = []
    for number, header, body in headers:
        try:
            grids.append(np.split(numbers_in(body, int(header[1]) + int(header[2])), [int(header[1])]))
        except BadRowError as error:
            raise InputError(
                f"{path}:{number}: the list of frequencies and directions is damaged: {error}. Download the file again."
            ) from None
        if not all(map(np.array_equal, grids[0], grids[-1])):
            raise InputError(f"{path}:{number}: the bins differ from those above. Split the file at this line.")
    if not grids or not grids[0][1].size:
        raise InputError(f"{path}:1: the header gives no directions. Download the file again.")
    return grids[0][0], grids[0][1], records


def _point(line: str) -> tuple[Point, float]:
    """Reads a point's line as (name, latitude, longitude) and the depth in m."""
    parts = _POINT.match(line)
    numbers = _DECIMAL.findall(" ".join(cells_of(parts[2]))) if parts else []
    if not parts or len(numbers) < 3:
        raise BadRowError("it does not give a point's name, latitude, longitude and depth")
    latitude, longitude, depth = map(float, numbers[:3])
    return (parts[1].strip(" \t,;"), latitude, longitude), depth


def _evenly_spaced(degrees: FloatArray) -> FloatArray:
    """Restores the evenly spaced directions from which the printed ones were rounded, if there are such."""
    step = 360 / degrees.size
    offset = round(float(np.angle(np.exp(2j * np.pi * degrees / step).sum())) / (2 * np.pi), 1) * step
    even = offset + step * np.round((degrees - offset) / step)
    return even if np.abs(even - degrees).max() < _DIRECTION_ROUNDING else degrees


FORMAT = Format("WAVEWATCH III spectra", _recognises, _read)
