"""For each sea state read from a file: which record was used, and how the simulated sea differs from it."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from sim import theory
from sim.arrays import signed_degrees
from sim.display import shown
from sim.models.base import Model
from sim.results.findings import Fact
from sim.scenario import Scenario
from sim.scenario.sea_record import SeaRecord
from sim.scenario.source import KeyPath, dotted
from sim.scenario.spectra import BAND
from sim.scenario.waves import USUAL_SPREAD, Spectrum, Spread

MAX_SHOALING = 0.05  # A change of depth that alters the height by a greater fraction gets a warning.
MAX_SPEED_CHANGE = 0.1  # So does this change of phase speed, which turns waves that arrive at 45° by over 5°.
MAX_SINGLE_SEA_SPREAD = 50.0  # degrees; a wind sea has about 30°, so a wider spread suggests crossing seas
MAX_PEAK_OFFSET = 30.0  # degrees; so does a mean direction this far from the direction at the peak


def _seas(model: Model[Any]) -> list[tuple[KeyPath, Spectrum, SeaRecord]]:
    """The seas as the model runs them, which may be without a direction that the file offered."""
    return list(model.settings.seas_from_files()) if any(model.scenario.seas_from_files()) else []


def sea_file_facts(model: Model[Any]) -> Iterator[Fact]:
    for key, sea, record in _seas(model):
        owner = f" of {dotted(key[:-1])}" if key[:-1] else ""
        yield Fact(f"file_height{owner}", f"Hm0{owner} in {record.label}", record.significant_height, "m")
        yield Fact(f"file_period{owner}", f"Tp{owner} in that record", record.peak_period, "s")
        for name in record.keys_taken:
            yield Fact(f"file_{name}{owner}", f"{name.capitalize()}{owner} from that record", getattr(sea, name), "°")


def sea_file_warnings(model: Model[Any]) -> list[str]:
    """Each warning appears once, even if several storms read the same file."""
    scenario = model.scenario
    units = scenario.display_units
    warnings: list[str] = []
    for key, sea, record in _seas(model):
        warnings += record.notes
        warnings += _spectrum_warnings(dotted(key), sea, record, units)
        if scenario.has_directional_waves and isinstance(sea, Spread):
            warnings += _direction_warnings(dotted(key), sea, record)
        if key == ("waves",):
            # A basin's medium is the level water where its waves enter, and a tank's paddle is at x = 0.
            entry_depth = float(model.medium.water.bed.depth_at(0.0))
            full_scale = entry_depth * (getattr(sea, "scale", None) or 1)
            warnings += _depth_warnings(record, full_scale, scenario)
    return list(dict.fromkeys(warnings))


def _spectrum_warnings(key: str, sea: Spectrum, record: SeaRecord, units: str) -> Iterator[str]:
    height = shown(record.significant_height, "m", units, 3)
    if not record.frequencies:
        low, high = (multiple / record.peak_period for multiple in BAND)
        yield (
            f"{record.label} has no spectrum, only Hs = {height} and Tp = {record.peak_period:.3g} s. The "
            f"{sea.shape} shape is assumed, from {low:.3g} to {high:.3g} Hz. Set {key}.shape to use another."
        )
    if sea.significant_height and sea.significant_height != record.significant_height:
        yield (
            f"{key}.significant_height scales the sea of {record.label} from Hm0 = {height} to "
            f"{shown(sea.significant_height, 'm', units, 3)}, at the same periods. Remove the key to keep the "
            "height in the file."
        )
    if record.background:
        total = math.hypot(record.significant_height, record.background)
        yield (
            f"The background sea of {shown(record.background, 'm', units, 3)} in {record.label} has no spectrum, "
            f"and is left out. The swell alone has Hm0 = {height}, and both together have "
            f"{shown(total, 'm', units, 3)}."
        )


def _direction_warnings(key: str, sea: Spread, record: SeaRecord) -> Iterator[str]:
    if sea.direction is None and record.direction is not None:
        yield (
            f"The waves of {record.label} come from {record.direction:.0f}° at the spectral peak, but this run uses "
            f"its default direction. Set {key}.direction to a bearing from which waves can enter."
        )
    if "direction" in record.keys_taken and sea.spread is None:
        yield (
            f"The waves of {record.label} come from {sea.direction:.0f}°, but no directional spread was read, so "
            f"{USUAL_SPREAD:g}° is assumed. Distant swell is narrower. Set {key}.spread to use another."
        )
    if not record.keys_taken or record.direction is None or record.mean_direction is None:
        return
    offset = abs(signed_degrees(record.mean_direction - record.direction))
    if offset > MAX_PEAK_OFFSET or (record.spread or 0) > MAX_SINGLE_SEA_SPREAD:
        spread = f", with a spread of {record.spread:.0f}°" if record.spread else ""
        yield (
            f"{record.label} may hold crossing seas: its peak comes from {record.direction:.0f}°, and the whole sea "
            f"from {record.mean_direction:.0f}°{spread}. One mean direction describes them poorly. Try each with "
            f"{key}.direction and {key}.spread."
        )


def _depth_warnings(record: SeaRecord, entry_depth: float, scenario: Scenario) -> Iterator[str]:
    """The sea enters as the file has it. This gives the change that shoaling would make at the peak period."""
    if record.depth is None:
        return
    depths = np.array([math.inf if record.depth == "deep" else record.depth, entry_depth])
    gravity = scenario.water.gravity
    k = theory.wavenumber(2 * math.pi / record.peak_period, depths, gravity=gravity)
    cg = theory.group_speed(k, depths, gravity=gravity)
    shoaling = math.sqrt(cg[0] / cg[1])
    if abs(shoaling - 1) > MAX_SHOALING or abs(k[0] / k[1] - 1) > MAX_SPEED_CHANGE:
        there, here = (
            "deep water" if math.isinf(depth) else f"{shown(depth, 'm', scenario.display_units, 3)} of water"
            for depth in depths
        )
        remedy = (
            "Give the forecast's site the depth at which the waves enter, and a facing."
            if record.is_forecast
            else "Let the waves enter at the file's depth, or set waves.significant_height."
        )
        yield (
            f"The sea of {record.label} is for {there}, but enters unchanged in {here} (at full scale). Shoaling would "
            f"multiply its height by about {shoaling:.2f}, and refraction would turn oblique waves. {remedy}"
        )
