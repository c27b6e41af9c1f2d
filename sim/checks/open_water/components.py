"""Checks of a sum of regular wave components in open water."""

import math
from dataclasses import replace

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
from sim.checks.measured import (
    DISPERSION_TOLERANCE,
    HEIGHT_TOLERANCE,
    SPEED_TOLERANCE,
    beat_formula,
    carrier_formula,
    dispersion_note,
    group_speeds_note,
)
from sim.checks.reference.open_water.free_waves import WaveSum
from sim.results.findings import Check
from sim.results.result import Result

# The limits of the fit; empirical.
MAX_FITTED_COMPONENTS = 12
MAX_FITTED_SAMPLES = 400  # In time, and along x.
MIN_SAMPLES_PER_COMPONENT = 8
MIN_SAMPLES_PER_WAVE = 5
TOO_MANY_COMPONENTS = f"more than {MAX_FITTED_COMPONENTS} components cannot be separated"
WORST_COMPONENT = "the component with the largest error"


def component_checks(result: Result, solution: WaveSum, skip_reason: str) -> list[Check]:
    """Fit ω, k and the amplitude of each component in the stored η, and compare them with the target components.

    ``envelope_speed`` is Δω/Δk of the two highest components, and ``phase_speed`` is their mean ω over their mean k.
    ``dispersion`` is the g that the highest component implies, and ``wave_height`` is the height with the largest
    error. The waves are steady, so the required accuracies of speed and height apply directly.
    """
    target = _sorted(components_of(solution.frequencies, solution.wavenumber, solution.amplitudes))
    if not skip_reason and len(target) > MAX_FITTED_COMPONENTS:
        skip_reason = TOO_MANY_COMPONENTS
    fitted: list[MeasuredComponent] = []
    if not skip_reason:
        fitted, skip_reason = _fit_components(result, solution)
    if len(fitted) != len(target):
        fitted = [MeasuredComponent(math.nan, math.nan, math.nan) for _ in target]

    def check(name: str, measured: float, predicted: float, unit: str, tolerance: float, note: str = "") -> Check:
        if skip_reason:
            return Check.skipped(name, predicted, unit, tolerance, skip_reason)
        return Check.compare(name, measured, predicted, unit, tolerance, note=note)

    highest = two_strongest(target)
    main_fitted = [fitted[index] for index in highest]
    main_target = [target[index] for index in highest]
    checks = []
    if len(highest) == 2 and main_target[0].omega == main_target[1].omega:
        checks.append(Check.skipped("envelope_speed", 0.0, "m/s", SPEED_TOLERANCE, "standing waves have fixed nodes"))
    elif len(highest) == 2:
        note = group_speeds_note(result, solution.water, [component.wavenumber for component in main_target])
        beat = check("envelope_speed", beat_speed(main_fitted), beat_speed(main_target), "m/s", SPEED_TOLERANCE, note)
        checks.append(replace(beat, formula=beat_formula(len(target))))
    carrier = check("phase_speed", carrier_speed(main_fitted), carrier_speed(main_target), "m/s", SPEED_TOLERANCE)
    checks.append(replace(carrier, formula=carrier_formula([component.wavenumber for component in main_target])))

    first = main_fitted[0]
    gravity = solution.water.gravity_from(first.omega, first.wavenumber) if first.wavenumber else math.nan
    note = dispersion_note(solution.water.capillary_area > 0)
    checks.append(check("dispersion", gravity, solution.water.gravity, "m/s^2", DISPERSION_TOLERANCE, note))

    errors = [abs(found.amplitude / wanted.amplitude - 1) for found, wanted in zip(fitted, target, strict=True)]
    worst = max(range(len(errors)), key=lambda index: errors[index])
    note = WORST_COMPONENT if len(target) > 1 else ""
    checks.append(
        check("wave_height", 2 * fitted[worst].amplitude, 2 * target[worst].amplitude, "m", HEIGHT_TOLERANCE, note)
    )
    return checks


def _fit_components(result: Result, solution: WaveSum) -> tuple[list[MeasuredComponent], str]:
    """The components found in the stored η, or no components and the reason to skip their checks."""
    rows, step = _subsample(result.time, 2 * math.pi / solution.frequencies.max())
    columns, spacing = _subsample(result.x, 2 * math.pi / np.abs(solution.wavenumber).max())
    eta = np.asarray(result.dataset("eta")[rows, columns], dtype=float)
    row_count, column_count = eta.shape
    frequencies = np.unique(solution.frequencies)
    has_few_samples = (
        row_count < MIN_SAMPLES_PER_COMPONENT * frequencies.size or column_count < MIN_SAMPLES_PER_COMPONENT
    )
    # Frequencies that are too close to each other, or to zero, for the length of the record are lost in rounding error.
    smallest_gap = np.diff(frequencies, prepend=-frequencies[0]).min()
    if has_few_samples or smallest_gap * step * row_count < frequencies.size - 1:
        return [], "the run or the grid is too short to separate the components"
    opposing = frequencies.size < solution.frequencies.size
    return _sorted(find_components(eta, step, spacing, frequencies.size, opposing=opposing)), ""


def _subsample(coordinate: FloatArray, shortest_wave: float) -> tuple[slice, float]:
    """A limited number of samples from the start of a coordinate that still resolve the waves, and their spacing."""
    step = float(coordinate[1] - coordinate[0])
    max_stride = int(shortest_wave / (MIN_SAMPLES_PER_WAVE * step))
    stride = max(1, min(max_stride, math.ceil(coordinate.size / MAX_FITTED_SAMPLES)))
    return slice(0, stride * MAX_FITTED_SAMPLES, stride), stride * step


def _sorted(components: list[MeasuredComponent]) -> list[MeasuredComponent]:
    """By direction, and then by frequency."""
    return sorted(components, key=lambda component: (component.wavenumber < 0, component.omega))
