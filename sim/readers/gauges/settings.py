"""Reads the sample rate and the gauges' positions from the titles or headings of a plain table."""

import math
import re
from collections.abc import Sequence

from sim.parsing.headings import Heading, folded, parse_heading
from sim.parsing.units import LENGTH
from sim.readers.gauges.header import LENGTH_UNITS, SECONDS_PER_UNIT
from sim.readers.tables.dialect import Dialect, cell_value_any_mark
from sim.readers.tables.header import cells_above, is_setting

# 1,000 may be a thousand, so it is not accepted as a number here.
_NUMBER = r"([+-]?\d+(?:\.\d+|,(?!\d{3}(?!\d))\d+)?(?:e[+-]?\d+)?)(?![\d.]|,\d)"
_VALUE = rf"[\s_]*(?:[(\[]([^)\]]*)[)\]])?[\s:=,;\"]+{_NUMBER}[\s,;]*([^\W\d_]+(?:/s)?)?"
_RATE = re.compile(rf"(?<![a-z])(?:(?:sampl(?:e|ing)|scan)[\s_]*(?:rate|freq(?:uency)?)|fs|^\W*rate){_VALUE}")
_STEP = re.compile(rf"(?<![a-z/])(?:dt|delta[\s_]*t|time[\s_]*step|sampl(?:e|ing)[\s_]*(?:interval|period)){_VALUE}")
_HERTZ = {"": 1.0, "hz": 1.0, "1/s": 1.0, "s/s": 1.0, "samples/s": 1.0, "sps": 1.0, "khz": 1e3, "ks/s": 1e3}
_POSITION_ROW = re.compile(r"(?:(?:gauge|gage|probe)[\s_]*)?(?:x|(?:x[\s_-]*)?(?:pos|position|location|distance)s?):?")
_CALIBRATION_ROW = re.compile(r"gain|offset|slope|intercept|zero|calib|scale|sensitivity")
_POSITION_IN_HEADING = re.compile(rf"(?:(?<![a-z])x\s*=|@|\bat\s)\s*{_NUMBER}\s*(m|cm|mm|ft)\b")


def stated_step(titles: Sequence[str]) -> float | None:
    """The time step in s, if the titles state exactly one, as in "Sample rate: 50 Hz" or "dt = 20 ms"."""
    stated = []
    for title in map(folded, titles):
        for unit_before, number, unit_after in _RATE.findall(title):
            hertz = cell_value_any_mark(number) * _HERTZ.get(unit_before or unit_after, math.nan)
            if hertz > 0:
                stated.append(1 / hertz)
        for unit_before, number, unit_after in _STEP.findall(title):
            unit = unit_before or unit_after or "s"
            stated.append(cell_value_any_mark(number) * SECONDS_PER_UNIT.get(unit, math.nan))
    # Rounding makes a rate and a step that agree count as one value.
    steps = {float(f"{step:.12g}") for step in stated if 0 < step < math.inf}
    return steps.pop() if len(steps) == 1 else None


def calibration_notes(titles: Sequence[str], dialect: Dialect) -> list[str]:
    """A file does not say whether its calibration has been applied to the numbers, so the user is told."""
    rows = (cells_above(title, dialect) or [] for title in titles)
    labels = ", ".join(row[0] for row in rows if is_setting(row) and _CALIBRATION_ROW.search(folded(row[0])))
    return [f"The rows of calibration ({labels}) were not applied. For raw readings, give --gain."] * bool(labels)


def stated_positions(
    headings: Sequence[Heading], titles: Sequence[str], dialect: Dialect
) -> tuple[dict[int, float], list[str]]:
    """The position in m of each column, and notes, from a row ``x (m),6.0,6.3`` or headings like ``eta at 6 m``."""
    for title in titles:
        label, *cells = cells_above(title, dialect) or [""]
        heading = parse_heading(label.removesuffix(":"), LENGTH_UNITS)
        if _POSITION_ROW.fullmatch(folded(heading.name)) and (heading.unit or "m") in LENGTH_UNITS:
            size = LENGTH.size_of(heading.unit or "m")
            found = {
                column: size * x
                for column, cell in enumerate(cells, 1)
                if math.isfinite(x := cell_value_any_mark(cell))
            }
            notes = [] if heading.unit else [f"The positions in the row {label!r} are taken as metres."]
            return found, notes
    matches = {column: _POSITION_IN_HEADING.search(folded(each.text)) for column, each in enumerate(headings)}
    return {
        column: cell_value_any_mark(match[1]) * LENGTH.size_of(match[2]) for column, match in matches.items() if match
    }, []
