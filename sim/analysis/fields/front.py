"""The energy front, which is where the envelope reaches half of its steady amplitude."""

from dataclasses import dataclass

import numpy as np

from sim.arrays import FloatArray

# Ai(0) / max Ai. Near the minimum of cg the envelope is an Airy function, which has this relative value at x = cg t.
CAUSTIC_LEVEL = 0.663
# The envelope is taken as steady up to this fraction of the distance to the front; empirical.
STEADY_FRACTION = 0.6


def first_crossing(coordinate: FloatArray, envelope: FloatArray, level: float) -> FloatArray:
    """The coordinate at which each column first rises through the level. NaN if it never does, or starts above it."""
    after = np.argmax(envelope >= level, axis=0)
    before = np.maximum(after - 1, 0)
    low, high = (np.take_along_axis(envelope, rows[None], axis=0)[0] for rows in (before, after))
    fraction = (level - low) / np.where(after > 0, high - low, np.nan)
    return np.asarray(coordinate[before] + fraction * (coordinate[after] - coordinate[before]))


def leading_edge(x: FloatArray, envelope: FloatArray, level: float) -> FloatArray:
    """The greatest x at which an envelope shaped (time, x) reaches the level, or NaN where that is off the grid."""
    return first_crossing(x[::-1], envelope.T[::-1], level)


def front_position(x: FloatArray, envelope: FloatArray, amplitude: float) -> FloatArray:
    """The x of the front of regular waves with this steady amplitude, at each time.

    It is NaN before the front forms, and after the front has passed the last x.
    """
    position = leading_edge(x, envelope, amplitude / 2)
    position[np.logical_or.accumulate(envelope[:, -1] >= amplitude / 2)] = np.nan
    return position


@dataclass(frozen=True)
class Front:
    position: FloatArray
    """The x at each time, from `front_position`."""
    amplitude: float
    """The steady amplitude behind the front."""
    speed: float


def track_front(
    time: FloatArray, x: FloatArray, envelope: FloatArray, rough_amplitude: float, beyond: float, until: float
) -> Front | None:
    """Tracks the front of regular waves that start from rest, and fits its speed where x > ``beyond``.

    The steady amplitude is the median of the envelope from ``beyond`` to well behind the front, up to the time
    ``until``. ``rough_amplitude`` is the first guess, and is kept if the record has no such region.
    """
    amplitude = rough_amplitude
    for _ in range(3):
        position = front_position(x, envelope, amplitude)
        fitted = position > beyond
        if fitted.sum() < 4:
            return None
        speed, offset = np.polyfit(time[fitted], position[fitted], 1)
        behind = (x > beyond) & (x < STEADY_FRACTION * (offset + speed * time[:, None])) & (time[:, None] <= until)
        if not behind.any():
            break
        amplitude = float(np.median(envelope[behind]))
    return Front(position, amplitude, float(speed))


def inner_edge(distance: FloatArray, envelope: FloatArray) -> FloatArray:
    """The distance at which the central calm ends and the slowest waves begin. The envelope is (distance, time)."""
    return first_crossing(distance, envelope / np.maximum(envelope.max(axis=0), 1e-300), CAUSTIC_LEVEL)
