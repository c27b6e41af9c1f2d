"""Free waves on open water in the lab: their sliders, their sample and their readout."""

from dataclasses import replace

import numpy as np

from sim.analysis.fields.crest import follow_crests
from sim.analysis.fields.front import leading_edge
from sim.analysis.fields.speeds import flux_speed, pattern_speed
from sim.diagnostics.facts import beat_facts
from sim.engine.fields.field import Quantity
from sim.engine.fields.free_waves import FreeWaves
from sim.lab.phase_resolved import phase_resolved_sample
from sim.lab.readout import (
    Readout,
    Surface,
    dispersion_curve,
    dispersive_hump_readout,
    group_rows,
    is_significant,
    measured_wavenumber,
    phase_rows,
    ratio_rows,
)
from sim.lab.sample import Marker, PackedArray, ReadoutRow, Sample
from sim.lab.sliders import (
    Slider,
    current_slider,
    height_slider,
    open_sea_depth_slider,
    period_slider,
    wave_sections,
    width_slider,
)
from sim.models.open_water.model import OpenWaterModel
from sim.scenario.waves import Hump

ENVELOPE_RECORD_FRACTION = 0.8  # The middle part of the record is used, because an envelope is inaccurate at its ends.
# The quadrature of the energy flux.
FLUX_TIMES = 8  # equal steps over one period
FLUX_LEVELS = 24  # Gauss–Legendre nodes over the depth


def sliders(model: OpenWaterModel) -> list[Slider | None]:
    scenario = model.scenario
    waves = scenario.waves
    sections = wave_sections("waves", waves)
    return [
        width_slider(scenario, waves.width) if isinstance(waves, Hump) else period_slider(model, sections),
        open_sea_depth_slider(scenario, model.sea),
        height_slider(scenario, sections),
        current_slider(scenario, model.sea),
    ]


def sample(model: OpenWaterModel) -> Sample:
    return phase_resolved_sample(model, readout)


def readout(model: OpenWaterModel, surface: Surface) -> Readout:
    if isinstance(model.scenario.waves, Hump):
        return dispersive_hump_readout(model)
    k, note = _wavenumber(model, surface)
    group = _group_readout(model, surface, k)
    return replace(group, rows=[*phase_rows(model, model.sea.omega, model.sea.wavenumber, k, note), *group.rows])


def _has_opposing_components(model: OpenWaterModel) -> bool:
    components = model.pattern.components
    return components is not None and bool(np.ptp(np.sign(components.wavenumber)) > 0)


def _wavenumber(model: OpenWaterModel, surface: Surface) -> tuple[float | None, str]:
    """The measured magnitude of k in rad/m, and a note on it."""
    sea = model.sea
    if _has_opposing_components(model) and model.scenario.water.current:
        return None, "Waves of different lengths travel in both directions. Use the ruler."
    k = measured_wavenumber(sea, surface.time, surface.x, surface.eta)
    if not k:
        note = "Too few waves pass through the picture."
    elif sea.is_random:
        note = "Measured at the peak period."
    elif model.scenario.waves.type == "components":
        note = "Measured for the highest component."
    else:
        note = ""
    return k, note


def _group_readout(model: OpenWaterModel, surface: Surface, k: float | None) -> Readout:
    """The rows for cg, measured by the method that suits the waves, and a marker on the group if there is one."""
    components = model.pattern.components
    speed = None
    markers = []
    if _has_opposing_components(model):
        note = "The components carry energy in both directions."
    elif model.scenario.waves.type == "packet":
        speed = _envelope_speed(model, surface)
        note = "The group is not in the picture for long enough." if speed is None else "The speed of the envelope."
        front = leading_edge(surface.x, surface.envelope, model.sea.height / 4)
        markers.append(Marker("front", PackedArray.positions(front)))
    elif components is not None and components.omega.size == 2:
        return _beat_readout(model, components, surface, k)
    elif components is not None and components.omega.size == 1:
        speed = _energy_speed(model, surface)
        note = "A steady regular wave has no front, so cg = energy flux / energy density."
    else:
        note = "Waves of many periods have no single group speed. The theory is for the main wave."
    return Readout(group_rows(model, model.sea.wavenumber, k, speed, note), markers)


def _beat_readout(model: OpenWaterModel, components: FreeWaves, surface: Surface, k: float | None) -> Readout:
    theory = next(fact.value for fact in beat_facts(components) if fact.name == "envelope_speed")
    note = "The speed of the envelope. The theory is Δω/Δk for the two components."
    system = model.scenario.display_units
    speed = _envelope_speed(model, surface)
    rows = [
        ReadoutRow.of("Group speed", "Δω/Δk", speed, theory, "m/s", system, note),
        *ratio_rows(model, model.sea.omega, model.sea.wavenumber, k, speed, theory, "Δω/Δk divided by c."),
    ]
    curve = dispersion_curve(model, components.wavenumber, theory)
    return Readout(rows, [group_marker(surface, towards_x=theory > 0)], curve)


def group_marker(surface: Surface, *, towards_x: bool) -> Marker:
    """Follows one maximum of the envelope."""
    position = follow_crests(surface.x, surface.envelope, surface.envelope, towards_x=towards_x)
    return Marker("group", PackedArray.positions(position))


def _envelope_speed(model: OpenWaterModel, surface: Surface) -> float | None:
    time = surface.time
    rows = np.abs(time - time.mean()) < ENVELOPE_RECORD_FRACTION / 2 * np.ptp(time)
    if not is_significant(surface.envelope[rows], model.sea):
        return None
    return pattern_speed(time[rows], surface.x, surface.envelope[rows] ** 2)


def _energy_speed(model: OpenWaterModel, surface: Surface) -> float:
    """The energy flux divided by the energy density, relative to the water, plus the current, in m/s."""
    water = model.scenario.water
    time = surface.time[0] + model.sea.period * np.arange(FLUX_TIMES) / FLUX_TIMES
    nodes, weights = np.polynomial.legendre.leggauss(FLUX_LEVELS)
    # Only 4e-6 of the flux lies deeper than one wavelength.
    half_depth = min(water.depth, model.sea.wavelength) / 2
    x = np.full(FLUX_LEVELS, surface.x[0])
    z = half_depth * (nodes - 1)
    eta = model.linear_motion(time, Quantity.DISPLACEMENT_Z, 0, x[:1], np.zeros(1))
    pressure_head = model.linear_motion(time, Quantity.PRESSURE_HEAD, 0, x, z)
    u = model.linear_motion(time, Quantity.DISPLACEMENT_X, 1, x, z)
    return flux_speed(eta, pressure_head, u, half_depth * weights) + water.current
