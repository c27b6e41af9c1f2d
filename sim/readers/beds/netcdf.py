"""A bed in a netCDF file with CF attributes, as GEBCO, EMODnet, GMT and GDAL write it."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.readers.beds import names
from sim.readers.beds.survey import BedOptions, BedReader, Direction, Raster, Soundings, Survey
from sim.readers.format import FileHead, Format
from sim.readers.sea_states.netcdf import NetcdfFile, opened

MAX_VALUES = 40_000_000  # loaded at once, which is 320 MB
_CF_AXES = {"projection_x_coordinate": "x", "projection_y_coordinate": "y"}


def read_netcdf(path: Path, options: BedOptions) -> Survey:
    with opened(path) as file:
        axes = _coordinates(file)
        pair = names.horizontal_pair(axes, options)
        if pair is None:
            raise InputError(
                f"{path}: it has no coordinates x and y, or lon and lat. Its variables are "
                f"{', '.join(file.variables) or 'none'}. Rename the coordinates, or give a file of a bed."
            )
        x, y = (file.variables[axes[axis]] for axis in pair)
        plane = tuple(dict.fromkeys((*y.dimensions, *x.dimensions)))
        candidates = {
            name: names.is_bed(name) or names.is_bed(file.attribute(name, "standard_name"))
            for name, variable in file.variables.items()
            if name not in axes.values() and set(plane) <= set(variable.dimensions)
        }
        name = names.chosen_values(path, candidates, options.variable)
        variable = file.variables[name]
        for dimension, size in zip(variable.dimensions, variable.shape, strict=True):
            if dimension not in plane and size != 1:
                raise InputError(f"{path}: {name} has {size} values along {dimension}. Cut the file to one of them.")

        def load(rows: slice, columns: slice) -> FloatArray:
            with opened(path) as again:
                return _values(path, again.variables[name], dict(zip(plane, (rows, columns), strict=True)))

        data: Raster | Soundings
        if x.ndim == y.ndim == 1 and len(plane) == 2:
            data = Raster(file.axis(x.name), file.axis(y.name), load)
        else:
            whole = dict.fromkeys(plane, slice(None))
            east, north, values = (_values(path, each, whole).ravel() for each in (x, y, variable))
            data = Soundings(east, north, values)
        is_geographic = pair[0] == "longitude"
        x_unit, y_unit = (_unit(file, each.name) or (names.DEGREES if is_geographic else None) for each in (x, y))
        return Survey(path, data, name, _direction(file, name), _unit(file, name), (x_unit, y_unit))


def _coordinates(file: NetcdfFile) -> dict[str, str]:
    """The variable of each horizontal coordinate. One that names its own dimension is preferred."""
    found: dict[str, str] = {}
    for name, variable in sorted(file.variables.items(), key=lambda item: item[1].dimensions != (item[0],)):
        standard_name = file.attribute(name, "standard_name")
        described = [each for each in (standard_name, file.attribute(name, "long_name").lower()) if each]
        axis = next((each for each in described if each in ("longitude", "latitude")), None)
        axis = axis or _CF_AXES.get(standard_name) or (names.axis_of(name) if "_b" not in name else None)
        axis = axis or {"X": "x", "Y": "y"}.get(file.attribute(name, "axis"))
        if axis and variable.ndim and standard_name not in ("grid_longitude", "grid_latitude"):
            found.setdefault(axis, name)
    return found


def _values(path: Path, variable: Any, window: dict[str, slice]) -> FloatArray:
    """Part of a variable, with its dimensions in the order of ``window``. It is unpacked, and NaN where missing."""
    index = tuple(window.get(dimension, 0) for dimension in variable.dimensions)
    sizes = (
        len(range(size)[part]) for size, part in zip(variable.shape, index, strict=True) if isinstance(part, slice)
    )
    if math.prod(sizes) > MAX_VALUES:
        raise InputError(f"{path}: more than {MAX_VALUES:,} values would be loaded. Crop the file, or make it coarser.")
    variable.set_auto_maskandscale(True)
    values = np.ma.filled(np.ma.masked_invalid(variable[index].astype(float)), np.nan)
    own = [dimension for dimension in variable.dimensions if dimension in window]
    return np.asarray(values.transpose([own.index(dimension) for dimension in window]))


def _unit(file: NetcdfFile, name: str) -> str | None:
    stated = file.attribute(name, "units").strip()
    return names.unit_in(stated) or stated or names.unit_in(name)


def _direction(file: NetcdfFile, name: str) -> Direction | None:
    stated = file.attribute(name, "positive").strip().lower()
    if stated in ("up", "down"):
        return "up" if stated == "up" else "down"
    descriptions = (file.attribute(name, "standard_name"), name, file.attribute(name, "long_name"))
    return next(filter(None, map(names.direction_of, descriptions)), None)


def _is_netcdf(file_head: FileHead) -> bool:
    return file_head.head.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"))


FORMAT: Format[BedReader] = Format("netCDF", _is_netcdf, read_netcdf)
