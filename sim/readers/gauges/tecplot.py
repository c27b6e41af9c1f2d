"""Tecplot's text format, with the gauges as its variables or with one zone for each gauge."""

import itertools
import re
from dataclasses import replace

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing.headings import Heading
from sim.readers.format import FileHead, Format
from sim.readers.gauges.header import is_time_heading
from sim.readers.gauges.plain import parse_table
from sim.readers.gauges.table import Channel, GaugeReader, GaugeSource, Table, table_of_arrays

_ZONE = re.compile(r"(?i)\s*zone\b")
_ZONE_TITLE = re.compile(r'(?i)\bt\s*=\s*(?:"([^"]*)"|([^\s,]+))')
_BLOCK_PACKING = re.compile(r"(?i)\b(f|datapacking)\s*=\s*block")


def _recognises(file_head: FileHead) -> bool:
    lines = file_head.lines
    return any(map(_ZONE.match, lines)) and any(re.match(r"(?i)\s*variables\s*=", line) for line in lines)


def read_zones(source: GaugeSource) -> Table:
    path = source.path
    lines = source.lines()
    starts = [at for at, line in enumerate(lines) if _ZONE.match(line)]
    columns: list[tuple[Heading, FloatArray, Channel]] = []
    times: list[int] = []
    for number, (start, stop) in enumerate(itertools.pairwise([*starts, len(lines)]), 1):
        # Blank lines stand for the earlier zones, so that an error names the right line.
        zone = parse_table(path, [*lines[: starts[0]], *[""] * (start - starts[0]), *lines[start:stop]])
        if _BLOCK_PACKING.search(" ".join(zone.titles)):
            raise InputError(f"{path}:{start + 1}: this zone is packed in blocks. Write it with DATAPACKING=POINT.")
        if len(starts) == 1:
            return zone
        time, *variables = zone.headings
        if not is_time_heading(time):
            raise InputError(f"{path}:{start + 1}: each zone must be one gauge, with time as its first variable.")
        match = _ZONE_TITLE.search(lines[start])
        title = (match and (match[1] or match[2])) or f"zone{number}"
        times.append(len(columns))
        columns.append((time, zone.numbers(0), Channel()))
        for index, heading in enumerate(variables, 1):
            name = title if len(variables) == 1 else f"{title} {heading.name}"
            named = replace(heading, text=f"{title} {heading.text}", name=name)
            columns.append((named, zone.numbers(index), Channel(clock=times[-1])))
    return replace(table_of_arrays(path, columns), times=tuple(times), titles=tuple(lines[: starts[0]]))


FORMAT: Format[GaugeReader] = Format("Tecplot text", _recognises, read_zones)
