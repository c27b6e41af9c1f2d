"""L, c, cg and the front, as measured in a sampled surface, beside what theory says.

A measurement is told the period and the height that the sliders ask for, and neither a length nor a speed.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from sim.analysis.fields.crest import first_crest, follow_crests
from sim.analysis.fields.front import front_position, leading_edge, track_front
from sim.analysis.fields.speeds import flux_speed, pattern_speed, wavenumber_at, wavenumber_from_rest
from sim.analysis.records.envelope import envelope, fundamental
from sim.arrays import FloatArray
from sim.diagnostics.facts import beat_facts
from sim.diagnostics.tank_hump import LONG_KH
from sim.engine.fields.field import Quantity
from sim.lab.take import Marker, Packed, Reading
from sim.lab.units import Unit
from sim.models.base import Model
from sim.models.open_water.model import OpenWaterModel
from sim.models.tank.model import TankModel
from sim.models.tank_hump.model import TankHumpModel
from sim.models.waves import GriddedModel

# The shares of the wave below which the paddle's near field does not disturb its length, and its front.
NEAR_FIELD = 0.005
NEAR_FRONT = 0.05
# The shares of the way between which a front is timed: once it has formed, and before it meets its own echo.
FORMED = 0.2
CLEAR_OF_ECHO = 0.7
MIN_COLUMNS = 5
FEWEST_PERIODS = 3
MIN_WAVES = 2
# Waves this much lower than those asked for are only forerunners, or the edge of a group.
FAINT = 0.25
FLUX_TIMES = 8
FLUX_LEVELS = 24


@dataclass(frozen=True)
class Surface:
    time: FloatArray
    x: FloatArray
    eta: FloatArray
    outline: FloatArray


Measured = tuple[list[Reading], list[Marker]]


def readings_of(model: GriddedModel[Any], surface: Surface) -> Measured:
    if isinstance(model, TankHumpModel) and model.sea.wavenumber * model.depth < LONG_KH:
        return _long_wave_readings(model, surface), []
    if model.scenario.waves.type == "hump":
        k = model.sea.wavenumber
        note = "A hump holds waves of every length. Theory's is that of its slopes."
        crests = crest_readings(model, float(model.medium.omega(k)), k, None, note)
        return [*crests, energy_reading(model, k, None, "Use the ruler and the stopwatch.")], []
    if isinstance(model, TankModel):
        return _tank_readings(model, surface)
    assert isinstance(model, OpenWaterModel)
    return _open_water_readings(model, surface)


def crest_readings(model: Model[Any], omega: float, theory: float, found: float | None, note: str) -> list[Reading]:
    """From the wavenumber that theory gives, and the size of the one that was found."""
    system = model.scenario.display_units
    length = found and 2 * math.pi / found
    speed = found and math.copysign(omega / found, theory)
    steep = "Theory's is that of linear waves, which steep ones outrun." if model.scenario.wave_order == 3 else ""
    return [
        Reading.of("Wavelength", "L", length, 2 * math.pi / abs(theory), "m", system, note),
        Reading.of("Crest speed", "c", speed, omega / theory, "m/s", system, steep),
    ]


def energy_reading(model: Model[Any], wavenumber: float, found: float | None, note: str) -> Reading:
    theory = float(model.medium.group_speed(wavenumber))
    return Reading.of("Group speed", "cg", found, theory, "m/s", model.scenario.display_units, note)


def _long_wave_readings(model: TankHumpModel, surface: Surface) -> list[Reading]:
    """Of the half of a hump that sets out towards +x."""
    hump = model.hump
    flume = model.flume
    x = surface.x
    system = model.scenario.display_units
    level = next((end for start, end in flume.bed.flat_stretches() if start <= hump.x < end), hump.x)
    # Clear of the other half, and of its own echo.
    clear = np.flatnonzero((x >= hump.x + hump.width) & (x <= level - hump.width))
    timed = clear[:: max(clear.size // MIN_COLUMNS, 1)]
    passes = np.array([_crest_time(surface, column, hump.height) for column in timed])
    seen = np.isfinite(passes)
    speed = float(np.polyfit(passes[seen], x[timed][seen], 1)[0]) if seen.sum() >= MIN_COLUMNS else None
    note = "At the hump's depth, against √(gh)." if speed else "The crest is not seen to run over a level bed."
    readings = [Reading.of("Crest speed", "c", speed, math.sqrt(flume.gravity * model.depth), "m/s", system, note)]
    if x[-1] > hump.x + hump.width:
        arrival = _crest_time(surface, -1, hump.height)
        due = float(model.travel_time(0.0, x[-1]))
        note = "Of the crest, against ∫dx/√(gh)." if math.isfinite(arrival) else "The run does not cover its whole way."
        label = f"Time to {Unit.suiting(x[-1], 'm', system).text(x[-1], 4)}"
        readings.append(Reading.of(label, "", arrival, due, "s", system, note))
    return readings


def _crest_time(surface: Surface, column: int, height: float) -> float:
    """When the first crest from a hump of this height passes; NaN if that is not within the record."""
    crest, time = first_crest(surface.time, surface.eta[:, column])
    is_whole = crest and time and crest > FAINT * height / 2 and surface.time[0] <= 0 and time < surface.time[-2]
    return time if time and is_whole else math.nan


def _wavenumber(
    model: TankModel | OpenWaterModel, time: FloatArray, x: FloatArray, eta: FloatArray, is_from_rest: bool = False
) -> float | None:
    sea = model.sea
    if x.size < MIN_COLUMNS or np.ptp(time) < FEWEST_PERIODS * sea.period:
        return None
    measure = wavenumber_from_rest if is_from_rest else wavenumber_at
    return measure(sea.omega, time, x, eta) if np.abs(eta).max() > FAINT * sea.height / 2 else None


def _tank_readings(model: TankModel, surface: Surface) -> Measured:
    sea = model.sea
    flume = model.flume
    time = surface.time
    x = surface.x
    level = next((end for start, end in flume.bed.flat_stretches() if start <= 0), 0.0)
    columns = (x >= model.timing.clear_of_paddle(NEAR_FIELD)) & (x <= level)
    is_long = float(np.ptp(time)) >= 2 * FEWEST_PERIODS * sea.period
    is_from_rest = model.drive.components is not None and time[0] <= 0 and is_long
    found = _wavenumber(model, time, x[columns], surface.eta[:, columns], is_from_rest)
    note = "" if flume.bed.is_flat else "At the paddle's depth. Elsewhere, use the ruler."
    note = note if found else "Too few waves run over a level bed, clear of the paddle. Use the ruler."
    readings = crest_readings(model, sea.omega, sea.wavenumber, found, note)
    if model.drive.components is None or model.drive.components.omega.size > 1:
        return [
            *readings,
            energy_reading(model, sea.wavenumber, None, "Waves of several periods have no one front."),
        ], []

    amplitude = sea.height / 2
    far = min(level, flume.length * (CLEAR_OF_ECHO if flume.reflection else 1), x[-1])
    # Harmonics would put ripples on the outline, and the front would leap from one to the next.
    is_linear = model.scenario.wave_order == 1
    outline = surface.outline if is_linear else envelope(fundamental(surface.eta, sea.omega * (time[1] - time[0])))
    position = front_position(x, outline, amplitude)
    position[position > (CLEAR_OF_ECHO * flume.length if flume.reflection else math.inf)] = np.nan
    seen = x <= far
    beyond = max(model.timing.clear_of_paddle(NEAR_FRONT), FORMED * far)
    front = None
    if found and far - beyond >= MIN_WAVES * 2 * math.pi / found and seen.sum() >= MIN_COLUMNS:
        until = min(float(np.max(time[position <= far], initial=time[0])), model.timing.stop)
        front = track_front(time, x[seen], outline[:, seen], amplitude, beyond, until)
    note = (
        "The speed of the front, where the waves have half of their height. It nears cg as it runs farther."
        if front
        else "The front is not seen to run for two wavelengths over a level bed. Shorten the period."
    )
    reading = energy_reading(model, sea.wavenumber, front.speed if front else None, note)
    return [*readings, reading], [Marker("front", Packed.places(position))]


def _open_water_readings(model: OpenWaterModel, surface: Surface) -> Measured:
    sea = model.sea
    components = model.pattern.components
    kind = model.scenario.waves.type
    is_opposed = components is not None and np.ptp(np.sign(components.wavenumber)) > 0
    if is_opposed and model.scenario.water.current:
        found = None
        note = "Waves of several lengths run both ways. Use the ruler."
    else:
        found = _wavenumber(model, surface.time, surface.x, surface.eta)
        note = "At the peak period." if sea.is_random else "Of the highest train." if kind == "components" else ""
        note = note if found else "Too few waves pass through the picture."
    readings = crest_readings(model, sea.omega, sea.wavenumber, found, note)
    markers = []
    speed = None
    note = "Waves of many periods have no one group speed. Theory's is that of the main wave."
    if is_opposed:
        note = "The trains carry energy both ways."
    elif kind == "packet":
        speed = _group_speed(model, surface)
        note = "The speed of the group's outline."
        note = note if speed is not None else "The group is not in the picture for long enough."
        markers = [Marker("front", Packed.places(leading_edge(surface.x, surface.outline, sea.height / 4)))]
    elif components is not None and components.omega.size == 2:
        beat = next(fact.value for fact in beat_facts(components) if fact.name == "envelope_speed")
        note = "The speed of the groups' outline. Theory's is Δω/Δk of the two trains."
        system = model.scenario.display_units
        reading = Reading.of("Group speed", "cg", _group_speed(model, surface), beat, "m/s", system, note)
        group = follow_crests(surface.x, surface.outline, surface.outline, towards_x=beat > 0)
        return [*readings, reading], [Marker("group", Packed.places(group))]
    elif components is not None and components.omega.size == 1:
        speed = _flux_speed(model, surface)
        note = "An endless train has no front. This is its energy's flux over its energy."
    return [*readings, energy_reading(model, sea.wavenumber, speed, note)], markers


def _group_speed(model: OpenWaterModel, surface: Surface) -> float | None:
    # An envelope is least sure within a few periods of the ends of its record.
    rows = np.abs(surface.time - surface.time.mean()) < 0.4 * np.ptp(surface.time)
    if surface.outline[rows].max() < FAINT * model.sea.height / 2:
        return None
    return pattern_speed(surface.time[rows], surface.x, surface.outline[rows] ** 2)


def _flux_speed(model: OpenWaterModel, surface: Surface) -> float:
    """Through the water, which a current then carries along."""
    water = model.scenario.water
    time = surface.time[0] + model.sea.period * np.arange(FLUX_TIMES) / FLUX_TIMES
    nodes, weights = np.polynomial.legendre.leggauss(FLUX_LEVELS)
    # Below a wavelength there is 4e-6 of the flux.
    half = min(water.depth, model.sea.wavelength) / 2
    x = np.full(FLUX_LEVELS, surface.x[0])
    eta = model.linear_motion(time, Quantity.DISPLACEMENT_Z, 0, x[:1], np.zeros(1))
    head = model.linear_motion(time, Quantity.PRESSURE_HEAD, 0, x, half * (nodes - 1))
    u = model.linear_motion(time, Quantity.DISPLACEMENT_X, 1, x, half * (nodes - 1))
    return flux_speed(eta, head, u, half * weights) + water.current
