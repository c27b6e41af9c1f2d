"""The National Hurricane Center's HURDAT2: for each storm, a line with its id, name and length, then its fixes."""

import math
import re
from pathlib import Path

from sim.errors import InputError
from sim.parsing.headings import is_row
from sim.parsing.units import NAUTICAL_MILE
from sim.readers.format import FileHead, Format
from sim.readers.tracks.choice import ListedStorm, TrackChoice, choose_storm
from sim.readers.tracks.fixes import (
    KNOT,
    ONE_MINUTE,
    Fix,
    ParsedTrack,
    TrackReader,
    agency_cells,
    at_line,
    length_notes,
    read_degrees,
    read_radius,
    read_time,
    read_wind,
)

_HEADER = re.compile(r'[\s"]*([A-Za-z]{2}\d{6})[ "]*[,;\t]([^,;\t]*)[,;\t][ "]*(\d{1,6})[\s,;"]*')
# The radius of maximum wind is a 21st column that older releases lack.
_WIDTHS = (20, 21)


def _recognises(file_head: FileHead) -> bool:
    return any(map(_HEADER.fullmatch, file_head.lines))


def _read(path: Path, lines: list[str], wanted: TrackChoice) -> ParsedTrack:
    storms: list[ListedStorm] = []
    lengths = {}
    for number, line in enumerate(lines, 1):
        if header := _HEADER.fullmatch(line):
            storms.append(ListedStorm(header[1], header[2].strip(' "'), (header[1][-4:],)))
            lengths[header[1]] = int(header[3])
        elif storms and is_row(line):
            storms[-1].rows.append((number, line))
        elif re.match(r'[\s"]*\d{8}"?[,;\t]', line):
            raise InputError(f"{path}:{number}: this fix is above the first storm's name. Move or delete it.")
    storm = choose_storm(path, storms, wanted.storm)
    fixes = []
    for number, line in storm.rows:
        with at_line(path, number):
            fixes.append(_fix(number, agency_cells(line)))
    return ParsedTrack(storm, fixes, length_notes(storm, lengths[storm.code]))


def _fix(number: int, cells: list[str]) -> Fix:
    if len(cells) not in _WIDTHS:
        raise ValueError(f"there are {len(cells)} values, and HURDAT2 has 20 or 21. Correct or delete the line.")
    return Fix(
        number,
        # A spreadsheet saves 0600 as 600.
        read_time(f"{cells[0]} {cells[1].zfill(4)}"),
        read_degrees(cells[4], "NS"),
        read_degrees(cells[5], "EW"),
        read_wind(cells[6], KNOT),
        ONE_MINUTE,
        read_radius(cells[20], NAUTICAL_MILE) if cells[20:] else math.nan,
        tuple(read_radius(cell, NAUTICAL_MILE) for cell in cells[8:20]),
    )


FORMAT: Format[TrackReader] = Format("HURDAT2", _recognises, _read)
