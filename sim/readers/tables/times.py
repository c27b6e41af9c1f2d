"""The times of a headed table's rows: which columns hold them, their zone, and what plain numbers in them mean."""

import contextlib
import itertools
import re
from datetime import UTC, tzinfo

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError, naming
from sim.parsing import units
from sim.parsing.dates import ZONE_ABBREVIATIONS, read_zone, serial_date
from sim.parsing.headings import Heading, folded
from sim.readers.tables.dates import YEAR_LAST, ZONE_ASSUMED, ZONE_NOT_USED, read_dates
from sim.readers.tables.dialect import NUMBER, cell_value_any_mark
from sim.readers.tables.headed import HeadedTable

_TIME = r"(utc|gmt|iso|valid|local|epoch|unix|posix)?((date(and)?)?time(stamp)?|t)(utc|gmt|local)?|epoch|utc|dtg"
_DATE_PARTS = ("y{2,4}|yr|year", "mo|mon|month|mm", "dd|dy|day", "hh|hr|hour", "mm|mn|min|minute", "ss|sec|second")
_COMPACT = re.compile(r"(?:18|19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d(?:[._]?[0-2]\d(?:[0-5]\d){0,2})?")
_INCLUDES_DATE = re.compile(r"(?<![.,\d])\d{8}|\d[-/ ]\w+[-/, ]+\d|\d\.\d+\.\d{4}")
# Text in brackets after a heading that describes the date's layout, and is not a time zone.
_LAYOUT = re.compile(r".*(?:yy|dd|hh|iso).*|date|time|text|n/a|year|#|")
_ZONE = re.compile(rf"\b(?:(?:utc|gmt)(?: ?[-+]\d[\d:]*)?|{'|'.join(ZONE_ABBREVIATIONS)})\b")
_POSIX_RANGE = (1e8, 5e9)  # POSIX s, 1973 to 2128


def time_columns(headings: list[Heading]) -> list[int]:
    """The columns that give the time, if any: the whole of it; or a date, or its parts, and then the time of day."""

    def first(pattern: str, *used: int) -> list[int]:
        found = (at for at, each in enumerate(headings) if re.fullmatch(pattern, each.key) and at not in used)
        return sorted(found, key=lambda at: (headings[at].key == "t", "local" in folded(headings[at].text)))[:1]

    parts = first("date(utc|gmt|local)?")
    for pattern in _DATE_PARTS[3 * len(parts) :]:
        if not (found := first(pattern, *parts)):
            break
        parts += found
    whole = first(_TIME)
    date_count = 1 if parts and headings[parts[0]].key.startswith("date") else 3
    if len(parts) < date_count:
        return whole
    # Beside a date, T is a period or a temperature.
    return parts[:date_count] + ([at for at in whole if headings[at].key != "t"] or parts[date_count:])


def read_times(table: HeadedTable, zone: tzinfo | None, key: str = "time_zone") -> tuple[FloatArray, bool]:
    """The time of each row in s, and whether these are POSIX times. A row with an unreadable time is marked as bad.

    ``zone`` applies where the table states none, and ``key`` is its name in a scenario.
    """
    columns = time_columns(table.headings)
    cells = [table.texts(column) for column in columns]
    if 2 * sum(bool(_INCLUDES_DATE.search(cell)) for cell in cells[-1]) > len(table.rows):
        columns, cells = columns[-1:], cells[-1:]
    elif all(_INCLUDES_DATE.search(cell) and ":" in cell for cell in cells[0]) and (
        len(columns) == 2 and table.headings[columns[1]].unit == "s"
    ):
        # A full date needs no count of seconds beside it.
        columns, cells = columns[:1], cells[:1]
    headings = [table.headings[column] for column in columns]
    if len(columns) == 1 and (counted := _from_numbers(table, columns[0])):
        return counted
    if date := serial_date(cells[0][0]):
        table.notes.append(
            f"The dates were taken as a spreadsheet's serial numbers, in which {cells[0][0]} is on {date:%Y-%m-%d}."
        )
    date_count = 3 if re.fullmatch(_DATE_PARTS[0], headings[0].key) else 1
    texts = [_date_text("-".join(row[:date_count]), row[date_count:]) for row in zip(*cells, strict=True)]
    stated, zone_notes = _stated_zone(table, headings, is_given=zone is not None)
    time, lack_zone = read_dates(texts, stated or zone or UTC, day_first=_is_day_first(table, headings, texts))
    if lack_zone and not (stated or zone):
        zone_notes = [ZONE_ASSUMED.format(key)]
    table.notes.extend(zone_notes * lack_zone)
    if zone and (stated or not lack_zone):
        table.notes.append(ZONE_NOT_USED)
    for at in np.flatnonzero(np.isnan(time)):
        cause = f"is {texts[at][:40]!r}, which is not a date such as 2020-04-03 06:00" if texts[at] else "is missing"
        table.bad.add(table.lines[at], f"the time {cause}")
    return time, True


def title_settings(table: HeadedTable) -> dict[str, str]:
    """The values in a small table above the headings, as Open-Meteo writes its position and zone."""
    rows = (re.split(r" *[,;\t] *", title.lower().replace('"', "").strip()) for title in table.titles)
    pairs = (zip(keys, values, strict=True) for keys, values in itertools.pairwise(rows) if len(keys) == len(values))
    return dict(itertools.chain(*pairs))


def _date_text(date: str, clock: tuple[str, ...]) -> str:
    """Joins a date and the cells of its time of day. Empty if the time of day is missing."""
    if clock and not clock[0]:
        return ""
    if day := serial_date(date):
        date = f"{day:%Y-%m-%d %H:%M:%S}".removesuffix(" 00:00:00")
        if clock and re.fullmatch(r"0[.,]\d+", clock[0]):
            # Beside a serial date, a spreadsheet's time is a fraction of the day.
            clock = tuple(map(str, divmod(round(24 * 60 * cell_value_any_mark(clock[0])), 60)))
    date = re.sub(r"^(\d{8})[._]", r"\1T", date)
    return f"{date} {':'.join(each.zfill(2) for each in clock)}".strip()


def _from_numbers(table: HeadedTable, column: int) -> tuple[FloatArray, bool] | None:
    """POSIX times, or times with no date. None if the column holds dates, which may be all digits."""
    heading = table.headings[column]
    unit_size = units.TIME.sizes.get(heading.unit or "")
    says_posix = re.search("epoch|unix|posix|1970", f"{heading.text.lower()} {heading.unit}")
    numbers = [text for text in table.texts(column) if NUMBER.fullmatch(text)]
    if not says_posix:
        may_be_serial = not unit_size and heading.key != "t"
        numbers = [text for text in numbers if not (_COMPACT.fullmatch(text) or (may_be_serial and serial_date(text)))]
    if 2 * len(numbers) <= len(table.rows):
        return None
    values = table.numbers(column)
    for at in np.flatnonzero(np.isnan(values)):
        table.bad.add(table.lines[at], "the time is missing")
    median = np.median(values[table.good()])
    values = np.where(np.abs(values) < _POSIX_RANGE[1] * 1e9, values, np.nan)
    if unit_size or says_posix or heading.unit in (None, "utc", "gmt"):
        for seconds_per_unit in (unit_size,) if unit_size else (1.0, 1e-3):
            if _POSIX_RANGE[0] < median * seconds_per_unit < _POSIX_RANGE[1] and seconds_per_unit <= 1:
                return values * seconds_per_unit, True
        if unit_size:
            table.notes.append("The table has no dates, so its times count from 1970-01-01.")
            return values * unit_size, False
    raise InputError(
        f"{table.place}: {heading.text} holds numbers such as {median:g}, which cannot be read as dates. "
        "Write dates such as 2020-04-03 06:00, or for sea states with no dates, give a unit, as in time [h]."
    )


def _stated_zone(table: HeadedTable, headings: list[Heading], *, is_given: bool) -> tuple[tzinfo | None, list[str]]:
    """The zone that the headings of the time state, or else the titles; and notes."""
    for heading in headings:
        unit = heading.unit or ""
        is_zone = not _LAYOUT.fullmatch(unit) and unit not in units.TIME.sizes
        name = _ZONE.search(unit) or re.search("utc|gmt", heading.key)
        try:
            if name or (is_zone and len(headings) <= 2):
                with naming(f"{table.place}: the zone of {heading.text}"):
                    return read_zone(name[0] if name else unit), []
        except InputError as error:
            if not is_given:
                raise InputError(f"{error} Put it in the heading, or give it with --time-zone.") from None
    about_times = [each for each in map(folded, table.titles) if re.search(r"\btimes\b|time.?zone|\btime i[sn] ", each)]
    names = {name for title in about_times for name in _ZONE.findall(title)}
    if len(names) > 1 or "local" in str(about_times):
        names -= {"utc", "gmt"}
    if re.fullmatch(r"-?\d{1,5}", offset := title_settings(table).get("utc_offset_seconds", "")):
        hours, minutes = divmod(abs(int(offset)) // 60, 60)
        names = {f"utc{'-' if int(offset) < 0 else '+'}{hours}:{minutes:02}"}
    with contextlib.suppress(ValueError):
        [zone] = map(read_zone, names)
        return zone, [f"The times are in {zone}, as the title lines say."] * (zone != UTC)
    return None, []


def _is_day_first(table: HeadedTable, headings: list[Heading], texts: list[str]) -> bool:
    """Whether the day comes first in dates such as 03/04/2020. The headings and every row of the file decide."""
    unclear = [at for at, text in enumerate(texts) if (date := YEAR_LAST.match(text)) and int(date[1]) != int(date[2])]
    if not unclear:
        return False
    dates = [date for row in table.body.values() if (date := YEAR_LAST.search(row))]
    layout = " ".join(heading.unit or "" for heading in headings)
    day_first = any(int(date[1]) > 12 for date in dates) or bool(re.search(r"dd\Wmm\Wyy", layout))
    month_first = any(int(date[2]) > 12 for date in dates) or bool(re.search(r"mm\Wdd\Wyy", layout))
    if day_first == month_first:
        raise InputError(
            f"{table.path}:{table.lines[unclear[0]]}: {texts[unclear[0]][:40]!r} is ambiguous: the day or the month "
            "could be first. Write the year first, as in 2020-04-03 06:00, or head the column as in date [dd/mm/yyyy]."
        )
    return day_first
