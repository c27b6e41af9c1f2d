"""The steady-state (periodic) response of a tank to its paddle."""

import numpy as np

from sim.arrays import ComplexArray, FloatArray
from sim.engine.fields.field import Quantity
from sim.engine.tank.flume import Flume
from sim.engine.tank.near_field import NearField


def round_trip_reflection(flume: Flume, omega: FloatArray) -> ComplexArray:
    """r: the complex amplitude of the wave that returns to the paddle, per unit amplitude that leaves it."""
    return np.asarray(np.ravel(flume.waves(omega)(np.zeros(1)).backward) + np.zeros(omega.size, dtype=complex))


def paddle_transfer(flume: Flume, omega: FloatArray, x: FloatArray) -> ComplexArray:
    """η per unit paddle signal, shaped (point, frequency), with all multiple reflections and the near field.

    η = [−i (H/S)(A + B) + (1 − r) N] / [1 − (1 − a) r]. A and B are the forward and the backward wave, N is the near
    field, r is the `round_trip_reflection`, and a is the absorption of the paddle.
    """
    waves = flume.waves(omega)(x)
    reflected = round_trip_reflection(flume, omega)
    travelling = -1j * flume.height_to_stroke(omega) * (waves.forward + waves.backward)
    near = NearField(flume, float(omega.max())).response(Quantity.DISPLACEMENT_Z, omega, x, np.zeros_like(x))
    return np.asarray((travelling + (1 - reflected) * near) / (1 - (1 - flume.absorption) * reflected))
