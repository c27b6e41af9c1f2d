"""Spectra, directions and wave heights from the files of NOAA's National Data Buoy Center, of every generation."""

import re
from functools import lru_cache
from pathlib import Path

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.readers.format import FileHead, Format
from sim.readers.sea_states import plain_table
from sim.readers.sea_states.bad_rows import BadRowError, BadRows
from sim.readers.sea_states.building import are_valid_frequencies, from_parameters, from_spectra, on_common_bins
from sim.readers.sea_states.ndbc_rows import Row, header_of, number_in, read_rows
from sim.readers.sea_states.sites import single_site_reader
from sim.readers.sea_states.states import BinDirections, SeaStates

SPECTRA = "spectral densities"
DIRECTIONS = "mean wave directions"
_PRINCIPAL = "principal wave directions (alpha2)"
_SPREAD = "directional coefficients (r1 or r2)"
_WEATHER = "standard meteorological data"
_REAL_TIME = {"spec_1": SPECTRA, "alpha1_1": DIRECTIONS, "alpha2_1": _PRINCIPAL, "r1_1": _SPREAD, "r2_1": _SPREAD}
_FILE_ADVICE = {
    SPECTRA: "Give the station's spectral wave density file, named like 46022w2016.txt or 46022.data_spec.",
    DIRECTIONS: "Give the station's alpha1 file, named like 46022d2016.txt or 46022.swdir.",
}


def read_spectra(path: str | Path) -> SeaStates:
    """Reads spectra, without directions, from a historical ``w`` file or a real-time ``.data_spec`` file."""
    time, frequency, density, notes = _read_binned(Path(path), SPECTRA)
    return from_spectra(Path(path), time, frequency, density).with_notes(*notes)


def read_directions(path: str | Path) -> BinDirections:
    """Reads the mean direction of each frequency bin from a historical ``d`` file or a real-time ``.swdir`` file."""
    return BinDirections(*_read_binned(Path(path), DIRECTIONS))


def read_wave_history(path: str | Path) -> SeaStates:
    """Reads sea states from a standard meteorological file or a summary (WVHT, DPD and MWD), or from spectra."""
    path = Path(path)
    if "WVHT" not in (header_of(FileHead(path)) or "").upper():
        return read_spectra(path)
    bad = BadRows(path)
    states = []
    rows, notes = read_rows(path, bad)
    for row in rows:
        with bad.skipping(row.line):
            states.append((row.time, *_sea_state(row)))
    bad.require(states)
    time, height, period, direction = np.array(states).T
    has_period = any("DPD" in map(str.upper, headings) for headings in {row.headings for row in rows})
    return from_parameters(path, time, height, period if has_period else None, direction).with_notes(*notes, *bad.notes)


def _recognises(file_head: FileHead) -> bool:
    # A table of the user's own may start with the same columns for the date.
    header = header_of(file_head)
    return header is not None and ("WVHT" in header.upper() or not plain_table.FORMAT.recognises(file_head))


def _sea_state(row: Row) -> list[float]:
    # The files of 2000 gain their last column, the tide, part of the way through the year.
    expected = len(row.headings)
    if len(row.cells) < expected and row.headings[-1].upper() == "TIDE":
        expected -= 1
    _require_cells(row, expected)
    cells = dict(zip(map(str.upper, row.headings), row.cells, strict=False))
    if "WVHT" not in cells:
        raise BadRowError("its header has no WVHT, as the first has")
    values = ((number_in(cells.get(name, "")), code) for name, code in (("WVHT", 99), ("DPD", 99), ("MWD", 999)))
    return [value if value < code else np.nan for value, code in values]


def _require_cells(row: Row, count: int) -> None:
    if len(row.cells) < count or any(row.cells[count:]):
        raise BadRowError(f"{len(row.cells)} values follow the date, where {count} are expected")


def _read_binned(path: Path, wanted: str) -> tuple[FloatArray, FloatArray, FloatArray, tuple[str, ...]]:
    """The times, the frequencies, the values shaped (time, frequency) with NaN for missing, and notes."""

    def require(found: str) -> None:
        if found != wanted:
            raise InputError(f"{path}:1: this file holds {found}, not {wanted}. {_FILE_ADVICE[wanted]}")

    bad = BadRows(path)
    measured = []
    rows, notes = read_rows(path, bad)
    stated = {_stated_content(headings) for headings in {row.headings for row in rows}}
    for content in stated - {""}:
        require(content)
    for row in rows:
        with bad.skipping(row.line):
            labels, cells = _frequencies_and_cells(row)
            numbers = np.array([number_in(cell) for cell in cells])
            # One bin may truly hold 99.00 or 9.999 m²/Hz; only a whole row of them is a code.
            numbers[np.isin(numbers, (999, 9999)) | np.isin(numbers, (99, 9.999)).all()] = np.nan
            measured.append((row.time, _frequencies(labels), numbers))
    bad.require(measured)
    if not (measured := [each for each in measured if np.isfinite(each[2]).any()]):
        raise InputError(f"{path}:{rows[0].line}: every value is missing. Give another station or period.")
    time, frequencies, own_values = zip(*measured, strict=True)
    frequency, values, rebinning_notes = on_common_bins(
        path, frequencies, own_values, 0.0 if wanted == SPECTRA else np.nan
    )
    if "" in stated:
        require(_content_by_values(path, values))
    return np.array(time), frequency, values, (*notes, *bad.notes, *rebinning_notes)


def _stated_content(headings: tuple[str, ...]) -> str:
    """The quantity that the header names. Empty for historical files, whose headers only list frequencies."""
    if headings and re.fullmatch(r"\d*\.\d+(e-\d+)?", headings[0], re.IGNORECASE):
        return ""
    names = [heading.lower() for heading in headings]
    named = next((_REAL_TIME[name] for name in names if name in _REAL_TIME), None)
    return named or (_WEATHER if "wvht" in names else "other measurements")


def _content_by_values(path: Path, values: FloatArray) -> str:
    """Infers the quantity in a historical file from its values, with empirical thresholds."""
    known = values[np.isfinite(values)]
    if np.median(known) > 5 and (known == np.round(known)).all():
        # Densities have decimals; bearings and hundredths of r have none. Only the name tells alpha2 from alpha1.
        if known.max() <= 100 and not re.match(r"\w{5}d\d{4}", path.name, re.IGNORECASE):
            return _SPREAD
        return _PRINCIPAL if re.match(r"\w{5}i\d{4}", path.name, re.IGNORECASE) else DIRECTIONS
    # A spectrum falls to zero at one end at least; r and bearings written with decimals do not.
    ends = [column[np.isfinite(column)] for column in (values[:, 0], values[:, -1])]
    level = min((float(np.median(end)) for end in ends if end.size), default=0.0)
    if known.max() <= 1 and level > 0.1:
        return _SPREAD
    return DIRECTIONS if known.max() <= 360 and level > 20 else SPECTRA


def _frequencies_and_cells(row: Row) -> tuple[tuple[str, ...], list[str]]:
    if not row.headings[0][0].isalpha():
        _require_cells(row, len(row.headings))
        return row.headings, row.cells[: len(row.headings)]
    # The separation frequency of a real-time file is not a bin.
    cells = row.cells[1:] if row.headings[0].lower() == "sep_freq" else row.cells
    pairs = " ".join(cells).split()
    if len(pairs) % 2 or not all(label.startswith("(") and label.endswith(")") for label in pairs[1::2]):
        raise BadRowError("each value needs its (frequency) after it")
    return tuple(label[1:-1] for label in pairs[1::2]), pairs[::2]


@lru_cache(maxsize=16)
def _frequencies(labels: tuple[str, ...]) -> FloatArray:
    frequency = np.array([number_in(label) for label in labels])
    if not are_valid_frequencies(frequency):
        raise BadRowError("the frequencies of this row, or of its header, do not rise")
    return frequency


FORMAT = Format("NDBC text", _recognises, single_site_reader(read_wave_history))
