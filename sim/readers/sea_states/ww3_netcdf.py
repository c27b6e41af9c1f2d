"""The netCDF output of WAVEWATCH III: spectra or parameters at points (``ww3_ounp``), and fields (``ww3_ounf``)."""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError
from sim.readers.format import FileHead, Format
from sim.readers.sea_states.building import MEAN_DIRECTION, from_directional_spectra, from_parameters, from_spectra
from sim.readers.sea_states.netcdf import NetcdfFile, opened, variables_of
from sim.readers.sea_states.states import SeaStates

_LOG_FLOOR = 1e-12  # packed spectra store log10(density + _LOG_FLOOR)


def _recognises(file_head: FileHead) -> bool:
    names = variables_of(file_head)
    spectra = "frequency" in names and not names.isdisjoint({"efth", "ef", "th1m"})
    return "time" in names and (spectra or ("hs" in names and not names.isdisjoint({"fp", "t02", "t0m1", "MAPSTA"})))


def _read(path: Path, site: str | None = None) -> SeaStates:
    with opened(path) as whole:
        point = whole.at_site(site, "time", whole.find("station_name", "station"))
        file = point.file
        time = whole.seconds("time")
        if file.find("efth"):
            states = _directional(file, time)
        elif file.find("frequency") and (name := file.find("ef", "f")):
            direction = _coming_from(file, file.find("th1m"), "time", "frequency")
            states = from_spectra(path, time, file.axis("frequency"), _density(file, name, "frequency"), direction)
        else:
            states = _parameters(file, time)
        return point.label(replace(states, depth=file.median("dpt")))


def _directional(file: NetcdfFile, time: FloatArray) -> SeaStates:
    density = _density(file, "efth", "frequency", file.require("direction"))
    units = file.attribute("efth", "units")
    if "rad" not in units and "deg" not in units:
        raise InputError(f"{file.path}: efth is in {units!r}. Set its units to 'm2 s rad-1' or 'm2 s degree-1'.")
    bearings = _coming_from(file, "direction", "direction", towards=True)
    assert bearings is not None
    per_degree = density * (math.pi / 180 if "rad" in units else 1)
    return from_directional_spectra(file.path, time, file.axis("frequency"), bearings, per_degree)


def _parameters(file: NetcdfFile, time: FloatArray) -> SeaStates:
    period = file.optional("tp", "time")
    peak = file.optional("fp", "time")
    if period is None and peak is not None:
        period = 1 / np.where(peak > 0, peak, np.nan)
    name = file.find("dp", "th1p", "dir", "th1m")
    states = from_parameters(file.path, time, file.values("hs", "time"), period, _coming_from(file, name, "time"))
    return states.with_notes(MEAN_DIRECTION) if name in ("dir", "th1m") else states


def _density(file: NetcdfFile, name: str, *axes: str) -> FloatArray:
    values = file.values(name, "time", *axes)
    if "log10" not in file.attribute(name, "units"):
        return values
    with np.errstate(over="ignore"):
        return np.asarray(np.maximum(10**values - _LOG_FLOOR, 0))


def _coming_from(file: NetcdfFile, name: str | None, *axes: str, towards: bool = False) -> FloatArray | None:
    """A direction variable as the bearings that waves come from, in degrees.

    ``towards`` says that the model normally writes the direction of travel. The ``standard_name`` overrides it.
    """
    if name is None:
        return None
    if stated := re.search(r"[ _](to|from)[ _]direction", file.attribute(name, "standard_name")):
        towards = stated[1] == "to"
    angle = file.values(name, *axes)
    angle = np.degrees(angle) if file.attribute(name, "units").startswith("rad") else angle
    turn = 180 if towards else 0
    return np.where(np.abs(angle) <= 360, (angle + turn) % 360, np.nan)


FORMAT = Format("WAVEWATCH III netCDF", _recognises, _read)
