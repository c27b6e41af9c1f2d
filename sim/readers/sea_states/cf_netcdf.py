"""Sea states in netCDF: parameters or spectra, of a buoy, of stations or on a grid.

One reader serves every producer. It finds each quantity by the names in common use, or else by its CF standard name.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sim.arrays import FloatArray
from sim.errors import InputError, naming
from sim.parsing.units import FREQUENCY, LENGTH, TIME
from sim.readers.format import FileHead, Format, Variable
from sim.readers.sea_states import building, era5
from sim.readers.sea_states.netcdf import NetcdfFile, opened
from sim.readers.sea_states.sites import SeaStateReader
from sim.readers.sea_states.states import SeaStates

_LOG_FLOOR = 1e-12  # WAVEWATCH III's packed spectra store log10(density + _LOG_FLOOR)
_WW3_SPECTRA = ("efth", "direction")


class _Quantity(NamedTuple):
    names: str
    """In lower case, and in order of preference. A producer's own name is surer than a standard name that its other
    variables share: Copernicus gives H1/3 the standard name of Hm0."""
    standard_name: str
    """A pattern for the CF standard name, without its ``sea_surface_wave_``."""

    def candidates(self, variables: Mapping[str, Variable]) -> list[str]:
        by_name = [name for known in self.names.split() for name in variables if name.lower() == known]
        pattern = re.compile(f"(sea_surface_)?wave_({self.standard_name})")
        return by_name + [name for name, each in variables.items() if pattern.fullmatch(each.standard_name)]


_AT_PEAK = "at_variance_spectral_density_maximum"
_HEIGHT = _Quantity("vhm0 hm0 hs swh wavehs wave_height", "significant_height")
_PERIOD = _Quantity("vtpk pp1d tp wavetp dominant_wpd", f"period_{_AT_PEAK}")
_PEAK_FREQUENCY = _Quantity("fp", f"frequency_{_AT_PEAK}")
_PEAK_DIRECTION = _Quantity("vped dpm dp th1p wavedp mean_wave_dir", f"(from|to)_direction_{_AT_PEAK}")
_MEAN_DIRECTION = _Quantity(
    "vmdr mwd dm dir th1m wavemeandirection mean_wave_dir mean_direction", "(mean_)?(from|to)_direction"
)
_DENSITY = _Quantity(
    "d2fd efth ef f waveenergydensity spectral_wave_density", "(directional_)?variance_spectral_density"
)
_FREQUENCY_AXIS = _Quantity("frequency freq f wavefrequency", "frequency")
_DIRECTION_AXIS = _Quantity("direction dir", "(from|to)_direction")


def _main_variable(variables: Mapping[str, Variable]) -> str | None:
    """The spectra of a file, or else its significant wave height. None if it holds neither."""
    # WAVEWATCH III's f is a density in one file and the frequency in another.
    has_frequency = bool(_FREQUENCY_AXIS.candidates(variables)) or "d2fd" in variables
    spectra = [name for name in _DENSITY.candidates(variables) if name.lower() != "f" or "frequency" in variables]
    spectra = spectra if has_frequency else []
    # A lab may call a gauge wave_height, or keep each gauge's Hs beside its samples.
    dates = [each for each in variables.values() if " since " in each.units]
    heights = [
        name
        for name in _HEIGHT.candidates(variables)
        if any({*date.dimensions} <= {*variables[name].dimensions} for date in dates)
        and (name != "wave_height" or variables[name].standard_name or _PERIOD.candidates(variables))
    ]
    return next(iter(spectra + heights), None)


def holds_sea_states(file_head: FileHead) -> bool:
    return _main_variable(file_head.variables) is not None


def _read(path: Path, site: str | None = None, *, is_buoy: bool) -> SeaStates:
    with opened(path) as whole:
        main = _main_variable(whole.described)
        assert main is not None
        time_name = _time_of(whole, main)
        point = whole.at_site(site, main, time_name)
        file = point.file
        time = whole.seconds(time_name) if time_name else np.zeros(1)
        if main == "d2fd":
            states = era5.read_spectra(file, time_name, time)
        elif main in _DENSITY.candidates(file.described):
            states = _spectra(file, main, time_name, time)
            states = building.without_empty_spectra(path, states) if is_buoy else states
        else:
            states = _parameters(file, main, time_name, time)
        depth = file.median("dpt", "metaWaterDepth", *file.with_standard_name("sea_floor_depth_below_sea_surface"))
        states = replace(states, depth=depth, dated=time_name is not None)
        if file.flagged:
            names = ", ".join(file.flagged)
            states = states.with_notes(f"Values of {names} that are flagged as questionable or bad were left out.")
        return point.label(states)


def _time_of(file: NetcdfFile, name: str) -> str | None:
    """The variable of the times of ``name``. A forecast's valid time comes before the time of its start."""
    variables = file.described
    dates = [each for each in variables if " since " in variables[each].units or each.lower() == "time"]
    dates = [each for each in dates if {*variables[each].dimensions} <= {*variables[name].dimensions}]
    return max(
        dates,
        key=lambda each: (each == "valid_time", len(variables[each].shape), each.lower() == "time"),
        default=None,
    )


def _along(file: NetcdfFile, quantity: _Quantity, *axes: str | None) -> str | None:
    """The first variable of a quantity that varies along all of ``axes``."""
    dimensions = {each for axis in axes if axis for each in file.described[axis].dimensions}
    found = quantity.candidates(file.described)
    # ERA5's tp is the total precipitation, in metres.
    found = [name for name in found if quantity is not _PERIOD or file.described[name].units not in LENGTH.sizes]
    return next((name for name in found if dimensions <= {*file.described[name].dimensions}), None)


def _parameters(file: NetcdfFile, height_name: str, time_name: str | None, time: FloatArray) -> SeaStates:
    unit = file.described[height_name].units
    with naming(f"{file.path}: {height_name}"):
        height = file.values(height_name, time_name) * LENGTH.size_of(unit or "m")
    notes = [] if unit else [f"{height_name} has no unit, and was taken to be in metres."]
    period = None
    if name := _along(file, _PERIOD, time_name):
        with naming(f"{file.path}: {name}"):
            period = file.values(name, time_name) * TIME.size_of(file.described[name].units or "s")
    elif name := _along(file, _PEAK_FREQUENCY, time_name):
        peak = file.values(name, time_name) * _hertz(file, name)
        period = 1 / np.where(peak > 0, peak, np.nan)
    name = _along(file, _PEAK_DIRECTION, time_name)
    if not name and (name := _along(file, _MEAN_DIRECTION, time_name)):
        notes.append(building.MEAN_DIRECTION)
    direction = _coming_from(file, name, time_name) if name else None
    return building.from_parameters(file.path, time, height, period, direction).with_notes(*notes)


def _spectra(file: NetcdfFile, name: str, time_name: str | None, time: FloatArray) -> SeaStates:
    variables = file.described
    dimensions = variables[name].dimensions
    axes = {key: each for key, each in variables.items() if len(each.shape) == 1 and each.dimensions[0] in dimensions}
    frequency_name = next(iter(_FREQUENCY_AXIS.candidates(axes)), None) or file.require("frequency")
    frequency = file.axis(frequency_name)
    # wavespectra gives a spectrum with no directions a single one.
    direction_name = next((each for each in _DIRECTION_AXIS.candidates(axes) if axes[each].shape[0] > 1), None)
    units = variables[name].units.lower()
    is_per_radian = "rad" in units
    if _hertz(file, frequency_name) != 1 or re.search(r"\b(cm|mm|ft|j)(?![a-z])", units):
        raise InputError(f"{file.path}: {name} is not in m² and Hz. Convert it and {frequency_name} to those units.")

    density = file.values(name, time_name, frequency_name, *filter(None, [direction_name]))
    if "log10" in units:
        with np.errstate(over="ignore"):
            density = np.maximum(10**density - _LOG_FLOOR, 0)
    if direction_name is None:
        mean_name = _along(file, _MEAN_DIRECTION, time_name, frequency_name)
        mean = _coming_from(file, mean_name, time_name, frequency_name) if mean_name else None
        width_name = file.find("waveBandwidth", "bin_width")
        widths = file.values(width_name, frequency_name) if width_name else None
        return building.from_spectra(file.path, time, frequency, density, mean, widths)

    # wavespectra's dir is where waves come from, in degrees, and WAVEWATCH III's direction is where they go.
    if not is_per_radian and "deg" not in units and (units or direction_name != "dir"):
        raise InputError(f"{file.path}: {name} is in {units!r}. Set its units to 'm2 s rad-1' or 'm2 s degree-1'.")
    bearings = _coming_from(file, direction_name, direction_name, towards=(name, direction_name) == _WW3_SPECTRA)
    per_degree = density * (math.pi / 180 if is_per_radian else 1)
    states = building.from_directional_spectra(file.path, time, frequency, bearings, per_degree)
    if name != "efth" and not variables[direction_name].standard_name:
        return states.with_notes(f"{direction_name} has no standard name, and was taken as where the waves come from.")
    return states


def _hertz(file: NetcdfFile, name: str) -> float:
    with naming(f"{file.path}: {name}"):
        unit = file.described[name].units
        return 1.0 if unit.lower() in ("", "s-1", "1/s", "hertz") else FREQUENCY.size_of(unit)


def _coming_from(file: NetcdfFile, name: str, *axes: str | None, towards: bool = False) -> FloatArray:
    """A direction variable as the bearings that waves come from, in degrees.

    ``towards`` says that the producer normally writes the direction of travel. The standard name overrides it.
    """
    if "cartesian" in str(getattr(file.dataset, "Directional_convention", "")).lower():
        raise InputError(f"{file.path}: its directions are Cartesian. Run SWAN with SET NAUTICAL.")
    if stated := re.search(r"[ _](to|from)[ _]direction", file.described[name].standard_name):
        towards = stated[1] == "to"
    angle = file.values(name, *axes)
    angle = np.degrees(angle) if file.described[name].units.startswith("rad") else angle
    turn = 180 if towards else 0
    return np.where(np.abs(angle) <= 360, (angle + turn) % 360, np.nan)


def _format(name: str, *signatures: str, is_buoy: bool = False) -> Format[SeaStateReader]:
    """A producer's format, whose files hold all the variables of one of the ``signatures``."""

    def recognises(file_head: FileHead) -> bool:
        return any({*each.split()} <= file_head.variables.keys() for each in signatures) and holds_sea_states(file_head)

    return Format(f"{name} netCDF", recognises, partial(_read, is_buoy=is_buoy))


FORMATS = (
    _format("NDBC", "spectral_wave_density", "wave_height dominant_wpd", is_buoy=True),
    _format("CDIP", "waveEnergyDensity", "waveHs", is_buoy=True),
    _format("wavespectra", "efth freq"),
    _format("WAVEWATCH III", "efth frequency", "ef", "th1m", "MAPSTA", "hs fp", "hs t02", "hs t0m1"),
    _format("ERA5", "d2fd", "swh"),
    _format("Copernicus Marine", "VHM0"),
    _format("CF", ""),
)
