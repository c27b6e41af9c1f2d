"""Reads one storm's rows from a table with headings: IBTrACS, or a user's own table."""

import math
import re
from dataclasses import dataclass
from datetime import tzinfo
from pathlib import Path

from sim.errors import InputError
from sim.parsing.dates import serial_date
from sim.parsing.headings import Heading, folded
from sim.parsing.places import read_latitude, read_longitude
from sim.readers.tables.headed import HeadedTable
from sim.readers.tables.times import read_times, time_columns
from sim.readers.tracks.choice import ListedStorm, choose_storm
from sim.readers.tracks.columns import RADIUS_UNITS, WIND_UNITS, lacking, role_of, track_header
from sim.readers.tracks.fixes import QUADRANTS, WIND_THRESHOLDS, read_cell, read_radius

_LABELS = ("name", "code", "season", "wmo_agency")


@dataclass(frozen=True)
class StormRows:
    storm: ListedStorm
    table: HeadedTable
    columns: dict[str, int]
    """The column of each role."""
    rows: list[tuple[int, float, list[str]]]
    """The line number, the POSIX time and the cells of each row."""

    def heading(self, role: str) -> Heading:
        return self.table.headings[self.columns[role]]

    def cell(self, cells: list[str], role: str) -> str:
        return cells[self.columns[role]] if role in self.columns else ""

    def place(self, cells: list[str]) -> tuple[float, float]:
        latitude, longitude = (
            _position(self.cell(cells, role), self.heading(role)) for role in ("latitude", "longitude")
        )
        return read_cell("latitude", read_latitude, latitude), read_cell("longitude", read_longitude, longitude)

    def radius(self, cells: list[str], *roles: str, usual_unit: str = "") -> float:
        """A radius in m, from the first column among ``roles`` that has both a value and a unit of length."""
        radii = (
            read_radius(self.cell(cells, role), RADIUS_UNITS[unit])
            for role in roles
            if role in self.columns and (unit := self.heading(role).unit or usual_unit) in RADIUS_UNITS
        )
        return next((radius for radius in radii if not math.isnan(radius)), math.nan)

    def radii(self, cells: list[str], prefix: str = "", usual_unit: str = "") -> tuple[float, ...]:
        """The wind radii in m, by threshold and then quadrant. A column that names no quadrant applies to all four."""
        return tuple(
            self.radius(cells, f"{prefix}r{knots}{quadrant.lower()}", f"{prefix}r{knots}", usual_unit=usual_unit)
            for knots in WIND_THRESHOLDS
            for quadrant in QUADRANTS
        )


def storm_rows(path: Path, lines: list[str], wanted: str | None, zone: tzinfo | None) -> StormRows:
    if (header := track_header(lines)) is None:
        raise InputError(
            f"{path}:1: this is not HURDAT2, ATCF, JMA's best track or IBTrACS, and no line names the columns of a "
            "track. Put headings above the fixes, such as: time, lat, lon, wind [kn]."
        )
    table = HeadedTable.below(header, path, lines)
    if missing := " or ".join(lacking(header.headings)):
        raise InputError(f"{table.place}: there is no column of {missing}. Head them as in: time, lat, lon, wind [kn].")
    if not table.lines:
        raise InputError(f"{table.place}: there are no fixes below the headings. Give one on each line.")
    columns: dict[str, int] = {}
    for at, heading in enumerate(header.headings):
        if (role := role_of(heading)) and columns.setdefault(role, at) != at and role not in _LABELS:
            first = header.headings[columns[role]].text
            raise InputError(f"{table.place}: {first} and {heading.text} give the same thing. Delete or rename one.")
    storm = choose_storm(path, _storms(table, columns), wanted)
    table = table.only(number for number, _ in storm.rows)
    time, dated = read_times(table, zone, "track_time_zone")
    if not dated:
        raise InputError(f"{table.place}: a track needs dates. Write them as in 2020-04-03 06:00.")
    if faults := table.bad.causes:
        raise InputError(
            f"{path}:{min(faults)}: {faults[min(faults)]}. Correct the line, with NaN for an unknown wind."
        )
    return StormRows(storm, table, columns, list(zip(table.lines, time.tolist(), table.rows, strict=True)))


def wind_unit(heading: Heading) -> float:
    """The size of the unit in its heading, in m/s."""
    if heading.unit not in WIND_UNITS:
        raise ValueError(f"{heading.text} is in {heading.unit!r}, which is not known. Use m/s, kn, km/h or mph.")
    return WIND_UNITS[heading.unit]


def _storms(table: HeadedTable, columns: dict[str, int]) -> list[ListedStorm]:
    storms: dict[str, ListedStorm] = {}
    key = ""
    date_column = time_columns(table.headings)[0]
    for number, line in table.body.items():
        cells = dict(enumerate(table.cells(number)))
        code, name, season = (cells.get(columns.get(role, -1), "") for role in ("code", "name", "season"))
        # A name may be written on a storm's first row only, and is used again in later seasons.
        if code or name:
            key = folded(code or f"{name} {season}")
        if key not in storms:
            date = cells.get(date_column, "")
            year = re.findall(r"(?<!\d)(?:1[89]|20)\d\d", str(serial_date(date) or date))[:1]
            storms[key] = ListedStorm(code, name, tuple(filter(None, (season, *year))))
        storms[key].rows.append((number, line))
    return list(storms.values())


def _position(text: str, heading: Heading) -> str:
    """The text of a latitude or longitude. Under a heading such as ``lon [°W]``, a plain number gains the S or W."""
    text = text.replace(",", ".")
    # Programs write exponents, which the readers of typed positions do not take.
    if re.fullmatch(r"[-+]?\d\.?\d*[eE][-+]?\d\d?", text):
        text = f"{float(text):.12f}"
    hemisphere = re.search(r"(?:^|[\W_]|deg|degrees)(s|w)(?:outh|est)?$", heading.unit or "")
    names_both = re.search(r"[ne]\w*/", heading.unit or "")
    return text + hemisphere[1].upper() if hemisphere and not names_both and text[-1:].isdigit() else text
