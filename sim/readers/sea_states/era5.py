"""ERA5 in netCDF: its 2-D spectra (``d2fd``), or its parameters (``swh``, ``pp1d`` and ``mwd``)."""

import math
from pathlib import Path

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.readers.format import FileHead, Format
from sim.readers.sea_states.building import MEAN_DIRECTION, from_directional_spectra, from_parameters
from sim.readers.sea_states.netcdf import NetcdfFile, opened, variables_of
from sim.readers.sea_states.states import SeaStates

# The file only numbers its bins. Their values are from ECMWF's page "About ERA wave spectra".
_FIRST_FREQUENCY = 0.03453  # Hz
_FREQUENCY_RATIO = 1.1
_FREQUENCY_COUNT = 30
_DIRECTION_COUNT = 24


def _recognises(file_head: FileHead) -> bool:
    return not variables_of(file_head).isdisjoint({"d2fd", "swh"})


def _read(path: Path, site: str | None = None) -> SeaStates:
    with opened(path) as whole:
        time_name = whole.require("valid_time", "time")
        point = whole.at_site(site, time_name)
        file = point.file
        time = whole.seconds(time_name)
        if file.find("d2fd"):
            return point.label(_spectra(file, time_name, time))
        period = file.optional("pp1d", time_name)
        direction = file.optional("mwd", time_name)
        states = from_parameters(path, time, file.values("swh", time_name), period, direction)
        return point.label(states if direction is None else states.with_notes(MEAN_DIRECTION))


def _spectra(file: NetcdfFile, time_name: str, time: FloatArray) -> SeaStates:
    axes = file.require("frequencyNumber", "frequency"), file.require("directionNumber", "direction")
    bins, sectors = (file.axis(name) for name in axes)
    are_consecutive = (
        bins.size and np.isin(bins, np.arange(1, _FREQUENCY_COUNT + 1)).all() and (np.diff(bins) == 1).all()
    )
    if not are_consecutive or not np.array_equal(sectors, np.arange(1, _DIRECTION_COUNT + 1)):
        raise InputError(
            f"{file.path}: the {bins.size} frequencies and {sectors.size} directions are not ERA5's numbers 1 to "
            f"{_FREQUENCY_COUNT} and 1 to {_DIRECTION_COUNT}, so their values are not known. "
            "Request them all from ERA5."
        )
    logarithm = file.values("d2fd", time_name, *axes)
    # A bin with almost no energy is stored as missing. On land and under ice, all are.
    at_sea = np.isfinite(logarithm).any(axis=(1, 2), keepdims=True)
    with np.errstate(over="ignore"):
        per_radian = np.where(np.isnan(logarithm) & at_sea, 0, 10**logarithm)
    frequency = _FIRST_FREQUENCY * _FREQUENCY_RATIO ** (bins - 1)
    towards = (sectors - 0.5) * 360 / _DIRECTION_COUNT
    states = from_directional_spectra(file.path, time, frequency, towards + 180, per_radian * math.pi / 180)
    if bins.size < _FREQUENCY_COUNT:
        return states.with_notes(
            f"The file holds {bins.size} of ERA5's {_FREQUENCY_COUNT} frequencies, and Hs covers only those."
        )
    return states


FORMAT = Format("ERA5 netCDF", _recognises, _read)
