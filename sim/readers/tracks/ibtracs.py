"""IBTrACS as CSV, v03 or v04: a table with a column of wind for each agency."""

import math
import re
from pathlib import Path

from sim.errors import InputError
from sim.parsing.headings import folded
from sim.readers.format import FileHead, Format
from sim.readers.tracks.choice import TrackChoice
from sim.readers.tracks.columns import AGENCY_MINUTES, Column, lacking
from sim.readers.tracks.fixes import KNOT, ONE_MINUTE, Fix, ParsedTrack, TrackReader, at_line, read_wind
from sim.readers.tracks.layout import find_headings
from sim.readers.tracks.rows import StormRows, storm_rows, wind_unit

_US_SOURCES = ("hurdat", "atcf", "cphc", "jtwc", "nhc", "tcvi")
# Another agency's wind is used only if it has more than this many times the fixes of the US or WMO wind.
_PREFERENCE_FACTOR = 2


def _recognises(file_head: FileHead) -> bool:
    layout = find_headings(file_head.lines)
    return layout is not None and not lacking(layout.columns) and not layout.having("wind")


def _read(path: Path, lines: list[str], wanted: TrackChoice) -> ParsedTrack:
    table = storm_rows(path, lines, wanted.storm)
    column = _wind_column(table)
    with at_line(path, table.layout.line):
        unit = wind_unit(column) if column.unit else KNOT
    fixes = []
    agencies = set()
    for number, cells in table.rows.items():
        agency = _agency(table, column, cells)
        with at_line(path, number):
            # Version 3 writes 0 where the agency gave no wind.
            wind = read_wind(cells[column.index], unit) or math.nan
            radius_of_max_wind = table.radius(cells, f"{agency}_rmw", "usa_rmw", "rmw", usual_unit="nmi")
            radii = table.radii(cells, f"{agency}_", usual_unit="nmi")
            period = ONE_MINUTE * AGENCY_MINUTES.get(agency, 1)
            fixes.append(Fix(number, *table.time_and_place(cells), wind, period, radius_of_max_wind, radii))
        if wind > 0:
            agencies.add(agency)
    if not agencies:
        raise InputError(f"{path}:{fixes[0].line}: no agency gives a wind for this storm. Choose another storm.")
    means = " or ".join(sorted({_averaging_text(agency) for agency in agencies}))
    return ParsedTrack(table.storm, fixes, [f"The wind is {column.text} of IBTrACS, {means}.", *table.date_notes()])


def _wind_column(table: StormRows) -> Column:
    """The one column of wind to use. Agencies estimate a storm differently, so a track never mixes their columns."""

    def merit(column: Column) -> tuple[int, bool, bool]:
        count = sum(bool(re.match("[1-9]", cells[column.index])) for cells in table.rows.values())
        is_usual = column.role in ("usa_wind", "wmo_wind")
        return count * (_PREFERENCE_FACTOR if is_usual and count > 1 else 1), is_usual, column.role == "usa_wind"

    return max((column for column in table.layout.columns if column.role.endswith("_wind")), key=merit)


def _agency(table: StormRows, wind: Column, cells: list[str]) -> str:
    """The agency that gave a row's wind. The WMO wind comes from the agency responsible for the storm's region."""
    if wind.role != "wmo_wind":
        return wind.role.removesuffix("_wind")
    agency = folded(table.layout.cell(cells, "wmo_agency"))
    return "usa" if agency.startswith(_US_SOURCES) else agency


def _averaging_text(agency: str) -> str:
    if agency in AGENCY_MINUTES:
        return f"a {AGENCY_MINUTES[agency]}-minute mean"
    return "taken as a 1-minute mean where WMO_AGENCY names no known agency"


FORMAT: Format[TrackReader] = Format("IBTrACS CSV", _recognises, _read)
