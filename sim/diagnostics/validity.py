"""Warnings for waves outside the range of linear theory, for coarse sampling, and for keys that have no effect."""

import math
from collections.abc import Iterator
from typing import Any

from sim.display import rounded_down, shown
from sim.models.medium import Sea
from sim.models.random_sea import SeaSpectrum
from sim.models.waves import GriddedModel
from sim.scenario import Scenario
from sim.scenario.sections import Output, Water
from sim.theory import constants
from sim.theory.limits import capillary_warnings, nonlinearity_warnings

MIN_SAMPLES_PER_WAVE = 8  # In time and in space. Plots and checks are inaccurate with fewer.
ROUNDING_MARGIN = 1e-9  # Relative. A value that is this close to its limit is within it.
MIN_REPORTED_BLOCKING = 0.01  # The fraction of the energy that a current must block to cause a warning.


def adjustable_order(scenario: Scenario) -> int | None:
    """The scenario's order in steepness, or None if only the first order is available for it."""
    second_order = scenario.model_copy(update={"order": 2})
    if any(problem.key == ("order",) for problem in second_order.problems()):
        return None
    return scenario.wave_order


def wave_warnings(sea: Sea, water: Water, units: str, order: int | None = None) -> Iterator[str]:
    """Warns of steepness, the Ursell number, breaking and surface tension, over a flat bed."""
    yield from nonlinearity_warnings(
        sea.height, sea.steepness, sea.highest_height, sea.wavenumber, water.depth, units, order, water.capillary_area
    )
    yield from capillary_warnings(sea.wavenumber, water.depth, water.fluid, units)


def growth_law_warnings(storm: str, sea: Sea, water: Water, units: str, *, is_track: bool = False) -> Iterator[str]:
    """Warns if a wind sea is generated in less than half of its deep-water wavelength, L₀ / 2 = gT² / 4π."""
    min_depth = water.gravity * sea.period**2 / (4 * math.pi)
    if water.depth >= min_depth:
        return
    remedy = "Remove water.depth, and give sites[].depth." if is_track else "Give the storm's waves, not its wind."
    yield (
        f"The sea of {storm} comes from growth laws for deep water, which for {sea.period:.3g} s waves means at least "
        f"{shown(min_depth, 'm', units, 3)}. In a depth of {shown(water.depth, 'm', units, 3)}, real waves are lower "
        f"and shorter. {remedy}"
    )


def unused_key_warnings(scenario: Scenario) -> Iterator[str]:
    """Warns of keys that have no effect. They are not errors, because stored scenarios that have them must run."""
    output = scenario.output
    tank = getattr(scenario, "tank", None)
    has_damping = tank is not None and tank.damping
    has_flow = scenario.stores_flow or any(gauge.z is not None for gauge in scenario.gauges or ())
    if scenario.water.viscosity != constants.VISCOSITY and not has_damping:
        yield no_effect_warning("water.viscosity", "a tank with tank.damping")
    if output.levels != Output().levels and not scenario.stores_flow:
        yield no_effect_warning("output.levels", "a field other than eta in output.fields")
    if output.stretching != "none" and not has_flow:
        yield no_effect_warning("output.stretching", "a gauge with a z, or output.fields")


def no_effect_warning(key: str, requirement: str) -> str:
    return f"{key} has no effect on this run: it needs {requirement}."


def sampling_warnings(model: GriddedModel[Any]) -> Iterator[str]:
    yield from step_warnings("time.step", model.layout.clock.step, model.sea.shortest_period)
    if model.layout.x.size and not model.layout.y.size:
        yield from _grid_warnings(model)


def step_warnings(key: str, step: float, period: float) -> Iterator[str]:
    samples = period / step
    if samples < MIN_SAMPLES_PER_WAVE * (1 - ROUNDING_MARGIN):
        yield (
            f"{key} = {step:g} s is coarse: it gives {_too_few(samples)} samples for the {period:.3g} s wave "
            f"(the minimum is {MIN_SAMPLES_PER_WAVE}). Each sample is exact, but plots and checks are less accurate. "
            f"Use {rounded_down(period / MIN_SAMPLES_PER_WAVE):g} s or less."
        )


def _too_few(samples: float) -> str:
    """A number of samples as text, which is never rounded up to the minimum."""
    return f"{min(samples, MIN_SAMPLES_PER_WAVE - 0.01):.3g}"


def _grid_warnings(model: GriddedModel[Any]) -> Iterator[str]:
    wavelength = model.shortest_wavelength
    samples = wavelength / model.layout.spacing
    min_samples = MIN_SAMPLES_PER_WAVE * (1 - ROUNDING_MARGIN)
    if samples >= min_samples:
        return
    consequence = "plots and checks are less accurate" if model.stores_eta else "the envelope is stored instead of η"
    points_needed = math.ceil((model.layout.x.size - 1) * min_samples / samples) + 1
    yield (
        f"The grid is coarse: it has {_too_few(samples)} points for the "
        f"{shown(wavelength, 'm', model.scenario.display_units, 3)} wave (the minimum is {MIN_SAMPLES_PER_WAVE}), so "
        f"{consequence}. Raise grid.points to {points_needed} or more."
    )


def blocking_warnings(sea: SeaSpectrum | None) -> Iterator[str]:
    if sea and sea.blocked_share >= MIN_REPORTED_BLOCKING:
        yield f"The current blocks the shortest waves, so {sea.blocked_share:.0%} of the wave energy is omitted."
