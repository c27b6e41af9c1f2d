"""The still-water level of a gauge's record."""

import numpy as np

from sim.arrays import FloatArray

CALM_SHARE = 0.05
MIN_CALM_SAMPLES = 10


def still_water_level(values: FloatArray) -> float:
    """The mean of the calm before the waves, or of the whole record if it starts among them."""
    departure = np.abs(values - values[0])
    # Only the first half of the calm counts, as forerunners already stir its end.
    calm = int(np.argmax(departure > CALM_SHARE * departure.max())) // 2
    long_enough = calm >= max(MIN_CALM_SAMPLES, values.size // 200)
    return float(np.mean(values[:calm] if long_enough else values))
