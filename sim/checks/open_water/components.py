"""Checks of steady trains on open water."""

import math

import numpy as np

from sim.analysis.fields.components import (
    MeasuredComponent,
    beat_speed,
    carrier_speed,
    components_of,
    find_components,
    two_strongest,
)
from sim.arrays import FloatArray
from sim.checks.measured import DISPERSION_TOLERANCE, HEIGHT_TOLERANCE, SPEED_TOLERANCE, dispersion_note
from sim.checks.reference.open_water.free_waves import WaveSum
from sim.display import shown
from sim.results.findings import Check
from sim.results.result import Result

MAX_COMPONENTS = 12
MAX_SAMPLES = 400


def component_checks(result: Result, field: WaveSum, skip_reason: str) -> list[Check]:
    """``envelope_speed`` where trains beat, ``phase_speed``, ``dispersion`` and ``wave_height``."""
    predicted = _in_order(components_of(field.frequencies, field.wavenumber, field.amplitudes))
    if len(predicted) > MAX_COMPONENTS:
        skip_reason = skip_reason or f"more than {MAX_COMPONENTS} trains cannot be told apart"
    found: list[MeasuredComponent] = []
    if not skip_reason:
        found, skip_reason = _find(result, field)
    if len(found) != len(predicted):
        found = [MeasuredComponent(math.nan, math.nan, math.nan)] * len(predicted)

    def check(name: str, measured: float, expected: float, unit: str, tolerance: float, note: str = "") -> Check:
        if skip_reason:
            return Check.skipped(name, expected, unit, tolerance, skip_reason)
        return Check.compare(name, measured, expected, unit, tolerance, note=note)

    main = two_strongest(predicted)
    seen = [found[index] for index in main]
    asked = [predicted[index] for index in main]
    checks = []
    if len(asked) == 2 and asked[0].omega == asked[1].omega:
        checks.append(Check.skipped("envelope_speed", 0.0, "m/s", SPEED_TOLERANCE, "standing waves have fixed nodes"))
    elif len(asked) == 2:
        speeds = (
            shown(float(field.water.group_speed(component.wavenumber)), "m/s", result.units, 6) for component in asked
        )
        note = f"the trains' own cg are {' and '.join(speeds)}"
        checks.append(check("envelope_speed", beat_speed(seen), beat_speed(asked), "m/s", SPEED_TOLERANCE, note))
    checks.append(check("phase_speed", carrier_speed(seen), carrier_speed(asked), "m/s", SPEED_TOLERANCE))
    gravity = field.water.gravity_from(seen[0].omega, seen[0].wavenumber) if seen[0].wavenumber else math.nan
    note = dispersion_note(field.water.area > 0)
    checks.append(check("dispersion", gravity, field.water.gravity, "m/s^2", DISPERSION_TOLERANCE, note))
    got, wanted = max(zip(found, predicted, strict=True), key=lambda two: abs(two[0].amplitude / two[1].amplitude - 1))
    note = "the train that is farthest off" if len(predicted) > 1 else ""
    checks.append(check("wave_height", 2 * got.amplitude, 2 * wanted.amplitude, "m", HEIGHT_TOLERANCE, note))
    return checks


def _find(result: Result, field: WaveSum) -> tuple[list[MeasuredComponent], str]:
    rows, step = _thinned(result.time, 2 * math.pi / field.frequencies.max())
    columns, spacing = _thinned(result.x, 2 * math.pi / np.abs(field.wavenumber).max())
    eta = np.asarray(result.dataset("eta")[rows, columns], dtype=float)
    frequencies = np.unique(field.frequencies)
    # Closer tones than this, or a slower one, are lost in rounding error.
    gap = np.diff(frequencies, prepend=-frequencies[0]).min()
    if len(eta) < 8 * frequencies.size or gap * step * len(eta) < frequencies.size - 1 or eta.shape[1] < 8:
        return [], "the run or the grid is too short to tell the trains apart"
    opposing = frequencies.size < field.frequencies.size
    return _in_order(find_components(eta, step, spacing, frequencies.size, opposing=opposing)), ""


def _thinned(coordinate: FloatArray, shortest_wave: float) -> tuple[slice, float]:
    """A bounded number of samples from the start, at least five to a wave."""
    step = float(coordinate[1] - coordinate[0])
    stride = max(1, min(int(shortest_wave / (5 * step)), math.ceil(coordinate.size / MAX_SAMPLES)))
    return slice(0, stride * MAX_SAMPLES, stride), stride * step


def _in_order(components: list[MeasuredComponent]) -> list[MeasuredComponent]:
    return sorted(components, key=lambda component: (component.wavenumber < 0, component.omega))
