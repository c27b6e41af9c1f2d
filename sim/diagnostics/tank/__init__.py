"""The diagnostics of a tank."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sim.diagnostics.facts import beat_facts, wave_facts
from sim.diagnostics.statistics import greatest_height_in, measured_statistics, target_statistics
from sim.diagnostics.tank import hazards
from sim.diagnostics.tank.clean_window import clean_windows
from sim.diagnostics.tank.scales import froude_warnings, place_warnings, scaled_figures, with_scale_note
from sim.diagnostics.tank.shoaling import bed_warnings, breaking_zones
from sim.diagnostics.tank.steady_waves import repeat_time, steady_rows
from sim.diagnostics.validity import sampling_warnings
from sim.engine.tank.forcing import GaugeForcing
from sim.engine.tank.steady_state import round_trip_reflection
from sim.models.tank.model import TankModel
from sim.results.findings import Fact, Findings, GaugeStatistics
from sim.results.result import Result
from sim.scenario.waves import TankSpectrum

# The share of the wave below which the near field does not count in its height.
NEAR_FIELD = 0.01


def warnings(tank: TankModel) -> Iterator[str]:
    yield from place_warnings(tank.scenario)
    yield from froude_warnings(tank.scenario, tank.sea.omega, tank.flume.depth)
    yield from with_scale_note(tank.scenario, list(_warnings(tank)))


def _warnings(tank: TankModel) -> Iterator[str]:
    scenario = tank.scenario
    drive = tank.drive
    wavemaker = tank.scenario.wavemaker
    yield from bed_warnings(tank)
    if tank.steep:
        from sim.diagnostics.steep import steep_warnings

        yield from steep_warnings(tank, drive.components)
    yield from sampling_warnings(tank)
    yield from drive.warnings
    yield from hazards.sloshing_warnings(tank.flume, drive)
    yield from hazards.absorption_warnings(tank.flume, drive)
    yield from hazards.transfer_warnings(tank)
    if wavemaker.has_limits:
        yield from hazards.limit_warnings(scenario, drive, hazards.run_demand(tank))


def findings(tank: TankModel, result: Result) -> Findings:
    waves = tank.scenario.waves
    made = tank.drive.spectrum
    asked = target_statistics(tank.scenario, waves, made) if made and isinstance(waves, TankSpectrum) else None
    facts = tuple(_facts(tank, result))
    return Findings(
        facts=facts,
        scales=scaled_figures(tank, facts),
        statistics=(asked, *gauge_statistics(tank, result)) if asked else (),
        windows=clean_windows(tank, result.linear_part),
        breaking=breaking_zones(tank.flume, tank.drive.sea),
    )


def gauge_statistics(tank: TankModel, result: Result) -> Iterator[GaugeStatistics]:
    if not tank.drive.endless:
        return measured_statistics(result)
    return measured_statistics(result, lambda x: steady_rows(tank, x), repeat_time(tank))


def _clear_of_paddle(tank: TankModel) -> float:
    """The near field is no wave. At the paddle's face it also magnifies a record's noise."""
    if isinstance(tank.drive.forcing, GaugeForcing):
        return 0.0
    extents = (tank.timing.clear_of_paddle(NEAR_FIELD, omega) for omega in (tank.sea.omega, tank.sea.highest_omega))
    return min(max(extents), tank.flume.length / 2, *(focus.x for focus in tank.drive.landmarks))


def _facts(tank: TankModel, result: Result) -> Iterator[Fact]:
    sea = tank.sea
    flume = tank.flume
    components = tank.drive.components
    if not tank.drive.endless:
        sea = replace(sea, height=greatest_height_in(result, _clear_of_paddle(tank)) or sea.height)
    yield from wave_facts(sea, tank.medium)
    yield Fact("relative_depth", "Relative depth, kh", sea.wavenumber * flume.depth, "")
    if flume.paddle_absorbs or tank.transfer or tank.scenario.wavemaker.correction != "none":
        stroke = hazards.run_demand(tank)["stroke"][0]
    elif components is None:
        stroke = float(np.ptp(result["paddle/displacement"]))
    else:
        stroke = float(2 * np.sum(np.abs(components.amplitude) / flume.height_to_stroke(components.omega)))
    yield Fact("stroke", "Paddle stroke", stroke, "m")
    if flume.paddle_absorbs:
        again = (1 - flume.absorption) * float(np.abs(round_trip_reflection(flume, np.array([sea.omega])))[0])
        yield Fact("re_reflection", "Echo that leaves the paddle again, over the wave", again, "")
    yield from beat_facts(components) if components else ()
    if tank.steep:
        from sim.diagnostics.steep import steep_facts

        yield from steep_facts(tank, components)
    if not flume.bed.is_flat:
        yield Fact("bed_reflection", "Reflection from the bed", tank.timing.bed_reflection, "")
    if not flume.is_uniform:
        gain = float(flume.gain(sea.omega, flume.length))
        yield Fact("far_height_ratio", "Height at the far end over that at the paddle", gain, "")
