"""NDBC's netCDF files: spectra (``swden``), and standard meteorological data (``stdmet``)."""

from dataclasses import replace
from pathlib import Path

from sim.readers.format import FileHead, Format
from sim.readers.sea_states.building import from_parameters, from_spectra, without_empty_spectra
from sim.readers.sea_states.netcdf import opened, variables_of
from sim.readers.sea_states.sites import single_site_reader
from sim.readers.sea_states.states import SeaStates


def _recognises(file_head: FileHead) -> bool:
    names = variables_of(file_head)
    return "spectral_wave_density" in names or {"wave_height", "dominant_wpd"} <= names


def _read(path: Path) -> SeaStates:
    with opened(path) as file:
        time = file.seconds(file.require("time"))
        if file.find("spectral_wave_density"):
            axes = "time", file.require("frequency")
            density = file.values("spectral_wave_density", *axes)
            direction = file.optional("mean_wave_dir", *axes)
            states = without_empty_spectra(path, from_spectra(path, time, file.axis("frequency"), density, direction))
        else:
            height = file.values("wave_height", "time")
            period = file.values("dominant_wpd", "time")
            states = from_parameters(path, time, height, period, file.optional("mean_wave_dir", "time"))
        name = str(getattr(file.dataset, "station", ""))
        return replace(states, site=name, latitude=file.median("latitude"), longitude=file.median("longitude"))


FORMAT = Format("NDBC netCDF", _recognises, single_site_reader(_read))
