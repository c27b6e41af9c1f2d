"""GRIB, editions 1 and 2, decoded by ecCodes.

A field is identified by its WMO numbers, since the short names of ecCodes differ between centres and versions.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray, SingleArray
from sim.errors import InputError
from sim.readers.format import FileHead, Format
from sim.readers.winds.grib_messages import MESSAGE_START, Message, find_messages
from sim.readers.winds.layers import (
    ENSEMBLE_MEAN,
    REGRID,
    WIND_HEIGHT,
    Contents,
    Grid,
    Layer,
    Level,
    Quantity,
    WindReader,
    ordered_grid,
)

# Edition 2: discipline, category and number (code table 4.2).
_EDITION_2 = {
    (0, 2, 0): Quantity.DIRECTION,
    (0, 2, 1): Quantity.SPEED,
    (0, 2, 2): Quantity.EAST,
    (0, 2, 3): Quantity.NORTH,
    (10, 0, 3): Quantity.HEIGHT,
}
# Edition 1: code table 2. From version 128 a table is local to its centre, and is left to ecCodes.
_EDITION_1 = {31: Quantity.DIRECTION, 32: Quantity.SPEED, 33: Quantity.EAST, 34: Quantity.NORTH, 100: Quantity.HEIGHT}
_FIRST_LOCAL_TABLE = 128
_ECCODES_PARAMETERS = {165: Quantity.EAST, 166: Quantity.NORTH, 140229: Quantity.HEIGHT}
# Product templates of edition 2: a forecast, a member of an ensemble, and a statistic of an ensemble. Other templates
# use the same numbers for maxima, probabilities and the waves of one band of periods.
_PLAIN_TEMPLATES = (0, 1)
_ENSEMBLE_STATISTIC = 2
_MEAN_STATISTICS = (0, 1)  # code table 4.7: unweighted and weighted
_ERROR_PROCESSES = (6, 7)  # code table 4.3: the error of a forecast or of an analysis
# ECMWF's types of data in edition 1.
_ECMWF_MEAN = "em"
_ECMWF_SPREAD = "es"
_MISSING = 1e30  # what ecCodes is asked to put where there is no value
_STEP_TOLERANCE = 0.1  # between a grid's stated step and its corners; edition 1 rounds the step to 0.001°


@dataclass(frozen=True)
class _Keys:
    """The keys of one message."""

    library: Any
    handle: int

    def integer(self, key: str, default: int = 0) -> int:
        return int(self.library.codes_get_long(self.handle, key)) if self.has(key) else default

    def real(self, key: str) -> float:
        return float(self.library.codes_get_double(self.handle, key))

    def text(self, key: str) -> str:
        return str(self.library.codes_get_string(self.handle, key)) if self.has(key) else ""

    def array(self, key: str) -> FloatArray:
        return np.asarray(self.library.codes_get_double_array(self.handle, key))

    def has(self, key: str) -> bool:
        return bool(self.library.codes_is_defined(self.handle, key))

    def time(self, date_key: str, clock_key: str) -> float:
        moment = datetime.strptime(f"{self.integer(date_key):08}{self.integer(clock_key):04}", "%Y%m%d%H%M")
        return moment.replace(tzinfo=UTC).timestamp()


def _recognises(file_head: FileHead) -> bool:
    return bool(MESSAGE_START.search(file_head.head)) and not file_head.head.startswith((b"PK", b"CDF", b"\x89HDF"))


def _read(path: Path, contents: Contents) -> None:
    messages, damaged = find_messages(path)
    if damaged:
        if not messages:
            raise InputError(f"{contents.path}: the GRIB file is damaged or cut short. Download it again.")
        contents.notes.append(
            f"The file is damaged or cut short, and {damaged} of its messages could not be read. Download it again."
        )
    grids: dict[str, tuple[Grid, NDArray[np.intp]]] = {}
    for message in messages:
        with _decoding(message, contents.path) as keys:
            quantity = _quantity(keys)
            level = Level.SURFACE if quantity is Quantity.HEIGHT else _level(keys)
            member = _member(keys)
            if quantity is None or level is None or member is None or keys.text("stepType") != "instant":
                contents.others.append(_description(keys))
                continue
            if (checksum := keys.text("md5GridSection")) not in grids:
                grids[checksum] = _grid(keys, contents.path)
            grid, order = grids[checksum]
            load = partial(_values, message, contents.path, order)
            time = keys.time("validityDate", "validityTime")
            contents.layers.append(Layer(quantity, time, grid, load, level, keys.time("dataDate", "dataTime"), member))


@contextmanager
def _decoding(message: Message, path: Path) -> Iterator[_Keys]:
    try:
        import eccodes
    except (ImportError, RuntimeError):  # The second is raised if the package cannot find its compiled library.
        raise InputError(
            f'{path}: a GRIB file needs ecCodes. Install the extra named grib: pip install ".[grib]". '
            "Or download the winds as netCDF."
        ) from None
    try:
        handle = eccodes.codes_new_from_message(message.read())
        try:
            yield _Keys(eccodes, handle)
        finally:
            eccodes.codes_release(handle)
    except InputError:
        raise
    except (eccodes.CodesInternalError, ValueError) as error:
        raise InputError(
            f"{path}: the GRIB message at byte {message.spans[0][0]:,} cannot be decoded ({error}). "
            "Download the file again."
        ) from None


def _quantity(keys: _Keys) -> Quantity | None:
    if keys.integer("edition") == 2:
        return _EDITION_2.get(
            (keys.integer("discipline"), keys.integer("parameterCategory"), keys.integer("parameterNumber"))
        )
    if keys.integer("table2Version") < _FIRST_LOCAL_TABLE:
        return _EDITION_1.get(keys.integer("indicatorOfParameter"))
    return _ECCODES_PARAMETERS.get(keys.integer("paramId"))


def _level(keys: _Keys) -> Level | None:
    """None for a level whose wind does not drive the waves."""
    kind = keys.text("typeOfLevel")
    if kind in ("heightAboveGround", "heightAboveSea"):
        return Level.TEN_METRES if keys.real("level") == WIND_HEIGHT else None
    return Level.SURFACE if kind in ("surface", "meanSea") else None


def _member(keys: _Keys) -> int | None:
    """The number in an ensemble, which is 0 for a single forecast. None for a spread, an error or a probability."""
    if keys.integer("edition") == 1:
        special = {_ECMWF_MEAN: ENSEMBLE_MEAN, _ECMWF_SPREAD: None}
        return special.get(keys.text("marsType"), keys.integer("perturbationNumber"))
    template = keys.integer("productDefinitionTemplateNumber")
    if template == _ENSEMBLE_STATISTIC and keys.integer("derivedForecast") in _MEAN_STATISTICS:
        return ENSEMBLE_MEAN
    if template in _PLAIN_TEMPLATES and keys.integer("typeOfGeneratingProcess") not in _ERROR_PROCESSES:
        return keys.integer("perturbationNumber")
    return None


def _description(keys: _Keys) -> str:
    details = [keys.text("stepType")] if keys.text("stepType") != "instant" else []
    if level := keys.integer("level"):
        details.append(f"{keys.text('typeOfLevel')} {level}")
    return keys.text("shortName") + (f" ({', '.join(details)})" if details else "")


def _grid(keys: _Keys, path: Path) -> tuple[Grid, NDArray[np.intp]]:
    """The grid, and for each of its points the index into the values of a message."""
    kind = keys.text("gridType")
    if kind in ("regular_ll", "regular_gg"):
        latitude, longitude, order = _regular_points(keys, path)
    elif kind in ("reduced_ll", "reduced_gg"):
        latitude, longitude, order = _reduced_points(keys)
    else:
        raise InputError(f"{path}: its grid is of the type {kind}, which is not supported. {REGRID}")
    grid, rows, columns = ordered_grid(path, latitude, longitude)
    return grid, order[np.ix_(rows, columns)]


def _regular_points(keys: _Keys, path: Path) -> tuple[FloatArray, FloatArray, NDArray[np.intp]]:
    columns, rows = keys.integer("Ni"), keys.integer("Nj")
    if rows * columns != keys.integer("numberOfPoints"):
        raise ValueError("its grid does not match its number of points")
    first_row, last_row, first_column, last_column = (
        keys.real(f"{axis}Of{end}GridPointInDegrees") for axis in ("latitude", "longitude") for end in ("First", "Last")
    )
    sign = -1 if keys.integer("iScansNegatively") else 1
    width = sign * (last_column - first_column)
    if width <= 0:
        width += 360
    northwards = bool(keys.integer("jScansPositively"))
    # Either fault would put the winds in the wrong place.
    is_mirrored = rows > 1 and northwards != (last_row > first_row)
    step = keys.real("iDirectionIncrementInDegrees") if keys.integer("ijDirectionIncrementGiven") else 0
    is_stretched = columns > 1 and step > 0 and abs(width / (columns - 1) / step - 1) > _STEP_TOLERANCE
    if is_mirrored or is_stretched:
        raise InputError(
            f"{path}: the corners of its grid contradict its step or its scanning order. "
            "Download the winds from another source."
        )
    latitude: FloatArray = np.linspace(first_row, last_row, rows)
    if keys.text("gridType") == "regular_gg":
        latitude = np.sort(keys.array("distinctLatitudes"))[:: 1 if northwards else -1]

    by_columns = keys.integer("jPointsAreConsecutive")
    order = np.arange(rows * columns).reshape((columns, rows) if by_columns else (rows, columns))
    if keys.integer("alternativeRowScanning"):
        order[1::2] = order[1::2, ::-1]
    return latitude, first_column + sign * np.linspace(0, width, columns), order.T if by_columns else order


def _reduced_points(keys: _Keys) -> tuple[FloatArray, FloatArray, NDArray[np.intp]]:
    """Fills each row to the length of the longest, from the nearest points. Directions could not be interpolated."""
    latitudes, longitudes = keys.array("latitudes"), keys.array("longitudes")
    rows = np.split(np.arange(latitudes.size), np.flatnonzero(np.diff(latitudes)) + 1)
    longitude = longitudes[max(rows, key=len)]
    order = []
    for row in rows:
        around = np.unwrap(longitudes[row], period=360)
        turns = np.concatenate([around + turn for turn in (-360, 0, 360)])
        ascending = np.argsort(turns)
        midpoints = (turns[ascending][1:] + turns[ascending][:-1]) / 2
        order.append(row[ascending[np.searchsorted(midpoints, longitude)] % row.size])
    return latitudes[[row[0] for row in rows]], longitude, np.array(order)


def _values(message: Message, path: Path, order: NDArray[np.intp]) -> SingleArray:
    with _decoding(message, path) as keys:
        keys.library.codes_set(keys.handle, "missingValue", _MISSING)
        values = keys.array("values")
        if values.size != keys.integer("numberOfPoints"):
            raise ValueError("its values do not fill its grid")
    values[np.abs(values) >= _MISSING] = np.nan
    return values.astype(np.float32)[order]


FORMAT: Format[WindReader] = Format("GRIB", _recognises, _read)
