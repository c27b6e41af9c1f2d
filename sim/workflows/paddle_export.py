"""The paddle's signal as a wave-maker takes it: at its rate, at its actuator, and in its units."""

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
# As a share of the greatest displacement: that of the last sample, and of its speed over the main frequency.
AT_REST = 0.01


@dataclass(frozen=True)
class PaddleOptions:
    """As `export` takes them."""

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
    """Computed afresh, so that it is exact at any rate and starts from rest."""
    title, size = _column(tank, options)
    clock, displacement = paddle_signal(tank, _step(tank, options.rate), absorbing=not options.demand)
    warnings = tuple(_rest_warnings(tank, displacement, clock, absorbing=not options.demand))
    return PaddleHistory(title, clock.times(), displacement / size, warnings)


def _step(tank: TankModel, rate: float | str | None) -> float:
    step = tank.layout.clock.step
    if rate is None:
        return step
    hertz = units.FREQUENCY.option("rate", rate)
    least = 2 / tank.sea.shortest_period
    most = MAX_STEPS / tank.paddle_clock(step).duration
    if not least < hertz <= most:
        raise InputError(f"rate is {hertz:g} Hz. These waves need over {least:.3g} Hz, and at most {most:.3g} Hz fit.")
    return 1 / hertz


def _column(tank: TankModel, options: PaddleOptions) -> tuple[str, float]:
    """Its heading, and the metres at still-water level in one of its units."""
    with naming("gain"):
        number, gives, _ = (1.0, None, None) if options.gain is None else read_gain(options.gain)
    per_angle = gives in units.ANGLE.sizes
    signal = (options.signal or ("angle" if per_angle else "displacement")).lower()
    if signal not in SIGNALS:
        raise InputError(f"signal is {options.signal!r}. Choose from {', '.join(SIGNALS)}.")
    if gives and per_angle != (signal == "angle"):
        example = "2 deg/V" if signal == "angle" else "21 mm/V"
        raise InputError(f"gain is {options.gain}, which does not measure the {signal}. Give one such as {example}.")
    name, unit, size = _measure(tank, signal)
    if options.gain is None:
        return heading(name, unit), size
    given = 1.0 if not gives else units.ANGLE.size_of(gives) if per_angle else length_size(gives)
    return heading(name, str(options.gain).partition("/")[2].strip() or "V"), size * number * given


def _measure(tank: TankModel, signal: str) -> tuple[str, str, float]:
    """Its name, its unit, and the metres at still-water level in that unit."""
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
    if max(offset, speed / tank.sea.omega) <= AT_REST * np.abs(displacement).max():
        return
    drive = tank.drive
    system = tank.scenario.display_units
    stopped = drive.forcing.signal.begins + drive.lasts
    if tank.scenario.waves.type != "record" and math.isinf(tank.timing.stop):
        remedy = f"Set wavemaker.stop at least {drive.ramp:.3g} s, its ramp, before the end of the run."
    elif stopped > end + step / 2:
        remedy = f"Lengthen time.duration, so that the run goes on to {math.ceil(stopped)} s."
    elif absorbing and np.abs(tank.absorbing_motion(clock)[-2:]).max() > offset / 2:
        remedy = "It is still absorbing echoes. Lengthen time.duration, or leave that motion out with --demand."
    else:
        remedy = "Add a gentle return to 0 before it is sent."
    away = display.shown(round(offset, 6), "m", system, 2)
    moving = display.shown(round(speed, 6), "m/s", system, 2)
    yield (
        f"The paddle's signal does not end at rest: at {end:g} s it is {away} from its start, and moving at {moving}. "
        + remedy
    )
