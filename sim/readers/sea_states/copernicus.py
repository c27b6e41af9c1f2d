"""The gridded wave products of the Copernicus Marine Service: ``VHM0``, with ``VTPK`` and ``VPED`` or ``VMDR``."""

from pathlib import Path

from sim.readers.format import FileHead, Format
from sim.readers.sea_states.building import MEAN_DIRECTION, from_parameters
from sim.readers.sea_states.netcdf import opened, variables_of
from sim.readers.sea_states.states import SeaStates


def _recognises(file_head: FileHead) -> bool:
    # The service's in-situ files have a TIME, and flags of quality that are not read here.
    return {"VHM0", "time"} <= variables_of(file_head)


def _read(path: Path, site: str | None = None) -> SeaStates:
    with opened(path) as whole:
        point = whole.at_site(site, "time")
        file = point.file
        name = whole.find("VPED", "VMDR")
        height = file.values("VHM0", "time")
        period = file.optional("VTPK", "time")
        states = from_parameters(path, whole.seconds("time"), height, period, file.optional(name, "time"))
        return point.label(states.with_notes(MEAN_DIRECTION) if name == "VMDR" else states)


FORMAT = Format("Copernicus Marine netCDF", _recognises, _read)
