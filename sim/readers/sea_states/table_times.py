"""Reads the times of a table's rows: from a column of dates, a column of numbers, or a column for each part of the
date.
"""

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
from sim.readers.tables.dialect import cell_value_any_mark

_TIME_HEADING = re.compile(
    r"(utc|gmt|iso|valid|epoch|unix|posix)?(date(and)?time|timestamp|time|t)(utc|gmt)?|epoch|utc"
)
_DATE_HEADING = re.compile(r"date(utc|gmt)?")
_DATE_PART_HEADINGS = (
    "y{2,4}|yr|year",
    "mo|mon|month|mm",
    "dd|dy|day",
    "hh|hr|hour",
    "mm|mn|min|minute",
    "ss|sec|second",
)
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})(.*)")
_COMPACT = re.compile(r"(?:18|19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d(?:[._]?[0-2]\d(?:[0-5]\d){0,2})?")
_INCLUDES_DATE = re.compile(r"\d{9}|\d[-/]\w+[-/]\d")
_STATES_ZONE = re.compile(r":\d\d(?:[.,]\d+)? ?(?:Z|UTC|GMT|[-+]\d\d)", re.IGNORECASE)
# Text in brackets after a heading that describes the date's layout, and is not a time zone.
_LAYOUT = re.compile(r".*(?:yy|dd|hh|iso).*|date|time|")
# Hours ahead of UTC, for the unambiguous abbreviations that buoy networks use.
_ZONE_OFFSETS = {"aest": 10, "aedt": 11, "acst": 9.5, "awst": 8, "nzst": 12, "nzdt": 13, "jst": 9, "kst": 9, "cest": 2}
_TITLE_ZONE = re.compile(rf"\b(?:(?:utc|gmt) ?[-+]\d[\d:]*|{'|'.join(_ZONE_OFFSETS)})\b")
_TITLE_MENTIONS_ZONE = re.compile(r"\blocal\b|time.?zone(?!\W+(utc|gmt)\b)")
_POSIX_RANGE = (1e8, 5e9)  # POSIX s, 1973 to 2128
_SERIAL_DAY_RANGE = (15_000, 80_000)  # a spreadsheet's serial days, 1941 to 2119


def time_columns(headings: list[Heading]) -> list[int]:
    """The indices of the columns that give the time; empty if there are none.

    One column holds the date and time; two hold the date and the time of day; three to six hold the year, month, day
    and so on.
    """
    keys = [key_of(heading) for heading in headings]
    whole = sorted((at for at, key in enumerate(keys) if _TIME_HEADING.fullmatch(key)), key=lambda at: keys[at] == "t")[
        :1
    ]
    if day := [at for at, key in enumerate(keys) if _DATE_HEADING.fullmatch(key)][:1]:
        clock = [at for at, key in enumerate(keys) if re.fullmatch(_DATE_PART_HEADINGS[3], key)][:1]
        return day + ([at for at in whole if keys[at] != "t"] or clock)
    parts: list[int] = []
    for pattern in _DATE_PART_HEADINGS:
        found = [at for at, key in enumerate(keys) if re.fullmatch(pattern, key) and at not in parts]
        if not found:
            break
        parts.append(found[0])
    if len(parts) == 3:
        return parts + whole
    return parts if len(parts) > 3 else whole


def are_samples(headings: list[Heading], rows: list[list[str]]) -> bool:
    """Whether most rows are less than a second apart, which means gauge samples and not sea states."""
    column = time_columns(headings)[-1]
    size = units.TIME.sizes.get(headings[column].unit or "", 1.0)
    times = []
    for row in rows:
        *minute, last = "".join(row[column : column + 1]).split(":")
        number = cell_value_any_mark(last.removesuffix("Z"))
        # Serial day numbers also differ by less than 1, so they are excluded.
        if len(minute) > 1 or (not minute and abs(number) < _SERIAL_DAY_RANGE[0]):
            times.append((minute, number * (1.0 if minute else size)))
    close = sum(a[0] == b[0] and 0 < b[1] - a[1] < 1 for a, b in itertools.pairwise(times))
    return close > max(2, len(rows) / 2)


def read_times(path: Path, table: HeadedTable) -> tuple[FloatArray, bool]:
    """The time of each row in s, and whether these are POSIX times. A row with an unreadable time is marked as bad."""
    columns = time_columns(table.headings)
    cells = [table.texts(column) for column in columns]
    if len(columns) == 2 and 2 * sum(bool(_INCLUDES_DATE.search(cell)) for cell in cells[1]) > len(table.rows):
        columns = columns[1:]
        cells = cells[1:]
    if len(columns) > 2:
        texts = [
            f"{'-'.join(row[:3])} {':'.join(each.zfill(2) for each in row[3:])}" for row in zip(*cells, strict=True)
        ]
    else:
        texts = [" ".join(row) for row in zip(*cells, strict=True)]
    numeric_count = sum(bool(re.fullmatch(r"[-+]?\d*[.,]?\d+(e\+?\d+)?", text, re.IGNORECASE)) for text in texts)
    compact_count = sum(bool(_COMPACT.fullmatch(text)) for text in texts)
    if 2 * numeric_count > len(texts) and (2 * compact_count <= len(texts) or _says_posix(table.headings[columns[0]])):
        return _from_numbers(path, table, columns[0])
    zone = _zone(path, table, columns)
    time = np.full(len(texts), np.nan)
    for at, text in enumerate(_year_first(path, table, texts)):
        try:
            moment = read_moment(re.sub(r"^(\d{8})[._]", r"\1T", text))
        except ValueError:
            moment = np.nan
        if isinstance(moment, datetime):
            if zone is not UTC and not _STATES_ZONE.search(text):
                moment = moment.replace(tzinfo=zone)
            time[at] = moment.timestamp()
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
    median = np.median(values[table.good()])
    unit_size = units.TIME.sizes.get(heading.unit or "")
    values = np.where(np.abs(values) < _POSIX_RANGE[1] * 1e9, values, np.nan)
    if unit_size or _says_posix(heading) or heading.unit in (None, "utc", "gmt"):
        for seconds_per_unit in (unit_size,) if unit_size else (1.0, 1e-3):
            if _POSIX_RANGE[0] < median * seconds_per_unit < _POSIX_RANGE[1] and seconds_per_unit <= 1:
                return values * seconds_per_unit, True
        if unit_size:
            table.notes.append("The table has no dates, so its times count from 1970-01-01.")
            return values * unit_size, False
        if _SERIAL_DAY_RANGE[0] < median < _SERIAL_DAY_RANGE[1] and key_of(heading) != "t":
            table.notes.append(f"The numbers under {heading.text} were taken as a spreadsheet's dates.")
            return np.round(serial_seconds(values)), True
    raise InputError(
        f"{path}:{table.line}: {heading.text} holds numbers such as {median:g}, which cannot be read as dates. "
        "Write dates such as 2020-04-03 06:00, or state a unit, as in time [h]."
    )


def _zone(path: Path, table: HeadedTable, columns: list[int]) -> tzinfo:
    headings = [table.headings[column] for column in columns] if len(columns) <= 2 else []
    for heading in headings:
        if not _LAYOUT.fullmatch(heading.unit or "") and heading.unit not in units.TIME.sizes:
            with naming(f"{path}:{table.line}: the zone of {heading.text}"):
                return _named_zone(heading.unit or "")
    stated = any(re.search("utc|gmt", key_of(table.headings[column])) for column in columns)
    if stated or any(_STATES_ZONE.search(text) for text in table.texts(columns[-1])[:1]):
        return UTC
    return _zone_in_titles(table)


def _named_zone(name: str) -> tzinfo:
    return timezone(timedelta(hours=_ZONE_OFFSETS[name])) if name in _ZONE_OFFSETS else read_zone(name)


def _zone_in_titles(table: HeadedTable) -> tzinfo:
    titles = [folded(title) for title in table.titles]
    about_times = (title for title in titles if re.search(r"\btimes\b|time.?zone|\btime (is |in )", title))
    names = {name for title in about_times for name in _TITLE_ZONE.findall(title)}
    for keys, values in itertools.pairwise(title.split(",") for title in titles):
        # Open-Meteo has a table of settings above its rows.
        offset = dict(zip(keys, values, strict=False)).get("utc_offset_seconds", "")
        if re.fullmatch(r"-?\d{1,5}", offset):
            sign = "-" if int(offset) < 0 else "+"
            hours, minutes = divmod(abs(int(offset)) // 60, 60)
            names = {f"utc{sign}{hours}:{minutes:02}"}
    if len(names) == 1:
        with contextlib.suppress(ValueError):
            zone = _named_zone(*names)
            if zone != UTC:
                table.notes.append(f"The times are in {zone}, as the title lines say.")
            return zone
    if names or any(map(_TITLE_MENTIONS_ZONE.search, titles)):
        table.notes.append(
            "The title lines speak of a time zone, but the times were taken as UTC. If they are not, head them as in "
            "time (UTC-8)."
        )
    return UTC


def _year_first(path: Path, table: HeadedTable, texts: list[str]) -> list[str]:
    """Rewrites dates with the year first. The whole column decides whether the day or the month came first."""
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
