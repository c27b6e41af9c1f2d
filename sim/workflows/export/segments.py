"""The signal of each segment of a basin's paddle, at a controller's sample rate and in its units."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from sim.arrays import FloatArray
from sim.engine.basin.sources import SegmentedPaddle
from sim.engine.summation.clock import Clock
from sim.errors import InputError
from sim.models.basin.model import BasinModel
from sim.models.basin.signal import segment_signals
from sim.models.layout import MAX_STEPS
from sim.results.csv_table import heading
from sim.workflows.export.paddle import (
    PaddleHistory,
    PaddleOptions,
    column_scale,
    not_at_rest,
    stroke_warnings,
    time_step,
)


def segment_history(model: BasinModel, options: PaddleOptions) -> PaddleHistory:
    """A column for each segment, in order of increasing x or y. It is computed from the model, and not resampled."""
    paddle = model.paddle
    assert paddle
    _, unit, scale = column_scale(options, partial(_signal_scale, paddle))
    clock = model.layout.clock
    max_rate = MAX_STEPS / paddle.count / max(clock.end, clock.step)
    step = clock.step if options.rate is None else time_step(options.rate, model.sea, max_rate)
    clock, displacement = segment_signals(model, step, absorbing=not options.demand)
    headings = [heading(f"segment {number}", unit) for number in range(1, paddle.count + 1)]
    warnings = (
        *stroke_warnings(displacement, model.scenario.wavemaker.max_stroke, model.scenario.display_units),
        *_rest_warnings(model, displacement, clock, absorbing=not options.demand),
    )
    return PaddleHistory(headings, clock.times(), displacement / scale, warnings)


def _signal_scale(paddle: SegmentedPaddle, signal: str) -> tuple[str, str, float | FloatArray]:
    if signal == "displacement":
        return signal, "m", 1.0
    if signal == "actuator":
        raise InputError("A basin's paddle has no actuator height. Use the displacement, or a flap's angle.")
    if paddle.hinge_depth == math.inf:
        raise InputError("Only a flap's signal can be its angle, and this run has a piston. Use the displacement.")
    return signal, "deg", np.radians(paddle.depths if paddle.hinge_depth is None else paddle.hinge_depth)


def _rest_warnings(model: BasinModel, displacement: FloatArray, clock: Clock, *, absorbing: bool) -> Iterator[str]:
    if not model.window:
        yield (
            "This is the paddle's steady motion, which neither starts nor ends at rest. For a signal to send to a "
            "wave-maker, run without time: steady, and set wavemaker.stop."
        )
        return
    fault = not_at_rest(displacement, clock, model.sea, model.scenario.display_units)
    if not fault:
        return
    wavemaker = model.scenario.wavemaker
    ramp = model.drive.ramp
    if not wavemaker.stop:
        remedy = f"Set wavemaker.stop at least {ramp:.3g} s, its ramp, before the end of the run."
    elif absorbing and wavemaker.absorption and wavemaker.stop + ramp <= clock.end:
        remedy = "It is still absorbing reflected waves. Lengthen time.duration, or omit that motion with --demand."
    else:
        remedy = f"Lengthen time.duration, so that the run goes on beyond {math.ceil(wavemaker.stop + ramp)} s."
    yield f"{fault} {remedy}"
