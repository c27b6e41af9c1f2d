"""The mean motion of a particle."""

import numpy as np

from sim.arrays import FloatArray


def mean_drift(time: FloatArray, x: FloatArray, z: FloatArray) -> tuple[float, float]:
    """The drift velocity along x in m/s, and the mean z in m.

    Both are least-squares fits with a sin⁴ window, so that an incomplete orbit does not bias them.
    """
    weight = np.sin(np.linspace(0, np.pi, time.size)) ** 4
    offset = time - time.mean()
    return float((weight * offset) @ (x - x[0]) / (weight @ offset**2)), float(weight @ z / weight.sum())
