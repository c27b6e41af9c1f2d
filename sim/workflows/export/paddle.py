"""The paddle signal as a wave-maker's controller needs it: at its sample rate, at its actuator, and in its units."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from sim import display
from sim.arrays import FloatArray
from sim.diagnostics.tank.hazards import Demand, limit_problem
from sim.engine.summation.clock import Clock
from sim.errors import InputError, naming
from sim.models.layout import MAX_STEPS
from sim.models.medium import Sea
from sim.models.tank.model import TankModel
from sim.models.tank.signal import paddle_signal
from sim.parsing import units
from sim.readers.gauges.scale import length_size, read_gain
from sim.results.csv_table import heading

SIGNALS = ("displacement", "angle", "actuator")
REST_TOLERANCE = 0.01  # The paddle is at rest if |X| and |dX/dt| / ω are below this fraction of the largest |X|.

SignalScale = tuple[str, str, float | FloatArray]
"""A signal's name, its unit, and the displacement at still-water level (m) per unit, which may differ by segment."""


@dataclass(frozen=True)
class PaddleOptions:
    """The arguments of `export` that apply to the paddle signal."""

    rate: float | str | None = None
    signal: str | None = None
    gain: float | str | None = None
    demand: bool = False


@dataclass(frozen=True)
class PaddleHistory:
    headings: list[str]
    time: FloatArray
    values: FloatArray
    warnings: tuple[str, ...]


def paddle_history(tank: TankModel, options: PaddleOptions) -> PaddleHistory:
    """The signal, computed from the model and not resampled, so that it is exact at any rate and starts from rest."""
    name, unit, scale = column_scale(options, partial(_signal_scale, tank))
    step = tank.layout.clock.step
    if options.rate is not None:
        step = time_step(options.rate, tank.sea, MAX_STEPS / tank.paddle_clock(step).duration)
    clock, displacement = paddle_signal(tank, step, absorbing=not options.demand)
    warnings = (
        *stroke_warnings(displacement, tank.scenario.wavemaker.max_stroke, tank.scenario.display_units),
        *_rest_warnings(tank, displacement, clock, absorbing=not options.demand),
    )
    return PaddleHistory([heading(name, unit)], clock.times(), displacement / scale, warnings)


def time_step(rate: float | str, sea: Sea, max_rate: float) -> float:
    """The step in s for a sample rate, which must resolve the waves."""
    hertz = units.FREQUENCY.option("rate", rate)
    nyquist_rate = 2 / sea.shortest_period
    if not nyquist_rate < hertz <= max_rate:
        raise InputError(
            f"rate is {hertz:g} Hz. These waves need over {nyquist_rate:.3g} Hz, and the limit is {max_rate:.3g} Hz."
        )
    return 1 / hertz


def column_scale(options: PaddleOptions, signal_scale: Callable[[str], SignalScale]) -> SignalScale:
    """The chosen signal's scale, with any gain."""
    gain = 1.0
    gain_unit = None
    if options.gain is not None:
        with naming("gain"):
            gain, gain_unit, _ = read_gain(options.gain)
    per_angle = gain_unit in units.ANGLE.sizes
    signal = (options.signal or ("angle" if per_angle else "displacement")).lower()
    if signal not in SIGNALS:
        raise InputError(f"signal is {options.signal!r}. Choose from {', '.join(SIGNALS)}.")
    if gain_unit and per_angle != (signal == "angle"):
        example = "2 deg/V" if signal == "angle" else "21 mm/V"
        raise InputError(f"gain is {options.gain}, which does not measure the {signal}. Give one such as {example}.")
    name, unit, scale = signal_scale(signal)
    if options.gain is None:
        return name, unit, scale
    if not gain_unit:
        unit_size = 1.0
    elif per_angle:
        unit_size = units.ANGLE.size_of(gain_unit)
    else:
        unit_size = length_size(gain_unit)
    voltage_unit = str(options.gain).partition("/")[2].strip() or "V"
    return name, voltage_unit, scale * gain * unit_size


def _signal_scale(tank: TankModel, signal: str) -> SignalScale:
    hinge_depth = tank.flume.hinge_depth
    actuator_height = tank.scenario.wavemaker.actuator_height
    if signal == "displacement":
        return "paddle", "m", 1.0
    if math.isinf(hinge_depth):
        raise InputError(f"Only a flap's signal can be its {signal}, and this run has a piston. Use the displacement.")
    if signal == "angle":
        return "angle", "deg", math.radians(hinge_depth)
    if not actuator_height:
        raise InputError("The actuator's signal needs its height above the hinge. Run with wavemaker.actuator_height.")
    return "actuator", "m", hinge_depth / actuator_height


def stroke_warnings(displacement: FloatArray, limit: float | None, system: str) -> list[str]:
    """Warns if the signal, or the farthest-moving of several, goes beyond the stroke in either direction."""
    signals = displacement.reshape(len(displacement), -1)
    farthest = signals[:, np.argmax(np.abs(signals).max(axis=0))]
    problem = limit_problem("stroke", Demand.of_stroke(float(farthest.min()), float(farthest.max()), limit), system)
    return [problem] if problem else []


def not_at_rest(displacement: FloatArray, clock: Clock, sea: Sea, system: str) -> str:
    """A sentence on how the signal, or the worst of several, fails to end at rest. It is empty if none fails."""
    offset = float(np.abs(displacement[-1]).max())
    speed = float(np.abs(displacement[-1] - displacement[-2]).max()) / clock.step
    tolerance = REST_TOLERANCE * np.abs(displacement).max()
    faults = []
    if offset > tolerance:
        faults.append(f"{display.shown(offset, 'm', system, 2)} from its rest position")
    if speed / sea.omega > tolerance:
        faults.append(f"moving at {display.shown(speed, 'm/s', system, 2)}")
    if not faults:
        return ""
    return f"The paddle's signal does not end at rest: at {clock.end:g} s it is still {' and '.join(faults)}."


def _rest_warnings(tank: TankModel, displacement: FloatArray, clock: Clock, *, absorbing: bool) -> Iterator[str]:
    fault = not_at_rest(displacement, clock, tank.sea, tank.scenario.display_units)
    if not fault:
        return
    drive = tank.drive
    stopped = drive.forcing.signal.begins + drive.active_duration
    if tank.scenario.waves.type != "record" and math.isinf(tank.timing.stop):
        remedy = f"Set wavemaker.stop at least {drive.ramp:.3g} s, its ramp, before the end of the run."
    elif stopped > clock.end + clock.step / 2:
        remedy = f"Lengthen time.duration, so that the run goes on to {math.ceil(stopped)} s."
    elif absorbing and np.abs(tank.absorbing_motion(clock)[-2:]).max() > abs(displacement[-1]) / 2:
        remedy = "It is still absorbing reflected waves. Lengthen time.duration, or omit that motion with --demand."
    else:
        remedy = "Add a smooth ramp to 0 before the signal is sent to the wave-maker."
    yield f"{fault} {remedy}"
