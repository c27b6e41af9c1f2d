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
from sim.parsing.headings import folded
from sim.parsing.text import read_bytes
from sim.readers.format import MAX_BYTES, FileHead, Format
from sim.readers.gauges.header import SECONDS_PER_UNIT, heading_with_unit, is_time_heading
from sim.readers.gauges.notes import join_names
from sim.readers.gauges.table import (
    Channel,
    GaugeReader,
    GaugeSource,
    Table,
    require_cells_within_limit,
    table_of_arrays,
)
from sim.readers.tables.dialect import cell_value

_SECOND = np.timedelta64(1, "s")


def _recognises(file_head: FileHead) -> bool:
    return file_head.head.startswith(b"TDSm")


def _read(source: GaugeSource) -> Table:
    from nptdms import TdmsFile

    path = source.path
    with _captured_warnings() as library_warnings:
        try:
            with TdmsFile.open(io.BytesIO(read_bytes(path, MAX_BYTES))) as file:
                tdms_channels = [each for group in file.groups() for each in group.channels() if len(each) > 1]
                tdms_channels = [each for each in tdms_channels if each.dtype.kind in "fiuM"]
                not_in_time = [each.name for each in tdms_channels if not _seconds_per_step_unit(each)]
                tdms_channels = list(filter(_seconds_per_step_unit, tdms_channels))
                require_cells_within_limit(path, sum(map(len, tdms_channels)))
                arrays = [each[:] for each in tdms_channels]
        except InputError:
            raise
        # The library raises plain Exceptions too.
        except Exception as error:
            raise InputError(f"{path}: the TDMS file is damaged ({error}). Copy it again.") from None

    notes = [f"The file may be incomplete: {library_warnings[0]}."] if library_warnings else []
    if not_in_time:
        fault = f"x axis of {join_names(not_in_time)} is not time"
        if not tdms_channels:
            raise InputError(f"{path}: the {fault}. Give a file of samples in time.")
        notes.append(f"The {fault}. Such channels were left out.")

    start_times = [_start_time(each, values) for each, values in zip(tdms_channels, arrays, strict=True)]
    epoch = min((start_time for start_time in start_times if start_time is not None), default=None)
    name_counts = Counter(each.name for each in tdms_channels)
    headings = []
    for index, each in enumerate(tdms_channels):
        name = each.name if name_counts[each.name] == 1 else f"{each.group_name}/{each.name}"
        unit = str(each.properties.get("unit_string") or each.properties.get("NI_UnitDescription") or "")
        if arrays[index].dtype.kind == "M":
            arrays[index] = (arrays[index] - epoch) / _SECOND
            unit = "s"
        headings.append(heading_with_unit(name, unit))

    times = [n for n, each in enumerate(tdms_channels) if each.dtype.kind == "M" or is_time_heading(headings[n])]
    channels = []
    for each, start_time in zip(tdms_channels, start_times, strict=True):
        clock = next(
            (n for n in times if (tdms_channels[n].group_name, len(tdms_channels[n])) == (each.group_name, len(each))),
            None,
        )
        step, start = (
            cell_value(str(each.properties.get(key, ""))) * _seconds_per_step_unit(each)
            for key in ("wf_increment", "wf_start_offset")
        )
        start = float(np.nan_to_num(start, posinf=0) + (0 if start_time is None else (start_time - epoch) / _SECOND))
        channels.append(Channel(clock, step if step > 0 else None, start))
    table = table_of_arrays(path, list(zip(headings, arrays, channels, strict=True)))
    posix_epoch = None if epoch is None else float((epoch - np.datetime64(0, "s")) / _SECOND)
    return replace(table, notes=tuple(notes), epoch=posix_epoch)


def _seconds_per_step_unit(channel: Any) -> float:
    """The size in s of the unit of a waveform's x axis, or 0 if that axis is not time, as in a spectrum."""
    unit, name = (folded(str(channel.properties.get(key, ""))) for key in ("wf_xunit_string", "wf_xname"))
    if not unit:
        return 0.0 if name.startswith("freq") else 1.0
    return SECONDS_PER_UNIT.get(unit.strip("()[]"), 0.0)


def _start_time(channel: Any, values: Any) -> Any:
    """A channel's start as a datetime64, or None. LabVIEW writes its epoch, 1904, for a waveform in relative time."""
    if values.dtype.kind == "M":
        return values[0]
    begin = channel.properties.get("wf_start_time")
    return begin if isinstance(begin, np.datetime64) and begin > np.datetime64("1905") else None


@contextmanager
def _captured_warnings() -> Iterator[list[str]]:
    """Collects the warnings that npTDMS would print, so that they can be given as notes."""
    from nptdms.log import log_manager

    messages: list[str] = []

    def keep(record: logging.LogRecord) -> bool:
        messages.append(record.getMessage().rstrip("."))
        return False

    log_manager.console_handler.addFilter(keep)
    try:
        yield messages
    finally:
        log_manager.console_handler.removeFilter(keep)


FORMAT: Format[GaugeReader] = Format("LabVIEW .tdms", _recognises, _read)
