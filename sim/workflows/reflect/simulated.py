"""Reflection analysis of a tank's result. The model gives the steady coefficient, against which a window is judged."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sim import models
from sim.analysis.reflection.gauge_spectra import Band, tone_spectra, windowed_spectra
from sim.analysis.reflection.separation import separate
from sim.arrays import ComplexArray, FloatArray
from sim.diagnostics.tank.clean_window import last_repeat
from sim.diagnostics.tank.steady_waves import reflection_spans, repeat_time, settling_time
from sim.display import shown
from sim.engine.fields.field import Quantity
from sim.errors import InputError
from sim.models.tank.model import TankModel
from sim.results.result import Result
from sim.workflows.reflect.array import MIN_SAMPLES, MIN_WINDOW_PERIODS, WHOLE_RECORD, Analysis, GaugeArray, Span

COEFFICIENT_TOLERANCE = 0.005  # A coefficient that is farther than this from the steady value gets a warning.
ADVICE_TOLERANCE = 0.004  # A longer run is advised only if a trial of it meets this tolerance, which leaves a margin.
MAX_TRIAL_RUNS = 5  # Bounds the time spent on finding that advice.
TRIAL_GROWTH = 1.5  # The ratio of the durations of successive trials.
NEAR_FIELD_FRACTION = 0.01  # The near field ends where the evanescent modes have decayed to this relative amplitude.


def analyse_result(result: Result, names: list[str], span: Span | None, band: Band) -> Analysis:
    tank = result.model
    if result.findings.heights or result.has.height_map or result.has.segments:
        raise InputError(
            f"{result.label} has waves that travel in many directions, and reflect separates only two, along a line. "
            "Give a tank run."
        )
    if not isinstance(tank, TankModel):
        raise InputError(
            f"{result.label} has no waves from a paddle, so it has no steady reflection. Give a tank run with a "
            "wave-maker."
        )
    array = _gauge_array(result.linear_part, tank, names)
    analysis = _analyse(tank, array.during(span), band) if span else _best_analysis(tank, array, band)
    clear = tank.timing.near_field_end(NEAR_FIELD_FRACTION)
    warnings = [
        f"{name} is in the paddle's near field, which ends at x = {shown(clear, 'm', result.units, 3)}."
        for name, x in array.positions.items()
        if x < clear
    ]
    if result.has.steep:
        warnings.append(
            "Only the run's linear part, which contains its reflections, is analysed. To analyse the full records, "
            "export the gauges."
        )
    warnings += _window_warnings(tank, array, analysis, band, user_window=span is not None)
    return replace(analysis, warnings=tuple(warnings), units=result.units)


def _window_warnings(
    tank: TankModel, array: GaugeArray, analysis: Analysis, band: Band, *, user_window: bool
) -> list[str]:
    problems = _window_problems(tank, analysis)
    if not problems:
        return []
    best = _best_analysis(tank, array, band) if user_window else None
    if best is not None and not _window_problems(tank, best):
        remedy = f"Use {best.window.time[0]:g} s to {best.window.time[-1]:g} s, or leave start and end out."
    elif advice := _longer_run_advice(tank, array, band):
        remedy = f"The run is too short: set {advice}."
    else:
        remedy = "A longer run does not help. Move the gauges towards the far end, or space them as suggested."
    return [" ".join([*problems, remedy])]


def _window_problems(tank: TankModel, analysis: Analysis, tolerance: float = COEFFICIENT_TOLERANCE) -> list[str]:
    problems = []
    repeat = repeat_time(tank)
    if _coefficient_error(tank, analysis) > tolerance:
        measured = analysis.spectra.coefficient
        steady = _steady_coefficient(tank, analysis)
        problems.append(
            f"The reflection is not steady in this window: the coefficient is {measured:.3f}, and its steady value is "
            f"{steady:.3f}."
        )
    if repeat and not analysis.window.covers(repeat):
        problems.append(analysis.window.short_window_warning(repeat))
    return problems


def _gauge_array(result: Result, tank: TankModel, names: list[str]) -> GaugeArray:
    known = {str(gauge.name): gauge.x for gauge in tank.layout.gauges}
    if len(set(names or known)) < 2 or set(names) - set(known):
        raise InputError(f"Two or more gauges of the run are needed. {result.label} has {', '.join(known) or 'none'}.")
    positions = {name: known[name] for name in names or known}
    flume = tank.flume
    near = min(positions.values())
    far = max(positions.values())
    if not any(first <= near and far <= last for first, last in flume.bed.flat_stretches()):
        span = f"{shown(near, 'm', result.units)} to {shown(far, 'm', result.units)}"
        raise InputError(f"The bed is not level from x = {span}. Name gauges on one flat section.")
    centre = (near + far) / 2

    def wavenumber(omega: FloatArray) -> ComplexArray:
        """The complex wavenumber k + (1 + i) α, where α is the viscous damping rate per metre."""
        k = flume.wavenumber(omega, centre)
        return np.asarray(k + (1 + 1j) * flume.damping(k, flume.bed.depth_at(centre)))

    eta = np.column_stack([result.gauge(name) for name in positions])
    return GaugeArray(positions, result.time, eta, wavenumber)


def _analyse(tank: TankModel, window: GaugeArray, band: Band) -> Analysis:
    """Separates the waves in one window. The field is linear, so there are no bound waves to remove."""
    components = tank.drive.components
    repeat = repeat_time(tank) or 0.0
    settled = window.time[0] >= tank.timing.ramp and window.time[-1] <= tank.timing.stop_arrival(float(window.x.min()))
    if components and settled and window.covers(repeat):
        spectra = tone_spectra(window.eta, window.step, np.unique(components.omega))
    else:
        periodic = settled and abs(window.duration - repeat) <= window.step
        spectra = windowed_spectra(window.eta, window.step, periodic=periodic)
    separated = separate(window.energetic_part(spectra, band), window.x, window.wavenumber)
    nyquist = math.pi / window.step
    return Analysis(window, separated, (band[0], min(band[1], nyquist)), regular=components is not None and not repeat)


def _best_analysis(tank: TankModel, array: GaugeArray, band: Band) -> Analysis:
    """The analysis of the first candidate window with a steady reflection, or else of the first candidate."""
    analyses = (_analyse(tank, array.during(span), band) for span in _candidate_windows(tank, array))
    first = next(analyses)
    if _coefficient_error(tank, first) <= COEFFICIENT_TOLERANCE:
        return first
    return next(
        (analysis for analysis in analyses if _coefficient_error(tank, analysis) <= COEFFICIENT_TOLERANCE), first
    )


def _candidate_windows(tank: TankModel, array: GaugeArray) -> Iterator[Span]:
    """The windows in which the reflection should be steady, best first."""
    if not tank.drive.steady_motion:
        yield WHOLE_RECORD
    elif rows := last_repeat(tank):
        yield array.time[rows][0], array.time[rows][-1]
    else:
        near = float(array.x.min())
        min_window = _min_window(tank)
        start = array.time[0]
        end = min(array.time[-1], tank.timing.stop_arrival(near))
        repeat = repeat_time(tank) if tank.drive.spectrum else None
        path_length = 2 * tank.flume.length - near if tank.flume.far_end_reflects else near
        arrival = tank.timing.ramp + tank.timing.front_time(path_length)
        if repeat and end - repeat >= max(start, arrival):
            yield end - repeat, end
        for first, last in reflection_spans(tank, near, end):
            span = (max(first, start), min(last, end))
            if span[1] - span[0] >= min_window:
                yield span
        if end - start > 2 * min_window:
            length = min_window if tank.drive.components else (end - start) / 2
            yield end - length, end
        yield WHOLE_RECORD


def _min_window(tank: TankModel) -> float:
    """The shortest usable window in s: enough periods, enough samples, and one beat of the wave components."""
    beat = (repeat_time(tank) or 0.0) if tank.drive.components else 0.0
    step = tank.layout.clock.step
    return max(MIN_WINDOW_PERIODS * tank.sea.period, beat, MIN_SAMPLES * step) + step


def _steady_coefficient(tank: TankModel, analysis: Analysis) -> float:
    """The coefficient that these incident waves would give at these gauges in the steady state."""
    spectra = analysis.spectra
    waves = tank.flume.waves(spectra.omega)(np.array([analysis.window.x.mean()]))
    reflected = np.abs(waves.backward / waves.forward)[0] ** 2 * spectra.incident
    return replace(spectra, reflected=reflected).coefficient


def _coefficient_error(tank: TankModel, analysis: Analysis) -> float:
    return abs(analysis.spectra.coefficient - _steady_coefficient(tank, analysis))


def _longer_run_advice(tank: TankModel, array: GaugeArray, band: Band) -> str | None:
    """The scenario keys to change for a run that is long enough, or None if no trial gives a steady reflection."""
    clock = tank.layout.clock
    stop = tank.timing.stop if tank.drive.steady_motion else math.inf
    needed = settling_time(tank, float(array.x.min())) + max(repeat_time(tank) or 0.0, 2 * _min_window(tank))
    if not tank.drive.steady_motion:
        needed += tank.drive.active_duration
    for trial in range(MAX_TRIAL_RUNS):
        end = math.ceil(max(needed, 1.1 * min(clock.end, stop)) * TRIAL_GROWTH**trial)
        keys = {}
        if end > clock.end:
            keys["time.duration"] = math.ceil(end - clock.start)
        if end > stop:
            keys["wavemaker.stop"] = end
        longer = models.model(tank.settings, {"grid": "none", **keys})
        assert isinstance(longer, TankModel)
        time = longer.layout.clock.times()
        eta = longer.linear_motion(time, Quantity.DISPLACEMENT_Z, 0, array.x, np.zeros(array.x.size))
        analysis = _best_analysis(longer, replace(array, time=time, eta=eta), band)
        if not _window_problems(longer, analysis, ADVICE_TOLERANCE):
            advice = " and ".join(f"{key} to {value} s" for key, value in keys.items())
            if tank.drive.spectrum:
                # By default, the repeat period of a random sea grows with the duration of the run.
                repeat = tank.scenario.waves.full_scale(repeat_time(tank) or 0.0, "s")
                advice += f", with waves.repeat at {repeat:.6g} s"
            return advice
    return None
