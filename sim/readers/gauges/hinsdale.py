"""The text files of the O. H. Hinsdale Wave Research Laboratory: ``% Key: value`` lines, then one gauge's samples."""

import math
import re
from dataclasses import replace

from sim.readers.format import FileHead, Format
from sim.readers.gauges.header import heading_with_unit
from sim.readers.gauges.plain import parse_table
from sim.readers.gauges.table import Channel, GaugeReader, GaugeSource, Table
from sim.readers.tables.dialect import cell_value_any_mark

_SETTING = re.compile(r"\s*%\s*(\w+)\s*:\s*([^\s;]*)")


def _settings(lines: list[str]) -> dict[str, str]:
    return {match[1].lower(): match[2].rstrip(",") for line in lines if (match := _SETTING.match(line))}


def _recognises(file_head: FileHead) -> bool:
    keys = _settings(file_head.lines).keys()
    return "samplerate" in keys and bool(keys & {"stillwaterdepth", "calibrationunits", "dataunits"})


def _read(source: GaugeSource) -> Table:
    lines = source.lines()
    settings = _settings(lines[:500])

    def number(key: str) -> float | None:
        value = cell_value_any_mark(settings.get(key, ""))
        return value if math.isfinite(value) else None

    table = parse_table(source.path, ["" if line.lstrip().startswith("%") else line for line in lines])
    rate = number("samplerate")
    unit = settings.get("dataunits") or settings.get("calibrationunits", "")
    channel = Channel(step=1 / rate if rate else None, x=number("x"))
    return replace(
        table,
        headings=tuple(each if each.text else heading_with_unit("", unit) for each in table.headings),
        channels=dict.fromkeys(range(len(table.headings)), channel),
        depth=number("stillwaterdepth") or None,
    )


FORMAT: Format[GaugeReader] = Format("Hinsdale text", _recognises, _read)
