"""The Beats tab: two components on open water, each with a period and a height of its own."""

import math
from dataclasses import replace

import numpy as np

from sim.analysis.fields.components import MeasuredComponent, beat_speed, components_of, find_components
from sim.engine.summation import stepper
from sim.engine.summation.clock import Clock
from sim.lab.kinds import open_water
from sim.lab.phase_resolved import phase_resolved_sample
from sim.lab.readout import Readout, Surface, dispersion_curve, ratio_rows
from sim.lab.sample import PackedArray, ReadoutRow, Sample
from sim.lab.sliders import HEIGHT_RANGE, PERIOD_RANGE, Slider, open_sea_depth_slider, proportional_slider
from sim.models.open_water.model import OpenWaterModel
from sim.scenario.waves import Component, Components

# The components are fitted to a corner of the surface with at most this many samples along each axis, for speed.
FITTED_SAMPLES = 200
_SUBSCRIPTS = "₁₂"


def _components(model: OpenWaterModel) -> tuple[Component, ...]:
    waves = model.scenario.waves
    assert isinstance(waves, Components)
    return tuple(waves.components)


def sliders(model: OpenWaterModel) -> list[Slider | None]:
    scenario = model.scenario
    found = []
    for index, component in enumerate(_components(model)):
        for key, si_unit, multiples in (("period", "s", PERIOD_RANGE), ("height", "m", HEIGHT_RANGE)):
            value = {f"waves.components[{index}].{key}": getattr(component, key)}
            label = f"{key.capitalize()} {index + 1}"
            found.append(proportional_slider(scenario, f"{key}{index + 1}", label, si_unit, value, multiples))
    return [*found, open_sea_depth_slider(scenario, model.sea)]


def sample(model: OpenWaterModel) -> Sample:
    """The sample of the sum, with each component beside it."""
    total = phase_resolved_sample(model, readout)
    assert total.eta
    steps, points = total.eta.shape
    start, end = total.time
    clock = Clock(start, (end - start) / (steps - 1), steps)
    x = np.linspace(*total.x, points)
    fields = [model.medium.components([component]) for component in _components(model)]
    return replace(total, components=[PackedArray.wave(stepper.sample(field, clock, x)) for field in fields])


def readout(model: OpenWaterModel, surface: Surface) -> Readout:
    field = model.pattern.components
    assert field
    if field.omega.size == 1:
        # Equal periods add up to one regular wave.
        return open_water.readout(model, surface)
    theory = components_of(field.omega, field.wavenumber, field.amplitude)
    first, second = theory
    measured = _measured_pair(surface, is_first_shorter=first.omega > second.omega)
    system = model.scenario.display_units

    def figures(pair: list[MeasuredComponent]) -> list[float]:
        lengths = [math.tau / each.wavenumber for each in pair]
        speeds = [each.omega / each.wavenumber for each in pair]
        return [*lengths, *speeds, math.tau / abs(pair[0].wavenumber - pair[1].wavenumber), beat_speed(pair)]

    note = "From two components fitted to the sum." if measured else "The periods are too close to be separated."
    headings = [
        *(("Wavelength", f"L{subscript}", "m", "") for subscript in _SUBSCRIPTS),
        *(("Crest speed", f"c{subscript}", "m/s", "") for subscript in _SUBSCRIPTS),
        ("Group length", "2π/Δk", "m", ""),
        ("Group speed", "Δω/Δk", "m/s", note),
    ]
    values = figures(measured) if measured else [math.nan] * len(headings)
    rows = [
        ReadoutRow.of(label, symbol, value, expected, si_unit, system, remark)
        for (label, symbol, si_unit, remark), value, expected in zip(headings, values, figures(theory), strict=True)
    ]
    mean_k = (first.wavenumber + second.wavenumber) / 2
    measured_k = sum(each.wavenumber for each in measured) / 2 if measured else None
    mean_omega = (first.omega + second.omega) / 2
    rows += ratio_rows(model, mean_omega, mean_k, measured_k, values[-1], beat_speed(theory), "For the mean ω and k.")
    curve = dispersion_curve(model, field.wavenumber, beat_speed(theory))
    return Readout(rows, [open_water.group_marker(surface, towards_x=True)], curve)


def _measured_pair(surface: Surface, *, is_first_shorter: bool) -> list[MeasuredComponent]:
    """The two components in the surface, in the order of the sliders. Empty if they cannot be separated."""
    eta = surface.eta[:FITTED_SAMPLES, :FITTED_SAMPLES]
    found = find_components(eta, surface.time[1] - surface.time[0], surface.x[1] - surface.x[0], 2, opposing=False)
    return sorted(found, key=lambda each: each.omega, reverse=is_first_shorter) if len(found) == 2 else []
