"""Sea states from a file of any format."""

from dataclasses import replace
from pathlib import Path

from sim.errors import InputError
from sim.parsing.dates import zone_option
from sim.readers import registry
from sim.readers.format import FileHead
from sim.readers.sea_states.states import BinDirections, SeaStates
from sim.readers.tables.dates import ZONE_NOT_USED


def read_states(path: str | Path, site: str | None = None, time_zone: str | None = None) -> SeaStates:
    """Reads the sea states at one site. In a file of several, ``site`` is a name, a number from 1 or a position."""
    from sim.readers.sea_states import plain_table, swan

    zone = zone_option(time_zone)
    zoneless_readers = {plain_table.FORMAT.name: plain_table.read_plain_table, swan.FORMAT.name: swan.read_spectra}
    with registry.reading(Path(path), registry.SEA_STATE_FORMATS) as found:
        if read := zoneless_readers.get(found.name):
            states = read(Path(path), site, zone)
        else:
            states = found.read(Path(path), site).with_notes(*[ZONE_NOT_USED] * bool(zone))
    return replace(states, format=found.name)


def read_bin_directions(path: Path) -> BinDirections:
    """Reads the direction of each frequency bin, from an NDBC direction file or from spectra that include it."""
    from sim.readers.sea_states import ndbc  # As in the registry, a format is imported only when it is needed.

    if ndbc.FORMAT.recognises(FileHead(path)):
        return ndbc.read_directions(path)
    states = read_states(path)
    if states.frequency is None or states.mean_direction is None:
        raise InputError(f"{path}: this file has no direction for each frequency. Give one such as NDBC's .swdir.")
    return BinDirections(states.time, states.frequency, states.mean_direction, states.notes)


def holds_sea_states(path: Path) -> bool:
    file_head = FileHead(path)
    return any(each.recognises(file_head) for each in registry.SEA_STATE_FORMATS.formats())
