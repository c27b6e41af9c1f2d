"""A tank whose paddle has always been moving."""

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.engine.fields.field import Quantity
from sim.engine.tank.flume import Flume
from sim.engine.tank.near_field import NearField


def round_trip_reflection(flume: Flume, omega: FloatArray) -> ComplexArray:
    """The wave that comes back to the paddle, for a unit wave that leaves it."""
    return np.asarray(np.ravel(flume.waves(omega)(np.zeros(1)).backward) + np.zeros(omega.size, dtype=complex))


def paddle_transfer(flume: Flume, omega: FloatArray, x: FloatArray) -> ComplexArray:
    """η for a unit signal to the paddle, shaped (point, frequency), with every echo and the near field."""
    waves = flume.waves(omega)(x)
    echo = round_trip_reflection(flume, omega)
    travelling = -1j * flume.height_to_stroke(omega) * (waves.forward + waves.backward)
    near = NearField(flume, float(omega.max())).response(Quantity.DISPLACEMENT_Z, omega, x, np.zeros_like(x))
    return np.asarray((travelling + (1 - echo) * near) / (1 - (1 - flume.absorption) * echo))
