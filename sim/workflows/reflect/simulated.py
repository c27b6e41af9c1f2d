"""The reflection in a tank's result, which knows when its echo is steady."""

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
from sim.workflows.reflect.array import FEWEST_PERIODS, MIN_SAMPLES, WHOLE, GaugeArray, Reading, Span

# A coefficient is this close to that of the steady echo, or comes with a warning.
SURFACE_TOLERANCE = 0.005
# A length of run is advised only after it has been tried, and found within this much.
ADVISED = 0.004
TRIALS = 5
LONGER = 1.5


def read_result(result: Result, names: list[str], span: Span | None, band: Band) -> Reading:
    tank = result.model
    if not isinstance(tank, TankModel) and result.kind == "tank":
        raise InputError(f"{result.label} is of a hump, which has no steady echo. Give a run with a paddle's waves.")
    if not isinstance(tank, TankModel):
        raise InputError(f"{result.label} is a {result.kind} run, which has nothing to reflect from. Give a tank's.")
    array = _array(result.linear_part, tank, names)
    reading = _reading(tank, array.during(span), band) if span else _steadiest(tank, array, band)
    clear = tank.timing.clear_of_paddle(0.01)
    warnings = [
        f"{name} is in the paddle's near field, which ends at x = {shown(clear, 'm', result.units, 3)}."
        for name, x in array.positions.items()
        if x < clear
    ]
    if result.has.steep:
        warnings.append("This is of the run's linear part, which has its echoes. For the whole, export the gauges.")
    warnings += _window_warnings(tank, array, reading, band, chosen=span is not None)
    return replace(reading, warnings=tuple(warnings), units=result.units)


def _window_warnings(tank: TankModel, array: GaugeArray, reading: Reading, band: Band, *, chosen: bool) -> list[str]:
    if not (faults := _faults(tank, reading)):
        return []
    if chosen and not _faults(tank, steadiest := _steadiest(tank, array, band)):
        first, last = steadiest.window.time[[0, -1]]
        remedy = f"Use {first:g} s to {last:g} s, or leave start and end out."
    elif keys := _longer_run(tank, array, band):
        remedy = f"The run is too short: set {keys}."
    else:
        remedy = "A longer run does not settle it. Move the gauges towards the far end, or space them as suggested."
    return [" ".join([*faults, remedy])]


def _faults(tank: TankModel, reading: Reading, tolerance: float = SURFACE_TOLERANCE) -> list[str]:
    faults = []
    repeat = repeat_time(tank)
    if _error(tank, reading) > tolerance:
        found = reading.spectra.coefficient
        steady = _steady(tank, reading)
        faults.append(f"The echo is not steady in this window, which reads {found:.3f} for a steady {steady:.3f}.")
    if repeat and not reading.window.holds(repeat):
        faults.append(reading.window.shortfall(repeat))
    return faults


def _array(result: Result, tank: TankModel, names: list[str]) -> GaugeArray:
    known = {str(gauge.name): gauge.x for gauge in tank.layout.gauges}
    if len(set(names or known)) < 2 or set(names) - set(known):
        raise InputError(f"Two or more gauges of the run are needed. {result.label} has {', '.join(known) or 'none'}.")
    positions = {name: known[name] for name in names or known}
    flume = tank.flume
    near = min(positions.values())
    far = max(positions.values())
    if not any(first <= near and far <= last for first, last in flume.bed.flat_stretches()):
        here, there = (shown(x, "m", result.units) for x in (near, far))
        raise InputError(f"The bed is not level from x = {here} to {there}. Name gauges on one level stretch.")

    def wavenumber(omega: FloatArray) -> ComplexArray:
        k = flume.wavenumber(omega, (near + far) / 2)
        return np.asarray(k + (1 + 1j) * flume.damping(k, flume.bed.depth_at((near + far) / 2)))

    return GaugeArray(positions, result.time, np.column_stack([result.gauge(name) for name in positions]), wavenumber)


def _reading(tank: TankModel, window: GaugeArray, band: Band) -> Reading:
    """The field is linear, so it has no bound waves to remove."""
    components = tank.drive.components
    repeat = repeat_time(tank) or 0.0
    settled = window.time[0] >= tank.timing.ramp and window.time[-1] <= tank.timing.stop_at(float(window.x.min()))
    if components and settled and window.holds(repeat):
        spectra = tone_spectra(window.eta, window.step, np.unique(components.omega))
    else:
        periodic = settled and abs(window.duration - repeat) <= window.step
        spectra = windowed_spectra(window.eta, window.step, periodic=periodic)
    found = separate(window.waves_in(spectra, band), window.x, window.wavenumber)
    return Reading(window, found, regular=components is not None and not repeat)


def _steadiest(tank: TankModel, array: GaugeArray, band: Band) -> Reading:
    """In the first of the windows in which the echo should be steady and is; or else in the first."""
    readings = (_reading(tank, array.during(span), band) for span in _windows(tank, array))
    first = next(readings)
    if _error(tank, first) <= SURFACE_TOLERANCE:
        return first
    return next((reading for reading in readings if _error(tank, reading) <= SURFACE_TOLERANCE), first)


def _windows(tank: TankModel, array: GaugeArray) -> Iterator[Span]:
    if not tank.drive.endless:
        yield WHOLE
    elif rows := last_repeat(tank):
        yield array.time[rows][0], array.time[rows][-1]
    else:
        near = float(array.x.min())
        least = _least_window(tank)
        end = min(array.time[-1], tank.timing.stop_at(near))
        repeat = repeat_time(tank) if tank.drive.spectrum else None
        echoed = tank.timing.ramp + tank.timing.front_time(2 * tank.flume.length - near if tank.flume.echoes else near)
        if repeat and end - repeat >= max(array.time[0], echoed):
            yield end - repeat, end
        spans = ((max(first, array.time[0]), min(last, end)) for first, last in reflection_spans(tank, near, end))
        yield from (span for span in spans if span[1] - span[0] >= least)
        if end - array.time[0] > 2 * least:
            yield end - (least if tank.drive.components else (end - array.time[0]) / 2), end
        yield WHOLE


def _least_window(tank: TankModel) -> float:
    beat = (repeat_time(tank) or 0.0) if tank.drive.components else 0.0
    step = tank.layout.clock.step
    return max(FEWEST_PERIODS * tank.sea.period, beat, MIN_SAMPLES * step) + step


def _steady(tank: TankModel, reading: Reading) -> float:
    """The coefficient of these incident waves, at these gauges, if they had always been there."""
    spectra = reading.spectra
    waves = tank.flume.waves(spectra.omega)(np.array([reading.window.x.mean()]))
    echoes = np.abs(waves.backward / waves.forward)[0] ** 2 * spectra.incident
    return replace(spectra, reflected=echoes).coefficient


def _error(tank: TankModel, reading: Reading) -> float:
    return abs(reading.spectra.coefficient - _steady(tank, reading))


def _longer_run(tank: TankModel, array: GaugeArray, band: Band) -> str | None:
    """The keys to change, for a run that is long enough."""
    clock = tank.layout.clock
    stop = tank.timing.stop if tank.drive.endless else math.inf
    needed = settling_time(tank, float(array.x.min())) + max(repeat_time(tank) or 0.0, 2 * _least_window(tank))
    needed += 0.0 if tank.drive.endless else tank.drive.lasts
    for trial in range(TRIALS):
        end = math.ceil(max(needed, 1.1 * min(clock.end, stop)) * LONGER**trial)
        keys = {"time.duration": math.ceil(end - clock.start)} if end > clock.end else {}
        keys |= {"wavemaker.stop": end} if end > stop else {}
        longer = models.model(tank.settings, {"grid": "none", **keys})
        assert isinstance(longer, TankModel)
        time = longer.layout.clock.times()
        eta = longer.linear_motion(time, Quantity.DISPLACEMENT_Z, 0, array.x, np.zeros(array.x.size))
        if not _faults(longer, _steadiest(longer, replace(array, time=time, eta=eta), band), ADVISED):
            # A sea's repeat otherwise grows with its run.
            repeat = tank.scenario.waves.full_scale(repeat_time(tank) or 0.0, "s")
            kept = f", with waves.repeat at {repeat:.6g} s" if tank.drive.spectrum else ""
            return " and ".join(f"{key} to {value} s" for key, value in keys.items()) + kept
    return None
