"""Reads a track from a user's own table with headings."""

import re
from pathlib import Path

from sim.parsing.headings import folded
from sim.readers.format import FileHead, Format
from sim.readers.tracks.choice import TrackChoice
from sim.readers.tracks.columns import RADIUS_UNITS, STATED_MINUTES, WIND_UNITS, Column, lacking
from sim.readers.tracks.fixes import ONE_MINUTE, Fix, ParsedTrack, TrackReader, at_line, read_wind
from sim.readers.tracks.layout import find_headings
from sim.readers.tracks.rows import storm_rows, wind_unit

_WAVE_HEIGHT = re.compile(r"(hs|hm0|hsig|swh|wvht|vhm0)(?![a-z])|.*wave.?height")


def _recognises(file_head: FileHead) -> bool:
    layout = find_headings(file_head.lines)
    if layout is None or lacking(layout.columns):
        return False
    # A buoy's table may give its position and the wind too.
    return not any(_WAVE_HEIGHT.match(folded(column.text)) for column in layout.columns)


def _read(path: Path, lines: list[str], wanted: TrackChoice) -> ParsedTrack:
    table = storm_rows(path, lines, wanted.storm)
    layout = table.layout
    titles = [folded(title) for title in lines[: layout.line - 1]]
    with at_line(path, layout.line):
        if not layout.having("wind"):
            raise ValueError("the headings are too far down for IBTrACS. Delete the lines above them.")
        wind = layout.having("wind")[0]
        unit, notes = _wind_unit(wind, titles)
    period = ONE_MINUTE * _averaging_minutes(wind, titles)
    notes += [
        f"{column.text} was left out: head it with km or nmi."
        for column in layout.columns
        if re.match(r"(usa_)?rmw|r\d", column.role) and column.unit not in RADIUS_UNITS
    ]
    fixes = []
    for number, cells in table.rows.items():
        with at_line(path, number):
            speed = read_wind(cells[wind.index], unit)
            radius_of_max_wind = table.radius(cells, "rmw", "usa_rmw")
            fixes.append(
                Fix(number, *table.time_and_place(cells), speed, period, radius_of_max_wind, table.radii(cells))
            )
    return ParsedTrack(table.storm, fixes, notes + table.date_notes())


def _wind_unit(column: Column, titles: list[str]) -> tuple[float, list[str]]:
    if column.unit:
        return wind_unit(column), []
    words = re.findall(r"[a-z/]+", " ".join(title for title in titles if re.search("wind|unit", title)))
    stated = {WIND_UNITS[word]: word for word in words if word in WIND_UNITS}
    if len(stated) == 1:
        size, word = stated.popitem()
        return size, [f"{column.text} is taken to be in {word}, as the title lines say."]
    return 1.0, [f"{column.text} has no unit and was taken as m/s. Head it as in wind [kn] if that is wrong."]


def _averaging_minutes(column: Column, titles: list[str]) -> int:
    """The wind's averaging period, from its heading or from a title such as ``10-minute mean winds``. Default: 1."""
    stated = set(re.findall(rf"{STATED_MINUTES} (?:[a-z]+ ){{0,3}}wind", "\n".join(titles)))
    return column.minutes or (int(stated.pop()) if len(stated) == 1 else 1)


FORMAT: Format[TrackReader] = Format("table of time, position and wind", _recognises, _read, plain=True)
