"""National Instruments' .tdms, through npTDMS."""

import io
import logging
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from sim.errors import InputError
from sim.parsing.text import read_bytes
from sim.readers.format import MAX_BYTES, FileHead, Format
from sim.readers.gauges.header import heading_with_unit, names_time
from sim.readers.gauges.table import Channel, LabReader, LabSource, Table, require_few_cells, table_of_arrays
from sim.readers.tables.dialect import cell_value

_SECOND = np.timedelta64(1, "s")


def _recognises(file_head: FileHead) -> bool:
    return file_head.head.startswith(b"TDSm")


def _read(source: LabSource) -> Table:
    from nptdms import TdmsFile

    path = source.path
    with _complaints() as complaints:
        try:
            with TdmsFile.open(io.BytesIO(read_bytes(path, MAX_BYTES))) as file:
                found = [each for group in file.groups() for each in group.channels() if len(each) > 1]
                found = [each for each in found if each.dtype.kind in "fiuM"]
                require_few_cells(path, sum(map(len, found)))
                arrays = [each[:] for each in found]
        except InputError:
            raise
        # The library raises plain Exceptions too.
        except Exception as error:
            raise InputError(f"{path}: the TDMS file is damaged ({error}). Copy it again.") from None

    begins = [_start_time(each, values) for each, values in zip(found, arrays, strict=True)]
    epoch = min((begin for begin in begins if begin is not None), default=None)
    shared = Counter(each.name for each in found)
    headings = []
    for index, each in enumerate(found):
        name = each.name if shared[each.name] == 1 else f"{each.group_name}/{each.name}"
        unit = str(each.properties.get("unit_string") or each.properties.get("NI_UnitDescription") or "")
        if arrays[index].dtype.kind == "M":
            arrays[index] = (arrays[index] - epoch) / _SECOND
            unit = "s"
        headings.append(heading_with_unit(name, unit))

    times = [n for n, each in enumerate(found) if each.dtype.kind == "M" or names_time(headings[n])]
    channels = []
    for each, begin in zip(found, begins, strict=True):
        clock = next((n for n in times if (found[n].group_name, len(found[n])) == (each.group_name, len(each))), None)
        step, start = (cell_value(str(each.properties.get(key, ""))) for key in ("wf_increment", "wf_start_offset"))
        start = float(np.nan_to_num(start, posinf=0) + (0 if begin is None else (begin - epoch) / _SECOND))
        channels.append(Channel(clock, step if step > 0 else None, start))
    table = table_of_arrays(path, list(zip(headings, arrays, channels, strict=True)))
    notes = (f"The file may be incomplete: {complaints[0]}.",) if complaints else ()
    return replace(
        table, notes=notes, epoch=None if epoch is None else float((epoch - np.datetime64(0, "s")) / _SECOND)
    )


def _start_time(channel: Any, values: Any) -> Any:
    """None where there is none. LabVIEW writes its own zero, in 1904, for a waveform in relative time."""
    if values.dtype.kind == "M":
        return values[0]
    begin = channel.properties.get("wf_start_time")
    return begin if isinstance(begin, np.datetime64) and begin > np.datetime64("1905") else None


@contextmanager
def _complaints() -> Iterator[list[str]]:
    """The library prints them, where the user should have them as notes."""
    from nptdms.log import log_manager

    said: list[str] = []

    def keep(record: logging.LogRecord) -> bool:
        said.append(record.getMessage().rstrip("."))
        return False

    log_manager.console_handler.addFilter(keep)
    try:
        yield said
    finally:
        log_manager.console_handler.removeFilter(keep)


FORMAT: Format[LabReader] = Format("LabVIEW .tdms", _recognises, _read)
