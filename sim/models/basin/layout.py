"""When and where a basin's run is sampled."""

from dataclasses import replace

import numpy as np

from sim.engine.basin.coefficients import real_wavenumber
from sim.models.basin.drive import BasinDrive, FocusDrive
from sim.models.layout import Defaults, Layout, lay_out, round_down
from sim.scenario.basin import BasinParticles, BasinScenario
from sim.scenario.sections import Axis, Gauge
from sim.scenario.source import KeyPath
from sim.theory.dispersion import group_speed

STEPS_PER_PERIOD = 10  # of the main wave; the shortest gets at least half as many
STEADY_STEPS_PER_PERIOD = 24
POINTS_PER_WAVE = 10  # of the main wave, in the shallower part of the basin
MAX_DEFAULT_POINTS = 100_000  # unless that leaves fewer than four for each wave
SHALLOW_QUANTILE = 0.1  # of the depths outside the surf zone
# The default duration, in main periods after the waves have crossed the basin or have focused.
SETTLING_PERIODS = 8
SEA_PERIODS = 30
STEADY_SEA_PERIODS = 8
GAUGE_FRACTIONS = (0.25, 0.5, 0.75)


def basin_layout(scenario: BasinScenario, drive: BasinDrive) -> Layout:
    _require_points_in_water(scenario, drive)
    grid = scenario.grid and scenario.grid.model_copy(update={"y": scenario.grid.y or Axis()})
    defaults = _defaults(scenario, drive)
    time = scenario.time
    if time.steady:
        time = time.model_copy(update={"step": time.step or defaults.step})
    layout = lay_out(scenario.model_copy(update={"grid": grid, "time": time, "particles": BasinParticles()}), defaults)
    gauges = tuple(gauge.model_copy(update={"y": gauge.y or 0.0}) for gauge in layout.gauges)
    return replace(layout, gauges=gauges, particles=np.array(scenario.particles.positions or (), float).reshape(-1, 3))


def _defaults(scenario: BasinScenario, drive: BasinDrive) -> Defaults:
    basin = drive.maker.basin
    sea = drive.sea
    depths = basin.sampled_bed[1]
    depths = np.sort(depths[depths > basin.breaker_depth])
    shallow, median = depths[(np.array([SHALLOW_QUANTILE, 0.5]) * depths.size).astype(int)]
    shortest = 2 * np.pi / float(real_wavenumber(basin, sea.omega, shallow))
    coarsest = float(np.clip(np.sqrt(basin.size.real * basin.size.imag / MAX_DEFAULT_POINTS), 0, shortest / 4))
    spacing = max(min(shortest / POINTS_PER_WAVE, np.pi / 2 / sea.highest_wavenumber), coarsest)

    step = round_down(min(sea.period, 2 * sea.shortest_period) / STEPS_PER_PERIOD)
    if isinstance(drive, FocusDrive):
        duration = drive.focus_time + SETTLING_PERIODS / 2 * sea.period
    elif scenario.time.steady:
        is_periodic = sea.lowest_omega == sea.highest_omega
        duration = sea.period * (1 if is_periodic else STEADY_SEA_PERIODS)
        step = sea.period / STEADY_STEPS_PER_PERIOD if is_periodic else step
    else:
        k = real_wavenumber(basin, sea.omega if sea.is_random else sea.highest_omega, median)
        speed = float(group_speed(k, median, **scenario.water.fluid))
        crossing = abs(basin.size.real * drive.heading.real) + abs(basin.size.imag * drive.heading.imag)
        duration = drive.ramp + crossing / speed + sea.period * (SEA_PERIODS if sea.is_random else SETTLING_PERIODS)
    return Defaults(
        start=0.0,
        duration=duration,
        step=step,
        x_start=basin.lower_left.real,
        x_stop=basin.upper_right.real,
        spacing=spacing,
        extra_gauges=_default_gauges(drive),
        y_range=scenario.basin.y,
    )


def _default_gauges(drive: BasinDrive) -> tuple[Gauge, ...]:
    """At a focus, or else along the centre line in the direction of the waves, wherever that is open water."""
    if isinstance(drive, FocusDrive):
        return (Gauge(name="focus", x=drive.focus.real, y=drive.focus.imag),)
    basin = drive.maker.basin
    is_along_x = abs(drive.heading.real) >= abs(drive.heading.imag)
    line = (
        basin.size.real * np.sign(drive.heading.real)
        if is_along_x
        else 1j * basin.size.imag * np.sign(drive.heading.imag)
    )
    points = basin.lower_left + basin.size / 2 + line * (np.array(GAUGE_FRACTIONS) - 0.5)
    points = points[basin.is_wet(points) & (basin.depth_at(points) > basin.breaker_depth)]
    clear = [point for point in points if not drive.is_singular_at(point)]
    return tuple(Gauge(x=point.real, y=point.imag) for point in clear)


def _require_points_in_water(scenario: BasinScenario, drive: BasinDrive) -> None:
    basin = drive.maker.basin
    places: list[tuple[KeyPath, complex, float | None]] = []
    places += [(("gauges", n), complex(each.x, each.y or 0.0), each.z) for n, each in enumerate(scenario.gauges or ())]
    places += [(("dippers", n), complex(each.x, each.y), None) for n, each in enumerate(scenario.dippers)]
    positions = enumerate(scenario.particles.positions or ())
    places += [(("particles", "positions", n), complex(x, y), z) for n, (x, y, z) in positions]
    if isinstance(drive, FocusDrive):
        places.append((("waves", "focus_x"), drive.focus, None))
    points = np.array([point for _, point, _ in places], dtype=complex)
    surroundings = zip(places, basin.depth_at(points), basin.is_in_structure(points), strict=True)
    for (key, point, z), depth, is_in_structure in surroundings:
        where = f"at ({point.real:g}, {point.imag:g}) m"
        if is_in_structure:
            scenario.refuse(key, f"is inside a structure, {where}. Move it into the water.")
        if depth <= 0:
            scenario.refuse(key, f"is on land, {where}, {-depth:z.3g} m above the water. Move it into the water.")
        if key[0] in ("dippers", "waves") and depth <= basin.breaker_depth:
            scenario.refuse(key, f"is in the surf zone, {where}. Move it into over {basin.breaker_depth:g} m of water.")
        if basin.is_on_wall(point):
            scenario.refuse(key, f"is on a thin wall, {where}, whose two faces differ. Move it slightly to one side.")
        if z is not None and z < -depth * (1 + 1e-9):
            scenario.refuse(key, f"is under the bed, at z = {z:g} m. Give a z from {-depth:.4g} m to 0.")
        if z is not None and z > 0 and (key[0] == "particles" or scenario.output.stretching == "none"):
            scenario.refuse(key, f"is {z:g} m above still water. z points up: give 0 or a negative z.")
