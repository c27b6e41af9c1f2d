"""The times of a table's rows, from a column of dates, of numbers, or a column for each part of the date."""

import contextlib
import itertools
import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from pathlib import Path

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError, naming
from sim.parsing import units
from sim.parsing.dates import read_moment, read_zone, serial_seconds
from sim.parsing.headings import Heading, folded
from sim.readers.sea_states.headed_table import HeadedTable, key_of
from sim.readers.tables.dialect import either_mark

_WHOLE = re.compile(r"(utc|gmt|iso|valid|epoch|unix|posix)?(date(and)?time|timestamp|time|t)(utc|gmt)?|epoch|utc")
_DAY = re.compile(r"date(utc|gmt)?")
_PARTS = ("y{2,4}|yr|year", "mo|mon|month|mm", "dd|dy|day", "hh|hr|hour", "mm|mn|min|minute", "ss|sec|second")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})(.*)")
_COMPACT = re.compile(r"(?:18|19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d(?:[._]?[0-2]\d(?:[0-5]\d){0,2})?")
_MORE_THAN_A_CLOCK = re.compile(r"\d{9}|\d[-/]\w+[-/]\d")
_STATES_ZONE = re.compile(r":\d\d(?:[.,]\d+)? ?(?:Z|UTC|GMT|[-+]\d\d)", re.IGNORECASE)
# What may stand in brackets after a heading and is no time zone.
_LAYOUT = re.compile(r".*(?:yy|dd|hh|iso).*|date|time|")
# The hours east of the abbreviations that buoy networks use, and that stand for one zone only.
_ZONES = {"aest": 10, "aedt": 11, "acst": 9.5, "awst": 8, "nzst": 12, "nzdt": 13, "jst": 9, "kst": 9, "cest": 2}
_TITLE_ZONE = re.compile(rf"\b(?:(?:utc|gmt) ?[-+]\d[\d:]*|{'|'.join(_ZONES)})\b")
_TITLE_DOUBT = re.compile(r"\blocal\b|time.?zone(?!\W+(utc|gmt)\b)")
# From 1973 to 2128 as POSIX seconds, and from 1941 to 2119 as the days of a spreadsheet.
_POSIX = (1e8, 5e9)
_SERIAL = (15_000, 80_000)


def time_columns(headings: list[Heading]) -> list[int]:
    """One for the whole time, two for the date and the clock, or three to six from the year on. Or none."""
    keys = [key_of(heading) for heading in headings]
    whole = sorted((at for at, key in enumerate(keys) if _WHOLE.fullmatch(key)), key=lambda at: keys[at] == "t")[:1]
    if day := [at for at, key in enumerate(keys) if _DAY.fullmatch(key)][:1]:
        clock = [at for at, key in enumerate(keys) if re.fullmatch(_PARTS[3], key)][:1]
        return day + ([at for at in whole if keys[at] != "t"] or clock)
    parts: list[int] = []
    for pattern in _PARTS:
        found = [at for at, key in enumerate(keys) if re.fullmatch(pattern, key) and at not in parts]
        if not found:
            break
        parts.append(found[0])
    if len(parts) == 3:
        return parts + whole
    return parts if len(parts) > 3 else whole


def are_samples(headings: list[Heading], rows: list[list[str]]) -> bool:
    """Whether rows are mostly under a second apart, as a gauge's samples are and sea states never."""
    column = time_columns(headings)[-1]
    size = units.TIME.sizes.get(headings[column].unit or "", 1.0)
    times = []
    for row in rows:
        *minute, last = "".join(row[column : column + 1]).split(":")
        number = either_mark(last.removesuffix("Z"))
        # A spreadsheet's days are also under one apart.
        if len(minute) > 1 or (not minute and abs(number) < _SERIAL[0]):
            times.append((minute, number * (1.0 if minute else size)))
    close = sum(a[0] == b[0] and 0 < b[1] - a[1] < 1 for a, b in itertools.pairwise(times))
    return close > max(2, len(rows) / 2)


def read_times(path: Path, table: HeadedTable) -> tuple[FloatArray, bool]:
    """Seconds, and whether they are POSIX time. A row whose time cannot be read is marked as bad."""
    columns = time_columns(table.headings)
    cells = [table.texts(column) for column in columns]
    if len(columns) == 2 and 2 * sum(bool(_MORE_THAN_A_CLOCK.search(cell)) for cell in cells[1]) > len(table.rows):
        columns = columns[1:]
        cells = cells[1:]
    if len(columns) > 2:
        texts = [
            f"{'-'.join(row[:3])} {':'.join(each.zfill(2) for each in row[3:])}" for row in zip(*cells, strict=True)
        ]
    else:
        texts = [" ".join(row) for row in zip(*cells, strict=True)]
    plain = sum(bool(re.fullmatch(r"[-+]?\d*[.,]?\d+(e\+?\d+)?", text, re.IGNORECASE)) for text in texts)
    compact = sum(bool(_COMPACT.fullmatch(text)) for text in texts)
    if 2 * plain > len(texts) and (2 * compact <= len(texts) or _says_posix(table.headings[columns[0]])):
        return _from_numbers(path, table, columns[0])
    zone = _zone(path, table, columns)
    time = np.full(len(texts), np.nan)
    for at, text in enumerate(_year_first(path, table, texts)):
        try:
            moment = read_moment(re.sub(r"^(\d{8})[._]", r"\1T", text))
        except ValueError:
            moment = np.nan
        if isinstance(moment, datetime):
            time[at] = (moment if zone is UTC or _STATES_ZONE.search(text) else moment.replace(tzinfo=zone)).timestamp()
        else:
            table.bad.add(table.lines[at], f"{texts[at][:40]!r} is not a date such as 2020-04-03 06:00")
    return time, True


def _says_posix(heading: Heading) -> bool:
    return bool(re.search("epoch|unix|posix|1970", heading.text.lower() + (heading.unit or "")))


def _from_numbers(path: Path, table: HeadedTable, column: int) -> tuple[FloatArray, bool]:
    heading = table.headings[column]
    values = table.numbers(column)
    for at in np.flatnonzero(np.isnan(values)):
        table.bad.add(table.lines[at], "it has no time")
    middle = np.median(values[table.good()])
    size = units.TIME.sizes.get(heading.unit or "")
    values = np.where(np.abs(values) < _POSIX[1] * 1e9, values, np.nan)
    if size or _says_posix(heading) or heading.unit in (None, "utc", "gmt"):
        for each in (size,) if size else (1.0, 1e-3):
            if _POSIX[0] < middle * each < _POSIX[1] and each <= 1:
                return values * each, True
        if size:
            table.notes.append("The table has no dates, so its times count from 1970-01-01.")
            return values * size, False
        if _SERIAL[0] < middle < _SERIAL[1] and key_of(heading) != "t":
            table.notes.append(f"The numbers under {heading.text} were taken as a spreadsheet's dates.")
            return np.round(serial_seconds(values)), True
    raise InputError(
        f"{path}:{table.line}: {heading.text} holds numbers such as {middle:g}, which are no dates that we know. "
        "Write dates such as 2020-04-03 06:00, or state a unit, as in time [h]."
    )


def _zone(path: Path, table: HeadedTable, columns: list[int]) -> tzinfo:
    for heading in (table.headings[column] for column in columns[:2] if len(columns) <= 2):
        if not _LAYOUT.fullmatch(heading.unit or "") and heading.unit not in units.TIME.sizes:
            with naming(f"{path}:{table.line}: the zone of {heading.text}"):
                return _named_zone(heading.unit or "")
    stated = any(re.search("utc|gmt", key_of(table.headings[column])) for column in columns)
    if stated or any(_STATES_ZONE.search(text) for text in table.texts(columns[-1])[:1]):
        return UTC
    return _zone_in_titles(table)


def _named_zone(name: str) -> tzinfo:
    return timezone(timedelta(hours=_ZONES[name])) if name in _ZONES else read_zone(name)


def _zone_in_titles(table: HeadedTable) -> tzinfo:
    titles = [folded(title) for title in table.titles]
    about_times = (title for title in titles if re.search(r"\btimes\b|time.?zone|\btime (is |in )", title))
    names = {name for title in about_times for name in _TITLE_ZONE.findall(title)}
    for keys, values in itertools.pairwise(title.split(",") for title in titles):
        # Open-Meteo has a table of settings above its rows.
        if re.fullmatch(r"-?\d{1,5}", offset := dict(zip(keys, values, strict=False)).get("utc_offset_seconds", "")):
            names = {f"utc{'+-'[int(offset) < 0]}{abs(int(offset)) // 3600}:{abs(int(offset)) // 60 % 60:02}"}
    if len(names) == 1:
        with contextlib.suppress(ValueError):
            zone = _named_zone(*names)
            if zone != UTC:
                table.notes.append(f"The times are in {zone}, as the title lines say.")
            return zone
    if names or any(map(_TITLE_DOUBT.search, titles)):
        table.notes.append(
            "The title lines speak of a time zone, but the times were taken as UTC. If they are not, head them as in "
            "time (UTC-8)."
        )
    return UTC


def _year_first(path: Path, table: HeadedTable, texts: list[str]) -> list[str]:
    """Whether the day or the month comes first is settled by the whole column."""
    dates = {at: date for at, text in enumerate(texts) if (date := _YEAR_LAST.fullmatch(text))}
    day_first, month_first = (sum(int(date[part]) > 12 for date in dates.values()) for part in (1, 2))
    stated = " ".join(heading.unit or "" for heading in table.headings)
    day_first += bool(re.search(r"dd\Wmm\Wyy", stated))
    month_first += bool(re.search(r"mm\Wdd\Wyy", stated))
    unclear = [at for at, date in dates.items() if int(date[1]) != int(date[2])]
    if unclear and bool(day_first) == bool(month_first):
        raise InputError(
            f"{path}:{table.lines[unclear[0]]}: in {texts[unclear[0]][:40]!r} the day or the month could be first. "
            "Write the year first, as in 2020-04-03 06:00, or head the column as in date [dd/mm/yyyy]."
        )
    layout = r"\3-\2-\1\4" if day_first else r"\3-\1-\2\4"
    return [dates[at].expand(layout) if at in dates else text for at, text in enumerate(texts)]
