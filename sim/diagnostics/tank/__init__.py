"""The diagnostics of a tank with a paddle."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sim.diagnostics.facts import beat_facts, wave_facts
from sim.diagnostics.statistics import maximum_height_beyond, measured_statistics, target_statistics
from sim.diagnostics.steep import bound_harmonic_fact, steep_warnings
from sim.diagnostics.tank import hazards
from sim.diagnostics.tank.clean_window import clean_windows
from sim.diagnostics.tank.scales import froude_warnings, position_warnings, scaled_figures, with_scale_note
from sim.diagnostics.tank.shoaling import bed_warnings, breaking_zones
from sim.diagnostics.tank.steady_waves import repeat_time, steady_rows
from sim.diagnostics.tank.steep import free_harmonic_facts, linear_reflection_warnings, near_field_warnings
from sim.diagnostics.tank.valid_distance import valid_distance, valid_distance_warnings
from sim.diagnostics.validity import sampling_warnings
from sim.engine.tank.forcing import GaugeForcing
from sim.engine.tank.steady_state import round_trip_reflection
from sim.models.tank.model import TankModel
from sim.results.findings import Fact, Findings, GaugeStatistics
from sim.results.result import Result
from sim.scenario.waves import TankSpectrum

NEAR_FIELD_TOLERANCE = 0.01  # Heights are measured where the evanescent modes are below this fraction of the wave.


def warnings(tank: TankModel) -> Iterator[str]:
    yield from position_warnings(tank.scenario)
    yield from froude_warnings(tank.scenario, tank.sea.omega, tank.flume.depth)
    yield from with_scale_note(tank.scenario, list(_model_scale_warnings(tank)))
    yield from hazards.correction_warnings(tank.scenario)


def _model_scale_warnings(tank: TankModel) -> Iterator[str]:
    drive = tank.drive
    yield from bed_warnings(tank)
    yield from valid_distance_warnings(tank)
    if tank.steep:
        yield from steep_warnings(tank, drive.components)
        yield from linear_reflection_warnings(tank)
        yield from near_field_warnings(tank)
    yield from sampling_warnings(tank)
    yield from drive.warnings
    yield from hazards.sloshing_warnings(tank.flume, drive)
    yield from hazards.absorption_warnings(tank.flume, drive)
    yield from hazards.transfer_warnings(tank)
    if tank.scenario.wavemaker.has_limits:
        yield from hazards.limit_warnings(tank)


def findings(tank: TankModel, result: Result) -> Findings:
    waves = tank.scenario.waves
    statistics: tuple[GaugeStatistics, ...] = ()
    if tank.drive.spectrum and isinstance(waves, TankSpectrum):
        target = target_statistics(tank.scenario, waves, tank.drive.spectrum)
        statistics = (target, *gauge_statistics(tank, result))
    facts = tuple(_facts(tank, result))
    return Findings(
        facts=facts,
        scales=scaled_figures(tank, facts),
        statistics=statistics,
        windows=clean_windows(tank, result.linear_part),
        breaking=breaking_zones(tank.flume, tank.drive.sea),
    )


def gauge_statistics(tank: TankModel, result: Result) -> Iterator[GaugeStatistics]:
    """The statistics at each gauge. Continuous waves are measured while they are steady."""
    if not tank.drive.steady_motion:
        return measured_statistics(result)
    return measured_statistics(result, lambda x: steady_rows(tank, x), repeat_time(tank))


def _near_field_extent(tank: TankModel) -> float:
    """The distance from the paddle within which heights are not measured, in m.

    The evanescent modes are not part of the progressive wave, and at the paddle they amplify the noise in a record.
    """
    if isinstance(tank.drive.forcing, GaugeForcing):
        return 0.0
    omegas = (tank.sea.omega, tank.sea.highest_omega)
    extent = max(tank.timing.near_field_end(NEAR_FIELD_TOLERANCE, omega) for omega in omegas)
    return min(extent, tank.flume.length / 2, *(focus.x for focus in tank.drive.extra_gauges))


def _stroke(tank: TankModel, result: Result) -> float:
    """The peak-to-peak displacement of the paddle, in m."""
    components = tank.drive.components
    if tank.flume.paddle_absorbs or tank.transfer or tank.scenario.wavemaker.correction != "none":
        return hazards.paddle_demand(tank)["stroke"].value
    if components is None:
        return float(np.ptp(result["paddle/displacement"]))
    return float(2 * np.sum(np.abs(components.amplitude) / tank.flume.height_to_stroke(components.omega)))


def _facts(tank: TankModel, result: Result) -> Iterator[Fact]:
    sea = tank.sea
    flume = tank.flume
    components = tank.drive.components
    if not tank.drive.steady_motion:
        # The height of a transient is known only from the simulated surface.
        sea = replace(sea, height=maximum_height_beyond(result, _near_field_extent(tank)) or sea.height)
    yield from wave_facts(sea, tank.medium)
    yield Fact("relative_depth", "Relative depth, kh", sea.wavenumber * flume.depth, "")
    yield Fact("stroke", "Paddle stroke", _stroke(tank, result), "m")
    if flume.paddle_absorbs:
        reflection = float(np.abs(round_trip_reflection(flume, np.array([sea.omega])))[0])
        yield Fact("re_reflection", "Height ratio, re-reflected / incident", (1 - flume.absorption) * reflection, "")
    if components:
        yield from beat_facts(components)
    if tank.steep and components and components.omega.size == 1:
        yield bound_harmonic_fact(components, tank.scenario.water)
        yield from free_harmonic_facts(tank, components)
    if not flume.bed.is_flat:
        yield Fact("bed_reflection", "Reflection from the bed", tank.timing.bed_reflection, "")
    if not flume.is_uniform:
        height_ratio = float(flume.gain(sea.omega, flume.length))
        yield Fact("far_height_ratio", "Height ratio, far end / paddle", height_ratio, "")
    if valid := valid_distance(tank):
        yield valid.fact()
