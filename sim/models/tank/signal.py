"""The control signal that makes a real wave-maker generate a model's waves."""

import math

import numpy as np

from sim.arrays import FloatArray
from sim.engine.summation.clock import Clock
from sim.models.tank.model import TankModel

# The impulse response of a transfer function lasts about the inverse of the frequency spacing in its table.
RINGING_PERIODS = 100  # dominant periods; enough for any usual table
LEAD_IN_THRESHOLD = 1e-4  # the signal starts before the paddle, where it first exceeds this fraction of its maximum


def paddle_signal(tank: TankModel, step: float, *, absorbing: bool = True) -> tuple[Clock, FloatArray]:
    """The times, and the demanded displacement at still-water level in m, from rest to the end of the run.

    ``absorbing`` includes the motion that absorbs reflected waves. A measured transfer function is compensated.
    """
    clock = tank.paddle_clock(step)
    padding = math.ceil(RINGING_PERIODS * tank.sea.period / step) if tank.transfer else 0
    padded_clock = Clock(clock.start, step, clock.count + padding)
    motion = tank.paddle(padded_clock)
    if not absorbing:
        motion = motion - tank.absorbing_motion(padded_clock)
    if not tank.transfer:
        return clock, motion
    signal = tank.transfer.signal_for(np.r_[np.zeros(padding), motion], step)[:-padding]
    first_significant = int(np.argmax(np.abs(signal) > LEAD_IN_THRESHOLD * np.abs(signal).max()))
    first = min(padding, max(first_significant - 1, 0))
    return Clock(clock.start - (padding - first) * step, step, signal.size - first), signal[first:]
