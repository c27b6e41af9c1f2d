"""The spectrum file of a Datawell Waverider (``.spt``): twelve header values, and then a row for each frequency bin."""

import contextlib
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from sim.errors import InputError
from sim.readers.format import FileHead, Format
from sim.readers.sea_states.bad_rows import BadRowError, BadRows
from sim.readers.sea_states.building import MAGNETIC, from_spectra
from sim.readers.sea_states.printed import PADDING, cells_of, non_blank_lines, numbers_in, seconds_at
from sim.readers.sea_states.sites import single_site_reader
from sim.readers.sea_states.states import SeaStates

_HEADER_LINES = 12
_HEIGHT_LINE = 1
_PEAK_DENSITY_LINE = 3
# Frequency, density / peak density, mean direction, spread, skewness and kurtosis.
_COLUMNS = 6
_ONE_NUMBER = re.compile(r"[-+]?\d+([.,]\d*)?(e[-+]?\d+)?", re.IGNORECASE)
# Only the name holds the date, as in buoy}2024-09-09T01h15Z.spt.
_FILE_NAME = re.compile(r"(?:(.*)\})?.*?(\d{4}-\d\d-\d\d)[T ](\d\d)[h:_-]?(\d\d)(Z?)")
_HS_RELATIVE_TOLERANCE = 0.05  # the buoy computes its own Hs from the same bins, so the two must agree closely
_HS_ROUNDING = 0.01  # m; the buoy rounds its Hs to a centimetre


def _header_start(lines: list[str]) -> int | None:
    """The index of the first header line; None unless rows of a spectrum follow the header."""
    start = next((at for at, line in enumerate(lines[:10]) if _ONE_NUMBER.fullmatch(line)), 0)
    header = lines[start : start + _HEADER_LINES]
    rows = lines[start + _HEADER_LINES : start + _HEADER_LINES + 5]
    bins = sum(len(cells := cells_of(row)) == _COLUMNS and bool(re.match(r"0?\.\d", cells[0])) for row in rows)
    return start if bins >= 3 and all(map(_ONE_NUMBER.fullmatch, header)) else None


def _recognises(file_head: FileHead) -> bool:
    return _header_start([text for line in file_head.lines[:100] if (text := line.strip(PADDING))]) is not None


def _read(path: Path) -> SeaStates:
    lines = non_blank_lines(path)
    bad = BadRows(path)
    rows = []
    lines = lines[_header_start([text for _, text in lines[:100]]) :]
    centimetres, peak_density = (float(lines[at][1].replace(",", ".")) for at in (_HEIGHT_LINE, _PEAK_DENSITY_LINE))
    for number, line in lines[_HEADER_LINES:]:
        with bad.skipping(number):
            row = numbers_in([line], _COLUMNS)
            if not 0 <= row[1] <= 1:
                raise BadRowError(f"{row[1]:g} is not a fraction of the peak density")
            rows.append(row)
    bad.require(rows)
    frequency, relative_density, direction = np.array(rows).T[:3]
    name, time, notes = _from_name(path)
    with np.errstate(invalid="ignore"):
        states = from_spectra(
            path, np.array([time or 0.0]), frequency, peak_density * relative_density[None], direction[None]
        )
    tolerance = _HS_RELATIVE_TOLERANCE * centimetres / 100 + _HS_ROUNDING
    if not abs(states.significant_height[0] - centimetres / 100) <= tolerance:
        raise InputError(
            f"{path}:{lines[_HEIGHT_LINE][0]}: the buoy's Hs is {centimetres / 100:.2f} m, but its spectrum gives "
            f"{states.significant_height[0]:.2f} m. The file is damaged or cut short: copy it again."
        )
    return replace(states, site=name, dated=time is not None).with_notes(*notes, MAGNETIC, *bad.notes)


def _from_name(path: Path) -> tuple[str, float | None, list[str]]:
    """The buoy's name and the POSIX time, both from the file's name, and notes."""
    if named := _FILE_NAME.match(path.name):
        with contextlib.suppress(BadRowError):
            time = seconds_at(f"{named[2]} {named[3]}{named[4]}", "%Y-%m-%d %H%M")
            return named[1] or "", time, [] if named[5] else ["The time in the file's name was taken as UTC."]
    return "", None, ["The spectrum has no date, which only a name such as buoy}2024-09-09T01h15Z.spt gives."]


FORMAT = Format("Datawell .spt", _recognises, single_site_reader(_read))
