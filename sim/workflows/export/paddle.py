"""The paddle signal as a wave-maker's controller needs it: at its sample rate, at its actuator, and in its units."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sim import display
from sim.arrays import FloatArray
from sim.engine.summation.clock import Clock
from sim.errors import InputError, naming
from sim.models.layout import MAX_STEPS
from sim.models.tank.model import TankModel
from sim.models.tank.signal import paddle_signal
from sim.parsing import units
from sim.readers.gauges.scale import length_size, read_gain
from sim.results.csv_table import heading

SIGNALS = ("displacement", "angle", "actuator")
REST_TOLERANCE = 0.01  # The paddle is at rest if |X| and |dX/dt| / ω are below this fraction of the largest |X|.


@dataclass(frozen=True)
class PaddleOptions:
    """The arguments of `export` that apply to the paddle signal."""

    rate: float | str | None = None
    signal: str | None = None
    gain: float | str | None = None
    demand: bool = False


@dataclass(frozen=True)
class PaddleHistory:
    heading: str
    time: FloatArray
    values: FloatArray
    warnings: tuple[str, ...]


def paddle_history(tank: TankModel, options: PaddleOptions) -> PaddleHistory:
    """The signal, computed from the model and not resampled, so that it is exact at any rate and starts from rest."""
    title, scale = _heading_and_scale(tank, options)
    clock, displacement = paddle_signal(tank, _time_step(tank, options.rate), absorbing=not options.demand)
    warnings = tuple(_rest_warnings(tank, displacement, clock, absorbing=not options.demand))
    return PaddleHistory(title, clock.times(), displacement / scale, warnings)


def _time_step(tank: TankModel, rate: float | str | None) -> float:
    step = tank.layout.clock.step
    if rate is None:
        return step
    hertz = units.FREQUENCY.option("rate", rate)
    nyquist_rate = 2 / tank.sea.shortest_period
    max_rate = MAX_STEPS / tank.paddle_clock(step).duration
    if not nyquist_rate < hertz <= max_rate:
        raise InputError(
            f"rate is {hertz:g} Hz. These waves need over {nyquist_rate:.3g} Hz, and the limit is {max_rate:.3g} Hz."
        )
    return 1 / hertz


def _heading_and_scale(tank: TankModel, options: PaddleOptions) -> tuple[str, float]:
    """The column's heading, and the paddle displacement at still-water level (m) per unit of the column."""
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
    name, unit, scale = _signal_scale(tank, signal)
    if options.gain is None:
        return heading(name, unit), scale
    if not gain_unit:
        unit_size = 1.0
    elif per_angle:
        unit_size = units.ANGLE.size_of(gain_unit)
    else:
        unit_size = length_size(gain_unit)
    voltage_unit = str(options.gain).partition("/")[2].strip() or "V"
    return heading(name, voltage_unit), scale * gain * unit_size


def _signal_scale(tank: TankModel, signal: str) -> tuple[str, str, float]:
    """The signal's name, its unit, and the paddle displacement at still-water level (m) per unit."""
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


def _rest_warnings(tank: TankModel, displacement: FloatArray, clock: Clock, *, absorbing: bool) -> Iterator[str]:
    step = clock.step
    end = clock.end
    offset = abs(float(displacement[-1]))
    speed = abs(float(displacement[-1] - displacement[-2])) / step
    tolerance = REST_TOLERANCE * np.abs(displacement).max()
    if max(offset, speed / tank.sea.omega) <= tolerance:
        return
    drive = tank.drive
    system = tank.scenario.display_units
    stopped = drive.forcing.signal.begins + drive.active_duration
    if tank.scenario.waves.type != "record" and math.isinf(tank.timing.stop):
        remedy = f"Set wavemaker.stop at least {drive.ramp:.3g} s, its ramp, before the end of the run."
    elif stopped > end + step / 2:
        remedy = f"Lengthen time.duration, so that the run goes on to {math.ceil(stopped)} s."
    elif absorbing and np.abs(tank.absorbing_motion(clock)[-2:]).max() > offset / 2:
        remedy = "It is still absorbing reflected waves. Lengthen time.duration, or omit that motion with --demand."
    else:
        remedy = "Add a smooth ramp to 0 before the signal is sent to the wave-maker."
    faults = []
    if offset > tolerance:
        faults.append(f"{display.shown(offset, 'm', system, 2)} from its rest position")
    if speed / tank.sea.omega > tolerance:
        faults.append(f"moving at {display.shown(speed, 'm/s', system, 2)}")
    yield f"The paddle's signal does not end at rest: at {end:g} s it is still {' and '.join(faults)}. {remedy}"
