"""A tank with a paddle in the lab: its sliders, its sample and its readout."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from sim.analysis.fields.front import front_position, track_front
from sim.analysis.records.envelope import envelope, fundamental
from sim.arrays import FloatArray
from sim.display import unit_for
from sim.engine.summation import stepper
from sim.engine.summation.clock import Clock
from sim.engine.tank.driven_waves import DrivenWaves
from sim.lab.phase_resolved import phase_resolved_sample
from sim.lab.readout import (
    MIN_FIT_PERIODS,
    MIN_FIT_POINTS,
    Readout,
    Surface,
    group_rows,
    measured_wavenumber,
    phase_rows,
)
from sim.lab.sample import Marker, PackedArray, Sample, TankEnds
from sim.lab.sliders import (
    Edits,
    Slider,
    depth_slider,
    geometric_stops,
    height_slider,
    period_slider,
    scenario_text,
    wave_sections,
)
from sim.models.tank.model import TankModel
from sim.scenario import TankScenario

REFLECTION_STOPS = tuple(step / 20 for step in range(21))
# A measurement starts where the evanescent modes have decayed to this fraction of the wave.
NEAR_FIELD_FOR_WAVELENGTH = 0.005
NEAR_FIELD_FOR_FRONT = 0.05
# The front is timed after it has formed and before it meets its own reflection.
FRONT_START = 0.2  # A fraction of the distance over which the front is visible.
FRONT_END = 0.7  # A fraction of the length of a tank that reflects.
MIN_FRONT_WAVELENGTHS = 2  # The distance over which the front must be timed.


def sliders(model: TankModel) -> list[Slider | None]:
    scenario = model.scenario
    sections = wave_sections("waves", scenario.waves)
    return [
        period_slider(model, sections),
        tank_depth_slider(scenario, "the paddle"),
        height_slider(scenario, sections, has_surf_zone=bool(scenario.waterline)),
        reflection_slider(scenario, REFLECTION_STOPS),
    ]


def tank_depth_slider(scenario: TankScenario, near_end: str) -> Slider:
    """A slider for the depth at x = 0, from 0.1 to 2 times the scenario's. ``near_end`` names what stands there."""
    depth = scenario.water.depth
    unit = unit_for(depth, "m", scenario.display_units)
    label = "Depth" if scenario.water.bed.is_flat else f"Depth at {near_end}"
    linked_depths = {"tank.breaker_depth": scenario.tank.breaker_depth} if scenario.tank.breaker_depth else None
    return depth_slider(scenario, label, unit, geometric_stops(unit, depth / 10, 2 * depth), linked_depths)


def reflection_slider(scenario: TankScenario, stops: Iterable[float], max_typed: float = 1.0) -> Slider | None:
    """None if the tank ends on a dry beach."""
    if scenario.waterline:
        return None
    unit = unit_for(scenario.tank.reflection, "", scenario.display_units)

    def edits(reflection: float) -> Edits:
        return {"tank.reflection": scenario_text(reflection, unit)}

    slider = Slider.of("reflection", "Reflection", unit, scenario.tank.reflection, stops, edits)
    return replace(slider, max_typed=max_typed)


def sample(model: TankModel) -> Sample:
    return phase_resolved_sample(model, readout, _ends)


def _ends(model: TankModel, clock: Clock) -> TankEnds:
    return tank_ends(model.scenario, model.paddle(clock))


def tank_ends(scenario: TankScenario, paddle_displacement: FloatArray) -> TankEnds:
    return TankEnds(
        length=scenario.tank.length,
        paddle=PackedArray.wave(paddle_displacement),
        hinge_depth=scenario.hinge_depth if math.isfinite(scenario.hinge_depth) else None,
        reflection=None if scenario.waterline else scenario.tank.reflection,
    )


def readout(model: TankModel, surface: Surface) -> Readout:
    """L and c on the flat section next to the paddle, and for a regular wave cg from the speed of its front."""
    sea = model.sea
    bed = model.flume.bed
    components = model.drive.components
    time = surface.time
    x = surface.x
    flat_end = next((end for start, end in bed.flat_stretches() if start <= 0), 0.0)
    columns = (x >= model.timing.near_field_end(NEAR_FIELD_FOR_WAVELENGTH)) & (x <= flat_end)
    is_long_run = float(np.ptp(time)) >= 2 * MIN_FIT_PERIODS * sea.period
    starts_from_rest = components is not None and time[0] <= 0 and is_long_run
    k = measured_wavenumber(sea, time, x[columns], surface.eta[:, columns], starts_from_rest=starts_from_rest)
    if not k:
        note = "Too few waves cross the flat section beyond the paddle's near field. Use the ruler."
    elif bed.is_flat:
        note = ""
    else:
        note = "Measured at the depth of the paddle. Elsewhere, use the ruler."
    rows = phase_rows(model, sea.omega, sea.wavenumber, k, note)
    if components is None or components.omega.size > 1:
        note = "Waves of several periods have no single front."
        return Readout([*rows, *group_rows(model, sea.wavenumber, k, None, note)])

    speed = _front_speed(model, surface, flat_end, k)
    if speed is None:
        note = "The front must cross two wavelengths of flat bed to measure cg. Lower Period."
    else:
        note = "The speed of the front, where the waves have half of their full height. It tends to cg with distance."
    rows += group_rows(model, sea.wavenumber, k, speed, note)
    return Readout(rows, [Marker("front", PackedArray.positions(_front_marker(model, surface)))])


def _fundamental_envelope(model: TankModel, surface: Surface) -> FloatArray:
    """Harmonics would make the envelope oscillate, so that the front would jump from one maximum to the next."""
    if model.scenario.wave_order == 1:
        return surface.envelope
    return envelope(fundamental(surface.eta, model.sea.omega * (surface.time[1] - surface.time[0])))


def _front_marker(model: TankModel, surface: Surface) -> FloatArray:
    """The x at which the incident waves have half of their local steady height. NaN once the front has arrived."""
    flume = model.flume
    time = surface.time
    if flume.far_end_reflects:
        # Near the far end the front meets its own reflection, so it is followed in the same tank without one.
        incident = DrivenWaves(replace(flume, reflection=0.0), model.drive.forcing, model.layout.clock)
        wave_envelope = envelope(stepper.sample(incident, Clock(time[0], time[1] - time[0], time.size), surface.x))
    else:
        wave_envelope = _fundamental_envelope(model, surface)
    # Waves that shoal or decay never reach a level that is fixed at the paddle, or reach it too early.
    is_wet = surface.x <= flume.length
    x = surface.x[is_wet]
    return front_position(x, wave_envelope[:, is_wet] / flume.gain(model.sea.omega, x), model.sea.height / 2)


def _front_speed(model: TankModel, surface: Surface, flat_end: float, k: float | None) -> float | None:
    """The speed of the front in m/s over the flat bed, if it can be measured. ``k`` is the measured value."""
    flume = model.flume
    time = surface.time
    x = surface.x
    amplitude = model.sea.height / 2
    wave_envelope = _fundamental_envelope(model, surface)
    position = front_position(x, wave_envelope, amplitude)
    end = min(flat_end, flume.length, x[-1])
    if flume.reflection:
        end = min(end, FRONT_END * flume.length)
    start = max(model.timing.near_field_end(NEAR_FIELD_FOR_FRONT), FRONT_START * end)
    columns = x <= end
    if not k or end - start < MIN_FRONT_WAVELENGTHS * 2 * math.pi / k or columns.sum() < MIN_FIT_POINTS:
        return None
    end_time = min(float(np.max(time[position <= end], initial=time[0])), model.timing.stop)
    front = track_front(time, x[columns], wave_envelope[:, columns], amplitude, start, end_time)
    return front.speed if front else None
