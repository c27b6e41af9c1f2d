"""Reads one storm's rows from a table with headings: IBTrACS, or a user's own table."""

import contextlib
import math
import re
from dataclasses import dataclass, replace
from pathlib import Path

from sim.errors import InputError
from sim.parsing.dates import date_at, serial_date
from sim.parsing.headings import folded
from sim.parsing.places import read_latitude, read_longitude
from sim.readers.tables.dialect import trimmed
from sim.readers.tracks.choice import ListedStorm, choose_storm
from sim.readers.tracks.columns import DATE_PARTS, RADIUS_UNITS, WIND_UNITS, Column, lacking, with_units
from sim.readers.tracks.fixes import QUADRANTS, WIND_THRESHOLDS, at_line, is_row, read_cell, read_radius, read_time
from sim.readers.tracks.layout import Layout, find_headings

_UTC_OR_PATTERN = re.compile(r"|utc|gmt|z|n/a|text|iso[ -]?(8601)?|year|(?=.*(yy|hh))[-ymdhstz:/. ]+( utc)?|[-#h]")


@dataclass(frozen=True)
class StormRows:
    storm: ListedStorm
    layout: Layout
    rows: dict[int, list[str]]
    """The cells of each line, by its number."""

    def time_and_place(self, cells: list[str]) -> tuple[float, float, float]:
        return (
            read_time(_time_text(self.layout, cells)),
            read_cell("latitude", read_latitude, _position(self.layout, cells, "latitude")),
            read_cell("longitude", read_longitude, _position(self.layout, cells, "longitude")),
        )

    def radius(self, cells: list[str], *roles: str, usual_unit: str = "") -> float:
        """A radius in m, from the first column among ``roles`` that has both a value and a unit of length."""
        radii = (
            read_radius(cells[column.index], RADIUS_UNITS[unit])
            for role in roles
            for column in self.layout.having(role)
            if (unit := column.unit or usual_unit) in RADIUS_UNITS
        )
        return next((radius for radius in radii if not math.isnan(radius)), math.nan)

    def radii(self, cells: list[str], prefix: str = "", usual_unit: str = "") -> tuple[float, ...]:
        """The wind radii in m, by threshold and then quadrant. A column that names no quadrant applies to all four."""
        return tuple(
            self.radius(cells, f"{prefix}r{knots}{quadrant.lower()}", f"{prefix}r{knots}", usual_unit=usual_unit)
            for knots in WIND_THRESHOLDS
            for quadrant in QUADRANTS
        )

    def date_notes(self) -> list[str]:
        cells = next(iter(self.rows.values()))
        text = self.layout.cell(cells, "date") or self.layout.cell(cells, "time")
        if date := serial_date(text):
            return [f"The dates were taken as a spreadsheet's serial numbers, in which {text} is on {date:%Y-%m-%d}."]
        return []


def storm_rows(path: Path, lines: list[str], wanted: str | None) -> StormRows:
    layout = _complete_layout(path, lines)
    heading = lines[layout.line - 1]
    body = [(number, line) for number, line in enumerate(lines, 1) if number > layout.line and is_row(line)]
    if body and (columns := with_units(layout.columns, layout.cells(body[0][1]))):
        layout = replace(layout, columns=columns)
        _, units = body.pop(0)
        body = [row for row in body if row[1] != units]
    # Files that were joined repeat their headings.
    body = [row for row in body if row[1] != heading]
    if not body:
        raise InputError(f"{path}:{layout.line}: there are no fixes below the headings. Give one on each line.")
    storm = choose_storm(path, _storms(layout, body), wanted)
    rows = _rows(path, layout, storm)
    with at_line(path, layout.line):
        _check_headings(layout)
    return StormRows(storm, layout, rows)


def wind_unit(column: Column) -> float:
    """The size of the unit in its heading, in m/s."""
    if column.unit not in WIND_UNITS:
        raise ValueError(f"{column.text} is in {column.unit!r}, which is not known. Use m/s, kn, km/h or mph.")
    return WIND_UNITS[column.unit]


def _complete_layout(path: Path, lines: list[str]) -> Layout:
    layout = find_headings(lines)
    if layout is None:
        raise InputError(
            f"{path}:1: this is not HURDAT2, ATCF, JMA's best track or IBTrACS, and no line names the columns of a "
            "track. Put headings above the fixes, such as: time, lat, lon, wind [kn]."
        )
    if missing := lacking(layout.columns):
        raise InputError(
            f"{path}:{layout.line}: there is no column of {' or '.join(missing)}. "
            "Head the columns as in: time, lat, lon, wind [kn]."
        )
    return layout


def _storms(layout: Layout, body: list[tuple[int, str]]) -> list[ListedStorm]:
    storms: dict[str, ListedStorm] = {}
    key = ""
    for number, line in body:
        cells = layout.cells(line)
        code = layout.cell(cells, "code")
        name = layout.cell(cells, "name")
        # A name may be written on a storm's first row only, and is used again in later seasons.
        if code or name:
            key = folded(code or f"{name} {layout.cell(cells, 'season')}")
        if key not in storms:
            storms[key] = ListedStorm(code, name, _years(layout, cells))
        storms[key].rows.append((number, line))
    return list(storms.values())


def _years(layout: Layout, cells: list[str]) -> tuple[str, ...]:
    years = [layout.cell(cells, "season")]
    # A bad date is reported only if its storm is chosen.
    with contextlib.suppress(ValueError):
        years.append(str(date_at(read_time(_time_text(layout, cells))).year))
    return tuple(filter(None, years))


def _rows(path: Path, layout: Layout, storm: ListedStorm) -> dict[int, list[str]]:
    rows = {}
    width = len(layout.columns)
    for number, line in storm.rows:
        rows[number] = cells = layout.cells(line)
        if len(cells) < width or any(cells[width:]):
            raise InputError(
                f"{path}:{number}: there are {len(trimmed(cells))} values under {width} headings. "
                "Give one for each heading, with NaN for an unknown wind."
            )
    return rows


def _check_headings(layout: Layout) -> None:
    for column in layout.columns:
        if (
            column.role not in ("", "name", "code", "season", "wmo_agency")
            and len(same := layout.having(column.role)) > 1
        ):
            raise ValueError(f"{same[0].text} and {same[1].text} give the same thing. Delete or rename one.")
        if column.role in ("time", "date", "hour") and not _UTC_OR_PATTERN.fullmatch(column.unit):
            raise ValueError(
                f"{column.text} is marked {column.unit!r}. Give UTC, or an offset on each time, as in 06:00+09:00."
            )


def _time_text(layout: Layout, cells: list[str]) -> str:
    year, month, day, hour, minute = (layout.cell(cells, part) for part in DATE_PARTS)
    date, time = (_serial_as_text(layout.cell(cells, role)) for role in ("date", "time"))
    if serial_date(layout.cell(cells, "date")) and re.fullmatch(r"0[.,]\d+", time):
        # Beside a serial date, a spreadsheet's time is a fraction of the day.
        hours, minutes = divmod(round(24 * 60 * float(time.replace(",", "."))), 60)
        time = f"{hours}:{minutes:02}"
    if re.search(r"\d{8}|\d[-/. ]\w+[-/., ]+\d", time):
        return time
    if not time:
        time = f"{hour}:{minute.zfill(2)}" if minute else hour
    if not time and layout.having("time") + layout.having("hour"):
        raise ValueError("the time is missing. Fill it in, or delete the line.")
    if not date and year:
        date = f"{year}-{month}-{day}"
    return f"{date} {time}".strip()


def _serial_as_text(text: str) -> str:
    date = serial_date(text)
    return f"{date:%Y-%m-%d %H:%M}".removesuffix(" 00:00") if date else text


def _position(layout: Layout, cells: list[str], role: str) -> str:
    """The text of a latitude or longitude. Under a heading such as ``lon [°W]``, a plain number gains the S or W."""
    text = layout.cell(cells, role).replace(",", ".")
    # Programs write exponents, which the readers of typed positions do not take.
    if re.fullmatch(r"[-+]?\d\.?\d*[eE][-+]?\d\d?", text):
        text = f"{float(text):.12f}"
    hemisphere = re.search(r"(?:^|[\W_]|deg|degrees)(s|w)(?:outh|est)?$", layout.having(role)[0].unit)
    names_both = re.search(r"[ne]\w*/", layout.having(role)[0].unit)
    return text + hemisphere[1].upper() if hemisphere and not names_both and text[-1:].isdigit() else text
