"""For each sea state read from a file: which record was used, and how the simulated sea differs from it."""

from collections.abc import Iterator

from sim.display import shown
from sim.results.findings import Fact
from sim.scenario import Scenario
from sim.scenario.source import dotted
from sim.scenario.spectra import BAND
from sim.scenario.waves import Spread


def sea_file_facts(scenario: Scenario) -> Iterator[Fact]:
    for key, _, record in scenario.seas_from_files():
        owner = f" of {dotted(key[:-1])}" if key[:-1] else ""
        yield Fact(f"file_height{owner}", f"Hm0{owner} in {record.label}", record.significant_height, "m")
        yield Fact(f"file_period{owner}", f"Tp{owner} in that record", record.peak_period, "s")


def sea_file_warnings(scenario: Scenario) -> list[str]:
    """Each warning appears once, even if several storms read the same file."""
    return list(dict.fromkeys(_warnings(scenario)))


def _warnings(scenario: Scenario) -> Iterator[str]:
    units = scenario.display_units
    for key, sea, record in scenario.seas_from_files():
        yield from record.notes
        height = shown(record.significant_height, "m", units, 3)
        if not record.frequencies:
            low, high = (multiple / record.peak_period for multiple in BAND)
            yield (
                f"{record.label} has no spectrum, only Hs = {height} and Tp = {record.peak_period:.3g} s. The "
                f"{sea.shape} shape is assumed, from {low:.3g} to {high:.3g} Hz. Set {dotted(key)}.shape to use "
                "another."
            )
        if sea.significant_height and sea.significant_height != record.significant_height:
            yield (
                f"{dotted(key)}.significant_height scales the sea of {record.label} from Hm0 = {height} to "
                f"{shown(sea.significant_height, 'm', units, 3)}, at the same periods. Remove the key to keep the "
                "height in the file."
            )
        has_default_direction = isinstance(sea, Spread) and sea.direction is None
        if scenario.has_directional_waves and has_default_direction and record.direction is not None:
            yield (
                f"The waves of {record.label} come from {record.direction:.0f}° at the spectral peak, but directions "
                f"in a file are not used. Set {dotted(key)}.direction to use this direction."
            )
