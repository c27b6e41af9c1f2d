"""The still-water level of a gauge's record."""

import numpy as np

from sim.arrays import FloatArray

# The calm ends where the record first departs from its first value by this fraction of its greatest departure.
CALM_THRESHOLD = 0.05
# A calm with fewer samples than this is too short to average.
MIN_CALM_SAMPLES = 10


def still_water_level(values: FloatArray) -> float:
    """The mean of the calm before the waves arrive, or the mean of the whole record if it starts among the waves."""
    departure = np.abs(values - values[0])
    # Only the first half of the calm is used, because the leading long waves already disturb its end.
    calm = int(np.argmax(departure > CALM_THRESHOLD * departure.max())) // 2
    long_enough = calm >= max(MIN_CALM_SAMPLES, values.size // 200)
    return float(np.mean(values[:calm] if long_enough else values))
