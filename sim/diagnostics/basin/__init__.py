"""The diagnostics of a basin."""

from collections.abc import Iterator

import numpy as np

from sim.diagnostics.basin import nonlinearity, paddle, setup, timing
from sim.diagnostics.basin.heights import StoredHeights, gauge_heights
from sim.diagnostics.facts import main_component, qualified, wave_facts
from sim.diagnostics.statistics import measured_statistics, target_statistics
from sim.models.basin.drive import ComponentDrive, FocusDrive, SeaDrive
from sim.models.basin.model import BasinModel
from sim.results.findings import Fact, Findings, GaugeStatistics
from sim.results.result import Result


def warnings(model: BasinModel) -> Iterator[str]:
    """The warnings that need no solution."""
    yield from model.bed_grid.notes if model.bed_grid else ()
    yield from setup.slope_warnings(model)
    yield from setup.surf_zone_warnings(model)
    yield from setup.surface_tension_warnings(model)
    yield from setup.direction_warnings(model)
    yield from setup.entry_warnings(model)
    yield from setup.resonance_warnings(model)
    yield from paddle.segment_warnings(model)
    yield from timing.ramp_warnings(model)
    yield from setup.sampling_warnings(model)


def result_warnings(model: BasinModel, result: Result) -> Iterator[str]:
    """The warnings that are read from the stored waves."""
    yield from nonlinearity.warnings(model, result)
    yield from paddle.limit_warnings(model, result)
    yield from timing.duration_warnings(model, result)


def findings(model: BasinModel, result: Result) -> Findings:
    facts = (*_incident_facts(model), *_height_facts(model, result), *paddle.facts(model, result))
    return Findings(facts=facts, statistics=tuple(_statistics(model, result)), heights=gauge_heights(model, result))


def _incident_facts(model: BasinModel) -> Iterator[Fact]:
    drive = model.drive
    wave = "at the peak period"
    label = "Incident significant height, H₀"
    if isinstance(drive, ComponentDrive):
        wave = main_component(np.abs(drive.incident))
        label = "Sum of the incident heights, H₀" if wave else "Incident height, H₀"
    elif isinstance(drive, FocusDrive):
        wave = "main wave"
        label = "Twice the focused crest, H₀"
    label = qualified(label, "one wavelength from a dipper" if model.scenario.dippers else "")
    where = "" if model.basin.is_level else "at the source"
    yield from wave_facts(model.sea, model.medium, label, wave, where, order=model.scenario.order)
    if np.isfinite(drive.depth):
        kh = model.sea.wavenumber * drive.depth
        yield Fact("relative_depth", qualified("Relative depth, kh", wave, where), kh, "")
    if model.basin.breaker_depth:
        yield Fact("breaker_depth", "Depth at the breaker line", model.basin.breaker_depth, "m")


def _height_facts(model: BasinModel, result: Result) -> Iterator[Fact]:
    samples = [StoredHeights.on_grid(model, result), StoredHeights.at_gauges(model, result)]
    points = np.concatenate([each.points[each.is_far_field] for each in samples])
    heights = np.concatenate([each.height[each.is_far_field] for each in samples])
    if not heights.size:
        return
    name = "Hm0" if model.sea.is_random else "steady height"
    if isinstance(model.drive, FocusDrive):
        name = "range of η"
    label = qualified(f"Maximum {name}", "on the grid" if result.has.height_map else "at the gauges")
    highest = np.argmax(heights)
    yield Fact("max_height", label, float(heights[highest]), "m")
    yield Fact("max_height_ratio", "Maximum H/H₀", float(heights[highest]) / model.sea.height, "")
    yield Fact("max_height_x", "x of the maximum", float(points[highest].real), "m")
    yield Fact("max_height_y", "y of the maximum", float(points[highest].imag), "m")


def _statistics(model: BasinModel, result: Result) -> Iterator[GaugeStatistics]:
    """A steady sea has too few frequencies for statistics in time. Its Hm0 is among the gauges' heights."""
    if not (isinstance(model.drive, SeaDrive) and model.window):
        return
    sea = model.drive.spectrum
    yield target_statistics(model.scenario, sea.waves, sea.spectrum)
    if result.has.gauges:
        yield from measured_statistics(result, timing.developed_rows(model).__getitem__, model.window.duration)
