"""Gauges in netCDF or plain HDF5: vectors and matrices along time, at the top or in groups."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sim.parsing.units import LENGTH
from sim.readers.format import FileHead, Format, Variable, netcdf_groups
from sim.readers.gauges.table import GaugeReader, GaugeSource, Table, require_cells_within_limit
from sim.readers.gauges.variables import MIN_SAMPLES, Key, is_position, is_time, table_of_variables
from sim.readers.sea_states.cf_netcdf import holds_sea_states
from sim.readers.sea_states.netcdf import NetcdfFile, opened
from sim.readers.stored_run import is_stored_run

_COORDINATES = ("y", "z", "lat", "lon", "latitude", "longitude")


def _recognises(file_head: FileHead) -> bool:
    variables = file_head.variables
    clocks, gauges = _series(variables)
    if any(len(each.shape) > 2 for each in variables.values()):
        # A model's fields may have gauges beside them, but winds on a grid have only counters.
        gauges = [name for name in gauges if clocks and variables[name].units in LENGTH.sizes]
    return bool(gauges) and not holds_sea_states(file_head) and not is_stored_run(file_head.path)


def _series(variables: Mapping[str, Variable]) -> tuple[list[str], list[str]]:
    """The variables of time, and the others that are sampled in time."""
    arrays = {name: each for name, each in variables.items() if each.is_numeric and 0 < len(each.shape) < 3}
    arrays = {name: each for name, each in arrays.items() if max(each.shape) > 1 and min(each.shape)}
    timed = [name for name, each in arrays.items() if _is_clock(name, each)]
    clocks = [name for name in timed if np.prod(arrays[name].shape) == max(arrays[name].shape)]
    lengths = {max(arrays[name].shape) for name in clocks}
    time_dimensions = {dimension for name in clocks for dimension in arrays[name].dimensions}
    coordinates = [name for name in arrays if is_position(_key(name)[-1]) or _key(name)[-1].lower() in _COORDINATES]
    if not clocks and any(max(arrays[name].shape) >= MIN_SAMPLES for name in coordinates):
        return [], []  # a map or a profile
    return clocks, [
        name
        for name, each in arrays.items()
        if (lengths.intersection(each.shape) if clocks else max(each.shape) >= MIN_SAMPLES)
        and name not in timed
        and (name not in coordinates or not time_dimensions.isdisjoint(each.dimensions))
        and not (each.is_flag(name) or each.dimensions == (name,))
    ]


def _is_clock(name: str, variable: Variable) -> bool:
    return is_time(_key(name)[-1]) or name.lower().endswith("time") or " since " in variable.units


def _key(name: str) -> Key:
    return tuple(name.split("/"))


def _read(source: GaugeSource) -> Table:
    with opened(source.path) as file:
        variables = file.described
        clocks, gauges = _series(variables)
        require_cells_within_limit(source.path, sum(int(np.prod(variables[name].shape)) for name in clocks + gauges))
        series = {_key(name): _time_first(file, name, clocks) for name in clocks + gauges}
        settings = _settings(file, [name for name in variables if name not in clocks + gauges])
        axes = {name: file.time_axis(name) for name in clocks if " since " in variables[name].units}
    # Dates count from the earliest, as time stamps do.
    starts = {name: origin + size * series[_key(name)][0, 0] for name, (origin, size) in axes.items()}
    epoch = min(starts.values(), default=None)
    for name, (_, size) in axes.items():
        stored = series[_key(name)]
        series[_key(name)] = np.round((stored - stored[0]) * size + (starts[name] - epoch), 6)
        settings[(*_key(name), "units")] = np.array("s")
    table = table_of_variables(source.path, series, [_key(name) for name in clocks], settings)
    notes = [f"Samples of {name} that are flagged as questionable or bad count as missing." for name in file.flagged]
    return replace(table, notes=(*table.notes, *notes), epoch=epoch)


def _time_first(file: NetcdfFile, name: str, clocks: list[str]) -> NDArray[Any]:
    """A variable with shape (sample, column). Time runs along the side that fits a clock, or else the longer one."""
    variable = file.described[name]
    times = [file.described[clock] for clock in clocks]
    ranks = [
        (
            size > 1,
            any(each.dimensions == (dimension,) for each in times),
            any(size in each.shape for each in times),
            size,
        )
        for dimension, size in zip(variable.dimensions, variable.shape, strict=True)
    ]
    axis = ranks.index(max(ranks))
    return np.moveaxis(file.checked(name), axis, 0).reshape(variable.shape[axis], -1)


def _settings(file: NetcdfFile, names: list[str]) -> dict[Key, NDArray[Any]]:
    """Every attribute, and the short variables among ``names``, which may give rates, positions, names and units."""
    settings: dict[Key, NDArray[Any]] = {}
    for prefix, group in netcdf_groups(file.dataset):
        for path, owner in [(prefix, group), *((f"{prefix}{name}/", each) for name, each in group.variables.items())]:
            settings |= {_key(path + name): np.asarray(value) for name, value in vars(owner).items()}
    for name in names:
        variable = file.described[name]
        if variable.is_numeric and len(variable.shape) < 2:
            settings[_key(name)] = file.checked(name)
        elif variable.is_text and len(variable.shape) < 3:
            # The coordinate of a dimension such as gauge holds the names.
            is_names = variable.dimensions[:1] == (name,) or "cf_role" in variable.attributes
            settings[(*_key(name)[:-1], "names") if is_names else _key(name)] = np.array(file.texts(name))
    return settings


FORMAT: Format[GaugeReader] = Format("netCDF or HDF5", _recognises, _read)
