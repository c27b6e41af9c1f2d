"""ERA5's directional spectra (``d2fd``), which are logarithms in numbered bins."""

import math

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.readers.sea_states.building import from_directional_spectra
from sim.readers.sea_states.netcdf import NetcdfFile
from sim.readers.sea_states.states import SeaStates

# The file only numbers its bins. Their values are from ECMWF's page "About ERA wave spectra".
_FIRST_FREQUENCY = 0.03453  # Hz
_FREQUENCY_RATIO = 1.1
_FREQUENCY_COUNT = 30
_DIRECTION_COUNT = 24


def read_spectra(file: NetcdfFile, time_name: str | None, time: FloatArray) -> SeaStates:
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
