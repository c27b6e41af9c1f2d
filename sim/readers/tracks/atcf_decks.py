"""The rows of an ATCF deck, and the choice among its storms, its models and the starts of their forecasts."""

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sim.errors import InputError
from sim.parsing.dates import date_at
from sim.parsing.headings import is_row
from sim.readers.tables.lines import name_lines
from sim.readers.tracks.choice import ListedStorm, TrackChoice, choose_storm
from sim.readers.tracks.fixes import agency_cells, at_line, read_time

BEST_TRACK = "BEST"
# The official forecasts of the National and Central Pacific Hurricane Centers, and the Joint Typhoon Warning Center.
_OFFICIAL = ("OFCL", "JTWC")
_ANALYSES = ("CARQ", "WRNG")  # the storm's past day, as given to the models
_NAME_CELL = 27
_NO_NAME = re.compile(r"|INVEST|NONAME|UNNAMED|GENESIS\d*|\d+", re.IGNORECASE)
# A storm number is used again a year later, or for a disturbance after some weeks.
_MAX_GAP_IN_MONTHS = 2
_LISTED_MODELS = 30

_SEPARATOR = r'[ "]*+[,;\t][ "]*+'
ROW = re.compile(
    r'[\s"]*'
    + _SEPARATOR.join(
        (
            r"(?P<basin>[A-Z]{2})",
            r"(?P<number>[A-Z\d]?\d)",
            r"(?P<start>\d{10})",
            r"\d{0,2}",
            r"(?P<model>[A-Z\d_]{1,8})",
            r"(?P<hours>-?\d{1,4})",
            r"(?P<latitude>-?[\d.]+ ?[NS]?)",
            r"(?P<longitude>-?[\d.]+ ?[EW]?)",
        )
    )
    + rf"(?:{_SEPARATOR}(?P<wind>[1-9])?|\s*$)",
    re.IGNORECASE | re.ASCII,
)


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    text: str
    start: str
    """The date of the row, as yyyymmddhh."""
    model: str
    hours: int
    has_position: bool
    """False for a model that forecasts only intensity, which writes 0N 0W."""
    has_wind: bool


def chosen_rows(path: Path, lines: list[str], wanted: TrackChoice) -> tuple[ListedStorm, list[Row], list[str]]:
    """The storm, the rows of its best track or of one forecast, and notes for the user."""
    storms, unreadable_lines = _storms(lines)
    listed = [_listed(code, rows) for code, rows in storms]
    storm = choose_storm(path, listed, wanted.storm)
    runs: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in storms[listed.index(storm)][1]:
        runs[row.model][row.start].append(row)
    notes = (
        [f"No ATCF record could be read at {name_lines(np.array(unreadable_lines))}: left out."]
        if unreadable_lines
        else []
    )

    model = _choose_model(path, runs, wanted.model)
    if model == BEST_TRACK:
        if wanted.start:
            raise InputError(f"{path}: a best track has no forecasts to choose from. Leave track_start out.")
        return storm, [row for rows in runs[model].values() for row in rows], notes
    starts = {}
    for start, rows in runs[model].items():
        if _is_track(rows):
            with at_line(path, rows[0].line):
                starts[date_at(read_time(start))] = rows
    if not starts:
        raise InputError(
            f"{path}: {model} has no forecast with both a position and a wind at two times. {_model_advice(runs)}"
        )
    first = min(starts)
    last = max(starts)
    if (chosen := wanted.start or last) not in starts:
        nearest = min(starts, key=lambda each: abs(each - chosen))
        raise InputError(
            f"{path}: {model} has no forecast from {chosen:%Y-%m-%d %H:%M} UTC. Set track_start to one of its starts, "
            f"which run from {first:%Y-%m-%d %H:%M} to {last:%Y-%m-%d %H:%M}. The nearest is {nearest:%Y-%m-%d %H:%M}."
        )
    latest = f", the latest of {len(starts)}" if len(starts) > 1 and not wanted.start else ""
    notes.append(
        f"The track is that of {model} from {chosen:%Y-%m-%d %H:%M} UTC{latest}. "
        "Choose another with track_model and track_start."
    )
    return storm, starts[chosen], notes


def _storms(lines: list[str]) -> tuple[list[tuple[str, list[Row]]], list[int]]:
    """Each storm's basin and number with its rows; and the lines below the titles that are not records."""
    storms: list[tuple[str, list[Row]]] = []
    latest: dict[str, list[Row]] = {}
    unreadable_lines = []
    for number, line in enumerate(lines, 1):
        if match := ROW.match(line):
            code = f"{match['basin']}{match['number']:0>2}".upper()
            has_position = bool(re.search("[1-9]", match["latitude"] + match["longitude"]))
            model = match["model"].upper()
            hours = int(match["hours"])
            row = Row(number, line, match["start"], model, hours, has_position, bool(match["wind"]))
            if code not in latest or abs(_month(row) - _month(latest[code][-1])) > _MAX_GAP_IN_MONTHS:
                latest[code] = []
                storms.append((code, latest[code]))
            latest[code].append(row)
        elif is_row(line) and (storms or re.search(r"\d{10}", line)):
            unreadable_lines.append(number)
    return storms, unreadable_lines


def _month(row: Row) -> int:
    return 12 * int(row.start[:4]) + int(row.start[4:6])


def _listed(code: str, rows: list[Row]) -> ListedStorm:
    # A storm is named as it grows, so its last name is the one that it is known by.
    named = (row for row in reversed(rows) if row.model in (BEST_TRACK, *_ANALYSES, *_OFFICIAL))
    names = ("".join(agency_cells(row.text)[_NAME_CELL : _NAME_CELL + 1]) for row in named)
    name = next((name for name in names if not _NO_NAME.fullmatch(name)), "")
    began = min(row.start for row in rows)
    # A southern season starts in July, and is known by the year in which it ends.
    season = int(began[:4])
    if code.startswith("SH") and began[4:6] >= "07":
        season += 1
    return ListedStorm(f"{code}{season}", name, (began[:4], str(season)))


def _choose_model(path: Path, runs: dict[str, dict[str, list[Row]]], wanted: str | None) -> str:
    if wanted is not None:
        if (model := wanted.strip().upper()) not in runs:
            raise InputError(f"{path}: there is no model {wanted!r}. {_model_advice(runs)}")
        return model
    usable = _usable_models(runs)
    models = [model for model in usable if model not in _ANALYSES] or usable or list(runs)[:1]
    if BEST_TRACK not in models:
        models = [model for model in models if model in _OFFICIAL] or models
    if len(models) > 1:
        raise InputError(f"{path}: there are tracks of {len(usable)} models. {_model_advice(runs)}")
    return models[0]


def _usable_models(runs: dict[str, dict[str, list[Row]]]) -> list[str]:
    return [model for model, starts in runs.items() if model == BEST_TRACK or any(map(_is_track, starts.values()))]


def _is_track(rows: list[Row]) -> bool:
    return len({row.hours for row in rows if row.has_position and row.has_wind}) > 1


def _model_advice(runs: dict[str, dict[str, list[Row]]]) -> str:
    models = sorted(_usable_models(runs), key=lambda model: (model not in (BEST_TRACK, *_OFFICIAL), model))
    if not models:
        return "No model in this file gives a track with winds: get a fuller deck."
    rest = f" and {len(models) - _LISTED_MODELS} more" if len(models) > _LISTED_MODELS else ""
    return f"Set track_model to one of {', '.join(models[:_LISTED_MODELS])}{rest}."
