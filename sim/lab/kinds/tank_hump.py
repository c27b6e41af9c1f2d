"""A hump in a tank in the lab: its sliders, its sample and its readout."""

import math

import numpy as np

from sim.analysis.fields.crest import first_crest
from sim.diagnostics.tank_hump import is_long_wave
from sim.display import unit_for
from sim.engine.summation.clock import Clock
from sim.lab.kinds.tank import reflection_slider, tank_depth_slider, tank_ends
from sim.lab.phase_resolved import phase_resolved_sample
from sim.lab.readout import MIN_AMPLITUDE_FRACTION, MIN_FIT_POINTS, Readout, Surface, dispersive_hump_readout
from sim.lab.sample import ReadoutRow, Sample, TankEnds
from sim.lab.sliders import Slider, height_slider, scenario_text, wave_sections, width_slider
from sim.models.tank_hump.model import TankHumpModel

# The field is computed until the reflections have decayed, which takes too long for a coefficient just below 1.
REFLECTION_STOPS = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 1.0)


def sliders(model: TankHumpModel) -> list[Slider | None]:
    scenario = model.scenario
    return [
        width_slider(scenario, model.hump.width),
        tank_depth_slider(scenario, "the wall"),
        height_slider(scenario, wave_sections("waves", model.hump)),
        reflection_slider(scenario, REFLECTION_STOPS, max_typed=REFLECTION_STOPS[-2]),
    ]


def sample(model: TankHumpModel) -> Sample:
    return phase_resolved_sample(model, readout, _ends)


def _ends(model: TankHumpModel, clock: Clock) -> TankEnds:
    return tank_ends(model.scenario, paddle_displacement=np.zeros(clock.count))


def readout(model: TankHumpModel, surface: Surface) -> Readout:
    """For a long wave, the speed and the travel time of the half of the hump that travels towards +x."""
    if not is_long_wave(model):
        return dispersive_hump_readout(model)
    rows = [_crest_speed_row(model, surface)]
    if surface.x[-1] > model.hump.x + model.hump.width:
        rows.append(_travel_time_row(model, surface))
    return Readout(rows)


def _crest_speed_row(model: TankHumpModel, surface: Surface) -> ReadoutRow:
    hump = model.hump
    x = surface.x
    flat_end = next((end for start, end in model.flume.bed.flat_stretches() if start <= hump.x < end), hump.x)
    # One width separates the crest from the other half of the hump, and from its own reflection.
    clear_columns = np.flatnonzero((x >= hump.x + hump.width) & (x <= flat_end - hump.width))
    columns = clear_columns[:: max(clear_columns.size // MIN_FIT_POINTS, 1)]
    times = np.array([_crest_time(surface, column, hump.height) for column in columns])
    is_timed = np.isfinite(times)
    speed = None
    note = "The crest must cross a longer section of flat bed to measure c."
    if is_timed.sum() >= MIN_FIT_POINTS:
        speed = float(np.polyfit(times[is_timed], x[columns][is_timed], 1)[0])
        note = "Measured at the depth of the hump. The theory is √(gh)."
    theory = math.sqrt(model.flume.gravity * model.depth)
    return ReadoutRow.of("Crest speed", "c", speed, theory, "m/s", model.scenario.display_units, note)


def _travel_time_row(model: TankHumpModel, surface: Surface) -> ReadoutRow:
    system = model.scenario.display_units
    end = surface.x[-1]
    arrival = _crest_time(surface, -1, model.hump.height)
    if math.isfinite(arrival):
        note = "The travel time of the crest. The theory is ∫dx/√(gh)."
    else:
        note = "The run does not cover the whole travel time."
    label = f"Time to {scenario_text(end, unit_for(end, 'm', system), 4)}"
    return ReadoutRow.of(label, "", arrival, float(model.travel_time(0.0, end)), "s", system, note)


def _crest_time(surface: Surface, column: int, hump_height: float) -> float:
    """The time at which the first crest passes one x, in s. NaN if the record does not contain that crest."""
    elevation, time = first_crest(surface.time, surface.eta[:, column])
    if not elevation or not time or elevation <= MIN_AMPLITUDE_FRACTION * hump_height / 2:
        return math.nan
    is_within_record = surface.time[0] <= 0 and time < surface.time[-2]
    return time if is_within_record else math.nan
