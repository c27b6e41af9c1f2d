"""The diagnostics of free waves on open water."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sim.diagnostics.facts import beat_facts, group_facts, main_component, qualified, wave_facts
from sim.diagnostics.statistics import beat_period, measured_statistics, target_statistics, whole_cycles
from sim.diagnostics.steep import bound_harmonic_fact, steep_warnings, third_order_limits
from sim.diagnostics.valid_distance import ValidDistance
from sim.diagnostics.validity import adjustable_order, blocking_warnings, sampling_warnings, wave_warnings
from sim.engine.fields.free_waves import FreeWaves
from sim.models.open_water.hump import ReleasedHump, RoundHump
from sim.models.open_water.model import OpenWaterModel
from sim.models.open_water.packet import RoundPacket, WavePacket
from sim.results.findings import Fact, Findings, GaugeStatistics
from sim.results.result import Result
from sim.theory.nonlinear_error import SourceWaves
from sim.theory.weakly_nonlinear import stokes_coefficient


def warnings(model: OpenWaterModel) -> Iterator[str]:
    scenario = model.scenario
    yield from wave_warnings(model.sea, scenario.water, scenario.display_units, adjustable_order(scenario))
    if valid := _valid_distance(model):
        yield from valid.warnings(model.layout.gauges)
    if model.steep:
        yield from steep_warnings(model, model.pattern.components)
    yield from sampling_warnings(model)
    yield from blocking_warnings(model.pattern.random)


def findings(model: OpenWaterModel, result: Result) -> Findings:
    pattern = model.pattern
    components = pattern.components
    sea = model.sea
    facts = _main_wave_facts(model)
    if components:
        facts += beat_facts(components)
    if model.steep and components and components.omega.size == 1:
        facts.append(bound_harmonic_fact(components, model.scenario.water))
        if model.scenario.wave_order == 3:
            facts.append(_stokes_wavelength_fact(model, components))
    if isinstance(pattern, WavePacket):
        relative_speed = sea.omega / sea.wavenumber - float(model.medium.group_speed(sea.wavenumber))
        facts += group_facts(pattern.waves.length, sea.wavenumber, relative_speed)
    if valid := _valid_distance(model):
        facts += valid.facts()
    if not pattern.random:
        return Findings(facts=tuple(facts))
    target = target_statistics(model.scenario, pattern.random.waves, pattern.random.spectrum)
    measured = measured_statistics(result, steady_rows_at=lambda _: slice(None))
    return Findings(facts=tuple(facts), statistics=(target, *measured))


def _main_wave_facts(model: OpenWaterModel) -> list[Fact]:
    pattern = model.pattern
    height_label = "Height"
    wave = ""
    is_hump = isinstance(pattern, ReleasedHump | RoundHump)
    if model.sea.is_random:
        height_label = "Significant height"
        wave = "at the peak period"
    elif is_hump:
        height_label = "Height of the hump"
        wave = "main wave"
    elif isinstance(pattern, WavePacket | RoundPacket):
        height_label = "Height at the packet's centre, at t = 0"
    elif pattern.amplitudes is not None and (wave := main_component(pattern.amplitudes)):
        height_label = "Height at the antinodes" if pattern.standing_wave else "Sum of the components' heights"
    facts = wave_facts(model.sea, model.medium, height_label, wave, order=model.scenario.wave_order)
    if not (is_hump and model.scenario.water.current):
        return facts
    # A hump drifts with the current, and its frequency is the intrinsic one.
    intrinsic = {"period": "Period", "phase_speed": "Phase speed, c"}
    return [
        replace(fact, label=qualified(intrinsic[fact.name], wave, "relative to the water"))
        if fact.name in intrinsic
        else fact
        for fact in facts
    ]


def gauge_statistics(model: OpenWaterModel, result: Result) -> Iterator[GaugeStatistics]:
    """The statistics at each gauge. Wave components are measured over a whole number of beats or periods."""
    components = model.pattern.components
    if not components:
        return measured_statistics(result)
    clock = model.layout.clock
    beat = beat_period(components.omega)
    rows = whole_cycles(slice(0, clock.count), (beat or model.sea.period) / clock.step)
    return measured_statistics(result, lambda _: rows, beat)


def _valid_distance(model: OpenWaterModel) -> ValidDistance | None:
    """For waves that travel towards +x in still water. Like the third order, it counts from x = 0 or a packet's x."""
    if adjustable_order(model.scenario) is None:
        return None
    pattern = model.pattern
    if isinstance(pattern, WavePacket):
        origin = pattern.waves.x
        # A packet is taken as a regular wave of its greatest height, which overestimates its error.
        waves = SourceWaves(np.array([model.sea.omega]), np.array([model.sea.height / 2 + 0j]), is_transient=False)
    else:
        origin = 0.0
        assert isinstance(model.field, FreeWaves)
        waves = SourceWaves(model.field.omega, model.field.amplitude, is_transient=False)
    places = np.r_[model.reach.places, origin]
    limit = min(third_order_limits(model), default=math.inf) if model.steep else math.inf
    bed = model.scenario.water.bed
    return ValidDistance(
        model.scenario,
        model.sea,
        waves,
        bed,
        origin=origin,
        start=float(places.min()),
        end=float(places.max()),
        limit=limit,
        in_flume=False,
    )


def _stokes_wavelength_fact(model: OpenWaterModel, wave: FreeWaves) -> Fact:
    """The third-order wavelength of a regular wave: 2π / (k − Δk), with Δk = ω k² a² D / (2 cg).

    D is the depth factor of Stokes's frequency correction.
    """
    k = float(wave.wavenumber[0])
    amplitude_squared = float(np.abs(wave.amplitude[0]) ** 2)
    depth_factor = stokes_coefficient(k, model.scenario.water.depth)
    shift = wave.omega[0] * k**2 * amplitude_squared * depth_factor / 2 / model.medium.group_speed(k)
    return Fact("stokes_wavelength", "Wavelength with amplitude dispersion", math.tau / float(k - shift), "m")
