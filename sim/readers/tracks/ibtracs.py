"""IBTrACS as CSV, v03 or v04: a table with a column of wind for each agency."""

import math
import re
from datetime import UTC
from pathlib import Path

from sim.errors import InputError
from sim.parsing.headings import folded
from sim.readers.format import FileHead, Format
from sim.readers.tables.dates import ZONE_NOT_USED
from sim.readers.tracks.choice import TrackChoice
from sim.readers.tracks.columns import AGENCY_MINUTES, lacking, role_of, track_header
from sim.readers.tracks.fixes import KNOT, ONE_MINUTE, Fix, ParsedTrack, TrackReader, at_line, read_wind
from sim.readers.tracks.rows import StormRows, storm_rows, wind_unit

_US_SOURCES = ("hurdat", "atcf", "cphc", "jtwc", "nhc", "tcvi")
# Another agency's wind is used only if it has more than this many times the fixes of the US or WMO wind.
_PREFERENCE_FACTOR = 2


def _recognises(file_head: FileHead) -> bool:
    header = track_header(file_head.lines)
    return header is not None and not lacking(header.headings) and "wind" not in map(role_of, header.headings)


def _read(path: Path, lines: list[str], wanted: TrackChoice) -> ParsedTrack:
    table = storm_rows(path, lines, wanted.storm, UTC)
    role = _wind_role(table)
    heading = table.heading(role)
    with at_line(path, table.table.header.line):
        unit = wind_unit(heading) if heading.unit else KNOT
    fixes = []
    agencies = set()
    for number, time, cells in table.rows:
        agency = _agency(table, role, cells)
        with at_line(path, number):
            # Version 3 writes 0 where the agency gave no wind.
            wind = read_wind(table.cell(cells, role), unit) or math.nan
            radius_of_max_wind = table.radius(cells, f"{agency}_rmw", "usa_rmw", "rmw", usual_unit="nmi")
            radii = table.radii(cells, f"{agency}_", usual_unit="nmi")
            period = ONE_MINUTE * AGENCY_MINUTES.get(agency, 1)
            fixes.append(Fix(number, time, *table.place(cells), wind, period, radius_of_max_wind, radii))
        if wind > 0:
            agencies.add(agency)
    if not agencies:
        raise InputError(f"{path}:{fixes[0].line}: no agency gives a wind for this storm. Choose another storm.")
    means = " or ".join(sorted({_averaging_text(agency) for agency in agencies}))
    notes = [note for note in table.table.notes if note != ZONE_NOT_USED]
    return ParsedTrack(table.storm, fixes, [f"The wind is {heading.text} of IBTrACS, {means}.", *notes])


def _wind_role(table: StormRows) -> str:
    """The one column of wind to use. Agencies estimate a storm differently, so a track never mixes their columns."""

    def merit(role: str) -> tuple[int, bool, bool]:
        count = sum(bool(re.match("[1-9]", table.cell(cells, role))) for *_, cells in table.rows)
        is_usual = role in ("usa_wind", "wmo_wind")
        return count * (_PREFERENCE_FACTOR if is_usual and count > 1 else 1), is_usual, role == "usa_wind"

    return max((role for role in table.columns if role.endswith("_wind")), key=merit)


def _agency(table: StormRows, role: str, cells: list[str]) -> str:
    """The agency that gave a row's wind. The WMO wind comes from the agency responsible for the storm's region."""
    if role != "wmo_wind":
        return role.removesuffix("_wind")
    agency = folded(table.cell(cells, "wmo_agency"))
    return "usa" if agency.startswith(_US_SOURCES) else agency


def _averaging_text(agency: str) -> str:
    if agency in AGENCY_MINUTES:
        return f"a {AGENCY_MINUTES[agency]}-minute mean"
    return "taken as a 1-minute mean where WMO_AGENCY names no known agency"


FORMAT: Format[TrackReader] = Format("IBTrACS CSV", _recognises, _read)
