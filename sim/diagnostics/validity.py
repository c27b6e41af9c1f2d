"""Warnings for waves that linear theory, or the stored samples, cannot do justice to."""

import math
from collections.abc import Iterator
from typing import Any

from sim.display import shown
from sim.models.medium import Sea
from sim.models.random_sea import SeaSpectrum
from sim.models.waves import GriddedModel
from sim.scenario import GroupScenario, Scenario, TankScenario
from sim.scenario.sections import Output, Water
from sim.theory import constants
from sim.theory.limits import capillary_warnings, nonlinearity_warnings

MIN_SAMPLES_A_WAVE = 8


def order_open_to(scenario: TankScenario | GroupScenario) -> int | None:
    """Its order, or None if it could have no other than the first."""
    steeper = scenario.model_copy(update={"order": 2})
    return None if any(problem.key == ("order",) for problem in steeper.problems()) else scenario.order


def wave_warnings(sea: Sea, water: Water, units: str, order: int | None = None) -> Iterator[str]:
    """Over a level bed."""
    height = sea.height
    highest = sea.highest_height
    yield from nonlinearity_warnings(
        height, sea.steepness, highest, sea.wavenumber, water.depth, units, order, water.capillary_area
    )
    yield from capillary_warnings(sea.wavenumber, water.depth, water.fluid, units)


def wind_law_warnings(storm: str, sea: Sea, water: Water, units: str, *, is_track: bool = False) -> Iterator[str]:
    """For a sea that comes from a wind or a track."""
    if water.depth < (deep := water.gravity * sea.period**2 / (4 * math.pi)):
        yield (
            f"The sea of {storm} comes from growth laws for deep water, which its {sea.period:.3g} s waves need "
            f"{shown(deep, 'm', units, 3)} of. In {shown(water.depth, 'm', units, 3)} a real one is lower and shorter. "
            + ("Leave water.depth out, and give sites[].depth." if is_track else "Give its waves in place of its wind.")
        )


def idle_key_warnings(scenario: Scenario) -> Iterator[str]:
    """They are not refused, since scenarios that are stored with them must go on running."""
    output = scenario.output
    damps = isinstance(scenario, TankScenario) and scenario.tank.damping
    has_flow = scenario.stores_flow or any(gauge.z is not None for gauge in scenario.gauges or ())
    is_corrected = isinstance(scenario, TankScenario) and scenario.wavemaker.correction != "none"
    for key, is_idle, needs in (
        ("wavemaker.correction", is_corrected and scenario.wave_order == 1, "order: 2 or 3"),
        ("water.viscosity", scenario.water.viscosity != constants.VISCOSITY and not damps, "a tank with tank.damping"),
        (
            "output.levels",
            output.levels != Output().levels and not scenario.stores_flow,
            "a field besides eta in output.fields",
        ),
        ("output.stretching", output.stretching != "none" and not has_flow, "a gauge with a z, or output.fields"),
    ):
        if is_idle:
            yield f"{key} does nothing to this run: it needs {needs}."


def sampling_warnings(model: GriddedModel[Any]) -> Iterator[str]:
    layout = model.layout
    units = model.scenario.display_units
    yield from step_warnings("time.step", layout.clock.step, model.sea.shortest_period)
    if layout.x.size and not layout.y.size:
        yield from grid_warnings(
            layout.spacing, layout.x.size, model.shortest_wavelength, units, stores_eta=model.stores_eta
        )


def step_warnings(key: str, step: float, period: float) -> Iterator[str]:
    if period / step < MIN_SAMPLES_A_WAVE:
        yield (
            f"{key} = {step:.3g} s is coarse: {period / step:.3g} samples for the {period:.3g} s wave. Each sample is "
            f"exact, but traces and checks suffer. Use {period / MIN_SAMPLES_A_WAVE:.3g} s or less."
        )


def grid_warnings(spacing: float, points: int, wavelength: float, units: str, *, stores_eta: bool) -> Iterator[str]:
    samples = wavelength / spacing
    if samples < MIN_SAMPLES_A_WAVE:
        outcome = "pictures and checks suffer" if stores_eta else "the envelope is stored in place of η"
        yield (
            f"The grid is coarse: {samples:.3g} points for the {shown(wavelength, 'm', units, 3)} wave, so {outcome}. "
            f"Raise grid.points to {math.ceil((points - 1) * MIN_SAMPLES_A_WAVE / samples) + 1} or more."
        )


def blocking_warnings(sea: SeaSpectrum | None) -> Iterator[str]:
    if sea and sea.blocked_share >= 0.01:
        yield f"The current blocks the shortest waves, so {sea.blocked_share:.0%} of the sea's energy is left out."
