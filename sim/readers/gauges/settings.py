"""The sample rate and the gauges' positions, where a plain table's titles or headings state them."""

import math
import re
from collections.abc import Sequence

from sim.parsing.headings import Heading, folded, parse_heading
from sim.parsing.units import LENGTH
from sim.readers.gauges.header import LENGTH_UNITS, SECONDS_PER_UNIT, row_cells
from sim.readers.tables.dialect import Dialect, either_mark

# 1,000 may be a thousand, so it is no number here.
_NUMBER = r"([+-]?\d+(?:\.\d+|,(?!\d{3}(?!\d))\d+)?(?:e[+-]?\d+)?)(?![\d.]|,\d)"
_VALUE = rf"[\s_]*(?:[(\[]([^)\]]*)[)\]])?[\s:=,;\"]+{_NUMBER}[\s,;]*([^\W\d_]+(?:/s)?)?"
_RATE = re.compile(rf"(?<![a-z])(?:(?:sampl(?:e|ing)|scan)[\s_]*(?:rate|freq(?:uency)?)|fs|^\W*rate){_VALUE}")
_STEP = re.compile(rf"(?<![a-z/])(?:dt|delta[\s_]*t|time[\s_]*step|sampl(?:e|ing)[\s_]*(?:interval|period)){_VALUE}")
_HERTZ = {"": 1.0, "hz": 1.0, "1/s": 1.0, "s/s": 1.0, "samples/s": 1.0, "sps": 1.0, "khz": 1e3, "ks/s": 1e3}
_POSITION_ROW = re.compile(r"(?:(?:gauge|gage|probe)[\s_]*)?(?:x|(?:x[\s_-]*)?(?:pos|position|location|distance)s?):?")
_POSITION_IN_HEADING = re.compile(rf"(?:(?<![a-z])x\s*=|@|\bat\s)\s*{_NUMBER}\s*(m|cm|mm|ft)\b")


def stated_step(titles: Sequence[str]) -> float | None:
    """In seconds, if the titles state just one, as in "Sample rate: 50 Hz" or "dt = 20 ms"."""
    steps = set()
    for title in map(folded, titles):
        for before, number, after in _RATE.findall(title):
            if (hertz := either_mark(number) * _HERTZ.get(before or after, math.nan)) > 0:
                steps.add(float(f"{1 / hertz:.12g}"))
        for before, number, after in _STEP.findall(title):
            steps.add(float(f"{either_mark(number) * SECONDS_PER_UNIT.get(before or after or 's', math.nan):.12g}"))
    steps = {step for step in steps if 0 < step < math.inf}
    return steps.pop() if len(steps) == 1 else None


def stated_positions(
    headings: Sequence[Heading], titles: Sequence[str], dialect: Dialect
) -> tuple[dict[int, float], list[str]]:
    """In metres by column, from a row such as ``x (m),6.0,6.3`` or headings such as ``eta at 6 m``; and notes."""
    for title in titles:
        label, *cells = row_cells(title, dialect) or [""]
        heading = parse_heading(label.removesuffix(":"), LENGTH_UNITS)
        if _POSITION_ROW.fullmatch(folded(heading.name)) and (heading.unit or "m") in LENGTH_UNITS:
            size = LENGTH.size_of(heading.unit or "m")
            found = {column: size * x for column, cell in enumerate(cells, 1) if math.isfinite(x := either_mark(cell))}
            return found, [f"The positions in the row {label!r} are taken as metres."] if not heading.unit else []
    matches = {column: _POSITION_IN_HEADING.search(folded(each.text)) for column, each in enumerate(headings)}
    return {column: either_mark(match[1]) * LENGTH.size_of(match[2]) for column, match in matches.items() if match}, []
