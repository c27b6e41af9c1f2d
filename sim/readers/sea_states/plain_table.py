"""A plain table of time and Hs, and optionally Tp and direction. Its columns are identified by their headings."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from sim.arrays import BoolArray, FloatArray
from sim.errors import InputError
from sim.parsing import units
from sim.parsing.headings import Heading, folded
from sim.readers.format import FileHead, Format
from sim.readers.sea_states.building import MAX_PEAK_PERIOD, MAX_WAVE_HEIGHT, MEAN_DIRECTION, from_parameters
from sim.readers.sea_states.headed_table import HeadedTable, find_header, first_rows, key_of, read_headed_table
from sim.readers.sea_states.sites import Sites, at_median_position, at_only_site
from sim.readers.sea_states.states import SeaStates
from sim.readers.sea_states.table_times import are_samples, read_times, time_columns
from sim.readers.tables.lines import name_lines

# Each is matched with a heading's letters and digits. Of several patterns, the earlier is preferred.
_HEIGHT = (
    r"hm0(hs)?|hmo|vhm0|(wave)?hs(hm0)?|hsig|hsign|swh|wvht|htsgw|(seasurfacewave)?sig(nificant)?(wave)?(height|ht)(hs|hm0)?",
    r"waveheight(hs|hm0)?",
)
_PERIOD = (r"(wave)?tp|tpeak|dpd|pp1d|vtpk|perpw|rtp(eak)?|tps(moo)?|(wave)?(peak|dominant)(wave)?period(tp)?",)
_PEAK_FREQUENCY = (r"fp|peakfrequency",)
_FROM_OR_TO = r"(coming|going)?(from|to|towards?)?"
_PEAK_DIRECTION = (
    rf"((wave)?dp|dpm|pdir|dirp|pkdir|vped|dirpw|thetap|(wave)?(peak|dominant)(wave)?dir(ection)?(dp)?){_FROM_OR_TO}"
)
_DIRECTION = rf"(mwd|(wave)?{_FROM_OR_TO}dir(ection)?){_FROM_OR_TO}"
_MEAN_DIRECTION = rf"(dm|mdir|vmdr|(wave)?mean(wave)?dir(ection)?){_FROM_OR_TO}"
_STATION = (r"(station|site|buoy)(id|name)?",)
_MISSING_CODES = (9.99, 9.999, 99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 99999)
# Brackets may hold the symbol, as in "Peak period (Tp)".
_SYMBOLS = ("hs", "hm0", "tp", "dp", "fp")
_HEIGHT_UNITS = units.LENGTH.spellings("m", "cm", "mm", "ft")
_TITLE_UNIT = re.compile(r"(?:\b(?:wave heights?|^\W*heights|hs|hm0)\s+(?:(?:is|are)\s+)?in|^\W*units?\s*[:=])\s*(\w+)")
_SAMPLE_ROWS = 30
_TRUE_NORTH = re.compile(r"\b(true|north|n|t|nautical|coming|going|from|to|towards?)\b|[,()]")


def _column(headings: list[Heading], patterns: tuple[str, ...]) -> int | None:
    keys = [key_of(heading) for heading in headings]
    return next((at for pattern in patterns for at, key in enumerate(keys) if re.fullmatch(pattern, key)), None)


def _has_time_and_height(headings: list[Heading]) -> bool:
    return _column(headings, _HEIGHT) is not None and bool(time_columns(headings))


def _recognises(file_head: FileHead) -> bool:
    if (found := find_header(file_head.lines, _has_time_and_height)) is None:
        return False
    # A lab may head a gauge "wave height", or keep its Hs beside the samples.
    start, delimiter, headings = found
    return not are_samples(headings, first_rows(file_head.lines[start + 1 :], delimiter, len(headings)))


def read_plain_table(path: Path, site: str | None = None) -> SeaStates:
    if (table := read_headed_table(path, _has_time_and_height)) is None:
        seems = "a text with no headings for a time and a wave height above its rows"
        raise InputError(
            f"{path}:1: this seems to be {seems if FileHead(path).head.strip() else 'empty'}. "
            "Head a table as in: time, Hs [m], Tp [s], dir [deg]."
        )
    if are_samples(table.headings, table.rows[:_SAMPLE_ROWS]):
        raise InputError(
            f"{path}:{table.line}: the rows are under a second apart, so they are a gauge's samples and not "
            "sea states. Give a table with a row for each sea state."
        )
    column = _column(table.headings, _STATION)
    stations = np.array([""] * len(table.rows) if column is None else table.texts(column))
    names = list(dict.fromkeys(stations.tolist()))
    if len(names) == 1:
        states = replace(_states(path, table, stations == names[0]), site=names[0])
        return at_only_site(path, states, site)
    first = [int(np.argmax(stations == name)) for name in names]
    sites = Sites(path, names, *(each[first] for each in positions_in(table)))
    index = sites.choose(site)
    return sites.label(_states(path, table, stations == names[index]), index, site)


def positions_in(table: HeadedTable) -> tuple[FloatArray, FloatArray]:
    """The latitude and longitude of each row, or NaN."""

    def degrees(pattern: str, negative: str) -> FloatArray:
        if (at := _column(table.headings, (pattern,))) is None:
            return np.full(len(table.rows), np.nan)
        sign = -1 if re.search(negative, table.headings[at].unit or "") else 1
        return sign * table.numbers(at, needed=False)

    return degrees("lat|latitude", r"south|(\b|deg)s$"), degrees("lon|long|longitude", r"west|(\b|deg)w$")


def parameters_in(path: Path, table: HeadedTable) -> tuple[FloatArray, FloatArray | None, FloatArray | None]:
    """Hs, Tp and direction of each row in SI, with NaN for missing."""
    return _heights(path, table), _periods(path, table), _directions(path, table)


def _states(path: Path, table: HeadedTable, chosen: BoolArray) -> SeaStates:
    time, dated = read_times(path, table)
    height, period, direction = parameters_in(path, table)
    rows = table.good() & chosen
    if (blank := rows & np.isnan(height)).any():
        table.notes.append(f"Rows with no wave height were left out ({name_lines(np.array(table.lines)[blank])}).")
    period, direction = (None if each is None else each[rows] for each in (period, direction))
    states = from_parameters(path, time[rows], height[rows], period, direction, dated=dated)
    return at_median_position(states, *(each[rows] for each in positions_in(table))).with_notes(
        *table.notes, *table.bad.notes
    )


def _heights(path: Path, table: HeadedTable) -> FloatArray:
    column = _column(table.headings, _HEIGHT)
    assert column is not None
    heading = table.headings[column]
    values = table.numbers(column)
    if sum(bool(re.fullmatch(_HEIGHT[0], key_of(each))) for each in table.headings) > 1:
        table.notes.append(f"Of several columns of wave height, column {column + 1}, {heading.text}, was read.")
    stated = {unit for title in table.titles for unit in _TITLE_UNIT.findall(folded(title))} & _HEIGHT_UNITS.keys()
    size = _unit_size(path, table, heading, units.LENGTH)
    if heading.unit in (None, *_SYMBOLS) and len(stated) == 1:
        unit = stated.pop()
        size = units.LENGTH.sizes[unit]
        table.notes.append(f"{heading.text} is taken to be in {unit}, as the title lines say.")
    elif heading.unit in (None, *_SYMBOLS):
        table.notes.append(f"{heading.text} has no unit, and was taken to be in metres.")
    # 99 is a real height in cm but a missing-value code in m, so it is a code only if far above the other values.
    nines = np.isin(np.abs(values), _MISSING_CODES)
    ceiling = 2 * np.max(values[~nines & (values >= 0)], initial=0) or np.inf
    values[nines & ((values < 0) | (values > min(ceiling, MAX_WAVE_HEIGHT / size)))] = np.nan
    impossible = (values < 0) | (values > MAX_WAVE_HEIGHT / size)
    if np.sum(values > MAX_WAVE_HEIGHT / size) > max(1, np.isfinite(values).sum() / 20):
        raise InputError(
            f"{path}:{table.line}: {heading.text} reaches {np.nanmax(values):g}, above {MAX_WAVE_HEIGHT:g} m, "
            "which no sea does. State its unit, as in Hs [cm], and leave missing values empty."
        )
    for at in np.flatnonzero(impossible):
        table.bad.add(table.lines[at], f"{values[at]:g} under {heading.text} is not a wave height")
    return np.where(impossible, np.nan, values) * size


def _periods(path: Path, table: HeadedTable) -> FloatArray | None:
    if (column := _column(table.headings, _PERIOD + _PEAK_FREQUENCY)) is None:
        return None
    heading = table.headings[column]
    values = table.numbers(column)
    values = np.where((values > 1 / units.MAX_MAGNITUDE) & (values < units.MAX_MAGNITUDE), values, np.nan)
    if _column([heading], _PERIOD) is None:
        values = 1 / (
            np.where(np.isin(values, _MISSING_CODES), np.nan, values)
            * _unit_size(path, table, heading, units.FREQUENCY)
        )
    else:
        values = values * _unit_size(path, table, heading, units.TIME)
    return np.where(values <= MAX_PEAK_PERIOD, values, np.nan)


def _directions(path: Path, table: HeadedTable) -> FloatArray | None:
    if (column := _column(table.headings, (_PEAK_DIRECTION, _DIRECTION, _MEAN_DIRECTION))) is None:
        return None
    heading = table.headings[column]
    values = table.numbers(column)
    if re.fullmatch(_MEAN_DIRECTION, key_of(heading)):
        table.notes.append(MEAN_DIRECTION)
    if any("swan version" in folded(title) for title in table.titles):
        table.notes.append(
            "SWAN's table does not state its convention, and its directions were taken as nautical. They are wrong "
            "unless the run had SET NAUTICAL."
        )
    stated = re.sub(r"^(deg|°)([tn])$", r"\1 \2", re.sub(r"^degr$", "deg", heading.unit or "").replace("_", " "))
    size = _unit_size(path, table, heading, units.ANGLE, _TRUE_NORTH.sub("", stated).strip())
    # The "to" of "relative to north" does not mean the direction of travel.
    words = re.sub(r"to (true )?n(orth)?\b", "", f"{heading.name.lower().replace('_', ' ')} {stated}")
    towards = re.search(r"\b(to|towards?|going)\b", words) or re.search("to(wards?)?(dir|$)", key_of(heading))
    coded = np.isin(-values, _MISSING_CODES) | (np.abs(values) > 361 / size)
    return (np.where(coded, np.nan, values) * size + (180 if towards else 0)) % 360


def _unit_size(
    path: Path, table: HeadedTable, heading: Heading, dimension: units.Dimension, unit: str | None = None
) -> float:
    unit = heading.unit if unit is None else unit
    if not unit or unit in _SYMBOLS:
        return 1.0
    if unit not in dimension.sizes:
        raise InputError(f"{path}:{table.line}: {heading.text} has the unit {unit!r}. Give one such as {dimension.si}.")
    return dimension.sizes[unit]


FORMAT = Format("a table of time, Hs, Tp and direction", _recognises, read_plain_table, plain=True)
