"""LabVIEW's .lvm: a header, then segments that may each have a header and a line of names of their own."""

import math
import re
from dataclasses import replace
from datetime import date

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.parsing.headings import Heading, folded
from sim.parsing.units import DAY, HOUR
from sim.readers.format import FileHead, Format
from sim.readers.gauges.header import heading_with_unit
from sim.readers.gauges.rows import table_of_rows
from sim.readers.gauges.sampling import MAX_GAP
from sim.readers.gauges.table import Channel, GaugeReader, GaugeSource, Table
from sim.readers.tables.dialect import Dialect, cell_value_any_mark, has_decimal_comma, split, trimmed

_END_OF_HEADER = "***end_of_header***"


def _recognises(file_head: FileHead) -> bool:
    return any(folded(line).strip('"').startswith("labview measurement") for line in file_head.lines[:8])


def _read(source: GaugeSource) -> Table:
    lines = source.lines()
    version = next(
        (match for line in lines[:30] if (match := re.match(r'(?i)"?(?:\w+_Version|Separator)"?(\W)', line))), None
    )
    delimiter = version[1] if version else "\t"
    headers, names, rows = _segments(source, lines, delimiter)
    header = next(iter(headers.values()), {})
    if any(cell and folded(cell) != "time" for cell in header.get("x_dimension", [])):
        raise InputError(f"{source.path}: its X_Dimension is not Time. Give a file of samples in time.")

    def stated(key: str, column: int) -> str:
        # The first column holds the key, and each value stands above its channel.
        return "".join(header.get(key, [])[column - 1 : column])

    def number(key: str, column: int) -> float:
        return cell_value_any_mark(stated(key, column))

    has_comments = folded(names[-1]) == "comment"
    width = len(names) - 1 if has_comments else len(names)
    if has_comments:
        rows = {line: delimiter.join(row.split(delimiter)[:width]) for line, row in rows.items()}
    dialect = Dialect(delimiter, has_decimal_comma(rows.values(), delimiter), width, 0, ())
    is_time = [folded(name) == "x_value" for name in names[:width]]
    headings = [
        Heading(name, name, "s") if is_time[n] else heading_with_unit(name, stated("y_unit_label", n))
        for n, name in enumerate(names[:width])
    ]
    first_cells = split(next(iter(rows.values()), ""), delimiter)
    dialect = replace(dialect, numeric=tuple(n for n, cell in enumerate(first_cells) if cell))
    table = table_of_rows(source.path, rows, dialect, headings)

    channels = {}
    notes = []
    for column in (n for n in range(width) if not is_time[n]):
        clock = max((n for n in range(column) if is_time[n]), default=0)
        # A time column applies only to the channels with the same time step as the first channel after it.
        if table.has_numbers(clock) and stated("delta_x", column) == stated("delta_x", clock + 1):
            channels[column] = Channel(clock)
        else:
            channels[column] = Channel(
                step=number("delta_x", column), start=np.nan_to_num(number("x0", column), posinf=0)
            )
    times = tuple(n for n in range(width) if is_time[n])
    first_rows = np.searchsorted(table.lines, list(headers))
    has_rows = first_rows < table.lines.size
    start_times = np.array([_segment_start(each) for each in headers.values()])[has_rows]
    first_rows = first_rows[has_rows]
    if first_rows.size > 1:
        if table.has_numbers(0):
            notes += _join_segment_times(table, times, first_rows, start_times)
        else:
            notes.append(f"The {first_rows.size} segments have no column of times, and were joined end to end.")
            step = number("delta_x", 1)
            pauses = np.diff(start_times) - np.diff(first_rows) * step
            if (pauses > MAX_GAP * step).any():
                notes.append(f"By their headers, up to {np.nanmax(pauses):.3g} s pass between two. Use one at a time.")
    return replace(table, channels=channels, times=times, notes=tuple(notes), counts_lines=False)


def _segment_start(header: dict[str, list[str]]) -> float:
    """The POSIX time at which a segment's first channel starts, or NaN."""
    text = " ".join("".join(header.get(key, [])[:1]) for key in ("date", "time")).replace(",", ".")
    try:
        year, month, day, hours, minutes, seconds = re.split("[/ :]", text)
        days = (date(int(year), int(month), int(day)) - date(1970, 1, 1)).days
        return DAY * days + HOUR * int(hours) + 60 * int(minutes) + float(seconds)
    except (ValueError, OverflowError):
        return math.nan


def _join_segment_times(
    table: Table, times: tuple[int, ...], first_rows: NDArray[np.intp], start_times: FloatArray
) -> list[str]:
    """If every segment's time restarts, shifts it in place by the start time in its header. Returns notes."""
    if (table.cells[first_rows, 0] != table.cells[0, 0]).any() or not (np.diff(start_times) > 0).all():
        return []
    lengths = np.diff([0, *first_rows[1:], table.lines.size])
    table.cells[:, times] = np.round(
        table.cells[:, times] + np.repeat(start_times - start_times[0], lengths)[:, None], 6
    )
    return [f"The {first_rows.size} segments each count from their own start, and were placed by their headers' times."]


def _segments(
    source: GaugeSource, lines: list[str], delimiter: str
) -> tuple[dict[int, dict[str, list[str]]], list[str], dict[int, str]]:
    """The segments' headers keyed by their first line, the column names, and all data rows keyed by line number."""
    headers: dict[int, dict[str, list[str]]] = {}
    names: list[str] = []
    rows = {}
    in_data = False
    in_special = False
    for number, line in enumerate(lines, 1):
        first = line.partition(delimiter)[0].strip(' "').lower()
        if first in ("***start_special***", "***end_special***") or in_special:
            in_special = first != "***end_special***"
        elif first == "x_value":
            if names and trimmed(split(line, delimiter)) != names:
                raise InputError(f"{source.path}:{number}: the channels change here. Split the file at this segment.")
            names = trimmed(split(line, delimiter))
            in_data = True
        elif first in ("channels", "notes", "labview measurement"):
            if first == "channels":
                headers[number] = {}
            in_data = False
        elif first == _END_OF_HEADER:
            in_data = bool(names)
        elif in_data and line.strip(delimiter + " "):
            rows[number] = line
        elif headers and first and not in_data:
            headers[next(reversed(headers))][first] = split(line, delimiter)[1:]
    if len(names) < 2:
        raise InputError(f"{source.path}: no line of names starts with X_Value. Give the file as LabVIEW wrote it.")
    return headers, names, rows


FORMAT: Format[GaugeReader] = Format("LabVIEW .lvm", _recognises, _read)
