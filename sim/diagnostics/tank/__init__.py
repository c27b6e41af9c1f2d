"""The diagnostics of a tank with a paddle."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sim.diagnostics.facts import beat_facts, main_component, qualified, wave_facts
from sim.diagnostics.heights import maximum_height_beyond, measured_region
from sim.diagnostics.natural_periods import natural_period_facts
from sim.diagnostics.statistics import measured_statistics, target_statistics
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
    gauges = tank.layout.gauges
    return measured_statistics(result, lambda column: steady_rows(tank, gauges[column].x), repeat_time(tank))


def _near_field_extent(tank: TankModel) -> float:
    """The distance from the paddle within which heights are not measured, in m.

    The evanescent modes are not part of the progressive wave, and at the paddle they amplify the noise in a record.
    """
    if isinstance(tank.drive.forcing, GaugeForcing):
        return 0.0
    omegas = (tank.sea.omega, tank.sea.highest_omega)
    extent = max(tank.timing.near_field_end(NEAR_FIELD_TOLERANCE, omega) for omega in omegas)
    return min(extent, tank.flume.length / 2, *(focus.x for focus in tank.drive.extra_gauges))


def _stroke_fact(tank: TankModel, result: Result) -> Fact:
    """The peak-to-peak displacement of the paddle."""
    components = tank.drive.components
    label = "Paddle stroke"
    if tank.flume.paddle_absorbs or tank.transfer or tank.scenario.wavemaker.correction != "none":
        stroke = hazards.paddle_demand(tank)["stroke"].value
    elif components is None:
        stroke = float(np.ptp(result["paddle/displacement"]))
    else:
        stroke = float(2 * np.sum(np.abs(components.amplitude) / tank.flume.height_to_stroke(components.omega)))
        label = qualified(label, "sum over the components" if components.omega.size > 1 else "")
    return Fact("stroke", label, stroke, "m")


def _main_wave(tank: TankModel) -> str:
    """Which wave the facts describe. It is empty for a regular wave."""
    if tank.drive.components:
        return main_component(np.abs(tank.drive.components.amplitude))
    return "at the peak period" if tank.sea.is_random else "main wave"


def _maximum_height_label(result: Result) -> str:
    return f"Maximum height {measured_region(result)}".strip()


def _height(tank: TankModel, result: Result) -> tuple[str, float]:
    """The label and the value in m of the fact ``height``."""
    height = tank.sea.height
    if not tank.drive.steady_motion:
        # The height of a transient is known only from the simulated surface.
        measured = maximum_height_beyond(result, _near_field_extent(tank))
        return (_maximum_height_label(result), measured) if measured else ("Estimated height at the paddle", height)
    if tank.sea.is_random:
        label = "Significant height" if tank.flume.is_uniform else "Significant height at the paddle"
    else:
        label = "Sum of the heights at the paddle" if _main_wave(tank) else "Height at the paddle"
    return qualified(label, "incident" if tank.flume.far_end_reflects else ""), height


def _facts(tank: TankModel, result: Result) -> Iterator[Fact]:
    flume = tank.flume
    components = tank.drive.components
    height_label, height = _height(tank, result)
    sea = replace(tank.sea, height=height)
    wave = _main_wave(tank)
    where = "" if flume.bed.is_flat else "at the paddle"
    yield from wave_facts(sea, tank.medium, height_label, wave, where, order=tank.scenario.wave_order)
    changes_height = flume.far_end_reflects or not flume.bed.is_flat
    if components and changes_height and (max_height := maximum_height_beyond(result, 0.0)):
        # The first waves behind a front are higher than the steady waves.
        yield Fact("max_height", qualified(_maximum_height_label(result), "start-up included"), max_height, "m")
    yield Fact("relative_depth", qualified("Relative depth, kh", wave, where), sea.wavenumber * flume.depth, "")
    yield _stroke_fact(tank, result)
    yield from natural_period_facts(flume)
    if flume.paddle_absorbs:
        reflection = float(np.abs(round_trip_reflection(flume, np.array([sea.omega])))[0])
        label = qualified("Height ratio, re-reflected / incident", wave)
        yield Fact("re_reflection", label, (1 - flume.absorption) * reflection, "")
    if components:
        yield from beat_facts(components, where)
    if tank.steep and components and components.omega.size == 1:
        yield bound_harmonic_fact(components, tank.scenario.water)
        yield from free_harmonic_facts(tank, components)
    if not flume.bed.is_flat:
        yield Fact("bed_reflection", qualified("Reflection from the bed", wave), tank.timing.bed_reflection, "")
    if not flume.is_uniform:
        height_ratio = float(flume.gain(sea.omega, flume.length))
        end = "far end" if math.isinf(flume.breaker_line) else "end of the surf zone"
        label = qualified(f"Height ratio, {end} / paddle", wave, "without reflections" if changes_height else "")
        yield Fact("far_height_ratio", label, height_ratio, "")
    if valid := valid_distance(tank):
        yield from valid.facts()
