"""The netCDF files of the Coastal Data Information Program: its buoys, and the points of its model."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from sim.errors import InputError
from sim.readers.format import FileHead, Format
from sim.readers.sea_states.building import from_parameters, from_spectra, without_empty_spectra
from sim.readers.sea_states.netcdf import opened, variables_of
from sim.readers.sea_states.sites import single_site_reader
from sim.readers.sea_states.states import SeaStates

_QUESTIONABLE_BAD_MISSING = (3, 4, 9)  # Values of waveFlagPrimary. The other values are 1 (good) and 2 (not evaluated).


def _recognises(file_head: FileHead) -> bool:
    return not variables_of(file_head).isdisjoint({"waveEnergyDensity", "waveHs"})


def _read(path: Path) -> SeaStates:
    with opened(path) as file:
        time_name = file.require("waveTime", "time")
        time = file.seconds(time_name)
        flags = file.optional("waveFlagPrimary", time_name)
        good = np.full(time.size, True) if flags is None else ~np.isin(flags, _QUESTIONABLE_BAD_MISSING)
        if time.size and not good.any():
            raise InputError(f"{path}: every record is flagged as questionable, bad or missing. Give another period.")
        if file.find("waveEnergyDensity"):
            axes = time_name, file.require("waveFrequency")
            # The US Army's files share these names, but hold one mean direction for the whole spectrum.
            by_bin = file.find("waveMeanDirection") and file.variables["waveMeanDirection"].ndim > 1
            direction = file.values("waveMeanDirection", *axes)[good] if by_bin else None
            density = file.values("waveEnergyDensity", *axes)[good]
            states = from_spectra(path, time[good], file.axis("waveFrequency"), density, direction)
            states = without_empty_spectra(path, states)
        else:
            period, direction = (
                file.values(n, time_name)[good] if file.find(n) else None for n in ("waveTp", "waveDp")
            )
            states = from_parameters(path, time[good], file.values("waveHs", time_name)[good], period, direction)
        if not good.all():
            states = states.with_notes(
                f"Records flagged as questionable, bad or missing were left out ({np.sum(~good)})."
            )
        return replace(
            states,
            site="".join(file.texts(file.find("metaStationName", "metaSiteLabel", "station_name"))),
            latitude=file.median(
                "metaDeployLatitude", "metaStationLatitude", "metaLatitude", "gpsLatitude", "latitude"
            ),
            longitude=file.median(
                "metaDeployLongitude", "metaStationLongitude", "metaLongitude", "gpsLongitude", "longitude"
            ),
            depth=file.median("metaWaterDepth"),
        )


FORMAT = Format("CDIP netCDF", _recognises, single_site_reader(_read))
