"""Winds in netCDF, under CF standard names or the names that ERA5 and the servers of GFS give them."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim.arrays import FloatArray, SingleArray
from sim.errors import InputError, naming
from sim.parsing import units
from sim.readers.format import FileHead, Format
from sim.readers.sea_states.netcdf import opened
from sim.readers.winds.layers import REGRID, WIND_HEIGHT, Contents, Layer, Level, Quantity, WindReader, ordered_grid

_STANDARD_NAMES = {
    "eastward_wind": Quantity.EAST,
    "x_wind": Quantity.EAST,
    "northward_wind": Quantity.NORTH,
    "y_wind": Quantity.NORTH,
    "wind_speed": Quantity.SPEED,
    "wind_from_direction": Quantity.DIRECTION,
    "wind_to_direction": Quantity.DIRECTION,
    "sea_surface_wave_significant_height": Quantity.HEIGHT,
}
# In lower case, without punctuation. These are the endings of NOMADS and ERDDAP, wgrib2, THREDDS and NCL.
_NCEP_LEVEL = r"(10m|sfc|10maboveground|surface|heightaboveground|p0l1(03)?gll0)"
_COMPONENT = (
    rf"{{0}}10m?|10{{0}}|10m{{0}}componentofwind|{{0}}wnd|{{0}}wind|({{0}}grd|{{0}}componentofwind){_NCEP_LEVEL}"
)
_NAMES = {
    Quantity.EAST: _COMPONENT.format("u"),
    Quantity.NORTH: _COMPONENT.format("v"),
    Quantity.SPEED: rf"si10|10si|wind(speed)?{_NCEP_LEVEL}",
    Quantity.DIRECTION: rf"wdir10|10wdir|(wdir|winddirectionfromwhichblowing){_NCEP_LEVEL}",
    Quantity.HEIGHT: rf"swh|hs|vhm0|(htsgw|significantheightofcombinedwindwavesandswell){_NCEP_LEVEL}?",
}
_HEIGHT_IN_WORDS = re.compile(r"(?<![\d.])(\d+(?:\.\d+)?)[ _-]?(m|met(?:er|re)s?|mb|hpa)(?![a-z])")
_VERTICAL = re.compile(r"height|alt|lev|lv_|isobaric|pressure|plev|sigma|hybrid|depth|z$")
_MEMBER = re.compile(r"number|ens|member|realization")
# ERA5 holds its final and its provisional values side by side on this dimension, each missing where the other is not.
_RELEASE_DIMENSION = "expver"
_REAL_CALENDARS = ("standard", "gregorian", "proleptic_gregorian")
_BLOCK_BYTES = 100 * 2**20  # of one variable, read at once


def _recognises(file_head: FileHead) -> bool:
    if not file_head.variables:
        return False
    try:
        with opened(file_head.path) as file:
            found = {_quantity(each) for each in file.variables.values() if _is_map(file.dataset, each)}
    except InputError:
        return False
    return bool(found & {Quantity.EAST, Quantity.NORTH, Quantity.DIRECTION})


def _read(path: Path, contents: Contents) -> None:
    dataset = contents.open_files.enter_context(opened(path)).dataset
    for name, variable in dataset.variables.items():
        quantity = _quantity(variable)
        if quantity is None or not _add_layers(dataset, variable, quantity, contents):
            contents.others += [name] if variable.ndim > 1 else []


def _attribute(variable: Any, name: str) -> str:
    return str(getattr(variable, name, "")).strip()


def _quantity(variable: Any) -> Quantity | None:
    if re.search(r"time: *(max|min|standard_dev|variance)", _attribute(variable, "cell_methods")):
        return None
    standard_name = _attribute(variable, "standard_name")
    # Some wave models name the height of a partition hs too.
    if re.search(r"(swell|wind)_wave_significant", standard_name):
        return None
    name = re.sub(r"[^a-z\d]", "", variable.name.lower())
    named = next((quantity for quantity, pattern in _NAMES.items() if re.fullmatch(pattern, name)), None)
    return _STANDARD_NAMES.get(standard_name, named)


def _coordinates(dataset: Any, variable: Any) -> list[Any]:
    """The other variables that lie on some of the dimensions of a variable, or on none."""
    own = set(variable.dimensions)
    return [each for each in dataset.variables.values() if each is not variable and set(each.dimensions) <= own]


def _horizontal_axes(dataset: Any, variable: Any) -> tuple[Any, Any] | None:
    """The variables of latitude and longitude, if both exist."""

    def find(word: str, direction: str) -> Any:
        found = [
            each
            for each in _coordinates(dataset, variable)
            if re.fullmatch(rf"{word[:3]}(_?\d)?|{word}", each.name.lower())
            or _attribute(each, "standard_name") == word
            or re.fullmatch(rf"degrees?_?{direction[0]}({direction[1:]})?", _attribute(each, "units").lower())
        ]
        return max(found, key=lambda each: each.ndim == 1, default=None)

    latitude, longitude = find("latitude", "north"), find("longitude", "east")
    return None if latitude is None or longitude is None else (latitude, longitude)


def _is_map(dataset: Any, variable: Any) -> bool:
    """False for the records of buoys and stations, which have winds too."""
    axes = _horizontal_axes(dataset, variable) if variable.ndim > 1 and _quantity(variable) else None
    if axes is None:
        return False
    plane = {name for axis in axes for name in axis.dimensions if "time" not in name}
    return sum(len(dataset.dimensions[name]) > 1 for name in plane) == 2


def _add_layers(dataset: Any, variable: Any, quantity: Quantity, contents: Contents) -> bool:
    """Adds a layer for each time of a variable. Returns False if it is a wind at another level."""
    place = f"{contents.path}: {variable.name}"
    level, fixed = (Level.SURFACE, {}) if quantity is Quantity.HEIGHT else _level(dataset, variable)
    if level is None:
        return False
    axes = _horizontal_axes(dataset, variable)
    if axes is None or any(axis.ndim != 1 for axis in axes) or axes[0].dimensions == axes[1].dimensions:
        raise InputError(f"{place} does not lie on one axis of latitude and one of longitude. {REGRID}")
    grid, rows, columns = ordered_grid(contents.path, *(_unpacked(axis, axis[:]) for axis in axes))
    plane = axes[0].dimensions[0], axes[1].dimensions[0]
    time_dimensions, time, run = _times(dataset, variable, place)

    for name, size in zip(variable.dimensions, variable.shape, strict=True):
        if name in (*plane, *time_dimensions, *fixed, _RELEASE_DIMENSION):
            continue
        if size > 1 and not _MEMBER.match(name.lower()):
            raise InputError(f"{place} has {size} values along {name}. Cut the file to one of them.")
        if size > 1:
            contents.notes.append(f"The file holds an ensemble of {size} members. Only the first is used.")
        fixed[name] = 0

    maps = _Maps(variable, plane, rows, columns, _to_si(variable, quantity, contents))
    for index in np.ndindex(time.shape):
        if np.isfinite(time[index]):
            load = partial(maps.load, fixed | dict(zip(time_dimensions, index, strict=True)))
            contents.layers.append(Layer(quantity, float(time[index]), grid, load, level, float(run[index])))
    return True


def _level(dataset: Any, variable: Any) -> tuple[Level | None, dict[str, int]]:
    """The level of a wind, which is None if it is not 10 m, and the index of 10 m on the axis of height."""
    words = " ".join([variable.name, _attribute(variable, "long_name"), _attribute(variable, "level_desc")]).lower()
    stated = _HEIGHT_IN_WORDS.search(words)
    if stated and (float(stated[1]) != WIND_HEIGHT or stated[2] in ("mb", "hpa")):
        return None, {}
    is_named_ten = bool(stated or re.search(r"(?<!\d)10(?!\d)", variable.name))
    listed = (*variable.dimensions, *_attribute(variable, "coordinates").split())
    for axis in _coordinates(dataset, variable):
        is_vertical = _VERTICAL.match(axis.name.lower()) or _attribute(axis, "axis") == "Z"
        # xarray lists a scalar height with every variable of a file, even the 2 m of a temperature with the 10 m wind.
        if not is_vertical or axis.name not in listed or axis.ndim > 1 or (not axis.ndim and is_named_ten):
            continue
        try:
            heights = np.ravel(_unpacked(axis, axis[...])) * units.LENGTH.size_of(_attribute(axis, "units") or "m")
        except ValueError:  # A pressure, or the number of a model's level.
            return None, {}
        for height, level in ((WIND_HEIGHT, Level.TEN_METRES), (0, Level.SURFACE)):
            if (matches := np.flatnonzero(np.isclose(heights, height, atol=0.1))).size:
                return level, dict.fromkeys(axis.dimensions, int(matches[0]))
        return None, {}
    if is_named_ten:
        return Level.TEN_METRES, {}
    return Level.SURFACE if re.search("sfc|surface", words) else Level.UNSTATED, {}


def _times(dataset: Any, variable: Any, place: str) -> tuple[tuple[str, ...], FloatArray, FloatArray]:
    """The dimensions of time, and on them the POSIX times at which the values are valid and their forecasts start."""
    coordinates = _coordinates(dataset, variable)
    dates = [each for each in coordinates if " since " in _attribute(each, "units")]
    dates.sort(key=lambda each: (each.name == "valid_time", each.name in variable.dimensions, each.ndim), reverse=True)
    starts = [each for each in dates if re.search("ref(erence_)?time", each.name + _attribute(each, "standard_name"))]
    valid = [each for each in dates if each not in starts]
    steps = [
        each for each in coordinates if each.name == "step" or _attribute(each, "standard_name") == "forecast_period"
    ]
    if not dates:
        raise InputError(f"{place} has no dates. Give the file a time in a unit such as 'hours since 1970-01-01'.")

    def spread(coordinate: Any, values: FloatArray) -> FloatArray:
        """The values with one dimension for each dimension of the variable."""
        own = [name for name in variable.dimensions if name in coordinate.dimensions]
        values = np.transpose(values, [coordinate.dimensions.index(name) for name in own])
        return np.expand_dims(values, [at for at, name in enumerate(variable.dimensions) if name not in own])

    source = (valid or starts)[0]
    time = spread(source, _posix_seconds(source, place))
    if steps and not valid:
        with naming(f"{place}: {steps[0].name}"):
            unit = units.TIME.size_of(_attribute(steps[0], "units"))
        time = time + spread(steps[0], _unpacked(steps[0], steps[0][...]) * unit)
    run = spread(starts[0], _posix_seconds(starts[0], place)) if starts else np.zeros(())
    time, run = np.broadcast_arrays(time, np.nan_to_num(run))
    dimensions = tuple(name for name, size in zip(variable.dimensions, time.shape, strict=True) if size != 1)
    return dimensions, time.squeeze(), run.squeeze()


def _posix_seconds(variable: Any, place: str) -> FloatArray:
    """NOMADS counts days from the year 1 of the Julian calendar, so the origin cannot be a Python date."""
    import netCDF4

    unit = _attribute(variable, "units")
    calendar: Any = _attribute(variable, "calendar").lower() or "standard"
    try:
        if calendar not in _REAL_CALENDARS:
            raise ValueError
        dates = netCDF4.num2date([0, 1], unit, calendar)
        origin, later = np.asarray(netCDF4.date2num(dates, "seconds since 1970-01-01", calendar), float)
    except (ValueError, TypeError):
        raise InputError(
            f"{place}: {variable.name} is in {unit!r} on the {calendar} calendar, which gives no real dates. "
            "Store it in a unit such as 'hours since 1970-01-01'."
        ) from None
    return np.asarray(np.round(origin + _unpacked(variable, variable[...]) * (later - origin)))


def _to_si(variable: Any, quantity: Quantity, contents: Contents) -> Callable[[SingleArray], SingleArray]:
    dimension = {Quantity.HEIGHT: units.LENGTH, Quantity.DIRECTION: units.ANGLE}.get(quantity, units.SPEED)
    unit = _attribute(variable, "units")
    # NOMADS gives the unit only at the end of the long name.
    if not unit and (bracketed := re.search(r"\[(.+)\]$", _attribute(variable, "long_name"))):
        unit = bracketed[1]
    if not unit:
        contents.notes.append(f"{variable.name} has no unit, and is taken to be in {dimension.si}.")
    unit = re.sub(r"(?i)^deg(rees?)?[ _]?t(rue)?$", "deg", unit.replace("**", "^").replace(".s", " s"))
    with naming(f"{contents.path}: {variable.name}"):
        size = np.float32(dimension.size_of(unit or dimension.si))
    turn = np.float32(180 if _attribute(variable, "standard_name") == "wind_to_direction" else 0)
    return lambda values: values * size + turn


def _unpacked(variable: Any, stored: Any, dtype: type = float) -> Any:
    """Stored numbers with their scale and offset applied, and NaN for those that are missing."""
    import netCDF4

    stored = np.asarray(stored)
    fill = getattr(variable, "_FillValue", netCDF4.default_fillvals[stored.dtype.str[1:]])
    is_missing = np.isin(stored, np.r_[fill, getattr(variable, "missing_value", fill)].astype(stored.dtype))
    if _attribute(variable, "_Unsigned").lower() == "true":
        stored = stored.view(stored.dtype.str.replace("i", "u"))
    values = np.where(is_missing, dtype("nan"), stored.astype(dtype))
    return values * dtype(getattr(variable, "scale_factor", 1)) + dtype(getattr(variable, "add_offset", 0))


@dataclass
class _Maps:
    """Loads the maps of one variable.

    A compressed chunk often spans many times, and is unpacked whole to read any of them. So the times are read in
    blocks, and the latest block is kept.
    """

    variable: Any
    plane: tuple[str, str]
    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    to_si: Callable[[SingleArray], SingleArray]
    _key: tuple[int | slice, ...] = ()
    _block: NDArray[Any] = field(default_factory=lambda: np.empty(0))

    def load(self, position: dict[str, int]) -> SingleArray:
        names = list(self.variable.dimensions)
        index: dict[str, int | slice] = {name: position.get(name, slice(None)) for name in names}
        within: dict[str, int | slice] = {name: slice(None) for name in names if name not in position}
        if isinstance(chunks := self.variable.chunking(), list) and position:
            depth, along = max((chunks[names.index(name)], name) for name in position)
            map_size = math.prod(self.variable.shape[names.index(name)] for name in within)
            blocks_per_chunk = math.ceil(depth * map_size * self.variable.dtype.itemsize / _BLOCK_BYTES)
            length = math.ceil(depth / blocks_per_chunk)
            first = position[along] - position[along] % depth % length
            index[along] = slice(first, first + length)
            within[along] = position[along] - first
        if (key := tuple(index.values())) != self._key:
            self._block = np.empty(0)  # Frees the memory before the next block is read.
            self._block = self.variable[key]
            self._key = key
        stored = self._block[tuple(within[name] for name in names if name in within)]
        remaining = [name for name in names if name not in position]
        values = np.moveaxis(
            _unpacked(self.variable, stored, np.float32), [remaining.index(name) for name in self.plane], (-2, -1)
        )
        if values.ndim > 2:
            values = np.fmax.reduce(values, axis=0)
        return self.to_si(values[self.rows][:, self.columns])


FORMAT: Format[WindReader] = Format("netCDF", _recognises, _read)
