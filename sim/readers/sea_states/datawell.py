"""The spectrum file of a Datawell Waverider (``.spt``): twelve numbers on the buoy, and then a row for each bin."""

import contextlib
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from sim.errors import InputError
from sim.readers.format import FileHead, Format
from sim.readers.sea_states.bad_rows import BadRowError, BadRows
from sim.readers.sea_states.building import MAGNETIC, from_spectra
from sim.readers.sea_states.printed import PADDING, cells_of, filled_lines, numbers_in, seconds_at
from sim.readers.sea_states.sites import of_one_site
from sim.readers.sea_states.states import SeaStates

_HEADER_LINES = 12
_HEIGHT_LINE = 1
_PEAK_DENSITY_LINE = 3
# Frequency, density over that of the peak, mean direction, spread, skewness and kurtosis.
_COLUMNS = 6
_SINGLE = re.compile(r"[-+]?\d+([.,]\d*)?(e[-+]?\d+)?", re.IGNORECASE)
# Only the name holds the date, as in buoy}2024-09-09T01h15Z.spt.
_NAME = re.compile(r"(?:(.*)\})?.*?(\d{4}-\d\d-\d\d)[T ](\d\d)[h:_-]?(\d\d)(Z?)")
# The buoy's own Hs is of the same bins, and is rounded to a centimetre.
_AGREEMENT = 0.05
_ROUNDING = 0.01


def _start(lines: list[str]) -> int | None:
    """Where the twelve numbers begin, if rows of a spectrum follow them."""
    start = next((at for at, line in enumerate(lines[:10]) if _SINGLE.fullmatch(line)), 0)
    header = lines[start : start + _HEADER_LINES]
    rows = lines[start + _HEADER_LINES : start + _HEADER_LINES + 5]
    bins = sum(len(cells := cells_of(row)) == _COLUMNS and bool(re.match(r"0?\.\d", cells[0])) for row in rows)
    return start if bins >= 3 and all(map(_SINGLE.fullmatch, header)) else None


def _recognises(file_head: FileHead) -> bool:
    return _start([text for line in file_head.lines[:100] if (text := line.strip(PADDING))]) is not None


def _read(path: Path) -> SeaStates:
    lines = filled_lines(path)
    bad = BadRows(path)
    rows = []
    lines = lines[_start([text for _, text in lines[:100]]) :]
    centimetres, peak = (float(lines[at][1].replace(",", ".")) for at in (_HEIGHT_LINE, _PEAK_DENSITY_LINE))
    for number, line in lines[_HEADER_LINES:]:
        with bad.skipping(number):
            row = numbers_in([line], _COLUMNS)
            if not 0 <= row[1] <= 1:
                raise BadRowError(f"{row[1]:g} is not a share of the peak's density")
            rows.append(row)
    bad.require(rows)
    frequency, share, direction = np.array(rows).T[:3]
    name, time, notes = _from_name(path)
    with np.errstate(invalid="ignore"):
        states = from_spectra(path, np.array([time or 0.0]), frequency, peak * share[None], direction[None])
    if not abs(states.significant_height[0] - centimetres / 100) <= _AGREEMENT * centimetres / 100 + _ROUNDING:
        raise InputError(
            f"{path}:{lines[_HEIGHT_LINE][0]}: the buoy's Hs is {centimetres / 100:.2f} m, but its spectrum gives "
            f"{states.significant_height[0]:.2f} m. The file is damaged or cut short: copy it again."
        )
    return replace(states, site=name, dated=time is not None).noting(*notes, MAGNETIC, *bad.notes)


def _from_name(path: Path) -> tuple[str, float | None, list[str]]:
    """The buoy's name, the time and notes."""
    if named := _NAME.match(path.name):
        with contextlib.suppress(BadRowError):
            time = seconds_at(f"{named[2]} {named[3]}{named[4]}", "%Y-%m-%d %H%M")
            return named[1] or "", time, [] if named[5] else ["The time in the file's name was taken as UTC."]
    return "", None, ["The spectrum has no date, which only a name such as buoy}2024-09-09T01h15Z.spt gives."]


FORMAT = Format("Datawell .spt", _recognises, of_one_site(_read))
