"""Reads a track from a user's own table with headings."""

import re
from pathlib import Path

from sim.parsing.headings import Heading, folded
from sim.readers.format import FileHead, Format
from sim.readers.tracks.choice import TrackChoice
from sim.readers.tracks.columns import RADIUS_UNITS, STATED_MINUTES, WIND_UNITS, lacking, track_header
from sim.readers.tracks.fixes import ONE_MINUTE, Fix, ParsedTrack, TrackReader, at_line, read_wind
from sim.readers.tracks.rows import storm_rows, wind_unit

_WAVE_HEIGHT = re.compile(r"(hs|hm0|hsig|swh|wvht|vhm0|vcar|vwh)(?![a-z])|.*wave.?(significant.)?height")


def _recognises(file_head: FileHead) -> bool:
    header = track_header(file_head.lines)
    if header is None or lacking(header.headings):
        return False
    # A buoy's table may give its position and the wind too.
    return not any(_WAVE_HEIGHT.match(folded(heading.text)) for heading in header.headings)


def _read(path: Path, lines: list[str], wanted: TrackChoice) -> ParsedTrack:
    storm = storm_rows(path, lines, wanted.storm, wanted.zone)
    table = storm.table
    titles = [folded(title) for title in table.titles]
    with at_line(path, table.header.line):
        if "wind" not in storm.columns:
            raise ValueError("the headings are too far down for IBTrACS. Delete the lines above them.")
        unit, notes = _wind_unit(storm.heading("wind"), titles)
    minutes = _averaging_minutes(storm.heading("wind"), titles)
    if "minutes" in storm.columns:
        # Australia's database, which has this column, holds 10-minute means where it is blank.
        minutes = 10
    for role, column in storm.columns.items():
        if not re.match(r"(?!usa_rmw)\w+_(wind|r)", role):
            table.read.add(column)
        if re.match(r"(usa_)?rmw|r\d", role) and storm.heading(role).unit not in RADIUS_UNITS:
            notes.append(f"{storm.heading(role).text} was left out: head it with km or nmi.")
    fixes = []
    for number, time, cells in storm.rows:
        with at_line(path, number):
            speed = read_wind(storm.cell(cells, "wind"), unit)
            stated = re.fullmatch(r"(10|[123])(\.0*)?", storm.cell(cells, "minutes"))
            period = ONE_MINUTE * (int(stated[1]) if stated else minutes)
            radius_of_max_wind = storm.radius(cells, "rmw", "usa_rmw")
            fixes.append(Fix(number, time, *storm.place(cells), speed, period, radius_of_max_wind, storm.radii(cells)))
    return ParsedTrack(storm.storm, fixes, notes + table.notes + table.unread_notes())


def _wind_unit(heading: Heading, titles: list[str]) -> tuple[float, list[str]]:
    if heading.unit:
        return wind_unit(heading), []
    words = re.findall(r"[a-z/]+", " ".join(title for title in titles if re.search("wind|unit", title)))
    stated = {WIND_UNITS[word]: word for word in words if word in WIND_UNITS}
    if len(stated) == 1:
        size, word = stated.popitem()
        return size, [f"{heading.text} is taken to be in {word}, as the title lines say."]
    return 1.0, [f"{heading.text} has no unit and was taken as m/s. Head it as in wind [kn] if that is wrong."]


def _averaging_minutes(heading: Heading, titles: list[str]) -> int:
    """The wind's averaging period, from its heading or from a title such as ``10-minute mean winds``. Default: 1."""
    in_titles = re.findall(rf"{STATED_MINUTES} (?:[a-z]+ ){{0,3}}wind", "\n".join(titles))
    stated = set(re.findall(STATED_MINUTES, folded(heading.text))[:1] or in_titles)
    return int(stated.pop()) if len(stated) == 1 else 1


FORMAT: Format[TrackReader] = Format("table of time, position and wind", _recognises, _read, plain=True)
