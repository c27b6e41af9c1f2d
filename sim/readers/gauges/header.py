"""What the headings and the titles of a lab's table mean: clocks, counters and units."""

import re
from collections.abc import Mapping

from sim.parsing.headings import Heading, folded, parse_heading, uncommented
from sim.parsing.units import ANGLE, LENGTH, TIME, is_unit
from sim.readers.tables.dialect import Dialect, split, trimmed
from sim.readers.tables.header import Vocabulary

LENGTH_UNITS = {word: unit.symbol for word, unit in LENGTH.spellings("m", "cm", "mm", "ft", "in").items()}
# In a heading, d is a depth.
SECONDS_PER_UNIT = {word: size for word, size in TIME.sizes.items() if word != "d"}
_SENSOR_UNITS = {"v", "mv", "vdc", "volt", "volts", "ma", "counts", "pa", "kpa", "mbar", "dbar", "psi", *ANGLE.sizes}
_UNITS = LENGTH_UNITS.keys() | SECONDS_PER_UNIT.keys() | _SENSOR_UNITS
# In a wave lab, eta_in is more often the incident wave than a record in inches.
_SUFFIXES = _UNITS - {"in"}
_TIME_NAME = re.compile(
    r"(?<![a-z])(time|times|timestamp|timestamps|datetime|tsec|elapsed|zeit|temps|tiempo|tempo|tijd|tid)(?![a-z])"
)
_COUNTER_NAME = re.compile(
    r"(?:sample|scan|frame|record|row|line|step|point|data)?s?[\W_]*(?:number|num|nr|no|n|i|id|idx|index|count|counter)?\.?|ticks?|iter(?:ations?)?"
)
_OTHER_NAME = re.compile(
    r"(?<![a-z])(volts?|voltage|angle|rotation|force|f[xyz]|f(?=\d*_n$)|load|torque|moment|strain|velocity"
    r"|acc(?:el(?:eration)?)?|a[xyz]?(?=\d*_g$)|temp(?:erature)?)(?![a-z])"
)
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


class _UnitSuffixes:
    """The endings of a heading that are units. One letter, as in wg_N or wg_M2, more often names a gauge."""

    def __contains__(self, text: object) -> bool:
        return text in _SUFFIXES or (not re.fullmatch(r"in|.\d?|.*[\s.].*", str(text)) and is_unit(str(text)))


def lab_heading(text: str) -> Heading:
    """Parses a heading. A heading that is only a unit, such as ``mm``, is both the name and the unit."""
    heading = parse_heading(text, _UnitSuffixes())
    return heading.with_unit(text) if folded(text) in _SUFFIXES - {"h", "m"} else heading


def heading_with_unit(name: str, unit: str) -> Heading:
    """Builds a heading for a format that states the name and the unit separately."""
    heading = lab_heading(name.strip())
    unit = unit.strip().strip("()[]")
    return heading.with_unit(unit) if folded(unit) not in ("", "-") else heading


def _names_time(headings: list[Heading]) -> bool:
    return sum(bool(each.text) for each in headings) > 1 and any(map(is_time_heading, headings))


GAUGE_VOCABULARY = Vocabulary(_names_time, lab_heading, _UNITS)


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
