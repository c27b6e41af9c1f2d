"""What the lines above a table of numbers say: the names of its columns, and their units."""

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
# What a column may be in that is no length of ours. Other words in brackets are remarks, as in "eta (filtered)".
OTHER_UNITS = _SENSOR_UNITS | {
    *("μv", "mv/v", "count", "cts", "adc", "lsb", "bit", "bits", "ohm", "hz", "%", "hpa", "bar", "kn", "°c", "grad"),
    *(
        "fraction",
        "mrad",
        "m/s",
        "cm/s",
        "mm/s",
        "ft/s",
        "m/s2",
        "m/s^2",
        "deg/s",
        "rad/s",
        "nm",
        "um",
        "μm",
        "dm",
        "km",
        "yd",
    ),
}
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


def names_time(heading: Heading) -> bool:
    name = folded(heading.name)
    return heading.unit not in LENGTH_UNITS and (bool(_TIME_NAME.search(name)) or name in ("t", "sec", "seconds"))


def names_counter(heading: Heading) -> bool:
    return bool(heading.text) and heading.unit not in _UNITS and bool(_COUNTER_NAME.fullmatch(folded(heading.name)))


def other_quantity(heading: Heading) -> str | None:
    """What a name such as ``Voltage 1`` shows its column to hold, in place of a length."""
    return match[1] if (match := _OTHER_NAME.search(folded(heading.name))) else None


def lab_heading(text: str) -> Heading:
    """A heading such as ``mm`` is its own unit."""
    heading = parse_heading(text, _SUFFIXES)
    return replace(heading, unit=folded(text)) if folded(text) in _SUFFIXES - {"h", "m"} else heading


def heading_with_unit(name: str, unit: str) -> Heading:
    """For a format that states units apart from names."""
    heading = lab_heading(name.strip())
    unit = folded(unit).strip("()[]")
    return replace(heading, unit=unit) if unit not in ("", "-") else heading


def find_headings(lines: list[str], dialect: Dialect) -> tuple[list[Heading], list[str]]:
    """A heading for each column, and the remaining lines, from the lines above the numbers."""
    lines = [line for line in lines if any(map(str.isalnum, line))]
    units: list[str] = []
    if lines and (cells := row_cells(lines[-1], dialect)) and _is_units_row(cells):
        units = [folded(cell.strip("()[]{}")) for cell in cells]
        lines = lines[:-1]
    elif found := _units_higher_up(lines, dialect):
        units = found[1]
        lines = lines[: found[0]] + lines[found[0] + 1 :]

    fitting = {
        index: [lab_heading(cell) for cell in cells]
        for index, line in enumerate(lines)
        if (cells := row_cells(line, dialect))
    }
    timed = [index for index, row in fitting.items() if dialect.filled > 1 and any(names_time(each) for each in row)]
    plain = [index for index, line in enumerate(lines) if not line.lstrip().startswith(COMMENT_MARKS)]
    if dialect.delimiter is None and plain and plain[-1] in fitting:
        # Among spaces, a title such as "Time series" splits as well as headings do.
        timed = [index for index in timed if index >= plain[-1]]
    # Comments and rows of settings may stand between the headings and the numbers.
    choices = [*reversed(timed), *plain[-1:], len(lines) - 1]
    chosen = next((index for index in choices if index in fitting), None)
    headings = [Heading()] * dialect.width if chosen is None else fitting[chosen]
    for index, unit in enumerate(units):
        if unit not in ("", "-"):
            headings[index] = Heading(headings[index].text, headings[index].name, unit)
    return headings, [line for index, line in enumerate(lines) if index != chosen]


def _units_higher_up(lines: list[str], dialect: Dialect) -> tuple[int, list[str]] | None:
    """The place and the cells of a row of units that has other rows, such as the gauges' positions, under it."""
    for index in reversed(range(len(lines))):
        cells = row_cells(lines[index], dialect) or []
        words = [folded(cell.strip("()[]{}")) for cell in cells]
        # The other cells may be the row's label, or remarks.
        units = [word if word in _UNITS or word in OTHER_UNITS else "" for word in words]
        if any(units) and _is_units_row(cells):
            return index, units
    return None


def looks_like_headings(line: str, dialect: Dialect) -> bool:
    """Whether a line opens with a time column's name, as no title does."""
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
    """One cell for each column, if the line can be split so."""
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
    # Among spaces a name may hold spaces itself ("Case A"), so the widest separators are tried first.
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
    # A logger may add a channel or two in units that we have no use for.
    return 2 * units > len(words) and not {"t", "time"} & set(words)
