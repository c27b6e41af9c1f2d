"""What a real wave-maker must be sent, to make a model's waves."""

import math

import numpy as np

from sim.arrays import FloatArray
from sim.engine.summation.clock import Clock
from sim.models.tank.model import TankModel

# A transfer function rings for about the inverse of its rows' spacing. These main periods cover any usual table.
RINGING_PERIODS = 100
# The signal starts before the paddle does, where it passes this share of its greatest value.
LEAD_IN = 1e-4


def paddle_signal(tank: TankModel, step: float, *, absorbing: bool = True) -> tuple[Clock, FloatArray]:
    """The displacement at still-water level, from rest to the end of the run, with the motion that absorbs or not."""
    clock = tank.paddle_clock(step)
    margin = math.ceil(RINGING_PERIODS * tank.sea.period / step) if tank.transfer else 0
    longer = Clock(clock.start, step, clock.count + margin)
    motion = tank.paddle(longer) - (0.0 if absorbing else tank.absorbing_motion(longer))
    if not tank.transfer:
        return clock, motion
    signal = tank.transfer.signal_for(np.r_[np.zeros(margin), motion], step)[:-margin]
    first = min(margin, max(int(np.argmax(np.abs(signal) > LEAD_IN * np.abs(signal).max())) - 1, 0))
    return Clock(clock.start - (margin - first) * step, step, signal.size - first), signal[first:]
