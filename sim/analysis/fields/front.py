"""The energy front: where the envelope reaches half of its steady amplitude."""

from dataclasses import dataclass

import numpy as np

from sim.arrays import FloatArray

# About the slowest waves the envelope is Airy's function, which at their own place is this share of its peak.
AT_CAUSTIC = 0.663


def first_crossing(coordinate: FloatArray, envelope: FloatArray, level: float) -> FloatArray:
    """Where each column first rises through the level; NaN if it never does, or starts above it."""
    after = np.argmax(envelope >= level, axis=0)
    before = np.maximum(after - 1, 0)
    low, high = (np.take_along_axis(envelope, rows[None], axis=0)[0] for rows in (before, after))
    share = (level - low) / np.where(after > 0, high - low, np.nan)
    return np.asarray(coordinate[before] + share * (coordinate[after] - coordinate[before]))


def leading_edge(x: FloatArray, envelope: FloatArray, level: float) -> FloatArray:
    """The farthest x at which an envelope shaped (time, x) reaches the level; NaN where that is off the grid."""
    return first_crossing(x[::-1], envelope.T[::-1], level)


def front_position(x: FloatArray, envelope: FloatArray, amplitude: float) -> FloatArray:
    """Of a train with this steady amplitude; NaN before the front forms and after it has passed the last x."""
    position = leading_edge(x, envelope, amplitude / 2)
    position[np.logical_or.accumulate(envelope[:, -1] >= amplitude / 2)] = np.nan
    return position


@dataclass(frozen=True)
class Front:
    position: FloatArray
    """At each time, as `front_position` gives it."""
    amplitude: float
    """The steady amplitude behind it."""
    speed: float


def track_front(
    time: FloatArray, x: FloatArray, envelope: FloatArray, rough_amplitude: float, beyond: float, until: float
) -> Front | None:
    """Follows the front of a train that starts from rest, and fits its speed past x = ``beyond``.

    The steady amplitude is the median of the envelope between ``beyond`` and well behind the front, up to the time
    ``until``. ``rough_amplitude`` starts that search, and stands where the record has no such stretch.
    """
    amplitude = rough_amplitude
    for _ in range(3):
        position = front_position(x, envelope, amplitude)
        fitted = position > beyond
        if fitted.sum() < 4:
            return None
        speed, offset = np.polyfit(time[fitted], position[fitted], 1)
        behind = (x > beyond) & (x < 0.6 * (offset + speed * time[:, None])) & (time[:, None] <= until)
        if not behind.any():
            break
        amplitude = float(np.median(envelope[behind]))
    return Front(position, amplitude, float(speed))


def inner_edge(distance: FloatArray, envelope: FloatArray) -> FloatArray:
    """Where the calm ends and the slowest waves begin, for an envelope shaped (distance, time)."""
    return first_crossing(distance, envelope / np.maximum(envelope.max(axis=0), 1e-300), AT_CAUSTIC)
