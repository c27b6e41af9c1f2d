"""The CSV that Sofar's dashboard exports for a Spotter buoy."""

import re
from pathlib import Path

import numpy as np

from sim.arrays import FloatArray
from sim.parsing.headings import Heading
from sim.readers.format import FileHead, Format
from sim.readers.sea_states.plain_table import parameters_in, positions_in, read_headed_table
from sim.readers.sea_states.sites import single_site_reader
from sim.readers.sea_states.spotter import Report, from_reports, spectrum_of
from sim.readers.sea_states.states import SeaStates
from sim.readers.tables.headed import HeadedTable
from sim.readers.tables.header import Vocabulary, find_header
from sim.readers.tables.times import read_times


def _has_spotter_columns(headings: list[Heading]) -> bool:
    return {"epochtime", "significantwaveheight", "peakperiod", "peakdirection"} <= {each.key for each in headings}


def _recognises(file_head: FileHead) -> bool:
    return any("epoch" in line.lower() for line in file_head.lines[:50]) and bool(
        find_header(file_head.lines, Vocabulary(_has_spotter_columns))
    )


def _read(path: Path) -> SeaStates:
    table = read_headed_table(path, Vocabulary(_has_spotter_columns))
    columns = np.array([read_times(table, None)[0], *parameters_in(table), *positions_in(table)]).T
    frequency, widths, density, direction = (
        _by_bin(table, name) for name in ("f", "df", "variancedensity", "direction")
    )
    if not direction.size:
        direction = np.full_like(density, np.nan)
    reports = []
    for at in np.flatnonzero(table.good()):
        with table.bad.skipping(table.lines[at]):
            time, height, period, bearing, latitude, longitude = columns[at]
            spectrum = spectrum_of(frequency[at], density[at], direction[at], widths[at])
            reports.append(Report(time, height, period, bearing, latitude, longitude, spectrum))
    table.bad.require(reports)
    return from_reports(path, reports).with_notes(*table.notes, *table.bad.notes)


def _by_bin(table: HeadedTable, name: str) -> FloatArray:
    """The columns ``name_0``, ``name_1`` and so on, shaped (row, bin)."""
    keys = (re.fullmatch(rf"{name}(\d{{1,6}})", heading.key) for heading in table.headings)
    columns = sorted((int(key[1]), at) for at, key in enumerate(keys) if key)
    return np.array([table.numbers(at) for _, at in columns]).reshape(len(columns), len(table.rows)).T


FORMAT = Format("Spotter CSV", _recognises, single_site_reader(_read))
