"""A plain table of time and Hs, and optionally Tp and direction. Its columns are identified by their headings."""

import contextlib
import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import replace
from datetime import tzinfo
from pathlib import Path

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing import units
from sim.parsing.dates import serial_date
from sim.parsing.headings import Heading, folded
from sim.parsing.places import read_latitude, read_longitude
from sim.parsing.text import explained_by
from sim.readers.format import MAX_BYTES, FileHead, Format
from sim.readers.sea_states.building import MAX_PEAK_PERIOD, MAX_WAVE_HEIGHT, MEAN_DIRECTION, from_parameters
from sim.readers.sea_states.sites import Sites, at_median_position, at_only_site, separate_moorings
from sim.readers.sea_states.states import SeaStates
from sim.readers.tables.dialect import cell_value_any_mark
from sim.readers.tables.headed import HeadedTable
from sim.readers.tables.header import Vocabulary, find_header
from sim.readers.tables.lines import name_lines
from sim.readers.tables.times import read_times, time_columns, title_settings
from sim.readers.tables.workbook import read_lines

# Each is matched with a heading's key, and includes the CF standard name. Of several, the earlier is preferred.
_WAVE = "(seasurface)?(wave)?"
_AT_PEAK = "atvariancespectraldensitymaximum"
_HEIGHT = (
    rf"hm0(hs)?|hmo|vhm0|vcar|{_WAVE}(hs(hm0)?|sig(nificant)?(wave)?(height|ht)(hs|hm0)?)|hsign?|swh|wvht|htsgw",
    r"waveheight(hs|hm0)?|vwh",
)
_PERIOD = (
    rf"{_WAVE}(tp1?|(peak|dominant)(wave)?period(tp)?|period{_AT_PEAK})|tpeak|dpd|pp1d|vtpk|perpw|rtp(eak)?|tps(moo)?"
)
_REPORTED_PERIOD = r"vtp"
_PEAK_FREQUENCY = r"fp|peakfrequency"
_FROM_OR_TO = r"(coming|going)?(from|to|towards?)?(true)?"
_PEAK_DIRECTION = (
    rf"({_WAVE}(dp|(peak|dominant)(wave)?dir(ection)?(dp)?|(from|to)direction{_AT_PEAK})"
    rf"|dpm|pdir|dirt?p|pkdir|vped|dirpw|th(eta|t)p){_FROM_OR_TO}"
)
_DIRECTION = rf"(mwd|wdirbuoy|(wave)?{_FROM_OR_TO}dir(ection)?){_FROM_OR_TO}"
_MEAN_DIRECTION = rf"(dm|mdir|vmdr|{_WAVE}mean(wave)?dir(ection)?|seasurfacewave(from|to)direction){_FROM_OR_TO}"
_LATITUDE = "lat|latitude"
_LONGITUDE = "lon|long|longitude"
_STATION = r"(station|stn|site|buoy)(id|name)?"
_PLACE_NAME = r"(location|loc|place|point|spot|platform|mooring)(id|name)?|name|id"
_QUALITY_FLAG = rf"(q|qc|quality)flag|({_HEIGHT[0]})qc(flag)?"
_FAILED_FLAGS = (3, 4)  # doubtful and erroneous, in the IGOSS codes that Canada's buoys use
_CANADIAN_KEYS = {"stnid", "date", "qflag"}
_MISSING_CODES = (9.99, 9.999, 99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 99999)
# Brackets may hold the symbol, as in "Peak period (Tp)".
_SYMBOLS = ("hs", "hm0", "tp", "dp", "fp")
_HEIGHT_UNITS = units.LENGTH.spellings("m", "cm", "mm", "ft")
_TITLE_UNIT = re.compile(r"(?:\b(?:wave heights?|^\W*heights|hs|hm0)\s+(?:(?:is|are)\s+)?in|^\W*units?\s*[:=])\s*(\w+)")
_SAMPLE_ROWS = 30
_MIN_WIDE_STEP = 60.0  # s; closer rows under "wave height 1" and "wave height 2" are the samples of two gauges
_TRUE_NORTH = re.compile(r"\b(true|north|n|tn?|nautical|coming|going|from|to|towards?)\b|[,()]")


def _has_time_and_height(headings: list[Heading]) -> bool:
    return bool(time_columns(headings)) and (_has_height(headings) or bool(_sites_in_headings(headings)))


def _has_height(headings: list[Heading]) -> bool:
    return any(re.fullmatch("|".join(_HEIGHT), each.key.replace("swell", "")) for each in headings)


def _sites_in_headings(headings: list[Heading]) -> dict[str, dict[int, str]]:
    """The sites in headings such as ``Hs North`` or ``North height``, and the key of each one's columns."""
    if _has_height(headings):
        return {}
    sites: dict[str, dict[int, str]] = defaultdict(dict)
    for column, heading in enumerate(headings):
        for gap in re.finditer(r"[\s_:-]+", heading.name):
            parts = heading.name[: gap.start()], heading.name[gap.end() :]
            for site, quantity in (parts, parts[::-1]):
                sites[site][column] = Heading(name=quantity).key
    # The words of an exported result are too vague alone, and count only as a pair.
    exported = {"height": "hs", "period": "tp"}
    found = {}
    for site, keys in sites.items():
        if exported.keys() <= set(keys.values()):
            found[site] = {column: exported.get(key, key) for column, key in keys.items()}
        elif any(re.fullmatch("|".join(_HEIGHT), key) for key in keys.values()):
            found[site] = keys
    # One heading such as "Hs max" or "Hs error" names no site.
    return found if sum(map(len, found.values())) > 1 else {}


_VOCABULARY = Vocabulary(_has_time_and_height)


def _recognises(file_head: FileHead) -> bool:
    header = find_header(file_head.lines, _VOCABULARY)
    return header is not None and not _are_samples(HeadedTable.below(header, file_head.path, file_head.lines))


def _are_samples(table: HeadedTable) -> bool:
    """Whether most rows are too close in time to be sea states. A lab may head a gauge "wave height"."""
    column = time_columns(table.headings)[-1]
    size = units.TIME.sizes.get(table.headings[column].unit or "", 1.0)
    texts = table.only(table.lines[:_SAMPLE_ROWS]).texts(column)
    step = 1.0 if _has_height(table.headings) else _MIN_WIDE_STEP
    times = []
    for text in texts:
        *minute, last = text.split(":")
        # Serial day numbers also differ by less than 1, so they are excluded.
        if len(minute) != 1 and not serial_date(text):
            times.append((minute, cell_value_any_mark(last.removesuffix("Z")) * (1.0 if minute else size)))
    return sum(a[0] == b[0] and 0 < b[1] - a[1] < step for a, b in itertools.pairwise(times)) > max(2, len(texts) / 2)


def read_headed_table(path: Path, vocabulary: Vocabulary) -> HeadedTable:
    notes: list[str] = []
    lines = read_lines(path, max_bytes=MAX_BYTES, notes=notes)
    if (header := find_header(lines, vocabulary)) is None:
        seems = "a text with no headings for a time and a wave height above its rows" if any(lines) else "empty"
        raise InputError(f"{path}:1: this seems to be {seems}. Head a table as in: time, Hs [m], Tp [s], dir [deg].")
    table = replace(HeadedTable.below(header, path, lines), notes=notes)
    table.bad.require(table.rows)
    return table


def read_plain_table(path: Path, site: str | None = None, zone: tzinfo | None = None) -> SeaStates:
    table = read_headed_table(path, _VOCABULARY)
    if _are_samples(table):
        interval = "second" if _has_height(table.headings) else "minute"
        raise InputError(
            f"{table.place}: the rows are under a {interval} apart, so they are a gauge's samples and not "
            "sea states. Give a table with a row for each sea state."
        )
    if wide := _sites_in_headings(table.headings):
        tables = [_with_keys(table, keys) for keys in wide.values()]
        sites = Sites(path, list(wide), *np.array([positions_in(each) for each in tables])[:, :, 0].T)
        index = sites.choose(site)
        return sites.label(_states(tables[index], zone), index, site)
    table = _with_conventions(table)
    keys = _site_of_each_row(table)
    # A damaged row may have lost its site. It is kept with the chosen site, where it is reported.
    first_rows = {keys[row]: row for row in np.flatnonzero(table.good())[::-1]}
    first = sorted(first_rows.values())
    names = [keys[row][0] for row in first]
    if len(first) == 1:
        return at_only_site(path, replace(_states(table, zone), site=names[0]), site)
    sites = Sites(path, names, *(each[first] for each in positions_in(table)))
    index = sites.choose(site)
    lines = (n for n, key in zip(table.lines, keys, strict=True) if key == keys[first[index]] or key not in first_rows)
    return sites.label(_states(table.only(lines), zone), index, site)


def _with_keys(table: HeadedTable, keys: dict[int, str]) -> HeadedTable:
    """The table as one site's. Its own columns take the place of any that the sites share."""
    headings = [
        replace(each, name=keys.get(at, "" if each.key in keys.values() else each.name))
        for at, each in enumerate(table.headings)
    ]
    return replace(table, header=replace(table.header, headings=headings), read=set())


def _with_conventions(table: HeadedTable) -> HeadedTable:
    """Writes into the headings what the table leaves unsaid."""
    headings = table.headings
    if table.column(*_HEIGHT) is None:
        table.notes.append("The table has no height of the whole sea, so the swell alone was read.")
        swell = [replace(each, name=each.key.replace("swell", "")) for each in headings]
        of_whole_sea = "|".join((_PERIOD, _PEAK_FREQUENCY, _PEAK_DIRECTION, _DIRECTION, _MEAN_DIRECTION))
        headings = [
            Heading(a.text) if re.fullmatch(of_whole_sea, a.key) else b for a, b in zip(headings, swell, strict=True)
        ]
    if {each.key for each in headings} >= _CANADIAN_KEYS:
        # From the "CSV Format Description" of Fisheries and Oceans Canada.
        stated = {"date": "mm/dd/yyyy utc", "longitude": "west", "vcar": "m", "vwh": "m"}
        headings = [replace(each, unit=each.unit or stated.get(each.key)) for each in headings]
    return replace(table, header=replace(table.header, headings=headings))


def _site_of_each_row(table: HeadedTable) -> list[tuple[str, str]]:
    """The name of each row's site, and its place if that tells sites apart. A drifting buoy is one site."""
    rows = table.rows
    names = [""] * len(rows) if (column := _site_column(table)) is None else table.texts(column)
    times = list(zip(names, *map(table.texts, time_columns(table.headings)), strict=True))
    for line, (_, date, *_) in zip(table.lines, times, strict=True):
        if not re.search(r"\d", date):
            table.bad.add(line, "the time is missing")
    latitude, longitude = positions_in(table)
    if not any(names):
        _require_readable_positions(table, latitude, longitude)
    if np.isfinite(latitude).any():
        places = [f"{north} {east}" for north, east in zip(latitude, longitude, strict=True)]
    elif axes := [at for at in (table.column("xp?"), table.column("yp?")) if at is not None]:
        columns = ([f"{table.headings[at].key[0]}={value:.10g}" for value in table.numbers(at)] for at in axes)
        places = [" ".join(each) for each in zip(*columns, strict=True)]
    elif _is_from_swan(table):
        # SWAN writes its points in the same order at each time.
        seen = Counter[tuple[str, ...]]()
        places = [f"point {seen.update([time]) or seen[time]}" for time in times]
    else:
        places = [""] * len(rows)
    shared_times = len(set(zip(times, places, strict=True))) - len(set(times))
    if shared_times < max(1, len(set(zip(names, places, strict=True))) - len(set(names))):
        moorings = [] if any(names) else separate_moorings(latitude, longitude)
        return [("", mooring) for mooring in moorings] or [(name, "") for name in names]
    is_named = not np.isfinite(latitude).any()
    for line, name, place in zip(table.lines, names, places, strict=True):
        if not name and re.search("nan|inf", place):
            table.bad.add(line, "its position is not a number")
    return [(name or place * is_named, place) for name, place in zip(names, places, strict=True)]


def _site_column(table: HeadedTable) -> int | None:
    """The column that names the sites. Under any other heading, it is one whose words tell rows of one time apart."""
    if (column := table.column(_STATION)) is not None:
        return column
    times = list(zip(*map(table.texts, time_columns(table.headings)), strict=True))
    is_repeated = len(set(times)) <= 0.75 * len(times)
    for column, heading in enumerate(table.headings):
        cells = [row[column] for row in table.rows]
        is_place = re.fullmatch(_PLACE_NAME, heading.key)
        has_words = all(re.search(r"[^\W\d]{2}|^[^\W\d]", cell) for cell in set(cells))
        separates = is_repeated and len(set(zip(times, cells, strict=True))) == len(times)
        if (is_place and 1 < len(set(cells)) <= len(cells) / 2) or (separates and (is_place or has_words)):
            return column
    return None


def _require_readable_positions(table: HeadedTable, *positions: FloatArray) -> None:
    """Refuses a column of different positions that cannot be read, because its sites would be merged."""
    for pattern, values in zip((_LATITUDE, _LONGITUDE), positions, strict=True):
        if (column := table.column(pattern)) is not None and np.isnan(values).all():
            cells = sorted({cell for cell in table.texts(column) if re.search(r"\d", cell)})
            if len(cells) > 1:
                raise InputError(
                    f"{table.place}: {cells[0][:40]!r} under {table.headings[column].text} is not a number of "
                    "degrees. Write it as in -123.5 or 123.5W."
                )


def _is_from_swan(table: HeadedTable) -> bool:
    return any("swan version" in folded(title) for title in table.titles)


def positions_in(table: HeadedTable) -> tuple[FloatArray, FloatArray]:
    """The latitude and longitude of each row, or NaN."""

    def degrees(name: str, pattern: str, axis: str, negative: str, read: Callable[[str], float]) -> FloatArray:
        at = table.column(pattern, axis)
        unit = "" if at is None else table.headings[at].unit or ""
        if at is None or (table.headings[at].key == axis and not unit.startswith("deg")):
            return np.full(len(table.rows), cell_value_any_mark(title_settings(table).get(name, "")))
        values = (-1 if re.search(negative, unit) else 1) * table.numbers(at, needed=False)
        for row in np.flatnonzero(np.isnan(values)):
            with contextlib.suppress(ValueError):
                values[row] = read(table.rows[row][at])
        return values

    return (
        degrees("latitude", _LATITUDE, "yp", r"south|(\b|deg)s$", read_latitude),
        degrees("longitude", _LONGITUDE, "xp", r"west|(\b|deg)w$", read_longitude),
    )


def parameters_in(table: HeadedTable) -> tuple[FloatArray, FloatArray | None, FloatArray | None]:
    """Hs, Tp and direction of each row in SI, with NaN for missing."""
    return _heights(table), _periods(table), _directions(table)


def _states(table: HeadedTable, zone: tzinfo | None) -> SeaStates:
    time, dated = read_times(table, zone)
    height, period, direction = parameters_in(table)
    lines = np.array(table.lines)
    rows = table.good()
    if (column := table.column(_QUALITY_FLAG)) is not None:
        if (failed := rows & np.isin(table.numbers(column, needed=False), _FAILED_FLAGS)).any():
            flag = table.headings[column].text
            table.notes.append(
                f"Rows whose {flag} is 3 (doubtful) or 4 (bad) were left out ({name_lines(lines[failed])})."
            )
        rows &= ~failed
    if (blank := rows & np.isnan(height)).any():
        table.notes.append(f"Rows with no wave height were left out ({name_lines(lines[blank])}).")
    period, direction = (None if each is None else each[rows] for each in (period, direction))
    with explained_by(table.notes):
        states = from_parameters(table.path, time[rows], height[rows], period, direction, dated=dated)
    states = at_median_position(states, *(each[rows] for each in positions_in(table)))
    return states.with_notes(*table.notes, *table.bad.notes, *table.unread_notes())


def _filled_column(table: HeadedTable, *patterns: str) -> int | None:
    """The first matching column that has values. A provider may keep a column that it no longer fills."""
    matching = [at for pattern in patterns for at, each in enumerate(table.headings) if re.fullmatch(pattern, each.key)]
    filled = (at for at in matching if any(re.search(r"\d", row[at]) for row in table.rows))
    return next(filled, table.column(*patterns))


def _heights(table: HeadedTable) -> FloatArray:
    column = _filled_column(table, *_HEIGHT)
    assert column is not None
    heading = table.headings[column]
    values = table.numbers(column)
    if sum(bool(re.fullmatch(_HEIGHT[0], each.key)) for each in table.headings) > 1:
        table.notes.append(f"Of several columns of wave height, column {column + 1}, {heading.text}, was read.")
    stated = {unit for title in table.titles for unit in _TITLE_UNIT.findall(folded(title))} & _HEIGHT_UNITS.keys()
    size = _unit_size(table, heading, units.LENGTH)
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
            f"{table.place}: {heading.text} reaches {np.nanmax(values):g}, above {MAX_WAVE_HEIGHT:g} m, "
            "which no sea does. State its unit, as in Hs [cm], and leave missing values empty."
        )
    for at in np.flatnonzero(impossible):
        table.bad.add(table.lines[at], f"{values[at]:g} under {heading.text} is not a wave height")
    return np.where(impossible, np.nan, values) * size


def _periods(table: HeadedTable) -> FloatArray | None:
    if (column := _filled_column(table, _PERIOD, _REPORTED_PERIOD, _PEAK_FREQUENCY)) is None:
        return None
    heading = table.headings[column]
    values = table.numbers(column)
    values = np.where((values > 1 / units.MAX_MAGNITUDE) & (values < units.MAX_MAGNITUDE), values, np.nan)
    if re.fullmatch(_PEAK_FREQUENCY, heading.key):
        values = 1 / (
            np.where(np.isin(values, _MISSING_CODES), np.nan, values) * _unit_size(table, heading, units.FREQUENCY)
        )
    else:
        values = values * _unit_size(table, heading, units.TIME)
    return np.where(values <= MAX_PEAK_PERIOD, values, np.nan)


def _directions(table: HeadedTable) -> FloatArray | None:
    if (column := _filled_column(table, _PEAK_DIRECTION, _DIRECTION, _MEAN_DIRECTION)) is None:
        return None
    heading = table.headings[column]
    values = table.numbers(column)
    if re.fullmatch(_MEAN_DIRECTION, heading.key):
        table.notes.append(MEAN_DIRECTION)
    if _is_from_swan(table):
        table.notes.append(
            "SWAN's table does not state its convention, and its directions were taken as nautical. They are wrong "
            "unless the run had SET NAUTICAL."
        )
    stated = re.sub(r"^(deg|°)([tn])$", r"\1 \2", re.sub(r"^degr$", "deg", heading.unit or "").replace("_", " "))
    size = _unit_size(table, heading, units.ANGLE, _TRUE_NORTH.sub("", stated).strip())
    # The "to" of "relative to north" does not mean the direction of travel.
    words = re.sub(r"to (true )?n(orth)?\b", "", f"{heading.name.lower().replace('_', ' ')} {stated}")
    towards = re.search(r"\b(to|towards?|going)\b", words) or re.search("to(wards?)?(dir|$)", heading.key)
    coded = np.isin(-values, _MISSING_CODES) | (np.abs(values) > 361 / size)
    return (np.where(coded, np.nan, values) * size + (180 if towards else 0)) % 360


def _unit_size(table: HeadedTable, heading: Heading, dimension: units.Dimension, unit: str | None = None) -> float:
    unit = heading.unit if unit is None else unit
    if not unit or unit in _SYMBOLS:
        return 1.0
    if unit not in dimension.sizes:
        raise InputError(f"{table.place}: {heading.text} has the unit {unit!r}. Give one such as {dimension.si}.")
    return dimension.sizes[unit]


FORMAT = Format("a table of time, Hs, Tp and direction", _recognises, read_plain_table, plain=True)
