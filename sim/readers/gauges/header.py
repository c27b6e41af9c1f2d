"""Reads the names and units of columns from the lines above a table of numbers."""

import re
from collections.abc import Mapping
from dataclasses import replace

from sim.parsing.headings import COMMENT_MARKS, Heading, folded, parse_heading, spaced_names, uncommented
from sim.parsing.units import ANGLE, LENGTH, TIME
from sim.readers.tables.dialect import Dialect, split, trimmed

LENGTH_UNITS = {word: unit.symbol for word, unit in LENGTH.spellings("m", "cm", "mm", "ft", "in").items()}
# In a heading, d is a depth.
SECONDS_PER_UNIT = {word: size for word, size in TIME.sizes.items() if word != "d"}
_SENSOR_UNITS = {"v", "mv", "vdc", "volt", "volts", "ma", "counts", "pa", "kpa", "mbar", "dbar", "psi", *ANGLE.sizes}
_ELECTRICAL_UNITS = {"μv", "mv/v", "count", "cts", "adc", "lsb", "bit", "bits", "ohm", "hz"}
_MOTION_UNITS = {"kn", "m/s", "cm/s", "mm/s", "ft/s", "m/s2", "m/s^2", "deg/s", "rad/s", "grad", "mrad"}
_UNSUPPORTED_LENGTHS = {"nm", "um", "μm", "dm", "km", "yd"}
_MISCELLANEOUS_UNITS = {"%", "fraction", "hpa", "bar", "°c"}
# Units that are not in LENGTH_UNITS. Any other word in brackets is a remark, as in "eta (filtered)".
OTHER_UNITS = _SENSOR_UNITS | _ELECTRICAL_UNITS | _MOTION_UNITS | _UNSUPPORTED_LENGTHS | _MISCELLANEOUS_UNITS
_UNITS = LENGTH_UNITS.keys() | SECONDS_PER_UNIT.keys() | _SENSOR_UNITS
# In a wave lab, eta_in is more often the incident wave than a record in inches.
_SUFFIXES = _UNITS - {"in"}
_TIME_NAME = re.compile(
    r"(?<![a-z])(time|times|timestamp|timestamps|datetime|tsec|elapsed|zeit|temps|tiempo|tempo|tijd|tid)(?![a-z])"
)
_COUNTER_NAME = re.compile(
    r"(?:sample|scan|frame|record|row|line|step|point|data)?s?[\W_]*(?:number|num|nr|no|n|i|id|idx|index|count|counter)?\.?|ticks?|iter(?:ations?)?"
)
_OTHER_NAME = re.compile(r"(?<![a-z])(volts?|voltage|angle|rotation)(?![a-z])")
# A unit that a number follows, as in "depth (m): 0.8", belongs to that number and not to the table.
_STATED_UNIT = r"(?:\bin\s+|units?[\s:=,;]+(?:are\s+)?|[(\[])([^\W\d_]+)(?![\w/^]|[)\]]?[\s:=,;]*[+-]?\d)"
_ABOUT_LAYOUT = re.compile(r"\b(depths?|distances?|spacings?|locations?|coordinates)\s+(is\s+|are\s+)?$")
TITLE_SENSOR_UNITS = {word: word for word in ("v", "mv", "volts", "deg", "degrees", "radians")}


def is_time_heading(heading: Heading) -> bool:
    name = folded(heading.name)
    return heading.unit not in LENGTH_UNITS and (bool(_TIME_NAME.search(name)) or name in ("t", "sec", "seconds"))


def is_counter_heading(heading: Heading) -> bool:
    return bool(heading.text) and heading.unit not in _UNITS and bool(_COUNTER_NAME.fullmatch(folded(heading.name)))


def other_quantity(heading: Heading) -> str | None:
    """The quantity other than a length that a name such as ``Voltage 1`` indicates, if any."""
    return match[1] if (match := _OTHER_NAME.search(folded(heading.name))) else None


def lab_heading(text: str) -> Heading:
    """Parses a heading. A heading that is only a unit, such as ``mm``, is both the name and the unit."""
    heading = parse_heading(text, _SUFFIXES)
    return replace(heading, unit=folded(text)) if folded(text) in _SUFFIXES - {"h", "m"} else heading


def heading_with_unit(name: str, unit: str) -> Heading:
    """Builds a heading for a format that states the name and the unit separately."""
    heading = lab_heading(name.strip())
    unit = folded(unit).strip("()[]")
    return replace(heading, unit=unit) if unit not in ("", "-") else heading


def find_headings(lines: list[str], dialect: Dialect) -> tuple[list[Heading], list[str]]:
    """Splits the lines above the numbers into a heading for each column, and the remaining (title) lines."""
    lines = [line for line in lines if any(map(str.isalnum, line))]
    units: list[str] = []
    if lines and (cells := row_cells(lines[-1], dialect)) and _is_units_row(cells):
        units = [folded(cell.strip("()[]{}")) for cell in cells]
        lines = lines[:-1]
    elif found := _units_higher_up(lines, dialect):
        units_at, units = found
        del lines[units_at]

    candidates = {
        index: [lab_heading(cell) for cell in cells]
        for index, line in enumerate(lines)
        if (cells := row_cells(line, dialect))
    }
    naming_time = [
        index for index, row in candidates.items() if dialect.filled > 1 and any(is_time_heading(each) for each in row)
    ]
    not_comments = [index for index, line in enumerate(lines) if not line.lstrip().startswith(COMMENT_MARKS)]
    if dialect.delimiter is None and not_comments and not_comments[-1] in candidates:
        # With spaces as the delimiter, a title such as "Time series" splits as well as headings do.
        naming_time = [index for index in naming_time if index >= not_comments[-1]]
    # Comments and rows of settings may stand between the headings and the numbers.
    choices = [*reversed(naming_time), *not_comments[-1:], len(lines) - 1]
    chosen = next((index for index in choices if index in candidates), None)
    headings = [Heading()] * dialect.width if chosen is None else candidates[chosen]
    for index, unit in enumerate(units):
        if unit not in ("", "-"):
            headings[index] = Heading(headings[index].text, headings[index].name, unit)
    return headings, [line for index, line in enumerate(lines) if index != chosen]


def _units_higher_up(lines: list[str], dialect: Dialect) -> tuple[int, list[str]] | None:
    """The index and the cells of a row of units that is followed by other rows, such as the gauges' positions."""
    for index in reversed(range(len(lines))):
        cells = row_cells(lines[index], dialect) or []
        words = [folded(cell.strip("()[]{}")) for cell in cells]
        # The other cells may be the row's label, or remarks.
        units = [word if word in _UNITS or word in OTHER_UNITS else "" for word in words]
        if any(units) and _is_units_row(cells):
            return index, units
    return None


def looks_like_headings(line: str, dialect: Dialect) -> bool:
    """Whether a line starts with the name of a time column, which a title does not."""
    cells = trimmed(split(uncommented(line), dialect.delimiter))
    return len(cells) > 1 and folded(lab_heading(cells[0]).name) in ("time", "t") and cells[1] not in ("in", "=")


def title_unit(titles: tuple[str, ...], known: Mapping[str, str]) -> str | None:
    """The one of these units that the titles state, as in "Feedback in cm" or "Units = Meters"."""
    stated = {
        known[match[1]]
        for title in map(folded, titles)
        for match in re.finditer(_STATED_UNIT, title)
        if match[1] in known and not _ABOUT_LAYOUT.search(title[: match.start()][-30:])
    }
    return stated.pop() if len(stated) == 1 else None


def title_time_unit(titles: tuple[str, ...]) -> str | None:
    """The one unit that the titles state for time, as in "Time in ms"."""
    pattern = rf"\btimes?\s*(?:is\s+|are\s+)?{_STATED_UNIT}"
    stated = {unit for title in titles for unit in re.findall(pattern, folded(title)) if unit in SECONDS_PER_UNIT}
    return stated.pop() if len(stated) == 1 else None


def row_cells(line: str, dialect: Dialect) -> list[str] | None:
    """Splits a line into one cell for each column; None if that is not possible."""
    line = uncommented(line)
    if dialect.delimiter:
        cells = trimmed(padded := split(line, dialect.delimiter))
        # A tab at the start may be an indent, a column with no name, or a sheet's empty margin.
        has_margin = len(padded) == dialect.width and 0 not in dialect.numeric
        aligned = dialect.delimiter != "\t" or not cells or cells[0] or len(cells) == dialect.filled or has_margin
        if dialect.filled <= len(cells) <= dialect.width and aligned:
            return cells + [""] * (dialect.width - len(cells))
        if dialect.delimiter != "\t":
            return None
    # A name may itself contain spaces ("Case A"), so the widest separators are tried first.
    line = line.strip()
    spaced = split(line, None) if '"' in line else spaced_names(line)
    for cells in (re.split(r"\t+", line), re.split(r"\s{2,}|\t", line), spaced, line.split(), split(line, ",")):
        if len(cells) == dialect.width:
            return [cell.strip(' "') for cell in cells]
        if not dialect.delimiter and len(cells) == dialect.width - 1 and dialect.numeric[0] > 1:
            # A date and a time of day under one heading.
            return ["", *(cell.strip(' "') for cell in cells)]
        if dialect.delimiter and len(cells) == len(dialect.numeric):
            named = dict(zip(dialect.numeric, cells, strict=True))
            return [named.get(index, "").strip(' "') for index in range(dialect.width)]
    return None


def _is_units_row(cells: list[str]) -> bool:
    words = [folded(cell) for cell in cells if cell not in ("", "-")]
    units = sum(word in _UNITS or word[0] + word[-1] in ("()", "[]") for word in words)
    # A logger may add a channel or two in unknown units.
    return 2 * units > len(words) and not {"t", "time"} & set(words)
